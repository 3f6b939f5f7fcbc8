//! What a record must be like before any model is fitted to it.

use crate::format;
use crate::notice::{Error, Result};
use crate::record::{Kind, Record};

/// With fewer events the top 18%, which is all the fit sees, holds under four.
pub(crate) const FEWEST_EVENTS: usize = 20;
const FEWEST_MAXIMA: usize = 10;

/// Refuses a record whose events are too few, or too alike, to learn from.
pub(crate) fn check(record: &Record) -> Result<()> {
    let (fewest, noun, remedy) = match record.quantity.kind {
        Kind::Events => (FEWEST_EVENTS, "event", "Use a longer record or a lower trigger."),
        Kind::Series => (
            FEWEST_EVENTS,
            "pulse",
            "Use a longer record, a shorter separation, or another trigger: a high one misses pulses, and a low one joins them.",
        ),
        Kind::Maxima => (FEWEST_MAXIMA, "block", "Use a longer record."),
    };
    if record.len() < fewest {
        let found = format::counted(record.len(), noun);
        let message = format!("The record has {found}, and the method needs at least {fewest}. {remedy}");
        return Err(Error::new("too_few_events", message));
    }
    check_loads(record)
}

/// Refuses loads that do not vary or cannot be computed with, however many they are.
pub(super) fn check_loads(record: &Record) -> Result<()> {
    let [low, high] = record.loads();
    if low == high {
        let peak = format::short(record.quantity.tail.orient(low), 6);
        let message = format!("All peaks are equal ({peak}), so there is no tail to fit. Choose another value column.");
        return Err(Error::new("constant_peaks", message));
    }
    // Beyond these bounds, squares overflow or differences are lost in rounding.
    let size = high.max(-low);
    if !(1e-100..=1e100).contains(&size) || high - low < 1e-12 * size {
        let message = "The peaks are too large, too small or too nearly equal to compute with. If some mark missing \
                       data, add them to the missing values; otherwise set a scale, or remove the offset.";
        return Err(Error::new("absurd_peaks", message));
    }
    if !(record.exposure > 0.0 && record.spanned() > 0.0) {
        let message = "No time passes between the events, so they have no rate. Choose another time column.";
        return Err(Error::new("equal_times", message));
    }
    Ok(())
}
