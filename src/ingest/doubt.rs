//! What the reader asks. Each doubt offers its readings as settings, the one in force first.
//!
//! A `column` is a name in quotation marks. An `example` or any other text of the file is bare.

use super::refusal::date_orders;
use super::report::quoted;
use crate::format::{self, counted};
use crate::notice::Severity::{Caution, Note, Serious};
use crate::notice::{Remedy, Warning};

/// A decision on the layout.
#[derive(Clone, Copy, Debug)]
pub(super) enum Topic {
    Delimiter,
    FirstRow,
    Time,
}

/// Why the column that was chosen may not be the load.
#[derive(Clone, Debug)]
pub(super) enum Concern {
    /// Another has its name, and times of its own.
    Twin,
    Component,
    DeeperMinimum(String),
    OneSeason,
    NothingTells,
    /// Its name is that of a label or a position.
    Unlikely,
    /// Another is as likely.
    Equals,
    Others,
}

/// How little is known of the unit of a numeric time.
#[derive(Clone, Copy, Debug)]
pub(super) enum Guess {
    Blind,
    MayBeLabview,
    Likely,
}

#[derive(Clone, Debug)]
pub(super) enum Doubt {
    Layout {
        topic: Topic,
        chosen: Remedy,
        rivals: Vec<Remedy>,
    },
    /// `across` is the setting that would read them all, if the rows have dates.
    TimeAcross {
        column: String,
        period: &'static str,
        across: Option<String>,
    },
    TimeUnit {
        reading: String,
        guess: Guess,
    },
    Interval {
        reading: String,
    },
    UnusedInterval,
    DateOrder {
        file: String,
        reading: String,
    },
    Century {
        year: i64,
    },
    Decimal {
        column: String,
        is_unit_small: bool,
    },
    ValueColumn {
        column: String,
        among: usize,
        concern: Concern,
        rivals: Vec<Remedy>,
    },
    ColumnsLeftOut {
        titles: Vec<String>,
        references: String,
    },
    /// `reference` names it, if another column was read.
    RunningTotal {
        column: String,
        reference: Option<String>,
    },
    SeveralSeries {
        count: usize,
        is_cut_short: bool,
        are_stations: bool,
        read: String,
        rivals: Vec<Remedy>,
    },
    TimesAgain {
        line: usize,
    },
    Retitled {
        line: usize,
        first: String,
        later: String,
    },
    /// The largest readings lack the `usual` label of their column. `series` keeps the rows that have it.
    ApartByLabel {
        column: String,
        count: usize,
        usual: String,
        series: String,
        is_count: bool,
    },
    Code {
        value: f64,
        rows: usize,
        is_serious: bool,
        may_be_none: bool,
    },
    Asterisks {
        limit: f64,
    },
    Word {
        word: String,
        rows: usize,
    },
    Calm {
        rows: usize,
    },
    /// `largest` is the largest value, if it is among them.
    Flagged {
        count: usize,
        why: &'static str,
        code: &'static str,
        largest: Option<f64>,
        is_routine: bool,
        peaks: Vec<String>,
    },
    Regulated {
        count: usize,
    },
    FlagOnLargest {
        flag: String,
        column: String,
    },
    StrayTimes {
        count: usize,
        first: String,
    },
    Repeats {
        count: usize,
    },
    Subtotals {
        count: usize,
        first: String,
    },
    FilesDisagree {
        count: usize,
    },
}

