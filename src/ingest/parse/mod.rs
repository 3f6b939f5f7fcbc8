//! Lines or typed rows → a dataset. The first are held back for `sniff` to study; the rest are read as they come.

mod breaks;
mod cells;
mod century;
mod column;
mod decimal;
mod left_out;
mod lvm;
mod rows;
mod time_plan;
mod time_reader;
mod titles;
mod year_title;

pub(super) use cells::{Cells, HARD_SPACE, Mending, Splitter, is_comment};
pub(super) use lvm::{Segments, header_cell};
pub(super) use time_plan::{Addend, Base, TimePlan};
pub(super) use time_reader::TimeReader;
pub(super) use year_title::YearTitle;

use super::bytes::decode;
use super::dataset::Dataset;
use super::doubt::Doubt;
use super::entry::Entry;
use super::excerpt::shortened;
use super::heading::{self, Heading};
use super::refusal::Refusal;
use super::report::{Account, Column, PREVIEW_ROWS, PreviewRow, Role};
use super::skips::Skip;
use super::sniff::{self, Content, Head, Layout};
use crate::notice::Result;
use crate::settings::{Line, Settings, Value};
use rows::Rows;

/// The most lines, and bytes, that are studied.
const HEAD: (usize, usize) = (2000, 1 << 20);
/// So many lines are studied on each side of a header or a first row that the user gives, and shown above the rows.
const NEARBY: usize = 40;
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
            room,
            most_rows: usize::MAX,
            dataset,
        }
    }

    #[inline]
    pub fn line(&mut self, number: usize, text: &[u8]) -> Result<()> {
        self.dataset.excerpt.push(number, text);
        match (self.is_past_the_end(number), &mut self.rows) {
            (true, _) => Ok(()),
            (_, Some(rows)) => rows.read(number, text, &mut self.dataset),
            (_, None) => self.hold((number, decode(text).into_owned(), None)),
        }
    }

    pub fn row(&mut self, number: usize, entries: &[Entry]) -> Result<()> {
        match (self.is_past_the_end(number), &mut self.rows) {
            (true, _) => Ok(()),
            (_, Some(rows)) => rows.read_typed(number, entries, &mut self.dataset),
            (_, None) => {
                let text = Vec::from_iter(entries.iter().map(Entry::to_string)).join("\t");
                self.dataset.excerpt.push(number, text.as_bytes());
                self.hold((number, text, Some(entries.into())))
            }
        }
    }

    #[inline]
    fn is_past_the_end(&mut self, number: usize) -> bool {
        let is_past = self.settings.last_row.is_some_and(|last| number > last);
        if is_past {
            self.dataset.skips.add(Skip::Outside, number, String::new);
        }
        is_past
    }

    fn hold(&mut self, line: Held) -> Result<()> {
        let header = self.settings.header.and_then(|Line(line)| line);
        let is_far_above = |start: usize| {
            (NEARBY..start.saturating_sub(NEARBY)).contains(&line.0) && line.0.abs_diff(header.unwrap_or(1)) > NEARBY
        };
        let first_row = self.settings.first_row.filter(|first| self.declared.is_some() && line.0 < *first);
        if first_row.is_some() || self.settings.first_row.or(header).is_some_and(is_far_above) {
            self.dataset.skips.add(Skip::Outside, line.0, String::new);
            return Ok(());
        }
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

    /// Finds the layout of the lines held back, and reads them.
    fn study(&mut self) -> Result<()> {
        let (held, settings, dataset) = (std::mem::take(&mut self.head), &self.settings, &mut self.dataset);
        let written = Vec::from_iter(held.iter().map(|(_, line, _)| line.as_str()));
        if self.declared.is_none() && written.iter().all(|line| line.trim().is_empty()) {
            return Err(Refusal::Empty.into());
        }
        let is_sheet = held.iter().any(|line| line.2.is_some());
        let mending = if is_sheet { Mending::default() } else { sniff::mending(&written, settings) };
        let mended = Vec::from_iter(written.iter().map(|line| decode(&mending.apply(line.as_bytes())).into_owned()));
        let (lines, numbers) =
            (Vec::from_iter(mended.iter().map(String::as_str)), Vec::from_iter(held.iter().map(|line| line.0)));
        dataset.declared.clone_from(&self.declared);
        let mut layout =
            sniff::search(Head { lines: &lines, numbers: &numbers, is_sheet }, self.declared.take(), settings)?;
        layout.grid.splitter.mending = mending;
        describe(&layout, &mut dataset.account);
        dataset.excerpt.splitter = Some(layout.grid.splitter.clone());
        (dataset.legend, dataset.contests) = (std::mem::take(&mut layout.legend), std::mem::take(&mut layout.contests));

        let mut rows = Box::new(plan(&layout, settings, dataset)?);
        for (index, (number, line, entries)) in held.iter().enumerate() {
            match entries {
                _ if index < layout.grid.start => dataset.skips.add(Skip::Header, *number, || line.clone()),
                Some(entries) => rows.read_typed(*number, entries, dataset)?,
                None => rows.read(*number, line.as_bytes(), dataset)?,
            }
        }
        // Even with no room, the choices need some rows to rest on.
        self.most_rows = (self.room / (rows.width() + 1)).max(HEAD.0);
        let expected = 1.05 * self.expected_bytes as f64 * held.len() as f64 / (self.head_bytes + held.len()) as f64;
        dataset.reserve((expected as usize).min(self.most_rows));
        self.rows = Some(rows);
        Ok(())
    }
}

