// Images: TV against BART, growth with the size, and `recover` on measured data. BART is Debian's `bart`.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import {
  apply,
  applyAdjoint,
  createMatrix,
  drawImage,
  nmse,
  randomStream,
  recoverImage,
  solve,
} from "../../dist/index.js";
import { readImage } from "../../dist/io/arrays/index.js";
import { IMAGES, MEASURED, tubesReference } from "../measured-images.js";
import { inTurn, quantile, ratios, row, secondsOf, time } from "./measure.js";

const near = (name) => fileURLToPath(new URL(name, import.meta.url));
const hasBart = () => spawnSync("bart", ["version"]).status === 0 || console.log("| BART is not installed | | | | |");

/** Runs `work` with BART in a scratch folder. */
async function withBart(work) {
  const cwd = mkdtempSync(join(tmpdir(), "amp-fd-bench-"));
  const run = (line, threads = 1) => {
    const { status, stdout, stderr } = spawnSync("bart", line.split(" "), {
      cwd,
      encoding: "utf8",
      env: { ...process.env, OMP_NUM_THREADS: threads },
    });
    if (status !== 0) throw new Error(`bart ${line}: ${stderr}`);
    return stdout + stderr;
  };
  const save = (name, re, im) => {
    writeFileSync(join(cwd, `${name}.hdr`), "# Dimensions\n256 256\n");
    writeFileSync(
      join(cwd, `${name}.cfl`),
      new Float32Array(2 * re.length).map((_, k) => (k % 2 ? (im?.[k >> 1] ?? 0) : re[k >> 1])),
    );
  };
  // Our rows were saved along BART's first dimension.
  const load = (name) => {
    const { values, imaginary } = readImage(join(cwd, `${name}.cfl`), {}, () => {});
    const turned = (part) => part?.map((_, k) => part[256 * (k & 255) + (k >> 8)]);
    return { values: turned(values), imaginary: turned(imaginary) };
  };
  try {
    run("ones 2 256 256 sens");
    await work({ cwd, run, save, load });
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/** The best that a search found, over the weight, ADMM's penalty, its inner steps, both kinds of TV and a real image. */
const BEST_PICS = "-u 0.006 -C 4 -R T:1:0:0.0003 -R T:2:0:0.0003";

async function againstBart({ run, save, load }) {
  const shape = [256, 256];
  const H = createMatrix({ type: "kspace", lines: 22 }, 1, shape, randomStream(1));
  const { x } = drawImage(shape, randomStream(1));
  const y = apply(H, x);
  // H'y has the phantom's spectrum on the mask, and a spike's has the mask itself.
  const seen = (image) => applyAdjoint(H, apply(H, image)).map((value) => (value * H.rows) / H.cols);
  save("seen", seen(x));
  save("spike", seen(x.map((_, k) => 256 * Number(k === 128 * 257))));
  for (const name of ["seen", "spike"]) run(`fft -u 3 ${name} ${name}-k`);
  const [mask, { values, imaginary }] = [load("spike-k").values.map(Math.round), load("seen-k")];
  save("ksp", ...[values, imaginary].map((part) => part.map((value, k) => value * mask[k])));
  const pics = (iterations) =>
    Number(/Total Time: ([\d.]+)/.exec(run(`pics -w 1 -i ${iterations} ${BEST_PICS} ksp sens out`))[1]);
  const arrived = () => nmse(load("out").values, x) <= 1e-4;
  let iterations = 200;
  for (pics(iterations); !arrived() && iterations < 5000; pics(iterations)) iterations = Math.ceil(1.1 * iterations);
  const observe = (estimate) => nmse(estimate, x) <= 1e-4;
  const { ours, theirs } = await inTurn(7, {
    ours: () => solve("tv-cp", { H, y, shape }, { observe }).seconds,
    theirs: () => pics(iterations),
  });
  row(
    "`tv-cp` against BART's `pics`, to -40 dB on the 256² phantom from 22 lines",
    ratios(theirs, ours),
    { atLeast: 1 },
    `${time(ours)} against ${time(theirs)}; \`-i ${iterations} ${BEST_PICS}\``,
  );
}

export async function images() {
  if (hasBart()) await withBart(againstBart);
  const probe = (...words) =>
    JSON.parse(spawnSync(process.execPath, [near("image-probe.js"), ...words], { encoding: "utf8" }).stdout);
  for (const [solver, matrix] of [
    ["tv-cp", "kspace"],
    ["tv-cp", "radon"],
    ["steertv", "kspace"],
    ["pottsvamp", "wht"],
    ["ssamp-em", "wht"],
    ["grampa-snipe", "wht"],
  ]) {
    const { small, large } = await inTurn(3, {
      small: () => probe(solver, matrix, 256),
      large: () => probe(solver, matrix, 1024),
    });
    for (const measure of ["seconds", "bytes"]) {
      const [at256, at1024] = [small, large].map((runs) => runs.map((one) => one[measure]));
      const shown = (values) =>
        measure === "seconds" ? time(values) : `${Math.round(quantile(values, 0.5) / 1e6)} MB`;
      const subject = `${measure === "seconds" ? "An iteration" : "Memory"} of \`${solver}\` through \`${matrix}\`, from 256² to 1024², over linear`;
      row(
        subject,
        ratios(at1024, at256).map((ratio) => ratio / 16),
        { atMost: 1.3 },
        `${shown(at256)} and ${shown(at1024)}`,
      );
    }
  }
}

async function tubesAgainstBart({ cwd, run, save, load }) {
  const { input } = MEASURED["tubes, 64 rows"].pose();
  save(
    "ksp",
    ...[input.kspace.values, input.kspace.imaginary].map((part) =>
      part.map((value, k) => (input.mask.values[k] ? value : 0)),
    ),
  );
  const peak = join(cwd, "peak");
  writeFileSync(
    `${peak}.cjs`,
    `process.on("exit", () => require("fs").writeFileSync(${JSON.stringify(peak)}, String(process.resourceUsage().maxRSS)));`,
  );
  const words = [
    "-r",
    `${peak}.cjs`,
    near("../../bin/amp-fd.js"),
    ..."recover --kspace ksp.cfl --jobs 2 --out ours --overwrite".split(" "),
  ];
  const { ours, theirs } = await inTurn(5, {
    ours: () => secondsOf(() => spawnSync(process.execPath, words, { cwd })),
    theirs: () => secondsOf(() => run("pics -S -i 300 -u 0.05 -R T:3:0:0.01 ksp sens out", 2)),
  });
  const errors = [readImage(join(cwd, "ours/estimate.npy"), {}, () => {}), load("out")].map(({ values, imaginary }) =>
    Math.sqrt(nmse([...values, ...imaginary], tubesReference())).toFixed(3),
  );
  const detail = `${time(ours)} against ${time(theirs)}; errors ${errors.join(" and ")}`;
  row(
    "`recover --kspace` on the tubes, figures included, over one tuned run of BART; two cores",
    ratios(ours, theirs),
    { atMost: 3 },
    detail,
  );
  row("Its peak memory", [Number(readFileSync(peak, "utf8")) / 976.6], { atMost: 500, unit: " MB" });
}

export async function measured() {
  if (!existsSync(IMAGES)) return console.log(`| No measured images in ${IMAGES} | | | | |`);
  if (hasBart()) await withBart(tubesAgainstBart);
  for (const [name, { pose, error, correlation }] of Object.entries(MEASURED)) {
    const { input, score } = pose();
    let found;
    const seconds = secondsOf(() => {
      found = recoverImage(input);
    });
    const bound = error
      ? { atMost: Number((1.05 * error).toFixed(4)) }
      : { atLeast: Number((0.95 * correlation).toFixed(3)) };
    const detail = `plain ${score(found.plain).toFixed(3)}; ${found.verdict}, at ${found.errorDb.toFixed(0)} dB; ${time([seconds])} on one core`;
    row(`${error ? "Error" : "Correlation"}: ${name}`, [score(found)], { ...bound, unit: "" }, detail);
  }
}
