//! Tables of gauges and of files, settings of one column, and weighted sums.

use serde_json::{Value, json};

use super::change_tests::noise;
use super::reference_tests::codes;
use super::source::{FileIdentity, Source};
use super::{Analysis, Engine};
use crate::export::link::{Carrier, Link};
use crate::format::iso_time;
use crate::record::Tail;
use crate::settings::Settings;
use crate::testing::{assert_close, shared_data};
use crate::time::Instant;

/// Simulated crossings: two gauges in tension, the first with a glitch in row 100, and one in compression.
fn gauges(size: f64) -> String {
    let row = |row: usize| {
        let time = iso_time(Instant::from_seconds(
            1.6e9 + 3600.0 * row as f64 + (1500.0 * noise(row + 7).abs()).min(3000.0).round(),
        ));
        let [one, two, three] = [row, row + 900, row + 1800].map(|row| size * (10.0 + noise(row).max(-2.0)));
        format!("{time},{:.2},{:.2},{:.2}\n", if row == 100 { 900.0 } else { one }, 2.0 * two, -1.5 * three)
    };
    "time,A [µε],B [µε],C [µε]\n".to_owned() + &String::from_iter((0..600).map(row))
}

fn run(files: &[(&str, &str)], query: &str) -> Analysis {
    let files = Vec::from_iter(files.iter().map(|(name, text)| (*name, text.as_bytes())));
    crate::analyse(&files, &Settings::of(&format!("resamples=0&horizons=1y&{query}")))
}

fn result(analysis: &Analysis) -> Value {
    serde_json::to_value(analysis).unwrap()
}

fn column(analysis: &Analysis, name: &str) -> Value {
    result(analysis)["channels"].as_array().unwrap().iter().map(|row| row[name].clone()).collect()
}

fn glitch() -> String {
    gauges(5.0).lines().nth(101).unwrap()[..19].into()
}

#[test]
fn each_row_is_its_gauges_own_analysis_and_the_weakest_governs() {
    let (text, glitch) = (gauges(5.0), glitch());
    let plain = run(&[("bridge.csv", &text)], "channels=all");
    assert_eq!(column(&plain, "trust").as_array().unwrap().iter().filter(|trust| *trust == "unfit").count(), 1);
    let query = format!("channels=all&exclude@A={glitch}&resistance=normal:400:0.1&resistance@C=normal:190:0.1");
    let table = run(&[("bridge.csv", &text)], &query);
    assert_eq!(
        (column(&table, "name"), column(&table, "tail")),
        (json!(["C", "B", "A"]), json!(["lower", "upper", "upper"]))
    );
    let alone = [
        "value=C&tail=lower&resistance=normal:190:0.1".into(),
        "value=B&resistance=normal:400:0.1".into(),
        format!("value=A&exclude={glitch}&resistance=normal:400:0.1"),
    ];
    for (place, query) in alone.iter().enumerate() {
        let own = &result(&run(&[("bridge.csv", &text)], query))["models"]["recommended"];
        assert_eq!(column(&table, "median")[place], own["lifetime"][0]["median"]);
        assert_eq!(column(&table, "beta")[place], own["reliability"][0]["beta"]);
    }
    let open = run(&[("bridge.csv", &text)], &format!("{query}&channel=C"));
    assert_eq!((&*open.quantity.name, column(&open, "median")), ("C", column(&table, "median")));
}

#[test]
fn a_link_and_a_saved_analysis_hold_the_whole_table() {
    let (one, other) = (gauges(5.0), gauges(7.0));
    let columns =
        run(&[("waves.csv", &one)], &format!("channels=all&combine=1:B,1:C&exclude@A={}&resistance@B=300", glitch()));
    let files = run(&[("north.csv", &one), ("south.csv", &other)], "channels=files&value=B");
    assert_eq!(column(&files, "name"), json!(["south.csv", "north.csv"]));
    assert_eq!(
        column(&files, "median")[1],
        result(&run(&[("north.csv", &one)], "value=B"))["models"]["recommended"]["lifetime"][0]["median"]
    );
    for (sent, rows) in [(columns, 4), (files, 2)] {
        let link = Link::parse(&Link::with_events(&sent, Carrier::Link).fragment()).unwrap();
        let saved = Link::parse_saved(Link::saved(&sent).unwrap().as_bytes()).unwrap();
        for (link, carrier) in [(link, Carrier::Link), (saved, Carrier::SavedFile)] {
            let received = Engine::new(link.source(carrier).unwrap()).analyse_fully(&link.settings().0);
            assert_eq!(result(&received)["channels"], result(&sent)["channels"]);
        }
        assert_eq!(column(&sent, "median").as_array().unwrap().iter().filter(|median| median.is_f64()).count(), rows);
    }
}

