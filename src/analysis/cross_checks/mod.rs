//! Runs the checks beside the paper's stages, and remembers their results. None of them can stop the answer.

mod design;
mod judgement;
pub(crate) mod result;

#[cfg(test)]
mod reference_tests;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use self::judgement::Judgement;
use self::result::{Attempt, Bootstrap, CrossLifetime, Diagnostics, GoodnessOfFit, IntervalStatus, Intervals};
use super::horizons;
use super::memo::Memo;
use super::result::{Analysis, OtherEstimates};
use crate::checks::assumptions::influence;
use crate::checks::extremal::{Estimators, Tuning};
use crate::checks::law::{Fitted, Law, Model};
use crate::checks::resampling::{ClusterBootstrap, NullFits, RESAMPLES, Reruns, Resampled, Resampling};
use crate::checks::tail::block_fit::{BlockFits, FEWEST_BLOCKS};
use crate::checks::tail::blocks::BlockMaxima;
use crate::checks::tail::diagnostics::{ExcessCharts, observed_levels, stability};
use crate::checks::tail::excesses::Excesses;
use crate::checks::tail::goodness::Goodness;
use crate::checks::tail::threshold;
use crate::checks::tail::threshold_fit::{Clustering, ThresholdFit};
use crate::checks::verdict;
use crate::format;
use crate::model::arrivals::CoxProcess;
use crate::model::exceedances::Exceedances;
use crate::model::lifetime::Maximum;
use crate::model::period_count::PeriodCount;
use crate::model::pipeline::{Estimate, SEED};
use crate::model::ranking::Ranking;
use crate::notice::{Result, Severity, Warning};
use crate::record::{DAY, Record};
use crate::settings::{Duration, Settings};

const CONFIDENCE: f64 = 0.9;
/// The length of the record behind the paper's example.
const PAPERS_EXPOSURE: f64 = 11.0 * DAY;

/// Results that hold for as long as the record does.
#[derive(Default)]
pub(super) struct CheckStages {
    threshold: Memo<usize, f64>,
    estimators: Memo<(f64, Tuning, f64), OtherEstimates>,
    gpd: Memo<(f64, Clustering, f64), Result<ThresholdFit>>,
    diagnostics: Memo<(f64, Clustering, f64), Diagnostics>,
    automatic_block: Memo<(), Option<f64>>,
    blocks: Memo<(Option<Duration>, f64), Result<BlockFits>>,
    judgement: Judgement,
    /// The plan that the last analysis lacked.
    pub outstanding: Option<Arc<Resampling>>,
    delivered: Option<(Arc<Resampling>, Resampled)>,
}

/// The confidence in force.
fn confidence(analysis: &mut Analysis) -> f64 {
    analysis.automatic.confidence = Some(CONFIDENCE);
    analysis.given.confidence.unwrap_or(CONFIDENCE)
}

/// The settings that shape a fit, where the user has changed them. One set to its automatic value counts as
/// automatic, so that the settings recorded in a result reproduce its intervals too.
fn own_choices(analysis: &Analysis) -> Settings {
    let Settings { run, estimator, theta, period, seed, family, threshold, k, d, block_size, block, training, .. } =
        analysis.given;
    let levels = analysis.given.levels.clone();
    let chosen = Settings {
        run,
        estimator,
        theta,
        period,
        levels,
        seed,
        family,
        threshold,
        k,
        d,
        block_size,
        block,
        training,
        ..Settings::default()
    };
    let mut own = Settings::default();
    for (key, text) in chosen.pairs().filter(|(key, text)| analysis.automatic.get(key).as_ref() != Some(text)) {
        own.set(key, &text).expect("a written setting reads back");
    }
    own
}

impl CheckStages {
    pub fn deliver(&mut self, outputs: Vec<Vec<f64>>) {
        if let Some(plan) = self.outstanding.take() {
            self.delivered = Some((Arc::clone(&plan), plan.finish(outputs)));
        }
    }

    /// Chooses the threshold, and gives the other estimators of θ at it.
    pub fn estimators(
        &mut self,
        record: &Record,
        ranking: &Ranking,
        run: usize,
        analysis: &mut Analysis,
    ) -> Arc<OtherEstimates> {
        let (tail, confidence) = (record.quantity.tail, confidence(analysis));
        let automatic = *self.threshold.get(run, || threshold::automatic(record, ranking, run));
        let threshold = analysis.given.threshold.map_or(automatic, |threshold| tail.orient(threshold));
        let exceedances = ranking.above(threshold);
        let Tuning { k, d, block_size, .. } = Tuning::choose(&Settings::default(), run, record.len(), exceedances);
        let chosen = &mut analysis.automatic;
        (chosen.threshold, chosen.k, chosen.d, chosen.block_size) =
            (Some(tail.orient(automatic)), Some(k), Some(d), Some(block_size));
        let tuning = Tuning::choose(&analysis.given, run, record.len(), exceedances);
        self.estimators.get((threshold, tuning, confidence), || {
            let estimators = Estimators::at(record, threshold, tuning, confidence);
            let most = (3 * threshold::tail_count(record.len())).min(record.len() / 2);
            let curve = estimators.against_threshold(record, ranking, most, tuning, confidence);
            OtherEstimates { estimators, threshold, exceedances, tuning, curve }
        })
    }

