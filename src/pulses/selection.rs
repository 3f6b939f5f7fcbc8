//! The part of a record that the user wants: `from`, `to` and `exclude`.

use std::ops::Range;

use super::detrend::median;
use super::{Preparation, Trace};
use crate::ingest::Moment;
use crate::notice::{Caveat, Misuse, NoRecord, Result};
use crate::record::{Clock, Kind, Span};
use crate::settings::Settings;
use crate::time::{Duration, Instant};

pub(super) struct Selection {
    /// What lies before `from` and after `to`.
    outside: Vec<Range<Instant>>,
    excluded: Vec<Range<Instant>>,
    /// Single times, as written and as the stretch that they could mean.
    spikes: Vec<(String, Range<Instant>)>,
}

impl Selection {
    pub fn keeps(&self, time: Instant) -> bool {
        self.is_in_range(time) && !self.spikes.iter().any(|(_, times)| times.contains(&time))
    }

    /// A reading holds those of the time `reach` before it, so it is left out if any of them is.
    pub fn new(settings: &Settings, clock: Clock, reach: Duration) -> Result<Self> {
        let mut selection = Self { outside: Vec::new(), excluded: Vec::new(), spikes: Vec::new() };
        if let Some(from) = &settings.from {
            selection.outside.push(Instant::DISTANT_PAST..Moment::read("from", from, clock)?.time + reach);
        }
        if let Some(to) = &settings.to {
            selection.outside.push(Moment::read("to", to, clock)?.end..Instant::DISTANT_FUTURE);
        }
        for item in settings.exclude.iter().flatten().filter(|item| !item.is_empty()) {
            let read = |text| Moment::read("exclude", text, clock);
            let Some((start, end)) = item.split_once("..") else {
                selection.spikes.push((item.clone(), read(item)?.matches));
                continue;
            };
            let range = read(start)?.time..read(end)?.end;
            if range.is_empty() {
                return Err(Misuse::ReversedRange(item).into());
            }
            selection.excluded.push(range.start..range.end + reach);
        }
        Ok(selection)
    }

    pub fn is_in_range(&self, time: Instant) -> bool {
        !self.outside.iter().chain(&self.excluded).any(|range| range.contains(&time))
    }

    pub fn keep_ranges(&self, trace: &mut Trace, account: &mut Preparation) -> Result<()> {
        for (ranges, reason) in [(&self.outside, "Outside the date range"), (&self.excluded, "In an excluded range")] {
            if !ranges.is_empty() {
                account.skip(reason, trace.retain(|time, _| !ranges.iter().any(|range| range.contains(&time))));
            }
        }
        check_not_empty(trace)
    }

    /// Drops the most extreme reading at each single time. In a signal it drops a narrow spike whole; for a broad
    /// one it returns the time, so that the pulse can be dropped once it is known.
    pub fn drop_spikes(&self, trace: &mut Trace, kind: Kind, account: &mut Preparation) -> Result<Vec<Instant>> {
        const WIDEST_SPIKE: usize = 3;
        let mut broad = Vec::new();
        if self.spikes.is_empty() {
            return Ok(broad);
        }
        let baseline = median(&trace.values, 10_000);
        let Trace { times, values } = trace;
        for (text, stretch) in &self.spikes {
            let rows =
                times.partition_point(|time| *time < stretch.start)..times.partition_point(|time| *time < stretch.end);
            let Some(peak) =
                rows.rev().filter(|row| !values[*row].is_nan()).max_by(|a, b| values[*a].total_cmp(&values[*b]))
            else {
                account.doubt(Caveat::NothingExcluded { time: text.clone() });
                continue;
            };
            account.excluded.push((text.clone(), (times[peak], values[peak])));
            let is_high = |value: &&f64| kind == Kind::Series && **value > baseline.midpoint(values[peak]);
            let start = peak - values[..peak].iter().rev().take_while(is_high).count();
            let end = peak + 1 + values[peak + 1..].iter().take_while(is_high).count();
            if end - start <= WIDEST_SPIKE {
                values[start..end].fill(f64::NAN);
            } else {
                broad.push(times[peak]);
            }
        }
        account.skip("Excluded", trace.retain(|_, value| !value.is_nan()));
        check_not_empty(trace).map(|()| broad)
    }

    /// What is left of the spans. One of no length is kept only if it holds an event.
    pub fn clip(&self, mut spans: Vec<Span>, events: &[Instant]) -> Vec<Span> {
        for range in self.outside.iter().chain(&self.excluded) {
            let pieces = |span: &Span| {
                let before = (span.start < range.start).then_some(Span { end: span.end.min(range.start), ..*span });
                let after = (span.end >= range.end).then_some(Span { start: span.start.max(range.end), ..*span });
                before.into_iter().chain(after)
            };
            spans = spans.iter().flat_map(pieces).collect();
        }
        spans.retain(|span| {
            span.length() > Duration::ZERO || events.binary_search_by(|time| time.total_cmp(&span.start)).is_ok()
        });
        spans
    }
}

pub(super) fn check_not_empty(trace: &Trace) -> Result<()> {
    if trace.times.is_empty() {
        return Err(NoRecord::EmptyRange.into());
    }
    Ok(())
}
