//! From a file to an agency's table: floods, low flows and rain, against published figures and by hand.

use serde_json::Value;

use super::Analysis;
use crate::export::report::report;
use crate::settings::Settings;
use crate::testing::{assert_close, shared_file};

const PEAKS: [f64; 15] =
    [310.0, 520.0, 415.0, 980.0, 660.0, 275.0, 730.0, 1240.0, 455.0, 590.0, 365.0, 840.0, 505.0, 390.0, 615.0];

fn run(bytes: &[u8], query: &str) -> Analysis {
    crate::analyse(&[("record.csv", bytes)], &Settings::of(&format!("resamples=0&{query}")))
}

fn result(bytes: &[u8], query: &str) -> Value {
    serde_json::to_value(run(bytes, query)).unwrap()
}

fn reference(part: &str) -> Vec<(String, Value)> {
    let all = shared_file("studies/flood/expected.json").map(|bytes| serde_json::from_slice::<Value>(&bytes).unwrap());
    all.iter().flat_map(|all| all[part].as_object().unwrap().clone()).filter(|(_, case)| case.is_object()).collect()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

fn each(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().unwrap().iter()
}

fn listed(numbers: impl Iterator<Item = f64>) -> String {
    Vec::from_iter(numbers.map(|number| number.to_string())).join(",")
}

fn assert_ratio(found: &Value, expected: f64, tolerance: f64) {
    assert_close(number(found), expected, tolerance * expected);
}

fn annual(peaks: &[f64]) -> Vec<u8> {
    let rows = peaks.iter().zip(2001..).map(|(peak, year)| format!("{year},{peak}\n"));
    rows.fold("year,peak flow (cfs)\n".to_owned(), |text, row| text + &row).into_bytes()
}

/// A peak file of the USGS, with a code for each year.
fn coded(codes: [&str; 15]) -> Vec<u8> {
    let head = "#\nagency_cd\tsite_no\tpeak_dt\tpeak_tm\tpeak_va\tpeak_cd\tgage_ht\n5s\t15s\t10d\t6s\t8s\t33s\t8s\n";
    let row =
        |((peak, code), year): ((f64, &str), i32)| format!("USGS\t01000000\t{year}-03-15\t\t{peak}\t{code}\t5.0\n");
    PEAKS.into_iter().zip(codes).zip(2001..).map(row).fold(head.to_owned(), |text, row| text + &row).into_bytes()
}

#[test]
fn the_examples_of_bulletin_17c_are_met_from_their_files() {
    for (name, example) in reference("bulletin17c") {
        let file = |suffix: &str| shared_file(&format!("studies/flood/data/{name}{suffix}.csv")).unwrap();
        let rows = |suffix: &str, examples: &[&str]| match examples.contains(&name.as_str()) {
            true => Vec::from_iter(
                String::from_utf8(file(suffix)).unwrap().lines().skip(1).map(|row| row.replace(',', ":")),
            )
            .join(","),
            false => String::new(),
        };
        let historic = rows("_intervals", &["back_creek", "arkansas", "big_sandy"]);
        let history = rows("_thresholds", &["back_creek", "arkansas", "big_sandy", "bear_creek"]);
        for (run, expected) in example["computed_by_reference"].as_object().unwrap() {
            let weighted = each(&example["published"]).find(|block| run == "weighted" && block["run"] == "weighted");
            let regional =
                weighted.map_or(String::new(), |own| format!("{}:{}", own["regional_skew"], own["regional_mse"]));
            let periods = listed(each(&expected["aep"]).map(|chance| 1.0 / number(chance)));
            let asked = format!("return_periods={periods}&confidence={}&regional_skew={regional}", expected["level"]);
            let found = result(&file(""), &format!("model=lp3&historic={historic}&history={history}&{asked}"));
            let found = &found["models"]["lp3"];
            for key in ["mean", "sd", "skew", "years", "low_outliers", "low_threshold"] {
                assert_close(number(&found[key]), number(&expected[key]), 1e-6);
            }
            assert_eq!(each(&found["return_levels"]).count(), 8);
            for (place, level) in each(&found["return_levels"]).enumerate() {
                assert_ratio(&level["level"], number(&expected["flow"][place]), 1e-6);
                assert_ratio(&level["interval"][0], number(&expected["lower"][place]), 1e-4);
                assert_ratio(&level["interval"][1], number(&expected["upper"][place]), 1e-4);
            }
        }
    }
}

#[test]
fn the_l_moment_levels_are_those_of_another_program() {
    for (name, expected) in reference("l_moments") {
        let file = shared_file(&format!("studies/flood/data/{name}.csv")).unwrap();
        let periods = listed(each(&expected["return_period"]).map(number));
        for (ours, theirs) in
            [("gev", "gev"), ("glo", "generalised_logistic"), ("pe3", "pearson3"), ("gumbel", "gumbel")]
        {
            let found = result(&file, &format!("model=lmoments&distribution={ours}&return_periods={periods}"));
            for (place, flow) in each(&expected[theirs]["flow"]).enumerate() {
                assert_ratio(&found["models"]["lmoments"]["return_levels"][place]["level"], number(flow), 1e-4);
            }
        }
    }
}

#[test]
fn the_low_flows_of_four_rivers_are_met_from_their_daily_files() {
    for (name, expected) in reference("low_flows") {
        let file = shared_file(&format!("records/flow_usgs{name}.csv.gz")).unwrap();
        let found = result(&file, "load_type=flow&moving=mean:7d&tail=lower&model=lp3&return_periods=2,10");
        let found = &found["models"]["lp3"];
        assert_eq!([&found["years"], &found["zero_years"]], [&expected["years"], &expected["zero_years"]], "{name}");
        for (place, key) in ["7Q2", "7Q10"].into_iter().enumerate() {
            assert_ratio(&found["return_levels"][place]["level"], number(&expected[key]), 1e-6);
        }
    }
}

#[test]
fn depths_of_rain_are_met_and_one_that_crosses_is_lifted() {
    for (_, expected) in reference("rain") {
        let file = shared_file(&format!("studies/flood/{}", expected["file"].as_str().unwrap())).unwrap();
        let query =
            "load_type=rain&moving=sum:1h,2h,6h,12h,24h,72h&model=lmoments&year_start=1&return_periods=2,10,100";
        let (found, mut deepest) = (result(&file, query), [0.0; 3]);
        assert_eq!(each(&found["durations"]).count(), 6);
        for (row, hours) in each(&found["durations"]).zip(["1", "2", "6", "12", "24", "72"]) {
            for (place, own) in each(&expected["depth_by_hours_uncorrected"]["gev"][hours]).map(number).enumerate() {
                assert_eq!(row["levels"][place]["lifted"], own < deepest[place]);
                deepest[place] = own.max(deepest[place]);
                assert_ratio(&row["levels"][place]["level"], deepest[place], 1e-4);
            }
        }
        let corrected = result(&file, &format!("{query}&step_correction=yes"));
        for (row, factor) in [(0, 8.0 / 7.0), (2, 48.0 / 47.0)] {
            let level = |result: &Value| result["durations"][row]["levels"][0]["level"].clone();
            assert_ratio(&level(&corrected), factor * number(&level(&found)), 1e-6);
        }
    }
}

#[test]
fn every_model_gives_the_annual_level_at_langbeins_recurrence_interval() {
    let file = annual(&PEAKS);
    let levels = |query: &str| result(&file, &format!("load_type=flow&{query}"))["models"].take();
    let by_year = levels("period_basis=annual&return_periods=2");
    let by_rate = levels(&format!("period_basis=recurrence&return_periods={}", 1.0 / 2f64.ln()));
    for model in ["recommended", "gev", "gumbel", "lp3", "lmoments"] {
        assert_ratio(
            &by_year[model]["return_levels"][0]["level"],
            number(&by_rate[model]["return_levels"][0]["level"]),
            1e-6,
        );
    }
    // Hosking's Gumbel: its median is l₁ − (γ + ln ln 2) l₂ / ln 2, and l₂ is half the mean difference.
    let l_scale =
        PEAKS.iter().flat_map(|one| PEAKS.map(|other| (one - other).abs())).sum::<f64>() / (2.0 * 15.0 * 14.0);
    let median = crate::numeric::mean(&PEAKS) - (0.577_215_664_9 + 2f64.ln().ln()) * l_scale / 2f64.ln();
    assert_ratio(
        &levels("model=lmoments&distribution=gumbel&return_periods=2")["lmoments"]["return_levels"][0]["level"],
        median,
        1e-6,
    );
}

#[test]
fn the_codes_of_a_peak_file_are_taken_as_peakfq_takes_them() {
    let query = "model=lp3&low_threshold=0";
    let fit = |codes, more: &str| result(&coded(codes), &format!("{query}&{more}"))["models"]["lp3"].take();
    let mean_without = |gone: &[usize]| {
        let kept = PEAKS.iter().enumerate().filter(|(place, _)| !gone.contains(place));
        crate::numeric::mean(&Vec::from_iter(kept.map(|(_, peak)| peak.log10())))
    };
    let dropped = ["1", "3", "2", "O", "5", "2,6", "9", "C", "", "", "", "", "", "", ""];
    assert_close(number(&fit(dropped, "")["mean"]), mean_without(&[1, 3, 5, 7]), 1e-9);
    assert_close(number(&fit(dropped, "regulated=yes")["mean"]), mean_without(&[1, 3]), 1e-9);
    let text = report(&run(&coded(dropped), query), crate::time::Instant::ORIGIN);
    for reason in ["520 on 2002-03-15", "outside the systematic record", "regulated or urbanised"] {
        assert!(text.contains(reason), "{reason}");
    }
    for (code, place, is_higher) in [("4", 5, false), ("8", 7, true)] {
        let mut codes = [""; 15];
        codes[place] = code;
        let found = fit(codes, "");
        assert_eq!((number(&found["years"]), number(&found["mean"]) > mean_without(&[])), (15.0, is_higher), "{code}");
    }
}

#[test]
fn a_record_that_cannot_be_fitted_is_told_why() {
    for (peaks, query, code, words) in [
        (&PEAKS[..5], "", "too_few_events", "5"),
        (&[0.0, 0.0, 0.0, 4.0, 0.0, 0.0, 9.0, 0.0, 0.0, 2.0, 0.0, 0.0][..], "", "few_years", "above zero"),
        (&PEAKS[..], "historic=1950:900&history=1900:2000:2000", "contradictory_history", "1950"),
        (&PEAKS[..], "low_threshold=1000", "few_years", "threshold"),
    ] {
        let found = result(&annual(peaks), &format!("model=lp3&{query}"));
        assert_eq!(found["error"]["code"], code, "{}", found["error"]);
        assert!(found["error"]["message"].as_str().unwrap().contains(words), "{}", found["error"]);
    }
}

#[test]
fn a_historical_peak_keeps_its_bound_and_is_not_dropped_in_silence() {
    let file =
        |code: &str| [coded([""; 15]), format!("USGS\t01000000\t1950-03-15\t\t3000\t{code}\t5.0\n").into()].concat();
    let with = |code: &str, query: &str| run(&file(code), &format!("model=lp3&history=1930:2000:2500&{query}"));
    let skew = |analysis: Analysis| number(&serde_json::to_value(analysis).unwrap()["models"]["lp3"]["skew"]);
    assert_eq!(skew(with("7,8", "")), skew(with("7", "historic=1950:3000:")));
    assert!(skew(with("7,8", "")) > skew(with("7", "")));
    assert!(
        with("7", "historic=1960:2800")
            .warnings()
            .iter()
            .any(|own| own.message.contains("1950 is in the file but not in your list"))
    );
    let regulated = result(&coded(["6"; 15]), "model=lp3");
    assert!(regulated["error"]["message"].as_str().unwrap().contains("Every peak is coded 6 or C"));
}
