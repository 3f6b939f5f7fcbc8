//! Missing, calm and out of range; flags, quotations, units and seasons.

use super::*;
use crate::testing::assert_close;
use crate::time::{DAY, YEAR};

fn spoilt(header: &str, every: usize, cell: &str) -> String {
    daily(header, 300, |row| if row % every == 5 { cell.into() } else { wave(row).to_string() })
}

#[test]
fn a_far_off_constant_that_repeats_is_a_code_whatever_its_digits() {
    for code in ["-28316.818", "-99.9", "-888.888", "7777"] {
        let summary = series(spoilt("flow", 30, code), "").unwrap().summary;
        assert!(summary.values == 290 && summary.min >= 10.0 && summary.max <= 35.0, "{code}");
    }
    let compression =
        daily("peak", 300, |row| if row == 9 { "-999".into() } else { format!("-{}", 400 + row * 37 % 590) });
    assert_eq!(series(compression, "").unwrap().summary.min, -999.0);
}

#[test]
fn the_headers_null_value_and_flags_are_honoured() {
    let cells = |row| match row {
        3 => "-5.5,1".into(),
        4 => "36,0".into(),
        _ => format!("{},1", wave(row)),
    };
    let text = "# NULL VALUE -5.5\n".to_owned() + &daily("level,\"Use (1 = use, 0 = do not use)\"", 100, cells);
    let Readings { import, series: found, .. } = opened(&text, "");
    assert_eq!((found.unwrap().summary.values, skipped(&import, "Flagged as bad")), (98, 1));
    assert_eq!(series(&text, "flags=no").unwrap().summary.max, 36.0);
}

#[test]
fn a_letter_or_a_unit_on_a_number_does_not_lose_it() {
    let Readings { import, series: found, .. } = opened(spoilt("level", 10, "36.125M"), "");
    assert_eq!((found.unwrap().summary.max, codes(&import.warnings)), (36.125, vec!["flagged_values"]));
    let weights =
        series(daily("gross", 30, |row| if row == 9 { "2 t".into() } else { format!("{} kg", wave(row)) }), "")
            .unwrap();
    assert_eq!((weights.summary.max, &*weights.unit), (2000.0, "kg"));
}

#[test]
fn a_reading_below_a_limit_is_time_observed() {
    let text = daily("gust", 365, |row| if row % 5 < 3 { "<9".into() } else { wave(row).to_string() });
    let events = record(&text, "kind=events");
    assert_eq!((series(&text, "").unwrap().summary.values, events.len(), events.exposure), (146, 146, 365.0 * DAY));
}

#[test]
fn a_gust_that_is_reported_only_while_it_gusts() {
    let speed = |row: usize| (row as f64 / 3.1).sin() + (row as f64 / 7.7).sin() + (row as f64 / 17.3).sin();
    let text = daily("gust", 3000, |row| {
        if speed(row) > 0.9 { format!("{:.1}", 16.0 + 9.0 * (speed(row) - 0.9).powi(2)) } else { String::new() }
    });
    assert_close(record(&text, "").exposure / DAY, 3000.0, 1.0);
    assert!(record(&text, "blank=missing").exposure < 1500.0 * DAY);
}

#[test]
fn a_reading_beyond_the_range_is_a_bound() {
    for (cell, at_least) in [(">40", 40.0), ("OVER", 35.0), ("INF", 35.0)] {
        let (_, record) = prepared(spoilt("load", 100, cell), "kind=events");
        assert_eq!(Vec::from_iter(record.unwrap().bounds.iter().map(|bound| bound.at_least)), [at_least; 3]);
    }
    let logger = "\"TOA5\",\"Span\"\n\"TIMESTAMP\",\"Load\"\n\"TS\",\"kN\"\n\"\",\"Max\"\n".to_owned();
    let rows = (0..100)
        .map(|row| format!("\"{} 00:00:00\",{}\n", date(row), if row == 9 { 7999.0 } else { 200.0 * wave(row) }));
    assert_eq!(record(logger + &String::from_iter(rows), "kind=events").bounds[0].at_least, 7999.0);
}

