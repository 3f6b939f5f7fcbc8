//! How much of the answer rests on the largest peak.

use crate::checks::law::Law;
use crate::checks::tail::block_fit::BlockFits;
use crate::checks::tail::blocks::BlockMaxima;
use crate::model::period_count::PeriodCount;
use crate::model::period_maximum::PeriodMaximum;
use crate::model::pipeline::{Estimate, counted_levels};
use crate::model::ranking::Ranking;
use crate::record::Record;
use crate::settings::{Family, Settings};

/// The paper's method without the largest peak. θ and the arrivals, which one event hardly moves, are kept.
pub(crate) fn paper_without_largest(
    record: &Record,
    ranking: &Ranking,
    settings: &Settings,
    estimate: Estimate,
    count: &PeriodCount,
) -> Option<Law> {
    let rest = Ranking::of(&ranking.ascending()[..ranking.len() - 1]);
    let fit = PeriodMaximum::fit(&counted_levels(record, &rest, settings), rest.len(), estimate.theta, count).ok()?;
    let period_maximum = fit.family(settings.family.unwrap_or(Family::Gumbel)).ok()?;
    Some(Law::of(Estimate { period_maximum, ..estimate }))
}

/// The Gumbel of a file of maxima without the largest.
pub(crate) fn gumbel_without_largest(record: &Record, maxima: &BlockMaxima) -> Option<Law> {
    let rest = BlockMaxima::given(maxima.ascending.split_last()?.1, maxima.length);
    Some(BlockFits::of(rest, record.quantity.tail, None).ok()?.gumbel.model.law)
}
