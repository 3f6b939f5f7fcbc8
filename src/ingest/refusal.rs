//! Why a table cannot be read, and the settings that get past it.
//!
//! A `column` is a name in quotation marks. An `example` or any other text of the file is bare.

use super::report::quoted;
use crate::format;
use crate::notice::{Error, Remedy};

#[derive(Clone, Debug)]
pub(super) enum Refusal {
    NoFile,
    Empty,
    NoSuchLine {
        key: &'static str,
        line: usize,
    },
    TooManyColumns {
        most: usize,
    },
    NoRows,
    Markup,
    SplitDecimals {
        example: String,
    },
    TouchingColumns {
        example: String,
        widths: Vec<usize>,
    },
    NoSuchColumn {
        key: &'static str,
        wanted: String,
        known: Vec<String>,
    },
    ValueIsTime {
        column: String,
    },
    NoColumnsAcross {
        count: usize,
    },
    NoTimes {
        column: String,
        example: String,
    },
    UnknownTimes {
        column: String,
        example: String,
    },
    /// `first` is the line and its text, in words.
    MostTimesUnreadable {
        first: String,
    },
    SecondsOrDates {
        column: String,
        example: String,
    },
    DayOrMonth {
        file: String,
        day_first: String,
        month_first: String,
    },
    OrderChanges {
        order: &'static str,
        line: usize,
        example: String,
    },
    OrderMixed {
        line: usize,
    },
    DecimalOrThousands {
        example: String,
    },
    /// `end` is the last line of the first table.
    AnotherTable {
        line: usize,
        end: usize,
        name: String,
        earlier: String,
    },
    ColumnMoved {
        line: usize,
        name: String,
    },
    NoLoads,
    NotNumbers {
        column: String,
    },
    OwnClock {
        column: String,
        line: Option<usize>,
    },
    AllRegulated,
    NoReadings {
        column: String,
        has_formulas: bool,
    },
    NoAddend {
        name: String,
    },
    TooManyGauges {
        most: usize,
        asked: usize,
    },
    NoCondition {
        text: String,
    },
    NoSuchLabel {
        column: String,
        label: String,
        known: Vec<String>,
    },
    NoSuchSeries {
        series: String,
    },
    /// What differs, and the text and the file of each side.
    FilesDiffer {
        what: &'static str,
        sides: [[String; 2]; 2],
    },
    FilesOverlap {
        names: [String; 2],
        count: usize,
    },
    TooManyEvents {
        most: usize,
    },
    NoTime {
        key: String,
        text: String,
        example: &'static str,
    },
}

pub(super) const RECALCULATE: &str = "Open the workbook in a spreadsheet program and save it, which calculates them.";

pub(super) fn date_orders() -> Vec<Remedy> {
    vec![Remedy::set("The day comes first", "dates", "dmy"), Remedy::set("The month comes first", "dates", "mdy")]
}

