use super::link::{Carrier, Link};
use super::{csv, report};
use crate::analysis::source::Source;
use crate::analysis::{Analysis, Engine};
use crate::format::iso_time;
use crate::present::{Cell, Table};
use crate::settings::{ModelName, Settings};
use crate::simulate::bridge_csv;
use crate::time::{DAY, Instant};

fn analyse(name: &str, text: &str, query: &str) -> Analysis {
    let settings = Settings::of(query);
    Engine::new(Some(Source::of_bytes(&[(name, text.as_bytes())], &settings))).analyse(&settings)
}

fn open(link: &Link, carrier: Carrier) -> Analysis {
    Engine::new(link.source(carrier).unwrap()).analyse(&link.settings().0)
}

#[test]
fn the_dropped_example_fits_in_a_short_link_and_comes_back_whole() {
    let analysis = analyse("bridge.csv", &bridge_csv(), "run=3&horizons=1y,50y&trigger=85.5&unit=a&b c");
    let address = format!("https://example.org/pulsemax/#{}", Link::with_events(&analysis, Carrier::Link).fragment());
    assert!(address.len() <= 4000, "{} characters", address.len());
    let mut opened = open(&Link::parse(&address).unwrap(), Carrier::Link);
    assert_eq!(opened.events(), analysis.events());
    opened.import.clone_from(&analysis.import);
    assert_eq!(opened.to_json(), analysis.to_json());
}

#[test]
fn every_cut_or_changed_link_is_refused() {
    let link = Link::with_events(&analyse("bridge.csv", &bridge_csv(), ""), Carrier::Link);
    let data = link.data.unwrap();
    let refused = |data: String| Link { data: Some(data), ..Link::default() }.source(Carrier::Link).is_err();
    for place in (0..data.len() - 1).step_by(7).chain(data.len() - 8..data.len() - 1) {
        let other = if &data[place..=place] == "A" { "B" } else { "A" };
        assert!(refused(data[..place].into()), "cut at {place}");
        assert!(refused(format!("{}{other}{}", &data[..place], &data[place + 1..])), "changed at {place}");
    }
}

#[test]
fn a_link_that_cannot_be_followed_says_why() {
    let code = |address: &str| Link::parse(address).map_or_else(Some, |link| link.settings().1).unwrap().code;
    assert_eq!(code("#v=3&example=paper"), "newer_version");
    assert_eq!(code("#v=one"), "damaged_link");
    assert_eq!(code(&format!("#data={}", "A".repeat(600_000))), "oversized_link");
    assert_eq!(code("#example=paper&draws=1000000000000"), "bad_setting");
    assert_eq!(code("http://host/#colour=red"), "unknown_setting");
    assert_eq!(Link::parse("http://host/?utm_source=x&fbclid=y"), Ok(Link::default()));
}

#[test]
fn the_fragment_overrides_the_query() {
    let link = Link::parse("http://host/a=b/?run=3&value=Water+Level#v=2&run=4").unwrap();
    assert_eq!(link.settings(), (Settings::of("run=4&value=Water Level"), None));
    assert_eq!(Link::parse("run=4").unwrap().get("run"), Some("4"));
}

/// The frozen samples hold 30 daily events from 2020-01-01, whose peaks are 100 + (7i mod 30) / 2 kN.
#[test]
fn the_frozen_samples_of_version_1_open() {
    let link = Link::parse(include_str!("../../tests/frozen/link-v1.txt")).unwrap();
    let saved = Link::parse_saved(include_bytes!("../../tests/frozen/saved-v1.pulsemax")).unwrap();
    for analysis in [open(&link, Carrier::Link), open(&saved, Carrier::SavedFile)] {
        let record = analysis.events().unwrap();
        assert_eq!(record.peaks, Vec::from_iter((0..30).map(|day| 100.0 + f64::from(7 * day % 30) / 2.0)));
        assert_eq!(
            record.times,
            Vec::from_iter((0..30).map(|day| Instant::from_seconds(1_577_836_800.0) + f64::from(day) * DAY))
        );
        assert_eq!((&*record.quantity.unit, &*analysis.files[0].name), ("kN", "frozen.csv"));
        assert_eq!((analysis.error(), analysis.settings.run), (None, Some(3)));
        assert_eq!(analysis.headline().unwrap().model, ModelName::Paper);
    }
}

/// 400 daily readings from 2020-01-01, of 10 + (37i mod 101) / 10 m/s.
fn gusts() -> String {
    let row = |day: i32| {
        format!(
            "{},{}\n",
            &iso_time(Instant::from_seconds((Instant::from_seconds(1_577_836_800.0) + f64::from(day) * DAY).seconds()))
                [..10],
            f64::from(100 + 37 * day % 101) / 10.0
        )
    };
    format!("date,speed (m/s)\n{}", (0..400).map(row).collect::<String>())
}

#[test]
fn the_frozen_samples_of_version_2_open() {
    let link = Link::parse(include_str!("../../tests/frozen/link-v2.txt")).unwrap();
    let saved = Link::parse_saved(include_bytes!("../../tests/frozen/saved-v2.pulsemax")).unwrap();
    for analysis in [open(&link, Carrier::Link), open(&saved, Carrier::SavedFile)] {
        let highs = &analysis.events().unwrap().highs;
        assert_eq!(highs.values, Vec::from_iter((0..400).map(|day| f64::from(100 + 37 * day % 101) / 10.0)));
        assert!(highs.has_storms && analysis.headline().unwrap().model == ModelName::Recommended);
    }
}

