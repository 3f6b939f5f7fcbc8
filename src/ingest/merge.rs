//! Makes one set of readings out of several files.

use std::ops::Range;

use super::date_order::{self, Order};
use super::doubt::Doubt;
use super::extract::Part;
use super::largest::extremes;
use super::load_type::guess_load_type;
use super::refusal::Refusal;
use super::remark::Remark;
use super::report::{ColumnSummary, Import};
use super::series::{Companion, Flaw, Limits, Reading, Series, Spacing};
use super::stamp;
use super::store::Store;
use crate::notice::Result;
use crate::record::{Clock, Quantity};
use crate::settings::{LoadType, Need, Settings};
use crate::time::{DAY, Instant};
use crate::units::Conversion;

/// Files that differ in more than this share of the shorter one are two records. Below it they are taken for two
/// downloads of one, whose latest readings were revised.
const REVISED_SHARE: f64 = 0.1;

pub(super) fn merge(mut store: Store, parts: Vec<Part>, settings: &Settings, import: &mut Import) -> Result<Series> {
    let first = parts.first().ok_or(Refusal::NoFile)?;
    let unit = check_alike(&parts, import)?;
    store.close();
    let files = store.files();
    let mut readings = store.readings;
    // The row numbers go through all that the readings do, and so tell the companions their order.
    let numbered = readings.iter().zip(0_u32..).map(|(reading, row)| Reading { value: row.into(), ..*reading });
    let mut rows = Vec::from_iter(numbered.take_while(|_| !first.companions.is_empty() && store.reduction.is_none()));
    if !rows.is_empty() {
        align(&mut rows, &files, &parts, &mut import.clone())?;
    }
    align(&mut readings, &files, &parts, import)?;
    let all = readings.len();
    if files.len() > 1 {
        let quantity = Quantity { name: first.column.clone(), unit: unit.clone(), ..Quantity::default() };
        let load_type = settings.load_type.unwrap_or_else(|| guess_load_type(&quantity, &[]));
        // Weather and water have one value in one place.
        let joins = settings.join.or((!matches!(load_type, LoadType::Traffic | LoadType::Other)).then_some(false));
        mark_overlaps(&mut readings, &files, first.timing.clock, joins, import)?;
        let kept = rows.iter().zip(&readings).filter(|(_, reading)| !reading.value.is_nan());
        rows = kept.map(|(row, reading)| Reading { time: reading.time, ..*row }).collect();
        readings.retain(|reading| !reading.value.is_nan());
        sort(&mut readings);
        sort(&mut rows);
    }
    let (overlaps, rows) = (all - readings.len(), Vec::from_iter(rows.iter().map(|row| row.value as usize)));
    let companion = |(place, (name, _)): (usize, &(Need, _))| (name.clone(), join(&parts, place, &rows));

    let mut limits = Limits::default();
    parts.iter().for_each(|part| limits.absorb(&part.limits));
    let set_aside: Vec<Reading> = parts.iter().flat_map(|part| &part.set_aside).copied().collect();
    let mut summary = ColumnSummary::of(readings.iter().chain(&set_aside), &limits);
    let spacing = match store.reduction {
        None => Spacing::of(&readings, first.timing.clock),
        Some(reduction) => {
            let rows: usize = import.files.iter().map(|file| file.readings).sum();
            summary.values = rows.saturating_sub(overlaps.saturating_mul(reduction.rows / 2)).max(summary.values);
            let bucket = reduction.rows as f64 * reduction.spacing.longest;
            import.warnings.push(Remark::Reduced { rows: reduction.rows, length: bucket }.into());
            Some(Spacing { step: reduction.spacing.step, longest: 2.0 * bucket })
        }
    };
    let candidates = Vec::from_iter(parts.iter().map(|part| &part.candidates));
    import.extremes = [1.0, -1.0].map(|sign| extremes(&readings, &limits, sign, &candidates));
    import.ends = readings.first().zip(readings.last()).map(|(first, last)| [first.time, last.time]);
    Ok(Series {
        summary,
        readings,
        name: if first.column.is_empty() { "Load".into() } else { first.column.clone() },
        unit,
        is_one_of_several: import.files.iter().any(|file| file.has_other_loads),
        clock: first.timing.clock,
        spacing,
        untimed: first.timing.untimed,
        annual_peaks: parts.iter().all(|part| part.timing.annual_peaks),
        reduced: store.reduction.is_some(),
        overlaps,
        set_aside: set_aside.len(),
        limits,
        companions: first.companions.iter().enumerate().map(companion).collect(),
        historic: parts.iter().flat_map(|part| &part.historic).copied().collect(),
    })
}

