//! A trend or a step in the size of the largest peaks, or in the rate of events.
//!
//! The record is cut into about 40 stretches, and their ranks are tested for a trend (Spearman) and for a step
//! (Pettitt, "A non-parametric approach to the change-point problem"). Both tests allow for the correlation that
//! remains between neighbouring stretches.

use serde::Serialize;

use crate::extremes::threshold::tail_count;
use crate::numeric::{Line, count_while, mean};
use crate::numeric::{largest, normal_cdf};
use crate::record::timeline::{moment_after, observed_time};
use crate::record::{Kind, Record};
use crate::record::{Load, Ranking};
use crate::time::{Instant, YEAR};

const STRETCHES: usize = 40;
const FEWEST_STRETCHES: usize = 10;
const PEAK_SIGNIFICANCE: f64 = 0.03;
/// Stricter, because the model expects the rate to wander and a few busy days can look like a step.
const RATE_SIGNIFICANCE: f64 = 0.005;
/// A rise of this many mean excesses doubles the rate at which a high load is exceeded.
const PEAK_EFFECT: f64 = std::f64::consts::LN_2;
const RATE_RATIO: f64 = 1.5;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Change<T> {
    /// A step fits better than a straight line.
    pub is_step: bool,
    /// The level before and after the step, or at the two ends of the line: a load, or events a second.
    #[serde(skip)]
    pub levels: [T; 2],
    pub p_value: f64,
    /// Both significant and large enough to move the answer.
    pub matters: bool,
    /// When the best step falls.
    #[serde(skip)]
    pub moment: Instant,
    /// The start and the level of each stretch.
    #[serde(skip)]
    pub stretches: Vec<(Instant, T)>,
}

impl Change<Load> {
    /// Under a steep trend, a signal's pulses all fall at one end of the record. Its highs must then tell.
    pub fn in_level(record: &Record, ranking: &Ranking) -> Option<Self> {
        let with_pulses = record.times[record.len() - 1] - record.times[0];
        if !record.highs.has_storms || 2.0 * with_pulses > record.extent().length() || record.spanned() < 2.0 * YEAR {
            return Self::in_peaks(record, ranking);
        }
        let (times, peaks) = (record.highs.times.clone(), record.highs.values.clone());
        let highs = Record::new(record.quantity.clone(), times, peaks, record.spans.clone());
        Self::in_peaks(&highs, &Ranking::of(&highs.peaks))
    }

    /// Stretches hold equal numbers of events, so a change of rate does not show here. The level of a stretch of m
    /// events is the mean of its largest √m peaks, and again of its largest ∜m, since a change may touch only the top.
    pub fn in_peaks(record: &Record, ranking: &Ranking) -> Option<Self> {
        let size = (record.len() / STRETCHES).max(1);
        let starts = (record.len() % size..record.len()).step_by(size);
        let top = |start: usize| {
            (record.times[start], largest(record.peaks[start..start + size].iter().copied(), size.isqrt()))
        };
        let tops: Vec<(Instant, Vec<f64>)> = starts.map(top).collect();
        let base = ranking.leaving(tail_count(ranking.len()));
        let above = &ranking.ascending()[ranking.at_or_below(base)..];
        let mean_excess = if above.is_empty() { 0.0 } else { mean(above) - base };
        let mut depths = vec![size.isqrt(), size.isqrt().isqrt()];
        depths.dedup();
        let at_depth = |&depth: &usize| {
            let stretch =
                |(start, top): &(Instant, Vec<f64>)| (*start, record.quantity.tail.load(mean(&top[..depth])).number());
            let change = Change::find(tops.iter().map(stretch).collect())?;
            let p_value = (change.p_value * depths.len() as f64).min(1.0);
            let is_large = (change.levels[1] - change.levels[0]).abs() >= PEAK_EFFECT * mean_excess;
            let stretches = change.stretches.iter().map(|&(start, level)| (start, Load::new(level))).collect();
            let (levels, matters) = (change.levels.map(Load::new), p_value < PEAK_SIGNIFICANCE && is_large);
            Some(Self { is_step: change.is_step, levels, p_value, matters, moment: change.moment, stretches })
        };
        // The broader level is the steadier, so it describes a change wherever it shows one.
        let changes: Vec<Self> = depths.iter().filter_map(at_depth).collect();
        let likeliest = || changes.iter().min_by(|a, b| a.p_value.total_cmp(&b.p_value));
        changes.iter().find(|change| change.matters).or_else(likeliest).cloned()
    }
}

impl Change<f64> {
    /// Stretches hold equal observed times.
    pub fn in_rate(record: &Record) -> Option<Self> {
        if record.quantity.kind == Kind::Maxima {
            return None;
        }
        let count = (record.len() / 4).clamp(FEWEST_STRETCHES, STRETCHES);
        let (time, spanned) = (observed_time(record), record.spanned());
        let before = |stretch: usize| {
            let is_before = |event| stretch == count || ((time(event) / spanned * count as f64) as usize) < stretch;
            count_while(record.len(), is_before)
        };
        let stretch = |index: usize| {
            let events = (before(index + 1) - before(index)) as f64;
            (moment_after(record, index as f64 / count as f64), events * count as f64 / record.exposure.seconds())
        };
        let mut change = Self::find((0..count).map(stretch).collect())?;
        change.levels = change.levels.map(|rate| rate.max(0.0));
        let [before, after] = change.levels;
        change.matters = change.p_value < RATE_SIGNIFICANCE && before.max(after) >= RATE_RATIO * before.min(after);
        Some(change)
    }

