//! L-moment fits against their definitions, and against the Python package lmoments3.

use serde_json::Value;

use super::{GUMBEL_RATIOS, LMomentFamily, LMomentFit, LMoments, NoAnnualFit, least_l_kurtosis};
use crate::numeric::{evenly, mean, variance};
use crate::testing::{assert_close, shared_file};

fn fit(family: LMomentFamily, l_skewness: f64) -> LMomentFit {
    LMomentFit::new(family, &LMoments { mean: 10.0, l_scale: 2.0, l_skewness, l_kurtosis: 0.0 }).unwrap()
}

/// λ₁ to λ₄: the integrals of the quantile times the shifted Legendre polynomials, over the logit of the probability.
fn integrated(fit: &LMomentFit) -> [f64; 4] {
    evenly(-30.0, 60.0, 901).fold([0.0; 4], |sums, logit| {
        let exceedance = 1.0 / (1.0 + logit.exp());
        let (term, u) =
            (0.1 * exceedance * (1.0 - exceedance) * fit.upper_quantile(exceedance), 1.0 - 2.0 * exceedance);
        let polynomials = [1.0, u, 1.5 * u * u - 0.5, 2.5 * u.powi(3) - 1.5 * u];
        std::array::from_fn(|order| sums[order] + term * polynomials[order])
    })
}

#[test]
fn four_values_have_the_l_moments_of_the_definition() {
    for shift in [0.0, 1e12] {
        let found = LMoments::of(&[8.0, 1.0, 4.0, 2.0].map(|value| value + shift)).unwrap();
        assert_eq!(found.mean, 3.75 + shift);
        assert_close(found.l_scale, 23.0 / 12.0, 1e-12);
        assert_close(found.l_skewness, 9.0 / 23.0, 1e-12);
        assert_close(found.l_kurtosis, 3.0 / 23.0, 1e-12);
    }
}

#[test]
fn each_fit_has_the_l_moments_that_it_was_given_and_lies_on_its_curve() {
    for family in LMomentFamily::ALL {
        for l_skewness in [-0.3, -1e-9, 0.0, 0.008, 0.009, GUMBEL_RATIOS[0], 1.0 / 3.0, 0.6] {
            let [first, second, third, fourth] = integrated(&fit(family, l_skewness));
            let ratios = family.l_kurtosis(l_skewness).map_or(GUMBEL_RATIOS, |l_kurtosis| [l_skewness, l_kurtosis]);
            assert_close(first, 10.0, 1e-6);
            assert_close(second, 2.0, 1e-6);
            assert_close(third / second, ratios[0], 1e-6);
            assert_close(fourth / second, ratios[1], if family == LMomentFamily::Pearson3 { 5e-4 } else { 1e-6 });
            assert!(ratios[1] > least_l_kurtosis(ratios[0]));
        }
    }
}

#[test]
fn the_survival_function_inverts_the_quantile_and_ends_where_it_does() {
    for family in LMomentFamily::ALL {
        for l_skewness in [0.0, 0.1, 0.4] {
            let fit = fit(family, l_skewness);
            for exceedance in [0.99, 0.5, 0.01, 1e-12] {
                assert_close(fit.survival(fit.upper_quantile(exceedance)) / exceedance, 1.0, 1e-8);
            }
            assert_eq!([f64::NEG_INFINITY, -1e9, f64::INFINITY].map(|value| fit.survival(value)), [1.0, 1.0, 0.0]);
        }
        for l_skewness in evenly(-0.998, 0.998, 101) {
            assert!(fit(family, l_skewness).upper_quantile(0.01).is_finite());
        }
    }
}

#[test]
fn refits_repeat_and_vary_as_a_mean_does() {
    for family in LMomentFamily::ALL {
        assert_eq!(fit(family, 0.2).refits(30, 20, 1)[..10], fit(family, 0.2).refits(30, 10, 1));
        assert_ne!(fit(family, 0.2).refits(30, 10, 2), fit(family, 0.2).refits(30, 10, 1));
    }
    let fit = fit(LMomentFamily::Pearson3, 0.2);
    let means = Vec::from_iter(fit.refits(25, 2000, 1).iter().map(|refit| refit.location));
    assert_close(mean(&means), 10.0, 0.05);
    assert_close(variance(&means).sqrt(), fit.scale / 5.0, 0.04);
}

#[test]
fn samples_that_cannot_be_fitted_are_refused() {
    assert_eq!(LMoments::of(&[1.0, 2.0, 3.0]), Err(NoAnnualFit::FewYears { found: 3, left_out: 0, fewest: 4 }));
    assert_eq!(LMoments::of(&[0.1; 7]), Err(NoAnnualFit::NoSpread { value: 0.1 }));
    assert_eq!(LMoments::of(&[1.0, 2.0, 3.0, f64::NAN]), Err(NoAnnualFit::NotFinite));
    let lopsided = LMoments::of(&[0.0, 0.0, 0.0, 0.0, 5.0]).unwrap();
    for family in LMomentFamily::ALL {
        let is_refused = matches!(LMomentFit::new(family, &lopsided), Err(NoAnnualFit::TooSkewed { .. }));
        assert_eq!(is_refused, family != LMomentFamily::Gumbel);
    }
}

#[test]
fn two_rivers_get_the_figures_of_lmoments3() {
    let Some(expected) = shared_file("studies/flood/expected.json") else { return };
    let expected: Value = serde_json::from_slice(&expected).unwrap();
    for river in ["moose", "arkansas"] {
        let text = String::from_utf8(shared_file(&format!("studies/flood/data/{river}.csv")).unwrap()).unwrap();
        let peaks = Vec::from_iter(text.lines().skip(1).map(|line| line.split_once(',').unwrap().1.parse().unwrap()));
        let (moments, expected) = (LMoments::of(&peaks).unwrap(), &expected["l_moments"][river]);
        let found = [moments.mean, moments.l_scale, moments.l_skewness, moments.l_kurtosis];
        for (found, name) in found.into_iter().zip(["l1", "l2", "t3", "t4"]) {
            assert_close(found / expected[name].as_f64().unwrap(), 1.0, 1e-9);
        }
        for (family, name) in LMomentFamily::ALL.into_iter().zip(["gev", "generalised_logistic", "pearson3", "gumbel"])
        {
            let fit = LMomentFit::new(family, &moments).unwrap();
            for (place, period) in expected["return_period"].as_array().unwrap().iter().enumerate() {
                let flow = fit.upper_quantile(1.0 / period.as_f64().unwrap());
                // That package approximates the shape of Pearson III.
                let tolerance = if family == LMomentFamily::Pearson3 { 1e-5 } else { 1e-6 };
                assert_close(flow / expected[name]["flow"][place].as_f64().unwrap(), 1.0, tolerance);
            }
        }
    }
}