    /// Follows the paper's stages on a record of events.
    pub fn run(
        &mut self,
        record: &Record,
        ranking: &Ranking,
        arrivals: &CoxProcess,
        count: &PeriodCount,
        analysis: &mut Analysis,
    ) {
        let others = analysis.dependence.as_ref().and_then(|dependence| dependence.others.clone());
        let Some((estimate, others)) = analysis.estimate.zip(others) else { return };
        let (threshold, confidence) = (others.threshold, confidence(analysis));
        let blocks = self.blocks(record, analysis);
        analysis.automatic.resamples = Some(RESAMPLES);
        let own = own_choices(analysis);
        let clustering =
            Clustering { run: others.tuning.run, theta: estimate.theta, declared_independent: own.theta == Some(1.0) };
        let key = (threshold, clustering, confidence);
        let gpd = Attempt(Some(self.gpd.get(key, || ThresholdFit::of(record, threshold, clustering, confidence))));
        let diagnostics = self.diagnostics.get(key, || diagnose(record, ranking, key, gpd.ok()));

        let (resamples, seed) = (analysis.given.resamples.unwrap_or(RESAMPLES), analysis.given.seed.unwrap_or(SEED));
        let plan = (resamples > 0).then(|| Resampling {
            seed,
            reruns: Reruns::plan(
                (record, ranking),
                &own,
                (estimate, arrivals),
                (others.tuning, others.exceedances),
                resamples,
            ),
            bootstrap: gpd.ok().and_then(|fit| ClusterBootstrap::plan(fit, resamples)),
            null_fits: diagnostics.goodness.map(|goodness| NullFits::plan(goodness, resamples)),
        });
        let (status, resampled) = self.resampled(plan);
        let rerun = resampled.rerun.as_ref();
        let paper = rerun.map_or(Fitted::bare(Law::of(estimate)), |rerun| rerun.model(estimate, confidence));
        analysis.checks.intervals = Some(rerun_intervals(status, confidence, rerun.map(|rerun| (rerun.count(), seed))));
        if let Some(dependence) = analysis.dependence.as_mut().filter(|_| own.theta.is_none()) {
            dependence.theta_interval = rerun.map(|rerun| rerun.theta_interval(confidence));
        }
        let cross_check = gpd.ok().map(|fit| (Model::Gpd, fit.model.clone()));
        design::answer(std::iter::once((Model::Paper, paper)).chain(cross_check).collect(), analysis);

        let (horizons, tail) = (design::horizons(analysis), record.quantity.tail);
        let cross = &mut analysis.checks.cross_check;
        if let Some((fit, refits)) = gpd.ok().zip(resampled.refits.as_ref()) {
            cross.bootstrap = Some(Bootstrap { fits: refits.count(), on_boundary: refits.on_boundary() });
            let model = refits.model(fit, confidence);
            for (row, &horizon) in cross.lifetime.iter_mut().zip(&horizons).filter(|(row, _)| row.median.is_some()) {
                row.bootstrap_interval =
                    model.interval(|law| law.median(horizon)).map(|ends| tail.orient_interval(ends));
            }
        }
        if let Some((fits, gev)) = blocks.ok().and_then(|fits| Some((fits, fits.gev.as_ref().ok()?))) {
            let row = |&horizon: &f64| match horizon >= 0.99 * fits.maxima.length {
                true => CrossLifetime::of(&gev.model, horizon, tail),
                false => CrossLifetime { horizon_days: horizon / DAY, ..CrossLifetime::default() },
            };
            cross.gev_lifetime = horizons.iter().map(row).collect();
        }
        let p_value = resampled.p_value;
        cross.goodness_of_fit =
            diagnostics.goodness.map(|Goodness { statistic, .. }| GoodnessOfFit { statistic, p_value });
        (cross.gpd, cross.diagnostics) = (gpd, Some(diagnostics));
        let without_largest = influence::paper_without_largest(record, ranking, &own, estimate, count);
        self.judgement.run(record, ranking, without_largest, analysis);
    }

