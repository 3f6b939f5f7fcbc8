//! What a column of JSON is called, and what its first cells show.

use super::envelope::WRAPPERS;
use super::tables::{Column, INDEX, Table};
use super::tree::Node;
use crate::ingest::formats::sheets::A_FULL_TABLE;
use crate::ingest::heading::{Heading, is_among};
use crate::ingest::names::{self, TIMES};
use crate::ingest::stamp::Stamp;

/// Counts of seconds from 1970 begin about here, in 1973.
const EPOCH_SIZE: f64 = 1e8;

pub(super) struct Field {
    pub heading: Heading,
    /// The last key on its path.
    pub key: String,
    pub is_time: bool,
    pub is_list: bool,
    pub is_measurement: bool,
    /// The numbers among its first cells; none if most of those are words.
    pub figures: usize,
}

impl Field {
    pub fn all(table: &Table) -> Vec<Self> {
        let mut fields = Vec::from_iter(table.columns.iter().map(|column| Self::new(table, column)));
        // An index is the time only where no column is.
        let is_named = |field: &Field| !matches!(&*field.heading.name, INDEX | "");
        let has_time = fields.iter().any(|field| field.is_time && is_named(field));
        for field in fields.iter_mut().filter(|field| field.is_time && !has_time && !is_named(field)) {
            field.heading.meaning = "time".into();
        }
        fields
    }

    fn new(table: &Table, column: &Column) -> Self {
        let last = |path: &str| path.rsplit('.').next().unwrap_or_default().to_owned();
        let path = if column.path.is_empty() { last(&table.path) } else { column.path.clone() };
        let unwrapped = path.split_once('.').filter(|(wrapper, rest)| {
            is_among(wrapper, WRAPPERS) && !table.columns.iter().any(|other| other.path == *rest)
        });
        let name = if path.starts_with('#') { "" } else { unwrapped.map_or(&*path, |(_, rest)| rest) };
        let heading = Heading { aliases: vec![path.clone()], ..Heading::new(name) };

        let cells = Vec::from_iter(column.filled().take(A_FULL_TABLE));
        let numbers = Vec::from_iter(cells.iter().filter_map(|cell| cell.number()));
        let are_numbers = 2 * numbers.len() > cells.len();
        let is_stamp = |cell: &&&Node| Stamp::parse(cell.text().as_bytes()).is_some();
        let is_time = if are_numbers {
            let is_called_so = |last: &String| is_among(last, TIMES) || is_among(last, "year epoch");
            let rise_from = |least: f64| numbers[0] >= least && numbers.is_sorted();
            heading.words().last().is_some_and(is_called_so)
                || heading.is_called("t ts dt") && numbers.is_sorted()
                || name == INDEX && rise_from(1000.0)
                || column.path == "#1" && rise_from(EPOCH_SIZE)
        } else {
            2 * cells.iter().filter(is_stamp).count() > cells.len()
        };
        let is_list = cells.iter().any(|cell| !cell.is_scalar());
        let figures = if are_numbers { numbers.len() } else { 0 };
        let is_measurement = are_numbers && !is_time && names::merit(&heading).is_some();
        Self { heading, key: last(&path), is_time, is_list, is_measurement, figures }
    }
}
