//! Which channel holds the loads.

use std::cell::LazyCell;

use super::habit::Habit;
use super::{envelope, offers};
use crate::ingest::dataset::{Channel, Dataset, Form, Mark};
use crate::ingest::heading::{self, Heading};
use crate::ingest::names::{self, TIMES};
use crate::ingest::report::Account;
use crate::ingest::seconds::DAY;
use crate::ingest::stamp::month_named;
use crate::notice::{Error, Remedy, Result, Severity};
use crate::settings::Settings;
use crate::units;

pub(super) const RECALCULATE: &str = "Open the workbook in a spreadsheet program and save it, which calculates them.";
/// Any merit above this is that of a measurement.
const MEASURED: i32 = -50;
const TRAFFIC: &str = "lane axle axles vehicle truck train";
const WEATHER: &str = "wind gust gusts dir direction temp temperature pressure humidity rain prcp precip precipitation";
const SEASONS: [&str; 4] = ["winter djf", "spring mam", "summer jja", "autumn fall son"];

pub(super) fn choose(
    dataset: &Dataset,
    settings: &Settings,
    earlier: Option<&str>,
    account: &mut Account,
) -> Result<usize> {
    let headings = dataset.headings();
    // Each gauge of a table is named, and need not weigh the others.
    let merits = LazyCell::new(|| Vec::from_iter(dataset.channels.iter().map(|channel| merit(channel, dataset))));
    let find = |name: &String| heading::require(&headings, "value", name);
    let as_earlier = |name: &str| {
        let is_held = |column: &usize| !name.is_empty() && dataset.channels[*column].form == Form::Numbers;
        let exact = headings.iter().position(|heading| heading.name == name);
        exact.or_else(|| headings.iter().position(|heading| heading.answers_to(name))).filter(is_held)
    };
    let first_of_sum = settings.combine.as_ref().map(|terms| &terms[0].column);
    let (column, why) =
        match (first_of_sum.or(settings.value.as_ref()).map(find).transpose()?, earlier.and_then(as_earlier)) {
            (Some(column), _) => (column, "as set"),
            (_, Some(column)) => (column, "as in the first file"),
            _ => automatic(dataset, &merits, account)?,
        };
    if dataset.channels[column].form == Form::Unread && settings.channels.is_some() {
        let message = format!("{} is not on the clock of the first gauge. Show it alone.", dataset.title(column));
        return Err(Error::new("no_numeric_column", message).offering([Remedy::choose("The value column", "value")]));
    }
    if dataset.channels[column].form != Form::Numbers {
        let message = format!("{} holds no loads that can be read. Choose another column.", dataset.title(column));
        return Err(Error::new("no_numeric_column", message).offering([Remedy::choose("The value column", "value")]));
    }
    if let Some(period) = period_of_each_column(dataset, column) {
        let message = format!(
            "The table has a column for each {period}, and only {} was read. To use them all, save one reading a row.",
            dataset.title(column),
        );
        account.warn(Severity::Serious, "month_columns", message);
    }
    if first_of_sum.is_none() {
        account.explain(format!("The loads are in {}, {why}.", dataset.title(column)));
    }
    (account.value_column, account.chosen.value) = (Some(column), Some(heading::reference(&headings, column)));
    let plausible = Vec::from_iter(merits.iter().enumerate().filter_map(|(other, merit)| match other == column {
        true => Some((other, i32::MAX)),
        false => merit.filter(|merit| *merit > MEASURED).map(|merit| (other, merit)),
    }));
    account.file.has_other_loads = plausible.len() > 1;
    if settings.channels.is_none() || settings.compares_files() {
        account.file.offered_columns = offers::columns(dataset, plausible);
        account.file.offered_columns.iter_mut().for_each(|offer| offer.is_chosen &= first_of_sum.is_none());
    }
    Ok(column)
}

/// For a table in which time runs across the columns.
fn period_of_each_column(dataset: &Dataset, value: usize) -> Option<&'static str> {
    let headings = dataset.headings();
    let day_of = |heading: &Heading| heading.words().last()?.parse::<usize>().ok();
    let has_day = |day: usize| headings.iter().any(|heading| day_of(heading) == Some(day));
    if headings.iter().filter(|heading| month_named(heading.name.as_bytes()).is_some()).count() >= 12 {
        return Some("month");
    }
    let is_monthly =
        dataset.times.windows(2).take(24).filter(|pair| (pair[1] - pair[0]).abs() >= 28.0 * DAY).count() > 12;
    let has_months = headings.iter().any(|heading| heading.is_called("month mo mon mm"))
        || is_monthly && day_of(headings[value]).is_some();
    (has_months && (1..=31).all(has_day) && !has_day(32)).then_some("day of the month")
}

