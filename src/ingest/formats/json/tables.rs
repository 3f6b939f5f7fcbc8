//! Takes a tree apart into tables, as a database would hold it.
//!
//! Whatever repeats gives the rows of a table: the items of a list, or the members of an object whose keys are times.
//! Each row is owned by a row of the table above, up to the one row of the whole file. Any other object only adds
//! columns to the row that it stands in, named by the path to them.

use std::collections::{BTreeMap, HashMap};

use super::tree::{Member, Node, SHORT_LIST};
use crate::ingest::formats::refusal::{Item, Refusal};
use crate::ingest::heading::{Heading, is_among};

/// The table whose one row is the whole file.
pub(super) const ROOT: usize = 0;
/// The column of an object's keys, under the name that pandas gives it.
pub(super) const INDEX: &str = "index";
const MOST_COLUMNS: usize = 20_000;
const MOST_CELLS: usize = 30_000_000;
/// So many like members of an object are rows whatever their keys, and so many items of a list are no row.
const MANY: usize = 30;
/// Paths are cut to so many letters.
const LONGEST_PATH: usize = 200;
const NAMES: &str = "columns cols names fields header headers labels keys";

type Result<T> = std::result::Result<T, Refusal>;
/// A table and one of its rows.
pub(super) type Row = (usize, usize);

pub(super) struct Column<'a> {
    /// The keys that lead to it from its row, joined by points. A column without a name has `#` and its position.
    pub path: String,
    /// From a list beside the rows.
    pub unit: &'a str,
    cells: Vec<Option<&'a Node<'a>>>,
}

impl<'a> Column<'a> {
    pub fn get(&self, row: usize) -> Option<&'a Node<'a>> {
        self.cells.get(row).copied().flatten()
    }

    pub fn filled(&self) -> impl Iterator<Item = &'a Node<'a>> {
        self.cells.iter().flatten().copied().filter(|cell| **cell != Node::Null && **cell != Node::Text("".into()))
    }
}

#[derive(Default)]
pub(super) struct Table<'a> {
    /// The keys that lead to it from a row of its parent.
    pub path: String,
    pub parent: usize,
    /// For each row, the parent's row that holds it.
    pub owners: Vec<usize>,
    pub columns: Vec<Column<'a>>,
    places: HashMap<String, usize>,
}

/// Tables at one path stay apart if they are written in different ways.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Form {
    Rows,
    Lists,
    Mappings,
}

#[derive(Default)]
pub(super) struct Tables<'a> {
    /// A parent comes before its children.
    pub all: Vec<Table<'a>>,
    places: HashMap<(usize, String, Form), usize>,
    columns: usize,
    cells: usize,
}

pub(super) fn joined(path: &str, key: &str) -> String {
    let point = if path.is_empty() || key.is_empty() { "" } else { "." };
    path.chars().chain(point.chars()).chain(key.chars()).take(LONGEST_PATH).collect()
}

fn is_plain_list(node: &Node) -> bool {
    !node.items().is_empty() && node.items().iter().all(Node::is_scalar)
}

fn is_matrix(node: &Node) -> bool {
    let is_row = |item: &Node| item.items().first().is_some_and(Node::is_scalar);
    node.items().first().is_some_and(is_row) && node.items().iter().all(|item| matches!(item, Node::List(_)))
}

/// Whether its keys are times or the numbers of rows.
fn is_indexed(node: &Node) -> bool {
    let is_index = |key: &str| {
        key.starts_with(|first: char| first.is_ascii_digit())
            && key.chars().all(|mark| "0123456789-:/.+TZ ".contains(mark))
    };
    !node.members().is_empty() && node.members().iter().all(|(key, _)| is_index(key.text()))
}

/// Whether it is one column, as `{"2020-01-01": 5, …}` is.
fn is_mapping(node: &Node) -> bool {
    is_indexed(node) && node.members().iter().all(|(_, value)| value.is_scalar())
}

fn has_rows_as_members(node: &Node) -> bool {
    let [(_, first), ..] = node.members() else { return false };
    let keys = |node: &'_ Node| Vec::from_iter(node.members().iter().take(2).map(|(key, _)| key.text().to_owned()));
    let are_alike = || node.members().iter().all(|(_, value)| keys(value) == keys(first));
    // Where both could be the rows, there are more rows than columns.
    let are_columns = is_mapping(first) && (!is_indexed(node) || first.members().len() > node.members().len());
    !are_columns && (is_indexed(node) || node.members().len() >= MANY && !first.members().is_empty() && are_alike())
}

/// The text under one of some `keys` of an object, or the node's own.
fn text_at<'a>(node: &'a Node, keys: &str) -> &'a str {
    let member = |wanted| node.members().iter().find(|(key, _)| key.text() == wanted);
    keys.split(' ').find_map(member).map_or(node.text(), |(_, value)| value.text())
}

