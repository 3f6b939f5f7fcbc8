//! Tests of reading, from bytes to record.

mod binary;
mod choosing;
mod containers;
mod corpus;
mod families;
mod faults;
mod fuzz;
mod json;
mod layouts;
mod outages;
mod properties;
mod readings;
mod real;
mod records;
mod several_files;
mod workbooks;

use super::*;
use crate::format;
use crate::notice::Severity;
use crate::pulses::{Preparation, prepare};
use crate::record::Record;
use crate::time::{DAY, Instant};

fn opened(bytes: impl AsRef<[u8]>, query: &str) -> Readings {
    read(&[("file", bytes.as_ref())], &Settings::of(query))
}

fn series(bytes: impl AsRef<[u8]>, query: &str) -> Result<Series> {
    opened(bytes, query).series
}

#[track_caller]
fn prepared(bytes: impl AsRef<[u8]>, query: &str) -> (Preparation, Result<Record>) {
    prepare(&series(bytes, query).unwrap(), &Settings::of(query))
}

#[track_caller]
fn record(bytes: impl AsRef<[u8]>, query: &str) -> Record {
    prepared(bytes, query).1.unwrap()
}

/// The code of the error that stops reading or preparing.
#[track_caller]
fn refusal(bytes: impl AsRef<[u8]>, query: &str) -> String {
    series(bytes, query).and_then(|series| prepare(&series, &Settings::of(query)).1).unwrap_err().code
}

/// The readings as `time=value`, with calendar times in ISO form and elapsed times in seconds.
fn listed(series: &Series) -> String {
    let time = |time: f64| match series.clock {
        crate::record::Clock::Calendar => format::moment(Instant::from_seconds(time), series.clock),
        crate::record::Clock::Elapsed => time.to_string(),
    };
    let pairs = series.readings.iter().map(|reading| format!("{}={}", time(reading.time.seconds()), reading.value));
    pairs.collect::<Vec<_>>().join(", ")
}

#[track_caller]
fn listing(bytes: impl AsRef<[u8]>, query: &str) -> String {
    series(bytes, query).map_or_else(|error| error.message, |series| listed(&series))
}

/// A file of elapsed seconds and loads.
fn timed(rows: impl IntoIterator<Item = (f64, f64)>) -> String {
    rows.into_iter().fold("time (s),load (kN)\n".into(), |text, (time, load)| text + &format!("{time},{load}\n"))
}

fn codes(warnings: &[crate::notice::Warning]) -> Vec<&str> {
    warnings.iter().map(|warning| warning.code.as_str()).collect()
}

/// Values from 10 to 35 in no order, which come round after 101 rows.
fn wave(row: usize) -> f64 {
    10.0 + (row * 37 % 101) as f64 / 4.0
}

/// So many days into 2000.
fn date(day: usize) -> String {
    format::iso_time(Instant::at((10_957 + day) as f64 * DAY))[..10].into()
}

/// A file of dates, each followed by its `cells`.
fn daily(header: &str, rows: usize, cells: impl Fn(usize) -> String) -> String {
    (0..rows).fold(format!("date,{header}\n"), |text, row| text + &format!("{},{}\n", date(row), cells(row)))
}

fn skipped(import: &Import, reason: &str) -> usize {
    import.files[0].skipped.iter().filter(|skipped| skipped.reason == reason).map(|skipped| skipped.count).sum()
}
