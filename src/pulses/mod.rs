//! [`Series`] → [`Record`]: which readings count, which of them are pulses, and when they were watched for.

mod account;
mod blocks;
mod bounds;
mod class;
mod concurrent;
mod covariate;
mod detrend;
mod excursions;
mod highs;
mod outages;
mod profile;
mod season;
mod selection;
mod signal;
pub(crate) mod traffic;

pub(crate) use account::Preparation;
pub(crate) use concurrent::{Associated, Concurrent, Joint, SeaState, Storm};
pub(crate) use profile::Profile;

use crate::derive::{Derived, derive};
use crate::format;
use crate::ingest::{Series, guess_load_type, is_correlated, is_smooth};
use crate::notice::{Caveat, NoRecord, Result, Warning};
use crate::record::{Clock, Highs, Kind, Quantity, Record, Span, Tail};
use crate::settings::{LONGEST_UNIT, Label, LoadType, Scope, Settings, Units};
use crate::time::{DAY, Duration, HOUR, Instant, MINUTE, SECOND};
use crate::units::Conversion;
use blocks::Blocks;
use bounds::Bounded;
use selection::Selection;

/// Applies the settings of [`Scope::Record`] to what is derived from `series`. The account is filled in even when there
/// is no record.
pub(crate) fn prepare(series: &Series, settings: &Settings) -> (Preparation, Result<Record>) {
    let derived = match derive(series, settings) {
        Ok(derived) => derived,
        Err(error) => return (attempt(&series.into(), settings).0, Err(error)),
    };
    let (mut account, record) = of_a_fitting_kind(&derived, settings);
    let record = record.and_then(|record| {
        account.concurrent = Concurrent::of(&derived, settings, &record, &account)?.map(Into::into);
        Ok(record)
    });
    (account, record)
}

fn of_a_fitting_kind(derived: &Derived, settings: &Settings) -> (Preparation, Result<Record>) {
    let ((account, record), series) = (attempt(derived, settings), &*derived.series);
    let is_automatic = settings.kind.is_none() && settings.trigger.is_none() && settings.separation.is_none();
    let is_scant =
        record.as_ref().is_ok_and(|record| record.quantity.kind == Kind::Series && record.len() < excursions::ENOUGH);
    // A dry hour is no event.
    let is_mostly_zero =
        || 2 * series.readings.iter().filter(|reading| reading.value == 0.0).count() > series.readings.len();
    if !(is_automatic && is_scant) || is_surely_a_signal(derived) || is_mostly_zero() {
        return (account, record);
    }
    let highs = record.ok().map(|record| record.highs).filter(|highs| highs.has_storms);
    let (mut account, mut record) = attempt(derived, &Settings { kind: Some(Kind::Events), ..settings.clone() });
    if let Some((record, highs)) = record.as_mut().ok().zip(highs) {
        // Its storms stay the same on both sides of this rule. A stated kind would lose them, so none is recorded.
        (record.highs, account.chosen.kind) = (highs, None);
    }
    let reason = "The readings are regular, but as a signal they have too few peaks, so each row is taken as a pulse.";
    account.reasons.insert(0, reason.into());
    (account, record)
}

fn is_surely_a_signal(derived: &Derived) -> bool {
    derived.series.reduced || derived.reach > Duration::ZERO || is_smooth(&derived.series.readings)
}

fn attempt(derived: &Derived, settings: &Settings) -> (Preparation, Result<Record>) {
    let mut account = Preparation {
        summary: derived.series.summary.clone(),
        step: derived.series.spacing.map(|spacing| spacing.step),
        chosen: settings.within(&[Scope::Record]),
        reasons: derived.reasons.clone(),
        skipped: derived.skipped.clone(),
        warnings: derived.doubts.iter().cloned().map(Warning::from).collect(),
        ..Preparation::default()
    };
    account.chosen.fill_from(&derived.chosen);
    let record = build(derived, settings, &mut account);
    (account, record)
}

/// Readings on their way to being pulses.
#[derive(Debug)]
pub(crate) struct Trace {
    times: Vec<Instant>,
    values: Vec<f64>,
}

