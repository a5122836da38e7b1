import { readFileSync } from "node:fs";
import fc from "fast-check";
import { evaluateExpression } from "../../src/io/config/expressions.ts";
import { bundledConfigs, findConfig, readConfig } from "../../src/io/config/read.ts";
import { chooseParts, partConfig } from "../../src/paper/parts.ts";
import { usualLabel } from "../../src/simulation/labels.ts";
import { ROOT, write } from "../support/files.ts";
import { passesOrIsRefused } from "../support/fuzz.ts";
import { resolved } from "../support/resolve.ts";

const resolve = (contents, { command = "pt", ...overrides } = {}, note = undefined) =>
  resolved(command, write("my.yaml", contents), overrides, note);

test("defaults are those of the contract, and JSON means what YAML does", async () => {
  const { config } = await resolve("n: 100");
  expect(config).toMatchObject({
    seed: 1,
    signal: { type: "gaussian" },
    matrix: [{ type: "gaussian" }],
    noiseVariance: 1e-10,
    maxIterations: 2000,
    tolerance: 1e-14,
    successNmse: 1e-4,
    search: "adaptive",
  });
  expect((await resolve('\ufeff{\r\n\t"n":"10^2"\r\n}')).config).toEqual(config);
  expect((await resolve(JSON.stringify(config))).config).toEqual(config);
});

test("lists, ranges and expressions", async () => {
  const rates = async (text) => (await resolve(`mOverN: ${text}`)).config.mOverN;
  expect(await rates('"0.05:0.025:0.99"')).toHaveLength(38);
  for (const form of [
    "[0.1, 0.2, 0.3]",
    "{from: 0.1, to: 0.3, step: 0.1}",
    "0.1:0.1:0.3",
    '"(1:3) / 10"',
    '[0.1, "0.2:0.1:0.3"]',
  ])
    expect(await rates(form)).toEqual([0.1, 0.2, 0.3]);
  for (const form of ["10 .^ (-1:1)", "10.^(-1:1)", "[1/10, 1, 2*5]"])
    expect(evaluateExpression(form)).toEqual([0.1, 1, 10]);
});

test("flags and --set lie over the file", async () => {
  const file = "trials: 5\nsolvers: [efla, {name: ssamp-oracle, sigma0: 3, label: wide}]";
  const { config } = await resolve(file, {
    set: ["signal.sigma0=2", "solvers[1].ratio=[1e-3, 1e-2]", "matrix=dct"],
    keys: [{ key: "trials", value: 9, origin: "--trials" }],
    solvers: ["wide", "efla", "chainamp"],
  });
  expect(config).toMatchObject({ trials: 9, signal: { sigma0: 2 }, matrix: [{ type: "dct" }] });
  expect(config.solvers).toEqual([
    { name: "ssamp-oracle", sigma0: 3, label: "wide" },
    { name: "efla", ratio: [1e-3, 1e-2] },
    { name: "chainamp" },
  ]);
});

test("another command's keys are passed over, with a note", async () => {
  const notes = [];
  await resolve("cases: [{kOverM: 0.1, mOverN: 0.5}]", {}, (note) => notes.push(note));
  expect(notes).toEqual(["pt does not use cases"]);
});

const BOMB = [
  "a: &a [x, x, x, x, x, x, x, x, x]",
  ..."bcdefg".split("").map((key, k) => `${key}: &${key} [${Array(9).fill(`*${"abcdef"[k]}`)}]`),
].join("\n");

test.each([
  ["n: 10\ntrails: 5", /my.yaml:2: trails: unknown key; did you mean "trials"\? valid choices: .*mOverN/],
  ["solvers: [ssamp]", /solvers\[0\]: "ssamp" is not valid; did you mean "ssamp-em"\? valid choices: .*chainvamp/],
  ["solvers: [{name: elfa}]", /solvers\[0\].name: .*did you mean "efla"/],
  ["solvers: [{name: efla, lamda: 1}]", /solvers\[0\].lamda: unknown key; did you mean "lambda"/],
  ["solvers: [{name: efla, lambda: [1, -1]}]", /solvers\[0\].lambda\[1\]: must be above 0, got -1/],
  ["solvers: [efla, efla]", /two solvers are labelled "efla"/],
  ["matrix: {type: toeplitz, bandwidth: 2}", /matrix.bandwidth: must be at most 1/],
  ["matrix: [dct, dtc]", /matrix\[1\]: .*did you mean "dct"/],
  ["signal: {type: gauss}", /signal.type: .*did you mean "gaussian"/],
  ["search: random", /search: .*adaptive, grid/],
  ["n: 2.5", /n: expected a whole number/],
  ["matrix: wht", /my.yaml: .*512 and 1024/],
  ["n: 100000\nmatrix: bernoulli", /over the limit/],
  ["n: 100000", /set maxIterations to \d+ or less/],
  ["trials: 1e9", /trials: must be at most/],
  ["mOverN: 0:1e-12:1", /length of the range/],
  ['n: "import(1)"', /only numbers/],
  ['n: "f(x) = x"', /only numbers/],
  ["n: !!js/function 'function () {}'", /tag/],
  ['{\n"n": 64, // small\n"trials": 5}', /line 2: JSON has no comments/],
  ['{"description": "a // b",\n\n"n": 64 /* small */}', /line 3: JSON has no comments/],
  ['// mine\n{"n": 64}', /line 1: JSON has no comments/],
  ["n: 1\nn: 2", /keys must be unique at line 2/],
  ["solvers: &a [*a]", /my.yaml/],
  [BOMB, /alias/],
  ["command: nmse", /is for "amp-fd nmse"/],
  ["expect: [{table: curve, column: k, min: 1}]", /curve.csv has no column "k"/],
])("refuses %j", async (contents, message) => {
  await expect(resolve(contents)).rejects.toThrow(message);
});

