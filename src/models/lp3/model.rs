//! Log-Pearson III as a model of a record: Bulletin 17C for its floods, or the low-flow method for its minima.

use std::sync::Arc;

use super::{Flood, FloodFit, LowFlowFit, LowOutliers, Pearson3, Period};
use crate::extremes::annual::{Bootstrapped, OfBlocks, Quantiles, REFITS};
use crate::extremes::distribution::{Distribution, Measure, Range};
use crate::models::regression::Asked;
use crate::models::years::{Year, Years};
use crate::models::{Annual, Fit, Model, Sample, Shape};
use crate::notice::{NoAnnualFit, Result};
use crate::numeric::Later;
use crate::record::{Kind, Load, Tail};
use crate::settings::{ModelName, Rows, Scope, Settings, Trait};
use crate::time::{Duration, YEAR};

/// All that is known of each year's flood: gauged, censored and historical.
#[derive(Debug)]
pub(crate) struct Floods {
    pub all: Vec<Flood>,
    pub periods: Vec<Period>,
}

impl Floods {
    /// For the upper tail.
    pub fn of(sample: &Sample, years: &Years) -> Self {
        let gauged = |&Year { name, load, is_less, is_more }: &Year| Flood {
            lower: if is_less { 0.0 } else { load },
            upper: if is_more { f64::INFINITY } else { load },
            ..Flood::gauged(name, load)
        };
        let asked = sample.asked();
        let (history, [Rows(periods), Rows(rows)]) = (&asked.0.history, &asked.0.history.written);
        // A period that was only assumed holds the floods that were large enough to be remembered.
        let counts = |row: &&Vec<f64>| !history.is_assumed || history.events.iter().any(|event| event.year == row[0]);
        let historical = |row: &Vec<f64>| Flood {
            year: row[0] as i32,
            lower: row[1],
            upper: row[row.len() - 1],
            is_historical: true,
        };
        let period = |row: &Vec<f64>| Period { first: row[0] as i32, last: row[1] as i32, threshold: row[2] };
        // Nothing below a "less than" was measured in its year; and an assumed period says nothing of the gauged years.
        let own = years.all.iter().filter(|year| year.is_less || history.is_assumed);
        let own = own.map(|year| Period {
            first: year.name,
            last: year.name,
            threshold: if year.is_less { year.load } else { 0.0 },
        });
        Self {
            all: years.all.iter().map(gauged).chain(rows.iter().filter(counts).map(historical)).collect(),
            periods: periods.iter().map(period).chain(own).collect(),
        }
    }

    /// Whether a flood from outside the gauged years lies in no period, and so is taken as if it had been gauged.
    pub fn is_stray(&self, year: f64) -> bool {
        let gauged =
            crate::numeric::extent(self.all.iter().filter(|flood| !flood.is_historical).map(|flood| flood.year.into()));
        !(gauged[0]..=gauged[1]).contains(&year)
    }
}

#[derive(Debug)]
struct OfLogarithms(Pearson3);

impl Quantiles for OfLogarithms {
    fn level(&self, chance: f64) -> f64 {
        10f64.powf(self.0.upper_quantile(chance))
    }

    fn chance(&self, flow: f64) -> f64 {
        self.0.survival(flow.max(0.0).log10())
    }
}

impl Quantiles for LowFlowFit {
    fn level(&self, chance: f64) -> f64 {
        Tail::Lower.orient(Load::new(self.flow(chance)))
    }

    fn chance(&self, load: f64) -> f64 {
        self.cdf(Tail::Lower.load(load).number())
    }
}

#[derive(Debug)]
struct Bulletin {
    fit: Arc<FloodFit>,
    confidence: f64,
}

impl Distribution for Bulletin {
    fn range(&self) -> Range {
        OfBlocks(&OfLogarithms(self.fit.logs), YEAR).range()
    }

    fn best(&self, _: Option<Duration>, measure: Measure) -> f64 {
        measure(&OfBlocks(&OfLogarithms(self.fit.logs), YEAR))
    }

    /// The limits are those of the logarithm of a figure, where it has one.
    fn interval(&self, _: Option<Duration>, measure: Measure) -> Option<[f64; 2]> {
        let (limits, of) =
            (self.fit.limits.as_ref()?, |logs: &Pearson3| measure(&OfBlocks(&OfLogarithms(*logs), YEAR)));
        let of_logarithm = limits.of(self.confidence, &|logs| of(logs).ln()).map(|ends| ends.map(f64::exp));
        of_logarithm.or_else(|| limits.of(self.confidence, &of))
    }
}

pub(crate) struct LogPearson;

impl Model for LogPearson {
    fn name(&self) -> ModelName {
        ModelName::Lp3
    }

    fn is_for_hydrology(&self) -> bool {
        true
    }

    fn rival(&self, _: Kind) -> ModelName {
        ModelName::Recommended
    }

    fn fit(&self, sample: &Sample, _: Option<&Asked>) -> Result<Fit> {
        let (years, confidence) = (Years::of(sample)?, sample.confidence());
        if !years.are_years() {
            return Err(NoAnnualFit::NotYears(years.block).into());
        } else if sample.record.quantity.tail == Tail::Lower {
            return of_low_flows(sample, years);
        }
        let Settings { low_threshold, regional_skew, .. } = *sample.settings;
        let (floods, low) = (
            Floods::of(sample, &years),
            low_threshold.map_or(LowOutliers::Test, |flow| LowOutliers::Below(flow.number())),
        );
        let key =
            (sample.year_start(), sample.settings.filter(|key| key.scope == Scope::Change && !key.is(Trait::OfLife)));
        let fit = sample.memory.try_get(key, || FloodFit::new(&floods.all, &floods.periods, low, regional_skew))?;
        let FloodFit {
            logs: Pearson3 { mean, sd, skew },
            station,
            station_skew_mse,
            years: count,
            low_threshold,
            low_outliers,
            ..
        } = *fit;
        let names = move || {
            serde_json::json!({
                "mean": mean, "sd": sd, "skew": skew, "station_skew": station.skew, "station_skew_mse": station_skew_mse,
                "years": count, "low_outliers": low_outliers, "low_threshold": low_threshold,
            })
        };
        let annual = Some(Annual::Floods(years, floods.into(), Arc::clone(&fit)));
        Ok(Fit { annual, ..Fit::new(Bulletin { fit, confidence }, Shape::Assumed, names) })
    }
}

fn of_low_flows(sample: &Sample, years: Arc<Years>) -> Result<Fit> {
    let minima = Vec::from_iter(years.all.iter().map(|year| Tail::Lower.load(year.load).number()));
    let (best, seed) = (LowFlowFit::new(&minima)?, sample.settings.seed.unwrap_or(1));
    let LowFlowFit { logs: Pearson3 { mean, sd, skew }, years: count, zero_years } = best;
    let names =
        move || serde_json::json!({ "mean": mean, "sd": sd, "skew": skew, "years": count, "zero_years": zero_years });
    let refits = Later::clone(&sample.memory.get((best, seed), || Later::new(move || best.refits(REFITS, seed))));
    let fit =
        Fit::new(Bootstrapped { best, block: YEAR, refits, confidence: sample.confidence() }, Shape::Assumed, names);
    Ok(Fit { annual: Some(Annual::LowFlows(years, best)), ..fit })
}
