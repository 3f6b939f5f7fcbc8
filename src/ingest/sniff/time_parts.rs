//! A time that is spread over several columns.
//!
//! A column is a part of the time if it is named so. In any other language, it is one if it tells rows apart that the
//! coarser parts do not, and leaves them in order.

use super::grid::{Content, Grid, is_digits};
use super::time::Trial;
use super::time_unit::{in_column, is_compact};
use crate::ingest::heading::{Heading, is_among};
use crate::ingest::parse::{Addend, Base, TimePlan};
use crate::ingest::stamp::{self, Stamp, YEARS};
use crate::ingest::{names, number};
use crate::numeric::extent;
use crate::settings::{Settings, TimeUnit};

pub(in crate::ingest) const YEAR_NAMES: &str =
    "year yyyy yy yr jahr jjjj jaar année annee aaaa aa año ano agno anno wateryear wy";
const HOUR_NAMES: &str = "hour hh hr h stunde uur hora heure";
/// What may follow the hour, with its length.
const FINER: [(&str, i64); 5] = [
    ("minute minutes min mm mn mi", stamp::MINUTE),
    ("second seconds sec ss s", stamp::SECOND),
    ("ms msec millisecond milliseconds", stamp::SECOND / 1000),
    ("hundredths hsec centiseconds centièmes centiemes hundertstel", stamp::SECOND / 100),
    ("tenths", stamp::SECOND / 10),
];

fn holds_years(grid: &Grid, column: usize) -> bool {
    grid.is_whole_within(column, *YEARS.start(), *YEARS.end())
}

fn holds_months(grid: &Grid, column: usize) -> bool {
    grid.contents.get(column) == Some(&Content::Words) || grid.is_whole_within(column, 0, 12)
}

/// Whether numbers follow it, or a column before it is named as a load.
fn leaves_a_load(grid: &Grid, column: usize) -> bool {
    grid.contents[column + 1..].contains(&Content::Numbers)
        || grid.headings[..column].iter().any(|heading| names::merit(heading) > Some(1))
}

/// Whether its name is no measurement's and no label's, and other numbers are left for the load.
fn is_unclaimed(grid: &Grid, column: usize) -> bool {
    let heading = &grid.headings[column];
    let is_plain = heading.is_called("month day hour minute")
        || names::merit(heading) == Some(0) && !heading.mentions(names::PLACES);
    (heading.name.is_empty() || is_plain) && leaves_a_load(grid, column)
}

/// Whether the `finer` plan keeps the rows in order, and tells many more of them apart.
fn refines(grid: &Grid, settings: &Settings, coarser: &TimePlan, finer: &TimePlan) -> bool {
    let [coarser, finer] = [coarser, finer].map(|plan| Trial::of(grid, plan, settings));
    finer.runs_on() && 2 * finer.distinct.len() >= 3 * coarser.distinct.len()
}

/// Columns for the year, the month and the day, each with its score.
pub(super) fn candidates(grid: &Grid, settings: &Settings, free: &[usize]) -> Vec<(f64, Base)> {
    let mut found = Vec::from_iter(by_name(grid, free).map(|base| (0.85, base)));
    let is_year = |column: &&usize| {
        holds_years(grid, **column) || found.iter().any(|(_, base)| base.first_column() == Some(**column))
    };
    let fits = |column: usize, most: i64| {
        free.contains(&column) && grid.is_whole_within(column, 1, most) && is_unclaimed(grid, column)
    };
    let parts = |year, month, day| TimePlan::of(Base::Parts { year, month, day });
    for year in Vec::from_iter(free.iter().filter(is_year).copied().take(3)) {
        let [next, second, before, second_before] = [1, 2, -1, -2].map(|step| year.wrapping_add_signed(step));
        let is_followed = leaves_a_load(grid, year);
        let orders = [(next, second), (before, second_before), (second_before, before)];
        let dates = orders.into_iter().filter(|(month, day)| is_followed && fits(*month, 12) && fits(*day, 31));
        let dates = dates.map(|(month, day)| (parts(year, Some(month), None), parts(year, Some(month), Some(day))));
        let months = fits(next, 12).then(|| parts(year, Some(next), None));
        let days = (fits(next, 366) && !fits(next, 31)).then(|| parts(year, None, Some(next)));
        for (coarser, plan) in dates.chain(months.into_iter().chain(days).map(|plan| (parts(year, None, None), plan))) {
            // Without a header, three columns in the ranges of a date are evidence enough.
            let is_date = grid.named.is_none()
                && plan.columns().len() == 3
                && (plan.columns()[1] == next || Trial::of(grid, &plan, settings).runs_on());
            if is_date || refines(grid, settings, &coarser, &plan) {
                found.push((0.84, plan.base));
            }
        }
    }
    // Of two readings of one year, the finer wins.
    let most = found.iter().map(|(_, base)| base.columns().len()).max().unwrap_or(0);
    found
        .into_iter()
        .map(|(score, base)| (score * if base.columns().len() < most { 0.88 } else { 1.0 }, base))
        .collect()
}

