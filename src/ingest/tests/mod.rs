//! Tests of reading, from bytes to record.

mod real;

use super::*;
use crate::record::Record;

fn samples(bytes: impl AsRef<[u8]>, query: &str) -> Result<Samples> {
    read(&[("file", bytes.as_ref())], &Settings::of(query)).samples
}

fn prepared(bytes: impl AsRef<[u8]>, query: &str) -> (Preparation, Result<Record>) {
    prepare(&samples(bytes, query).unwrap(), &Settings::of(query))
}

#[track_caller]
fn record(bytes: impl AsRef<[u8]>, query: &str) -> Record {
    prepared(bytes, query).1.unwrap()
}
