//! Tests of reading, from bytes to record.

mod containers;
mod families;
mod faults;
mod forms;
mod outages;
mod properties;
mod real;
mod records;
mod several_files;

use super::*;
use crate::format;
use crate::record::Record;

fn opened(bytes: impl AsRef<[u8]>, query: &str) -> Readings {
    read(&[("file", bytes.as_ref())], &Settings::of(query))
}

fn samples(bytes: impl AsRef<[u8]>, query: &str) -> Result<Samples> {
    opened(bytes, query).samples
}

#[track_caller]
fn prepared(bytes: impl AsRef<[u8]>, query: &str) -> (Preparation, Result<Record>) {
    prepare(&samples(bytes, query).unwrap(), &Settings::of(query))
}

#[track_caller]
fn record(bytes: impl AsRef<[u8]>, query: &str) -> Record {
    prepared(bytes, query).1.unwrap()
}

/// The code of the error that stops reading or preparing.
#[track_caller]
fn refusal(bytes: impl AsRef<[u8]>, query: &str) -> String {
    samples(bytes, query).and_then(|samples| prepare(&samples, &Settings::of(query)).1).unwrap_err().code
}

/// The readings as `time=value`, with calendar times in ISO form and elapsed times in seconds.
fn listed(samples: &Samples) -> String {
    let time = |time: f64| match samples.clock {
        crate::record::Clock::Calendar => format::moment(time, samples.clock),
        crate::record::Clock::Elapsed => time.to_string(),
    };
    let pairs = samples.readings.iter().map(|reading| format!("{}={}", time(reading.time), reading.value));
    pairs.collect::<Vec<_>>().join(", ")
}

#[track_caller]
fn listing(bytes: impl AsRef<[u8]>, query: &str) -> String {
    samples(bytes, query).map_or_else(|error| error.message, |samples| listed(&samples))
}

/// A file of elapsed seconds and loads.
fn timed(rows: impl IntoIterator<Item = (f64, f64)>) -> String {
    rows.into_iter().fold("time (s),load (kN)\n".into(), |text, (time, load)| text + &format!("{time},{load}\n"))
}

fn codes(warnings: &[crate::notice::Warning]) -> Vec<&str> {
    warnings.iter().map(|warning| warning.code.as_str()).collect()
}
