import { pathToFileURL } from "node:url";

import { answer, button, commandLine, csv, download, drop, expect, expectAlike, open, pick, report, result, rows, set, settle, sharedData, test, visit, write } from "./support.js";

const names = (page) => page.locator(".gauges tbody th");
const field = (page, key) => page.locator(`[id="setting-${key}"]`);

/** Simulated crossings at two gauges, the second of which reads twice as much. */
const twoGauges = (seed = 7) => csv(rows(600, seed).map(([time, strain]) => [time, strain, (2 * strain).toFixed(1)]), ["time", "strain A (µε)", "strain B (µε)"]);

async function press(page, name) {
  await button(page, name).click();
  await settle(page);
}

test("three gauges go from the drop to a two-page assessment, and its link opens to the same figures", async ({ page, site, browser }) => {
  await visit(page, site, "empty");
  await pick(page, sharedData("../faults/three_gauges.csv.gz"));
  await press(page, "All columns at once");
  await press(page, "Temp");
  await press(page, "Leave out Temp");
  await expect(page.locator(".gauges tbody tr").first()).toContainText(/SG1.*Do not design/);
  await press(page, "A fault: exclude");
  await press(page, "Reliability β");
  for (const [gauge, resistance] of [["", "420"], ["SG3", "250"]]) {
    await field(page, `resistance@${gauge}`).fill(resistance);
    await page.keyboard.press("Enter");
    await settle(page);
  }
  const { channels } = await result(page);
  expect(channels.map(({ name, tail, trust }) => [name, tail, trust]).sort()).toEqual([["SG1", "upper", "care"], ["SG2", "upper", "care"], ["SG3", "lower", "care"]]);
  const alone = commandLine(sharedData("../faults/three_gauges.csv.gz"), ...["value=SG3", "tail=lower", "resistance=lognormal:250:0.1"].flatMap((pair) => ["--set", pair]));
  expectAlike(channels.find(({ name }) => name === "SG3").beta, alone.models.recommended.reliability.at(-1).beta);
  const { path } = await report(page, false);

  await button(page, "Share").click();
  const stranger = await browser.newPage();
  await visit(stranger, await page.getByRole("textbox", { name: "Link" }).inputValue(), "empty");
  await pick(stranger, sharedData("../faults/three_gauges.csv.gz"));
  expect((await result(stranger)).channels).toEqual(channels);
  await stranger.close();

  await page.goto(pathToFileURL(path).href);
  await expect(page.locator("#gauges tbody tr")).toHaveText(channels.map(({ name, beta }) => new RegExp(`^${name}.*${beta.toFixed(2)}Use with care`)));
  await expect(page.locator("#gauges")).toContainText(/SG1: Resistance 420\sµε, lognormal.*Excluded: the peak of .* at 2023-06-27 18:59:45/);
  await expect(page.locator(".answer h2")).toHaveText(`Reliability index β over 75 years: ${channels[0].name}`);
  expect((await page.pdf({ format: "A4" })).toString("latin1").match(/\/Type \/Page\b/g)).toHaveLength(2);
});

test("the channels of a catman file give a table", async ({ page, site }) => {
  await visit(page, site, "empty");
  await pick(page, sharedData("openlab_catman_MD_2025_05_06_12_05_10.txt"));
  await press(page, "All columns at once");
  await expect(names(page)).toHaveCount(12);
  await expect(page.locator(".gauges")).not.toContainText("Computing");
});

test("the table sorts, opens a gauge, and is saved whole", async ({ page, site }) => {
  await visit(page, site, "empty");
  await drop(page, "two.csv", twoGauges());
  const first = Number(await answer(page).innerText());
  await press(page, "All columns at once");
  await expect(names(page)).toHaveText(["strain B", "strain A"]);
  await button(page.locator(".gauges thead"), "Gauge").click();
  await expect(names(page)).toHaveText(["strain A", "strain B"]);
  await expect(page.locator(".gauges figcaption")).toHaveText(/^\s*Sorted by “Gauge”\. The analysis/);
  await press(page, "strain B");
  expect((await answer(page).innerText()) / first).toBeCloseTo(2, 1);
  expect((await download(page, page.locator(".gauges figcaption button"))).text).toMatch(/"strain B","Upper",\d.*\r?\n"strain A","Upper",\d/);
  const { channels } = await result(page);
  const saved = await download(page, button(page, "Save analysis"));
  await visit(page, site, "empty");
  await pick(page, saved.path);
  expect((await result(page)).channels).toEqual(channels);
});

test("files are compared, with their curves on one plot", async ({ page, site }) => {
  await visit(page, site, "empty");
  await pick(page, [write("north.csv", twoGauges(3)), write("south.csv", twoGauges(11))]);
  await open(page, "Record");
  await set(page, "unit", "mm/m");
  await open(page, "Answer");
  await page.getByRole("button", { name: "Compare the files" }).first().click();
  await settle(page);
  expect((await result(page)).channels.map(({ unit }) => unit)).toEqual(["mm/m", "mm/m"]);
  expect((await names(page).allInnerTexts()).sort()).toEqual(["north.csv", "south.csv"]);
  await expect(page.locator("[data-chart=gauge-levels] canvas")).toBeVisible();
});

