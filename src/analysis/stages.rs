//! The paper's stages in order. Each writes its part of the result before the next can fail.

use std::sync::Arc;

use super::cross_checks::{self, CheckStages};
use super::horizons;
use super::memo::Memo;
use super::overview::{Clustering, Overview};
use super::result::{Analysis, Dependence, PeriodSummary};
use crate::checks::extremal::Method;
use crate::format;
use crate::model::arrivals::{ArrivalFit, CoxProcess, base_period};
use crate::model::extremal_index::Extrapolation;
use crate::model::lifetime::Maximum;
use crate::model::period_count::{DRAWS, PeriodCount};
use crate::model::period_maximum::PeriodMaximum;
use crate::model::pipeline::{Estimate, SEED, counted_levels, no_exceedances};
use crate::model::run_length::Fluctuation;
use crate::model::{self, marginal, paper};
use crate::notice::{Error, Result, Severity, Warning};
use crate::record::{DAY, HOUR, Kind, Quantity, Record};
use crate::settings::{Duration, Estimator, Family, Scope, Settings};

/// The events that a period may hold on average.
const EVENTS_PER_PERIOD: std::ops::RangeInclusive<f64> = 1.0..=1e6;

/// Results that hold for as long as the record does.
#[derive(Default)]
pub(super) struct Stages {
    overview: Memo<(), Overview>,
    clustering: Memo<(), Clustering>,
    extrapolation: Memo<usize, Option<Extrapolation>>,
    arrivals: Memo<(), ArrivalFit>,
    count: Memo<(CoxProcess, f64, usize, u64), PeriodCount>,
    pub checks: CheckStages,
}

/// What Eq. 34 needs to know of the peaks.
struct Marginal {
    levels: Vec<(f64, usize)>,
    events: usize,
    /// The θ of Eq. 33.
    theta: f64,
}

impl Stages {
    /// Figure 1, which can be drawn even for a record that the method refuses.
    pub fn describe(&mut self, record: &Record, analysis: &mut Analysis) -> Result<Arc<Overview>> {
        analysis.overview = (record.len() > 0).then(|| self.overview.get((), || Overview::of(record)));
        model::check(record)?;
        Ok(self.overview.get((), || Overview::of(record)))
    }

    pub fn run(&mut self, record: &Record, analysis: &mut Analysis) -> Result<()> {
        let overview = self.describe(record, analysis)?;
        if record.quantity.kind == Kind::Maxima {
            return self.checks.run_on_maxima(record, &overview.ranking, analysis);
        }
        let theta = self.dependence(record, &overview, analysis)?;
        let arrivals = self.arrivals.get((), || ArrivalFit::of(record));
        analysis.arrivals = Some(Arc::clone(&arrivals));
        analysis.automatic.period = Some(Duration(base_period(record.rate(), record.len())));
        analysis.automatic.levels = Some(vec![marginal::LEVELS as f64]);
        let levels = counted_levels(record, &overview.ranking, &analysis.given);
        let count =
            self.maxima(&arrivals.process, &Marginal { levels, events: record.len(), theta }, theta, analysis)?;
        self.checks.run(record, &overview.ranking, &arrivals.process, &count, analysis);
        Ok(())
    }

    /// The paper's published summary, through the same code from Eq. 33 on.
    pub fn run_on_paper(&mut self, analysis: &mut Analysis) -> Result<()> {
        analysis.quantity = Quantity { name: "Peak strain".into(), unit: "µε".into(), ..Quantity::default() };
        analysis.automatic.theta = Some(paper::THETA);
        analysis.automatic.period = Some(Duration(DAY));
        let theta = analysis.given.theta.unwrap_or(paper::THETA);
        analysis.dependence = Some(Dependence { run_length: paper::RUN_LENGTH, theta, ..Dependence::default() });
        let process = paper::arrivals();
        analysis.arrivals =
            Some(Arc::new(ArrivalFit { process, correlation_time_on_bound: false, windows: Vec::new() }));
        refuse_settings_of_a_record(&analysis.given)?;
        let levels = paper::LEVELS.into_iter().zip(paper::AT_OR_BELOW).collect();
        self.maxima(&process, &Marginal { levels, events: paper::EVENTS, theta: 1.0 }, theta, analysis)?;
        cross_checks::run_on_paper(analysis);
        Ok(())
    }

