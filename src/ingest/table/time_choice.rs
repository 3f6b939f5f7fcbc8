//! Which columns hold the time, and in what form.

use super::entry_time;
use super::family::Family;
use super::grid::{Content, Grid, is_digits, is_ordered};
use super::lvm::Segments;
use super::time_parts::{YEAR_NAMES, addends, parts};
use super::time_plan::{Base, TimePlan};
use crate::ingest::heading::{self, Heading, is_among};
use crate::ingest::names::{self, TIMES};
use crate::ingest::report::quoted;
use crate::ingest::seconds::DAY;
use crate::ingest::stamp::{self, Stamp, YEARS};
use crate::notice::{Error, Remedy, Result};
use crate::settings::{Settings, TimeUnit};

/// Words for when a row was written, and not when its load came.
const BOOKKEEPING: &str = "updated modified created issue issued downloaded retrieved entered published uploaded";

pub(super) fn choose(grid: &Grid, family: Family, settings: &Settings, value: Option<usize>) -> Result<TimePlan> {
    let interval = settings.interval.map_or(DAY, |interval| interval.seconds());
    let rows = Base::Rows { interval, is_stated: false };
    let free = || (0..grid.width()).filter(|column| Some(*column) != value);
    let mut entered = None;
    let base = match settings.time.as_deref() {
        Some("none") => rows,
        Some(name) => {
            let headings = Vec::from_iter(&grid.headings);
            let column = heading::require(&headings, "time", name)?;
            let parts = parts(grid).filter(|parts| matches!(parts, Base::Parts { year, .. } if *year == column));
            parts.or_else(|| in_column(grid, column, settings.time_unit)).ok_or_else(|| {
                let example = quoted(grid.column(column).next().unwrap_or_default());
                let message = format!(
                    "{} holds no times: it begins {example}. Choose another time column, or none.",
                    grid.title(column)
                );
                Error::new("unreadable_times", message).offering([Remedy::choose("The time column", "time")])
            })?
        }
        None if family == Family::Lvm => Base::Segments(Segments::default()),
        None => {
            // A column such as the end of a licence holds one date throughout.
            let varies = |column: &usize| grid.column(*column).any(|cell| Some(cell) != grid.column(*column).next());
            let holding = |content| {
                let columns = || free().filter(|column| grid.contents[*column] == content);
                let is_observed = |column: &usize| !grid.headings[*column].mentions(BOOKKEEPING);
                columns().filter(is_observed).find(varies).or(columns().find(varies)).or(columns().next())
            };
            let numeric = || free().filter(|column| grid.contents[*column] == Content::Numbers);
            let named = || numeric().find(|column| is_named_time(grid, *column));
            let unnamed = || {
                let first =
                    numeric().next().filter(|column| settings.time_unit.is_some() || looks_like_time(grid, *column));
                let after_index =
                    || numeric().nth(1).filter(|column| grid.is_index(column - 1) && looks_like_time(grid, *column));
                first.or_else(after_index)
            };
            let single = |column| in_column(grid, column, settings.time_unit);
            let is_dated = |column: &usize| {
                is_named_time(grid, *column) || *column == 0 && grid.headings[0].name.is_empty() && grid.width() > 1
            };
            let compact =
                numeric().find(|column| is_dated(column) && is_compact(grid, *column) || holds_months(grid, *column));
            let found = (holding(Content::Dates).or(compact).and_then(single))
                .or_else(|| parts(grid))
                .or_else(|| named().or(holding(Content::TimesOfDay)).or_else(unnamed).and_then(single));
            // Quietly ignoring such a column would give a wrong rate.
            let is_unread =
                |column: &usize| grid.contents[*column] == Content::Words && grid.headings[*column].mentions(TIMES);
            let is_dated = matches!(found, Some(Base::Dates(_) | Base::Parts { .. } | Base::Numbers { .. }));
            if let Some(column) = free().find(is_unread).filter(|_| !is_dated && settings.interval.is_none()) {
                let message = format!(
                    "The times in {}, such as {}, are in no known form. Write them like 2024-01-31 13:05:00, or set \
                     time to none and give the interval.",
                    grid.title(column),
                    quoted(grid.column(column).find(|cell| Content::of(cell) == Content::Words).unwrap_or_default()),
                );
                return Err(Error::new("unreadable_times", message));
            }
            let may_be_dates = |column: &usize| match grid.contents[*column] {
                Content::Numbers => is_named_time(grid, *column),
                content => content == Content::Dates,
            };
            let earlier = found.as_ref().filter(|found| matches!(found, Base::Dates(_))).and_then(|found| {
                let rivals = parts(grid).into_iter().chain(free().filter(may_be_dates).filter_map(single));
                entry_time::earlier(grid, settings, found, rivals)
            });
            entered = earlier.as_ref().and(found.as_ref()).and_then(Base::first_column);
            earlier.or(found).unwrap_or(rows)
        }
    };
    if let Base::Numbers { column, is_assumed: true, .. } = base
        && could_be_old_dates(&grid.numbers(column))
    {
        let message = format!(
            "The times in {}, such as {}, could be seconds or a spreadsheet’s dates from before 1954, and nothing in the \
             file tells which. Say which they are.",
            grid.title(column),
            quoted(grid.column(column).next().unwrap_or_default()),
        );
        let units =
            [Remedy::set("They are seconds", "time_unit", "s"), Remedy::set("They are dates", "time_unit", "excel")];
        return Err(Error::new("ambiguous_time_unit", message).offering(units));
    }
    let addends = addends(grid, &base, value);
    Ok(TimePlan { base, addends, origin: None, entered })
}

/// From 1900 on as days, and no closer than hours. Elapsed seconds seldom start so late.
fn could_be_old_dates(numbers: &[f64]) -> bool {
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
fn holds_months(grid: &Grid, column: usize) -> bool {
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
fn is_compact(grid: &Grid, column: usize) -> bool {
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
fn looks_like_time(grid: &Grid, column: usize) -> bool {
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
pub(super) fn may_be_labview(heading: &Heading, numbers: &[f64]) -> bool {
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
