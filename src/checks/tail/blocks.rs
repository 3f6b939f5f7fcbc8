//! The maxima of calendar blocks.

use crate::checks::statistics::sorted;
use crate::format;
use crate::notice::{Error, Result};
use crate::record::{Clock, DAY, HOUR, Kind, MINUTE, Record, YEAR};

pub(crate) const MONTH: f64 = YEAR / 12.0;
const LENGTHS: [f64; 11] = [YEAR, MONTH, 7.0 * DAY, DAY, 6.0 * HOUR, HOUR, 10.0 * MINUTE, MINUTE, 10.0, 1.0, 0.1];
/// A block counts when at least this share of it was observed.
const COVERED: f64 = 0.8;
/// The maximum of a block with no event is unknown but low, so leaving out many would bias the rest upwards.
const MOST_EMPTY: f64 = 0.05;
/// More blocks are not worth having if each holds fewer events: their maxima would be ordinary loads.
const EVENTS_PER_BLOCK: f64 = 20.0;

/// Numbered blocks of one length.
#[derive(Clone, Copy)]
pub(crate) enum Calendar {
    Months(i64),
    Even { origin: f64, length: f64 },
}

impl Calendar {
    /// Whole months and years follow the calendar, weeks start on Monday, and shorter blocks at midnight.
    /// On a clock with no dates, blocks start with the record.
    pub fn new(record: &Record, length: f64) -> Self {
        let months = (length / MONTH).round();
        let [start, end] = [record.spans[0].start, record.spans[record.spans.len() - 1].end];
        let dated = record.quantity.clock == Clock::Calendar;
        let in_range = format::civil(start - length).and(format::civil(end + length)).is_some();
        match dated {
            true if in_range && (length / (months * MONTH) - 1.0).abs() < 0.001 => Self::Months(months as i64),
            true => Self::Even { origin: if length == 7.0 * DAY { 4.0 * DAY } else { 0.0 }, length },
            false => Self::Even { origin: start, length },
        }
    }

    pub fn index(self, time: f64) -> i64 {
        match self {
            Self::Months(months) => format::civil(time.floor())
                .map_or(0, |date| (12 * i64::from(date.year()) + i64::from(date.month()) - 1).div_euclid(months)),
            Self::Even { origin, length } => ((time - origin) / length).floor() as i64,
        }
    }

    pub fn start(self, index: i64) -> f64 {
        match self {
            Self::Months(months) => {
                let (year, month) = ((index * months).div_euclid(12), (index * months).rem_euclid(12));
                let date = jiff::civil::Date::new(year as i16, month as i8 + 1, 1);
                date.map_or(f64::NAN, |date| date.duration_since(jiff::civil::date(1970, 1, 1)).as_secs_f64())
            }
            Self::Even { origin, length } => origin + index as f64 * length,
        }
    }

    /// Each block that the record reaches into, in order, with the seconds of it that were observed.
    pub fn coverage(self, record: &Record) -> Vec<(i64, f64)> {
        let mut blocks: Vec<(i64, f64)> = Vec::new();
        for span in &record.spans {
            for index in self.index(span.start)..=self.index(span.end) {
                let seconds = (span.end.min(self.start(index + 1)) - span.start.max(self.start(index))).max(0.0);
                match blocks.last_mut() {
                    Some((last, total)) if *last == index => *total += seconds,
                    _ => blocks.push((index, seconds)),
                }
            }
        }
        blocks
    }

