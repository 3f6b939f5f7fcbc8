//! The encoding of a text file.
//!
//! Digits and delimiters are the same bytes in UTF-8 and in the single-byte code pages, so such files are not
//! converted: only the few cells that are shown go through [`decode`].

use std::borrow::Cow;

use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Sink;
use super::lines::Lines;
use crate::ingest::report::quoted;
use crate::notice::{Error, Result};

/// UTF-8 where the bytes are valid as that, and otherwise the Western Windows code page.
pub(in crate::ingest) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

pub(super) struct Text {
    encoding: &'static Encoding,
    converter: Option<(Decoder, Vec<u8>)>,
    lines: Lines,
}

const PIECE: usize = 1 << 14;

impl Text {
    /// Judges the encoding from the first bytes, unless a byte-order mark or the user names it.
    pub fn new(start: &[u8], label: Option<&str>) -> Result<Self> {
        let named = label.map(|label| {
            Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
                let message = format!("{} is not a known encoding. Try utf-8 or windows-1252.", quoted(label));
                Error::new("bad_setting", message)
            })
        });
        let named = named.transpose()?;
        let declared = Encoding::for_bom(start).map(|(encoding, _)| encoding).or(named).or_else(|| wide(start));
        let sample = declared.unwrap_or(WINDOWS_1252).decode(start).0;
        let controls = sample.trim_end_matches('\0').bytes().filter(|byte| matches!(byte, 0..=8 | 14..=25 | 27..=31));
        if controls.count() * 50 > sample.len() || start.starts_with(b"%PDF") || start.starts_with(&[0; 8]) {
            let message = "This is a binary file, not text or a workbook. Export the record as CSV or .xlsx.";
            return Err(Error::new("binary_file", message));
        }
        // The sample may end in the middle of a character.
        let is_utf8 = str::from_utf8(start).err().is_none_or(|error| error.error_len().is_none());
        let converter = declared.filter(|encoding| *encoding != UTF_8);
        Ok(Self {
            encoding: declared.unwrap_or(if is_utf8 { UTF_8 } else { WINDOWS_1252 }),
            converter: converter.map(|encoding| (encoding.new_decoder(), vec![0; 4 * PIECE])),
            lines: Lines::default(),
        })
    }

    pub fn encoding(&self) -> &'static Encoding {
        self.encoding
    }

    pub fn push(&mut self, bytes: &[u8], sink: &mut impl Sink) -> Result<()> {
        let Some((decoder, buffer)) = &mut self.converter else {
            return self.lines.push(bytes, sink);
        };
        // No byte becomes more than three, so a piece always fits the buffer.
        bytes.chunks(PIECE).try_for_each(|piece| {
            let (_, _, written, _) = decoder.decode_to_utf8(piece, buffer, false);
            self.lines.push(&buffer[..written], sink)
        })
    }

    pub fn end(&mut self, sink: &mut impl Sink) -> Result<()> {
        self.lines.end(sink)
    }
}

/// UTF-16 without a mark shows itself by a zero in every other byte.
fn wide(start: &[u8]) -> Option<&'static Encoding> {
    let zeros = |offset| start.iter().skip(offset).step_by(2).filter(|byte| **byte == 0).count();
    [(UTF_16LE, 1), (UTF_16BE, 0)]
        .into_iter()
        .find(|(_, high)| zeros(*high) * 3 > start.len() && zeros(1 - high) * 50 < start.len())
        .map(|(encoding, _)| encoding)
}
