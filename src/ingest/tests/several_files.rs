//! Several files as one record.

use super::*;

fn together(texts: &[&str]) -> Readings {
    read(&texts.iter().map(|text| ("file", text.as_bytes())).collect::<Vec<_>>(), &Settings::default())
}

fn merged(texts: &[&str]) -> String {
    together(texts).series.map_or_else(|error| error.code, |series| listed(&series))
}

#[test]
fn overlaps_count_once_and_equal_times_lose_nothing() {
    let early = "time,x\n2024-01-01,1\n2024-01-05,2\n2024-01-05,2\n2024-01-05,3";
    let late = "time,x\n2024-01-05,2\n2024-01-05,2\n2024-01-05,2\n2024-01-05,3\n2024-01-09,4";
    let expected = "2024-01-01=1, 2024-01-05=2, 2024-01-05=2, 2024-01-05=3, 2024-01-05=2, 2024-01-09=4";
    assert_eq!(merged(&[early, late]), expected);
    assert_eq!(together(&[late, early, late, early]).series.unwrap().readings.len(), 6);
    assert_eq!(together(&[early, late]).series.unwrap().overlaps, 3);
}

#[test]
fn files_that_each_count_from_zero_go_end_to_end() {
    let (one, other) = ("t (s),x\n0,1\n1,4\n2,3", "t (s),x\n0,1\n1,5\n2,6");
    assert_eq!(merged(&[one, other]), "0=1, 1=4, 2=3, 3=1, 4=5, 5=6");
    assert_eq!(codes(&together(&[one, other]).import.warnings), ["files_joined"]);
    assert_eq!(merged(&[one, one]), "0=1, 1=4, 2=3");
    assert_eq!(merged(&[one, other, other]), "0=1, 1=4, 2=3, 3=1, 4=5, 5=6");
}

#[test]
fn later_files_follow_the_first() {
    let zones = ["time,x\n2024-01-01T12:00+01:00,1", "time,x\n2024-06-01T12:00+02:00,2"];
    assert_eq!(merged(&["time,x (m)\n2024-01-01,1", "time,x (cm)\n2024-01-02,200"]), "2024-01-01=1, 2024-01-02=2");
    assert_eq!(merged(&zones), "2024-01-01 12:00:00=1, 2024-06-01 11:00:00=2");
    assert_eq!(merged(&["time,x\n02/03/2024,1", "time,x\n02/13/2024,2"]), "2024-02-03=1, 2024-02-13=2");
    assert_eq!(merged(&["time,a,b\n2024-01-01,1,9", "time,b,a\n2024-01-02,9,2"]), "2024-01-01=1, 2024-01-02=2");
}

#[test]
fn unlike_files_are_refused() {
    for other in ["time,x (kg)\n2024-01-02,2", "time,y (kN)\n2024-01-02,2", "time (s),x (kN)\n5,2", "x (kN)\n2"] {
        assert_eq!(merged(&["time,x (kN)\n2024-01-01,1", other]), "files_differ", "{other}");
    }
}

/// A reading every `step` hours over these days of a record.
fn sensor(days: std::ops::Range<i32>, step: usize, value: impl Fn(i32) -> i32) -> String {
    let row = |hour: i32| format!("{},{}\n", 1_700_006_400 + 3600 * hour, value(hour / 24));
    "time,x\n".to_owned() + &String::from_iter((24 * days.start..24 * days.end).step_by(step).map(row))
}

#[test]
fn two_sensors_are_joined_only_on_request() {
    let (one, other) = (sensor(0..10, 24, |day| day % 3), sensor(0..10, 24, |day| day % 3 + 10));
    assert_eq!(merged(&[&one, &other]), "files_overlap");
    let readings = read(&[("a", one.as_bytes()), ("b", other.as_bytes())], &Settings::of("join=yes"));
    assert_eq!(
        (readings.series.unwrap().readings.len(), codes(&readings.import.warnings)),
        (10, vec!["files_disagree"])
    );
}

#[test]
fn records_of_one_time_are_told_from_the_parts_of_one_record() {
    let flow = |day: i32| 5 + day * 7 % 11;
    let rain = |wet: i32| sensor(0..400, 24, |day| if day % 40 == wet { flow(day) } else { 0 });
    let (whole, at_other_hours) = (sensor(0..400, 24, flow), sensor(0..400, 25, |day| flow(day) + 20));
    assert_eq!(merged(&[&rain(3), &rain(17)]), "files_overlap");
    assert_eq!(merged(&[&whole, &at_other_hours]), "files_overlap");

    let count = |texts: &[&str]| together(texts).series.unwrap().readings.len();
    let with_a_gap = sensor(0..100, 24, flow) + sensor(300..400, 24, flow).trim_start_matches("time,x\n");
    assert_eq!(count(&[&with_a_gap, &sensor(100..300, 24, flow)]), 400);
    assert_eq!(count(&[&whole, &sensor(380..800, 24, |day| flow(day) + 1)]), 800);
    assert_eq!(count(&[&whole, &whole, &whole]), 400);
}

#[test]
fn one_reading_in_two_units_counts_once() {
    let rows = |unit: &str, factor: f64| {
        daily(&format!("load ({unit})"), 200, |row| format!("{:.2}", factor * (wave(row) + 0.07)))
    };
    let Readings { import, series, .. } = together(&[&rows("kN", 1.0), &rows("N", 1000.0)]);
    assert_eq!((series.unwrap().overlaps, codes(&import.warnings)), (200, vec![]));
}

/// Irregular events, about `hours` apart. Those of two `lanes` never share a time.
fn passages(column: &str, hours: usize, lane: usize, size: usize) -> String {
    let times = (0..300).scan(1_700_000_000 + lane, |time, row| {
        *time += 360 * hours * (1 + row * row % 19);
        Some(format!("{time},{}\n", size + row * 37 % 100))
    });
    format!("time,{column}\n") + &String::from_iter(times)
}

#[test]
fn lanes_are_joined_but_not_two_gauges_or_the_floods_of_two_rivers() {
    let (near, far) = (passages("strain", 1, 0, 100), passages("strain", 1, 7, 300));
    let Readings { import, series, .. } = together(&[&near, &far]);
    assert_eq!((series.unwrap().readings.len(), codes(&import.warnings)), (600, vec!["files_disagree"]));
    let apart = read(&[("a", near.as_bytes()), ("b", far.as_bytes())], &Settings::of("join=no"));
    assert_eq!(apart.series.unwrap_err().code, "files_overlap");

    assert_eq!(merged(&[&near, &passages("strain", 1, 0, 300)]), "files_overlap");
    assert_eq!(merged(&[&passages("gust", 1, 0, 100), &passages("gust", 1, 7, 300)]), "files_overlap");
    assert_eq!(merged(&[&passages("x", 1000, 0, 100), &passages("x", 1000, 7, 300)]), "files_overlap");
}
