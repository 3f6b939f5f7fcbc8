//! The account that reading gives of itself: what was chosen, why, and what was left out.

use serde::{Deserialize, Serialize};

use super::series::{Limits, Reading, Side};
use crate::notice::Warning;
use crate::settings::Settings;
use crate::time::Instant;

pub(super) const PREVIEW_ROWS: usize = 8;

/// How the files were read. It is filled in as far as reading got, so that it can be shown beside an error.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Import {
    pub files: Vec<FileImport>,
    /// The reading settings in force, automatic ones included.
    #[serde(skip)]
    pub chosen: Settings,
    #[serde(skip)]
    pub warnings: Vec<Warning>,
    /// The ten largest readings and the ten lowest, and the first and the last time.
    #[serde(skip)]
    pub extremes: [Vec<Extreme>; 2],
    #[serde(skip)]
    pub ends: Option<[Instant; 2]>,
}

/// A reading in the file's own sign and scale.
#[derive(Clone, Debug)]
pub(crate) struct Extreme {
    pub value: f64,
    pub time: Instant,
    /// It is known only to be greater.
    pub is_bound: bool,
    /// The place of its file, and its line.
    pub source: Option<(usize, PreviewRow)>,
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct FileImport {
    pub name: String,
    /// Such as "Campbell TOA5; UTF-8; commas".
    pub format: String,
    /// The sheets of a workbook.
    pub sheets: Vec<String>,
    pub columns: Vec<Column>,
    /// The first rows of the series that was read, and the lines above the table.
    pub preview: Vec<PreviewRow>,
    #[serde(skip)]
    pub above: Vec<PreviewRow>,
    /// One sentence for each choice: the value column, the time, the missing values, any assumption.
    pub reasons: Vec<String>,
    /// Rows that gave a valid reading.
    pub readings: usize,
    /// Every other line of the file.
    pub skipped: Vec<Skipped>,
    #[serde(skip)]
    pub has_blanks: bool,
    /// What the file says that the value measures, and the label of its series.
    #[serde(skip)]
    pub meaning: String,
    #[serde(skip)]
    pub has_other_loads: bool,
    /// Its rows could be put on a bridge.
    #[serde(skip)]
    pub has_axles: bool,
    /// The columns that could be the load, if there are several.
    #[serde(skip)]
    pub offered_columns: Vec<Offer>,
    /// The series of a long table.
    #[serde(rename = "series")]
    pub offered_series: Vec<Offer>,
}

/// A column or a series to pick.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Offer {
    /// As the setting takes it.
    pub value: String,
    pub label: String,
    #[serde(rename = "chosen")]
    pub is_chosen: bool,
    /// The low and the high of each stretch of its readings, from 0 to 100. Empty if they are not at hand.
    #[serde(skip)]
    pub outline: Vec<[u8; 2]>,
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Column {
    pub name: String,
    /// How a setting names it.
    #[serde(skip)]
    pub reference: String,
    pub unit: String,
    pub role: Role,
    pub numeric: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Role {
    Value,
    Time,
    #[default]
    Unused,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct PreviewRow {
    pub line: usize,
    pub cells: Vec<String>,
}

/// Rows or readings left out for one reason.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Skipped {
    pub reason: String,
    pub count: usize,
    /// The first of them, as inclusive ranges of line numbers from 1. Empty where lines do not apply.
    pub lines: Vec<[usize; 2]>,
}

/// The valid readings of the value column, in the file's own sign and scale.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct ColumnSummary {
    pub values: usize,
    pub min: f64,
    pub max: f64,
    /// When `max` first occurs, in seconds on the record's clock.
    pub time_of_max: Instant,
    /// Known only where a negative scale makes `min` the maximum.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time_of_min: Option<Instant>,
}

/// What reading has to say of one file.
#[derive(Clone, Debug, Default)]
pub(super) struct Account {
    pub value_column: Option<usize>,
    pub file: FileImport,
    pub chosen: Settings,
    pub warnings: Vec<Warning>,
}

impl Account {
    /// What picking says, joined to what was said of the `table` that it picked from.
    pub fn after(mut self, table: &Self) -> Self {
        let (FileImport { name, format, sheets, columns, preview, above, reasons, has_axles, .. }, place) =
            (table.file.clone(), self.file.reasons.len().min(1));
        let preview = Some(std::mem::take(&mut self.file.preview)).filter(|own| !own.is_empty()).unwrap_or(preview);
        self.file = FileImport { name, format, sheets, columns, preview, above, has_axles, ..self.file };
        self.file.reasons.splice(place..place, reasons);
        self.value_column.into_iter().for_each(|column| self.file.columns[column].role = Role::Value);
        self.chosen.fill_from(&table.chosen);
        self.warnings.extend_from_slice(&table.warnings);
        self
    }

    /// Names what holds the table, from the inside outwards.
    pub fn add_format(&mut self, container: &str) {
        self.file.format += if self.file.format.is_empty() || container.is_empty() { "" } else { "; " };
        self.file.format += container;
    }

    pub fn explain(&mut self, reason: impl Into<String>) {
        self.file.reasons.push(reason.into());
    }

    pub fn warn(&mut self, warning: impl Into<Warning>) {
        self.warnings.push(warning.into());
    }
}

impl Import {
    pub(super) fn add(&mut self, account: Account) {
        if self.files.is_empty() {
            self.chosen = account.chosen;
        } else {
            // A choice that differs between files cannot be stated as one setting.
            let mut agreed = Settings::default();
            for (key, text) in self.chosen.pairs() {
                if account.chosen.get(key).as_ref() == Some(&text) {
                    agreed.set(key, &text).ok();
                }
            }
            self.chosen = agreed;
        }
        for warning in account.warnings {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
        self.files.push(account.file);
    }
}

impl ColumnSummary {
    /// A calm reading is no value.
    pub fn of<'a>(readings: impl Iterator<Item = &'a Reading>, limits: &Limits) -> Self {
        let mut summary = Self { min: f64::MAX, max: f64::MIN, ..Self::default() };
        for reading in readings {
            let (value, side) = if limits.is_empty() { (reading.value, None) } else { limits.read(reading.value) };
            if side == Some(Side::Below) {
                continue;
            }
            summary.values += 1;
            summary.min = summary.min.min(value);
            if value > summary.max {
                (summary.max, summary.time_of_max) = (value, reading.time);
            }
        }
        summary
    }
}

impl Skipped {
    const MOST_RANGES: usize = 20;

    pub fn new(reason: impl Into<String>, count: usize) -> Self {
        Self { reason: reason.into(), count, lines: Vec::new() }
    }

    /// Counts one more line. Lines must come in order.
    pub fn add(&mut self, line: usize) {
        self.count += 1;
        if let Some([_, last]) = self.lines.last_mut().filter(|[_, last]| (*last..=*last + 1).contains(&line)) {
            *last = line;
        } else if self.lines.len() < Self::MOST_RANGES {
            self.lines.push([line, line]);
        }
    }
}

/// Enough of a cell, in quotation marks, to recognise it in a message.
pub(crate) fn quoted(text: &str) -> String {
    let shown: String = text.chars().filter(|letter| !letter.is_control()).take(60).collect();
    format!("“{shown}{}”", if text.chars().nth(60).is_some() { "…" } else { "" })
}

/// A column's `reference` in a list of columns, where a comma would part it.
pub(crate) fn in_list(reference: &str, column: usize) -> String {
    if reference.contains(',') { (column + 1).to_string() } else { reference.into() }
}
