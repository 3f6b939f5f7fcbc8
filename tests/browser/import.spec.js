import { createHash } from "node:crypto";
import { appendFileSync, readFileSync, rmSync } from "node:fs";
import { crc32 } from "node:zlib";

import { chromium } from "@playwright/test";

import { CHROMIUM } from "../../scripts/browsers.js";
import {
  answer, button, commandLine, csv, drop, expect, expectAlike, figures, open, pick, result, rows, set, settle, test, visit, write,
} from "./support.js";

/** An uncompressed zip archive. */
function zip(entries) {
  const numbers = (...pairs) => Buffer.concat(pairs.map(([value, size]) => {
    const bytes = Buffer.alloc(size);
    bytes.writeUIntLE(value, 0, size);
    return bytes;
  }));
  let [body, directory] = [Buffer.alloc(0), Buffer.alloc(0)];
  for (const [path, text] of Object.entries(entries)) {
    const [name, data] = [Buffer.from(path), Buffer.from(text)];
    const common = numbers([20, 2], [0, 6], [33, 2], [crc32(data), 4], [data.length, 4], [data.length, 4], [name.length, 2], [0, 2]);
    directory = Buffer.concat([directory, numbers([0x02014b50, 4], [20, 2]), common, numbers([0, 6], [0, 4], [body.length, 4]), name]);
    body = Buffer.concat([body, numbers([0x04034b50, 4]), common, name, data]);
  }
  const count = Object.keys(entries).length;
  return Buffer.concat([body, directory, numbers([0x06054b50, 4], [0, 4], [count, 2], [count, 2], [directory.length, 4], [body.length, 4], [0, 2])]);
}

