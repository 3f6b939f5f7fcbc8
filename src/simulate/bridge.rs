//! The `bridge` example: a simulated record with the size, rate and tail of the paper's.

use rand::RngExt;
use rand_distr::Exp1;

use super::peaks::two_populations;
use super::{Dependence, Process, STEP, event_times};
use crate::format::iso_time;
use crate::models::paper::published;
use crate::numeric::stream;
use crate::time::{DAY, HOUR, Instant, SECOND};

pub(crate) const BRIDGE_FILE: &str = "simulated-bridge.csv";
/// Chosen for a record that resembles the paper's.
const SEED: u64 = 1;
/// 2024-08-05.
const START: Instant = Instant::from_seconds(19_940.0 * DAY.seconds());

/// The record as a file, so that the example and its template are read by the same code.
pub(crate) fn bridge_csv() -> String {
    let random = &mut stream(SEED, "bridge", 0);
    let process = Process::like_the_paper();
    let rates = process.rates(11.0 * DAY, random);
    // Given their number, the events cut the path's measure into exponential gaps scaled to fill it.
    let gaps: Vec<f64> = (0..=published::EVENTS).map(|_| random.sample(Exp1)).collect();
    let stretch = rates.iter().sum::<f64>() * STEP / HOUR / gaps.iter().sum::<f64>();
    let times = event_times(&rates, gaps[..published::EVENTS].iter().map(|gap| gap * stretch));
    let survivals = Dependence::MaxAutoregressive(published::THETA).survivals(times.len(), random);
    let mut text = String::from("# Simulated peak strains. Put your own events in place of these rows.\n");
    text += "Time,Peak strain (µε)\n";
    for (time, survival) in times.into_iter().zip(survivals) {
        let time = iso_time(START + time.seconds().round() * SECOND).replace('T', " ");
        text += &format!("{time},{:.1}\n", process.trigger + two_populations(survival));
    }
    text
}