impl From<Doubt> for Warning {
    fn from(doubt: Doubt) -> Self {
        use Doubt::*;
        let keep = |kind| vec![Remedy::add("Keep them", "keep_rows", kind)];
        let parts = |line: usize| {
            vec![
                Remedy::set("They are one record", "where", "none"),
                Remedy::set("Read the first part", "last_row", &(line - 1).to_string()),
                Remedy::set("Read what follows", "first_row", &line.to_string()),
            ]
        };
        let flags_stand = |label| Remedy::set(label, "flags", "yes");
        let (severity, code, message, options) = match doubt {
            Layout { topic, chosen, rivals } => {
                let (code, question) = match topic {
                    Topic::Delimiter => ("delimiter", "The lines can be split into columns in more than one way"),
                    Topic::FirstRow => ("first_row", "The table can begin at more than one line"),
                    Topic::Time => ("time_column", "The times can be read in more than one way"),
                };
                let message = format!(
                    "{question}, and the record depends on which. The first choice below is in use. Say which is right."
                );
                (Serious, code, message, [vec![chosen], rivals].concat())
            }
            TimeAcross { column, period, across } => {
                let way_out = if across.is_some() {
                    "Say whether they are one record"
                } else {
                    "To read them all, give each row its year"
                };
                let all = across.map(|across| {
                    Remedy::set(format!("Each column is one {period}"), "across", &across).resetting("value")
                });
                let message = format!(
                    "The table seems to have a column for each {period}, and only {column} was read. {way_out}."
                );
                (
                    Serious,
                    "month_columns",
                    message,
                    [Remedy::set("Read one column", "across", "none")].into_iter().chain(all).collect(),
                )
            }
            TimeUnit { reading, guess } => {
                let (confirm, unit) = (Remedy::confirm("This is the right unit", "time_unit"), |(label, unit)| {
                    Remedy::set(label, "time_unit", unit)
                });
                let (severity, question, options) = match guess {
                    Guess::Blind => (
                        Serious,
                        "The file states no known unit of time, and every result depends on it: choose the unit of \
                         time.",
                        [("Seconds", "s"), ("Milliseconds", "ms"), ("Hours", "h"), ("Days", "d")].map(unit).into(),
                    ),
                    Guess::MayBeLabview => (
                        Caution,
                        "That puts them after 2068; if LabVIEW wrote them, say so.",
                        vec![confirm, unit(("LabVIEW wrote them", "labview"))],
                    ),
                    Guess::Likely => {
                        (Caution, "The file states no unit; if that is wrong, choose the unit of time.", vec![confirm])
                    }
                };
                (severity, "assumed_time_unit", format!("{reading} {question}"), options)
            }
            Interval { reading } => (
                Serious,
                "assumed_interval",
                format!(
                    "{reading} This is an assumption, and every result depends on it: give the interval between rows."
                ),
                [("A row a day", "1d"), ("A row a year", "1y"), ("A row an hour", "1h")]
                    .map(|(label, step)| Remedy::set(label, "interval", step))
                    .into(),
            ),
            UnusedInterval => (
                Caution,
                "unused_setting",
                "The interval was not used, since the file has times. To use it instead, read no time column.".into(),
                vec![Remedy::reset("Reset it", &["interval"]), Remedy::set("Use the interval", "time", "none")],
            ),
            DateOrder { file, reading } => (
                Caution,
                "date_order",
                format!("{file}: {reading} If that is wrong, say which comes first."),
                date_orders(),
            ),
            Century { year } => (
                Caution,
                "century",
                format!("The years have two digits, and were read up to {year}. Say which century they are in."),
                vec![
                    Remedy::set("From 1940 to 2039", "century", "1940"),
                    Remedy::set("From 1900 to 1999", "century", "1900"),
                ],
            ),
            Decimal { column, is_unit_small } => (
                if is_unit_small { Serious } else { Caution },
                "assumed_decimal",
                format!(
                    "Every point in {column} has three digits after it, and was taken as decimal. If it separates \
                     thousands, the values are a thousand times as large. Say which it is."
                ),
                vec![
                    Remedy::set("It is a decimal point", "decimal", "point"),
                    Remedy::set("It separates thousands", "decimal", "comma"),
                ],
            ),
            ValueColumn { column, among, concern, rivals } => {
                let chosen = format!("{column} was chosen among {among} columns of numbers");
                let (severity, message) = match concern {
                    Concern::Twin => (
                        Serious,
                        format!(
                            "{chosen}, and another has the same name and times of its own. If that one continues the record, move it below this one."
                        ),
                    ),
                    Concern::Component => (
                        Serious,
                        format!(
                            "{column} is the part along one axis, not the full speed. Add a column of the speed, or choose the value column."
                        ),
                    ),
                    Concern::DeeperMinimum(other) => (
                        Serious,
                        format!(
                            "{chosen}, but {other} goes more than twice as far below zero. If that side governs, \
                             choose it, and analyse its lower tail."
                        ),
                    ),
                    Concern::OneSeason => (
                        Serious,
                        format!(
                            "{chosen}, and holds one season only. For the whole year, add a column of the largest."
                        ),
                    ),
                    Concern::NothingTells => (
                        Serious,
                        format!(
                            "{chosen}, but nothing in the file tells which one to analyse. Choose the value column."
                        ),
                    ),
                    Concern::Unlikely => (
                        Serious,
                        format!(
                            "{column} was read, since no column has the name of a measurement. Check that it is the \
                             right quantity."
                        ),
                    ),
                    Concern::Equals => (Caution, format!("{chosen}. You can pick another.")),
                    Concern::Others => (Note, format!("{chosen}. You can pick another.")),
                };
                (
                    severity,
                    "value_column",
                    message,
                    [vec![Remedy::confirm("This is the right column", "value")], rivals].concat(),
                )
            }
            ColumnsLeftOut { titles, references } => (
                Note,
                "columns_left_out",
                format!(
                    "Not in the table: {}. Each is named as a label, or is a count, a constant or nearly empty. Add any \
                     that holds a load.",
                    titles.join(", "),
                ),
                vec![Remedy::add("Add them", "channels", &references)],
            ),
            RunningTotal { column, reference } => {
                let differences = Remedy::set("Use its differences", "differences", "yes");
                let options = match &reference {
                    None => vec![Remedy::set("Use it as it stands", "differences", "no"), differences],
                    Some(other) => {
                        vec![Remedy::confirm("Keep the column that was read", "value"), differences.and("value", other)]
                    }
                };
                let message = format!(
                    "{column} only rises, apart from its resets, as a running total does. The amount of each row is then \
                     its difference from the row before."
                );
                (Serious, "running_total", message, options)
            }
            SeveralSeries { count, is_cut_short, are_stations, read, rivals } => (
                Serious,
                if are_stations { "several_stations" } else { "several_series" },
                format!(
                    "The file holds {count}{} series, and only that with {read} was read. Choose the series that you want.",
                    if is_cut_short { " or more" } else { "" },
                ),
                [
                    vec![Remedy::confirm("This is the right series", "where")],
                    rivals,
                    vec![Remedy::set("They are one record", "where", "none")],
                ]
                .concat(),
            ),
            TimesAgain { line } => (
                Serious,
                "several_series",
                format!(
                    "From line {line} the same times come again with other values, as if another series began, and all were read as one."
                ),
                parts(line),
            ),
            Retitled { line, first, later } => {
                let message = format!(
                    "Line {line} has {} where the first table has {}, and the rows below both were read as one record. Say whether they are.",
                    quoted(&later),
                    quoted(&first),
                );
                (Serious, "several_titles", message, parts(line))
            }
            ApartByLabel { column, count, usual, series, is_count } => {
                let usual = if usual.is_empty() { "a blank".into() } else { quoted(&usual) };
                let guess =
                    if is_count { "They may be totals over several steps" } else { "They may be of another kind" };
                (
                    if is_count { Serious } else { Caution },
                    "largest_apart",
                    format!(
                        "Nearly all rows have {usual} in {column}, but {count} of the ten largest do not. {guess}. Say whether they count."
                    ),
                    vec![
                        flags_stand("They count"),
                        Remedy::set(format!("Keep only the rows with {usual}"), "where", &series),
                    ],
                )
            }
            Code { value, rows, is_serious, may_be_none } => {
                let otherwise = if may_be_none {
                    "If it stands for none, as on a dry day, keep it"
                } else {
                    "If it is real, keep it"
                };
                (
                    if is_serious || may_be_none { Serious } else { Caution },
                    "missing_code",
                    format!(
                        "The value {value} ({}) was taken as a code for a missing reading. {otherwise}.",
                        counted(rows, "row")
                    ),
                    vec![
                        Remedy::confirm("It means no reading", "missing"),
                        Remedy::set("It is a real reading", "missing", "none"),
                    ],
                )
            }
            Asterisks { limit } => (
                Serious,
                "asterisks",
                format!(
                    "Cells of asterisks were taken as missing, and the readings end just below {limit}. If they \
                     stand for larger values, this figure is far too low: write >{limit} in their place."
                ),
                vec![Remedy::add("They mean no reading", "missing", "*")],
            ),
            Word { word, rows } => (
                Caution,
                "unknown_word",
                format!(
                    "{} stands in place of a number in {}, which were taken as time not observed. If it means a \
                     trace or a calm, say so. If it may stand for large values, the figure is too low.",
                    quoted(&word),
                    counted(rows, "row"),
                ),
                vec![
                    Remedy::add("It means no reading", "missing", &word),
                    Remedy::add("It means a trace or a calm", "calm", &word),
                ],
            ),
            Calm { rows } => (
                Caution,
                "calm",
                format!(
                    "The value is reported only when it is large, so {} without it were taken as calm, and as time \
                     observed. If nothing was measured then, say so.",
                    counted(rows, "row"),
                ),
                vec![
                    Remedy::set("They were calm", "blank", "calm"),
                    Remedy::set("Nothing was measured", "blank", "missing"),
                ],
            ),
            Flagged { count, why, code, largest, is_routine, peaks } => {
                let listed = if peaks.is_empty() { String::new() } else { format!(" ({})", peaks.join("; ")) };
                let among = largest.map_or(String::new(), |value| {
                    format!(" The largest value, {}, is among them.", format::short(value, 6))
                });
                (
                    if is_routine && largest.is_none() { Note } else { Caution },
                    code,
                    format!("Left out: {} {why}{listed}.{among}", counted(count, "reading")),
                    vec![Remedy::set("Ignore the flags", "flags", "no")],
                )
            }
            Regulated { count } => (
                Serious,
                "regulated_peaks",
                format!(
                    "Kept: {} with the USGS code 6 or C, for a river that is regulated or whose basin has changed. \
                     PeakFQ leaves such peaks out. Say whether they count.",
                    counted(count, "peak"),
                ),
                vec![flags_stand("They count"), Remedy::add("Leave them out", "bad_flags", "6,C")],
            ),
            FlagOnLargest { flag, column } => (
                Caution,
                "flagged_values",
                format!(
                    "The largest value has the flag {} in {column}, and was kept. Look the flag up.",
                    quoted(&flag)
                ),
                vec![
                    flags_stand("The flag does no harm"),
                    Remedy::add("Leave out the readings with it", "bad_flags", &flag),
                ],
            ),
            StrayTimes { count, first } => (
                Caution,
                "stray_times",
                format!(
                    "Left out: {} whose times lie far from those of the rows around them, as when a clock is reset, \
                     beginning with {first}.",
                    counted(count, "row"),
                ),
                keep("odd_times"),
            ),
            Repeats { count } => (
                Note,
                "repeated_rows",
                format!("Rows that repeat another count once: {} left out.", counted(count, "repeat")),
                keep("repeats"),
            ),
            Subtotals { count, first } => (
                Note,
                "subtotals",
                format!(
                    "Sums of the rows beside them were left out: {}, beginning with {first}.",
                    counted(count, "row")
                ),
                keep("totals"),
            ),
            FilesDisagree { count } => (
                Caution,
                "files_disagree",
                format!(
                    "Where the files overlap in time, {} of one are not in the other. Of two samples at one time the \
                     first file's was kept; differing events were all kept. If these are different sensors, open them \
                     one at a time.",
                    counted(count, "reading"),
                ),
                vec![Remedy::set("Compare the files", "channels", "files")],
            ),
        };
        Self::new(severity, code, message).offering(options)
    }
}
