//! Real records, read by the real reader, against values published for them.

use serde_json::Value;

use crate::analysis::source::Source;
use crate::analysis::{Analysis, Engine};
use crate::finding::Trust;
use crate::record::Load;
use crate::settings::{ModelName, Settings};
use crate::testing::{assert_close, shared_data, shared_file};
use crate::time::YEAR;

pub(super) fn analyse(name: &str, query: &str) -> Option<Analysis> {
    let bytes = if name.contains('/') { shared_file(name) } else { shared_data(name) }?;
    let settings = Settings::of(query);
    let analysis = Engine::new(Some(Source::of_bytes(&[(name, &bytes)], &settings))).analyse(&settings);
    assert_eq!(analysis.error(), None);
    Some(analysis)
}

/// Checks `(path in the JSON, expected value, tolerance)` rows.
#[track_caller]
pub(super) fn assert_holds(analysis: &Analysis, rows: &[(&str, f64, f64)]) {
    let json: Value = serde_json::from_str(&analysis.to_json()).unwrap();
    for &(path, expected, tolerance) in rows {
        assert_close(json.pointer(path).and_then(Value::as_f64).expect(path), expected, tolerance);
    }
}

pub(super) fn codes(analysis: &Analysis) -> Vec<String> {
    analysis.warnings().into_iter().map(|warning| warning.code).collect()
}

#[test]
fn newlyn_surges_agree_with_evd_and_exdex() {
    let query = "kind=events&interval=15h&value=surge&threshold=0.247&run=2&k=1&block_size=20&confidence=0.95";
    let Some(analysis) = analyse("newlyn.csv", query) else { return };
    let rows = [
        ("/dependence/estimators/runs/theta", 0.363_321_8, 1e-6),
        ("/dependence/estimators/intervals/theta", 0.251_084_2, 1e-6),
        ("/dependence/estimators/k_gaps/theta", 0.377_894_8, 1e-4),
        ("/dependence/estimators/k_gaps/interval/0", 0.334_56, 1e-4),
        ("/dependence/estimators/k_gaps/interval/1", 0.423_31, 1e-4),
        // The README of exdex prints 0.2392, after taking off a bias of 0.003317.
        ("/dependence/estimators/sliding_maxima/theta", 0.2392 + 0.003_317, 1e-4),
    ];
    assert_holds(&analysis, &rows);
}

#[test]
fn cheeseboro_gusts_split_at_every_gap_agree_with_exdex() {
    // The likelihood is nearly symmetric, so its 68.27% interval spans two standard errors.
    let Some(analysis) = analyse("cheeseboro.csv", "kind=events&threshold=45&k=3&confidence=0.6827") else { return };
    let others = analysis.results.dependence.unwrap().others.unwrap();
    let estimate = others.estimators.get(crate::dependence::estimators::Method::KGaps).unwrap();
    assert_close(estimate.theta, 0.2405, 1e-4);
    assert_close((estimate.interval[1] - estimate.interval[0]) / 2.0, 0.023_36, 1e-4);
}

#[test]
fn daily_rainfall_agrees_with_coles() {
    // Coles counts 365 days to a year.
    let query = "kind=events&interval=1d&value=rain&threshold=30&theta=1&confidence=0.95&return_period=36500d";
    let Some(analysis) = analyse("rain.csv", query) else { return };
    let rows = [
        ("/cross_check/gpd/exceedances", 152.0, 0.0),
        ("/cross_check/gpd/scale", 7.440, 0.007),
        ("/cross_check/gpd/shape", 0.1845, 0.000_18),
        ("/cross_check/gpd/log_likelihood", -485.094, 0.001),
        ("/answers/1/return_level/value", 106.3, 0.1),
        ("/answers/1/return_level/interval/0", 80.9, 0.8),
        ("/answers/1/return_level/interval/1", 185.0, 1.85),
    ];
    assert_holds(&analysis, &rows);
}

