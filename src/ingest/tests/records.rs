//! From readings to pulses.

use rand::RngExt;
use rand_distr::StandardNormal;

use super::*;
use crate::numeric::stream;
use crate::record::Kind;
use crate::testing::assert_close;
use crate::time::{DAY, Instant, SECOND, YEAR};

fn each_second(loads: &[f64]) -> String {
    timed(loads.iter().enumerate().map(|(second, load)| (second as f64, *load)))
}

/// Twenty minutes at 20 Hz of simulated strain: 60 vehicles of 30 to 89 over unit noise, plus `baseline`.
fn strain(sign: f64, baseline: fn(f64) -> f64) -> String {
    let mut random = stream(3, "strain", 0);
    timed((0..24_000).map(|row| {
        let (time, vehicle) = (f64::from(row) / 20.0, row / 400);
        let pulse = f64::from(30 + vehicle * 7 % 60) * (-((time % 20.0 - 10.0) / 0.4).powi(2)).exp();
        (time, baseline(time) + sign * pulse + random.sample::<f64, _>(StandardNormal))
    }))
}

#[test]
fn pulses_as_worked_by_hand() {
    let text = each_second(&[0.0, 3.0, 5.0, 1.0, 4.0, 0.0, 2.0, 0.0, 6.0, 6.0, 0.0, -4.0]);
    let pulses = |query| {
        Some(record(&text, query))
            .map(|record| (Vec::from_iter(record.times.into_iter().map(Instant::seconds)), record.peaks))
            .unwrap()
    };
    assert_eq!(pulses("trigger=2&separation=2s"), (vec![2.0, 8.0], vec![5.0, 6.0]));
    assert_eq!(pulses("trigger=2&separation=1s"), (vec![2.0, 4.0, 8.0], vec![5.0, 4.0, 6.0]));
    assert_eq!(pulses("trigger=2&separation=4s"), (vec![8.0], vec![6.0]));
    assert_eq!(pulses("trigger=-1&tail=lower&scale=2"), (vec![11.0], vec![8.0]));
    assert_eq!(pulses("trigger=4&kind=events"), (vec![2.0, 8.0, 9.0], vec![5.0, 6.0, 6.0]));
}

#[test]
fn each_vehicle_is_one_pulse() {
    let cases = [
        (strain(1.0, |_| 0.0), "", vec![]),
        (strain(-1.0, |_| 0.0), "tail=lower", vec![]),
        (strain(1.0, |_| -1500.0), "detrend=offset", vec![]),
        (strain(1.0, |time| time / 5.0), "detrend=drift", Vec::<&str>::new()),
    ];
    for (text, query, warnings) in cases {
        let (account, record) = prepared(text, query);
        let record = record.unwrap();
        assert_eq!((record.len(), codes(&account.warnings)), (60, warnings), "{query}");
        assert!(account.signal.len() <= 1200 && account.signal.iter().any(|(_, load)| load.number().abs() > 87.0));
        for (vehicle, peak) in record.peaks.iter().enumerate() {
            assert_close(*peak, (30 + vehicle * 7 % 60) as f64, 4.0);
        }
    }
}

#[test]
fn a_signal_that_needs_a_setting_says_so() {
    let glitch = |time: f64| if time == 305.0 { 900.0 } else { 0.0 };
    let cases = [
        (strain(-1.0, |_| 0.0), "downward"),
        (strain(1.0, |_| -1500.0), "offset"),
        (strain(1.0, |time| time / 5.0), "drift"),
        (strain(1.0, glitch), "spike"),
    ];
    for (text, code) in cases {
        assert!(codes(&prepared(text, "").0.warnings).contains(&code), "{code}");
    }
    assert_eq!(record(strain(1.0, glitch), "exclude=305s").len(), 60);
    // The first vehicle is too broad to be a spike, so its whole pulse goes.
    assert_eq!(record(strain(1.0, |_| 0.0), "exclude=10s").len(), 59);
}

