//! Simulated records that are spoiled in known ways, and questions that must get their own verdict.

use std::f64::consts::LN_2;

use rand::RngExt;
use rand_distr::{Exp1, StandardNormal};
use serde_json::Value;

use crate::analysis::source::Source;
use crate::analysis::{Analysis, Engine};
use crate::finding::{Finding, Quote, Trust};
use crate::format::iso_time;
use crate::notice::Severity;
use crate::numeric::{Random, stream};
use crate::settings::Settings;
use crate::testing::{assert_close, shared_file};
use crate::time::{DAY, Duration, HOUR, Instant, YEAR};

type Spoiling = fn(f64) -> f64;
type SpoilingByRow = fn(usize, f64) -> f64;

/// Regular readings from 1970 on.
fn signal(name: &str, step: Duration, values: impl IntoIterator<Item = f64>) -> String {
    let row = |(value, index): (f64, u32)| format!("{},{value:.5}\n", iso_time(Instant::at(f64::from(index) * step)));
    format!("time,{name}\n{}", String::from_iter(values.into_iter().zip(0..).map(row)))
}

/// Independent days, of which e^−y exceed 15 + 3 y.
fn gusts(days: usize) -> Vec<f64> {
    let mut random = stream(1, "gusts", 0);
    (0..days).map(|_| 15.0 - 3.0 * random.sample::<f64, _>(Exp1).ln()).collect()
}

/// A lognormal signal that keeps the share `memory` of each step's deviation.
fn flows(count: usize, memory: f64, seed: usize) -> Vec<f64> {
    let (mut random, mut level) = (stream(1, "flows", seed), 0.0);
    let next = |_| {
        level = memory * level + (1.0 - memory * memory).sqrt() * random.sample::<f64, _>(StandardNormal);
        10.0 * f64::exp(0.7 * level)
    };
    (0..count).map(next).collect()
}

/// 500 events a year, which exceed 100 by an exponential of scale 10. `cells` writes each from its index and its load.
fn events(header: &str, count: usize, mut cells: impl FnMut(usize, f64, &mut Random) -> String) -> String {
    let (mut random, mut time) = (stream(1, "events", 0), Instant::ORIGIN);
    let row = |index| {
        time += random.sample::<f64, _>(Exp1) * YEAR / 500.0;
        let load = 100.0 + 10.0 * random.sample::<f64, _>(Exp1);
        format!("{},{}\n", iso_time(time), cells(index, load, &mut random))
    };
    format!("time,{header}\n{}", String::from_iter((0..count).map(row)))
}

fn loads(count: usize, change: impl Fn(usize, f64) -> f64) -> String {
    events("load", count, |index, load, _| format!("{:.3}", change(index, load)))
}

/// The true median 75-year maximum of [`events`].
fn median_of_events() -> f64 {
    100.0 + 10.0 * (75.0 * 500.0 / LN_2).ln()
}

fn analyse(file: impl AsRef<[u8]>, query: &str) -> Analysis {
    let settings = Settings::of(&format!("resamples=0&{query}"));
    Engine::new(Some(Source::of_bytes(&[("test.csv", file.as_ref())], &settings))).analyse_fully(&settings)
}

fn number(analysis: &Analysis, path: &str) -> f64 {
    serde_json::to_value(analysis).unwrap().pointer(path).and_then(Value::as_f64).expect(path)
}

fn figure(analysis: &Analysis) -> f64 {
    number(analysis, "/answer/value")
}

fn severity(analysis: &Analysis, code: &str) -> Option<Severity> {
    analysis.warnings().iter().find(|warning| warning.code == code).map(|warning| warning.severity)
}

/// The settings of one button of the first finding.
fn button(analysis: &Analysis, place: usize) -> String {
    let action = analysis.findings[0].remedies()[place].action(&analysis.settings).unwrap();
    Vec::from_iter(action.changes.iter().map(|(key, value)| format!("{key}={value}"))).join("&")
}

