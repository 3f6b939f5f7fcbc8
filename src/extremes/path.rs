//! A curve whose parameters follow time, a covariate and a season. A stationary curve is the case with no terms.

use std::f64::consts::TAU;

use super::gev_curve::GevCurve;
use crate::format;
use crate::record::{Clock, Span};
use crate::time::{DAY, Duration, Instant, YEAR};

/// Years from the middle of the record, the covariate less its mean, and the sine and cosine of the season.
pub(crate) type Conditions = [f64; 4];
pub(crate) const TREND: usize = 0;
pub(crate) const COVARIATE: usize = 1;
pub(crate) const SEASON: [usize; 2] = [2, 3];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Path {
    /// Where every condition is zero.
    pub curve: GevCurve,
    /// What each condition adds to the location, to the logarithm of the scale, and to that of the rate.
    pub shift: Conditions,
    pub log_scale: Conditions,
    pub log_rate: Conditions,
}

#[inline]
pub(crate) fn effect(terms: &Conditions, conditions: &Conditions) -> f64 {
    terms[0] * conditions[0] + terms[1] * conditions[1] + terms[2] * conditions[2] + terms[3] * conditions[3]
}

impl Path {
    pub fn stationary(curve: GevCurve) -> Self {
        Self { curve, shift: [0.0; 4], log_scale: [0.0; 4], log_rate: [0.0; 4] }
    }

    pub fn at(&self, conditions: &Conditions) -> GevCurve {
        let factor = |terms| Some(effect(terms, conditions)).filter(|effect| *effect != 0.0).map_or(1.0, f64::exp);
        self.curve.moved(effect(&self.shift, conditions), factor(&self.log_scale)).times(factor(&self.log_rate))
    }
}

/// The terms of a fit, and what its conditions are measured from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Frame {
    /// Of the record.
    pub extent: Span,
    pub clock: Clock,
    pub has_trend: bool,
    /// Its mean and its standard deviation in the record.
    pub covariate: Option<[f64; 2]>,
    /// The length of the season's cycle.
    pub cycle: Option<Duration>,
}

impl Frame {
    pub fn without_terms(self) -> Self {
        Self { has_trend: false, covariate: None, cycle: None, ..self }
    }

    pub fn has_slope(&self) -> bool {
        self.has_trend || self.covariate.is_some()
    }

    /// The conditions that have a term.
    pub fn terms(&self) -> Vec<usize> {
        let has = [self.has_trend, self.covariate.is_some(), self.cycle.is_some(), self.cycle.is_some()];
        (0..4).filter(|term| has[*term]).collect()
    }

    pub fn middle(&self) -> Instant {
        self.extent.start.midpoint(self.extent.end)
    }

    /// Cycles from a midnight, a Monday or a New Year's Day.
    pub fn turns(&self, time: Instant) -> f64 {
        let cycle = self.cycle.unwrap_or(YEAR);
        (time.since_origin()
            - if cycle == 7.0 * DAY && self.clock == Clock::Calendar { 4.0 * DAY } else { Duration::ZERO })
            / cycle
    }

    /// The share of its cycle that has passed at `time`.
    pub fn phase(&self, time: Instant) -> f64 {
        match format::civil(time).filter(|_| self.is_of_dates()) {
            Some(date) => (f64::from(date.day_of_year() - 1) * DAY + time.since_origin().rem_euclid(DAY)) / YEAR,
            None => self.turns(time).rem_euclid(1.0),
        }
    }

    /// Whether the season is that of the calendar's months.
    pub fn is_of_dates(&self) -> bool {
        self.cycle == Some(YEAR) && self.clock == Clock::Calendar
    }

    pub fn conditions(&self, time: Instant, covariate: f64, phase: f64) -> Conditions {
        // Days of the year are numbered from 1, as in published fits.
        let (sine, cosine) = (TAU * (phase + if self.is_of_dates() { DAY / YEAR } else { 0.0 })).sin_cos();
        [(time - self.middle()) / YEAR, self.covariate.map_or(0.0, |[mean, _]| covariate - mean), sine, cosine]
    }
}
