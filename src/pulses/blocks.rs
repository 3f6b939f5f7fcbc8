//! The blocks of a record of maxima.

use crate::calendar::Calendar;
use crate::ingest::{Series, quantile};
use crate::record::{Clock, Span};
use crate::time::{DAY, Duration, HOUR, Instant, MONTH, YEAR};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Blocks {
    /// Years that begin so many months after January.
    Years(i64),
    Months,
    /// Of this length, beginning at each row.
    Every(Duration),
}

impl Blocks {
    /// The years or months, if there is one reading in each and few are left out.
    pub fn detect(series: &Series) -> Option<Self> {
        const OCTOBER: i64 = 9;
        if series.annual_peaks && series.clock == Clock::Calendar {
            return Some(Self::Years(OCTOBER));
        }
        if series.clock == Clock::Elapsed {
            let step = series.spacing?.step;
            return ((step / YEAR - 1.0).abs() < 0.01).then_some(Self::Every(step));
        }
        let years = [0, OCTOBER].into_iter().chain(1..12).map(Self::Years);
        years.chain([Self::Months]).find(|blocks| {
            let mut numbers = series.readings.iter().map(|reading| blocks.calendar().index(reading.time));
            let (mut last, mut adjacent) = (numbers.next().unwrap_or(0), 0);
            let are_distinct = numbers.all(|number| {
                adjacent += usize::from(number == last + 1);
                std::mem::replace(&mut last, number) != number
            });
            are_distinct && 3 * adjacent >= 2 * (series.readings.len() - 1)
        })
    }

    /// For rows that the user says are maxima: the usual time from one to the next.
    pub fn assumed(series: &Series) -> Self {
        let steps =
            series.readings.windows(2).map(|pair| (pair[1].time - pair[0].time).seconds()).filter(|step| *step > 0.0);
        let usual = || quantile(&mut steps.collect::<Vec<_>>(), 0.5).map_or(YEAR, Duration::from_seconds);
        let step = series.spacing.map_or_else(usual, |spacing| spacing.step);
        // Dated maxima fall anywhere in their blocks, so their steps only scatter about its length.
        let near = |length: &Duration| (0.8..1.25).contains(&(step / *length));
        let common = [YEAR, MONTH, 7.0 * DAY, DAY, HOUR].into_iter().find(near);
        Self::Every(common.filter(|_| !series.untimed).unwrap_or(step))
    }

    pub fn length(self) -> Duration {
        match self {
            Self::Years(_) => YEAR,
            Self::Months => MONTH,
            Self::Every(length) => length,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Years(0) | Self::Every(_) => "year",
            Self::Years(_) => "water year or season",
            Self::Months => "month",
        }
    }

    fn calendar(self) -> Calendar {
        if let Self::Years(first) = self {
            Calendar::Months { months: 12, first }
        } else {
            Calendar::Months { months: 1, first: 0 }
        }
    }

    fn around(self, time: Instant) -> Span {
        let (calendar, number) = (self.calendar(), self.calendar().index(time));
        let dated = Span { start: calendar.start(number), end: calendar.start(number + 1) };
        let is_dated = !matches!(self, Self::Every(_)) && dated.contains(time);
        if is_dated { dated } else { Span { start: time, end: time + self.length() } }
    }

    /// The runs of blocks that have a value.
    pub fn spans(self, times: &[Instant]) -> Vec<Span> {
        let mut spans: Vec<Span> = Vec::new();
        for block in times.iter().map(|time| self.around(*time)) {
            match spans.last_mut() {
                Some(last) if block.start < last.end + 0.9 * self.length() => last.end = block.end,
                _ => spans.push(block),
            }
        }
        spans
    }
}
