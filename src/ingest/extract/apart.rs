//! Whether the largest rows stand apart in a column of labels, flags or counts.

use super::cleaner::{Fate, kept_rows};
use crate::ingest::dataset::{Dataset, Form};
use crate::ingest::doubt::Doubt;
use crate::ingest::largest::{LISTED, largest};
use crate::ingest::names;
use crate::ingest::score::{share, usual};
use crate::ingest::select::Subset;

const FEWEST_ROWS: usize = 50;
const SAMPLE: usize = 2000;
const MOST_COLUMNS: usize = 60;

/// Nine rows in ten must have one label, and three or more of the ten largest another: six times their share or more.
/// By chance, that happens to about one column in a hundred.
pub(super) fn find(dataset: &Dataset, value: usize, series: &Subset, fates: &[Fate]) -> Option<Doubt> {
    let rows = kept_rows(&dataset.channels[value].values, fates);
    let sample = Vec::from_iter(rows.clone().step_by(fates.len().div_ceil(SAMPLE).max(1)).map(|(row, _)| row));
    let top = std::cell::LazyCell::new(|| largest(rows.clone(), LISTED));
    let columns = dataset.channels.iter().enumerate().take(MOST_COLUMNS);
    columns
        .filter(|(column, channel)| *column != value && !channel.values.is_empty() && sample.len() >= FEWEST_ROWS)
        .find_map(|(column, channel)| {
            let label = |row: usize| channel.values[row].to_bits();
            let usual = usual(sample.iter().map(|row| label(*row)))?;
            // Among numbers, only a count of one step says what a row is.
            let is_count = channel.written(f64::from_bits(usual)) == "1"
                && (names::is_gathering_time(&channel.heading)
                    || channel.form == Form::Numbers
                        && channel.values.iter().all(|count| count.is_nan() || *count >= 1.0 && count.fract() == 0.0));
            let others = share(sample.iter().map(|row| label(*row) != usual));
            let is_telling = others <= 0.1 && (is_count || channel.form == Form::Labels && !channel.is_free_text);
            let count = if is_telling { top.iter().filter(|(row, _)| label(*row) != usual).count() } else { 0 };
            (count >= 3 && count as f64 >= 6.0 * others * LISTED as f64).then(|| Doubt::ApartByLabel {
                column: dataset.title(column),
                count,
                usual: channel.written(f64::from_bits(usual)),
                series: series.and(column, f64::from_bits(usual)).write(dataset),
                is_count,
            })
        })
}
