use super::source::Source;
use super::{Analysis, Engine};
use crate::settings::Settings;
use crate::simulate::bridge_csv;
use crate::testing::{assert_close, shared_data};
use crate::time::YEAR;

fn analyse(bytes: &[u8], query: &str) -> Analysis {
    let settings = Settings::of(query);
    Engine::new(Some(Source::of_bytes(&[("test.csv", bytes)], &settings))).analyse(&settings)
}

/// The bridge example with each peak changed.
fn bridge(change: impl Fn(f64) -> f64) -> Vec<u8> {
    let row =
        |line: &str| line.split_once(',').map(|(time, peak)| format!("{time},{}\n", change(peak.parse().unwrap())));
    format!("time,peak\n{}", bridge_csv().lines().skip(2).filter_map(row).collect::<String>()).into_bytes()
}

fn median(analysis: &Analysis) -> f64 {
    analysis.answer().unwrap().median.unwrap().number()
}

#[test]
fn a_change_of_unit_or_origin_changes_the_answer_by_just_that() {
    for query in ["model=paper", "model=recommended"] {
        let plain = median(&analyse(&bridge(|peak| peak), query));
        for (factor, offset) in [(1e-6, 0.0), (1000.0, 0.0), (1.0, -500.0), (0.2, 3000.0)] {
            let changed = median(&analyse(&bridge(|peak| factor * peak + offset), query));
            assert_close((changed - offset) / factor, plain, 1e-6);
        }
    }
}

#[test]
fn the_independent_analysis_is_what_fixing_theta_at_one_gives() {
    let text = bridge(|peak| peak);
    assert_eq!(analyse(&text, "theta=0.4").results.paper.unwrap().independent, analyse(&text, "theta=1").estimate());
}

#[test]
fn a_setting_that_may_mislead_gets_a_warning() {
    let warns = |text: &[u8], query, code| analyse(text, query).warnings().iter().any(|warning| warning.code == code);
    let text = bridge(|peak| peak);
    assert!(warns(&text, "exposure=1y", "long_exposure") && !warns(&text, "exposure=12d", "long_exposure"));
    assert!(warns(&text, "theta=0.5&estimator=k_gaps", "unused_setting"));
    let signal =
        |level: fn(i32) -> i32| (0..2000).map(|row| format!("{}.{}\n", level(row), row * row % 7)).collect::<String>();
    let query = "interval=1s&kind=series&detrend=offset";
    assert!(warns(signal(|row| if (200..1800).contains(&row) { 100 } else { 0 }).as_bytes(), query, "load_removed"));
    assert!(!warns(signal(|row| row / 20).as_bytes(), query, "load_removed"));
}

#[test]
fn the_lower_tail_mirrors_the_upper() {
    let upper = analyse(&bridge(|peak| peak), "trigger=90");
    assert_close(median(&analyse(&bridge(|peak| -peak), "tail=lower&trigger=-90")), -median(&upper), 1e-9);
}

#[test]
fn the_recorded_settings_reproduce_the_answer() {
    let first = analyse(&bridge(|peak| peak), "");
    let query: Vec<String> = first.settings.pairs().map(|(key, text)| format!("{key}={text}")).collect();
    assert_eq!(median(&analyse(&bridge(|peak| peak), &query.join("&"))), median(&first));
}

#[test]
fn remembered_stages_give_what_a_fresh_start_gives() {
    let mut engine = Engine::default();
    let changes = [
        "",
        "run=5",
        "theta=0.6",
        "period=2d",
        "seed=9",
        "trigger=90",
        "levels=14&family=frechet",
        "load_type=wind",
        "threshold=120",
        "block=12h",
        "theta=1",
        "model=gpd",
        "",
    ];
    for change in changes {
        let settings = Settings::of(&format!("example=bridge&resamples=50&{change}"));
        let analysis = engine.analyse_fully(&settings);
        assert_eq!(analysis.to_json(), Engine::default().analyse_fully(&settings).to_json(), "{change}");
    }
}

#[test]
fn bad_input_names_its_cause_and_keeps_the_earlier_stages() {
    let few: Vec<u8> = bridge(|peak| peak).split_inclusive(|&byte| byte == b'\n').take(8).flatten().copied().collect();
    let cases = [
        (few, "", "too_few_events"),
        (bridge(|_| 7.0), "value=peak", "constant_peaks"),
        (bridge(|peak| peak.min(88.0)), "", "flat_tail"),
        (bridge(|peak| peak), "period=1s", "bad_period"),
        (bridge(|peak| peak), "levels=900,950,990", "no_fit"),
        (bridge(|peak| peak), "horizons=1min", "short_horizon"),
        (bridge(|peak| peak - 500.0), "family=frechet", "no_frechet"),
    ];
    for (bytes, query, code) in cases {
        let analysis = analyse(&bytes, query);
        assert_eq!(analysis.error().unwrap().code(), code);
        assert!(
            analysis.prepared.is_some() && analysis.results.overview.is_some() && analysis.lifetime().is_empty(),
            "{code}"
        );
    }
}

#[test]
fn station_408_is_near_its_observed_median_annual_maximum() {
    let Some(bytes) = shared_data("swiss_wim_408_daily_top10.csv") else { return };
    assert_close(analyse(&bytes, "").estimate().unwrap().over(YEAR).median(), 418.0, 0.1 * 418.0);
}
