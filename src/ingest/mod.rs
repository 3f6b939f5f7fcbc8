//! Bytes → [`Dataset`] → [`Series`].
//!
//! ```text
//! bytes, formats   bytes → lines or typed rows
//! sniff            the first of them → scored layouts: delimiter, header, first row, time
//! parse            rows + layout → a dataset of every column
//! select           dataset → the scored columns and series
//! extract          dataset + selection → readings, by one cleaner for every column
//! audit            the near-best readings → doubts
//! ```
//!
//! `store` and `merge` gather the readings of all files. For a bridge, `vehicles` gathers the rows as [`Traffic`] instead.

mod arrays;
mod audit;
mod bytes;
mod dataset;
mod date_order;
mod decoration;
mod doubt;
mod entry;
mod excerpt;
mod extract;
#[cfg(feature = "formats")]
mod formats;
mod gathering;
mod gauges;
mod heading;
mod largest;
mod load_type;
mod lost;
mod merge;
pub(crate) mod metocean;
mod moment;
mod names;
mod number;
mod parse;
mod refusal;
mod remark;
mod report;
mod score;
mod seconds;
mod select;
mod series;
mod skips;
mod sniff;
mod stamp;
mod store;
#[cfg(test)]
mod tests;
mod vehicles;

use std::sync::Arc;

pub(crate) use arrays::{Array, read_arrays};
#[cfg(feature = "cli")]
pub(crate) use formats::CATCHES_PANICS;
pub(crate) use gauges::SUM;
pub(crate) use load_type::guess_load_type;
pub(crate) use moment::{Moment, time_meant, times_meant};
pub(crate) use report::*;
pub(crate) use series::*;
pub(crate) use vehicles::{Axle, GRAVITY, Lane, STRAY_SHARE, Traffic, Vehicle};

use crate::notice::{Cause, Error, Result};
use crate::settings::{Scope, Settings};
use bytes::{Sink, Source};
use dataset::Dataset;
use entry::Entry;
use gauges::Gauges;
use heading::Heading;
use parse::Table;

/// The most cells, times included, that are held for all channels: 48 MB. Beyond it one channel is streamed.
const MOST_CELLS: usize = 6_000_000;

/// The outcome of reading. The account is there even when the readings are not.
#[derive(Debug)]
pub(crate) struct Readings {
    pub import: Import,
    pub series: Result<Series>,
    /// The rows as vehicles, if they were asked for. There is then no series without a bridge.
    pub traffic: Option<Arc<Traffic>>,
    /// `None` if the files were too large to hold, or could not be read.
    pub channels: Option<Channels>,
    /// In a table of gauges: the name of this one, and the others.
    pub gauge: Option<String>,
    pub others: Vec<Self>,
}

/// Every channel of some files, so that another can be picked without reading them again.
#[derive(Clone, Debug)]
pub(crate) struct Channels {
    datasets: Arc<[Dataset]>,
    read_with: Settings,
}

impl Channels {
    /// `None` if `settings` need the files to be read again.
    pub fn pick(&self, settings: &Settings) -> Option<Readings> {
        let layout = |settings: &Settings| Settings {
            value: None,
            r#where: None,
            flags: None,
            blank: None,
            series: None,
            bad_flags: None,
            regulated: None,
            keep_rows: None,
            differences: None,
            join: None,
            covariate: None,
            filter: None,
            by: None,
            associated: None,
            contour: None,
            largest_wave: None,
            wave_period: None,
            channels: None,
            combine: None,
            vehicles: settings.vehicles.filter(|are_vehicles| !are_vehicles),
            axle_loads: None,
            other_wheels: None,
            axle_spacings: None,
            lane: None,
            direction: None,
            speed: None,
            weight_unit: None,
            spacing_unit: None,
            speed_unit: None,
            ..settings.within(&[Scope::Reading])
        };
        let is_regrouped = settings.of_reading().reads_several() != self.read_with.reads_several();
        let is_held = |dataset: &Dataset| {
            dataset.serves(settings.of_reading().value.as_deref()) && !(dataset.has_several_clocks && is_regrouped)
        };
        (layout(settings) == layout(&self.read_with) && self.datasets.iter().all(is_held)).then(|| {
            let mut gathering = Gauges::new(settings);
            self.datasets.iter().for_each(|dataset| gathering.end_file(dataset));
            gathering.finish(Some(self.clone()))
        })
    }
}

/// Reads one or more files, piece by piece, into one set of readings.
pub(crate) struct Reader {
    open: Option<(Source, Table)>,
    holding: Holding,
}

