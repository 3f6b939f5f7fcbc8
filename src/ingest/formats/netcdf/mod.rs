//! NetCDF 3 and 4 with the CF conventions, as a long table: a row for each value of one variable, with its time, the
//! variables that share its dimensions, and a label for each further dimension.

mod subdivision;
mod time;
mod valid_range;
mod variable;

use netcdf_reader::{NcDimension, NcFile, NcFormat, NcMetadataMode, NcOpenOptions};

use super::columns::{self, Cells};
use super::refusal::Refusal;
use crate::ingest::bytes::{Sink, damaged};
use crate::ingest::entry::Entry;
use crate::ingest::heading::Heading;
use crate::ingest::report::Account;
use crate::notice::Result;
use crate::settings::Settings;
use subdivision::Subdivision;
pub(super) use time::seconds_in;
use variable::Variable;

/// The values of other variables that are read beside the anchor.
const MOST_COMPANIONS: u64 = 12_000_000;
const MOST_LABELS: u64 = 5000;
const MOST_DIVIDERS: usize = 3;

pub(super) fn read(bytes: Vec<u8>, settings: &Settings, account: &mut Account, sink: &mut dyn Sink) -> Result<()> {
    let limit = 8 * columns::MOST_ROWS as usize;
    let options = NcOpenOptions {
        metadata_mode: NcMetadataMode::Lossy,
        max_read_bytes: limit,
        max_chunk_bytes: limit,
        ..NcOpenOptions::default()
    };
    let file = NcFile::from_owner(bytes, options).map_err(damaged)?;
    let is_hdf = matches!(file.format(), NcFormat::Nc4 | NcFormat::Nc4Classic);
    account.add_format(if is_hdf { "NetCDF 4" } else { "NetCDF 3" });
    let all = Variable::all(&file)?;
    let listed = Vec::from_iter(all.iter().filter(|variable| variable.is_data(&all)));
    columns::check_size(0, listed.len() + 1 + MOST_DIVIDERS)?;

    // The time always comes first, so that a position means the same whichever variable is read.
    let mut headings = vec![Heading::new("Time")];
    headings.extend(listed.iter().map(|variable| variable.heading(&all)));
    let length = |column: usize| {
        let variable = listed[column.checked_sub(1)?];
        let is_timed = || !all.iter().any(Variable::is_time) || clock_of(variable, &all).is_some();
        (variable.is_numeric() && variable.length() > 1 && is_timed()).then(|| variable.length())
    };
    let place = columns::anchor(&Vec::from_iter(&headings), settings, length)?;
    let anchor = listed[place.checked_sub(1).ok_or(Refusal::TimeAsValue)?];
    columns::check_size(anchor.length(), headings.len())?;
    let subdivision = Subdivision::find(anchor, &all);
    let clock = subdivision.as_ref().map(|found| found.clock).or_else(|| clock_of(anchor, &all));
    let mut layout = Layout::new(anchor, clock);
    subdivision.iter().for_each(|found| layout.add_to_time(found.dimension));

    let mut table: Vec<(Heading, Option<Cells>)> = vec![match clock {
        Some(clock) => {
            let mut dimensions = clock.dimensions().to_vec();
            dimensions.extend(subdivision.iter().map(|found| found.dimension.clone()));
            let times = subdivision.map_or_else(|| clock.numbers(), |found| Ok(found.times))?;
            let (heading, cells) = time::column(clock, times, account)?;
            (heading, Some(layout.spread(&dimensions, cells)))
        }
        // A variable that counts time in some other way is found as in any table.
        None => (Heading::default(), None),
    }];
    let (mut room, mut range_flags) = (MOST_COMPANIONS, Vec::new());
    for (variable, heading) in listed.iter().zip(headings.drain(1..)) {
        let is_needed = variable.path == anchor.path || heading.flag_of.contains(&anchor.path);
        let is_varying = variable.dimensions().iter().any(|dimension| layout.steps_in_time(dimension));
        let fits = layout.covers(variable) && is_varying && variable.length() <= room;
        room -= if fits { variable.length() } else { 0 };
        let read = if is_needed && layout.covers(variable) {
            Some(variable.cells()?)
        } else {
            fits.then(|| variable.cells().ok()).flatten()
        };
        let (cells, outside) = read.unzip();
        table.push((heading, cells.map(|cells| layout.spread(variable.dimensions(), cells))));
        if let Some(outside) = outside.flatten() {
            let (heading, flags) = outside.into_flags(&variable.path);
            range_flags.push((heading, Some(layout.spread(variable.dimensions(), flags))));
        }
    }
    table.extend(
        dividers(anchor, &layout, &all)?
            .into_iter()
            .map(|(name, cells)| (Heading { divides: true, ..Heading::new(&name) }, Some(cells))),
    );
    table.extend(range_flags);
    columns::send(table, anchor.length() as usize, sink)
}

/// The variable that gives the time of each value.
fn clock_of<'a>(variable: &Variable, all: &'a [Variable<'a>]) -> Option<&'a Variable<'a>> {
    let layout = Layout::new(variable, None);
    let times = all.iter().filter(|time| time.is_time() && time.length() > 1 && layout.covers(time));
    times.rev().max_by_key(|time| {
        let is_declared = time.text("axis") == "T" || time.text("standard_name") == "time";
        (variable.refers_to("coordinates", time) || time.is_coordinate(), is_declared)
    })
}

/// The dimensions of the anchor in the order of the rows: those of the time, and then the others.
struct Layout<'a> {
    dimensions: Vec<&'a NcDimension>,
    of_time: usize,
}

