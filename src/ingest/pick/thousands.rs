//! Signs that thousands were misread, or that the values which reach them were lost.

use crate::ingest::dataset::{Dataset, Mark};
use crate::ingest::heading::is_among;
use crate::ingest::report::{Account, quoted};
use crate::ingest::skips::{Skip, Skips};
use crate::notice::{Remedy, Severity};

/// Units in which loads run to thousands, and are never given to three decimals.
const SMALL_UNITS: &str = "kg lb lbs lbf n l/s cfs m3/h m³/h";

pub(super) fn warn(dataset: &Dataset, column: usize, skips: &Skips, account: &mut Account) {
    let (channel, title) = (&dataset.channels[column], dataset.title(column));
    if channel.is_decimal_guessed {
        let is_likely = is_among(&channel.heading.unit.to_lowercase(), SMALL_UNITS);
        let message = format!(
            "Every point in {title} has three digits after it, and was taken as decimal. If it parts thousands, the \
             loads are a thousand times as large. Say which it is."
        );
        account.warn(if is_likely { Severity::Serious } else { Severity::Caution }, "assumed_decimal", message);
        account.offer([
            Remedy::set("It parts thousands", "decimal", "comma"),
            Remedy::set("It is a decimal point", "decimal", "point"),
        ]);
    }
    let [unread, ragged] = [Mark::Unreadable, Mark::Ragged].map(|mark| channel.example(mark));
    let is_abridged = unread.starts_with(|first: char| first.is_ascii_digit()) && unread.ends_with(['k', 'K']);
    let is_group =
        |cell: &str| cell.split('.').next().is_some_and(|whole| whole.len() == 3 && whole.parse::<u16>().is_ok());
    let example = match () {
        () if is_abridged && skips.tally(Skip::Value).0 > 0 => unread,
        () if ragged.split(',').nth(column + 1).is_some_and(is_group) && skips.tally(Skip::Ragged).0 > 0 => ragged,
        () => return,
    };
    let message = format!(
        "Values of a thousand or more, as in {}, could not be read, so the largest loads may be lost. Save {title} as \
         plain numbers.",
        quoted(example),
    );
    account.warn(Severity::Serious, "lost_thousands", message);
}
