//! A target for β, and the reference period that it is meant for.

use crate::numeric::{normal_cdf, normal_quantile};
use crate::settings::Settings;
use crate::time::{Duration, YEAR};

pub(super) const USUAL_BETA: f64 = 3.5;
/// The weight of the leading action in β, by EN 1990, Annex C.
const LEADING_ACTION: f64 = 0.7;
/// The reference period that this weight belongs to.
const WEIGHTS_PERIOD: Duration = Duration::from_years(50.0);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Target {
    pub beta: f64,
    /// With none, the target is for the whole service life.
    pub period: Option<Duration>,
}

impl Target {
    /// A target that is given with a life of one year is an annual target.
    pub fn of(given: &Settings) -> Self {
        let annual = given.life.filter(|life| *life == YEAR && given.target_beta.is_some());
        Self { beta: given.target_beta.unwrap_or(USUAL_BETA), period: given.target_period.or(annual) }
    }

    /// The β of the design value, and the time that it is for. A target with a period of its own is converted to 50
    /// years as EN 1990, Annex C does: Φ(βₙ) = Φ(β₁)ⁿ.
    pub fn of_design(self, life: Duration) -> (f64, Duration) {
        let Some(period) = self.period else { return (self.beta, life) };
        let failure = -((-normal_cdf(-self.beta)).ln_1p() * WEIGHTS_PERIOD / period).exp_m1();
        (-normal_quantile(failure), WEIGHTS_PERIOD)
    }
}

/// The chance that the design value is exceeded: Φ(−0.7 β).
pub(crate) fn design_chance(beta: f64) -> f64 {
    normal_cdf(-LEADING_ACTION * beta)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn annual_targets_convert_as_in_the_eurocode() {
        // EN 1990, Table B2, which rounds both columns to 0.1.
        for (annual, in_fifty) in [(4.2, 3.3), (4.7, 3.8), (5.2, 4.3)] {
            let (beta, period) = Target { beta: annual, period: Some(YEAR) }.of_design(75.0 * YEAR);
            assert_close(beta, in_fifty, 0.12);
            assert_eq!(period, 50.0 * YEAR);
        }
    }
}
