//! The chance that a predictive load passes a capacity that falls.
//!
//! The sum over all its laws would cost too much, so they are sorted into a few strata of like severity. A stratum's mean
//! rate gives the constant capacity that is passed as often, within the weak last part of the life, as the falling one
//! is in all of it. Its laws together give the chance of that. This is exact for a single law.

use std::sync::Arc;

use super::grid::{Grid, Place, log_expected};
use super::rates::Rates;
use crate::extremes::fitted::Fitted;
use crate::extremes::life::Life;

/// Over so small a share of the life, the chance of a load is nearly its mean rate.
const INSTANT: f64 = 1e-3;
/// The shares of the posterior at which the strata end, from the mild side.
const STRATA: [f64; 4] = [0.3, 0.7, 0.93, f64::INFINITY];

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
    pub fn all(model: &Fitted, [horizon, weak]: [f64; 2], moments: &[[f64; 2]], grid: &Grid) -> (Vec<Self>, Vec<f64>) {
        let whole = model.during(Some(horizon), Fitted::clone);
        let at = |&[after, share]: &[f64; 2]| {
            (share, model.living(|life| Life { start: life.start + after, ..life }).during(None, Fitted::clone))
        };
        let drifting = model.life().filter(Life::drifts);
        let frozen =
            if drifting.is_some() { Vec::from_iter(moments.iter().map(at)) } else { vec![(1.0, whole.clone())] };
        let cycle = drifting.map(|life| life.frame.cycle.unwrap_or(0.0));
        let shared = cycle.and_then(|cycle| Rates::of(&whole, &frozen, [horizon, cycle], &grid.loads));
        let chances = |moment: Option<usize>, nodes: &[usize], seconds: f64| match &shared {
            Some(rates) => rates.chances(moment, nodes, seconds),
            None => {
                let model = moment.map_or(&whole, |moment| &frozen[moment].1);
                let predictive = model.predictive.as_ref().map(|mixture| Arc::new(mixture.part(nodes)));
                Fitted { predictive, ..model.clone() }.exceedances(seconds, &grid.loads)
            }
        };
        let stratum = |(weight, nodes): (f64, Vec<usize>)| {
            let part = |moment, seconds| Vec::from_iter(chances(moment, &nodes, seconds).into_iter().map(log_expected));
            let each = Vec::from_iter((0..frozen.len()).map(|moment| part(Some(moment), INSTANT * horizon)));
            let rates = Vec::from_iter(moments.iter().map(|[_, share]| share / weak).zip(each.into_iter().cycle()));
            let mean =
                |load: usize| (weak * rates.iter().map(|(share, rates)| share * rates[load].exp()).sum::<f64>()).ln();
            Self {
                weight,
                expected: part(None, weak * horizon),
                mean_rate: (0..grid.loads.len()).map(mean).collect(),
                rates,
            }
        };
        let strata = whole.predictive.as_ref().map(|mixture| mixture.strata(grid.centre, &STRATA));
        let every_node = Vec::from_iter(0..whole.predictive.as_ref().map_or(0, |mixture| mixture.nodes().len()));
        let strata = strata.unwrap_or_else(|| vec![(1.0, Vec::new())]).into_iter().map(stratum).collect();
        (strata, chances(None, &every_node, horizon))
    }

    /// Its part in the chance of failure, for a capacity that is at these places at those moments.
    pub fn chance(&self, path: &[Place]) -> f64 {
        let rate: f64 = self.rates.iter().zip(path).map(|((share, rates), place)| share * place.read(rates)).sum();
        let beyond_grid = (rate / self.mean_rate[0].exp()).max(1.0);
        -self.weight * (-beyond_grid * Place::of(rate.ln(), &self.mean_rate).read(&self.expected)).exp_m1()
    }
}
