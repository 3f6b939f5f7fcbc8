//! A time that is spread over several columns.

use super::grid::{Content, Grid, is_digits, is_ordered};
use super::time_plan::{Addend, Base};
use crate::ingest::heading::{Heading, is_among};
use crate::ingest::stamp::{self, Stamp, YEARS};
use crate::ingest::{names, number};
use crate::settings::TimeUnit;

pub(super) const YEAR_NAMES: &str = "year yyyy yy yr jahr jjjj jaar année annee aaaa aa año ano agno anno wateryear wy";
const HOUR_NAMES: &str = "hour hh hr h stunde uur hora heure";

fn is_whole_within(grid: &Grid, column: usize, low: i64, high: i64) -> bool {
    let fits = |number: &f64| (low as f64..=high as f64).contains(number) && number.fract() == 0.0;
    grid.contents.get(column) == Some(&Content::Numbers) && grid.numbers(column).iter().all(fits)
}

fn holds_years(grid: &Grid, column: usize) -> bool {
    is_whole_within(grid, column, *YEARS.start(), *YEARS.end())
}

/// How many rows have the same cell in `column` as the row before.
fn repeats(grid: &Grid, column: usize) -> usize {
    grid.column(column).zip(grid.column(column).skip(1)).filter(|(one, next)| one == next).count()
}

/// Three columns without names, at the start or after one other, that make dates in only one order.
fn unnamed_parts(grid: &Grid) -> Option<Base> {
    let is_date = |&[year, month, day]: &[usize; 3]| {
        grid.width() > year.max(day) + 1
            && holds_years(grid, year)
            && is_whole_within(grid, month, 1, 12)
            && is_whole_within(grid, day, 1, 31)
    };
    let runs_on = |columns: &[usize; 3]| {
        let [years, months, days] = columns.map(|column| grid.numbers(column));
        let dates = years.iter().zip(months).zip(days).map(|((year, month), day)| 1e4 * year + 1e2 * month + day);
        is_ordered(&Vec::from_iter(dates))
    };
    let others = [[2, 1, 0], [2, 0, 1], [1, 2, 3], [3, 2, 1], [3, 1, 2]];
    let mut others = others.into_iter().filter(is_date).filter(runs_on);
    let [year, month, day] =
        Some([0, 1, 2]).filter(is_date).or_else(|| others.next().filter(|_| others.next().is_none()))?;
    Some(Base::Parts { year, month: Some(month), day: Some(day) })
}

/// A year, a day of the year and a time such as 1305, without names, as older loggers write them.
fn unnamed_days_of_year(grid: &Grid) -> Option<Base> {
    let fits = |&year: &usize| {
        grid.width() > year + 3
            && holds_years(grid, year)
            && is_whole_within(grid, year + 1, 1, 366)
            && 2 * repeats(grid, year + 1) > grid.rows.len()
            && climbs_through_the_day(grid, year + 1, year + 2)
    };
    (0..2).find(fits).map(|year| Base::Parts { year, month: None, day: Some(year + 1) })
}

/// Whether a column holds such as 5, 959 and 1000, rising through each day.
fn climbs_through_the_day(grid: &Grid, date: usize, column: usize) -> bool {
    let (dates, numbers) = (Vec::from_iter(grid.column(date)), grid.numbers(column));
    let rises = |(dates, numbers): (&[&str], &[f64])| dates[0] != dates[1] || numbers[0] < numbers[1];
    is_whole_within(grid, column, 0, 2400)
        && numbers.iter().all(|number| number % 100.0 < 60.0)
        && numbers.iter().any(|number| *number >= 100.0)
        && dates.len() == numbers.len()
        && dates.windows(2).zip(numbers.windows(2)).all(rises)
}

