//! The checks on simulated records, from bytes to the result.

use rand::RngExt;
use serde_json::Value;

use super::intervals::Status;
use crate::analysis::source::Source;
use crate::analysis::{Analysis, Engine};
use crate::dependence::estimators::Method;
use crate::numeric::stream;
use crate::record::Load;
use crate::settings::{ModelName, Settings};
use crate::simulate::{Dependence, Parent, Process};
use crate::testing::assert_close;
use crate::time::{DAY, Duration, Instant, SECOND, YEAR};

/// A file of simulated events, with each peak changed.
fn file(process: Process, length: Duration, seed: usize, change: impl Fn(usize, f64) -> f64) -> Vec<u8> {
    let record = process.simulate(length, &mut stream(11, "checks", seed));
    let row = |(index, (time, peak)): (usize, (&Instant, &f64))| {
        format!("{},{}\n", crate::format::iso_time(*time + 1e9 * SECOND), change(index, *peak))
    };
    format!("time,peak\n{}", record.times.iter().zip(&record.peaks).enumerate().map(row).collect::<String>())
        .into_bytes()
}

fn month(change: impl Fn(usize, f64) -> f64) -> Vec<u8> {
    file(Process { dependence: Dependence::MaxAutoregressive(0.6), ..Process::like_the_paper() }, 30.0 * DAY, 0, change)
}

fn engine(bytes: &[u8], query: &str) -> (Engine, Settings) {
    let settings = Settings::of(&format!("value=peak&model=paper&{query}"));
    (Engine::new(Some(Source::of_bytes(&[("test.csv", bytes)], &settings))), settings)
}

fn analyse(bytes: &[u8], query: &str) -> Analysis {
    let (mut engine, settings) = engine(bytes, &format!("resamples=100&{query}"));
    engine.analyse_fully(&settings)
}

fn has(analysis: &Analysis, code: &str) -> bool {
    analysis.warnings().iter().any(|warning| warning.code == code)
}

fn number(analysis: &Analysis, path: &str) -> f64 {
    serde_json::to_value(analysis).unwrap().pointer(path).and_then(Value::as_f64).expect(path)
}

#[test]
fn every_figure_follows_the_unit_the_origin_and_the_sign() {
    let loads = [
        "/lifetime/5/interval/#",
        "/lifetime/5/mean_interval/#",
        "/cross_check/lifetime/5/interval/#",
        "/cross_check/lifetime/5/bootstrap_interval/#",
        "/cross_check/gev_lifetime/5/quantile_95_interval/#",
        "/cross_check/gpd/threshold",
        "/cross_check/gev/location",
        "/cross_check/gumbel/l_moments/location",
        "/back_test/predictions/1/median",
        "/answers/1/return_level/value",
        "/models/recommended/lifetime/5/interval/#",
        "/models/recommended/lifetime/5/quantile_95",
        "/models/recommended/return_levels/5/predictive_level",
    ];
    let plain = analyse(&month(|_, peak| peak), "");
    for (factor, offset, query) in [(1e-6, 0.0, ""), (500.0, -1e5, ""), (-1.0, 20.0, "tail=lower")] {
        let changed = analyse(&month(|_, peak| factor * peak + offset), query);
        for (path, end) in loads.into_iter().flat_map(|path| [(path, 0), (path, 1)]) {
            let mirrored = if factor < 0.0 { 1 - end } else { end };
            let found = (number(&changed, &path.replace('#', &mirrored.to_string())) - offset) / factor;
            assert_close(found / number(&plain, &path.replace('#', &end.to_string())), 1.0, 1e-4);
        }
        for path in
            ["/cross_check/goodness_of_fit/p_value", "/assumptions/change_in_peaks/p_value", "/cross_check/gpd/shape"]
        {
            assert_close(number(&changed, path), number(&plain, path), 1e-5);
        }
    }
}

#[test]
fn intervals_fill_in_later_and_only_a_new_fit_needs_new_resampling() {
    let (mut engine, mut settings) = engine(&month(|_, peak| peak), "resamples=300");
    let first = engine.analyse(&settings);
    assert_eq!(first.results.intervals.as_ref().unwrap().status, Status::Pending);
    let plan = engine.outstanding().unwrap();
    let mut backwards: Vec<Vec<f64>> = (0..plan.pieces()).rev().map(|piece| plan.run(piece)).collect();
    backwards.reverse();
    engine.deliver(backwards);
    let filled = engine.analyse(&settings);
    assert!(first.answer().unwrap().interval.is_none() && filled.answer().unwrap().interval.is_some());
    assert_eq!(filled.warnings(), first.warnings());
    assert_eq!(filled.to_json(), analyse(&month(|_, peak| peak), "resamples=300").to_json());

    let free =
        [("horizons", "5y"), ("confidence", "0.8"), ("traffic", "3"), ("resistance", "900"), ("training", "0.6")];
    for (key, value) in free.into_iter().chain([("run", "7")]) {
        settings.set(key, value).unwrap();
        engine.analyse(&settings);
        assert_eq!(engine.outstanding().is_some(), key == "run", "{key}");
    }
}

