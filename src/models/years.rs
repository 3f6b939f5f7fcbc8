//! The extreme of each whole year, as agencies take it.

use std::sync::Arc;

use super::Sample;
use crate::calendar::Calendar;
use crate::extremes::blocks::FEWEST_BLOCKS;
use crate::notice::{NoAnnualFit, Result};
use crate::numeric::range_of;
use crate::record::{Kind, Record, Tail};
use crate::settings::Moving;
use crate::time::{DAY, Duration, Instant, YEAR};

/// A year of maxima counts when at least this share of it was observed.
const COVERED: f64 = 0.9;

/// Loads are oriented.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Year {
    /// That of its middle, so a water year has the name of the year in which it ends.
    pub name: i32,
    pub load: f64,
    /// The extreme is known only to be short of `load`, or beyond it.
    pub is_less: bool,
    pub is_more: bool,
}

#[derive(Debug)]
pub(crate) struct Years {
    pub all: Vec<Year>,
    /// A year, unless the rows of the file are the maxima of other blocks.
    pub block: Duration,
    /// Those that were too little observed.
    pub left_out: usize,
}

impl Years {
    /// # Errors
    ///
    /// If there are too few.
    pub fn of(sample: &Sample) -> Result<Arc<Self>> {
        sample.check_readings()?;
        let (record, asked) = (sample.record, sample.asked());
        let window = sample.settings.moving.as_ref().and_then(Moving::window).unwrap_or_default();
        sample.memory.try_get((sample.year_start(), asked.0.limit), || {
            let (block, found) = match record.quantity.kind {
                Kind::Maxima => of_rows(record),
                _ => (YEAR, of_calendar(record, sample.year_start(), window)),
            };
            let year = |&(middle, (time, load)): &(Instant, (Instant, f64))| {
                let ceiling = record.ceilings.iter().find(|(own, _)| *own == time).map(|(_, ceiling)| *ceiling);
                // A year with no event stayed below the least that counts as one.
                let ceiling = ceiling.or((load == f64::NEG_INFINITY).then(|| range_of(&record.peaks)[0]));
                let name = 1970 + middle.in_units_of(YEAR).floor() as i32;
                Year {
                    name,
                    load: ceiling.unwrap_or(load),
                    is_less: ceiling.is_some(),
                    is_more: asked.0.bound((time, load), DAY).is_some(),
                }
            };
            let all = Vec::from_iter(found.iter().flatten().map(year));
            let left_out = found.len() - all.len();
            match all.len() < FEWEST_BLOCKS {
                true => Err(NoAnnualFit::FewYears { found: all.len(), left_out, fewest: FEWEST_BLOCKS }.into()),
                false => Ok(Self { all, block, left_out }),
            }
        })
    }

    pub fn are_years(&self) -> bool {
        (self.block / YEAR - 1.0).abs() < 0.02
    }

    pub fn loads(&self) -> Vec<f64> {
        self.all.iter().map(|year| year.load).collect()
    }
}

/// The middle of a block, and the time and the size of its extreme. `None` for one that does not count.
type Found = Option<(Instant, (Instant, f64))>;

fn of_rows(record: &Record) -> (Duration, Vec<Found>) {
    let (length, mut found) = (record.exposure / record.len() as f64, Vec::new());
    for (span, rows) in record.spans.iter().zip(record.segments()) {
        // By the calendar, since a flood may come on the last day of its year or on the first.
        let calendar = Calendar::of_rows(record, *span);
        let middle = |time: Instant| calendar.start(calendar.index(time)) + length / 2.0;
        found.extend(rows.map(|row| Some((middle(record.times[row]), (record.times[row], record.peaks[row])))));
    }
    (length, found)
}

/// A drought lasts, so one missing day may hide it, and no `window` may reach back into the year before. Those are the
/// rules of the US Geological Survey for low flows.
fn of_calendar(record: &Record, first_month: usize, window: Duration) -> Vec<Found> {
    let (times, loads) = if record.highs.times.is_empty() {
        (&record.times, &record.peaks)
    } else {
        (&record.highs.times, &record.highs.values)
    };
    let is_daily = !record.highs.times.is_empty() && record.spanned() < 1.5 * DAY * times.len() as f64;
    let (calendar, is_strict) =
        (Calendar::new(record, YEAR).starting(first_month), is_daily && record.quantity.tail == Tail::Lower);
    let year = |(index, observed): (i64, Duration)| {
        let (start, end) = (calendar.start(index), calendar.start(index + 1));
        let reach = (window - DAY).max(Duration::ZERO);
        let first = if is_strict { start + reach } else { start };
        // After each outage, readings came for a while before the first whole window.
        let observed =
            observed + record.spans.iter().filter(|span| (start..end).contains(&span.start)).count() as f64 * reach;
        let rows = times.partition_point(|time| *time < first)..times.partition_point(|time| *time < end);
        let is_whole =
            observed >= COVERED * (end - start) && (!is_strict || rows.len() as f64 >= (end - first).days().floor());
        let top = rows.max_by(|one, other| loads[*one].total_cmp(&loads[*other]));
        is_whole.then(|| (start.midpoint(end), top.map_or((start, f64::NEG_INFINITY), |row| (times[row], loads[row]))))
    };
    calendar.coverage(record).into_iter().filter(|(_, observed)| *observed > Duration::ZERO).map(year).collect()
}