fn by_name(grid: &Grid, free: &[usize]) -> Option<Base> {
    // Some name each column in two languages, as in 年/Year.
    let is_called = |heading: &Heading, names: &str| {
        let translated = heading.name.split_once('/').filter(|(first, _)| !first.is_ascii());
        heading.is_called(names) || translated.is_some_and(|(_, last)| is_among(&last.to_lowercase(), names))
    };
    let named = |names: &str| free.iter().copied().find(|column| is_called(&grid.headings[*column], names));
    let year = named(YEAR_NAMES).filter(|year| grid.contents[*year] == Content::Numbers)?;
    let is_month = |month: &usize| holds_months(grid, *month);
    if [named("m").filter(is_month), named("d")] == [Some(year + 1), Some(year + 2)] {
        return Some(Base::Parts { year, month: Some(year + 1), day: Some(year + 2) });
    }
    let month = named("month mm mo mon monat maand mois mes").filter(is_month);
    let day =
        named(if month.is_some() { "day dd dy tag dag jour dia" } else { "doy yday dayofyear jday julianday day" });
    // TT is also a temperature.
    let day = day.or_else(|| month.and(named("tt jj")).filter(|day| grid.is_whole_within(*day, 1, 31)));
    (month.is_some() || day.is_some() || holds_years(grid, year)).then_some(Base::Parts { year, month, day })
}

/// The plan for the user's list of columns. The date or the year may stand anywhere in it.
pub(super) fn listed(grid: &Grid, mut columns: Vec<usize>, settings: &Settings) -> Option<TimePlan> {
    let first = columns.iter().position(|column| {
        grid.contents[*column] == Content::Dates || is_compact(grid, *column) || holds_years(grid, *column)
    });
    columns[..=first.unwrap_or(0)].rotate_right(1);
    let is_year = holds_years(grid, columns[0])
        || grid.is_whole_within(columns[0], 0, 99) && grid.contents[columns[1]] != Content::TimesOfDay;
    let base = match columns[..] {
        _ if !is_year => in_column(grid, columns[0], settings.time_unit)?,
        [year, day, month, ..]
            if !holds_months(grid, day) && grid.is_whole_within(day, 0, 31) && holds_months(grid, month) =>
        {
            Base::Parts { year, month: Some(month), day: Some(day) }
        }
        [year, month, ..] if holds_months(grid, month) => {
            Base::Parts { year, month: Some(month), day: columns.get(2).copied() }
        }
        _ => Base::Parts { year: columns[0], month: None, day: Some(columns[1]) },
    };
    let (mut plan, mut finer) = (TimePlan::of(base), FINER.iter());
    for &column in &columns[plan.columns().len()..] {
        let addend = match grid.contents[column] {
            Content::TimesOfDay => Addend::Clock,
            Content::Words => Addend::Zone,
            _ if let Some((_, unit)) = FINER[2..].iter().find(|(names, _)| grid.headings[column].is_called(names)) => {
                Addend::Count(*unit)
            }
            _ if plan.addends.is_empty() => time_of_day(grid, column)?,
            _ => Addend::Count(finer.next()?.1),
        };
        plan.addends.push((column, addend));
    }
    Some(plan)
}

/// The month from which a water year's rows lie in the calendar year before it: where its number rises, or else October.
pub(in crate::ingest) fn first_month_of_water_year(grid: &Grid, base: &Base) -> Option<i64> {
    let Base::Parts { year, month: Some(month), .. } = *base else { return None };
    let (years, months) = (grid.numbers(year), grid.numbers(month));
    let starts_year = |row: &usize| years[*row] == years[row - 1] + 1.0 && months[*row] == months[row - 1] % 12.0 + 1.0;
    // With one row a year, months follow one another only by chance.
    let has_months = years.len() == months.len() && grid.repeats(year) > 0.5;
    let shown = (1..years.len()).filter(|_| has_months).find(starts_year).map(|row| months[row] as i64);
    Some(shown.unwrap_or(10)).filter(|first| *first > 1 && grid.headings[year].is_called("wateryear wy"))
}

/// What a column of numbers would be as the time of day: a fraction, an hour, or such as 405, 0405 or 040500.
fn time_of_day(grid: &Grid, column: usize) -> Option<Addend> {
    let (numbers, is_called) = (grid.numbers(column), |names| grid.headings[column].is_called(names));
    let [low, high] = extent(numbers.iter().copied());
    let is_packed = numbers.iter().all(|number| number.fract() == 0.0 && number % 100.0 < 60.0);
    let digits = filled_digits(grid, column);
    match high {
        _ if low < 0.0 => None,
        ..1.0 if !is_called(HOUR_NAMES) && digits.is_none() => Some(Addend::Count(stamp::DAY)),
        // H is also a wave height or a water level.
        _ if is_called("h") && (high > 24.0 || !is_packed) => None,
        ..=24.0 if !is_called("hhmm hrmn hhmmss") && digits.is_none() => Some(Addend::Count(stamp::HOUR)),
        _ => {
            is_packed.then(|| Addend::Packed { has_seconds: high > 2400.0 || is_called("hhmmss") || digits == Some(6) })
        }
    }
}

