//! What is doubtful in how a series became a record.

use super::Severity::{Caution, Note, Serious};
use super::{Remedy, Warning};
use crate::format::{counted, duration, fixed, percent, short_load};
use crate::record::{Kind, Load};
use crate::time::Duration;

/// A `time` is written as a setting takes it.
#[derive(Clone, Debug)]
pub(crate) enum Caveat {
    /// `largest` is the largest reading and its time, if no whole window holds it.
    BrokenWindows {
        count: usize,
        share: f64,
        largest: Option<(Load, String)>,
    },
    SumOfRates {
        unit: String,
    },
    StepCorrected {
        factor: f64,
        step: Duration,
    },
    Unfiltered {
        count: usize,
        share: f64,
        has_extreme: bool,
    },
    OfTheBasis(super::OfTheBasis),
    FilteredClass {
        kept: f64,
    },
    FilteredBlocks {
        kept: f64,
    },
    FilteredTail {
        kept: f64,
        extreme: Load,
    },
    /// For these four, `shown` only labels the loads. `stated` is what the file says.
    UnitAfterScale {
        stated: String,
        shown: String,
    },
    UnitsClash {
        source: String,
        shown: String,
    },
    NoFactorKnown {
        source: String,
        shown: String,
    },
    NoUnitStated {
        shown: String,
    },
    MayBeSignal,
    UnusedSetting {
        key: &'static str,
        kind: Kind,
    },
    NothingExcluded {
        time: String,
    },
    LongExposure {
        given: Duration,
        found: Duration,
    },
    Dropouts {
        share: f64,
    },
    Bursts {
        count: usize,
        observed: Duration,
    },
    Outages {
        count: usize,
        lost: Duration,
        observed: Duration,
    },
    LongSilence(Duration),
    TypicalYear,
    ShortSeason(Duration),
    OneSeason {
        length: Duration,
        seasons: usize,
    },
    LoadRemoved,
    PulsesInNoise,
    LowerTail,
    NoPositiveLoad,
    Downward,
    Drift,
    Offset(Load),
    Stuck {
        value: Load,
        share: f64,
        from: String,
        to: String,
    },
    RepeatedSpike {
        peak: Load,
        repeats: usize,
        next: Load,
    },
    Spike {
        peak: Load,
        next: Load,
        time: String,
    },
}

impl Warning {
    /// Whether it is that of a lone value. Links hold warnings as text, so only the code can tell.
    pub fn is_of_a_spike(&self) -> bool {
        self.code == SPIKE
    }
}

const SPIKE: &str = "spike";