    /// A file of maxima has no clusters or arrivals, so its answer is the Gumbel fitted to them.
    ///
    /// # Errors
    ///
    /// If no horizon is as long as a block.
    pub fn run_on_maxima(&mut self, record: &Record, ranking: &Ranking, analysis: &mut Analysis) -> Result<()> {
        let unused: Vec<&str> =
            own_choices(analysis).pairs().map(|(key, _)| key).filter(|&key| key != "training").collect();
        if !unused.is_empty() {
            let message = format!(
                "A file of maxima is fitted directly, so these settings have no effect: {}.",
                unused.join(", ")
            );
            analysis.warnings.push(Warning::new(Severity::Note, "unused_settings", message));
        }
        let blocks = self.blocks(record, analysis);
        let Some(fits) = blocks.ok() else { return blocks.error().cloned().map_or(Ok(()), Err) };
        analysis.automatic.block = None;
        let Law { location, scale, .. } = fits.gumbel.model.law;
        let period_maximum = Maximum::Gumbel { alpha: 1.0 / scale, mode: location };
        let period = fits.maxima.exposure;
        horizons::tabulate(Estimate { theta: 1.0, period, period_maximum }, 0.99 * period, analysis)?;
        analysis.theta_effect.clear();
        analysis.checks.intervals = Some(Intervals {
            status: IntervalStatus::Ready,
            confidence: confidence(analysis),
            method: "the profile likelihood of the Gumbel".into(),
            not_covered: "a tail that is not Gumbel’s, or any change in the loads",
        });
        let gev = fits.gev.as_ref().ok().map(|gev| (Model::Gev, gev.model.clone()));
        design::answer(std::iter::once((Model::Gumbel, fits.gumbel.model.clone())).chain(gev).collect(), analysis);
        let without_largest = influence::gumbel_without_largest(record, &fits.maxima);
        self.judgement.run(record, ranking, without_largest, analysis);
        Ok(())
    }

    fn blocks(&mut self, record: &Record, analysis: &mut Analysis) -> Attempt<BlockFits> {
        let (block, confidence) = (analysis.given.block, confidence(analysis));
        let blocks = Attempt(Some(self.blocks.get((block, confidence), || {
            let maxima = BlockMaxima::of(record, block.map(|block| block.0), FEWEST_BLOCKS)?;
            BlockFits::of(maxima, record.quantity.tail, Some(confidence))
        })));
        let automatic = self
            .automatic_block
            .get((), || BlockMaxima::of(record, None, FEWEST_BLOCKS).ok().map(|maxima| maxima.length));
        analysis.automatic.block = automatic.map(Duration);
        let cross = &mut analysis.checks.cross_check;
        cross.gumbel = blocks.ok().map(|fits| fits.gumbel.clone());
        cross.gev = blocks.ok().and_then(|fits| fits.gev.clone().ok());
        cross.blocks = blocks.clone();
        blocks
    }

    fn resampled(&mut self, plan: Option<Resampling>) -> (IntervalStatus, Resampled) {
        let Some(plan) = plan else { return (IntervalStatus::Off, Resampled::default()) };
        match &self.delivered {
            Some((done, resampled)) if **done == plan => (
                if resampled.rerun.is_some() { IntervalStatus::Ready } else { IntervalStatus::Failed },
                resampled.clone(),
            ),
            _ if plan.pieces() == 0 => (IntervalStatus::Failed, Resampled::default()),
            _ => {
                self.outstanding = Some(Arc::new(plan));
                (IntervalStatus::Pending, Resampled::default())
            }
        }
    }
}

/// The paper publishes no record, so only what follows from its fitted line can be given.
pub(super) fn run_on_paper(analysis: &mut Analysis) {
    let Some(estimate) = analysis.estimate else { return };
    analysis.checks.intervals = Some(rerun_intervals(IntervalStatus::NoRecord, confidence(analysis), None));
    design::answer(vec![(Model::Paper, Fitted::bare(Law::of(estimate)))], analysis);
    analysis.warnings.extend(verdict::extrapolation(design::longest_horizon(analysis), PAPERS_EXPOSURE, true));
}

/// `done` holds the number of reruns and their seed.
fn rerun_intervals(status: IntervalStatus, confidence: f64, done: Option<(usize, u64)>) -> Intervals {
    let (count, seed) =
        done.map_or_else(Default::default, |(count, seed)| (format::count(count) + " ", format!(" (seed {seed})")));
    Intervals {
        status,
        confidence,
        method: format!(
            "{count}reruns of the whole method on resampled blocks of the record, each with a freshly drawn tail{seed}"
        ),
        not_covered: "a tail of another shape than the fitted family’s, or any change in the loads",
    }
}

fn diagnose(
    record: &Record,
    ranking: &Ranking,
    (threshold, clustering, confidence): (f64, Clustering, f64),
    fit: Option<&ThresholdFit>,
) -> Diagnostics {
    let peaks = Excesses::of(&Exceedances::above(record, threshold), threshold, clustering.run).cluster_peaks();
    Diagnostics {
        threshold,
        stability: stability(
            ranking,
            threshold,
            fit.map_or(1.0 / clustering.theta, |fit| fit.design_effect),
            confidence,
        ),
        charts: fit.map(ExcessCharts::of),
        observed: observed_levels(peaks.iter().map(|excess| threshold + excess).collect(), record.exposure),
        goodness: fit.and_then(|_| Goodness::of(peaks)),
    }
}