#[test]
fn the_codes_of_annual_peaks() {
    let file = |code: &str| {
        let rows = (0..30).map(|row| {
            format!(
                "USGS\t01\t{}-03-15\t{}\t{}\n",
                1970 + row,
                if row == 9 { 9000.0 } else { 100.0 * wave(row) },
                if row == 9 { code } else { "" }
            )
        });
        "agency_cd\tsite_no\tpeak_dt\tpeak_va\tpeak_cd\n5s\t15s\t10d\t8s\t33s\n".to_owned() + &String::from_iter(rows)
    };
    for (code, warning) in [("3", "dam_failure"), ("2,7", "historic_peaks")] {
        let Readings { import, series, .. } = opened(file(code), "");
        assert_eq!((series.unwrap().summary.values, codes(&import.warnings)), (29, vec![warning]));
    }
    assert_eq!(record(file("7"), "scale=2").historic[0].1, 18_000.0);
    assert_eq!(record(file("8"), "").bounds[0].at_least, 9000.0);
    assert_eq!(record(file("2"), "").len(), 30);
}

#[test]
fn a_year_that_the_file_rejects_is_left_out() {
    let rows = String::from_iter(
        (0..30).map(|row| format!("15 Dec {},{},1.5\n", 1970 + row, if row == 9 { 400.0 } else { wave(row) })),
    );
    let found =
        series(format!("[STATION NUMBER]\n1\n[END]\n[AM Rejected]\n1979,1979\n[END]\n[AM Values]\n{rows}[END]\n"), "")
            .unwrap();
    assert!(found.summary.values == 29 && found.summary.max <= 35.0 && found.name == "Flow");
}

#[test]
fn quotations_are_those_of_the_csv_crate() {
    const NOTES: [&str; 7] = ["ok", "two\nlines", "a \"b\", c", "was\r\n2020-01-01,999,x", "", "5\" gap", "ends\n"];
    for (turn, style) in (0..NOTES.len()).zip([csv::QuoteStyle::Necessary, csv::QuoteStyle::Always].into_iter().cycle())
    {
        let mut writer = csv::WriterBuilder::new().quote_style(style).from_writer(Vec::new());
        writer.write_record(["date", "note", "load"]).unwrap();
        (0..60).for_each(|row| {
            writer.write_record([&date(row), NOTES[(row * row + turn) % 7], &wave(row).to_string()]).unwrap()
        });
        let bytes = writer.into_inner().unwrap();
        let expected = Vec::from_iter(
            csv::Reader::from_reader(&bytes[..]).records().map(|row| row.unwrap()[2].parse::<f64>().unwrap()),
        );
        assert_eq!(Vec::from_iter(series(&bytes, "").unwrap().readings.iter().map(|reading| reading.value)), expected);
    }
}

#[test]
fn a_stray_quotation_mark_loses_no_row() {
    let text = daily("load,note", 400, |row| format!("{},{}", wave(row), if row == 9 { "\"open" } else { "ok" }));
    assert_eq!(series(&text, "").unwrap().summary.values, 400);
    assert_eq!(
        csv::Reader::from_reader(text.as_bytes()).records().count(),
        10,
        "the csv crate takes the rest for one cell"
    );
}

#[test]
fn one_season_a_year_counts_by_the_year() {
    let days = (0..3652).filter(|day| (*day as f64 % 365.25) < 90.0);
    let text = "date,gust\n".to_owned() + &String::from_iter(days.map(|day| format!("{},{}\n", date(day), wave(day))));
    let (preparation, winters) = prepared(&text, "");
    assert_close(winters.unwrap().exposure / YEAR, 10.0, 0.02);
    assert!(codes(&preparation.warnings).contains(&"one_season"));
    assert_close(record(&text, "gap=10d").exposure / DAY, 900.0, 10.0);
    let januaries = text.lines().filter(|line| line.contains("-01-") || line.starts_with("date"));
    let (preparation, januaries) = prepared(Vec::from_iter(januaries).join("\n"), "");
    assert_close(januaries.unwrap().exposure / DAY, 310.0, 2.0);
    assert!(codes(&preparation.warnings).contains(&"one_season"));
}

