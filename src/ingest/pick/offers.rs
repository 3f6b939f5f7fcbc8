//! The columns and the series that the user may pick from, each with the outline of its readings.

use super::codes::Codes;
use super::{Fate, fates, kept};
use crate::ingest::dataset::{Dataset, Form};
use crate::ingest::heading;
use crate::ingest::report::Offer;
use crate::ingest::skips::Skip;
use crate::numeric::extent;

/// More plots than this are no help.
pub(super) const MOST_DRAWN: usize = 12;
const STRETCHES: usize = 60;

/// The best of these columns by their merit, in the file's order. The chosen one has the greatest
/// merit that there can be. None, unless there is a choice.
pub(super) fn columns(dataset: &Dataset, mut merits: Vec<(usize, i32)>) -> Vec<Offer> {
    while merits.len() > MOST_DRAWN {
        merits.remove((0..merits.len()).rev().min_by_key(|place| merits[*place].1).unwrap_or(0));
    }
    let headings = dataset.headings();
    let offer = |&(column, merit): &(usize, i32)| {
        let heading = headings[column];
        Offer {
            value: heading::reference(&headings, column),
            label: match &*heading.unit {
                // Its brackets may hold a height, which tells it from its twin.
                "" if heading.written.ends_with([')', ']']) => heading.written.clone(),
                "" => heading.label(column),
                unit => format!("{} ({unit})", heading.label(column)),
            },
            is_chosen: merit == i32::MAX,
            outline: outline(dataset, column, &|_| true),
        }
    };
    if merits.len() > 1 { merits.iter().map(offer).collect() } else { Vec::new() }
}

/// The lowest and the highest reading of each stretch of the `wanted` rows, from 0 to 100.
pub(super) fn outline(dataset: &Dataset, column: usize, wanted: &dyn Fn(usize) -> bool) -> Vec<[u8; 2]> {
    let channel = &dataset.channels[column];
    if channel.form != Form::Numbers {
        return Vec::new();
    }
    let mut fates = fates(channel);
    fates
        .iter_mut()
        .enumerate()
        .filter(|(row, _)| !wanted(*row))
        .for_each(|(_, fate)| *fate = Fate::Skipped(Skip::OtherSeries));
    Codes::new(None, &channel.heading).mark(&channel.values, &mut fates);
    let values: Vec<f64> = kept(&channel.values, &fates).collect();
    let [low, high] = extent(values.iter().copied());
    let height = |value: f64| (100.0 * (value - low) / (high - low)).round() as u8;
    let stretches = values.chunks(values.len().div_ceil(STRETCHES).max(1));
    stretches.map(|stretch| extent(stretch.iter().copied()).map(height)).collect()
}
