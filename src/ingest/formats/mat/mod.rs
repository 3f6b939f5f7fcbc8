//! MAT files of version 5, which MATLAB's `-v6` and `-v7` write: the vectors of one length, side by side.

mod element;

use super::columns::{self, Cells};
use super::omission::Omission;
use super::refusal::Refusal;
use super::scalar::Fields;
use crate::format;
use crate::ingest::bytes::Sink;
use crate::ingest::entry::Entry;
use crate::ingest::heading::{Heading, is_among};
use crate::ingest::names::TIMES;
use crate::ingest::report::{Account, quoted};
use crate::notice::Result;
use crate::settings::Settings;
use crate::time::Duration;
use element::{Array, Content, Matrix};

const HEADER: usize = 128;
const LABELS: &str = "label labels name names channels channelnames signalname header headers colheaders columns";

/// A vector, or a column of a matrix.
struct Vector<'a> {
    array: &'a Array<'a>,
    heading: Heading,
    length: usize,
    cells: Cells<'a>,
}

pub(super) fn read(bytes: Vec<u8>, settings: &Settings, account: &mut Account, sink: &mut dyn Sink) -> Result<()> {
    account.add_format("MATLAB");
    if bytes[HEADER - 4..].starts_with(b"\0\x02") {
        return Err(Refusal::NewMat.into());
    }
    let is_big_endian = bytes[HEADER - 1] == b'I';
    let plain = element::inflated(Fields { rest: &bytes[HEADER..], is_big_endian })?;
    drop(bytes);
    let arrays = element::arrays(Fields { rest: &plain, is_big_endian })?;
    let objects = arrays.iter().filter(|array| matches!(array.content, Content::Object));
    let objects = Vec::from_iter(objects.map(|array| array.path.clone()));
    if !objects.is_empty() {
        account.warnings.push(Omission::MatObjects(objects).into());
    }
    let mut vectors = Vec::new();
    for array in &arrays {
        vectors.extend(vectors_of(array, &arrays)?);
        columns::check_size(0, vectors.len() + 1)?;
    }
    let is_numeric = |place: &usize| matches!(vectors[*place].array.content, Content::Numbers(_));
    let length = |place| Some(place).filter(is_numeric).map(|place| vectors[place].length as u64);
    let anchor =
        &vectors[columns::anchor(&Vec::from_iter(vectors.iter().map(|vector| &vector.heading)), settings, length)?];
    let (rows, anchor) = (anchor.length, anchor.array);

    let is_read = |vector: &Vector| vector.length == rows && are_kin(vector.array, anchor);
    let mut table = Vec::from_iter(
        vectors.into_iter().map(|vector| (vector.heading.clone(), is_read(&vector).then_some(vector.cells))),
    );
    let is_timed =
        table.iter().any(|(heading, cells)| cells.is_some() && (heading.mentions(TIMES) || heading.name == "t"));
    if let Some((name, step)) = stated_step(anchor, &arrays).filter(|_| !is_timed && settings.interval.is_none()) {
        account.explain(format!(
            "{} gives one row every {}.",
            quoted(name),
            format::duration(Duration::from_seconds(step))
        ));
        table.push((Heading::new("Time (s)"), Some(Box::new(move |row| Entry::Number(row as f64 * step)))));
    }
    columns::send(table, rows, sink)
}

fn are_kin(one: &Array, other: &Array) -> bool {
    one.family.starts_with(&other.family) || other.family.starts_with(&one.family)
}

/// How many words begin the paths of both.
fn shared_words(one: &Array, other: &Array) -> usize {
    one.path.split(['.', '_']).zip(other.path.split(['.', '_'])).take_while(|(one, other)| one == other).count()
}

fn is_called(array: &Array, names: &str) -> bool {
    Heading { name: array.name.clone(), ..Heading::default() }.is_called(names)
}

