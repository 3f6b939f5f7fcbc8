//! What one column would mean as a time: dates, or a count in some unit.

use super::grid::{Content, Grid, is_digits, is_ordered};
use super::time_parts::YEAR_NAMES;
use crate::ingest::heading::{Heading, is_among};
use crate::ingest::names::{self, TIMES};
use crate::ingest::parse::Base;
use crate::ingest::seconds::DAY;
use crate::ingest::stamp::{self, Stamp, YEARS};
use crate::settings::TimeUnit;

/// From 1900 on as days, and no closer than hours. Elapsed seconds seldom start so late.
pub(super) fn could_be_old_dates(numbers: &[f64]) -> bool {
    let [first, last] = crate::numeric::extent(numbers.iter().copied());
    (2000.0..20_000.0).contains(&first) && last < 60_000.0 && (numbers.len() as f64) < 25.0 * (last - first)
}

pub(super) fn in_column(grid: &Grid, column: usize, unit: Option<TimeUnit>) -> Option<Base> {
    match grid.contents[column] {
        Content::Dates if holds_two_years(grid, column) => Some(Base::Parts { year: column, month: None, day: None }),
        Content::Dates => Some(Base::Dates(column)),
        Content::TimesOfDay => Some(Base::TimesOfDay(column)),
        Content::Numbers if unit.is_none() && is_compact(grid, column) => Some(Base::Dates(column)),
        Content::Numbers => {
            let unit = unit.or_else(|| unit_of(&grid.headings[column], &grid.numbers(column)));
            Some(Base::Numbers { column, unit: unit.unwrap_or(TimeUnit::Seconds), is_assumed: unit.is_none() })
        }
        Content::Words | Content::Nothing => None,
    }
}

fn nearly_all(grid: &Grid, column: usize, holds: impl Fn(&str) -> bool) -> bool {
    10 * grid.column(column).filter(|cell| holds(cell)).count() >= 9 * grid.rows.len()
}

/// Such as `1960/61`, of which those from 2000 to 2011 would pass for months.
fn holds_two_years(grid: &Grid, column: usize) -> bool {
    grid.rows.len() > 1 && nearly_all(grid, column, |cell| stamp::first_of_two_years(cell.as_bytes()).is_some())
}

/// Such as `198011`, `198012`, `198101`.
pub(super) fn holds_months(grid: &Grid, column: usize) -> bool {
    let is_month = |cell: &str| cell.len() == 6 && cell >= "17" && Stamp::parse(cell.as_bytes()).is_some();
    if !nearly_all(grid, column, is_month) {
        return false;
    }
    let numbers = grid.numbers(column);
    let new_years = numbers.windows(2).filter(|pair| (pair[1] - pair[0]).abs() > 12.0).count();
    let steps = numbers.windows(2).filter(|pair| (pair[1] - pair[0]).abs() == 1.0).count();
    new_years > 0 && 2 * steps > numbers.len()
}

/// `20240131`, with or without hours, minutes and seconds; or months.
pub(super) fn is_compact(grid: &Grid, column: usize) -> bool {
    // Ten digits that begin below 18 are far more likely Unix times than hours before 1800.
    let is_date = |cell: &str| {
        cell.len() >= 8
            && is_digits(cell.as_bytes())
            && Stamp::parse(cell.as_bytes()).is_some()
            && (cell.len() != 10 || cell >= "18")
    };
    nearly_all(grid, column, is_date) || holds_months(grid, column)
}

pub(super) fn is_named_time(grid: &Grid, column: usize) -> bool {
    const HINTS: &str = "t sec s ms us µs ns millis micros nanos hour day years";
    const PLAIN: &str = "elapsed epoch unix jd temps tiempo tijd seconds secs minutes hours days";
    let (heading, words) = (&grid.headings[column], grid.headings[column].words());
    let is_plain = words.first().is_some_and(|word| is_among(word, TIMES) || is_among(word, PLAIN))
        || heading.is_called("yyyymmdd jjjjmmtt aaaammjj aaaammdd messdatum t");
    let is_hinted = heading.mentions(TIMES)
        || heading.mentions(YEAR_NAMES)
        || words.first().is_some_and(|word| is_among(word, HINTS));
    // A capital T is as often a temperature, and "Days with snow" are counted.
    let is_doubtful = heading.name == "T" || words.len() > 1 && is_among(&words[0], "days hours minutes");
    is_plain && !is_doubtful || (is_hinted || is_plain && words.len() > 1) && is_ordered(&grid.numbers(column))
}

