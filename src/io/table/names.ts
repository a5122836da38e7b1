// What the names of columns say, and the forms of some cells.

const AXES =
  "x|z|depth|md|tvd|height|altitude|dist(ance)?|lag|delay|tau|offset|pixel|freq(uency)?|wave(length|number)|energy|angle|age|sample|channel";

/** Tested against a name in lower case, with everything but letters and digits removed. */
const NAMES = {
  chrom:
    /^(ch|chrs?|chroms?|chromosome?s?|chr(om)?(osome)?(name|id)|seq(names?|id)|(contig|scaffold)(name|id)?|rname|linkagegroup)$/,
  pos: /^((physical|genomic|map|chr|chrom|probe)?(pos|position|start|loc|location|coordinate)(start|pos|position)?(bp|kb|mb)?|bp|mapinfo)$/,
  end: /^(chr|chrom|pos|loc|probe)?(end|stop)(pos|position)?(bp|kb|mb)?$/,
  time: /^(t|times?|timestamp|date|elapsed|years?|days?|hours?|min(ute)?s?|frame|s|ms|sec(ond)?s?)(s|ms|sec|min|h)?$/,
  /** An axis, or else what was measured. A unit may follow. */
  axis: new RegExp(`^(${AXES}|pos(ition)?|time)(.?m|ft|s|.?hz|.?ev|deg|cm1|us)?$`),
  sample: /^(sample(id|name)?|patient|tumou?r(id|name)|id)$/,
  series:
    /^(cell|barcode|subject|mouse|animal|trace|series|run|rep(licate)?|trial|sweep|channel|sensor|station|site|well|molecule|roi|track)(id|name|no|number)?$/,
  marker: /^(snpname|snp|name|probe(id|name)?|probesetid|marker|clone|idref)$/,
  target: /^(gene(name|symbol|id)|symbol|target|amplicon|region)$/,
  index: /^(|i|idx|index.*|rows?(id|names?|number)?|no|nr|spot|id|sample|unnamed\d+|bin)$/,
  logRatio: /(log2|log2?(copy|r)?ratio|lrr|logr)$/,
  /** What a table of probes is about, where it has no log ratio. */
  result: /^(value|ratio|copy)$/,
  alleles: /(baf|vaf|^af|allele(freq(uency)?|fraction))$/,
  /** What says how good a signal is. */
  quality:
    /^(sd|se|sem|std|sigma|err(or)?|uncertainty|zscore|[pq]val(ue)?|flag|quality|noreplicates|annotator)$|(stddev|stderr)$/,
  /** What tools for genomes write beside a signal. */
  companion: /^(depth|weight|gc|gccontent|map|mappability|rmask|spread|intensityonly|gcscore)$/,
  count: /count|reads|depth|cov|^num/,
  /** What only a table of segments has. */
  segments: /^(nummark|nummarkers|numprobes|probes|segmean|segmentmean)$/,
};
export type NameKind = keyof typeof NAMES;

export const plain = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

export const isNamed = (name: string, ...kinds: NameKind[]): boolean =>
  kinds.some((kind) => NAMES[kind].test(plain(name)));

/** A sample's name: its column's, less the suffix that PennCNV adds. */
export const sampleName = (column: string): string => column.replace(/(?<=.)\.log r ratio$/i, "");

/** The start of a date or a time in digits. */
export const DATED = /^\d+([-/.]\d+[-/.]|:\d)\d/;
export const CHROMOSOME = /^(chr[\w.]+|[XYM]|MT|XY)$/i;
/** The chromosomes of other organisms, and of assemblies: II, 2L, Z, NC_000913.3, scaffold_12. */
export const SEQUENCE =
  /^(X{0,2}(IX|IV|V?I{1,3}|V)|XX|\d+[A-DLR]|[ZW]|MtDNA|Mito|Pt|[A-Z]{2}_?\d{6,}(\.\d+)?|([Ss]caffold|[Cc]ontig|ctg|LG)[_-]?\w+)$/;
