//! A threshold that follows a trend or a covariate.
//!
//! Under a steep slope, a level threshold takes every load from one end of the range and none from the other, and those
//! are no tail. So the peaks are chosen from the loads less a straight line (Northrop and Jonathan, "Threshold modelling
//! of spatially dependent non-stationary extremes with application to hurricane-induced wave heights").

use crate::extremes::path::{COVARIATE, Conditions, TREND, effect};
use crate::models::regression::Asked;
use crate::models::{Part, Sample};
use crate::numeric::Line;
use crate::record::{Kind, Record};
use crate::time::Instant;

/// Each round fits one slope at a time to what the other leaves.
const ROUNDS: usize = 3;

/// The slopes by least squares, and the record without them. `None` if there is no slope, or the threshold must be
/// level: the user's own is, and so are bounds and the levels of history.
pub(super) fn of(sample: &Sample, asked: &Asked) -> Option<(Conditions, Part)> {
    let (record, frame) = (sample.record, asked.frame);
    let is_free = sample.own_threshold().is_none() && asked.without_terms().is_plain();
    (frame.has_slope() && is_free && record.quantity.kind != Kind::Maxima).then_some(())?;
    let conditions =
        |time: &Instant| frame.conditions(*time, asked.covariate.as_ref().map_or(0.0, |found| found.at(*time)), 0.0);
    let (times, loads) = record.readings();
    let (conditions_of_loads, mut slopes) = (Vec::from_iter(times.iter().map(conditions)), [0.0; 4]);
    let terms = Vec::from_iter(frame.terms().into_iter().filter(|term| [TREND, COVARIATE].contains(term)));
    for &term in terms.iter().cycle().take(ROUNDS * terms.len()) {
        let left =
            conditions_of_loads.iter().zip(loads).map(|(own, load)| [own[term], load - effect(&slopes, own), 1.0]);
        slopes[term] += Line::fit(left).slope;
    }
    let mut levelled = Record::clone(record);
    for (times, loads) in [(&levelled.times, &mut levelled.peaks), (&levelled.highs.times, &mut levelled.highs.values)]
    {
        loads.iter_mut().zip(times).for_each(|(load, time)| *load -= effect(&slopes, &conditions(time)));
    }
    slopes.iter().all(|slope| slope.is_finite()).then(|| (slopes, Part::new(levelled)))
}
