import { cpSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";

import puppeteer from "puppeteer-core";

import { FIREFOX_PATH } from "../../scripts/browsers.js";
import { serve } from "../../scripts/static-server.js";
import { answer, commandLine, csv, drop, expect, pick, settle, test, visit, write } from "./support.js";
import { startWebKit } from "./webkit.js";

/** A copy of the site under a sub-path, on a server of its own. */
async function host() {
  const folder = test.info().outputPath("host/staff/tools");
  cpSync("dist", folder, { recursive: true });
  const server = await serve(test.info().outputPath("host"));
  return { folder, address: `${server.address}staff/tools/`, close: server.close };
}

const keptOffline = (page) => page.waitForFunction(() => navigator.serviceWorker.controller?.state === "activated");
const median = () => commandLine(write("record.csv", csv())).models.recommended.lifetime.at(-1).median.toFixed(0);

test("it works under a sub-path, and offline after one visit", async ({ page }) => {
  const { address, close } = await host();
  // With its intervals in, no worker is still being fetched when the host goes.
  await visit(page, `${address}#v=2&example=bridge`);
  await keptOffline(page);
  close();
  await visit(page, address, "empty");
  await page.reload();
  await settle(page, "empty");
  await drop(page, "record.csv", csv());
  await expect(answer(page)).toHaveText(median());
  await visit(page, `${address}index.html?example=bridge`);
  await expect(page.locator("#answer .interval")).toContainText("90%");
  await page.goto(await page.getByRole("link", { name: "Manual" }).evaluate((link) => link.href));
  await expect(page.getByRole("heading", { name: "A guide for engineers" })).toBeVisible();
});

test("the readers of binary files are fetched only for such a file, and then kept", async ({ page, context }) => {
  const [{ address, close }, fetched] = [await host(), []];
  context.on("request", (request) => fetched.push(request.url()));
  await visit(page, address, "empty");
  await keptOffline(page);
  await drop(page, "record.csv", csv());
  expect(fetched.filter((url) => url.includes("formats"))).toEqual([]);
  await pick(page, "tests/fixtures/binary/packed.nc");
  const kept = () => page.evaluate(async () => (await (await caches.open((await caches.keys())[0])).keys()).map(({ url }) => url).join());
  await expect.poll(kept).toContain("formats_bg.wasm");
  close();
  await visit(page, address, "empty");
  await pick(page, "tests/fixtures/binary/snappy.parquet");
});

test("after an update, each page runs the worker of its own build", async ({ page, context }) => {
  const { folder, address, close } = await host();
  // With its intervals in, the old tab has finished loading every worker.
  await visit(page, `${address}#v=2&example=bridge`);
  await keptOffline(page);
  await expect.poll(() => page.workers().length).toBeGreaterThan(0);
  const [old] = readdirSync(join(folder, "assets"));
  renameSync(join(folder, "assets", old), join(folder, "assets", "newer"));
  for (const path of [join(folder, "index.html"), join(folder, "service-worker.js")]) {
    writeFileSync(path, readFileSync(path, "utf8").replaceAll(old, "newer"));
  }
  const updated = await context.newPage();
  await visit(updated, `${address}#v=2&example=paper`);
  expect(updated.workers()[0].url()).toContain("/newer/");
  await updated.evaluate(async () => (await navigator.serviceWorker.ready).update());
  await expect.poll(() => updated.evaluate(async () => (await caches.keys()).length)).toBe(2);
  // The old tab needs a new worker, whose files have gone from the host.
  await page.workers()[0].evaluate(() => reportError(new Error("simulated crash")));
  await expect(page.getByRole("alert")).toBeVisible();
  await drop(page, "record.csv", csv());
  expect(page.workers().at(-1).url()).toContain(`/${old}/`);
  close();
});

test("a worker whose script fails to load gets a second try, and no third", async ({ page, context, site }) => {
  for (const [times, state] of [[1, "done"], [2, "error"]]) {
    let left = times;
    await context.route("**/service-worker.js", (route) => route.abort());
    await context.route("**/start-worker.js", (route) => (left-- > 0 ? route.abort() : route.continue()));
    await page.goto("about:blank");
    await visit(page, `${site}#v=2&example=bridge`, state);
  }
});

test("the page starts without its worker's code, and a download that broke off is begun again", async ({ page, context, site }) => {
  let broken = "app_bg.wasm";
  await context.route("**/service-worker.js", (route) => route.abort());
  await context.route("**/*.wasm", (route) => (route.request().url().endsWith(broken) ? route.fulfill({ body: "\0asm" }) : route.continue()));
  await page.goto(site);
  await expect(page.getByRole("status")).toHaveText(/could not start/);
  broken = "worker_bg.wasm";
  await page.goto("about:blank");
  await visit(page, `${site}#v=2&example=bridge`, "error");
  await expect(page.getByRole("alert")).toContainText("could not load all of itself");
  broken = "nothing";
  await page.getByRole("button", { name: "Try again" }).click();
  await expect(page.locator("#answer .interval")).toContainText("90%");
});

test("an update that fails to install costs nothing, then or at the next", async ({ page }) => {
  const { folder, address, close } = await host();
  await visit(page, address, "empty");
  await keptOffline(page);
  const [working] = readdirSync(join(folder, "assets"));
  const publish = async (from, to, outcome) => {
    for (const path of [join(folder, "index.html"), join(folder, "service-worker.js")]) {
      writeFileSync(path, readFileSync(path, "utf8").replaceAll(from, to));
    }
    await page.evaluate(async (outcome) => {
      const { installing } = await (await navigator.serviceWorker.ready).update();
      await new Promise((resolve) => installing.addEventListener("statechange", () => installing.state === outcome && resolve()));
    }, outcome);
  };
  await publish(working, "lacks-assets", "redundant");
  cpSync(join(folder, "assets", working), join(folder, "assets", "newer"), { recursive: true });
  await publish("lacks-assets", "newer", "activated");
  expect((await page.evaluate(() => caches.keys())).map((name) => name.split(" ").at(-1))).toEqual([working, "newer"]);
  close();
});

test("the content security policy stops a script that finds its way in", async ({ browser, site }) => {
  const page = await browser.newPage();
  await visit(page, site, "empty");
  const directive = await page.evaluate(() => new Promise((resolve) => {
    document.addEventListener("securitypolicyviolation", (event) => resolve(event.effectiveDirective));
    document.body.append(Object.assign(document.createElement("script"), { textContent: "document.title = 'ran'" }));
  }));
  expect([directive, await page.title()]).toEqual(["script-src-elem", "pulsemax"]);
  await page.close();
});

test("a browser without the needed features is told so", async ({ browser, site }) => {
  for (const [feature, message] of [["WebAssembly", /needs WebAssembly/], ["Worker", /needs web workers/], [null, /allow JavaScript/]]) {
    const page = await browser.newPage({ javaScriptEnabled: feature !== null });
    await page.addInitScript((name) => delete globalThis[name], feature);
    await page.goto(site);
    await expect(page.getByRole("status")).toHaveText(message);
    await page.close();
  }
  const page = await browser.newPage();
  await page.addInitScript(() => (globalThis.Worker = class { terminate() {} }));
  await page.goto(site);
  await expect(page.getByRole("status")).toHaveText(/workers that are modules/);
  await page.close();
});

// Playwright drives only its own build of Firefox; Puppeteer drives the installed one.
test("Firefox analyses a file", async ({ site }) => {
  const firefox = await puppeteer.launch({ browser: "firefox", executablePath: FIREFOX_PATH });
  try {
    const page = await firefox.newPage();
    await page.goto(site);
    await (await page.waitForSelector("#picker")).uploadFile(write("record.csv", csv()));
    await page.waitForSelector("main[data-state=done][data-intervals=settled]");
    expect(await page.$eval("#answer output", (output) => output.textContent)).toBe(median());
    expect((await page.$$("canvas[data-drawn]")).length).toBe(1);
  } finally {
    await firefox.close();
  }
});

test("WebKit opens an example, a dropped file and a link", async ({ site }) => {
  const webkit = await startWebKit();
  const figure = () => webkit.run(`return document.querySelector("main[data-state=done][data-intervals=settled] #answer output")?.textContent`);
  const medianOf = (...parts) => commandLine(...parts).models.recommended.lifetime.at(-1).median.toFixed(0);
  try {
    await webkit.visit(`${site}#v=2&example=bridge`);
    await expect.poll(figure).toBe(medianOf("--set", "example=bridge"));
    await webkit.run(`
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([arguments[0]], "record.csv"));
      document.querySelector("main").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));`, csv());
    await expect.poll(figure).toBe(median());
    const link = new URL(readFileSync("tests/frozen/link-v2.txt", "utf8")).hash;
    await webkit.visit(site + link);
    await expect.poll(async () => Number(await figure())).toBeCloseTo(commandLine("--link", link).models.recommended.lifetime.at(-1).median, 1);
  } finally {
    await webkit.close();
  }
});