    fn dependence(&mut self, record: &Record, overview: &Overview, analysis: &mut Analysis) -> Result<f64> {
        let clustering = self.clustering.get((), || Clustering::of(record, &overview.ranking));
        let fluctuation = clustering.of_peaks.as_ref();
        let automatic_run = fluctuation.map_or(2, |scale| scale.run_length(record.len()));
        analysis.automatic.run = Some(automatic_run);
        let run_length = analysis.given.run.unwrap_or(automatic_run);
        let extrapolation =
            self.extrapolation.get(run_length, || Extrapolation::of(record, &overview.ranking, run_length));
        let extrapolation = Option::clone(&extrapolation).ok_or_else(no_exceedances)?;
        let others = self.checks.estimators(record, &overview.ranking, run_length, analysis);
        let method = analysis.given.estimator.and_then(Method::of);
        let estimated = method.map_or(Ok(extrapolation.theta), |method| others.estimators.theta(method));
        (analysis.automatic.estimator, analysis.automatic.theta) = (Some(Estimator::Paper), estimated.clone().ok());
        let theta = analysis.given.theta.map_or(estimated, Ok);
        if method.is_some() && analysis.given.theta.is_some() && analysis.given.theta != analysis.automatic.theta {
            let message = "The estimator is not used, because θ has been fixed. Reset θ to use it.";
            analysis.warnings.push(Warning::new(Severity::Caution, "unused_setting", message));
        }
        if method.is_none() && theta == Ok(extrapolation.theta) {
            analysis.warnings.extend(doubt_about_theta(fluctuation, &extrapolation));
        }
        analysis.dependence = Some(Dependence {
            scale_of_fluctuation: fluctuation.map(|fluctuation| fluctuation.scale),
            run_length,
            theta: theta.clone().unwrap_or(extrapolation.theta),
            extrapolation: Some(extrapolation),
            others: Some(others),
            clustering: Some(Arc::clone(&clustering)),
            ..Dependence::default()
        });
        theta
    }

    fn maxima(
        &mut self,
        process: &CoxProcess,
        marginal: &Marginal,
        theta: f64,
        analysis: &mut Analysis,
    ) -> Result<Arc<PeriodCount>> {
        let automatic = &mut analysis.automatic;
        (automatic.draws, automatic.seed, automatic.family) = (Some(DRAWS), Some(SEED), Some(Family::Gumbel));
        let given = &analysis.given;
        let period = given.period.or(automatic.period).map_or(DAY, |period| period.0);
        let (draws, seed) = (given.draws.unwrap_or(DRAWS), given.seed.unwrap_or(SEED));
        let family = given.family.unwrap_or(Family::Gumbel);
        check_period(process, period)?;
        let key = (*process, period, draws, seed);
        let count = self.count.get(key, || PeriodCount::simulate(process, period / HOUR, draws, seed));
        let fit = PeriodMaximum::fit(&marginal.levels, marginal.events, marginal.theta, &count)?;
        analysis.period_maximum = Some(summarise(&fit, period, &analysis.quantity));
        if family == Family::Gumbel && fit.frechet_fits_clearly_better() {
            let message = "The Fréchet family fits the period maximum clearly better than the Gumbel line used here, \
                           and gives higher lifetime loads. Compare both.";
            analysis.warnings.push(Warning::new(Severity::Caution, "frechet_fits_better", message));
        }
        let estimate = Estimate { theta, period, period_maximum: fit.family(family)? };
        horizons::tabulate(estimate, horizons::shortest(process.mean_rate / HOUR, theta), analysis)?;
        let refit =
            PeriodMaximum::fit(&marginal.levels, marginal.events, 1.0, &count).and_then(|fit| fit.family(family));
        analysis.independent = refit.ok().map(|period_maximum| Estimate { theta: 1.0, period, period_maximum });
        Ok(count)
    }
}

fn doubt_about_theta(fluctuation: Option<&Fluctuation>, fit: &Extrapolation) -> Option<Warning> {
    let reason = match fluctuation {
        Some(Fluctuation { settled: false, .. }) => {
            "the scale of fluctuation does not level off, as under a trend or a season"
        }
        _ if fit.theta_on_bound && fit.theta < 1.0 => "its fit sits on its lower bound",
        _ => return None,
    };
    let message = format!("θ is poorly determined: {reason}. Compare the other estimators.");
    Some(Warning::new(Severity::Note, "uncertain_theta", message))
}

fn refuse_settings_of_a_record(given: &Settings) -> Result<()> {
    let &Settings { run, estimator, threshold, .. } = given;
    let (levels, record) = (given.levels.clone(), given.within(&[Scope::Reading, Scope::Record]));
    match (Settings { run, estimator, threshold, levels, ..record }).pairs().next() {
        None => Ok(()),
        Some((key, _)) => {
            let message = format!("The paper publishes a summary and no record, so “{key}” cannot be set. Reset it.");
            Err(Error::new("needs_file", message))
        }
    }
}

fn check_period(process: &CoxProcess, period: f64) -> Result<()> {
    let events = process.measure_mean(period / HOUR);
    if EVENTS_PER_PERIOD.contains(&events) {
        return Ok(());
    }
    let (length, events) = (format::duration(period), format::short(events, 2));
    let message = format!("A period of {length} holds {events} events on average. Choose one that holds some tens.");
    Err(Error::new("bad_period", message))
}

fn summarise(fit: &PeriodMaximum, period: f64, quantity: &Quantity) -> PeriodSummary {
    let PeriodMaximum { mut levels, mut gumbel, frechet } = fit.clone();
    for level in &mut levels {
        level.level = quantity.tail.orient(level.level);
    }
    if let Maximum::Gumbel { mode, .. } = &mut gumbel.maximum {
        *mode = quantity.tail.orient(*mode);
    }
    PeriodSummary { period_hours: period / HOUR, levels, gumbel, frechet }
}