/// The datasets of the files so far, for as long as they fit.
struct Holding {
    datasets: Vec<Dataset>,
    /// The cells that may still be held; `None` once rows are passed on as they come.
    room: Option<usize>,
    gathering: Gauges,
}

impl Holding {
    fn let_go(&mut self) {
        self.room = None;
        self.datasets.drain(..).for_each(|dataset| self.gathering.end_file(&dataset));
    }
}

impl Reader {
    pub fn new(settings: &Settings) -> Self {
        Self::holding(MOST_CELLS, settings)
    }

    fn holding(cells: usize, settings: &Settings) -> Self {
        let gathering = Gauges::new(settings);
        Self { open: None, holding: Holding { datasets: Vec::new(), room: Some(cells), gathering } }
    }

    pub fn start_file(&mut self, name: &str) {
        self.end_file();
        let Holding { gathering, room, .. } = &self.holding;
        if gathering.whole.failure.is_none() {
            self.open =
                Some((Source::new(&gathering.whole.settings), Table::new(name, &gathering.whole.settings, *room)));
        }
    }

    /// Tells the size of the open file, so that room for its rows can be made at once.
    pub fn expect(&mut self, bytes: u64) {
        self.open.iter_mut().for_each(|(_, table)| table.expected_bytes = bytes);
    }

    /// Takes the next bytes of the open file, cut anywhere. Returns false once reading has failed.
    pub fn push(&mut self, bytes: &[u8]) -> bool {
        if let Some((source, table)) = &mut self.open {
            let pushed = source.push(bytes, &mut Filling { table, holding: &mut self.holding });
            pushed.unwrap_or_else(|error| self.close(Err(error)));
        }
        self.holding.gathering.whole.failure.is_none()
    }

    pub fn end_file(&mut self) {
        if let Some((source, table)) = &mut self.open {
            let ended = source.end(&mut Filling { table, holding: &mut self.holding }).and_then(|()| table.end());
            self.close(ended);
        }
    }

    fn close(&mut self, outcome: Result<()>) {
        let (Some((source, table)), holding) = (self.open.take(), &mut self.holding) else { return };
        let mut dataset = table.into_dataset();
        source.describe(&mut dataset.account);
        dataset.account.file.has_axles = vehicles::has_axles(&dataset);
        audit::ask(&mut dataset, &holding.gathering.whole.settings);
        match (outcome, holding.room) {
            (Ok(()), Some(room)) => {
                holding.room = Some(room.saturating_sub(dataset.cells()));
                holding.datasets.push(dataset);
            }
            (Ok(()), None) => holding.gathering.end_file(&dataset),
            (Err(error), _) => {
                holding.let_go();
                holding.gathering.fail(&dataset, error);
            }
        }
    }

    pub fn finish(mut self) -> Readings {
        self.end_file();
        let Holding { datasets, room, mut gathering } = self.holding;
        datasets.iter().for_each(|dataset| gathering.end_file(dataset));
        let channels =
            room.map(|_| Channels { datasets: datasets.into(), read_with: gathering.whole.settings.clone() });
        gathering.finish(channels)
    }
}

/// Passes a file's rows to its table, and the table's on when there is no room for more.
struct Filling<'a> {
    table: &'a mut Table,
    holding: &'a mut Holding,
}

impl Filling<'_> {
    #[cold]
    fn pass_on(&mut self) -> Result<()> {
        self.holding.let_go();
        self.table.empty_into(|dataset| self.holding.gathering.take(dataset))
    }
}

impl Sink for Filling<'_> {
    fn line(&mut self, number: usize, text: &[u8]) -> Result<()> {
        self.table.line(number, text)?;
        if self.table.is_full() { self.pass_on() } else { Ok(()) }
    }

    fn row(&mut self, number: usize, entries: &[Entry]) -> Result<()> {
        self.table.row(number, entries)?;
        if self.table.is_full() { self.pass_on() } else { Ok(()) }
    }

    fn declare(&mut self, headings: Vec<Heading>) {
        self.table.declared = Some(headings);
    }
}

/// The error for a file that only the `formats` feature reads.
#[cfg_attr(feature = "formats", expect(dead_code))]
fn needs_formats() -> Error {
    Error::new("needs_formats", "This build reads only plain text. Save the record as CSV in UTF-8.")
        .caused_by(Cause::NeedsFormats)
}

/// Reads files that are already in memory, given as names and contents.
pub(crate) fn read(files: &[(&str, &[u8])], settings: &Settings) -> Readings {
    let mut reader = Reader::new(settings);
    for (name, bytes) in files {
        reader.start_file(name);
        reader.expect(bytes.len() as u64);
        reader.push(bytes);
    }
    reader.finish()
}