impl Trace {
    /// Keeps the readings whose time and value pass, and returns how many did not.
    fn retain(&mut self, keep: impl Fn(Instant, f64) -> bool) -> usize {
        let (all, mut kept) = (self.times.len(), 0);
        for index in 0..all {
            let (time, value) = (self.times[index], self.values[index]);
            (self.times[kept], self.values[kept]) = (time, value);
            kept += usize::from(keep(time, value));
        }
        self.times.truncate(kept);
        self.values.truncate(kept);
        all - kept
    }
}

fn build(derived: &Derived, settings: &Settings, account: &mut Preparation) -> Result<Record> {
    let (series, blocks) = (&*derived.series, Blocks::detect(&derived.series));
    let kind = settings.kind.unwrap_or_else(|| automatic_kind(derived, blocks, account));
    let units = Units::of(&series.unit, settings);
    describe_units(&units, &series.unit, settings, account);
    let conversion = units.conversion;
    let mut quantity =
        Quantity { name: series.name.clone(), unit: units.source, kind, clock: series.clock, tail: Tail::Upper };
    quantity.tail = settings.tail.unwrap_or_else(|| automatic_tail(series, &quantity, conversion.factor));
    let tail = quantity.tail;
    account.quantity = Quantity { unit: units.shown, ..quantity };
    (account.chosen.kind, account.chosen.tail, account.conversion) = (Some(kind), Some(tail), conversion);
    if conversion.factor < 0.0 {
        let least = series.readings.iter().find(|reading| reading.value == series.summary.min);
        account.summary.time_of_min = least.map(|reading| reading.time);
    }
    account.skip("Also in an earlier file", series.overlaps);
    account.skip("Flagged as bad", series.set_aside);
    check(series, kind, settings, account)?;

    let readings = &series.readings;
    let times = readings.iter().map(|reading| reading.time).collect();
    let values = readings.iter().map(|reading| reading.value).collect();
    let mut trace = Trace { times, values };
    let selection = Selection::new(settings, series.clock, derived.reach)?;
    let completes_seasons = settings.gap.is_none() && series.clock == Clock::Calendar;
    let observed = (kind != Kind::Maxima).then(|| {
        let (mut spans, mut doubts) = outages::spans(&trace.times, series.spacing, kind, settings.gap, account);
        let season = completes_seasons.then(|| season::complete(&mut spans)).flatten();
        if let Some(Caveat::OneSeason { .. }) = season {
            doubts.retain(|doubt| !matches!(doubt, Caveat::Outages { .. }));
            // A stated gap would turn this rule off, so the settings of the result must not name one.
            account.chosen.gap = None;
        }
        doubts.into_iter().chain(season).for_each(|doubt| account.doubt(doubt));
        spans
    });
    if let Some(spacing) = series.spacing.filter(|_| series.clock == Clock::Calendar) {
        season::warn_if_typical(&trace.times, spacing.step, account);
    }
    selection.keep_ranges(&mut trace, account)?;
    let oriented = tail.orient_conversion(conversion);
    let mut bounded = Bounded::of(&mut trace, &series.limits, oriented.factor > 0.0);
    detrend::apply(&mut trace, settings, account);
    if oriented != Conversion::default() {
        trace.values.iter_mut().for_each(|value| *value = oriented.apply(*value));
    }
    let idle = class::keep(derived, &selection, &mut trace, &mut bounded, account);
    let ceilings = if kind == Kind::Maxima { bounded.ceilings(&trace) } else { Vec::new() };
    let mut bounds = bounded.apply(&mut trace, kind);
    selection::check_not_empty(&trace)?;
    let unwanted_pulses = selection.drop_spikes(&mut trace, kind, account)?;
    bounds::confirm(&mut bounds, &trace);

    if kind == Kind::Series {
        account.signal = trace.outline(Span::ALWAYS, tail);
    }
    let levels = signal::Levels::of(&trace.values);
    signal::inspect(&trace, &levels, settings, account);
    let given = settings.trigger.filter(|_| kind != Kind::Maxima);
    let trigger = given.map(|trigger| tail.orient(trigger));
    if let Some(trigger) = given.filter(|_| trigger >= Some(levels.highest)) {
        return Err(NoRecord::TriggerTooHigh { trigger, extreme: tail.load(levels.highest) }.into());
    }
    let mut highs = Highs::default();
    if kind == Kind::Series {
        let (pulses, excluded) = excursions::extract(&trace, derived, &levels, trigger, &unwanted_pulses, account)?;
        let (whole, step) =
            (class::with_idle(&trace, &idle, levels.lowest), series.spacing.map(|spacing| spacing.step));
        highs = highs::of(whole.as_ref().unwrap_or(&trace), step.unwrap_or_default(), series.clock, &excluded);
        highs.is_of_a_class = whole.is_some();
        account.detail = Some(std::mem::replace(&mut trace, pulses).into());
        // Calm rows were counted when the file was read.
        if let Some(short) = account.skipped.iter_mut().find(|skipped| skipped.reason == excursions::SHORT_OF_TRIGGER) {
            short.count = short.count.saturating_sub(bounded.calm_rows());
        }
    } else if let Some(trigger) = trigger {
        account.skip(excursions::SHORT_OF_TRIGGER, trace.retain(|_, value| value > trigger));
    }

    let quantity = account.quantity.clone();
    let mut record = match observed {
        Some(spans) => {
            let spans = selection.clip(spans, &trace.times);
            Record { highs, bounds, ..Record::new(quantity, trace.times, trace.values, spans) }
        }
        None => {
            let blocks = blocks.unwrap_or_else(|| Blocks::assumed(series));
            account.reasons.push(format!("Each row stands for {}.", format::duration(blocks.length())));
            let (spans, exposure) = (blocks.spans(&trace.times), trace.times.len() as f64 * blocks.length());
            Record {
                quantity,
                times: trace.times,
                peaks: trace.values,
                spans,
                exposure,
                highs,
                bounds,
                ceilings,
                ..Record::default()
            }
        }
    };
    if let Some(exposure) = settings.exposure {
        let (given, found) = (format::duration(exposure), format::duration(record.exposure));
        account.reasons.push(format!("The exposure is set to {given}; the times alone give {found}."));
        if kind != Kind::Maxima && exposure > 1.5 * record.exposure {
            account.doubt(Caveat::LongExposure { given: exposure, found: record.exposure });
        }
        record.exposure = exposure;
    }
    if record.spanned() <= Duration::ZERO {
        return Err(NoRecord::NoExposure.into());
    }
    class::admit(&mut record, settings)?;
    record.covariate = settings.covariate_column().map(|name| covariate::within(series, name, &record));
    let historic = series.historic.iter().filter(|(flood, _)| selection.keeps(flood.time));
    record.historic_bounds =
        historic.clone().filter_map(|(flood, is_greater)| Some((flood.time, (*is_greater)?))).collect();
    record.historic = historic.map(|(flood, _)| (flood.time, oriented.apply(flood.value))).collect();
    Ok(record)
}

