//! Vehicles on a bridge → one event for each spell in which the bridge is not empty.

mod account;
mod cleaning;
mod events;
mod line;
mod notice;
mod peak;
#[cfg(test)]
mod tests;
mod trucks;

pub(crate) use account::{Crossings, Described, Governing};
pub(crate) use cleaning::rules_in_words;
pub(crate) use events::Events;
pub(crate) use line::Line;
pub(crate) use notice::{NoBridge, Unbridged};
pub(crate) use peak::{Passage, peak};
pub(crate) use trucks::MOST_LISTED;

use crate::format::short;
use crate::ingest::Lane;
use crate::notice::Result;
use crate::record::Tail;
use crate::settings::{Effect, Settings};
use crate::units::rounded;

/// One effect at one section. Lengths are in metres.
#[derive(Clone, Debug)]
pub(crate) struct Bridge {
    pub line: Line,
    /// Empty for a line of the user's own, which has no `section` either.
    pub supports: Vec<f64>,
    pub section: Option<(Effect, f64)>,
    /// By lane, for each direction.
    factors: [Vec<f64>; 2],
    pub dynamic: f64,
    /// The side of the line whose peaks are taken.
    pub side: Tail,
}

impl Bridge {
    pub fn of(settings: &Settings) -> Result<Self> {
        let spans = settings.spans.iter().flatten().filter(|_| settings.influence.is_none());
        let ends = spans.scan(0.0, |end, span| {
            *end = rounded(*end + span, 12);
            Some(*end)
        });
        let supports = Vec::from_iter(settings.influence.is_none().then_some(0.0).into_iter().chain(ends));
        let (line, section) = match &settings.influence {
            Some(points) => (Line::through(points), None),
            None if supports.len() < 2 => return Err(NoBridge::NoSpans.into()),
            None => {
                let effect = settings.effect.unwrap_or(Effect::Moment);
                let place = place(&supports, effect, settings.at.as_deref())?;
                (Line::of_beam(&supports, effect, place), Some((effect, place)))
            }
        };
        let [lowest, highest] = line.reach();
        // A beam's line is zero but for rounding.
        let nothing = if section.is_some() { 1e-9 } else { 0.0 };
        if highest.max(-lowest) <= nothing {
            return Err(NoBridge::NoEffect.into());
        }
        let further = if -lowest > highest * (1.0 + 1e-9) { Tail::Lower } else { Tail::Upper };
        let side = settings.tail.map_or(further, |tail| turned_by_scale(tail, settings));
        if if side == Tail::Upper { highest } else { -lowest } <= nothing {
            return Err(NoBridge::OtherSide.into());
        }
        let forward = settings.lane_factors.clone().unwrap_or(vec![1.0]);
        let factors = [forward.clone(), settings.opposite_factors.clone().unwrap_or(forward)];
        Ok(Self { line, supports, section, factors, dynamic: settings.dynamic.unwrap_or(1.0), side })
    }

    /// What it chose where `settings` are silent.
    pub fn automatic(&self, settings: &Settings) -> Settings {
        let section = self.section.filter(|(effect, _)| *effect != Effect::Total);
        Settings {
            effect: self.section.map(|(effect, _)| effect),
            at: section.map(|(_, place)| vec![place]),
            lane_factors: Some(self.factors[0].clone()),
            opposite_factors: Some(self.factors[1].clone()),
            dynamic: Some(self.dynamic),
            tail: Some(turned_by_scale(self.side, settings)),
            ..Settings::default()
        }
    }

    /// The last factor of a list holds for all further lanes.
    pub fn factor(&self, lane: Lane) -> f64 {
        let factors = &self.factors[usize::from(lane.is_opposite)];
        factors[lane.number.clamp(1, factors.len()) - 1]
    }

    /// 1 or −1, to make the effects on its side positive.
    pub fn sign(&self) -> f64 {
        self.side.sign()
    }

    pub fn name(&self) -> String {
        let Some((effect, place)) = self.section else { return "Load effect".into() };
        let noun = match effect {
            Effect::Total => return "Total load".into(),
            Effect::Moment => "Moment",
            Effect::Shear => "Shear",
            Effect::Reaction => "Reaction",
        };
        format!("{noun} at {} m", short(place, 6))
    }

    /// Of the effects that `settings` ask for. That of the user's own line is not known.
    pub fn unit(settings: &Settings) -> &'static str {
        match settings.effect {
            _ if settings.influence.is_some() => "",
            None | Some(Effect::Moment) => "kN·m",
            Some(_) => "kN",
        }
    }

    /// The length of road that a jam would load to raise the effect: that over which the line is more than a tenth of its
    /// greatest height.
    pub fn loaded_length(&self) -> f64 {
        let points = self.line.times(self.sign()).points();
        let least = 0.1 * points.iter().map(|[_, height]| *height).fold(0.0, f64::max);
        points
            .array_windows()
            .filter(|[[_, one], [_, next]]| one.max(*next) > least)
            .map(|[[from, _], [to, _]]| to - from)
            .sum()
    }
}

/// A negative scale turns the effects over, and so their tail.
fn turned_by_scale(tail: Tail, settings: &Settings) -> Tail {
    if (tail == Tail::Upper) != settings.scale.is_some_and(|scale| scale < 0.0) { Tail::Upper } else { Tail::Lower }
}

/// Unless it is `given`: the middle of the longest span for a moment, the left end for shear, and the first pier for a
/// reaction.
fn place(supports: &[f64], effect: Effect, given: Option<&[f64]>) -> Result<f64> {
    let length = supports[supports.len() - 1];
    let longest =
        supports.array_windows().rev().max_by(|[a, b], [c, d]| rounded(b - a, 9).total_cmp(&rounded(d - c, 9)));
    let place = match (effect, given) {
        (Effect::Total, _) | (Effect::Shear, None) => 0.0,
        (_, Some([place, others @ ..])) if others.iter().all(|other| other == place) => *place,
        (_, Some(_)) => return Err(NoBridge::SeveralPlaces.into()),
        (Effect::Moment, None) => longest.map_or(0.0, |[left, right]| rounded(left.midpoint(*right), 12)),
        (Effect::Reaction, None) => supports[usize::from(supports.len() > 2)],
    };
    if !(0.0..=length).contains(&place) {
        return Err(NoBridge::OffTheBridge { place, length }.into());
    } else if effect == Effect::Reaction && !supports.contains(&place) {
        return Err(NoBridge::NoSupport { place, supports: supports.into() }.into());
    }
    Ok(place)
}