#[test]
fn a_stretch_in_another_unit_or_datum_is_named_and_its_button_restores_the_truth() {
    let truth = 15.0 + 3.0 * (75.0 * 365.25 / LN_2).ln();
    let spoilt: [(_, Spoiling, _); 3] = [
        (1461..1826, |gust| 1.944 * gust, "1974-01-01..1974-12-31"),
        (1461..1826, |gust| gust + 20.0, "1974-01-01..1974-12-31"),
        (2191..5113, |gust| gust / 10.0, "1976-01-01..1983-12-31"),
    ];
    for (days, spoil, named) in spoilt {
        let mut values = gusts(9131);
        values[days].iter_mut().for_each(|gust| *gust = spoil(*gust));
        let file = signal("value", DAY, values);
        let analysis = analyse(&file, "");
        assert_eq!((analysis.trust(), button(&analysis, 0)), (Trust::Unfit, format!("exclude={named}")));
        let Finding::Stretch(stretch) = &analysis.findings[0] else { panic!("{:?}", analysis.findings) };
        let Some(Quote::Load(foretold)) = stretch.without else { panic!("no figure without it") };
        let mended = analyse(&file, &button(&analysis, 0));
        assert_eq!(severity(&mended, "stretch_apart"), None);
        assert_close(figure(&mended) / truth, 1.0, 0.08);
        assert_close(foretold.number() / figure(&mended), 1.0, 0.01);
        assert_eq!(severity(&analyse(&file, &button(&analysis, 1)), "stretch_apart"), Some(Severity::Caution));
    }
}

#[test]
fn a_second_spoiled_year_does_not_hide_the_first() {
    let spoiled = |day: usize| (1461..1826).contains(&day) || (7305..7671).contains(&day);
    let values =
        gusts(10_957).into_iter().enumerate().map(|(day, gust)| if spoiled(day) { 1.944 * gust } else { gust });
    let file = signal("gust", DAY, values);
    let first = button(&analyse(&file, ""), 0);
    let both = button(&analyse(&file, &first), 0);
    assert!(both.contains("1974-01-01..1974-12-31") && both.contains("1990-01-01..1990-12-31"), "{both}");
}

#[test]
fn a_long_stretch_of_annual_maxima_and_a_trend_that_leaves_few_pulses_are_found() {
    let spoiled = |(year, maximum): (usize, f64)| (maximum + 15.0) * if (20..35).contains(&year) { 1.6 } else { 1.0 };
    let maxima = analyse(signal("value", YEAR, gusts(60).into_iter().enumerate().map(spoiled)), "kind=maxima");
    assert_eq!(severity(&maxima, "stretch_apart"), Some(Severity::Serious));
    let rising = gusts(10_957).into_iter().zip(0..).map(|(gust, day)| gust + 0.01 * f64::from(day));
    assert_eq!(severity(&analyse(signal("value", DAY, rising), ""), "nonstationary"), Some(Severity::Serious));
}

#[test]
fn the_last_rows_and_many_glitches_are_found_too() {
    let spoilt: [(SpoilingByRow, _); 3] = [
        (|index, load| if index >= 2950 { 10.0 * load } else { load }, "stretch_apart"),
        (|index, load| if index >= 2850 { load + 80.0 } else { load }, "stretch_apart"),
        (|index, load| if index % 100 == 50 { 10.0 * load } else { load }, "one_peak"),
    ];
    for (change, code) in spoilt {
        let file = loads(3000, change);
        let analysis = analyse(&file, "");
        assert_eq!(severity(&analysis, code), Some(Severity::Serious));
        assert_close(figure(&analyse(&file, &button(&analysis, 0))) / median_of_events(), 1.0, 0.1);
    }
}

#[test]
fn wet_years_and_droughts_are_seldom_taken_for_a_spoiled_stretch() {
    let is_named =
        |seed: &usize| severity(&analyse(signal("flow", DAY, flows(3650, 0.98, *seed)), ""), "stretch_apart").is_some();
    assert!((0..30).filter(is_named).count() <= 1);
}

#[test]
fn coarse_rounding_and_a_limit_that_hides_the_tail_make_the_figure_unfit() {
    let rounded =
        |step: f64| analyse(signal("gust", DAY, gusts(9131).iter().map(|gust| (gust / step).round() * step)), "");
    assert_eq!([10.0, 1.0].map(|step| severity(&rounded(step), "coarse_readings")), [Some(Severity::Serious), None]);
    let limited = |query| severity(&analyse(loads(1000, |_, load| load), query), "clipped");
    let expected = [Severity::Serious, Severity::Serious, Severity::Caution].map(Some);
    assert_eq!(["limit=102", "tail=lower&limit=120", "limit=145"].map(limited), expected);
}

