//! Rows that add up the rows beside them, and carry a date of that month or year.

use super::Fate;
use crate::format;
use crate::ingest::dataset::Dataset;
use crate::ingest::report::Account;
use crate::ingest::skips::Skip;
use crate::notice::Severity;

const FEWEST_BLOCKS: usize = 3;
const FEWEST_ROWS_IN_BLOCK: usize = 6;

/// Time stands still or goes back once in each block: at a total below it, or just after a total above it.
pub(super) fn mark(dataset: &Dataset, values: &[f64], fates: &mut [Fate]) {
    if dataset.is_one_run() {
        return;
    }
    let rows = Vec::from_iter((0..fates.len()).filter(|row| fates[*row] != Fate::Skipped(Skip::OtherSeries)));
    let stalls = Vec::from_iter((1..rows.len()).filter(|at| dataset.times[rows[*at]] <= dataset.times[rows[at - 1]]));
    if stalls.len() < FEWEST_BLOCKS || stalls.len() * FEWEST_ROWS_IN_BLOCK > rows.len() {
        return;
    }
    let value = |at: usize| if fates[rows[at]] == Fate::Kept { values[rows[at]] } else { 0.0 };
    let starts = [0].into_iter().chain(stalls.iter().map(|stall| stall + 1));
    let below = Vec::from_iter(stalls.iter().zip(starts).map(|(&total, start)| (total, start..total)));
    let ends = stalls[1..].iter().map(|stall| stall - 1).chain([rows.len()]);
    let above = Vec::from_iter(stalls.iter().zip(ends).map(|(&first, end)| (first - 1, first..end)));
    for blocks in [below, above] {
        let filled = || blocks.iter().filter(|(total, _)| value(*total) != 0.0);
        let adding_up = filled().filter(|(total, block)| {
            // One reading that comes twice among zeros is no sum.
            block.clone().filter(|at| value(*at) != 0.0).count() > 1
                && (block.clone().map(value).sum::<f64>() / value(*total) - 1.0).abs() < 0.01
        });
        if adding_up.count() >= FEWEST_BLOCKS.max(filled().count() / 2) {
            return blocks.iter().for_each(|(total, _)| fates[rows[*total]] = Fate::Skipped(Skip::Subtotal));
        }
    }
}

pub(super) fn describe((count, example): (usize, &str), account: &mut Account) {
    if count > 0 {
        let rows = format::counted(count, "row");
        let message = format!("Sums of the rows beside them were left out: {rows}, beginning with {example}.");
        account.warn(Severity::Note, "subtotals", message);
    }
}
