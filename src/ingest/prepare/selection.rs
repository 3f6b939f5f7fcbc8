//! The part of a record that the user wants: `from`, `to` and `exclude`.

use std::ops::Range;

use super::Trace;
use super::detrend::median;
use crate::ingest::report::{Preparation, quoted};
use crate::ingest::stamp::{self, Day, Stamp};
use crate::notice::{Error, Result, Severity};
use crate::record::{Clock, Kind, Span};
use crate::settings::{Duration, Settings, Value};

pub(super) struct Selection {
    /// What lies before `from` and after `to`.
    outside: Vec<Range<f64>>,
    excluded: Vec<Range<f64>>,
    /// Single times, as written and as the stretch that they could mean.
    spikes: Vec<(String, Range<f64>)>,
}

/// A time in a setting.
struct Moment {
    time: f64,
    /// The end of what it names: a date lasts until midnight.
    end: f64,
    /// The times that would be written this way.
    matches: Range<f64>,
}

impl Moment {
    fn read(key: &str, text: &str, clock: Clock) -> Result<Self> {
        let (moment, example) = match clock {
            Clock::Calendar => (Self::dated(text.trim()), "a date such as 2024-01-31 or 2024-01-31T13:05"),
            Clock::Elapsed => {
                (Self::elapsed(text.trim()), "an elapsed time such as 90s, since the record has no dates")
            }
        };
        moment
            .ok_or_else(|| Error::new("bad_setting", format!("{} is not a valid {key}. Give {example}.", quoted(text))))
    }

    fn dated(text: &str) -> Option<Self> {
        let (start, end) = if let Ok(year @ 0..10_000) = text.parse() {
            (stamp::midnight(year, 1, 1)?, stamp::midnight(year, 12, 31)? + stamp::DAY)
        } else {
            let stamp = Stamp::parse_explicit(text.as_bytes())?;
            let Day::Known(midnight) = stamp.day else { return None };
            let start = midnight + stamp.clock;
            let last_day = || (28..=31).rev().find_map(|day| Stamp::parse(format!("{text}-{day}").as_bytes()));
            match last_day().filter(|_| text.len() == "2024-01".len()) {
                Some(Stamp { day: Day::Known(last), .. }) => (start, last + stamp::DAY),
                _ => (start, start + stamp.precision),
            }
        };
        // Times are shown rounded to the millisecond.
        let matches = stamp::to_seconds(start - if end - start >= 1000 { 500 } else { 0 })..stamp::to_seconds(end);
        Some(Self { time: stamp::to_seconds(start), end: matches.end, matches })
    }

    fn elapsed(text: &str) -> Option<Self> {
        let number = text.trim_end_matches(char::is_alphabetic);
        let unit = if number == text { 1.0 } else { Duration::read(&format!("1{}", &text[number.len()..]))?.0 };
        let time = f64::read(number)? * unit;
        let places = number.trim().split_once('.').map_or(0, |(_, fraction)| fraction.len().min(300));
        let half = unit / 2.0 / 10f64.powi(places as i32);
        Some(Self { time, end: time.next_up(), matches: time - half..(time + half).next_up() })
    }
}

/// The times that `text`, an item of the setting `key`, could stand for.
pub(crate) fn times_meant(key: &str, text: &str, clock: Clock) -> Result<Range<f64>> {
    Moment::read(key, text, clock).map(|moment| moment.matches)
}

/// The moment at which what a setting names begins.
pub(crate) fn time_meant(key: &str, text: &str, clock: Clock) -> Result<f64> {
    Moment::read(key, text, clock).map(|moment| moment.time)
}

impl Selection {
    pub fn keeps(&self, time: f64) -> bool {
        let spikes = self.spikes.iter().map(|(_, times)| times);
        !self.outside.iter().chain(&self.excluded).chain(spikes).any(|times| times.contains(&time))
    }

