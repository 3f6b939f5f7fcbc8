//! Other estimators of the extremal index θ, each with an interval. No gap, block or window spans an outage.

mod counting;
mod gaps;
mod sliding;

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::dependence::exceedances::Exceedances;
use crate::notice::{NoFit, Result};
use crate::numeric::evenly;
use crate::record::Ranking;
use crate::record::Record;
use crate::settings::{Estimator, Settings};

const FEWEST_EXCEEDANCES: usize = 5;
const CHART_THRESHOLDS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Method {
    Runs,
    Blocks,
    Intervals,
    KGaps,
    DGaps,
    SlidingMaxima,
}

impl Method {
    pub const ALL: [Self; 6] =
        [Self::Runs, Self::Blocks, Self::Intervals, Self::KGaps, Self::DGaps, Self::SlidingMaxima];

    /// `None` for the paper's own estimator.
    pub fn of(estimator: Estimator) -> Option<Self> {
        match estimator {
            Estimator::Paper => None,
            Estimator::Runs => Some(Self::Runs),
            Estimator::Blocks => Some(Self::Blocks),
            Estimator::Intervals => Some(Self::Intervals),
            Estimator::KGaps => Some(Self::KGaps),
            Estimator::DGaps => Some(Self::DGaps),
            Estimator::SlidingMaxima => Some(Self::SlidingMaxima),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Runs => "Runs",
            Self::Blocks => "Blocks",
            Self::Intervals => "Intervals",
            Self::KGaps => "K-gaps",
            Self::DGaps => "D-gaps",
            Self::SlidingMaxima => "Sliding maxima",
        }
    }

    /// Why this method may give no estimate, and what to change.
    pub fn obstacle(self) -> &'static str {
        match self {
            Self::Runs => "too few peaks exceed the threshold; lower it",
            Self::Blocks => "too few whole blocks, or all or none exceed; change the block size or the threshold",
            Self::Intervals => "too few exceedances follow one another without an outage; lower the threshold",
            Self::KGaps => "too few exceedances, or no gap longer than K; change the threshold or lower K",
            Self::DGaps => "too few exceedances, or no gap longer than D; change the threshold or lower D",
            Self::SlidingMaxima => "too few blocks fit between outages, or all share one maximum; lower the block size",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Estimate {
    pub theta: f64,
    pub interval: [f64; 2],
}

impl Estimate {
    /// From an estimate that may lie above 1, and the half-width of its logarithm.
    fn with_log_width(theta: f64, width: f64) -> Option<Self> {
        let held = theta.min(1.0);
        let interval =
            if width.is_finite() { [held * (-width).exp(), (held * width.exp()).min(1.0)] } else { [0.0, 1.0] };
        (theta > 0.0 && theta.is_finite()).then_some(Self { theta: held, interval })
    }
}

/// The estimators' parameters, all counted in events.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tuning {
    pub run: usize,
    pub k: usize,
    pub d: usize,
    pub block_size: usize,
}

impl Tuning {
    /// By default K and D join the same exceedances as the run length does, and a block holds two exceedances on
    /// average, or two runs if that is longer.
    pub fn choose(settings: &Settings, run: usize, events: usize, exceedances: usize) -> Self {
        let block_size = (2 * events / exceedances.max(1)).max(2 * run).min(events / 10).max(2);
        Self {
            run,
            k: settings.k.unwrap_or(run - 1),
            d: settings.d.unwrap_or(run - 1),
            block_size: settings.block_size.unwrap_or(block_size),
        }
    }
}

/// A record as the estimators see it at one threshold.
pub(crate) struct Sequence<'a> {
    peaks: &'a [f64],
    segments: Vec<Range<usize>>,
    exceedances: Exceedances,
}

impl<'a> Sequence<'a> {
    pub fn above(record: &'a Record, threshold: f64) -> Self {
        Self { peaks: &record.peaks, segments: record.segments(), exceedances: Exceedances::above(record, threshold) }
    }

    pub fn estimate(&self, method: Method, tuning: Tuning, confidence: f64) -> Option<Estimate> {
        match method {
            Method::SlidingMaxima => sliding::estimate(self.peaks, &self.segments, tuning.block_size, confidence),
            _ if self.exceedances.len() < FEWEST_EXCEEDANCES => None,
            Method::Runs => counting::runs(self, tuning.run, confidence),
            Method::Blocks => counting::blocks(self, tuning.block_size, confidence),
            Method::Intervals => counting::intervals(self, confidence),
            Method::KGaps => gaps::Gaps::of(self, tuning.k).k_gaps(confidence),
            Method::DGaps => gaps::Gaps::of(self, tuning.d).d_gaps(confidence),
        }
    }
}

