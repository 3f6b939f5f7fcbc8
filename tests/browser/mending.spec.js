import { answer, button, commandLine, drop, expect, open, result, set, settle, test, visit, write } from "./support.js";

/** Simulated daily amounts from 2001, as [year, month, day, amount]. */
function days(count = 1500) {
  let seed = 987654321;
  return Array.from({ length: count }, (_, day) => {
    const date = new Date(Date.UTC(2001, 0, 1 + day));
    seed = (seed * 48271) % 2147483647;
    return [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate(), Math.round(-80 * Math.log(seed / 2147483647)) / 10];
  });
}
const iso = ([year, month, day]) => new Date(Date.UTC(year, month - 1, day)).toISOString().slice(0, 10);
const lines = (rows) => rows.join("\n") + "\n";
const largest = Math.max(...days().map((row) => row[3]));

async function press(page, name, state = "done") {
  await button(page, name).click();
  await settle(page, state);
}

test.beforeEach(({ page, site }) => visit(page, site, "empty"));

test("clicks in the grid set the time, the load, the first row and the header", async ({ page }) => {
  const text = lines(["a,b,c,d,e", ...days().map(([year, month, day, amount]) => [day, amount, year, 0.5 + (day % 7), month].join(","))]);
  await drop(page, "scattered.csv", text);
  await open(page, "Record");
  for (const name of ["Time: c", "Time: e", "Time: a", "Load: b"]) {
    // Years alone, or years and months, need not give an answer.
    await button(page, name).click();
    await expect(button(page, name)).toHaveAttribute("aria-pressed", "true");
  }
  await settle(page);
  await expect(button(page, "Load: b")).toBeFocused();
  expect((await result(page)).record).toMatchObject({ values: 1500, max: largest, first_time: "2001-01-01T00:00:00" });

  await press(page, "First row: line 5");
  const { record } = await result(page);
  expect(record).toMatchObject({ name: "b", values: 1497, first_time: "2001-01-04T00:00:00" });
  expect(commandLine(write("scattered.csv", text), "--link", page.url()).record).toEqual(record);

  await press(page, "Header: line 2");
  expect(new URLSearchParams(page.url().split("#")[1]).get("header")).toBe("2");
  await expect(page.locator(".grid thead")).toContainText("2001");
});

test("a doubt offers its readings with their plots, and the largest readings have their lines", async ({ page }) => {
  let total = 0;
  const rows = days().map((row) => `${iso(row)},${(total = (row[2] === 1 ? 0 : total) + row[3]).toFixed(1)}`);
  await drop(page, "totals.csv", lines(["date,rain (mm)", ...rows]));
  await expect(page.locator("[data-code=running_total] button svg")).toHaveCount(2);
  expect((await result(page)).doubts[0].options[1].settings).toEqual({ differences: "yes" });
  await press(page, "Use its differences");
  await expect(page.locator("[data-code=running_total]")).toHaveCount(0);

  await open(page, "Record");
  const place = days().findIndex((row) => row[3] === largest);
  const cells = [String(largest), iso(days()[place]), (place + 2).toLocaleString("en"), rows[place].replace(",", " | ")];
  await expect(page.locator("[data-table=largest] tbody tr").first().locator("td")).toHaveText(cells);
});

test("a refusal is got past in the page, by a delimiter and a date pattern", async ({ page }) => {
  const rows = days().map(([year, month, day, amount]) => `${day}d${month}m${year}§${amount}`);
  await drop(page, "odd.txt", lines(["date§rain", ...rows]), "error");
  await expect(page.locator(".grid")).toContainText(rows[0]);
  await set(page, "delimiter", "§", "error");
  await set(page, "time_format", "%dd%mm%Y");
  await expect(answer(page)).toBeVisible();
  expect((await result(page)).record).toMatchObject({ values: 1500, max: largest });
});

test("JSON, and a table with a column for each day, give the answer of the plain table", async ({ page, site }) => {
  await drop(page, "plain.csv", lines(["date,rain", ...days().map((row) => `${iso(row)},${row[3]}`)]));
  const expected = await answer(page).textContent();
  const months = Object.values(days().reduce((all, row) => ({ ...all, [iso(row).slice(0, 7)]: [...(all[iso(row).slice(0, 7)] ?? row.slice(0, 2)), row[3]] }), {}));
  const names = Array.from({ length: 31 }, (_, day) => `rain${day + 1}`);
  const files = {
    "across.csv": lines([["year", "month", ...names], ...months]),
    "nested.json": JSON.stringify({ daily: { time: days().map(iso), rain: days().map((row) => row[3]) } }),
  };
  for (const [name, text] of Object.entries(files)) {
    await visit(page, site, "empty");
    await drop(page, name, text);
    await expect(answer(page)).toHaveText(expected);
  }
});

test("dates whose day and month a spreadsheet has exchanged are put back by a button", async ({ page, site }) => {
  const table = (dated) => lines(["date,rain", ...days().map((row) => `${iso(dated(row))},${row[3]}`)]);
  await visit(page, site, "empty");
  await drop(page, "intact.csv", table((row) => row));
  const figure = await answer(page).innerText();
  await visit(page, site, "empty");
  await drop(page, "exchanged.csv", table(([year, month, day]) => (day <= 12 ? [year, day, month] : [year, month, day])), "error");
  await button(page, "Exchange them back").click();
  await settle(page);
  await expect(answer(page)).toHaveText(figure);
});
