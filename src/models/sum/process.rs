//! A load in time as a table of levels, and the sum of two that are independent.

use crate::extremes::distribution::Curve;
use crate::time::Duration;

/// Below its first level it is always above, and never rises through; beyond its last, it never is.
#[derive(Clone, Debug)]
pub(super) struct Process {
    /// Never falling.
    pub levels: Vec<f64>,
    /// The share of the time above each.
    pub above: Vec<f64>,
    /// Upcrossings of each per second.
    pub rates: Vec<f64>,
}

/// Tails are nearly exponential, so `values` are interpolated in their logarithms where they have any.
fn between(levels: &[f64], values: &[f64], load: f64) -> f64 {
    match levels.partition_point(|level| *level <= load) {
        0 => values[0],
        next if next == levels.len() => 0.0,
        next => {
            let (from, to) = (values[next - 1], values[next]);
            let share = (load - levels[next - 1]) / (levels[next] - levels[next - 1]);
            if from > 0.0 && to > 0.0 { from * (to / from).powf(share) } else { from + share * (to - from) }
        }
    }
}

impl Process {
    fn above(&self, load: f64) -> f64 {
        between(&self.levels, &self.above, load)
    }

    pub fn rate(&self, load: f64) -> f64 {
        between(&self.levels, &self.rates, load)
    }

    /// The share of the time for which the sum is above `total`, and its rate of upcrossings there.
    ///
    /// That rate is ∫ ν₁(x − y) dF₂(y) + ∫ ν₂(x − y) dF₁(y): the point-crossing formula of Larrabee and Cornell,
    /// "Combination of various load processes". The cells of y are cut at the levels of both loads, so that neither changes
    /// much within one.
    pub fn with(&self, other: &Self, total: f64) -> [f64; 2] {
        let ends = other.levels[0]..=total - self.levels[0];
        let mirrored = self.levels.iter().rev().map(|level| total - level);
        let mut cuts = Vec::from_iter(other.levels.iter().copied().chain(mirrored).filter(|cut| ends.contains(cut)));
        cuts.sort_by(f64::total_cmp);
        let cuts = Vec::from_iter(cuts.into_iter().map(|cut| [cut, self.above(total - cut), other.above(cut)]));
        let [mut above, mut rate] = [other.above(*ends.end()), 0.0];
        for [[from, own_from, others_from], [to, own_to, others_to]] in cuts.array_windows() {
            let (middle, own_mass, others_mass) = (from.midpoint(*to), own_to - own_from, others_from - others_to);
            above += self.above(total - middle) * others_mass;
            rate += self.rate(total - middle) * others_mass + other.rate(middle) * own_mass;
        }
        [above.clamp(0.0, 1.0), rate.max(0.0)]
    }

    /// Both must have as many levels. Those of the sum are the sums of theirs.
    pub fn plus(self, other: Self) -> Self {
        let levels = Vec::from_iter(self.levels.iter().zip(&other.levels).map(|(one, other)| one + other));
        let (above, rates) = levels.iter().map(|total| self.with(&other, *total).into()).unzip();
        Self { levels, above, rates }
    }

    /// With no rate less than that of a higher level. A low level is seldom crossed only because it is seldom left.
    pub fn into_hazard(mut self) -> Self {
        (1..self.rates.len())
            .rev()
            .for_each(|place| self.rates[place - 1] = self.rates[place - 1].max(self.rates[place]));
        self
    }
}

/// Once it has been made a hazard.
impl Curve for Process {
    fn rate_above(&self, load: f64) -> f64 {
        self.rate(load)
    }

    fn return_level(&self, period: Duration) -> f64 {
        let rate = 1.0 / period.seconds();
        match self.rates.partition_point(|own| *own >= rate) {
            0 => self.levels[0],
            next if next == self.rates.len() => self.levels[next - 1],
            next => {
                let (from, to) = (self.rates[next - 1], self.rates[next]);
                let share = if to > 0.0 { (rate / from).ln() / (to / from).ln() } else { 1.0 - rate / from };
                self.levels[next - 1] + share * (self.levels[next] - self.levels[next - 1])
            }
        }
    }
}
