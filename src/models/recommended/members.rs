//! Which peaks, thresholds and maxima the average is taken over.

use std::sync::Arc;

use crate::dependence::declustering::{cluster_peaks, local_maxima, without_times};
use crate::dependence::exceedances::Exceedances;
use crate::extremes::blocks::{BlockMaxima, FEWEST_BLOCKS};
use crate::extremes::threshold::leaving;
use crate::models::regression::Asked;
use crate::models::{Sample, Selected};
use crate::notice::{Error, NoFit, Result};
use crate::numeric::extent;
use crate::record::{Kind, Ranking};
use crate::time::{DAY, Duration, Instant, YEAR};

/// Each threshold leaves this many times the root of the number of independent peaks. A ladder this wide predicted
/// real records better than any one of its rungs, or any narrower one.
const RUNGS: [f64; 4] = [0.5, 1.0, 2.0, 4.0];
/// With fewer peaks a scale is so uncertain that its tail swamps the average.
const FEWEST_WANTED: f64 = 8.0;
/// Ties, or the user's threshold, may leave fewer, but not under this.
const FEWEST_PEAKS: usize = 4;
/// The weight of the annual maxima, where there are ten. They alone see how whole years differ, which matters most for
/// snow. A half predicted 20-year records better than none or all.
const WEIGHT_OF_YEARS: f64 = 0.5;
/// With a season each threshold leaves this many times more, so that the mild months have some peaks too.
const DEPTH_FOR_A_SEASON: f64 = 2.0;
/// With a slope or with bounds, they need more.
const FEWEST_YEARS_WITH_TERMS: usize = 15;

#[derive(Clone, Copy, PartialEq)]
enum Peaks {
    /// The rows of a file of maxima.
    Maxima,
    /// The events, in clusters of mean size 1 / θ.
    Clusters { theta: f64 },
    /// The daily highs that nothing exceeds within this time.
    Storms { window: Duration },
}

/// The key of the annual maxima in the memory.
#[derive(PartialEq)]
struct YearsFrom(usize);

/// All the settings that the members depend on.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Choices {
    peaks: Peaks,
    threshold: Option<f64>,
    year_start: usize,
}

impl Choices {
    pub fn of(sample: &Sample) -> Result<Self> {
        sample.check_readings()?;
        let peaks = match sample.peak_window() {
            _ if sample.record.quantity.kind == Kind::Maxima => Peaks::Maxima,
            Some(window) => Peaks::Storms { window },
            None => Peaks::Clusters { theta: sample.theta()? },
        };
        let threshold = if peaks == Peaks::Maxima { None } else { sample.own_threshold() };
        Ok(Self { peaks, threshold, year_start: sample.year_start() })
    }

