//! The encoding of a text file.
//!
//! Digits and delimiters are the same bytes in UTF-8 and in the single-byte code pages, so such files are not
//! converted: only the few cells that are shown go through [`decode`].
//!
//! Those and UTF-16 are read here. Any other needs encoding_rs and chardetng, whose tables are too large for every
//! visit to fetch.

use std::borrow::Cow;

use super::lines::Lines;
use super::{Sink, Unreadable, foreign};
use crate::notice::Result;

/// UTF-8 where the bytes are valid as that, and otherwise the Western Windows code page.
pub(in crate::ingest) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| Cow::Owned(bytes.iter().map(western).collect()), Cow::Borrowed)
}

/// A whole text in UTF-16, if it has the mark of that.
pub(in crate::ingest) fn decode_utf16(bytes: &[u8]) -> Option<String> {
    let is_marked = matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]);
    is_marked.then(|| Encoding::utf16(bytes[0] == 0xff).convert(bytes))?
}

/// Windows-1252 is Latin-1 but for 32 places.
fn western(byte: &u8) -> char {
    const FROM_128: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    byte.checked_sub(128).and_then(|place| FROM_128.chars().nth(place.into())).unwrap_or(char::from(*byte))
}

enum Encoding {
    Utf8,
    /// It is converted only if the user names it.
    Western {
        is_named: bool,
    },
    /// With the bytes of a character that is not yet whole.
    Utf16 {
        is_little_endian: bool,
        pending: Vec<u8>,
    },
    #[cfg(feature = "formats")]
    Other(encoding_rs::Decoder),
}

impl Encoding {
    fn utf16(is_little_endian: bool) -> Self {
        Self::Utf16 { is_little_endian, pending: Vec::new() }
    }

    fn named(label: &str) -> Result<Self> {
        Ok(match &*label.to_lowercase() {
            "utf-8" | "utf8" => Self::Utf8,
            "windows-1252" => Self::Western { is_named: true },
            "utf-16le" | "utf-16" => Self::utf16(true),
            "utf-16be" => Self::utf16(false),
            #[cfg(feature = "formats")]
            _ => match encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()) {
                Some(encoding) => Self::Other(encoding.new_decoder()),
                None => return Err(crate::ingest::formats::Refusal::UnknownEncoding(label.into()).into()),
            },
            #[cfg(not(feature = "formats"))]
            _ => return Err(crate::ingest::needs_formats()),
        })
    }

    #[cfg(feature = "formats")]
    fn detected(start: &[u8]) -> Result<Self> {
        Ok(foreign::detect(start).map_or(Self::Western { is_named: false }, |found| Self::Other(found.new_decoder())))
    }

    #[cfg(not(feature = "formats"))]
    fn detected(_: &[u8]) -> Result<Self> {
        Err(crate::ingest::needs_formats())
    }

    /// The next bytes as UTF-8, unless they serve as they are.
    fn convert(&mut self, bytes: &[u8]) -> Option<String> {
        match self {
            Self::Utf8 | Self::Western { is_named: false } => None,
            Self::Western { .. } => Some(bytes.iter().map(western).collect()),
            Self::Utf16 { is_little_endian, pending } => {
                pending.extend_from_slice(bytes);
                let unit = |pair: &[u8; 2]| {
                    if *is_little_endian { u16::from_le_bytes(*pair) } else { u16::from_be_bytes(*pair) }
                };
                let mut units: Vec<u16> = pending.as_chunks().0.iter().map(unit).collect();
                units.pop_if(|last| (0xd800..0xdc00).contains(last));
                pending.drain(..2 * units.len());
                Some(String::from_utf16_lossy(&units))
            }
            #[cfg(feature = "formats")]
            Self::Other(decoder) => {
                let mut text = String::with_capacity(decoder.max_utf8_buffer_length(bytes.len())?);
                let (_, read, _) = decoder.decode_to_string(bytes, &mut text, false);
                debug_assert_eq!(read, bytes.len(), "the text has room for the worst case");
                Some(text)
            }
        }
    }
}

pub(super) struct Text {
    encoding: Encoding,
    lines: Lines,
}

impl Text {
    /// Judges the encoding from the first bytes, unless a byte-order mark or the user names it.
    pub fn new(start: &[u8], label: Option<&str>) -> Result<Self> {
        // The sample may end in the middle of a character.
        let is_utf8 = str::from_utf8(start).err().is_none_or(|error| error.error_len().is_none());
        let judge = || -> Result<Encoding> {
            Ok(match (start, label.map(Encoding::named).transpose()?) {
                ([0xef, 0xbb, 0xbf, ..], _) => Encoding::Utf8,
                ([0xff, 0xfe, ..] | [0xfe, 0xff, ..], _) => Encoding::utf16(start[0] == 0xff),
                (_, Some(named)) => named,
                _ => {
                    wide(start).unwrap_or(if is_utf8 { Encoding::Utf8 } else { Encoding::Western { is_named: false } })
                }
            })
        };
        let sample = judge()?.convert(start).map_or_else(|| decode(start), Cow::Owned);
        let controls = sample.trim_end_matches('\0').bytes().filter(|byte| matches!(byte, 0..=8 | 14..=25 | 27..=31));
        if controls.count() * 50 > sample.len() || start.starts_with(b"%PDF") || start.starts_with(&[0; 8]) {
            return Err(Unreadable::UnknownBinary.into());
        }
        let encoding = match judge()? {
            Encoding::Western { is_named: false } if foreign::is_likely(start) => Encoding::detected(start)?,
            other => other,
        };
        Ok(Self { encoding, lines: Lines::default() })
    }

    pub fn encoding(&self) -> &'static str {
        match &self.encoding {
            Encoding::Utf8 => "UTF-8",
            Encoding::Western { .. } => "windows-1252",
            Encoding::Utf16 { is_little_endian: true, .. } => "UTF-16LE",
            Encoding::Utf16 { .. } => "UTF-16BE",
            #[cfg(feature = "formats")]
            Encoding::Other(decoder) => decoder.encoding().name(),
        }
    }

    pub fn push(&mut self, bytes: &[u8], sink: &mut dyn Sink) -> Result<()> {
        bytes.chunks(1 << 18).try_for_each(|piece| {
            let converted = self.encoding.convert(piece);
            self.lines.push(converted.as_ref().map_or(piece, String::as_bytes), sink)
        })
    }

    pub fn end(&mut self, sink: &mut dyn Sink) -> Result<()> {
        self.lines.end(sink)
    }
}

/// UTF-16 without a mark shows itself by a zero in every other byte.
fn wide(start: &[u8]) -> Option<Encoding> {
    let zeros = |offset| start.iter().skip(offset).step_by(2).filter(|byte| **byte == 0).count();
    [1, 0]
        .into_iter()
        .find(|high| zeros(*high) * 3 > start.len() && zeros(1 - high) * 50 < start.len())
        .map(|high| Encoding::utf16(high == 1))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_western_code_page_is_that_of_the_encoding_standard() {
        let bytes = Vec::from_iter(0..=255);
        assert_eq!(super::decode(&bytes), encoding_rs::WINDOWS_1252.decode_without_bom_handling(&bytes).0);
    }
}
