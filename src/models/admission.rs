//! What a record must be like before any model is fitted to it.

use crate::notice::{NoFit, Result};
use crate::record::{FEWEST_EVENTS, Kind, Record};
use crate::time::Duration;

const FEWEST_MAXIMA: usize = 10;

/// Refuses a record whose events are too few, or too alike, to learn from.
pub(crate) fn check(record: &Record) -> Result<()> {
    let (kind, found) = (record.quantity.kind, record.len());
    let fewest = if kind == Kind::Maxima { FEWEST_MAXIMA } else { FEWEST_EVENTS };
    if found < fewest {
        return Err(NoFit::FewEvents { kind, found, fewest }.into());
    }
    check_loads(record)
}

/// Refuses loads that do not vary or cannot be computed with, however many they are.
pub(super) fn check_loads(record: &Record) -> Result<()> {
    let [low, high] = record.loads();
    if low == high {
        return Err(NoFit::EqualPeaks(record.quantity.tail.load(low)).into());
    }
    // Beyond these bounds, squares overflow or differences are lost in rounding.
    let size = high.max(-low);
    if !(1e-100..=1e100).contains(&size) || high - low < 1e-12 * size {
        return Err(NoFit::AbsurdPeaks.into());
    }
    if !(record.exposure > Duration::ZERO && record.spanned() > Duration::ZERO) {
        return Err(NoFit::NoTimePasses.into());
    }
    Ok(())
}
