//! A column that holds a larger load than the one whose name is likeliest.

use super::likeness::VAGUE;
use crate::ingest::dataset::{Dataset, Form};
use crate::ingest::heading::is_among;
use crate::ingest::names::{self, MEAN_WINDS};
use crate::ingest::score::share;
use crate::numeric::sorted;
use crate::units;

/// How closely one column must go with another, and how many times as large it may be.
struct Likeness {
    correlation: f64,
    ratio: f64,
}

const GUSTS: Likeness = Likeness { correlation: 0.7, ratio: 3.0 };
const WHOLE: Likeness = Likeness { correlation: 0.2, ratio: 15.0 };

/// The maximum of a load, the gusts of a mean wind, or the whole of a part; with the reason for it.
pub(super) fn find(dataset: &Dataset, scores: &[f64], named: usize) -> Option<(usize, &'static str)> {
    let (channels, heading) = (&dataset.channels, &dataset.channels[named].heading);
    let is_its_maximum = |column: &usize| {
        let other = &channels[*column];
        let is_alike = units::is_known(&heading.unit) && other.heading.unit == heading.unit;
        is_alike && other.form == Form::Numbers && scores[*column] >= 1.0 && names::is_bare_maximum(&other.heading)
    };
    if let Some(maximum) = (0..channels.len()).find(is_its_maximum).filter(|_| !heading.mentions(names::MAXIMA)) {
        return Some((maximum, "a maximum in the unit of the load"));
    }
    let highest = |is_candidate: &dyn Fn(usize, f64) -> bool, likeness: Likeness| {
        let candidates = (0..scores.len()).filter(|column| {
            channels[*column].form == Form::Numbers && scores[*column] >= 1.0 && is_candidate(*column, scores[*column])
        });
        let higher = |best: usize, column: usize| {
            if envelops(&channels[column].values, &channels[best].values, &likeness) { column } else { best }
        };
        Some(candidates.fold(named, higher)).filter(|best| *best != named)
    };
    let (is_part, is_force) = (names::is_part(heading), units::factor(&heading.unit, "kN").is_some());
    let is_whole = |column: usize, score: f64| {
        let other = &channels[column].heading;
        let is_total = other.mentions("total sum gesamt combined");
        units::factor(&other.unit, &heading.unit) == Some(1.0)
            && !names::is_part(other)
            && (is_total && (is_part || is_force) || is_part && score > VAGUE && !heading.unit.is_empty())
    };
    if let Some(whole) = highest(&is_whole, WHOLE) {
        return Some((whole, "which stays above another load, as the whole does above a part"));
    }
    let is_wind = heading.mentions(MEAN_WINDS);
    // Another wind may be that of a higher mast, unless it is reported only at times.
    let is_sparse = |column: usize| {
        let values = &channels[column].values;
        channels[column].heading.mentions(MEAN_WINDS)
            && 2 * values.iter().filter(|value| value.is_nan()).count() > values.len()
    };
    let gusts = highest(&|column, score| is_wind && (score < VAGUE / 2.0 || is_sparse(column)), GUSTS)?;
    Some((gusts, "which follows the wind and stays above it, as gusts do"))
}

/// Whether one column is named as a maximum, and stays above the `other` in the same unit.
pub(super) fn is_maximum_of(dataset: &Dataset, maximum: usize, other: usize) -> bool {
    let [maximum, other] = [maximum, other].map(|column| &dataset.channels[column]);
    let pairs = maximum.values.iter().zip(&other.values).filter(|(upper, lower)| !(*upper + *lower).is_nan());
    maximum.heading.mentions(names::MAXIMA)
        && maximum.heading.unit == other.heading.unit
        && share(pairs.map(|(upper, lower)| upper >= lower)) > 0.98
}

/// The minimum of the same gauge as a `maximum`, if it swings twice as far, as that of a member in compression does.
pub(super) fn deeper_minimum(dataset: &Dataset, maximum: usize) -> Option<usize> {
    let gauge = |column: usize, statistic: &str| {
        let mut words = dataset.channels[column].heading.words();
        words.remove(words.iter().position(|word| is_among(word, statistic))?);
        Some(words)
    };
    let own = gauge(maximum, names::MAXIMA)?;
    let is_its_minimum = |column: &usize| {
        dataset.channels[*column].form == Form::Numbers && gauge(*column, "min minimum lowest").as_ref() == Some(&own)
    };
    let minimum = (0..dataset.channels.len()).find(is_its_minimum)?;
    // Quantiles, so that a few codes or spikes do not decide.
    let levels = |column: usize| {
        let values = &dataset.channels[column].values;
        let some =
            sorted(values.iter().step_by(1 + values.len() / 5000).filter(|value| !value.is_nan()).copied().collect());
        let at = |share: f64| some[(share * some.len() as f64) as usize];
        (some.len() >= 20).then(|| [0.0, 0.05, 0.5, 0.95].map(at))
    };
    let ([_, _, usual_high, high], [lowest, low, usual_low, _]) = (levels(maximum)?, levels(minimum)?);
    (low > lowest && -low > high.abs() && usual_low - low > 2.0 * (high - usual_high)).then_some(minimum)
}

/// Whether `upper` goes with `lower`, and is nearly always above it but not far.
fn envelops(upper: &[f64], lower: &[f64], likeness: &Likeness) -> bool {
    let pairs = || upper.iter().zip(lower).filter(|(upper, lower)| **upper >= 0.0 && **lower >= 0.0);
    let count = pairs().count() as f64;
    let mean = |term: &dyn Fn(f64, f64) -> f64| pairs().map(|(upper, lower)| term(*upper, *lower)).sum::<f64>() / count;
    let (high, low) = (mean(&|upper, _| upper), mean(&|_, lower| lower));
    let spreads = mean(&|upper, _| (upper - high).powi(2)) * mean(&|_, lower| (lower - low).powi(2));
    let correlation = mean(&|upper, lower| (upper - high) * (lower - low)) / spreads.sqrt();
    count >= 20.0
        && mean(&|upper, lower| f64::from(upper >= lower)) > 0.98
        && correlation > likeness.correlation
        && (low..likeness.ratio * low).contains(&high)
}
