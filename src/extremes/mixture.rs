//! The predictive distribution of the maximum: an average over curves, each with an uncertain rate.
//!
//! Where the rate is Gamma with shape a, a curve that expects Λ clusters above a load is exceeded with the chance
//! 1 − (1 + Λ / a)^−a.

use std::cmp::Ordering;

use statrs::function::gamma::ln_gamma;

use super::blend::Blend;
use super::gev_curve::{GevCurve, rates_above};
use super::knots::Knots;
use crate::numeric::{Recent, dot, rising_root};
use crate::time::Duration;

/// Laws are left out of a sum once their weight is this small beside it.
const NEGLIGIBLE: f64 = 1e-7;
/// The loads at which [`Mixture::exceedances`] does the whole sum.
const KNOTS: usize = 64;
/// The same where curves take turns, and each sum costs many times more.
const FEWER_KNOTS: usize = 24;
/// About this many curves are worked out at once.
const BATCH: usize = 128;
/// A search for a load comes near on the curves that have this share of the heaviest one's weight, and only then takes all.
const ROUGH: f64 = 0.02;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub weight: f64,
    /// At the mean of its rate.
    pub curve: GevCurve,
    /// The shape of the rate's Gamma distribution: about the number of clusters that it was counted from.
    pub count: f64,
}

/// The chance that each node's curve is exceeded within `horizon`, where its clusters come at this mean rate.
pub(crate) fn chances_of<'a>(nodes: impl Iterator<Item = (&'a Node, f64)>, horizon: Duration) -> Vec<f64> {
    nodes.map(|(node, rate)| -(-node.count * (horizon.seconds() * rate / node.count).ln_1p()).exp_m1()).collect()
}

#[derive(Debug)]
pub(crate) struct Mixture {
    /// The heaviest first; their weights sum to 1.
    nodes: Vec<Node>,
    /// Each node's own curve, or those that take turns in its place, one node after another.
    curves: Vec<GevCurve>,
    shares: Vec<f64>,
    /// The last answers, by horizon and chance. The checks ask for the same few again and again, and most settings leave
    /// the mixture as it is.
    found: Recent<Option<f64>>,
}

impl Mixture {
    /// There must be a node.
    pub fn new(mut nodes: Vec<Node>) -> Self {
        let total: f64 = nodes.iter().map(|node| node.weight).sum();
        nodes.iter_mut().for_each(|node| node.weight /= total);
        nodes.sort_by(|one, other| other.weight.total_cmp(&one.weight));
        let curves = nodes.iter().map(|node| node.curve).collect();
        Self::taking_turns(nodes, curves, vec![1.0])
    }

    /// For `nodes` as another mixture has them.
    pub fn taking_turns(nodes: Vec<Node>, curves: Vec<GevCurve>, shares: Vec<f64>) -> Self {
        Self { nodes, curves, shares, found: Recent::default() }
    }

    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The nodes in groups by their rates above `load`, each with its weight. A group ends at one of these shares.
    pub fn strata(&self, load: f64, ends: &[f64]) -> Vec<(f64, Vec<usize>)> {
        let rates = self.rates(load);
        let (mut order, mut strata, mut reached) = (Vec::from_iter(0..rates.len()), vec![0; rates.len()], 0.0);
        // Laws that never reach the load are told apart by where they end.
        let key = |node: &usize| (rates[*node], self.nodes[*node].curve.shape());
        order.sort_by(|one, other| key(one).partial_cmp(&key(other)).unwrap_or(Ordering::Equal));
        for node in order {
            strata[node] = ends.partition_point(|end| *end <= reached);
            reached += self.nodes[node].weight;
        }
        let group = |stratum: usize| {
            let nodes = Vec::from_iter((0..strata.len()).filter(|node| strata[*node] == stratum));
            (nodes.iter().map(|node| self.nodes[*node].weight).sum(), nodes)
        };
        (0..ends.len()).map(group).filter(|(weight, _)| *weight > 0.0).collect()
    }

    /// Only these nodes, which are in order.
    pub fn part(&self, places: &[usize]) -> Self {
        let total: f64 = places.iter().map(|place| self.nodes[*place].weight).sum();
        let nodes = places.iter().map(|place| Node { weight: self.nodes[*place].weight / total, ..self.nodes[*place] });
        let curves = Vec::from_iter(places.iter().map(|place| self.blend(*place).curves)).concat();
        Self::taking_turns(nodes.collect(), curves, self.shares.clone())
    }

