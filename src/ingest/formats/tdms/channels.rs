//! The values of a TDMS file's channels, on their way to being rows.
//!
//! All are held while there is room. In a longer file only the anchor and its time are read on.

use std::collections::VecDeque;

use super::scaling::Scaling;
use super::segment::{Kind, Object};
use crate::ingest::bytes::Sink;
use crate::ingest::entry::Entry;
use crate::ingest::formats::omission::Omission;
use crate::ingest::formats::refusal::Refusal;
use crate::ingest::formats::{columns, netcdf};
use crate::ingest::heading::{self, Heading};
use crate::ingest::names::TIMES;
use crate::ingest::report::{Account, quoted};
use crate::ingest::seconds::YEAR;
use crate::ingest::stamp;
use crate::notice::Result;
use crate::settings::Settings;

const MOST_HELD: usize = 4_000_000;
/// Seconds from 1904 to 1970.
const EPOCH: f64 = 2_082_844_800.0;

/// A stretch of a waveform: its first sample, the time of that from 1904, and the step.
#[derive(Clone, Copy, PartialEq)]
struct Run {
    first: u64,
    start: f64,
    step: f64,
}

#[derive(Default)]
struct Channel {
    waiting: VecDeque<f64>,
    count: u64,
    runs: VecDeque<Run>,
    is_dropped: bool,
}

pub(super) struct Channels {
    settings: Settings,
    /// One for each object.
    all: Vec<Channel>,
    held: usize,
    table: Option<Table>,
}

/// The channels that are read, once they have been chosen.
struct Table {
    anchor: usize,
    /// The channel of times. Without one, the waveform's own timing counts.
    clock: Option<usize>,
    run: Option<Run>,
    is_dated: bool,
    /// The start of the first run.
    origin: f64,
    /// The object, column and scaling of each. The time has the first column.
    read: Vec<(usize, usize, Scaling)>,
    listed: Vec<usize>,
    entries: Vec<Entry>,
    rows: u64,
}

fn moment(from_1904: f64) -> Entry {
    let seconds = from_1904 - EPOCH;
    if from_1904 > YEAR && seconds < 330.0 * YEAR {
        Entry::Moment(stamp::to_microseconds(seconds))
    } else {
        Entry::Empty
    }
}

fn is_channel(object: &Object) -> bool {
    object.names.len() == 2 && matches!(object.kind(), Some(Kind::Number(_) | Kind::Moment))
}

fn heading_of(object: &Object, all: &[Object]) -> Heading {
    let (name, path) = (&object.names[1], object.names.join("/"));
    let is_unique = all.iter().filter(|other| other.names.get(1) == Some(name)).count() == 1;
    let unit = object.text("unit_string").or(object.text("NI_UnitDescription")).unwrap_or_default();
    Heading { aliases: vec![path.clone(), name.clone()], ..Heading::new(if is_unique { name } else { &path }) }
        .with_unit(unit)
}

/// The start of a waveform and its step, in seconds. `None` if its axis is not time, as that of a spectrum is not.
fn timing_of(object: &Object) -> Option<(f64, f64)> {
    let unit = axis_unit(object).map_or(Some(1.0), netcdf::seconds_in)?;
    let step = Some(object.number("wf_increment")? * unit).filter(|step| (1e-12..1e9).contains(step))?;
    let [start, offset] = ["wf_start_time", "wf_start_offset"].map(|key| object.number(key).unwrap_or(0.0));
    Some((start + offset * unit, step))
}

fn axis_unit(object: &Object) -> Option<&str> {
    object.text("wf_xunit_string").map(heading::unbracketed).filter(|unit| !unit.is_empty())
}

fn scaling_of(object: &Object, all: &[Object]) -> std::result::Result<Scaling, String> {
    Scaling::of((0..=2).rev().filter_map(|depth| all.iter().find(|owner| owner.names == object.names[..depth])))
}

impl Channels {
    pub fn new(settings: &Settings) -> Self {
        Self { settings: settings.clone(), all: Vec::new(), held: 0, table: None }
    }

