//! The headline, its verdict, and loads with years and seasons: on simulated records, from bytes to the result.

use rand::RngExt;
use rand_distr::Exp1;
use serde_json::Value;

use super::source::Source;
use super::{Analysis, Engine};
use crate::finding::{Assumption, Trust};
use crate::format::iso_time;
use crate::numeric::{mean, sorted, stream};
use crate::record::Load;
use crate::settings::{ModelName, Settings};
use crate::simulate::{Dependence, Process};
use crate::testing::assert_close;
use crate::time::{DAY, SECOND, YEAR};

fn analyse(text: &str, query: &str) -> Analysis {
    let settings = Settings::of(&format!("resamples=0&{query}"));
    Engine::new(Some(Source::of_bytes(&[("record.csv", text.as_bytes())], &settings))).analyse_fully(&settings)
}

fn json(text: &str, query: &str) -> Value {
    serde_json::to_value(analyse(text, query)).unwrap()
}

fn codes(analysis: &Analysis) -> Vec<String> {
    analysis.warnings().into_iter().map(|warning| warning.code).collect()
}

fn median(analysis: &Analysis) -> f64 {
    analysis.answer().unwrap().median.unwrap().number()
}

/// A year of independent exponential peaks, each changed.
fn events(change: impl Fn(usize, f64) -> f64) -> String {
    let record = Process::like_the_paper().simulate(YEAR, &mut stream(11, "checks", 1));
    let row = |index: usize| {
        format!("{},{:.2}\n", iso_time(record.times[index] + 1e9 * SECOND), change(index, record.peaks[index]))
    };
    format!("time,peak\n{}", (0..record.len()).map(row).collect::<String>())
}

/// A reading a day from 1 October 1970. Floods come eight times a year, are exponential with a mean of `size` of
/// their year, and halve each day.
fn river(years: usize, size: impl Fn(usize) -> f64) -> (String, Vec<f64>) {
    let (mut random, mut flow) = (stream(1, "river", years), 0.0f64);
    let (mut text, mut maxima) = ("date,flow (m3/s)\n".to_owned(), vec![0.0f64; years]);
    let mut date = jiff::civil::date(1970, 10, 1);
    while let Some(maximum) = maxima.get_mut((date.year() - 1970 - i16::from(date.month() < 10)) as usize) {
        let year = (date.year() - 1970 - i16::from(date.month() < 10)) as usize;
        let flood = f64::from(random.random_bool(8.0 / 365.25)) * random.sample::<f64, _>(Exp1);
        flow = (flow / 2.0).max(size(year) * flood) * f64::from(size(year) > 0.0);
        *maximum = maximum.max((100.0 * flow).round() / 100.0);
        text += &format!("{date},{flow:.2}\n");
        date = date.tomorrow().unwrap();
    }
    (text, maxima)
}

#[test]
fn the_recommended_interval_usually_holds_the_truth_whatever_the_clusters() {
    for theta in [1.0, 0.4] {
        let process = Process { dependence: Dependence::MaxAutoregressive(theta), ..Process::like_the_paper() };
        let truth = process.true_quantile(75.0 * YEAR, 0.5);
        let ratio = |seed| {
            let record = process.simulate(60.0 * DAY, &mut stream(4, "recommended", seed));
            let rows =
                record.times.iter().zip(&record.peaks).map(|(time, peak)| format!("{},{peak}\n", time.seconds()));
            let row = analyse(&format!("time (s),peak\n{}", rows.collect::<String>()), "").answer().unwrap().clone();
            (
                row.median.unwrap().number() / truth,
                row.interval.is_some_and(|[low, high]| (low.number()..high.number()).contains(&truth)),
            )
        };
        let (ratios, held): (Vec<f64>, Vec<bool>) = (0..30).map(ratio).unzip();
        assert_close(mean(&ratios), 1.0, 0.12);
        assert!(held.iter().filter(|&&held| held).count() >= 26, "θ = {theta}");
    }
}

#[test]
fn a_river_is_read_by_its_storms_and_its_water_years() {
    let (text, maxima) = river(60, |_| 50.0);
    let result = json(&text, "horizons=50y&shape_prior=0:0.05");
    assert_eq!((&result["headline"], &result["settings"]["load_type"]), (&"recommended".into(), &"flow".into()));
    assert_close(
        result["models"]["recommended"]["lifetime"][0]["median"].as_f64().unwrap(),
        50.0 * (400.0 / 2f64.ln()).ln(),
        30.0,
    );
    let of_years = |query| analyse(&text, query).results.blocks.unwrap().unwrap().maxima.ascending.clone();
    assert_eq!(of_years("trigger=200"), sorted(maxima));
    assert_eq!(of_years("year_start=1").len(), 59);
}

