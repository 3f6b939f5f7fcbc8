//! Measured records, against figures computed with pandas and pyextremes.

use super::*;
use crate::record::Kind;
use crate::testing::{assert_close, shared_data};
use crate::time::{DAY, HOUR, YEAR};

#[test]
fn every_file_gives_the_figures_that_pandas_does() {
    let Some(expected) = shared_data("expected.json") else { return };
    for case in serde_json::from_slice::<Vec<serde_json::Value>>(&expected).unwrap() {
        let name = case["file"].as_str().unwrap();
        let bytes = shared_data(name).unwrap();
        let summary = series(&bytes, &format!("value={}", case["value"].as_str().unwrap())).expect(name).summary;
        assert_eq!(summary.values as u64, case["values"], "{name}");
        for (found, key) in [(summary.min, "min"), (summary.max, "max")] {
            assert_close(found, case[key].as_f64().unwrap(), 1e-12 * found.abs());
        }
        if let Some(time) = case["time_of_max"].as_str() {
            assert_eq!(format::iso_time(summary.time_of_max), time, "{name}");
        }
        assert_eq!(series(&bytes, "").expect(name).summary, summary, "the automatic column of {name}");
    }
}

#[test]
fn storms_are_those_that_pyextremes_finds() {
    let Some(bytes) = shared_data("ecbench_A.txt") else { return };
    assert_eq!(record(bytes, "trigger=4&separation=48h").len(), 58);
}

#[test]
fn three_buoy_years_are_at_most_three_years() {
    let files = ["46035h2008.txt", "46035h1999.txt", "46035h2005.txt"].map(|name| Some((name, shared_data(name)?)));
    let [Some(a), Some(b), Some(c)] = &files else { return };
    let series = read(&[a, b, c].map(|(name, bytes)| (*name, &bytes[..])), &Settings::default()).series.unwrap();
    let hours = (7257 + 8726 + 8551) as f64 * HOUR;
    // In 2008 the buoy changed the minute at which it reports, so a few rows are less than an hour apart.
    assert_close(
        prepare(&series, &Settings::of("kind=events")).1.unwrap().exposure.seconds(),
        (hours - 2.0 * HOUR).seconds(),
        (2.0 * HOUR).seconds(),
    );
    let series = prepare(&series, &Settings::default()).1.unwrap();
    assert!((hours..3.0 * YEAR).contains(&series.exposure), "{} years", series.exposure / YEAR);
    assert!(series.len() >= 30, "{} storms", series.len());
    assert_eq!(series.quantity.unit, "m");
}

#[test]
fn exposure_matches_what_the_sources_say() {
    let Some(bytes) = shared_data("swiss_wim_405_daily_top10.csv") else { return };
    // Ten events on each observed day.
    assert_close(record(bytes, "").exposure / DAY, 2524.0, 25.0);
    assert_eq!(record(shared_data("usgs_earthquakes_query.csv").unwrap(), "").spans.len(), 1);
    assert_eq!(record(shared_data("cheeseboro.csv").unwrap(), "kind=events").exposure, 7398.0 * HOUR);
    for (name, years) in [("portpirie.csv", 65.0), ("usgs_waterservices_peaks.txt", 20.0)] {
        let record = record(shared_data(name).unwrap(), "");
        assert_eq!((record.quantity.kind, record.exposure, record.spans.len()), (Kind::Maxima, years * YEAR, 1));
    }
}
