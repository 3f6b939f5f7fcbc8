use super::*;
use crate::ingest::read;
use crate::notice::Severity;
use crate::pulses::prepare;
use crate::record::Load;
use crate::time::{DAY, HOUR, Instant};

fn series(files: &[&str], query: &str) -> Series {
    let names = ["one", "two"];
    read(&Vec::from_iter(names.into_iter().zip(files.iter().map(|text| text.as_bytes()))), &Settings::of(query))
        .series
        .unwrap()
}

/// A row for each hour of these that has cells.
fn hourly(header: &str, hours: usize, cells: impl Fn(usize) -> Option<String>) -> String {
    let row = |hour| {
        Some(format!(
            "{},{}\n",
            crate::format::iso_time(Instant::at(10_957.0 * DAY + hour as f64 * HOUR)),
            cells(hour)?
        ))
    };
    format!("time,{header}\n{}", String::from_iter((0..hours).filter_map(row)))
}

/// Tenths of a millimetre, in showers.
fn rain(hour: usize) -> usize {
    if hour % 53 < 9 { hour * hour % 47 } else { 0 }
}

fn values(derived: &Derived) -> Vec<f64> {
    derived.series.readings.iter().map(|reading| reading.value).collect()
}

fn refusal(text: &str, query: &str) -> String {
    derive(&series(&[text], query), &Settings::of(query)).err().unwrap().message
}

#[test]
fn a_window_is_the_sum_of_its_readings_and_one_with_a_gap_is_dropped_and_counted() {
    let is_read = |hour: usize| hour != 100 && !(300..310).contains(&hour);
    let text = hourly("rain (mm)", 500, |hour| is_read(hour).then(|| (rain(hour) as f64 / 10.0).to_string()));
    let read = series(&[&text], "");
    for length in [1, 2, 6, 24] {
        let whole = (length - 1..500).filter(|end| (end + 1 - length..=*end).all(is_read));
        let tenths = Vec::from_iter(whole.map(|end| (end + 1 - length..=end).map(rain).sum::<usize>()));
        let sums = derive(&read, &Settings::of(&format!("moving=sum:{length}h"))).unwrap();
        assert_eq!(values(&sums), Vec::from_iter(tenths.iter().map(|sum| *sum as f64 / 10.0)));
        let counts = Vec::from_iter(sums.skipped.iter().map(|skipped| skipped.count));
        assert_eq!(counts, if length == 1 { vec![] } else { vec![length - 1, 2 * (length - 1)] });

        let means = derive(&read, &Settings::of(&format!("moving=mean:{length}h"))).unwrap();
        let error = |(mean, sum): (f64, &usize)| (mean - *sum as f64 / 10.0 / length as f64).abs();
        assert!(values(&means).into_iter().zip(&tenths).map(error).all(|error| error < 1e-10));
    }
}

#[test]
fn a_calm_hour_adds_nothing_and_a_saturated_one_makes_a_bound() {
    let cell = |hour| match hour {
        50 => ">30",
        _ if hour % 10 < 5 => "<0.2",
        _ => "1.5",
    };
    let read = series(&[&hourly("rain (mm)", 100, |hour| Some(cell(hour).into()))], "");
    let sums = derive(&read, &Settings::of("moving=sum:3h")).unwrap();
    assert_eq!(values(&sums)[..6], [0.0, 0.0, 0.0, 1.5, 3.0, 4.5]);
    assert_eq!(sums.series.limits.read(values(&sums)[48]), (33.0, Some(crate::ingest::Side::Above)));
}

#[test]
fn no_window_holds_an_excluded_reading() {
    let text =
        hourly("rain (mm)", 3000, |hour| Some(if (24..48).contains(&hour) { 70 } else { rain(hour) }.to_string()));
    let largest = (54..3000).map(|end| (end - 5..=end).map(rain).sum::<usize>()).max().unwrap();
    for query in ["exclude=2000-01-02..2000-01-02", "from=2000-01-03"] {
        let settings = Settings::of(&format!("moving=sum:6h&{query}"));
        assert_eq!(prepare(&series(&[&text], ""), &settings).1.unwrap().loads()[1], largest as f64, "{query}");
    }
}

#[test]
fn a_largest_reading_that_no_window_holds_is_told() {
    let text = hourly("rain (mm)", 2000, |hour| {
        (hour != 499 && hour != 502).then(|| if hour == 500 { 60 } else { rain(hour) }.to_string())
    });
    let read = series(&[&text], "");
    assert!(derive(&read, &Settings::of("moving=sum:2h")).unwrap().doubts.is_empty());
    let doubts = derive(&read, &Settings::of("moving=sum:3h")).unwrap().doubts;
    assert!(matches!(doubts[..], [Caveat::BrokenWindows { largest: Some((load, _)), .. }] if load == Load::new(60.0)));
}

