//! What the rows above a table say of it: units, null values, and the names of its series.

use std::collections::HashSet;

use super::tables::{Column, ROOT, Row, Tables};
use super::tree::Node;
use crate::ingest::heading::{Heading, is_among};

/// Keys that only wrap what is in them.
pub(super) const WRAPPERS: &str = "properties attributes attrs fields body data meta metadata header info variable \
    parameter parameters measure";
const UNITS: &str = "unit units unitcode unitname unitabbreviation unitofmeasure uom";
const SYSTEMS: &str = "metric english imperial si us standard";
const MEANINGS: &str = "longname standardname variablename parametername";
const NULLS: &str = "nodata nodatavalue fillvalue missingvalue nullvalue";
/// The most statements of one kind in a table, and the most keys in a label.
const MOST_STATEMENTS: usize = 2000;
const MOST_PARTS: usize = 3;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Topic {
    Unit,
    Meaning,
    Null,
}

/// A column of a table above, whose path has a word for its topic.
struct Statement<'a> {
    topic: Topic,
    table: usize,
    column: &'a Column<'a>,
    /// The keys on its path that say what it is about. With none, it is about the series as a whole.
    subject: Vec<String>,
}

/// The statements about one table, the nearest first.
pub(super) struct Envelope<'a>(Vec<Statement<'a>>);

impl<'a> Envelope<'a> {
    pub fn of(tables: &'a Tables<'a>, table: usize) -> Self {
        let (own, mut all) = (tables.full_path(table), Vec::new());
        let is_own = |key: &str| own.split('.').any(|own| own == key);
        for (table, _) in tables.above((table, 0)) {
            let statement = |column: &'a Column<'a>| {
                let (mut topic, mut subject) = (None, Vec::new());
                for key in column.path.split('.') {
                    let plain = key.to_lowercase().replace(['_', '-'], "");
                    // As in `hourly_units` and `flowUnit`.
                    let stem = ["_units", "_unit", "Units", "Unit"].iter().find_map(|end| key.strip_suffix(end));
                    let lists = [(Topic::Unit, UNITS), (Topic::Meaning, MEANINGS), (Topic::Null, NULLS)];
                    let found = lists.iter().find(|(_, list)| is_among(&plain, list)).map(|(topic, _)| *topic);
                    topic = found.or(stem.map(|_| Topic::Unit)).or(topic);
                    let key = stem.unwrap_or(key);
                    if found.is_none() && !is_own(key) && !is_among(&key.to_lowercase(), WRAPPERS) {
                        subject.push(key.into());
                    }
                }
                Some(Statement { topic: topic?, table, column, subject })
            };
            all.extend(tables.all[table].columns.iter().filter_map(statement).take(MOST_STATEMENTS));
        }
        Self(all)
    }

    /// What is stated of the column with this `key` in the series of a `row`. Statements that name no column count
    /// only if it `is_meant` by them.
    pub fn stated(&self, tables: &Tables, row: Row, topic: Topic, key: &str, is_meant: bool) -> Option<&'a Node<'a>> {
        let is_usable = |cell: &&Node| match topic {
            Topic::Unit => (1..=24).contains(&cell.text().len()) && !is_among(&cell.text().to_lowercase(), SYSTEMS),
            Topic::Meaning => !cell.text().is_empty(),
            Topic::Null => cell.number().is_some(),
        };
        let about = |subject: &[&str]| {
            self.0.iter().filter(|own| own.topic == topic && own.subject == subject).find_map(|statement| {
                let (_, row) = tables.above(row).find(|(table, _)| *table == statement.table)?;
                statement.column.get(row).filter(is_usable)
            })
        };
        about(&[key]).or_else(|| about(&[]).filter(|_| is_meant))
    }
}

/// Some agencies escape their texts as for XML. A semicolon would part the label in a setting.
pub(super) fn words(cell: &Node) -> String {
    let text = cell.entry().to_string();
    quick_xml::escape::unescape(&text).unwrap_or((&text).into()).replace(';', ",").chars().take(60).collect()
}

/// A different label for each series, given by its first row: as few of the cells above as tell them apart, with names
/// before others.
pub(super) fn labels(tables: &Tables, series: &[Row]) -> Vec<String> {
    let cell = |row: Row, (table, column): (usize, &Column)| {
        let (_, row) = tables.above(row).find(|(above, _)| *above == table)?;
        column.get(row).filter(|cell| cell.is_scalar()).map(words)
    };
    let mut above = Vec::from_iter(series.iter().flat_map(|row| tables.above(*row)).map(|(table, _)| table));
    above.sort_unstable();
    above.dedup();
    let columns = above.iter().filter(|table| **table != ROOT).flat_map(|&table| {
        tables.all[table].columns.iter().take(MOST_STATEMENTS / 10).map(move |column| (table, column))
    });
    let mut columns = Vec::from_iter(columns);
    columns.sort_by_cached_key(|(_, column)| !Heading::new(&column.path).mentions("name index"));
    let distinct = |labels: &[String]| HashSet::<&String>::from_iter(labels).len();
    let has_twins = series.iter().any(|(table, _)| *table != series[0].0);
    let path = |(table, _): &Row| if has_twins { tables.full_path(*table) } else { String::new() };
    let (mut labels, mut parts) = (Vec::from_iter(series.iter().map(path)), 0);
    let extended = |label: &String, part: Option<String>| match part {
        Some(part) if label.is_empty() => part,
        Some(part) => format!("{label}, {part}"),
        None => label.clone(),
    };
    for column in columns {
        let longer = Vec::from_iter(labels.iter().zip(series).map(|(label, row)| extended(label, cell(*row, column))));
        if parts < MOST_PARTS && distinct(&longer) > distinct(&labels) {
            (labels, parts) = (longer, parts + 1);
        }
    }
    // The table code keeps only the start of a long label.
    let is_usable = distinct(&labels) == labels.len() && labels.iter().all(|label| (1..200).contains(&label.len()));
    let numbered = |(place, label): (usize, &String)| format!("#{} {label}", place + 1).trim().into();
    if is_usable { labels } else { labels.iter().enumerate().map(numbered).collect() }
}
