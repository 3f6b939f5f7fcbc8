//! What a format left out of its rows.

use super::refusal::{MOST_OFFERED, read_sheet};
use super::sheets::Sheet;
use crate::format::{counted, short};
use crate::ingest::entry::MOST_COLUMNS;
use crate::ingest::report::quoted;
use crate::notice::Severity::{Caution, Note, Serious};
use crate::notice::{Remedy, Warning};

/// The most names or values that are listed.
const MOST_LISTED: usize = 8;
/// More cells than this beyond the last column are no stray notes.
const FEW_STRAYS: usize = 20;

#[derive(Clone, Debug)]
pub(super) enum Omission {
    OtherSheets {
        chosen: String,
        rivals: Vec<Sheet>,
    },
    FarCells(usize),
    MatObjects(Vec<String>),
    CutShort,
    UnevenChunks(usize),
    OtherGroups {
        group: String,
        channel: String,
        others: usize,
    },
    LateChannels(Vec<String>),
    /// The `values` that lie farthest out come first.
    OutsideValidRange {
        variable: String,
        range: [f64; 2],
        values: Vec<f64>,
    },
}

impl From<Omission> for Warning {
    fn from(omission: Omission) -> Self {
        use Omission::*;
        let names = |names: &[String]| listed(names.iter().map(|name| quoted(name)), MOST_LISTED);
        match omission {
            OtherSheets { chosen, rivals } => {
                let name = |sheet: &Sheet| quoted(&sheet.name) + if sheet.is_hidden { " (hidden)" } else { "" };
                let message = format!(
                    "Only the sheet {} was read. There are also numbers in {}. Another sheet can be chosen.",
                    quoted(&chosen),
                    listed(rivals.iter().map(name), MOST_OFFERED),
                );
                let others = rivals.iter().take(MOST_OFFERED).map(|sheet| read_sheet(&sheet.name));
                Warning::new(
                    if rivals.iter().all(|sheet| sheet.is_hidden) { Note } else { Caution },
                    "other_sheets",
                    message,
                )
                .offering([Remedy::confirm("This is the right sheet", "sheet")].into_iter().chain(others))
            }
            FarCells(cells) => Warning::new(
                if cells > FEW_STRAYS { Serious } else { Note },
                "far_cells",
                format!(
                    "Left out: {} beyond column {MOST_COLUMNS}. If the loads run along a row, save them as a column.",
                    counted(cells, "cell"),
                ),
            ),
            MatObjects(paths) => Warning::new(
                Caution,
                "unread_channels",
                format!(
                    "Not read, since only MATLAB can open a datetime, a table or another object: {}. Save times with \
                     datenum, and tables with writetable.",
                    names(&paths),
                ),
            ),
            CutShort => Warning::new(
                Caution,
                "cut_short",
                "The file ends in the middle of a segment, as when a logger is cut off. What it holds up to there was \
                 read. If the record should be longer, fetch it again.",
            ),
            UnevenChunks(segments) => Warning::new(
                Serious,
                "cut_short",
                format!(
                    "Left out: the last values of {}. They do not divide among the channels, so nothing tells whose they \
                     are. Export the record again, or as CSV.",
                    counted(segments, "segment"),
                ),
            ),
            OtherGroups { group, channel, others } => Warning::new(
                Serious,
                "several_series",
                format!(
                    "Only the group {} was read, and {} is also in {}. If they are parts of one record, export them as one.",
                    quoted(&group),
                    quoted(&channel),
                    counted(others, "other group"),
                ),
            ),
            LateChannels(paths) => Warning::new(
                Caution,
                "unread_channels",
                format!("Some channels begin late in the file: {}. Export one on its own to read it.", names(&paths)),
            )
            .offering([Remedy::choose("Or name it", "value")]),
            OutsideValidRange { variable, range: [low, high], values } => {
                let range = match (low.is_finite(), high.is_finite()) {
                    (true, true) => format!("from {} to {}", short(low, 6), short(high, 6)),
                    (true, false) => format!("from {}", short(low, 6)),
                    (false, _) => format!("up to {}", short(high, 6)),
                };
                let message = format!(
                    "The file says that {} is valid {range}. Left out for that reason: {} ({}). They do not look like \
                     codes for a missing value, so they may be real. Say whether to keep them.",
                    quoted(&variable),
                    counted(values.len(), "value"),
                    listed(values.iter().map(|value| short(*value, 6)), MOST_LISTED),
                );
                Warning::new(Serious, "outside_valid_range", message).offering([
                    Remedy::set("Keep them, and ignore the flags", "flags", "no"),
                    Remedy::set("Leave them out", "flags", "yes"),
                ])
            }
        }
    }
}

fn listed(items: impl ExactSizeIterator<Item = String>, most: usize) -> String {
    let rest = if items.len() > most { " and more" } else { "" };
    Vec::from_iter(items.take(most)).join(", ") + rest
}