#[test]
fn what_has_no_moving_sum_is_refused_with_the_cause() {
    let of = |header| hourly(header, 200, |hour| Some(rain(hour).to_string()));
    assert!(refusal(&of("rain"), "moving=sum:90min").contains("such as 2 hours"));
    assert!(refusal(&of("rain"), "moving=sum:30d").contains("no unbroken stretch"));
    assert!(refusal(&of("air (°C)"), "moving=sum:2h").contains("mean"));
    let irregular = hourly("load", 4000, |hour| (hour * hour % 97 < 9).then(|| rain(hour).to_string()));
    assert!(refusal(&irregular, "moving=mean:2h").contains("regular step"));
}

fn direction(hour: usize) -> usize {
    hour / 7 * 41 % 360
}

fn speed(hour: usize) -> f64 {
    (hour * hour % 1009) as f64 / 50.0
}

#[test]
fn a_sector_keeps_its_own_readings_and_the_whole_exposure() {
    let text = hourly("speed (m/s),direction", 9000, |hour| Some(format!("{},{}", speed(hour), direction(hour))));
    let query = "value=speed&filter=direction:345..15&kind=series";
    let (account, record) = prepare(&series(&[&text], query), &Settings::of(query));
    let inside = Vec::from_iter((0..9000).filter(|hour| direction(*hour) >= 345 || direction(*hour) <= 15));
    let record = record.unwrap();
    assert_eq!((account.summary.values, record.exposure), (inside.len(), 9000.0 * HOUR));
    assert_eq!(record.loads()[1], inside.iter().map(|hour| speed(*hour)).fold(0.0, f64::max));
    assert!(
        record.times.iter().all(|time| inside.contains(&(((time.since_origin() - 10_957.0 * DAY) / HOUR) as usize)))
    );
    // A day without that wind is a quiet day, and not a missing one.
    assert_eq!(record.highs.times.len(), 375);
    assert_eq!(account.skipped.iter().map(|skipped| skipped.count).sum::<usize>() + record.len(), 9000);
}

#[test]
fn rows_that_share_a_time_keep_their_own_lane_through_sorting_and_overlaps() {
    let one = "time,load,lane\n2020-01-05,50,2\n2020-01-03,31,1\n2020-01-03,32,2\n2020-01-01,10,1\n";
    let two = "time,load,lane\n2020-01-09,91,1\n2020-01-05,50,2\n2020-01-09,92,2\n2020-01-06,60,\n";
    let query = "value=load&where=none&filter=lane:2..2";
    let read = series(&[one, two], query);
    let derived = derive(&read, &Settings::of(query)).unwrap();
    let rows = values(&derived).into_iter().zip(&derived.class.as_ref().unwrap().is_inside);
    assert_eq!(Vec::from_iter(rows.filter(|row| *row.1).map(|row| row.0)), [32.0, 50.0, 92.0]);
    assert!(derived.skipped[0].count == 1 && matches!(derived.doubts[..], [Caveat::Unfiltered { count: 1, .. }]));
}

#[test]
fn a_filter_that_cuts_the_tail_or_keeps_nothing_says_so() {
    let text = hourly("speed (m/s),direction", 900, |hour| Some(format!("{},{}", speed(hour), direction(hour))));
    let query = "value=speed&filter=speed:..15";
    let (account, _) = prepare(&series(&[&text], query), &Settings::of(query));
    assert!(account.warnings.iter().any(|warning| warning.code == "filtered" && warning.severity == Severity::Caution));
    assert!(refusal(&text, "value=speed&filter=direction:400..").contains("runs from 0 to"));
    assert!(refusal(&text, "value=speed&filter=heading:0..90").contains("is no column"));
}

#[test]
fn of_several_ranges_of_one_column_any_will_do() {
    let rows = String::from_iter((0..100).map(|row| format!("{row},{},{}\n", row * 7 % 13, row % 10)));
    let settings = Settings::of("value=x&filter=lane:0..1;lane:7..7");
    let series = read(&[("file", format!("time (s),x,lane\n{rows}").as_bytes())], &settings).series.unwrap();
    assert_eq!(super::derive(&series, &settings).unwrap().series.summary.values, 30);
}
