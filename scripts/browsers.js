// The installed browsers, for the tests and the benchmark. CHROMIUM and FIREFOX name others.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/**
 * @param {string[]} names
 * @returns {string | undefined}
 */
function onPath(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
}

export const CHROMIUM = {
  executablePath: process.env.CHROMIUM || onPath("chromium"),
  args: ["--disable-background-networking", "--disable-component-update"],
};

export const FIREFOX_PATH = process.env.FIREFOX || onPath("firefox", "firefox-esr");
