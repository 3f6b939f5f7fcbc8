//! The tables with the same columns, as one long table with a label for each series.

use std::collections::{HashMap, HashSet};

use super::envelope::{self, Envelope, Topic};
use super::field::Field;
use super::tables::{Column, ROOT, Row, Tables};
use super::tree::Node;
use crate::ingest::bytes::Sink;
use crate::ingest::entry::Entry;
use crate::ingest::formats::columns::{self, Cells};
use crate::ingest::formats::netcdf::seconds_in;
use crate::ingest::formats::refusal::Item;
use crate::ingest::formats::sheets::{self, Survey};
use crate::ingest::heading::Heading;
use crate::ingest::names;
use crate::notice::Result;

const MOST_SERIES: usize = 5000;
/// Lists of so few items to an owner, with no time, only describe it.
const FEW_ITEMS: usize = 4;
/// A label is shared by at least so many rows, on average.
const ROWS_TO_A_LABEL: usize = 5;

pub(super) struct Sheet<'a> {
    tables: &'a Tables<'a>,
    /// One table, or several that differ only in their paths.
    pub twins: Vec<usize>,
    /// How many levels above the rows their time stands, as where a record holds a list of observations.
    lift: usize,
    /// Those of the levels above, down from the time's, and then the rows' own; each with its level and its path.
    fields: Vec<(usize, &'a str, Field)>,
}

/// Where the cells of a sheet are.
struct Rows<'a> {
    /// Each with the number of its series.
    all: Vec<(Row, usize)>,
    /// For each field, its column in each twin.
    columns: Vec<HashMap<usize, &'a Column<'a>>>,
}

impl<'a> Sheet<'a> {
    /// Those that hold numbers.
    pub fn all(tables: &'a Tables<'a>) -> Vec<Self> {
        let timed = Vec::from_iter(tables.all.iter().map(|table| Field::all(table).iter().any(|field| field.is_time)));
        let (mut sheets, mut places) = (Vec::<Self>::new(), HashMap::new());
        for (place, table) in tables.all.iter().enumerate().skip(1).filter(|(_, table)| !table.columns.is_empty()) {
            let levels = Vec::from_iter([place].into_iter().chain(tables.above((place, 0)).map(|(table, _)| table)));
            // A station's date of opening is not the time of its readings: there are too few such dates.
            let gives_time = |above: &usize| {
                *above != ROOT
                    && timed[*above]
                    && tables.all[*above].owners.len() > table.owners.len().isqrt().min(1000) / 2
            };
            let lift = if timed[place] { 0 } else { levels.iter().position(gives_time).unwrap_or(0) };
            let mut paths = Vec::from_iter(table.columns.iter().map(|column| &*column.path));
            paths.sort_unstable();
            let twin = *places.entry((paths, (lift > 0).then_some(place))).or_insert(sheets.len());
            if let Some(sheet) = sheets.get_mut(twin) {
                sheet.twins.push(place);
                continue;
            }
            let fields = (0..=lift).rev().flat_map(|level| {
                let table = &tables.all[levels[level]];
                table.columns.iter().zip(Field::all(table)).map(move |(column, field)| (level, &*column.path, field))
            });
            let fields = fields.filter(|(level, _, field)| *level == 0 || !field.is_list).collect();
            sheets.push(Self { tables, twins: vec![place], lift, fields });
        }
        sheets.retain(|sheet| sheet.own().any(|field| field.figures > 0 && !field.is_time));
        sheets
    }

    fn own(&self) -> impl Iterator<Item = &Field> {
        self.fields.iter().filter(|(level, ..)| *level == 0).map(|(.., field)| field)
    }

    pub fn survey(&self) -> Survey {
        let (table, has_times) = (&self.tables.all[self.twins[0]], self.fields.iter().any(|(.., field)| field.is_time));
        let describes = !has_times && table.owners.len() <= FEW_ITEMS * self.tables.all[table.parent].owners.len();
        let measurements = || self.own().filter(|field| field.is_measurement && !describes);
        let figures = measurements().map(|field| field.figures * self.twins.len()).max().unwrap_or(0);
        let names_a_load = measurements().any(|field| sheets::names_a_load(&field.heading));
        Survey { figures: figures.min(sheets::A_FULL_TABLE), has_times, names_a_load }
    }

    fn lifted(&self, row: Row, level: usize) -> Row {
        self.tables.above(row).take(level).last().unwrap_or(row)
    }

    fn cell(&self, rows: &Rows<'a>, row: Row, field: usize) -> Option<&'a Node<'a>> {
        let (table, row) = self.lifted(row, self.fields[field].0);
        rows.columns[field].get(&table)?.get(row)
    }

    /// The rows, and the first of each series. A series is what one row above the time holds.
    fn rows(&self) -> Result<(Rows<'a>, Vec<Row>)> {
        let (mut all, mut series, mut last) = (Vec::new(), Vec::new(), None);
        let count: usize = self.twins.iter().map(|table| self.tables.all[*table].owners.len()).sum();
        columns::check_size(count as u64, self.fields.len() + 2)?;
        for row in
            self.twins.iter().flat_map(|&table| (0..self.tables.all[table].owners.len()).map(move |row| (table, row)))
        {
            let owner = Some((row.0, self.lifted(row, self.lift + 1)));
            if std::mem::replace(&mut last, owner) != owner {
                series.push(row);
            }
            all.push((row, series.len() - 1));
        }
        Item::JsonSeries.check(series.len(), MOST_SERIES)?;
        let columns = |&(level, path, _): &(usize, &str, Field)| {
            let tables = self.twins.iter().map(|twin| self.lifted((*twin, 0), level).0);
            let column = |table: usize| self.tables.all[table].columns.iter().find(|column| column.path == path);
            tables.filter_map(|table| Some((table, column(table)?))).collect()
        };
        Ok((Rows { all, columns: self.fields.iter().map(columns).collect() }, series))
    }

