//! JSON, whatever its shape: `tree` parses it, `tables` finds all that repeats in it, and the `sheet` that is chosen is
//! sent with what its `envelope` says of it.

mod envelope;
mod field;
mod sheet;
mod tables;
mod tree;

use std::collections::HashSet;

use super::refusal::{Item, Refusal};
use super::sheets;
use crate::ingest::bytes::{Sink, decode, decode_utf16};
use crate::ingest::report::Account;
use crate::notice::Result;
use crate::settings::Settings;
use sheet::Sheet;
use tables::Tables;

/// Each takes up to 64 bytes of memory, however few it has in the file.
const MOST_VALUES: usize = 10_000_000;

pub(super) fn read(bytes: Vec<u8>, settings: &Settings, account: &mut Account, sink: &mut dyn Sink) -> Result<()> {
    account.add_format("JSON");
    let mut bytes = decode_utf16(&bytes).map_or(bytes, String::into_bytes);
    Item::JsonValues.check(memchr::memchr3_iter(b',', b'[', b'{', &bytes).count(), MOST_VALUES)?;
    tree::quote_python_numbers(&mut bytes);
    let text = decode(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes));
    let root = tree::parse(&text)?;
    let tables = Tables::of(&root)?;
    let all = Sheet::all(&tables);
    if all.is_empty() {
        return Err(Refusal::NoSeries.into());
    }
    let mut names = HashSet::new();
    let listed = all.iter().enumerate().map(|(place, sheet)| {
        let path = Some(tables.full_path(sheet.twins[0])).filter(|path| !path.is_empty()).unwrap_or("top level".into());
        let name = if names.insert(path.clone()) { path } else { format!("{path} ({})", place + 1) };
        sheets::Sheet { name, is_hidden: false }
    });
    let listed = Vec::from_iter(listed);
    all[sheets::choose(&listed, |place| all[place].survey(), settings.sheet.as_deref(), account)?].send(sink)
}
