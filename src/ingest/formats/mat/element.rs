//! The arrays of a MAT file of version 5, taken out of their structures and cells.
//!
//! The matfile crate reads neither structures, cells nor text, and inflates without a limit.

use std::io::Read;

use crate::ingest::bytes::{MEGABYTE, damaged};
use crate::ingest::formats::refusal::{Bulk, Item, Refusal};
use crate::ingest::formats::scalar::{Fields, Scalar, unsigned};
use crate::notice::Result;

const LARGEST_UNPACKED: u64 = 400 * MEGABYTE;
const MOST_ARRAYS: usize = 20_000;
/// Each text is held apart, so their number is limited too.
const MOST_TEXTS: usize = 5_000_000;
const DEEPEST: usize = 16;
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;

pub(super) struct Array<'a> {
    /// The whole way to it, as MATLAB would write it, and the last name on that way.
    pub path: String,
    pub name: String,
    /// The way without that name. Arrays that belong together share it, or its beginning.
    pub family: String,
    pub content: Content<'a>,
}

pub(super) enum Content<'a> {
    Numbers(Matrix<'a>),
    Texts(Vec<String>),
    /// A `datetime`, a `table` or the like, which only MATLAB can open.
    Object,
}

#[derive(Clone, Copy)]
pub(super) struct Matrix<'a> {
    pub rows: usize,
    pub columns: usize,
    kind: Scalar,
    data: Fields<'a>,
}

impl Matrix<'_> {
    pub fn get(&self, row: usize, column: usize) -> f64 {
        self.kind.read(&self.data.rest[(column * self.rows + row) * self.kind.size()..], self.data.is_big_endian)
    }
}

/// The type and the contents of the next element.
fn next<'a>(fields: &mut Fields<'a>) -> Result<(u32, Fields<'a>)> {
    let tag = fields.u32()?;
    let (kind, length, padding) = match tag >> 16 {
        0 => fields.u32().map(|length| (tag, length, if tag == COMPRESSED { 0 } else { length.wrapping_neg() % 8 }))?,
        short => (tag & 0xffff, short, 4_u32.saturating_sub(short)),
    };
    let contents = Fields { rest: fields.take(length as usize)?, ..*fields };
    fields.take((padding as usize).min(fields.rest.len()))?;
    Ok((kind, contents))
}

/// The variables of a file end to end, with those that were compressed inflated.
pub(super) fn inflated(mut fields: Fields) -> Result<Vec<u8>> {
    let mut plain = Vec::new();
    while fields.rest.iter().take(8).any(|byte| *byte != 0) {
        let before = fields.rest;
        match next(&mut fields)? {
            (COMPRESSED, packed) => {
                let room = LARGEST_UNPACKED + 1 - plain.len() as u64;
                flate2::read::ZlibDecoder::new(packed.rest).take(room).read_to_end(&mut plain).map_err(damaged)?;
            }
            _ => plain.extend_from_slice(&before[..before.len() - fields.rest.len()]),
        }
        plain.resize(plain.len().next_multiple_of(8), 0);
        if plain.len() as u64 > LARGEST_UNPACKED {
            return Err(Refusal::TooManyBytes(Bulk::UnpackedMat, LARGEST_UNPACKED).into());
        }
    }
    Ok(plain)
}

pub(super) fn arrays(mut fields: Fields) -> Result<Vec<Array>> {
    let mut found = Found::default();
    while !fields.rest.is_empty() {
        if let (MATRIX, contents) = next(&mut fields)? {
            found.add(contents, None, 0)?;
        }
    }
    Ok(found.arrays)
}

fn scalar(kind: u32) -> Result<Scalar> {
    Ok(match kind {
        1 => Scalar::Signed(1),
        2 | 16 => Scalar::Unsigned(1),
        3 => Scalar::Signed(2),
        4 | 17 => Scalar::Unsigned(2),
        5 => Scalar::Signed(4),
        6 | 18 => Scalar::Unsigned(4),
        7 => Scalar::Single,
        9 => Scalar::Double,
        12 => Scalar::Signed(8),
        13 => Scalar::Unsigned(8),
        _ => return Err(damaged("an array is of no known type")),
    })
}

fn name_in(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes[..bytes.len().min(64)].split(|byte| *byte == 0).next().unwrap_or_default()).into()
}

#[derive(Default)]
struct Found<'a> {
    arrays: Vec<Array<'a>>,
    texts: usize,
}

/// The `path`, `name` and `family` of an array.
type Place = [String; 3];