#[test]
fn a_gauge_that_fails_costs_no_other_its_row() {
    let table = run(&[("bridge.csv", &gauges(5.0))], "channels=B,Z,3&trigger@A=1e9");
    assert_eq!(column(&table, "name"), json!(["B", "Z"]));
    assert_eq!(
        (column(&table, "median")[0].is_f64(), &column(&table, "error")[1]["code"]),
        (true, &json!("no_such_column"))
    );
}

#[test]
fn a_sum_is_formed_row_by_row_before_pulses_are_taken() {
    let rows = (0..4000).map(|row| {
        let [top, bottom] = [row, row + 5000].map(|row| (100.0 * noise(row)).round());
        (row, top, bottom)
    });
    let cell = |row: usize, value: f64| if row == 50 { "-9999".into() } else { value.to_string() };
    let both = String::from_iter(rows.clone().map(|(row, top, bottom)| format!("{row},{top},{}\n", cell(row, bottom))));
    let halved =
        String::from_iter(rows.map(|(row, top, bottom)| format!("{row},{}\n", cell(row, (top - bottom) / 2.0))));
    let made = run(&[("two.csv", &format!("t (s),top (kN),bottom (kN)\n{both}"))], "combine=0.5:top,-0.5:bottom");
    let given = run(&[("one.csv", &format!("t (s),half (kN)\n{halved}"))], "");
    assert_eq!((&*made.quantity.name, &*made.quantity.unit), ("0.5 × top − 0.5 × bottom", "kN"));
    assert_eq!(
        (&made.events().unwrap().peaks, &result(&made)["record"]["values"]),
        (&given.events().unwrap().peaks, &json!(3999))
    );
    assert_eq!(
        run(&[("two.csv", &format!("t (s),top (kN),bottom (kN)\n{both}"))], "combine=0.21:top").quantity.unit,
        ""
    );
}

#[test]
fn the_channels_of_a_catman_file_give_a_table() {
    let Some(bytes) = shared_data("openlab_catman_MD_2025_05_06_12_05_10.txt") else { return };
    let table = crate::analyse(&[("catman.txt", &bytes)], &Settings::of("channels=all&resamples=0&life=1h"));
    let rows = result(&table)["channels"].as_array().unwrap().clone();
    assert!(rows.len() == 12 && rows.iter().all(|row| row["error"]["code"] != "no_numeric_column"));
    assert!(
        rows.iter()
            .any(|row| row["name"] == "DMS_1 CH=4" && row["tail"] == "lower" && row["median"].as_f64() < Some(-50.0))
    );
}

#[test]
fn a_channel_joins_the_table_only_while_its_own_clock_agrees() {
    let row = |row: usize| {
        format!(
            "{row},{:.2},{row},{:.2},{},{:.2}\n",
            noise(row),
            noise(row + 4000),
            row + row / 2500,
            noise(row + 8000)
        )
    };
    let text = "time 1 (s),strain A,time 2 (s),strain B,time 3 (s),strain C\n".to_owned()
        + &String::from_iter((0..3000).map(row));
    let table = run(&[("logger.csv", &text)], "channels=all&channel=strain B");
    assert_eq!(table.events(), run(&[("logger.csv", &text)], "value=strain B").events());
    let errors = column(&table, "error");
    assert!(errors.to_string().contains("from line 2502"), "{errors}");
    let sum = |second: &str| run(&[("logger.csv", &text)], &format!("combine=1:strain A,1:{second}")).error().is_some();
    assert_eq!(["strain B", "strain C"].map(sum), [false, true]);
}

