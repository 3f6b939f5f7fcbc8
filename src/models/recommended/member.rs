//! One likelihood in the average: the peaks over one threshold, or the maxima of blocks.
//!
//! Both are written as a [`GevCurve`] located at the least load fitted. Given its scale and shape, the posterior of its rate
//! is then a Gamma: under Jeffreys's prior for peaks, and for maxima under a prior flat in the GEV's μ and ln σ.

use std::sync::Arc;

use crate::extremes::blocks::BlockMaxima;
use crate::extremes::gev::pooled;
use crate::extremes::gev_curve::{GevCurve, to_gumbel_variate};
use crate::extremes::gev_fit::GevFit;
use crate::models::Selected;
use crate::numeric::sum_of_logarithms;
use crate::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Source {
    Peaks {
        threshold: f64,
    },
    /// With the length of a block.
    Maxima {
        block: Duration,
    },
}

/// Its loads run from 0 to 1: `origin` and `range` carry them back.
pub(super) struct Member {
    pub weight: f64,
    pub values: usize,
    origin: f64,
    range: f64,
    loads: Loads,
}

enum Loads {
    Peaks {
        excesses: Vec<f64>,
        exposure: Duration,
    },
    /// Each value with the number of maxima that it stands for.
    Maxima {
        points: Vec<[f64; 2]>,
        blocks: Arc<BlockMaxima>,
    },
}

impl Member {
    /// Peaks were seen in `exposure`. Maxima must not all be equal.
    pub fn new((weight, loads): (f64, Selected), exposure: Duration) -> Self {
        match loads {
            Selected::Peaks { threshold, peaks } => {
                let range = peaks.iter().fold(threshold, |largest, &(_, peak)| largest.max(peak)) - threshold;
                let excesses = peaks.iter().map(|(_, peak)| (peak - threshold) / range).collect();
                Self {
                    weight,
                    values: peaks.len(),
                    origin: threshold,
                    range,
                    loads: Loads::Peaks { excesses, exposure },
                }
            }
            Selected::Maxima(blocks) => {
                let (values, origin) = (blocks.ascending.len(), blocks.ascending[0]);
                let range = blocks.ascending[values - 1] - origin;
                let points = pooled(&blocks.ascending)
                    .into_iter()
                    .map(|[value, count]| [(value - origin) / range, count])
                    .collect();
                Self { weight, values, origin, range, loads: Loads::Maxima { points, blocks } }
            }
        }
    }

    pub fn source(&self) -> Source {
        match &self.loads {
            Loads::Peaks { .. } => Source::Peaks { threshold: self.origin },
            Loads::Maxima { blocks, .. } => Source::Maxima { block: blocks.length },
        }
    }

    /// `curve`, with the horizons and the loads that this member can speak of.
    pub fn fitted(&self, curve: GevCurve) -> GevFit {
        match &self.loads {
            Loads::Peaks { .. } => GevFit::new(curve, self.origin),
            Loads::Maxima { blocks, .. } => blocks.fitted(curve),
        }
    }

    /// A scale to start from.
    pub fn rough_scale(&self) -> f64 {
        let total: f64 = match &self.loads {
            Loads::Peaks { excesses, .. } => excesses.iter().sum(),
            Loads::Maxima { points, .. } => points.iter().map(|[value, count]| value * count / 2.0).sum(),
        };
        total / self.values as f64
    }

    /// The log-likelihood with the rate integrated out, less a constant.
    pub fn log_likelihood(&self, shape: f64, scale: f64) -> f64 {
        let count = self.values as f64;
        match &self.loads {
            Loads::Peaks { excesses, .. } => {
                let hazard = match shape.abs() < 1e-7 {
                    true => excesses.iter().sum::<f64>() / scale,
                    false => sum_of_logarithms(excesses, shape / scale) / shape,
                };
                -count * scale.ln() - (1.0 + shape) * hazard
            }
            Loads::Maxima { points, .. } => {
                let [hazard, survival] = sums(points, shape, scale);
                // A prior flat in μ and ln σ is, in these terms, the scale over the rate.
                -count * survival.ln() - (count - 1.0) * scale.ln() - (1.0 + shape) * hazard
            }
        }
    }

    /// The curve at the mean of its rate, and the shape of that rate's Gamma distribution.
    pub fn curve(&self, shape: f64, scale: f64) -> Option<(GevCurve, f64)> {
        let (count, curve) =
            (self.values as f64, |rate| GevCurve::new(self.origin, scale * self.range, shape, rate).ok());
        match &self.loads {
            Loads::Peaks { exposure, .. } => Some((curve((count + 0.5) / exposure.seconds())?, count + 0.5)),
            Loads::Maxima { points, blocks } => {
                let rate = count / sums(points, shape, scale)[1] / blocks.exposure.seconds();
                // In the tail the share of blocks with an event multiplies the rate, so their variances add.
                Some((curve(rate)?.with_calm(blocks.calm_share()), 1.0 / (1.0 / count + blocks.share_variance())))
            }
        }
    }
}

/// The sums over the maxima of the GPD's hazard and of its survival function.
fn sums(points: &[[f64; 2]], shape: f64, scale: f64) -> [f64; 2] {
    points.iter().fold([0.0; 2], |[hazards, survivals], [value, count]| {
        let hazard = to_gumbel_variate(shape, value / scale);
        [hazards + count * hazard, survivals + count * (-hazard).exp()]
    })
}