    /// Follows the objects, of which some have `changed` their properties.
    pub fn note(&mut self, objects: &[Object], changed: &[usize]) {
        self.all.resize_with(objects.len(), || Channel { is_dropped: self.table.is_some(), ..Channel::default() });
        for &place in changed {
            let (object, channel) = (&objects[place], &mut self.all[place]);
            let Some((start, step)) = timing_of(object).filter(|_| !channel.is_dropped) else { continue };
            channel.runs.pop_back_if(|last| last.first == channel.count);
            if channel.runs.back().is_none_or(|last| (last.start, last.step) != (start, step)) {
                channel.runs.push_back(Run { first: channel.count, start, step });
            }
        }
    }

    pub fn extend(&mut self, object: usize, values: impl ExactSizeIterator<Item = f64>) {
        let channel = &mut self.all[object];
        channel.count += values.len() as u64;
        if !channel.is_dropped {
            self.held += values.len();
            channel.waiting.extend(values);
        }
    }

    /// Sends the rows that are whole, once the file has ended or outgrown the room.
    pub fn pass_on(&mut self, objects: &[Object], has_ended: bool, sink: &mut dyn Sink) -> Result<()> {
        if self.table.is_none() && (has_ended || self.held > MOST_HELD) {
            self.table = self.choose(objects, has_ended, sink)?;
        }
        let Some(table) = &mut self.table else { return Ok(()) };
        let waiting = |object: usize| self.all[object].waiting.len();
        let times = table.clock.filter(|_| !has_ended).map_or(usize::MAX, waiting);
        columns::check_size(waiting(table.anchor).max(table.clock.map_or(0, waiting)) as u64, 1)?;
        for _ in 0..waiting(table.anchor).min(times) {
            table.entries[0] = table.waveform_time(&mut self.all[table.anchor].runs);
            for (object, column, scaling) in &table.read {
                table.entries[*column] = match self.all[*object].waiting.pop_front() {
                    Some(time) if objects[*object].kind() == Some(Kind::Moment) => moment(time),
                    Some(stored) => Entry::Number(scaling.apply(stored)),
                    None => Entry::Empty,
                };
            }
            table.rows += 1;
            sink.row(table.rows as usize, &table.entries)?;
        }
        Ok(())
    }

