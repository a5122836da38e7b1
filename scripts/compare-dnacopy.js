// Sets `segment` beside DNAcopy on labelled tumours and simulations. Needs R with DNAcopy (Debian: r-bioc-dnacopy).
// Usage: node scripts/compare-dnacopy.js [FOLDER with tumours.csv.gz and tumours.labels.csv] [--only labelled|simulated|dense]
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { cumulative, sum } from "../dist/base/vector.js";
import { CALIBRATION } from "../dist/segment/model.js";
import { segmentWeighed } from "../dist/segment/sample.js";
import { weigh } from "../dist/segment/weights.js";
import { heldOutWeights } from "./call-weights.js";
import { BACKGROUNDS, denseTrack, HEIGHTS, hitsOf, LENGTHS, LEVELS, pelt, realBlocks } from "./dense-tracks.js";
import { labelErrors, labelledTumours, NOISES, simulate, WAVES } from "./segment-tracks.js";

/** A call counts when it is within this many probes of a true breakpoint. */
const MARGIN = 5;

const printRow = (...cells) => console.log(`| ${cells.join(" | ")} |`);
const printHeader = (...cells) => console.log(`\n| ${cells.join(" | ")} |\n${"| --- ".repeat(cells.length)}|`);
const percent = (count, total) => `${((100 * count) / total).toFixed(1)} %`;
const secondsOf = (results) => sum(results.map(({ seconds }) => seconds)).toFixed(1);
const isSure = ({ probability }) => probability >= 0.99;

/** For each track, the calls in each of its chains, and the seconds taken. */
function ours(tracks, calibrationOf = () => CALIBRATION) {
  return tracks.map(({ chains }, t) => {
    const started = performance.now();
    const calls = segmentWeighed(weigh(chains), 1, calibrationOf(t)).map(({ breakpoints }) => breakpoints);
    return { calls, seconds: (performance.now() - started) / 1000 };
  });
}

function dnacopy(tracks, method) {
  const folder = mkdtempSync(join(tmpdir(), "dnacopy-"));
  const files = tracks.map(({ chains }, t) => {
    const lines = chains.flatMap((chain, c) => chain.map((value) => `${c + 1} ${value}\n`));
    writeFileSync(join(folder, `${t}`), lines.join(""));
    return join(folder, `${t}`);
  });
  const script = fileURLToPath(new URL("dnacopy.R", import.meta.url));
  const lines = execFileSync("Rscript", [script, method, ...files], { encoding: "utf8" }).split("\n");
  rmSync(folder, { recursive: true });
  return tracks.map(({ chains }, t) => {
    const [seconds, ...ends] = lines[t].trim().split(" ").map(Number);
    const starts = cumulative(Float64Array.from(chains, ({ length }) => length));
    const calls = chains.map((_, c) =>
      ends.filter((end) => end > starts[c] && end < starts[c + 1]).map((end) => ({ index: end - starts[c] })),
    );
    return { calls, seconds };
  });
}

/** Each tumour gets the result of the setting that is best on all the others. */
function crossValidated(tumours, settings) {
  const errors = settings.map((results) =>
    tumours.map((one, t) => sum(Object.values(labelErrors(one, results[t].calls)))),
  );
  return tumours.map((_, t) => {
    const elsewhere = errors.map((own) => sum(own) - own[t]);
    return settings[elsewhere.indexOf(Math.min(...elsewhere))][t];
  });
}

function compareLabelled(folder) {
  const tumours = labelledTumours(folder);
  const labels = sum(tumours.map((one) => one.labels.length));
  const report = (method, results) => {
    const errors = tumours.map((one, t) => labelErrors(one, results[t].calls));
    const [tooMany, tooFew] = ["tooMany", "tooFew"].map((kind) => sum(errors.map((one) => one[kind])));
    printRow(method, tooMany, tooFew, percent(tooMany + tooFew, labels), secondsOf(results));
  };
  printHeader("Method", "Too many calls", "Too few", "Label error", "Seconds");
  const shipped = ours(tumours);
  report("`segment`, as shipped", shipped);
  report("DNAcopy, at its defaults", dnacopy(tumours, "plain"));
  const weights = heldOutWeights(tumours);
  const grid = [0.125, 0.25, 0.5].flatMap((baselineStep) =>
    [0.25, 1, 4].map((focal) => ours(tumours, (t) => ({ baselineStep, focal, callWeights: weights[t] }))),
  );
  report("`segment`, cross-validated", crossValidated(tumours, grid));
  const pruned = ["1", "2", "3"].map((size) => dnacopy(tumours, size));
  report("DNAcopy, smoothed and pruned, cross-validated", crossValidated(tumours, pruned));
}

