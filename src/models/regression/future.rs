//! The service life that the settings describe.

use crate::calendar::Calendar;
use crate::extremes::life::Life;
use crate::extremes::path::{Frame, Path, TREND};
use crate::ingest::time_meant;
use crate::models::Sample;
use crate::notice::{Misuse, Result};
use crate::record::Clock;
use crate::settings::TrendAfter;
use crate::time::{Instant, MONTH, YEAR};

pub(super) fn start_meant(text: &str, clock: Clock) -> Result<Instant> {
    if clock == Clock::Elapsed && matches!(text.trim().parse(), Ok(1800..3000)) {
        return Err(Misuse::YearWithoutDates(text).into());
    }
    time_meant("start", text, clock)
}

/// `None` where every stretch of time is like any other. `best` is the fitted path.
pub(in crate::models) fn life(sample: &Sample, frame: Frame, best: &Path) -> Option<Life> {
    let (record, settings) = (sample.record, sample.settings);
    let (growth, months) = (settings.growth.unwrap_or(0.0), settings.months.filter(|_| frame.is_of_dates()));
    let start = match (settings.start.as_ref().and_then(|text| start_meant(text, frame.clock).ok()), months) {
        (Some(time), _) => time,
        (None, None) => frame.extent.end,
        (None, Some(months)) => {
            let years = Calendar::new(record, 12.0 * MONTH).starting(months.first);
            years.start(years.index(frame.extent.end) + 1)
        }
    };
    let level = |years: f64| {
        let mut conditions = [0.0; 4];
        conditions[TREND] = years;
        best.at(&conditions).return_level(record.exposure)
    };
    // What a year of each adds to the largest loads.
    let (of_trend, of_growth) = (level(1.0) - level(0.0), growth * level(0.0));
    // No credit is taken for a fall, and a rise is not counted twice.
    let (trend_goes_on, trend_share) = match settings.trend_after {
        Some(after) => (after == TrendAfter::Continues, 1.0),
        None if of_trend > of_growth.max(0.0) => (true, 1.0 - of_growth.max(0.0) / of_trend),
        None => (false, 1.0),
    };
    let fall = (-of_growth).max(0.0) + if trend_goes_on { (-of_trend).max(0.0) } else { 0.0 };
    let life = Life {
        frame,
        start,
        trend_goes_on,
        trend_share,
        fading: YEAR * (best.curve.scale() / (fall + 0.0)).max(1e-3),
        covariate: settings.covariate_value,
        growth,
        growth_from: start,
        months,
        traffic: 1.0,
    };
    (growth != 0.0 || !frame.terms().is_empty()).then_some(life)
}
