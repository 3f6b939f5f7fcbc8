//! The effects of the codes' traffic load models on an influence line, and the site's traffic against them.
//!
//! The figures are those of EN 1991-2 and of AASHTO's "LRFD Bridge Design Specifications", at second hand.

use serde::{Deserialize, Serialize};

use super::figures::{Figure, Reader};
use crate::derive::bridge::{Bridge, Line, Passage, peak};
use crate::extremes::fitted::Fitted;
use crate::ingest::{Axle, Lane};
use crate::numeric::{evenly, minimise};
use crate::record::{Load, Tail};
use crate::settings::{Ask, Code, Effect, Settings};
use crate::time::{Duration, YEAR};
use crate::units::Conversion;

const KIP: f64 = 4.448_221_615_260_5;
const FOOT: f64 = 0.3048;
/// For the first lanes of 3 m and for any further one: each axle of the tandem in kN, and the distributed load in kN/m.
const LM1_LANES: [[f64; 2]; 4] = [[300.0, 27.0], [200.0, 7.5], [100.0, 7.5], [0.0, 7.5]];
/// For one loaded lane, two, three, and more. The code has 1.2 for one, which would flatter the ratio.
const MULTIPLE_PRESENCE: [f64; 4] = [1.0, 1.0, 0.85, 0.65];
const IMPACT: f64 = 1.33;

impl Code {
    pub fn title(self) -> &'static str {
        if self == Self::Lm1 { "LM1" } else { "HL-93" }
    }

    /// LM1 stands for the return level of this period, and HL-93 is calibrated on the mean maximum over it.
    pub fn period(self) -> Duration {
        YEAR * if self == Self::Lm1 { 1000.0 } else { 75.0 }
    }

    /// The settings that ask for the site's value, or for HL-93 for the median beside it.
    pub fn question(self) -> Settings {
        match self {
            Self::Lm1 => Settings { ask: Some(Ask::Level), return_period: Some(self.period()), ..Settings::default() },
            Self::Hl93 => Settings { life: Some(self.period()), ..Settings::default() },
        }
    }

    /// On the side of the `bridge` and as a size, for lanes with these `factors`, the greatest first. HL-93 has its
    /// allowance for dynamics only where the site's effects have one.
    fn effect(self, bridge: &Bridge, factors: &[f64]) -> f64 {
        if self == Self::Lm1 {
            let line = bridge.line.times(bridge.sign());
            let (tandem, area) = (worst(&line, &[[1.0, 0.0], [1.0, 1.2]]).max(0.0), line.adverse().area());
            let lane = |(place, factor): (usize, &f64)| {
                factor * (LM1_LANES[place.min(3)][0] * tandem + LM1_LANES[place.min(3)][1] * area)
            };
            return factors.iter().enumerate().map(lane).sum();
        }
        let loaded = |lanes: usize| MULTIPLE_PRESENCE[lanes.min(4) - 1] * factors[..lanes].iter().sum::<f64>();
        hl93_lane(bridge, if bridge.dynamic > 1.0 { IMPACT } else { 1.0 })
            * (1..=factors.len()).map(loaded).fold(0.0, f64::max)
    }
}

/// The largest effect of a train of `[load, spacing]`, in either direction.
fn worst(line: &Line, train: &[[f64; 2]]) -> f64 {
    let axles = Vec::from_iter(train.iter().map(|&[load, spacing]| Axle { load, spacing }));
    let passage = |is_opposite| Passage { arrival: 0.0, speed: 1.0, is_opposite, factor: 1.0, axles: &axles };
    [false, true].map(|is_opposite| peak(line, [passage(is_opposite)]).effect).into_iter().fold(f64::MIN, f64::max)
}

/// The greatest `effect` of a spacing from `least` to `most`. It may have a maximum for each span.
fn greatest(least: f64, most: f64, effect: impl Fn(f64) -> f64) -> f64 {
    const STEPS: usize = 60;
    let (best, found) = evenly(least, most, STEPS + 1)
        .map(|spacing| (spacing, effect(spacing)))
        .fold((least, f64::MIN), |best, next| if next.1 > best.1 { next } else { best });
    let step = (most - least) / STEPS as f64;
    found.max(effect(minimise((best - step).max(least), (best + step).min(most), |spacing| -effect(spacing))))
}

/// Axles and lengths that would relieve the section are left off.
fn hl93_lane(bridge: &Bridge, impact: f64) -> f64 {
    let whole = bridge.line.times(bridge.sign());
    let line = whole.adverse();
    let truck = |before: f64, rear: f64| [[8.0 * KIP, before], [32.0 * KIP, 14.0 * FOOT], [32.0 * KIP, rear]];
    let lane = 0.64 * KIP / FOOT * line.area();
    let tandem = worst(&line, &[[25.0 * KIP, 0.0], [25.0 * KIP, 4.0 * FOOT]]);
    let single = impact * tandem.max(greatest(14.0 * FOOT, 30.0 * FOOT, |rear| worst(&line, &truck(0.0, rear)))) + lane;
    let takes_two_trucks =
        bridge.side == Tail::Lower && matches!(bridge.section, Some((Effect::Moment, _))) && whole.area() > 0.0
            || matches!(bridge.section, Some((Effect::Reaction, place)) if 0.0 < place && place < line.length());
    if !takes_two_trucks {
        return single;
    }
    let pair = |gap| worst(&line, &[truck(0.0, 14.0 * FOOT), truck(gap, 14.0 * FOOT)].concat());
    single.max(0.9 * (impact * greatest(50.0 * FOOT, line.length().max(51.0 * FOOT), pair) + lane))
}

