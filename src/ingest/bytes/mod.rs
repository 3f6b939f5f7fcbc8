//! From the bytes of a file, whatever their container, to numbered lines or typed rows.

mod foreign;
mod gzip;
mod lines;
mod quoting;
mod signature;
mod text;
mod unreadable;

use super::entry::Entry;
#[cfg(feature = "formats")]
use super::formats::Decoder;
use super::heading::Heading;
use super::report::Account;
use super::vehicles::Translator;
use crate::notice::Result;
use crate::settings::Settings;
use gzip::Gzip;
pub(super) use signature::Format;
use text::Text;
pub(super) use text::decode;
#[cfg(feature = "formats")]
pub(super) use text::decode_utf16;
pub(super) use unreadable::{Unreadable, damaged};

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
    Vehicles(Text, Translator),
    Gzip(Box<(Gzip, Source)>),
    #[cfg(feature = "formats")]
    Typed(Box<Decoder>),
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
            return Err(Unreadable::LargeArchive { limit: LARGEST_UNPACKED }.into());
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
            State::Vehicles(text, translator) => text.push(bytes, &mut translator.before(sink)),
            State::Gzip(gzip) => {
                let (decoder, inner) = &mut **gzip;
                decoder.push(bytes, &mut |unpacked| inner.push(unpacked, sink))
            }
            #[cfg(feature = "formats")]
            State::Typed(decoder) => decoder.push(bytes, sink),
        }
    }

    fn identify(&mut self, sink: &mut dyn Sink) -> Result<()> {
        let State::Unknown(start) = &mut self.state else { return Ok(()) };
        let start = std::mem::take(start);
        self.state = match (&start[..], Format::of(&start)) {
            ([0x1f, 0x8b, ..], _) if self.unpacked.is_some() => return Err(Unreadable::NestedArchive.into()),
            ([0x1f, 0x8b, ..], _) => State::Gzip(Box::new((Gzip::default(), Self::packed(&self.settings)))),
            #[cfg(feature = "formats")]
            (_, Some(format)) => State::Typed(Box::new(Decoder::new(format, &self.settings, self.unpacked.is_some()))),
            #[cfg(not(feature = "formats"))]
            (_, Some(_)) => return Err(super::needs_formats()),
            (_, None) => {
                let text = Text::new(&start, self.settings.encoding.as_deref())?;
                match Translator::of(&start, &self.settings) {
                    Some(translator) => State::Vehicles(text, translator),
                    None => State::Text(text),
                }
            }
        };
        self.push(&start, sink)
    }

    pub fn end(&mut self, sink: &mut dyn Sink) -> Result<()> {
        self.identify(sink)?;
        match &mut self.state {
            State::Unknown(_) => Ok(()),
            State::Text(text) => text.end(sink),
            State::Vehicles(text, translator) => text.end(&mut translator.before(sink)),
            State::Gzip(gzip) => {
                let (decoder, inner) = &mut **gzip;
                decoder.end(&mut |unpacked| inner.push(unpacked, sink))?;
                inner.end(sink)
            }
            #[cfg(feature = "formats")]
            State::Typed(decoder) => decoder.end(sink),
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
            State::Vehicles(_, translator) => account.add_format(translator.name()),
            State::Gzip(gzip) => {
                gzip.1.describe(account);
                account.add_format("gzip");
            }
            #[cfg(feature = "formats")]
            State::Typed(decoder) => decoder.describe(account),
        }
    }
}
