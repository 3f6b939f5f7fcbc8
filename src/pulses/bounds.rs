//! Readings that are known only to lie beyond a limit. On the mild side they are time observed without an event. On
//! the severe side they are bounds on some of the largest loads.

use super::Trace;
use crate::ingest::{Limits, Side};
use crate::record::{Bound, Kind};
use crate::time::Instant;

/// The rows of a trace that lie on either side.
#[derive(Default)]
pub(super) struct Bounded {
    mild: Vec<usize>,
    severe: Vec<usize>,
}

impl Bounded {
    /// Puts each such reading at its limit. `is_upright` if larger readings are worse.
    pub fn of(trace: &mut Trace, limits: &Limits, is_upright: bool) -> Self {
        let mut rows = Self::default();
        for (row, value) in trace.values.iter_mut().enumerate().take_while(|_| !limits.is_empty()) {
            if let (limit, Some(side)) = limits.read(*value) {
                *value = limit;
                if (side == Side::Above) == is_upright { &mut rows.severe } else { &mut rows.mild }.push(row);
            }
        }
        rows
    }

    /// For a trace of which only the `kept` rows are left.
    pub fn renumber(&mut self, kept: &[usize]) {
        for rows in [&mut self.mild, &mut self.severe] {
            *rows = rows.iter().filter_map(|row| kept.binary_search(row).ok()).collect();
        }
    }

    pub fn calm_rows(&self) -> usize {
        self.mild.len()
    }

    /// The time and the limit of each row on the mild side, before [`Self::apply`].
    pub fn ceilings(&self, trace: &Trace) -> Vec<(Instant, f64)> {
        self.mild.iter().map(|&row| (trace.times[row], trace.values[row])).collect()
    }

    /// For a trace that has been oriented, and has lost no row unsaid. A calm row stays in a signal, is no event, and makes a
    /// block one without an event.
    pub fn apply(&self, trace: &mut Trace, kind: Kind) -> Vec<Bound> {
        let bounds =
            self.severe.iter().map(|&row| Bound { time: trace.times[row], at_least: trace.values[row] }).collect();
        if kind == Kind::Events && !self.mild.is_empty() {
            self.mild.iter().for_each(|&row| trace.values[row] = f64::NAN);
            trace.retain(|_, value| !value.is_nan());
        } else if kind == Kind::Maxima && trace.values.iter().all(|value| *value >= 0.0) {
            self.mild.iter().for_each(|&row| trace.values[row] = 0.0);
        }
        bounds
    }
}

/// Keeps the bounds that are still in the trace.
pub(super) fn confirm(bounds: &mut Vec<Bound>, trace: &Trace) {
    bounds.retain(|bound| {
        let first = trace.times.partition_point(|time| *time < bound.time);
        let at_that_time = (first..trace.times.len()).take_while(|row| trace.times[*row] == bound.time);
        at_that_time.take(1000).any(|row| trace.values[row] == bound.at_least)
    });
}
