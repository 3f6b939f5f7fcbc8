//! How much of the answer rests on the largest peak.

use std::sync::Arc;

use crate::extremes::fitted::Fitted;
use crate::models::{Model, Part, Purpose, Sample};
use crate::numeric::each_above;
use crate::record::{Ranking, Span};
use crate::settings::{Scope, Settings};
use crate::time::Instant;

/// Faults may come several at a time, and then hide one another. No more than this fit in a setting.
const MOST_OUTLIERS: usize = 150;
const FEW: usize = 5;
/// Peaks stand apart if they rise this many times as far above the median peak as any other does: a few, and more.
const APART: [f64; 2] = [2.0, 2.5];

/// The largest peak, or the few that stand apart, and a model without them.
pub(crate) struct Influence {
    /// The time and the size of each, in time order. None, if many peaks share the top.
    pub peaks: Vec<(Instant, f64)>,
    /// The largest of the rest.
    pub next: f64,
    pub stands_apart: bool,
    /// `None` if the model cannot be fitted to the rest.
    pub without: Option<Fitted>,
}

impl Influence {
    /// `own` holds the user's choices. θ, which one event hardly moves, is kept.
    pub fn of(sample: &Sample, own: &Settings, model: &'static dyn Model) -> Arc<Self> {
        let (record, theta) = (sample.record, sample.theta().ok());
        let mut settings = Settings { theta, run: theta.map(|_| sample.run()), ..sample.for_a_part(own) };
        settings.fill_from(&sample.settings.within(&[Scope::Change]));
        sample.memory.get((model.name(), settings.clone()), || {
            let (next, stands_apart) = next_peak(&sample.ranking());
            let mut peaks = Vec::new();
            each_above(&record.peaks, next, |event| peaks.push((record.times[event], record.peaks[event])));
            let rest = sample.memory.get((), || Part::up_to(sample, next));
            let without = model.try_on(&rest.sample(&settings, Purpose::Refit)).ok().map(|fit| fit.fitted);
            Self { peaks, next, stands_apart, without }
        })
    }
}

/// The model of a record without a `stretch` of it. Every automatic choice is made afresh, as it would be for the user.
pub(crate) fn without_stretch(
    sample: &Sample,
    own: &Settings,
    model: &'static dyn Model,
    stretch: Span,
) -> Option<Fitted> {
    let mut settings = sample.for_a_part(own);
    settings.fill_from(&sample.settings.within(&[Scope::Change]));
    let refit = || {
        let rest = sample.memory.get(stretch, || Part::new(sample.record.outside(stretch)));
        let has_events = rest.record.len() > 0;
        has_events.then(|| model.try_on(&rest.sample(&settings, Purpose::Refit)).ok()).flatten().map(|fit| fit.fitted)
    };
    Option::clone(&sample.memory.get((model.name(), settings.clone(), stretch), refit))
}

/// The largest peak that is not in question, and whether those above it stand apart.
fn next_peak(ranking: &Ranking) -> (f64, bool) {
    let height = |rank: usize| ranking.leaving(rank) - ranking.quantile(0.5);
    let ranks = || 1..=MOST_OUTLIERS.min(ranking.len() / 10).max(1);
    let is_gap =
        |&rank: &usize| height(rank) > 0.0 && height(rank - 1) >= APART[usize::from(rank > FEW)] * height(rank);
    // More than the lowest threshold takes in are the tail itself, as trucks are among cars.
    let apart = ranks().take(4 * ranking.len().isqrt()).filter(is_gap).last();
    (
        ranking.leaving(apart.or_else(|| ranks().take(FEW).find(|&rank| height(rank) < height(0))).unwrap_or(0)),
        apart.is_some(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_glitches_do_not_hide_each_other() {
        let with =
            |top: &[f64]| next_peak(&Ranking::of(&Vec::from_iter((0..100).map(f64::from).chain(top.iter().copied()))));
        assert_eq!(
            [with(&[105.0]), with(&[900.0, 950.0]), with(&[99.0; 9])],
            [(99.0, false), (99.0, true), (99.0, false)]
        );
    }
}
