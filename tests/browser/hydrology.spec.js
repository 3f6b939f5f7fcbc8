import { button, commandLine, download, drop, expect, expectAlike, open, pick, report, result, set, settle, test, visit, write } from "./support.js";

/** A simulated record with a row for each `step` in hours, whose `value` takes a uniform number and the day. */
function record(header, years, step, value) {
  let seed = 2468;
  const uniform = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const row = (_, place) => `${new Date(Date.UTC(1990, 0, 1, step * place)).toISOString().slice(0, 16)},${value(uniform, (step * place) / 24).toFixed(2)}`;
  return [header, ...Array.from({ length: Math.floor((years * 8766) / step) }, row)].join("\n") + "\n";
}

function river() {
  let store = 0;
  return record("date,discharge (m3/s)", 25, 24, (uniform, day) => {
    store = 0.85 * store + (uniform() < 0.1 ? -30 * Math.log(uniform()) : 0);
    return 3 + 2 * Math.cos((2 * Math.PI * day) / 365.25) + store;
  });
}

async function press(page, name) {
  await page.getByRole("button", { name }).first().click();
  await settle(page);
}

test.beforeEach(({ page, site }) => visit(page, site, "empty"));

test("the Big Sandy example gives PeakFQ's table, with its credit and its historical floods", async ({ page }) => {
  await page.getByText("Floods of the Big Sandy River").click();
  await settle(page);
  // PeakFQ 8.1.0 gives 22,959 cfs, between 17,904 and 32,590.
  await expect(page.locator('[data-table="bulletin-17c"] tbody tr').nth(12)).toContainText(/0\.01.*100.*22,959.*17,904.*32,5[89]/);
  await expect(page.locator("#probability")).toContainText("Hirsch and Stedinger");
  await set(page, "low_threshold", "2000");
  await expect(page.locator("#annual")).toContainText("by your threshold");
  const { text } = await report(page, false);
  for (const words of ["Bulletin 17C", "Geological Survey", "Probability plot"]) expect(text).toContain(words);
});

test("a regional skew is typed in two parts, and a contradiction loses nothing", async ({ page, site }) => {
  await visit(page, `${site}#v=2&example=flood&model=lp3`);
  await set(page, "regional_skew", "-0.5");
  await page.getByLabel(/: mean square error|, mean square error$/).fill("0.3");
  await page.keyboard.press("Enter");
  await expect(page.locator("#annual")).toContainText("weighted skew");
  await visit(page, `${page.url()}&historic=1900:9000&history=1890:1929:18000`, "error");
  await expect(page.locator("main")).toContainText("The flood of 1900 was");
  expect(page.url()).toContain("regional_skew=-0.5");
});

test("a daily file starts on the annual basis, and gives 7Q10 at one click", async ({ page }) => {
  await drop(page, "river.csv", river());
  expect(page.url()).toContain("period_basis=annual");
  await press(page, "Low flows (7Q10)");
  await expect(page.locator('[data-table="depths"] tbody tr')).toHaveCount(3);
  await expect(page.locator("#annual")).toContainText(/7Q10.*each from 1 April/);
  const { answer, durations } = await result(page);
  expect(answer.value).toBeCloseTo(durations[1].levels[2].level, 6);
  expectAlike(durations, commandLine(write("river.csv", river()), "--link", page.url()).durations);
});

test("hourly rain gives depths and intensities, which a saved analysis keeps", async ({ page, site }) => {
  await drop(page, "rain.csv", record("time,rain (mm)", 12, 1, (uniform) => (uniform() < 0.05 ? -2 * Math.log(uniform()) : 0)));
  await press(page, "Depth, duration and frequency");
  await expect(page.locator('[data-table="intensities"] tbody tr')).toHaveCount(8);
  await expect(page.locator("#durations")).toContainText("No correction is made");
  const before = (await result(page)).durations;
  await page.locator("#setting-step_correction").selectOption("yes");
  await expect(page.locator("#durations")).toContainText("steps is on");
  await settle(page);
  const { durations } = await result(page);
  expect(durations[0].levels[0].level / before[0].levels[0].level).toBeCloseTo(8 / 7, 3);
  const saved = await download(page, button(page, "Save analysis"));
  await visit(page, site, "empty");
  await pick(page, saved.path);
  await open(page, "Answer");
  expectAlike((await result(page)).durations, durations);
});
