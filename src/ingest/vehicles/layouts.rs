//! Formats of vehicles that have no header. Each line becomes a row with the same named columns, in kN, m and s.
//!
//! The fixed widths are those of Caprani's "BTLS user manual" and of the FHWA's "Traffic Monitoring Guide"; NSWD is
//! that of the SiWIM manual.

use super::GRAVITY;
use crate::ingest::bytes::Sink;
use crate::ingest::entry::Entry;
use crate::ingest::heading::{self, Heading};
use crate::ingest::number;
use crate::ingest::stamp::{self, HOUR, MINUTE, SECOND, Stamp};
use crate::notice::Result;
use crate::settings::{DateOrder, Settings};

/// A vehicle with more is counted among those that lack an axle.
const MOST_AXLES: usize = 25;
const PER_KG: f64 = GRAVITY / 1000.0;
const PER_POUND: f64 = 0.453_592_37 * PER_KG;

/// What one line says.
#[derive(Default)]
pub(in crate::ingest) struct Row {
    /// In microseconds.
    pub time: Option<i64>,
    pub lane: Option<f64>,
    pub direction: Option<f64>,
    pub speed: Option<f64>,
    pub axles: Option<f64>,
    pub weight: Option<f64>,
    pub flags: String,
    /// A load, the spacing to the next axle, that axle's load, and so on.
    pub train: Vec<Option<f64>>,
}

const NAMES: [&str; 7] = ["Time", "Lane", "Direction", "Speed (m/s)", "Axles", "Gross weight (kN)", "SiWIM status"];

pub(in crate::ingest) fn headings() -> Vec<Heading> {
    let of_axle = |axle| [format!("Axle load {axle} (kN)"), format!("Spacing {axle} (m)")];
    let names = NAMES.map(String::from).into_iter().chain((1..=MOST_AXLES).flat_map(of_axle));
    names.map(|name| Heading { is_no_load: !name.starts_with("Gross"), ..Heading::new(&name) }).collect()
}

impl Row {
    /// Under [`headings`].
    pub fn write(&self, entries: &mut Vec<Entry>) {
        let number = |number: &Option<f64>| number.map_or(Entry::Empty, Entry::Number);
        entries.clear();
        entries.push(self.time.map_or(Entry::Empty, Entry::Moment));
        entries.extend([self.lane, self.direction, self.speed, self.axles, self.weight].iter().map(number));
        entries.push(if self.flags.is_empty() { Entry::Empty } else { Entry::Text(format!("0x{}", self.flags)) });
        entries.extend(self.train.iter().take(2 * MOST_AXLES).map(number));
    }

    pub fn time_in(text: &[u8]) -> Option<i64> {
        let stamp = Stamp::parse_explicit(text)?;
        Some(stamp.day.midnight(DateOrder::Ymd)? + stamp.clock)
    }

    /// Whether its parts agree, as they would not if it were read in another layout.
    fn is_coherent(&self) -> bool {
        let loads: Option<f64> = self.train.iter().step_by(2).copied().sum();
        let adds_up = loads.zip(self.weight).is_some_and(|(sum, weight)| (sum / weight - 1.0).abs() < 0.25);
        self.time.is_some() && self.lane.is_some() && self.train.len() >= 3 && adds_up
    }

    /// `cell` gives each number of the train by its place, and `units` are those of a load and of a spacing.
    fn fill_train(&mut self, units: [f64; 2], cell: impl Fn(usize) -> Option<f64>) {
        let count = (2 * self.axles.map_or(0, |count| count as usize).min(MOST_AXLES)).saturating_sub(1);
        // A division by a whole number gives the very decimal that was written.
        let convert =
            |place: usize, number: f64| if place.is_multiple_of(2) { number * units[0] } else { number / units[1] };
        self.train = (0..count).map(|place| cell(place).map(|number| convert(place, number))).collect();
    }
}

/// The whole number in the columns from `first` to `last`, counted from 1.
fn field(line: &[u8], first: usize, last: usize) -> Option<f64> {
    whole(line.get(first - 1..last)?)
}

