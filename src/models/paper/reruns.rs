//! The paper's whole method, run again on records like the user's whose truth is known.
//!
//! A plain bootstrap can never exceed the largest peak seen, which is the very thing that the fit leans on. So blocks of
//! the record supply the arrivals and the clustering, while the tail above the lowest level is drawn afresh from an
//! exponential curve. The error that each rerun makes, in units of its own scale, is then taken off the real answer.
//! For the Fréchet family all of this applies to the logarithm of the load.

use std::sync::Arc;

use rand::RngExt;
use rand_distr::{Exp1, Open01};
use serde::{Deserialize, Serialize};

use super::arrivals::ArrivalFit;
use super::lifetime::Maximum;
use super::marginal;
use super::pipeline::{Estimate, Inputs};
use crate::dependence::estimators::{Method, Sequence, Tuning};
use crate::extremes::distribution::Range;
use crate::extremes::fitted::Fitted;
use crate::extremes::gev_fit::{GevFit, Spread};
use crate::models::{Memory, Part, Purpose, Sample};
use crate::numeric::{Job, Random, mean, percentiles, quantile, sorted};
use crate::record::timeline::observed_time;
use crate::record::{Quantity, Ranking, Record, Span};
use crate::settings::{Family, Settings};
use crate::time::{Duration, Instant};

