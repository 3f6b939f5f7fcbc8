//! Which column holds the loads.

use super::grid::{Content, Grid};
use super::heading::{Heading, is_among};
use crate::ingest::report::Account;
use crate::ingest::stamp::month_named;
use crate::notice::{Error, Result, Severity};
use crate::settings::Settings;

/// Words that name a load, the likeliest first.
const LOADS: [&str; 6] = [
    "load loads strain stress force moment shear effect weight gvw dms dehnung kraft last mag magnitude",
    "wvht hs hm swh wave discharge flow inflow streamflow abfluss surge",
    "gust gusts gst fxx fx",
    "wind ws wspd speed fhx ff fh level stage height depth rain rainfall precip precipitation prcp snow",
    "acceleration accel displacement deflection value peak amplitude",
    "pressure pres",
];
const LOAD_UNITS: &str = "µm/m μm/m um/m µε με microstrain kn mn knm mpa kip kips";
/// Words that name something other than a measurement.
const LABELS: &str = "id nst no nr num number index idx record row rank station stations stn site flag flags qc qn \
    quality status code cd lane class channel lat latitude lon long longitude serial count";
/// Words that name a measurement that is seldom the load.
const ASIDES: &str = "dir direction wd wdir mwd batt battery sigma error std sd temp temperature temperatur period";
pub(super) const TIMES: &str = "time zeit date datum datetime timestamp";

/// The column that the user named.
pub(super) fn wanted(grid: &Grid, settings: &Settings) -> Result<Option<usize>> {
    let find = |name: &String| grid.find(name).ok_or_else(|| grid.no_such_column("value", name));
    settings.value.as_ref().map(find).transpose()
}

pub(super) fn choose(
    grid: &Grid,
    wanted: Option<usize>,
    earlier: Option<&str>,
    times: &[usize],
    account: &mut Account,
) -> Result<usize> {
    let earlier =
        earlier.and_then(|name| grid.headings.iter().position(|heading| !name.is_empty() && heading.name == name));
    let (column, why) = match (wanted, earlier) {
        (Some(column), _) => (column, "as set"),
        (_, Some(column)) => (column, "as in the first file"),
        _ => automatic(grid, times, account)?,
    };
    if times.contains(&column) {
        let message = format!("{} cannot be both the value and the time. Change one of them.", grid.title(column));
        return Err(Error::new("bad_setting", message));
    }
    if grid.headings.iter().filter(|heading| month_named(heading.name.as_bytes()).is_some()).count() >= 12 {
        let message = format!(
            "The table has a column for each month, and only {} was read. To use them all, save one reading a row.",
            grid.title(column),
        );
        account.warn(Severity::Serious, "month_columns", message);
    }
    account.explain(format!("The loads are in {}, {why}.", grid.title(column)));
    account.chosen.value = Some(grid.reference(column));
    Ok(column)
}

fn automatic(grid: &Grid, times: &[usize], account: &mut Account) -> Result<(usize, &'static str)> {
    let candidates: Vec<(usize, i32)> = (0..grid.width())
        .filter(|column| !times.contains(column))
        .filter_map(|column| Some((column, merit(grid, column)?)))
        .collect();
    let Some(&(best, merit)) = candidates.iter().rev().max_by_key(|(_, merit)| *merit) else {
        let message = "No column holds numbers that could be loads: there are only times, words, counters and labels. \
                       Set value to the column to use, or check the delimiter.";
        return Err(Error::new("no_numeric_column", message));
    };
    let rivals = candidates.iter().filter(|(_, other)| *other > -50).count();
    if rivals > 1 {
        let is_close = candidates.iter().filter(|(_, other)| *other == merit).count() > 1;
        let message =
            format!("{} was chosen among {rivals} columns of numbers. Set value to use another.", grid.title(best));
        account.warn(if is_close { Severity::Caution } else { Severity::Note }, "value_column", message);
    }
    let why = match (rivals, merit) {
        (..=1, _) => "the only column of measurements",
        (_, 1..) => "whose name or unit is most like that of a load",
        _ => "the first column of measurements",
    };
    Ok((best, why))
}

/// How likely a column is to be the load; `None` if it cannot be.
fn merit(grid: &Grid, column: usize) -> Option<i32> {
    let heading = &grid.headings[column];
    let Some(by_name) = merit_of_name(heading) else {
        // Labels are whole numbers, so this may be a load with an unlucky name.
        let has_fractions = grid.contents[column] == Content::Numbers
            && grid.numbers(column).iter().any(|number| number.fract() != 0.0);
        return (has_fractions && !heading.mentions(TIMES)).then_some(-300);
    };
    match grid.contents[column] {
        Content::Numbers if !grid.is_index(column) || by_name > 0 => {}
        // It may fill up further down.
        Content::Nothing if !heading.name.is_empty() => return Some(by_name - 400),
        _ => return None,
    }
    let numbers = grid.numbers(column);
    let is_constant = numbers.iter().all(|number| *number == numbers[0]);
    let is_flag = numbers.iter().all(|number| matches!(*number, 0.0 | 1.0));
    // A river may be dry, or a gauge at rest, through all of the first rows.
    let is_resting = is_constant && numbers.first() == Some(&0.0) && by_name > 0;
    Some(by_name - if (is_constant || is_flag) && !is_resting { 200 } else { 0 })
}

/// Above zero for the name of a load, and `None` for that of a time or a label.
pub(super) fn merit_of_name(heading: &Heading) -> Option<i32> {
    let words = heading.words();
    let has = |list: &str| words.iter().any(|word| is_among(word, list));
    let by_unit = is_among(&heading.unit.to_lowercase(), LOAD_UNITS).then_some(0);
    let rank = by_unit.or(LOADS.iter().position(|list| has(list)));
    let ends_as_label = words.last().is_some_and(|word| is_among(word, LABELS)) && !has("count");
    let is_time = has(TIMES) || heading.is_called("xvalue year month day hour minute");
    if heading.name == "#"
        || ends_as_label
        || rank.is_none() && (is_time || has(LABELS) && !has("channel count"))
        || heading.name == "X_Value"
    {
        return None;
    }
    let load = rank.map_or(0, |rank| 10 * (LOADS.len() - rank) as i32);
    let is_extreme = has("max maximum peak");
    Some(load + 5 * i32::from(is_extreme) + 35 * i32::from(heading.name == "peak_va") - 45 * i32::from(has(ASIDES)))
}
