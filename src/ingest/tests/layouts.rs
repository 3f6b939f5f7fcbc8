//! One table, written in many random layouts: each gives the same series, or a doubt that offers it.

use rand::RngExt;

use super::*;
use crate::notice::Remedy;
use crate::numeric::{Random, stream};
use crate::time::{HOUR, Instant};

const CASES: usize = 400;
/// The names of the columns of a time, and their patterns.
const TIMES: [(&[&str], &[&str]); 12] = [
    (&["time"], &["%Y-%m-%dT%H:%M:%S"]),
    (&["Date/Time"], &["%d/%m/%Y %H:%M"]),
    (&["when"], &["%m/%d/%y %I:%M %p"]),
    (&["date"], &["%d %b %Y %H:%M"]),
    (&["date"], &["%Y%m%d%H%M"]),
    (&["Date", "Time"], &["%Y-%m-%d", "%H:%M"]),
    (&["Datum", "Uhr"], &["%d.%m.%Y", "%-H"]),
    (&["date", "hhmm"], &["%Y%m%d", "%H%M"]),
    (&["year", "month", "day", "hour"], &["%Y", "%-m", "%-d", "%-H"]),
    (&["Vuosi", "Kk", "Pv", "Klo"], &["%Y", "%-m", "%-d", "%H:%M"]),
    (&["Dzień", "Miesiąc", "Rok", "Godzina"], &["%d", "%m", "%Y", "%H"]),
    (&["year", "doy", "hour"], &["%Y", "%j", "%-H"]),
];
const PREAMBLES: [&str; 7] = [
    "",
    "Gauge 7 on the north pier\n",
    "# exported 2024-03-01\n# by hand\n",
    "Station@405\nHeight@12.5\n\n",
    "Exported@Station\n2021-03-04@4711\n\n",
    "\n\n",
    "sep=@\n",
];

fn one_of<T: Copy>(items: &[T], random: &mut Random) -> T {
    items[random.random_range(0..items.len())]
}

fn written(readings: &[Reading], random: &mut Random) -> String {
    let (delimiter, (names, patterns)) = (one_of(&[",", ";", "\t", "|", "~", "  "], random), one_of(&TIMES, random));
    let [has_header, has_units, has_index, has_note, is_reversed, is_quoted, has_commas, has_footer] =
        [0.85, 0.3, 0.2, 0.2, 0.15, 0.15, 0.3, 0.2].map(|chance| random.random_bool(chance));
    let line = |index: String, time: Vec<String>, rest: [String; 2]| {
        let cells =
            has_index.then_some(index).into_iter().chain(time).chain(rest.into_iter().take(1 + usize::from(has_note)));
        let is_quoted = |cell: &str| is_quoted || delimiter == "," && cell.contains(',');
        Vec::from_iter(cells.map(|cell| if is_quoted(&cell) { format!("\"{cell}\"") } else { cell })).join(delimiter)
            + "\n"
    };
    let mut text = one_of(&PREAMBLES, random).replace('@', delimiter);
    if has_header {
        let load = one_of(&["load", "Gust", "x", "Abfluss"], random);
        text += &line("no".into(), names.iter().copied().map(String::from).collect(), [load.into(), "note".into()]);
        if has_units {
            text += &line("-".into(), vec!["-".into(); names.len()], ["[kN]".into(), "-".into()]);
        }
    }
    let rows = Vec::from_iter(if is_reversed { readings.iter().rev().collect() } else { Vec::from_iter(readings) });
    for (reading, row) in rows.into_iter().zip(1_usize..) {
        let time = patterns.iter().map(|pattern| format::civil(reading.time).unwrap().strftime(pattern).to_string());
        let load = format!("{:.2}", reading.value).replace('.', if has_commas { "," } else { "." });
        text += &line(row.to_string(), time.collect(), [load, ["ok", "seen", "ok"][row % 3].into()]);
    }
    (text + if has_footer { "End of data\n" } else { "" }).replace('\n', one_of(&["\n", "\r\n"], random))
}

/// Whether these settings give the readings, or lead to them by the options of at most `clicks` doubts.
fn is_reached(text: &str, settings: &Settings, expected: &[Reading], clicks: usize) -> bool {
    let Readings { import, series, .. } = read(&[("file", text.as_bytes())], settings);
    let asked = import.warnings.iter().filter(|warning| warning.severity != Severity::Note);
    let mut options = asked
        .flat_map(|warning| &warning.remedies)
        .chain(series.as_ref().err().into_iter().flat_map(|error| &error.remedies));
    let leads_there = |option: &Remedy| {
        let mut next = settings.clone();
        option
            .action(&import.chosen)
            .iter()
            .flat_map(|action| &action.changes)
            .for_each(|(key, value)| next.set(key, value).unwrap());
        next != *settings && is_reached(text, &next, expected, clicks - 1)
    };
    series.as_ref().is_ok_and(|series| series.readings == expected) || clicks > 0 && options.any(leads_there)
}

#[test]
fn any_layout_gives_the_series_or_offers_it() {
    let (mut asked, mut wrong) = (0, Vec::new());
    for case in 0..CASES {
        let random = &mut stream(1, "layouts", case);
        let (start, step) = (random.random_range(0..15_000) * 24, one_of(&[1, 3, 6], random));
        let reading = |row: i32| Reading {
            time: Instant::at(f64::from(start + row * step) * HOUR),
            value: f64::from(random.random_range(500..9000)) / 100.0,
        };
        let readings = Vec::from_iter((0..240).map(reading));
        let text = written(&readings, random);
        if !is_reached(&text, &Settings::default(), &readings, 0) {
            asked += 1;
            if !is_reached(&text, &Settings::default(), &readings, 2) {
                wrong.push(Vec::from_iter(text.lines().take(6)).join("⏎"));
            }
        }
    }
    assert!(wrong.is_empty(), "{} are neither read nor offered:\n{}", wrong.len(), wrong.join("\n"));
    assert!(20 * asked < CASES, "{asked} need a click");
}