/// The columns of a table of gauges, as `value` would name them. The one that would be read alone comes first.
pub(in crate::ingest) fn gauge_columns(dataset: &Dataset, settings: &Settings) -> Result<Vec<String>> {
    const MOST: usize = 200;
    let headings = dataset.headings();
    let name = |column: usize| heading::reference(&headings, column);
    let is_measured = |column: &usize| merit(&dataset.channels[*column], dataset).is_some_and(|merit| merit > MEASURED);
    let mut names = Vec::new();
    for wanted in settings.channels.iter().flatten() {
        let found = match wanted == "all" {
            true => Vec::from_iter((0..headings.len()).filter(is_measured).map(name)),
            false => vec![heading::find(&headings, wanted).map_or(wanted.clone(), name)],
        };
        found.into_iter().for_each(|name| names.extend((!names.contains(&name)).then_some(name)));
    }
    // Leaving some out could lose the one that governs.
    if names.len() > MOST {
        let message = format!(
            "A table holds at most {MOST} gauges, and {} were asked for. Set channels to a list of fewer, or leave it out.",
            names.len(),
        );
        return Err(Error::new("too_many_gauges", message));
    }
    let usual = choose(dataset, settings, None, &mut Account::default()).ok().map(name);
    names.sort_by_key(|name| Some(name) != usual.as_ref());
    Ok(names)
}

fn automatic(dataset: &Dataset, merits: &[Option<i32>], account: &mut Account) -> Result<(usize, &'static str)> {
    let held = || (0..merits.len()).filter(|column| dataset.channels[*column].form == Form::Numbers);
    let Some((merit, named)) =
        held().rev().filter_map(|column| Some((merits[column]?, column))).max_by_key(|each| each.0)
    else {
        let message = "No column holds numbers that could be loads: there are only times, words, counters and labels. \
                       Choose the column to use, or check the delimiter.";
        return Err(Error::new("no_numeric_column", message).offering([Remedy::choose("The value column", "value")]));
    };
    let larger = envelope::find(dataset, merits, named);
    let best = larger.map_or(named, |(column, _)| column);
    warn_of_empty(dataset, best, account);
    let rivals = merits.iter().flatten().filter(|other| **other > MEASURED).count();
    let equals = merits.iter().flatten().filter(|other| (**other - merit).abs() <= 1).count();
    let chosen = format!("{} was chosen among {rivals} columns of numbers", dataset.title(best));
    let heading = &dataset.channels[best].heading;
    let others =
        || (0..merits.len()).filter(|other| *other != best).map(|other| (&dataset.channels[other], merits[other]));
    // A name that says only "maximum" or "pressure" is no reason to pass over another quantity.
    let has_other_quantity = others().any(|(other, merit)| {
        let unit = &other.heading.unit;
        merit >= Some(0)
            && units::is_known(unit)
            && !heading.unit.is_empty()
            && units::factor(unit, &heading.unit).is_none()
    });
    let is_beside_the_point =
        names::is_aside(heading) && others().any(|(other, merit)| merit >= Some(0) && !names::is_aside(&other.heading));
    let may_be_of_vehicles = names::is_bare_speed(heading)
        && !speaks_of(dataset, WEATHER)
        && others().any(|(other, merit)| merit >= Some(0) && !names::is_bare_speed(&other.heading));
    let is_named_better = |column: &usize| names::merit(&dataset.channels[*column].heading) > Some(merit.max(1));
    let is_total =
        |column: &usize| Habit::of(&dataset.channels[*column]).is_restarted_total(&dataset.channels[*column].heading);
    let is_twin = |other: &Channel| other.form == Form::Unread && other.heading.written == heading.written;
    if !heading.name.is_empty() && others().any(|(other, _)| is_twin(other)) {
        let message = format!(
            "{chosen}, and another has the same name and times of its own. If that one continues the record, move it \
             below this one."
        );
        doubt_column(account, Severity::Serious, message);
    } else if names::is_component(heading) {
        let message = format!(
            "{} is the part along one axis, not the full speed. Add a column of the speed, or choose the value column.",
            dataset.title(best),
        );
        doubt_column(account, Severity::Serious, message);
    } else if let Some(minimum) = envelope::deeper_minimum(dataset, best) {
        let message = format!(
            "{chosen}, but {} swings over twice as far, below zero. If that side governs, choose it, and analyse its lower tail.",
            dataset.title(minimum),
        );
        doubt_column(account, Severity::Serious, message);
    } else if let Some(total) = [best].into_iter().chain(held().filter(is_named_better)).find(is_total) {
        let message = format!(
            "{} only rises, apart from a few resets, as a running total does. Give the amount of each row instead, or \
             choose the value column.",
            dataset.title(total),
        );
        doubt_column(account, Severity::Serious, message);
    } else if heading.mentions(&SEASONS.join(" "))
        && SEASONS.iter().all(|season| dataset.headings().iter().any(|other| other.mentions(season)))
    {
        let message = format!("{chosen}, and holds one season only. For the whole year, add a column of the largest.");
        doubt_column(account, Severity::Serious, message);
    } else if rivals > 1
        && (merit < 0
            || is_beside_the_point
            || may_be_of_vehicles
            || merit < 10 && equals > 1
            || merit < 20 && has_other_quantity)
    {
        let message = format!("{chosen}, but nothing in the file tells which is the load. Choose the value column.");
        doubt_column(account, Severity::Serious, message);
    } else if rivals > 1 {
        let severity = if equals > 1 || best != named { Severity::Caution } else { Severity::Note };
        doubt_column(account, severity, format!("{chosen}. You can pick another."));
    }
    let why = match (rivals, merit) {
        (..=1, _) => "the only column of measurements",
        (_, 1..) => "whose name or unit is most like that of a load",
        _ => "the first column of measurements",
    };
    Ok(larger.unwrap_or((best, why)))
}

