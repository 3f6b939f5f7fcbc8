//! Findings about β, which comes from loads far beyond any that were seen.

use super::evidence::{BETA_EFFECT, Evidence};
use crate::design::Design;
use crate::finding::Finding;
use crate::models::Fit;
use crate::models::recommended::Posterior;
use crate::settings::ModelName;

/// β is mostly the prior's if the prior has over this share in ξ, and moving it by a standard deviation each way moves
/// β by more than half of [`BETA_EFFECT`].
const MOSTLY: f64 = 0.5;
/// Indices this far above the target all lead to the same decision.
const AMPLE: f64 = 1.5;

/// Each takes the `design` of the answer.
impl Evidence<'_> {
    /// The other model whose β lies furthest from the answer's, if that is far. One that is lower comes first.
    pub fn other_indices<'a>(
        &self,
        design: &Design,
        others: impl Iterator<Item = (ModelName, &'a Fit, &'a Design)>,
    ) -> Option<Finding> {
        let own = design.last_reliability()?.clamped_beta();
        let [capped, target] = [own.min(design.target().beta + AMPLE), design.target().beta];
        let gap = |(model, fit, other): (ModelName, &Fit, &Design)| {
            let row = self.is_comparable(fit).then(|| other.last_reliability()).flatten()?;
            let (beta, best) = (row.clamped_beta(), row.beta_interval.map_or(f64::INFINITY, |[_, high]| high));
            Some((
                beta.min(target + AMPLE) - capped,
                Finding::IndicesDisagree { own, model, beta, is_severe: best < own.min(target) },
            ))
        };
        let far = others.filter_map(gap).filter(|(gap, _)| gap.abs() > 2.0 * BETA_EFFECT);
        let weight = |gap: f64| (gap < 0.0, gap.abs());
        far.reduce(|one, other| if weight(other.0) > weight(one.0) { other } else { one }).map(|(_, finding)| finding)
    }

    /// `posterior` is that of a stationary answer.
    pub fn index_from_prior(&self, design: &Design, posterior: Option<&Posterior>) -> Option<Finding> {
        let share =
            self.answer.regression.as_ref().map(|found| found.prior_share).or(posterior.map(Posterior::prior_share))?;
        let (design_point, largest) = (design.design_point()?, self.ranking.largest());
        (share > MOSTLY && self.record.quantity.tail.orient(design_point) > largest).then_some(())?;
        let moved = posterior.and_then(|posterior| {
            let [lighter, heavier] = posterior.with_prior_moved().each_ref().map(|moved| {
                self.asked
                    .severity(&moved.clone().within(self.answer.fitted.physical_range()))
                    .map(|severity| -severity)
            });
            Some([lighter?, heavier?])
        });
        let matters = moved.is_none_or(|[lighter, heavier]| lighter - heavier > BETA_EFFECT / 2.0);
        matters.then_some(Finding::IndexFromPrior { design_point, largest: self.signed(largest), moved })
    }
}
