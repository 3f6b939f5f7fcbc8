//! Tells the silences in which nothing happened from those in which nothing was recorded.

use super::Preparation;
use super::round_up;
use crate::format;
use crate::ingest::Spacing;
use crate::notice::Caveat;
use crate::numeric::largest;
use crate::record::{Kind, Span};
use crate::settings::Gap;
use crate::time::{DAY, Duration, Instant, MINUTE, SECOND};

/// The spans observed and what is doubtful about them, for at least two times that are not all equal.
pub(super) fn spans(
    times: &[Instant],
    spacing: Option<Spacing>,
    kind: Kind,
    given: Option<Gap>,
    account: &mut Preparation,
) -> (Vec<Span>, Vec<Caveat>) {
    let gap = match (given, spacing) {
        (Some(Gap::Never), _) => Duration::FOREVER,
        (Some(Gap::LongerThan(gap)), _) => gap,
        (None, Some(spacing)) if kind == Kind::Series => in_series(times, spacing),
        (None, Some(spacing)) => 1.5 * spacing.longest,
        (None, None) => among_events(times),
    };
    let gap = if gap.is_finite() { gap.clamp(1e-9 * SECOND, 1e14 * SECOND) } else { gap };
    account.chosen.gap = Some(if gap.is_finite() { Gap::LongerThan(gap) } else { Gap::Never });

    let starts = [vec![0], after_silences(times, gap), vec![times.len()]].concat();
    let mut spans = Vec::from_iter(starts.windows(2).map(|run| Span { start: times[run[0]], end: times[run[1] - 1] }));
    let within: Duration = spans.iter().map(|span| span.length()).sum();
    // A regular row stands for one step. Among events, watching went on for about one wait past the last.
    let (extra, extended) = match spacing {
        Some(spacing) => (spacing.step, spans.len()),
        None => (within / (times.len() - spans.len()).max(1) as f64, spans.len() - 1),
    };
    for index in 0..extended {
        let next = spans.get(index + 1).map_or(Instant::DISTANT_FUTURE, |next| next.start.just_before());
        spans[index].end = (spans[index].end + extra.min(gap)).min(next);
    }
    account.reasons.push(reason(&spans, gap));
    let doubts = if given.is_none() { doubts(times, &spans, gap, spacing) } else { Vec::new() };
    (spans, doubts)
}

fn waits(times: &[Instant]) -> impl Iterator<Item = Duration> {
    times.windows(2).map(|pair| pair[1] - pair[0])
}

/// The places of the times that follow a wait of more than `gap`.
fn after_silences(times: &[Instant], gap: Duration) -> Vec<usize> {
    (1..times.len()).filter(|&place| times[place] - times[place - 1] > gap).collect()
}

/// Six steps; or more, where that bridges a host of dropouts at little cost.
fn in_series(times: &[Instant], spacing: Spacing) -> Duration {
    let mut gap = round_up(6.0 * spacing.longest);
    let long = Vec::from_iter(after_silences(times, gap).into_iter().map(|end| times[end] - times[end - 1]));
    let observed = times[times.len() - 1] - times[0] - long.iter().copied().sum::<Duration>();
    while long.iter().filter(|wait| **wait > gap).count() > 500
        && long.iter().copied().filter(|wait| *wait <= 2.0 * gap).sum::<Duration>() < 0.05 * observed
    {
        gap = 2.0 * gap;
    }
    gap
}