#[test]
fn a_steep_slope_is_fitted_and_its_warning_goes() {
    let file = |slope: f64| {
        events("load,temp", 2000, |_, load, random| {
            let temperature = 10.0 + 8.0 * random.sample::<f64, _>(StandardNormal);
            format!("{:.3},{temperature:.3}", load + slope * temperature)
        })
    };
    for slope in [3.0, 8.0, -20.0] {
        let analysis = analyse(file(slope), "value=load&covariate=temp&covariate_value=10");
        let [low, high] = [0, 1].map(|end| number(&analysis, &format!("/answer/interval/{end}")) - 10.0 * slope);
        assert!((low..high).contains(&median_of_events()), "{low} to {high}");
        assert_close(figure(&analysis) - 10.0 * slope, figure(&analyse(file(0.0), "value=load")), 8.0);
        assert_ne!(analysis.trust(), Trust::Unfit);
    }
    let free = ["value=load&covariate=temp", "value=load"].map(|query| figure(&analyse(file(8.0), query)));
    assert_eq!(free[0], free[1]);
    let rising = analyse(loads(2000, |index, load| load + 0.06 * index as f64), "trend=linear&trend_after=stops");
    assert_close(figure(&rising), median_of_events() + 120.0, 20.0);
    assert_eq!(severity(&rising, "nonstationary"), None);
}

#[test]
fn a_direction_is_no_linear_covariate() {
    let refusal = |header| {
        let file = events(header, 300, |_, load, random| format!("{load:.3},{}", random.random_range(0..360)));
        analyse(file, "value=load&covariate=3")
            .warnings()
            .iter()
            .any(|warning| warning.message.contains("is a direction"))
    };
    assert_eq!(["load,WDIR", "load,from (deg)", "load,count"].map(refusal), [true, true, false]);
}

#[test]
fn one_ordinary_day_moves_the_figure_little_at_any_length() {
    let cases = [(24, 0.9, vec![20..24, 43..47, 112..120, 123..127, 178..183]), (1, 0.8, vec![178..183, 3570..3582])];
    for (per_day, memory, sweeps) in cases {
        let values = flows(3600 * per_day, memory, 0);
        let of_days = |days: usize| {
            figure(&analyse(signal("value", 24.0 * HOUR / per_day as f64, values[..days * per_day].to_vec()), ""))
        };
        let is_ordinary = |day: &usize| values[day * per_day..][..per_day].iter().all(|value| *value < 25.0);
        for day in sweeps.into_iter().flatten().filter(is_ordinary) {
            let change = of_days(day + 1) / of_days(day) - 1.0;
            assert!(change.abs() < 0.04 + 1.0 / day as f64, "{change} after {day} days");
        }
    }
}

#[test]
fn few_years_of_a_river_widen_its_interval_by_the_variation_between_years() {
    // With ξ held at 0 the level rises with the scale, whose logarithm has the variance 1 / peaks + sd² / years.
    let file = loads(2000, |_, load| load);
    let width = |sd: f64| {
        let query = format!("load_type=flow&threshold=100&theta=1&shape_prior=0:0.001&between_years={sd}");
        let analysis = analyse(&file, &query);
        let [low, high] = [0, 1].map(|end| number(&analysis, &format!("/answer/interval/{end}")) - 100.0);
        (high / low).ln() / (2.0 * 1.645)
    };
    for sd in [0.0, 0.6] {
        assert_close(width(sd) / f64::sqrt(1.0 / 2000.0 + sd * sd / 4.0), 1.0, 0.05);
    }
}

#[test]
fn a_longer_record_is_foretold_to_narrow_the_interval_as_it_does() {
    let width = |analysis: &Analysis| number(analysis, "/answer/interval/1") - number(analysis, "/answer/interval/0");
    let short = analyse(loads(1000, |_, load| load), "");
    let longer = short.findings.iter().find_map(|finding| match finding {
        Finding::LongExtrapolation { if_longer, .. } => Some(if_longer.clone()),
        _ => None,
    });
    let [_, (length, [Quote::Load(low), Quote::Load(high)])] = longer.unwrap()[..] else { panic!("two lengths") };
    assert_close(length / YEAR, 20.0, 1.5);
    let foretold = high.number() - low.number();
    assert!(foretold < 0.7 * width(&short));
    assert_close(foretold / width(&analyse(loads(10_000, |_, load| load), "")), 1.0, 0.4);
}