/// Names a column that would have been chosen if it had any values.
fn warn_of_empty(dataset: &Dataset, chosen: usize, account: &mut Account) {
    let by_name = |channel: &Channel| names::merit(&channel.heading);
    for (column, channel) in dataset.channels.iter().enumerate().filter(|(_, channel)| channel.form == Form::Numbers) {
        // Some programs write a zero for each formula that they do not calculate.
        if column == chosen || !channel.values.iter().all(|value| value.is_nan() || *value == 0.0) {
            continue;
        }
        let (title, instead, theirs) =
            (dataset.title(column), dataset.title(chosen), by_name(&dataset.channels[chosen]));
        if channel.marks.iter().any(|(_, mark)| *mark == Mark::Formula) {
            let severity = if by_name(channel) >= theirs { Severity::Serious } else { Severity::Caution };
            let message = format!("{title} has formulas without values, so {instead} was read. {RECALCULATE}");
            return account.warn(severity, "empty_column", message);
        }
        if by_name(channel) > theirs.max(Some(1)) {
            let message =
                format!("{title} is empty or all zeros, so {instead} was read. Check that this is the load you want.");
            return account.warn(Severity::Caution, "empty_column", message);
        }
    }
}

/// Whether any of the first columns has one of these words.
fn speaks_of(dataset: &Dataset, list: &str) -> bool {
    dataset.channels.iter().take(60).any(|channel| channel.heading.mentions(list))
}

/// How likely a channel is to be the load; `None` if it cannot be.
pub(super) fn merit(channel: &Channel, dataset: &Dataset) -> Option<i32> {
    let is_of_vehicles = names::is_bare_speed(&channel.heading) && speaks_of(dataset, TRAFFIC);
    let by_name = names::merit(&channel.heading).map(|merit| if is_of_vehicles { -20 } else { merit });
    match channel.form {
        _ if channel.heading.is_no_load => return None,
        Form::Numbers => {}
        Form::Unread => return by_name.filter(|_| !channel.heading.name.is_empty()),
        Form::Labels | Form::Times => return None,
    }
    let habit = Habit::of(channel);
    let Some(by_name) = by_name else {
        // Labels are whole numbers, so this may be a load with an unlucky name.
        return (!habit.is_whole && habit.low < habit.high && !channel.heading.mentions(TIMES)).then_some(-300);
    };
    if habit.count == 0 {
        return Some(by_name - 400).filter(|_| !channel.heading.name.is_empty());
    }
    let is_year = habit.is_whole && habit.low >= 1700.0 && habit.high <= 2100.0 && channel.heading.mentions("yr year");
    if by_name <= 1 && (habit.is_counter() || habit.is_clock() || is_year) {
        return None;
    }
    let is_switch = habit.is_whole && habit.low >= 0.0 && habit.high <= 1.0;
    // A river may be dry, or a gauge at rest, through all the rows so far.
    let is_resting = dataset.is_partial && habit.high == 0.0 && by_name > 0;
    let doubts = [
        ((habit.low == habit.high || is_switch) && habit.count > 1 && !is_resting, 200),
        (
            habit.is_running_total()
                || habit.is_restarted_total(&channel.heading)
                || by_name <= 1 && habit.is_identifier(),
            120,
        ),
        (habit.count < (dataset.times.len() / 10).min(20), 100),
    ];
    Some(by_name - doubts.iter().find(|(holds, _)| *holds).map_or(0, |(_, weight)| *weight))
}

fn doubt_column(account: &mut Account, severity: Severity, message: String) {
    account.warn(severity, "value_column", message);
    account.offer([Remedy::confirm("This is the right column", "value")]);
}
