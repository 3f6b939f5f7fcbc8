//! Fits each model to the early part of the record, and sets it against the block maxima of the rest.

use std::sync::Arc;

use serde::Serialize;

use super::fit_charts::{Comparison, compare_maxima};
use crate::calendar::Calendar;
use crate::extremes::blocks::BlockMaxima;
use crate::extremes::fitted::Fitted;
use crate::format;
use crate::models::{MODELS, Model, Part, Purpose, Sample, model};
use crate::notice::{Error, Result};
use crate::numeric::{Later, quantile, range_of};
use crate::record::timeline::{moment_after, split};
use crate::record::{Kind, Load, Record};
use crate::settings::{ModelName, Settings};
use crate::time::{Duration, Instant};

const FEWEST_TEST_BLOCKS: usize = 5;

/// The share of the observed time that is fitted: three tenths, or half of a short record. A model of annual extremes has
/// few values in any record.
pub(crate) fn automatic_training(events: usize, selected: Option<ModelName>) -> f64 {
    if events >= 300 && !selected.is_some_and(|name| model(name).is_for_hydrology()) { 0.3 } else { 0.5 }
}

#[derive(Clone, Serialize)]
pub(crate) struct Prediction {
    pub model: ModelName,
    /// Of one block's maximum. `None` if it lies below the model's threshold.
    pub median: Option<Load>,
    /// The later maxima above the model's 95% quantile: one in twenty, if it is right.
    pub above_95: usize,
    /// The chance that the model gave to a peak as large as the largest that followed.
    pub chance_of_largest: f64,
    #[serde(skip)]
    pub comparisons: Later<Vec<Comparison>>,
}

#[derive(Clone, Serialize)]
pub(crate) struct BackTest {
    #[serde(rename = "training_days", serialize_with = "crate::time::in_days")]
    pub training: Duration,
    pub training_events: usize,
    #[serde(rename = "block_days", serialize_with = "crate::time::in_days")]
    pub block: Duration,
    pub blocks: usize,
    pub observed_median: Load,
    pub predictions: Vec<Prediction>,
    /// The models that could not be fitted to the early part.
    pub not_fitted: Vec<ModelName>,
    /// When the early part ends.
    #[serde(skip)]
    pub moment: Instant,
}

/// A record cut in two. The early part remembers its stages while the settings change.
struct Halves {
    moment: Instant,
    early: Part,
    /// Of the later part.
    maxima: Option<Arc<BlockMaxima>>,
    largest: f64,
    exposure: Duration,
}

/// A row of maxima stands for its whole block, so such a record is cut where a block starts.
fn between_blocks(record: &Record, moment: Instant) -> Instant {
    let span = record.spans.iter().find(|span| span.end >= moment).filter(|_| record.quantity.kind == Kind::Maxima);
    span.map_or(moment, |span| {
        let calendar = Calendar::of_rows(record, *span);
        calendar.start(calendar.index(moment))
    })
}

impl Halves {
    fn of(sample: &Sample, own: &Settings) -> Arc<Self> {
        let training = own.training.unwrap_or_else(|| automatic_training(sample.record.len(), sample.settings.model));
        let (block, year_start) = (own.block, sample.year_start());
        sample.memory.get((training, block, year_start), || {
            let moment = between_blocks(sample.record, moment_after(sample.record, training));
            let [early, late] = split(sample.record, moment);
            let maxima = (late.len() >= FEWEST_TEST_BLOCKS)
                .then(|| BlockMaxima::of(&late, block, year_start, FEWEST_TEST_BLOCKS).ok().map(Arc::new));
            let (largest, exposure) = (range_of(&late.peaks)[1], late.exposure);
            Self { moment, early: Part::new(early), maxima: maxima.flatten(), largest, exposure }
        })
    }
}

impl BackTest {
    /// `own` holds the user's own choices: all else is chosen afresh from the early part alone.
    ///
    /// # Errors
    ///
    /// If either part is too short.
    pub fn of(sample: &Sample, own: &Settings, selected: &dyn Model) -> Result<Arc<Self>> {
        // The early part seldom has enough years for those models, so they are tried only if selected.
        let settings =
            Settings { model: selected.is_for_hydrology().then(|| selected.name()), ..sample.for_a_part(own) };
        sample.memory.try_get(settings.clone(), || Self::across(&Halves::of(sample, own), &settings))
    }

