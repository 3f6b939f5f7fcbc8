//! Why some bytes give no lines.

use crate::format::count;
use crate::notice::Error;

#[derive(Clone, Debug)]
pub(in crate::ingest) enum Unreadable {
    /// With the cause, as the format's reader gives it.
    Damaged(String),
    NestedArchive,
    /// Sizes are in bytes.
    LargeArchive {
        limit: u64,
    },
    LongLine {
        line: usize,
        limit: usize,
    },
    UnknownBinary,
}

impl From<Unreadable> for Error {
    fn from(failure: Unreadable) -> Self {
        use Unreadable::*;
        let (code, message) = match failure {
            Damaged(cause) => (
                "damaged_file",
                format!("The file is damaged, cut short or locked ({cause}). Fetch it again, or save it as CSV."),
            ),
            NestedArchive => ("archive", "This is an archive inside an archive. Unpack it first.".into()),
            LargeArchive { limit } => (
                "too_large",
                format!(
                    "An archive may unpack to at most {} MB. Save the data as plain CSV, which is streamed.",
                    count((limit / super::MEGABYTE) as usize),
                ),
            ),
            LongLine { line, limit } => (
                "line_too_long",
                format!("Line {line} is longer than {} kB. Save the record with one reading on each line.", limit / 1000),
            ),
            UnknownBinary => (
                "binary_file",
                "This is a binary file of a kind that is not read. Export the record as CSV, .xlsx, JSON, NetCDF, TDMS, \
                 MAT or Parquet."
                    .into(),
            ),
        };
        Error::new(code, message)
    }
}

pub(in crate::ingest) fn damaged(cause: impl ToString) -> Error {
    Unreadable::Damaged(cause.to_string()).into()
}