fn describe_units(units: &Units, stated: &str, settings: &Settings, account: &mut Preparation) {
    let (source, shown) = (settings.file_unit.as_deref().unwrap_or(stated).to_owned(), units.shown.clone());
    account.chosen.scale = Some(settings.scale.unwrap_or(1.0));
    account.chosen.file_unit =
        Some(units.source.clone()).filter(|unit| (1..=LONGEST_UNIT).contains(&unit.chars().count()));
    match units.label {
        None if units.source != shown => {
            account.reasons.push(format!("The values were converted from {source} to {shown}."))
        }
        None | Some(Label::OfScale) => {}
        Some(Label::InPlaceOfConversion) => account.doubt(Caveat::UnitAfterScale { stated: source, shown }),
        Some(Label::Clash) => account.doubt(Caveat::UnitsClash { source, shown }),
        Some(Label::Unknown) => account.doubt(Caveat::NoFactorKnown { source, shown }),
        Some(Label::Unstated) => account.doubt(Caveat::NoUnitStated { shown }),
    }
}

/// A gauge on a structure may be in compression, so its readings tell its tail. The minima of a flow, a wind or any
/// lone column are analysed only when they are asked for. The rule is the same in a table of gauges.
fn automatic_tail(series: &Series, quantity: &Quantity, factor: f64) -> Tail {
    let is_gauge = match guess_load_type(quantity, &[&series.unit]) {
        LoadType::Traffic => true,
        // A negative scale is the usual way to ask for minima as an upper tail.
        LoadType::Other => series.is_one_of_several && factor > 0.0,
        _ => false,
    };
    if is_gauge { signal::direction(&series.readings, factor) } else { Tail::Upper }
}

