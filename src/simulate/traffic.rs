//! The `traffic` example: simulated trucks on a road with one lane in each direction.

use std::fmt::Write;

use rand::RngExt;
use rand_distr::{Exp1, StandardNormal};

use crate::format::exact_moment;
use crate::numeric::{Random, stream};
use crate::record::Clock;
use crate::time::{DAY, HOUR, Instant, SECOND};

pub(crate) const TRAFFIC_FILE: &str = "simulated-traffic.csv";
/// 2024-03-04.
const START: Instant = Instant::from_seconds(19_786.0 * DAY.seconds());
const DAYS: f64 = 28.0;
const TRUCKS_AN_HOUR: f64 = 25.0;
/// In seconds, so that no truck runs into the one before it.
const LEAST_HEADWAY: f64 = 1.5;

/// A kind of truck: its share of the traffic, the mean and the standard deviation of its weight in kN, its axles' shares of
/// that, and its spacings in m.
type Class = (f64, [f64; 2], &'static [f64], &'static [f64]);

const CLASSES: [Class; 4] = [
    (0.3, [110.0, 25.0], &[0.4, 0.6], &[4.8]),
    (0.15, [220.0, 35.0], &[0.3, 0.38, 0.32], &[4.2, 1.35]),
    (0.2, [190.0, 30.0], &[0.28, 0.24, 0.16, 0.16, 0.16], &[3.7, 5.6, 1.3, 1.3]),
    (0.35, [375.0, 35.0], &[0.17, 0.26, 0.19, 0.19, 0.19], &[3.7, 5.6, 1.3, 1.3]),
];

/// The record as a file, one direction after the other.
pub(crate) fn traffic_csv() -> String {
    let random = &mut stream(1, "traffic", 0);
    let mut text = String::from("Time,Direction,Lane,Speed (km/h),Axles,Gross weight (kN),");
    text += "W1 (kN),W2 (kN),W3 (kN),W4 (kN),W5 (kN),S1 (m),S2 (m),S3 (m),S4 (m)\n";
    for direction in [1, 2] {
        let mut time = START;
        loop {
            time = time + LEAST_HEADWAY * SECOND + random.sample::<f64, _>(Exp1) * HOUR / TRUCKS_AN_HOUR;
            if time > START + DAYS * DAY {
                break;
            }
            let written = exact_moment(time, Clock::Calendar).replace('T', " ");
            writeln!(text, "{written},{direction},1,{}", truck(random)).expect("a string takes any text");
        }
    }
    text
}

fn truck(random: &mut Random) -> String {
    let mut rest: f64 = random.random();
    let is_drawn = |(share, ..): &&Class| {
        rest -= share;
        rest < 0.0
    };
    let &(_, [mean, sd], shares, spacings) = CLASSES.iter().find(is_drawn).unwrap_or(&CLASSES[3]);
    let mut around = |mean: f64, sd: f64| mean + sd * random.sample::<f64, _>(StandardNormal);
    let (weight, speed) = (around(mean, sd).max(40.0), around(80.0, 3.0));
    let loads = Vec::from_iter(shares.iter().map(|share| (10.0 * weight * around(*share, 0.008)).round() / 10.0));
    let spacings = Vec::from_iter(spacings.iter().map(|spacing| around(*spacing, 0.03 * spacing)));
    let padded = |numbers: &[f64], width: usize, decimals: usize| {
        let cell = |place: usize| numbers.get(place).map_or(String::new(), |number| format!("{number:.decimals$}"));
        Vec::from_iter((0..width).map(cell)).join(",")
    };
    format!(
        "{speed:.0},{},{:.1},{},{}",
        loads.len(),
        loads.iter().sum::<f64>(),
        padded(&loads, 5, 1),
        padded(&spacings, 4, 2)
    )
}
