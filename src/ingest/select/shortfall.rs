//! Ways in which even the best column may not be the whole load.

use super::envelope;
use super::habit::{Habit, runs};
use crate::ingest::dataset::{Channel, Dataset, Form, Mark};
use crate::ingest::doubt::Concern;
use crate::ingest::names;
use crate::ingest::remark::Remark;

const SEASONS: [&str; 4] = ["winter djf", "spring mam", "summer jja", "autumn fall son"];

pub(super) fn of(dataset: &Dataset, column: usize) -> Option<Concern> {
    let heading = &dataset.channels[column].heading;
    let is_twin = |other: &Channel| {
        other.form == Form::Unread
            && !other.heading.is_no_load
            && !heading.written.is_empty()
            && other.heading.written == heading.written
    };
    let is_season = heading.mentions(&SEASONS.join(" ")) && SEASONS.iter().all(|season| dataset.speaks_of(season));
    let concerns = [
        dataset.channels.iter().any(is_twin).then_some(Concern::Twin),
        names::is_component(heading).then_some(Concern::Component),
        envelope::deeper_minimum(dataset, column).map(|minimum| Concern::DeeperMinimum(dataset.title(minimum))),
        is_season.then_some(Concern::OneSeason),
    ];
    concerns.into_iter().flatten().next()
}

/// The chosen column if it is one; or else, if the choice `is_open`, one whose name is more like a load's.
pub(super) fn running_total(dataset: &Dataset, chosen: usize, is_open: bool) -> Option<usize> {
    let by_name = |column: usize| names::merit(&dataset.channels[column].heading);
    let better =
        (0..dataset.channels.len()).filter(|column| is_open && by_name(*column) > by_name(chosen).max(Some(1)));
    let is_total = |channel: &Channel| {
        channel.form == Form::Numbers
            && Habit::is_running_total(channel, runs(dataset, -1.0))
            && (runs(dataset, 1.0) || runs(dataset, -1.0))
    };
    [chosen].into_iter().chain(better).find(|column| is_total(&dataset.channels[*column]))
}

/// Names a column that would have been chosen if it had any values.
pub(super) fn empty_column(dataset: &Dataset, chosen: usize) -> Option<Remark> {
    // Some programs write a zero for each formula that they do not calculate.
    let is_empty = |channel: &Channel| {
        channel.form == Form::Numbers && channel.values.iter().all(|value| value.is_nan() || *value == 0.0)
    };
    let theirs = names::merit(&dataset.channels[chosen].heading);
    dataset.channels.iter().enumerate().filter(|(place, channel)| *place != chosen && is_empty(channel)).find_map(
        |(place, channel)| {
            let (column, instead, own) = (dataset.title(place), dataset.title(chosen), names::merit(&channel.heading));
            match channel.marks.iter().any(|(_, mark)| *mark == Mark::Formula) {
                true => Some(Remark::Formulas { column, instead, is_as_likely: own >= theirs }),
                false => (own > theirs.max(Some(1))).then_some(Remark::EmptyColumn { column, instead }),
            }
        },
    )
}
