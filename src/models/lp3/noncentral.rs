//! The noncentral t distribution, as the multiple Grubbs-Beck test uses it.

use std::f64::consts::FRAC_2_PI;

use statrs::function::beta::{beta_reg, ln_beta};

use crate::numeric::normal_cdf;

/// PeakFQ changes to an approximation above these degrees of freedom. The published examples depend on that: with the
/// exact distribution, Orestimba Creek has 38 low outliers and not 30.
const MOST_EXACT_FREEDOM: f64 = 20.0;

/// Beyond this the first weight of the series underflows.
const MOST_EXACT_SHIFT: f64 = 37.0;

/// P(T > `t`) for ν = `freedom` > 0 and the noncentrality δ = `shift`.
///
/// The approximation is Φ((δ − t (1 − 1/(4ν))) / √(1 + t²/(2ν))) (Abramowitz and Stegun, "Handbook of mathematical
/// functions", 26.7.10).
pub(super) fn survival(t: f64, freedom: f64, shift: f64) -> f64 {
    if freedom > MOST_EXACT_FREEDOM || shift.abs() > MOST_EXACT_SHIFT {
        normal_cdf((shift - t * (1.0 - 0.25 / freedom)) / (1.0 + t * t / (2.0 * freedom)).sqrt())
    } else if t < 0.0 {
        cdf(-t, freedom, -shift)
    } else {
        1.0 - cdf(t, freedom, shift)
    }
}

/// For t ≥ 0 it is Φ(−δ) + ½ Σ w(a) Iₓ(a, ν/2) over a = ½, 1, 1½, …, with x = t² / (t² + ν) and
/// w(a) = exp(−δ²/2) (δ/√2)^(2a−1) / Γ(a + ½) (Lenth, "Cumulative distribution function of the non-central t
/// distribution").
fn cdf(t: f64, freedom: f64, shift: f64) -> f64 {
    let (x, b, rate) = (1.0 / (1.0 + freedom / (t * t)), freedom / 2.0, shift * shift / 2.0);
    let every_other_term = |mut a: f64, mut weight: f64| {
        let mut integral = beta_reg(a, b, x);
        let mut fall = (a * x.ln() + b * (-x).ln_1p() - ln_beta(a, b)).exp() / a;
        let mut sum = 0.0;
        // The weights rise until a reaches δ²/2.
        while a < rate || weight.abs() > 1e-12 {
            sum += weight * integral;
            integral -= fall;
            fall *= x * (a + b) / (a + 1.0);
            weight *= rate / (a + 0.5);
            a += 1.0;
        }
        sum
    };
    let first = (-rate).exp();
    let series = every_other_term(0.5, first) + every_other_term(1.0, first * shift * FRAC_2_PI.sqrt());
    (normal_cdf(-shift) + series / 2.0).clamp(0.0, 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::student_p_value;
    use crate::testing::assert_close;

    #[test]
    fn with_no_shift_it_is_students() {
        assert_close(survival(1.7, 6.5, 0.0), student_p_value(1.7, 6.5) / 2.0, 1e-10);
    }

    #[test]
    fn two_degrees_of_freedom_have_a_closed_form() {
        for t in [-4.0, -0.5, 0.0, 1.0, 12.0, 500.0] {
            for shift in [-2.0, 0.3, 9.0, 30.0] {
                let ratio = t / f64::sqrt(t * t + 2.0);
                let rest = ratio * f64::exp(-shift * shift / (t * t + 2.0)) * normal_cdf(ratio * shift);
                assert_close(survival(t, 2.0, shift), normal_cdf(shift) - rest, 1e-9);
            }
        }
    }
}