#[test]
fn ranges_leave_the_exposure_and_single_times_do_not() {
    let days: String = (1..=20).map(|day| format!("2024-01-{day:02} 06:30:15.7,{}\n", day % 3)).collect();
    let left = |query: &str| {
        let record = record(&days, &format!("kind=events&{query}"));
        (record.len(), (record.exposure / DAY * 10.0).round() / 10.0)
    };
    assert_eq!(left(""), (20, 20.0));
    assert_eq!(left("from=2024-01-03&to=2024-01-12"), (10, 10.0));
    assert_eq!(left("to=2024-01"), (20, 20.0));
    assert_eq!(left("exclude=2024-01-05..2024-01-07,2024-01-10T06:30:15"), (16, 17.0));
    assert_eq!(left("exclude=2024-01-10T06:30:16"), (20, 20.0));
    assert_eq!(left("exposure=5d"), (20, 5.0));
}

#[test]
fn the_kind_follows_the_times() {
    let kind = |text: String| Some(record(text, "")).map(|record| (record.quantity.kind, record.exposure)).unwrap();
    let rows =
        |row: &dyn Fn(u32) -> String| (0..24).map(|index| format!("{},{}\n", row(index), index * 7 % 11)).collect();
    assert_eq!(kind(rows(&|year| (1950 + year + year / 12 * 5).to_string())), (Kind::Maxima, 24.0 * YEAR));
    assert_eq!(kind(rows(&|year| format!("{}-{:02}-15", 1950 + year, 1 + year * 5 % 12))), (Kind::Maxima, 24.0 * YEAR));
    assert_eq!(
        kind(rows(&|month| format!("{}-{:02}-15", 1950 + month / 12, 1 + month % 12))),
        (Kind::Maxima, 2.0 * YEAR)
    );
    assert_eq!(kind(rows(&|day| format!("1950-01-{:02}", 1 + day))), (Kind::Events, 24.0 * DAY));
    assert_eq!(
        kind(timed((0..500).map(|row| (f64::from(row), f64::from(row * 7 % 11))))),
        (Kind::Series, 500.0 * SECOND)
    );
    assert_eq!(kind(rows(&|row| format!("1950-01-{:02}", 1 + row / 3))).0, Kind::Events);
    let uneven = (0..500).map(|row| (f64::from(row / 2 * 30 + row % 2 * 10), (f64::from(row) / 9.0).sin()));
    assert_eq!(kind(timed(uneven)).0, Kind::Series);
    assert_eq!(kind(rows(&|row| row.to_string())), (Kind::Events, 24.0 * DAY));
    assert_eq!(kind((0..500).map(|row| format!("{}\n", (f64::from(row) / 9.0).sin())).collect()).0, Kind::Series);
}

#[test]
fn the_brief_dates_of_a_column_are_no_settings() {
    let text = daily("flow", 400, |row| wave(row).to_string());
    assert_eq!([refusal(&text, "to=200006"), refusal(&text, "to=1999/00")], ["bad_setting"; 2]);
}

#[test]
fn rows_with_no_times_that_may_be_a_signal_are_asked_about() {
    // The means of three neighbours correlate by 2/3.
    let mut random = crate::numeric::stream(1, "untimed", 0);
    let noise = Vec::from_iter((0..2000).map(|_| rand::RngExt::random::<f64>(&mut random)));
    let asks = |neighbours: usize, query: &str| {
        let rows = noise.windows(neighbours).map(|window| format!("{}\n", window.iter().sum::<f64>()));
        let (preparation, _) = prepared("flow\n".to_owned() + &String::from_iter(rows), query);
        codes(&preparation.warnings).contains(&"assumed_kind")
    };
    assert!(asks(3, "interval=1d") && !asks(1, "interval=1d") && !asks(3, "interval=1d&kind=events"));
}
