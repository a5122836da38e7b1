// What the names of columns say.

/** Tested against names in lower case, with everything but letters and digits removed. */
export const NAMES = {
  chrom:
    /^(ch|chr|chrom|chromosome?|chr(om)?(osome)?(name|id)|seq(names?|id)|(contig|scaffold)(name|id)?|rname|linkagegroup)$/,
  pos: /^((physical|genomic|map|chr|chrom|probe)?(pos|position|start|loc|location|coordinate)(start|pos|position)?(bp|kb|mb)?|bp|mapinfo)$/,
  end: /^(chrom|pos|loc|probe)?(end|stop)(pos|position)?(bp|kb|mb)?$/,
  sample: /^(sample(id|name)?|patient|tumou?r(id|name)|id)$/,
  series:
    /^(cell|barcode|subject|mouse|animal|trace|series|run|rep(licate)?|trial|sweep|channel|sensor|station|site|well|molecule|roi|track)(id|name|no|number)?$/,
  marker: /^(snpname|snp|name|probe(id|name)?|probesetid|marker|clone)$/,
  target: /^(gene(name|symbol|id)|symbol|target|amplicon|region)$/,
  index: /^(|i|idx|index.*|rows?(id|names?|number)?|no|nr|spot|id|idref|unnamed\d+|bin)$/,
  signal: /(log2|log2?ratio|logrratio|lrr|logr)$|^value$/,
  auxiliary:
    /^(depth|weight|baf|gc|gccontent|rmask|spread|intensityonly|gcscore|noreplicates|annotator)$|ballelefreq|stddev$/,
  time: /^(t|time(stamp)?|year|day|frame|sec(ond)?s?)(s|ms|sec|min|h)?$/,
  segments: /^(nummark|nummarkers|numprobes|probes|segmean|segmentmean)$/,
};

export const plain = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

/** A sample's name: its column's, less the suffix that PennCNV adds. */
export function sampleName(column: string): string {
  return column.replace(/(?<=.)\.log r ratio$/i, "");
}

/** Whether a column's name says what was measured, and not in which sample. */
export function isGeneric(column: string): boolean {
  return /^(log2?|log2?(copy|r)?ratio|ratio|lrr|logr|value|depth|coverage|counts?|signal|cn|copynumber|x|y|v\d|column\d+)$/.test(
    plain(column),
  );
}

export const namesLogRatio = (column: string): boolean => NAMES.signal.test(plain(column)) && plain(column) !== "value";
export const namesAlleleFrequency = (column: string): boolean => /(^|\W|_)baf$|b.?allele.?freq/i.test(column);

/** Control-FREEC's ratio table, which marks a missing value by -1. */
export const isFreec = (names: string[]): boolean =>
  ["ratio", "medianratio"].every((name) => names.map(plain).includes(name));
