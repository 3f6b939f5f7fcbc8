//! The rows in which other columns lie within ranges, such as one sector of directions or one lane.

use super::{Class, Derived};
use crate::format;
use crate::ingest::{ColumnSummary, Companion, quoted};
use crate::notice::{Error, Result, Severity};
use crate::numeric::extent;
use crate::settings::{Condition, Settings};

/// Rows that cannot be classed lower the rate of events by their share. Under this, no figure moves by much.
const HARMLESS_SHARE: f64 = 0.01;

pub(super) fn apply(derived: &mut Derived, settings: &Settings) -> Result<()> {
    let Some(filter) = &settings.filter else { return Ok(()) };
    let series = &derived.series;
    let column = |condition: &Condition| {
        let refusal = |flaw| Error::new("bad_filter", format!("The filter’s {} {flaw}.", quoted(&condition.column)));
        series.companion(&condition.column).map_err(refusal)
    };
    let columns: Vec<&Companion> = filter.0.iter().map(column).collect::<Result<_>>()?;
    // `None` where the row meets every condition that it can be judged by, but lacks a value for another.
    let judge = |row: usize| {
        let values = || columns.iter().map(|column| column.values[row]).zip(&filter.0);
        let fails = values().any(|(value, condition)| !value.is_nan() && !condition.holds(value));
        (fails || values().all(|(value, _)| !value.is_nan())).then_some(!fails)
    };
    let verdicts = Vec::from_iter((0..series.readings.len()).map(judge));
    let having =
        |verdict| series.readings.iter().zip(&verdicts).filter(move |(_, own)| **own == verdict).map(|row| row.0);
    let summary = ColumnSummary::of(having(Some(true)), &series.limits);
    if summary.values == 0 {
        let range = |column: &&Companion| {
            let [low, high] = extent(column.values.iter().copied().filter(|value| !value.is_nan()));
            format!("{} runs from {} to {}", quoted(&column.name), format::short(low, 6), format::short(high, 6))
        };
        let ranges = Vec::from_iter(columns.iter().map(range)).join(", and ");
        return Err(Error::new("bad_filter", format!("No reading has {filter}. {ranges}. Widen the filter.")));
    }

    let (unjudged, is_of_the_load) = (having(None).count(), columns.iter().any(|column| column.is_the_load));
    let is_extreme = having(None).any(|reading| !(summary.min..=summary.max).contains(&reading.value));
    let share = unjudged as f64 / verdicts.len() as f64;
    if is_extreme || share > HARMLESS_SHARE {
        let message = format!(
            "The filter has no value to judge {} by ({}), so they were left out{}. If they belong to this class, the figure is \
             too mild.",
            format::counted(unjudged, "reading"),
            format::percent(share),
            if is_extreme { ", although some lie beyond all that were kept" } else { "" },
        );
        derived.warn(Severity::Caution, "unfiltered", message);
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
