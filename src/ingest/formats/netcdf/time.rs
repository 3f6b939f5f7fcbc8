//! Times such as "hours since 1900-01-01", in the calendars of the CF conventions.

use super::variable::Variable;
use crate::ingest::entry::Entry;
use crate::ingest::formats::columns::Cells;
use crate::ingest::formats::refusal::Refusal;
use crate::ingest::heading::{Heading, is_among};
use crate::ingest::report::{Account, quoted};
use crate::ingest::seconds::{DAY, HOUR, MINUTE, YEAR};
use crate::ingest::stamp::{self, Stamp, YEARS};
use crate::notice::Result;

const UNITS: [(&str, f64); 10] = [
    ("nanoseconds nanosecond ns", 1e-9),
    ("microseconds microsecond us µs μs", 1e-6),
    ("milliseconds millisecond msec ms", 1e-3),
    ("seconds second secs sec s", 1.0),
    ("minutes minute mins min", MINUTE),
    ("hours hour hrs hr h", HOUR),
    ("days day d", DAY),
    ("weeks week", 7.0 * DAY),
    ("months month", YEAR / 12.0),
    ("years year yr", YEAR),
];

#[derive(Clone, Copy, PartialEq)]
enum Calendar {
    Gregorian,
    Julian,
    /// A climate model's, in which every year has so many days.
    Even(i64),
}

impl Calendar {
    /// Days from 1970. In an even calendar they are its own days.
    fn day(self, year: i64, month: i64, day: i64) -> i64 {
        const BEFORE: [i64; 12] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
        let (within, leaps_to) = (BEFORE[month as usize - 1] + day - 1, year - i64::from(month <= 2));
        let julian = 365 * year + leaps_to.div_euclid(4) + within;
        match self {
            Self::Gregorian => julian - leaps_to.div_euclid(100) + leaps_to.div_euclid(400) - 719_527,
            Self::Julian => julian - 719_529,
            Self::Even(360) => 360 * (year - 1970) + 30 * (month - 1) + day - 1,
            Self::Even(days) => days * (year - 1970) + within + i64::from(days == 366 && month > 2),
        }
    }

    /// Seconds from 1970 in the civil calendar, from those in this one.
    fn civil(self, seconds: f64) -> f64 {
        let Self::Even(days) = self else { return seconds };
        let length = days as f64 * DAY;
        let (year, within) = (1970 + seconds.div_euclid(length).clamp(-1e6, 1e6) as i64, seconds.rem_euclid(length));
        let [start, end] = [year, year + 1].map(|year| Self::Gregorian.day(year, 1, 1) as f64 * DAY);
        match days {
            365 => start + within + if within >= 59.0 * DAY { end - start - length } else { 0.0 },
            _ => start + within * (end - start) / length,
        }
    }
}

pub(in crate::ingest::formats) fn seconds_in(unit: &str) -> Option<f64> {
    UNITS.iter().find(|(names, _)| is_among(&unit.trim().to_lowercase(), names)).map(|(_, seconds)| *seconds)
}

/// The seconds in a unit, the calendar, and the origin on it.
fn parse(units: &str, calendar: &str) -> Option<(f64, Calendar, f64)> {
    let at = units.to_ascii_lowercase().find(" since ")?;
    let unit = seconds_in(&units[..at])?;
    let origin = units[at + " since ".len()..].trim();
    let (date, clock) = origin.split_at(origin.find([' ', 'T', 'Z', '_']).unwrap_or(origin.len()));
    let (sign, date) = date.strip_prefix('-').map_or((1, date), |unsigned| (-1, unsigned));
    let mut parts = date.split('-').map(|part| part.parse::<u16>().ok().map(i64::from));
    let (year, month, day) =
        (sign * parts.next()??, parts.next().unwrap_or(Some(1))?, parts.next().unwrap_or(Some(1))?);
    // The rest is read as the time of any day would be.
    let on_a_day = |clock: &str| Stamp::parse(format!("2000-01-01{clock}").as_bytes());
    let with_signed_zone = || {
        let (time, zone) = clock.rsplit_once(' ').filter(|(time, _)| time.contains(':'))?;
        on_a_day(&format!("{time} +{zone}"))
    };
    let stamp = on_a_day(clock).or_else(|| on_a_day(&format!(" 00:00{clock}"))).or_else(with_signed_zone)?;
    let calendar = match &*calendar.to_lowercase() {
        "" | "standard" | "gregorian" if (year, month, day) < (1582, 10, 15) => Calendar::Julian,
        "" | "standard" | "gregorian" | "proleptic_gregorian" | "utc" | "tai" => Calendar::Gregorian,
        "julian" => Calendar::Julian,
        "noleap" | "365_day" => Calendar::Even(365),
        "all_leap" | "366_day" => Calendar::Even(366),
        "360_day" => Calendar::Even(360),
        _ => return None,
    };
    let unit = if let (Calendar::Even(days), true) = (calendar, unit > 7.0 * DAY) {
        unit / YEAR * days as f64 * DAY
    } else {
        unit
    };
    // The Julian calendar has no year 0, so its year −1 is the one before 1.
    let year = year + i64::from(year < 0 && calendar == Calendar::Julian);
    let midnight = (1..=12).contains(&month).then(|| calendar.day(year, month, day) as f64 * DAY)?;
    Some((unit, calendar, midnight + stamp::to_seconds(stamp.clock - stamp.offset.unwrap_or(0))))
}

