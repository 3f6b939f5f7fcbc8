//! Records that are cut to the seasons. With one season a year, rates are by the year, so the rest of each year counts
//! as observed.

use super::Preparation;
use crate::notice::Caveat;
use crate::record::Span;
use crate::time::{DAY, Duration, Instant, YEAR};

/// The year is looked at in this many equal parts.
const PARTS: usize = 365;
const PART: Duration = Duration::from_seconds(YEAR.seconds() / PARTS as f64);
/// The off-season is at least two months, and the season at least two weeks.
const OFF_SEASON: std::ops::RangeInclusive<usize> = 59..=350;
/// A shorter one cannot be trusted to hold the largest load of its year.
const SHORTEST_SEASON: Duration = Duration::from_days(50.0);

/// Warns of a record in which each month comes once, from years far apart: the "typical year" of building design.
pub(super) fn warn_if_typical(times: &[Instant], step: Duration, account: &mut Preparation) {
    if (times.len() as f64 * step / YEAR - 1.0).abs() > 0.02 || times[times.len() - 1] - times[0] < 3.0 * YEAR {
        return;
    }
    let mut is_seen = [false; PARTS];
    times
        .iter()
        .for_each(|time| is_seen[(time.in_units_of(PART).floor() as i64).rem_euclid(PARTS as i64) as usize] = true);
    // Leap days shift each month against its neighbours.
    if is_seen.iter().filter(|is_seen| !**is_seen).count() <= 12 {
        account.doubt(Caveat::TypicalYear);
    }
}

/// Closes each off-season that follows a season which was observed.
pub(super) fn complete(spans: &mut Vec<Span>) -> Option<Caveat> {
    let is_long = |pair: &&[Span]| pair[1].start - pair[0].end >= 59.0 * DAY;
    if spans.windows(2).filter(is_long).count() < 2 || spans[spans.len() - 1].end - spans[0].start > 1000.0 * YEAR {
        return None;
    }
    let (first, length) = off_season(spans)?;
    let (season, mut seasons) = ((PARTS - length) as f64 * PART, 0);
    let lasts = (season / DAY).round() * DAY;
    if season < SHORTEST_SEASON {
        return Some(Caveat::ShortSeason(lasts));
    }
    let years = spans[0].start.in_units_of(YEAR) as i64 - 2..spans[spans.len() - 1].end.in_units_of(YEAR) as i64 + 2;
    let observed = spans.clone();
    for start in years.map(|year| Instant::at(year as f64 * YEAR + first as f64 * PART)) {
        // Dates drift against the mean year, and seasons end on different days.
        let before = observed.partition_point(|span| span.start < start);
        let Some(last) =
            before.checked_sub(1).map(|last| observed[last]).filter(|last| last.end > start - season / 2.0)
        else {
            continue;
        };
        let end = start + length as f64 * PART;
        let next = observed[before..].iter().find(|span| span.end > end).map(|span| span.start);
        let off =
            Span { start: last.end.min(start), end: next.filter(|next| *next < end + season / 2.0).unwrap_or(end) };
        let (from, to) =
            (spans.partition_point(|span| span.end < off.start), spans.partition_point(|span| span.start <= off.end));
        let joined = spans[from..to]
            .iter()
            .fold(off, |all, span| Span { start: all.start.min(span.start), end: all.end.max(span.end) });
        spans.splice(from..to, [joined]);
        seasons += 1;
    }
    Some(Caveat::OneSeason { length: lasts, seasons })
}

/// The first part and the length of the stretch of the year that is observed in under half as many years as the best
/// part, if it is nearly never observed at its heart.
fn off_season(spans: &[Span]) -> Option<(usize, usize)> {
    let (mut years, mut last) = ([0_usize; PARTS], i64::MIN);
    for span in spans {
        let parts = (span.start.in_units_of(PART).round() as i64).max(last)..span.end.in_units_of(PART).round() as i64;
        last = parts.end.max(last);
        parts.for_each(|part| years[part.rem_euclid(PARTS as i64) as usize] += 1);
    }
    let best = years.into_iter().max()?;
    let quiet_from = |first: usize| (first..first + PARTS).take_while(|part| 2 * years[part % PARTS] < best).count();
    let (length, first) = (0..PARTS).map(|first| (quiet_from(first), first)).max()?;
    let unseen = (first..first + length).filter(|part| 10 * years[part % PARTS] < best).count();
    (best >= 3 && OFF_SEASON.contains(&length) && unseen >= *OFF_SEASON.start()).then_some((first, length))
}
