//! A service life with dates, as a few sets of conditions that each hold for a share of it.
//!
//! The chance that a load is not exceeded in the life is the product over its moments (Rootzén and Katz, "Design life
//! level"), so its logarithm is an integral over time, which these shares approximate.

use super::gev_curve::GevCurve;
use super::path::{Conditions, Frame, Path};
use crate::record::Span;
use crate::settings::Months;
use crate::time::{DAY, Duration, Instant, YEAR};

/// Half of the eight-point Gauss-Legendre rule on −1 to 1: places and weights.
const OVER_TIME: [[f64; 2]; 4] = [
    [0.183_434_642_495_650, 0.362_683_783_378_362],
    [0.525_532_409_916_329, 0.313_706_645_877_887],
    [0.796_666_477_413_627, 0.222_381_034_453_374],
    [0.960_289_856_497_536, 0.101_228_536_290_376],
];
/// Gauss-Hermite rules for a standard normal covariate. The shorter serves beside a season, to bound the work.
const OVER_COVARIATE: [&[[f64; 2]]; 2] = [
    &[
        [-2.856_970, 0.011_257_4],
        [-1.355_626, 0.222_075_9],
        [0.0, 0.533_333_4],
        [1.355_626, 0.222_075_9],
        [2.856_970, 0.011_257_4],
    ],
    &[[-1.732_051, 1.0 / 6.0], [0.0, 2.0 / 3.0], [1.732_051, 1.0 / 6.0]],
];
/// The share of the one turn that stands for none.
const NEVER: f64 = 1e-30;
/// The days before each month of a mean year.
const MONTH_EDGES: [f64; 13] =
    [0., 31., 59.25, 90.25, 120.25, 151.25, 181.25, 212.25, 243.25, 273.25, 304.25, 334.25, 365.25];

/// The eight-point rule integrates a rate that falls by e⁸ to about seven digits.
const FADINGS_IN_A_PANEL: f64 = 8.0;

/// Places from `start` to `end`, each with the length that it stands for.
pub(crate) fn nodes([start, end]: [f64; 2]) -> impl Iterator<Item = [f64; 2]> {
    let half = (end - start) / 2.0;
    OVER_TIME
        .into_iter()
        .flat_map(move |[place, weight]| [-1.0, 1.0].map(|side| [start + half * (1.0 + side * place), half * weight]))
}

/// The [`nodes`] of a part of a life.
pub(crate) fn moments(panel: [Duration; 2]) -> impl Iterator<Item = [Duration; 2]> {
    nodes(panel.map(Duration::seconds)).map(|node| node.map(Duration::from_seconds))
}

