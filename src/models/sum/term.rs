//! One load of a sum: as it was recorded up to a high level, and as it was fitted beyond.

use std::sync::Arc;

use super::process::Process;
use crate::extremes::fitted::Fitted;
use crate::numeric::evenly;
use crate::pulses::Profile;
use crate::record::Ranking;
use crate::time::Duration;

const BODY_LEVELS: usize = 40;
/// Their periods rise by e^50 in all, which reaches from hours to a β of 8.
const TAIL_LEVELS: usize = 50;
/// The fit takes over where a tenth of the peaks are left, but at least the first of these, and at most the second.
const PEAKS_LEFT: [usize; 2] = [5, 100];
/// Where an exceedance is more likely than this, its predictive rate is set by the mildest curves and says nothing.
const MOST_TELLING: f64 = 0.9;

/// Levels from the join upward, each with its rate.
pub(super) type Tail = Vec<[f64; 2]>;

/// Loads are oriented.
#[derive(Debug)]
pub(crate) struct Term {
    /// Positive.
    pub weight: f64,
    pub fitted: Fitted,
    pub(super) profile: Arc<Profile>,
    /// Where the fit takes over, and its rate there.
    pub(super) join: [f64; 2],
    pub(super) best: Tail,
    /// By the two ends of the fit's intervals.
    pub(super) band: Option<[Tail; 2]>,
}

impl Term {
    /// `None` if the record never rises through the loads that were fitted.
    pub fn new(weight: f64, fitted: Fitted, profile: Arc<Profile>, ranking: &Ranking) -> Option<Self> {
        let left = (ranking.len() / 10).clamp(PEAKS_LEFT[0], PEAKS_LEFT[1]);
        let below_the_top = ranking.leaving(ranking.above(ranking.largest().next_down()));
        let level = ranking.leaving(left).min(below_the_top).max(fitted.floor());
        let join @ [_, rate] = [level, fitted.rate_in_record(level)];
        (rate.is_normal() && profile.at(None, level).iter().all(|share| *share > 0.0)).then_some(())?;
        let periods = (1..=TAIL_LEVELS)
            .map(|step| step as f64)
            .map(|step| Duration::of_events((step * (0.5 + 0.01 * step)).exp(), rate));
        let figures = Vec::from_iter(periods.map(|period| {
            let estimate = fitted.return_level(period).min(1e100);
            (period, estimate, fitted.load_interval(None, estimate, &|curve| curve.return_level(period).min(1e100)))
        }));
        let tail = |side: Option<usize>| {
            let mut highest = level;
            let point = |&(period, estimate, ends): &(Duration, f64, Option<[f64; 2]>)| {
                highest = highest.max(side.map_or(Some(estimate), |side| Some(ends?[side]))?);
                Some([highest, 1.0 / period.seconds()])
            };
            figures.iter().map(point).collect::<Option<Tail>>()
        };
        let (best, band) = (tail(None)?, tail(Some(0)).zip(tail(Some(1))).map(Into::into));
        Some(Self { weight, fitted, profile, join, best, band })
    }

    /// The tail whose rates give the predictive probabilities within `horizon`. For small probabilities these are the
    /// mean rates, and since the sum's rate is linear in each load, so is the sum's.
    pub(super) fn predictive(&self, horizon: Duration) -> Tail {
        if !self.fitted.is_predictive() {
            return self.best.clone();
        }
        let levels =
            Vec::from_iter(self.band.as_ref().map_or(&self.best, |[_, high]| high).iter().map(|[level, _]| *level));
        let (best, mut least) = (self.process(None, &self.best), self.join[1]);
        let point = |(level, chance): (&f64, f64)| {
            let rate = if chance < MOST_TELLING { -(-chance).ln_1p() / horizon.seconds() } else { 0.0 };
            let floor = if chance < MOST_TELLING { 0.0 } else { -(-MOST_TELLING).ln_1p() / horizon.seconds() };
            least = least.min(rate.max(floor).max(best.rate(self.weight * level)));
            [*level, least]
        };
        levels.iter().zip(self.fitted.exceedances(horizon, &levels)).map(point).collect()
    }

    /// Weighted, in one `month` or the whole year. A month keeps its share of the join's upcrossings all the way up, and a
    /// peak its duration. The recorded upcrossings are scaled to meet the fit, which counts each cluster once.
    pub(super) fn process(&self, month: Option<usize>, tail: &Tail) -> Process {
        let ([join, rate], [lowest, highest]) = (self.join, self.profile.range);
        let ([share, own_rate], scale) = (self.profile.at(month, join), rate / self.profile.at(None, join)[1]);
        let of_body = |level: f64| {
            let [above, rate] = self.profile.at(month, level);
            [level, above, scale * rate]
        };
        let of_tail = |&[level, beyond]: &[f64; 2]| [level, share * beyond / rate, scale * own_rate * beyond / rate];
        // The time spent at the very lowest load needs a cell of its own.
        let bottom = [lowest - 1e-7 * (highest - lowest), 1.0, 0.0];
        let rows = Vec::from_iter(
            [bottom].into_iter().chain(evenly(lowest, join, BODY_LEVELS).map(of_body)).chain(tail.iter().map(of_tail)),
        );
        let column = |place: usize, factor: f64| rows.iter().map(|row| factor * row[place]).collect();
        Process { levels: column(0, self.weight), above: column(1, 1.0), rates: column(2, 1.0) }
    }
}
