//! Tests the assumptions, runs the back-test, and adds the warnings that matter.

use super::result::{Assumptions, Attempt, FailedCheck};
use super::{design, own_choices};
use crate::analysis::Analysis;
use crate::analysis::memo::Memo;
use crate::checks::assumptions::change::Change;
use crate::checks::assumptions::cycles;
use crate::checks::back_test::{BackTest, automatic_training};
use crate::checks::law::Law;
use crate::checks::tail::RUNAWAY;
use crate::checks::tail::block_fit::BlockFits;
use crate::checks::verdict::{CrossCheck, Evidence};
use crate::model::ranking::Ranking;
use crate::notice::{Result, Severity};
use crate::record::Record;
use crate::settings::Settings;

#[derive(Default)]
pub(super) struct Judgement {
    assumptions: Memo<Option<f64>, Assumptions>,
    back_test: Memo<Settings, Result<BackTest>>,
}

impl Judgement {
    /// Follows the cross-checks. `without_largest` is the headline model refitted without the largest peak.
    pub fn run(&mut self, record: &Record, ranking: &Ranking, without_largest: Option<Law>, analysis: &mut Analysis) {
        let threshold = analysis.checks.cross_check.diagnostics.as_ref().map(|diagnostics| diagnostics.threshold);
        let assumptions = self.assumptions.get(threshold, || Assumptions {
            change_in_peaks: Change::in_peaks(record, ranking),
            change_in_rate: Change::in_rate(record),
            cycles: threshold.map(|threshold| cycles::find(record, threshold)).unwrap_or_default(),
        });
        let automatic = *analysis.automatic.training.insert(automatic_training(record.len()));
        let own = own_choices(analysis);
        let training = own.training.unwrap_or(automatic);
        let back_test = Attempt(Some(self.back_test.get(own.clone(), || BackTest::of(record, &own, training))));

        let horizon = design::longest_horizon(analysis);
        let checks = &mut analysis.checks;
        let cross = &checks.cross_check;
        let gev_error = cross.blocks.error().or_else(|| cross.blocks.ok()?.gev.as_ref().err());
        let (test, error) = match threshold {
            Some(_) => (cross.gpd.ok().map(|fit| (fit.shape_z, fit.exceedances)), cross.gpd.error()),
            None => (cross.blocks.ok().and_then(BlockFits::shape_z).zip(Some(record.len())), gev_error),
        };
        let cross_check = checks.models.get(1).zip(test);
        let evidence = Evidence {
            record,
            ranking,
            answer: checks.models[0].1.law,
            horizon,
            cross_check: cross_check.map(|((model, fitted), (shape_z, sample))| CrossCheck {
                model: *model,
                fitted,
                shape_z,
                sample,
                shape_at_the_top: cross.gpd.ok().and_then(|fit| fit.shape_at_the_top),
            }),
            cross_check_ran_away: error.is_some_and(|error| error.code == RUNAWAY),
            change_in_peaks: assumptions.change_in_peaks.as_ref(),
            change_in_rate: assumptions.change_in_rate.as_ref(),
            cycles: &assumptions.cycles,
            without_largest,
            back_test: back_test.ok(),
        };
        let warnings = evidence.warnings();
        if warnings.iter().any(|warning| warning.code == "heavy_tail") {
            // The verdict need not say it twice.
            let repeats = analysis.warnings.iter_mut().filter(|warning| warning.code == "frechet_fits_better");
            repeats.for_each(|warning| warning.severity = Severity::Note);
        }
        analysis.warnings.extend(warnings);

        let failures = [("gpd", cross.gpd.error()), ("gev", gev_error), ("back_test", back_test.error())];
        let failed =
            failures.into_iter().filter_map(|(check, error)| Some(FailedCheck { check, error: error?.clone() }));
        checks.failed_checks = failed.collect();
        checks.without_largest = without_largest.map(|law| record.quantity.tail.orient(law.median(horizon)));
        (checks.assumptions, checks.back_test) = (Some(assumptions), back_test);
    }
}