test("a bad --set is named, and reaches no prototype", async () => {
  await expect(resolve("n: 9", { set: ["n=1"] })).rejects.toThrow(/--set n=1: n: must be at least 2/);
  await expect(resolve("n: 9", { set: ["__proto__.x=1"] })).rejects.toThrow(/unknown key/);
  await expect(
    resolve("cases: [{kOverM: 0.1, mOverN: 0.5, solvers: {efla: {ratio: 0}}}]\nsolvers: [efla]", { command: "nmse" }),
  ).rejects.toThrow(/cases\[0\].solvers.efla: ratio/);
});

test("a case's options reach a solver of any label, or are refused", async () => {
  const withLabel = (label) =>
    resolve(
      `solvers: [{name: efla, label: ${label}}]\ncases: [{kOverM: 0.1, mOverN: 0.5, solvers: {${label}: {ratio: 0}}}]`,
      { command: "nmse" },
    );
  await expect(withLabel("constructor")).rejects.toThrow(/constructor: ratio.*above 0/);
  await expect(withLabel("__proto__")).rejects.toThrow(/labelled __proto__/);
});

test.each(bundledConfigs())("%s is valid", async (name) => {
  const config = readConfig(findConfig(name));
  expect((await resolved(config.settings.command ?? "pt", config)).plan.units.length).toBeGreaterThan(0);
});

test("every part of the paper is valid at every scale, and standard keeps the paper's sizes", async () => {
  for (const part of chooseParts(undefined)) {
    const [quick, standard, paper] = await Promise.all(
      ["quick", "standard", "paper"]
        .map((scale) => partConfig(part, scale))
        .map((config) => resolved(config.settings.command, config)),
    );
    expect(standard.config.n).toEqual(paper.config.n);
    expect(quick.plan.seconds).toBeLessThanOrEqual(standard.plan.seconds);
  }
  expect(chooseParts(["fig6", "Table III", "13"])).toEqual(["figure-6a", "figure-6b", "figure-13", "table-3"]);
});

const SETTINGS = [
  ...bundledConfigs().map((name) => readConfig(findConfig(name)).settings),
  ...chooseParts(undefined).flatMap((part) => ["quick", "standard"].map((scale) => partConfig(part, scale).settings)),
];

test("a label means one form of a solver in every bundled config", () => {
  const entries = SETTINGS.flatMap(({ solvers }) => solvers).map((entry) =>
    typeof entry === "string" ? { name: entry } : entry,
  );
  // These are further readings of the paper, which stand beside the usual form.
  const variants = {
    "efla-fast": "efla",
    "tv-cp-fast": "tv-cp",
    "ssamp-oracle-3": "ssamp-oracle",
    "tvamp-script": "tvamp-condat",
    "tv-isotropic": "tv-cp",
  };
  expect(entries.filter((entry) => (variants[entry.label] ?? entry.label ?? entry.name) !== usualLabel(entry))).toEqual(
    [],
  );
});

test("a solver that is dropped takes its options by case with it", async () => {
  for (const request of [{ solvers: ["efla"] }, { set: ["solvers=[efla]"] }]) {
    const { config } = await resolved("nmse", "paper/table-3.yaml", request);
    expect(config.cases[0].solvers).toEqual({ efla: { ratio: 0.01 } });
  }
});

test("no bundled config has patience", () => {
  expect(SETTINGS.filter(({ patience }) => patience)).toEqual([]);
});

test("--solvers knows the paper's forms of TVAMP", async () => {
  expect((await resolve("n: 64", { solvers: ["tvamp-paper"] })).config.solvers).toEqual([
    { name: "tvamp-condat", label: "tvamp-paper", tuneOnTrueSignal: true },
  ]);
});

test("the JSON Schema lists the keys and the solvers", () => {
  const text = readFileSync(`${ROOT}/configs/schema/pt.schema.json`, "utf8");
  expect(JSON.parse(text)).toMatchObject({ additionalProperties: false, properties: { mOverN: {}, search: {} } });
  expect(text).toMatch(/tuneOnTrueSignal/);
});

test("any config gives a plan or a clear error", async () => {
  const keys = fc.constantFrom(
    "n",
    "solvers",
    "matrix",
    "signal",
    "mOverN",
    "cases",
    "expect",
    "name",
    "type",
    "from",
    "to",
    "step",
    "label",
    "lambda",
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { depthSize: "small" },
      fc.constantFrom(null, true, 0, 0.5, 64, -1, 1e300, "efla", "dct", "1:3", "1/0", "(", ""),
      fc.array(tie("value"), { maxLength: 2 }),
      fc.dictionary(keys, tie("value"), { maxKeys: 3 }),
    ),
  }));
  const contents = fc.oneof(
    fc.dictionary(keys, value, { maxKeys: 2 }).map((settings) => JSON.stringify(settings)),
    fc.string(),
  );
  const inputs = [contents, fc.constantFrom("pt", "nmse", "se"), fc.constantFrom(undefined, ["efla"])];
  await passesOrIsRefused(inputs, 1000, async (text, command, solvers) => {
    expect((await resolve(text, { command, solvers })).plan.units.length).toBeGreaterThan(0);
  });
});
