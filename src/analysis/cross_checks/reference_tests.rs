//! Real records, read by the real reader, against values published for them.

use serde_json::Value;

use crate::analysis::source::Source;
use crate::analysis::{Analysis, Engine};
use crate::settings::Settings;
use crate::testing::{assert_close, shared_data};

fn analyse(name: &str, query: &str) -> Option<Analysis> {
    let (bytes, settings) = (shared_data(name)?, Settings::of(query));
    let analysis = Engine::new(Some(Source::of_bytes(&[(name, &bytes)], &settings))).analyse(&settings);
    assert_eq!(analysis.error, None);
    Some(analysis)
}

/// Checks `(path in the JSON, expected value, tolerance)` rows.
#[track_caller]
fn assert_holds(analysis: &Analysis, rows: &[(&str, f64, f64)]) {
    let json: Value = serde_json::from_str(&analysis.to_json()).unwrap();
    for &(path, expected, tolerance) in rows {
        assert_close(json.pointer(path).and_then(Value::as_f64).expect(path), expected, tolerance);
    }
}

fn codes(analysis: &Analysis) -> Vec<&str> {
    analysis.warnings.iter().map(|warning| warning.code.as_str()).collect()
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
    let others = analysis.dependence.unwrap().others.unwrap();
    let estimate = others.estimators.get(crate::checks::extremal::Method::KGaps).unwrap();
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
    assert!(analysis.headline().unwrap().interval.is_some() && analysis.dependence.is_none());
}

#[test]
fn station_405_whose_maxima_jump_is_not_stationary() {
    let Some(analysis) = analyse("swiss_wim_405_daily_top10.csv", "") else { return };
    assert_eq!(codes(&analysis)[0], "nonstationary");
}