fn whole(cell: &[u8]) -> Option<f64> {
    let cell = cell.trim_ascii();
    let (sign, digits) = cell.strip_prefix(b"-").map_or((1.0, cell), |digits| (-1.0, digits));
    let add = |sum: i64, digit: &u8| digit.is_ascii_digit().then(|| 10 * sum + i64::from(digit - b'0'));
    Some(sign * digits.iter().try_fold(0, add).filter(|_| (1..10).contains(&digits.len()))? as f64)
}

fn time([year, month, day, hour, minute]: [Option<f64>; 5], seconds: Option<f64>) -> Option<i64> {
    let (hour, minute, seconds) = (hour?, minute?, seconds?);
    let is_valid = (0.0..24.0).contains(&hour) && (0.0..60.0).contains(&minute) && (0.0..61.0).contains(&seconds);
    let midnight = stamp::midnight(stamp::full_year(year? as i64), month? as i64, day? as i64).filter(|_| is_valid)?;
    Some(midnight + hour as i64 * HOUR + minute as i64 * MINUTE + (seconds * SECOND as f64).round() as i64)
}

fn mon(line: &[u8]) -> Row {
    let at = |first, last| field(line, first, last);
    let mut row = Row {
        time: time([at(14, 17), at(12, 13), at(10, 11), at(18, 19), at(20, 21)], at(22, 26).map(|ms| ms / 1000.0)),
        lane: at(45, 45),
        direction: at(46, 46).map(|direction| direction + 1.0),
        speed: at(37, 39).map(|speed| speed / 3.6),
        axles: at(27, 28),
        weight: at(31, 36).map(|kg| kg * PER_KG),
        ..Row::default()
    };
    row.fill_train([PER_KG, 1000.0], |place| at(51 + 5 * place, 55 + 5 * place));
    row
}

/// CASTOR and its two successors. They differ in the digits of the year and of the count of axles, in the number of the
/// first direction, and in each axle's width and that of its spacing, which comes last.
fn castor(line: &[u8], [year, count]: [usize; 2], first_direction: f64, [stride, spacing]: [usize; 2]) -> Row {
    let at = |first: usize, last: usize| field(line, first + year - 2, last + year - 2);
    let seconds = at(15, 16).zip(at(17, 18)).map(|(seconds, hundredths)| seconds + hundredths / 100.0);
    let mut row = Row {
        time: time([field(line, 9, 8 + year), field(line, 7, 8), field(line, 5, 6), at(11, 12), at(13, 14)], seconds),
        lane: at(30 + count, 30 + count),
        direction: at(29 + count, 29 + count).map(|direction| direction + 1.0 - first_direction),
        speed: at(19, 21).map(|speed| speed / 10.0),
        axles: at(29, 28 + count),
        weight: at(22, 25).map(|weight| 100.0 * weight * PER_KG),
        ..Row::default()
    };
    row.fill_train([100.0 * PER_KG, 10.0], |place| match 34 + count + stride * (place / 2) {
        start if place.is_multiple_of(2) => at(start, start + 2),
        start => at(start + stride - spacing, start + stride - 1),
    });
    row
}

/// An FHWA weight record. `widths` are those of the year, the gross weight, a load and a spacing.
fn fhwa(line: &[u8], [year, weight, load, spacing]: [usize; 4], units: [f64; 2]) -> Row {
    let widths = [1, 2, 6, 1, 1, year, 2, 2, 2, 2, 3, weight, 2].into_iter().chain([load, spacing].into_iter().cycle());
    let mut rest = line;
    let cells: Vec<&[u8]> = match line.contains(&b'|') {
        true => line.split(|byte| *byte == b'|').collect(),
        false => widths.map_while(|width| rest.split_off(..width)).collect(),
    };
    let at = |place: usize| whole(cells.get(place).filter(|_| cells[0] == b"W")?);
    let is_of_the_edition = cells.get(5).is_some_and(|cell| cell.len() == year);
    let mut row = Row {
        time: time([at(5).filter(|_| is_of_the_edition), at(6), at(7), at(8), Some(0.0)], Some(0.0)),
        lane: at(4),
        direction: at(3),
        axles: at(12),
        weight: at(11).map(|weight| weight * units[0]),
        ..Row::default()
    };
    row.fill_train(units, |place| at(13 + place));
    row
}

