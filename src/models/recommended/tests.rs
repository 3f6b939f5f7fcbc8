//! The quadrature against the model's definition, summed slowly on a plain grid.

use crate::extremes::distribution::Distribution;
use crate::models::{ErrorOfYears, Selected};
use rand::RngExt;
use rand_distr::Exp1;

use super::member::{Member, Setting};
use super::posterior::Posterior;
use crate::extremes::blocks::BlockMaxima;
use crate::extremes::gpd::Gpd;
use crate::numeric::{evenly, stream};
use crate::settings::ShapePrior;
use crate::testing::assert_close;
use crate::time::{Duration, Instant, SECOND};

const PRIOR: ShapePrior = ShapePrior { mean: 0.05, sd: 0.12 };

fn prior(shape: f64) -> f64 {
    (-((shape - PRIOR.mean) / PRIOR.sd).powi(2) / 2.0).exp()
}

/// (1 + ξz)^(−1/ξ), for a shape that is not 0.
fn survival(shape: f64, z: f64) -> f64 {
    (1.0 + shape * z).max(0.0).powf(-1.0 / shape)
}

fn plain(exposure: Duration) -> Setting {
    Setting { exposure, error_of_years: ErrorOfYears::NONE, end: f64::INFINITY }
}

fn of_peaks(threshold: f64, peaks: &[f64], exposure: Duration) -> Member {
    Member::new(
        (1.0, Selected::Peaks { threshold, peaks: peaks.iter().map(|peak| (Instant::ORIGIN, *peak)).collect() }),
        plain(exposure),
    )
}

#[test]
fn peaks_give_the_predictive_distribution_of_the_definition() {
    for (shape, count) in [(0.2, 8), (-0.3, 30), (0.0, 100)] {
        let mut random = stream(1, "peaks", count);
        let peaks: Vec<f64> =
            (0..count).map(|_| 10.0 + Gpd::new(2.0, shape).unwrap().excess(random.sample(Exp1))).collect();
        let fitted = Posterior::of(vec![of_peaks(10.0, &peaks, 3.0 * SECOND)], PRIOR).unwrap().fitted;
        for chance in [0.5, 0.05, 1e-4] {
            let (load, mut total, mut exceeded) = (fitted.load_at(300.0 * SECOND, chance), 0.0, 0.0);
            for (shape, scale) in
                evenly(-0.7, 0.9, 150).flat_map(|xi| evenly(-2.0, 4.0, 400).map(move |log| (xi, log.exp())))
            {
                let density = |peak: &f64| survival(shape, (peak - 10.0) / scale).powf(1.0 + shape) / scale;
                let weight = prior(shape) * peaks.iter().map(density).product::<f64>();
                let below = (1.0 + 100.0 * survival(shape, (load - 10.0) / scale)).powf(-(count as f64 + 0.5));
                (total, exceeded) = (total + weight, exceeded + weight * (1.0 - below));
            }
            assert_close(exceeded / total / chance, 1.0, 0.01);
        }
    }
}

#[test]
fn maxima_give_that_of_a_gev_with_a_flat_prior_on_its_location() {
    let mut random = stream(1, "maxima", 0);
    let maxima: Vec<f64> = (0..14).map(|_| 10.0 - 2.0 * random.sample::<f64, _>(Exp1).ln()).collect();
    let member = Member::new((1.0, Selected::Maxima(BlockMaxima::given(&maxima, 1.0 * SECOND).into())), plain(SECOND));
    let posterior = Posterior::of(vec![member], PRIOR).unwrap();
    let loads = [0.5, 0.02].map(|chance| posterior.fitted.load_at(50.0 * SECOND, chance));
    let mut sums = [0.0; 4];
    for (shape, scale) in evenly(-0.6, 0.7, 41).flat_map(|xi| evenly(-1.0, 2.5, 70).map(move |log| (xi, log.exp()))) {
        for location in evenly(4.0, 16.0, 90) {
            let expected = |load: f64| survival(shape, (load - location) / scale);
            let density =
                |&x: &f64| Some(expected(x).powf(1.0 + shape) * (-expected(x)).exp() / scale).filter(|d| d.is_finite());
            let weight = prior(shape) * maxima.iter().map(density).product::<Option<f64>>().unwrap_or(0.0);
            let [median, high] = loads.map(|load| 1.0 - (-50.0 * expected(load)).exp());
            sums.iter_mut().zip([1.0, shape, median, high]).for_each(|(sum, term)| *sum += weight * term);
        }
    }
    assert_close(posterior.shape_moments()[0], sums[1] / sums[0], 2e-4);
    assert_close(sums[2] / sums[0], 0.5, 0.002);
    assert_close(sums[3] / sums[0], 0.02, 0.0002);
}

#[test]
fn moving_the_prior_gives_what_a_new_fit_does() {
    let peaks = Vec::from_iter((0..40).map(|rank| -((f64::from(rank) + 0.5) / 40.0).ln()));
    let fit = |prior| Posterior::of(vec![of_peaks(0.0, &peaks, 1.0 * SECOND)], prior).unwrap();
    let (plain, moved) = (fit(PRIOR), fit(ShapePrior { mean: PRIOR.mean + PRIOR.sd, ..PRIOR }));
    assert_close(
        plain.with_prior_moved()[1].median(100.0 * SECOND) / moved.fitted.load_at(100.0 * SECOND, 0.5),
        1.0,
        0.001,
    );
    assert_close((moved.shape_moments()[0] - plain.shape_moments()[0]) / PRIOR.sd, plain.prior_share(), 0.05);
}
