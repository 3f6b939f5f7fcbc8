//! The rates of a predictive load that drifts, worked out once for all that a risk asks of them.

use crate::extremes::fitted::Fitted;
use crate::extremes::knots::Knots;
use crate::extremes::mixture::{Node, chances_of};
use crate::numeric::dot;

/// Over fewer cycles, a part of one makes the life differ from the mean of its moments.
const FEWEST_CYCLES: f64 = 20.0;

pub(super) struct Rates<'a> {
    nodes: &'a [Node],
    knots: Knots,
    loads: &'a [f64],
    highest: f64,
    /// For each knot, the rate of each node: at each moment, and over the life.
    moments: Vec<Vec<Vec<f64>>>,
    life: Vec<Vec<f64>>,
}

impl<'a> Rates<'a> {
    /// `whole` holds within `horizon`, and each of `frozen` at a moment that stands for a share of it.
    /// `None` where they do not add up to it, or the model is not predictive.
    pub fn of(
        whole: &'a Fitted,
        frozen: &[(f64, Fitted)],
        [horizon, cycle]: [f64; 2],
        loads: &'a [f64],
    ) -> Option<Self> {
        let adds_up = horizon >= FEWEST_CYCLES * cycle || (horizon / cycle).fract() == 0.0;
        let mixture = whole.predictive.as_deref().filter(|_| adds_up)?;
        let knots = mixture.knots(horizon, loads);
        let at_knots = |(_, model): &(f64, Fitted)| {
            model.predictive.as_ref().map(|mixture| knots.loads().map(|load| mixture.rates(load)).collect())
        };
        let moments: Vec<Vec<Vec<f64>>> = frozen.iter().map(at_knots).collect::<Option<_>>()?;
        let mut life = vec![vec![0.0; mixture.nodes().len()]; moments[0].len()];
        for ((share, _), rates) in frozen.iter().zip(&moments) {
            life.iter_mut().flatten().zip(rates.iter().flatten()).for_each(|(mean, rate)| *mean += share * rate);
        }
        Some(Self { nodes: mixture.nodes(), knots, loads, highest: whole.possible[1], moments, life })
    }

    /// The chance that these nodes give to each load within `seconds`, at the rates of a moment or else of the life.
    pub fn chances(&self, moment: Option<usize>, nodes: &[usize], seconds: f64) -> Vec<f64> {
        let own = || nodes.iter().map(|node| &self.nodes[*node]);
        let weights = Vec::from_iter(own().map(|node| node.weight));
        let total: f64 = weights.iter().sum();
        let chance = |rates: &Vec<f64>| {
            let chances = chances_of(own().zip(nodes.iter().map(|node| rates[*node])), seconds);
            dot(&weights, &chances) / total
        };
        let rates = moment.map_or(&self.life, |moment| &self.moments[moment]);
        let mut chances = self.knots.interpolate(rates.iter().map(chance).collect(), self.loads);
        chances[self.loads.partition_point(|load| *load < self.highest)..].fill(0.0);
        chances
    }
}
