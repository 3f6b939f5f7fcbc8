//! Parquet tables. Columns of lists and maps are named, but not read.

mod pages;
mod values;

use bytes::Bytes;
use parquet::basic::Compression;
use parquet::column::reader::get_column_reader;
use parquet::file::metadata::{FileMetaData, ParquetMetaDataReader, RowGroupMetaData};
use parquet::schema::types::ColumnDescPtr;

use super::columns;
use super::refusal::{Bulk, Refusal};
use crate::ingest::bytes::{MEGABYTE, Sink, damaged};
use crate::ingest::entry::Entry;
use crate::ingest::heading::Heading;
use crate::ingest::report::Account;
use crate::notice::Result;
use pages::Pages;

const LARGEST_GROUP: u64 = 600 * MEGABYTE;
const BATCH: usize = 1024;

pub(super) fn read(bytes: Vec<u8>, account: &mut Account, sink: &mut dyn Sink) -> Result<()> {
    account.add_format("Parquet");
    let file = Bytes::from(bytes);
    let metadata = ParquetMetaDataReader::new().parse_and_finish(&file).map_err(damaged)?;
    let (schema, groups) = (metadata.file_metadata().schema_descr().columns(), metadata.row_groups());
    let rows = groups.iter().fold(0, |rows: u64, group| rows.saturating_add(group.num_rows() as u64));
    columns::check_size(rows, schema.len())?;
    let durations = durations(metadata.file_metadata()).unwrap_or_default();
    sink.declare(schema.iter().map(|column| heading(column, &durations)).collect());
    let (mut entries, mut number) = (vec![Entry::Empty; schema.len()], 0);
    for group in groups {
        check(group)?;
        let (rows, mut readers) = (group.num_rows() as usize, Vec::new());
        for (place, (column, chunk)) in schema.iter().zip(group.columns()).enumerate() {
            if column.max_rep_level() == 0 && rows > 0 {
                let pages = Pages::new(&file, chunk, rows).map_err(damaged)?;
                readers.push((place, get_column_reader(column.clone(), Box::new(pages)), Vec::new()));
            }
        }
        for row in 0..rows {
            for (place, reader, batch) in &mut readers {
                if row % BATCH == 0 {
                    *batch = values::read(reader, &schema[*place], BATCH.min(rows - row)).map_err(damaged)?;
                }
                entries[*place] = std::mem::take(&mut batch[row % BATCH]);
            }
            number += 1;
            sink.row(number, &entries)?;
        }
    }
    Ok(())
}

/// The names and units of the columns of durations. Parquet has no such type, so pandas notes them beside the table.
fn durations(metadata: &FileMetaData) -> Option<Vec<(String, String)>> {
    let note = metadata.key_value_metadata()?.iter().find(|entry| entry.key == "pandas")?;
    let note: serde_json::Value = serde_json::from_str(note.value.as_ref()?).ok()?;
    let duration = |column: &serde_json::Value| {
        let unit = column["numpy_type"].as_str()?.strip_prefix("timedelta64[")?.strip_suffix(']')?;
        Some((column["field_name"].as_str()?.into(), unit.into()))
    };
    Some(note["columns"].as_array()?.iter().filter_map(duration).collect())
}

fn heading(column: &ColumnDescPtr, durations: &[(String, String)]) -> Heading {
    let name = column.path().string();
    let unit = durations.iter().find(|(field, _)| *field == name).map(|(_, unit)| unit);
    // That is what pandas calls an index without a name.
    let name = if name.starts_with("__index_level_") { "index" } else { &name };
    let is_list = column.max_rep_level() > 0;
    let heading = Heading { is_unread: is_list, is_no_load: is_list, ..Heading::new(name) };
    match unit {
        Some(unit) => Heading { meaning: "time".into(), ..heading.with_unit(unit) },
        None => heading,
    }
}

fn check(group: &RowGroupMetaData) -> Result<()> {
    for chunk in group.columns() {
        match chunk.compression() {
            Compression::LZO => return Err(Refusal::ParquetCodec("LZO").into()),
            Compression::BROTLI(_) => return Err(Refusal::ParquetCodec("Brotli").into()),
            _ => {}
        }
    }
    let size = group.columns().iter().fold(0, |size: u64, chunk| size.saturating_add(chunk.uncompressed_size() as u64));
    if size > LARGEST_GROUP { Err(Refusal::TooManyBytes(Bulk::ParquetGroup, LARGEST_GROUP).into()) } else { Ok(()) }
}