/// The companion at this `place` of every file, in the unit of the first and in the order of `rows`.
fn join(parts: &[Part], place: usize, rows: &[usize]) -> std::result::Result<Companion, Flaw> {
    let mut joined = parts[0].companions[place].1.clone()?;
    for part in &parts[1..] {
        let Companion { unit, values, .. } = part.companions[place].1.as_ref().map_err(|flaw| *flaw)?;
        let is_alike = *unit == joined.unit || unit.is_empty() || joined.unit.is_empty();
        let conversion = Conversion::between(unit, &joined.unit).or(is_alike.then(Conversion::default));
        let conversion = conversion.ok_or(Flaw::UnitsDiffer)?;
        joined.values.extend(values.iter().map(|value| conversion.apply(*value)));
    }
    joined.keep(rows);
    Ok(joined)
}

/// Checks that the files measure one thing on one kind of clock, and returns its unit.
fn check_alike(parts: &[Part], import: &Import) -> Result<String> {
    let common = |what: &'static str, of: fn(&Part) -> &str| {
        let mut stated = parts.iter().map(of).zip(&import.files).filter(|(text, _)| !text.is_empty());
        let Some((first, first_file)) = stated.next() else { return Ok(String::new()) };
        let Some((other, file)) = stated.find(|(text, _)| !text.eq_ignore_ascii_case(first)) else {
            return Ok(first.into());
        };
        let sides = [(first, first_file), (other, file)].map(|(text, file)| [text.into(), file.name.clone()]);
        Err(crate::notice::Error::from(Refusal::FilesDiffer { what, sides }))
    };
    common("value column", |part| &part.column)?;
    common("times", |part| match (part.timing.untimed, part.timing.clock) {
        (true, _) => "none",
        (_, Clock::Calendar) => "dates",
        (_, Clock::Elapsed) => "elapsed time",
    })?;
    common("series", |part| part.series.as_deref().unwrap_or_default())?;
    common("unit", |part| &part.unit)
}

/// Brings each file to one order of day and month and to one zone, and sorts it.
fn align(readings: &mut [Reading], files: &[Range<usize>], parts: &[Part], import: &mut Import) -> Result<()> {
    let agreed = date_order::agreed(parts.iter().map(|part| part.timing.order));
    let first_offset = parts.iter().find_map(|part| part.timing.offset);
    for (file, (range, part)) in files.iter().zip(parts).enumerate() {
        let readings = &mut readings[range.clone()];
        if part.timing.order == Order::Open {
            date_order::settle(readings, agreed, file, import)?;
        }
        if let Some(shift) =
            first_offset.zip(part.timing.offset).map(|(first, own)| first - own).filter(|shift| *shift != 0)
        {
            for reading in readings.iter_mut() {
                reading.time =
                    Instant::from_seconds(stamp::to_seconds(stamp::to_microseconds(reading.time.seconds()) + shift));
            }
            import.files[file].reasons.push("The times were brought to the zone of the first file.".into());
        }
        sort(readings);
    }
    Ok(())
}

fn sort(readings: &mut [Reading]) {
    if readings.is_sorted_by(|one, next| one.time <= next.time) {
        return;
    }
    if readings.is_sorted_by(|one, next| one.time >= next.time) {
        readings.reverse();
    } else {
        readings.sort_by(|one, other| one.time.total_cmp(&other.time));
    }
}