    fn blend(&self, node: usize) -> Blend<'_> {
        Blend { curves: &self.curves[node * self.shares.len()..][..self.shares.len()], shares: &self.shares }
    }

    /// The chance that `load` is exceeded within `horizon`, and the density of the maximum there.
    pub fn exceedance_and_density(&self, horizon: Duration, load: f64) -> [f64; 2] {
        self.sums(self.nodes.len(), horizon, load)
    }

    /// Over so many of the heaviest curves.
    fn sums(&self, nodes: usize, horizon: Duration, load: f64) -> [f64; 2] {
        let (mut chance, mut density, mut summed) = (0.0, 0.0, 0.0);
        let turns = self.shares.len();
        for first in (0..nodes).step_by(BATCH.div_ceil(turns)) {
            let batch = &self.nodes[first..nodes.min(first + BATCH.div_ceil(turns))];
            if batch[0].weight < NEGLIGIBLE * chance {
                break;
            }
            let rates = rates_above(&self.curves[first * turns..][..batch.len() * turns], load);
            let rates = Vec::from_iter(
                (first..).zip(rates.chunks(turns)).map(|(node, rates)| self.blend(node).rate_and_density(load, rates)),
            );
            let chances = chances_of(batch.iter().zip(rates.iter().map(|[rate, _]| *rate)), horizon);
            for ((Node { weight, count, .. }, [rate, fall]), exceeded) in batch.iter().zip(rates).zip(chances) {
                (chance, summed) = (chance + weight * exceeded, summed + weight);
                if exceeded > 0.0 && exceeded < 1.0 {
                    density += weight * (1.0 - exceeded) * horizon.seconds() * fall * count
                        / (count + horizon.seconds() * rate);
                }
            }
        }
        // The curves that were left out must not pass for a chance of survival.
        [(chance / summed).min(1.0), density / summed]
    }

    pub fn exceedance(&self, horizon: Duration, load: f64) -> f64 {
        self.exceedance_and_density(horizon, load)[0]
    }

    /// [`Self::exceedance`] for loads in increasing order.
    pub fn exceedances(&self, horizon: Duration, loads: &[f64]) -> Vec<f64> {
        let exceedance = |load: f64| self.exceedance(horizon, load);
        if loads.len() <= self.knot_count() {
            return loads.iter().copied().map(exceedance).collect();
        }
        let knots = self.knots(horizon, loads);
        knots.interpolate(knots.loads().map(exceedance).collect(), loads)
    }

    fn knot_count(&self) -> usize {
        if self.shares.len() > 1 { FEWER_KNOTS } else { KNOTS }
    }

    pub fn knots(&self, horizon: Duration, loads: &[f64]) -> Knots {
        Knots::over(loads, self.blend(0), horizon, self.knot_count())
    }

    /// Each node's clusters a second above `load`.
    pub fn rates(&self, load: f64) -> Vec<f64> {
        rates_above(&self.curves, load).chunks(self.shares.len()).map(|rates| dot(rates, &self.shares)).collect()
    }

    /// The load that is exceeded within `horizon` with this chance, found from a load near it.
    pub fn load_at(&self, horizon: Duration, chance: f64, near: f64) -> Option<f64> {
        self.found.get([horizon.seconds(), chance], || self.search(horizon, chance, near))
    }

    fn search(&self, horizon: Duration, chance: f64, near: f64) -> Option<f64> {
        let typical = self.nodes[0].curve;
        // Calm blocks alone can leave too small a chance of any event.
        if let Some(calm) = typical.calm().filter(|calm| self.exceedance(horizon, calm.level) <= chance) {
            return Some(calm.level);
        }
        let expected = |chance: f64| -(-chance).ln_1p();
        let shortfall = |nodes: usize, load: f64| {
            let [found, density] = self.sums(nodes, horizon, load);
            [(expected(chance) / expected(found)).ln(), density / ((1.0 - found) * expected(found))]
        };
        let root = |nodes, near: f64, tolerance| {
            rising_root(near, typical.scale() + (near - typical.location()).abs(), tolerance, |load| {
                shortfall(nodes, load)
            })
        };
        let heavy = self.nodes.partition_point(|node| node.weight >= ROUGH * self.nodes[0].weight);
        let rough = (3 * heavy < self.nodes.len()).then(|| root(heavy, near, 0.1)).flatten();
        // That leaves an error of about 1e-7, as the sums do.
        root(self.nodes.len(), rough.unwrap_or(near), 1e-3)
    }

    /// Infinite if the curves of least weight, whose tails are the heaviest, decide it.
    pub fn mean(&self, horizon: Duration) -> f64 {
        self.found.get([horizon.seconds(), 0.0], || Some(self.sum_of_means(horizon))).unwrap_or(f64::INFINITY)
    }

    fn sum_of_means(&self, horizon: Duration) -> f64 {
        let origin = self.nodes[0].curve.median(horizon);
        let (mut sum, mut size, mut fringe) = (0.0, 0.0, 0.0);
        for &Node { weight, curve, count } in &self.nodes {
            // The mean is linear in rate^ξ, so the rate's power mean stands for the whole Gamma.
            let power = if curve.shape().abs() < 1e-4 { 1e-4 } else { curve.shape() };
            let factor = ((ln_gamma(count + power) - ln_gamma(count)) / power).exp() / count;
            let term = weight * (curve.times(factor).mean(horizon) - origin);
            (sum, size) = (sum + term, size + term.abs());
            fringe += if weight < NEGLIGIBLE { term.abs() } else { 0.0 };
        }
        if size.is_finite() && fringe < 0.02 * size { origin + sum } else { f64::INFINITY }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::extremes::gev_curve::Calm;
    use crate::numeric::evenly;
    use crate::testing::assert_close;
    use crate::time::SECOND;

    fn mixture(calm: Option<Calm>) -> Mixture {
        let node = |shape: f64| Node {
            weight: (-(shape / 0.1).powi(2) / 2.0).exp(),
            curve: GevCurve::new(100.0, 20.0, shape, 3.0).unwrap().with_calm(calm),
            count: 8.5,
        };
        Mixture::new(evenly(-0.4, 0.4, 41).map(node).collect())
    }

    #[test]
    fn an_exponential_tail_with_a_gamma_rate_has_its_closed_form() {
        let mixture =
            Mixture::new(vec![Node { weight: 2.0, curve: GevCurve::new(100.0, 20.0, 0.0, 3.0).unwrap(), count: 4.0 }]);
        // (1 + 150 e^−y / 4)^−4 = 0.95.
        let expected = 100.0 - 20.0 * ((0.95f64.powf(-0.25) - 1.0) * 4.0 / 150.0).ln();
        assert_close(mixture.load_at(50.0 * SECOND, 0.05, 0.0).unwrap(), expected, 1e-6);
        // E ln(rate) = ψ(4) − ln 4 + ln 3, and ψ(4) = 11/6 − γ.
        assert_close(mixture.mean(50.0 * SECOND), 100.0 + 20.0 * ((150.0f64 / 4.0).ln() + 11.0 / 6.0), 1e-3);
    }

    #[test]
    fn the_density_is_the_slope_of_the_chance() {
        for mixture in [mixture(None), mixture(Some(Calm { share: 0.4, block: 1.0 * SECOND, level: 0.0 }))] {
            for load in [110.0, 150.0, 300.0] {
                let slope = (mixture.exceedance(2.0 * SECOND, load - 1e-3)
                    - mixture.exceedance(2.0 * SECOND, load + 1e-3))
                    / 2e-3;
                assert_close(mixture.exceedance_and_density(2.0 * SECOND, load)[1] / slope, 1.0, 1e-5);
            }
        }
    }

    #[test]
    fn interpolated_chances_agree_with_the_whole_sum() {
        let (mixture, loads) = (mixture(None), Vec::from_iter(evenly(50.0, 3000.0, 500)));
        for (chance, &load) in mixture.exceedances(50.0 * SECOND, &loads).into_iter().zip(&loads) {
            assert_close(chance / mixture.exceedance(50.0 * SECOND, load), 1.0, 0.002);
        }
    }

    #[test]
    fn a_mean_that_hangs_on_an_unlikely_tail_is_not_given() {
        let node = |weight, shape| Node { weight, curve: GevCurve::new(0.0, 1.0, shape, 1.0).unwrap(), count: 9.0 };
        assert_eq!(Mixture::new(vec![node(1.0, 0.1), node(1e-9, 1.1)]).mean(10.0 * SECOND), f64::INFINITY);
    }
}
