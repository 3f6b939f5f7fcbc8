//! The highest reading of a signal in each cell of time, for block maxima and for the peaks of storms.

use std::ops::RangeInclusive;

use super::Trace;
use crate::calendar::{Calendar, LENGTHS};
use crate::record::{Clock, Highs, SHORTEST_FOR_STORMS, Span};
use crate::time::{DAY, Duration, Instant, MINUTE};

/// A signal is cut into at most this many cells, unless that would make them longer than a day.
const MOST_CELLS: f64 = 500.0;

/// `step` is the time between readings. Those within an `excluded` stretch do not count.
pub(super) fn of(trace: &Trace, step: Duration, clock: Clock, excluded: &[RangeInclusive<Instant>]) -> Highs {
    let extent = Span { start: trace.times[0], end: trace.times[trace.times.len() - 1] };
    let has_storms = step >= MINUTE && step * trace.times.len() as f64 >= SHORTEST_FOR_STORMS;
    let fitting = LENGTHS.into_iter().rfind(|length| extent.length() / *length <= MOST_CELLS);
    let calendar = Calendar::over(clock, extent, fitting.map_or(DAY, |length| length.min(DAY)));
    let (mut highs, mut cell_end) = (Highs { has_storms, ..Highs::default() }, Instant::DISTANT_PAST);
    for (&time, &value) in trace.times.iter().zip(&trace.values) {
        if time < cell_end && highs.values.last() >= Some(&value)
            || excluded.iter().any(|during| during.contains(&time))
        {
            continue;
        }
        if time < cell_end {
            highs.times.pop();
            highs.values.pop();
        } else {
            cell_end = calendar.start(calendar.index(time) + 1);
        }
        highs.times.push(time);
        highs.values.push(value);
    }
    highs
}
