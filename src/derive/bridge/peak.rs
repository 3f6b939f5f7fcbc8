//! The exact peak of an effect while vehicles cross, with no time step.
//!
//! Between the instants at which an axle passes a knot of the line, the effect is one cubic in time. So its supremum lies
//! at an end of such an interval, or where the derivative is zero.

use super::line::{Cubic, Line};
use crate::ingest::Axle;

/// In seconds. Anything shorter is a rounding error: an axle that leaves as another arrives never shares the bridge with it.
pub(super) const INSTANT: f64 = 1e-9;

/// A vehicle at a constant speed.
#[derive(Clone, Copy)]
pub(crate) struct Passage<'a> {
    /// When its first axle reaches the bridge, in seconds.
    pub arrival: f64,
    pub speed: f64,
    /// It enters at the right end.
    pub is_opposite: bool,
    pub factor: f64,
    pub axles: &'a [Axle],
}

impl Passage<'_> {
    /// When its last axle leaves a bridge of this `length`.
    pub(super) fn departure(&self, length: f64) -> f64 {
        self.arrival + (length + Axle::wheelbase(self.axles)) / self.speed
    }

    /// Where each axle is at `time`.
    pub(super) fn places(&self, length: f64, time: f64) -> impl Iterator<Item = f64> {
        let mut travelled = (time - self.arrival) * self.speed;
        self.axles.iter().map(move |axle| {
            travelled -= axle.spacing;
            if self.is_opposite { length - travelled } else { travelled }
        })
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Peak {
    pub effect: f64,
    /// The first instant at which it is reached.
    pub time: f64,
}

/// An axle that has not left the bridge yet.
struct Rolling {
    load: f64,
    /// Its place at time 0, and its signed speed.
    origin: f64,
    velocity: f64,
    knots_passed: usize,
    /// When it reaches the next knot.
    next: f64,
}

impl Rolling {
    /// The place in the line of the knot that it meets after `passed` others.
    fn knot(&self, line: &Line, passed: usize) -> usize {
        if self.velocity > 0.0 { passed } else { line.pieces.len() - passed }
    }

    fn aim(&mut self, line: &Line) {
        self.next = (line.knots[self.knot(line, self.knots_passed)] - self.origin) / self.velocity;
    }
}

/// For `passages` in the order of their arrivals, the first at time 0. Their speeds must be positive and finite.
pub(crate) fn peak<'a>(line: &Line, passages: impl IntoIterator<Item = Passage<'a>>) -> Peak {
    let (mut passages, mut rolling) = (passages.into_iter().peekable(), Vec::<Rolling>::with_capacity(16));
    let (mut now, mut best) = (0.0, Peak { effect: f64::MIN, time: 0.0 });
    loop {
        let until = rolling.iter().map(|axle| axle.next).fold(f64::INFINITY, f64::min);
        if let Some(passage) = passages.next_if(|passage| passage.arrival <= until) {
            let velocity = if passage.is_opposite { -passage.speed } else { passage.speed };
            for (axle, origin) in passage.axles.iter().zip(passage.places(line.length(), 0.0)) {
                let mut axle =
                    Rolling { load: passage.factor * axle.load, origin, velocity, knots_passed: 0, next: 0.0 };
                axle.aim(line);
                rolling.push(axle);
            }
            continue;
        } else if !until.is_finite() {
            return best;
        } else if until - now >= INSTANT {
            let add = |sum: Cubic, axle: &Rolling| {
                let piece = axle.knot(line, axle.knots_passed).min(axle.knot(line, axle.knots_passed - 1));
                let place = axle.origin + axle.velocity * now - line.knots[piece];
                sum.plus(axle.load, line.pieces[piece].from(place, axle.velocity))
            };
            let effect = rolling.iter().filter(|axle| axle.knots_passed > 0).fold(Cubic::default(), add);
            for later in effect.extremes(until - now) {
                let effect = effect.at(later);
                // Rounding must not carry the time along a plateau.
                let time = if effect - best.effect > 1e-11 * effect.abs() { now + later } else { best.time };
                best = Peak { effect: effect.max(best.effect), time };
            }
        }
        now = until;
        rolling.retain_mut(|axle| {
            if axle.next <= now {
                axle.knots_passed += 1;
                if axle.knots_passed == line.knots.len() {
                    return false;
                }
                axle.aim(line);
            }
            true
        });
    }
}
