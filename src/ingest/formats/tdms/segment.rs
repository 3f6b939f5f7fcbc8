//! The segments of a TDMS file: which objects there are, their properties, and how their values lie.

use std::collections::BTreeMap;

use crate::ingest::bytes::damaged;
use crate::ingest::formats::refusal::Item;
use crate::ingest::formats::scalar::{Fields, Scalar, unsigned};
use crate::notice::Result;

pub(super) const LEAD_IN: usize = 28;
const MOST_OBJECTS: usize = 20_000;
const MOST_PROPERTIES: usize = 500_000;
const VOID: u32 = 0;
const TEXT: u32 = 0x20;

/// The start of a segment.
#[derive(Clone, Copy, Default)]
pub(super) struct LeadIn {
    contents: u32,
    /// The bytes of its description.
    pub described: u64,
    /// The bytes of its values; `None` if the logger stopped before it wrote that down.
    pub raw: Option<u64>,
}

impl LeadIn {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let mut lead = Self { contents: unsigned(&bytes[4..8], false) as u32, ..Self::default() };
        let [length, described] = [12, 20].map(|at| unsigned(&bytes[at..at + 8], lead.is_big_endian()));
        if !bytes.starts_with(b"TDSm") || described > length {
            return Err(damaged("a segment does not begin where it should"));
        }
        (lead.described, lead.raw) = (described, (length != u64::MAX).then(|| length - described));
        Ok(lead)
    }

    fn has(self, bit: u32) -> bool {
        self.contents >> bit & 1 == 1
    }

    pub fn has_values(self) -> bool {
        self.has(3)
    }

    pub fn is_big_endian(self) -> bool {
        self.has(6)
    }

    /// Shortens the `blocks` of a chunk to the bytes that are left. As npTDMS has it, each channel gets its share of a
    /// short last chunk, while DAQmx fills its buffers in turn. False if the shares are not whole.
    pub fn fit_chunk(self, blocks: &mut [Block]) -> bool {
        let chunk: u128 = blocks.iter().map(|block| u128::from(block.rows) * block.width as u128).sum();
        let is_shared = |left: &u128| *left < chunk && blocks.len() > 1 && !self.has(7);
        let Some(left) = self.raw.map(u128::from).filter(is_shared) else { return true };
        blocks.iter_mut().all(|block| {
            let share = u128::from(block.rows) * left;
            block.rows = (share / chunk) as u64;
            share.is_multiple_of(chunk)
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Number(Scalar),
    Moment,
    /// Of this size, and not read.
    Other(usize),
}

impl Kind {
    fn of(code: u32) -> Result<Self> {
        Ok(match code {
            1..=4 => Self::Number(Scalar::Signed(1 << (code - 1))),
            5..=8 => Self::Number(Scalar::Unsigned(1 << (code - 5))),
            9 | 0x19 => Self::Number(Scalar::Single),
            10 | 0x1a => Self::Number(Scalar::Double),
            0x21 => Self::Number(Scalar::Unsigned(1)),
            0x44 => Self::Moment,
            0x8_000c => Self::Other(8),
            11 | 0x1b | 0x10_000d => Self::Other(16),
            _ => return Err(damaged("a value is of no known type")),
        })
    }

    fn of_daqmx(code: u32) -> Result<Self> {
        match code {
            0..8 => Self::of(code / 2 + if code.is_multiple_of(2) { 5 } else { 1 }),
            8 | 9 => Self::of(code + 1),
            _ => Self::of(if code == u32::MAX { 0x44 } else { 0 }),
        }
    }

    fn size(self) -> usize {
        match self {
            Self::Number(scalar) => scalar.size(),
            Self::Moment => 16,
            Self::Other(size) => size,
        }
    }

    /// A moment is given in seconds from 1904.
    #[inline]
    pub fn read(self, bytes: &[u8], is_big_endian: bool) -> f64 {
        match self {
            Self::Number(scalar) => scalar.read(bytes, is_big_endian),
            Self::Moment => {
                let [whole, fraction] =
                    if is_big_endian { [0, 8] } else { [8, 0] }.map(|at| unsigned(&bytes[at..at + 8], is_big_endian));
                whole as i64 as f64 + fraction as f64 / 2f64.powi(64)
            }
            Self::Other(_) => f64::NAN,
        }
    }
}

#[derive(Clone, Debug)]
enum Property {
    Number(f64),
    Text(String),
}

/// How the values of an object lie in each chunk of a segment.
#[derive(Clone)]
struct Index {
    kind: Kind,
    count: u64,
    /// For DAQmx: its buffer, its offset in each row of that, and the widths of all the buffers.
    buffer: Option<(usize, usize, Vec<usize>)>,
}

/// The file, a group or a channel.
#[derive(Default)]
pub(super) struct Object {
    /// None, that of a group, or those of a group and a channel.
    pub names: Vec<String>,
    properties: BTreeMap<String, Property>,
    index: Option<Index>,
    has_values: bool,
    is_listed: bool,
}

impl Object {
    pub fn kind(&self) -> Option<Kind> {
        self.index.as_ref().map(|index| index.kind)
    }

    pub fn number(&self, key: &str) -> Option<f64> {
        if let Property::Number(number) = self.properties.get(key)? { Some(*number) } else { None }
    }

    pub fn text(&self, key: &str) -> Option<&str> {
        if let Property::Text(text) = self.properties.get(key)? { Some(text) } else { None }
    }
}

/// So many rows of one width, and the object, offset and kind of each value in a row.
pub(super) struct Block {
    pub rows: u64,
    pub width: usize,
    pub fields: Vec<(usize, usize, Kind)>,
}

#[derive(Default)]
pub(super) struct Objects {
    pub all: Vec<Object>,
    places: BTreeMap<Vec<u8>, usize>,
    /// Those of the current segment, in order.
    listed: Vec<usize>,
    properties: usize,
}

fn counted<'a>(fields: &mut Fields<'a>) -> Result<&'a [u8]> {
    fields.u32().and_then(|length| fields.take(length as usize))
}

