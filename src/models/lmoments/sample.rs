//! The L-moments of a sample.

use super::NoAnnualFit;
use crate::numeric::{mean, sorted};

/// The fourth L-moment needs four.
const FEWEST: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LMoments {
    /// l₁.
    pub mean: f64,
    /// l₂: half the mean difference between two values.
    pub l_scale: f64,
    /// t₃ = l₃ / l₂.
    pub l_skewness: f64,
    /// t₄ = l₄ / l₂.
    pub l_kurtosis: f64,
}

impl LMoments {
    /// The unbiased estimates from `values` in any order: l₂ = 2b₁ − b₀, l₃ = 6b₂ − 6b₁ + b₀ and
    /// l₄ = 20b₃ − 30b₂ + 12b₁ − b₀. Here bᵣ is the mean of x C(i, r) / C(n − 1, r), where i values lie below x.
    pub fn of(values: &[f64]) -> Result<Self, NoAnnualFit> {
        if values.len() < FEWEST {
            return Err(NoAnnualFit::FewYears { found: values.len(), left_out: 0, fewest: FEWEST });
        }
        let (values, count) = (sorted(values.to_vec()), values.len() as f64);
        let mut weighted = [0.0; 4];
        for (below, value) in values.iter().enumerate() {
            // A shift changes only l₁, and this one keeps the digits of values that are far from zero.
            let mut term = (value - values[0]) / count;
            for (order, sum) in weighted.iter_mut().enumerate() {
                *sum += term;
                term *= (below as f64 - order as f64) / (count - 1.0 - order as f64);
            }
        }
        let [b0, b1, b2, b3] = weighted;
        let [l1, l2, l3, l4] =
            [mean(&values), 2.0 * b1 - b0, 6.0 * (b2 - b1) + b0, 20.0 * b3 - 30.0 * b2 + 12.0 * b1 - b0];
        if !(l1 + l4).is_finite() {
            Err(NoAnnualFit::NotFinite)
        } else if l2 <= 0.0 {
            Err(NoAnnualFit::NoSpread { value: values[0] })
        } else {
            Ok(Self { mean: l1, l_scale: l2, l_skewness: l3 / l2, l_kurtosis: l4 / l2 })
        }
    }
}
