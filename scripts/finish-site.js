// Trunk's last step. It adds the manual, and moves the assets into a folder named for their contents,
// so that no cache can mix two builds.

import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";

import { manual } from "./manual.js";

const html = manual();
process.chdir(process.env.TRUNK_STAGING_DIR ?? "dist/.stage");
writeFileSync("manual.html", html);

const files = readdirSync(".").sort();
const id = files.reduce((hash, name) => hash.update(readFileSync(name)), createHash("sha256")).digest("hex").slice(0, 16);
const assets = files.filter((name) => !/^(index\.html|service-worker\.js|LICENSE-.*)$/.test(name));
mkdirSync(`assets/${id}`, { recursive: true });
for (const name of assets) renameSync(name, `assets/${id}/${name}`);
for (const name of ["index.html", "service-worker.js"]) {
  writeFileSync(name, readFileSync(name, "utf8").replaceAll("BUILD_ID", id).replace("ASSET_NAMES", assets.join(" ")));
}