/// The reader of the rows, on the clock of the value column.
fn plan(layout: &Layout, settings: &Settings, dataset: &mut Dataset) -> Result<Rows> {
    let grid = &layout.grid;
    let find = |name: &String| heading::require(&Vec::from_iter(&grid.headings), "value", name);
    let wanted = settings.value.as_ref().map(find).transpose();
    layout.check(settings, wanted.clone().ok().flatten())?;
    let (wanted, shared) = (wanted?, layout.time.clone()?);
    let (plans, likeliest) = layout.clocks(&shared, settings);
    let time = wanted.or(likeliest).map_or(&shared, |column| &plans[column]);
    if let Some(column) = wanted.filter(|column| time.columns().contains(column)) {
        return Err(Refusal::ValueIsTime { column: grid.title(column) }.into());
    }
    time.explain(grid, settings, &mut dataset.account);
    time.columns().into_iter().for_each(|column| dataset.account.file.columns[column].role = Role::Time);
    match &layout.across {
        Some(across) if across.is_read => {
            dataset.account.chosen.across = Some(across.step);
            dataset.account.explain(format!("Time runs on across the columns: each is one {}.", across.step.noun()));
        }
        Some(across) => {
            let (column, period) = (grid.title(across.groups[0].1[0]), across.step.noun());
            dataset.account.warn(Doubt::TimeAcross {
                column,
                period,
                across: across.is_dated.then(|| across.step.write()),
            });
        }
        None => {}
    }
    let is_on_clock = |column: usize| !grid.headings[column].is_unread && plans[column].is_like(time);
    // Loggers write a clock for each group of channels, often with the same times. Columns that go together need them all.
    let twin = |column: usize| {
        Some((column, plans[column].twin_columns(time).filter(|_| settings.reads_several() && !grid.is_declared)?))
    };
    let twins = Vec::from_iter((0..grid.width()).filter_map(twin));
    let is_read = |column: usize| {
        is_on_clock(column) || twins.iter().any(|(channel, [clock, _])| *channel == column && *clock != column)
    };
    let mut rows = Rows::new(layout, time.clone(), wanted, &is_read, settings, dataset);
    (rows.twins, dataset.has_several_clocks) = (twins, !(0..grid.width()).all(is_on_clock));
    dataset.is_for_one_value |= wanted.is_some() && (dataset.has_several_clocks || !layout.has_time_for_all(settings));
    // Naming one of the columns across reads it alone.
    dataset.is_for_one_value |=
        layout.across.is_some() || wanted.is_some() && grid.width() > 12 && sniff::may_run_across(grid);
    Ok(rows)
}

fn describe(layout: &Layout, account: &mut Account) {
    let grid = &layout.grid;
    let (headings, Head { lines, numbers, is_sheet }) = (Vec::from_iter(&grid.headings), grid.head);
    account.file.format = layout.name();
    let is_delimited = !is_sheet && grid.width() > 1 && grid.splitter.widths.is_empty();
    account.chosen.delimiter = is_delimited.then_some(grid.splitter.delimiter);
    if !grid.is_declared {
        account.chosen.header = Some(Line(grid.header.map(|header| numbers[header])));
        account.chosen.first_row = numbers.get(grid.start).copied();
    }
    account.file.columns = (grid.headings.iter().zip(&grid.contents).enumerate())
        .map(|(index, (heading, content))| Column {
            name: heading.label(index),
            reference: heading::reference(&headings, index),
            unit: heading.unit.clone(),
            role: Role::Unused,
            numeric: !(heading.is_unread && heading.is_no_load)
                && (*content == Content::Numbers || heading.is_unread && !heading.name.is_empty()),
        })
        .collect();
    let row = |index: usize| PreviewRow {
        line: numbers[index],
        cells: grid.splitter.cells(lines[index]).into_iter().map(shortened).collect(),
    };
    account.file.preview = grid.rows.iter().take(PREVIEW_ROWS).map(|own| row(own.index)).collect();
    // Of a long preamble: its start, the header, and the lines nearest to the rows.
    let end = if grid.rows.is_empty() { lines.len().min(NEARBY) } else { grid.start };
    let is_shown = |index: &usize| {
        (*index < 3 || index + NEARBY / 2 >= end || Some(*index) == grid.header || grid.rows.is_empty())
            && !lines[*index].trim().is_empty()
    };
    account.file.above = (0..end).filter(is_shown).map(row).collect();
}
