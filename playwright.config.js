import { defineConfig } from "@playwright/test";

import { CHROMIUM } from "./scripts/browsers.js";

export default defineConfig({
  testDir: "tests/browser",
  timeout: 90_000,
  expect: { timeout: 30_000 },
  workers: 1,
  reporter: "list",
  use: { launchOptions: CHROMIUM, viewport: { width: 1280, height: 900 } },
});