#[test]
fn the_recorded_settings_reproduce_every_check() {
    let first = analyse(&month(|_, peak| peak), "estimator=intervals");
    let query: Vec<String> = first.settings.pairs().map(|(key, text)| format!("{key}={text}")).collect();
    let again = analyse(&month(|_, peak| peak), &query.join("&"));
    assert_eq!(again.to_json(), first.to_json());
}

#[test]
fn any_estimator_can_drive_the_analysis() {
    let bytes = month(|_, peak| peak);
    for (method, name) in
        Method::ALL.into_iter().zip(["runs", "blocks", "intervals", "k_gaps", "d_gaps", "sliding_maxima"])
    {
        let driven = analyse(&bytes, &format!("estimator={name}"));
        let theta =
            driven.results.dependence.as_ref().unwrap().others.as_ref().unwrap().estimators.theta(method).unwrap();
        assert_eq!(driven.estimate(), analyse(&bytes, &format!("theta={theta}")).estimate());
        assert!(driven.answer().unwrap().interval.is_some(), "{name}");
    }
    assert_eq!(analyse(&bytes, "estimator=k_gaps&threshold=1000").error().unwrap().code, "no_estimate");
}

#[test]
fn a_failed_check_is_reported_and_the_answer_stands() {
    let plain = month(|_, peak| peak);
    let cases = [
        (&plain, "threshold=1000", "gpd", "few_exceedances"),
        (&month(|_, peak| peak.min(150.0 + peak / 1e4)), "threshold=120&limit=none", "gpd", "fit_on_boundary"),
        (&plain, "block=1y", "gev", "few_blocks"),
        (&plain, "block=2d&training=0.9", "back_test", "no_back_test"),
    ];
    for (bytes, query, check, code) in cases {
        let analysis = analyse(bytes, query);
        assert!(analysis.error().is_none() && analysis.answer().unwrap().interval.is_some(), "{query}");
        let failed = serde_json::to_value(&analysis).unwrap()["failed_checks"].take();
        assert!(
            failed.as_array().unwrap().iter().any(|each| each["check"] == check && each["code"] == code),
            "{query}"
        );
        assert!(has(&analysis, "check_failed"), "{query}");
        assert_eq!(analysis.results.outcomes.get(ModelName::Gpd).is_none(), check == "gpd");
    }
}

#[test]
fn each_fault_gets_its_warning_and_a_sound_record_only_its_extrapolation() {
    let year = |shape, change: &dyn Fn(usize, f64) -> f64, query| {
        analyse(
            &file(Process { parent: Parent::Pareto { shape }, ..Process::like_the_paper() }, YEAR, 1, change),
            query,
        )
    };
    let codes = |analysis: Analysis| analysis.warnings().into_iter().map(|warning| warning.code).collect::<Vec<_>>();
    assert_eq!(codes(year(0.0, &|_, peak| peak, "")), ["long_extrapolation"]);
    assert_eq!(codes(year(0.0, &|_, peak| peak, "horizons=2y")), [""; 0]);
    assert_eq!(codes(year(0.25, &|_, peak| peak, ""))[0], "heavy_tail");
    assert_eq!(codes(year(-0.25, &|_, peak| peak, ""))[0], "light_tail");
    assert_eq!(codes(year(0.0, &|index, peak| if index > 9000 { 1.25 * peak } else { peak }, ""))[0], "nonstationary");
    assert!(has(&year(0.0, &|index, peak| if index == 700 { 900.0 } else { peak }, ""), "one_peak"));
}

#[test]
fn both_intervals_usually_hold_the_truth_in_either_family() {
    let process = Process { dependence: Dependence::MaxAutoregressive(0.5), ..Process::like_the_paper() };
    let truth = process.true_quantile(75.0 * YEAR, 0.5);
    // The exponential of an exponential tail is a power law, for which the Fréchet family is right.
    type Transform = fn(f64) -> f64;
    let families: [(&str, Transform); 2] = [("", |load| load), ("family=frechet", |load| (load / 250.0).exp())];
    for (query, change) in families {
        let mut held = [0, 0];
        for seed in 0..60 {
            let analysis = analyse(
                &file(process, 11.0 * DAY, seed, |_, peak| change(peak)),
                &format!("horizons=75y&resamples=400&{query}"),
            );
            let intervals = [
                analysis.lifetime()[0].figures.interval,
                analysis.results.outcomes.get(ModelName::Gpd).and_then(|gpd| gpd.longest().interval),
            ];
            for (held, interval) in held.iter_mut().zip(intervals) {
                *held += usize::from(
                    interval
                        .map(|ends| ends.map(Load::number))
                        .is_some_and(|[low, high]| (low..high).contains(&change(truth))),
                );
            }
        }
        assert!(held.iter().all(|&held| held >= 48), "{query}: {held:?} of 60");
    }
}

