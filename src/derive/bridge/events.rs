//! Parts the trucks into spells, and finds the peak of each.

use super::account::{Abreast, Crossings, Described, Governing};
use super::cleaning::{Weighing, suspicions};
use super::peak::{INSTANT, Passage, peak};
use super::{Bridge, Line, NoBridge, Unbridged, trucks};
use crate::format::moment;
use crate::ingest::{Axle, ColumnSummary, Lane, Limits, Reading, Series, Traffic, Vehicle, quantile};
use crate::notice::{Result, Warning};
use crate::numeric::sorted;
use crate::settings::{Cleaning, Settings};
use crate::time::{Duration, HOUR, Instant, SECOND};

const LISTED: usize = 10;
/// The usual thresholds reach down to this many times √n of the n events. Where lone trucks give way to meetings among
/// those, the bend passes for a very heavy tail (Caprani, O'Brien and McLachlan, "Characteristic traffic load effects from a
/// mixture of loading events on short to medium span bridges"). Enough meetings, with few lone trucks among them, are then
/// fitted alone.
const DEPTH: usize = 4;
const FEWEST_MEETINGS: usize = 15;
const MOST_LONE: f64 = 0.05;
/// In m/s, where the record has none. The peak of a lone vehicle does not depend on it.
const NOMINAL_SPEED: f64 = 22.0;
/// Loaded lengths in metres from which jams may govern, and from which they all but surely do.
const JAMS: [f64; 2] = [40.0, 80.0];

/// A longest spell in which some truck is between the entry of its first axle and the exit of its last.
struct Spell {
    /// Places among the trucks.
    trucks: std::ops::Range<usize>,
    /// When the peak comes, and its size on the side of the bridge's line.
    time: Instant,
    effect: f64,
}

pub(crate) struct Events<'a> {
    traffic: &'a Traffic,
    pub bridge: Bridge,
    /// The line on its side, with the dynamic factor.
    line: Line,
    trucks: Vec<&'a Vehicle>,
    /// In the order of their peaks.
    spells: Vec<Spell>,
    /// With no `largest` yet.
    crossings: Crossings,
    /// The settings in force.
    pub settings: Settings,
    pub doubts: Vec<Warning>,
}

impl<'a> Events<'a> {
    pub fn of(traffic: &'a Traffic, given: &Settings) -> Result<Self> {
        let (bridge, coarse) = (Bridge::of(given)?, traffic.resolution.filter(|unit| *unit > SECOND));
        if given.filter.is_some() {
            return Err(NoBridge::Filtered.into());
        }
        let can_meet = traffic.has_speeds && coarse.is_none();
        if given.meetings == Some(true) && !can_meet {
            return Err(NoBridge::CannotMeet.into());
        }
        let (mut settings, mut doubts) = (given.clone(), Vec::new());
        settings.fill_from(&Settings {
            cleaning: Some(Cleaning::Basic),
            meetings: Some(can_meet),
            ..bridge.automatic(given)
        });
        let (trucks, vehicles) = trucks::choose(traffic, &bridge, &settings, &mut doubts);
        let (do_meet, span) = (settings.meetings == Some(true), bridge.loaded_length());
        let more = [
            (!do_meet).then_some(Unbridged::Alone { resolution: coarse, has_speeds: traffic.has_speeds }),
            (do_meet && traffic.resolution.is_some()).then_some(Unbridged::WholeSeconds),
            (span > JAMS[0]).then_some(Unbridged::Jams { span, is_severe: span > JAMS[1] }),
            (vehicles.over_limits > 0).then_some(Unbridged::OverLimits(vehicles.over_limits)),
        ];
        doubts.extend(more.into_iter().flatten().map(Warning::from));
        let (line, crossings) =
            (bridge.line.times(bridge.sign() * bridge.dynamic), Crossings { vehicles, ..Crossings::default() });
        let mut events = Self { traffic, bridge, line, trucks, spells: Vec::new(), crossings, settings, doubts };
        events.cross(do_meet)?;
        if do_meet {
            events.crossings.abreast = events.abreast();
        }
        events.doubts.extend(events.of_lanes().into_iter().flatten().map(Warning::from));
        coarse.into_iter().for_each(|unit| events.spread_over(unit));
        events.spells.sort_by(|one, other| one.time.total_cmp(&other.time));
        Ok(events)
    }