#[test]
fn two_years_with_too_few_pulses_for_the_paper_still_get_a_figure_that_is_called_unfit() {
    let analysis = analyse(&river(2, |_| 50.0).0, "trigger=40");
    assert_eq!(analysis.error().unwrap().code(), "too_few_events");
    assert!(median(&analysis) > 100.0 && analysis.trust() == Trust::Unfit);
    assert_eq!(analyse(&river(2, |_| 50.0).0, "trigger=40&model=recommended").error(), None);
}

#[test]
fn dry_years_thin_the_floods_and_leave_their_sizes_alone() {
    let gumbel = |rank: usize| 100.0 - 20.0 * (-((rank as f64 + 0.5) / 200.0).ln()).ln();
    let row = |year: usize| {
        format!("{},{}\n", 1600 + year, if year.is_multiple_of(2) { gumbel(year / 2 * 73 % 200) } else { 0.0 })
    };
    let text = format!("year,flow\n{}", (0..400).map(row).collect::<String>());
    // ½ + ½ G = 0.5^(1/20).
    let truth = 100.0 - 20.0 * (-(2.0 * 0.5f64.powf(0.05) - 1.0).ln()).ln();
    for model in ["recommended", "gev", "gumbel"] {
        let analysis = analyse(&text, &format!("model={model}&horizons=20y&shape_prior=0:0.1"));
        assert_close(median(&analysis), truth, 0.5);
        assert!(codes(&analysis).contains(&"years_without_event".into()));
    }
    let of_readings = analyse(&river(40, |year| if year % 4 == 0 { 0.0 } else { 50.0 }).0, "");
    assert_eq!(of_readings.results.blocks.unwrap().unwrap().maxima.calm, 10);
}

#[test]
fn no_model_gives_a_river_a_negative_flow() {
    let low = |rank: usize| -20.0 * (1.0 - (rank as f64 + 0.5) / 40.0).ln();
    let minima = format!(
        "year,flow\n{}",
        (0..40).map(|year| format!("{},{}\n", 1950 + year, low(year * 13 % 40))).collect::<String>()
    );
    let floods = river(30, |year| if year == 7 { 900.0 } else { 20.0 }).0;
    for analysis in [analyse(&minima, "tail=lower"), analyse(&floods, "return_periods=0.05,0.5,2,100")] {
        let answered =
            Vec::from_iter(analysis.results.outcomes.models.iter().filter_map(|(_, result)| result.as_ref().ok()));
        let rows = answered.iter().flat_map(|each| each.design.return_levels());
        let loads = Vec::from_iter(
            rows.flat_map(|row| row.interval.into_iter().flatten().chain(row.level).chain(row.predictive_level)),
        );
        assert!(loads.len() > 15 && loads.iter().all(|&load| load >= Load::new(0.0)), "{loads:?}");
    }
}

#[test]
fn the_load_type_moves_the_prior_and_the_user_can_replace_it() {
    let text = events(|_, peak| peak);
    let [wind, unknown, flow] =
        ["wind", "other", "flow"].map(|load_type| median(&analyse(&text, &format!("load_type={load_type}"))));
    assert!(wind < unknown && unknown < flow);
    let fixed = json(&text, "load_type=flow&shape_prior=0:0.001&horizons=75y");
    let model = &fixed["models"]["recommended"];
    assert_close(model["prior"]["share"].as_f64().unwrap(), 1.0, 0.01);
    assert_close(
        model["lifetime"][0]["median"].as_f64().unwrap(),
        Process::like_the_paper().true_quantile(75.0 * YEAR, 0.5),
        20.0,
    );
    assert!(codes(&analyse(&text, "shape_prior=-0.4:0.05")).contains(&"prior_conflict".into()));
}

#[test]
fn the_verdict_is_sound_only_if_every_check_ran_and_passed() {
    let text = events(|_, peak| peak);
    assert_eq!(json(&text, "horizons=2y")["trust"], "sound");
    for (query, trust) in [
        ("horizons=75y", "care"),
        ("horizons=2y&block=1y", "care"),
        ("horizons=9000y", "unfit"),
        ("horizons=1s", "unfit"),
    ] {
        let result = json(&text, query);
        assert_eq!(result["trust"], trust, "{query}");
        assert!(!result["verdict"].to_string().contains("nothing against"), "{query}");
    }
}

#[test]
fn a_clipped_record_is_unfit() {
    let analysis = analyse(&events(|_, peak| peak.min(230.0)), "horizons=2y");
    assert!(analysis.trust() == Trust::Unfit && analysis.findings[0].puts_in_doubt(Assumption::Unclipped));
}

