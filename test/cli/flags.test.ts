// Every flag that a command's help lists is one that the command takes.
import { cpSync, mkdirSync } from "node:fs";
import { at, ROOT, rowsOf, scratch, succeed, write } from "../support/files.ts";

cpSync(`${ROOT}/test/fixtures/runs/inputs`, scratch, { recursive: true });
for (const name of ["finished/nmse", "finished/grid", "shards/grid"])
  cpSync(`${ROOT}/test/fixtures/runs/0.2.0/${name}`, at(name), { recursive: true });
cpSync(at("finished/nmse"), at("again"), { recursive: true });
cpSync(`${ROOT}/test/fixtures/tracks`, scratch, { recursive: true });
mkdirSync(at("earlier"));
write("empty.yaml", "{}");
write(
  "plugin.mjs",
  "export const solvers = { idle: { start: ({ H }) => ({ estimate: new Float64Array(H.cols), step() {} }) } };",
);
const rows = (row) => Array.from({ length: 20 }, (_, i) => row(i)).join("\n");
write("probes.csv", `name,who,c,p,w,v\n${rows((i) => `n${i},a,1,${i + 1},1,${Math.sin(i)}`)}`);
write("places.csv", `Name,Chr,Position\n${rows((i) => `n${i},1,${i + 1}`)}`);
write("kernel.csv", "0.25\n0.5\n0.25");
write("sigma.csv", "0.1");
write("wide.csv", "1 2\n3 5\n1 1");
write(
  "grid.csv",
  rows((i) => Array.from({ length: 64 }, (_, j) => Math.sin(i * j + 1))),
);
write(
  "ones.csv",
  rows(() => Array(64).fill(1)),
);
write("three.csv", "1\n2");

const RUN = "--out folder --overwrite --no-plots --dry-run --figures svg --style page --json --quiet";
const CONFIG = `${RUN} --set description=x --jobs 1`;
const TEXT = "--delimiter comma --decimal point --encoding windows-1250";
const TRIALS = `${CONFIG} --plugin plugin.mjs --seed 2 --trials 2 --solvers chainamp --reuse earlier`;
const TRACK = `${TEXT} --column v --chrom 1 --chrom-column c --pos-column p --sample-column who --positions places.csv --no-transpose --date-order dmy --as-probes`;
const SHARED = ["--config empty.yaml --shard 1/2 --dry-run", "--slurm 2 --sbatch=--time=5 --dry-run"];
const ofTracks = (data) => [
  `${data}track.xlsx --sheet 1 --dry-run`,
  `${data}signals_in_rows.txt --transpose --dry-run`,
];

/** Lines that between them use every flag. */
const LINES = {
  ...Object.fromEntries(["pt", "nmse", "runtime", "hist", "se"].map((command) => [command, [TRIALS, ...SHARED]])),
  snp: [`--data probes.csv ${TRIALS} ${TRACK}`, ...SHARED, ...ofTracks("--data ")],
  reproduce: [
    `--data probes.csv ${TRIALS} ${TRACK} --scale quick --only 13 11`,
    ...SHARED,
    ...ofTracks("--only 13 --data "),
  ],
  segment: [
    `probes.csv ${CONFIG} ${TRACK} --config empty.yaml --weight-column w --gap 5 --cns --sensitivity 2`,
    ...ofTracks(""),
  ],
  recover: [
    `--kernel kernel.csv --edge mirror --origin causal --levels 2 --measurements probes.csv --column v --sigma sigma.csv ${CONFIG} ${TEXT}`,
    "--matrix wide.csv --transpose --measurements three.csv --solver chainvamp --plugin plugin.mjs --config empty.yaml --dry-run",
    "--kspace grid.csv --mask ones.csv --dry-run",
    "--sinogram grid.csv --angles 0:9:171 --axis 30 --size 8 --source-distance 900 --detector-distance 990 --bin-width 1 --pixel-width 4 --dry-run",
    "--matrix grid.csv --measurements probes.csv:v --shape 8x8 --views 4 --dry-run",
  ],
  compare: [`finished/nmse again ${CONFIG} --config empty.yaml --against chainamp`],
  report: ["finished/grid --overwrite --figures svg --style page --json --quiet"],
  export: ["finished/grid --row 1 --out one --overwrite --figures svg --style page --plugin plugin.mjs --json --quiet"],
  merge: [`shards/grid ${RUN} --plugin plugin.mjs`],
  solvers: ["--plugin plugin.mjs --json --quiet"],
  configs: ["--json --quiet"],
};

const listed = (help, pattern) =>
  [...succeed(help).stdout.matchAll(pattern)].map(([, name]) => name).filter((name) => !/help/.test(name));

test("every command is tried", () => {
  expect(listed("--help", /^ {2}(\w+) \[/gm).sort()).toEqual(Object.keys(LINES).sort());
});

test.each(Object.entries(LINES))("%s takes all its flags", (command, lines) => {
  const used = new Set(lines.join(" ").match(/(?<=^| )--[\w-]+/g));
  expect(listed(`${command} --help`, /^ {2}(?:-\w, )?(--[\w-]+)/gm).sort()).toEqual([...used].sort());
  for (const line of lines) succeed(`${command} ${line}`);
});

test("a trial of snp is a draw of H", () => {
  succeed("snp --data snp_track.txt --trials 2 --solvers tvamp-condat --no-plots --out draws");
  expect(rowsOf("draws/draws.csv").map(({ draw }) => draw)).toEqual([1, 2]);
});
