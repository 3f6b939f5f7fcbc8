//! The first lines of a file → its [`Layout`]: a search among scored candidates, of which the user's settings may fix any
//! part. The near-best are kept as contests, for the audit.

mod across;
mod delimiter;
mod family;
mod fixed_width;
mod grid;
mod header;
mod own_clock;
mod preamble;
mod start;
mod time;
mod time_parts;
mod time_unit;
mod unheaded;

pub(super) use across::{Across, may_run_across};
pub(super) use delimiter::mending;
pub(super) use family::{Clocks, Family};
pub(super) use grid::{Content, Grid, Head, is_digits, is_ordered};
pub(super) use preamble::rejected;
pub(super) use time_parts::{YEAR_NAMES, first_month_of_water_year};
pub(super) use time_unit::may_be_labview;

use super::audit::Contest;
use super::doubt::Topic;
use super::heading::{self, Heading};
use super::parse::{Splitter, TimePlan};
use super::refusal::Refusal;
use super::score::{Ranked, rank, weight};
use crate::notice::{Remedy, Result};
use crate::settings::{Delimiter, Line, Settings, Value};
use unheaded::Unheaded;

pub(super) struct Layout<'a> {
    pub grid: Grid<'a>,
    pub family: &'static Family,
    /// The grid is shown even where its times cannot be read.
    pub time: Result<TimePlan>,
    pub across: Option<Across>,
    /// Codes of flags and their meanings.
    pub legend: Vec<(String, String)>,
    pub contests: Vec<Contest>,
}

pub(super) fn search<'a>(head: Head<'a>, declared: Option<Vec<Heading>>, settings: &Settings) -> Result<Layout<'a>> {
    if let Some(headings) = declared {
        return Ok(Layout::timed(Grid::declared(head, headings), &family::PLAIN, settings));
    }
    if let Some((format, first)) = Unheaded::of(head.lines) {
        let delimiter = (format.splitter)(head.lines[first]).delimiter;
        let is_overruled = settings.widths.is_some()
            || settings.delimiter.is_some_and(|given| given != delimiter)
            || matches!(settings.header, Some(Line(Some(_))));
        if !is_overruled {
            return Layout::specified(head, format, first, settings);
        }
    }
    let mut candidates = Vec::new();
    for (score, splitter) in delimiter::candidates(head, settings) {
        let layout = Layout::new(head, splitter, settings)?;
        let is_timed = layout.time.as_ref().is_ok_and(|time| !time.columns().is_empty());
        candidates.push((score * weight([(layout.grid.header.is_none(), 0.8), (!is_timed, 0.8)]), layout));
    }
    let Ranked { mut best, rivals, .. } = rank(candidates).ok_or(Refusal::NoRows)?;
    let option = |layout: &Layout| {
        let delimiter = layout.grid.splitter.delimiter;
        let label = if layout.grid.width() == 1 {
            "One column".into()
        } else {
            format!("Columns parted by {}", plural(delimiter))
        };
        Remedy::set(label, "delimiter", &delimiter.write())
    };
    let times = best.time.as_ref().map_or(Vec::new(), TimePlan::columns);
    let is_open = settings.delimiter.is_none() && settings.widths.is_none();
    let contest = Contest::between(Topic::Delimiter, &best, &rivals, option)
        .or_else(|| fixed_width::contest(&best.grid, &times).filter(|_| is_open));
    best.contests.extend(contest);
    Ok(best)
}

