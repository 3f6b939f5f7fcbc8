//! Holds the readings of all files within a fixed amount of memory.
//!
//! When a regular signal outgrows it, each run of rows (a bucket) is cut down to its lowest and highest reading,
//! with their own times. Every peak survives, so the trigger and separation can still change without reading again.

use std::ops::Range;

use super::refusal::Refusal;
use super::series::{Reading, Spacing};
use crate::notice::Result;
use crate::record::Clock;
use crate::time::Instant;

/// 96 MB of readings.
const MOST_READINGS: usize = 6_000_000;
/// Past this the whole capacity is taken at once: memory freed by doubling is never returned in WebAssembly.
const LAST_DOUBLING: usize = 1 << 20;

pub(super) struct Store {
    pub readings: Vec<Reading>,
    /// Where the readings of each file begin.
    starts: Vec<usize>,
    capacity: usize,
    pub reduction: Option<Reduction>,
    /// The rows in the bucket being filled, and its lowest and highest.
    bucket: Option<(usize, [Reading; 2])>,
}

#[derive(Clone, Copy)]
pub(super) struct Reduction {
    /// Rows to a bucket.
    pub rows: usize,
    /// The spacing of the rows themselves.
    pub spacing: Spacing,
}

impl Default for Store {
    fn default() -> Self {
        Self::holding(MOST_READINGS)
    }
}

impl Store {
    pub fn holding(capacity: usize) -> Self {
        Self { readings: Vec::new(), starts: Vec::new(), capacity, reduction: None, bucket: None }
    }

    /// For one of so many gauges, which together take at most twice the memory of a record.
    pub fn one_of(gauges: usize) -> Self {
        Self::holding(MOST_READINGS.min(2 * MOST_READINGS / gauges))
    }

    pub fn start_file(&mut self) {
        self.flush();
        self.starts.push(self.readings.len());
    }

    pub fn files(&self) -> Vec<Range<usize>> {
        let ends = self.starts.iter().skip(1).copied().chain([self.readings.len()]);
        self.starts.iter().zip(ends).map(|(start, end)| *start..end).collect()
    }

    /// Makes room at once for the first readings, where all of a file's are at hand.
    pub fn expect(&mut self, count: usize) {
        if self.readings.is_empty() && count < 2 * LAST_DOUBLING {
            self.readings.reserve_exact((count + 5).min(self.capacity));
        }
    }

    /// Takes all these readings or none, and returns how many.
    pub fn take_if_room(&mut self, times: &[f64], values: &[f64]) -> usize {
        if self.reduction.is_some()
            || self.readings.len() + times.len() + 4 >= self.readings.capacity().min(self.capacity)
        {
            return 0;
        }
        self.readings.extend(
            times.iter().zip(values).map(|(&time, &value)| Reading { time: Instant::from_seconds(time), value }),
        );
        times.len()
    }

    #[inline]
    pub fn push(&mut self, reading: Reading) -> Result<()> {
        // A little room is kept, so that flushing a bucket never makes the vector grow.
        if self.readings.len() + 4 >= self.readings.capacity().min(self.capacity) {
            self.make_room()?;
        }
        let Some(reduction) = &self.reduction else {
            self.readings.push(reading);
            return Ok(());
        };
        let (rows, extremes) = self.bucket.get_or_insert((0, [reading; 2]));
        *rows += 1;
        *extremes = widen(*extremes, &reading);
        if *rows >= reduction.rows {
            self.flush();
        }
        Ok(())
    }

    fn flush(&mut self) {
        if let Some((_, extremes)) = self.bucket.take() {
            self.readings.extend(in_order(extremes));
        }
    }

    /// Changes the times of the open file's readings.
    pub fn retime(&mut self, change: fn(f64) -> f64) {
        self.flush();
        let start = self.starts.last().copied().unwrap_or(0);
        self.readings[start..]
            .iter_mut()
            .for_each(|reading| reading.time = Instant::from_seconds(change(reading.time.seconds())));
    }

    #[cold]
    fn make_room(&mut self) -> Result<()> {
        let length = self.readings.len();
        if length + 4 < self.capacity {
            let wanted =
                if length + 4 < LAST_DOUBLING { (length + 5).next_power_of_two().max(1024) } else { self.capacity };
            self.readings.reserve_exact(wanted - length);
            return Ok(());
        }
        if self.reduction.is_none() {
            let spacing =
                Spacing::of(&self.readings, Clock::Elapsed).ok_or(Refusal::TooManyEvents { most: self.capacity })?;
            self.reduction = Some(Reduction { rows: 2, spacing });
        }
        self.halve();
        Ok(())
    }

    /// Doubles the bucket.
    fn halve(&mut self) {
        let mut kept = 0;
        for (file, range) in self.files().into_iter().enumerate() {
            self.starts[file] = kept;
            for start in range.clone().step_by(4) {
                let group = &self.readings[start..range.end.min(start + 4)];
                for reading in in_order(group.iter().fold([group[0]; 2], widen)).take(group.len()) {
                    self.readings[kept] = reading;
                    kept += 1;
                }
            }
        }
        self.readings.truncate(kept);
        if let Some(reduction) = &mut self.reduction {
            reduction.rows *= 2;
        }
    }

    /// Ends the last file. A reduced signal is cut down once more, so that it is quick to work on.
    pub fn close(&mut self) {
        self.flush();
        if self.reduction.is_some() {
            self.halve();
        }
        self.readings.shrink_to(self.readings.len() + 5);
    }
}

#[inline]
fn widen([low, high]: [Reading; 2], next: &Reading) -> [Reading; 2] {
    [if next.value < low.value { *next } else { low }, if next.value > high.value { *next } else { high }]
}

fn in_order([low, high]: [Reading; 2]) -> impl Iterator<Item = Reading> {
    if low.time <= high.time { [low, high] } else { [high, low] }.into_iter()
}