fn vectors_of<'a>(array: &'a Array, all: &[Array]) -> Result<Vec<Vector<'a>>> {
    let named = |suffix: &str| {
        let is_unique = all.iter().filter(|other| other.name == array.name).count() == 1;
        let name = format!("{}{suffix}", if is_unique { &array.name } else { &array.path });
        Heading { aliases: vec![format!("{}{suffix}", array.path)], ..Heading::new(&name) }
    };
    let matrix: Matrix = match &array.content {
        Content::Numbers(matrix) if matrix.rows.min(matrix.columns) > 0 && matrix.rows.max(matrix.columns) > 1 => {
            *matrix
        }
        Content::Texts(texts) if texts.len() > 1 && !is_called(array, LABELS) => {
            let cells = Box::new(|row: usize| Entry::Text(texts[row].clone()));
            return Ok(vec![Vector {
                array,
                heading: Heading { is_no_load: true, ..named("") },
                length: texts.len(),
                cells,
            }]);
        }
        _ => return Ok(Vec::new()),
    };
    // Time runs along the longer side.
    let (length, count, is_upright) =
        (matrix.rows.max(matrix.columns), matrix.rows.min(matrix.columns), matrix.rows >= matrix.columns);
    columns::check_size(0, count)?;
    let listed = |names: &str| {
        // Such as chan_names. Beside a lone vector, a file_name would pass too.
        let ends_so =
            |other: &Array| Heading::new(&other.name).words().last().is_some_and(|last| is_among(last, names));
        let is_list = |other: &&Array| is_called(other, names) || count > 1 && ends_so(other);
        let lists =
            all.iter().filter(|other| are_kin(array, other)).filter(is_list).filter_map(|other| match &other.content {
                Content::Texts(texts) if texts.len() == count => Some((shared_words(array, other), other, texts)),
                _ => None,
            });
        // Channel_2_Header.Unit is the unit of Channel_2_Data alone.
        let (shared, list, texts) = lists.rev().max_by_key(|(shared, ..)| *shared)?;
        let is_nearer = |other: &Array| {
            matches!(other.content, Content::Numbers(numbers) if numbers.rows.max(numbers.columns) == length)
                && shared_words(other, list) > shared
        };
        (!all.iter().any(is_nearer)).then_some(texts)
    };
    let is_time = named("").mentions(TIMES) || array.name == "t";
    let [labels, units] = [LABELS, "unit units"].map(|names| listed(names).filter(|_| !is_time));
    let vector = |place: usize| {
        let get = move |row| if is_upright { matrix.get(row, place) } else { matrix.get(place, row) };
        let suffix = if is_upright { format!("(:,{})", place + 1) } else { format!("({},:)", place + 1) };
        let mut heading = named("");
        if count > 1 {
            heading.name += &suffix;
            (heading.written, heading.aliases) = (heading.name.clone(), vec![format!("{}{suffix}", array.path)]);
        }
        let rises = || (1..length).all(|row| get(row) > get(row - 1)) && get(length - 1) != length as f64;
        match labels.map(|labels| Heading::new(&labels[place])) {
            Some(label) if count > 1 => heading = Heading { aliases: vec![heading.name], ..label },
            Some(label) => (heading.meaning, heading.unit) = (label.name, label.unit),
            None if place == 0 && count > 1 && length >= 10 && rises() => heading.meaning = "time".into(),
            None => {}
        }
        let heading = heading.with_unit(units.map_or("", |units| &units[place]));
        Vector { array, heading, length, cells: Box::new(move |row| Entry::Number(get(row))) }
    };
    Ok((0..count).map(vector).collect())
}

/// The name of a scalar that gives the rate or the step of the samples, and the step in seconds.
fn stated_step<'a>(anchor: &Array, all: &'a [Array]) -> Option<(&'a str, f64)> {
    all.iter().filter(|array| are_kin(anchor, array)).find_map(|array| {
        let Content::Numbers(only @ Matrix { rows: 1, columns: 1, .. }) = array.content else { return None };
        let step = match () {
            () if is_called(array, "fs samplerate samplingrate samplefrequency samplingfrequency") => {
                1.0 / only.get(0, 0)
            }
            () => is_called(array, "dt").then(|| only.get(0, 0))?,
        };
        (1e-9..1e9).contains(&step).then_some((&*array.path, step))
    })
}
