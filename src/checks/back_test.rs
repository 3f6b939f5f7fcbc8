//! Fits each model to the early part of the record, and sets it against the block maxima of the rest.

use serde::Serialize;

use super::extremal::{Estimators, Method, Tuning};
use super::law::{Fitted, Law, Model};
use super::statistics::quantile;
use super::tail::block_fit::{BlockFits, FEWEST_BLOCKS};
use super::tail::blocks::BlockMaxima;
use super::tail::diagnostics::{Comparison, compare_maxima};
use super::tail::threshold;
use super::tail::threshold_fit::{Clustering, ThresholdFit};
use super::timeline::{moment_after, split};
use crate::format;
use crate::model::pipeline::Estimate;
use crate::model::ranking::Ranking;
use crate::model::run_length::Fluctuation;
use crate::notice::{Error, Result};
use crate::record::{DAY, Kind, Record};
use crate::settings::Settings;

const FEWEST_TEST_BLOCKS: usize = 5;
/// Enough draws of Eq. 34 for an error well below the back-test's own.
const DRAWS: usize = 256;

/// The share of the observed time that is fitted: three tenths, or half of a short record.
pub(crate) fn automatic_training(events: usize) -> f64 {
    if events >= 300 { 0.3 } else { 0.5 }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Prediction {
    pub model: Model,
    /// Of one block's maximum, in the file's sign. `None` if it lies below the GPD's threshold.
    pub median: Option<f64>,
    /// The later maxima above the model's 95% quantile: one in twenty, if it is right.
    pub above_95: usize,
    /// The chance that the model gave to a peak as large as the largest that followed.
    pub chance_of_largest: f64,
    #[serde(skip)]
    pub comparisons: Vec<Comparison>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct BackTest {
    pub training_days: f64,
    pub training_events: usize,
    pub block_days: f64,
    pub blocks: usize,
    /// In the file's sign.
    pub observed_median: f64,
    pub predictions: Vec<Prediction>,
    /// The models that could not be fitted to the early part.
    pub not_fitted: Vec<Model>,
    /// When the early part ends.
    #[serde(skip)]
    pub moment: f64,
}

impl BackTest {
    /// `settings` holds the user's own choices: all else is chosen afresh from the early part alone.
    ///
    /// # Errors
    ///
    /// If either part is too short.
    pub fn of(record: &Record, settings: &Settings, training: f64) -> Result<Self> {
        let moment = moment_after(record, training);
        let [early, late] = split(record, moment);
        let too_short = |part: &str, remedy: &str| {
            let events = format::counted(early.len(), "event");
            let message =
                format!("With {events} fitted, {part} is too short for a back-test. {remedy}, or use a longer record.");
            Error::new("no_back_test", message)
        };
        crate::model::check(&early).map_err(|_| too_short("the early part", "Raise the share that is fitted"))?;
        let later_too_short = || too_short("the rest", "Lower the share that is fitted, or shorten the block");
        if late.len() < FEWEST_TEST_BLOCKS {
            return Err(later_too_short());
        }
        let block = settings.block.map(|block| block.0);
        let (maxima, models) = if record.quantity.kind == Kind::Maxima {
            let length = record.exposure / record.len() as f64;
            let fits = BlockFits::of(BlockMaxima::given(&early.peaks, length), record.quantity.tail, None).ok();
            let gumbel = fits.as_ref().map(|fits| fits.gumbel.model.clone());
            (BlockMaxima::given(&late.peaks, length), vec![(Model::Gumbel, gumbel), (Model::Gev, gev(fits))])
        } else {
            let maxima = BlockMaxima::of(&late, block, FEWEST_TEST_BLOCKS).map_err(|_| later_too_short())?;
            (maxima, fit_events(&early, settings))
        };
        let tail = record.quantity.tail;
        let (ascending, exposure) = (&maxima.ascending, maxima.exposure);
        let largest = late.peaks.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let predict = |model: Model, Fitted { law, floor, .. }: &Fitted| {
            let mut comparisons = compare_maxima(ascending, law, exposure);
            comparisons.retain(|point| point.model_load >= *floor);
            let high = law.quantile(exposure, 0.95).max(*floor);
            Prediction {
                model,
                median: Some(law.median(exposure)).filter(|median| median >= floor).map(|median| tail.orient(median)),
                above_95: ascending.iter().filter(|&&maximum| maximum > high).count(),
                chance_of_largest: law.exceedance(late.exposure, largest),
                comparisons,
            }
        };
        Ok(Self {
            training_days: early.exposure / DAY,
            training_events: early.len(),
            block_days: maxima.length / DAY,
            blocks: ascending.len(),
            observed_median: tail.orient(quantile(ascending, 0.5)),
            predictions: models.iter().filter_map(|(model, fit)| Some(predict(*model, fit.as_ref()?))).collect(),
            not_fitted: models.iter().filter(|(_, fit)| fit.is_none()).map(|(model, _)| *model).collect(),
            moment,
        })
    }
}

fn gev(fits: Option<BlockFits>) -> Option<Fitted> {
    Some(fits?.gev.ok()?.model)
}

fn fit_events(record: &Record, settings: &Settings) -> Vec<(Model, Option<Fitted>)> {
    let (ranking, tail) = (Ranking::of(&record.peaks), record.quantity.tail);
    let fluctuation = || Fluctuation::of(&record.peaks, &record.segments(), 1);
    let run = settings.run.or_else(|| Some(fluctuation()?.run_length(record.len()))).unwrap_or(2);
    let threshold = settings.threshold.map_or_else(|| threshold::automatic(record, &ranking, run), |u| tail.orient(u));
    let other_theta = || {
        let method = Method::of(settings.estimator?)?;
        let tuning = Tuning::choose(settings, run, record.len(), ranking.above(threshold));
        Estimators::at(record, threshold, tuning, 0.9).theta(method).ok()
    };
    let chosen =
        Settings { run: Some(run), theta: settings.theta.or_else(other_theta), draws: Some(DRAWS), ..settings.clone() };
    let paper = Estimate::of(record, &chosen).ok();
    let gpd = paper.and_then(|Estimate { theta, .. }| {
        ThresholdFit::of(record, threshold, Clustering { run, theta, declared_independent: false }, 0.9).ok()
    });
    let blocks = BlockMaxima::of(record, None, FEWEST_BLOCKS).and_then(|maxima| BlockFits::of(maxima, tail, None));
    vec![
        (Model::Paper, paper.map(|estimate| Fitted::bare(Law::of(estimate)))),
        (Model::Gpd, gpd.map(|fit| fit.model)),
        (Model::Gev, gev(blocks.ok())),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::stream;
    use crate::record::YEAR;
    use crate::simulate::Process;
    use crate::testing::assert_close;

    #[test]
    fn a_steady_record_is_predicted_and_the_later_part_is_never_seen() {
        let process = Process::like_the_paper();
        let mut record = process.simulate(3.0 * YEAR, &mut stream(1, "back-test", 0));
        let steady = BackTest::of(&record, &Settings::default(), 0.3).unwrap();
        let truth = process.true_quantile(steady.block_days * DAY, 0.5);
        assert_eq!((steady.blocks, steady.predictions.len()), (25, 3));
        assert_close(steady.observed_median / truth, 1.0, 0.08);
        steady.predictions.iter().for_each(|each| assert_close(each.median.unwrap() / truth, 1.0, 0.08));

        record.peaks[steady.training_events..].iter_mut().for_each(|peak| *peak *= 2.0);
        let doubled = BackTest::of(&record, &Settings::default(), 0.3).unwrap();
        assert_eq!(doubled.observed_median, 2.0 * steady.observed_median);
        for (after, before) in doubled.predictions.iter().zip(&steady.predictions) {
            assert_eq!((after.median, after.above_95), (before.median, 25));
        }
    }
}