    /// With its time counted from the arrival of the `first` of its spell.
    fn passage(&self, truck: &Vehicle, first: &Vehicle) -> Passage<'a> {
        let lane = self.traffic.lane(truck);
        Passage {
            // Times are whole microseconds, which a difference of two dates blurs.
            arrival: ((truck.time - first.time).seconds() * 1e6).round() / 1e6,
            speed: if self.traffic.has_speeds { truck.speed } else { NOMINAL_SPEED },
            is_opposite: lane.is_opposite,
            factor: self.bridge.factor(lane),
            axles: self.traffic.axles(truck),
        }
    }

    fn passages(&self, trucks: &[&Vehicle]) -> impl Iterator<Item = Passage<'a>> {
        trucks.iter().map(|truck| self.passage(truck, trucks[0]))
    }

    fn cross(&mut self, do_meet: bool) -> Result<()> {
        let (length, clock) = (self.line.length(), self.traffic.clock);
        // More than a truck for each metre, and it also bounds the work.
        let most = 30 + length as usize;
        let (mut start, mut loaded, mut longest, mut departures) = (0, 0.0, (0.0, Instant::ORIGIN), Vec::new());
        while let Some(first) = self.trucks.get(start) {
            let (mut count, mut empty) = (0, 0.0);
            departures.clear();
            for passage in self.passages(&self.trucks[start..]) {
                if count > 0 && (!do_meet || passage.arrival >= empty - INSTANT) {
                    break;
                }
                departures.retain(|departure| *departure > passage.arrival);
                departures.push(passage.departure(length));
                (count, empty) = (count + 1, passage.departure(length).max(empty));
                if departures.len() > most {
                    let time = moment(first.time + passage.arrival * SECOND, clock);
                    return Err(NoBridge::Crowded { count: departures.len(), time }.into());
                }
            }
            let trucks = start..start + count;
            let found = peak(&self.line, self.passages(&self.trucks[trucks.clone()]));
            let time = Instant::from_seconds(((first.time.seconds() + found.time) * 1e3).round() / 1e3);
            self.spells.push(Spell { trucks, time, effect: found.effect });
            self.crossings.meetings += usize::from(count > 1);
            (start, loaded) = (start + count, loaded + empty);
            longest = if empty > longest.0 { (empty, first.time) } else { longest };
        }
        self.crossings.duration = loaded / self.spells.len().max(1) as f64 * SECOND;
        if longest.0 * SECOND > HOUR / 6.0 {
            self.doubts
                .push(Unbridged::LongEvent { length: longest.0 * SECOND, time: moment(longest.1, clock) }.into());
        }
        Ok(())
    }

    fn abreast(&self) -> Option<Abreast> {
        let lanes = |spell: &Spell| self.trucks[spell.trucks.clone()].iter().map(|truck| self.traffic.lane(truck));
        let heavy = |(lane, _): &(Lane, usize)| {
            let lone = self.spells.iter().filter(|spell| lanes(spell).eq([*lane]));
            quantile(&mut Vec::from_iter(lone.map(|spell| spell.effect)), 0.95)
        };
        let [.., second, first] = sorted(self.crossings.vehicles.lanes.iter().filter_map(heavy).collect())[..] else {
            return None;
        };
        let meetings = self.spells.iter().filter(|spell| lanes(spell).min() != lanes(spell).max()).count();
        Some(Abreast { effect: self.bridge.sign() * (first + second), meetings })
    }

    /// Signs that the lanes are not those of the road, or not those that the factors were meant for.
    fn of_lanes(&self) -> [Option<Unbridged>; 2] {
        let is_inside = |[ahead, behind]: &&[&Vehicle; 2]| {
            let distance = ahead.speed * (behind.time - ahead.time).seconds();
            self.traffic.lane(ahead) == self.traffic.lane(behind)
                && distance < Axle::wheelbase(self.traffic.axles(ahead))
        };
        let (meetings, lanes) = (self.crossings.meetings, &self.crossings.vehicles.lanes);
        let inside = if meetings > 0 { self.trucks.array_windows().filter(is_inside).count() } else { 0 };
        let used = lanes.iter().map(|(lane, _)| self.bridge.factor(*lane)).reduce(f64::max);
        let first = self.bridge.factor(Lane { is_opposite: false, number: 1 });
        [
            (inside >= 5 && 10 * inside > meetings).then_some(Unbridged::SharedLane(inside)),
            used.filter(|used| *used < first && lanes.iter().all(|(lane, _)| lane.number > 1))
                .map(|_| Unbridged::NoFirstLane(lanes.iter().map(|(lane, _)| lane.number).collect())),
        ]
    }

    /// Trucks that share a time are set evenly through its `unit`, or they would pass for a burst.
    fn spread_over(&mut self, unit: Duration) {
        let stamp = |spell: &Spell| self.trucks[spell.trucks.start].time;
        for together in self.spells.chunk_by_mut(|one, next| stamp(one) == stamp(next)) {
            let (start, step) = (stamp(&together[0]), unit / together.len() as f64);
            for (place, spell) in together.iter_mut().enumerate() {
                spell.time = start + (place as f64 * step.seconds() * 1e3).floor() / 1e3 * SECOND;
            }
        }
    }

    pub fn series(&self) -> Result<Series> {
        if self.spells.is_empty() {
            let vehicles = &self.crossings.vehicles;
            let reason =
                vehicles.left_out.iter().max_by_key(|skipped| skipped.count).map(|skipped| skipped.reason.clone());
            return Err(NoBridge::NoTrucks { read: vehicles.read, reason: reason.unwrap_or_default() }.into());
        }
        let reading = |spell: &Spell| Reading { time: spell.time, value: self.bridge.sign() * spell.effect + 0.0 };
        let (readings, limits) = (Vec::from_iter(self.spells.iter().map(reading)), Limits::default());
        Ok(Series {
            summary: ColumnSummary::of(readings.iter(), &limits),
            readings,
            name: self.bridge.name(),
            unit: Bridge::unit(&self.settings).into(),
            is_one_of_several: false,
            clock: self.traffic.clock,
            spacing: None,
            untimed: false,
            annual_peaks: false,
            reduced: false,
            overlaps: 0,
            set_aside: 0,
            limits,
            companions: Vec::new(),
            historic: Vec::new(),
        })
    }

    /// With the largest of the events at these `times`, which are in order.
    pub fn account(&self, times: &[Instant]) -> Crossings {
        let is_kept = |spell: &&Spell| {
            times.len() == self.spells.len() || times.binary_search_by(|time| time.total_cmp(&spell.time)).is_ok()
        };
        let (mut top, order) = (Vec::from_iter(self.spells.iter().filter(is_kept)), |one: &&Spell, other: &&Spell| {
            other.effect.total_cmp(&one.effect).then(one.time.total_cmp(&other.time))
        });
        let depth = (DEPTH * top.len().isqrt()).max(LISTED);
        if depth < top.len() {
            top.select_nth_unstable_by(depth, order);
            top.truncate(depth);
        }
        top.sort_by(order);
        let (mut lone, mut meetings) = (0, 0);
        for (spell, rank) in top.iter().zip(1..) {
            lone += usize::from(spell.trucks.len() == 1);
            meetings = if lone as f64 <= MOST_LONE * rank as f64 { rank } else { meetings };
        }
        Crossings {
            level_of_meetings: top
                .get(meetings)
                .filter(|_| meetings >= FEWEST_MEETINGS)
                .map(|next| self.bridge.sign() * next.effect),
            largest: top.iter().take(LISTED).map(|spell| self.governing(spell)).collect(),
            ..self.crossings.clone()
        }
    }

    fn governing(&self, spell: &Spell) -> Governing {
        let (trucks, length) = (&self.trucks[spell.trucks.clone()], self.line.length());
        let instant = peak(&self.line, self.passages(trucks)).time;
        let is_on =
            |passage: &Passage| passage.arrival <= instant + INSTANT && instant <= passage.departure(length) + INSTANT;
        let described = |(truck, passage): (&&Vehicle, Passage)| {
            let suspicions = suspicions(&Weighing::of(self.traffic, truck)).map(String::from).collect();
            (Described { suspicions, ..Described::of(self.traffic, truck) }, passage.places(length, instant).collect())
        };
        let mut vehicles: Vec<(Described, _)> =
            trucks.iter().zip(self.passages(trucks)).filter(|(_, passage)| is_on(passage)).map(described).collect();
        vehicles.sort_by(|(one, _), (other, _)| Axle::weight(&other.axles).total_cmp(&Axle::weight(&one.axles)));
        Governing { time: spell.time, effect: self.bridge.sign() * spell.effect, vehicles }
    }
}