/// For a file in which another table begins at `line`, after one that ends at `end`.
fn one_table(end: usize, line: usize) -> Vec<Remedy> {
    vec![
        Remedy::set("Read the first table", "last_row", &end.to_string()),
        Remedy::set("Read the next table", "header", &line.to_string()).resetting("first_row").resetting("value"),
    ]
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        use Refusal::*;
        let value = || vec![Remedy::choose("The value column", "value")];
        let time = || {
            let no_time = Remedy::set("Read the rows without times", "time", "none");
            vec![Remedy::choose("The time column", "time"), Remedy::choose("The date pattern", "time_format"), no_time]
        };
        let (code, message, remedies) = match refusal {
            NoFile => ("empty_file", "No file was given. Choose a record to read.".into(), vec![]),
            Empty => ("empty_file", "The file is empty. Check that it was saved or exported in full.".into(), vec![]),
            NoSuchLine { key, line } => (
                "bad_setting",
                format!("Line {line} lies beyond the end of the table. Choose an earlier line, or a later last row."),
                vec![Remedy::reset("Find it automatically", &[key])],
            ),
            TooManyColumns { most } => (
                "too_many_columns",
                format!("There are more than {most} columns. Save the record with one reading a row."),
                vec![],
            ),
            NoRows => (
                "no_numeric_column",
                "No rows of numbers were found. The record needs a column of values. If it has one, give the \
                 delimiter and the first row."
                    .into(),
                vec![Remedy::choose("The delimiter", "delimiter"), Remedy::choose("The first row", "first_row")],
            ),
            Markup => (
                "no_numeric_column",
                "This is XML or HTML, which is not read. Export the record as CSV, or copy the table from the web page \
                 and paste it here. If the file is a plain table, give its delimiter."
                    .into(),
                vec![Remedy::choose("The delimiter", "delimiter")],
            ),
            SplitDecimals { example } => (
                "ragged_rows",
                format!(
                    "Rows such as {} have more cells than the header has names, as if commas marked both columns and \
                     decimals. Say whether they do.",
                    quoted(&example),
                ),
                vec![
                    Remedy::set("They mark decimals too", "decimal", "comma"),
                    Remedy::set("They separate only columns", "decimal", "point"),
                ],
            ),
            TouchingColumns { example, widths } => {
                let widths = Vec::from_iter(widths.iter().map(usize::to_string)).join(",");
                let message = format!(
                    "The columns have fixed widths and touch one another, as in {}, so spaces cannot separate them. \
                     Give their widths.",
                    quoted(example.trim()),
                );
                ("fixed_width", message, vec![Remedy::set("Use the widths of the fullest row", "widths", &widths)])
            }
            NoSuchColumn { key, wanted, known } => (
                "no_such_column",
                format!("There is no column {}. Choose one of: {}.", quoted(&wanted), known.join(", ")),
                vec![Remedy::choose("Another column", key)],
            ),
            ValueIsTime { column } => {
                ("bad_setting", format!("{column} cannot be both the value and the time. Change one of them."), vec![])
            }
            NoColumnsAcross { count } => (
                "bad_setting",
                format!(
                    "To read time across the columns, each row needs a date and {count} columns of numbers after it."
                ),
                vec![Remedy::choose("The time column", "time"), Remedy::reset("Read one column", &["across"])],
            ),
            NoTimes { column, example } => (
                "unreadable_times",
                format!(
                    "{column} holds no times: it begins {}. Choose another time column, or give a date pattern.",
                    quoted(&example)
                ),
                time(),
            ),
            UnknownTimes { column, example } => (
                "unreadable_times",
                format!(
                    "The times in {column}, such as {}, are in no known form. Give their pattern, such as %d %m %Y.",
                    quoted(&example),
                ),
                time(),
            ),
            MostTimesUnreadable { first } => (
                "unreadable_times",
                format!(
                    "Most times cannot be read, beginning with {first}. Choose another time column, or say how the times are written."
                ),
                time(),
            ),
            SecondsOrDates { column, example } => (
                "ambiguous_time_unit",
                format!(
                    "The times in {column}, such as {}, could be seconds or a spreadsheet’s dates from before 1954, and \
                     nothing in the file tells which. Say which they are.",
                    quoted(&example),
                ),
                vec![
                    Remedy::set("They are seconds", "time_unit", "s"),
                    Remedy::set("They are dates", "time_unit", "excel"),
                ],
            ),
            DayOrMonth { file, day_first, month_first } => (
                "ambiguous_dates",
                format!(
                    "{file}: The dates can be read day first ({day_first}) or month first ({month_first}), and nothing \
                     in the file tells which. Say which comes first."
                ),
                date_orders(),
            ),
            OrderChanges { order, line, example } => (
                "ambiguous_dates",
                format!(
                    "The order of the dates changes: some are {order}, but line {line} has {}. Write them all one way, \
                     or save the parts as separate files and open them together. If you choose one order, the rows \
                     that do not fit it are left out.",
                    quoted(&example),
                ),
                date_orders(),
            ),
            OrderMixed { line } => (
                "ambiguous_dates",
                format!(
                    "Day and month seem to have been exchanged wherever the day is 12 or less: the dates jump back \
                     at line {line}, and would otherwise be in order. This happens when a spreadsheet expects the \
                     other order of day and month."
                ),
                vec![
                    Remedy::set("Exchange them back", "exchange_dates", "yes"),
                    Remedy::set("Read the dates as they stand", "keep_rows", "odd_times"),
                ],
            ),
            DecimalOrThousands { example } => (
                "ambiguous_decimal",
                format!(
                    "The mark in {} could be a decimal mark or a thousands separator, and nothing in the file tells \
                     which. Say which it is.",
                    quoted(&example),
                ),
                vec![
                    Remedy::set("Decimal point", "decimal", "point"),
                    Remedy::set("Decimal comma", "decimal", "comma"),
                ],
            ),
            AnotherTable { line, end, name, earlier } => (
                "columns_change",
                format!(
                    "Another table begins at line {line}, with {} in place of {}. Choose one of them. If they are one \
                     record, save each as a file of its own, and open them together.",
                    quoted(&name),
                    quoted(&earlier),
                ),
                one_table(end, line),
            ),
            ColumnMoved { line, name } => (
                "columns_change",
                format!(
                    "The header at line {line} has {} in another column. Choose one of the tables. If they are one \
                     record, save each as a file of its own, and open them together.",
                    quoted(&name),
                ),
                one_table(line - 1, line),
            ),
            NoLoads => (
                "no_numeric_column",
                "No column holds numbers that could be measurements: there are only times, words, counters and \
                 labels. Choose the column to use, or check the delimiter."
                    .into(),
                value(),
            ),
            NotNumbers { column } => (
                "no_numeric_column",
                format!("{column} holds no values that can be read. Choose another column."),
                value(),
            ),
            OwnClock { column, line } => {
                let from = line.map_or(String::new(), |line| format!(" from line {line}"));
                (
                    "no_numeric_column",
                    format!("{column} does not have the same times as the first gauge{from}. Show it alone."),
                    value(),
                )
            }
            NoReadings { column, has_formulas: true } => {
                ("no_numeric_column", format!("{column} has formulas without values. {RECALCULATE}"), value())
            }
            AllRegulated => (
                "no_numeric_column",
                "Every peak is coded 6 or C, for a regulated or urbanised river, and Bulletin 17C leaves such peaks \
                 out. Include them only if the river was in the same state for the whole record."
                    .into(),
                vec![Remedy::set("Include them", "regulated", "yes")],
            ),
            NoReadings { column, .. } => (
                "no_numeric_column",
                format!(
                    "{column} has no valid readings. Choose another column, or check the decimal mark and the missing values."
                ),
                value(),
            ),
            NoAddend { name } => (
                "no_numeric_column",
                format!(
                    "{} is not a column of numbers with the same times as the rest. Take it out of the sum.",
                    quoted(&name)
                ),
                vec![],
            ),
            TooManyGauges { most, asked } => (
                "too_many_gauges",
                format!("A table holds at most {most} gauges, and {asked} were asked for. Choose fewer."),
                vec![Remedy::choose("The gauges", "channels")],
            ),
            NoCondition { text } => (
                "bad_setting",
                format!("{} names no series. Write it as column:label, or none to pool all rows.", quoted(&text)),
                vec![],
            ),
            NoSuchLabel { column, label, known } => {
                let known = Vec::from_iter(known.iter().map(|label| quoted(label))).join(", ");
                let way_out = if known.is_empty() { "a column of labels".into() } else { format!("one of: {known}") };
                let label = if label.is_empty() { "labels".into() } else { format!("label {}", quoted(&label)) };
                ("no_such_series", format!("{column} has no {label}. Choose {way_out}."), vec![])
            }
            NoSuchSeries { series } => {
                ("no_such_series", format!("No row has {series}. Choose another series."), vec![])
            }
            FilesOverlap { names: [first, other], count } => (
                "files_overlap",
                format!(
                    "{first} and {other} cover the same time, but differ in {} or more, so they seem to be two records. \
                     Compare the files. Join them only if they are parts of one record, such as the lanes of one road.",
                    format::counted(count, "reading"),
                ),
                vec![Remedy::set("Compare the files", "channels", "files"), Remedy::set("Join them", "join", "yes")],
            ),
            FilesDiffer { what, sides: [[first, first_file], [other, other_file]] } => (
                "files_differ",
                format!(
                    "The files differ in their {what}: {} in {first_file}, but {} in {other_file}. Choose a column that \
                     they share, or open them one at a time.",
                    quoted(&first),
                    quoted(&other),
                ),
                vec![Remedy::set("Compare the files", "channels", "files")],
            ),
            TooManyEvents { most } => (
                "too_many_events",
                format!(
                    "There are more than {} readings, and they are not regular samples that could be reduced to their \
                     peaks. Leave out the small events, or split the record.",
                    format::count(most),
                ),
                vec![],
            ),
            NoTime { key, text, example } => {
                let purpose = match &*key {
                    "start" => "at which the service life can start",
                    "exclude" => "that can be excluded",
                    "keep" => "of a peak",
                    _ => "at which the record can begin or end",
                };
                ("bad_setting", format!("{} is not a time {purpose}. Give {example}.", quoted(&text)), vec![])
            }
        };
        Self::new(code, message).offering(remedies)
    }
}
