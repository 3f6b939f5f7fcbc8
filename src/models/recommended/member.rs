//! One likelihood in the average: the peaks over one threshold, or the maxima of blocks.
//!
//! Both are written as a [`GevCurve`] located at the least load fitted. Given its scale and shape, the posterior of its rate
//! is then a Gamma: under Jeffreys's prior for peaks, and for maxima under a prior flat in the GEV's μ and ln σ.

use std::sync::Arc;

use crate::extremes::blocks::BlockMaxima;
use crate::extremes::gev::pooled;
use crate::extremes::gev_curve::{GevCurve, to_gumbel_variate};
use crate::extremes::gev_fit::GevFit;
use crate::models::{ErrorOfYears, Selected};
use crate::numeric::{evenly, extent, mean, sum_of_logarithms};
use crate::time::{Duration, Instant};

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

/// What is known of the loads besides the loads themselves.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Setting {
    /// The time in which the peaks were seen.
    pub exposure: Duration,
    pub error_of_years: ErrorOfYears,
    /// The tail ends at this load or short of it. Infinite if it need not end.
    pub end: f64,
}

/// An ideal sample is thinned to this many values.
const IDEAL_VALUES: usize = 40;

/// Its loads run from 0 to 1: `origin` and `range` carry them back.
pub(super) struct Member {
    pub weight: f64,
    /// The number of peaks or maxima.
    pub count: f64,
    pub error_of_years: ErrorOfYears,
    /// How far its tail can reach, in the terms of its loads.
    pub reach: f64,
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
    /// Maxima must not all be equal.
    pub fn new((weight, loads): (f64, Selected), Setting { exposure, error_of_years, end }: Setting) -> Self {
        let (count, error_of_years, [origin, top], loads) = match loads {
            Selected::Peaks { threshold, peaks } => {
                let top = peaks.iter().fold(threshold, |largest, &(_, peak)| largest.max(peak));
                let excesses = peaks.iter().map(|(_, peak)| (peak - threshold) / (top - threshold)).collect();
                (peaks.len() as f64, error_of_years, [threshold, top], Loads::Peaks { excesses, exposure })
            }
            Selected::Maxima(blocks) => {
                let all = [pooled(&blocks.ascending), blocks.nearly.clone()].concat();
                let [least, top] = extent(all.iter().map(|[value, _]| *value));
                let points = all.iter().map(|[value, count]| [(value - least) / (top - least), *count]).collect();
                (blocks.weight(), error_of_years.of_blocks(), [least, top], Loads::Maxima { points, blocks })
            }
        };
        // Loads that have reached the end leave no room for a tail beyond them, and the fit is then cut off there.
        let reach = if end > top { (end - origin) / (top - origin) } else { f64::INFINITY };
        Self { weight, count, error_of_years, reach, origin, range: top - origin, loads }
    }

    /// What it would be in a record `times` as long that followed `curve` exactly. The thresholds rise with the record,
    /// so the peaks grow only as its root.
    pub fn if_longer(&self, curve: GevCurve, times: f64) -> Self {
        let shares = evenly(0.5, IDEAL_VALUES as f64 - 0.5, IDEAL_VALUES).map(|rank| rank / IDEAL_VALUES as f64);
        let (end, error_of_years) =
            (self.origin + self.reach * self.range, self.error_of_years.times(times.sqrt().recip()));
        let (count, exposure, loads) = match &self.loads {
            Loads::Peaks { exposure, .. } => {
                let (count, exposure) = (self.count * times.sqrt(), times * *exposure);
                let level = |share: f64| curve.return_level(exposure / (count * share));
                let peaks = shares.map(|share| (Instant::ORIGIN, level(share))).collect();
                (count, exposure, Selected::Peaks { threshold: level(1.0), peaks })
            }
            Loads::Maxima { blocks, .. } => {
                let ascending = shares.map(|share| curve.with_calm(None).quantile(blocks.exposure, share)).collect();
                let ideal = BlockMaxima { ascending, calm: 0, nearly: Vec::new(), ..BlockMaxima::clone(blocks) };
                (self.count * times, Duration::ZERO, Selected::Maxima(ideal.into()))
            }
        };
        let mut member = Self::new((self.weight, loads), Setting { exposure, error_of_years, end });
        if let Loads::Maxima { points, .. } = &mut member.loads {
            points.iter_mut().for_each(|[_, own]| *own *= count / member.count);
        }
        Self { count, ..member }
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
        match &self.loads {
            Loads::Peaks { excesses, .. } => mean(excesses),
            Loads::Maxima { points, .. } => points.iter().map(|[value, count]| value * count / 2.0 / self.count).sum(),
        }
    }

    /// The log-likelihood with the rate integrated out, less a constant.
    pub fn log_likelihood(&self, shape: f64, scale: f64) -> f64 {
        let count = self.count;
        match &self.loads {
            Loads::Peaks { excesses, .. } => {
                let hazard = match shape.abs() < 1e-7 {
                    true => excesses.iter().sum::<f64>() / scale,
                    false => sum_of_logarithms(excesses, shape / scale) / shape,
                };
                -count * scale.ln() - (1.0 + shape) * hazard * count / excesses.len() as f64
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
        let (count, curve) = (self.count, |rate| GevCurve::new(self.origin, scale * self.range, shape, rate).ok());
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
