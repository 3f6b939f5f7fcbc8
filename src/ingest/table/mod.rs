//! From lines or typed rows to a dataset. The first are held back and studied; the rest are read as they come.

mod cells;
mod column;
mod decimal;
mod entry_time;
mod family;
mod fixed_width;
mod grid;
mod header;
mod lvm;
mod own_clock;
mod preamble;
mod rows;
mod time_choice;
mod time_parts;
mod time_plan;
mod time_reader;

use super::bytes::decode;
use super::dataset::Dataset;
use super::entry::Entry;
use super::heading::{self, Heading};
use super::names;
use super::report::{Account, Column, PreviewRow, Role};
use super::skips::Skip;
use crate::notice::{Error, Result};
use crate::settings::Settings;
use family::Family;
use grid::{Content, Grid};
use rows::Rows;
use time_plan::TimePlan;

/// The most lines, and bytes, that are studied.
const HEAD: (usize, usize) = (2000, 1 << 20);
const HARD_SPACE: char = '\u{a0}';
const PREVIEW_ROWS: usize = 8;
/// The rows that are passed on at a time, once a file has proved too large to hold.
const BATCH: usize = 1 << 17;

/// A line that is held back: its number, its text, and its cells if they have types.
type Held = (usize, String, Option<Vec<Entry>>);

pub(super) struct Table {
    settings: Settings,
    /// The columns, if the format names them apart from its rows.
    pub declared: Option<Vec<Heading>>,
    head: Vec<Held>,
    head_bytes: usize,
    pub expected_bytes: u64,
    rows: Option<Box<Rows>>,
    /// Its columns are aligned by no-break spaces, as in text copied from a web page.
    is_padded_hard: bool,
    /// The cells that it may hold, and the rows that they make.
    room: usize,
    most_rows: usize,
    dataset: Dataset,
}

impl Table {
    pub fn new(name: &str, settings: &Settings, room: Option<usize>) -> Self {
        let mut dataset = Dataset::default();
        dataset.account.file.name = name.into();
        let (settings, room) = (settings.clone(), room.unwrap_or(0));
        Self {
            settings,
            declared: None,
            head: Vec::new(),
            head_bytes: 0,
            expected_bytes: 0,
            rows: None,
            is_padded_hard: false,
            room,
            most_rows: usize::MAX,
            dataset,
        }
    }

    pub fn line(&mut self, number: usize, text: &[u8]) -> Result<()> {
        match &mut self.rows {
            Some(rows) if self.is_padded_hard => {
                rows.read(number, decode(text).replace(HARD_SPACE, " ").as_bytes(), &mut self.dataset)
            }
            Some(rows) => rows.read(number, text, &mut self.dataset),
            None => self.hold((number, decode(text).into_owned(), None)),
        }
    }

    pub fn row(&mut self, number: usize, entries: &[Entry]) -> Result<()> {
        match &mut self.rows {
            Some(rows) => rows.read_typed(number, entries, &mut self.dataset),
            None => self.hold((
                number,
                Vec::from_iter(entries.iter().map(Entry::to_string)).join("\t"),
                Some(entries.into()),
            )),
        }
    }

    fn hold(&mut self, line: Held) -> Result<()> {
        self.head_bytes += line.1.len();
        self.head.push(line);
        if self.head.len() >= HEAD.0 || self.head_bytes >= HEAD.1 { self.study() } else { Ok(()) }
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.dataset.times.len() >= self.most_rows
    }

    /// Hands over the rows so far. From then on it reads only the columns that `take` returns.
    pub fn empty_into(&mut self, take: impl FnOnce(&Dataset) -> Result<Vec<usize>>) -> Result<()> {
        let Some(rows) = &mut self.rows else { return Ok(()) };
        self.dataset.is_partial = true;
        self.dataset.timing.clock = rows.clock();
        let (wanted, passed_on) = (take(&self.dataset)?, self.dataset.times.len());
        self.most_rows = self.most_rows.min(BATCH);
        self.dataset.clear(self.most_rows);
        rows.narrow(passed_on, &wanted, &mut self.dataset);
        Ok(())
    }

    pub fn end(&mut self) -> Result<()> {
        if self.rows.is_none() {
            self.study()?;
        }
        self.rows.as_ref().map_or(Ok(()), |rows| rows.check(&self.dataset))
    }

    pub fn into_dataset(mut self) -> Dataset {
        if let Some(rows) = self.rows {
            rows.describe(&mut self.dataset);
        }
        if std::mem::take(&mut self.dataset.is_partial) {
            self.dataset
                .account
                .explain("The file is too large to hold every column, so the choices rest on its first rows.");
        }
        self.dataset
    }