#[test]
fn a_column_is_read_on_the_clock_of_its_group() {
    let day = |row: usize| iso_time(Instant::from_seconds(86_400.0 * row as f64));
    let row = |row: usize| [row, 3 * row].map(|time| format!("{},{:.2}", day(time), 9.0 + noise(time)));
    let lines = |line: &dyn Fn([String; 2]) -> String| String::from_iter((0..900).map(|at| line(row(at)) + "\n"));
    let alone = run(&[("weir.csv", &format!("date,flow weir\n{}", lines(&|[_, weir]| weir)))], "");
    for header in [
        "date,flow mill,date.1,flow weir",
        "date mill,flow mill,date weir,flow weir",
        "River,Data,,\ndate A,flow mill,date B,flow weir",
        "North,South,,\ndate,flow mill,date,flow weir",
    ] {
        let both = format!("{header}\n{}", lines(&|pairs| pairs.join(",")));
        assert_eq!(run(&[("two.csv", &both)], "value=flow weir").events(), alone.events(), "{header}");
    }
    let turned = |pair: &String| pair.split_once(',').map(|(time, value)| format!("{value},{time}")).unwrap();
    let trailing =
        format!("flow mill,date mill,flow weir,date weir\n{}", lines(&|pairs| pairs.each_ref().map(turned).join(",")));
    assert_eq!(run(&[("two.csv", &trailing)], "value=flow weir").events(), alone.events());
}

#[test]
fn a_load_that_is_mostly_held_is_not_taken_for_compression() {
    let row = |row: usize| {
        let (held, dip) = (if row % 50 < 5 { 0.0 } else { 100.0 }, if row.is_multiple_of(50) { 60.0 } else { 0.0 });
        format!("{row},{:.2},{:.2}\n", held + noise(row), 500.0 - dip + noise(row))
    };
    let text = "t (s),force,offset strain\n".to_owned() + &String::from_iter((0..5000).map(row));
    let tail = |name: &str| run(&[("test.csv", &text)], &format!("channels=all&channel={name}")).quantity.tail;
    assert_eq!(["force", "offset strain"].map(tail), [Tail::Upper, Tail::Lower]);
}

#[test]
fn a_gauge_that_is_sure_to_fail_governs() {
    let table = run(&[("bridge.csv", &gauges(5.0))], "channels=B,C&resistance=900&resistance@C=70");
    assert_eq!((&column(&table, "name")[0], &column(&table, "beta")[0]), (&json!("C"), &json!(-6.0)));
}

#[test]
fn a_setting_for_a_name_that_is_not_there_is_refused() {
    let code = |key: &str| {
        run(&[("bridge.csv", &gauges(5.0))], &format!("value=B&{key}=300")).error().map(|error| error.code().to_owned())
    };
    assert_eq!([code("resistance@A"), code("resistance@b")], [None, Some("no_such_column".into())]);
}

#[test]
fn a_sum_converts_its_columns_or_warns() {
    let row = |row: usize| format!("{row},{:.0},{:.3}\n", 100.0 + 9.0 * noise(row), 0.3 + 0.02 * noise(row + 900));
    let text = "t (s),top (kN),bottom (MN)\n".to_owned() + &String::from_iter((0..400).map(row));
    let sum = |weight: &str| run(&[("two.csv", &text)], &format!("kind=events&combine=1:top,{weight}:bottom"));
    let (converted, by_hand) = (sum("1"), sum("1000"));
    assert_eq!(converted.quantity.unit, "kN");
    assert_close(converted.events().unwrap().peaks[7], by_hand.events().unwrap().peaks[7], 1e-9);
    assert_eq!([converted, by_hand].map(|sum| codes(&sum).contains(&"mixed_units".into())), [false, true]);
}

