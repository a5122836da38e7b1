// Joins the command's modules, and the libraries that it always needs, into a few files. Node takes a millisecond or more to
// load each module, and there are 600.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { relative } from "node:path";
import { build } from "esbuild";

const FOLDER = "dist/bundle";

/** A module's URL stays that of its own file in dist/, which workers load and from which it finds other files. */
const keepUrls = {
  name: "keep URLs",
  setup(bundler) {
    bundler.onLoad({ filter: /\.js$/ }, ({ path }) => {
      const own = relative("dist", path).replaceAll("\\", "/");
      if (own.startsWith("..")) return undefined;
      const url = `new URL("../${own}", import.meta.url).href`;
      return { contents: readFileSync(path, "utf8").replaceAll("import.meta.url", url) };
    });
  },
};

function licenceOf(folder) {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  return `== ${name} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, "utf8") : ""}`;
}

export async function bundle() {
  const { metafile } = await build({
    entryPoints: ["dist/cli/main.js"],
    outdir: FOLDER,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    // A task is known to its worker, and to the journal, by its function's name.
    keepNames: true,
    external: ["@resvg/resvg-js", "canvas", "geotiff", "pdfkit", "piscina", "svg-to-pdfkit"],
    banner: { js: 'const require = (await import("node:module")).createRequire(import.meta.url);' },
    plugins: [keepUrls],
    metafile: true,
    logLevel: "error",
  });
  const folders = Object.keys(metafile.inputs).flatMap(
    (path) => path.match(/.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? [],
  );
  writeFileSync(`${FOLDER}/LICENSES.txt`, [...new Set(folders)].sort().map(licenceOf).join("\n"));
}
