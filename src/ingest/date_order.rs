//! Whether 01/02/2024 is in January or February.
//!
//! Until a date settles it, rows are read day first. Both numbers are then 12 or less, so the other reading can be
//! had from the stored times alone, and nothing else has to be kept.

use super::dataset::Dataset;
use super::doubt::Doubt;
use super::refusal::Refusal;
use super::report::Import;
use super::series::Reading;
use super::stamp;
use crate::format;
use crate::notice::Result;
use crate::record::Clock;
use crate::settings::DateOrder;
use crate::time::Instant;

/// What is known of the order in one file.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Order {
    /// No date so far depends on it.
    #[default]
    Irrelevant,
    /// Every date so far could be read both ways.
    Open,
    Known(DateOrder),
}

/// The same time with its day and month exchanged.
pub(super) fn exchanged(time: f64) -> f64 {
    stamp::with_date(time, |[year, month, day]| [year, day, month])
}

pub(super) fn describe(order: DateOrder) -> &'static str {
    match order {
        DateOrder::Dmy => "day first",
        DateOrder::Mdy => "month first",
        DateOrder::Ymd => "year first",
    }
}

/// Refuses dates that jump back and forth, but run on once day and month are exchanged wherever they can be. A
/// spreadsheet does that to a column in the other country's order.
pub(super) fn check_unmixed(dataset: &Dataset) -> Result<()> {
    let times = &dataset.times;
    if dataset.timing.clock != Clock::Calendar || dataset.timing.order == Order::Open || dataset.is_one_run() {
        return Ok(());
    }
    let Some(row) = (1..times.len()).find(|row| times[*row] < times[row - 1]) else { return Ok(()) };
    if !times.iter().map(|time| exchanged(*time)).is_sorted()
        || times.windows(2).filter(|pair| pair[1] < pair[0]).count() < 2
    {
        return Ok(());
    }
    Err(Refusal::OrderMixed { line: dataset.line(row) }.into())
}

/// The order that all files tell which tell any.
pub(super) fn agreed(orders: impl Iterator<Item = Order>) -> Option<DateOrder> {
    let mut known = orders.filter_map(|order| if let Order::Known(order) = order { Some(order) } else { None });
    known.next().filter(|first| known.all(|order| order == *first))
}

/// Settles a file in which no date tells: by the other files, or if only one reading runs on without jumps.
pub(super) fn settle(
    readings: &mut [Reading],
    others: Option<DateOrder>,
    file: usize,
    import: &mut Import,
) -> Result<()> {
    let name = &import.files[file].name;
    let order = others.or_else(|| smoother(readings)).ok_or_else(|| {
        let shown = |time: f64| format::iso_time(Instant::from_seconds(time)).chars().take(10).collect::<String>();
        let example =
            readings.iter().map(|reading| reading.time.seconds()).find(|&time| exchanged(time) != time).unwrap_or(0.0);
        Refusal::DayOrMonth { file: name.clone(), day_first: shown(example), month_first: shown(exchanged(example)) }
    })?;
    if order == DateOrder::Mdy {
        readings.iter_mut().for_each(|reading| reading.time = Instant::from_seconds(exchanged(reading.time.seconds())));
    }
    let why = if others.is_some() { "as in the other files" } else { "since the other order would make them jump" };
    let reason = format!("The dates could be day first or month first. They were read {}, {why}.", describe(order));
    if others.is_none() {
        import.warnings.push(Doubt::DateOrder { file: name.clone(), reading: reason.clone() }.into());
    }
    import.files[file].reasons.push(reason);
    import.chosen.dates.get_or_insert(order);
    Ok(())
}

/// The order under which the longest step between rows is far shorter, measured in typical steps.
fn smoother(readings: &[Reading]) -> Option<DateOrder> {
    let stride = readings.len().div_ceil(100_000).max(1);
    let roughness = |read: fn(f64) -> f64| {
        let mut times: Vec<f64> = readings.iter().step_by(stride).map(|reading| read(reading.time.seconds())).collect();
        let in_order = times.is_sorted() || times.iter().rev().is_sorted();
        times.sort_unstable_by(f64::total_cmp);
        let mut steps: Vec<f64> = times.windows(2).map(|pair| pair[1] - pair[0]).filter(|step| *step > 0.0).collect();
        steps.sort_unstable_by(f64::total_cmp);
        Some((in_order, steps.last()? / steps[steps.len() / 2]))
    };
    match (roughness(|time| time)?, roughness(exchanged)?) {
        ((true, _), (false, _)) => Some(DateOrder::Dmy),
        ((false, _), (true, _)) => Some(DateOrder::Mdy),
        ((_, day_first), (_, month_first)) if 8.0 * day_first < month_first => Some(DateOrder::Dmy),
        ((_, day_first), (_, month_first)) if 8.0 * month_first < day_first => Some(DateOrder::Mdy),
        _ => None,
    }
}
