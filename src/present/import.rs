//! The import panel: what was read, what was chosen and why, and everything left out.

use super::context::Context;
use super::document::{Control, Input, Section};
use super::table::{Cell, Table};
use crate::analysis::studies::Kind;
use crate::format;
use crate::ingest::{Column, FileImport, Role, Skipped};
use crate::settings::Example;

/// A wide file shows this many columns of its preview, the chosen ones always among them.
const PREVIEW_COLUMNS: usize = 12;

pub(super) fn section(context: &Context) -> Option<Section> {
    let analysis = context.analysis;
    let files = &analysis.import.as_ref()?.files;
    let mut section = Section::new("import", "How the file was read");
    if analysis.prepared.is_some() {
        let readings = files.iter().map(|file| file.readings).sum();
        let skipped = files.iter().flat_map(|file| &file.skipped).map(|skipped| skipped.count).sum();
        let (readings, skipped) = (format::counted(readings, "reading"), format::counted(skipped, "other line"));
        section.text(format!("{readings} of “{}”; {skipped}.", analysis.quantity.name));
    }
    if analysis.given.example == Some(Example::Bridge) {
        section.text(
            "This record is simulated. It has the size, the rate and the tail of the paper’s, which is not published.",
        );
    }
    section.controls(column_controls(context, files.first()));
    for (index, file) in files.iter().enumerate() {
        if files.len() > 1 {
            section.heading(&file.name);
        }
        let form = (!file.format.is_empty()).then(|| format!("Format: {}.", file.format));
        section.list(form.into_iter().chain(file.reasons.iter().cloned())).table(preview(index, file));
        section.table(left_out(&format!("skipped-{}", index + 1), "Lines that gave no reading.", &file.skipped));
    }
    // After a refusal nothing is known of which would help.
    let helps = |control: &Control| analysis.prepared.is_none() || context.uses(&control.key);
    let controls = Vec::from_iter(format_controls(context).into_iter().filter(helps));
    if !controls.is_empty() {
        section.heading("If it was misread").controls(controls);
    }
    Some(section.finish(&[]))
}

/// The value and the label of each column that is wanted, for a choice.
pub(super) fn columns(file: &FileImport, is_wanted: fn(&Column) -> bool) -> impl Iterator<Item = (String, String)> {
    file.columns.iter().filter(move |column| is_wanted(column)).map(|column| {
        let unit = if column.unit.is_empty() { String::new() } else { format!(" ({})", column.unit) };
        (column.reference.clone(), format!("{}{unit}", column.name))
    })
}

fn column_controls(context: &Context, file: Option<&FileImport>) -> Vec<Control> {
    let Some(file) = file.filter(|file| !file.columns.is_empty() || file.sheets.len() > 1) else { return Vec::new() };
    let choice = |key, label, options| Control { input: Input::Choice(options), ..context.field(key, label, "") };
    let times = columns(file, |_| true).chain([("none".into(), "No time column".into())]);
    let mut controls = vec![
        choice("value", "Value column", columns(file, |column| column.numeric).collect()),
        choice("time", "Time column", times.collect()),
    ];
    if context.analysis.study.as_ref().is_some_and(|study| study.kind == Kind::Gauges) {
        controls.remove(0);
    }
    let addends = Vec::from_iter(columns(file, |column| column.numeric && column.role != Role::Time));
    if addends.len() > 1 || context.analysis.written.combine.is_some() {
        controls.push(Control {
            automatic: String::new(),
            ..context.control("combine", "Or a weighted sum of columns", Input::Sum(addends))
        });
    }
    if file.sheets.len() > 1 {
        controls.push(choice("sheet", "Sheet", file.sheets.iter().map(|name| (name.clone(), name.clone())).collect()));
    }
    controls.push(context.control("missing", "Missing values", Input::List { of_durations: false }));
    if file.has_blanks || context.uses("blank") {
        controls.push(context.choice("blank", "A blank means", &[("missing", "Not observed"), ("calm", "Calm")]));
    }
    if context.uses("flags") {
        controls.push(context.choice("flags", "Quality flags", &[("yes", "Honoured"), ("no", "Ignored")]));
    }
    if context.uses("interval") || context.analysis.prepared.is_none() {
        controls.push(context.control("interval", "Interval between rows", Input::Duration));
    }
    controls
}

