//! Flood fits against closed forms, and with bad input.

use rand::RngExt;

use super::{Flood, FloodFit, LowOutliers, NoAnnualFit, Pearson3, Period, RegionalSkew, plotting_positions};
use crate::numeric::{normal_width, stream};
use crate::testing::assert_close;

const TRUTH: Pearson3 = Pearson3 { mean: 3.0, sd: 0.25, skew: 0.4 };
const NO_TEST: LowOutliers = LowOutliers::Below(0.0);

fn gauged(flows: impl IntoIterator<Item = f64>) -> Vec<Flood> {
    (2000..).zip(flows).map(|(year, flow)| Flood::gauged(year, flow)).collect()
}

/// Evenly spaced quantiles, the smallest first.
fn ideal(count: u32) -> Vec<Flood> {
    gauged((0..count).map(|rank| 10f64.powf(TRUTH.quantile((f64::from(rank) + 0.5) / f64::from(count)))))
}

fn plain(floods: &[Flood], low: LowOutliers) -> FloodFit {
    FloodFit::new(floods, &[], low, None).unwrap()
}

#[test]
fn a_plain_record_gets_its_sample_moments_and_a_skew_weighted_by_inverse_errors() {
    let floods = gauged([1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 10.0, 10.0, 10.0, 10.0]);
    let fit = FloodFit::new(&floods, &[], NO_TEST, Some(RegionalSkew { skew: -0.2, mse: 0.3 })).unwrap();
    let sd = (2.4f64 / 9.0).sqrt();
    let skew = 10.0 * 0.48 / (72.0 * sd.powi(3));
    let mse = 10f64.powf(-0.33 + 0.08 * skew);
    assert_close(fit.logs.mean, 0.4, 1e-12);
    assert_close(fit.logs.sd, sd, 1e-12);
    assert_close(fit.station.skew, skew, 1e-12);
    assert_close(fit.logs.skew, (0.3 * skew - 0.2 * mse) / (0.3 + mse), 1e-12);
    assert_close(fit.logs.survival(fit.flow(0.01).log10()), 0.01, 1e-12);
}

#[test]
fn censoring_of_every_kind_leaves_the_fit_of_a_long_record_in_place() {
    let mut floods = ideal(4000);
    for flood in &mut floods {
        [flood.lower, flood.upper] = match flood.lower {
            ..600.0 => [0.0, 600.0],
            1000.0..1500.0 => [1000.0, 1500.0],
            4000.0.. => [4000.0, f64::INFINITY],
            flow => [flow; 2],
        };
    }
    let logs = plain(&floods, NO_TEST).logs;
    assert_close(logs.mean, TRUTH.mean, 1e-3);
    assert_close(logs.sd, TRUTH.sd, 1e-3);
    assert_close(logs.skew, TRUTH.skew, 0.01);
}

#[test]
fn the_interval_of_the_mean_of_a_long_record_is_the_normal_one() {
    let fit = plain(&ideal(4000), NO_TEST);
    let limits = fit.limits.unwrap();
    let [low, high] = limits.of(0.9, &|logs| logs.mean).unwrap();
    assert_close((high - low) / 2.0, normal_width(0.9) * fit.logs.sd / 4000f64.sqrt(), 1e-5);
    assert_eq!(limits.of(0.9, &|_| 0.0), Some([0.0; 2]));
    assert_eq!(limits.of(0.9, &|_| f64::NAN), None);
    assert_eq!(limits.of_flow(0.01, 1.0), None);
}

#[test]
fn the_limits_of_a_table_never_turn_back() {
    let mirrored = gauged(ideal(10).iter().map(|flood| 1e6 / flood.lower));
    let limits = plain(&mirrored, NO_TEST).limits.unwrap();
    let exceedances = [0.999, 0.9, 0.5, 0.1, 0.01, 1e-4, 1e-6];
    let own = exceedances.map(|exceedance| limits.of_flow(exceedance, 0.99).unwrap());
    let table = limits.of_flows(&exceedances, 0.99).unwrap();
    let rises = |rows: &[[f64; 2]]| rows.is_sorted_by(|one, next| one[0] <= next[0] && one[1] <= next[1]);
    assert!(rises(&table) && !rises(&own));
    assert_eq!(table[2], own[2]);
}