    /// How many rows differ in their series or in some `fields`.
    fn distinct(&self, rows: &Rows<'a>, fields: &[usize]) -> usize {
        let text = |row: Row, field: usize| self.cell(rows, row, field).map(|cell| cell.entry().to_string());
        let key =
            |&(row, series): &(Row, usize)| (series, Vec::from_iter(fields.iter().map(|field| text(row, *field))));
        HashSet::<_>::from_iter(rows.all.iter().map(key)).len()
    }

    /// The fields that tell rows of one series and one time apart, and the labels that stand beside the time.
    fn dividers(&self, rows: &Rows<'a>) -> Vec<usize> {
        let distinct = |fields: &[usize]| self.distinct(rows, fields);
        let is_label = |place: &usize| {
            let field = &self.fields[*place].2;
            let is_number = field.is_measurement && !field.heading.mentions("level height depth");
            !field.is_time && !is_number && !names::is_flag(&field.heading)
        };
        let mut keys = Vec::from_iter((0..self.fields.len()).filter(|field| self.fields[*field].2.is_time));
        let mut labels = Vec::from_iter((0..self.fields.len()).filter(is_label).take(20));
        labels.sort_by_key(|field| self.fields[*field].2.figures > 0);
        let (times, mut groups) = (keys.len(), distinct(&keys));
        for field in labels.into_iter().filter(|_| times > 0) {
            let is_above = self.fields[field].0 > 0 && self.fields[field].2.figures == 0;
            if (is_above || groups < rows.all.len()) && ROWS_TO_A_LABEL * distinct(&[field]) <= rows.all.len().max(100)
            {
                let finer = distinct(&[&keys[..], &[field]].concat());
                // A few rows that repeat a time are no series.
                if is_above || finer > groups + groups / 50 {
                    keys.push(field);
                    groups = finer;
                }
            }
        }
        keys.split_off(times)
    }

    pub fn send(&self, sink: &mut dyn Sink) -> Result<()> {
        let (rows, series) = &self.rows()?;
        // Once one column is said to divide, no other is looked for. So a nested table must name them all.
        let dividers = if self.lift > 0 || series.len() > 1 { self.dividers(rows) } else { Vec::new() };
        // The height of a sensor is constant in each series, whatever its name suggests.
        let groups = (self.lift > 0).then(|| self.distinct(rows, &dividers));
        let describes =
            |place| groups.is_some_and(|all| all == self.distinct(rows, &[&dividers[..], &[place]].concat()));
        let envelopes =
            HashMap::<_, _>::from_iter(self.twins.iter().map(|&twin| (twin, Envelope::of(self.tables, twin))));
        let measurements = self.fields.iter().filter(|(.., field)| field.is_measurement).count();
        let per_series = |texts: Vec<String>| -> Option<Cells> {
            Some(Box::new(move |row| Entry::Text(texts[rows.all[row].1].clone())))
        };
        let (mut table, mut units_column) = (Vec::new(), None);
        for (place, (.., field)) in self.fields.iter().enumerate() {
            let is_value = field.is_measurement && (measurements == 1 || field.heading.is_called("value values"));
            let stated = |topic, is_meant| {
                let stated = |row: &Row| envelopes[&row.0].stated(self.tables, *row, topic, &field.key, is_meant);
                Vec::from_iter(series.iter().map(stated))
            };
            let texts = |topic| {
                Vec::from_iter(stated(topic, is_value).iter().map(|cell| cell.map_or(String::new(), envelope::words)))
            };
            let mut units = texts(Topic::Unit);
            for (unit, row) in units.iter_mut().zip(series).filter(|(unit, _)| unit.is_empty()) {
                *unit = rows.columns[place].get(&row.0).map_or("", |column| column.unit).into();
            }
            let nulls = Vec::from_iter(
                stated(Topic::Null, field.is_measurement).iter().map(|cell| cell.and_then(Node::number)),
            );
            let mut heading = Heading { divides: dividers.contains(&place), ..field.heading.clone() };
            heading.is_no_load =
                heading.mentions(names::UNITS) && field.figures == 0 || field.is_measurement && describes(place);
            heading.nulls.extend(common(&nulls).flatten());
            heading.meaning += &common(&texts(Topic::Meaning)).unwrap_or_default();
            match common(&units) {
                Some(unit) if !field.is_time || seconds_in(&unit).is_some() => heading = heading.with_unit(&unit),
                None if is_value => units_column = Some((Heading::new("Unit"), per_series(units))),
                _ => {}
            }
            let is_shared = !heading.nulls.is_empty();
            let cell = move |row: usize| match self.cell(rows, rows.all[row].0, place) {
                None => Entry::Empty,
                Some(cell) => match cell.number().filter(|number| number.is_finite() && field.is_measurement) {
                    Some(number) if !is_shared && nulls[rows.all[row].1] == Some(number) => Entry::Empty,
                    // JSON's decimal mark is a point, also within a text.
                    Some(number) if cell.text().contains('.') => Entry::Number(number),
                    _ => cell.entry(),
                },
            };
            table.push((heading, Some(Box::new(cell) as Cells)));
        }
        if series.len() > 1 {
            let labels = per_series(envelope::labels(self.tables, series));
            table.push((Heading { divides: true, ..Heading::new("Series") }, labels));
        }
        table.extend(units_column);
        columns::send(table, rows.all.len(), sink)
    }
}

/// What all of them are, if they are all the same.
fn common<T: Clone + PartialEq>(all: &[T]) -> Option<T> {
    all.first().filter(|first| all.iter().all(|other| other == *first)).cloned()
}
