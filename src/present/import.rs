//! The import panel: what was read, what was chosen and why, and everything left out.

use super::context::Context;
use super::document::{Control, Input, Section};
use super::table::{Cell, Table};
use crate::analysis::studies::Kind;
use crate::format;
use crate::ingest::{Column, FileImport, Role, Skipped};
use crate::settings::Example;

/// The section that has only controls, and so is of use only in the page.
pub(super) const SETTINGS: &str = "reading";

pub(super) fn section(context: &Context) -> Option<Section> {
    let analysis = context.analysis;
    let files = &analysis.import.as_ref()?.files;
    let mut section = Section::new("import", "How the file was read");
    if analysis.prepared.is_some() {
        let readings = files.iter().map(|file| file.readings).sum();
        let skipped = files.iter().flat_map(|file| &file.skipped).map(|skipped| skipped.count).sum();
        let readings = match analysis.crossings() {
            Some(_) => format::counted(readings, "vehicle"),
            None => format!("{} of “{}”", format::counted(readings, "reading"), analysis.quantity.name),
        };
        section.text(format!("{readings}; {}.", format::counted(skipped, "other line")));
    }
    if analysis.given.example == Some(Example::Bridge) {
        section.text(
            "This record is simulated. It has the size, the rate and the tail of the paper’s, which is not published.",
        );
    }
    section.controls(
        super::bridge::cleaning::reading_controls(context).unwrap_or_else(|| column_controls(context, files.first())),
    );
    for (index, file) in files.iter().enumerate() {
        if files.len() > 1 {
            section.heading(&file.name);
        }
        let form = (!file.format.is_empty()).then(|| format!("Format: {}.", file.format));
        section
            .list(form.into_iter().chain(file.reasons.iter().cloned()))
            .table(super::grid::table(context, index, file));
        section.table(left_out(&format!("skipped-{}", index + 1), "Lines that gave no reading.", &file.skipped));
    }
    Some(section.finish(&[]))
}

/// The rest of the reading plan. It starts closed, unless reading failed.
pub(super) fn settings(context: &Context) -> Option<Section> {
    let file = context.analysis.import.as_ref().filter(|_| context.analysis.given.example.is_none())?.files.first()?;
    let mut section = Section::new(SETTINGS, "If it was misread");
    let list = |key, label| context.control(key, label, Input::List { of_durations: false });
    let suggested = |key, label, values: &[&str]| {
        context.control(key, label, Input::Suggested(values.iter().copied().map(String::from).collect()))
    };
    let across = [
        ("none", "No"),
        ("months", "A column for each month"),
        ("days", "For each day of the month"),
        ("hours", "For each hour"),
    ];
    let kept = [
        ("repeats", "Repeated rows"),
        ("totals", "Subtotals"),
        ("odd_times", "Rows with stray times"),
        ("repeats,totals,odd_times", "All of these"),
    ];
    section.heading("Layout").controls([
        suggested("delimiter", "Delimiter", &["comma", "semicolon", "tab", "space", "pipe"]),
        context.field("widths", "Or fixed widths", "such as 8,5,5"),
        context.choice("decimal", "Decimal mark", &[("point", "Point"), ("comma", "Comma")]),
        suggested(
            "encoding",
            "Text encoding",
            &["utf-8", "windows-1252", "windows-1250", "windows-1251", "shift_jis", "gbk"],
        ),
        context.field("header", "Line of the header", "none"),
        context.field("first_row", "Line of the first row", ""),
        context.field("last_row", "Line of the last row", "the last"),
    ]);
    section.heading("Time").controls(time_controls(context).into_iter().chain([context.choice(
        "across",
        "Time runs across the columns",
        &across,
    )]));
    let dividers = with_given(context, "series", columns(file, |column| column.role == Role::Unused).collect());
    section.heading("Rows").controls([
        context.control("series", "Column that divides series", Input::Choice(dividers)),
        context.choice(
            "differences",
            "The column is a running total",
            &[("no", "No"), ("yes", "Yes: use its differences")],
        ),
        list("calm", "Words for a calm or a trace"),
        list("bad_flags", "Bad flags, such as 6 or Quality:6"),
        context.choice("keep_rows", "Keep these rows too", &kept),
    ]);
    let join = || context.choice("join", "Join files that overlap and disagree", &[("no", "No"), ("yes", "Yes")]);
    section.controls((context.analysis.files.len() > 1).then(join));
    let section = section.finish(&[]);
    let summary = "The delimiter, the lines, the dates, the series and the flags.";
    Some(if context.analysis.prepared.is_some() { section.folded(summary) } else { section })
}

/// The user's own value may be a list, which is none of the `options`.
fn with_given(context: &Context, key: &str, mut options: Vec<(String, String)>) -> Vec<(String, String)> {
    let own = context.analysis.given.get(key).filter(|own| !options.iter().any(|(value, _)| value == own));
    options.extend(own.map(|own| (own.clone(), own)));
    options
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
        choice("time", "Time column", with_given(context, "time", times.collect())),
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

fn time_controls(context: &Context) -> [Control; 5] {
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
    let patterns = ["%d %m %Y %H:%M", "%y%m%d", "%d%m%Y", "%Y %j", "%d%b%Y %H%M"];
    [
        context.choice(
            "dates",
            "Order of dates",
            &[("dmy", "Day first"), ("mdy", "Month first"), ("ymd", "Year first")],
        ),
        context.choice("exchange_dates", "Exchange day and month up to the 12th", &[("no", "No"), ("yes", "Yes")]),
        context.choice("time_unit", "Time unit", &time_units),
        Control {
            input: Input::Suggested(patterns.map(String::from).into()),
            ..context.field("time_format", "Date pattern", "such as %d %m %Y")
        },
        context.field("century", "Two-digit years start in", "1940"),
    ]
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
