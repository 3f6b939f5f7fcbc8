//! Observed time: the record's clock with its outages taken out.

use super::{Record, Span};
use crate::time::{Duration, Instant};

/// The time observed before the event at each place.
pub(crate) fn observed_time(record: &Record) -> impl Fn(usize) -> Duration {
    let (segments, mut total) = (record.segments(), Duration::ZERO);
    let before = Vec::from_iter(record.spans.iter().map(|span| {
        let through = total + span.length();
        std::mem::replace(&mut total, through)
    }));
    move |event| {
        let span = segments.partition_point(|events| events.end <= event);
        record.times[event] + before[span] - record.spans[span].start
    }
}

/// The moment by which the share `share` of the observed time has passed.
pub(crate) fn moment_after(record: &Record, share: f64) -> Instant {
    let mut left = share * record.spanned();
    for span in &record.spans {
        if left <= span.length() {
            return span.start + left;
        }
        left -= span.length();
    }
    record.spans.last().map_or(Instant::ORIGIN, |span| span.end)
}

/// The record before `moment`, and from it on.
pub(crate) fn split(record: &Record, moment: Instant) -> [Record; 2] {
    let first_late = record.times.partition_point(|&time| time < moment);
    let early = record.spans.iter().filter(|span| span.start < moment);
    let late = record.spans.iter().filter(|span| span.end >= moment);
    let parts = [
        (0..first_late, early.map(|span| Span { end: span.end.min(moment), ..*span }).collect(), true),
        (first_late..record.len(), late.map(|span| Span { start: span.start.max(moment), ..*span }).collect(), false),
    ];
    parts.map(|(events, spans, is_early)| {
        let (times, peaks) = (record.times[events.clone()].to_vec(), record.peaks[events].to_vec());
        let mut part = Record::new(record.quantity.clone(), times, peaks, spans);
        part.highs = record.highs.filter(|time, _| (time < moment) == is_early);
        part.bounds = record.bounds.iter().copied().filter(|bound| (bound.time < moment) == is_early).collect();
        part.exposure = part.exposure * (record.exposure / record.spanned());
        part
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::record::Quantity;
    use crate::time::SECOND;

    #[test]
    fn outages_take_no_time() {
        let spans = vec![Span::of_seconds(10.0, 14.0), Span::of_seconds(100.0, 106.0)];
        let mut record = Record::new(
            Quantity::default(),
            [11.0, 100.0, 105.0].map(Instant::from_seconds).to_vec(),
            vec![1.0, 2.0, 3.0],
            spans,
        );
        record.exposure = 20.0 * SECOND;
        assert_eq!([0, 1, 2].map(observed_time(&record)), [1.0, 4.0, 9.0].map(Duration::from_seconds));
        assert_eq!(moment_after(&record, 0.6), Instant::from_seconds(102.0));
        let [early, late] = split(&record, Instant::from_seconds(102.0));
        assert_eq!(
            (early.peaks, early.exposure.seconds(), late.peaks, late.exposure.seconds()),
            (vec![1.0, 2.0], 12.0, vec![3.0], 8.0)
        );
    }
}
