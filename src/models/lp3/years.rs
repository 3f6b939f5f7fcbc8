//! What is known of the largest flood of each year.

use std::collections::BTreeMap;

use super::NoAnnualFit;

/// The most years that the periods may hold together. Palaeofloods reach back some ten thousand.
const MOST_YEARS: i64 = 200_000;

/// The largest flow of one year, which lies from `lower` to `upper`.
///
/// They are equal for a measured flood. `lower` is 0 for "less than", and `upper` is infinite for "greater than".
/// With both, nothing is known, and the year is left out even if a [`Period`] covers it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Flood {
    pub year: i32,
    pub lower: f64,
    pub upper: f64,
    /// Known only because it was large. Such a flood stays out of the test for low outliers.
    pub is_historical: bool,
}

impl Flood {
    pub fn gauged(year: i32, flow: f64) -> Self {
        Self { year, lower: flow, upper: flow, is_historical: false }
    }
}

/// The years from `first` to `last`, in which any flood above the perception `threshold` would be known.
///
/// A year with no [`Flood`] stayed below the threshold; it is left out if that is 0 or infinite.
/// Where periods overlap, the later one in the list holds. A flood in no period has the threshold 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Period {
    pub first: i32,
    pub last: i32,
    pub threshold: f64,
}

/// One year of the analysis, in base-10 logarithms. A flow of zero is −∞.
#[derive(Clone, Copy, Debug)]
pub(super) struct Year {
    pub lower: f64,
    pub upper: f64,
    pub threshold: f64,
    /// Its place among the floods, if it has one.
    pub flood: Option<usize>,
    pub is_historical: bool,
}

impl Year {
    pub fn is_exact(&self) -> bool {
        self.lower == self.upper
    }

    /// The same where nothing below `cut` is measured.
    pub fn censored(self, cut: f64) -> Self {
        let (lower, upper) = if self.upper < cut { (f64::NEG_INFINITY, cut) } else { (self.lower, self.upper) };
        Self { lower, upper, threshold: self.threshold.max(cut), ..self }
    }
}

/// Every year of which something is known, in order.
pub(super) fn years(floods: &[Flood], periods: &[Period]) -> Result<Vec<Year>, NoAnnualFit> {
    let thresholds = thresholds(periods)?;
    let mut years = BTreeMap::new();
    for (place, &Flood { year, lower, upper, is_historical }) in floods.iter().enumerate() {
        if !(lower.is_finite() && 0.0 <= lower && lower <= upper) {
            return Err(NoAnnualFit::BadFlood { year, lower, upper });
        }
        let threshold = thresholds.get(&year).copied().unwrap_or(0.0);
        if lower > 0.0 && (upper < threshold || threshold.is_infinite()) {
            return Err(NoAnnualFit::BelowThreshold { year, flow: upper, threshold });
        }
        let [lower, upper, threshold] = [lower, upper, threshold].map(f64::log10);
        if years.insert(year, Year { lower, upper, threshold, flood: Some(place), is_historical }).is_some() {
            return Err(NoAnnualFit::RepeatedYear { year });
        }
    }
    for (year, threshold) in thresholds.into_iter().filter(|(_, threshold)| *threshold > 0.0) {
        let (lower, threshold) = (f64::NEG_INFINITY, threshold.log10());
        years.entry(year).or_insert(Year { lower, upper: threshold, threshold, flood: None, is_historical: false });
    }
    let is_known =
        |year: &Year| year.threshold < f64::INFINITY && (year.lower.is_finite() || year.upper < f64::INFINITY);
    Ok(years.into_values().filter(is_known).collect())
}

fn thresholds(periods: &[Period]) -> Result<BTreeMap<i32, f64>, NoAnnualFit> {
    let mut total = 0;
    for &Period { first, last, threshold } in periods {
        if first > last || threshold < 0.0 || threshold.is_nan() {
            return Err(NoAnnualFit::BadPeriod { first, last, threshold });
        }
        total += i64::from(last) - i64::from(first) + 1;
    }
    if total > MOST_YEARS {
        return Err(NoAnnualFit::TooManyYears { found: total, most: MOST_YEARS });
    }
    let mut thresholds = BTreeMap::new();
    for period in periods {
        thresholds.extend((period.first..=period.last).map(|year| (year, period.threshold)));
    }
    Ok(thresholds)
}

/// Each distinct item, and how often it occurs. Centuries below one threshold then cost no more than one year.
pub(super) fn tally<T: Copy + PartialEq>(items: impl Iterator<Item = T>) -> Vec<(T, f64)> {
    let mut counts: Vec<(T, f64)> = Vec::new();
    for item in items {
        match counts.iter_mut().rfind(|(other, _)| *other == item) {
            Some((_, count)) => *count += 1.0,
            None => counts.push((item, 1.0)),
        }
    }
    counts
}