fn nswd(line: &[u8]) -> Row {
    let cells = Vec::from_iter(line.split(|byte| *byte == b'\t'));
    let at = |place: usize| number::parse_either(cells.get(place)?.trim_ascii());
    let mut row = Row {
        time: Row::time_in(cells[0]),
        lane: at(5),
        speed: at(6),
        axles: at(7),
        weight: at(10),
        flags: cells.get(4).map_or(String::new(), |flags| String::from_utf8_lossy(flags).into()),
        ..Row::default()
    };
    let count = row.axles.map_or(0, |count| count.min(100.0) as usize);
    row.fill_train([1.0; 2], |place| at(11 + place / 2 + place % 2 * (count + 1)));
    row
}

type Layout = (&'static str, fn(&[u8]) -> Row);

const LAYOUTS: [Layout; 7] = [
    ("MON vehicles", mon),
    ("CASTOR vehicles", |line| castor(line, [2, 1], 1.0, [5, 2])),
    ("BeDIT vehicles", |line| castor(line, [2, 2], 0.0, [6, 3])),
    ("DITIS vehicles", |line| castor(line, [4, 2], 1.0, [9, 3])),
    ("FHWA weight records of 2001", |line| fhwa(line, [2, 4, 3, 3], [100.0 * PER_KG, 10.0])),
    ("FHWA weight records", |line| fhwa(line, [4, 6, 5, 4], [PER_POUND, 10.0 / 0.3048])),
    ("SiWIM NSWD", nswd),
];

pub(in crate::ingest) struct Translator {
    layout: Layout,
    entries: Vec<Entry>,
    has_declared: bool,
}

impl Translator {
    /// For the layout in which most lines of the `start` of a file are coherent, unless the user reads it another way.
    pub fn of(start: &[u8], settings: &Settings) -> Option<Self> {
        let lines = start.strip_prefix(b"\xef\xbb\xbf").unwrap_or(start).split(|byte| b"\r\n".contains(byte));
        let lines = Vec::from_iter(lines.filter(|line| !line.trim_ascii().is_empty()));
        let score = |(_, read): &Layout| lines.iter().filter(|line| read(line).is_coherent()).count();
        let layout = LAYOUTS.into_iter().rev().max_by_key(score).filter(|layout| 2 * score(layout) > lines.len())?;
        let is_ours = |name: &String| {
            name.parse::<usize>().is_err() && heading::find(&Vec::from_iter(&headings()), name).is_some()
        };
        let is_read_otherwise = settings.widths.is_some()
            || settings.delimiter.is_some()
            || settings.vehicles == Some(false)
            || !settings.value.iter().all(is_ours);
        (!is_read_otherwise).then(|| Self { layout, entries: Vec::new(), has_declared: false })
    }

    pub fn name(&self) -> &'static str {
        self.layout.0
    }

    /// What takes lines, and passes their rows to `sink`.
    pub fn before<'a>(&'a mut self, sink: &'a mut dyn Sink) -> impl Sink + 'a {
        if !std::mem::replace(&mut self.has_declared, true) {
            sink.declare(headings());
        }
        Translating { translator: self, sink }
    }
}

struct Translating<'a> {
    translator: &'a mut Translator,
    sink: &'a mut dyn Sink,
}

impl Sink for Translating<'_> {
    fn line(&mut self, number: usize, text: &[u8]) -> Result<()> {
        let Translator { layout: (_, read), entries, .. } = self.translator;
        let row = read(text);
        match row.time {
            Some(_) => row.write(entries),
            None if text.trim_ascii().is_empty() => return Ok(()),
            // The table counts it, and quotes it.
            None => *entries = vec![Entry::Text(format!("({})", String::from_utf8_lossy(text)))],
        }
        self.sink.row(number, entries)
    }

    fn row(&mut self, number: usize, entries: &[Entry]) -> Result<()> {
        self.sink.row(number, entries)
    }

    fn declare(&mut self, headings: Vec<Heading>) {
        self.sink.declare(headings);
    }
}