#[test]
fn asterisks_at_the_end_of_a_field_and_a_stuck_sensor_are_warned_of() {
    let found_with = |query: &str, cell: &dyn Fn(usize, f64) -> String| {
        let row = |row: usize| {
            format!(
                "{},{}\n",
                iso_time(Instant::from_seconds(86_400.0 * row as f64)),
                cell(row, 60.0 + 9.0 * noise(row))
            )
        };
        let codes =
            codes(&run(&[("gauge.csv", &("date,load\n".to_owned() + &String::from_iter((0..3000).map(row))))], query));
        ["asterisks", "stuck"].map(|code| codes.contains(&code.into()))
    };
    let found = |cell: &dyn Fn(usize, f64) -> String| found_with("", cell);
    let overflowing = |_, load: f64| if load >= 99.95 { "****".into() } else { format!("{load:.1}") };
    assert_eq!([found(&overflowing), found_with("missing=none,*", &overflowing)], [[true, false], [false, false]]);
    assert_eq!(found(&|row, load| if row % 50 == 9 { "****".into() } else { format!("{load:.1}") }), [false, false]);
    assert_eq!(
        found(&|row, load| format!("{:.1}", if (500..1400).contains(&row) { 61.0 } else { load })),
        [false, true]
    );
    assert_eq!(found(&|row, load| format!("{:.1}", if row % 1000 < 400 { 0.0 } else { load })), [false, false]);
}

#[test]
fn digests_that_come_after_the_analysis_reach_every_gauge() {
    let (text, settings) = (gauges(5.0), Settings::of("resamples=0&channels=all"));
    let file = |sha256: &str| vec![FileIdentity { name: "bridge.csv".into(), bytes: 1, sha256: sha256.into() }];
    let readings = crate::ingest::read(&[("bridge.csv", text.as_bytes())], &settings);
    let mut engine = Engine::new(Some(Source::of_readings(file(""), readings)));
    engine.analyse(&settings);
    engine.identify(&file("abc"));
    let analysis = engine.analyse(&settings);
    assert_eq!(analysis.files, file("abc"));
    let of_gauges = Vec::from_iter(analysis.study.unwrap().cases.iter().map(|gauge| gauge.record().files));
    assert_eq!(of_gauges, vec![file("abc"); 3]);
}

#[test]
fn a_table_too_long_to_hold_every_gauge_is_refused() {
    let line = |cell: &dyn Fn(usize) -> String| String::from_iter((0..201).map(|gauge| format!(",{}", cell(gauge))));
    let row = |row: usize| format!("\n{}{}", row * row, line(&|gauge| format!("{:.2}", noise(201 * row + gauge))));
    let text = format!("time (s){}{}", line(&|gauge| format!("G{gauge} [µε]")), String::from_iter((0..60).map(row)));
    assert_eq!(run(&[("wide.csv", &text)], "channels=all").error().unwrap().code, "too_many_gauges");
    assert_eq!(column(&run(&[("wide.csv", &text)], "channels=G0,G200"), "name").as_array().unwrap().len(), 2);
}

#[test]
fn each_compared_file_has_its_own_type_of_load() {
    let text = gauges(5.0).replace(" [µε]", "");
    let table = run(&[("flood.csv", &text), ("snow.csv", &text)], "channels=files&value=B");
    let alone =
        |name| result(&run(&[(name, &text)], "value=B"))["models"]["recommended"]["lifetime"][0]["median"].clone();
    assert_eq!(column(&table, "median"), json!([alone("flood.csv"), alone("snow.csv")]));
    assert_ne!(alone("flood.csv"), alone("snow.csv"));
}

#[test]
fn a_positive_resistance_against_the_upper_tail_of_compression_is_unfit() {
    let lone = String::from_iter(
        gauges(5.0)
            .lines()
            .map(|line| format!("{},{}\n", line.split(',').next().unwrap(), line.rsplit(',').next().unwrap())),
    );
    let found = |unit: &str| {
        let analysis = run(&[("test.csv", &lone.replace("µε", unit))], "resistance=190");
        (analysis.quantity.tail, codes(&analysis).contains(&"resistance_side".into()))
    };
    assert_eq!([found("µε"), found("kN")], [(Tail::Lower, false), (Tail::Upper, true)]);
}
