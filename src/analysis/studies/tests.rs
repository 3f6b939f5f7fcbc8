//! A study of durations, and the names that every study has in the JSON.

use serde_json::{Value, json};

use crate::analysis::{Analysis, Engine};
use crate::export::link::{Carrier, Link};
use crate::format::iso_time;
use crate::present::page;
use crate::settings::Settings;
use crate::time::{HOUR, Instant};

/// Two years of simulated showers, in two columns.
fn rain() -> String {
    let row = |hour: usize| {
        let strength = (hour / 61 * 7919 % 1009 + 1) as f64 / 1010.0;
        let depth = if hour % 61 < 1 + hour / 61 % 11 { -strength.ln() * (1 + hour * hour % 7) as f64 } else { 0.0 };
        format!("{},{depth:.1},{:.1}\n", iso_time(Instant::from_seconds(1.5e9) + HOUR * hour as f64), 2.0 * depth)
    };
    "time,rain (mm),other rain (mm)\n".to_owned() + &String::from_iter((0..17_520).map(row))
}

fn run(query: &str) -> Analysis {
    crate::analyse(
        &[("rain.csv", rain().as_bytes())],
        &Settings::of(&format!("value=rain&resamples=0&life=20y&{query}")),
    )
}

fn result(analysis: &Analysis) -> Value {
    serde_json::to_value(analysis).unwrap()
}

#[test]
fn each_duration_has_the_answer_that_it_has_alone() {
    let shared = "ask=level&return_period=10y&unit@rain=in";
    let table = result(&run(&format!("moving=sum:24h,1h,6h&threshold@6h=0.8&{shared}")));
    assert_eq!(table["channels"], Value::Null);
    for (place, (name, own)) in [("1h", ""), ("6h", "threshold=0.8"), ("24h", "")].into_iter().enumerate() {
        let (case, alone) = (&table["cases"][place], result(&run(&format!("moving=sum:{name}&{own}&{shared}"))));
        assert_eq!((&case["name"], &case["unit"], &case["trust"]), (&json!(name), &json!("in"), &alone["trust"]));
        assert_eq!(case["answer"], alone["answer"]);
        assert_eq!(case["return_levels"], alone["models"]["recommended"]["return_levels"]);
        assert_eq!(case["answer"]["value"], case["return_levels"][2]["level"]);
        assert_eq!((&alone["answer"]["question"], &alone["cases"]), (&json!("level"), &Value::Null));
    }
}

#[test]
fn the_answer_is_beta_where_that_is_asked_and_gauges_are_cases_in_the_order_of_the_file() {
    let table = result(&run("value=&channels=all&moving=sum:2h&ask=beta&resistance=lognormal:300:0.1"));
    assert_eq!((&table["channels"][0]["name"], &table["cases"][0]["name"]), (&json!("other rain"), &json!("rain")));
    assert_eq!(table["cases"][1]["answer"]["value"], table["channels"][0]["beta"]);
    assert_eq!((&table["answer"], &table["answer"]["unit"]), (&table["cases"][0]["answer"], &json!("")));
    assert_eq!(run("value=&channels=all&moving=sum:1h,2h").error().unwrap().code(), "bad_moving");
}

#[test]
fn a_saved_study_of_durations_opens_whole_and_takes_no_other_duration() {
    let analysis = run("moving=mean:3h,1d&channel=1d");
    let link = Link::parse_saved(Link::saved(&analysis).unwrap().as_bytes()).unwrap();
    let source = || link.source(Carrier::SavedFile).unwrap();
    let mut settings = link.settings().0;
    let opened = result(&Engine::new(source()).analyse_fully(&settings));
    assert_eq!((&opened["cases"], &opened["answer"]), (&result(&analysis)["cases"], &result(&analysis)["answer"]));
    settings.set("moving", "mean:3h,6h,1d").unwrap();
    assert_eq!(Engine::new(source()).analyse(&settings).error().unwrap().code(), "needs_file");
}

#[test]
fn in_the_page_a_load_goes_to_the_open_duration_and_a_unit_to_all() {
    let edit = |query: &str, changes: &[(&str, &str)]| {
        let analysis = run(query);
        Link::to(&analysis).edited(changes, &page(&analysis).basis).0.settings().0
    };
    let own =
        |settings: &Settings| Vec::from_iter(settings.of_columns.iter().map(|(key, text)| format!("{key}={text}")));
    assert_eq!(own(&edit("moving=sum:1h,6h&channel=6h", &[("threshold", "20")])), ["threshold@6h=20"]);
    let converted = edit("moving=sum:1h,6h&threshold@6h=20", &[("unit", "cm")]);
    assert_eq!((converted.unit.as_deref(), own(&converted)), (Some("cm"), vec!["threshold@6h=2".into()]));
    assert!(own(&edit("moving=sum:1h,6h&threshold@6h=20", &[("moving", "sum:1h,2h")])).is_empty());
    assert_eq!(edit("threshold=5", &[("moving", "sum:6h")]).threshold, None);
}