    /// Works out the layout from the lines held back, and reads them.
    fn study(&mut self) -> Result<()> {
        let mut head = std::mem::take(&mut self.head);
        let is_padded = |(_, line, entries): &&Held| {
            entries.is_none() && line.split(HARD_SPACE).skip(1).any(|rest| rest.is_empty() || rest.starts_with(' '))
        };
        self.is_padded_hard = 2 * head.iter().filter(is_padded).count() > head.len();
        if self.is_padded_hard {
            head.iter_mut().for_each(|(_, line, _)| *line = line.replace(HARD_SPACE, " "));
        }
        let lines: Vec<&str> = head.iter().map(|(_, line, _)| line.as_str()).collect();
        if self.declared.is_none() && lines.iter().all(|line| line.trim().is_empty()) {
            return Err(Error::new("empty_file", "The file is empty. Check that it was saved or exported in full."));
        }
        let (settings, dataset) = (&self.settings, &mut self.dataset);
        let (grid, family) = match self.declared.take() {
            Some(headings) => (Grid::declared(&lines, headings), Family::Plain),
            None => {
                let mut grid = Grid::new(&lines, settings.delimiter, head.iter().any(|line| line.2.is_some()))?;
                grid.set_headings(header::find(&grid));
                let family = Family::recognise(&mut grid);
                dataset.legend = preamble::complete(&mut grid);
                (grid, family)
            }
        };
        describe(&grid, family, &head, &mut dataset.account);
        grid.check()?;
        let headings = Vec::from_iter(&grid.headings);
        let find = |name: &String| heading::require(&headings, "value", name);
        let wanted = settings.value.as_ref().map(find).transpose()?;
        fixed_width::check(&grid, wanted)?;

        let shared = time_choice::choose(&grid, family, settings, wanted)?;
        let plans = shared.for_channels(&grid, family, settings);
        let time = wanted.or_else(|| likeliest(&grid, &shared)).map_or(&shared, |column| &plans[column]);
        if let Some(column) = wanted.filter(|column| time.columns().contains(column)) {
            let message = format!("{} cannot be both the value and the time. Change one of them.", grid.title(column));
            return Err(Error::new("bad_setting", message));
        }
        time.explain(&grid, settings, &mut dataset.account);
        time.columns().into_iter().for_each(|column| dataset.account.file.columns[column].role = Role::Time);
        let is_on_clock = |column: usize| !grid.headings[column].is_unread && plans[column].is_like(time);
        // Loggers write a clock for each group of channels, often with the same times. Columns that go together need them all.
        let twin = |column: usize| {
            Some((column, plans[column].twin_columns(time).filter(|_| settings.reads_several() && !grid.is_declared)?))
        };
        let twins = Vec::from_iter((0..grid.width()).filter_map(twin));
        let is_read = |column: usize| {
            is_on_clock(column) || twins.iter().any(|(channel, [clock, _])| *channel == column && *clock != column)
        };
        let mut rows = Box::new(Rows::new(&grid, family, time.clone(), wanted, &is_read, settings, dataset));
        (rows.twins, dataset.has_several_clocks) = (twins, !(0..grid.width()).all(is_on_clock));
        dataset.is_for_one_value |= wanted.is_some()
            && (dataset.has_several_clocks
                || !time_choice::choose(&grid, family, settings, None).is_ok_and(|plan| plan.is_like(&shared)));

        for (index, (number, line, entries)) in head.iter().enumerate() {
            match entries {
                _ if index < grid.start => dataset.skips.add(Skip::Header, *number, || line.clone()),
                Some(entries) => rows.read_typed(*number, entries, dataset)?,
                None => rows.read(*number, line.as_bytes(), dataset)?,
            }
        }
        // Even with no room, the choices need some rows to rest on.
        self.most_rows = (self.room / (rows.width() + 1)).max(HEAD.0);
        let expected = 1.05 * self.expected_bytes as f64 * head.len() as f64 / (self.head_bytes + head.len()) as f64;
        dataset.reserve((expected as usize).min(self.most_rows));
        self.rows = Some(rows);
        Ok(())
    }
}

/// The column whose name is most like a load's. Where channels have clocks of their own, its clock is the one read.
fn likeliest(grid: &Grid, time: &TimePlan) -> Option<usize> {
    let times = time.columns();
    let numeric =
        (0..grid.width()).filter(|column| grid.contents[*column] == Content::Numbers && !times.contains(column));
    numeric.rev().max_by_key(|column| names::merit(&grid.headings[*column]))
}

fn describe(grid: &Grid, family: Family, head: &[Held], account: &mut Account) {
    let delimiter = Some(cells::plural(grid.splitter.delimiter)).filter(|_| !grid.is_sheet && grid.width() > 1);
    account.file.format = family.name().into_iter().chain(delimiter).collect::<Vec<_>>().join("; ");
    account.chosen.delimiter = delimiter.map(|_| grid.splitter.delimiter);
    let headings = Vec::from_iter(&grid.headings);
    account.file.columns = (grid.headings.iter().zip(&grid.contents).enumerate())
        .map(|(index, (heading, content))| Column {
            name: heading.label(index),
            reference: heading::reference(&headings, index),
            unit: heading.unit.clone(),
            role: Role::Unused,
            numeric: *content == Content::Numbers
                || heading.is_unread && !heading.is_no_load && !heading.name.is_empty(),
        })
        .collect();
    let shown = |cell: &&str| cell.chars().take(60).collect();
    account.file.preview = (grid.rows.iter().take(PREVIEW_ROWS))
        .map(|row| PreviewRow { line: head[row.index].0, cells: row.cells.iter().map(shown).collect() })
        .collect();
}