#[test]
fn a_released_link_still_joins_files_that_disagree_and_a_new_one_does_not() {
    let flows = |size: i32| {
        let row = |day: i32| format!("{},{}\n", 1_000_000_000 + 86_400 * day, size + 37 * day % 101);
        "time,flow\n".to_owned() + &String::from_iter((0..400).map(row))
    };
    let (north, south) = (flows(100), flows(500));
    let opened = |link: &Link| {
        let (files, settings) = ([("north.csv", north.as_bytes()), ("south.csv", south.as_bytes())], link.settings().0);
        Engine::new(Some(Source::of_bytes(&files, &settings))).analyse(&settings)
    };
    let released = Link::parse("#v=2&file=0123456789abcdef&name=north.csv+and+1+more").unwrap();
    assert_eq!(opened(&released).events().unwrap().highs.values.len(), 400);

    let new = Link::to(&opened(&Link::default()));
    assert_eq!(Link::parse(&new.fragment()), Ok(new.clone()));
    assert_eq!(opened(&new).error().unwrap().code, "files_overlap");
    assert!(Link { file: new.file.clone(), ..released }.makes_events_of(&new));
}

#[test]
fn a_link_keeps_a_signals_highs_and_a_type_that_was_guessed_from_the_files_name() {
    let analysis = analyse("wind.csv", &gusts(), "");
    let opened = open(&Link::with_events(&analysis, Carrier::Link), Carrier::Link);
    let models = |analysis: &Analysis| serde_json::to_value(analysis).unwrap()["models"].take();
    assert_eq!((opened.events(), models(&opened)), (analysis.events(), models(&analysis)));
    assert_eq!(Link::to(&analysis).get("load_type"), Some("wind"));
}

#[test]
fn only_a_link_of_version_1_opens_with_the_papers_method() {
    let model = |address: &str| Link::parse(address).unwrap().get("model").map(String::from);
    assert_eq!([model("#v=1&example=bridge"), model("#example=bridge")], [Some("paper".into()), Some("paper".into())]);
    assert_eq!([model("#v=2&example=bridge"), model("#v=1"), model("http://host/")], [None, None, None]);
    assert_eq!(model("#v=1&example=bridge&model=gev"), Some("gev".into()));
}

#[test]
fn another_file_than_the_links_is_reported() {
    let link = Link::to(&analyse("a.csv", &bridge_csv(), ""));
    for (text, differs) in [(bridge_csv(), false), (bridge_csv() + "\n", true)] {
        let analysis = link.checked(analyse("renamed.csv", &text, ""));
        assert_eq!(analysis.warnings().iter().any(|warning| warning.code == "different_file"), differs);
    }
}

#[test]
fn markup_stays_text_in_the_report() {
    let text = bridge_csv().replace("Peak strain", "<script>x</script>");
    let html = report::report(&analyse("<img src=x>.csv", &text, "unit=</svg><i>"), Instant::ORIGIN);
    assert!(!["<script", "<img", "<i>", "NaN", "<merror"].iter().any(|markup| html.contains(markup)));
    assert!(html.contains("&lt;script&gt;x") && html.contains("&lt;img src=x&gt;.csv"));
}

#[test]
fn a_formula_stays_text_in_csv() {
    let table = Table::new("t", "", ["=1+1", "@a,b"], [vec![Cell::text("-1.5"), Cell::fixed(-0.125, 1)]]);
    assert_eq!(String::from_utf8(csv::table(&table)).unwrap(), "\u{FEFF}\"'=1+1\",\"'@a,b\"\n-1.5,-0.125\n");
}

#[test]
fn exported_events_read_back() {
    let analysis = analyse("bridge.csv", &bridge_csv(), "");
    let exported = String::from_utf8(csv::events(&analysis).unwrap()).unwrap();
    assert_eq!(analyse("events.csv", &exported, "").events(), analysis.events());
}

#[test]
fn stored_events_do_not_open_without_the_settings_that_made_them() {
    let analysis = analyse("wind.csv", &gusts(), "exclude=2020-02-01&from=2020-01-05");
    let link = Link::with_events(&analysis, Carrier::Link);
    let mut without = link.clone();
    without.set("exclude", "");
    assert_eq!(
        (open(&link, Carrier::Link).results.failure, &*open(&without, Carrier::Link).results.failure.unwrap().code),
        (None, "needs_file")
    );
}

#[test]
fn the_report_is_dated_and_says_what_was_left_out() {
    let analysis = analyse("wind.csv", &gusts(), "exclude=2020-02-01,2020-03-01..2020-03-09&from=2020-01-05");
    let received = open(&Link::with_events(&analysis, Carrier::Link), Carrier::Link);
    for html in [analysis, received].map(|analysis| report::report(&analysis, Instant::from_seconds(1e9))) {
        // Day 31 reads 10 + (37 × 31 mod 101) / 10.
        let words = [
            "Made on 2001-09-09",
            "the peak of 13.6\u{A0}m/s at 2020-02-01",
            "all from 2020-03-01 to 2020-03-09",
            "only from 2020-01-05",
        ];
        assert_eq!(words.map(|words| html.contains(words)), [true; 4]);
    }
}
