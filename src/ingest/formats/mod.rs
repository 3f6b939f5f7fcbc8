//! Formats that are not read line by line. Each yields typed rows.

mod archive;
mod columns;
mod json;
mod mat;
mod netcdf;
mod omission;
mod parquet;
mod refusal;
mod scalar;
mod sheets;
mod siwim;
mod tdms;
mod workbook;

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::bytes::{Format, MEGABYTE, Sink, Source, Unreadable, damaged};
use super::report::Account;
use crate::notice::Result;
use crate::settings::Settings;
use refusal::Bulk;
pub(super) use refusal::Refusal;
use tdms::Tdms;

const LARGEST_WORKBOOK: u64 = 60 * MEGABYTE;
const LARGEST_BINARY: u64 = 400 * MEGABYTE;
/// Its tree takes about five times as much memory.
const LARGEST_JSON: u64 = 100 * MEGABYTE;

thread_local! {
    /// While it is set, a panic becomes a refusal, and need not be printed.
    pub(crate) static CATCHES_PANICS: Cell<bool> = const { Cell::new(false) };
}

pub(super) struct Decoder {
    format: Format,
    settings: Settings,
    is_packed: bool,
    state: State,
    account: Account,
}

enum State {
    /// The format has to be seen whole.
    Held(Vec<u8>),
    Streamed(Box<Tdms>),
    /// The file that a zip archive held.
    Member(Box<Source>),
}

impl Decoder {
    /// `is_packed` if the file comes out of an archive.
    pub fn new(format: Format, settings: &Settings, is_packed: bool) -> Self {
        let state =
            if format == Format::Tdms { State::Streamed(Tdms::new(settings).into()) } else { State::Held(Vec::new()) };
        Self { format, settings: settings.clone(), is_packed, state, account: Account::default() }
    }

    pub fn push(&mut self, bytes: &[u8], sink: &mut dyn Sink) -> Result<()> {
        let (bulk, limit) = match self.format {
            Format::Zip | Format::Xls => (Bulk::Workbook, LARGEST_WORKBOOK),
            Format::Json => (Bulk::Json, LARGEST_JSON),
            _ => (Bulk::Binary, LARGEST_BINARY),
        };
        match &mut self.state {
            State::Held(held) if (held.len() + bytes.len()) as u64 > limit => {
                return Err(Refusal::TooManyBytes(bulk, limit).into());
            }
            State::Held(held) => held.extend_from_slice(bytes),
            State::Streamed(tdms) => tdms.push(bytes, sink)?,
            State::Member(_) => {}
        }
        Ok(())
    }

    pub fn end(&mut self, sink: &mut dyn Sink) -> Result<()> {
        let bytes = match &mut self.state {
            State::Held(held) => std::mem::take(held),
            State::Streamed(tdms) => return tdms.end(sink, &mut self.account),
            State::Member(_) => return Ok(()),
        };
        // The libraries are not ours, and a damaged file could make one panic.
        CATCHES_PANICS.set(true);
        let outcome = catch_unwind(AssertUnwindSafe(|| self.read(bytes, sink)));
        CATCHES_PANICS.set(false);
        outcome.unwrap_or_else(|_| Err(damaged("its parts do not fit together")))
    }

    fn read(&mut self, bytes: Vec<u8>, sink: &mut dyn Sink) -> Result<()> {
        let (settings, account) = (&self.settings, &mut self.account);
        match self.format {
            Format::NetCdf => netcdf::read(bytes, settings, account, sink),
            Format::Mat => mat::read(bytes, settings, account, sink),
            Format::Parquet => parquet::read(bytes, account, sink),
            Format::Json => json::read(bytes, settings, account, sink),
            Format::Siwim => siwim::read(&bytes, account, sink),
            _ => match workbook::Kind::of(&bytes)? {
                Some(kind) => workbook::read(&bytes, kind, settings, account, sink),
                None if self.is_packed => Err(Unreadable::NestedArchive.into()),
                None => {
                    let mut member = Source::packed(settings);
                    let outcome = archive::read(&bytes, &mut member, account, sink);
                    self.state = State::Member(member.into());
                    outcome
                }
            },
        }
    }

    /// Adds the format, and what was chosen within it, to an account of the table.
    pub fn describe(self, account: &mut Account) {
        if let State::Member(member) = self.state {
            member.describe(account);
        }
        let Account { file, chosen, warnings, .. } = self.account;
        account.add_format(&file.format);
        account.file.sheets.extend(file.sheets);
        account.file.reasons.extend(file.reasons);
        account.chosen.fill_from(&chosen);
        account.warnings.extend(warnings);
    }
}
