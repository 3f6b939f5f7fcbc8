//! What a fit leaves unexplained.

use super::exposure::{PHASES, STRETCHES, part};
use super::likelihood::{Likelihood, Observation};
use crate::extremes::path::{Conditions, Path};
use crate::numeric::{chi_square_p_value, sorted};
use crate::time::Instant;

/// Real counts vary more than Poisson ones, so they are in doubt only if a part is also off by this factor.
const COUNT_EFFECT: f64 = 1.5;

#[derive(Debug)]
pub(crate) struct Residual {
    pub time: Instant,
    pub conditions: Conditions,
    pub load: f64,
    /// The chance that the fit gave to a larger load then: uniform, if it is right.
    pub chance: f64,
}

/// The p-values are on the lenient side, since the fit has seen the same loads.
#[derive(Debug)]
pub(crate) struct Residuals {
    /// In time order.
    pub loads: Vec<Residual>,
    /// That the sizes have the fitted distribution, by Kolmogorov's test.
    pub of_sizes: f64,
    /// That no change is left in the sizes, by their cumulative sum, or in the count of peaks.
    pub of_time: f64,
    /// That peaks come as fitted through the cycle, if there is one.
    pub of_season: Option<f64>,
}

impl Residuals {
    pub(super) fn of(likelihood: &Likelihood, path: &Path) -> Self {
        let residual = |&Observation { time, conditions, between: [load, high] }: &Observation| {
            let curve = Likelihood::curve(path, &conditions);
            let chance = likelihood.block.map_or_else(
                || curve.rate_above(load) / curve.rate_above(likelihood.threshold(&conditions)),
                |block| curve.exceedance(block, load),
            );
            // A bound lies anywhere beyond, so its chance is spread by its time, which says nothing of its size.
            let spread = if high.is_finite() {
                1.0
            } else {
                (time?.seconds() * std::f64::consts::SQRT_2).rem_euclid(1.0).max(0.01)
            };
            Some(Residual { time: time?, conditions, load, chance: chance * spread })
        };
        let loads = Vec::from_iter(likelihood.observations.iter().filter_map(residual));
        let (count, frame) = (loads.len() as f64, &likelihood.frame);
        let ranked = sorted(loads.iter().map(|each| each.chance).collect());
        let gaps = ranked.iter().zip(0..).map(|(chance, rank)| (chance - (f64::from(rank) + 0.5) / count).abs());
        let (centre, mut sum) = (ranked.iter().sum::<f64>() / count, 0.0);
        let sums = loads.iter().map(|each| {
            sum += each.chance - centre;
            sum.abs()
        });
        let counts = |parts: usize, place: &dyn Fn((Instant, f64)) -> f64| {
            let mut cells = vec![[0.0; 2]; parts];
            loads.iter().for_each(|each| cells[part(place((each.time, frame.phase(each.time))), parts)][0] += 1.0);
            for (watch, at) in likelihood.watches.iter().filter_map(|watch| Some((watch, watch.place?))) {
                cells[part(place(at), parts)][1] +=
                    watch.length.seconds() * path.at(&watch.conditions).rate_above(watch.level);
            }
            of_counts(&cells)
        };
        let (of_peaks, drifts) = (likelihood.block.is_none(), frame.has_slope());
        let over_time = || counts(STRETCHES, &|(time, _)| (time - frame.extent.start) / frame.extent.length());
        Self {
            of_sizes: bridge_p_value(gaps.fold(0.0, f64::max) * count.sqrt()),
            of_time: bridge_p_value(sums.fold(0.0, f64::max) * (12.0 / count).sqrt()).min(if of_peaks && drifts {
                over_time()
            } else {
                1.0
            }),
            of_season: frame.cycle.filter(|_| of_peaks).map(|_| counts(PHASES / 2, &|(_, phase)| phase)),
            loads,
        }
    }
}

/// The chance that a Brownian bridge strays this far, which is exact where it is small.
fn bridge_p_value(distance: f64) -> f64 {
    (2.0 * (-2.0 * distance * distance).exp()).min(1.0)
}

/// For the observed and the expected count of each part.
fn of_counts(cells: &[[f64; 2]]) -> f64 {
    let cells = Vec::from_iter(cells.iter().filter(|[observed, expected]| observed + expected > 0.0));
    let deviance = |&&[observed, expected]: &&[f64; 2]| {
        2.0 * (observed * (observed / expected).max(1e-300).ln() - observed + expected)
    };
    let matters = |cell: &&[f64; 2]| deviance(cell) > 4.0 && (cell[0] / cell[1]).ln().abs() > COUNT_EFFECT.ln();
    if cells.iter().any(matters) { chi_square_p_value(cells.iter().map(deviance).sum(), cells.len()) } else { 1.0 }
}
