//! The values that codes name: characteristic values, the design value, its partial factor, and the rating.

use serde::Serialize;

use super::ageing::Shares;
use super::figures::{Figure, Reader};
use super::target::{Target, design_chance};
use crate::extremes::fitted::Fitted;
use crate::record::{Load, Tail};
use crate::time::{Duration, YEAR};

#[derive(Clone, Debug, Serialize)]
pub(crate) struct DesignValues {
    pub target_beta: f64,
    /// With an annual probability of 2%.
    pub characteristic_annual: Option<Figure>,
    /// With a chance of 5% in 50 years.
    pub characteristic_50_years: Option<Figure>,
    /// With the chance Φ(−0.7 β) in the service life; in 50 years if the target has a period of its own.
    pub design_value: Option<Figure>,
    /// The design value over the second characteristic value for traffic, and over the first for any other load.
    pub partial_factor: Option<f64>,
    /// The posterior medians of the two characteristic values, where those above are predictive.
    pub median_annual: Option<Load>,
    pub median_50_years: Option<Load>,
    /// These three need a resistance.
    pub design_point: Option<Load>,
    pub rating: Option<f64>,
    pub shares: Option<Shares>,
}

impl DesignValues {
    pub fn of(model: &Fitted, tail: Tail, horizon: Duration, target: Target, is_traffic: bool) -> Self {
        let reader = Reader::new(model, tail);
        let (annual, in_fifty) = (reader.load_at(YEAR, 0.02), reader.load_at(50.0 * YEAR, 0.05));
        let (beta, period) = target.of_design(horizon);
        let design_value = (beta >= 0.0).then(|| reader.load_at(period, design_chance(beta))).flatten();
        let ratio = design_value
            .zip(if is_traffic { in_fifty } else { annual })
            .filter(|(_, usual)| tail.orient(usual.value) > 0.0);
        Self {
            target_beta: target.beta,
            characteristic_annual: annual,
            characteristic_50_years: in_fifty,
            design_value,
            partial_factor: ratio.map(|(design, usual)| design.value.number() / usual.value.number()),
            median_annual: reader.posterior_median(YEAR, 0.02),
            median_50_years: reader.posterior_median(50.0 * YEAR, 0.05),
            design_point: None,
            rating: None,
            shares: None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::extremes::gev_curve::GevCurve;
    use crate::testing::assert_close;

    #[test]
    fn a_gumbel_maximum_has_its_reference_values() {
        // Its 50-year maximum has a mean of 1 and a coefficient of variation of 0.2.
        let scale = 0.2 * 6f64.sqrt() / std::f64::consts::PI;
        let curve =
            GevCurve::new(1.0 - std::f64::consts::EULER_GAMMA * scale, scale, 0.0, 1.0 / (50.0 * YEAR).seconds())
                .unwrap();
        let values = DesignValues::of(
            &Fitted::of(curve, 0.0),
            Tail::Lower,
            50.0 * YEAR,
            Target { beta: 3.8, period: None },
            true,
        );
        let [design, in_fifty, annual] =
            [values.design_value, values.characteristic_50_years, values.characteristic_annual]
                .map(|figure| -figure.unwrap().value.number());
        assert_close(design, 1.774_364, 1e-6);
        assert_close(curve.exceedance(50.0 * YEAR, design), 0.003_907_03, 1e-8);
        assert_close(1.0 / curve.exceedance(YEAR, in_fifty), 975.29, 0.005);
        assert_close(curve.exceedance(YEAR, annual), 0.02, 1e-12);
        assert_close(
            values.partial_factor.unwrap(),
            1.774_364 / (curve.location() - scale * (-0.95f64.ln()).ln()),
            1e-6,
        );
    }
}