impl<'a> Tables<'a> {
    pub fn of(root: &'a Node<'a>) -> Result<Self> {
        let mut tables = Self { all: vec![Table { owners: vec![0], ..Table::default() }], ..Self::default() };
        tables.add((ROOT, 0), "", root).map(|()| tables)
    }

    /// The row that holds this one, the row that holds that, and so on up to the root.
    pub fn above(&self, row: Row) -> impl Iterator<Item = Row> {
        let owner =
            |&(table, row): &Row| (table != ROOT).then(|| (self.all[table].parent, self.all[table].owners[row]));
        std::iter::successors(owner(&row), owner)
    }

    /// The keys that lead to a table from the root.
    pub fn full_path(&self, table: usize) -> String {
        if table == ROOT {
            String::new()
        } else {
            joined(&self.full_path(self.all[table].parent), &self.all[table].path)
        }
    }

    fn add(&mut self, at: Row, path: &str, node: &'a Node<'a>) -> Result<()> {
        match node {
            Node::Object(members) if has_rows_as_members(node) => {
                let table = self.table(at, path, Form::Rows)?;
                members.iter().try_for_each(|(key, value)| {
                    let row = self.new_row(table, at);
                    self.set(row, INDEX, key)?;
                    self.add(row, "", value)
                })
            }
            Node::Object(members) => self.add_members(at, path, members),
            Node::List(_) if is_matrix(node) => self.add_matrix(at, path, node.items(), &[]).map(drop),
            Node::List(items) if !items.is_empty() => {
                let table = self.table(at, path, Form::Rows)?;
                items.iter().try_for_each(|item| {
                    let row = self.new_row(table, at);
                    self.add(row, "", item)
                })
            }
            _ => self.set(at, path, node),
        }
    }

