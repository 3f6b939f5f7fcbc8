//! The chance that a predictive load exceeds a capacity that falls.
//!
//! The sum over all its curves would cost too much, so they are sorted into a few strata of like severity. A stratum's mean
//! rate gives the constant capacity that is exceeded as often, within the weak last part of the life, as the falling one
//! is in all of it. Its curves together give the chance of that. This is exact for a single curve.

use super::grid::{Grid, Place, log_expected};
use crate::extremes::distribution::{self, Query};
use crate::extremes::fitted::Fitted;
use crate::time::Duration;

/// Over so small a share of the life, the chance of a load is nearly its mean rate.
const INSTANT: f64 = 1e-3;

/// Laws of like severity. Its lists are of logarithms, at the loads of a grid.
pub(super) struct Stratum {
    weight: f64,
    /// The clusters expected in the weak part of the life.
    expected: Vec<f64>,
    /// The mean rate at each moment of the life, with that moment's length in weak parts; and its mean over the life.
    rates: Vec<(f64, Vec<f64>)>,
    mean_rate: Vec<f64>,
}

impl Stratum {
    /// With the chance that the whole model gives to each load of the grid within `horizon`.
    /// `moments` are times into the life, each with its share; `weak` is the share of its weak part.
    pub fn all(
        model: &Fitted,
        horizon: Duration,
        weak: f64,
        moments: &[(Duration, f64)],
        grid: &Grid,
    ) -> (Vec<Self>, Vec<f64>) {
        let query = Query {
            horizon,
            weak_part: weak * horizon,
            instant: INSTANT * horizon,
            moments,
            loads: &grid.loads,
            highest: model.physical_range()[1],
            centre: grid.centre,
        };
        let stratum = |distribution::Stratum { weight, in_weak_part, at_moments }| {
            let logarithms = |chances: Vec<f64>| Vec::from_iter(chances.into_iter().map(log_expected));
            let each = Vec::from_iter(at_moments.into_iter().map(logarithms));
            let rates = Vec::from_iter(moments.iter().map(|(_, share)| share / weak).zip(each.into_iter().cycle()));
            let mean =
                |load: usize| (weak * rates.iter().map(|(share, rates)| share * rates[load].exp()).sum::<f64>()).ln();
            Self {
                weight,
                expected: logarithms(in_weak_part),
                mean_rate: (0..grid.loads.len()).map(mean).collect(),
                rates,
            }
        };
        let (strata, whole) = model.strata(&query);
        (strata.into_iter().map(stratum).collect(), whole)
    }

    /// Its part in the chance of failure, for a capacity that is at these places at those moments.
    pub fn chance(&self, path: &[Place]) -> f64 {
        let rate: f64 = self.rates.iter().zip(path).map(|((share, rates), place)| share * place.read(rates)).sum();
        let beyond_grid = (rate / self.mean_rate[0].exp()).max(1.0);
        -self.weight * (-beyond_grid * Place::of(rate.ln(), &self.mean_rate).read(&self.expected)).exp_m1()
    }
}
