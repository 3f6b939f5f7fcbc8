//! A stretch whose level stands apart from the rest of the record, as after a change of unit, datum or sensor.
//!
//! Levels are means over windows of every length, compared as ratios. The yardstick is the record itself: how far windows
//! elsewhere stray from their median. So seasons, wet years and dependence need no model.

use std::ops::Range;

use serde::Serialize;

use crate::calendar::Calendar;
use crate::format;
use crate::ingest::Moment;
use crate::numeric::{mean, range_of, select_quantile, variance};
use crate::record::{Clock, Kind, Load, Ranking, Record, Span};
use crate::settings::LoadType;
use crate::time::{DAY, Instant, MONTH, SECOND, YEAR};

/// A stretch stands apart if it strays this many times as far as the rest does: above it, and below it. Real droughts go
/// deeper than wet years go high. `docs/calibration.md` has what these find, and how often they are wrong.
const APART: [f64; 2] = [3.0, 5.0];
/// It must also differ by this factor: for events, whose heights scatter widely, and for any other loads.
const LEAST_RATIO: [f64; 2] = [1.5, 1.2];
/// The fewest loads in a stretch, for maxima and for others.
const SHORTEST: [usize; 2] = [4, 8];
/// A longer record has a longer shortest stretch, which bounds the work.
const MOST_WINDOWS: usize = 2000;
/// Each length that is tried is this many times the last.
const GROWTH: f64 = 1.15;
/// The rest is judged in windows short enough to give this many.
const FEWEST_OTHERS: usize = 16;
/// So many other stretches may be spoiled in the same way.
const MOST_TWINS: usize = 2;
/// Once they are set aside, it must stray this many times further, or a few wet spells would be named.
const WITH_TWINS: f64 = 2.0;
/// Maxima are too few for a yardstick of long windows. A stretch of them whose ranks lie this many standard errors from
/// the rest's (Mann and Whitney) needs only this share of [`APART`].
const RANKS_APART: [f64; 2] = [4.3, 0.6];
/// A round date is taken as an end if it is at most this much less likely, as a logarithm.
const ROUNDING_COST: f64 = 4.0;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Stretch {
    /// These two are as a setting takes them.
    pub from: String,
    pub to: String,
    pub mean: Load,
    pub mean_elsewhere: Load,
    #[serde(skip)]
    pub span: Span,
}

/// The score from which a stretch is named. `None` where none can be told from a season, which stands apart too until it
/// has been seen twice.
pub(super) fn least_score(record: &Record, load_type: LoadType) -> Option<f64> {
    match load_type {
        _ if !record.highs.has_storms || record.spanned() > 1.9 * YEAR => Some(1.0),
        LoadType::Wind | LoadType::Sea | LoadType::Traffic => Some(1.0),
        LoadType::Other => Some(3.0),
        LoadType::Flow | LoadType::Rain | LoadType::Snow | LoadType::Wave => None,
    }
}

impl Stretch {
    pub fn of(record: &Record, load_type: LoadType) -> Option<Self> {
        let (times, loads) = record.readings();
        let least = least_score(record, load_type)?;
        let shortest = SHORTEST[usize::from(record.quantity.kind != Kind::Maxima)].max(loads.len() / MOST_WINDOWS);
        let heights = Heights::of(loads)?;
        let least_ratio = LEAST_RATIO[usize::from(record.highs.has_storms || record.quantity.kind == Kind::Maxima)];
        let ranks = (record.quantity.kind == Kind::Maxima).then(|| rank_sums(loads));
        let lengths = std::iter::successors(Some(shortest), |length| Some((GROWTH * *length as f64) as usize + 1));
        let windows = lengths
            .take_while(|length| 2 * length <= loads.len())
            .flat_map(|length| heights.strays(length, least_ratio, ranks.as_deref()));
        let (_, rough) = windows.filter(|(score, _)| *score > least).max_by(|one, other| one.0.total_cmp(&other.0))?;
        let ends = heights.ends(&rough, record);
        let rows = times.partition_point(|time| *time < ends[0])..times.partition_point(|time| *time <= ends[1]);
        (shortest.div_ceil(2)..loads.len()).contains(&rows.len()).then_some(())?;

        let clock = record.quantity.clock;
        let is_of_days =
            clock == Clock::Calendar && ends[1] - ends[0] > if record.highs.has_storms { 5.0 } else { 100.0 } * DAY;
        let [from, to] = ends.map(|time| {
            format::written_moment(time, clock).chars().take(if is_of_days { 10 } else { 40 }).collect::<String>()
        });
        // As `exclude` would read it, so that its button gives the figure that is foretold.
        let (start, end) =
            (Moment::read("exclude", &from, clock).ok()?.time, Moment::read("exclude", &to, clock).ok()?.end);
        let span = Span { start, end: Instant::from_seconds(end.seconds().next_down()) };
        let level = |loads: &[f64]| record.quantity.tail.load(mean(loads));
        let mean_elsewhere = level(&[&loads[..rows.start], &loads[rows.end..]].concat());
        Some(Self { from, to, mean: level(&loads[rows]), mean_elsewhere, span })
    }
}

/// The running sums of the loads' ranks less their mean, with ties sharing theirs.
fn rank_sums(loads: &[f64]) -> Vec<f64> {
    let mut sum = 0.0;
    let sums = Ranking::centred(loads).into_iter().map(|rank| {
        sum += rank;
        sum
    });
    [0.0].into_iter().chain(sums).collect()
}

/// The running sums of the loads' heights above the end of their range at which they crowd. So neither the unit nor the
/// datum nor the sign of the record changes what is found.
struct Heights(Vec<f64>);