impl From<Caveat> for Warning {
    fn from(caveat: Caveat) -> Self {
        use Caveat::*;
        let keeps = |share: f64| format!("The analysis keeps {} of the readings", percent(share));
        let labelled = |why: String, shown: &str| {
            format!("{why}, so the values were labelled {shown} and not converted. Say which unit they are in.")
        };
        let already = |shown: &str| Remedy::set(format!("They are in {shown} already"), "file_unit", shown);
        let unconverted = |severity, why: String, shown: &str| {
            Warning::new(severity, "unit_not_converted", labelled(why, shown))
                .offering([Remedy::reset("Use the file’s unit", &["unit"]), already(shown)])
        };
        let lower_tail = [Remedy::set("Analyse the lower tail", "tail", "lower")];
        match caveat {
            BrokenWindows { count, share, largest } => {
                let largest = largest.map(|(value, time)| format!(" The largest reading, {} at {time}, is in no whole window.", short_load(value, 6)));
                let message = format!(
                    "{} ({}) lack a reading, and were dropped.{} If the gaps came with the extremes, the figure is \
                     not extreme enough.",
                    counted(count, "window"),
                    percent(share),
                    largest.unwrap_or_default(),
                );
                Warning::new(Caution, "broken_windows", message)
            }
            StepCorrected { factor, step } => {
                let message = format!("Every value is multiplied by {}, because a storm can be split between the \
                    record’s time steps of {}.", fixed(factor, 3), duration(step));
                Warning::new(Note, "step_correction", message)
            }
            SumOfRates { unit } => {
                let message = format!(
                    "The readings are rates, in {unit}, so their sum depends on how often they were read. Take their \
                     mean. If each is the amount of its own step, give the unit of those amounts."
                );
                Warning::new(Caution, "sum_of_rates", message).offering([Remedy::choose("The unit of the amounts", "file_unit")])
            }
            Unfiltered { count, share, has_extreme } => {
                let message = format!(
                    "The column that classes the readings has no value for {} ({}), so they were left out{}. If they belong to this \
                     class, the figure is not extreme enough.",
                    counted(count, "reading"),
                    percent(share),
                    if has_extreme { ", although some lie beyond all that were kept" } else { "" },
                );
                Warning::new(Caution, "unfiltered", message)
            }
            OfTheBasis(doubt) => doubt.into(),
            FilteredClass { kept } => {
                let rest = "The time of the others still counts as observed, so the figure is the extreme of this class alone.";
                Warning::new(Note, "filtered", format!("{}. {rest}", keeps(kept)))
            }
            FilteredBlocks { kept } => {
                let rest = "The other blocks are left out, so the figure assumes that the whole service life is like \
                    the blocks that were kept.";
                Warning::new(Caution, "filtered", format!("{}. {rest}", keeps(kept)))
            }
            FilteredTail { kept, extreme } => {
                let message = format!(
                    "{}, and leaves out the most extreme, {}, because of its size. Unless such readings are faults, \
                     the figure is not extreme enough.",
                    keeps(kept),
                    short_load(extreme, 6)
                );
                Warning::new(Caution, "filtered", message).offering([Remedy::reset("Remove the filter", &["filter"])])
            }
            UnitAfterScale { stated, shown } => {
                let why = format!("After a scale factor, the numbers may no longer be in {stated}");
                let convert = Remedy::set(format!("They are still in {stated}: convert"), "file_unit", &stated);
                Warning::new(Caution, "unit_after_scale", labelled(why, &shown)).offering([convert, already(&shown)])
            }
            UnitsClash { source, shown } => unconverted(Serious, format!("No factor turns {source} into {shown}"), &shown),
            NoFactorKnown { source, shown } => unconverted(Caution, format!("No factor from {source} to {shown} is known"), &shown),
            NoUnitStated { shown } => unconverted(Note, "The file states no unit".into(), &shown),
            MayBeSignal => {
                let message = "The rows have no times, and each was taken as an event. But each is like the one before, as the \
                    samples of a signal are, and that gives another figure. Say which they are.";
                Warning::new(Caution, "assumed_kind", message)
                    .offering([Remedy::set("They are events", "kind", "events"), Remedy::set("They are a signal", "kind", "series")])
            }
            UnusedSetting { key, kind } => {
                let kind = if kind == Kind::Events { "events" } else { "maxima" };
                let message = format!("The {key} was not used, since the rows are {kind}. To use it, read the rows as a signal.");
                Warning::new(Caution, "unused_setting", message)
                    .offering([Remedy::set("Read them as a signal", "kind", "series"), Remedy::reset("Reset it", &[key])])
            }
            NothingExcluded { time } => {
                Warning::new(Caution, "nothing_excluded", format!("There is no reading at “{time}”, so nothing was excluded for it."))
            }
            LongExposure { given, found } => {
                let [given, found] = [given, found].map(duration);
                let message = format!(
                    "The exposure is set to {given}, but the events cover only {found}. The figure holds only if nothing \
                     exceeded the trigger in the rest of that time."
                );
                Warning::new(Caution, "long_exposure", message).offering([Remedy::reset("Use the times", &["exposure"])])
            }
            Dropouts { share } => {
                let message = format!(
                    "Short dropouts make up {} of the time counted as observed, and peaks may have been missed in \
                     them. To leave them out, shorten the silence that counts as an outage.",
                    percent(share),
                );
                Warning::new(Caution, "dropouts", message).offering([Remedy::choose("The silence that is an outage", "gap")])
            }
            Bursts { count, observed } => {
                let message = format!(
                    "The signal comes in {} at uneven times, as a logger with a trigger writes them, and only their \
                     {} count as observed. If it was still measuring between them, the rate of events is far too \
                     high: count that time as observed.",
                    counted(count, "burst"),
                    duration(observed),
                );
                Warning::new(Serious, "bursts", message).offering([
                    Remedy::set("It was watching throughout", "gap", "none"),
                    Remedy::confirm("It was off in between", "gap"),
                ])
            }
            Outages { count, lost, observed } => {
                let message = format!(
                    "Long gaps between events were taken as outages, when nothing was recorded: {}, {} in all. If \
                     they were only quiet, count them as observed.",
                    counted(count, "outage"),
                    duration(lost),
                );
                Warning::new(if lost > observed / 4.0 { Caution } else { Note }, "outages", message)
                    .offering([Remedy::set("They were only quiet", "gap", "none")])
            }
            LongSilence(length) => {
                let message = format!(
                    "A gap of {} is counted as observed. If nothing was being recorded, shorten the silence that \
                     counts as an outage.",
                    duration(length),
                );
                Warning::new(Caution, "long_silence", message).offering([Remedy::choose("The silence that is an outage", "gap")])
            }
            TypicalYear => Warning::new(
                Serious,
                "typical_year",
                "Each month comes once, and from different years, as in a typical-year weather file. Such months are chosen for \
                 being ordinary, so the figure is too low. Open the station’s whole record.",
            ),
            ShortSeason(length) => {
                let message = format!(
                    "The record holds the same {} of each year. The figure assumes that the whole service life is \
                     like that season. Other seasons may be less or more severe.",
                    duration(length)
                );
                Warning::new(Caution, "one_season", message)
            }
            OneSeason { length, seasons } => {
                let message = format!(
                    "The record holds one season of about {} a year, so each of its {} counts as a year, and rates \
                     are per year. That assumes that the rest of the year brings nothing as large. To count only the \
                     time that has readings, give the silence that counts as an outage.",
                    duration(length),
                    counted(seasons, "season"),
                );
                Warning::new(Caution, "one_season", message).offering([Remedy::set("Count only the time read", "gap", "30d")])
            }
            LoadRemoved => Warning::new(
                Serious,
                "load_removed",
                "The signal starts and ends far from its median, as under a sustained load. Detrending has removed \
                 that load, so the figure is not extreme enough. If the gauge was zeroed, do not detrend.",
            )
            .offering([Remedy::set("Do not detrend", "detrend", "none")]),
            PulsesInNoise => Warning::new(
                Serious,
                "pulses_in_noise",
                "Too few peaks rise clearly above the baseline, so the trigger was lowered into the noise. Many \
                 pulses are therefore noise and not real events. Use a longer record, or set the trigger.",
            ),
            LowerTail => Warning::new(
                Caution,
                "lower_tail",
                "The readings reach further downward, as in compression, so their lowest values are analysed.",
            )
            .offering([
                Remedy::set("The lowest values matter", "tail", "lower"),
                Remedy::set("Analyse the upper tail", "tail", "upper"),
            ]),
            NoPositiveLoad => Warning::new(
                Caution,
                "downward",
                "No value is positive, so the maximum is the one nearest zero. For compression or minima, analyse \
                 the lower tail.",
            )
            .offering(lower_tail),
            Downward => Warning::new(
                Serious,
                "downward",
                "The large excursions of this signal are downward, but its upper peaks are being analysed. For compression or \
                 minima, analyse the lower tail.",
            )
            .offering(lower_tail),
            Drift => Warning::new(
                Caution,
                "drift",
                "The baseline moves by a large part of the signal's range. If that is drift of the gauge and not load, remove \
                 the drift.",
            )
            .offering([Remedy::set("Remove the drift", "detrend", "drift")]),
            Offset(baseline) => {
                let message = format!(
                    "The signal has its baseline at {}, which is more than its whole range, and the answer includes \
                     that offset. If the gauge was not zeroed, remove the offset.",
                    short_load(baseline, 4),
                );
                Warning::new(Caution, "offset", message).offering([Remedy::set("Remove the offset", "detrend", "offset")])
            }
            Stuck { value, share, from, to } => {
                let message = format!(
                    "The reading stays at {} for {} of the rows, which count as observed. If the sensor was stuck, exclude the \
                     time from {from} to {to}.",
                    short_load(value, 6),
                    percent(share),
                );
                Warning::new(Caution, "stuck", message).offering([Remedy::add("It was stuck: exclude", "exclude", &format!("{from}..{to}"))])
            }
            RepeatedSpike { peak, repeats, next } => {
                let [peak, next] = [peak, next].map(|load| short_load(load, 6));
                let message = format!(
                    "The value {peak} occurs {repeats} times, far beyond the next value, {next}. If it is a code, \
                     add it to the missing values."
                );
                Warning::new(Caution, SPIKE, message).offering([Remedy::choose("The missing values", "missing")])
            }
            Spike { peak, next, time } => {
                let [peak, next] = [peak, next].map(|load| short_load(load, 6));
                let message = format!("One reading, {peak}, is far beyond the next, {next}. If it is a fault, \
                    exclude the peak at {time}.");
                Warning::new(Caution, SPIKE, message).offering([Remedy::choose("The time to exclude", "exclude")])
            }
        }
    }
}
