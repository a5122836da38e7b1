// Joins the modules of the command and its workers, and the libraries that they always need, into a few files. Node takes a
// millisecond or more to load each module, and there are 600.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { relative } from "node:path";
import { build } from "esbuild";

const FOLDER = "dist/bundle";

/** The modules that hand their own URL to a worker. Each gets a file in the bundle. */
const TASKS = readdirSync("dist", { recursive: true })
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => path.endsWith(".js") && readFileSync(`dist/${path}`, "utf8").includes("module: import.meta.url"));
const entryOf = (task) => task.replaceAll("/", "-");

/** Any other module's URL stays that of its own file in dist/, from which it finds other files. */
const keepUrls = {
  name: "keep URLs",
  setup(bundler) {
    bundler.onLoad({ filter: /\.js$/ }, ({ path }) => {
      const own = relative("dist", path).replaceAll("\\", "/");
      if (own.startsWith("..")) return undefined;
      const url = `new URL("${TASKS.includes(own) ? `./${entryOf(own)}` : `../${own}`}", import.meta.url).href`;
      return { contents: readFileSync(path, "utf8").replaceAll("import.meta.url", url) };
    });
  },
};

/** Half of zod is its messages in other languages. */
const englishOnly = {
  name: "English only",
  setup(bundler) {
    bundler.onLoad({ filter: /zod.v4.locales.index\.js$/ }, () => ({
      contents: 'export { default as en } from "./en.js";',
    }));
  },
};

/** The tables of the Asian encodings are half a megabyte, so they stay in their package until a file needs one. */
const lazyEncodings = {
  name: "lazy encodings",
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/tables\/.*\.json$/ }, ({ path }) => ({
      path: `iconv-lite/encodings/${path.slice(2)}`,
      external: true,
    }));
  },
};

/** A task is known to its worker, and to the journal, by its function's name, which a clash in the bundle would change. */
async function requireOwnNames() {
  for (const task of TASKS) {
    for (const [name, value] of Object.entries(await import(`../${FOLDER}/${entryOf(task)}`)))
      if (typeof value === "function" && value.name !== name)
        throw new Error(`${task}: ${name} needs a name of its own`);
  }
}

function licenceOf(folder) {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  return `== ${name} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, "utf8") : ""}`;
}

export async function bundle() {
  const { metafile } = await build({
    entryPoints: [
      { in: "dist/cli/main.js", out: "main" },
      ...TASKS.map((task) => ({ in: `dist/${task}`, out: entryOf(task).slice(0, -3) })),
    ],
    outdir: FOLDER,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    external: ["@resvg/resvg-js", "canvas", "geotiff", "pdfkit", "piscina", "svg-to-pdfkit"],
    banner: { js: 'const require = (await import("node:module")).createRequire(import.meta.url);' },
    plugins: [keepUrls, englishOnly, lazyEncodings],
    metafile: true,
    logLevel: "error",
  });
  await requireOwnNames();
  const folders = Object.keys(metafile.inputs).flatMap(
    (path) => path.match(/.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? [],
  );
  writeFileSync(`${FOLDER}/LICENSES.txt`, [...new Set(folders)].sort().map(licenceOf).join("\n"));
}
