//! Low flows such as the 7Q10: log-Pearson III for the years with flow, and a share of years with none.
//!
//! That is the conditional probability adjustment of Jennings and Benson, "Frequency curves for annual flood series
//! with some zero events or incomplete data". There is no test for outliers and no regional skew.

use rand::RngExt;

use super::ema::Exact;
use super::pearson::Pearson3;
use super::{NoAnnualFit, require_enough};
use crate::numeric::stream;

/// A distribution of annual minima.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LowFlowFit {
    /// Of the base-10 logarithms of the positive minima.
    pub logs: Pearson3,
    /// All of them, with the zero years.
    pub years: usize,
    pub zero_years: usize,
}

impl LowFlowFit {
    /// # Errors
    ///
    /// If a minimum is negative or not finite, or if the positive ones are too few or all equal.
    pub fn new(minima: &[f64]) -> Result<Self, NoAnnualFit> {
        if let Some(&flow) = minima.iter().find(|flow| !(flow.is_finite() && **flow >= 0.0)) {
            return Err(NoAnnualFit::BadMinimum { flow });
        }
        let logs = Vec::from_iter(minima.iter().filter(|flow| **flow > 0.0).map(|flow| flow.log10()));
        Self::of_logs(&logs, minima.len())
    }

    fn of_logs(logs: &[f64], years: usize) -> Result<Self, NoAnnualFit> {
        let zero_years = years - logs.len();
        require_enough(logs.len(), zero_years)?;
        Ok(Self { logs: Exact::new(logs)?.moments(), years, zero_years })
    }

    /// p₀.
    pub fn zero_share(&self) -> f64 {
        self.zero_years as f64 / self.years as f64
    }

    /// The flow that the minimum of a year does not exceed with the probability p, which is 0.1 for the 7Q10.
    /// It is 0 if p ≤ p₀, and otherwise the quantile of the positive years at (p − p₀) / (1 − p₀).
    pub fn flow(&self, probability: f64) -> f64 {
        let conditional = (probability - self.zero_share()) / (1.0 - self.zero_share());
        if conditional <= 0.0 { 0.0 } else { 10f64.powf(self.logs.quantile(conditional)) }
    }

    /// The probability that the minimum of a year is at most `flow`.
    pub fn cdf(&self, flow: f64) -> f64 {
        if flow < 0.0 { 0.0 } else { self.zero_share() + (1.0 - self.zero_share()) * self.logs.cdf(flow.log10()) }
    }

    /// A parametric bootstrap: the fits to `draws` records that are drawn from this one.
    ///
    /// A record with too few positive years keeps these `logs` and takes its own share of zeros. To drop it would hide
    /// the driest records.
    pub fn refits(&self, draws: usize, seed: u64) -> Vec<Self> {
        let refit = |draw| {
            let mut random = stream(seed, "low flows", draw);
            let zero_years = (0..self.years).filter(|_| random.random_bool(self.zero_share())).count();
            let logs = Vec::from_iter((zero_years..self.years).map(|_| self.logs.draw(&mut random)));
            Self::of_logs(&logs, self.years).unwrap_or(Self { zero_years, ..*self })
        };
        (0..draws).map(refit).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::{normal_quantile, percentiles};
    use crate::testing::assert_close;

    const MINIMA: [f64; 10] = [0.0, 0.1, 0.1, 0.1, 1.0, 0.0, 10.0, 10.0, 10.0, 1.0];

    #[test]
    fn zero_years_take_their_share_of_the_probability() {
        let fit = LowFlowFit::new(&MINIMA).unwrap();
        assert_eq!([0.1, 0.2].map(|probability| fit.flow(probability)), [0.0; 2]);
        assert_close(fit.flow(0.4).log10(), (6f64 / 7.0).sqrt() * normal_quantile(0.25), 1e-9);
        assert_close(fit.cdf(1.0), 0.6, 1e-12);
        assert_eq!([-1.0, 0.0].map(|flow| fit.cdf(flow)), [0.0, 0.2]);
    }

    #[test]
    fn refits_repeat_and_surround_the_fit() {
        let fit = LowFlowFit::new(&MINIMA).unwrap();
        let refits = fit.refits(200, 1);
        assert_eq!(refits[..50], fit.refits(50, 1));
        let [low, high] = percentiles(refits.iter().map(|refit| refit.flow(0.5)).collect(), 0.9).unwrap();
        assert!(low < fit.flow(0.5) && fit.flow(0.5) < high);
    }

    #[test]
    fn minima_that_cannot_be_fitted_are_refused() {
        assert_eq!(LowFlowFit::new(&[0.0; 9]), Err(NoAnnualFit::AllZero { years: 9 }));
        assert_eq!(LowFlowFit::new(&MINIMA[..7]), Err(NoAnnualFit::TooFew { found: 5, zeros: 2, needed: 6 }));
        assert_eq!(LowFlowFit::new(&[1.0; 9]), Err(NoAnnualFit::NoSpread { value: 1.0 }));
        assert_eq!(LowFlowFit::new(&[1.0, -2.0]), Err(NoAnnualFit::BadMinimum { flow: -2.0 }));
    }
}
