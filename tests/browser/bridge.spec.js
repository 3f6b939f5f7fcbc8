import { button, commandLine, download, drop, expect, expectAlike, open, pick, report, result, rows, set, settle, test, visit, write } from "./support.js";

/** Simulated trucks of three axles in two lanes. One has a first axle that no truck has. */
function trucks() {
  let [seed, time] = [1357, Date.UTC(2024, 4, 6)];
  const uniform = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const row = (_, truck) => {
    time += Math.ceil(1500 - 400_000 * Math.log(uniform()));
    const loads = [truck === 700 ? 400 : 55, 60 - 9 * Math.log(uniform()), 60 - 9 * Math.log(uniform())].map((load) => load.toFixed(1));
    return [new Date(time).toISOString().slice(0, 23), 1 + (truck % 2), 80, ...loads, 4, 1.4].join(",");
  };
  return ["time,lane,speed (km/h),W1 (kN),W2 (kN),W3 (kN),S1 (m),S2 (m)", ...Array.from({ length: 3000 }, row)].join("\n") + "\n";
}

async function press(page, name) {
  await page.getByRole("button", { name }).first().click();
  await settle(page);
}

test.beforeEach(({ page, site }) => visit(page, site, "empty"));

test("the spans take a file of trucks to its ratio to the code, and a weighing error is struck out", async ({ page }) => {
  await drop(page, "trucks.csv", trucks());
  await set(page, "spans", "20");
  await expect(page.locator(".headline h2")).toContainText("1000-year return level: Moment at 10 m");
  await expect(page.locator("#answer")).toContainText("Dynamic factor");
  // (300 + 200) × (5 + 4.4) for the tandems, and (27 + 7.5) × 50 for the distributed load.
  await expect(page.locator('[data-table="code"] tbody tr').first()).toContainText("6425");
  await expect(page.locator('[data-code="suspect_vehicle"]')).toBeVisible();
  await open(page, "Record");
  await expect(page.locator('[data-table="governing"] tbody tr').first()).toContainText("400, ");
  await press(page, "truck of event 1");
  await expect(page.locator('[data-table="vehicles-left-out"]')).toContainText("Struck out by you");
  const { vehicles, record } = await result(page);
  expect([vehicles.read, vehicles.used]).toEqual([3000, 2999]);
  expect(record.max).toBeLessThan(2000);
  expect((await report(page, false)).text).toContain("behind the largest events");
});

test("several sections make a table that the command repeats, and that a saved analysis keeps", async ({ page, site }) => {
  await drop(page, "trucks.csv", trucks());
  await set(page, "spans", "15, 15");
  await set(page, "at", "6 15 24");
  await expect(page.locator('[data-table="gauges"] tbody tr')).toHaveCount(3);
  await expect(page.locator("#code canvas")).toBeVisible();
  const { cases } = await result(page);
  expectAlike(cases, commandLine(write("trucks.csv", trucks()), "--link", page.url()).cases);
  const saved = await download(page, button(page, "Save analysis"));
  await visit(page, site, "empty");
  await pick(page, saved.path);
  expectAlike((await result(page)).cases, cases);
});

test("an impossible section has its way out, and a line can be pasted", async ({ page }) => {
  await drop(page, "trucks.csv", trucks());
  await set(page, "spans", "20");
  const before = (await result(page)).record.max;
  await set(page, "at", "25", "error");
  await press(page, "Use the usual place");
  await page.locator("#setting-influence").fill("x\tM\n0\t0\n10\t2,5\n20\t0");
  await page.keyboard.press("Tab");
  await settle(page);
  expect((await result(page)).record.max).toBeCloseTo(before / 2, 6);
});

test("two files are added as independent loads once their events have durations", async ({ page }) => {
  const file = (name, seed) => write(name, `time,load (kN)\n${rows(900, seed).map((row) => row.slice(0, 2)).join("\n")}\n`);
  await pick(page, [file("a.csv", 3), file("b.csv", 11)]);
  await press(page, "Compare the files");
  for (const name of ["a.csv", "b.csv"]) {
    await page.locator("#setting-independent_sum").fill("1");
    await page.getByLabel("independent loads, Column").selectOption(name);
    await page.getByLabel("independent loads, add the row").click();
    await settle(page, "error");
  }
  for (const [name, state] of [["a", "error"], ["b", "done"]]) {
    await page.getByLabel(`Each event of ${name}.csv lasts`, { exact: true }).fill("30 s");
    await page.keyboard.press("Enter");
    await settle(page, state);
  }
  await expect(page.locator('[data-table="combination"]')).toContainText("Turkstra");
  const [{ alone, sum, plain_sum }] = (await result(page)).combination.rules;
  expect(sum).toBeGreaterThan(Math.max(...alone));
  expect(sum).toBeLessThan(plain_sum);
});

test("in the lesson, the largest moment falls when no trucks meet", async ({ page }) => {
  await page.getByRole("link", { name: "Trucks that meet" }).click();
  await settle(page);
  const largest = async () => parseFloat((await page.locator("#lab dd").last().innerText()).replace(",", ""));
  const together = await largest();
  await press(page, "One at a time");
  expect(await largest()).toBeLessThan(0.8 * together);
});