#[test]
fn a_year_made_of_typical_months_is_unfit() {
    let is_warned = |year_of: fn(usize) -> usize| {
        let row =
            |day: usize| format!("{}{},{}\n", year_of(date(day)[5..7].parse().unwrap()), &date(day)[4..], wave(day));
        let text = "date,gust\n".to_owned() + &String::from_iter((366..731).map(row));
        codes(&prepared(text, "").0.warnings).contains(&"typical_year")
    };
    assert!(is_warned(|month| 1990 + month * 7 % 11));
    assert!(!is_warned(|_| 1990));
    let winters =
        (0..1461).filter(|day| (*day as f64 % 365.25) < 91.3).map(|day| format!("{},{}\n", date(day), wave(day)));
    assert!(!codes(&prepared(String::from_iter(winters), "").0.warnings).contains(&"typical_year"));
}

#[test]
fn serial_dates_are_not_taken_for_seconds() {
    let from = |first: usize| {
        "time,load\n".to_owned() + &String::from_iter((0..50).map(|row| format!("{}.5,{}\n", first + row, wave(row))))
    };
    assert!(listing(from(733_286), "").starts_with("2007-09-01 12:00:00="));
    assert_eq!(refusal(from(16_681), ""), "ambiguous_time_unit");
    assert!(listing(from(16_681), "time_unit=excel").starts_with("1945-09-01 12:00:00="));
}

#[test]
fn dates_that_change_their_order_are_refused_at_the_line() {
    let rows = (1..=28)
        .map(|day| format!("03/{day:02}/2020,{}\n", wave(day)))
        .chain((1..=28).map(|day| format!("{day:02}/04/2020,7\n")));
    let error = series("date,load\n".to_owned() + &String::from_iter(rows).replace("28/04", "01/05"), "").unwrap_err();
    assert!(error.code == "ambiguous_dates" && error.message.contains("line 42"), "{error}");
}

#[test]
fn another_unit_of_the_same_quantity_converts() {
    let text = daily("gust (0.1 m/s)", 30, |row| (100 + row * 37 % 30 * 10).to_string());
    let largest = |query| record(&text, query).peaks.into_iter().fold(0.0, f64::max);
    assert_eq!(
        [largest("kind=events"), largest("kind=events&unit=m/s"), largest("kind=events&unit=m/s&scale=2")],
        [390.0, 39.0, 780.0]
    );
    assert_close(largest("kind=events&unit=km/h"), 140.4, 1e-9);
}

#[test]
fn a_unit_that_only_labels_says_so() {
    use Severity::{Caution, Note, Serious};
    for (header, query, expected) in [
        ("gust (m/s)", "unit=kN", Some(Serious)),
        ("gust (Bft)", "unit=m/s", Some(Caution)),
        ("gust", "unit=m/s", Some(Note)),
        ("gust (Bft)", "unit=m/s&scale=1", None),
        ("gust (metres per second)", "unit=m/s", None),
    ] {
        let warnings = prepared(daily(header, 30, |row| wave(row).to_string()), query).0.warnings;
        let found = warnings.iter().find(|warning| warning.code == "unit_not_converted");
        assert_eq!(found.map(|warning| warning.severity), expected, "{header} {query}");
    }
}

#[test]
fn dry_days_are_no_events_however_few_the_showers() {
    let rain = record(daily("rain", 400, |row| if row % 20 == 7 { wave(row) } else { 0.0 }.to_string()), "");
    assert_eq!(rain.len(), 20);
}

#[test]
fn buoy_years_on_both_sides_of_a_renaming_join() {
    let old = "YYYY MM DD hh WD WSPD BAR\n2005 01 01 00 120 5.1 1001.5\n2005 01 01 01 130 6.1 1002.5\n";
    let new = "#YY MM DD hh mm WDIR WSPD PRES\n#yr mo dy hr mn degT m/s hPa\n2008 01 01 00 50 99 7.1 1003.5\n2008 01 01 01 50 90 4.0 998.0\n";
    for query in ["value=PRES", "value=BAR"] {
        let summary =
            read(&[("old", old.as_bytes()), ("new", new.as_bytes())], &Settings::of(query)).series.unwrap().summary;
        assert_eq!((summary.values, summary.min, summary.max), (4, 998.0, 1003.5));
    }
}

