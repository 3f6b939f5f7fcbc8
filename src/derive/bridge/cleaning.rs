//! The rules by which vehicles are left out.

use crate::ingest::{Axle, GRAVITY as TONNE, Traffic, Vehicle};
use crate::settings::Cleaning;

const KIP: f64 = 4.448_222;
const FOOT: f64 = 0.3048;
const MPH: f64 = 0.447_04;
const KMH: f64 = 1.0 / 3.6;

/// A vehicle as the rules see it. Its speed is not a number where the record has none.
pub(super) struct Weighing<'a> {
    axles: &'a [Axle],
    weight: f64,
    stated_weight: f64,
    wheelbase: f64,
    speed: f64,
    needs_speed: bool,
}

impl<'a> Weighing<'a> {
    pub fn of(traffic: &'a Traffic, vehicle: &Vehicle) -> Self {
        let (axles, needs_speed) = (traffic.axles(vehicle), traffic.has_speeds);
        let speed = if needs_speed { vehicle.speed } else { f64::NAN };
        let (weight, wheelbase) = (Axle::weight(axles), Axle::wheelbase(axles));
        Self { axles, weight, stated_weight: vehicle.stated_weight.into(), wheelbase, speed, needs_speed }
    }

    fn any_load(&self, is_it: impl Fn(f64) -> bool) -> bool {
        self.axles.iter().any(|axle| is_it(axle.load))
    }

    fn any_spacing(&self, is_it: impl Fn(f64) -> bool) -> bool {
        self.axles.iter().skip(1).any(|axle| is_it(axle.spacing))
    }

    /// Not a number for a lone axle.
    fn spacing(&self, axle: usize) -> f64 {
        self.axles.get(axle).filter(|_| axle > 0).map_or(f64::NAN, |axle| axle.spacing)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Rule {
    /// The reason for which a vehicle is left out.
    pub reason: &'static str,
    /// A real permit vehicle could break it.
    pub is_upper_limit: bool,
    pub is_broken: fn(&Weighing) -> bool,
}

const fn rule(reason: &'static str, is_broken: fn(&Weighing) -> bool) -> Rule {
    Rule { reason, is_upper_limit: false, is_broken }
}

const fn upper_limit(reason: &'static str, is_broken: fn(&Weighing) -> bool) -> Rule {
    Rule { reason, is_upper_limit: true, is_broken }
}

pub(super) const LIGHT: &str = "Lighter than 35 kN";

/// The later rules may count on an axle, and on finite numbers.
const BASIC: [Rule; 4] = [
    rule(LIGHT, |it| it.weight < 35.0 && !it.axles.is_empty()),
    rule("An axle load or a spacing is missing", |it| it.axles.is_empty() || (it.weight + it.wheelbase).is_nan()),
    rule("An axle load or a spacing of zero or less", |it| {
        it.any_load(|load| load <= 0.0) || it.any_spacing(|spacing| spacing <= 0.0)
    }),
    rule("No speed", |it| it.needs_speed && (it.speed.is_nan() || it.speed < 1e-3)),
];

/// Sivakumar, Ghosn and Moses, "Protocols for collecting and using traffic data in bridge design" (NCHRP Report 683), at
/// second hand. The wheelbase stands for the length.
const NCHRP: [Rule; 11] = [
    rule("Fewer than 3 axles", |it| it.axles.len() < 3),
    rule("A speed under 10 or over 100 mph", |it| it.speed < 10.0 * MPH || it.speed > 100.0 * MPH),
    rule("Lighter than 12 kips (53 kN)", |it| it.weight < 12.0 * KIP),
    rule("The gross weight is more than 10% from the sum of the axles", |it| {
        (it.stated_weight / it.weight - 1.0).abs() > 0.1
    }),
    rule("An axle under 2 kips (8.9 kN)", |it| it.any_load(|load| load < 2.0 * KIP)),
    rule("A first axle under 6 kips (27 kN)", |it| it.axles[0].load < 6.0 * KIP),
    rule("A first spacing under 5 ft (1.52 m)", |it| it.spacing(1) < 5.0 * FOOT),
    rule("A spacing under 3.4 ft (1.04 m)", |it| it.any_spacing(|spacing| spacing < 3.4 * FOOT)),
    upper_limit("A wheelbase over 120 ft (36.6 m)", |it| it.wheelbase > 120.0 * FOOT),
    upper_limit("An axle over 70 kips (311 kN)", |it| it.any_load(|load| load > 70.0 * KIP)),
    upper_limit("A first axle over 25 kips (111 kN)", |it| it.axles[0].load > 25.0 * KIP),
];

/// Enright and O'Brien, "Cleaning weigh-in-motion data: techniques and recommendations", at second hand.
const ENRIGHT: [Rule; 8] = [
    rule("A speed under 20 or over 120 km/h", |it| it.speed < 20.0 * KMH || it.speed > 120.0 * KMH),
    rule("A wheelbase under 1 m", |it| it.wheelbase < 1.0),
    rule("A spacing under 0.4 m", |it| it.any_spacing(|spacing| spacing < 0.4)),
    upper_limit("A wheelbase over 40 m", |it| it.wheelbase > 40.0),
    upper_limit("A wheelbase over 30 m, with an end spacing over 10 m or a speed under 30 km/h", |it| {
        it.wheelbase > 30.0 && (it.spacing(1).max(it.spacing(it.axles.len() - 1)) > 10.0 || it.speed < 30.0 * KMH)
    }),
    upper_limit("A spacing over 20 m", |it| it.any_spacing(|spacing| spacing > 20.0)),
    upper_limit("An axle over 15 t that is over 85% of the total", |it| {
        it.any_load(|load| load > (15.0 * TONNE).max(0.85 * it.weight))
    }),
    upper_limit("An axle over 40 t", |it| it.any_load(|load| load > 40.0 * TONNE)),
];

/// Every set starts with the basic rules, and ends with its upper limits.
pub(super) fn rules(set: Cleaning) -> impl Iterator<Item = Rule> {
    let named: &[Rule] = match set {
        Cleaning::Basic => &[],
        Cleaning::Nchrp => &NCHRP,
        Cleaning::Enright => &ENRIGHT,
    };
    BASIC.iter().chain(named).copied()
}

/// The rules of a set, each with whether it is an upper limit.
pub(crate) fn rules_in_words(set: Cleaning) -> impl Iterator<Item = (&'static str, bool)> {
    rules(set).map(|rule| (rule.reason, rule.is_upper_limit))
}

/// The upper limits of any set that a vehicle breaks, which has met the basic rules.
pub(super) fn suspicions(weighing: &Weighing) -> impl Iterator<Item = &'static str> {
    NCHRP
        .iter()
        .chain(&ENRIGHT)
        .filter(|rule| rule.is_upper_limit && (rule.is_broken)(weighing))
        .map(|rule| rule.reason)
}