#[test]
fn zeros_count_as_less_than_the_smallest_peak_that_is_kept() {
    // With 25 zeros the single test takes over.
    for zeros in [2, 25] {
        let mut floods = ideal(40);
        let smallest = floods[zeros].upper;
        let expected = plain(&floods, LowOutliers::Below(smallest));
        floods[..zeros].iter_mut().for_each(|flood| *flood = Flood::gauged(flood.year, 0.0));
        for low in [LowOutliers::Test, NO_TEST] {
            let fit = plain(&floods, low);
            assert_eq!((fit.low_outliers, fit.low_threshold, fit.logs), (zeros, smallest, expected.logs));
        }
    }
}

#[test]
fn years_of_which_nothing_is_known_are_left_out() {
    let mut floods = ideal(20);
    floods.push(Flood { year: 1995, lower: 0.0, upper: f64::INFINITY, is_historical: false });
    let periods = [(1900, 2030, 0.0), (1980, 1999, 5000.0), (1980, 1989, f64::INFINITY)];
    let periods = periods.map(|(first, last, threshold)| Period { first, last, threshold });
    assert_eq!(FloodFit::new(&floods, &periods, LowOutliers::Test, None).unwrap().years, 29);
}

#[test]
fn bad_input_is_refused_with_its_numbers() {
    use NoAnnualFit::*;
    let error = |floods: &[Flood], periods: &[Period], low| FloodFit::new(floods, periods, low, None).unwrap_err();
    let of_floods = |floods: &[Flood]| error(floods, &[], LowOutliers::Test);
    assert_eq!(of_floods(&[]), TooFew { found: 0, zeros: 0, needed: 6 });
    assert_eq!(of_floods(&ideal(5)), TooFew { found: 5, zeros: 0, needed: 6 });
    assert_eq!(of_floods(&gauged([0.0; 12])), AllZero { years: 12 });
    assert_eq!(of_floods(&gauged([100.0; 12])), NoSpread { value: 100.0 });
    assert_eq!(of_floods(&gauged([-1.0])), BadFlood { year: 2000, lower: -1.0, upper: -1.0 });
    assert!(matches!(of_floods(&gauged([f64::NAN])), BadFlood { .. }));
    assert_eq!(of_floods(&[Flood::gauged(7, 1.0); 2]), RepeatedYear { year: 7 });

    let floods = gauged((1..=12).map(f64::from));
    let of_period = |first, last, threshold| error(&floods, &[Period { first, last, threshold }], NO_TEST);
    assert_eq!(of_period(1990, 2000, 5.0), BelowThreshold { year: 2000, flow: 1.0, threshold: 5.0 });
    assert_eq!(of_period(1990, 1980, 5.0), BadPeriod { first: 1990, last: 1980, threshold: 5.0 });
    assert!(matches!(of_period(i32::MIN, i32::MAX, 5.0), TooManyYears { .. }));
    assert_eq!(error(&floods, &[], LowOutliers::Below(11.0)), TooFewKept { found: 2, needed: 3 });
}

#[test]
fn awkward_records_get_finite_figures_or_an_error() {
    let mut fitted = 0;
    for case in 0..100 {
        let mut random = stream(1, "test", case);
        let truth = Pearson3 { mean: 1.5, sd: random.random_range(0.02..1.0), skew: random.random_range(-2.5..2.5) };
        // Rounding makes ties and zeros.
        let floods = gauged((0..random.random_range(6..40)).map(|_| 10f64.powf(truth.draw(&mut random)).round()));
        let threshold = 10f64.powf(random.random_range(0.0..5.0));
        let periods = &[Period { first: random.random_range(1700..2000), last: 1999, threshold }][..case % 2];
        let regional = (case % 3 == 0).then_some(RegionalSkew { skew: 0.0, mse: 0.1 });
        let positions = plotting_positions(&floods, periods, 0.0).unwrap();
        assert!(positions.iter().all(|position| position.is_some_and(|p| 0.0 < p && p < 1.0)), "{case}");
        let Ok(fit) = FloodFit::new(&floods, periods, LowOutliers::Test, regional) else { continue };
        assert!(fit.flow(0.01).is_finite(), "{case}");
        if let Some([low, high]) = fit.limits.as_ref().and_then(|limits| limits.of_flow(0.01, 0.9)) {
            assert!(low < fit.flow(0.01) && fit.flow(0.01) < high, "{case}");
            fitted += 1;
        }
    }
    assert!(fitted >= 85, "{fitted}");
}