    /// The events of one block.
    pub fn events(self, record: &Record, index: i64) -> std::ops::Range<usize> {
        let before = |moment: f64| record.times.partition_point(|&time| time < moment);
        let first = before(self.start(index));
        first..before(self.start(index + 1)).max(first)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct BlockMaxima {
    /// The nominal length of a block, in seconds.
    pub length: f64,
    /// The mean exposure of the blocks that count.
    pub exposure: f64,
    /// Oriented, in increasing order.
    pub ascending: Vec<f64>,
    /// Blocks that were too little observed, or held no event.
    pub left_out: usize,
}

impl BlockMaxima {
    /// The rows of a file of maxima, each `length` seconds.
    pub fn given(maxima: &[f64], length: f64) -> Self {
        Self { length, exposure: length, ascending: sorted(maxima.to_vec()), left_out: 0 }
    }

    /// The maxima of blocks `length` seconds long, or of the longest round length that gives twice `fewest` blocks.
    /// Years, which hold every season, need only `fewest`; so does any length when no shorter one will do.
    ///
    /// # Errors
    ///
    /// If that gives under `fewest` well-covered blocks, or many blocks with no event.
    pub fn of(record: &Record, length: Option<f64>, fewest: usize) -> Result<Self> {
        if record.quantity.kind == Kind::Maxima {
            return Ok(Self::given(&record.peaks, record.exposure / record.len() as f64));
        }
        let with_length = |length| Self::with_length(record, length).filter(|found| found.ascending.len() >= fewest);
        let found = match length {
            Some(length) => with_length(length),
            None => {
                let mut usable = LENGTHS.into_iter().filter_map(with_length);
                let longest = usable.next();
                let enough = |found: &Self| found.length == YEAR || found.ascending.len() >= 2 * fewest;
                let is_full = |found: &Self| found.exposure * record.rate() >= EVENTS_PER_BLOCK;
                if longest.as_ref().is_none_or(enough) {
                    longest
                } else {
                    usable.find(enough).filter(is_full).or(longest)
                }
            }
        };
        found.ok_or_else(|| {
            let (which, remedy) = match length {
                Some(length) => {
                    (format!("Blocks of {} do not give", format::duration(length)), "Choose another length")
                }
                None => ("No round length of block gives".into(), "Use a longer record"),
            };
            let covered = format::percent(COVERED);
            let need = format!("{fewest} blocks that were {covered} observed, nearly all with an event");
            Error::new("few_blocks", format!("{which} {need}. {remedy}."))
        })
    }

    fn with_length(record: &Record, length: f64) -> Option<Self> {
        if record.spanned() / length > 2.0 * record.len() as f64 || record.spanned() < length {
            return None;
        }
        let calendar = Calendar::new(record, length);
        let mut blocks = calendar.coverage(record);
        let reached = blocks.iter().filter(|(_, seconds)| *seconds > 0.0).count();
        blocks.retain(|&(index, seconds)| seconds >= COVERED * (calendar.start(index + 1) - calendar.start(index)));
        let maximum =
            |&(index, _): &(i64, f64)| record.peaks[calendar.events(record, index)].iter().copied().reduce(f64::max);
        let ascending = sorted(blocks.iter().filter_map(maximum).collect());
        let observed = blocks.iter().map(|(_, seconds)| seconds).sum::<f64>() / blocks.len() as f64;
        let exposure = observed * record.exposure / record.spanned();
        let left_out = reached.saturating_sub(ascending.len());
        (ascending.len() as f64 >= (1.0 - MOST_EMPTY) * blocks.len() as f64).then_some(Self {
            length,
            exposure,
            ascending,
            left_out,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::record::{Quantity, Span};

    /// One event each noon from 1970, whose peak is the number of its day.
    fn daily(spans: &[[i32; 2]]) -> Record {
        let days: Vec<f64> = spans.iter().flat_map(|&[start, end]| start..end).map(f64::from).collect();
        let spans = spans.iter().map(|days| Span { start: f64::from(days[0]) * DAY, end: f64::from(days[1]) * DAY });
        Record::new(Quantity::default(), days.iter().map(|day| (day + 0.5) * DAY).collect(), days, spans.collect())
    }

    #[test]
    fn months_and_years_follow_the_calendar_and_thin_ones_are_counted() {
        let record = daily(&[[-31, 70], [85, 1096]]);
        let months = BlockMaxima::of(&record, Some(MONTH), 10).unwrap();
        assert_eq!((&months.ascending[..4], months.left_out), (&[-1.0, 30.0, 58.0, 119.0][..], 1));
        let years = BlockMaxima::of(&record, Some(YEAR), 3).unwrap();
        assert_eq!((years.ascending, years.left_out), (vec![364.0, 729.0, 1095.0], 1));
        assert_eq!(years.exposure, (1096.0 - 15.0) / 3.0 * DAY);
        // 4 January 1970 was a Sunday.
        assert!(BlockMaxima::of(&record, Some(7.0 * DAY), 10).unwrap().ascending.contains(&3.0));
    }

    #[test]
    fn the_automatic_block_is_the_longest_that_gives_enough() {
        let length = |days| BlockMaxima::of(&daily(&[[0, days]]), None, 10).map(|maxima| maxima.length);
        assert_eq!([4000, 1000, 365, 100, 11].map(|days| length(days).unwrap()), [YEAR, MONTH, MONTH, 7.0 * DAY, DAY]);
        assert_eq!(length(8).unwrap_err().code, "few_blocks");
    }
}