function workbook(sheets) {
  const cell = (text) => (Number.isNaN(Number(text)) ? `<c t="inlineStr"><is><t>${text}</t></is></c>` : `<c><v>${text}</v></c>`);
  const each = (line) => Object.entries(sheets).map(([name, table], index) => line(index + 1, name, table));
  const office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  return zip({
    "_rels/.rels": `<Relationships><Relationship Id="r" Type="${office}/officeDocument" Target="xl/workbook.xml"/></Relationships>`,
    "xl/workbook.xml": `<workbook xmlns:r="${office}"><sheets>${each((n, name) => `<sheet name="${name}" sheetId="${n}" r:id="s${n}"/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${each((n) => `<Relationship Id="s${n}" Type="${office}/worksheet" Target="worksheets/sheet${n}.xml"/>`).join("")}</Relationships>`,
    ...Object.fromEntries(each((n, _, table) => [
      `xl/worksheets/sheet${n}.xml`,
      `<worksheet><sheetData>${table.map((row) => `<row>${row.map(cell).join("")}</row>`).join("")}</sheetData></worksheet>`,
    ])),
  });
}

const HEADER = ["time", "peak strain (µε)", "temperature (°C)"];
const plainResult = (body = rows()) => figures(commandLine(write("plain.csv", csv(body))));
const openPanel = (page) => open(page, "Record");

test.beforeEach(({ page, site }) => visit(page, site, "empty"));

test("a workbook opens, and another sheet can be chosen", async ({ page }) => {
  await pick(page, write("book.xlsx", workbook({ March: [HEADER, ...rows()], April: [HEADER.with(2, "humidity (%)"), ...rows(300, 9)] })));
  expectAlike(figures(await result(page)), plainResult());
  // A setting that stayed with a column of this sheet must not bar the next.
  await page.evaluate(() => (location.hash += "&resistance@temperature=90"));
  await settle(page);
  await openPanel(page);
  await page.getByLabel("Sheet", { exact: true }).selectOption("April");
  await settle(page);
  expectAlike(figures(await result(page)), plainResult(rows(300, 9)));
});

test("cells pasted from a spreadsheet open, and survive a reload", async ({ page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.evaluate((text) => navigator.clipboard.writeText(text), csv(rows(), HEADER, "\t"));
  await page.keyboard.press("ControlOrMeta+V");
  await settle(page);
  await expect(page.locator("h1")).toHaveText("Pasted cells");
  expectAlike(figures(await result(page)), plainResult());
  await page.reload();
  await settle(page);
  expectAlike(figures(await result(page)), plainResult());
});

test("several files become one record, with the overlap counted once", async ({ page }) => {
  await pick(page, [write("late.csv", csv(rows().slice(250))), write("early.csv", csv(rows().slice(0, 350)))]);
  const { record, lifetime } = await result(page);
  expect(record.events).toBe(600);
  expectAlike(lifetime, plainResult().lifetime);
});

test("the panel counts what was skipped, and the column can be changed", async ({ page }) => {
  const body = rows();
  body[40][1] = "NA";
  await drop(page, "record.csv", csv(body));
  await openPanel(page);
  await expect(page.locator("[data-table=skipped-1] tr", { hasText: /missing/i }).locator("td").nth(2)).toHaveText("42");
  await set(page, "unit", "kN");
  await page.getByLabel("Value column", { exact: true }).selectOption({ label: "temperature (°C)" });
  await settle(page);
  await expect(page.locator("#answer strong")).toContainText("°C");
  expect((await result(page)).record.max).toBe(Math.max(...body.map((row) => Number(row[2]))));
});

test("dates that could be read either way are asked about", async ({ page }) => {
  const body = rows(40, 7, Date.UTC(2021, 2, 4)).map(([time, peak]) => [`04/03/2021 ${time.slice(11)}`, peak]);
  await drop(page, "record.csv", csv(body, ["time", "peak"]), "error");
  await button(page, "The day comes first").click();
  await settle(page);
  expect((await result(page)).record.time_of_max).toMatch(/^2021-03-/);
});

test("the series of a long table are shown as plots, and one is picked", async ({ page }) => {
  const body = rows().flatMap(([time, peak]) => [[time, "Quay", peak], [time, "Reef", (2 * peak).toFixed(1)]]);
  await drop(page, "record.csv", csv(body, ["time", "strand", "load (kN)"]));
  await expect(page.locator("[data-code=several_series]")).toBeVisible();
  await expect(page.locator("#pick-where polygon[points*=',']")).toHaveCount(2);
  await button(page, "Reef").click();
  await settle(page);
  await expect(button(page, "Reef")).toHaveAttribute("aria-pressed", "true");
  await expect(page.locator("[data-code=several_series]")).toHaveCount(0);
  const { record, settings } = await result(page);
  expect([record.events, record.max, settings.where]).toEqual([600, 2 * Math.max(...rows().map((row) => row[1])), "strand:Reef"]);
});

test("a second title and a time of entry are each asked about, and confirmed with a button", async ({ page }) => {
  const body = rows().map(([time, peak], row) => [new Date(Date.UTC(2024, 0, 1, 0, row)).toISOString(), time, peak]);
  const table = (part) => csv(part, ["Timestamp", "Passed", "load (kN)"]);
  await drop(page, "record.csv", `Site: Quay\n${table(body.slice(0, 300))}\nSite: Reef\n${table(body.slice(300))}`);
  for (const [code, label] of [["several_titles", "They are one record"], ["time_column", "The times are in “Passed”"]]) {
    await button(page.locator(`[data-code=${code}]`), label).click();
    await settle(page);
    await expect(page.locator(`[data-code=${code}]`)).toHaveCount(0);
  }
  const { record, settings } = await result(page);
  expect([record.events, settings.time]).toEqual([600, "Passed"]);
});

test("on a phone the chosen plot is in sight, though it is the last of many", async ({ page }) => {
  await page.setViewportSize({ width: 390, height: 844 });
  const body = rows().map(([time, peak], row) => [time, ...[1, 2, 3, 4, 5].map((step) => (row * step * 7) % 31), peak]);
  await drop(page, "record.csv", csv(body, ["time", "a", "b", "c", "d", "e", "peak strain (µε)"]));
  await page.locator("#pick-value").scrollIntoViewIfNeeded();
  await expect(page.locator("#pick-value [aria-pressed=true]")).toBeInViewport({ ratio: 1 });
});

for (const [file, choice, settings] of [["stations.nc", "Middle", "where=station:Middle"], ["waveform.tdms", "Curve", "value=Curve"]]) {
  test(`${file} opens as its Python library reads it`, async ({ page }) => {
    const expected = JSON.parse(readFileSync("tests/fixtures/binary/expected.json")).find((each) => each.settings === settings);
    await pick(page, `tests/fixtures/binary/${file}`);
    await button(page, choice).click();
    await settle(page);
    const { record } = await result(page);
    expect(record.values).toBe(expected.count);
    expectAlike(record.max, expected.max);
  });
}

test("tenths of a unit read as the unit, and Back still goes back", async ({ page }) => {
  await drop(page, "record.csv", csv(rows(), ["time", "gust (0.1 m/s)", "temperature (0.1 °C)"]));
  await expect(page.locator("#answer .figure span")).toHaveText("m/s");
  expectAlike((await result(page)).record.max, Math.max(...rows().map((row) => row[1])) / 10);
  await button(page, "temperature (0.1 °C)").click();
  await expect(page.locator("#answer .figure span")).toHaveText("°C");
  await page.goBack();
  await expect(page.locator("#answer .figure span")).toHaveText("m/s");
});

test("a large file shows progress, and Cancel returns to the last result", async ({ page }) => {
  await drop(page, "small.csv", csv());
  const before = await answer(page).innerText();
  const path = write("large.csv", "strain\n");
  const block = Array.from({ length: 1e6 }, (_, step) => (50 * Math.sin(step / 200)).toFixed(1)).join("\n") + "\n";
  for (let copy = 0; copy < 80; copy++) appendFileSync(path, block);
  await page.locator("#picker").setInputFiles(path);
  await expect(page.getByRole("progressbar", { name: "Reading" })).toHaveAttribute("value", /\d/);
  await button(page, "Cancel").click();
  await settle(page);
  rmSync(path);
  await expect(page.locator("h1")).toHaveText("small.csv");
  await expect(answer(page)).toHaveText(before);
  expect((await result(page)).record.events).toBe(600);
});

test("a file of any size has its SHA-256, on plain http too", async ({ site }) => {
  // Under another name, the test's own server is no secure context, and so has no hashing by the browser.
  const browser = await chromium.launch({ ...CHROMIUM, args: [...CHROMIUM.args, "--host-resolver-rules=MAP plain.test 127.0.0.1"] });
  for (const [address, isSecure] of [[site, true], [site.replace("127.0.0.1", "plain.test"), false]]) {
    for (const text of [csv(), csv(rows(200_000))]) {
      const page = await browser.newPage();
      await visit(page, `${address}#v=2&resamples=0`, "empty");
      expect(await page.evaluate(() => isSecureContext)).toBe(isSecure);
      await pick(page, write("record.csv", text));
      expect(new URL(page.url()).hash).toContain(`file=${createHash("sha256").update(text).digest("hex").slice(0, 16)}`);
      await page.close();
    }
  }
  await browser.close();
});