    fn across(halves: &Halves, settings: &Settings) -> Result<Self> {
        // The user's block is that of the test, and may be too long for the early part to be fitted with.
        let for_fits = Settings { block: None, ..settings.clone() };
        let (sample, early) = (halves.early.sample(&for_fits, Purpose::Refit), &halves.early.record);
        let too_short = |part: &str, remedy: &str| {
            let events = format::counted(early.len(), "event");
            let message =
                format!("With {events} fitted, {part} is too short for a back-test. {remedy}, or use a longer record.");
            Error::new("no_back_test", message)
        };
        sample.check().map_err(|_| too_short("the early part", "Raise the share that is fitted"))?;
        let maxima = (halves.maxima.as_ref())
            .ok_or_else(|| too_short("the rest", "Lower the share that is fitted, or shorten the block"))?;

        let (tail, exposure) = (early.quantity.tail, maxima.exposure);
        let predict = |model: ModelName, fitted: &Fitted| {
            let floor = fitted.floor_over(Duration::FOREVER);
            let (later, model_fitted) = (Arc::clone(maxima), fitted.clone());
            let comparisons = Later::new(move || {
                compare_maxima(&later, &model_fitted).into_iter().filter(|point| point.model_load >= floor).collect()
            });
            let high = fitted.load_at(exposure, 0.05).max(floor);
            Prediction {
                model,
                median: Some(fitted.median(exposure)).filter(|&median| median >= floor).map(|median| tail.load(median)),
                above_95: maxima.ascending.iter().filter(|&&maximum| maximum > high).count(),
                chance_of_largest: fitted.exceedance(halves.exposure, halves.largest),
                comparisons,
            }
        };
        let (mut predictions, mut not_fitted) = (Vec::new(), Vec::new());
        let is_tried = |model: &&dyn Model| !model.is_for_hydrology() || settings.model == Some(model.name());
        for model in MODELS.into_iter().filter(is_tried).filter(|model| model.applies_to(early.quantity.kind)) {
            // The later maxima may be bounds, and so cannot judge a fit that looks past them.
            match model.stationary_on(&sample) {
                Ok(fit) => predictions.push(predict(model.name(), &fit.fitted)),
                Err(_) => not_fitted.push(model.name()),
            }
        }
        Ok(Self {
            training: early.exposure,
            training_events: early.len(),
            block: maxima.length,
            blocks: maxima.count() as usize,
            observed_median: tail.load(quantile(&maxima.with_calm_blocks(), 0.5)),
            predictions,
            not_fitted,
            moment: halves.moment,
        })
    }

    pub fn prediction(&self, model: ModelName) -> Option<&Prediction> {
        self.predictions.iter().find(|prediction| prediction.model == model)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::stream;
    use crate::record::Record;
    use crate::simulate::Process;
    use crate::testing::assert_close;
    use crate::time::YEAR;

    #[test]
    fn a_stationary_record_is_predicted_and_the_later_part_is_never_seen() {
        let process = Process::like_the_paper();
        let mut record = process.simulate(3.0 * YEAR, &mut stream(1, "back-test", 0));
        let settings = Settings::default();
        let test = |record: &Record| {
            BackTest::of(&Part::new(record.clone()).sample(&settings, Purpose::Answer), &settings, MODELS[0]).unwrap()
        };
        let stationary = test(&record);
        let truth = process.true_quantile(stationary.block, 0.5);
        assert_eq!((stationary.blocks, stationary.predictions.len()), (25, 5));
        assert_close(stationary.observed_median.number() / truth, 1.0, 0.08);
        stationary.predictions.iter().for_each(|each| assert_close(each.median.unwrap().number() / truth, 1.0, 0.08));

        record.peaks[stationary.training_events..].iter_mut().for_each(|peak| *peak *= 2.0);
        let doubled = test(&record);
        assert_eq!(doubled.observed_median.number(), 2.0 * stationary.observed_median.number());
        for (after, before) in doubled.predictions.iter().zip(&stationary.predictions) {
            assert_eq!((after.median, after.above_95), (before.median, 25));
        }
    }
}