/// A rerun estimates θ and the arrivals from at most this many events, which overstates their small share of the
/// error in a longer record. The tail is always drawn for the full record.
const MOST_EVENTS: usize = 3000;
/// A longer record is represented by this many evenly spaced stretches of [`STRETCH`] events.
const STRETCHES: usize = 16;
const STRETCH: usize = 500;
const DRAWS: usize = 32;
/// Only this many of the highest clusters are drawn. The rest are so many that their expected number will do.
const MOST_CLUSTERS: usize = 600;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum ThetaRule {
    Fixed,
    Paper,
    /// With the share of events that exceed its threshold.
    Other(Method, Tuning, f64),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Reruns {
    replicates: usize,
    /// Each event's wait since the one before, in mean waits, and its peak, scaled to run from 0 to 1.
    pool: Vec<[f32; 2]>,
    /// In events.
    block: usize,
    events: usize,
    rate_per_second: f64,
    period: Duration,
    run: Option<usize>,
    rule: ThetaRule,
    theta: f64,
    /// Rising. Unless they are fixed, only the first and their number count.
    levels: Vec<f64>,
    levels_are_fixed: bool,
    logarithmic: bool,
    /// The share of events above the first level, and their mean excess.
    share: f64,
    mean_excess: f64,
}

impl Reruns {
    /// `own` holds only what the user chose.
    pub fn plan(sample: &Sample, own: &Settings, resamples: usize) -> Option<Self> {
        let (record, ranking, inputs) = (sample.record, &*sample.ranking(), Inputs::of(sample).ok()?);
        let (estimate, arrivals) = (inputs.estimate(sample.memory).ok()?, inputs.arrivals.process);
        let (tuning, exceedances) = (sample.tuning(), ranking.above(sample.threshold()));
        let logarithmic = inputs.family == Family::Frechet;
        let mut levels: Vec<f64> = inputs.levels.iter().map(|&(level, _)| level).collect();
        levels.retain(|&level| level > 0.0 || !logarithmic);
        let above = &ranking.ascending()[ranking.at_or_below(*levels.first()?)..];
        let excess = |&peak: &f64| if logarithmic { (peak / levels[0]).ln() } else { peak - levels[0] };
        let events = record.len();
        let rule = match own.estimator.and_then(Method::of) {
            _ if own.theta.is_some() => ThetaRule::Fixed,
            Some(method) => ThetaRule::Other(method, tuning, exceedances as f64 / events as f64),
            None => ThetaRule::Paper,
        };
        let memory = arrivals.correlation_time.map_or(0.0, |hours| 2.0 * arrivals.measure_mean(hours));
        let block = (memory as usize).max(10 * tuning.run).min(events / 6).min(STRETCH);
        (!above.is_empty()).then(|| Self {
            replicates: (resamples / 5).max(50),
            pool: pool(record, ranking),
            block,
            events,
            rate_per_second: record.rate_per_second(),
            period: estimate.period,
            run: own.run,
            rule,
            theta: estimate.theta,
            levels_are_fixed: own.levels.as_ref().is_some_and(|levels| levels.len() > 1),
            logarithmic,
            share: above.len() as f64 / events as f64,
            mean_excess: mean(&above.iter().map(excess).collect::<Vec<_>>()),
            levels: levels.clone(),
        })
    }

    /// Blocks of consecutive events from anywhere in the pool, which is taken as a ring.
    fn resample(&self, random: &mut Random) -> Record {
        let count = self.events.min(MOST_EVENTS);
        let (mut times, mut peaks, mut now) = (Vec::with_capacity(count), Vec::with_capacity(count), Instant::ORIGIN);
        while times.len() < count {
            let start = random.random_range(0..self.pool.len() as u32) as usize;
            for &[wait, peak] in self.pool[start..].iter().chain(&self.pool).take(self.block.min(count - times.len())) {
                now += Duration::of_events(f64::from(wait), self.rate_per_second);
                times.push(now);
                peaks.push(f64::from(peak));
            }
        }
        Record::new(Quantity::default(), times, peaks, vec![Span { start: Instant::ORIGIN, end: now }])
    }

    fn estimate_theta(&self, part: &Part) -> Option<f64> {
        let settings = Settings { run: self.run, ..Settings::default() };
        let (record, sample) = (&part.record, part.sample(&settings, Purpose::Refit));
        sample.check().ok()?;
        match self.rule {
            ThetaRule::Fixed => Some(self.theta),
            ThetaRule::Paper => sample.theta().ok(),
            ThetaRule::Other(method, tuning, share) => {
                let sequence = Sequence::above(record, sample.ranking().quantile(1.0 - share));
                let block_size = tuning.block_size.min(record.len() / 5).max(2);
                Some(sequence.estimate(method, Tuning { run: sample.run(), block_size, ..tuning }, 0.9)?.theta)
            }
        }
    }

    /// The levels, each with the number of peaks at or below it. Clusters have exponential heights above the first
    /// level, and their peaks step down evenly, by the amount that makes the mean size of a cluster 1 / θ.
    fn draw_tail(&self, random: &mut Random) -> Vec<(f64, usize)> {
        let (lowest, scale) = (self.levels[0], self.mean_excess);
        let load =
            |height: f64| if self.logarithmic { lowest * (scale * height).exp() } else { lowest + scale * height };
        let height = |load: f64| if self.logarithmic { (load / lowest).ln() / scale } else { (load - lowest) / scale };
        // The expected numbers of clusters above the highest, the second highest and so on form a Poisson process.
        let expected = self.events as f64 * self.share * self.theta;
        let first = -(random.sample::<f64, _>(Open01) * (-expected).exp_m1()).ln_1p();
        let ranks = std::iter::successors(Some(first), |rank| Some(rank + random.sample::<f64, _>(Exp1)));
        let heights: Vec<f64> =
            ranks.take(MOST_CLUSTERS).take_while(|&rank| rank <= expected).map(|rank| (expected / rank).ln()).collect();
        let undrawn_below = heights.get(MOST_CLUSTERS - 1).copied().unwrap_or(0.0);
        let step = -(-self.theta).ln_1p();
        let counted = |level: f64| {
            let above = height(level).max(0.0);
            let peaks = |height: f64| ((height - above) / step).floor() + 1.0;
            let mut count: f64 =
                heights.iter().take_while(|&&height| height > above).map(|&height| peaks(height)).sum();
            if above < undrawn_below {
                let most = peaks(undrawn_below);
                count += expected
                    * ((-above).exp() * (1.0 - (1.0 - self.theta).powf(most)) / self.theta
                        - most * (-undrawn_below).exp());
            }
            (level, self.events.saturating_sub(count as usize))
        };
        let levels = match self.levels_are_fixed {
            true => self.levels.clone(),
            false => {
                marginal::levels(&Ranking::of(&[lowest, lowest, load((expected / first).ln())]), self.levels.len())
            }
        };
        levels.into_iter().map(counted).collect()
    }

    /// The mode and the scale of the i.i.d. maximum over a period, and θ.
    fn rerun(&self, random: &mut Random) -> Option<[f64; 3]> {
        let part = Part::new(self.resample(random));
        let (theta, arrivals) = (self.estimate_theta(&part)?, Arc::new(ArrivalFit::of(&part.record)));
        let family = Some(if self.logarithmic { Family::Frechet } else { Family::Gumbel });
        let settings = Settings { draws: Some(DRAWS), seed: Some(random.random()), family, ..Settings::default() };
        let inputs = Inputs::new(arrivals, (self.draw_tail(random), self.events), theta, self.period, &settings);
        let [mode, scale] = mode_and_scale(inputs.estimate(&Memory::default()).ok()?.period_maximum);
        Some([mode, scale, theta])
    }

    /// `None` if over a fifth of the reruns failed, since the rest would be a biased sample.
    pub fn finish(&self, output: &[f64]) -> Option<Rerun> {
        let reruns: &[[f64; 3]] = output.as_chunks().0;
        if 5 * reruns.len() < 4 * self.replicates {
            return None;
        }
        // The θ behind the resampled blocks is not known exactly, so only the scatter of its estimates counts.
        let typical = quantile(&sorted(reruns.iter().map(|[.., theta]| *theta).collect()), 0.5);
        let lowest = if self.logarithmic { self.levels[0].ln() } else { self.levels[0] };
        let true_mode =
            lowest + self.mean_excess * (self.share * self.theta * self.rate_per_second * self.period.seconds()).ln();
        let error = |&[mode, scale, theta]: &[f64; 3]| {
            [(true_mode - mode) / scale - (theta / typical * self.theta).ln(), self.mean_excess / scale]
        };
        let shrinkage = (MOST_EVENTS as f64 / self.events as f64).min(1.0).sqrt();
        let thetas = reruns.iter().map(|[.., theta]| (self.theta * (theta / typical).powf(shrinkage)).min(1.0));
        Some(Rerun { errors: reruns.iter().map(error).collect(), thetas: thetas.collect() })
    }
}

fn pool(record: &Record, ranking: &Ranking) -> Vec<[f32; 2]> {
    let (time, events) = (observed_time(record), record.len());
    let kept: Vec<usize> = match events > STRETCHES * STRETCH {
        true => {
            (0..STRETCHES).flat_map(|stretch| (0..STRETCH).map(move |at| events / STRETCHES * stretch + at)).collect()
        }
        false => (0..events).collect(),
    };
    let wait = |event: usize| match event {
        0 => time(0) + record.spanned() - time(events - 1),
        _ => time(event) - time(event - 1),
    };
    let mean_wait = kept.iter().map(|&event| wait(event)).sum::<Duration>() / kept.len() as f64;
    let (least, range) = (ranking.smallest(), ranking.largest() - ranking.smallest());
    let row = |event| {
        [if mean_wait > Duration::ZERO { wait(event) / mean_wait } else { 1.0 }, (record.peaks[event] - least) / range]
    };
    kept.into_iter().map(|event| row(event).map(|value| value as f32)).collect()
}

/// Of the load for a Gumbel, and of its logarithm for a Fréchet.
fn mode_and_scale(maximum: Maximum) -> [f64; 2] {
    match maximum {
        Maximum::Gumbel { alpha, mode } => [mode, 1.0 / alpha],
        Maximum::Frechet { shape, scale } => [scale.ln(), 1.0 / shape],
    }
}

impl Job for Reruns {
    fn name(&self) -> &'static str {
        "reruns"
    }

    fn replicates(&self) -> usize {
        self.replicates
    }

    fn replicates_per_piece(&self) -> usize {
        if self.events > 1000 { 10 } else { 25 }
    }

    fn replicate(&self, random: &mut Random, output: &mut Vec<f64>) {
        output.extend(self.rerun(random).into_iter().flatten());
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Rerun {
    /// How far the true mode lay above each rerun's, in its scales; and the true scale over its own.
    errors: Vec<[f64; 2]>,
    thetas: Vec<f64>,
}

impl Rerun {
    pub fn count(&self) -> usize {
        self.errors.len()
    }

    pub fn theta_interval(&self, confidence: f64) -> Option<[f64; 2]> {
        percentiles(self.thetas.clone(), confidence)
    }

    /// The curves behind the intervals of `estimate`.
    fn spread(&self, estimate: Estimate, confidence: f64) -> Spread {
        let [mode, scale] = mode_and_scale(estimate.over(estimate.period));
        let corrected = |&[shift, ratio]: &[f64; 2]| {
            let (mode, scale) = (mode + shift * scale, ratio * scale);
            let period_maximum = match estimate.period_maximum {
                Maximum::Gumbel { .. } => Maximum::Gumbel { alpha: 1.0 / scale, mode },
                Maximum::Frechet { .. } => Maximum::Frechet { shape: 1.0 / scale, scale: mode.exp() },
            };
            Estimate { theta: 1.0, period_maximum, ..estimate }.curve().ok()
        };
        Spread::Draws { curves: self.errors.iter().filter_map(corrected).collect(), confidence }
    }

    /// The model of that `estimate`, with the intervals that the reruns give it.
    pub fn added_to(&self, fitted: &Fitted, estimate: Estimate, confidence: f64) -> Fitted {
        let Ok(curve) = estimate.curve() else { return fitted.clone() };
        let (Range { floor, whole_from }, spread) = (fitted.range(), self.spread(estimate, confidence));
        Fitted::new(GevFit { spread, whole_from, ..GevFit::new(curve, floor) }).within(fitted.physical_range())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::stream;
    use crate::testing::assert_close;
    use crate::time::SECOND;

    #[test]
    fn a_drawn_tail_is_exponential_whatever_the_clustering_and_the_length() {
        for (events, theta) in [(500, 1.0), (500, 0.3), (100_000, 1.0), (100_000, 0.3)] {
            let plan = Reruns {
                replicates: 0,
                pool: Vec::new(),
                block: 1,
                events,
                rate_per_second: 1.0,
                period: 1.0 * SECOND,
                run: None,
                rule: ThetaRule::Fixed,
                theta,
                levels: vec![10.0, 12.0, 16.0],
                levels_are_fixed: true,
                logarithmic: false,
                share: 0.2,
                mean_excess: 2.0,
            };
            let mut random = stream(1, "tail", events);
            let tails: Vec<Vec<(f64, usize)>> = (0..3000).map(|_| plan.draw_tail(&mut random)).collect();
            for (index, height) in [0.0, 1.0, 3.0f64].into_iter().enumerate() {
                let above: Vec<f64> = tails.iter().map(|tail| (events - tail[index].1) as f64).collect();
                assert_close(mean(&above) / (0.2 * events as f64 * (-height).exp()), 1.0, 0.05);
            }
        }
    }
}
