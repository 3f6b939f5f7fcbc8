//! The distribution of a maximum, and how it moves with the horizon and θ (Eqs. 35, 42 and 43).

use std::f64::consts::{EULER_GAMMA, PI};

use statrs::function::gamma::gamma;

use crate::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Maximum {
    /// exp(−exp(−α(x − mode))).
    Gumbel { alpha: f64, mode: f64 },
    /// exp(−(x / scale)^−shape).
    Frechet { shape: f64, scale: f64 },
}

impl Maximum {
    /// From the i.i.d. maximum over `period` to the dependent one over `horizon`: F^(θ · horizon / period).
    pub fn over(self, horizon: Duration, period: Duration, theta: f64) -> Self {
        let mode = self.at_reduced_variate((theta * horizon / period).ln());
        match self {
            Self::Gumbel { alpha, .. } => Self::Gumbel { alpha, mode },
            Self::Frechet { shape, .. } => Self::Frechet { shape, scale: mode },
        }
    }

    /// −ln(−ln F(load)).
    pub fn reduced_variate(self, load: f64) -> f64 {
        match self {
            Self::Gumbel { alpha, mode } => alpha * (load - mode),
            Self::Frechet { shape, scale } => shape * (load.max(0.0) / scale).ln(),
        }
    }

    pub fn at_reduced_variate(self, variate: f64) -> f64 {
        match self {
            Self::Gumbel { alpha, mode } => mode + variate / alpha,
            Self::Frechet { shape, scale } => scale * (variate / shape).exp(),
        }
    }

    #[cfg(test)]
    pub fn cdf(self, load: f64) -> f64 {
        (-(-self.reduced_variate(load)).exp()).exp()
    }

    pub fn density(self, load: f64) -> f64 {
        let variate = self.reduced_variate(load);
        let slope = match self {
            Self::Gumbel { alpha, .. } => alpha,
            Self::Frechet { .. } if load <= 0.0 => return 0.0,
            Self::Frechet { shape, .. } => shape / load,
        };
        slope * (-variate - (-variate).exp()).exp()
    }

    pub fn quantile(self, probability: f64) -> f64 {
        self.at_reduced_variate(-(-probability.ln()).ln())
    }

    pub fn median(self) -> f64 {
        self.quantile(0.5)
    }

    /// `None` for a Fréchet shape of 1 or less, where the mean is infinite.
    pub fn mean(self) -> Option<f64> {
        match self {
            Self::Gumbel { alpha, mode } => Some(mode + EULER_GAMMA / alpha),
            Self::Frechet { shape, scale } => (shape > 1.0).then(|| scale * gamma(1.0 - 1.0 / shape)),
        }
    }

    /// `None` for a Fréchet shape of 2 or less, where the variance is infinite, and for a mean of zero.
    pub fn cov(self) -> Option<f64> {
        let cov = match self {
            Self::Gumbel { alpha, .. } => PI / 6f64.sqrt() / alpha / self.mean()?.abs(),
            Self::Frechet { shape, .. } if shape <= 2.0 => return None,
            Self::Frechet { shape, .. } => (gamma(1.0 - 2.0 / shape) / gamma(1.0 - 1.0 / shape).powi(2) - 1.0).sqrt(),
        };
        cov.is_finite().then_some(cov)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;
    use crate::time::DAY;

    const FAMILIES: [Maximum; 2] =
        [Maximum::Gumbel { alpha: 0.026, mode: 157.4 }, Maximum::Frechet { shape: 6.0, scale: 150.0 }];

    #[test]
    fn a_horizon_raises_the_cdf_to_a_power() {
        for daily in FAMILIES {
            assert_close(daily.over(30.0 * DAY, DAY, 0.5).cdf(300.0), daily.cdf(300.0).powi(15), 1e-12);
            assert_close(daily.cdf(daily.quantile(0.9)), 0.9, 1e-12);
        }
    }

    #[test]
    fn moments_agree_with_the_integral_of_the_density() {
        for maximum in FAMILIES {
            let moment = |power| (-200..20_000).map(f64::from).map(|x| x.powi(power) * maximum.density(x)).sum::<f64>();
            assert_close(maximum.mean().unwrap(), moment(1), 1e-3);
            assert_close(maximum.cov().unwrap(), (moment(2) / moment(1).powi(2) - 1.0).sqrt(), 1e-5);
        }
    }

    #[test]
    fn infinite_frechet_moments_are_absent() {
        assert_eq!(Maximum::Frechet { shape: 1.0, scale: 1.0 }.mean(), None);
        assert_eq!(Maximum::Frechet { shape: 1.5, scale: 1.0 }.cov(), None);
    }
}
