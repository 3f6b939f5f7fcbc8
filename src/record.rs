//! A record of load events, and the spans of time in which they were watched for.

use std::ops::Range;

use serde::{Deserialize, Serialize};

pub(crate) const MINUTE: f64 = 60.0;
pub(crate) const HOUR: f64 = 3600.0;
pub(crate) const DAY: f64 = 24.0 * HOUR;
pub(crate) const YEAR: f64 = 365.25 * DAY;

/// What one row of the input is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Kind {
    /// A pulse.
    #[default]
    Events,
    /// A sample of a signal, from which pulses are extracted.
    Series,
    /// The maximum of one block, such as a year.
    Maxima,
}

/// Which extreme matters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Tail {
    #[default]
    Upper,
    Lower,
}

impl Tail {
    /// Turns a load in the file's sign into one where larger is worse, and back again.
    pub fn orient(self, load: f64) -> f64 {
        match self {
            Self::Upper => load,
            Self::Lower => 0.0 - load,
        }
    }

    /// [`Self::orient`] for a `[low, high]` pair.
    pub fn orient_interval(self, [low, high]: [f64; 2]) -> [f64; 2] {
        match self {
            Self::Upper => [low, high],
            Self::Lower => [0.0 - high, 0.0 - low],
        }
    }
}

/// What the times count from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Clock {
    /// 1970-01-01 00:00 on the file's own clock.
    #[default]
    Calendar,
    /// An origin that has no date.
    Elapsed,
}

/// A stretch of time, in seconds on the record's clock. Both ends belong to it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Span {
    pub start: f64,
    pub end: f64,
}

impl Span {
    pub fn length(self) -> f64 {
        self.end - self.start
    }
}

/// What the numbers of a record mean.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Quantity {
    /// The column's name, without its unit.
    pub name: String,
    /// Empty when unknown.
    pub unit: String,
    pub kind: Kind,
    pub clock: Clock,
    pub tail: Tail,
}

/// Events in time order.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Record {
    pub quantity: Quantity,
    /// Seconds on `quantity.clock`; never decreasing, and each within one of `spans`.
    pub times: Vec<f64>,
    /// Finite, and oriented by `quantity.tail` so that larger is always worse.
    pub peaks: Vec<f64>,
    /// The time observed: in order and not overlapping. What lies between them is an outage.
    pub spans: Vec<Span>,
    /// Seconds observed: the total of `spans`, unless the user has said otherwise.
    /// For maxima, the number of blocks times the length of one.
    pub exposure: f64,
}

impl Record {
    /// A record observed for exactly its spans.
    pub fn new(quantity: Quantity, times: Vec<f64>, peaks: Vec<f64>, spans: Vec<Span>) -> Self {
        let exposure = spans.iter().map(|span| span.length()).sum();
        Self { quantity, times, peaks, spans, exposure }
    }

    pub fn len(&self) -> usize {
        self.peaks.len()
    }

    /// Events a second.
    pub fn rate(&self) -> f64 {
        self.len() as f64 / self.exposure
    }

    /// The total length of the spans, in seconds.
    pub fn spanned(&self) -> f64 {
        self.spans.iter().map(|span| span.length()).sum()
    }

    /// The events of each span, as ranges of indices. A range may be empty.
    pub fn segments(&self) -> Vec<Range<usize>> {
        let mut start = 0;
        let segment = |span: &Span| {
            let end = start + self.times[start..].partition_point(|&time| time <= span.end);
            std::mem::replace(&mut start, end)..end
        };
        self.spans.iter().map(segment).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn outages_split_the_events_and_are_not_exposure() {
        let spans = [(0.0, 2.0), (5.0, 6.0), (10.0, 11.0)].map(|(start, end)| Span { start, end });
        let times = vec![0.0, 2.0, 2.0, 10.5];
        let record = Record::new(Quantity::default(), times, vec![1.0; 4], spans.to_vec());
        assert_eq!(record.segments(), [0..3, 3..3, 3..4]);
        assert_eq!(record.rate(), 1.0);
    }
}
