// Every flag that a command's help lists changes what the command does. One that would change nothing is refused.
import { chmodSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import * as XLSX from "@e965/xlsx";
import { at, cli, ROOT, rowsOf, scratch, succeed, text, write } from "../support/files.ts";

cpSync(`${ROOT}/test/fixtures/runs/inputs`, scratch, { recursive: true });
for (const name of ["finished/nmse", "finished/grid", "shards/grid", "finished/plugin", "shards/plugin"])
  cpSync(`${ROOT}/test/fixtures/runs/0.3.0/${name}`, at(name), { recursive: true });
cpSync(at("finished/nmse"), at("again"), { recursive: true });
cpSync(`${ROOT}/test/fixtures/tracks`, scratch, { recursive: true });
write(
  "idle.mjs",
  "export const solvers = { idle: { start: ({ H }) => ({ estimate: new Float64Array(H.cols), step() {} }) } };",
);
mkdirSync(at("bin"));
chmodSync(write("bin/sbatch", `#!/bin/sh\necho "$*" >>'${at("out/submitted")}'; echo 7\n`), 0o755);
write("seeded.yaml", "seed: 5");
write("column.yaml", "column: a");
write("clockwise.yaml", "clockwise: true");
write("signed.yaml", "signed: true");
write("against.yaml", "against: chainamp");

const rows = (row, length = 24) => Array.from({ length }, (_, i) => row(i)).join("\n");
const across = (cell, length) => Array.from({ length }, (_, j) => cell(j));
const level = (i) => (Number(i % 12 >= 6) + 0.2 * Math.sin(7 * i)).toFixed(3);
const FILES = {
  "steps.csv": rows(level),
  "probes.csv": `chrom,pos,a,b\n${rows((i) => [1 + Math.floor(i / 12), i * i + 1, level(i), level(i + 3)])}`,
  "odd.csv": `who,c,p,w,v\n${rows((i) => ["ab"[Math.floor(i / 12)], 5 + (i % 2), 900 - i * i, 1 + (i % 3), level(i)])}`,
  "named.csv": `name,v\n${rows((i) => [`n${i}`, level(i)])}`,
  "places.csv": `Name,Chr,Position\n${rows((i) => [`n${i}`, 1, 100 - i])}`,
  "dated.csv": `date,v\n${rows((i) => [`0${1 + (i % 6)}/0${1 + Math.floor(i / 6)}/2024`, level(i)])}`,
  "commas.txt": rows((i) => [5 + 2 * Number(i > 11), 10 + ((i * 37) % 80)]),
  "pair.csv": `a,b\n${rows((i) => [level(i), level(i + 3)])}`,
  "czech.csv": Buffer.from(`\xe8esk\xe1,\xf8ada\n${rows((i) => [level(i), level(i + 3)])}`, "latin1"),
  "square.csv": rows((i) => across((j) => level(i * j + j), 6), 6),
  "report.csv": `SNP Name,v\n${rows((i) => [`n${i}`, level(i)])}`,
  "long.csv": rows((i) => across((j) => level(i + j), 30), 5),
  "pixels.csv": rows((i) => across((j) => Math.sin(i * j * j + 1), 64)),
  "spectrum.csv": rows((i) => across((j) => Math.cos(i * j) / (1 + Math.hypot(i - 4, j - 4)) ** 2, 8), 8),
  "counts.csv": rows((i) => across((j) => (j < 2 || j > 5 ? 9 : 2 + Math.sin(i + j) / 9), 8), 8),
  "bright.csv": rows(() => 9.1, 8),
  "dim.csv": rows(() => 0.1, 8),
  "kernel.csv": "1\n2\n1",
  "tall.csv": rows((i) => across((j) => Math.sin(i * j * j + 1), 16)),
  "wide.csv": rows((j) => across((i) => Math.sin(i * j * j + 1), 24), 16),
  "grid.csv": rows((i) => across((j) => (j < 2 || j > 5 ? 0 : 2 + Math.sin(i + j) / 9), 8), 8),
  "mask.csv": rows((i) => across(() => Number(i !== 1), 8), 8),
};
for (const [name, contents] of Object.entries(FILES)) write(name, contents);
const book = XLSX.utils.book_new();
for (const shift of [0, 3])
  XLSX.utils.book_append_sheet(book, XLSX.utils.aoa_to_sheet(across((i) => [Number(level(i + shift))], 24)));
write("two_sheets.xlsx", XLSX.write(book, { type: "buffer", bookType: "xlsx" }));

/** All that a line does: its exit code, what it prints, and the files that it leaves in `out`, less run.json and timings. */
function effectOf(line, prepare) {
  for (const folder of ["out", "results"]) rmSync(at(folder), { recursive: true, force: true });
  prepare?.();
  const { status, stdout, stderr } = cli(line, /--slurm/.test(line) ? { env: { PATH: at("bin") } } : undefined);
  const isTimed = /^(runtime|snp|reproduce)/.test(line) && !/--dry-run/.test(line);
  const contents = (name) => {
    if (statSync(at("out", name)).isDirectory() || /run.json|journal|html/.test(name)) return "";
    if (/^runtime/.test(line) && !/trials.csv|submitted/.test(name))
      return /\.vl\./.test(name) && /"width":\d+/.exec(text("out", name))[0];
    if (!name.endsWith(".csv")) return readFileSync(at("out", name), "latin1");
    return rowsOf("out", name).map((row) => Object.entries(row).filter(([column]) => !column.startsWith("seconds")));
  };
  const names = existsSync(at("out")) ? readdirSync(at("out"), { recursive: true }).sort() : [];
  return { status, stderr, stdout: isTimed ? stdout[0] : stdout, files: names.map((name) => [name, contents(name)]) };
}

const outFrom = (folder) => () => cpSync(at(folder), at("out"), { recursive: true });
const strangerIn = (name, prepare) => () => {
  prepare?.();
  mkdirSync(at("out"), { recursive: true });
  write(`out/${name}`, "mine");
};
const QUICK = "--out out --no-plots";

// A check is a line, a flag that must change that line's effect, and perhaps what to do before each run.
const ofFolders = (line) => [
  [`${line} --no-plots`, "--out out"],
  [`${line} --out out`, "--no-plots"],
  [`${line} ${QUICK}`, "--overwrite", outFrom("finished/plugin")],
  ...["--dry-run", "--json", "--quiet"].map((flag) => [`${line} ${QUICK}`, flag]),
  [`${line} --out out`, "--figures vl"],
  [`${line} --out out --figures vl`, "--style page"],
];
const ofRuns = (line, assignment) => [
  ...ofFolders(line),
  [`${line} ${QUICK}`, `--set ${assignment}`],
  [`${line} --dry-run --json --jobs 1`, "--jobs 2"],
];
function ofTrials(command, solver, assignment, finished = `reused-${command.split(" ")[0]}`) {
  const line = `${command} --solvers ${solver} --trials 2`;
  const runOnce = () => existsSync(at(finished)) || succeed(`${line} --no-plots --out ${finished}`);
  return [
    ...ofRuns(line, assignment),
    ...["--config seeded.yaml", "--seed 2", "--trials 3", "--solvers tvamp-flsa", "--shard 1/2", "--slurm 2"].map(
      (flag) => [`${line} ${QUICK}`, flag],
    ),
    [`${line} ${QUICK} --slurm 2`, "--sbatch=--time=5"],
    [`${line} ${QUICK}`, `--reuse ${finished}`, runOnce],
    // State evolution has no plug-ins, so se has no such flag.
    ...(command.startsWith("se ") ? [] : [[`${line} ${QUICK} --solvers idle`, "--plugin idle.mjs"]]),
  ];
}
const ofText = (line) => [
  [line("commas.txt"), "--delimiter tab"],
  [line("commas.txt"), "--decimal comma"],
  [line("czech.csv"), "--encoding windows-1250"],
  [line("two_sheets.xlsx"), "--sheet 2"],
  [line("dated.csv"), "--date-order mdy"],
  [line("long.csv"), "--no-transpose"],
];
const ofTracks = (line) => [
  ...ofText(line),
  [line("probes.csv"), "--column a"],
  [line("probes.csv"), "--chrom 2"],
  [`${line("odd.csv")} --column v`, "--chrom-column c"],
  [`${line("odd.csv")} --column v`, "--pos-column w"],
  [`${line("odd.csv")} --column v`, "--sample-column who"],
  [line("named.csv"), "--positions places.csv"],
  [line("square.csv"), "--transpose"],
  [line("report.csv"), "--as-probes"],
];

const CASE = "--set n=32 --set cases=[{kOverM:\t0.2,mOverN:\t0.5}]";
const BLUR = `recover --kernel kernel.csv --measurements steps.csv ${QUICK}`;
const SCAN = `recover --sinogram grid.csv --angles 0:20:140 ${QUICK}`;
const FAN = `${SCAN} --source-distance 90 --detector-distance 99 --bin-width 1`;
const FLAT = `recover --matrix tall.csv --measurements steps.csv ${QUICK}`;
const TRACK = "--solvers tvamp-condat --set maxIterations=5";
const CHECKS = {
  pt: ofTrials("pt --set n=32 --set mOverN=0.5", "ssamp-em", "noiseVariance=1e-3"),
  nmse: ofTrials(`nmse ${CASE}`, "ssamp-em", "noiseVariance=1e-3"),
  runtime: ofTrials(`runtime ${CASE}`, "ssamp-em", "noiseVariance=1e-3"),
  hist: ofTrials(`hist ${CASE} --set binWidth=0.5`, "ssamp-em", "iteration=2"),
  se: ofTrials(
    `se ${CASE} --set mOverN=0.5 --set chainLength=1000 --set measuredN=32`,
    "tvamp-condat",
    "maxIterations=3",
  ),
  snp: [
    ...ofTrials("snp --data steps.csv", "tvamp-condat", "mOverN=0.9"),
    [`snp ${TRACK} ${QUICK}`, "--data steps.csv"],
    ...ofTracks((file) => `snp --data ${file} ${TRACK} ${QUICK}`),
  ],
  reproduce: [
    ...ofTrials("reproduce --only 8 --set n=32 --set mOverN=0.5 --set matrix=dct", "ssamp-em", "noiseVariance=1e-3"),
    ["reproduce --dry-run", "--scale standard"],
    ["reproduce --dry-run", "--only 13 11"],
    [`reproduce --only 13 ${TRACK} ${QUICK}`, "--data steps.csv"],
    ...ofTracks((file) => `reproduce --only 13 --data ${file} ${TRACK} ${QUICK}`),
  ],
  segment: [
    ...ofRuns("segment probes.csv", "sensitivity=0.01"),
    ...ofTracks((file) => `segment ${file} ${QUICK}`),
    [`segment odd.csv --column v ${QUICK}`, "--weight-column w"],
    [`segment held_values.txt ${QUICK}`, "--runs levels"],
    [`segment probes.csv --cns ${QUICK}`, "--values ratio"],
    ...["--gap 30", "--cns", "--sensitivity 0.01", "--config column.yaml"].map((flag) => [
      `segment probes.csv ${QUICK}`,
      flag,
    ]),
  ],
  recover: [
    ...ofRuns("recover --kernel kernel.csv --measurements pair.csv", "edge=wrap"),
    ...ofText((file) => `recover --kernel kernel.csv --measurements ${file} ${QUICK}`),
    ...["--edge wrap", "--origin causal", "--levels 2", "--sigma 0.001", "--solver efla"].map((flag) => [BLUR, flag]),
    ...["--column a", "--config column.yaml"].map((flag) => [BLUR.replace("steps", "pair"), flag]),
    [`${BLUR} --solver idle`, "--plugin idle.mjs"],
    [`recover --measurements steps.csv ${QUICK}`, "--kernel kernel.csv"],
    [`recover --measurements steps.csv ${QUICK}`, "--matrix tall.csv"],
    [`recover --matrix tall.csv ${QUICK}`, "--measurements steps.csv"],
    [FLAT.replace("tall", "wide"), "--transpose"],
    [FLAT.replace("tall", "pixels"), "--shape 8x8"],
    [`${FLAT.replace("tall", "pixels")} --shape 8x8`, "--views 4"],
    [`recover ${QUICK}`, "--kspace spectrum.csv"],
    [`recover --kspace spectrum.csv ${QUICK}`, "--mask mask.csv"],
    ...["--fft shifted", "--fft-scale none"].map((flag) => [`recover --kspace spectrum.csv ${QUICK}`, flag]),
    ...["--flat bright.csv", "--dark dim.csv"].map((flag) => [SCAN.replace("grid", "counts"), flag]),
    [`${SCAN} --config clockwise.yaml`, "--no-clockwise"],
    [`${SCAN} --config signed.yaml`, "--no-signed"],
    [`recover --angles 0:20:140 ${QUICK}`, "--sinogram grid.csv"],
    ...["--angles 10:22:170", "--axis 3", "--size 10", "--pixel-width 0.8", "--clockwise", "--signed"].map((flag) => [
      SCAN,
      flag,
    ]),
    ...["--source-distance 20", "--detector-distance 200", "--bin-width 3"].map((flag) => [FAN, flag]),
  ],
  compare: [
    ...ofRuns("compare finished/nmse again", "against=chainamp"),
    [`compare finished/nmse again ${QUICK}`, "--against chainamp"],
    [`compare finished/nmse again ${QUICK}`, "--config against.yaml"],
  ],
  report: [
    ["report out", "--overwrite", strangerIn("curve.svg", outFrom("finished/grid"))],
    ...["--figures vl", "--style page", "--json"].map((flag) => ["report out", flag, outFrom("finished/grid")]),
  ],
  export: [
    ["export finished/grid --out out", "--row 1"],
    ["export finished/grid --row 1 --overwrite", "--out out"],
    ["export finished/grid --row 1 --out out", "--overwrite", strangerIn("trial.npz")],
    ...["--figures vl", "--style page", "--json"].map((flag) => ["export finished/grid --row 1 --out out", flag]),
    ["export finished/plugin --row 1 --out out", "--plugin plugin.mjs"],
  ],
  merge: [...ofFolders("merge shards/grid"), [`merge shards/plugin ${QUICK}`, "--plugin plugin.mjs"]],
  solvers: ["--plugin idle.mjs", "--json"].map((flag) => ["solvers", flag]),
  configs: [["configs", "--json"]],
};

/** These have no notes to silence, unless something is amiss. */
const ALREADY_QUIET = ["report", "export", "solvers", "configs"];

const listed = (help, pattern) =>
  [...succeed(help).stdout.matchAll(pattern)].map(([, name]) => name).filter((name) => !/help/.test(name));

test("every command is tried", () => {
  expect(listed("--help", /^ {2}(\w+) \[/gm).sort()).toEqual(Object.keys(CHECKS).sort());
});

describe.each(Object.entries(CHECKS))("%s", (command, checks) => {
  test("has a check for each flag in its help", () => {
    const tried = checks
      .map(([, flag]) => /--[\w-]+/.exec(flag)[0])
      .concat(ALREADY_QUIET.includes(command) ? "--quiet" : []);
    expect([...new Set(tried)].sort()).toEqual(listed(`${command} --help`, /^ {2}(?:-\w, )?(--[\w-]+)/gm).sort());
  });

  test("does the same twice over, so a difference is the flag's", () => {
    const [line, flag, prepare] = checks[0];
    expect(effectOf(`${line} ${flag}`, prepare)).toEqual(effectOf(`${line} ${flag}`, prepare));
  });

  test.each(checks.map(([line, flag, prepare]) => [flag, line, prepare]))("%s has an effect", (flag, line, prepare) => {
    const withFlag = effectOf(`${line} ${flag}`, prepare);
    // A recovery from made-up numbers may fail, which is exit code 1.
    expect(withFlag.status < 2 ? "" : withFlag.stderr).toBe("");
    expect(withFlag).not.toEqual(effectOf(line, prepare));
  });
});

test.each([
  ["nmse --solvers chainamp --set solvers[0].nonsense=3", /nonsense: unknown key/],
  ["nmse --solvers chainamp --set solvers.efla.ratio=1", /no solver that will run; those are chainamp/],
  ["nmse --solvers chainamp --set cases[0].solvers.efla.ratio=1", /efla will not run/],
  ["nmse --config table-3 --set solvers.efla.lambdaFactor=2", /ratio takes its place/],
  ["nmse --solvers tvamp-paper --set solvers[0].tau=1", /tuneOnTrueSignal takes its place/],
  ["pt --set solvers=[{name:\ttv-cp,isotropic:\ttrue}]", /isotropic would have no effect, since it is for images/],
  ["pt --set search=grid --set precision=0.1", /a grid runs every trial/],
  ["pt --set pilotTrials=5", /no option is a list/],
  ["pt --solvers efla --set patience=5", /only message-passing/],
  ["pt --solvers gibbs --set tolerance=1e-3", /a sampler decides/],
  ["pt --set signal={type:\tfile,path:\tsteps.csv} --set earlyStop=true", /rules are for simulated walks/],
  ["pt --set trials=3 --trials 4", /--trials sets trials too/],
  ["nmse --config noise --set noiseVariance=1", /the sweep sets it/],
  ["se --trials 0 --set measuredN=100", /trials is 0/],
  ["reproduce --only 3 --set precision=0.1", /no part that was chosen/],
  ["reproduce --only 3 --column a", /no part that was chosen/],
  ["recover --kspace spectrum.csv --set maxIterations=5", /an image's solver/],
  ["pt --plugin idle.mjs", /names none of idle/],
  ["pt --reuse bin", /holds no run/],
  ["pt --no-plots --figures pdf", /draws no plots/],
  ["pt --shard 1/2 --style page", /give it to merge/],
])("%s is refused", (line, cause) => {
  expect(cli(`${line} --dry-run`)).toMatchObject({ status: 2, stderr: expect.stringMatching(cause) });
});

test("a key of the user's config that has no effect gets a note, and a plug-in that they left out a warning", () => {
  expect(succeed("pt --plugin idle.mjs --solvers efla --dry-run --quiet").stderr).toMatch("idle.mjs has no effect");
  write("loose.yaml", "search: grid\nprecision: 0.1");
  expect(succeed("pt --config loose.yaml --dry-run").stderr).toMatch("precision has no effect, since a grid");
});

test.each([
  ["nmse --solvers chainamp --set solvers[0].beta=0.01", { name: "chainamp", beta: 0.01 }],
  ["nmse --set solvers.chainamp.beta=0.01 --solvers efla,chainamp", { name: "chainamp", beta: 0.01 }],
  ["nmse --set solvers.v1.2.beta=0.5 --set solvers=[{name:\tssamp-em,label:\tv1.2}]", { label: "v1.2", beta: 0.5 }],
  ["pt --config seeded.yaml --set solvers[0].beta=0.5", { name: "ssamp-em", beta: 0.5 }],
  ["nmse --set shape=[8,8] --set solvers[0].isotropic=true", { name: "tv-cp", isotropic: true }],
])("%s sets an option of a solver that runs", (line, solver) => {
  const { config } = JSON.parse(succeed(`${line} --dry-run --json`).stdout);
  expect(config.solvers).toContainEqual(expect.objectContaining(solver));
});

test("an option that is set holds in every case, and in each part that has the solver", () => {
  const sizes = "--set n=32 --set maxIterations=3 --set solvers.efla.ratio=0.125 --trials 1";
  succeed(`reproduce --only 3,8 --set mOverN=0.5 --set matrix=dct ${sizes} --no-plots --out everywhere`);
  const trials = rowsOf("everywhere/table-3/trials.csv").filter(({ solver }) => solver === "efla");
  expect(trials.map(({ options }) => options)).toEqual(Array(4).fill("ratio=0.125"));
});

test("a trial of snp is a draw of H", () => {
  succeed("snp --data snp_track.txt --trials 2 --solvers tvamp-condat --no-plots --out draws");
  expect(rowsOf("draws/draws.csv").map(({ draw }) => draw)).toEqual([1, 2]);
});
