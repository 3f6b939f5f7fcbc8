//! From a file of vehicles to the answer, against an exact reference and by hand.

use serde_json::{Value, json};

use super::{Analysis, Engine};
use crate::export::link::{Carrier, Link};
use crate::export::report::report;
use crate::present::page;
use crate::settings::Settings;
use crate::simulate::traffic_csv;
use crate::testing::{assert_close, bridge_of, shared_file};
use crate::time::Instant;

fn run(bytes: &[u8], query: &str) -> Analysis {
    crate::analyse(&[("vehicles.txt", bytes)], &Settings::of(&format!("resamples=0&{query}")))
}

fn result(analysis: &Analysis) -> Value {
    serde_json::to_value(analysis).unwrap()
}

fn has(analysis: &Analysis, code: &str) -> bool {
    analysis.warnings().iter().any(|warning| warning.code == code)
}

fn reference() -> Option<Value> {
    serde_json::from_slice(&shared_file("studies/bridge/expected.json")?).ok()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn assert_at(time: Instant, expected: &Value) {
    let expected: jiff::Timestamp = format!("{}Z", expected.as_str().unwrap()).parse().unwrap();
    assert_close(time.seconds(), expected.as_microsecond() as f64 / 1e6, 1e-3);
}

#[test]
fn every_layout_gives_the_peaks_that_were_worked_by_hand() {
    let Some(reference) = reference() else { return };
    for name in [
        "bedit.txt",
        "castor.txt",
        "ditis.txt",
        "mon.txt",
        "siwim.csv",
        "siwim.nswd",
        "siwim.xml",
        "wide.csv",
        "tmg2001.wgt",
        "tmg2016.wgt",
    ] {
        let file = shared_file(&format!("studies/bridge/hand/three.{name}")).unwrap();
        for answer in reference["hand"]["answers"].as_array().unwrap() {
            let (analysis, event) =
                (run(&file, &bridge_of(answer["line"].as_str().unwrap(), 20.0)), number(&answer["event"]) as usize - 1);
            let (record, expected) = (analysis.events().unwrap(), number(&answer["effect"]));
            if !name.ends_with("wgt") {
                assert_close(record.peaks[event], expected, 1e-6);
                assert_at(record.times[event], &answer["time"]);
            } else if event == 0 {
                // Pounds and tenths of a foot are rounded.
                assert_close(record.peaks[0], expected, 1e-3 * expected);
                assert!(has(&analysis, "single_vehicles") && record.len() == 3);
            }
        }
    }
}

#[test]
fn real_records_match_the_exact_reference() {
    let Some(reference) = reference() else { return };
    for (name, sample) in reference["samples"].as_object().unwrap() {
        let file = shared_file(&format!("studies/bridge/data/{name}")).unwrap();
        for case in sample["cases"].as_array().unwrap() {
            let bridge = bridge_of(case["line"].as_str().unwrap(), number(&case["length_m"]));
            let analysis = run(&file, &format!("{bridge}&lane_factors=1,{}", case["factor_on_lanes_other_than_1"]));
            let (record, crossings) = (analysis.events().unwrap(), analysis.crossings().unwrap());
            let counts = json!([crossings.vehicles.read, crossings.vehicles.used, record.len(), crossings.meetings]);
            assert_eq!(
                counts,
                json!([sample["vehicles"], sample["trucks"], case["events"], case["events_with_several_trucks"]])
            );
            assert_eq!(
                crossings.vehicles.read - crossings.vehicles.used,
                crossings.vehicles.left_out.iter().map(|own| own.count).sum::<usize>()
            );
            assert_close(record.peaks.iter().sum(), number(&case["sum_of_effects"]), 1e-4);
            for (found, expected) in crossings.largest.iter().zip(case["largest"].as_array().unwrap()) {
                assert_close(found.effect.abs(), number(&expected["effect"]), 1e-6);
                assert_at(found.time, &expected["time"]);
            }
        }
    }
}

#[test]
fn the_named_rules_keep_the_reference_trucks_and_show_what_their_upper_limits_cost() {
    let Some(file) = shared_file("studies/bridge/data/sentvid-21-days.siwim.csv.gz") else { return };
    let [nchrp, kept, enright] = ["nchrp", "nchrp&upper_limits=no", "enright"]
        .map(|set| result(&run(&file, &format!("spans=20&cleaning={set}"))));
    assert_eq!([&nchrp["vehicles"]["used"], &enright["vehicles"]["used"]], [12_338, 19_646]);
    assert_close(number(&nchrp["record"]["max"]), 1639.0, 0.5);
    assert_eq!(nchrp["vehicles"]["answer_without_upper_limits"], kept["answer"]);
    assert_ne!(nchrp["answer"], kept["answer"]);
}

/// Two trucks of 100 and 100 kN, 4 m apart, that meet at the middle of 20 m; and a lone one of 150 and 50 kN.
fn meeting(fraction: &str) -> String {
    let header = "time,direction,speed (m/s),W1 (kN),W2 (kN),S1 (m)\n";
    format!(
        "{header}2024-03-15 08:00:01{fraction},N,20,100,100,4\n2024-03-15 08:00:01{fraction},S,20,100,100,4\n2024-03-15 09:00:00,N,20,150,50,4\n"
    )
}

#[test]
fn factors_meetings_and_a_struck_truck_change_the_peaks_as_they_should() {
    let peaks = |query: &str| {
        let analysis = run(meeting(".5").as_bytes(), &format!("spans=20&{query}"));
        Vec::from_iter(analysis.events().unwrap().peaks.iter().map(|peak| peak.round()))
    };
    assert_eq!(peaks(""), [1600.0, 900.0]);
    assert_eq!(peaks("opposite_factors=0.5&dynamic=1.1"), [1320.0, 990.0]);
    assert_eq!(peaks("meetings=no"), [800.0, 800.0, 900.0]);
    assert_eq!(peaks("opposite_factors=0"), [800.0, 900.0]);
    assert_eq!(peaks("influence=0:0,10:-5,20:0"), [1600.0, 900.0]);
    assert_eq!(peaks("strike=2024-03-15T08:00:01.500/1/200.0"), [800.0, 900.0]);
    let analysis = run(meeting("").as_bytes(), "spans=100&strike=2024-03-15T08:00:02.000/1/200.0");
    assert!(["coarse_times", "nothing_struck", "no_jams", "suspect_vehicle"].iter().all(|code| has(&analysis, code)));
    let first = &result(&run(meeting(".5").as_bytes(), "spans=20"))["vehicles"]["largest_events"][0]["vehicles"];
    assert_eq!([&first[0]["places"], &first[1]["places"]], [&json!([10.0, 6.0]), &json!([10.0, 14.0])]);
}

#[test]
fn where_meetings_govern_the_answer_stays_near_what_two_trucks_can_do() {
    let analysis = run(traffic_csv().as_bytes(), "spans=20");
    // A laden truck of the simulation gives 3.0 kN m for each kN. Some 5,000 pairs meet closely in 75 years, so the
    // heaviest weighs about 2 × 375 + 3.6 × 35 √2 = 930 kN.
    let ratio = analysis.answer().unwrap().median.unwrap().number() / (3.0 * 930.0);
    assert!((0.95..1.7).contains(&ratio) && !has(&analysis, "prior_conflict"), "{ratio}");
}

#[test]
fn each_section_has_its_own_answer_and_ratio_and_a_save_keeps_them() {
    let file = traffic_csv();
    let shared = "spans=20,20&ask=level&return_period=1000y&dynamic=1.1&to=2024-03-11";
    let analysis = run(file.as_bytes(), &format!("{shared}&at=20,8"));
    let table = result(&analysis);
    for (case, place) in table["cases"].as_array().unwrap().iter().zip([8, 20]) {
        let alone = result(&run(file.as_bytes(), &format!("{shared}&at={place}")));
        assert_eq!((&case["answer"], &case["code_model"]), (&alone["answer"], &alone["code_model"]));
        assert_close(
            number(&case["code_model"]["ratio"]),
            number(&case["answer"]["value"]) / number(&case["code_model"]["effect"]),
            1e-12,
        );
        assert_eq!(number(&case["answer"]["value"]) < 0.0, place == 20);
    }
    let link = Link::parse_saved(Link::saved(&analysis).unwrap().as_bytes()).unwrap();
    let opened = Engine::new(link.source(Carrier::SavedFile).unwrap()).analyse_fully(&link.settings().0);
    assert!(["cases", "vehicles", "code_model"].iter().all(|name| result(&opened)[name] == table[name]));
    let report = report(&opened, Instant::ORIGIN);
    assert!(
        ["Against the code", "a continuous beam of 20 + 20 m", "Vehicles read", "behind the largest"]
            .iter()
            .all(|text| report.contains(text))
    );
}

#[test]
fn in_the_page_a_bridge_opens_on_its_codes_question_and_drops_what_spoke_of_other_loads() {
    let edit = |query: &str, changes: &[(&str, &str)]| {
        let analysis = run(meeting(".5").as_bytes(), query);
        Settings { load_type: None, ..Link::to(&analysis).edited(changes, &page(&analysis).basis).0.settings().0 }
    };
    let expected = |query: &str| Settings::of(&format!("resamples=0&{query}"));
    assert_eq!(edit("resistance=500", &[("spans", "20")]), expected("spans=20&ask=level&return_period=1000y"));
    assert_eq!(
        edit("spans=20&ask=level&return_period=1000y", &[("code", "hl93")]),
        expected("spans=20&code=hl93&life=75y")
    );
    assert_eq!(edit("spans=20&at=15&ask=beta", &[("spans", "10")]), expected("spans=10&ask=beta"));
    assert_eq!(
        edit("spans=20&at=5,10&resistance@5 m=9&resistance@10 m=8", &[("at", "10,15")]),
        expected("spans=20&at=10,15&resistance@10 m=8")
    );
}

/// A truck every ten minutes for a month, in the two `lanes` by turns. Every `paired`th comes with the one before it.
fn quiet_road(lanes: [usize; 2], paired: usize) -> Vec<u8> {
    let row = |truck: usize| {
        let load = 100.0 + 20.0 * (truck as f64 * 0.618_033_988_7).fract().sqrt();
        let time = 600.0 * (truck - usize::from(truck.is_multiple_of(paired))) as f64 + 0.25;
        format!("{time},{},22,{load:.2},{load:.2},4\n", lanes[truck % 2])
    };
    ("time (s),lane,speed (m/s),W1 (kN),W2 (kN),S1 (m)\n".to_owned() + &String::from_iter((1..4400).map(row)))
        .into_bytes()
}

#[test]
fn meetings_that_were_never_seen_and_lanes_that_cannot_be_right_are_told() {
    let told = |lanes, paired, query: &str| {
        let analysis = run(&quiet_road(lanes, paired), &format!("spans=20&life=500y&{query}"));
        ["few_meetings", "shared_lane", "no_first_lane"].map(|code| has(&analysis, code))
    };
    assert_eq!(told([1, 2], 5000, ""), [true, false, false]);
    assert_eq!(told([1, 2], 10, "lane_factors=1,0.4"), [false; 3]);
    assert_eq!(told([1, 1], 10, ""), [false, true, false]);
    assert_eq!(told([3, 4], 10, "lane_factors=1,0.4"), [false, false, true]);
}