/// Every estimator at one threshold. One that cannot be computed is `None`.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Estimators {
    runs: Option<Estimate>,
    blocks: Option<Estimate>,
    intervals: Option<Estimate>,
    k_gaps: Option<Estimate>,
    d_gaps: Option<Estimate>,
    sliding_maxima: Option<Estimate>,
}

impl Estimators {
    fn from_fn(estimate: impl FnMut(Method) -> Option<Estimate>) -> Self {
        let [runs, blocks, intervals, k_gaps, d_gaps, sliding_maxima] = Method::ALL.map(estimate);
        Self { runs, blocks, intervals, k_gaps, d_gaps, sliding_maxima }
    }

    pub fn at(record: &Record, threshold: f64, tuning: Tuning, confidence: f64) -> Self {
        let sequence = Sequence::above(record, threshold);
        Self::from_fn(|method| sequence.estimate(method, tuning, confidence))
    }

    pub fn get(&self, method: Method) -> Option<Estimate> {
        [self.runs, self.blocks, self.intervals, self.k_gaps, self.d_gaps, self.sliding_maxima][method as usize]
    }

    /// The θ of the method that is to drive the analysis.
    ///
    /// # Errors
    ///
    /// If that method gave no estimate.
    pub fn theta(&self, method: Method) -> Result<f64> {
        let failure = NoFit::NoTheta { estimator: method.name(), obstacle: method.obstacle() };
        Ok(self.get(method).ok_or(failure)?.theta)
    }

    /// The estimators at rising thresholds, from one that leaves `most` exceedances to one that leaves few.
    pub fn against_threshold(
        &self,
        record: &Record,
        ranking: &Ranking,
        most: usize,
        tuning: Tuning,
        confidence: f64,
    ) -> Vec<(f64, Self)> {
        let fewest = (most as f64 / 100.0).max(10.0).min(most as f64 / 2.0);
        let counts = evenly((most as f64).ln(), fewest.ln(), CHART_THRESHOLDS);
        let mut thresholds: Vec<f64> = counts.map(|log| ranking.leaving(log.exp().round() as usize)).collect();
        thresholds.dedup();
        let mut sequence = Sequence::above(record, thresholds[0]);
        let row = |threshold| {
            sequence.exceedances.raise(threshold);
            let estimate = |method| match method {
                Method::SlidingMaxima => self.sliding_maxima,
                _ => sequence.estimate(method, tuning, confidence),
            };
            (threshold, Self::from_fn(estimate))
        };
        thresholds.into_iter().map(row).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::{mean, stream};
    use crate::record::Span;
    use crate::simulate::{Dependence, sequence_record};
    use crate::testing::assert_close;

    #[test]
    fn each_estimator_recovers_theta_and_its_interval_usually_holds_it() {
        let tuning = Tuning { run: 2, k: 1, d: 1, block_size: 100 };
        let estimators = |index| {
            let survivals = Dependence::MaxAutoregressive(0.5).survivals(10_000, &mut stream(5, "estimators", index));
            Estimators::at(&sequence_record(survivals.iter().map(|q| -q).collect()), -0.02, tuning, 0.9)
        };
        let all: Vec<Estimators> = (0..200).map(estimators).collect();
        for method in Method::ALL {
            let estimates: Vec<Estimate> = all.iter().map(|each| each.get(method).unwrap()).collect();
            assert_close(mean(&estimates.iter().map(|each| each.theta).collect::<Vec<_>>()), 0.5, 0.03);
            let held = estimates.iter().filter(|each| (each.interval[0]..each.interval[1]).contains(&0.5)).count();
            assert!((164..=196).contains(&held), "{method:?} holds θ in {held} of 200");
        }
    }

    #[test]
    fn an_estimator_that_cannot_run_says_so() {
        let mut record = sequence_record((0..40).map(f64::from).collect());
        record.spans = record.times.iter().map(|&time| Span { start: time, end: time }).collect();
        let estimators = Estimators::at(&record, 20.0, Tuning { run: 2, k: 1, d: 1, block_size: 4 }, 0.9);
        assert_eq!(estimators.theta(Method::Runs), Ok(1.0));
        for method in &Method::ALL[1..] {
            assert_eq!(estimators.theta(*method).unwrap_err().code, "no_estimate");
        }
    }
}
