//! The columns whose labels divide a long table into series.

use super::habit::is_coordinate;
use crate::ingest::dataset::{Channel, Dataset, Form};
use crate::ingest::doubt::Doubt;
use crate::ingest::names::{self, PLACES};
use crate::ingest::remark::Remark;
use crate::ingest::report::Account;
use crate::record::Clock;

pub(super) const STATIONS: &str = "stn station stations site";
/// Whole names of columns that always divide, even where the series share no time.
const ALWAYS: &str = "stn siteno siteid stationsid station stationid stationname stationnumber monitoringlocationid \
    parameter parametercode parametercd variable element unit units unitofmeasure";
/// These number the rows that share a time.
const ORDINALS: &str = "rank row index idx record order seq sequence";
const MOST_COLUMNS: usize = 3;
/// Times are compared in about this many rows.
const SAMPLE: usize = 30_000;

/// The columns, besides those `given`, that divide the rows which are `wanted`.
pub(super) fn find(dataset: &Dataset, value: usize, given: &[usize], wanted: &dyn Fn(usize) -> bool) -> Vec<usize> {
    let times = &dataset.times;
    let declared = (0..dataset.channels.len())
        .filter(|column| dataset.channels[*column].heading.divides && dataset.channels[*column].form == Form::Labels);
    if declared.clone().next().is_some() {
        let rows = Vec::from_iter((0..times.len()).filter(|row| wanted(*row)));
        // Later rows may fill other places.
        let varies = |column: &usize| changes(&dataset.channels[*column], &rows).next().is_some();
        return declared.filter(|column| varies(column) || dataset.is_partial && !given.contains(column)).collect();
    }
    let could_divide = |column: &usize| {
        let channel = &dataset.channels[*column];
        *column != value
            && (!dataset.is_one_run() || channel.heading.is_called(ALWAYS) || names_places(channel))
            && is_label(channel)
    };
    let mut candidates = Vec::from_iter((0..dataset.channels.len()).filter(could_divide).take(40));
    if candidates.is_empty() {
        return candidates;
    }
    let rows = Vec::from_iter((0..times.len()).filter(|row| wanted(*row)));
    candidates.retain(|column| changes(&dataset.channels[*column], &rows).next().is_some());
    let mut found = by_shared_times(dataset, value, &candidates, &rows);
    let sample = Vec::from_iter(rows.iter().copied().step_by(rows.len().div_ceil(SAMPLE).max(1)));
    for &column in &candidates {
        let groups =
            |columns: &[usize]| distinct(sample.iter().map(|row| [group(dataset, columns, *row), 0, 0]).collect(), 1);
        // A list of events may have each from a place of its own.
        let channel = &dataset.channels[column];
        let are_long = || 10 * groups(&[column]) <= sample.len();
        let divides = channel.heading.is_called(ALWAYS)
            || found.is_empty() && (names_places(channel) && are_long() || restarts(dataset, column, &rows));
        if divides
            && found.len() < MOST_COLUMNS
            && (found.is_empty() || groups(&[&found[..], &[column]].concat()) > groups(&found))
        {
            found.push(column);
        }
    }
    found
}

fn names_places(channel: &Channel) -> bool {
    let is_name = |word: &String| crate::ingest::heading::is_among(word, "name id no nr number code");
    channel.heading.mentions(PLACES)
        && channel.heading.words().iter().filter(|word| !is_name(word)).count() == 1
        && (channel.form == Form::Labels || channel.values.iter().take(SAMPLE).all(|value| value.fract() == 0.0))
}

fn is_label(channel: &Channel) -> bool {
    let heading = &channel.heading;
    match channel.form {
        _ if heading.mentions(ORDINALS) && !heading.mentions(STATIONS) || names::is_flag(heading) => false,
        Form::Labels => !channel.is_free_text,
        Form::Numbers => {
            names::merit(heading).is_none_or(|merit| merit <= 1)
                || heading.is_called("depth height level")
                || is_coordinate(channel)
                || heading.is_called(ALWAYS)
        }
        Form::Times | Form::Unread => false,
    }
}

/// The places in `rows` at which the label changes.
fn changes<'a>(channel: &'a Channel, rows: &'a [usize]) -> impl Iterator<Item = usize> + 'a {
    (1..rows.len()).filter(|place| channel.values[rows[place - 1]].to_bits() != channel.values[rows[*place]].to_bits())
}

