//! The rows in which other columns lie within ranges, such as one sector of directions or one lane.

use super::{Class, Derived};
use crate::ingest::{ColumnSummary, Companion, Flaw};
use crate::notice::{Caveat, NoRecord, Result};
use crate::numeric::extent;
use crate::settings::{Condition, Settings};

/// Rows that cannot be classed lower the rate of events by their share. Under this, no figure moves by much.
const HARMLESS_SHARE: f64 = 0.01;

pub(super) fn apply(derived: &mut Derived, settings: &Settings) -> Result<()> {
    let Some(filter) = &settings.filter else { return Ok(()) };
    let series = &derived.series;
    let column = |condition: &Condition| {
        let refusal =
            |flaw: Flaw| NoRecord::FilterColumn { name: condition.column.clone(), flaw: flaw.to_string() }.into();
        series.companion(&condition.column).map_err(refusal)
    };
    let columns: Vec<&Companion> = filter.0.iter().map(column).collect::<Result<_>>()?;
    // `None` where the row meets every condition that it can be judged by, but lacks a value for another.
    let judge = |row: usize| {
        let values = || columns.iter().map(|column| column.values[row]).zip(&filter.0);
        // Of several ranges of one column, any will do.
        let is_met =
            |value: f64, column: &str| filter.0.iter().any(|range| range.column == column && range.holds(value));
        let fails = values().any(|(value, condition)| !value.is_nan() && !is_met(value, &condition.column));
        (fails || values().all(|(value, _)| !value.is_nan())).then_some(!fails)
    };
    let verdicts = Vec::from_iter((0..series.readings.len()).map(judge));
    let having =
        |verdict| series.readings.iter().zip(&verdicts).filter(move |(_, own)| **own == verdict).map(|row| row.0);
    let summary = ColumnSummary::of(having(Some(true)), &series.limits);
    if summary.values == 0 {
        let range = |column: &&Companion| {
            (column.name.clone(), extent(column.values.iter().copied().filter(|value| !value.is_nan())))
        };
        return Err(
            NoRecord::EmptyFilter { filter: filter.to_string(), ranges: columns.iter().map(range).collect() }.into()
        );
    }

    let (unjudged, is_of_the_load) = (having(None).count(), columns.iter().any(|column| column.is_the_load));
    let has_extreme = having(None).any(|reading| !(summary.min..=summary.max).contains(&reading.value));
    let share = unjudged as f64 / verdicts.len() as f64;
    if has_extreme || share > HARMLESS_SHARE {
        derived.doubts.push(Caveat::Unfiltered { count: unjudged, share, has_extreme });
    }
    derived.skip("No value for the filter", unjudged);
    derived.reasons.push(format!("Only the readings with {filter} count."));
    let series = derived.series.to_mut();
    series.keep(&Vec::from_iter((0..verdicts.len()).filter(|row| verdicts[*row].is_some())));
    // Floods from before the gauge have no other columns.
    (series.summary, series.historic) = (summary, Vec::new());
    derived.class = Some(Class { is_inside: verdicts.into_iter().flatten().collect(), is_of_the_load });
    Ok(())
}