    /// Plain lists of one length are the columns of one table, and so are mappings.
    fn add_members(&mut self, at: Row, path: &str, members: &'a [Member<'a>]) -> Result<()> {
        let (mut lists, mut mappings, mut taken) = (BTreeMap::<usize, Vec<_>>::new(), Vec::new(), Vec::new());
        for (key, matrix) in members.iter().filter(|(key, value)| is_matrix(value) && !is_position(key)) {
            // An object of many members is no envelope of one table.
            let beside = if members.len() < MANY { members } else { &[] };
            taken.extend(self.add_matrix(at, &joined(path, key.text()), matrix.items(), beside)?);
        }
        for (place, member @ (key, value)) in members.iter().enumerate() {
            let inner = joined(path, key.text());
            match value {
                Node::List(_) if is_position(key) => self.set(at, &inner, value)?,
                _ if is_matrix(value) || taken.contains(&place) => {}
                _ if is_mapping(value) => mappings.push(member),
                _ if is_plain_list(value) => {
                    // It may be one cell, as a list of flags is.
                    self.set(at, &inner, value)?;
                    lists.entry(value.items().len()).or_default().push(member);
                }
                _ => self.add(at, &inner, value)?,
            }
        }
        let longest = lists.keys().copied().max();
        for (length, lists) in lists {
            let (key, first) = lists[0];
            let is_cell = length <= SHORT_LIST && !first.items().iter().any(|item| matches!(item, Node::Number(_)));
            if lists.len() > 1 || !is_cell {
                let own = if lists.len() > 1 && Some(length) == longest { "" } else { key.text() };
                let table = self.table(at, &joined(path, own), Form::Lists)?;
                let start = self.new_rows(table, at, length);
                lists.iter().try_for_each(|(key, list)| self.fill(start, key.text(), list.items()))?;
            }
        }
        if mappings.is_empty() { Ok(()) } else { self.add_mappings(at, path, &mappings) }
    }

    fn add_mappings(&mut self, at: Row, path: &str, mappings: &[&'a Member<'a>]) -> Result<()> {
        let (table, mut rows) = (self.table(at, path, Form::Mappings)?, HashMap::new());
        for (name, mapping) in mappings {
            // A time that comes twice, as when the clocks go back, has two rows.
            let mut repeats = HashMap::<&str, usize>::new();
            for (key, value) in mapping.members() {
                let repeat = *repeats.entry(key.text()).and_modify(|count| *count += 1).or_default();
                let row = *rows.entry((key.text(), repeat)).or_insert_with(|| self.new_row(table, at));
                self.set(row, INDEX, key)?;
                self.set(row, name.text(), value)?;
            }
        }
        Ok(())
    }

    /// The lists `beside` it may give its names, its units or more columns. Returns the places of those that did.
    fn add_matrix(
        &mut self,
        at: Row,
        path: &str,
        rows: &'a [Node<'a>],
        beside: &'a [Member<'a>],
    ) -> Result<Vec<usize>> {
        let (first, table) = (rows[0].items(), self.table(at, path, Form::Rows)?);
        let find = |words: &str| {
            let is_called =
                |key: &Node| Heading::new(key.text()).words().last().is_some_and(|last| is_among(last, words));
            beside
                .iter()
                .position(|(key, list)| list.items().len() == first.len() && !is_matrix(list) && is_called(key))
        };
        let (names_at, units_at) = (find(NAMES), find("unit units"));
        let [names, units] = [names_at, units_at].map(|place| place.map_or(&[][..], |place| beside[place].1.items()));
        let is_word =
            |cell: &Node| cell.text().starts_with(|letter: char| !letter.is_ascii_digit()) && cell.number().is_none();
        let has_header = names.is_empty() && first.iter().all(is_word);
        let (names, rows) = if has_header { (first, &rows[1..]) } else { (names, rows) };
        let name = |place: usize| match names.get(place).map_or("", |name| text_at(name, "name id label")) {
            "" => format!("#{}", place + 1),
            name => name.into(),
        };
        if names.is_empty() && first.len() > rows.len().max(MANY) {
            // Each list is a column.
            let start = self.new_rows(table, at, rows.iter().map(|list| list.items().len()).max().unwrap_or(0));
            (0..rows.len()).try_for_each(|place| self.fill(start, &name(place), rows[place].items()))?;
            return Ok(Vec::new());
        }
        let (start, mut taken) =
            (self.new_rows(table, at, rows.len()), Vec::from_iter(names_at.into_iter().chain(units_at)));
        for (place, (key, list)) in beside.iter().enumerate() {
            if list.items().len() == rows.len() && is_plain_list(list) && !taken.contains(&place) {
                self.fill(start, key.text(), list.items())?;
                taken.push(place);
            }
        }
        for (row, cells) in (start.1..).zip(rows) {
            for (place, cell) in cells.items().iter().enumerate() {
                if is_plain_list(cell) && cell.items().len() <= SHORT_LIST {
                    self.set((table, row), &name(place), cell)?;
                } else {
                    self.add((table, row), &name(place), cell)?;
                }
            }
        }
        let Table { columns, places, .. } = &mut self.all[table];
        for (place, own) in names.iter().enumerate() {
            let unit = units.get(place).or(Some(own).filter(|own| !own.is_scalar()));
            if let Some(&column) = places.get(&name(place)) {
                columns[column].unit = unit.map_or("", |unit| text_at(unit, "unit units"));
            }
        }
        Ok(taken)
    }

    fn table(&mut self, (parent, _): Row, path: &str, form: Form) -> Result<usize> {
        let place = *self.places.entry((parent, path.into(), form)).or_insert_with(|| {
            self.all.push(Table { path: path.into(), parent, ..Table::default() });
            self.all.len() - 1
        });
        Item::JsonKeys.check(self.all.len(), MOST_COLUMNS).map(|()| place)
    }

    /// Returns the first of them.
    fn new_rows(&mut self, table: usize, (_, owner): Row, count: usize) -> Row {
        let owners = &mut self.all[table].owners;
        owners.resize(owners.len() + count, owner);
        (table, owners.len() - count)
    }

    fn new_row(&mut self, table: usize, owner: Row) -> Row {
        self.new_rows(table, owner, 1)
    }

    fn fill(&mut self, (table, start): Row, path: &str, cells: &'a [Node<'a>]) -> Result<()> {
        (start..).zip(cells).try_for_each(|(row, cell)| self.set((table, row), path, cell))
    }

    fn set(&mut self, (table, row): Row, path: &str, cell: &'a Node<'a>) -> Result<()> {
        let Table { columns, places, .. } = &mut self.all[table];
        let place = places.get(path).copied().unwrap_or_else(|| {
            self.columns += 1;
            columns.push(Column { path: path.into(), unit: "", cells: Vec::new() });
            *places.entry(path.into()).or_insert(columns.len() - 1)
        });
        let cells = &mut columns[place].cells;
        self.cells += (row + 1).saturating_sub(cells.len());
        Item::JsonKeys.check(self.columns, MOST_COLUMNS)?;
        Item::JsonValues.check(self.cells, MOST_CELLS)?;
        cells.resize(cells.len().max(row + 1), None);
        match cells[row].replace(cell) {
            Some(earlier) if earlier != cell => Err(Refusal::RepeatedKey(path.into())),
            _ => Ok(()),
        }
    }
}

/// GeoJSON's lists of numbers that are no series.
fn is_position(key: &Node) -> bool {
    matches!(key.text(), "coordinates" | "bbox")
}
