//! A distribution that is not of the GEV form gets every figure from the three methods that it must write.

use std::sync::Arc;

use super::{Brief, Design, Loading};
use crate::extremes::distribution::{Curve, Distribution, Measure, Range};
use crate::extremes::fitted::Fitted;
use crate::numeric::{evenly, normal_cdf, normal_quantile, percentiles};
use crate::record::{Kind, Tail};
use crate::settings::{Ask, LoadType, ModelName, Settings};
use crate::testing::assert_close;
use crate::time::{Duration, YEAR};

const SD: f64 = 0.3;

/// Annual maxima whose logarithm has this mean: log-Pearson III with no skew.
struct Lognormal(f64);

impl Curve for Lognormal {
    fn rate_above(&self, load: f64) -> f64 {
        -(-normal_cdf((self.0 - load.max(1e-3).ln()) / SD).min(1.0 - 1e-16)).ln_1p() / YEAR.seconds()
    }

    fn return_level(&self, period: Duration) -> f64 {
        (self.0 - SD * normal_quantile(-(-YEAR / period).exp_m1())).exp()
    }
}

/// The mean of the logarithm is 5, give or take 0.1.
#[derive(Debug)]
struct Floods;

impl Distribution for Floods {
    fn range(&self) -> Range {
        Range { floor: 0.0, whole_from: Some(YEAR) }
    }

    fn best(&self, _: Option<Duration>, measure: Measure) -> f64 {
        measure(&Lognormal(5.0))
    }

    fn interval(&self, _: Option<Duration>, measure: Measure) -> Option<[f64; 2]> {
        percentiles(evenly(4.9, 5.1, 201).map(|mean| measure(&Lognormal(mean))).collect(), 0.9)
    }
}

fn design(years: f64, query: &str) -> Design {
    let (fitted, horizons) = (Fitted::new(Floods), vec![years * YEAR]);
    let loading = Loading { kind: Kind::Maxima, tail: Tail::Upper, are_negative: false, load_type: LoadType::Flow };
    let brief = Brief::of(&Settings::of(query), loading, horizons.clone(), horizons, &fitted);
    Design::new(&Arc::new(brief), ModelName::Gev, fitted)
}

#[test]
fn its_quantiles_and_its_mean_have_their_closed_forms() {
    let figure = design(50.0, "").figure(Ask::Lifetime).unwrap().numbers();
    let median = (5.0 + SD * normal_quantile(0.5f64.powf(1.0 / 50.0))).exp();
    assert_close(figure.value, median, 1e-6);
    assert_close((figure.interval.unwrap()[1] / median).ln(), 0.09, 2e-3);
    assert_close(design(1.0, "").lifetime()[0].mean.unwrap().number(), (5.0 + SD * SD / 2.0).exp(), 0.2);
    assert!(Fitted::new(Floods).outline().shape.abs() < 0.1);
}

#[test]
fn its_index_has_its_closed_form_with_and_without_ageing() {
    let variance = 1.01f64.ln();
    let expected = (400f64.ln() - variance / 2.0 - 5.0) / (variance + SD * SD).sqrt();
    assert_close(
        design(1.0, "resistance=lognormal:400:0.1").figure(Ask::Beta).unwrap().numbers().value,
        expected,
        2e-3,
    );

    let rate = |year: f64| YEAR.seconds() * Lognormal(5.0).rate_above(600.0 * (1.0 - 0.008 * year));
    let failures: f64 = evenly(0.005, 49.995, 5000).map(|year| 0.01 * rate(year)).sum();
    let found = design(50.0, "resistance=600&decay=0.008").figure(Ask::Beta).unwrap().numbers().value;
    assert_close(found, -normal_quantile(-(-failures).exp_m1()), 0.01);
}