/// Whether the first column of numbers is a time although its name does not say so.
pub(super) fn looks_like_time(grid: &Grid, column: usize) -> bool {
    let numbers = grid.numbers(column);
    let has_company = grid.contents[column + 1..].contains(&Content::Numbers);
    let unit = unit_of(&Heading::default(), &numbers);
    let is_unnamed = grid.headings[column].name.is_empty() || grid.headings[column].is_called("x");
    let is_plainly_dates = is_compact(grid, column)
        || matches!(unit, Some(TimeUnit::Unix | TimeUnit::UnixMilliseconds | TimeUnit::Labview | TimeUnit::Matlab));
    let runs_like_time =
        is_ordered(&numbers) && (unit.is_some() || !grid.is_index(column)) && (is_unnamed || numbers.len() >= 10);
    has_company && matches!(names::merit(&grid.headings[column]), Some(0 | 1)) && (is_plainly_dates || runs_like_time)
}

/// From 2002 to 2040, as seconds since 1904.
pub(in crate::ingest) fn may_be_labview(heading: &Heading, numbers: &[f64]) -> bool {
    numbers.iter().all(|number| (3.1e9..4.3e9).contains(number)) && !heading.mentions("unix epoch")
}

/// The unit of a numeric time, from its heading or from the size of its numbers.
fn unit_of(heading: &Heading, numbers: &[f64]) -> Option<TimeUnit> {
    const UNITS: [(&str, TimeUnit); 8] = [
        ("ns nsec nanos nanoseconds", TimeUnit::Nanoseconds),
        ("us µs μs usec µsec micros microseconds", TimeUnit::Microseconds),
        ("ms msec millis milliseconds", TimeUnit::Milliseconds),
        ("s sec secs second seconds sek", TimeUnit::Seconds),
        ("min mins minute minutes", TimeUnit::Minutes),
        ("h hr hrs hour hours", TimeUnit::Hours),
        ("d day days tage", TimeUnit::Days),
        ("yr yrs year years", TimeUnit::Years),
    ];
    let within = |low: f64, high: f64| numbers.iter().all(|number| (low..high).contains(number));
    // Only as a unit does a lone letter mean years.
    let unit = if matches!(&*heading.unit, "a" | "y") { "yr".into() } else { heading.unit.to_lowercase() };
    let stated = UNITS.iter().find(|(names, _)| is_among(&unit, names));
    let stated = stated.or_else(|| UNITS.iter().find(|(names, _)| heading.mentions(names))).map(|(_, unit)| *unit);
    // A signal that starts 1,500 seconds into a test has many rows to each unit.
    let [first, last] = crate::numeric::extent(numbers.iter().copied());
    let is_sparse = stated.is_some() || numbers.len() as f64 <= 13.0 * (last - first + 1.0);
    let are_years = is_sparse && within(*YEARS.start() as f64, *YEARS.end() as f64 + 1.0);
    // From 1954 to 2064. Seconds of the day share this range, so the user is told of the guess.
    let is_serial = within(20_000.0, 60_000.0) && (heading.mentions(TIMES) || heading.name.is_empty());
    // As Unix time it is a lifetime ahead, where only projections lie, and those are hourly at most.
    let is_labview = may_be_labview(heading, numbers) && last - first < 30.0 * DAY;
    match stated {
        None | Some(TimeUnit::Seconds) if is_labview => Some(TimeUnit::Labview),
        None | Some(TimeUnit::Seconds) if within(1e8, 5e9) || heading.mentions("unix epoch") && within(-5e9, 5e9) => {
            Some(TimeUnit::Unix)
        }
        None | Some(TimeUnit::Milliseconds) if within(1e11, 5e12) => Some(TimeUnit::UnixMilliseconds),
        None | Some(TimeUnit::Microseconds) if within(1e14, 5e15) => Some(TimeUnit::UnixMicroseconds),
        None | Some(TimeUnit::Nanoseconds) if within(1e17, 5e18) => Some(TimeUnit::UnixNanoseconds),
        // From 1800 to 2100.
        None | Some(TimeUnit::Days) if within(657_438.0, 767_011.0) => Some(TimeUnit::Matlab),
        None | Some(TimeUnit::Days) if within(2_378_496.5, 2_488_069.5) => Some(TimeUnit::Julian),
        None | Some(TimeUnit::Years) if are_years => Some(TimeUnit::CalendarYear),
        None if is_serial || heading.mentions("date datum datetime excel") && within(1.0, 150_000.0) => {
            Some(TimeUnit::Excel)
        }
        // Such numbers are dates in some code.
        Some(TimeUnit::Years) if first > 1e4 && heading.unit.is_empty() => None,
        stated => stated,
    }
}
