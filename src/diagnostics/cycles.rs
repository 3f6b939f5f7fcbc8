//! Daily, weekly and yearly cycles, in the rate of events and in the share of them that is large.
//!
//! Each turn of the cycle gives one arrow, which points to the phase where that turn had more than its share. A cycle
//! is present when the arrows agree. Turns, not events, are the replicates, so clustering is not taken for a cycle.

use std::f64::consts::TAU;

use serde::Serialize;

use crate::calendar::Calendar;
use crate::numeric::each_above;
use crate::record::{Kind, Record};
use crate::time::{DAY, Duration, Instant, YEAR};

/// The name, the length and the number of phases of each cycle.
const CYCLES: [(&str, Duration, usize); 3] =
    [("day", DAY, 12), ("week", Duration::from_days(7.0), 7), ("year", YEAR, 12)];
const FEWEST_TURNS: usize = 3;
const MOST_PHASES: f64 = 1e6;
const SIGNIFICANCE: f64 = 0.01;
/// The first harmonic's amplitude over the mean at which the busiest phase has twice the quietest.
const AMPLITUDE: f64 = 1.0 / 3.0;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Pattern {
    /// The first harmonic's amplitude over the mean.
    pub amplitude: f64,
    pub p_value: f64,
    pub matters: bool,
    /// Each phase over the mean. `None` for one that was never observed.
    #[serde(skip)]
    pub profile: Vec<Option<f64>>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Cycle {
    pub period: &'static str,
    #[serde(skip)]
    pub length: Duration,
    /// Events per time observed.
    pub rate: Pattern,
    /// Exceedances of the threshold per event.
    pub size: Option<Pattern>,
}

impl Cycle {
    pub fn matters(&self) -> bool {
        self.rate.matters || self.size.as_ref().is_some_and(|size| size.matters)
    }

    /// Whether every phase of it was observed.
    pub fn is_seen_whole(&self) -> bool {
        self.rate.profile.iter().all(Option::is_some)
    }
}

/// What one phase of one turn held.
#[derive(Clone, Copy)]
struct Cell {
    turn: i64,
    phase: usize,
    observed: Duration,
    events: f64,
    exceedances: f64,
}

/// The cycles that the record is long and fine enough to test.
pub(crate) fn find(record: &Record, threshold: f64) -> Vec<Cycle> {
    let mut high_times = Vec::new();
    each_above(&record.peaks, threshold, |event| high_times.push(record.times[event]));
    let cycle = |(period, length, phases): (&'static str, Duration, usize)| {
        let width = length / phases as f64;
        // Times rounded more coarsely than a phase would show a cycle of their own making.
        let is_fine = record.times.windows(2).any(|pair| pair[1] > pair[0] && pair[1] - pair[0] <= 1.01 * width)
            || record.times.iter().any(|time| (*time - record.times[0]).rem_euclid(width) != Duration::ZERO);
        if record.quantity.kind == Kind::Maxima || !is_fine || record.spanned() / width > MOST_PHASES {
            return None;
        }
        let calendar = Calendar::new(record, width);
        // Day 0 of the calendar clock is a Thursday, and a week is shown from Monday.
        let offset = if phases == 7 && record.quantity.clock == crate::record::Clock::Calendar { 3 } else { 0 };
        let (mut events, mut high) = (&record.times[..], &high_times[..]);
        let cell = |(index, observed): (i64, Duration)| {
            let ends = [calendar.start(index), calendar.start(index + 1)];
            let [events, exceedances] = [&mut events, &mut high].map(|times| take_within(times, ends));
            let (turn, phase) =
                ((index + offset).div_euclid(phases as i64), (index + offset).rem_euclid(phases as i64));
            Cell { turn, phase: phase as usize, observed, events, exceedances }
        };
        let cells: Vec<Cell> = calendar.coverage(record).into_iter().map(cell).collect();
        let rate = pattern(&cells, phases, |cell| [cell.events, cell.observed.seconds()])?;
        Some(Cycle { period, length, rate, size: pattern(&cells, phases, |cell| [cell.exceedances, cell.events]) })
    };
    CYCLES.into_iter().filter_map(cycle).collect()
}

/// Counts the `times` from `start` to before `end`, and leaves those that follow.
fn take_within(times: &mut &[Instant], [start, end]: [Instant; 2]) -> f64 {
    let first = times.iter().take_while(|time| **time < start).count();
    let count = times[first..].iter().take_while(|time| **time < end).count();
    *times = &times[first + count..];
    count as f64
}

/// `measure` gives what a cell counted, and its opportunity to count it.
fn pattern(cells: &[Cell], phases: usize, measure: impl Fn(&Cell) -> [f64; 2]) -> Option<Pattern> {
    let add = |a: [f64; 2], b: [f64; 2]| [a[0] + b[0], a[1] + b[1]];
    let directions: Vec<(f64, f64)> = (0..phases).map(|phase| (TAU * phase as f64 / phases as f64).sin_cos()).collect();
    let mut by_phase = vec![[0.0; 2]; phases];
    let (mut resultant, mut squares, mut turns) = ([0.0; 2], 0.0, 0);
    for turn in cells.chunk_by(|a, b| a.turn == b.turn) {
        let [counted, opportunity] = turn.iter().map(&measure).fold([0.0; 2], add);
        let mut arrow = [0.0; 2];
        for cell in turn.iter().filter(|_| opportunity > 0.0) {
            let (here, (sine, cosine)) = (measure(cell), directions[cell.phase]);
            let surplus = here[0] - here[1] * counted / opportunity;
            arrow = add(arrow, [surplus * sine, surplus * cosine]);
            by_phase[cell.phase] = add(by_phase[cell.phase], here);
        }
        resultant = add(resultant, arrow);
        squares += arrow[0] * arrow[0] + arrow[1] * arrow[1];
        turns += usize::from(counted > 0.0 && turn.len() > phases / 2);
    }
    let [counted, opportunity] = by_phase.iter().copied().fold([0.0; 2], add);
    let length = resultant[0].hypot(resultant[1]);
    let all_turns = cells.chunk_by(|a, b| a.turn == b.turn).count() as f64;
    // For arrows that are independent and normal about zero, this share of their squares follows a Beta curve.
    let agreement = if squares > 1e-9 { (length * length / (all_turns * squares)).min(1.0) } else { 0.0 };
    let (p_value, amplitude) = ((1.0 - agreement).powf(all_turns - 1.0), 2.0 * length / counted);
    let profile = by_phase.iter().map(|&[here, chance]| (chance > 0.0).then(|| here / chance * opportunity / counted));
    let matters = p_value < SIGNIFICANCE && amplitude >= AMPLITUDE;
    (turns >= FEWEST_TURNS).then(|| Pattern { amplitude, p_value, matters, profile: profile.collect() })
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::numeric::stream;
    use crate::record::{Quantity, Span};
    use crate::simulate::Process;
    use crate::testing::assert_close;

    fn traffic(seed: usize) -> Record {
        Process::like_the_paper().simulate(200.0 * DAY, &mut stream(1, "cycles", seed))
    }

    #[test]
    fn a_daily_rhythm_in_the_rate_is_measured_and_is_not_one_of_size() {
        let (mut record, mut random) = (traffic(0), stream(1, "thinning", 0));
        record.times.retain(|time| random.random_bool(0.5 + 0.3 * (TAU * time.since_origin() / DAY).cos()));
        record.peaks.truncate(record.times.len());
        let [day, week] = &find(&record, 135.0)[..] else { panic!("a day and a week can be tested") };
        assert!(day.rate.matters && !day.size.as_ref().unwrap().matters && !week.rate.matters);
        assert_close(day.rate.amplitude, 0.6, 0.06);
    }

    #[test]
    fn heavy_mondays_are_found_and_daily_dates_make_no_daily_cycle() {
        let days = || (0..700).map(f64::from);
        // 5 January 1970 was a Monday.
        let peaks = days().map(|day| f64::from(day % 7.0 == 4.0)).collect();
        let spans = vec![Span::from_origin(700.0 * DAY)];
        let record = Record::new(Quantity::default(), days().map(|day| Instant::at(day * DAY)).collect(), peaks, spans);
        let [week] = &find(&record, 0.5)[..] else { panic!("only a week can be tested") };
        let size = week.size.as_ref().unwrap();
        assert!(size.matters && !week.rate.matters);
        assert_close(size.profile[0].unwrap(), 7.0, 1e-9);
    }

    #[test]
    fn p_values_are_even_where_there_is_no_cycle() {
        let small = (0..200).filter(|&seed| find(&traffic(seed), 135.0)[0].rate.p_value < 0.1).count();
        assert!((8..=34).contains(&small), "{small} of 200");
    }
}