#[test]
fn a_glitch_is_unfit_until_it_is_excluded_or_kept() {
    let text = events(|index, peak| if index == 700 || index == 9000 { 1500.0 + peak } else { peak });
    let glitched = analyse(&text, "horizons=2y");
    assert_eq!((glitched.trust(), &*codes(&glitched)[0]), (Trust::Unfit, "one_peak"));
    let mended = glitched.findings[0].remedies().into_iter().map(|remedy| {
        let action = remedy.action(&glitched.given).unwrap();
        let (key, value) = &action.changes[0];
        analyse(&text, &format!("horizons=2y&{key}={value}"))
    });
    let [excluded, kept] = &Vec::from_iter(mended)[..] else { panic!("two ways out") };
    assert_eq!((excluded.trust(), kept.trust()), (Trust::Sound, Trust::Care));
    assert_eq!(median(kept), median(&glitched));
    assert_close(median(excluded) / median(&analyse(&events(|_, peak| peak), "horizons=2y")), 1.0, 0.01);
    assert_eq!(analyse(&text, "keep=yesterday").error().unwrap().code(), "bad_setting");
}

#[test]
fn one_models_failure_costs_no_other_its_result() {
    let text = events(|_, peak| peak);
    let result = json(&text, "period=1s");
    assert_eq!(
        (&result["error"]["code"], &result["models"]["paper"]["error"]["code"]),
        (&"bad_period".into(), &"bad_period".into())
    );
    assert_eq!(result["models"]["gpd"], json(&text, "")["models"]["gpd"]);
    assert_eq!(analyse(&text, "period=1s&model=gev").error(), None);
    assert_eq!(analyse(&text, "model=gpd&threshold=1000").error().unwrap().code(), "few_exceedances");
}

#[test]
fn setting_theta_to_one_declares_independence_even_where_the_estimate_is_one() {
    // Large peaks never come side by side, so every runs estimate is 1.
    let text = events(|index, peak| if index % 2 == 0 { peak } else { 85.0 + peak / 1e3 });
    let (automatic, declared) = (analyse(&text, "run=2"), json(&text, "run=2&theta=1"));
    assert_eq!(automatic.automatic.theta, Some(1.0));
    let gpd = |result: &Value| result["cross_check"]["gpd"].clone();
    assert_eq!(gpd(&declared)["design_effect"], 1.0);
    assert_ne!(gpd(&declared)["shape_interval"], gpd(&serde_json::to_value(&automatic).unwrap())["shape_interval"]);
    let recorded = Vec::from_iter(automatic.settings.pairs().map(|(key, text)| format!("{key}={text}"))).join("&");
    assert_eq!(json(&text, &recorded)["models"], serde_json::to_value(&automatic).unwrap()["models"]);
}

#[test]
fn few_resamples_give_no_wide_interval() {
    let bridge = |query: &str| {
        serde_json::to_value(Engine::default().analyse_fully(&Settings::of(&format!("example=bridge&{query}"))))
            .unwrap()
    };
    let few = bridge("resamples=50&confidence=0.99");
    assert_eq!(few["intervals"]["status"], "too_few");
    assert!(
        few["lifetime"][5]["interval"].is_null() && few["cross_check"]["lifetime"][5]["bootstrap_interval"].is_null()
    );
    assert!(bridge("resamples=50")["lifetime"][5]["interval"].is_array());
}

#[test]
fn no_model_gives_a_failure_probability_for_a_load_below_its_floor() {
    let analysis = analyse(&events(|_, peak| peak), "resistance=90&horizons=6h,1d");
    for (model, result) in &analysis.results.outcomes.models {
        assert!(
            result.as_ref().map_or(*model != ModelName::Paper, |answered| answered.design.reliability().is_empty()),
            "{model:?}"
        );
    }
}

#[test]
fn the_records_extremes_follow_its_scale() {
    let text = "time,force (N)\n2020-01-01,3000\n2020-01-05,1000\n2020-01-06,2000\n";
    let extremes =
        |query| ["min", "max", "time_of_max"].map(|name| json(text, query)["record"][name].to_string()).join(" ");
    assert_eq!(extremes("scale=0.001&unit=kN"), "1.0 3.0 \"2020-01-01T00:00:00\"");
    assert_eq!(extremes("scale=-1"), "-3000.0 -1000.0 \"2020-01-05T00:00:00\"");
}

#[test]
fn the_papers_example_names_the_settings_that_it_cannot_use() {
    let analysis = Engine::default().analyse(&Settings::of("example=paper&k=3&block=1d&seed=2"));
    assert!(analysis.warnings().iter().any(|warning| warning.message.ends_with("no effect: k, block.")));
    assert_eq!(analysis.headline().unwrap().model, ModelName::Paper);
    assert_eq!(
        Engine::default().analyse(&Settings::of("example=paper&model=gev")).error().unwrap().code(),
        "needs_file"
    );
}
