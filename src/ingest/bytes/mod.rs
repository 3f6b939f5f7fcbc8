//! From the bytes of a file, whatever their container, to numbered lines or typed rows.

mod gzip;
mod lines;
mod quoting;
mod text;

use super::entry::Entry;
#[cfg(feature = "formats")]
use super::formats::Decoder;
use super::heading::Heading;
use super::report::Account;
use crate::notice::{Error, Result};
use crate::settings::Settings;
use gzip::Gzip;
use text::Text;
pub(super) use text::decode;

/// How many bytes tell what a file is.
const SIGNATURE: usize = 4096;
pub(super) const MEGABYTE: u64 = 1_000_000;
const LARGEST_UNPACKED: u64 = 2000 * MEGABYTE;

/// Whatever takes the contents of a file. Numbers start from 1.
pub(super) trait Sink {
    /// Takes one line of text, without its ending.
    fn line(&mut self, number: usize, text: &[u8]) -> Result<()>;
    fn row(&mut self, number: usize, entries: &[Entry]) -> Result<()>;
    /// Names the columns of the rows to come, which then have no header.
    fn declare(&mut self, headings: Vec<Heading>);
}

/// A format other than text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Binary {
    /// A workbook or an archive.
    Zip,
    Xls,
    NetCdf,
    Mat,
    Parquet,
    Tdms,
}

impl Binary {
    fn of(start: &[u8]) -> Option<Self> {
        Some(match start {
            [b'P', b'K', 3, 4, ..] => Self::Zip,
            [0xd0, 0xcf, 0x11, 0xe0, ..] => Self::Xls,
            [b'C', b'D', b'F', 1 | 2 | 5, ..] | [0x89, b'H', b'D', b'F', ..] => Self::NetCdf,
            [b'P', b'A', b'R', b'1', 0x15, ..] => Self::Parquet,
            [b'T', b'D', b'S', b'm', _, 0, ..] => Self::Tdms,
            _ if matches!(start.get(124..128), Some(b"\0\x01IM" | b"\x01\0MI" | b"\0\x02IM")) => Self::Mat,
            _ => return None,
        })
    }
}

/// One file on its way to lines.
pub(super) struct Source {
    settings: Settings,
    state: State,
    /// The bytes taken so far, if they come out of an archive.
    unpacked: Option<u64>,
}

enum State {
    Unknown(Vec<u8>),
    Text(Text),
    Gzip(Box<(Gzip, Source)>),
    #[cfg(feature = "formats")]
    Binary(Box<Decoder>),
}

impl Source {
    pub fn new(settings: &Settings) -> Self {
        Self { settings: settings.clone(), state: State::Unknown(Vec::new()), unpacked: None }
    }

    /// For a file inside an archive.
    pub fn packed(settings: &Settings) -> Self {
        Self { unpacked: Some(0), ..Self::new(settings) }
    }

    pub fn push(&mut self, bytes: &[u8], sink: &mut dyn Sink) -> Result<()> {
        self.unpacked = self.unpacked.map(|total| total + bytes.len() as u64);
        if self.unpacked > Some(LARGEST_UNPACKED) {
            return Err(too_large("An archive may unpack to", LARGEST_UNPACKED));
        }
        match &mut self.state {
            State::Unknown(start) => {
                let (first, rest) = bytes.split_at(bytes.len().min(SIGNATURE - start.len()));
                start.extend_from_slice(first);
                if start.len() == SIGNATURE {
                    self.identify(sink)?;
                    self.push(rest, sink)?;
                }
                Ok(())
            }
            State::Text(text) => text.push(bytes, sink),
            State::Gzip(gzip) => {
                let (decoder, inner) = &mut **gzip;
                decoder.push(bytes, &mut |unpacked| inner.push(unpacked, sink))
            }
            #[cfg(feature = "formats")]
            State::Binary(decoder) => decoder.push(bytes, sink),
        }
    }

    fn identify(&mut self, sink: &mut dyn Sink) -> Result<()> {
        let State::Unknown(start) = &mut self.state else { return Ok(()) };
        let start = std::mem::take(start);
        self.state = match (&start[..], Binary::of(&start)) {
            ([0x1f, 0x8b, ..], _) if self.unpacked.is_some() => return Err(nested()),
            ([0x1f, 0x8b, ..], _) => State::Gzip(Box::new((Gzip::default(), Self::packed(&self.settings)))),
            #[cfg(feature = "formats")]
            (_, Some(format)) => State::Binary(Box::new(Decoder::new(format, &self.settings, self.unpacked.is_some()))),
            #[cfg(not(feature = "formats"))]
            (_, Some(_)) => return Err(super::needs_formats()),
            (_, None) => State::Text(Text::new(&start, self.settings.encoding.as_deref())?),
        };
        self.push(&start, sink)
    }

    pub fn end(&mut self, sink: &mut dyn Sink) -> Result<()> {
        self.identify(sink)?;
        match &mut self.state {
            State::Unknown(_) => Ok(()),
            State::Text(text) => text.end(sink),
            State::Gzip(gzip) => {
                let (decoder, inner) = &mut **gzip;
                decoder.end(&mut |unpacked| inner.push(unpacked, sink))?;
                inner.end(sink)
            }
            #[cfg(feature = "formats")]
            State::Binary(decoder) => decoder.end(sink),
        }
    }

    /// Adds the container, the encoding and the choice of sheet to an account of the table.
    pub fn describe(self, account: &mut Account) {
        match self.state {
            State::Unknown(_) => {}
            State::Text(text) => {
                account.chosen.encoding = Some(text.encoding().to_lowercase());
                account.add_format(text.encoding());
            }
            State::Gzip(gzip) => {
                gzip.1.describe(account);
                account.add_format("gzip");
            }
            #[cfg(feature = "formats")]
            State::Binary(decoder) => decoder.describe(account),
        }
    }
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    let message = format!("The file is damaged, cut short or locked ({cause}). Fetch it again, or save it as CSV.");
    Error::new("damaged_file", message)
}

pub(super) fn nested() -> Error {
    Error::new("archive", "This is an archive inside an archive. Unpack it first.")
}

pub(super) fn too_large(what: &str, limit: u64) -> Error {
    let limit = crate::format::count((limit / MEGABYTE) as usize);
    Error::new("too_large", format!("{what} at most {limit} MB. Save the data as plain CSV, which is streamed."))
}
