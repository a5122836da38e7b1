// The position axis of a track's figure, and the names along it.
import { NO_GENE } from "../../io/tracks/index.ts";
import { axis, layer, type Spec } from "../chart.ts";
import { tidyLabel } from "../labels.ts";
import type { Genome } from "./genome.ts";

interface Frame {
  x: Spec;
  layers: Spec[];
}

type Category = { name: string; first: number };

const HOUR = 3.6e6;
const DAY = 8.64e7;
/** The width of a letter, in pixels. */
const LETTER = 5.5;
/** The width of a capital. */
const CAPITAL = 7;
/** The height of a line. */
const LINE = 9;
const LONGEST_NAME = 14;

/** Amplicons that are numbered, as TP53_2 and TP53_3, are one gene. */
function geneBands({ genes }: Genome): Category[] {
  return genes
    .map(({ name, first }) => ({
      name: NO_GENE.includes(name) ? "" : name.split(/[,|]/)[0].replace(/_(ex(on)?|amp)?\d{1,3}$/i, ""),
      first,
    }))
    .filter(({ name }, k, all) => name !== all[k - 1]?.name);
}

/** Borders between the bands, and the name of each that has room for it. Names stand upright if many would not fit otherwise. */
function banded(
  { x: places }: Genome,
  bands: Category[],
  title: string,
  width: number,
  height: number,
  mayTurn: boolean,
): Frame {
  const domain = [places[0], places[places.length - 1]];
  const named = bands.map(({ name, first }, k) => {
    const next = bands[k + 1]?.first ?? places.length;
    const start = places[first];
    const end = places[next - 1];
    return {
      x: (start + end) / 2,
      name: tidyLabel(name),
      room: (width * (end - start + Number(mayTurn))) / (domain[1] - domain[0]),
    };
  });
  const fits = ({ name, room }: (typeof named)[0]): boolean => room > LETTER * name.length;
  const turned = mayTurn && !named.every(fits);
  const shown = named.filter((band) => (turned ? band.room >= LINE : fits(band)));
  const depth = turned
    ? CAPITAL * Math.min(Math.max(0, ...shown.map(({ name }) => name.length)), LONGEST_NAME) + 8
    : LINE;
  const x = axis(
    "x",
    title,
    { domain, nice: false },
    { labels: false, ticks: false, grid: false, titlePadding: depth + LINE },
  );
  const borders = layer(
    bands.slice(1, 200).map(({ first }) => ({ x: places[first] - (mayTurn ? 0.5 : 0) })),
    { type: "rule", color: "#ddd" },
    { x },
  );
  const posture = turned ? { y: height + 4, angle: 270, align: "right", limit: depth } : { y: height + LINE };
  return {
    x,
    layers: [borders, layer(shown, { type: "text", fontSize: 9, ...posture }, { x, text: { field: "name" } })],
  };
}

export function frameOf(genome: Genome, width: number, height: number): Frame {
  const { chromosomes, clock, x: places, axes, inProbeOrder } = genome;
  const short = (name: string): string => name.replace(/^chr/i, "");
  if (inProbeOrder && genome.genes.length > 1)
    return banded(genome, geneBands(genome), "probes in order, by gene", width, height, true);
  if (chromosomes.length > 1 || inProbeOrder) {
    const bands = chromosomes.map(({ name, first }) => ({ name: short(name), first }));
    return banded(
      genome,
      bands,
      inProbeOrder ? "probes in order, by chromosome" : "chromosome",
      width,
      height,
      inProbeOrder,
    );
  }
  const domain = [places[0], places[places.length - 1]];
  const scale = { domain, nice: false };
  const ticks = { tickCount: width / 80, grid: false };
  const named = (otherwise: string): string => tidyLabel(axes?.position || otherwise);
  if (clock === "time" && domain[1] > DAY) {
    // A clock's face would start over each day.
    const hours = 6 * Math.ceil((domain[1] - domain[0]) / HOUR / 6 / ticks.tickCount);
    const first = Math.ceil(domain[0] / (hours * HOUR));
    const values = Array.from({ length: Math.ceil(ticks.tickCount) + 1 }, (_, k) => (first + k) * hours * HOUR);
    return {
      x: axis("x", `${named("time")} (hours)`, scale, { values, grid: false, labelExpr: `datum.value / ${HOUR}` }),
      layers: [],
    };
  }
  if (clock) {
    const format = clock === "time" ? { format: "%H:%M:%S" } : {};
    const x = axis("x", named(clock === "date" ? "date" : "time"), { ...scale, type: "utc" }, { ...ticks, ...format });
    return { x: { ...x, type: "temporal" }, layers: [] };
  }
  const title = genome.isGenomic
    ? `position on chromosome ${short(tidyLabel(chromosomes[0].name))}`
    : named("position");
  return { x: axis("x", title, scale, { ...ticks, format: domain[1] < 1e5 ? "~f" : "~s" }), layers: [] };
}
