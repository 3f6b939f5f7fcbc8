// Puts the page's module and the worker's into the archive that site/unpack.js opens. They have much in common, so
// together they pack better than apart.

import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";

const MODULES = ["app_bg.wasm", "worker_bg.wasm"];

/**
 * Works in the current folder.
 * @param {boolean} inHaste
 */
export function packCode(inHaste) {
  const modules = MODULES.map((name) => readFileSync(name));
  // Code has no alignment, and the window holds both modules.
  const options = ["--check=crc32", "--threads=1", `--lzma2=preset=${inHaste ? "0" : "9e"},pb=0,lc=4,dict=4MiB`];
  writeFileSync("code.bin", execFileSync("xz", options, { input: Buffer.concat(modules), maxBuffer: Infinity }));
  MODULES.forEach((name) => rmSync(name));
  writeFileSync("unpack.js", readFileSync("unpack.js", "utf8").replace("MODULE_SIZES", modules.map(({ length }) => length).join(" ")));

  // The decoder is published for CommonJS.
  const decoder = readFileSync(new URL("../node_modules/xz-decompress/dist/package/xz-decompress.min.js", import.meta.url), "utf8");
  writeFileSync("xz.js", `const module = {}, exports = {}, require = () => {};\n${decoder}\nexport const { XzReadableStream } = module.exports;\n`);
}