    fn choose(&mut self, objects: &[Object], has_ended: bool, sink: &mut dyn Sink) -> Result<Option<Table>> {
        let listed = Vec::from_iter((0..objects.len()).filter(|place| is_channel(&objects[*place])));
        columns::check_size(0, listed.len() + 1)?;
        // The waveform's time always comes first, so that a position means the same whichever channel is read.
        let mut headings = vec![Heading::default()];
        headings.extend(listed.iter().map(|place| heading_of(&objects[*place], objects)));
        let named = Vec::from_iter(&headings);
        if !has_ended && self.settings.value.as_ref().is_some_and(|name| heading::find(&named, name).is_none()) {
            // It may yet come, and none of these is wanted.
            self.all.iter_mut().filter(|channel| channel.count > 0).for_each(Channel::drop_values);
            self.held = 0;
            return Ok(None);
        }
        let mut scalings = Vec::from_iter(listed.iter().map(|place| scaling_of(&objects[*place], objects)));
        let length = |column: usize| {
            let (place, channel) = (listed[column.checked_sub(1)?], &self.all[listed[column - 1]]);
            // A counter or a constant counts as short.
            let is_dull = !channel.waiting.is_empty() && channel.waiting.iter().is_sorted();
            let is_usable = objects[place].kind() != Some(Kind::Moment) && scalings[column - 1].is_ok();
            is_usable.then_some(if is_dull {
                1
            } else if has_ended {
                channel.count
            } else {
                u64::MAX
            })
        };
        let column = columns::anchor(&named, &self.settings, length)?.max(1);
        let anchor = *listed.get(column - 1).ok_or(Refusal::NoSeries)?;
        if let Err(kind) = &scalings[column - 1] {
            return Err(Refusal::UnknownScale { channel: headings[column].label(column), kind: kind.clone() }.into());
        }

        let own = &self.all[anchor];
        let is_beside = |place: usize| {
            objects[place].names[0] == objects[anchor].names[0]
                && !self.all[place].is_dropped
                && (!has_ended || self.all[place].count.abs_diff(own.count) <= own.count / 10)
        };
        let is_time = |place: usize, heading: &Heading| {
            objects[place].kind() == Some(Kind::Moment)
                || heading.mentions(TIMES) && self.all[place].waiting.iter().is_sorted()
        };
        let clocks = listed
            .iter()
            .zip(&headings[1..])
            .filter(|(place, heading)| **place != anchor && is_beside(**place) && is_time(**place, heading));
        // Where each channel has its own, that is the one before it.
        let clock = clocks.map(|(place, _)| *place).min_by_key(|place| {
            (objects[*place].kind() != Some(Kind::Moment), *place > anchor, place.abs_diff(anchor))
        });
        let run = own.runs.front().map(|run| Run { first: 0, ..*run }).filter(|_| clock.is_none());
        let is_dated = run.is_some_and(|run| run.step >= 1e-5 && moment(run.start) != Entry::Empty);
        let mut read = Vec::new();
        for ((column, &place), scaling) in (1..).zip(&listed).zip(scalings.drain(..)) {
            let is_alike = has_ended
                && is_beside(place)
                && !is_time(place, &headings[column])
                && self.all[place].count == own.count
                && self.all[place].runs == own.runs;
            match scaling {
                Ok(scaling) if place == anchor || Some(place) == clock || is_alike => {
                    read.push((place, column, scaling))
                }
                _ => headings[column].is_unread = true,
            }
        }
        headings[0] = if run.is_some() {
            Heading::new(if is_dated { "Waveform time" } else { "Time of the waveform (s)" })
        } else {
            Heading { is_unread: true, ..Heading::default() }
        };
        let entries = vec![Entry::Empty; read.last().map_or(1, |(_, column, _)| column + 1)];
        let others = self.all.iter_mut().enumerate().filter(|(place, _)| !read.iter().any(|(own, ..)| own == place));
        others.for_each(|(_, channel)| channel.drop_values());
        sink.declare(headings);
        Ok(Some(Table {
            anchor,
            clock,
            run,
            is_dated,
            origin: run.map_or(0.0, |run| run.start),
            read,
            listed,
            entries,
            rows: 0,
        }))
    }

    /// Says what was left out, where that may be part of the same record.
    pub fn describe(&self, objects: &[Object], account: &mut Account) {
        let Some(table) = &self.table else { return };
        let names = &objects[table.anchor].names;
        let others = objects.iter().filter(|other| is_channel(other) && other.names[1] == names[1]).count() - 1;
        if others > 0 {
            let (group, channel) = (names[0].clone(), names[1].clone());
            account.warnings.push(Omission::OtherGroups { group, channel, others }.into());
        }
        let late = (0..objects.len()).filter(|place| is_channel(&objects[*place]) && !table.listed.contains(place));
        let late = Vec::from_iter(late.map(|place| objects[place].names.join("/")));
        if !late.is_empty() {
            account.warnings.push(Omission::LateChannels(late).into());
        }
        if let Some(unit) = axis_unit(&objects[table.anchor]).filter(|unit| netcdf::seconds_in(unit).is_none()) {
            account.explain(format!("The steps of the waveform are in {}, which is no unit of time.", quoted(unit)));
        }
    }
}

impl Channel {
    fn drop_values(&mut self) {
        *self = Self { is_dropped: true, count: self.count, ..Self::default() };
    }
}

impl Table {
    /// The time of the next row. A later start begins a new run after a pause; an earlier one cannot.
    fn waveform_time(&mut self, runs: &mut VecDeque<Run>) -> Entry {
        let Some(run) = &mut self.run else { return Entry::Empty };
        while let Some(next) = runs.pop_front_if(|next| next.first <= self.rows) {
            let reached = run.start + (self.rows - run.first) as f64 * run.step;
            *run = Run { first: self.rows, start: next.start.max(reached), step: next.step };
        }
        let since = (self.rows - run.first) as f64 * run.step;
        if self.is_dated { moment(run.start + since) } else { Entry::Number(run.start - self.origin + since) }
    }
}