#[test]
fn a_file_of_maxima_is_answered_by_its_gumbel() {
    let row = |rank: i32| {
        format!("{},{}\n", 1700 + (rank * 113) % 300, 50.0 - 4.0 * (-((f64::from(rank) + 0.5) / 300.0).ln()).ln())
    };
    let bytes = format!("year,peak\n{}", (0..300).map(row).collect::<String>()).into_bytes();
    let analysis = analyse(&bytes, "kind=maxima&run=4");
    let (row, truth) = (analysis.answer().unwrap(), 50.0 + 4.0 * (75.0 / 2f64.ln()).ln());
    assert_close(row.median.unwrap().number(), truth, 0.1);
    // The large-sample variance of a Gumbel quantile at the reduced variate y is σ²(1.109 + 0.514y + 0.608y²) / n.
    let [low, high] = row.interval.unwrap().map(Load::number);
    assert_close(
        (high - low) / 2.0,
        1.645 * 4.0 * ((1.109 + 0.514 * 4.684 + 0.608 * 4.684 * 4.684) / 300.0f64).sqrt(),
        0.03,
    );
    assert_close(number(&analysis, "/cross_check/lifetime/4/median"), truth, 0.3);
    assert!(has(&analysis, "unused_settings") && analysis.lifetime()[0].figures.horizon == YEAR);
}

#[test]
fn a_question_about_ordinary_loads_gets_no_figure_from_a_model_of_the_tail() {
    let analysis = analyse(&month(|_, peak| peak), "return_period=1s&load=20");
    for (_, result) in &analysis.results.outcomes.models {
        let answers = result.as_ref().unwrap().design.answers();
        assert_eq!(answers.return_level, None);
        assert!(answers.horizons[5].chance_of_load.unwrap().value > 0.999);
    }
}

#[test]
fn the_papers_example_answers_questions_without_a_record() {
    let settings = Settings::of("example=paper&resistance=lognormal:1200:0.12&dead=normal:300:0.1");
    let analysis = Engine::default().analyse_fully(&settings);
    // By quadrature in SciPy for the printed α and mode, which ours match to about 1%.
    assert_close(analysis.headline().unwrap().design.reliability()[5].beta.unwrap(), 2.2847, 0.04);
    assert!(has(&analysis, "long_extrapolation") && analysis.answer().unwrap().interval.is_none());
}

/// Short, tied, lopsided and broken records with odd settings: whatever comes out is finite and in order.
#[test]
fn awkward_records_give_sound_figures_or_a_reason() {
    let queries = [
        "",
        "kind=maxima",
        "threshold=1",
        "theta=0.01",
        "estimator=blocks",
        "run=50&k=0&d=0",
        "tail=lower",
        "family=frechet",
        "levels=1,2,3,5",
        "confidence=0.99&block=2h",
        "resistance=normal:9:2&dead=lognormal:1:2",
        "gap=70min",
        "season=day&growth=0.05&resistance=normal:30:0.2&decay=0.01&limit=3",
        "confidence=0.5&training=0.05",
    ];
    let mut with_answers = 0;
    for case in 0..260 {
        let mut random = stream(3, "awkward", case);
        let (count, step, power) =
            (random.random_range(10..400), [1e-9, 0.2, 1.0][case % 3], random.random_range(-0.9..1.5f64));
        let mut time = 1e9;
        let row = |_| {
            time += [0.0, 60.0, 3600.0, 7200.0][random.random_range(0..4u32) as usize];
            let peak = (random.random_range(1e-6..1.0f64).powf(-power) - 1.0) / power;
            format!("{},{}\n", crate::format::iso_time(Instant::from_seconds(time)), (peak / step).round() * step)
        };
        let bytes = format!("time,peak\n{}", (0..count).map(row).collect::<String>()).into_bytes();
        let model = ["paper", "recommended", "gpd", "gev"][case % 4];
        let analysis = analyse(&bytes, &format!("model={model}&{}", queries[case % queries.len()]));
        with_answers += usize::from(analysis.answer().is_some_and(|row| row.median.is_some()));
        let shown = format!("{:?}", crate::present::document(&analysis));
        let fault = ["NaN", "inf,", "inf)"].into_iter().find_map(|word| shown.find(word));
        assert_eq!(fault.map(|at| &shown[shown.floor_char_boundary(at.saturating_sub(300))..at]), None, "case {case}");
    }
    assert!(with_answers > 130, "only {with_answers} cases have an answer");
}
