//! The curves of a predictive load, sorted into a few strata of like severity.

use std::sync::Arc;

use super::distribution::{Distribution, Query, Stratum};
use super::gev_fit::GevFit;
use super::knots::Knots;
use super::life::Life;
use super::mixture::{Node, chances_of};
use crate::numeric::dot;
use crate::time::Duration;

/// The shares of the posterior at which the strata end, from the mild side.
const STRATA: [f64; 4] = [0.3, 0.7, 0.93, f64::INFINITY];
/// Over fewer cycles, a part of one makes the life differ from the mean of its moments.
const FEWEST_CYCLES: f64 = 20.0;

pub(super) fn of(model: &GevFit, query: &Query) -> (Vec<Stratum>, Vec<f64>) {
    let (whole, drifting) = (model.during(Some(query.horizon), GevFit::clone), model.life().filter(Life::drifts));
    let at = |life: Life, (after, share): (Duration, f64)| {
        (share, model.living(Life { start: life.start + after, ..life }).during(None, GevFit::clone))
    };
    let frozen = match drifting {
        Some(life) => Vec::from_iter(query.moments.iter().map(|moment| at(life, *moment))),
        None => vec![(1.0, whole.clone())],
    };
    let shared = drifting.and_then(|life| Rates::of(&whole, &frozen, life.frame.cycle.unwrap_or_default(), query));
    let chances = |moment: Option<usize>, nodes: &[usize], length: Duration| match &shared {
        Some(rates) => rates.chances(moment, nodes, length),
        None => {
            let model = moment.map_or(&whole, |moment| &frozen[moment].1);
            let predictive = model.predictive.as_ref().map(|mixture| Arc::new(mixture.part(nodes)));
            query.chances(|loads| GevFit { predictive, ..model.clone() }.exceedances(length, loads))
        }
    };
    let stratum = |(weight, nodes): (f64, Vec<usize>)| Stratum {
        weight,
        in_weak_part: chances(None, &nodes, query.weak_part),
        at_moments: (0..frozen.len()).map(|moment| chances(Some(moment), &nodes, query.instant)).collect(),
    };
    let strata = whole.predictive.as_ref().map(|mixture| mixture.strata(query.centre, &STRATA));
    let every_node = Vec::from_iter(0..whole.predictive.as_ref().map_or(0, |mixture| mixture.nodes().len()));
    let strata = strata.unwrap_or_else(|| vec![(1.0, Vec::new())]).into_iter().map(stratum).collect();
    (strata, chances(None, &every_node, query.horizon))
}

/// The rates of a load that drifts, worked out once for all that a risk asks of them.
struct Rates<'a> {
    nodes: &'a [Node],
    knots: Knots,
    loads: &'a [f64],
    highest: f64,
    /// For each knot, the rate of each node: at each moment, and over the life.
    moments: Vec<Vec<Vec<f64>>>,
    life: Vec<Vec<f64>>,
}

impl<'a> Rates<'a> {
    /// `whole` holds within the life, and each of `frozen` at a moment that stands for a share of it.
    /// `None` where they do not add up to it, or the model is not predictive.
    fn of(whole: &'a GevFit, frozen: &[(f64, GevFit)], cycle: Duration, query: &Query<'a>) -> Option<Self> {
        let Query { horizon, loads, highest, .. } = *query;
        let adds_up = horizon >= FEWEST_CYCLES * cycle || (horizon / cycle).fract() == 0.0;
        let mixture = whole.predictive.as_deref().filter(|_| adds_up)?;
        let knots = mixture.knots(horizon, loads);
        let at_knots = |(_, model): &(f64, GevFit)| {
            model.predictive.as_ref().map(|mixture| knots.loads().map(|load| mixture.rates(load)).collect())
        };
        let moments: Vec<Vec<Vec<f64>>> = frozen.iter().map(at_knots).collect::<Option<_>>()?;
        let mut life = vec![vec![0.0; mixture.nodes().len()]; moments[0].len()];
        for ((share, _), rates) in frozen.iter().zip(&moments) {
            life.iter_mut().flatten().zip(rates.iter().flatten()).for_each(|(mean, rate)| *mean += share * rate);
        }
        Some(Self { nodes: mixture.nodes(), knots, loads, highest, moments, life })
    }

    /// The chance that these nodes give to each load within `length`, at the rates of a moment or else of the life.
    fn chances(&self, moment: Option<usize>, nodes: &[usize], length: Duration) -> Vec<f64> {
        let own = || nodes.iter().map(|node| &self.nodes[*node]);
        let weights = Vec::from_iter(own().map(|node| node.weight));
        let total: f64 = weights.iter().sum();
        let chance = |rates: &Vec<f64>| {
            let chances = chances_of(own().zip(nodes.iter().map(|node| rates[*node])), length);
            dot(&weights, &chances) / total
        };
        let rates = moment.map_or(&self.life, |moment| &self.moments[moment]);
        let mut chances = self.knots.interpolate(rates.iter().map(chance).collect(), self.loads);
        chances[self.loads.partition_point(|load| *load < self.highest)..].fill(0.0);
        chances
    }
}
