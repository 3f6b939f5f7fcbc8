//! Years of two digits. They lie from 1940 to 2039, unless the rows run on across either end or the user gives another start.

use crate::ingest::stamp::{self, FIRST_SHORT_YEAR};

/// No record of two-digit years has been measured from this year on.
pub(super) const UNLIKELY: i64 = 2030;
/// Rows that run on are no more years apart.
const LONGEST_GAP: i64 = 3;

#[derive(Clone, Debug)]
pub(super) struct Century {
    first: i64,
    pub is_given: bool,
    /// The year of the last row, and the earliest and the latest so far.
    last: Option<i64>,
    pub years: Option<[i64; 2]>,
}

impl Century {
    pub fn new(given: Option<usize>) -> Self {
        Self {
            first: given.map_or(FIRST_SHORT_YEAR, |year| year as i64),
            is_given: given.is_some(),
            last: None,
            years: None,
        }
    }

    /// Places a midnight that was read in the usual century, and says whether those before it were a century too late.
    pub fn place(&mut self, midnight: i64) -> Option<(i64, bool)> {
        let [usual, month, day] = stamp::date_of(midnight)?;
        let from = |first: i64| first + (usual - first).rem_euclid(100);
        let (mut year, mut were_late) = (from(self.first), false);
        if let Some((last, [earliest, latest])) = self.last.zip(self.years).filter(|_| !self.is_given) {
            were_late = last >= UNLIKELY && last - year > 70;
            if were_late {
                (self.first, self.years) = (earliest - 100, Some([earliest - 100, latest - 100]));
            } else if from(last - LONGEST_GAP) <= last + LONGEST_GAP {
                year = from(last - LONGEST_GAP);
            }
        }
        self.last = Some(year);
        self.years = Some(self.years.map_or([year; 2], |[earliest, latest]| [earliest.min(year), latest.max(year)]));
        Some((stamp::midnight(year, month, day)?, were_late))
    }
}

pub(super) fn a_century_earlier(time: f64) -> f64 {
    stamp::with_date(time, |[year, month, day]| [year - 100, month, day])
}
