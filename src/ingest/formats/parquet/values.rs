//! The values of one Parquet column, by its logical type.

use half::f16;
use num_bigint::BigInt;
use parquet::basic::{ConvertedType, LogicalType, TimeUnit};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::errors::{ParquetError, Result};
use parquet::schema::types::ColumnDescriptor;

use crate::ingest::entry::Entry;
use crate::ingest::formats::scalar::widened;
use crate::ingest::stamp::DAY;

/// The bytes of a text that are kept.
const LONGEST: usize = 200;

/// What a stored value stands for.
#[derive(Clone, Copy)]
enum Meaning {
    Plain,
    Unsigned,
    /// A number of 16 bits.
    Half,
    /// With the power of ten that it is divided by.
    Decimal(i32),
    /// With the microseconds in a unit, as a fraction.
    Moment(i64, i64),
    Clock(i64, i64),
}

impl Meaning {
    fn of(column: &ColumnDescriptor) -> Self {
        let fraction = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => (1000, 1),
            TimeUnit::MICROS => (1, 1),
            TimeUnit::NANOS => (1, 1000),
        };
        match (column.logical_type_ref(), column.converted_type()) {
            (Some(LogicalType::Timestamp(time)), _) => Self::Moment(fraction(&time.unit).0, fraction(&time.unit).1),
            (Some(LogicalType::Time(time)), _) => Self::Clock(fraction(&time.unit).0, fraction(&time.unit).1),
            (Some(LogicalType::Float16), _) => Self::Half,
            (_, ConvertedType::TIMESTAMP_MILLIS) => Self::Moment(1000, 1),
            (_, ConvertedType::TIMESTAMP_MICROS) => Self::Moment(1, 1),
            (_, ConvertedType::TIME_MILLIS) => Self::Clock(1000, 1),
            (_, ConvertedType::TIME_MICROS) => Self::Clock(1, 1),
            (_, ConvertedType::DATE) => Self::Moment(DAY, 1),
            (_, ConvertedType::DECIMAL) => Self::Decimal(column.type_scale()),
            (_, ConvertedType::UINT_32 | ConvertedType::UINT_64) => Self::Unsigned,
            _ => Self::Plain,
        }
    }

    fn of_whole(self, signed: i64, unsigned: u64) -> Entry {
        match self {
            Self::Plain | Self::Half => Entry::Number(signed as f64),
            Self::Unsigned => Entry::Number(unsigned as f64),
            Self::Decimal(scale) => Entry::Number(signed as f64 / 10f64.powi(scale)),
            Self::Moment(times, over) => Entry::Moment(signed.saturating_mul(times).div_euclid(over)),
            Self::Clock(times, over) => Entry::Clock(signed.saturating_mul(times).div_euclid(over)),
        }
    }

    fn of_bytes(self, bytes: &[u8]) -> Entry {
        let kept = &bytes[..bytes.len().min(LONGEST)];
        match (self, bytes) {
            (Self::Half, &[low, high]) => Entry::Number(f16::from_le_bytes([low, high]).to_f64()),
            // By way of text, the number is rounded only once.
            (Self::Decimal(scale), _) if kept == bytes => {
                let text = format!("{}e{}", BigInt::from_signed_bytes_be(bytes), -i64::from(scale));
                text.parse().map_or(Entry::Text(text), Entry::Number)
            }
            _ => Entry::Text(String::from_utf8_lossy(kept).into()),
        }
    }
}

/// The next `rows` cells.
pub(super) fn read(reader: &mut ColumnReader, column: &ColumnDescriptor, rows: usize) -> Result<Vec<Entry>> {
    let (meaning, present) = (Meaning::of(column), column.max_def_level());
    match reader {
        ColumnReader::BoolColumnReader(reader) => cells(reader, rows, present, |flag| Entry::Text(flag.to_string())),
        ColumnReader::Int32ColumnReader(reader) => {
            cells(reader, rows, present, |whole| meaning.of_whole(whole.into(), (whole as u32).into()))
        }
        ColumnReader::Int64ColumnReader(reader) => {
            cells(reader, rows, present, |whole| meaning.of_whole(whole, whole as u64))
        }
        ColumnReader::Int96ColumnReader(reader) => cells(reader, rows, present, |time| Entry::Moment(time.to_micros())),
        ColumnReader::FloatColumnReader(reader) => {
            cells(reader, rows, present, |single| Entry::Number(widened(single)))
        }
        ColumnReader::DoubleColumnReader(reader) => cells(reader, rows, present, Entry::Number),
        ColumnReader::ByteArrayColumnReader(reader) => {
            cells(reader, rows, present, |bytes| meaning.of_bytes(bytes.data()))
        }
        ColumnReader::FixedLenByteArrayColumnReader(reader) => {
            cells(reader, rows, present, |bytes| meaning.of_bytes(bytes.data()))
        }
    }
}

/// A row has a value if its level is that of one `present`.
fn cells<T: DataType>(
    reader: &mut ColumnReaderImpl<T>,
    rows: usize,
    present: i16,
    entry: impl Fn(T::T) -> Entry,
) -> Result<Vec<Entry>> {
    let (mut levels, mut values) = (Vec::new(), Vec::new());
    if reader.read_records(rows, Some(&mut levels), None, &mut values)?.0 != rows {
        return Err(ParquetError::General("a column is shorter than the table".into()));
    }
    let mut values = values.into_iter();
    let cell =
        |row| if levels.get(row).is_none_or(|level| *level == present) { values.next().map(&entry) } else { None };
    Ok((0..rows).map(cell).map(Option::unwrap_or_default).collect())
}