    /// Each with its weight. The user's own threshold stands alone. With what is `asked` beyond a stationary fit, each
    /// threshold leaves enough peaks for the terms, and enough beneath the bounds.
    pub fn members(self, sample: &Sample, asked: Option<&Asked>) -> Result<Vec<(f64, Selected)>> {
        let record = sample.record;
        let fewest = asked.map_or(FEWEST_WANTED, |asked| asked.peaks_wanted() as f64);
        let depth = if asked.is_some_and(|asked| asked.frame.cycle.is_some()) { DEPTH_FOR_A_SEASON } else { 1.0 };
        let rungs = |independent: f64, bounds: usize| {
            RUNGS.map(|rung| bounds as f64 + (depth * rung * independent.sqrt().max(bounds as f64)).max(fewest))
        };
        let mut members = match self.peaks {
            Peaks::Maxima => {
                let blocks = sample.blocks(None)?;
                return blocks.check_varied().map(|()| vec![(1.0, Selected::Maxima(blocks))]);
            }
            Peaks::Clusters { theta } => {
                let (events, dated) = (record.len() as f64, record.times.iter().zip(&record.peaks));
                let bounds = asked.map_or(0, |asked| asked.count_bounds(dated.map(|(&time, &peak)| (time, peak))));
                let counts = rungs(theta * events, bounds)
                    .map(|clusters| (clusters / theta).min((events + bounds as f64) / 2.0));
                let thresholds = self.thresholds(&sample.ranking(), counts);
                let all = Exceedances::above(record, extent(thresholds)[0]);
                let above = |level: f64| {
                    let mut exceedances = all.clone();
                    exceedances.raise(level);
                    cluster_peaks(record, &exceedances, theta)
                };
                self.over_thresholds(sample, thresholds, &above)?
            }
            Peaks::Storms { window } => {
                let storms =
                    Some(local_maxima(&record.highs, window)).filter(|peaks| !peaks.is_empty()).ok_or_else(too_few)?;
                let bounds = asked.map_or(0, |asked| asked.count_bounds(storms.iter().copied()));
                let above = |level: f64| storms.iter().copied().filter(|(_, peak)| *peak > level).collect();
                let most = asked.map_or(f64::INFINITY, |_| (0.6 * (storms.len() + bounds) as f64).max(fewest));
                let counts = rungs(record.spanned() / (2.0 * window + DAY), bounds).map(|count| count.min(most));
                self.over_thresholds(sample, self.thresholds(&Ranking::of(&without_times(&storms)), counts), &above)?
            }
        };
        // A year's maximum shows neither a season nor a covariate that varies within the year.
        let suits = |years: &Arc<BlockMaxima>| {
            asked.is_none_or(|asked| {
                let measured =
                    years.dated.iter().filter(|maximum| asked.bound(**maximum, YEAR / 2.0).is_none()).count();
                asked.frame.cycle.is_none() && asked.frame.covariate.is_none() && measured >= FEWEST_YEARS_WITH_TERMS
            })
        };
        let find = || BlockMaxima::of(record, Some(YEAR), self.year_start, FEWEST_BLOCKS);
        let years = self.threshold.is_none().then(|| sample.memory.try_get(YearsFrom(self.year_start), find));
        if let Some(years) = years.and_then(Result::ok).filter(|years| years.check_varied().is_ok()).filter(suits) {
            members.iter_mut().for_each(|(weight, _)| *weight *= 1.0 - WEIGHT_OF_YEARS);
            members.push((WEIGHT_OF_YEARS, Selected::Maxima(years)));
        }
        Ok(members)
    }

    fn thresholds(self, ranking: &Ranking, counts: [f64; 4]) -> [f64; 4] {
        counts.map(|count| self.threshold.unwrap_or_else(|| leaving(ranking, count.round() as usize)))
    }

    /// From the highest threshold to the lowest, with weights that sum to 1.
    fn over_thresholds(
        self,
        sample: &Sample,
        thresholds: [f64; 4],
        peaks_above: &dyn Fn(f64) -> Vec<(Instant, f64)>,
    ) -> Result<Vec<(f64, Selected)>> {
        let member = |same: &[f64]| {
            let peaks = Some(peaks_above(same[0])).filter(|peaks| peaks.len() >= FEWEST_PEAKS)?;
            Some((same.len() as f64, Selected::Peaks { threshold: same[0], peaks }))
        };
        let mut members = Vec::from_iter(thresholds.chunk_by(f64::eq).filter_map(member));
        let total: f64 = members.iter().map(|(weight, _)| weight).sum();
        members.iter_mut().for_each(|(weight, _)| *weight /= total);
        match self.threshold {
            _ if !members.is_empty() => Ok(members),
            None => Err(too_few()),
            Some(threshold) => {
                let (shown, found) = (sample.record.quantity.tail.load(threshold), peaks_above(threshold).len());
                Err(NoFit::FewPeaksAbove { threshold: shown, found, fewest: FEWEST_PEAKS }.into())
            }
        }
    }
}

fn too_few() -> Error {
    NoFit::FewSeparatePeaks { fewest: FEWEST_PEAKS }.into()
}
