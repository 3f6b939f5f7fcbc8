//! Rows that add up the rows beside them, and carry a date of that day, month or year.

use std::ops::Range;

use super::Fate;
use crate::calendar::Calendar;
use crate::ingest::dataset::Dataset;
use crate::ingest::remark::Remark;
use crate::ingest::report::Account;
use crate::ingest::seconds::DAY;
use crate::ingest::skips::Skip;
use crate::record::Clock;
use crate::time::{Duration, Instant};

const FEWEST_BLOCKS: usize = 3;
const FEWEST_ROWS_IN_BLOCK: usize = 4;
/// A year's total reaches back over those of its months, and a few stray rows.
const MOST_BLOCKS_IN_SUM: usize = 20;
/// The share by which a total may differ from the sum of its rounded rows.
const ROUNDING: f64 = 0.01;
/// The first rows, in which totals must show.
const SAMPLE: usize = 20_000;

#[derive(Default)]
pub(super) struct Subtotals {
    /// The line and the value of each row that stands where a total does and passes its block, but is not its sum.
    doubtful: Vec<(usize, f64)>,
}

/// Where the totals of a table may stand.
#[derive(Clone, Copy)]
struct Layout {
    /// At the edge of each of these; or else where time stands still or goes back.
    periods: Option<Calendar>,
    is_above: bool,
}

/// The rows in the order in which each total comes after its block.
struct Run {
    rows: Vec<usize>,
    values: Vec<f64>,
    /// The places at which a total could stand.
    ends: Vec<usize>,
}

impl Subtotals {
    pub fn mark(&mut self, dataset: &Dataset, values: &[f64], fates: &mut [Fate]) {
        let run = |layout: Layout, most: usize| Run::new(layout, most, &dataset.times, values, fates);
        let Some(layout) = layouts(dataset).find(|layout| run(*layout, SAMPLE).has_totals()) else { return };
        let mut run = run(layout, usize::MAX);
        for (end, &at) in run.ends.iter().enumerate() {
            let (row, value) = (run.rows[at], run.values[at]);
            if fates[row] != Fate::Kept {
                continue;
            }
            if run.is_total(end) {
                (fates[row], run.values[at]) = (Fate::Skipped(Skip::Subtotal), 0.0);
            } else if run.values[run.block(end)].iter().all(|other| other.abs() < value.abs()) {
                self.doubtful.push((dataset.line(row), value));
            }
        }
        // Small ones are no large loads either way.
        let largest = run.values.iter().fold(0.0, |largest, value| value.abs().max(largest));
        self.doubtful.retain(|(_, value)| 4.0 * value.abs() > largest);
    }

    pub fn describe(&self, account: &mut Account) {
        if let Some(&(line, largest)) = self.doubtful.iter().max_by(|one, other| one.1.abs().total_cmp(&other.1.abs()))
        {
            let others = self.doubtful.iter().map(|(other, _)| *other).filter(|other| *other != line);
            account.warn(Remark::DoubtfulTotals { largest, lines: [line].into_iter().chain(others).collect() });
        }
    }
}

/// Those that the first rows leave room for.
fn layouts(dataset: &Dataset) -> impl Iterator<Item = Layout> {
    let [first, last] = crate::numeric::extent(dataset.times.iter().take(SAMPLE).copied());
    let months = |months| Calendar::Months { months, first: 0 };
    let periods =
        [Calendar::Even { origin: Instant::ORIGIN, length: Duration::from_seconds(DAY) }, months(1), months(12)]
            .into_iter()
            .filter(move |each| {
                dataset.timing.clock == Clock::Calendar
                    && first < last
                    && each.index(Instant::from_seconds(last)) - each.index(Instant::from_seconds(first)) >= 2
            });
    let stalls = (!dataset.is_one_run()).then_some(None);
    stalls
        .into_iter()
        .chain(periods.map(Some))
        .flat_map(|periods| [false, true].map(|is_above| Layout { periods, is_above }))
}

impl Run {
    fn new(layout: Layout, most: usize, times: &[f64], values: &[f64], fates: &[Fate]) -> Self {
        let is_own = |row: &usize| fates[*row] != Fate::Skipped(Skip::OtherSeries);
        let mut rows = Vec::from_iter((0..fates.len()).filter(is_own).take(most));
        let (time, mut period) = (|at: usize| times[rows[at]], 0.0..0.0);
        let is_start = |at: &usize| match layout.periods {
            None => *at > 0 && time(*at) <= time(at - 1),
            Some(_) if period.contains(&time(*at)) => false,
            Some(calendar) => {
                let index = calendar.index(Instant::from_seconds(time(*at)));
                period = calendar.start(index).seconds()..calendar.start(index + 1).seconds();
                true
            }
        };
        let starts = (0..rows.len()).filter(is_start);
        // Time stalls at a total below its block, or just after a total above it.
        let mut ends: Vec<usize> = match (layout.periods, layout.is_above) {
            (None, false) | (Some(_), true) => starts.collect(),
            (None, true) => starts.map(|at| at - 1).collect(),
            (Some(_), false) => starts.chain([rows.len()]).skip(1).map(|at| at - 1).collect(),
        };
        if layout.is_above {
            rows.reverse();
            ends = ends.iter().rev().map(|at| rows.len() - 1 - at).collect();
        }
        let values = rows.iter().map(|row| if fates[*row] == Fate::Kept { values[*row] } else { 0.0 }).collect();
        Self { rows, values, ends }
    }

    /// The places between one end and that before it.
    fn block(&self, end: usize) -> Range<usize> {
        end.checked_sub(1).map_or(0, |before| self.ends[before] + 1)..self.ends[end]
    }

    fn has_totals(&self) -> bool {
        let filled = || (0..self.ends.len()).filter(|end| self.values[self.ends[*end]] != 0.0);
        let adding_up = filled().filter(|end| {
            let block = &self.values[self.block(*end)];
            // One reading that comes twice among zeros is no evidence.
            agrees(block.iter().sum(), self.values[self.ends[*end]], ROUNDING)
                && block.iter().filter(|value| **value != 0.0).count() > 1
        });
        self.ends.len() * FEWEST_ROWS_IN_BLOCK <= self.rows.len()
            && adding_up.count() >= FEWEST_BLOCKS.max(filled().count() / 2)
    }

    /// Two readings at one time cut a block in two, and the total may count either or both.
    fn is_total(&self, end: usize) -> bool {
        let (total, mut sums) = (self.values[self.ends[end]], [0.0; 3]);
        (0..=end).rev().take(MOST_BLOCKS_IN_SUM).any(|earlier| {
            let block = self.block(earlier);
            // A large reading may come near the sum of a few small ones by chance.
            let is_short = 2 * (self.ends[end] - block.start) < self.rows.len() / self.ends.len();
            let value =
                |back: usize| block.end.checked_sub(back).filter(|_| earlier < end).map_or(0.0, |at| self.values[at]);
            let (one, other) = (value(1), value(0));
            let all = self.values[block].iter().sum::<f64>() + other;
            sums = [sums[0] + all, sums[1] + all - other, sums[2] + all - if other == 0.0 { 0.0 } else { one }];
            sums.into_iter().any(|sum| agrees(sum, total, if is_short { 1e-6 } else { ROUNDING }))
        })
    }
}

fn agrees(sum: f64, total: f64, share: f64) -> bool {
    (sum - total).abs() <= share * total.abs()
}
