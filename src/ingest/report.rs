//! The account that reading gives of itself: what was chosen, why, and what was left out.

use serde::{Deserialize, Serialize};

use crate::notice::Warning;
use crate::record::Quantity;
use crate::settings::Settings;

/// How the files were read. It is filled in as far as reading got, so that it can be shown beside an error.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Import {
    pub files: Vec<FileImport>,
    /// The reading settings in force, automatic ones included.
    #[serde(skip)]
    pub chosen: Settings,
    #[serde(skip)]
    pub warnings: Vec<Warning>,
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct FileImport {
    pub name: String,
    /// Such as "Campbell TOA5; UTF-8; commas".
    pub format: String,
    /// The sheets of a workbook.
    pub sheets: Vec<String>,
    pub columns: Vec<Column>,
    /// The first rows of data.
    pub preview: Vec<PreviewRow>,
    /// One sentence for each choice: the value column, the time, the missing values, any assumption.
    pub reasons: Vec<String>,
    /// Rows that gave a valid reading.
    pub readings: usize,
    /// Every other line of the file.
    pub skipped: Vec<Skipped>,
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Column {
    pub name: String,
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

#[derive(Clone, Debug, Default, Serialize)]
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
    pub time_of_max: f64,
}

/// How readings became a record. It is filled in as far as that got.
#[derive(Clone, Debug, Default)]
pub(crate) struct Preparation {
    pub quantity: Quantity,
    pub summary: ColumnSummary,
    /// For a series: at most 1,200 `[time, value]` points that keep its highs and lows, after any detrending
    /// and scaling, in the file's sign.
    pub signal: Vec<[f64; 2]>,
    /// One sentence for each choice: the kind, the trigger, the separation, the outages.
    pub reasons: Vec<String>,
    /// Readings left out of the record: overlaps, those outside the date range, exclusions, those below the trigger.
    pub skipped: Vec<Skipped>,
    /// The record settings in force, automatic ones included.
    pub chosen: Settings,
    pub warnings: Vec<Warning>,
}