const inOrder = (places) => places.toSorted((a, b) => a - b);
const countHits = (calls, truth, margin = MARGIN) =>
  hitsOf(
    calls.map(({ index }) => index),
    inOrder(truth),
    margin,
  );

function scores(tracks) {
  return [ours(tracks), dnacopy(tracks, "plain"), dnacopy(tracks, "smoothed")].map((results) => {
    const total = (of) => sum(tracks.map(({ truth }, t) => of(results[t].calls[0], truth)));
    return ((2 * total(countHits)) / total((calls, truth) => calls.length + truth.length)).toFixed(3);
  });
}

function compareSimulated() {
  const methods = ["`segment`", "DNAcopy", "DNAcopy, smoothed"];
  const draw = (...kind) => Array.from({ length: 20 }, (_, trial) => simulate(kind[0], kind[1], trial, kind[2]));
  printHeader("Simulated noise", "Jump / noise", ...methods);
  for (const noise of Object.keys(NOISES))
    for (const height of [1, 3]) printRow(noise, height, ...scores(draw(noise, height)));

  printHeader("Simulated waves", ...methods, "Calls that claim 0.99", "False among them");
  for (const wave of Object.keys(WAVES)) {
    const tracks = draw(wave, 3, 8);
    const sure = ours(tracks).flatMap(({ calls }, t) =>
      calls[0]
        .filter(isSure)
        .map(({ low, high }) => tracks[t].truth.some((place) => place >= low - MARGIN && place <= high + MARGIN)),
    );
    printRow(wave, ...scores(tracks), sure.length, percent(sure.filter((real) => !real).length, sure.length));
  }
}

/** Dense steps need a tighter margin, or chance would score. */
const DENSE_MARGIN = 3;

/** The F1 of `segment`, of smoothed DNAcopy, and of PELT at the better of two penalties. Only a track's first chain has steps. */
function denseScores(tracks) {
  const f1 = (results) => {
    const hits = sum(tracks.map(({ truth }, t) => countHits(results[t].calls[0], truth, DENSE_MARGIN)));
    return (2 * hits) / sum(tracks.map(({ truth }, t) => results[t].calls.flat().length + truth.length));
  };
  const byPelt = (factor) =>
    tracks.map(({ chains }) => ({ calls: chains.map((chain) => pelt(chain, factor).map((index) => ({ index }))) }));
  return [f1(ours(tracks)), f1(dnacopy(tracks, "smoothed")), Math.max(f1(byPelt(2)), f1(byPelt(3)))]
    .map((score) => score.toFixed(2))
    .join(" / ");
}

function compareDense(folder) {
  const [kinds, noises] = [LEVELS, BACKGROUNDS].map(Object.keys);
  const draw = (noise, options, heights = HEIGHTS, seeds = [1]) =>
    kinds.flatMap((levels) =>
      heights.flatMap((height) => seeds.map((seed) => denseTrack({ levels, noise, height, seed, ...options }))),
    );
  const row = (name, tracksIn) => printRow(name, ...noises.map((noise) => denseScores(tracksIn(noise))));
  printHeader("`segment` / DNAcopy / PELT", ...noises);
  for (const dwell of Object.keys(LENGTHS).map(Number).reverse())
    row(`A step in ${dwell} probes`, (noise) => draw(noise, { dwell }));
  row("One in 15, of 1.5 noise levels", (noise) => draw(noise, { dwell: 15 }, [1.5], [2, 3, 4]));
  for (const dwell of [10, 25])
    row(`One in ${dwell}, on 100 probes`, (noise) => draw(noise, { dwell, n: 100 }, HEIGHTS, [1, 2, 3, 4]));
  const quiet = (noise, seed) =>
    denseTrack({ dwell: Infinity, n: 400, levels: "free", noise, height: 0, seed }).chains[0];
  row("One in 10, on one chromosome of 11", (noise) =>
    draw(noise, { dwell: 10, n: 400 }).map(({ chains, truth }, t) => ({
      chains: [...chains, ...Array.from({ length: 10 }, (_, c) => quiet(noise, 10 * t + c))],
      truth,
    })),
  );
  if (!folder) return;
  const tumours = labelledTumours(folder);
  printHeader("Blocks of 15 to 60 probes in real array noise", "`segment` / DNAcopy / PELT");
  for (const height of [1.5, 2, 3])
    printRow(`Gains of ${height} noise levels`, denseScores(realBlocks(tumours, height, 1)));
}

const {
  values,
  positionals: [folder],
} = parseArgs({ options: { only: { type: "string" } }, allowPositionals: true });
const wanted = (section) => (values.only ?? section) === section;
if (folder && wanted("labelled")) compareLabelled(folder);
if (wanted("simulated")) compareSimulated();
if (wanted("dense")) compareDense(folder);