/// 4 or 6, if zeros fill the column's times of day to that.
fn filled_digits(grid: &Grid, column: usize) -> Option<usize> {
    let width = Some(grid.column(column).next()?.len()).filter(|width| matches!(width, 4 | 6))?;
    let is_time =
        |cell: &str| cell.len() == width && is_digits(cell.as_bytes()) && cell[..2] <= *"24" && cell[2..4] < *"60";
    (grid.column(column).all(is_time) && grid.column(column).any(|cell| cell.starts_with('0'))).then_some(width)
}

/// The plan of a date, with the columns that give its time of day and its zone.
pub(super) fn addends(grid: &Grid, base: Base, settings: &Settings, free: &[usize]) -> TimePlan {
    let mut plan = TimePlan::of(base);
    let date = match plan.base {
        Base::Dates(column) | Base::Numbers { column, unit: TimeUnit::Excel | TimeUnit::Days, .. } => column,
        Base::Parts { day: Some(_), .. } | Base::Pattern { .. } => plan.columns().into_iter().max().unwrap_or(0),
        _ => return plan,
    };
    let has_clock = grid.column(date).any(|cell| match &plan.base {
        Base::Dates(_) => Stamp::parse(cell.as_bytes()).is_some_and(|stamp| stamp.clock != 0),
        Base::Pattern { pattern, .. } => pattern.contains(['H', 'I', 'T', 'R']),
        _ => number::parse_ungrouped(cell.as_bytes()).is_some_and(|days| days.fract() != 0.0),
    });
    let own = plan.columns();
    let is_free = |column: &usize| free.contains(column) && !own.contains(column);
    let named = |column: usize, names| is_free(&column) && grid.headings[column].is_called(names);
    let is_numeric = |column: usize| is_free(&column) && grid.contents[column] == Content::Numbers;
    // A few small numbers are as often those of sensors.
    let is_told = |plan: &TimePlan, (column, addend): (usize, Addend)| {
        let [low, high] = extent(grid.numbers(column));
        let finer = TimePlan { addends: [&plan.addends[..], &[(column, addend)]].concat(), ..plan.clone() };
        is_unclaimed(grid, column)
            && (grid.named.is_none() || high - low >= 12.0)
            && refines(grid, settings, plan, &finer)
    };
    let nearby = [date + 1, date.wrapping_sub(1), date + 2].into_iter().filter(|column| !has_clock && is_free(column));
    let clock = nearby.clone().find(|column| grid.contents[*column] == Content::TimesOfDay || named(*column, "peaktm"));
    let hour = nearby.filter(|column| is_numeric(*column)).find_map(|column| {
        let addend = (column, time_of_day(grid, column)?);
        let is_filled = || {
            filled_digits(grid, column).is_some()
                && grid.repeats(date) > 0.1
                && names::merit(&grid.headings[column]) <= Some(0)
        };
        let is_named = named(column, HOUR_NAMES) || named(column, "time hhmm hrmn hhmmss zeit");
        (is_named || column == date + 1 && (is_filled() || is_told(&plan, addend))).then_some(addend)
    });
    plan.addends.extend(clock.map(|column| (column, Addend::Clock)).or(hour));

    let has_hour = matches!(plan.addends[..], [(_, Addend::Count(stamp::HOUR))]);
    for (names, unit) in FINER {
        let last = plan.addends.last().map_or(date, |(column, _)| *column);
        let addend = (last + 1, Addend::Count(unit));
        let belongs = match unit {
            _ if !is_numeric(last + 1) => false,
            stamp::MINUTE.. => {
                has_hour && (named(last + 1, names) || grid.is_whole_within(last + 1, 0, 60) && is_told(&plan, addend))
            }
            stamp::SECOND.. => has_hour && plan.addends.len() == 2 && named(last + 1, names),
            // Ms is also a speed.
            _ => {
                named(last + 1, names)
                    && grid.is_whole_within(last + 1, 0, stamp::SECOND / unit - 1)
                    && (!named(last + 1, "ms") || grid.repeats(last) > 0.3 || plan.addends.len() == 3)
            }
        };
        plan.addends.extend(belongs.then_some(addend));
    }
    // Tz is also the period of waves.
    let is_zone =
        |column: &usize| named(*column, "tzcd tz timezone") && (!is_numeric(*column) || grid.repeats(*column) > 0.9);
    plan.addends.extend((0..grid.width()).find(is_zone).map(|column| (column, Addend::Zone)));
    plan
}