impl<'a> Found<'a> {
    /// Adds an array, or those within it. One at the top has no `place`, but a name.
    fn add(&mut self, mut fields: Fields<'a>, place: Option<Place>, depth: usize) -> Result<()> {
        const CELLS: u32 = 1;
        const STRUCTURE: u32 = 2;
        const CHARACTERS: u32 = 4;
        const OPAQUE: u32 = 17;
        const COMPLEX: u32 = 0x800;
        if fields.rest.is_empty() || depth > DEEPEST {
            return Ok(());
        }
        let flags = next(&mut fields)?.1.u32()?;
        let sizes = if flags & 0xff == OPAQUE { &[] } else { next(&mut fields)?.1.rest };
        let mut sizes = sizes.chunks(4).map(|size| unsigned(size, fields.is_big_endian) as usize);
        let (rows, columns) = (sizes.next().unwrap_or(0), sizes.fold(1, usize::saturating_mul));
        let own = name_in(next(&mut fields)?.1.rest);
        let place = place.unwrap_or([own.clone(), own, String::new()]);
        let content = match flags & 0xff {
            // The nameless array at the end holds the insides of the objects.
            _ if place[1].is_empty() => return Ok(()),
            CELLS => return self.add_cells(fields, place, depth),
            STRUCTURE => return self.add_structure(fields, rows.saturating_mul(columns), &place[0], depth),
            CHARACTERS => Content::Texts(self.texts(fields, rows)?),
            6..=15 if flags & COMPLEX == 0 => {
                let (kind, data) = next(&mut fields)?;
                let matrix = Matrix { rows, columns, kind: scalar(kind)?, data };
                if rows.saturating_mul(columns).saturating_mul(matrix.kind.size()) != data.rest.len() {
                    return Err(damaged("an array is not of its stated size"));
                }
                Content::Numbers(matrix)
            }
            3 | OPAQUE => Content::Object,
            _ => return Ok(()),
        };
        self.push(place, content)
    }

    fn push(&mut self, [path, name, family]: Place, content: Content<'a>) -> Result<()> {
        self.arrays.push(Array { path, name, family, content });
        Ok(Item::MatArrays.check(self.arrays.len(), MOST_ARRAYS)?)
    }

    /// The rows of a matrix of characters.
    fn texts(&mut self, mut fields: Fields, rows: usize) -> Result<Vec<String>> {
        let (kind, data) = next(&mut fields)?;
        let letter = |bytes| char::from_u32(unsigned(bytes, data.is_big_endian) as u32).unwrap_or('?');
        let data = &data.rest[..data.rest.len().min(rows.saturating_mul(1000))];
        self.texts = self.texts.saturating_add(rows.min(data.len()) + data.len() / 32);
        Item::MatTexts.check(self.texts, MOST_TEXTS)?;
        let letters: Vec<char> = match kind {
            16 => String::from_utf8_lossy(data).chars().collect(),
            _ => data.chunks(scalar(kind)?.size()).map(letter).collect(),
        };
        Ok((0..rows.min(letters.len()))
            .map(|row| letters[row..].iter().step_by(rows).collect::<String>().trim().into())
            .collect())
    }

    /// Cells that each hold one text make a list of texts.
    fn add_cells(&mut self, mut fields: Fields<'a>, place: Place, depth: usize) -> Result<()> {
        let ([path, name, family], mut texts, mut count) = (&place, Vec::new(), 0);
        while !fields.rest.is_empty() {
            count += 1;
            let before = self.arrays.len();
            let inner = [path, name, family].map(|way| format!("{way}{{{count}}}"));
            self.add(next(&mut fields)?.1, Some(inner), depth + 1)?;
            if let [Array { content: Content::Texts(only), .. }] = &mut self.arrays[before..]
                && only.len() <= 1
            {
                texts.push(only.pop().unwrap_or_default());
                self.arrays.pop();
                self.texts += 1;
            }
        }
        if texts.len() == count { self.push(place, Content::Texts(texts)) } else { Ok(()) }
    }

    fn add_structure(&mut self, mut fields: Fields<'a>, count: usize, path: &str, depth: usize) -> Result<()> {
        let width = next(&mut fields)?.1.u32()? as usize;
        let names = next(&mut fields)?.1.rest;
        for element in (1..=count).take_while(|_| !names.is_empty()) {
            let family = if count > 1 { format!("{path}({element}).") } else { format!("{path}.") };
            for name in names.chunks(width.max(1)).map(name_in) {
                self.add(next(&mut fields)?.1, Some([format!("{family}{name}"), name, family.clone()]), depth + 1)?;
            }
        }
        Ok(())
    }
}
