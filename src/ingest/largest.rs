//! The largest and the lowest readings, and the lines that they came from.

use super::dataset::Dataset;
use super::report::{Extreme, PreviewRow};
use super::series::{Limits, Reading, Side};
use crate::time::Instant;

/// How many are listed. A reading among so many is worth a question.
pub(super) const LISTED: usize = 10;

/// The `count` largest values with their places, the largest first, and of equal ones the earlier.
pub(super) fn largest(values: impl Iterator<Item = (usize, f64)>, count: usize) -> Vec<(usize, f64)> {
    let (mut top, mut floor) = (Vec::<(usize, f64)>::new(), f64::NEG_INFINITY);
    for (place, value) in values {
        if value > floor {
            top.insert(top.partition_point(|(_, other)| *other >= value), (place, value));
            top.truncate(count);
            floor = top.get(count - 1).map_or(floor, |(_, least)| *least);
        }
    }
    top
}

/// The rows of a file that may hold the largest readings of the record, and those that may hold the lowest.
#[derive(Default)]
pub(super) struct Candidates([Vec<(Reading, PreviewRow)>; 2]);

impl Candidates {
    /// Takes the `rows` of `dataset` that gave readings, with their values.
    pub fn take(&mut self, dataset: &Dataset, rows: impl Iterator<Item = (usize, f64)> + Clone) {
        for (sign, side) in [1.0, -1.0].into_iter().zip(&mut self.0) {
            for (row, value) in largest(rows.clone().map(|(row, value)| (row, sign * value)), LISTED) {
                let time = Instant::from_seconds(dataset.times[row]);
                side.push((Reading { time, value: sign * value }, dataset.preview(row)));
            }
        }
    }

    /// The largest values, the largest first.
    pub fn top(&self) -> Vec<f64> {
        largest(self.0[0].iter().map(|(reading, _)| (0, reading.value)), LISTED).into_iter().map(|top| top.1).collect()
    }
}

/// The largest of the merged `readings` times `sign`. Merging may change their times, so they are known by their values.
pub(super) fn extremes(readings: &[Reading], limits: &Limits, sign: f64, files: &[&Candidates]) -> Vec<Extreme> {
    let is_value = |reading: &Reading| limits.is_empty() || limits.read(reading.value).1 != Some(Side::Below);
    let values = readings.iter().enumerate().filter(|(_, reading)| is_value(reading));
    let mut found: Vec<Extreme> = Vec::new();
    for (place, _) in largest(values.map(|(place, reading)| (place, sign * reading.value)), LISTED) {
        let (time, (value, side)) = (readings[place].time, limits.read(readings[place].value));
        let all = files.iter().enumerate().flat_map(|(file, own)| own.0.iter().flatten().map(move |each| (file, each)));
        let is_taken = |file: usize, row: &PreviewRow| {
            found.iter().any(|other| other.value == value && other.source.as_ref() == Some(&(file, row.clone())))
        };
        let alike = all.filter(|(_, (own, _))| own.value == value);
        let source = alike
            .min_by_key(|(file, (own, row))| (own.time != time, is_taken(*file, row)))
            .map(|(file, (_, row))| (file, row.clone()));
        found.push(Extreme { value, time, is_bound: side.is_some(), source });
    }
    found
}
