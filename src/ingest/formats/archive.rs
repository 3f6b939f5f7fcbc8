//! A zip archive with one record in it.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::Refusal;
use crate::ingest::bytes::{Sink, Source, damaged};
use crate::ingest::report::{Account, quoted};
use crate::notice::Result;

/// Passes on the only file, or the data file of a DWD download.
pub(super) fn read(bytes: &[u8], inner: &mut Source, account: &mut Account, sink: &mut dyn Sink) -> Result<()> {
    account.add_format("zip");
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut names: Vec<String> = archive.file_names().flatten().map(String::from).collect();
    names.retain(|name| !name.ends_with('/') && !name.starts_with("__MACOSX") && !name.ends_with(".tdms_index"));
    if names.iter().any(|name| name.starts_with("produkt_")) {
        names.retain(|name| name.starts_with("produkt_"));
    }
    let [name] = &names[..] else {
        return Err(Refusal::SeveralMembers(names.len()).into());
    };
    account.explain(format!("The file {} was read from the archive.", quoted(name)));
    let (mut member, mut buffer) = (archive.by_name(name).map_err(damaged)?, vec![0; 1 << 16]);
    loop {
        match member.read(&mut buffer).map_err(damaged)? {
            0 => return inner.end(sink),
            length => inner.push(&buffer[..length], sink)?,
        }
    }
}