fn automatic_kind(derived: &Derived, blocks: Option<Blocks>, account: &mut Preparation) -> Kind {
    let (kind, reason) = match (blocks, derived.series.spacing) {
        (Some(blocks), _) => {
            (Kind::Maxima, format!("There is one value every {}, so each is taken as a maximum.", blocks.name()))
        }
        _ if derived.series.untimed && !is_surely_a_signal(derived) => (
            Kind::Events,
            "The rows have no times and do not trace a smooth signal, so each is taken as a pulse.".into(),
        ),
        (_, Some(spacing)) => {
            let step = format::duration(spacing.step);
            (Kind::Series, format!("The readings come every {step}, so they are taken as samples of a signal."))
        }
        (_, None) => (Kind::Events, "The times are irregular, so each row is taken as a pulse.".into()),
    };
    account.reasons.push(reason);
    kind
}

/// Refuses readings that cannot be a record of this kind, and names settings that do not apply to it.
fn check(series: &Series, kind: Kind, settings: &Settings, account: &mut Preparation) -> Result<()> {
    match &series.readings[..] {
        [] | [_] => return Err(NoRecord::OneReading.into()),
        [first, .., last] if last.time - first.time < 1e-9 * SECOND => return Err(NoRecord::OneTime.into()),
        _ => {}
    }
    if series.reduced && kind != Kind::Series {
        return Err(NoRecord::TooManyRows.into());
    }
    if series.untimed && kind == Kind::Events && settings.kind.is_none() && is_correlated(&series.readings, 0.5) {
        account.doubt(Caveat::MayBeSignal);
    }
    let idle: &[&str] = match kind {
        Kind::Events => &["separation"],
        Kind::Series => &[],
        Kind::Maxima => &["trigger", "separation", "gap"],
    };
    for key in idle.iter().filter(|key| settings.get(key).is_some()) {
        account.doubt(Caveat::UnusedSetting { key, kind });
    }
    Ok(())
}

/// The shortest round duration that is at least `length`.
fn round_up(length: Duration) -> Duration {
    let ladders: [(Duration, &[f64]); 4] = [
        (SECOND, &[1.0, 2.0, 3.0, 5.0, 10.0, 15.0, 20.0, 30.0]),
        (MINUTE, &[1.0, 2.0, 3.0, 5.0, 10.0, 15.0, 20.0, 30.0]),
        (HOUR, &[1.0, 2.0, 3.0, 4.0, 6.0, 9.0, 12.0, 18.0, 24.0, 36.0]),
        (DAY, &[2.0, 3.0, 4.0, 5.0, 7.0, 10.0, 14.0, 21.0, 30.0, 45.0, 60.0, 90.0, 120.0, 180.0]),
    ];
    let fractions =
        (1..=9).rev().flat_map(|power| [1.0, 2.0, 3.0, 5.0].map(|digit| digit * SECOND / 10f64.powi(power)));
    let wholes = ladders.into_iter().flat_map(|(unit, counts)| counts.iter().map(move |count| *count * unit));
    // The allowance keeps the noise in a difference of times from tipping it over a rung.
    fractions.chain(wholes).find(|round| *round >= 0.999 * length).unwrap_or(length.days().ceil().min(1e9) * DAY)
}