    fn find(stretches: Vec<(Instant, f64)>) -> Option<Self> {
        if stretches.len() < FEWEST_STRETCHES {
            return None;
        }
        let values: Vec<f64> = stretches.iter().map(|(_, value)| *value).collect();
        let (count, ranks) = (values.len() as f64, Ranking::centred(&values));
        let squares: f64 = ranks.iter().map(|rank| rank * rank).sum();
        if squares == 0.0 {
            let (levels, moment) = ([values[0]; 2], stretches[0].0);
            return Some(Self { is_step: false, levels, p_value: 1.0, matters: false, moment, stretches });
        }
        let running = |end: usize| ranks[..end].iter().sum::<f64>().abs();
        let explained = |end: usize| running(end).powi(2) * count / (end as f64 * (count - end as f64));
        let split = (3..ranks.len() - 2).max_by(|&a, &b| explained(a).total_cmp(&explained(b)))?;
        let trend = line(&ranks);
        let is_step = squares - explained(split) < trend.residual;

        let ends = |values: &[f64]| match line(values) {
            _ if is_step => [mean(&values[..split]), mean(&values[split..])],
            line => [line.intercept, line.intercept + line.slope],
        };
        let [first, last] = ends(&ranks);
        let progress = |index: usize| if is_step { f64::from(index >= split) } else { index as f64 / (count - 1.0) };
        let residuals: Vec<f64> =
            (0..ranks.len()).map(|index| ranks[index] - first - (last - first) * progress(index)).collect();
        let variance = squares * inflation(&residuals);
        let of_trend = 2.0 * normal_cdf(-((squares - trend.residual).max(0.0) * (count - 1.0) / variance).sqrt());
        let widest = (1..ranks.len()).map(running).fold(0.0, f64::max);
        let of_step = 2.0 * (-2.0 * widest * widest / variance).exp();
        let p_value = (2.0 * of_trend.min(of_step)).min(1.0);
        let (levels, moment) = (ends(&values), stretches[split].0);
        Some(Self { is_step, levels, p_value, matters: false, moment, stretches })
    }
}

/// The line through `values` laid evenly from 0 to 1.
fn line(values: &[f64]) -> Line {
    Line::fit(values.iter().enumerate().map(|(index, &value)| [index as f64 / (values.len() - 1) as f64, value, 1.0]))
}

/// The factor by which correlation raises the variance of a sum, for an AR(1) sequence with these residuals.
fn inflation(residuals: &[f64]) -> f64 {
    let squares: f64 = residuals.iter().map(|residual| residual * residual).sum();
    let products: f64 = residuals.windows(2).map(|pair| pair[0] * pair[1]).sum();
    let correlation = if squares > 1e-9 { products / squares } else { 0.0 };
    // Fitting the line or the step has taken about this much correlation out of the residuals.
    let corrected = (correlation + (2.0 + 4.0 * correlation) / residuals.len() as f64).clamp(0.0, 0.7);
    (1.0 + corrected) / (1.0 - corrected)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::stream;
    use crate::simulate::{Dependence, Process};
    use crate::testing::assert_close;
    use crate::time::DAY;

    fn year(seed: usize) -> Record {
        Process::like_the_paper().simulate(YEAR, &mut stream(2, "change", seed))
    }

    fn in_peaks(mut record: Record, rise: impl Fn(f64) -> f64) -> Change<Load> {
        record.peaks.iter_mut().zip(&record.times).for_each(|(peak, time)| *peak += rise(time.in_units_of(YEAR)));
        Change::in_peaks(&record, &Ranking::of(&record.peaks)).unwrap()
    }

    #[test]
    fn a_step_is_dated_and_measured() {
        let change = in_peaks(year(0), |time| if time > 0.6 { 50.0 } else { 0.0 });
        assert!(change.matters && change.is_step);
        assert_close(change.moment.in_units_of(YEAR), 0.6, 0.05);
        assert_close(change.levels[1].number() - change.levels[0].number(), 50.0, 12.0);
    }

    #[test]
    fn a_trend_is_measured() {
        let change = in_peaks(year(1), |time| -100.0 * time);
        assert!(change.matters && !change.is_step);
        assert_close(change.levels[1].number() - change.levels[0].number(), -100.0, 20.0);
    }

    #[test]
    fn a_doubled_rate_is_found_and_leaves_the_peaks_alone() {
        let mut record = year(2);
        let kept: Vec<usize> =
            (0..record.len()).filter(|&i| i % 2 == 0 || record.times[i] > Instant::at(YEAR / 2.0)).collect();
        (record.times, record.peaks) = kept.iter().map(|&i| (record.times[i], record.peaks[i])).unzip();
        let change = Change::in_rate(&record).unwrap();
        assert!(change.matters && !in_peaks(record, |_| 0.0).matters);
        assert_close(change.levels[1] / change.levels[0], 2.0, 0.5);
    }

    #[test]
    fn clustered_peaks_and_a_wandering_rate_are_rarely_taken_for_change() {
        let process = Process { dependence: Dependence::MaxAutoregressive(0.3), ..Process::like_the_paper() };
        let alarmed = |seed: &usize| {
            let record = process.simulate(11.0 * DAY, &mut stream(2, "steady", *seed));
            Change::in_rate(&record).unwrap().matters || in_peaks(record, |_| 0.0).matters
        };
        let alarms = (0..400).filter(alarmed).count();
        assert!(alarms <= 32, "{alarms} of 400");
    }
}