impl<'a> Layout<'a> {
    fn new(head: Head<'a>, splitter: Splitter, settings: &Settings) -> Result<Self> {
        let place = |key, line: usize| {
            let place = head.numbers.partition_point(|number| *number < line);
            if place < head.numbers.len() { Ok(place) } else { Err(Refusal::NoSuchLine { key, line }) }
        };
        let header =
            settings.header.map(|Line(line)| line.map(|line| place("header", line)).transpose()).transpose()?;
        let first_row = settings.first_row.map(|line| place("first_row", line)).transpose()?;
        let from = first_row.or(header.flatten().map(|header| header + 1));
        let mut grid = Grid::new(head, splitter, from.unwrap_or_else(|| preamble::table_start(head.lines)))?;

        let Ranked { best, rivals, .. } = start::choose(&grid, header, first_row);
        let option = |start: &start::Start| {
            let [header, first_row] =
                [start.header, Some(start.row)].map(|place| place.and_then(|at| head.numbers.get(at).copied()));
            let label = match header {
                Some(line) => format!("The header is line {line}"),
                None => format!("No header, and rows from line {}", first_row.unwrap_or(1)),
            };
            Remedy::set(label, "header", &Line(header).write()).and("first_row", &first_row.unwrap_or(1).write())
        };
        let contest = Contest::between(Topic::FirstRow, &best, &rivals, option);
        grid.begin_at(best.row, best.header);
        grid.set_headings(header::headings(&grid));
        let family = Family::recognise(&mut grid, header.is_none());
        let legend = preamble::complete(&mut grid);
        let mut layout = Self { legend, ..Self::timed(grid, family, settings) };
        layout.contests.extend(contest);
        Ok(layout)
    }

    fn specified(head: Head<'a>, format: &'static Unheaded, first: usize, settings: &Settings) -> Result<Self> {
        let given = settings.first_row.map(|line| head.numbers.partition_point(|number| *number < line));
        let mut grid = Grid::new(head, (format.splitter)(head.lines[first]), given.unwrap_or(first + format.above))?;
        grid.set_headings((format.headings)(head.lines[first]));
        grid.named = Some(grid.width());
        let legend = format.failed.chars().map(|code| (code.into(), "failed a check".into())).collect();
        Ok(Self { legend, ..Self::timed(grid, &format.family, settings) })
    }

    fn timed(mut grid: Grid<'a>, family: &'static Family, settings: &Settings) -> Self {
        let mut contests = Vec::new();
        let value = settings.value.as_ref().and_then(|name| heading::find(&Vec::from_iter(&grid.headings), name));
        let (time, across) = match across::with_time(&grid, family, settings, value) {
            Ok((Ranked { best, rivals, .. }, across)) => {
                contests.extend(Contest::between(Topic::Time, &best, &rivals, |plan| plan.as_setting(&grid)));
                (Ok(best), across)
            }
            Err(error) => (Err(error), None),
        };
        across.iter().filter(|across| across.is_read).for_each(|across| across.rename(&mut grid));
        Self { grid, family, time, across, legend: Vec::new(), contests }
    }

    /// Refuses a table whose cells cannot be told apart, until the user says how.
    pub fn check(&self, settings: &Settings, value: Option<usize>) -> Result<()> {
        if settings.delimiter.is_none() && self.grid.is_markup() {
            return Err(Refusal::Markup.into());
        }
        self.grid.check(settings.decimal.is_some())?;
        fixed_width::check(&self.grid, value)
    }

    /// The plan of each column's time, and the column whose plan is read unless the user names another.
    pub fn clocks(&self, shared: &TimePlan, settings: &Settings) -> (Vec<TimePlan>, Option<usize>) {
        (shared.for_channels(&self.grid, self.family, settings), own_clock::likeliest(&self.grid, shared))
    }

    /// Whether the same time would have been found had the user named no value.
    pub fn has_time_for_all(&self, settings: &Settings) -> bool {
        let found = time::choose(&self.grid, self.family, settings, &[]);
        found.ok().zip(self.time.as_ref().ok()).is_some_and(|(found, own)| found.best.is_like(own))
    }

    /// Such as "Campbell TOA5; commas".
    pub fn name(&self) -> String {
        let Grid { splitter, head, .. } = &self.grid;
        let parting = match splitter.widths[..] {
            [] if head.is_sheet || self.grid.width() == 1 => None,
            [] => Some(plural(splitter.delimiter)),
            _ => Some("fixed widths".into()),
        };
        Vec::from_iter(self.family.name.map(String::from).into_iter().chain(parting)).join("; ")
    }
}

fn plural(delimiter: Delimiter) -> String {
    match delimiter {
        Delimiter::Other(mark) => format!("“{mark}”"),
        named => named.write() + "s",
    }
}