#[test]
fn the_last_of_many_gauges_keeps_its_flag() {
    let names = Vec::from_iter((100..350).map(|gauge| format!("g{gauge},g{gauge}_flag"))).join(",");
    let cells = |row| vec![format!("{},{}", wave(row), if row == 3 { "bad" } else { "ok" }); 250].join(",");
    assert_eq!(series(daily(&names, 10, cells), "value=g349").unwrap().readings.len(), 9);
}

#[test]
fn a_flag_that_may_be_anothers_leaves_nothing_out_but_casts_doubt_on_the_largest_value() {
    for (header, usual, odd) in [
        ("flow,temperature,quality", "4.5,1", "4.5,4"),
        ("QC_Flag,flow,temperature", "ok,4.5", "bad,4.5"),
        ("PRCP,PRCP_ATTRIBUTES", "\",,N\"", "\",X,N\""),
        ("Rain (mm),Period over which rain was measured (days)", "1", "4"),
        ("flow,", "A", "E"),
    ] {
        let file = |flagged: usize| {
            daily(header, 100, |row| {
                let (value, rest) =
                    (if row == 50 { 40.0 } else { wave(row) }, if row == flagged { odd } else { usual });
                match rest.split_once(',').filter(|_| header.starts_with("QC")) {
                    Some((flag, other)) => format!("{flag},{value},{other}"),
                    None => format!("{value},{rest}"),
                }
            })
        };
        for (flagged, is_doubted) in [(50, true), (7, false)] {
            let Readings { import, series: found, .. } = opened(file(flagged), "");
            let is_warned = codes(&import.warnings).contains(&"flagged_values");
            assert_eq!((found.unwrap().summary.values, is_warned), (100, is_doubted), "{header}");
        }
    }
}

#[test]
fn thousands_that_may_be_misread_or_lost_are_a_serious_doubt() {
    let serious = |text: &str, query: &str| {
        let warnings = opened(text, query).import.warnings.into_iter();
        Vec::from_iter(warnings.filter(|warning| warning.severity == Severity::Serious).map(|warning| warning.code))
    };
    let trucks = daily("Gewicht [kg]", 60, |row| format!("{:.3}", wave(row))).replace(',', ";");
    assert_eq!([serious(&trucks, ""), serious(&trucks, "decimal=comma")], [vec!["assumed_decimal"], vec![]]);
    for (header, usual, large) in [("flow", "", "1,072"), ("flow,grade", ",A", "1,072,A"), ("flow", "", "1.07 K")] {
        let text = daily(header, 60, |row| if row == 9 { large.into() } else { format!("{}{usual}", 4.0 * wave(row)) });
        assert_eq!(serious(&text, ""), ["lost_thousands"], "{large}");
    }
    let late = daily("flow", 2100, |row| if row == 2090 { "\"1,072\"".into() } else { (4.0 * wave(row)).to_string() });
    assert_eq!(series(late, "").unwrap().summary.max, 1072.0);
}

#[test]
fn a_frequent_minus_one_must_be_explained() {
    let severities = |every: usize, query: &str| {
        let text =
            daily("rain (mm)", 400, |row| if row % every == 0 { "-1".into() } else { (wave(row) - 10.0).to_string() });
        let warnings = opened(text, query).import.warnings;
        Vec::from_iter(warnings.iter().filter(|warning| warning.code == "missing_code").map(|warning| warning.severity))
    };
    assert_eq!([severities(2, ""), severities(20, "")], [[Severity::Serious], [Severity::Caution]]);
    assert_eq!([severities(2, "missing=none"), severities(2, "missing=-1")], [[], []]);
}

#[test]
fn unix_times_a_lifetime_ahead_are_questioned() {
    let warned = |start: f64, query: &str| {
        let text = timed((0..1000).map(|row| (start + 3600.0 * row as f64, wave(row))));
        codes(&opened(text, query).import.warnings).contains(&"assumed_time_unit")
    };
    assert_eq!([warned(3.7e9, ""), warned(3.7e9, "time_unit=unix"), warned(1.7e9, "")], [true, false, false]);
}
