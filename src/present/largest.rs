//! The largest readings, with their lines from the file. A misreading that no check finds shows here.

use super::context::Context;
use super::document::{Section, fact};
use super::table::{Cell, Table};
use crate::format;
use crate::ingest::Extreme;

/// A wide row is cut after so many characters.
const LONGEST_LINE: usize = 160;

pub(super) fn section(context: &Context) -> Option<Section> {
    let analysis = context.analysis;
    let (import, clock) =
        (analysis.import.as_ref().filter(|_| analysis.crossings().is_none())?, analysis.quantity.clock);
    let [first, last] = import.ends?.map(|time| format::moment(time, clock));
    let row = |(value, Extreme { time, is_bound, source, .. }): (f64, &Extreme)| {
        let (place, text) = source.as_ref().map_or((format::NO_VALUE.into(), String::new()), |(file, row)| {
            let name = if import.files.len() > 1 { format!("{}, ", import.files[*file].name) } else { String::new() };
            (format!("{name}{}", format::count(row.line)), row.cells.join(" | "))
        });
        let cut = if text.chars().nth(LONGEST_LINE).is_some() { "…" } else { "" };
        vec![
            Cell::written(value, |value| {
                format!("{}{}", if *is_bound { "beyond " } else { "" }, format::short(value, 6))
            }),
            Cell::text(format::moment(*time, clock)),
            Cell::text(place),
            Cell::text(String::from_iter(text.chars().take(LONGEST_LINE)) + cut),
        ]
    };
    let mut section = Section::new("largest", context.side("The largest readings", "The lowest readings"));
    let header = [context.titled("Reading"), "Time".into(), "Line".into(), "Its cells in the file".into()];
    let caption = "As they were read, before any filter, moving window or exclusion.";
    section.facts([fact("First time", first), fact("Last time", last)]);
    section.table(Table::new("largest", caption, header, analysis.largest_readings().into_iter().map(row)));
    Some(section.finish(&[]))
}