test("two rivers are not joined, unless the link is from the release that joined them", async ({ page, site }) => {
  const river = (name, seed) => write(name, csv(rows(600, seed).map((row) => row.slice(0, 2)), ["time", "flow (m³/s)"]));
  const files = [river("avon.csv", 3), river("exe.csv", 11)];
  await visit(page, site, "empty");
  await pick(page, files, "error");
  await expect(page.locator("main")).toContainText("they seem to be two records");
  await expect(page).toHaveURL(/join=auto/);
  const released = page.url().replace("join=auto&", "");
  await page.goto("about:blank");
  await visit(page, released, "empty");
  await pick(page, files);
  expect((await result(page)).record.values).toBe(1200);
});

test("a column keeps its own resistance and exclusions, and columns are summed", async ({ page, site }) => {
  await visit(page, `${site}#v=2&ask=beta&resistance=900&exclude=${rows()[5][0]}`, "empty");
  await drop(page, "two.csv", twoGauges());
  const beta = await answer(page).innerText();
  await press(page, "strain B (µε)");
  expect([(await result(page)).record.events, await field(page, "resistance").inputValue()]).toEqual([600, ""]);
  await press(page, "strain A (µε)");
  await expect(answer(page)).toHaveText(beta);

  await open(page, "Record");
  await set(page, "combine", "1");
  await page.getByLabel("Or a weighted sum of columns, Column").selectOption("strain B");
  await set(page, "combine", "-1");
  const { record } = await result(page);
  expect([record.name, record.events, record.max < -80]).toEqual(["strain A − strain B", 600, true]);
});

test("a gauge's unit changes no β in a table, and a dead load says which gauges it is for", async ({ page, site }) => {
  await visit(page, `${site}#v=2&channels=all&ask=beta&resistance=lognormal:1800:0.1&resistance@strain+A=lognormal:700:0.1`, "empty");
  await drop(page, "two.csv", twoGauges());
  await expect(page.getByLabel("Dead load D (µε), for strain A only", { exact: true })).toBeVisible();
  await field(page, "dead@").fill("50");
  await page.keyboard.press("Enter");
  await settle(page);
  const betas = async () => (await result(page)).channels.map(({ name, beta }) => [name, beta.toFixed(3)]);
  const before = await betas();
  await open(page, "Record");
  await set(page, "unit", "mm/m");
  await expect(page.getByText("converted with the readings: dead load, resistance")).toBeVisible();
  await open(page, "Answer");
  expect([await betas(), await field(page, "resistance").inputValue(), await field(page, "dead").inputValue()]).toEqual([before, "0.7", "0.05"]);
});

test("a link's setting for a column that the file lacks is refused", async ({ page, site }) => {
  await visit(page, `${site}#v=2&resistance@strain+Z=900`, "empty");
  await drop(page, "two.csv", twoGauges(), "error");
  await press(page, "Reset resistance@strain Z (900)");
  await expect(answer(page)).toBeVisible();
});

test("a code's target, ageing and a model factor reach β and the design values", async ({ page, site }) => {
  await visit(page, `${site}#v=2&example=bridge&view=design&resistance=lognormal:2500:0.1`);
  await press(page, "Class 2: 3.8 in 50 years");
  await set(page, "decay", "0.4");
  await set(page, "model_factor", "1");
  const settings = ["example=bridge", "resistance=lognormal:2500:0.1", "life=50y", "target_beta=3.8", "decay=0.004", "model_factor=lognormal:1:0.1"];
  const { reliability, design } = commandLine(...settings.flatMap((pair) => ["--set", pair])).models.recommended;
  await expect(page.locator("#reliability")).toContainText(`Over 50 years, β is ${reliability.at(-1).beta.toFixed(2)}`);
  await expect(page.locator("#values")).toContainText(`Rating${design.rating.toFixed(2)}`);
  await expect(page.locator("#reliability .facts")).toContainText(["Live load at the design point", "Share of the live load in the risk"]);
});

test("a column that the table leaves out is named under it, and a button adds it", async ({ page, site }) => {
  const body = rows().map(([time, strain]) => [time, strain, (2 * strain).toFixed(1), (3 * strain).toFixed(1)]);
  await visit(page, site, "empty");
  await drop(page, "three.csv", csv(body, ["time", "strain A (µε)", "strain B (µε)", "Long Island"]));
  await press(page, "All columns at once");
  await expect(names(page)).toHaveCount(2);
  await press(page, "Add them");
  await expect(names(page)).toHaveCount(3);
  await expect(button(page, "Add them")).toHaveCount(0);
});
