//! The Anderson-Darling statistic of a GPD fitted to the values that it is tested on.

use super::gpd::{Gpd, Likelihood};
use crate::numeric::sorted;

/// With fewer values the test says nothing.
const FEWEST_VALUES: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Goodness {
    /// A².
    pub statistic: f64,
    pub fit: Gpd,
    pub count: usize,
}

impl Goodness {
    /// For independent excesses, which may be rounded. `None` if they are few or have no fit.
    pub fn of(excesses: Vec<f64>) -> Option<Self> {
        Self::of_sorted(&spread_ties(&sorted(excesses)))
    }

    /// For distinct excesses in increasing order.
    pub fn of_sorted(excesses: &[f64]) -> Option<Self> {
        if excesses.len() < FEWEST_VALUES {
            return None;
        }
        let fit = Likelihood::new(excesses).maximise(None).ok()?;
        let count = excesses.len() as f64;
        let term = |(rank, &excess): (usize, &f64)| {
            let (hazard, weight) = (fit.hazard(excess), 2.0 * rank as f64 + 1.0);
            weight * (-(-hazard).exp_m1()).ln() - (2.0 * count - weight) * hazard
        };
        let statistic = -count - excesses.iter().enumerate().map(term).sum::<f64>() / count;
        statistic.is_finite().then_some(Self { statistic, fit, count: excesses.len() })
    }
}

/// The A² that one in twenty large samples from a GPD of this shape exceeds, as a curve through simulated values.
pub(crate) fn five_per_cent_point(shape: f64) -> f64 {
    let shape = shape.min(0.6);
    0.974 - 0.48 * shape + 0.4 * shape * shape
}

/// Spreads equal values evenly over the range that rounds to them, or the test would only detect the rounding.
fn spread_ties(sorted: &[f64]) -> Vec<f64> {
    let groups: Vec<&[f64]> = sorted.chunk_by(|a, b| a == b).collect();
    let mut spread = Vec::with_capacity(sorted.len());
    for (index, group) in groups.iter().enumerate() {
        let value = group[0];
        let below = index.checked_sub(1).map_or(value, |previous| (value - groups[previous][0]) / 2.0);
        let reach = groups.get(index + 1).map_or(below, |next| below.min((next[0] - value) / 2.0));
        let offset = |place: usize| (2 * place + 1) as f64 / group.len() as f64 - 1.0;
        spread.extend((0..group.len()).map(|place| value + reach * offset(place)));
    }
    spread
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use rand_distr::Exp1;

    use super::*;
    use crate::numeric::stream;

    #[test]
    fn one_sample_in_twenty_passes_the_five_per_cent_point() {
        let mut random = stream(1, "goodness", 0);
        for shape in [-0.3, 0.0, 0.5] {
            let mut sample = || (0..300).map(|_| Gpd::new(1.0, shape).unwrap().excess(random.sample(Exp1))).collect();
            let rejected =
                (0..2000).filter(|_| Goodness::of(sample()).unwrap().statistic > five_per_cent_point(shape)).count();
            assert!((65..=135).contains(&rejected), "ξ = {shape}: {rejected} of 2,000");
        }
    }

    #[test]
    fn rounding_is_not_a_misfit_but_a_second_population_is() {
        let exponential = |count: usize| (0..count).map(move |rank| -((rank as f64 + 0.5) / count as f64).ln());
        let rounded = exponential(500).map(|y| ((3.0 * y).floor() + 0.5) / 3.0);
        assert!(Goodness::of(rounded.collect()).unwrap().statistic < 0.5);
        let mixed = exponential(400).chain(exponential(100).map(|y| 3.0 + y / 5.0));
        assert!(Goodness::of(mixed.collect()).unwrap().statistic > 3.0);
    }
}
