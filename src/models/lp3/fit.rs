//! The steps of Bulletin 17C in their order: low outliers, the station's own fit, the regional skew, the limits.

use super::ema::{Prior, Sample};
use super::limits::Limits;
use super::pearson::Pearson3;
use super::skew::station_mse;
use super::years::{Flood, Period, Year, tally, years};
use super::{NoAnnualFit, RegionalSkew, outliers, require_enough};
use crate::numeric::extent;

/// How to find the floods that count only as "less than".
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum LowOutliers {
    /// By the multiple Grubbs-Beck test.
    #[default]
    Test,
    /// Those below this flow. With 0 they are only the zero flows, which have no logarithm.
    Below(f64),
}

/// A log-Pearson III distribution of annual floods.
#[derive(Clone, Debug)]
pub(crate) struct FloodFit {
    /// Of the base-10 logarithms, with the weighted skew if there is a regional one.
    pub logs: Pearson3,
    /// The same from this station alone.
    pub station: Pearson3,
    /// `None` where the thresholds leave too little to find it.
    pub station_skew_mse: Option<f64>,
    /// `None` likewise.
    pub limits: Option<Limits>,
    /// All that were used, with those known only to be below a threshold.
    pub years: usize,
    /// A flood whose upper end is below this flow is a low outlier. It is 0 if nothing was censored.
    pub low_threshold: f64,
    /// Those floods, zeros too, and the years below a still lower perception threshold.
    pub low_outliers: usize,
}

impl FloodFit {
    /// # Errors
    ///
    /// See [`NoAnnualFit`].
    pub fn new(
        floods: &[Flood],
        periods: &[Period],
        low: LowOutliers,
        regional: Option<RegionalSkew>,
    ) -> Result<Self, NoAnnualFit> {
        let years = years(floods, periods)?;
        let low_threshold = low_threshold(floods, periods, &years, low)?;
        let cut = low_threshold.log10();
        let low_outliers = years.iter().filter(|year| year.upper < cut).count();
        let has_tested_threshold = low == LowOutliers::Test && low_outliers > 0;

        let years = Vec::from_iter(years.into_iter().map(|year| year.censored(cut)));
        let (sample, thresholds) = (Sample::new(&years)?, tally(years.iter().map(|year| year.threshold)));
        let station = sample.fit(Prior::default())?;
        let station_skew_mse = station_mse(&thresholds, &station, has_tested_threshold);
        let logs = match regional {
            // Without censoring, this weighs each skew by the inverse of its mean square error.
            Some(RegionalSkew { skew, mse }) => {
                let own = station_skew_mse.ok_or(NoAnnualFit::NoSkewError { skew: station.skew })?;
                sample.fit(Prior { skew, years: years.len() as f64 * own / mse })?
            }
            None => station,
        };
        let limits = Limits::new(&thresholds, &logs, regional.map(|regional| regional.mse), has_tested_threshold);
        Ok(Self { logs, station, station_skew_mse, limits, years: years.len(), low_threshold, low_outliers })
    }

    /// The flow with this annual exceedance probability.
    pub fn flow(&self, exceedance: f64) -> f64 {
        10f64.powf(self.logs.upper_quantile(exceedance))
    }
}

fn low_threshold(floods: &[Flood], periods: &[Period], years: &[Year], low: LowOutliers) -> Result<f64, NoAnnualFit> {
    let exact = years.iter().filter(|year| year.is_exact()).map(|year| year.upper);
    let positive = exact.clone().filter(|log| log.is_finite());
    let zeros = exact.count() - positive.clone().count();
    require_enough(positive.clone().count(), zeros)?;
    let mut cut = match low {
        LowOutliers::Test => outliers::threshold(years)?,
        LowOutliers::Below(flow) if flow > 0.0 => return Ok(flow),
        LowOutliers::Below(_) => f64::NEG_INFINITY,
    };
    if zeros > 0 && cut == f64::NEG_INFINITY {
        cut = extent(positive)[0];
    }
    // It is looked up because a power of ten can come out just above the flow, which would then be an outlier itself.
    let flows = floods.iter().map(|flood| flood.upper).chain(periods.iter().map(|period| period.threshold));
    Ok(flows.filter(|flow| flow.log10() == cut).reduce(f64::min).unwrap_or(0.0))
}