/// `times` are in the clock's own unit. One that the conventions do not know is left for the table to make out.
pub(super) fn column(
    clock: &Variable,
    mut times: Vec<f64>,
    account: &mut Account,
) -> Result<(Heading, Cells<'static>)> {
    if !clock.is_time() {
        return Ok((clock.heading(&[]), Box::new(move |place| Entry::Number(times[place]))));
    }
    let (units, calendar_name) = (clock.text("units"), clock.text("calendar"));
    let (unit, calendar, origin) = parse(&units, &calendar_name)
        .ok_or_else(|| Refusal::UnknownTimes { units, calendar: calendar_name.clone() })?;
    times.iter_mut().for_each(|time| *time = calendar.civil(origin + *time * unit));
    if matches!(calendar, Calendar::Even(_)) {
        account.explain(format!(
            "Each year of the calendar {} was laid over the civil year of its number.",
            quoted(&calendar_name)
        ));
    }
    let heading = Heading { name: clock.path.clone(), ..Heading::default() };
    let dated = (*YEARS.start() - 1969) as f64 * YEAR..(*YEARS.end() - 1970) as f64 * YEAR;
    let [first, last] = crate::numeric::extent(times.iter().copied().filter(|time| !time.is_nan()));
    let outside = times.iter().filter(|time| !time.is_nan() && !dated.contains(time)).count();
    // A few such times are faults, and many are the years of a simulation.
    if outside > times.len() / 100 && last - first < 1e6 * YEAR {
        account.explain("The times lie beyond the years 1400 to 2300, so they are counted from the first.");
        let cells = move |place: usize| Entry::Number((times[place] - first) / DAY);
        return Ok((Heading { meaning: "time".into(), ..heading.with_unit("days") }, Box::new(cells)));
    }
    let moment = move |place: usize| match times[place] {
        time if !dated.contains(&time) => Entry::Empty,
        // Fractions of a day seldom make whole seconds.
        time if unit > 1.0 && (time - time.round()).abs() < 2e-3 => Entry::Moment(stamp::to_microseconds(time.round())),
        time => Entry::Moment(stamp::to_microseconds(time)),
    };
    Ok((heading, Box::new(moment)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::time::Instant;

    #[test]
    fn times_are_those_of_cftime() {
        for (units, calendar, count, expected) in [
            ("days since 1950-01-01T00:00:00Z", "", 26_556.25, "2022-09-16 06:00:00"),
            ("hours since 1-1-1 00:00:0.0", "standard", 17_067_072.0, "1948-01-01"),
            ("days since 0001-01-01", "proleptic_gregorian", 738_000.0, "2021-07-30"),
            ("seconds since 1992-10-8 15:15:42.5 -6:00", "gregorian", 0.5, "1992-10-08 21:15:43"),
            ("seconds since 2023-01-01 00:00:00 0:00", "", 60.0, "2023-01-01 00:01:00"),
            ("minutes since 2000-01-01 UTC", "", 90.0, "2000-01-01 01:30:00"),
            ("days since -4713-01-01 12:00", "standard", 2_451_545.0, "2000-01-01 12:00:00"),
            ("days since -4713-11-24 12:00", "proleptic_gregorian", 2_451_545.0, "2000-01-01 12:00:00"),
            ("days since 1850-01-01", "noleap", 56_269.0, "2004-03-01"),
            ("days since 1850-01-01", "360_day", 54_000.0, "2000-01-01"),
        ] {
            let (unit, calendar, origin) = parse(units, calendar).expect(units);
            assert_eq!(
                crate::format::moment(
                    Instant::from_seconds(calendar.civil(origin + count * unit)),
                    crate::record::Clock::Calendar
                ),
                expected
            );
        }
        assert!(parse("days since the flood", "").is_none() && parse("days since 2000-13-01", "").is_none());
    }
}
