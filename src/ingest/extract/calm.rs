//! Blanks that mean calm: a gust is often reported only while it gusts.

use std::ops::Range;

use super::{Fate, kept};
use crate::format;
use crate::ingest::dataset::{Dataset, Form};
use crate::ingest::doubt::Doubt;
use crate::ingest::report::Account;
use crate::ingest::seconds::DAY;
use crate::ingest::series::quantile;
use crate::ingest::skips::Skip;
use crate::numeric::{extent, mean, variance};
use crate::settings::Blank;

const BLANK: Fate = Fate::Skipped(Skip::Missing);
const FEWEST_SPELLS: usize = 20;

/// The rows of the series, and the runs of blanks among them.
fn spells(fates: &[Fate]) -> (Vec<usize>, Vec<Range<usize>>) {
    let rows = Vec::from_iter((0..fates.len()).filter(|row| fates[*row] != Fate::Skipped(Skip::OtherSeries)));
    let mut spells: Vec<Range<usize>> = Vec::new();
    for place in (0..rows.len()).filter(|place| fates[rows[*place]] == BLANK) {
        match spells.last_mut() {
            Some(last) if last.end == place => last.end += 1,
            _ => spells.push(place..place + 1),
        }
    }
    (rows, spells)
}

/// Whether many irregular spells of blanks lie among positive readings, which are gusts or sink towards them.
pub(super) fn is_evident(dataset: &Dataset, column: usize, fates: &[Fate]) -> bool {
    let channel = &dataset.channels[column];
    let blanks = fates.iter().filter(|fate| **fate == BLANK).count();
    if blanks < FEWEST_SPELLS || 2 * blanks < kept(&channel.values, fates).count() {
        return false;
    }
    let ((rows, spells), [floor, _]) = (spells(fates), extent(kept(&channel.values, fates)));
    let shares_times =
        10 * rows.windows(2).filter(|pair| dataset.times[pair[0]] == dataset.times[pair[1]]).count() > rows.len();
    // A channel that is logged less often than the others has spells of one length.
    let alike = spells.windows(2).filter(|pair| pair[0].len() == pair[1].len()).count();
    if floor <= 0.0 || shares_times || spells.len() < FEWEST_SPELLS || 10 * alike > 7 * spells.len() {
        return false;
    }
    let (mut edges, mut insides) = (Vec::new(), Vec::new());
    for around in rows.windows(3).filter(|around| fates[around[1]] == Fate::Kept) {
        let side = if fates[around[0]] == BLANK || fates[around[2]] == BLANK { &mut edges } else { &mut insides };
        side.push(channel.values[around[1]] - floor);
    }
    let error = |values: &[f64]| variance(values) / values.len() as f64;
    let sinks = edges.len().min(insides.len()) >= FEWEST_SPELLS
        && mean(&edges) < 0.7 * mean(&insides)
        && mean(&insides) - mean(&edges) > 5.0 * (error(&edges) + error(&insides)).sqrt();
    // Daily gusts that are merely missing have readings from the whole range, not a pile at a reporting limit.
    let mut all = [edges, insides].concat();
    let is_cut_off =
        quantile(&mut all, 0.1).zip(quantile(&mut all, 0.5)).is_some_and(|(low, middle)| low <= 0.4 * middle);
    is_cut_off && (sinks || channel.heading.mentions("gust gusts gst"))
}

/// Makes the blanks calm, except in a spell far longer than the others, or where the whole station was silent.
pub(super) fn mark(dataset: &Dataset, column: usize, fates: &mut [Fate]) {
    let (rows, spells) = spells(fates);
    let length = |spell: &Range<usize>| (dataset.times[rows[spell.end - 1]] - dataset.times[rows[spell.start]]).abs();
    let usual = quantile(&mut Vec::from_iter(spells.iter().map(length)), 0.95).unwrap_or(0.0);
    let [first, last] = extent(dataset.times.iter().copied());
    let longest = (5.0 * usual).max((30.0 * DAY).min((last - first) / 10.0));
    let others = dataset
        .channels
        .iter()
        .enumerate()
        .filter(|(other, channel)| *other != column && channel.form == Form::Numbers);
    let is_full = |values: &&Vec<f64>| 2 * values.iter().filter(|value| !value.is_nan()).count() > values.len();
    let witnesses: Vec<&Vec<f64>> = others.map(|(_, channel)| &channel.values).filter(is_full).collect();
    for &row in spells.into_iter().filter(|spell| length(spell) <= longest).flat_map(|spell| &rows[spell]) {
        if witnesses.is_empty() || witnesses.iter().any(|values| !values[row].is_nan()) {
            fates[row] = Fate::Below;
        }
    }
}

pub(super) fn describe(blank: Option<Blank>, rows: usize, is_given: bool, account: &mut Account) {
    account.chosen.blank = blank;
    if blank == Some(Blank::Calm) && !is_given {
        account.warn(Doubt::Calm { rows });
    } else if rows > 0 {
        let rows = format::counted(rows, "row");
        account.explain(format!("Calm or below a reporting limit, and so time observed without an event: {rows}."));
    }
}
