//! What the first bytes of a file say that it is.

use serde::de::IgnoredAny;

use super::text::decode_utf16;

/// A format that is not read line by line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::ingest) enum Format {
    /// A workbook or an archive.
    Zip,
    Xls,
    NetCdf,
    Mat,
    Parquet,
    Tdms,
    Json,
    Siwim,
}

impl Format {
    pub(super) fn of(start: &[u8]) -> Option<Self> {
        Some(match start {
            [b'P', b'K', 3, 4, ..] => Self::Zip,
            [0xd0, 0xcf, 0x11, 0xe0, ..] => Self::Xls,
            [b'C', b'D', b'F', 1 | 2 | 5, ..] | [0x89, b'H', b'D', b'F', ..] => Self::NetCdf,
            [b'P', b'A', b'R', b'1', 0x15, ..] => Self::Parquet,
            [b'T', b'D', b'S', b'm', _, 0, ..] => Self::Tdms,
            _ if matches!(start.get(124..128), Some(b"\0\x01IM" | b"\x01\0MI" | b"\0\x02IM")) => Self::Mat,
            _ if is_json(start) => Self::Json,
            _ if is_siwim(start) => Self::Siwim,
            _ => return None,
        })
    }
}

fn is_siwim(start: &[u8]) -> bool {
    let is_markup = start.strip_prefix(b"\xef\xbb\xbf").unwrap_or(start).trim_ascii_start().starts_with(b"<");
    is_markup && [&b"<swd"[..], b"<wim>"].iter().any(|tag| memchr::memmem::find(start, tag).is_some())
}

/// No table of text begins with `{"` or `[[1`, so such a file is JSON even if it is broken. After a single `[` it must
/// be well formed, since headings and titles stand in brackets too.
fn is_json(start: &[u8]) -> bool {
    let text = decode_utf16(start).unwrap_or_else(|| String::from_utf8_lossy(start).into());
    let text = text.trim_start_matches('\u{feff}');
    let marks = Vec::from_iter(text.bytes().filter(|byte| !byte.is_ascii_whitespace()).take(16));
    let depth = marks.iter().take_while(|mark| **mark == b'[').count();
    match (depth, &marks[depth..]) {
        (_, [b'{', b'"' | b'\'' | b'}', ..]) | (2.., [b'"' | b'-' | b'0'..=b'9', ..]) => true,
        (0, _) => false,
        _ => {
            // The sample may end within a number.
            let whole = text.trim_end_matches(|letter| "0123456789.eE+-".contains(letter)).replace("NaN", "0");
            let values = serde_json::Deserializer::from_str(&whole).into_iter::<IgnoredAny>();
            whole.contains(',') && values.filter_map(Result::err).all(|error| error.is_eof())
        }
    }
}
