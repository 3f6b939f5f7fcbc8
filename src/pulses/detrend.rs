//! Removes a gauge's offset or slow drift. Medians are used, so that the pulses do not pull the baseline.

use super::Preparation;
use super::{Trace, round_up};
use crate::format;
use crate::ingest::quantile;
use crate::notice::Caveat;
use crate::numeric::extent;
use crate::settings::{Detrend, Settings};
use crate::time::{Duration, Instant, MINUTE, SECOND};

pub(super) fn apply(trace: &mut Trace, settings: &Settings, account: &mut Preparation) {
    let detrend =
        settings.detrend.unwrap_or(if settings.drift_window.is_some() { Detrend::Drift } else { Detrend::None });
    account.chosen.detrend = Some(detrend);
    if detrend != Detrend::None && is_mostly_loaded(&trace.values) {
        account.doubt(Caveat::LoadRemoved);
    }
    match detrend {
        Detrend::None => {}
        Detrend::Offset => {
            let offset = median(&trace.values, 100_000);
            trace.values.iter_mut().for_each(|value| *value -= offset);
            account.reasons.push(format!("The median, {}, was subtracted.", format::short(offset, 5)));
        }
        Detrend::Drift => {
            let window = settings.drift_window.unwrap_or_else(|| automatic_window(&trace.times));
            account.chosen.drift_window = Some(window);
            remove_drift(trace, window);
            let window = format::duration(window);
            account.reasons.push(format!("A baseline through the median of every {window} was subtracted."));
        }
    }
}

/// Whether both ends rest together, a long way from the median. A drift would part them.
fn is_mostly_loaded(values: &[f64]) -> bool {
    let end = values.len() / 200 + 1;
    let (first, last) = (median(&values[..end], 1001), median(&values[values.len() - end..], 1001));
    let ([low, high], middle) = (extent(values.iter().copied()), median(values, 100_000));
    let distance = (first - middle).abs().min((last - middle).abs());
    end > 2 && distance > 0.4 * (high - low) && (first - last).abs() < 0.25 * distance
}

/// The median of at most `most` evenly spread values.
pub(super) fn median(values: &[f64], most: usize) -> f64 {
    let mut sample: Vec<f64> = values.iter().step_by(values.len().div_ceil(most).max(1)).copied().collect();
    quantile(&mut sample, 0.5).unwrap_or(0.0)
}

/// A twentieth of the record, but for a fast signal no more than ten minutes, which follows the sun on a gauge.
fn automatic_window(times: &[Instant]) -> Duration {
    let length = times[times.len() - 1] - times[0];
    let steps: Vec<f64> = times.windows(2).take(2000).map(|pair| (pair[1] - pair[0]).seconds()).collect();
    let step = Duration::from_seconds(median(&steps, steps.len().max(1)));
    round_up(if step <= SECOND { (length / 20.0).min(10.0 * MINUTE) } else { length / 20.0 }.max(50.0 * step))
}

fn remove_drift(trace: &mut Trace, window: Duration) {
    /// With fewer readings a window's median would be the pulse itself.
    const FEWEST: usize = 5;
    let Trace { times, values } = trace;
    let (mut knots, mut start) = (Vec::new(), 0);
    while start < times.len() {
        let length = times[start..].partition_point(|time| *time < times[start] + window).max(FEWEST);
        let end = if start + length + FEWEST > times.len() { times.len() } else { start + length };
        knots.push((start..end, times[(start + end - 1) / 2], median(&values[start..end], 1001)));
        start = end;
    }
    for (index, (rows, centre, level)) in knots.iter().enumerate() {
        // Across an outage the gauge may have been zeroed again, so a far neighbour says nothing of the slope.
        let slope_to = |other: usize| {
            let (_, time, value) =
                knots.get(other).filter(|(_, time, _)| time != centre && (*time - *centre).abs() < 2.0 * window)?;
            Some((value - level) / (*time - *centre).seconds())
        };
        let (before, after) = (slope_to(index.wrapping_sub(1)), slope_to(index + 1));
        for row in rows.clone() {
            let slope = if times[row] < *centre { before.or(after) } else { after.or(before) };
            values[row] -= level + slope.unwrap_or(0.0) * (times[row] - *centre).clamp(-window, window).seconds();
        }
    }
}
