//! Which vehicles cross the bridge, and the account of all the others.

use std::collections::{BTreeMap, HashSet};

use super::account::{Described, Tally, name_of};
use super::cleaning::{self, LIGHT, Rule, Weighing};
use super::{Bridge, Unbridged};
use crate::ingest::{Axle, Lane, STRAY_SHARE, Skipped, Traffic, Vehicle};
use crate::notice::Warning;
use crate::settings::Settings;

/// So many of the heaviest vehicles that are left out are listed.
pub(crate) const MOST_LISTED: usize = 5000;

const REPEAT: &str = "Repeats another vehicle exactly";
const UNLOADED: &str = "In a lane whose factor is 0";
const STRUCK: &str = "Struck out by you";

/// Those that cross, in time order.
pub(super) fn choose<'a>(
    traffic: &'a Traffic,
    bridge: &Bridge,
    settings: &Settings,
    doubts: &mut Vec<Warning>,
) -> (Vec<&'a Vehicle>, Tally) {
    let applies = |rule: &Rule| !rule.is_upper_limit || settings.upper_limits != Some(false);
    let rules = Vec::from_iter(settings.cleaning.into_iter().flat_map(cleaning::rules).filter(applies));
    let mut to_strike = Vec::from_iter(settings.strike.iter().flatten().filter(|name| !name.is_empty()));
    let struck_weights =
        Vec::from_iter(to_strike.iter().filter_map(|name| name.rsplit('/').next()?.parse::<f64>().ok()));
    let (mut trucks, mut left_out, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    for together in traffic.vehicles.chunk_by(|one, next| one.time == next.time) {
        seen.clear();
        for vehicle in together {
            let (axles, lane) = (traffic.axles(vehicle), traffic.lane(vehicle));
            let numbers = axles.iter().flat_map(|axle| [axle.load, axle.spacing]).chain([vehicle.speed]);
            let mut is_struck = || {
                let name = name_of(traffic, vehicle);
                to_strike.extract_if(.., |own| **own == name).count() > 0
            };
            let weighing = Weighing::of(traffic, vehicle);
            let reason = if together.len() > 1 && !seen.insert((lane, Vec::from_iter(numbers.map(f64::to_bits)))) {
                Some(REPEAT)
            } else if struck_weights.iter().any(|weight| (weight - Axle::weight(axles)).abs() < 0.1) && is_struck() {
                Some(STRUCK)
            } else if bridge.factor(lane) == 0.0 {
                Some(UNLOADED)
            } else {
                rules.iter().find(|rule| (rule.is_broken)(&weighing)).map(|rule| rule.reason)
            };
            match reason {
                Some(reason) => left_out.push((reason, vehicle)),
                None => trucks.push(vehicle),
            }
        }
    }
    doubts.extend(to_strike.into_iter().map(|name| Unbridged::NothingStruck(name.clone()).into()));

    left_out.sort_by_key(|(_, vehicle)| (vehicle.file, vehicle.line));
    let has_one_file = traffic.vehicles.iter().all(|vehicle| vehicle.file == 0);
    let tally = |reason: &str| {
        let (mut skipped, own) = (Skipped::new(reason, 0), left_out.iter().filter(|(own, _)| *own == reason));
        own.for_each(|(_, vehicle)| if has_one_file { skipped.add(vehicle.line as usize) } else { skipped.count += 1 });
        (skipped.count > 0).then_some(skipped)
    };
    let reasons = [REPEAT, STRUCK, UNLOADED].into_iter().chain(rules.iter().map(|rule| rule.reason));
    let mut lanes = BTreeMap::<Lane, usize>::new();
    trucks.iter().for_each(|truck| *lanes.entry(traffic.lane(truck)).or_default() += 1);
    let counts = Tally {
        read: traffic.vehicles.len(),
        used: trucks.len(),
        left_out: reasons.filter_map(tally).collect(),
        over_limits: rules
            .iter()
            .filter(|rule| rule.is_upper_limit)
            .filter_map(|rule| tally(rule.reason))
            .map(|own| own.count)
            .sum(),
        lanes: lanes.into_iter().filter(|(_, count)| *count as f64 >= STRAY_SHARE * trucks.len() as f64).collect(),
        heaviest: Vec::new(),
    };
    let faulty = rules.iter().take(4).filter(|rule| rule.reason != LIGHT).filter_map(|rule| tally(rule.reason));
    let faulty: usize = faulty.map(|skipped| skipped.count).sum();
    doubts.extend(
        (50 * faulty > trucks.len()).then(|| Unbridged::ManyFaulty { count: faulty, used: trucks.len() }.into()),
    );

    left_out.retain(|(reason, _)| ![LIGHT, UNLOADED].contains(reason));
    let known_weight = |vehicle: &Vehicle| traffic.axles(vehicle).iter().map(|axle| axle.load.max(0.0)).sum::<f64>();
    left_out.sort_by_cached_key(|(_, vehicle)| -(1000.0 * known_weight(vehicle)) as i64);
    let heaviest =
        left_out.iter().take(MOST_LISTED).map(|(reason, vehicle)| (*reason, Described::of(traffic, vehicle)));
    (trucks, Tally { heaviest: heaviest.collect(), ..counts })
}