/// Columns for the year, the month and the day.
pub(super) fn parts(grid: &Grid) -> Option<Base> {
    if grid.named.is_none() {
        return unnamed_parts(grid).or_else(|| unnamed_days_of_year(grid));
    }
    // Some name each column in two languages, as in 年/Year.
    let is_called = |heading: &Heading, names: &str| {
        heading.is_called(names)
            || heading
                .name
                .split_once('/')
                .is_some_and(|(first, last)| !first.is_ascii() && is_among(&last.to_lowercase(), names))
    };
    let named = |names: &str| grid.headings.iter().position(|heading| is_called(heading, names));
    let year = named(YEAR_NAMES).filter(|year| grid.contents[*year] == Content::Numbers)?;
    let is_month = |month: &usize| grid.contents[*month] == Content::Words || is_whole_within(grid, *month, 0, 12);
    if [named("m").filter(is_month), named("d")] == [Some(year + 1), Some(year + 2)] {
        return Some(Base::Parts { year, month: Some(year + 1), day: Some(year + 2) });
    }
    let month = named("month mm mo mon monat maand mois mes").filter(is_month);
    let day =
        named(if month.is_some() { "day dd dy tag dag jour dia" } else { "doy yday dayofyear jday julianday day" });
    // TT is also a temperature.
    let day = day.or_else(|| month.and(named("tt jj")).filter(|day| is_whole_within(grid, *day, 1, 31)));
    (month.is_some() || day.is_some() || holds_years(grid, year)).then_some(Base::Parts { year, month, day })
}

/// The month from which a water year's rows lie in the calendar year before it: where its number rises, or else October.
pub(super) fn first_month_of_water_year(grid: &Grid, base: &Base) -> Option<i64> {
    let Base::Parts { year, month: Some(month), .. } = *base else { return None };
    let (years, months) = (grid.numbers(year), grid.numbers(month));
    let starts_year = |row: &usize| years[*row] == years[row - 1] + 1.0 && months[*row] == months[row - 1] % 12.0 + 1.0;
    // With one row a year, months follow one another only by chance.
    let has_months = years.len() == months.len() && 2 * repeats(grid, year) > years.len();
    let shown = (1..years.len()).filter(|_| has_months).find(starts_year).map(|row| months[row] as i64);
    Some(shown.unwrap_or(10)).filter(|first| *first > 1 && grid.headings[year].is_called("wateryear wy"))
}