impl<'a> Layout<'a> {
    fn new(anchor: &Variable<'a>, clock: Option<&Variable>) -> Self {
        let longest = anchor.dimensions().iter().max_by_key(|dimension| (dimension.is_unlimited, dimension.size));
        let is_of_time = |dimension: &&NcDimension| match clock {
            // With a time for each station and observation, the stations come first.
            Some(clock) => clock.dimensions().iter().rfind(|own| own.size > 1) == Some(dimension),
            None => longest == Some(dimension),
        };
        let (mut dimensions, others): (Vec<_>, Vec<_>) = anchor.dimensions().iter().partition(is_of_time);
        let of_time = dimensions.len();
        dimensions.extend(others);
        Self { dimensions, of_time }
    }

    fn add_to_time(&mut self, inner: &'a NcDimension) {
        self.dimensions.retain(|dimension| *dimension != inner);
        self.dimensions.insert(self.of_time, inner);
        self.of_time += 1;
    }

    fn steps_in_time(&self, dimension: &NcDimension) -> bool {
        self.dimensions[..self.of_time].contains(&dimension)
    }

    fn covers(&self, variable: &Variable) -> bool {
        variable.dimensions().iter().all(|dimension| dimension.size == 1 || self.dimensions.contains(&dimension))
    }

    /// The cells of each row, from those of an array with some of the dimensions.
    fn spread<'c>(&self, own: &[NcDimension], cells: Cells<'c>) -> Cells<'c> {
        // For each dimension: the rows to a step along it, its size, and the cells to a step.
        let step = |(place, dimension): (usize, &NcDimension)| {
            let outer = self.dimensions.iter().position(|other| *other == dimension)?;
            let rows: u64 = self.dimensions[outer + 1..].iter().map(|inner| inner.size).product();
            let stride: u64 = own[place + 1..].iter().map(|inner| inner.size).product();
            Some([rows, dimension.size, stride].map(|count| count as usize))
        };
        let steps = Vec::from_iter(own.iter().enumerate().filter_map(step));
        Box::new(move |row| cells(steps.iter().map(|[rows, size, stride]| row / rows % size * stride).sum()))
    }
}

/// The names and the cells of the columns that tell the series apart.
fn dividers<'a>(anchor: &Variable, layout: &Layout, all: &[Variable<'a>]) -> Result<Vec<(String, Cells<'a>)>> {
    let mut found = Vec::new();
    for dimension in layout.dimensions[layout.of_time..].iter().filter(|dimension| dimension.size > 1) {
        let labels = labels(dimension, all)?;
        let cells =
            layout.spread(std::slice::from_ref(dimension), Box::new(move |place| Entry::Text(labels[place].clone())));
        found.push((dimension.name.clone(), cells));
    }
    // In a ragged array the stations lie end to end, with a count for each, or mixed, with an index for each value.
    for variable in all.iter().filter(|variable| variable.is_numeric()) {
        let ([own], [samples, instances]) =
            (variable.dimensions(), ["sample_dimension", "instance_dimension"].map(|key| variable.text(key)))
        else {
            continue;
        };
        let counted = layout.dimensions.iter().find(|dimension| dimension.name == samples);
        let mut dimensions = all.iter().flat_map(Variable::dimensions);
        let (of_rows, of_stations) = match (counted, dimensions.find(|dimension| dimension.name == instances)) {
            (Some(samples), _) => (*samples, own),
            (_, Some(instances)) if layout.covers(variable) => (own, instances),
            _ => continue,
        };
        let (labels, mut numbers, is_counted) = (labels(of_stations, all)?, variable.numbers()?, counted.is_some());
        for place in (1..numbers.len()).filter(|_| is_counted) {
            numbers[place] = numbers[place].max(0.0) + numbers[place - 1].max(0.0);
        }
        let label = move |place: usize| {
            let station =
                if is_counted { numbers.partition_point(|end| *end <= place as f64) as f64 } else { numbers[place] };
            labels
                .get(station as usize)
                .filter(|_| station >= 0.0)
                .map_or(Entry::Empty, |label| Entry::Text(label.clone()))
        };
        found.push((of_stations.name.clone(), layout.spread(std::slice::from_ref(of_rows), Box::new(label))));
    }
    if found.len() > MOST_DIVIDERS {
        return Err(Refusal::TooManyDimensions { variable: anchor.path.clone(), limit: MOST_DIVIDERS }.into());
    }
    Ok(found)
}

/// What each place along a dimension is called: by a variable of names or coordinates, or else by its number.
fn labels(dimension: &NcDimension, all: &[Variable]) -> Result<Vec<String>> {
    if dimension.size > MOST_LABELS {
        return Err(Refusal::TooManyPlaces { dimension: dimension.name.clone(), limit: MOST_LABELS }.into());
    }
    let standing = |variable: &&Variable| (variable.text("cf_role").is_empty(), variable.is_numeric());
    let names_it = |variable: &&Variable| {
        variable.dimensions() == std::slice::from_ref(dimension)
            && (variable.is_coordinate() || standing(variable) != (true, true))
    };
    let mut naming = Vec::from_iter(all.iter().filter(names_it).take(8));
    naming.sort_by_key(standing);
    let distinct = |variable: &Variable| {
        let (cells, _) = variable.cells().ok()?;
        let labels = Vec::from_iter((0..dimension.size as usize).map(|place| cells(place).to_string()));
        (std::collections::BTreeSet::from_iter(&labels).len() == labels.len()).then_some(labels)
    };
    Ok(naming
        .into_iter()
        .find_map(distinct)
        .unwrap_or_else(|| (1..=dimension.size).map(|place| place.to_string()).collect()))
}
