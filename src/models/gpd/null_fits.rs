//! The Anderson-Darling statistic of samples from the fitted GPD, each fitted anew: a test that allows for the fitting.

use rand::RngExt;
use rand_distr::Exp1;
use serde::{Deserialize, Serialize};

use crate::extremes::goodness::Goodness;
use crate::extremes::gpd::Gpd;
use crate::numeric::Job;
use crate::numeric::Random;

/// The statistic's distribution has stopped changing by this size of sample.
const LARGEST_SAMPLE: usize = 300;
const MOST_REPLICATES: usize = 499;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct NullFits {
    replicates: usize,
    shape: f64,
    size: usize,
    observed: f64,
}

impl NullFits {
    pub fn plan(goodness: Goodness, resamples: usize) -> Self {
        let (replicates, size) = (resamples.min(MOST_REPLICATES), goodness.count.min(LARGEST_SAMPLE));
        Self { replicates, shape: goodness.fit.shape(), size, observed: goodness.statistic }
    }

    /// Among the samples that, like the record's, could be fitted.
    pub fn p_value(&self, statistics: &[f64]) -> Option<f64> {
        let worse = statistics.iter().filter(|&&statistic| statistic >= self.observed).count();
        (statistics.len() >= 19).then(|| (worse + 1) as f64 / (statistics.len() + 1) as f64)
    }
}

impl Job for NullFits {
    fn name(&self) -> &'static str {
        "goodness"
    }

    fn replicates(&self) -> usize {
        self.replicates
    }

    fn replicates_per_piece(&self) -> usize {
        30_000 / self.size
    }

    fn replicate(&self, random: &mut Random, output: &mut Vec<f64>) {
        let Ok(gpd) = Gpd::new(1.0, self.shape) else { return };
        let mut hazard = 0.0;
        // The spacings of exponential order statistics are independent, so the sample comes out sorted.
        let next = |left: usize| {
            hazard += random.sample::<f64, _>(Exp1) / left as f64;
            gpd.excess(hazard)
        };
        let sample: Vec<f64> = (1..=self.size).rev().map(next).collect();
        output.extend(Goodness::of_sorted(&sample).map(|goodness| goodness.statistic));
    }
}