/// Sets to NaN what an earlier file already has. Unless `joins` decides, of files that cover the same time only lanes
/// are joined.
fn mark_overlaps(
    readings: &mut [Reading],
    files: &[Range<usize>],
    clock: Clock,
    joins: Option<bool>,
    import: &mut Import,
) -> Result<()> {
    let (mut disagreements, mut moved) = (0, 0);
    for (file, range) in files.iter().enumerate().skip(1) {
        let (before, rest) = readings.split_at_mut(range.start);
        let later = &mut rest[..range.len()];
        let spacing = Spacing::of(later, clock);
        let earlier = || files[..file].iter().map(|range| &before[range.clone()]);
        let overlaps: Vec<Overlap> = earlier().map(|earlier| Overlap::of(earlier, later)).collect();
        let repeated: usize = overlaps.iter().map(|overlap| overlap.repeated.len()).sum();
        let within = overlaps.iter().map(|overlap| overlap.within).max().unwrap_or(0);
        if clock == Clock::Elapsed && repeated < within {
            let is_same = |(one, other): (&Reading, &Reading)| one.value == other.value;
            if earlier().any(|earlier| earlier.len() == later.len() && earlier.iter().zip(&*later).all(is_same)) {
                later.iter_mut().for_each(|reading| reading.value = f64::NAN);
                continue;
            }
            // Each file counts from its own start, so equal times are not the same moment.
            let end =
                earlier().filter_map(<[_]>::last).fold(Instant::from_seconds(f64::MIN), |end, last| end.max(last.time));
            let (start, length) = (later[0].time, later[later.len() - 1].time - later[0].time);
            let step = spacing.map_or(length / later.len() as f64, |spacing| spacing.step);
            later.iter_mut().for_each(|reading| reading.time += end + step - start);
            moved += 1;
            continue;
        }
        let is_rival = |(overlap, earlier): (&Overlap, &[Reading])| {
            overlap.is_of_rivals(earlier, later) && !joins.unwrap_or(spacing.is_none() && overlap.is_of_lanes(later))
        };
        if let Some(rival) = overlaps.iter().zip(earlier()).position(is_rival) {
            let names = [rival, file].map(|place| import.files[place].name.clone());
            return Err(Refusal::FilesOverlap { names, count: overlaps[rival].conflicts }.into());
        }
        // A few rows may share the moment at which one file ends and the next begins.
        disagreements += Some(within.saturating_sub(repeated)).filter(|count| *count > 2).unwrap_or(0);
        for overlap in overlaps {
            // A signal has one value at a time, whereas two events may coincide.
            let clashes = overlap.clashing.into_iter().filter(|_| spacing.is_some());
            overlap.repeated.into_iter().chain(clashes).for_each(|index| later[index].value = f64::NAN);
        }
    }
    if moved > 0 {
        import.warnings.push(Remark::FilesJoined.into());
    }
    if disagreements > 0 {
        import.warnings.push(Doubt::FilesDisagree { count: disagreements }.into());
    }
    Ok(())
}

/// How the readings of a later file stand to those of an earlier one.
#[derive(Default)]
struct Overlap {
    /// How many lie within the earlier file's time.
    within: usize,
    /// Those with the same time and value as an earlier reading, each of which is matched once.
    repeated: Vec<usize>,
    /// Those with the same time only.
    clashing: Vec<usize>,
    /// The places among the earlier readings at which it has others. A file that fills one gap has one.
    conflicts: usize,
}

impl Overlap {
    fn is_of_rivals(&self, earlier: &[Reading], later: &[Reading]) -> bool {
        // Any two rain gauges agree on most dry days.
        let count = |readings: &[Reading]| readings.iter().filter(|reading| reading.value != 0.0).count();
        self.conflicts > 2 && self.conflicts as f64 > REVISED_SHARE * count(earlier).min(count(later)) as f64
    }

    /// Two gauges see the same events at the same times, and floods or storms come less than weekly.
    fn is_of_lanes(&self, later: &[Reading]) -> bool {
        let length = later[later.len() - 1].time - later[0].time;
        2 * self.clashing.len() < self.within && length < 7.0 * DAY * later.len() as f64
    }

    fn of(mut earlier: &[Reading], later: &[Reading]) -> Self {
        let (Some(first), Some(last)) = (earlier.first(), earlier.last()) else { return Self::default() };
        let mut index = later.partition_point(|reading| reading.time < first.time);
        let end = later.partition_point(|reading| reading.time <= last.time);
        let mut overlap = Self { within: end - index, ..Self::default() };
        // The earlier file's values at one time, sorted, and how many of each run of equals have been matched.
        let (mut theirs, mut matched) = (Vec::new(), Vec::new());
        for group in later[index..end].chunk_by(|one, next| one.time == next.time) {
            let time = group[0].time;
            let (passed, repeated) =
                (earlier.iter().take_while(|reading| reading.time < time).count(), overlap.repeated.len());
            earlier = &earlier[passed..];
            theirs.clear();
            theirs.extend(earlier.iter().take_while(|reading| reading.time == time).map(|reading| reading.value));
            // What the earlier file only repeated is compared with the file that had it first.
            let is_their_own = !theirs.iter().any(|value| value.is_nan());
            theirs.retain(|value| !value.is_nan());
            theirs.sort_unstable_by(f64::total_cmp);
            matched.clear();
            matched.resize(theirs.len() + 1, 0);
            for reading in group {
                let run = theirs.partition_point(|value| *value < reading.value);
                if theirs.get(run + matched[run]) == Some(&reading.value) {
                    matched[run] += 1;
                    overlap.repeated.push(index);
                } else if !theirs.is_empty() {
                    overlap.clashing.push(index);
                }
                index += 1;
            }
            let differs = overlap.repeated.len() - repeated < group.len();
            overlap.conflicts += usize::from(differs && is_their_own && (passed > 0 || !theirs.is_empty()));
        }
        overlap
    }
}
