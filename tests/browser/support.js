import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";

import { test as base, expect } from "@playwright/test";

import { serve } from "../../scripts/static-server.js";

export { expect };

export const test = base.extend({
  site: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads the pattern to find dependencies.
    async ({}, use) => {
      const server = await serve("dist");
      await use(server.address);
      server.close();
    },
    { scope: "worker" },
  ],
  // Every test also holds that the page logs no error, asks no other host, and shows no NaN.
  page: async ({ page, context }, use) => {
    const faults = [];
    page.on("pageerror", (error) => faults.push(String(error)));
    page.on("console", (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
    context.on("request", (request) => /^(blob:|file:|http:\/\/127\.0\.0\.1:)/.test(request.url()) || faults.push(request.url()));
    await use(page);
    expect(faults).toEqual([]);
    expect(await page.locator("body").innerText()).not.toMatch(/\bNaN\b(?!,| or| and)|\binf\b|undefined/);
  },
});

/** A simulated record of `count` events about half an hour apart, as rows of [time, strain, temperature]. */
export function rows(count = 600, seed = 7, start = Date.UTC(2021, 2, 13)) {
  const uniform = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  let time = start;
  return Array.from({ length: count }, () => {
    time += 1000 * Math.ceil(-1800 * Math.log(uniform()));
    const stamp = new Date(time).toISOString().slice(0, 19);
    return [stamp, (85 - 25 * Math.log(uniform())).toFixed(1), (10 + 10 * uniform()).toFixed(2)];
  });
}

export function csv(body = rows(), header = ["time", "peak strain (µε)", "temperature (°C)"], delimiter = ",") {
  return [header, ...body].map((row) => row.join(delimiter)).join("\n") + "\n";
}

/** Writes a file for this test, and returns its path. */
export function write(name, contents) {
  const path = test.info().outputPath(name);
  writeFileSync(path, contents);
  return path;
}

export function sharedData(name) {
  test.skip(!existsSync("../shared/data"), "SKIPPED: needs the folder ../shared/data");
  return `../shared/data/${name}`;
}

export async function settle(page, state = "done") {
  await expect(page.locator(`main[data-state=${state}][data-intervals=settled]`)).toBeAttached();
}

export async function visit(page, address, state = "done") {
  await page.goto(address);
  await settle(page, state);
}

export async function pick(page, paths, state = "done") {
  await page.locator("#picker").setInputFiles(paths);
  await settle(page, state);
}

/** Drags a file onto the page. */
export async function drop(page, name, text, state = "done") {
  const dataTransfer = await page.evaluateHandle(([name, text]) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], name));
    return transfer;
  }, [name, text]);
  await page.dispatchEvent("main", "drop", { dataTransfer });
  await settle(page, state);
}

export const VIEWS = ["Answer", "Record", "The paper’s method", "Checks", "Design"];

export async function open(page, view) {
  const tab = button(page.locator(".tabs"), view);
  await tab.click();
  await expect(tab).toHaveAttribute("aria-current", "page");
  await settle(page);
}

/** For a setting whose field is in the open view. */
export async function set(page, key, text, state = "done") {
  await page.locator(`#setting-${key}`).fill(text);
  await page.keyboard.press("Enter");
  await settle(page, state);
}

export async function unfoldAll(page) {
  const closed = page.locator("h2 > button[aria-expanded=false]");
  while (await closed.count()) await closed.first().click();
  await expect(page.locator("canvas:not([data-drawn])")).toHaveCount(0);
}

export const button = (scope, name) => scope.getByRole("button", { name, exact: true });
export const answer = (page) => page.locator("#answer output");

export async function download(page, trigger) {
  const [file] = await Promise.all([page.waitForEvent("download"), trigger.click()]);
  const path = test.info().outputPath(`download-${Date.now()}-${file.suggestedFilename()}`);
  await file.saveAs(path);
  return { path, name: file.suggestedFilename(), bytes: readFileSync(path), text: readFileSync(path, "utf8") };
}

export async function report(page, withAnnex) {
  if (!(await page.locator(".report").count())) await button(page, "Report").click();
  await page.getByLabel("With the full working").setChecked(withAnnex);
  await settle(page);
  return download(page, button(page, "Download the report"));
}

export async function result(page) {
  return JSON.parse((await download(page, button(page, "Result JSON"))).text);
}

/** The build that the Rust tests have made. */
export const COMMAND = "target/debug/pulsemax";

export function commandLine(...parts) {
  return JSON.parse(execFileSync(COMMAND, [...parts, "--json"], { encoding: "utf8" }));
}

/** The parts of a result that hold its figures. */
export function figures({ models, record, dependence, arrivals, period_maximum, lifetime, theta_effect, cross_check }) {
  return { models, record, dependence, arrivals, period_maximum, lifetime, theta_effect, cross_check };
}

/** Equal but for rounding: a browser's exp and ln differ from the system's in the last bit, and optimisers magnify that. */
export function expectAlike(actual, expected, path = "") {
  // Settings hold their numbers as text.
  if (typeof expected === "number" || /^\.settings\./.test(path) && Number.isFinite(Number(expected))) {
    expect(Math.abs(actual - expected), `${path}: ${actual} and ${expected}`).toBeLessThanOrEqual(1e-5 * Math.abs(expected) + 1e-7);
  } else if (expected && typeof expected === "object") {
    expect(Object.keys(actual ?? {}), path).toEqual(Object.keys(expected));
    for (const key of Object.keys(expected)) expectAlike(actual[key], expected[key], `${path}.${key}`);
  } else {
    expect(actual, path).toBe(expected);
  }
}