/// The longest wait that the other waits can account for.
///
/// A power law is drawn through the 95th and 99th percentiles of the waits. Its tail is heavier than that of any
/// Poisson or lognormal Cox process, so a wait that even it would rarely give is no lull.
fn among_events(times: &[Instant]) -> Duration {
    let count = waits(times).filter(|wait| *wait > Duration::ZERO).count();
    if count < 10 {
        return Duration::FOREVER;
    }
    let near = (count / 100).max((count / 10).min(8)).max(2);
    let far = (5 * near).min(count / 2);
    // Every so many waits show a length that somewhat more than `far` of them exceed, and spare a look at the others.
    let stride = (far / 500).max(1);
    let sampled = (1..times.len()).step_by(stride).map(|end| times[end] - times[end - 1]);
    let least = longest_of(sampled, (1.3 * (far / stride) as f64) as usize + 1).pop().unwrap_or_default();
    let long = after_silences(times, least);
    let longest = match long.len() > far {
        true => longest_of(long.into_iter().map(|end| times[end] - times[end - 1]), far + 1),
        false => longest_of(waits(times), far + 1),
    };

    let slope = (longest[near] / longest[far]).ln() / (far as f64 / near as f64).ln();
    let rarely = 0.05;
    // Few waits give a rough slope, so they must be exceeded by more.
    let least = if near >= 100 {
        2.0
    } else if near >= 20 {
        5.0
    } else {
        12.0
    };
    let extrapolated = longest[near] * (near as f64 / rarely).powf(slope).clamp(least, 40.0);
    // Nights, and the waits between trains, are part of the traffic.
    let floor = DAY.min((times[times.len() - 1] - times[0]) / 3.0);
    // Frequent campaigns put outages among the percentiles themselves, but far above all other waits.
    let cliff = (near..far).rev().find(|&rank| longest[rank] > DAY && longest[rank] > 10.0 * longest[rank + 1]);
    let gap = round_up(cliff.map_or(extrapolated, |rank| 3.0 * longest[rank + 1]).max(floor));
    let mut silences = after_silences(times, gap).into_iter();
    if silences.all(|end| is_lull(times, end)) { gap.max(round_up(1.01 * longest[0])) } else { gap }
}

/// So many, the longest first.
fn longest_of(waits: impl Iterator<Item = Duration>, count: usize) -> Vec<Duration> {
    largest(waits.map(Duration::seconds), count).into_iter().map(Duration::from_seconds).collect()
}

/// Whether events thin out around the silence that ends at `end`. A logger stops and starts abruptly.
fn is_lull(times: &[Instant], end: usize) -> bool {
    const NEIGHBOURS: usize = 3;
    let silence = times[end] - times[end - 1];
    let around = &times[end.saturating_sub(NEIGHBOURS + 1)..times.len().min(end + NEIGHBOURS + 1)];
    // Another outage nearby is not a thinning out.
    waits(around).filter(|wait| *wait < 0.9 * silence).sum::<Duration>() > silence / 7.0
}

/// Whether there are many spans, and no timetable started them.
fn start_unevenly(spans: &[Span]) -> bool {
    let waits = Vec::from_iter(spans.windows(2).map(|pair| pair[1].start - pair[0].start));
    let even = waits.windows(2).filter(|pair| (pair[1] - pair[0]).abs() < 0.05 * pair[0]).count();
    spans.len() >= 10 && 3 * even < waits.len()
}

fn lost_between(spans: &[Span]) -> Duration {
    spans.windows(2).map(|pair| pair[1].start - pair[0].end).sum()
}

fn reason(spans: &[Span], gap: Duration) -> String {
    let outages =
        format!("{}, {} in all", format::counted(spans.len() - 1, "outage"), format::duration(lost_between(spans)));
    match spans.len() {
        1 if gap == Duration::FOREVER => "No silence is taken as an outage.".into(),
        1 => format!("No silence is longer than {}, so there is no outage.", format::duration(gap)),
        _ => format!("A silence of more than {} is left out of the exposure: {outages}.", format::duration(gap)),
    }
}

/// Of a `gap` that was chosen automatically.
fn doubts(times: &[Instant], spans: &[Span], gap: Duration, spacing: Option<Spacing>) -> Vec<Caveat> {
    let (observed, lost) = (spans.iter().map(|span| span.length()).sum::<Duration>(), lost_between(spans));
    let bridged = || waits(times).filter(|wait| *wait <= gap);
    let found = if let Some(spacing) = spacing {
        let unseen: Duration =
            bridged().filter(|wait| *wait > 1.5 * spacing.longest).map(|wait| wait - spacing.longest).sum();
        let is_triggered = spacing.step < MINUTE && lost > 4.0 * observed && start_unevenly(spans);
        [
            (unseen > 0.05 * observed).then_some(Caveat::Dropouts { share: unseen / observed }),
            is_triggered.then_some(Caveat::Bursts { count: spans.len(), observed }),
        ]
    } else {
        let longest = Duration::extent(bridged())[1];
        let is_long = longest > 0.15 * observed && longest > 15.0 * observed / times.len() as f64;
        [
            (spans.len() > 1).then_some(Caveat::Outages { count: spans.len() - 1, lost, observed }),
            is_long.then_some(Caveat::LongSilence(longest)),
        ]
    };
    found.into_iter().flatten().collect()
}
