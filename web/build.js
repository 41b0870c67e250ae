// Makes the one file of the page: `node build.js MODULE.wasm CORE.v OUT.html`. `cargo xtask web` calls it.

import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import { build } from "esbuild";

const MOST_BYTES = 3_000_000;
const here = import.meta.dirname;
const [module, verilog, out] = process.argv.slice(2);
if (!module || !verilog || !out)
  throw new Error("usage: node build.js MODULE.wasm CORE.v OUT.html");

const read = (/** @type {string[]} */ ...path) => readFileSync(join(here, ...path), "utf8");
const packed = (/** @type {string} */ path) =>
  deflateSync(readFileSync(path), { level: 9 }).toString("base64");

/** The folders of the packages that are in the page. @type {Set<string>} */
const packages = new Set();

async function bundle(/** @type {string} */ entry) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: here,
    entryPoints: [entry],
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
    target: "es2023",
    loader: { ".woff2": "dataurl" },
  });
  for (const input of Object.keys(metafile.inputs)) {
    const folder = input.match(/^node_modules\/(@[^/]+\/)?[^/]+/);
    if (folder) packages.add(folder[0]);
  }
  return outputFiles[0]?.text ?? "";
}

function examples() {
  const names = readdirSync(join(here, "../programs"), { recursive: true, encoding: "utf8" });
  return names
    .filter((name) => name.endsWith(".rpn"))
    .sort()
    .map((name) => {
      const vcd = join("../programs", name.replace(/rpn$/, "vcd"));
      const stimulus = existsSync(join(here, vcd)) ? read(vcd) : undefined;
      return { name: name.replaceAll("\\", "/"), text: read("../programs", name), stimulus };
    });
}

const [script, style] = [await bundle("page/main.ts"), await bundle("page/style/index.css")];
const assets = {
  worker: await bundle("page/worker.ts"),
  module: packed(module),
  verilog: packed(verilog),
  examples: examples(),
};
const licences = [...packages]
  .sort()
  .map((it) => `${it.slice("node_modules/".length)}\n\n${read(it, "LICENSE")}`);

// The page can reach no network, and run no script but its own.
const policy = [
  "default-src 'none'",
  `script-src 'sha256-${createHash("sha256").update(script).digest("base64")}' 'wasm-unsafe-eval'`,
  "worker-src blob:",
  "style-src 'unsafe-inline'",
  "img-src data:",
  "font-src data:",
].join("; ");
const head = `<meta http-equiv="Content-Security-Policy" content="${policy}">\n<style>${style}</style>`;
const scripts = `<script type="application/json" id="assets">${JSON.stringify(assets).replaceAll("<", "\\u003c")}</script>
<script>${script}</script>
<script type="text/plain" id="licences">\nHamblin\n\n${read("../LICENSE-MIT")}\n${licences.join("\n")}</script>`;
const page = read("page/index.html")
  .replace("<!-- head -->", () => head)
  .replace("<!-- scripts -->", () => scripts);

const bytes = Buffer.byteLength(page);
if (bytes > MOST_BYTES) throw new Error(`the page has ${bytes} bytes, and may have ${MOST_BYTES}`);
writeFileSync(out, page);
console.log(`${out}: ${bytes.toLocaleString("en")} bytes`);
