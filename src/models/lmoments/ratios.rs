//! The L-skewness τ₃ and the L-kurtosis τ₄ of each family, which give its shape and the L-moment ratio diagram.

use std::f64::consts::{LN_2, PI};

use statrs::function::beta::beta_reg;

use super::LMomentFamily;
use crate::extremes::gev_curve::from_gumbel_variate;
use crate::numeric::root;

/// At ±1 every family shrinks to a point.
const LARGEST_L_SKEWNESS: f64 = 0.999;

/// τ₃ = 2 log₂ 3 − 3 and τ₄ = 16 − 10 log₂ 3: the Gumbel's one point of the diagram.
pub(crate) const GUMBEL_RATIOS: [f64; 2] = [0.169_925_001_442_312_4, 0.150_374_992_788_438_2];

/// Below this Pearson III skew G the gamma shape 4 / G² is too large for the special functions, and a series serves.
pub(super) const NEARLY_NORMAL: f64 = 0.05;

/// (5 τ₃² − 1) / 4: no distribution lies below this in the diagram.
pub(crate) fn least_l_kurtosis(l_skewness: f64) -> f64 {
    (5.0 * l_skewness.powi(2) - 1.0) / 4.0
}

impl LMomentFamily {
    /// ξ, or the skew of Pearson III. `None` if the family has none with this τ₃; the Gumbel's is always 0.
    pub fn shape(self, l_skewness: f64) -> Option<f64> {
        let is_possible = l_skewness.abs() <= LARGEST_L_SKEWNESS;
        match self {
            Self::Gumbel => Some(0.0),
            _ if !is_possible => None,
            Self::Gev => root(-12.0, 1.0, |shape| gev_ratios(shape)[0] - l_skewness),
            Self::GeneralisedLogistic => Some(l_skewness),
            Self::Pearson3 => root(0.0, 120.0, |skew| pearson_l_skewness(skew) - l_skewness.abs())
                .map(|skew| skew.copysign(l_skewness)),
        }
    }

    /// τ₄ on the family's curve. `None` beyond its ends, and for the Gumbel, which has only [`GUMBEL_RATIOS`].
    pub fn l_kurtosis(self, l_skewness: f64) -> Option<f64> {
        // Hosking and Wallis's polynomial in τ₃². There is no closed form.
        const PEARSON: [f64; 5] = [0.12240, 0.30115, 0.95812, -0.57488, 0.19383];
        let (shape, square) = (self.shape(l_skewness)?, l_skewness.powi(2));
        match self {
            Self::Gev => Some(gev_ratios(shape)[1]),
            Self::GeneralisedLogistic => Some((1.0 + 5.0 * square) / 6.0),
            Self::Pearson3 => Some(PEARSON.iter().rev().fold(0.0, |sum, term| term + square * sum)),
            Self::Gumbel => None,
        }
    }
}

/// τ₃ = 2 r(3) − 3 and τ₄ = 5 r(4) − 10 r(3) + 6, with r(j) = (j^ξ − 1) / (2^ξ − 1).
fn gev_ratios(shape: f64) -> [f64; 2] {
    let [three, four] = [3f64, 4.0].map(|j| from_gumbel_variate(shape, j.ln()) / from_gumbel_variate(shape, LN_2));
    [2.0 * three - 3.0, 5.0 * four - 10.0 * three + 6.0]
}

/// τ₃ = 6 I(⅓; α, 2α) − 3 for a skew G ≥ 0, where I is the incomplete beta function and α = 4 / G².
fn pearson_l_skewness(skew: f64) -> f64 {
    if skew < NEARLY_NORMAL {
        return skew * (1.0 + 11.0 * skew * skew / 864.0) / (12.0 * PI).sqrt();
    }
    let shape = 4.0 / (skew * skew);
    6.0 * beta_reg(shape, 2.0 * shape, 1.0 / 3.0) - 3.0
}