impl Heights {
    fn of(loads: &[f64]) -> Option<Self> {
        let ([least, most], centre) = (range_of(loads), mean(loads));
        let origin = if centre - least <= most - centre { least } else { most };
        // A dry spell must not be infinitely low.
        let lift = Some(0.05 * (centre - origin).abs()).filter(|lift| lift.is_normal())?;
        let sums = loads.iter().scan(0.0, |sum, load| {
            *sum += (load - origin).abs() + lift;
            Some(*sum)
        });
        Some(Self([0.0].into_iter().chain(sums).collect()))
    }

    fn len(&self) -> usize {
        self.0.len() - 1
    }

    fn level(&self, start: usize, length: usize) -> f64 {
        (self.0[start + length] - self.0[start]) / length as f64
    }

    /// The starts of windows that overlap closely, the last one included.
    fn starts(&self, length: usize, per_length: usize) -> impl Iterator<Item = usize> {
        let last = self.len() - length;
        (0..last).step_by((length / per_length).max(1)).chain([last])
    }

    /// The highest window of this length and the lowest, each with its score: above 1 if it stands apart.
    fn strays(
        &self,
        length: usize,
        least_ratio: f64,
        ranks: Option<&[f64]>,
    ) -> impl Iterator<Item = (f64, Range<usize>)> {
        [1.0, -1.0].into_iter().zip(APART).filter_map(move |(side, apart)| {
            let levels = self.starts(length, 16).map(|start| (side * self.level(start, length), start));
            let (_, start) = levels.max_by(|one, other| one.0.total_cmp(&other.0))?;
            let (own, margin) = (((self.len() - length) / FEWEST_OTHERS).clamp(1, length), length / 16);
            let is_clear = |other: &usize| other + own + margin <= start || *other >= start + length + margin;
            let mut windows =
                Vec::from_iter(self.starts(own, 8).filter(is_clear).map(|other| (other, self.level(other, own))));
            let share_of = |windows: &[(usize, f64)], share: f64| {
                select_quantile(&mut Vec::from_iter(windows.iter().map(|(_, level)| *level)), share)
            };
            let usual = share_of(&windows, 0.5);
            let stray = |level: f64| side * (level / usual).ln();
            let (size, third) = (stray(self.level(start, length)), length / 3);
            // The furthest two windows are passed over, since in a long record some stray far by chance.
            let share = 0.5 + side * (0.5 - (2.0 * own as f64 / self.len() as f64).min(0.05));
            let mut yardstick = stray(share_of(&windows, share));
            // Other stretches that are spoiled alike must not hide this one.
            for _ in 0..MOST_TWINS {
                let &(twin, level) = windows.iter().max_by(|one, other| (side * one.1).total_cmp(&(side * other.1)))?;
                windows.retain(|(other, _)| stray(level) < 0.75 * size || other.abs_diff(twin) >= own);
            }
            windows.first()?;
            yardstick = yardstick.min(WITH_TWINS * stray(share_of(&windows, share)));
            let error = (length as f64 * (self.len() - length) as f64 * (self.len() + 1) as f64 / 12.0).sqrt();
            let is_ranked_apart =
                ranks.is_some_and(|sums| (sums[start + length] - sums[start]).abs() > RANKS_APART[0] * error);
            let apart = if is_ranked_apart { RANKS_APART[1] * apart } else { apart };
            // One flood lifts a mean too, but not all through its window.
            let is_throughout =
                (0..3).all(|part| stray(self.level(start + part * third, third)) > yardstick.max(size / 4.0));
            (is_throughout && size > least_ratio.ln() && yardstick > 0.0)
                .then(|| (size / yardstick / apart, start..start + length))
        })
    }

    /// The times of the likeliest first and last load near a `rough` window, or a round date that is about as likely.
    fn ends(&self, rough: &Range<usize>, record: &Record) -> [Instant; 2] {
        let (times, length, middle) = (record.readings().0, rough.len(), rough.start.midpoint(rough.end));
        let others = Vec::from_iter((0..rough.start).chain(rough.end..self.len()).map(|row| self.level(row, 1)));
        let (inside, outside) = (self.level(rough.start, length), mean(&others));
        // Exponential loads of the two means are equally likely at this height.
        let border = (inside / outside).ln() / (1.0 / outside - 1.0 / inside);
        let weight = (inside - outside) / variance(&others).max(f64::MIN_POSITIVE);
        let evidence = |row: usize| weight * (self.0[row] - border * row as f64);
        let order = |one: &usize, other: &usize| evidence(*one).total_cmp(&evidence(*other));
        let first = (rough.start.saturating_sub(length)..middle).min_by(order).unwrap_or(rough.start);
        let end = (middle + 1..=(rough.end + length).min(self.len())).max_by(order).unwrap_or(rough.end);
        let lasts = times[end - 1] - times[first];
        let round = |row: usize, near: Instant| {
            let units = [(YEAR, 0.8 * YEAR), (MONTH, 2.0 * MONTH)].into_iter();
            let calendars = units.filter(|(_, least)| lasts >= *least && record.quantity.clock == Clock::Calendar);
            let cost = |date: &Instant| (evidence(times.partition_point(|time| time < date)) - evidence(row)).abs();
            calendars.map(|(unit, _)| Calendar::new(record, unit)).find_map(|calendar| {
                let dates = [0, 1].map(|later| calendar.start(calendar.index(near) + later)).into_iter();
                let likely = dates.filter(|date| cost(date) <= ROUNDING_COST && (*date - near).abs() < lasts / 4.0);
                likely.min_by(|one, other| cost(one).total_cmp(&cost(other)))
            })
        };
        let last = round(end, times[end - 1]).map_or(times[end - 1], |date| date - SECOND);
        [round(first, times[first]).unwrap_or(times[first]), last]
    }
}
