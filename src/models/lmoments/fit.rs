//! A distribution with the mean, the L-scale and, if it has a shape, the L-skewness of a sample.

use std::f64::consts::{EULER_GAMMA, LN_2, PI};

use rand_distr::{Distribution, Open01};
use statrs::function::gamma::{gamma, ln_gamma};

use super::ratios::NEARLY_NORMAL;
use super::{LMomentFamily, LMoments, NoAnnualFit};
use crate::extremes::gev_curve::{from_gumbel_variate, to_gumbel_variate};
use crate::models::lp3::Pearson3;
use crate::numeric::{Random, stream};

/// Below this size of ξ, a quotient by ξ has fewer good digits than its limit at 0.
const TINY_SHAPE: f64 = 1e-7;

/// For Pearson III the three parameters are the mean, the standard deviation and the skew.
///
/// For the others a value is μ + σ (e^(ξy) − 1) / ξ. The variate y is −ln(−ln F) for the GEV and the Gumbel, and
/// ln(F / (1 − F)) for the generalised logistic.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LMomentFit {
    pub family: LMomentFamily,
    pub location: f64,
    pub scale: f64,
    pub shape: f64,
}

impl LMomentFit {
    /// # Errors
    ///
    /// If the family has no shape with this L-skewness.
    pub fn new(family: LMomentFamily, moments: &LMoments) -> Result<Self, NoAnnualFit> {
        let LMoments { mean, l_scale, l_skewness, .. } = *moments;
        let shape = family.shape(l_skewness).ok_or(NoAnnualFit::TooSkewed { l_skewness })?;
        let [unit_mean, unit_l_scale] = unit_l_moments(family, shape);
        let scale = l_scale / unit_l_scale;
        Ok(Self { family, location: mean - scale * unit_mean, scale, shape })
    }

    /// The value that is exceeded with this probability.
    pub fn upper_quantile(&self, exceedance: f64) -> f64 {
        let log_cdf = (-exceedance).ln_1p();
        let variate = match self.family {
            LMomentFamily::Gev | LMomentFamily::Gumbel => -(-log_cdf).ln(),
            LMomentFamily::GeneralisedLogistic => log_cdf - exceedance.ln(),
            LMomentFamily::Pearson3 => return self.pearson().upper_quantile(exceedance),
        };
        self.location + self.scale * from_gumbel_variate(self.shape, variate)
    }

    /// The probability that `value` is exceeded.
    pub fn survival(&self, value: f64) -> f64 {
        let variate = || to_gumbel_variate(self.shape, (value - self.location) / self.scale);
        match self.family {
            LMomentFamily::Gev | LMomentFamily::Gumbel => -(-(-variate()).exp()).exp_m1(),
            LMomentFamily::GeneralisedLogistic => 1.0 / (1.0 + variate().exp()),
            LMomentFamily::Pearson3 => self.pearson().survival(value),
        }
    }

    /// A parametric bootstrap: the fits to `draws` samples of `count` values that are drawn from this one.
    /// The rare sample that has no fit is left out.
    pub fn refits(&self, count: usize, draws: usize, seed: u64) -> Vec<Self> {
        let refit = |draw| {
            let mut random = stream(seed, "L-moments", draw);
            let values = Vec::from_iter((0..count).map(|_| self.draw(&mut random)));
            Self::new(self.family, &LMoments::of(&values).ok()?).ok()
        };
        (0..draws).filter_map(refit).collect()
    }

    fn draw(&self, random: &mut Random) -> f64 {
        match self.family {
            LMomentFamily::Pearson3 => self.pearson().draw(random),
            _ => self.upper_quantile(Open01.sample(random)),
        }
    }

    fn pearson(&self) -> Pearson3 {
        Pearson3 { mean: self.location, sd: self.scale, skew: self.shape }
    }
}

/// λ₁ and λ₂ at location 0 and scale 1.
fn unit_l_moments(family: LMomentFamily, shape: f64) -> [f64; 2] {
    match family {
        LMomentFamily::Gev | LMomentFamily::Gumbel if shape.abs() < TINY_SHAPE => [EULER_GAMMA, LN_2],
        // (Γ(1 − ξ) − 1) / ξ and Γ(1 − ξ) (2^ξ − 1) / ξ.
        LMomentFamily::Gev | LMomentFamily::Gumbel => {
            let factor = gamma(1.0 - shape);
            [(factor - 1.0) / shape, factor * from_gumbel_variate(shape, LN_2)]
        }
        LMomentFamily::GeneralisedLogistic if shape.abs() < TINY_SHAPE => [0.0, 1.0],
        // (λ₂ − 1) / ξ and πξ / sin πξ.
        LMomentFamily::GeneralisedLogistic => {
            let factor = PI * shape / (PI * shape).sin();
            [(factor - 1.0) / shape, factor]
        }
        LMomentFamily::Pearson3 if shape.abs() < NEARLY_NORMAL => [0.0, (-shape * shape / 32.0).exp() / PI.sqrt()],
        // 0 and Γ(α + ½) / (Γ(α) √(πα)), with α = 4 / G².
        LMomentFamily::Pearson3 => {
            let alpha = 4.0 / (shape * shape);
            [0.0, (ln_gamma(alpha + 0.5) - ln_gamma(alpha)).exp() / (PI * alpha).sqrt()]
        }
    }
}
