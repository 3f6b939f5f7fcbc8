//! The Record view: the events in time, and the choices that made them out of the readings.

use super::context::Context;
use super::document::{Control, Input, Section, fact};
use super::import::{columns, left_out};
use super::timeline::Window;
use crate::format;
use crate::ingest::Role;

use crate::pulses::Preparation;
use crate::record::{Clock, Kind, Load, Record, Tail};
use crate::settings::{Detrend, LoadType};
use crate::time::Duration;
use crate::units;

pub(super) fn section(context: &Context) -> Option<Section> {
    let analysis = context.analysis;
    let preparation = &analysis.prepared.as_ref()?.preparation;
    let mut section = Section::new("record", "The record");
    if let Some(window) = Window::new(context, preparation) {
        section.charts([window.chart()]).actions(window.moves());
        section.actions(if analysis.import.is_some() { window.edits() } else { Vec::new() });
    }
    if analysis.import.is_some() {
        section.controls(controls(context, preparation));
    } else if analysis.lab.is_none() {
        section.text("These events came in a link or a saved analysis. To change how they were extracted, open the original file: your settings will be kept.");
    }
    if let Some(record) = analysis.events().filter(|record| record.len() > 0) {
        section.text(introduction(record)).facts([
            fact("Readings", format::count(preparation.summary.values)),
            fact(if record.quantity.kind == Kind::Maxima { "Blocks" } else { "Events" }, format::count(record.len())),
            fact("Exposure", format::duration(record.exposure)),
            fact("Outages", format::count(record.spans.len().saturating_sub(1))),
        ]);
    }
    section.facts(super::exclusions::facts(analysis)).list(preparation.reasons.iter().cloned());
    section.table(left_out("left-out", "Readings left out of the record.", &preparation.skipped));
    Some(section.finish(&[]))
}

fn introduction(record: &Record) -> String {
    let (Some(first), Some(last)) = (record.times.first(), record.times.last()) else { return String::new() };
    let [first, last] = [first, last].map(|&time| match record.quantity.clock {
        Clock::Calendar => format::moment(time, Clock::Calendar),
        Clock::Elapsed => format::duration(time.since_origin()),
    });
    let spacing = format::duration(Duration::of_events(1.0, record.rate_per_second()));
    match record.quantity.kind {
        Kind::Maxima => format!("The record holds one extreme for each block of {spacing}, from {first} to {last}."),
        _ => format!("The events run from {first} to {last}, one every {spacing} on average."),
    }
}

fn controls(context: &Context, preparation: &Preparation) -> Vec<Control> {
    let (settings, kind) = (&context.analysis.settings, preparation.quantity.kind);
    let range = match &preparation.signal[..] {
        [] => preparation.range(),
        signal => Load::extent(signal.iter().map(|(_, value)| *value)),
    };
    let duration = |key, label| context.control(key, label, Input::Duration);
    let moment = |key, label| match preparation.quantity.clock {
        Clock::Calendar => Control { input: Input::Moment, ..context.field(key, label, "2024-01-31") },
        Clock::Elapsed => duration(key, label),
    };
    let list = |key, label| context.control(key, label, Input::List { of_durations: false });
    let kinds = [("events", "Event"), ("series", "Signal sample"), ("maxima", "Block maximum")];
    let (has_events, detrends) =
        (kind != Kind::Maxima, [("none", "None"), ("offset", "Offset"), ("drift", "Slow drift")]);
    let source = settings.file_unit.as_deref().unwrap_or_default();
    let others = units::alternatives(source).into_iter().map(String::from).collect();
    let is_scaled = settings.scale.is_some_and(|scale| scale.abs() != 1.0);
    let numbers_are_in =
        if is_scaled { "After scaling, the file’s numbers are in" } else { "The file’s numbers are in" };
    let file = context.analysis.import.as_ref().and_then(|import| import.files.first());
    let numeric = file.into_iter().flat_map(|file| columns(file, |column| column.numeric && column.role != Role::Time));
    let (numeric, is_of_a_structure) = (Vec::from_iter(numeric), settings.load_type == Some(LoadType::Traffic));
    let is_untimed = settings.time.as_deref() == Some("none");
    let usual_statistic =
        if matches!(settings.load_type, Some(LoadType::Rain | LoadType::Snow)) { "sum" } else { "mean" };
    let usual_unit = if settings.load_type == Some(LoadType::Flow) || is_untimed { "d" } else { "h" };
    let moving = context.control(
        "moving",
        "Moving sum or mean, over",
        Input::Moving([usual_statistic, usual_unit].map(String::from)),
    );
    let controls = [
        (has_events, context.load_slider("trigger", "Trigger", range)),
        (kind == Kind::Series, duration("separation", "Quiet time that ends a pulse")),
        (true, moment("from", "From")),
        (true, moment("to", "To")),
        (true, context.choice("kind", "Kind of row", &kinds)),
        (true, context.choice("tail", "Tail", &[("upper", "Upper"), ("lower", "Lower")])),
        (kind == Kind::Series, context.choice("detrend", "Detrend", &detrends)),
        (settings.detrend == Some(Detrend::Drift), duration("drift_window", "Drift window")),
        (true, context.field("file_unit", numbers_are_in, "such as kN")),
        (true, Control { input: Input::Suggested(others), ..context.field("unit", "Show in", source) }),
        (true, context.field("scale", "Scale factor", "1")),
        (has_events, duration("gap", "Silence that is an outage")),
        (has_events, duration("exposure", "Time observed")),
        ((kind == Kind::Series || kind == Kind::Events && is_untimed) && !is_of_a_structure, moving),
        (settings.moving.is_some() && settings.tail != Some(Tail::Lower), super::durations::step_correction(context)),
        (
            numeric.len() > 1 && context.analysis.crossings().is_none(),
            context.control("filter", "Only rows in these ranges", Input::Filter(numeric)),
        ),
        (false, list("exclude", "Excluded")),
        (false, list("keep", "Peaks known to be real")),
    ];
    let is_shown =
        |(applies, control): &(bool, Control)| *applies || context.analysis.given.get(&control.key).is_some();
    controls.into_iter().filter(is_shown).map(|(_, control)| control).collect()
}
