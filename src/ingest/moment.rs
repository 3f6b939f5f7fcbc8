//! A time as a setting gives it.

use std::ops::Range;

use super::refusal::Refusal;
use super::stamp::{self, Day, Stamp};
use crate::notice::Result;
use crate::record::Clock;
use crate::settings::Value;
use crate::time::{Duration, Instant};

pub(crate) struct Moment {
    pub time: Instant,
    /// The end of what it names: a date lasts until midnight.
    pub end: Instant,
    /// The times that would be written this way.
    pub matches: Range<Instant>,
}

impl Moment {
    pub fn read(key: &str, text: &str, clock: Clock) -> Result<Self> {
        let (moment, example) = match clock {
            Clock::Calendar => (Self::dated(text.trim()), "a date such as 2024-01-31 or 2024-01-31T13:05"),
            Clock::Elapsed => {
                (Self::elapsed(text.trim()), "an elapsed time such as 90s, since the record has no dates")
            }
        };
        moment.ok_or_else(|| Refusal::NoTime { key: key.into(), text: text.into(), example }.into())
    }

    fn dated(text: &str) -> Option<Self> {
        let (start, end) = if let Ok(year @ 0..10_000) = text.parse() {
            (stamp::midnight(year, 1, 1)?, stamp::midnight(year, 12, 31)? + stamp::DAY)
        } else {
            let stamp = Stamp::parse_explicit(text.as_bytes())?;
            let (Day::Known(midnight) | Day::Short(midnight)) = stamp.day else { return None };
            let start = midnight + stamp.clock;
            let last_day = || (28..=31).rev().find_map(|day| Stamp::parse(format!("{text}-{day}").as_bytes()));
            match last_day().filter(|_| text.len() == "2024-01".len()) {
                Some(Stamp { day: Day::Known(last), .. }) => (start, last + stamp::DAY),
                _ => (start, start + stamp.precision),
            }
        };
        // Times are shown rounded to the millisecond.
        let instant = |microseconds| Instant::from_seconds(stamp::to_seconds(microseconds));
        let matches = instant(start - if end - start >= 1000 { 500 } else { 0 })..instant(end);
        Some(Self { time: instant(start), end: matches.end, matches })
    }

    fn elapsed(text: &str) -> Option<Self> {
        let number = text.trim_end_matches(char::is_alphabetic);
        let unit = if number == text { 1.0 } else { Duration::read(&format!("1{}", &text[number.len()..]))?.seconds() };
        let time = f64::read(number)? * unit;
        let places = number.trim().split_once('.').map_or(0, |(_, fraction)| fraction.len().min(300));
        let half = unit / 2.0 / 10f64.powi(places as i32);
        let [time, end, first, last] =
            [time, time.next_up(), time - half, (time + half).next_up()].map(Instant::from_seconds);
        Some(Self { time, end, matches: first..last })
    }
}

/// The times that `text`, a time or a range in the setting `key`, could stand for.
pub(crate) fn times_meant(key: &str, text: &str, clock: Clock) -> Result<Range<Instant>> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    Ok(Moment::read(key, first, clock)?.matches.start..Moment::read(key, last, clock)?.matches.end)
}

/// The moment at which what a setting names begins.
pub(crate) fn time_meant(key: &str, text: &str, clock: Clock) -> Result<Instant> {
    Moment::read(key, text, clock).map(|moment| moment.time)
}
