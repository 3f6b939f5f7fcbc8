//! The whole method in one call, for those who run it many times and need only its answer.

use super::arrivals::{ArrivalFit, base_period};
use super::extremal_index::Extrapolation;
use super::lifetime::Maximum;
use super::marginal;
use super::period_count::{DRAWS, PeriodCount};
use super::period_maximum::PeriodMaximum;
use super::ranking::Ranking;
use super::run_length::Fluctuation;
use crate::notice::{Error, Result};
use crate::record::{HOUR, Record};
use crate::settings::{Family, Settings};

pub(crate) const SEED: u64 = 1;

/// The method's answer, from which every horizon follows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Estimate {
    pub theta: f64,
    /// In seconds.
    pub period: f64,
    /// Of the associated i.i.d. sequence over one period.
    pub period_maximum: Maximum,
}

impl Estimate {
    /// Runs every stage, with the automatic choice wherever `settings` makes none.
    pub fn of(record: &Record, settings: &Settings) -> Result<Self> {
        super::check(record)?;
        let ranking = Ranking::of(&record.peaks);
        let theta = match settings.theta {
            Some(theta) => theta,
            None => {
                let fluctuation = || Fluctuation::of(&record.peaks, &record.segments(), 1);
                let run = settings.run.or_else(|| Some(fluctuation()?.run_length(record.len()))).unwrap_or(2);
                Extrapolation::of(record, &ranking, run).ok_or_else(no_exceedances)?.theta
            }
        };
        let period = settings.period.map_or_else(|| base_period(record.rate(), record.len()), |period| period.0);
        let (draws, seed) = (settings.draws.unwrap_or(DRAWS), settings.seed.unwrap_or(SEED));
        let count = PeriodCount::simulate(&ArrivalFit::of(record).process, period / HOUR, draws, seed);
        let fit = PeriodMaximum::fit(&counted_levels(record, &ranking, settings), record.len(), theta, &count)?;
        Ok(Self { theta, period, period_maximum: fit.family(settings.family.unwrap_or(Family::Gumbel))? })
    }

    /// The maximum over `horizon` seconds (Eq. 43).
    pub fn over(&self, horizon: f64) -> Maximum {
        self.period_maximum.over(horizon, self.period, self.theta)
    }

    /// The same fit with another θ in Eq. 35.
    pub fn with_theta(self, theta: f64) -> Self {
        Self { theta, ..self }
    }
}

pub(crate) fn no_exceedances() -> Error {
    let message = "The largest peaks are all equal, so no high threshold has anything above it. The sensor may have \
                   saturated, or that value may mark missing data: add it to the missing values, or choose another \
                   column.";
    Error::new("flat_tail", message)
}

/// The levels that `settings` asks for, rising, each with the number of peaks at or below it.
pub(crate) fn counted_levels(record: &Record, ranking: &Ranking, settings: &Settings) -> Vec<(f64, usize)> {
    let mut levels = match settings.levels.as_deref() {
        None => marginal::levels(ranking, marginal::LEVELS),
        Some(&[count]) => marginal::levels(ranking, count as usize),
        Some(loads) => loads.iter().map(|&load| record.quantity.tail.orient(load)).collect(),
    };
    levels.sort_by(f64::total_cmp);
    levels.dedup();
    levels.into_iter().map(|level| (level, ranking.at_or_below(level))).collect()
}
