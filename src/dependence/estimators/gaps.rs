//! The two likelihoods for the times between exceedances: K-gaps (Süveges and Davison, "Model misspecification in
//! peaks over threshold analysis") and D-gaps (Holešovský and Fusek, "Estimation of the extremal index using censored
//! distributions"). The censored times at the ends of each span count too, as in R's exdex.

use super::{Estimate, Sequence};
use crate::numeric::minimise;
use crate::numeric::{normal_width, outward_root};

/// The sufficient statistics, with times in units of the mean time between exceedances.
pub(super) struct Gaps {
    /// The number of times no longer than the cut-off.
    short: f64,
    /// The power of θ in the likelihood: 2 for each longer time, or 1 if it is censored.
    power: f64,
    /// The total by which the longer times exceed the cut-off.
    beyond: f64,
    /// The total of the longer times.
    whole: f64,
    cut_off: f64,
}

impl Gaps {
    pub fn of(sequence: &Sequence, cut_off: usize) -> Self {
        let probability = sequence.exceedances.len() as f64 / sequence.peaks.len() as f64;
        let mut gaps = Self { short: 0.0, power: 0.0, beyond: 0.0, whole: 0.0, cut_off: probability * cut_off as f64 };
        let mut add = |time: usize, censored: bool| {
            if time > cut_off {
                gaps.power += if censored { 1.0 } else { 2.0 };
                gaps.beyond += probability * (time - cut_off) as f64;
                gaps.whole += probability * time as f64;
            } else if !censored {
                gaps.short += 1.0;
            }
        };
        for events in sequence.exceedances.0.chunk_by(|this, next| this.segment == next.segment) {
            let segment = &sequence.segments[events[0].segment];
            add(events[0].index - segment.start, true);
            events.windows(2).for_each(|pair| add(pair[1].index - pair[0].index, false));
            add(segment.end - 1 - events[events.len() - 1].index, true);
        }
        gaps
    }

    /// ln L = N₀ ln(1 − θ) + 2 N₁ ln θ − θ Σ (T − K), for N₀ times T up to the cut-off K and N₁ longer ones.
    pub fn k_gaps(&self, confidence: f64) -> Option<Estimate> {
        self.maximise(confidence, self.beyond, |theta| 1.0 - theta)
    }

    /// ln L = N₀ ln(1 − θ e^(−θ D)) + 2 N₁ ln θ − θ Σ T, for N₀ times T up to the cut-off D and N₁ longer ones.
    pub fn d_gaps(&self, confidence: f64) -> Option<Estimate> {
        self.maximise(confidence, self.whole, |theta| 1.0 - theta * (-theta * self.cut_off).exp())
    }

    /// The maximum and the likelihood interval. `None` with no longer time, where the maximum is at θ = 0.
    fn maximise(&self, confidence: f64, total: f64, chance_of_short: impl Fn(f64) -> f64) -> Option<Estimate> {
        let cost = |log_theta: f64| {
            let theta = log_theta.exp();
            let short = if self.short > 0.0 { self.short * chance_of_short(theta).ln() } else { 0.0 };
            theta * total - short - self.power * log_theta
        };
        let least = -16.0;
        let best = minimise(least, 0.0, cost);
        let ceiling = cost(best) + normal_width(confidence).powi(2) / 2.0;
        let end = |step: f64, limit: f64| outward_root(best, step, limit, |log_theta| cost(log_theta) - ceiling);
        let interval = [end(-0.05, least)?, end(0.05, 0.0)?].map(f64::exp);
        (self.power > 0.0).then(|| Estimate { theta: best.exp(), interval })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::sequence_record;
    use crate::testing::assert_close;

    fn gaps(exceeds: &[i32], cut_off: usize) -> Gaps {
        let record = sequence_record((0..40).map(|index| f64::from(exceeds.contains(&index))).collect());
        Gaps::of(&Sequence::above(&record, 0.5), cut_off)
    }

    #[test]
    fn a_case_worked_by_hand() {
        // Times of 1, 1, 16, 1 and, censored, 2 and 18; one event in eight exceeds.
        let gaps = gaps(&[2, 3, 4, 20, 21], 2);
        let (short, power, total) = (3.0, 3.0, (14.0 + 16.0) / 8.0);
        let sum: f64 = short + power + total;
        let root = (sum - (sum * sum - 4.0 * power * total).sqrt()) / (2.0 * total);
        assert_close(gaps.k_gaps(0.9).unwrap().theta, root, 1e-6);

        let theta = gaps.d_gaps(0.9).unwrap().theta;
        let decay = (-theta / 4.0).exp();
        let score = short * decay * (theta / 4.0 - 1.0) / (1.0 - theta * decay) + power / theta - (16.0 + 18.0) / 8.0;
        assert_close(score, 0.0, 1e-4);
    }

    #[test]
    fn the_degenerate_cases_are_one_and_none() {
        let lone = gaps(&[5, 12, 20, 27, 35], 1).k_gaps(0.9).unwrap();
        assert!(lone.theta == 1.0 && lone.interval[1] == 1.0 && lone.interval[0] < 0.9);
        assert_eq!(gaps(&[5, 12, 20, 27, 35], 40).k_gaps(0.9), None);
    }
}