    pub fn new(settings: &Settings, clock: Clock) -> Result<Self> {
        let mut selection = Self { outside: Vec::new(), excluded: Vec::new(), spikes: Vec::new() };
        if let Some(from) = &settings.from {
            selection.outside.push(f64::NEG_INFINITY..Moment::read("from", from, clock)?.time);
        }
        if let Some(to) = &settings.to {
            selection.outside.push(Moment::read("to", to, clock)?.end..f64::INFINITY);
        }
        for item in settings.exclude.iter().flatten().filter(|item| !item.is_empty()) {
            let read = |text| Moment::read("exclude", text, clock);
            let Some((start, end)) = item.split_once("..") else {
                selection.spikes.push((item.clone(), read(item)?.matches));
                continue;
            };
            let range = read(start)?.time..read(end)?.end;
            if range.is_empty() {
                let message = format!("The range {} in exclude ends before it starts. Turn it round.", quoted(item));
                return Err(Error::new("bad_setting", message));
            }
            selection.excluded.push(range);
        }
        Ok(selection)
    }

    pub fn keep_ranges(&self, trace: &mut Trace, account: &mut Preparation) -> Result<()> {
        for (ranges, reason) in [(&self.outside, "Outside the date range"), (&self.excluded, "In an excluded range")] {
            if !ranges.is_empty() {
                account.skip(reason, trace.retain(|time, _| !ranges.iter().any(|range| range.contains(&time))));
            }
        }
        check_not_empty(trace)
    }

    /// Drops the most extreme reading at each single time. In a signal it drops a narrow spike whole; for a broad
    /// one it returns the time, so that the pulse can be dropped once it is known.
    pub fn drop_spikes(&self, trace: &mut Trace, kind: Kind, account: &mut Preparation) -> Result<Vec<f64>> {
        const WIDEST_SPIKE: usize = 3;
        let mut broad = Vec::new();
        if self.spikes.is_empty() {
            return Ok(broad);
        }
        let baseline = median(&trace.values, 10_000);
        let Trace { times, values } = trace;
        for (text, stretch) in &self.spikes {
            let rows =
                times.partition_point(|time| *time < stretch.start)..times.partition_point(|time| *time < stretch.end);
            let Some(peak) =
                rows.rev().filter(|row| !values[*row].is_nan()).max_by(|a, b| values[*a].total_cmp(&values[*b]))
            else {
                let message = format!("There is no reading at {}, so nothing was excluded for it.", quoted(text));
                account.warn(Severity::Caution, "nothing_excluded", message);
                continue;
            };
            account.excluded.push((text.clone(), [times[peak], values[peak]]));
            let is_high = |value: &&f64| kind == Kind::Series && **value > baseline.midpoint(values[peak]);
            let start = peak - values[..peak].iter().rev().take_while(is_high).count();
            let end = peak + 1 + values[peak + 1..].iter().take_while(is_high).count();
            if end - start <= WIDEST_SPIKE {
                values[start..end].fill(f64::NAN);
            } else {
                broad.push(times[peak]);
            }
        }
        account.skip("Excluded", trace.retain(|_, value| !value.is_nan()));
        check_not_empty(trace).map(|()| broad)
    }

    /// What is left of the spans. One of no length is kept only if it holds an event.
    pub fn clip(&self, mut spans: Vec<Span>, events: &[f64]) -> Vec<Span> {
        for range in self.outside.iter().chain(&self.excluded) {
            let pieces = |span: &Span| {
                let before = (span.start < range.start).then_some(Span { end: span.end.min(range.start), ..*span });
                let after = (span.end >= range.end).then_some(Span { start: span.start.max(range.end), ..*span });
                before.into_iter().chain(after)
            };
            spans = spans.iter().flat_map(pieces).collect();
        }
        spans.retain(|span| span.length() > 0.0 || events.binary_search_by(|time| time.total_cmp(&span.start)).is_ok());
        spans
    }
}

pub(super) fn check_not_empty(trace: &Trace) -> Result<()> {
    if trace.times.is_empty() {
        return Err(Error::new("empty_range", "No reading is left by from, to and exclude. Widen the range."));
    }
    Ok(())
}