/// The parts of a `horizon` that each get their own moments. Where the rates fall by e in the time `fading`, nearly all
/// the risk comes early. The early parts are then short and the same for every horizon, so a longer life only adds risk.
pub(crate) fn panels(horizon: Duration, fading: Duration) -> Vec<[Duration; 2]> {
    let ends = std::iter::successors(Some(FADINGS_IN_A_PANEL * fading), |end| Some(4.0 * *end));
    let edges =
        Vec::from_iter([Duration::ZERO].into_iter().chain(ends.take_while(|end| *end < horizon)).chain([horizon]));
    edges.windows(2).map(|pair| [pair[0], pair[1]]).collect()
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Life {
    pub frame: Frame,
    pub start: Instant,
    /// Otherwise the trend stops at the end of the record.
    pub trend_goes_on: bool,
    /// The share of its slope with which it then goes on. Growth stands for the rest.
    pub trend_share: f64,
    /// The time in which falling loads divide the rate of clusters by about e. Infinite if they do not fall.
    pub fading: Duration,
    /// `None` if it varies as it did in the record.
    pub covariate: Option<f64>,
    /// A fraction a year, compounded, from `growth_from`.
    pub growth: f64,
    pub growth_from: Instant,
    /// The months of each year in which the works stand, for a season of the calendar.
    pub months: Option<Months>,
    /// Events come this many times as often.
    pub traffic: f64,
}

/// Conditions that hold for a share of the time.
pub(crate) struct Turn {
    pub share: f64,
    conditions: Conditions,
    growth: f64,
}

impl Turn {
    pub fn curve(&self, path: &Path) -> GevCurve {
        path.at(&self.conditions).grown(self.growth)
    }
}

impl Life {
    /// The time of the record itself.
    pub fn as_recorded(frame: Frame) -> Self {
        let start = frame.extent.start;
        Self {
            frame,
            start,
            trend_goes_on: false,
            trend_share: 1.0,
            fading: Duration::FOREVER,
            covariate: None,
            growth: 0.0,
            growth_from: start,
            months: None,
            traffic: 1.0,
        }
    }

    /// Whether one year of it differs from the next.
    pub fn drifts(&self) -> bool {
        self.growth != 0.0 || self.frame.has_trend && (self.trend_goes_on || self.start < self.frame.extent.end)
    }

    /// The time that the trend has reached by `time`. It is never carried back.
    pub fn trend_time(&self, time: Instant) -> Instant {
        let (Span { start, end }, share) = (self.frame.extent, if self.trend_goes_on { self.trend_share } else { 0.0 });
        time.clamp(start, end) + share * (time - end).max(Duration::ZERO)
    }

    /// The factor by which the loads have grown.
    pub fn grown(&self, time: Instant) -> f64 {
        (1.0 + self.growth).powf((time - self.growth_from).max(Duration::ZERO) / YEAR)
    }

    /// Whether any of the `horizon` falls in the months of the works.
    pub fn stands_within(&self, horizon: Duration) -> bool {
        self.seasons(Some(horizon))[0][1] > NEVER
    }

    /// With no `horizon`, those of a life in which things stay as they are at its start. There is at least one.
    pub fn turns(&self, horizon: Option<Duration>) -> Vec<Turn> {
        let times = match horizon.filter(|_| self.drifts()) {
            Some(horizon) => {
                let moments = panels(horizon, self.fading).into_iter().flat_map(moments);
                Vec::from_iter(moments.map(|[after, length]| (self.start + after, length / horizon)))
            }
            None => vec![(self.start, 1.0)],
        };
        let values = match (self.frame.covariate, self.covariate) {
            (Some([mean, sd]), None) => OVER_COVARIATE[usize::from(self.frame.cycle.is_some())]
                .iter()
                .map(|[z, weight]| [mean + sd * z, *weight])
                .collect(),
            (_, value) => vec![[value.unwrap_or(0.0), 1.0]],
        };
        let mut turns = Vec::new();
        for [phase, of_cycle] in self.seasons(horizon) {
            for &(time, of_time) in &times {
                turns.extend(values.iter().map(|&[value, of_values]| Turn {
                    share: self.traffic * of_cycle * of_time * of_values,
                    conditions: self.frame.conditions(self.trend_time(time), value, phase),
                    growth: self.grown(time),
                }));
            }
        }
        turns
    }

    /// The middle of each twelfth of the cycle that is lived through, and its share of the time.
    fn seasons(&self, horizon: Option<Duration>) -> Vec<[f64; 2]> {
        let Some(cycle) = self.frame.cycle else { return vec![[0.0, 1.0]] };
        let (first, length) =
            (self.frame.turns(self.start), horizon.map_or(1.0, |horizon| (horizon / cycle).max(1e-6)));
        let edge = |part: usize| if cycle == YEAR { MONTH_EDGES[part] * DAY / YEAR } else { part as f64 / 12.0 };
        let part = |part: usize| {
            let (from, width) = (edge(part), edge(part + 1) - edge(part));
            let spent = |turns: f64| turns.floor() * width + (turns.rem_euclid(1.0) - from).clamp(0.0, width);
            [from + width / 2.0, (spent(first + length) - spent(first)) / length]
        };
        let standing = (0..12).filter(|part| self.months.is_none_or(|months| months.holds(part + 1)));
        let parts = Vec::from_iter(standing.map(part).filter(|[_, share]| *share > 1e-9));
        if parts.is_empty() { vec![[0.0, NEVER]] } else { parts }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::record::Clock;
    use crate::testing::assert_close;

    fn life(has_trend: bool, covariate: Option<[f64; 2]>, cycle: Option<Duration>) -> Life {
        let extent = Span { start: Instant::at(-10.0 * YEAR), end: Instant::at(10.0 * YEAR) };
        let frame = Frame { extent, clock: Clock::Calendar, has_trend, covariate, cycle };
        Life { start: extent.end, growth_from: extent.end, trend_goes_on: true, ..Life::as_recorded(frame) }
    }

    /// The mean rate above 0 of a Gumbel of unit scale whose location has these terms.
    fn rate(life: Life, years: f64, shift: Conditions) -> f64 {
        let path = Path { shift, ..Path::stationary(GevCurve::new(0.0, 1.0, 0.0, 1.0).unwrap()) };
        life.turns(Some(years * YEAR)).iter().map(|turn| turn.share * turn.curve(&path).rate_above(0.0)).sum()
    }

    #[test]
    fn each_sum_has_its_closed_form() {
        let (trend, slope) = (life(true, None, None), [0.1, 0.0, 0.0, 0.0]);
        assert_close(rate(trend, 50.0, slope), (6f64.exp() - 1f64.exp()) / 5.0, 1e-6);
        assert_close(rate(Life { trend_goes_on: false, ..trend }, 50.0, slope), 1f64.exp(), 1e-12);
        assert_close(rate(life(false, Some([7.0, 2.0]), None), 50.0, [0.0, 0.5, 0.0, 0.0]), 0.5f64.exp(), 1e-3);
        // The Bessel function I₀(2).
        assert_close(rate(life(false, None, Some(DAY)), 48.0, [0.0, 0.0, 1.2, 1.6]), 2.279_585, 1e-5);
    }

    #[test]
    fn a_steep_fall_has_its_closed_form_over_any_life() {
        let falling = Life { fading: 0.5 * YEAR, ..life(true, None, None) };
        for years in [1f64, 10.0, 200.0, 1e4] {
            let expected = (-20f64).exp() * -(-2.0 * years).exp_m1() / (2.0 * years);
            assert_close(rate(falling, years, [-2.0, 0.0, 0.0, 0.0]) / expected, 1.0, 1e-5);
        }
    }

    #[test]
    fn works_stand_only_in_their_months() {
        let summer = Life { months: Some(Months { first: 5, last: 9 }), ..life(false, None, Some(YEAR)) };
        assert_close(rate(summer, 3.0, [0.0; 4]), 153.0 / 365.25, 1e-9);
        assert_close(rate(summer, 0.25, [0.0; 4]), 0.0, 1e-20);
    }
}