/// A load model, and the site's value by that code's own definition.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Comparison {
    pub effect: Load,
    /// That of the first lane alone, with a factor of 1.
    pub one_lane: Load,
    pub lanes: usize,
    pub site: Option<Figure>,
    pub ratio: Option<Figure<f64>>,
}

impl Comparison {
    /// `lanes` are those in use, and `count` is the number to load. `conversion` is from kN and m to the unit of the fit.
    pub fn of(
        code: Code,
        bridge: &Bridge,
        lanes: &[Lane],
        count: usize,
        conversion: Conversion,
        fitted: &Fitted,
        tail: Tail,
    ) -> Self {
        let mut factors = Vec::from_iter(lanes.iter().map(|lane| bridge.factor(*lane)));
        let last = lanes.iter().filter(|lane| !lane.is_opposite).map(|lane| lane.number).max().unwrap_or(0);
        let further = (1..=count.saturating_sub(lanes.len()))
            .map(|more| Lane { is_opposite: false, number: last.saturating_add(more) });
        factors.extend(further.map(|lane| bridge.factor(lane)));
        factors.sort_by(|one, other| other.total_cmp(one));
        factors.truncate(count);
        let [effect, one_lane] = [&factors[..], &[1.0]]
            .map(|factors| Load::new(conversion.apply(bridge.sign() * code.effect(bridge, factors))));
        // The mean of a Gumbel maximum is the level of e^γ times its period. Unlike the predictive mean, that is not set by
        // the few heaviest tails that the record allows.
        let period = code.period() * if code == Code::Hl93 { std::f64::consts::EULER_GAMMA.exp() } else { 1.0 };
        let site = Reader::new(fitted, tail).return_level(period);
        let over = |load: Load| load.number() / effect.number();
        let ratio = site.filter(|_| effect.number() != 0.0).map(|Figure { value, interval }| Figure {
            value: over(value),
            interval: interval.map(|ends| crate::numeric::extent(ends.map(over))),
        });
        Self { effect, one_lane, lanes: factors.len(), site, ratio }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, shared_file};

    fn bridge(query: &str) -> Bridge {
        Bridge::of(&Settings::of(query)).unwrap()
    }

    #[test]
    fn the_models_give_their_published_and_their_closed_form_effects() {
        // Khan, "Bridge and Highway Structure Rehabilitation and Repair", p. 167.
        for (feet, kips) in [(70.0, 84.8), (100.0, 97.28), (150.0, 115.52)] {
            assert_close(hl93_lane(&bridge(&format!("spans={}&effect=shear", feet * FOOT)), 1.0), kips * KIP, 1e-6);
        }
        // Only the right half of the span raises the shear at its middle.
        let (tandem, area) = (0.5 + 8.8 / 20.0, 0.5 * 10.0 / 2.0);
        let expected = (300.0 + 0.5 * 200.0) * tandem + (27.0 + 0.5 * 7.5) * area;
        assert_close(Code::Lm1.effect(&bridge("spans=20&effect=shear&at=10"), &[1.0, 0.5]), expected, 1e-9);
        let simple = bridge("spans=20");
        assert_close(Code::Hl93.effect(&simple, &[1.0; 3]), 3.0 * 0.85 * hl93_lane(&simple, 1.0), 1e-9);
    }

    #[test]
    fn the_models_match_the_reference() {
        let Some(file) = shared_file("studies/bridge/codes.json") else { return };
        let reference: serde_json::Value = serde_json::from_slice(&file).unwrap();
        for case in reference["effects_kN_m"].as_array().unwrap() {
            let length = case["length_m"].as_f64().unwrap();
            let query = crate::testing::bridge_of(case["line"].as_str().unwrap(), length);
            let found = [
                (&case["lm1"]["lane_1"], Code::Lm1.effect(&bridge(&query), &[1.0])),
                (&case["lm1"]["two_lanes"], Code::Lm1.effect(&bridge(&query), &[1.0; 2])),
                (&case["hl93"]["static"], Code::Hl93.effect(&bridge(&query), &[1.0])),
                (&case["hl93"]["with_im"], Code::Hl93.effect(&bridge(&format!("{query}&dynamic=1.1")), &[1.0])),
            ];
            found.into_iter().for_each(|(expected, found)| assert_close(found, expected.as_f64().unwrap(), 2e-3));
        }
    }
}
