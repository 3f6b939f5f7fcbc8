//! Moving sums and means of regular readings. Each has the time of the last reading of its window.

use std::ops::Range;

use super::Derived;
use crate::format;
use crate::ingest::{ColumnSummary, Limits, Reading, Series, Side};
use crate::notice::{Caveat, NoRecord, Result};
use crate::record::{Load, Tail};
use crate::settings::{Settings, Statistic, Units};
use crate::time::Duration;
use crate::units;

/// Months differ in length, and rows of months or years are maxima or totals already.
const LONGEST_STEP: Duration = Duration::from_days(27.0);
/// How far a logger's clock may stray from its step, as a share of it.
const JITTER: f64 = 0.25;
/// With more of the windows lost than this, some of the large ones probably are.
const HARMLESS_SHARE: f64 = 0.05;

pub(super) fn apply(derived: &mut Derived, settings: &Settings) -> Result<()> {
    let Some(moving) = &settings.moving else { return Ok(()) };
    let window = moving.window().ok_or(NoRecord::SeveralDurations)?;
    let (series, statistic) = (&*derived.series, moving.statistic);
    let (step, length) = readings_in(window, series)?;
    let unit = Units::of(&series.unit, settings).source;
    if statistic == Statistic::Sum && units::is_temperature(&unit) {
        return Err(NoRecord::SumOfTemperatures.into());
    }

    let is_next = |one: &Reading, next: &Reading| (next.time - one.time - step).abs() <= JITTER * step;
    let ranges =
        series.readings.chunk_by(is_next).scan(0, |end, run| Some(std::mem::replace(end, *end + run.len())..*end));
    let runs = Vec::from_iter(ranges.filter(|run| run.len() >= length));
    let ends = Vec::from_iter(runs.iter().flat_map(|run| run.clone().skip(length - 1)));
    if ends.len() < 2 {
        return Err(NoRecord::NoWholeWindow(window).into());
    }
    // Weiss, "Ratio of true to fixed-interval maximum rainfall": a storm seldom starts with a step of the record.
    let is_corrected = settings.step_correction == Some(true) && settings.tail != Some(Tail::Lower);
    let shortfall = if is_corrected { 1.0 - 1.0 / (8.0 * length as f64) } else { 1.0 };
    let divisor = shortfall * if statistic == Statistic::Sum { 1.0 } else { length as f64 };
    let (values, limits) = totals(series, &runs, length, divisor);
    let (at_the_start, lost) = (length - 1, series.readings.len() - ends.len() - (length - 1));
    let doubt = losses(series, &runs, lost);

    let name = format!("{} {} of {}", format::adjective(window), statistic.noun(), series.name);
    let series = derived.series.to_mut();
    series.keep(&ends);
    series.readings.iter_mut().zip(values).for_each(|(reading, value)| reading.value = value);
    (series.summary, series.limits, series.name) = (ColumnSummary::of(series.readings.iter(), &limits), limits, name);
    derived.reach = (length - 1) as f64 * step;
    derived.skip("Before the first whole window", at_the_start);
    derived.skip("Ends a window with a missing reading", lost);
    derived.reasons.push(format!(
        "Each value is the {} of the {} that end at its time, which cover {}.",
        statistic.noun(),
        format::counted(length, "reading"),
        format::duration(window),
    ));
    derived.doubts.extend(
        doubt.into_iter().chain(is_corrected.then_some(Caveat::StepCorrected { factor: 1.0 / shortfall, step })),
    );
    if statistic == Statistic::Sum && (unit.contains('/') || units::is_flow(&unit)) {
        derived.doubts.push(Caveat::SumOfRates { unit });
    }
    Ok(())
}

/// The step of the readings, and how many of them fill a window.
fn readings_in(window: Duration, series: &Series) -> Result<(Duration, usize)> {
    if series.reduced {
        return Err(NoRecord::ReducedSignal.into());
    }
    let step = series
        .spacing
        .map(|spacing| spacing.step)
        .filter(|step| *step <= LONGEST_STEP)
        .ok_or(NoRecord::IrregularSteps)?;
    let count = (window / step).round();
    if count < 1.0 || (window / step - count).abs() > 0.01 {
        return Err(NoRecord::NoMultiple { window, step }.into());
    }
    Ok((step, count as usize))
}

/// The total of every whole window, over `divisor`. One that holds a reading beyond the sensor's range is a lower bound.
fn totals(series: &Series, runs: &[Range<usize>], length: usize, divisor: f64) -> (Vec<f64>, Limits) {
    let (mut values, mut limits) = (Vec::new(), Limits::default());
    for run in runs {
        let read = Vec::from_iter(series.readings[run.clone()].iter().map(|reading| series.limits.read(reading.value)));
        // A calm hour, or a trace of rain, adds nothing.
        let amount = |&(value, side): &(f64, _)| if side == Some(Side::Below) { value.min(0.0) } else { value };
        let sums = window_sums(&Vec::from_iter(read.iter().map(amount)), length);
        let beyond =
            window_sums(&Vec::from_iter(read.iter().map(|(_, side)| f64::from(*side == Some(Side::Above)))), length);
        for (sum, beyond) in sums.into_iter().zip(beyond) {
            let value = without_dust(sum / divisor);
            values.push(if beyond > 0.0 { limits.above(value) } else { value });
        }
    }
    (values, limits)
}

/// Each window is the end of one block of `length` values and the start of the next (van Herk, "A fast algorithm for
/// local minimum and maximum filters"). Nothing is subtracted, so a dry window is exactly 0.
fn window_sums(values: &[f64], length: usize) -> Vec<f64> {
    let (mut from_start, mut to_end) = (values.to_vec(), values.to_vec());
    for (starts, ends) in from_start.chunks_mut(length).zip(to_end.chunks_mut(length)) {
        (1..starts.len()).for_each(|place| starts[place] += starts[place - 1]);
        (1..ends.len()).rev().for_each(|place| ends[place - 1] += ends[place]);
    }
    let rest = |first: usize| if first.is_multiple_of(length) { 0.0 } else { from_start[first + length - 1] };
    (0..=values.len() - length).map(|first| to_end[first] + rest(first)).collect()
}

/// To twelve digits, so that windows with the same readings are equal in whatever order those were added.
fn without_dust(value: f64) -> f64 {
    let scale = 10f64.powf(12.0 - value.abs().log10().ceil());
    if (1.0..1e22).contains(&scale) { (value * scale).round() / scale } else { value }
}

/// What to say if the `lost` windows may matter. Storms and floods often stop a gauge.
fn losses(series: &Series, runs: &[Range<usize>], lost: usize) -> Option<Caveat> {
    let (share, ColumnSummary { max, time_of_max, .. }) = (lost as f64 / series.readings.len() as f64, &series.summary);
    let has_largest = runs.iter().flat_map(|run| &series.readings[run.clone()]).any(|reading| reading.value >= *max);
    let largest = (!has_largest).then(|| (Load::new(*max), format::moment(*time_of_max, series.clock)));
    (lost > 0 && (share > HARMLESS_SHARE || !has_largest)).then_some(Caveat::BrokenWindows {
        count: lost,
        share,
        largest,
    })
}