#[test]
fn port_pirie_sea_levels_agree_with_coles() {
    let Some(analysis) = analyse("portpirie.csv", "confidence=0.95") else { return };
    let rows = [
        ("/cross_check/gev/location", 3.8748, 0.001),
        ("/cross_check/gev/scale", 0.1980, 0.001),
        ("/cross_check/gev/shape", -0.0501, 0.001),
        ("/answers/1/return_level/value", 4.69, 0.01),
    ];
    assert_holds(&analysis, &rows);
    assert!(analysis.answer().unwrap().interval.is_some() && analysis.results.dependence.is_none());
}

#[test]
fn station_405_whose_maxima_jump_is_not_stationary() {
    let Some(analysis) = analyse("swiss_wim_405_daily_top10.csv", "") else { return };
    assert_eq!(codes(&analysis)[0], "nonstationary");
}

#[test]
fn the_posterior_of_daily_rainfall_agrees_with_scipy() {
    let query = "kind=events&threshold=30&theta=1&shape_prior=0:0.12&horizons=100y&return_periods=100&confidence=0.95&probability=0.01";
    let Some(analysis) = analyse("rain.csv", query) else { return };
    let rows = [
        ("/models/recommended/shape/mean", 0.126_98, 0.0005),
        ("/models/recommended/shape/sd", 0.069_88, 0.0005),
        ("/models/recommended/lifetime/0/median", 102.580, 0.1026),
        ("/models/recommended/lifetime/0/quantile_95", 176.800, 0.1768),
        ("/models/recommended/return_levels/0/interval/0", 79.34, 0.79),
        ("/models/recommended/return_levels/0/level", 96.46, 0.96),
        ("/models/recommended/return_levels/0/interval/1", 131.16, 1.31),
    ];
    assert_holds(&analysis, &rows);
    let (fitted, horizon) = (&analysis.headline().unwrap().fit.fitted, 100.0 * YEAR);
    for (chance, expected) in [(0.95, 76.573), (0.01, 255.249)] {
        assert_close(fitted.load_at(horizon, chance) / expected, 1.0, 0.001);
    }
}

#[test]
fn the_gila_has_54_water_years_and_no_negative_flood() {
    let Some(analysis) = analyse("records/flow_usgs09430500GilaNM.csv.gz", "return_periods=0.1,1,100") else { return };
    assert_holds(&analysis, &[("/cross_check/gev/blocks", 54.0, 0.0), ("/cross_check/gev/block_days", 365.25, 0.0)]);
    for (model, result) in &analysis.results.outcomes.models {
        let rows = result.as_ref().unwrap().design.return_levels();
        assert!(
            rows.iter()
                .flat_map(|row| row.interval.into_iter().flatten().chain(row.level))
                .all(|load| load >= Load::new(0.0)),
            "{model:?}"
        );
    }
}

#[test]
fn the_waves_of_benchmark_a_are_not_called_sound_or_safe() {
    let Some(analysis) = analyse("ecbench_A.txt", "model=paper") else { return };
    assert_ne!(analysis.trust(), Trust::Sound);
    assert!(!analysis.to_json().contains("the safe side"));
}

#[test]
fn a_saturated_sensor_and_a_glitch_are_unfit_by_any_model() {
    for (name, code) in [("faults/saturated.csv.gz", "clipped"), ("faults/three_gauges.csv.gz", "one_peak")] {
        for model in ["recommended", "paper"] {
            let Some(analysis) = analyse(name, &format!("horizons=4y&model={model}")) else { return };
            assert_eq!((analysis.trust(), &*codes(&analysis)[0]), (Trust::Unfit, code), "{name}, {model}");
        }
    }
    let Some(analysis) = analyse("faults/zero_years.csv", "") else { return };
    assert!(
        analysis.results.outcomes.get(ModelName::Gev).is_some()
            && codes(&analysis).contains(&"years_without_event".into())
    );
}