/// The columns that give the time of day and the zone of a date.
pub(super) fn addends(grid: &Grid, base: &Base, value: Option<usize>) -> Vec<(usize, Addend)> {
    let date = match *base {
        Base::Dates(column) | Base::Numbers { column, unit: TimeUnit::Excel | TimeUnit::Days, .. } => column,
        Base::Parts { year, month, day: Some(day) } => day.max(year).max(month.unwrap_or(0)),
        _ => return Vec::new(),
    };
    let has_clock = |cell: &str| match base {
        Base::Dates(_) => Stamp::parse(cell.as_bytes()).is_some_and(|stamp| stamp.clock != 0),
        _ => number::parse_ungrouped(cell.as_bytes()).is_some_and(|days| days.fract() != 0.0),
    };
    let is_free = |column: &usize| *column < grid.width() && *column != date && Some(*column) != value;
    let named = |column: &usize, names| is_free(column) && grid.headings[*column].is_called(names);
    let numeric = |column: &usize| grid.contents[*column] == Content::Numbers;
    let nearby = || [date + 1, date.wrapping_sub(1), date + 2].into_iter().filter(is_free);
    let mut addends = Vec::new();
    if !grid.column(date).any(has_clock) {
        let is_clock = |column: &usize| grid.contents[*column] == Content::TimesOfDay || named(column, "peaktm");
        let is_hour = |column: &usize| {
            numeric(column) && (named(column, HOUR_NAMES) || named(column, "time hhmm hrmn hhmmss zeit"))
        };
        let day = if let Base::Parts { day: Some(day), .. } = *base { day } else { date };
        let is_unnamed_hour = || {
            matches!(base, Base::Parts { .. })
                && grid.named.is_none()
                && grid.width() > date + 2
                && 2 * repeats(grid, day) > grid.rows.len()
        };
        // As 405, 0405 or 040500, whatever the column is called.
        let packed_width = |column: usize| {
            let width = grid.column(column).next()?.len();
            let is_time = |cell: &str| {
                cell.len() == width && is_digits(cell.as_bytes()) && cell[..2] <= *"24" && cell[2..4] < *"60"
            };
            let is_filled = |cell: &str| cell.starts_with('0');
            (matches!(width, 4 | 6) && grid.column(column).all(is_time) && grid.column(column).any(is_filled))
                .then_some(width)
                .or_else(|| climbs_through_the_day(grid, day, column).then_some(4))
        };
        let is_unclaimed = |column: &usize| {
            is_free(column)
                && numeric(column)
                && names::merit(&grid.headings[*column]).is_none_or(|merit| merit <= 0)
                && grid.contents[column + 1..].contains(&Content::Numbers)
        };
        if let Some(column) = nearby().find(is_clock) {
            addends.push((column, Addend::Clock));
        } else if let Some(width) = Some(date + 1)
            .filter(|next| is_unclaimed(next) && 10 * repeats(grid, day) > grid.rows.len())
            .and_then(packed_width)
        {
            addends.push((date + 1, Addend::Packed { has_seconds: width == 6 }));
        } else if let Some(column) = nearby().find(is_hour).or_else(|| is_unnamed_hour().then_some(date + 1)) {
            let numbers = grid.numbers(column);
            let [low, high] = crate::numeric::extent(numbers.iter().copied());
            let is_packed = numbers.iter().all(|number| number.fract() == 0.0 && number % 100.0 < 60.0);
            let addend = match high {
                _ if low < 0.0 => None,
                ..1.0 if !named(&column, HOUR_NAMES) => Some(Addend::Count(stamp::DAY)),
                // H is also a wave height or a water level.
                _ if named(&column, "h") && (high > 24.0 || !is_packed) => None,
                ..=24.0 if !named(&column, "hhmm hrmn hhmmss") => Some(Addend::Count(stamp::HOUR)),
                _ => is_packed.then(|| Addend::Packed { has_seconds: high > 2400.0 || named(&column, "hhmmss") }),
            };
            addends.extend(addend.map(|addend| (column, addend)));
            let finer = [("minute minutes min mm mn mi", stamp::MINUTE), ("second seconds sec ss s", stamp::SECOND)];
            // Where the hour stands still, the column after it tells its rows apart.
            let is_unnamed_minute = |next: usize| {
                next == column + 1
                    && is_unnamed_hour()
                    && is_free(&next)
                    && grid.width() > next + 1
                    && 3 * repeats(grid, column) > grid.rows.len()
                    && 3 * repeats(grid, next) < grid.rows.len()
                    && is_whole_within(grid, next, 0, 60)
            };
            let finer = (column + 1..)
                .zip(finer)
                .take_while(|(next, (names, _))| addend.is_some() && (named(next, names) || is_unnamed_minute(*next)));
            addends.extend(finer.map(|(next, (_, unit))| (next, Addend::Count(unit))));
        }
    }
    let last = addends.last().map_or(date, |(column, _)| *column);
    if named(&(last + 1), "ms msec millisecond milliseconds")
        && is_whole_within(grid, last + 1, 0, 999)
        && 3 * repeats(grid, last) > grid.rows.len()
    {
        addends.push((last + 1, Addend::Count(stamp::SECOND / 1000)));
    }
    // Tz is also the period of waves.
    let is_steady = |column: &usize| !numeric(column) || 10 * (repeats(grid, *column) + 2) > 9 * grid.rows.len();
    let zone = (0..grid.width()).find(|column| named(column, "tzcd tz timezone") && is_steady(column));
    addends.extend(zone.map(|column| (column, Addend::Zone)));
    addends
}
