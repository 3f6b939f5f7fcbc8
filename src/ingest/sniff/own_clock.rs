//! The clock of one channel, in files that have several.

use super::family::{Clocks, Family};
use super::grid::{Content, Grid, is_digits};
use super::time_unit::{in_column, is_named_time};
use crate::ingest::heading::Heading;
use crate::ingest::names;
use crate::ingest::parse::{Base, Segments, TimePlan};
use crate::ingest::stamp::{Day, Stamp};
use crate::record::Clock;
use crate::settings::{DateOrder, Settings, Value};
use crate::time::Duration;

/// The column whose name is most like a load's. Where channels have clocks of their own, its clock is the one read.
pub(super) fn likeliest(grid: &Grid, time: &TimePlan) -> Option<usize> {
    let times = time.columns();
    let numeric =
        (0..grid.width()).filter(|column| grid.contents[*column] == Content::Numbers && !times.contains(column));
    numeric.rev().max_by_key(|column| names::merit(&grid.headings[*column]))
}

/// Where columns come in groups, as in “time 1, A, time 2, B”, the clock of each column's group, unless it is the
/// `first`. A clock ends its group if the last column is one.
pub(super) fn paired_clocks(grid: &Grid, first: usize) -> Vec<Option<usize>> {
    // What is left of a clock's name without its number or letter, and the name of its channel.
    let stem = |clock: usize| {
        let beside = [clock.wrapping_sub(1), clock + 1].into_iter().filter_map(|column| grid.headings.get(column));
        let channel = Vec::from_iter(beside.flat_map(Heading::words));
        let is_own =
            |word: &String| (word.len() > 1 || word == "t") && !is_digits(word.as_bytes()) && !channel.contains(word);
        Vec::from_iter(grid.headings[clock].words().into_iter().filter(is_own))
    };
    // A title above the table may have joined the first name; or one above each group, if the groups are even.
    let firsts = stem(first);
    let is_named_alike = |column: usize| {
        let own = stem(column);
        let is_even = first == 0
            && column > 0
            && (2..grid.width()).any(|group| column.is_multiple_of(group) && grid.width().is_multiple_of(group));
        let is_titled = is_even && own.len() == firsts.len() && own.last() == firsts.last();
        !own.is_empty() && (firsts.ends_with(&own) || is_titled)
    };
    let is_clock = |column: usize| grid.contents[column] != Content::Numbers || is_named_time(grid, column);
    let is_alike =
        |column: usize| grid.contents[column] == grid.contents[first] && is_named_alike(column) && is_clock(column);
    let alike = Vec::from_iter((0..grid.width()).map(is_alike));
    let (last, is_alike) = (grid.width() - 1, |column: &usize| alike.get(*column) == Some(&true));
    let trails = first > 0 && last > first && grid.contents[first - 1] == Content::Numbers && is_alike(&last);
    let own = |value: usize| {
        let own =
            if trails { (value.max(first)..=last).find(is_alike) } else { (first + 2..=value).rev().find(is_alike) };
        own.filter(|own| *own != first && !is_alike(&(first + 1)))
    };
    (0..grid.width()).map(own).collect()
}

impl TimePlan {
    /// The plan for each column. In some loggers' files each channel has its own time column, start and step.
    pub(super) fn for_channels(&self, grid: &Grid, family: &Family, settings: &Settings) -> Vec<Self> {
        let columns = 0..grid.width();
        if family.clocks == Clocks::Stated && settings.time.as_deref() != Some("none") {
            let preamble = Vec::from_iter(grid.preamble().iter().map(|line| grid.splitter.cells(line)));
            let clocks = Vec::from_iter(
                columns.clone().filter(|column| settings.time.is_none() && is_named_time(grid, *column)),
            );
            let own = |value: usize| {
                let notes = Vec::from_iter(preamble.iter().filter_map(|cells| cells.get(value).copied()));
                self.clone().with_stated(grid, settings, clocks.iter().copied().rfind(|clock| *clock < value), &notes)
            };
            return columns.map(own).collect();
        }
        let paired = match (&self.base, &self.columns()[..]) {
            (Base::Segments(_), _) => {
                return columns
                    .map(|value| Self { base: Base::Segments(Segments::new(grid, value)), ..self.clone() })
                    .collect();
            }
            (_, &[first]) if settings.time.is_none() => paired_clocks(grid, first),
            _ => vec![None; grid.width()],
        };
        let own = |clock: Option<usize>| {
            let base = clock.and_then(|clock| in_column(grid, clock, settings.time_unit));
            Self { base: base.unwrap_or_else(|| self.base.clone()), ..self.clone() }
        };
        paired.into_iter().map(own).collect()
    }

    /// By a channel's own time column, and the `notes` above it.
    fn with_stated(mut self, grid: &Grid, settings: &Settings, own_time: Option<usize>, notes: &[&str]) -> Self {
        let stated = |key: &str| {
            notes.iter().find_map(|cell| Some(cell.strip_prefix(key)?.trim_start().strip_prefix('=')?.trim()))
        };
        let step = stated("dt").and_then(|text| Duration::read(&text.replace(',', ".")));
        if let Some(base) = own_time.and_then(|column| in_column(grid, column, settings.time_unit)) {
            self.base = base;
        } else if let (Base::Rows { .. }, Some(step), None) = (&self.base, step, settings.interval) {
            self.base = Base::Rows { interval: step.seconds(), is_stated: true };
        }
        let start = stated("T0").and_then(|text| Stamp::parse(text.as_bytes()));
        let is_clear = |start: &Stamp| !matches!(start.day, Day::Open { dotted: false, .. });
        if self.clock() == Clock::Elapsed && step.is_some_and(|step| step.seconds() >= 1e-5) {
            self.origin =
                start.filter(is_clear).and_then(|start| Some(start.day.midnight(DateOrder::Dmy)? + start.clock));
        }
        self
    }
}