fn format_controls(context: &Context) -> [Control; 5] {
    let delimiters =
        [("comma", "Comma"), ("semicolon", "Semicolon"), ("tab", "Tab"), ("space", "Spaces"), ("pipe", "Bar")];
    let time_units = [
        ("ns", "Nanoseconds"),
        ("us", "Microseconds"),
        ("ms", "Milliseconds"),
        ("s", "Seconds"),
        ("min", "Minutes"),
        ("h", "Hours"),
        ("d", "Days"),
        ("y", "Years"),
        ("year", "Calendar years"),
        ("excel", "Excel dates"),
        ("matlab", "MATLAB dates"),
        ("labview", "LabVIEW seconds"),
        ("julian", "Julian dates"),
        ("unix", "Unix seconds"),
        ("unix_ms", "Unix milliseconds"),
        ("unix_us", "Unix microseconds"),
        ("unix_ns", "Unix nanoseconds"),
    ];
    [
        context.choice(
            "dates",
            "Order of dates",
            &[("dmy", "Day first"), ("mdy", "Month first"), ("ymd", "Year first")],
        ),
        context.choice("time_unit", "Time unit", &time_units),
        context.choice("decimal", "Decimal mark", &[("point", "Point"), ("comma", "Comma")]),
        context.choice("delimiter", "Delimiter", &delimiters),
        context.field("encoding", "Text encoding", "such as windows-1251"),
    ]
}

fn preview(index: usize, file: &FileImport) -> Table {
    let is_shown = |&position: &usize| position < PREVIEW_COLUMNS || file.columns[position].role != Role::Unused;
    let shown: Vec<usize> = (0..file.columns.len()).filter(is_shown).collect();
    let header = shown.iter().map(|&position| &file.columns[position]).map(|column| match column.role {
        Role::Value => format!("{} [value]", column.name),
        Role::Time => format!("{} [time]", column.name),
        Role::Unused => column.name.clone(),
    });
    let rows = file.preview.iter().map(|row| {
        let cells = shown.iter().map(|&position| Cell::text(row.cells.get(position).cloned().unwrap_or_default()));
        std::iter::once(Cell::count(row.line)).chain(cells).collect()
    });
    let caption = match file.columns.len() {
        all if all > shown.len() => format!("The first rows, in {} of the {all} columns.", shown.len()),
        _ => "The first rows.".into(),
    };
    Table::new(&format!("preview-{}", index + 1), caption, std::iter::once("Line".into()).chain(header), rows)
}

pub(super) fn left_out(id: &str, caption: &str, skipped: &[Skipped]) -> Table {
    let columns = if skipped.iter().any(|skipped| !skipped.lines.is_empty()) { 3 } else { 2 };
    let row = |skipped: &Skipped| {
        let range =
            |&[first, last]: &[usize; 2]| if first == last { first.to_string() } else { format!("{first}–{last}") };
        let listed: usize = skipped.lines.iter().map(|[first, last]| last.saturating_sub(*first) + 1).sum();
        let more = if listed > 0 && listed < skipped.count { ", …" } else { "" };
        let lines = skipped.lines.iter().map(range).collect::<Vec<_>>().join(", ") + more;
        [Cell::text(&skipped.reason), Cell::count(skipped.count), Cell::text(lines)].into_iter().take(columns).collect()
    };
    Table::new(id, caption, ["Reason", "Count", "Lines"].into_iter().take(columns), skipped.iter().map(row))
}