fn mix(hash: u64, number: f64) -> u64 {
    let product = (hash ^ number.to_bits() ^ number.to_bits() >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    product ^ product >> 29
}

/// A number for a row's labels.
fn group(dataset: &Dataset, columns: &[usize], row: usize) -> u64 {
    columns.iter().fold(1, |hash, column| mix(hash, dataset.channels[*column].values[row]))
}

/// How many keys differ in their first `depth` parts.
fn distinct(mut keys: Vec<[u64; 3]>, depth: usize) -> usize {
    keys.sort_unstable();
    keys.chunk_by(|one, next| one[..depth] == next[..depth]).count()
}

/// Where many times come with several values: the columns under whose labels each comes once.
fn by_shared_times(dataset: &Dataset, value: usize, candidates: &[usize], rows: &[usize]) -> Vec<usize> {
    // All rows of a time are taken, or none.
    let stride = rows.len().div_ceil(SAMPLE).max(1) as u64;
    let rows = Vec::from_iter(
        rows.iter().copied().filter(|row| mix(1, dataset.times[*row]).is_multiple_of(stride)).take(4 * SAMPLE),
    );
    let keys = |columns: &[usize]| -> Vec<[u64; 3]> {
        let values = &dataset.channels[value].values;
        rows.iter()
            .map(|&row| [group(dataset, columns, row), dataset.times[row].to_bits(), values[row].to_bits()])
            .collect()
    };
    let clashes = |columns: &[usize]| distinct(keys(columns), 3) - distinct(keys(columns), 2);
    let (at_first, times) = (clashes(&[]), distinct(keys(&[]), 2));
    let mut found = Vec::new();
    while 10 * at_first >= rows.len().max(30) && found.len() < MOST_COLUMNS {
        // Series share their times, so they fill much of the table of labels against times. Notes and other
        // measurements also tell rows apart, but leave it nearly empty.
        let is_dense = |columns: &Vec<usize>| {
            let (groups, share) = (distinct(keys(columns), 1), if columns.len() > 1 { 0.4 } else { 0.2 });
            rows.len() as f64 >= share * groups as f64 * times as f64 && rows.len() >= 2 * groups
        };
        let wider =
            candidates.iter().filter(|column| !found.contains(*column)).map(|column| [&found[..], &[*column]].concat());
        let Some((left, best)) =
            wider.filter(is_dense).map(|columns| (clashes(&columns), columns)).min_by_key(|each| each.0)
        else {
            break;
        };
        if 50 * left <= at_first {
            return best;
        }
        found = best;
    }
    Vec::new()
}

/// Whether the rows come in a block for each label, and time starts again with the blocks.
fn restarts(dataset: &Dataset, column: usize, rows: &[usize]) -> bool {
    let channel = &dataset.channels[column];
    let starts = Vec::from_iter(changes(channel, rows).take(rows.len() / 5 + 1));
    let goes_back = |place: &usize| dataset.times[rows[*place]] < dataset.times[rows[place - 1]];
    let (at_starts, in_all) =
        (starts.iter().filter(|place| goes_back(place)).count(), (1..rows.len()).filter(goes_back).count());
    let labels = starts.iter().chain(&[0]).map(|place| [channel.values[rows[*place]].to_bits(), 0, 0]);
    starts.len() <= rows.len() / 5
        && 2 * at_starts > starts.len()
        && in_all <= at_starts + rows.len() / 100
        && distinct(labels.collect(), 1) == starts.len() + 1
}

/// Warns of the same times coming again with other values, where no label tells the series apart.
pub(super) fn warn_of_restarts(dataset: &Dataset, value: usize, account: &mut Account) {
    let (times, values) = (&dataset.times, &dataset.channels[value].values);
    if dataset.is_one_run() {
        return;
    }
    let filled = Vec::from_iter((0..times.len()).filter(|row| !values[*row].is_nan()).take(10 * SAMPLE));
    let groups = || filled.chunk_by(|one, next| times[*one] == times[*next]);
    let sizes = Vec::from_iter(groups().map(<[usize]>::len));
    let usual = sizes.get(sizes.len() / 2).copied().unwrap_or(0);
    let are_equal = || groups().take(100).all(|rows| rows.iter().all(|row| values[*row] == values[rows[0]]));
    if usual > 1
        && sizes.len() >= 20
        && 10 * sizes.iter().filter(|size| **size == usual).count() >= 9 * sizes.len()
        && !are_equal()
    {
        return account.warn(Remark::SharedTimes { each: usual });
    }
    let Some(second) = (1..times.len()).find(|row| times[*row] < times[row - 1]).filter(|second| *second >= 10) else {
        return;
    };
    let Some(start) = times[..second].iter().position(|time| *time == times[second]) else { return };
    let again = (start..second).zip(second..times.len()).take_while(|(one, other)| times[*one] == times[*other]);
    // An hour comes twice when the clocks go back, but a logger that restarts returns to its very start.
    let fewest = if start == 0 && dataset.timing.clock == Clock::Elapsed { 10 } else { (second / 4).max(10) };
    if again.filter(|(one, other)| (values[*one] - values[*other]).abs() > 0.0).count() >= fewest {
        account.warn(Doubt::TimesAgain { line: dataset.line(second) });
    }
}
