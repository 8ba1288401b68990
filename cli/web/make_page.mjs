// make_page.mjs FOLDER VERSION: puts the page's parts together as FOLDER/metaferry.html
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";

const [folder, version] = process.argv.slice(2);
const SAMPLE_DATE = Date.UTC(1994, 2, 14, 9);

/** @param {string} path */
const own = (path) => fileURLToPath(new URL(path, import.meta.url));
/** @param {string} path */
const text = (path) => readFileSync(own(path), "utf8");
/** @param {string} path */
const bundle = (path) => execFileSync("esbuild", ["--bundle", "--target=es2022", own(path)], { encoding: "utf8" });
/** @param {string} source */
const digest = (source) => `'sha256-${createHash("sha256").update(source).digest("base64")}'`;

const sample = readdirSync(`${folder}/sample`).map((name) => ({
  name,
  modified: SAMPLE_DATE,
  bytes: [...readFileSync(`${folder}/sample/${name}`)],
}));
const packed = {
  module: readFileSync(`${folder}/metaferry.wasm`),
  worker: bundle("worker/main.js"),
  sample: JSON.stringify(sample),
  licences: `==== metaferry\n\n${text("../../LICENSE")}\n${readFileSync(`${folder}/libraries/NOTICES`)}`,
};
const script = `"use strict";\n${bundle("page/main.js")}`;
const style = ["base", "welcome", "tree", "panels", "layout"].map((name) => text(`page/${name}.css`)).join("");

/** @type {Record<string, string>} */
const parts = {
  VERSION: version,
  SCRIPT: script,
  STYLE: style,
  // The browser itself then refuses any request.
  POLICY:
    `default-src 'none'; script-src ${digest(script)} 'wasm-unsafe-eval'; style-src ${digest(style)}; ` +
    "worker-src blob:; img-src data:; base-uri 'none'; form-action 'none'",
  PARTS: Object.entries(packed)
    .map(
      ([id, bytes]) =>
        `<script type="text/plain" id="${id}">${gzipSync(bytes, { level: 9 }).toString("base64")}</script>`,
    )
    .join("\n"),
};
writeFileSync(
  `${folder}/metaferry.html`,
  text("page/page.html").replace(/@([A-Z]+)@/g, (_, name) => parts[name]),
);