#[test]
fn a_return_level_and_the_same_characteristic_value_have_one_verdict_and_both_figures() {
    let file = loads(300, |_, load| load);
    let level = analyse(&file, "ask=level&return_period=974.786y");
    let characteristic = analyse(&file, "ask=characteristic&probability=0.05&life=50y");
    let codes = |analysis: &Analysis| {
        let weighty = analysis.warnings().into_iter().filter(|warning| warning.severity != Severity::Note);
        Vec::from_iter(weighty.map(|warning| (warning.code, warning.severity)))
    };
    assert_eq!(codes(&level), codes(&characteristic));
    assert_close(number(&characteristic, "/answer/posterior_median") / figure(&level), 1.0, 1e-5);
    // By Jensen's inequality, a mixture is exceeded in 50 years less often than its single years would suggest.
    assert!(number(&level, "/answer/predictive") > figure(&characteristic));
    assert!(figure(&characteristic) > figure(&level));
    assert_eq!(severity(&analyse(&file, "ask=level&return_period=0.5y"), "long_extrapolation"), None);
}

#[test]
fn beta_is_judged_on_beta_and_an_upper_bound_cuts_off_every_model() {
    let (file, asked) = (loads(300, |_, load| load), "ask=beta&life=50y&resistance=lognormal:600:0.05");
    let open = analyse(&file, asked);
    assert_eq!(["beta_from_prior", "models_disagree"].map(|code| severity(&open, code)), [Some(Severity::Caution); 2]);
    assert_close(number(&open, "/models/recommended/design/design_point") / 600.0, 1.0, 0.03);

    let bounded = analyse(&file, &format!("{asked}&upper_bound=220"));
    assert_eq!(figure(&bounded), 8.0);
    for (_, answered) in &bounded.results.outcomes.models {
        assert!(answered.iter().all(|answered| answered.fit.fitted.load_at(1e4 * YEAR, 1e-6) <= 220.0));
    }
    assert_eq!(severity(&analyse(&file, "upper_bound=175"), "at_the_bound"), Some(Severity::Caution));
    let exceeded = analyse(&file, &format!("{asked}&upper_bound=120"));
    assert_eq!((severity(&exceeded, "bound_exceeded"), figure(&exceeded)), (Some(Severity::Serious), figure(&open)));
}

#[test]
fn low_flows_stay_above_zero_unless_the_river_runs_dry() {
    // A day falls below x with the probability (x / 10)³.
    let mut random = stream(1, "low flows", 0);
    let values = Vec::from_iter((0..7305).map(|_| 10.0 * random.sample::<f64, _>(Exp1).cbrt()));
    let analysis = analyse(signal("flow", DAY, values.clone()), "tail=lower");
    assert_close(figure(&analysis) / (10.0 * (LN_2 / (75.0 * 365.25)).cbrt()), 1.0, 0.4);
    assert!(number(&analysis, "/answer/interval/0") > 0.0 && number(&analysis, "/models/recommended/prior/mean") < 0.0);

    let dry = analyse(signal("flow", DAY, values.iter().map(|flow| (flow - 2.0).max(0.0))), "tail=lower");
    assert_eq!(
        (figure(&dry), severity(&dry, "clipped"), severity(&dry, "reaches_zero")),
        (0.0, None, Some(Severity::Note))
    );
}

#[test]
fn a_flood_far_beyond_the_return_level_is_named() {
    let Some(file) = shared_file("records/flow_usgs01606500SBrPotomacWV.csv.gz") else { return };
    let settings = Settings::of("resamples=0&ask=level");
    let analysis = Engine::new(Some(Source::of_bytes(&[("flow.csv.gz", &file)], &settings))).analyse_fully(&settings);
    assert!(
        analysis.warnings().iter().any(|warning| warning.code == "rare_peak" && warning.message.contains("1985-11-05"))
    );
}