fn text(bytes: &[u8]) -> String {
    crate::ingest::bytes::decode(&bytes[..bytes.len().min(200)]).into()
}

impl Objects {
    /// Takes in the description of a segment, and returns the objects whose properties it sets.
    pub fn describe(&mut self, lead: LeadIn, bytes: &[u8]) -> Result<Vec<usize>> {
        let (mut fields, mut changed) = (Fields { rest: bytes, is_big_endian: lead.is_big_endian() }, Vec::new());
        if !lead.has(1) {
            return Ok(changed);
        }
        if lead.has(2) {
            self.listed.drain(..).for_each(|place| self.all[place].is_listed = false);
        }
        for _ in 0..fields.u32()? {
            let place = self.place_of(counted(&mut fields)?);
            let object = &mut self.all[place];
            if !std::mem::replace(&mut object.is_listed, true) {
                self.listed.push(place);
            }
            let header = fields.u32()?;
            object.has_values = header != u32::MAX;
            if header != 0 && header != u32::MAX {
                object.index = Some(index(header, &mut fields)?);
            }
            let count = fields.u32()?;
            changed.extend((count > 0).then_some(place));
            for _ in 0..count {
                let (key, property) = (text(counted(&mut fields)?), property(&mut fields)?);
                if key.starts_with("wf_") || key.starts_with("NI_") || key == "unit_string" {
                    self.properties += usize::from(object.properties.insert(key, property).is_none());
                }
            }
            Item::TdmsObjects.check(self.all.len(), MOST_OBJECTS)?;
            Item::TdmsProperties.check(self.properties, MOST_PROPERTIES)?;
        }
        Ok(changed)
    }

    /// A path is `/'group'/'channel'`, with any quotation mark in a name doubled.
    fn place_of(&mut self, path: &[u8]) -> usize {
        let path = &path[..path.len().min(2000)];
        self.places.get(path).copied().unwrap_or_else(|| {
            let whole = crate::ingest::bytes::decode(path);
            let inner = whole.strip_prefix("/'").and_then(|rest| rest.strip_suffix('\''));
            let names = inner
                .into_iter()
                .flat_map(|inner| inner.splitn(2, "'/'"))
                .map(|name| name.replace("''", "'"))
                .collect();
            self.all.push(Object { names, ..Object::default() });
            *self.places.entry(path.into()).or_insert(self.all.len() - 1)
        })
    }

    /// The blocks of one chunk of the current segment.
    pub fn layout(&self, lead: LeadIn) -> Result<Vec<Block>> {
        let mut blocks: Vec<Block> = Vec::new();
        for &place in &self.listed {
            let Object { index: Some(index), has_values: true, .. } = &self.all[place] else { continue };
            let size = index.kind.size();
            match (&index.buffer, blocks.first_mut()) {
                _ if index.count == 0 => {}
                (Some((buffer, offset, widths)), _) => {
                    if blocks.is_empty() {
                        blocks.extend(widths.iter().map(|&width| Block { rows: 0, width, fields: Vec::new() }));
                    }
                    let block = blocks.get_mut(*buffer).filter(|block| offset.saturating_add(size) <= block.width);
                    let block = block.ok_or_else(|| damaged("a channel lies outside its buffer"))?;
                    block.rows = block.rows.max(index.count);
                    block.fields.push((place, *offset, index.kind));
                }
                (None, Some(interleaved)) if lead.has(5) => {
                    interleaved.fields.push((place, interleaved.width, index.kind));
                    interleaved.width += size;
                }
                (None, _) => {
                    blocks.push(Block { rows: index.count, width: size, fields: vec![(place, 0, index.kind)] })
                }
            }
        }
        blocks.retain(|block| block.rows > 0);
        Ok(blocks)
    }
}

fn index(header: u32, fields: &mut Fields) -> Result<Index> {
    let (code, _rank, count) = (fields.u32()?, fields.u32()?, fields.u64()?);
    let is_digital = matches!(header, 0x126a | 0x1369);
    if header != 0x1269 && !is_digital {
        let (kind, count) = match code {
            // A channel that was never written to has no type.
            VOID => (Kind::Other(1), 0),
            // Text is passed over byte by byte.
            TEXT => (Kind::Other(1), fields.u64()?),
            _ => (Kind::of(code)?, count),
        };
        return Ok(Index { kind, count, buffer: None });
    }
    let (scalers, mut first) = (fields.u32()?, None);
    for _ in 0..scalers {
        first = first.or(Some([fields.u32()?, fields.u32()?, fields.u32()?]));
        fields.take(if is_digital { 5 } else { 8 })?;
    }
    let widths = (0..fields.u32()?.min(256)).map(|_| Ok(fields.u32()?.min(1 << 24) as usize)).collect::<Result<_>>()?;
    let [code, buffer, offset] = first.ok_or_else(|| damaged("a channel has no scaler"))?;
    let (kind, offset) = if is_digital || scalers > 1 { (Kind::Other(1), 0) } else { (Kind::of_daqmx(code)?, offset) };
    Ok(Index { kind, count, buffer: Some((buffer as usize, offset as usize, widths)) })
}

fn property(fields: &mut Fields) -> Result<Property> {
    Ok(match fields.u32()? {
        TEXT => Property::Text(text(counted(fields)?)),
        code => {
            let kind = Kind::of(code)?;
            Property::Number(kind.read(fields.take(kind.size())?, fields.is_big_endian))
        }
    })
}
