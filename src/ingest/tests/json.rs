//! JSON in the shapes that agencies give it, with simulated values. pandas' own shapes are among the fixtures.

use super::*;

const DAYS: usize = 30;

fn each(item: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..DAYS).map(item)).join(",")
}

/// A list of dates.
fn dates() -> String {
    each(|day| format!(r#""{}""#, date(day)))
}

fn loads(factor: f64) -> String {
    each(|day| (factor * wave(day)).to_string())
}

fn records(factor: f64) -> String {
    each(|day| format!(r#"{{"time":"{}","flow":{}}}"#, date(day), factor * wave(day)))
}

fn open_meteo() -> String {
    let hours = each(|hour| format!(r#""{}T{:02}:00""#, date(hour / 24), hour % 24));
    format!(
        r#"{{"latitude":52.5,"elevation":38.0,"daily_units":{{"time":"iso8601","wind_gusts_10m":"mph"}},
        "hourly_units":{{"time":"iso8601","temperature_2m":"°C","wind_gusts_10m":"km/h"}},
        "hourly":{{"time":[{hours}],"temperature_2m":[{}],"wind_gusts_10m":[{}]}},
        "daily":{{"time":[{}],"wind_gusts_10m":[{}]}}}}"#,
        loads(0.5),
        loads(1.0),
        dates(),
        loads(2.0),
    )
}

fn usgs_series(site: &str, variable: &str, unit: &str, factor: f64) -> String {
    let values = each(|day| {
        let (value, flags) = if day == 3 { (-999_999.0, r#""P","Ice""#) } else { (factor * wave(day), r#""A""#) };
        format!(r#"{{"value":"{value}","qualifiers":[{flags}],"dateTime":"{}T00:00:00.000-05:00"}}"#, date(day))
    });
    format!(
        r#"{{"sourceInfo":{{"siteName":"{site}","siteCode":[{{"value":"01646500"}}],"geoLocation":{{"latitude":38.9}}}},
        "variable":{{"variableCode":[{{"value":"00060"}}],"variableName":"{variable}","unit":{{"unitCode":"{unit}"}},
        "noDataValue":-999999.0}},"values":[{{"value":[{values}],"method":[{{"methodID":69928}}]}}]}}"#
    )
}

fn usgs() -> String {
    let all = [
        usgs_series("Weir", "Gage height, ft", "ft", 0.5),
        usgs_series("Weir", "Streamflow, ft&#179;/s", "ft3/s", 1.0),
        usgs_series("Ford", "Streamflow, ft&#179;/s", "ft3/s", 2.0),
    ];
    format!(r#"{{"name":"ns1:timeSeriesResponseType","value":{{"timeSeries":[{}]}},"nil":false}}"#, all.join(","))
}

fn co_ops() -> String {
    let data = each(|day| {
        let value = if day == 3 { String::new() } else { format!("{:.3}", wave(day)) };
        format!(r#"{{"t":"{} 00:00","v":"{value}","s":"0.00{}","f":"0,0,0,0","q":"v"}}"#, date(day), day * 7 % 10)
    });
    format!(r#"{{"metadata":{{"id":"8454000","name":"Harbour","lat":"41.8071"}},"data":[{data}]}}"#)
}

fn environment_agency() -> String {
    let items = each(|day| {
        let value = if day == 3 { "[1,2]".into() } else { wave(day).to_string() };
        format!(
            r#"{{"@id":"readings/{day}","dateTime":"{}T00:00:00Z","measure":"1491-level","value":{value}}}"#,
            date(day)
        )
    });
    format!(
        r#"{{"@context":"context.jsonld","meta":{{"version":"0.9","hasFormat":["a.csv","a.rdf"]}},"items":[{items}]}}"#
    )
}

fn geo_json() -> String {
    let features = each(|day| {
        format!(
            r#"{{"type":"Feature","properties":{{"mag":{},"time":{}}},"geometry":{{"type":"Point","coordinates":[{day}.5,3,9]}}}}"#,
            wave(day),
            (10_957 + day as u64) * 86_400_000,
        )
    });
    format!(r#"{{"type":"FeatureCollection","features":[{features}],"bbox":[0,3,9,30,3,9]}}"#)
}

fn erddap() -> String {
    format!(
        r#"{{"table":{{"columnNames":["station","time","wvht"],"columnTypes":["String","String","float"],
        "columnUnits":[null,"UTC","m"],"rows":[{}]}}}}"#,
        each(|day| format!(r#"["41001","{}T00:00:00Z",{}]"#, date(day), wave(day))),
    )
}

fn power() -> String {
    let keyed = |factor: f64| {
        each(|day| {
            format!(r#""{}":{}"#, date(day).replace('-', ""), if day == 3 { -999.0 } else { factor * wave(day) })
        })
    };
    format!(
        r#"{{"geometry":{{"coordinates":[1.1,9.5,402.3]}},"properties":{{"parameter":{{"T2M":{{{}}},"WS10M":{{{}}}}}}},
        "header":{{"fill_value":-999.0}},"parameters":{{"T2M":{{"units":"C","longname":"Temperature at 2 Meters"}},
        "WS10M":{{"units":"m/s","longname":"Wind Speed at 10 Meters"}}}}}}"#,
        keyed(0.5),
        keyed(1.0),
    )
}

fn frost() -> String {
    let observation = |element: &str, unit: &str, height: u8, value: f64| {
        format!(
            r#"{{"elementId":"{element}","value":{value},"unit":"{unit}","level":{{"levelType":"height_above_ground",
            "unit":"m","value":{height}}},"timeOffset":"PT0H","timeSeriesId":0,"qualityCode":0}}"#
        )
    };
    let data = each(|day| {
        let all = [("air_temperature", "degC", 2, 0.5), ("wind_speed", "m/s", 10, 1.0), ("wind_speed", "m/s", 50, 2.0)];
        let all = all.map(|(element, unit, height, factor)| observation(element, unit, height, factor * wave(day)));
        format!(
            r#"{{"sourceId":"SN1:0","referenceTime":"{}T00:00:00.000Z","observations":[{}]}}"#,
            date(day),
            all.join(",")
        )
    });
    format!(r#"{{"@type":"ObservationResponse","totalItemCount":{DAYS},"data":[{data}]}}"#)
}

pub(super) fn agencies() -> [String; 8] {
    [open_meteo(), usgs(), co_ops(), environment_agency(), geo_json(), erddap(), power(), frost()]
}

/// Checks the readings, of which the fourth may be missing, and that nothing is asked. Returns the unit.
#[track_caller]
fn read_as(text: &str, query: &str, factor: f64, has_gap: bool) -> String {
    let Readings { import, series, .. } = opened(text, query);
    let days = (0..DAYS).filter(|day| !has_gap || *day != 3);
    let expected = Vec::from_iter(days.map(|day| format!("{}={}", date(day), factor * wave(day)))).join(", ");
    let series = series.unwrap();
    assert_eq!(listed(&series), expected);
    assert!(import.warnings.iter().all(|warning| warning.severity != Severity::Serious), "{:?}", import.warnings);
    series.unit
}

#[test]
fn plain_shapes() {
    let rows = each(|day| format!(r#"["{}",{}]"#, date(day), wave(day)));
    for text in [
        format!("[{}]", records(1.0)),
        format!("\u{feff} {{\"data\": [{}]}}\n", records(1.0)),
        records(1.0).replace("},", "}\r\n"),
        format!(r#"{{"time":[{}],"flow":[{}]}}"#, dates(), loads(1.0)),
        format!("[{rows}]"),
        rows.replace("],", "]\n"),
        format!(r#"[["time","flow"],{rows}]"#),
        format!(r#"{{"data":[{rows}],"fields":[{{"id":"time"}},{{"id":"flow"}}]}}"#),
        format!("{{{}}}", each(|day| format!(r#""{}":{}"#, date(day), wave(day)))),
        format!("{{{}}}", each(|day| format!(r#""key{day}":{{"time":"{}","flow":{}}}"#, date(day), wave(day)))),
    ] {
        assert_eq!(read_as(&text, "", 1.0, false), "", "{text}");
    }
    assert_eq!(listing("[5, NaN, 7.5, 6]", "interval=1s"), "0=5, 2=7.5, 3=6");
    assert_eq!(read_as(&format!("[{}]", records(1.0).replace(&format!(":{}}}", wave(3)), ":NaN}")), "", 1.0, true), "");
    assert!(series(super::containers::utf16(&format!("\u{feff}{}", erddap()), u16::to_le_bytes), "").is_ok());
    assert!(series(super::containers::gzip(erddap().as_bytes()), "").is_ok());
}

#[test]
fn envelopes_give_units_and_null_values() {
    assert_eq!(read_as(&erddap(), "", 1.0, false), "m");
    assert_eq!(read_as(&power(), "", 1.0, true), "m/s");
    assert_eq!(read_as(&geo_json(), "", 1.0, false), "");
    assert_eq!(read_as(&co_ops(), "value=v", 1.0, true), "");
    assert_eq!(read_as(&usgs_series("Weir", "Streamflow", "ft3/s", 1.0), "", 1.0, true), "ft3/s");
    assert_eq!(read_as(&records(1.0).replace('}', r#","unit":"mm"}"#).replace("},", "}\n"), "", 1.0, false), "mm");
    let stating = |statement: &str| read_as(&format!(r#"{{{statement},"data":[{}]}}"#, records(1.0)), "", 1.0, false);
    let statements =
        [r#""unit":"l/s""#, r#""units":{"flow":"l/s"}"#, r#""altitude":{"unit":"m"}"#, r#""units":"metric""#];
    assert_eq!(statements.map(stating), ["l/s", "l/s", "", ""]);
}

#[test]
fn a_list_in_place_of_a_value_is_counted() {
    read_as(&environment_agency(), "", 1.0, true);
    let skipped = &opened(environment_agency(), "").import.files[0].skipped;
    assert_eq!(Vec::from_iter(skipped.iter().map(|skipped| &skipped.lines[..])), [[[4, 4]]]);
}

#[test]
fn sibling_series_are_never_pooled() {
    let offered = |text: &str| {
        let import = opened(text, "").import;
        assert!(import.warnings.iter().any(|warning| warning.severity == Severity::Serious), "{text}");
        Vec::from_iter(import.files[0].offered_series.iter().map(|offer| offer.value.clone()))
    };
    let choices = offered(&usgs());
    assert_eq!(
        choices,
        ["Weir, Gage height, ft", "Weir, Streamflow, ft³/s", "Ford, Streamflow, ft³/s"]
            .map(|label| format!("Series:{label}"))
    );
    assert_eq!(read_as(&usgs(), &format!("where={}", choices[0]), 0.5, true), "ft");
    assert_eq!(read_as(&usgs(), &format!("where={}", choices[2]), 2.0, true), "ft3/s");

    let choices = offered(&frost());
    assert_eq!(choices.len(), 3, "{choices:?}");
    assert!(read_as(&frost(), &format!("where={}", choices[2]), 2.0, false).starts_with("m/s"));

    let one_height = frost().replace(r#""value":50}"#, r#""value":10}"#);
    assert_eq!(series(one_height, "").unwrap().name, "value");

    let named = format!(r#"{{"north":[{}],"south":[{}]}}"#, records(1.0), records(2.0));
    assert_eq!(offered(&named), ["Series:north", "Series:south"]);
    let nameless = format!("[[{}],[{}]]", records(1.0), records(2.0));
    assert_eq!(offered(&nameless), ["Series:#1", "Series:#2"]);
    let mixed = records(1.0).replace('{', r#"{"sensor":"a","#) + "," + &records(2.0).replace('{', r#"{"sensor":"b","#);
    let stations = format!(r#"[{{"id":"A","opened":"1990-01-01","data":[{mixed}]}},{{"id":"B","data":[{mixed}]}}]"#);
    assert_eq!(offered(&stations).len(), 4);
}

#[test]
fn unlike_tables_are_sheets() {
    let Readings { import, series, .. } = opened(open_meteo(), "");
    let series = series.unwrap();
    assert_eq!((&*series.name, &*series.unit, series.readings.len()), ("wind_gusts_10m", "km/h", DAYS));
    assert_eq!(import.files[0].sheets, ["hourly", "daily"]);
    assert!(codes(&import.warnings).contains(&"other_sheets"));
    assert_eq!(read_as(&open_meteo(), "sheet=daily", 2.0, false), "mph");
    assert_eq!(refusal(open_meteo(), "sheet=weekly"), "no_such_sheet");
}

#[test]
fn text_that_starts_with_a_bracket_is_text() {
    for top in [
        "[STATION NUMBER]\n12\nt,v",
        "[s],[kN]",
        "[1],[2]",
        "[0,5 m]\nt,v",
        "[\"a\"]\nt,v",
        "{note}\nt,v",
        "[2024-01-01]\nt,v",
    ] {
        let import = opened(format!("{top}\n0.5,3\n1.5,7\n2.5,4\n"), "").import;
        assert!(import.files[0].format.contains("UTF-8"), "{top}");
    }
}

#[test]
fn broken_and_oversized_json_is_refused_for_its_cause() {
    for (text, code, cause) in [
        ("[{\"a\": NaN},\n {\"a\": 2,}]", "damaged_file", "line 2, column 10 (trailing comma)"),
        ("[{\"a\": 1}, {\"a\"", "damaged_file", "line 1, column 15 (the file ends"),
        ("{'a': 1}", "damaged_file", "line 1, column 2"),
        (r#"[{"a":1,"a":2}]"#, "damaged_file", "two values for “a”"),
        (r#"{"error":{"message":"No data was found.","code":404}}"#, "no_numeric_column", "no series"),
        (&"[{\"a\":".repeat(5000), "damaged_file", "recursion limit"),
        (&format!("[{}0]", "0,".repeat(10_000_000)), "too_large", "10,000,000 values"),
        (&format!("{{\"a\":{}", " ".repeat(100_000_000)), "too_large", "100 MB"),
    ] {
        let error = series(text, "").unwrap_err();
        assert!(error.code == code && error.message.contains(cause), "{error}");
    }
}
