// Puts the page, its script, its style and the WebAssembly into one file.

import { build } from "esbuild";
import { createHash } from "node:crypto";
import { mkdir, readFile, writeFile } from "node:fs/promises";

/**
 * @param {string} entry
 * @param {Record<string, string>} constants
 */
async function bundle(entry, constants = {}) {
  const define = Object.fromEntries(
    Object.entries(constants).map(([name, text]) => [name, JSON.stringify(text)]),
  );
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    write: false,
    define,
    loader: { ".toml": "text" },
  });
  return outputFiles[0].text;
}

const script = await bundle("web/main.ts", {
  WORKER: await bundle("web/worker.ts"),
  WASM: await readFile(process.argv[2], "base64"),
});
/** @type {Record<string, string>} */
const parts = {
  HASH: createHash("sha256").update(script).digest("base64"),
  STYLE: `<style>${await bundle("web/style.css")}</style>`,
  SCRIPT: `<script>${script}</script>`,
};
const page = await readFile("web/index.html", "utf8");
await mkdir("dist", { recursive: true });
await writeFile(
  "dist/index.html",
  page.replace(/<!-- (STYLE|SCRIPT) -->|(HASH)/g, (_, part, hash) => parts[part ?? hash]),
);
