//! Exposure, on simulated records whose outages are known.

use rand::RngExt;

use super::*;
use crate::ingest::seconds::{DAY, HOUR, YEAR};
use crate::models::paper::arrivals::CoxProcess;
use crate::numeric::stream;
use crate::record::Span;
use crate::simulate::Process;
use crate::testing::assert_close;
use crate::time::{Duration, Instant};

fn cox_times(sigma: f64, length: f64, seed: u64) -> Vec<f64> {
    let arrivals = CoxProcess::from_moments(2.0, 4.0 * (sigma * sigma).exp_m1(), 19.0);
    let record = Process { arrivals, ..Process::like_the_paper() }
        .simulate(Duration::from_seconds(length), &mut stream(seed, "outages", 0));
    record.times.into_iter().map(Instant::seconds).collect()
}

fn observed(times: impl IntoIterator<Item = f64>, query: &str) -> Record {
    record(timed(times.into_iter().map(|time| (time, 1.0))), query)
}

#[test]
fn the_lulls_of_a_cox_process_are_not_outages() {
    for sigma in [0.1, 0.56, 1.0, 1.5] {
        let has_outage = |length, seed| observed(cox_times(sigma, length, seed), "").spans.len() > 1;
        assert_eq!((0..100).filter(|seed| has_outage(11.0 * DAY, *seed)).count(), 0, "11 days at {sigma}");
        assert_eq!((0..2).filter(|seed| has_outage(5.0 * YEAR, *seed)).count(), 0, "5 years at {sigma}");
    }
}

#[test]
fn outages_in_a_cox_process_are_found() {
    for (length, outage) in [(15.0 * DAY, 5.0 * DAY..9.0 * DAY), (YEAR, 100.0 * DAY..107.0 * DAY)] {
        for seed in 0..10 {
            let record = observed(cox_times(0.56, length, seed).into_iter().filter(|time| !outage.contains(time)), "");
            assert_close(record.exposure.seconds(), length - (outage.end - outage.start), 0.5 * DAY);
        }
    }
}

#[test]
fn campaigns_of_a_day_are_a_day_each() {
    let mut random = stream(1, "campaigns", 0);
    for (campaigns, events, apart) in
        [(2, 15, YEAR), (2, 48, YEAR), (2, 2000, YEAR), (52, 48, 7.0 * DAY), (12, 20, 30.0 * DAY)]
    {
        let times: Vec<f64> = (0..campaigns * events)
            .map(|event| f64::from(event / events) * apart + DAY * random.random::<f64>())
            .collect();
        let record = observed(times.clone(), "");
        assert_eq!(record.spans.len(), campaigns as usize, "{campaigns} of {events}");
        assert_close(record.exposure.seconds() / DAY / f64::from(campaigns), 1.0, 3.0 / f64::from(events));
        assert_eq!(observed(times, "gap=none").spans.len(), 1);
    }
}

#[test]
fn nights_and_the_waits_between_trains_are_observed() {
    let mut random = stream(2, "traffic", 0);
    let by_day = (0..15_000).map(|event| f64::from(event / 500) * DAY + 12.0 * HOUR * random.random::<f64>());
    assert_eq!(observed(by_day.collect::<Vec<_>>(), "").spans.len(), 1);
    let axles = (0..20_000).map(|axle| f64::from(axle / 200) * 3.0 * HOUR + 60.0 * random.random::<f64>());
    assert_eq!(observed(axles.collect::<Vec<_>>(), "").spans.len(), 1);
}

#[test]
fn regular_events_split_at_each_missing_step_and_a_series_does_not() {
    let rows = || {
        (0..30).filter(|hour| !matches!(hour, 5 | 12..=21)).map(|hour| (f64::from(hour) * HOUR, f64::from(hour % 4)))
    };
    let hours = |spans: &[Span]| {
        spans.iter().map(|span| [span.start.seconds() / HOUR, span.end.seconds() / HOUR]).collect::<Vec<_>>()
    };
    assert_eq!(hours(&record(timed(rows()), "kind=events").spans), [[0.0, 5.0], [6.0, 12.0], [22.0, 30.0]]);
    assert_eq!(hours(&record(timed(rows()), "kind=series").spans), [[0.0, 12.0], [22.0, 30.0]]);
}

#[test]
fn a_change_of_logging_rate_is_no_outage() {
    let times =
        (0..100).map(|row| f64::from(row) * HOUR).chain((0..500).map(|row| 100.0 * HOUR + f64::from(row) * 60.0));
    assert_eq!(record(timed(times.map(|time| (time, time.sin()))), "").spans.len(), 1);
}

#[test]
fn bursts_that_a_trigger_started_are_a_serious_doubt_and_those_of_a_timetable_are_not() {
    let warned = |start: fn(usize) -> f64, query: &str| {
        let rows = (0..30 * 200).map(|row| (start(row / 200) + (row % 200) as f64 / 50.0, wave(row)));
        codes(&prepared(timed(rows), query).0.warnings).contains(&"bursts")
    };
    let triggered = |burst: usize| 600.0 * burst as f64 + 20.0 * wave(burst * burst);
    assert_eq!([warned(triggered, ""), warned(triggered, "gap=none")], [true, false]);
    assert!(!warned(|burst| 600.0 * burst as f64, ""));
}
