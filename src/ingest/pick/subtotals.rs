//! Rows that add up the rows beside them, and carry a date of that month or year.

use std::ops::Range;

use super::Fate;
use crate::format;
use crate::ingest::dataset::Dataset;
use crate::ingest::report::Account;
use crate::ingest::skips::Skip;
use crate::notice::Severity;

const FEWEST_BLOCKS: usize = 3;
const FEWEST_ROWS_IN_BLOCK: usize = 6;
/// A year's total reaches back over those of its months, and a few stray rows.
const MOST_BLOCKS_IN_SUM: usize = 20;
/// The share by which a total may differ from the sum of its rounded rows.
const ROUNDING: f64 = 0.01;

/// What was found among the rows that stand where totals do.
#[derive(Default)]
pub(super) struct Subtotals {
    /// The line and the value of each that does not add up, and yet is larger than every row of its block.
    doubtful: Vec<(usize, f64)>,
}

/// The rows in the order in which each total comes after its block.
struct Run {
    rows: Vec<usize>,
    values: Vec<f64>,
    /// The places at which a total could stand.
    stalls: Vec<usize>,
}

impl Subtotals {
    /// Time stands still or goes back once in each block: at a total below it, or just after a total above it.
    pub fn mark(&mut self, dataset: &Dataset, values: &[f64], fates: &mut [Fate]) {
        if dataset.is_one_run() {
            return;
        }
        let rows = Vec::from_iter((0..fates.len()).filter(|row| fates[*row] != Fate::Skipped(Skip::OtherSeries)));
        let stalls =
            Vec::from_iter((1..rows.len()).filter(|at| dataset.times[rows[*at]] <= dataset.times[rows[at - 1]]));
        if stalls.len() < FEWEST_BLOCKS || stalls.len() * FEWEST_ROWS_IN_BLOCK > rows.len() {
            return;
        }
        let values = Vec::from_iter(rows.iter().map(|row| if fates[*row] == Fate::Kept { values[*row] } else { 0.0 }));
        let mut run = Run { rows, values, stalls };
        if !run.has_totals() {
            run.reverse();
            if !run.has_totals() {
                return;
            }
        }
        for (stall, &at) in run.stalls.iter().enumerate() {
            let (row, value) = (run.rows[at], run.values[at]);
            if fates[row] != Fate::Kept {
                continue;
            }
            if run.is_total(stall) {
                (fates[row], run.values[at]) = (Fate::Skipped(Skip::Subtotal), 0.0);
            } else if run.values[run.block(stall)].iter().all(|other| other.abs() < value.abs()) {
                self.doubtful.push((dataset.line(row), value));
            }
        }
    }

    pub fn describe(&self, (count, example): (usize, &str), account: &mut Account) {
        if count > 0 {
            let rows = format::counted(count, "row");
            let message = format!("Sums of the rows beside them were left out: {rows}, beginning with {example}.");
            account.warn(Severity::Note, "subtotals", message);
        }
        if let Some((line, value)) = self.doubtful.iter().max_by(|one, other| one.1.abs().total_cmp(&other.1.abs())) {
            let message = format!(
                "Kept as loads: {} placed like the totals of this file, without adding up. The largest is {value}, at \
                 line {line}. If it is a total, delete its row; if it is a reading, give it a time of its own.",
                format::counted(self.doubtful.len(), "row"),
            );
            account.warn(Severity::Serious, "doubtful_total", message);
        }
    }
}

impl Run {
    fn reverse(&mut self) {
        self.rows.reverse();
        self.values.reverse();
        self.stalls = self.stalls.iter().rev().map(|at| self.rows.len() - at).collect();
    }

    /// The places between one stall and that before it.
    fn block(&self, stall: usize) -> Range<usize> {
        stall.checked_sub(1).map_or(0, |before| self.stalls[before] + 1)..self.stalls[stall]
    }

    fn has_totals(&self) -> bool {
        let filled = || (0..self.stalls.len()).filter(|stall| self.values[self.stalls[*stall]] != 0.0);
        let adding_up = filled().filter(|stall| {
            let block = &self.values[self.block(*stall)];
            // One reading that comes twice among zeros is no evidence.
            block.iter().filter(|value| **value != 0.0).count() > 1
                && agrees(block.iter().sum(), self.values[self.stalls[*stall]], ROUNDING)
        });
        adding_up.count() >= FEWEST_BLOCKS.max(filled().count() / 2)
    }

    /// Two readings at one time cut a block in two, and the total may count either or both.
    fn is_total(&self, stall: usize) -> bool {
        let (total, mut sums) = (self.values[self.stalls[stall]], [0.0; 3]);
        (0..=stall).rev().take(MOST_BLOCKS_IN_SUM).any(|earlier| {
            let block = self.block(earlier);
            // A large reading may come near the sum of a few small ones by chance.
            let is_short = 2 * (self.stalls[stall] - block.start) * self.stalls.len() < self.rows.len();
            let [one, other] = [1, 0].map(|back| if earlier < stall { self.values[block.end - back] } else { 0.0 });
            let all = self.values[block].iter().sum::<f64>() + other;
            sums = [sums[0] + all, sums[1] + all - other, sums[2] + all - if other == 0.0 { 0.0 } else { one }];
            sums.into_iter().any(|sum| agrees(sum, total, if is_short { 1e-6 } else { ROUNDING }))
        })
    }
}

fn agrees(sum: f64, total: f64, share: f64) -> bool {
    (sum - total).abs() <= share * total.abs()
}
