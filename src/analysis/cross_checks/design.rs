//! What follows from the fitted models: intervals on the lifetime figures, the design questions, and reliability.

use super::result::{CrossLifetime, ServiceLife};
use crate::analysis::Analysis;
use crate::checks::law::{Fitted, Model};
use crate::checks::questions::Questions;
use crate::checks::reliability::{Capacity, Reliability};
use crate::numeric::{evenly, extent};
use crate::record::{DAY, YEAR};
use crate::settings::{Duration, Variable};

const PROBABILITY: f64 = 0.02;
const RETURN_PERIOD: f64 = 100.0 * YEAR;
const TRAFFIC: f64 = 2.0;
const TARGET_BETA: f64 = 3.5;

/// The horizons that have an answer, in seconds.
pub(super) fn horizons(analysis: &Analysis) -> Vec<f64> {
    analysis.lifetime.iter().filter(|row| row.median.is_some()).map(|row| row.horizon_days * DAY).collect()
}

pub(super) fn longest_horizon(analysis: &Analysis) -> f64 {
    horizons(analysis).into_iter().fold(0.0, f64::max)
}

/// `models` holds the headline, and then its cross-check if there is one.
pub(super) fn answer(models: Vec<(Model, Fitted)>, analysis: &mut Analysis) {
    let (horizons, tail) = (horizons(analysis), analysis.quantity.tail);
    for row in analysis.lifetime.iter_mut().filter(|row| row.median.is_some()) {
        let with_intervals = CrossLifetime::of(&models[0].1, row.horizon_days * DAY, tail);
        // An end that is the figure itself may differ from it in the last bit.
        let holding = |figure: Option<f64>, ends: Option<[f64; 2]>| Some(extent(ends?.into_iter().chain([figure?])));
        row.interval = holding(row.median, with_intervals.interval);
        row.mean_interval = holding(row.mean, with_intervals.mean_interval);
        row.quantile_95_interval = holding(row.quantile_95, with_intervals.quantile_95_interval);
    }
    if let Some((model, fitted)) = models.get(1) {
        let cross = &mut analysis.checks.cross_check;
        cross.model = Some(*model);
        cross.lifetime = horizons.iter().map(|&horizon| CrossLifetime::of(fitted, horizon, tail)).collect();
    }
    let questions = questions(&models[0].1, analysis);
    analysis.checks.questions = Some(questions);
    let lowest = lowest_fitted(analysis);
    let answers = |(model, fitted): &(Model, Fitted)| {
        let floor = if *model == Model::Gpd { fitted.floor } else { lowest };
        questions.put_to(*model, &Fitted { floor, ..fitted.clone() }, &horizons, tail)
    };
    analysis.checks.answers = models.iter().map(answers).collect();
    reliability(&models, &horizons, analysis);
    analysis.checks.models = models;
}

/// The lowest of the paper's levels, or the least of a file's maxima. A line carried below it describes no real load.
fn lowest_fitted(analysis: &Analysis) -> f64 {
    let level = analysis.period_maximum.as_ref().and_then(|fit| fit.levels.first());
    let least = || analysis.overview.as_ref().map_or(f64::NEG_INFINITY, |overview| overview.ranking.smallest());
    level.map_or_else(least, |row| analysis.quantity.tail.orient(row.level))
}

/// Until the user names a load, the question is put for a round one that one lifetime in ten passes.
fn questions(headline: &Fitted, analysis: &mut Analysis) -> Questions {
    let high = headline.law.quantile(longest_horizon(analysis), 0.9);
    let place = (headline.law.scale / 2.0).log10().floor();
    let round: f64 = format!("{}e{place}", (high / 10f64.powf(place)).round()).parse().unwrap_or(high);
    let load = analysis.quantity.tail.orient(round);
    let Analysis { automatic, given, .. } = analysis;
    (automatic.load, automatic.probability) = (Some(load), Some(PROBABILITY));
    (automatic.return_period, automatic.traffic) = (Some(Duration(RETURN_PERIOD)), Some(TRAFFIC));
    Questions {
        load: given.load.unwrap_or(load),
        probability: given.probability.unwrap_or(PROBABILITY),
        return_period_days: given.return_period.map_or(RETURN_PERIOD, |period| period.0) / DAY,
        traffic: given.traffic.unwrap_or(TRAFFIC),
    }
}

fn reliability(models: &[(Model, Fitted)], horizons: &[f64], analysis: &mut Analysis) {
    let no_dead_load = Variable::Fixed(0.0);
    (analysis.automatic.dead, analysis.automatic.target_beta) = (Some(no_dead_load), Some(TARGET_BETA));
    let Some(resistance) = analysis.given.resistance else { return };
    let capacity = Capacity::new(resistance, analysis.given.dead.unwrap_or(no_dead_load), analysis.quantity.tail);
    let target_beta = analysis.given.target_beta.unwrap_or(TARGET_BETA);
    let [shortest, longest] = extent(horizons.iter().copied());
    let lives = [shortest, 4.0 * longest];
    let checks = &mut analysis.checks;
    for ((model, fitted), rows) in models.iter().zip([&mut checks.reliability, &mut checks.cross_check.reliability]) {
        let row = |&horizon: &f64| {
            let beta_interval = (horizon == longest).then(|| capacity.index_interval(fitted, horizon)).flatten();
            Some(Reliability { beta_interval, ..capacity.reliability(fitted, horizon)? })
        };
        *rows = horizons.iter().filter_map(row).collect();
        let curve = evenly(lives[0].ln(), lives[1].ln(), 20).filter_map(|log| capacity.reliability(fitted, log.exp()));
        let days = capacity.life(fitted, target_beta, lives).map(|life| life / DAY);
        checks.service_life.push(ServiceLife { model: *model, target_beta, days, curve: curve.collect() });
    }
}
