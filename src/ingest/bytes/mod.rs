//! From the bytes of a file, whatever their container, to numbered lines.

mod lines;
mod text;
mod workbook;

use std::io::{Cursor, Read, Write};

use flate2::write::MultiGzDecoder;
use zip::ZipArchive;

use super::report::{Account, quoted};
use crate::notice::{Error, Result};
use crate::settings::Settings;
use text::Text;
pub(super) use text::decode;

/// How many bytes tell what a file is.
const SIGNATURE: usize = 4096;
const MEGABYTE: u64 = 1_000_000;
/// A workbook or zip archive cannot be streamed, so it is held whole.
const LARGEST_HELD: u64 = 60 * MEGABYTE;
const LARGEST_UNPACKED: u64 = 2000 * MEGABYTE;

/// Whatever takes the lines of a file.
pub(super) trait Sink {
    /// Takes one line, without its ending. Numbers start from 1.
    fn line(&mut self, number: usize, text: &[u8]) -> Result<()>;
    /// Says that the lines to come are the rows of a sheet, with tabs between the cells.
    fn expect_sheet(&mut self);
}

/// One file on its way to lines.
pub(super) struct Source {
    settings: Settings,
    state: State,
    /// The bytes taken so far, if they come out of an archive.
    unpacked: Option<u64>,
    account: Account,
}

enum State {
    Unknown(Vec<u8>),
    Text(Text),
    Gzip(Box<(MultiGzDecoder<Vec<u8>>, Source)>),
    Held(Vec<u8>),
    Zipped(Box<Source>),
}

impl Source {
    pub fn new(settings: &Settings) -> Self {
        let state = State::Unknown(Vec::new());
        Self { settings: settings.clone(), state, unpacked: None, account: Account::default() }
    }

    fn inner(&self) -> Self {
        Self { unpacked: Some(0), ..Self::new(&self.settings) }
    }

    pub fn push(&mut self, bytes: &[u8], sink: &mut impl Sink) -> Result<()> {
        match &mut self.state {
            State::Unknown(start) => {
                let (first, rest) = bytes.split_at(bytes.len().min(SIGNATURE - start.len()));
                start.extend_from_slice(first);
                if start.len() == SIGNATURE {
                    self.identify(sink)?;
                    self.push(rest, sink)?;
                }
            }
            State::Text(text) => text.push(bytes, sink)?,
            State::Gzip(gzip) => {
                let (decoder, inner) = &mut **gzip;
                // Deflate expands by at most about 1,000 times, so small pieces bound the memory.
                for piece in bytes.chunks(4096) {
                    decoder.write_all(piece).map_err(damaged)?;
                    inner.push_unpacked(decoder.get_ref(), sink)?;
                    decoder.get_mut().clear();
                }
            }
            State::Held(held) if (held.len() + bytes.len()) as u64 > LARGEST_HELD => {
                return Err(too_large("A workbook or zip archive may have", LARGEST_HELD));
            }
            State::Held(held) => held.extend_from_slice(bytes),
            State::Zipped(_) => {}
        }
        Ok(())
    }

    fn push_unpacked(&mut self, bytes: &[u8], sink: &mut impl Sink) -> Result<()> {
        self.unpacked = self.unpacked.map(|total| total + bytes.len() as u64);
        if self.unpacked > Some(LARGEST_UNPACKED) {
            return Err(too_large("An archive may unpack to", LARGEST_UNPACKED));
        }
        self.push(bytes, sink)
    }

    fn identify(&mut self, sink: &mut impl Sink) -> Result<()> {
        let State::Unknown(start) = &mut self.state else { return Ok(()) };
        let start = std::mem::take(start);
        self.state = match start[..] {
            [0x1f, 0x8b, ..] if self.unpacked.is_some() => return Err(nested()),
            [0x1f, 0x8b, ..] => State::Gzip(Box::new((MultiGzDecoder::new(Vec::new()), self.inner()))),
            [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => State::Held(Vec::new()),
            _ => State::Text(Text::new(&start, self.settings.encoding.as_deref())?),
        };
        self.push(&start, sink)
    }

    pub fn end(&mut self, sink: &mut impl Sink) -> Result<()> {
        self.identify(sink)?;
        match &mut self.state {
            State::Unknown(_) | State::Zipped(_) => Ok(()),
            State::Text(text) => text.end(sink),
            State::Gzip(gzip) => {
                let (decoder, inner) = &mut **gzip;
                decoder.try_finish().map_err(damaged)?;
                inner.push_unpacked(decoder.get_ref(), sink)?;
                inner.end(sink)
            }
            State::Held(held) => {
                let held = std::mem::take(held);
                match workbook::Format::of(&held)? {
                    Some(format) => workbook::read(&held, format, &self.settings, &mut self.account, sink),
                    None if self.unpacked.is_some() => Err(nested()),
                    None => self.unzip(&held, sink),
                }
            }
        }
    }

    /// Reads the only file of a zip archive, or the data file of a DWD download.
    fn unzip(&mut self, bytes: &[u8], sink: &mut impl Sink) -> Result<()> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut names: Vec<String> = archive.file_names().flatten().map(String::from).collect();
        names.retain(|name| !name.ends_with('/') && !name.starts_with("__MACOSX"));
        if names.iter().any(|name| name.starts_with("produkt_")) {
            names.retain(|name| name.starts_with("produkt_"));
        }
        let [name] = &names[..] else {
            let message = format!("The archive holds {} files. Unpack it and open those you want.", names.len());
            return Err(Error::new("archive", message));
        };
        self.account.explain(format!("The file {} was read from the archive.", quoted(name)));
        let mut member = archive.by_name(name).map_err(damaged)?;
        let (mut inner, mut buffer) = (self.inner(), vec![0; 1 << 16]);
        let outcome = (|| loop {
            match member.read(&mut buffer).map_err(damaged)? {
                0 => return inner.end(sink),
                length => inner.push_unpacked(&buffer[..length], sink)?,
            }
        })();
        self.state = State::Zipped(Box::new(inner));
        outcome
    }

    /// Adds the container, the encoding and the choice of sheet to an account of the table.
    pub fn describe(self, account: &mut Account) {
        let container = match self.state {
            State::Unknown(_) => String::new(),
            State::Held(_) => self.account.file.format,
            State::Text(text) => {
                account.chosen.encoding = Some(text.encoding().name().to_lowercase());
                text.encoding().name().into()
            }
            State::Gzip(gzip) => {
                gzip.1.describe(account);
                "gzip".into()
            }
            State::Zipped(inner) => {
                inner.describe(account);
                "zip".into()
            }
        };
        let format = &mut account.file.format;
        if !format.is_empty() && !container.is_empty() {
            format.push_str("; ");
        }
        format.push_str(&container);
        account.file.sheets.extend(self.account.file.sheets);
        account.file.reasons.extend(self.account.file.reasons);
        account.warnings.extend(self.account.warnings);
        account.chosen.fill_from(&self.account.chosen);
    }
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    let message = format!("The file is damaged, cut short or locked ({cause}). Fetch it again, or save it as CSV.");
    Error::new("damaged_file", message)
}

fn nested() -> Error {
    Error::new("archive", "This is an archive inside an archive. Unpack it first.")
}

fn too_large(what: &str, limit: u64) -> Error {
    let limit = crate::format::count((limit / MEGABYTE) as usize);
    Error::new("too_large", format!("{what} at most {limit} MB. Save the data as plain CSV, which is streamed."))
}
