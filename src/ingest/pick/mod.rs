//! From a dataset to the readings of one series of one channel, with an account of every other row.

mod calm;
mod codes;
mod companion;
mod envelope;
mod flags;
mod habit;
mod offers;
mod repeats;
mod series;
mod subtotals;
mod sum;
mod thousands;
mod value;

use super::dataset::{Channel, Dataset, Form, Mark, Timing};
use super::report::{Account, quoted};
use super::series::{Companion, Flaw, Limits, Reading};
use super::skips::{Skip, Skips};
use super::store::Store;
use super::{date_order, names};
use crate::format;
use crate::notice::{Error, Remedy, Result, Severity};
use crate::numeric::{extent, has_nan};
use crate::settings::{Blank, Decimal, Settings};
use crate::time::Instant;
use crate::units;
use codes::Codes;
use companion::CompanionPicker;
use flags::Flags;
use series::Subset;
use subtotals::Subtotals;
use sum::Sum;
pub(super) use value::gauge_columns;

/// What must be known of a file to join it to others.
pub(super) struct Part {
    /// The value column's name; empty if it has none.
    pub column: String,
    pub unit: String,
    /// As the setting `where` has it.
    pub series: Option<String>,
    pub timing: Timing,
    pub limits: Limits,
    /// Values of the column that stay out of the record.
    pub set_aside: Vec<Reading>,
    pub historic: Vec<Reading>,
    pub companions: Vec<(String, std::result::Result<Companion, Flaw>)>,
}

/// What becomes of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Fate {
    Kept,
    /// Observed, and less than its value, or else than any reading.
    Below,
    /// Greater than its value, or else than any reading.
    Above,
    /// It holds a number that stands for no reading.
    Code,
    Skipped(Skip),
}

pub(super) struct Picker {
    /// The first of the sum, if there is one.
    column: usize,
    sum: Option<Sum>,
    companions: Vec<(String, std::result::Result<CompanionPicker, Flaw>)>,
    series: Subset,
    flags: Flags,
    codes: Codes,
    subtotals: Subtotals,
    /// The user has said that all rows are one record.
    is_pooled: bool,
    blank: Option<Blank>,
    /// Turns the channel's unit into that of the first file.
    factor: f64,
    part: Part,
    readings: usize,
    lettered: usize,
    skips: Skips,
}

impl Picker {
    /// Makes the choices, which later files take from the `earlier` one.
    pub fn new(dataset: &Dataset, settings: &Settings, earlier: Option<&Part>, account: &mut Account) -> Result<Self> {
        let column = value::choose(dataset, settings, earlier.map(|part| &*part.column), account)?;
        let heading = &dataset.channels[column].heading;
        let wanted = settings.r#where.as_deref();
        let series = Subset::choose(dataset, column, wanted, earlier.and_then(|part| part.series.as_deref()), account)?;
        account.file.meaning = format!("{} {}", heading.meaning, series.label(dataset));
        let unit = Some(heading.unit.clone()).filter(|unit| !unit.is_empty());
        let unit = unit.or_else(|| stated_unit(dataset, &series)).unwrap_or_default();
        let sum = settings.combine.as_ref().map(|terms| Sum::of(dataset, terms, settings)).transpose()?;
        let (unit, summed) = sum.as_ref().map_or((unit, None), |sum| (sum.unit(dataset), Some(sum.name(dataset))));
        summed.iter().for_each(|name| account.explain(format!("The loads are {name}, row by row.")));
        let conversion = earlier.and_then(|part| Some((units::factor(&unit, &part.unit)?, &part.unit)));
        if let Some((_, first)) = conversion.filter(|(factor, _)| *factor != 1.0) {
            account.explain(format!("The loads were converted from {unit} to {first}, the unit of the first file."));
        }
        let is_renamed = |part: &&Part| heading.answers_to(&part.column);
        let companion =
            |name: &str| (name.into(), CompanionPicker::new(dataset, name, sum.is_none().then_some(column), settings));
        Ok(Self {
            column,
            companions: settings.companions().map(companion).collect(),
            sum,
            flags: Flags::of(dataset, column, settings.flags != Some(false)),
            codes: Codes::new(settings.missing.as_deref(), heading),
            subtotals: Subtotals::default(),
            is_pooled: wanted == Some(series::POOLED),
            blank: settings.blank,
            factor: conversion.map_or(1.0, |(factor, _)| factor),
            part: Part {
                column: summed
                    .unwrap_or_else(|| earlier.filter(is_renamed).map_or(&heading.name, |part| &part.column).clone()),
                unit: conversion.map_or(unit, |(_, first)| first.clone()),
                series: account.chosen.r#where.clone(),
                timing: dataset.timing,
                limits: Limits::default(),
                set_aside: Vec::new(),
                historic: Vec::new(),
                companions: Vec::new(),
            },
            series,
            readings: 0,
            lettered: 0,
            skips: Skips::default(),
        })
    }

    /// The columns that it looks at.
    pub fn columns(&self) -> Vec<usize> {
        self.series
            .columns()
            .chain(self.flags.columns())
            .chain([self.column])
            .chain(self.sum.iter().flat_map(Sum::columns))
            .chain(self.companions.iter().flat_map(|(_, picker)| picker).map(|picker| picker.column))
            .collect()
    }

    pub fn take(&mut self, dataset: &Dataset, store: &mut Store) -> Result<()> {
        let channel = &dataset.channels[self.column];
        channel.fault.clone().map_or(Ok(()), Err)?;
        let (sums, mut fates) =
            self.sum.as_mut().map_or_else(|| Ok((Vec::new(), fates(channel))), |sum| sum.rows(dataset))?;
        let values = if self.sum.is_some() { &sums } else { &channel.values };
        self.series.mark_others(dataset, &mut fates);
        if self.sum.is_none() {
            self.codes.mark(values, &mut fates);
            self.flags.mark(dataset, self.column, &mut fates);
        }
        self.subtotals.mark(dataset, values, &mut fates);
        repeats::mark(dataset, self.column, &mut fates);
        if self.blank.is_none() && self.sum.is_none() && !dataset.is_partial && self.readings == 0 {
            self.blank = calm::is_evident(dataset, self.column, &fates).then_some(Blank::Calm);
        }
        if self.blank == Some(Blank::Calm) {
            calm::mark(dataset, self.column, &mut fates);
        }
        let is_lettered = |&&(row, mark): &&(u32, Mark)| mark == Mark::Lettered && fates[row as usize] == Fate::Kept;
        self.lettered += channel.marks.iter().filter(is_lettered).count();

        let mut kept_range = None;
        store.expect(fates.len());
        let unbroken = fates.iter().take_while(|fate| **fate == Fate::Kept).count();
        let at_once = store.take_if_room(&dataset.times[..unbroken], values, self.factor);
        self.readings += at_once;
        let mut stored = Vec::from_iter((0..at_once).take_while(|_| !self.companions.is_empty()));
        let mut push = |row: usize, value: f64| {
            stored.extend((!self.companions.is_empty()).then_some(row));
            store.push(Reading { time: Instant::from_seconds(dataset.times[row]), value })
        };
        let rows = dataset.times.iter().zip(values).zip(&fates).enumerate();
        for (row, ((&time, &value), &fate)) in rows.skip(at_once) {
            if fate == Fate::Kept {
                self.readings += 1;
                push(row, value * self.factor)?;
                continue;
            }
            let [low, high] = *kept_range.get_or_insert_with(|| self.codes.range_or(values, &fates));
            let limit =
                |beyond: f64| self.factor * if value.is_nan() || self.codes.is_far_off(value) { beyond } else { value };
            match fate {
                Fate::Below if limit(low).is_finite() => {
                    self.skips.add(Skip::Calm, dataset.line(row), String::new);
                    push(row, self.part.limits.below(limit(low)))?;
                }
                Fate::Above if limit(high).is_finite() => {
                    self.readings += 1;
                    push(row, self.part.limits.above(limit(high)))?;
                }
                Fate::Code => self.codes.count(value, dataset.line(row)),
                Fate::Skipped(reason) => {
                    if reason == Skip::Flagged && self.flags.are_declared() {
                        self.part
                            .set_aside
                            .push(Reading { time: Instant::from_seconds(time), value: value * self.factor });
                    }
                    if reason == Skip::Historic {
                        self.part
                            .historic
                            .push(Reading { time: Instant::from_seconds(time), value: value * self.factor });
                    }
                    let mark = if reason == Skip::Ragged { Mark::Ragged } else { Mark::Unreadable };
                    self.skips.add(reason, dataset.line(row), || match reason {
                        Skip::Subtotal => value.to_string(),
                        _ => channel.example(mark).into(),
                    });
                }
                _ => self.skips.add(Skip::Missing, dataset.line(row), String::new),
            }
        }
        for (_, companion) in &mut self.companions {
            match companion {
                Ok(picker) if store.reduction.is_none() => picker.take(dataset, &stored),
                Ok(_) => *companion = Err(Flaw::TooManyRows),
                Err(_) => {}
            }
        }
        Ok(())
    }

    pub fn end(mut self, dataset: &Dataset, account: &mut Account) -> Result<Part> {
        let (channel, name) = (&dataset.channels[self.column], &dataset.account.file.name);
        (account.file.readings, account.chosen.decimal) = (self.readings, channel.decimal);
        if channel.decimal == Some(Decimal::Comma) {
            account.explain("The decimal mark is a comma.");
        }
        if self.lettered > 0 {
            let message = format!(
                "{name}: A letter or a remark follows {}, as in {}. It may flag them as doubtful. They were kept: look up what the \
                 file’s source means by it.",
                format::counted(self.lettered, "value"),
                quoted(channel.example(Mark::Lettered)),
            );
            account.warn(Severity::Caution, "flagged_values", message);
        }
        account.file.has_blanks = self.skips.tally(Skip::Missing).0 > 0;
        account.chosen.flags = self.flags.columns().next().map(|_| true);
        calm::describe(self.blank, self.skips.tally(Skip::Calm).0, account);
        self.flags.describe(&self.skips, account);
        repeats::describe(self.skips.tally(Skip::Repeat).0, account);
        self.subtotals.describe(self.skips.tally(Skip::Subtotal), account);
        if !self.is_pooled {
            self.series.warn_if_retitled(dataset, account);
        }
        channel.lost.warn_if_largest(self.codes.largest(), |line| dataset.has_row_after(line), account);
        thousands::warn(dataset, self.column, &self.skips, account);
        self.skips.absorb(&dataset.skips);
        self.skips.describe(name, self.readings, account);
        if channel.has_asterisks {
            self.codes.warn_of_asterisks(account);
        }
        self.codes.describe(account);
        self.sum.iter().for_each(|sum| sum.describe(dataset, account));
        if self.readings == 0 {
            let title = dataset.title(self.column);
            let message = match channel.marks.iter().any(|(_, mark)| *mark == Mark::Formula) {
                true => format!("{title} has formulas without values. {}", value::RECALCULATE),
                false => {
                    format!(
                        "{title} has no valid readings. Choose another column, or check the decimal mark and the missing values."
                    )
                }
            };
            return Err(
                Error::new("no_numeric_column", message).offering([Remedy::choose("The value column", "value")])
            );
        }
        date_order::check_unmixed(dataset)?;
        let companions =
            self.companions.into_iter().map(|(name, picker)| (name, picker.and_then(CompanionPicker::end)));
        Ok(Part { timing: dataset.timing, companions: companions.collect(), ..self.part })
    }
}

/// What the cells themselves say.
fn fates(channel: &Channel) -> Vec<Fate> {
    let plain = |value: &f64| if value.is_nan() { Fate::Skipped(Skip::Missing) } else { Fate::Kept };
    let mut fates = match has_nan(&channel.values) {
        true => channel.values.iter().map(plain).collect(),
        false => vec![Fate::Kept; channel.values.len()],
    };
    for &(row, mark) in &channel.marks {
        fates[row as usize] = match mark {
            Mark::Below => Fate::Below,
            Mark::Above => Fate::Above,
            Mark::Lettered => Fate::Kept,
            Mark::Formula | Mark::Unreadable => Fate::Skipped(Skip::Value),
            Mark::Ragged => Fate::Skipped(Skip::Ragged),
        };
    }
    fates
}

/// The values of the rows that are kept.
fn kept<'a>(values: &'a [f64], fates: &'a [Fate]) -> impl Iterator<Item = f64> + Clone + 'a {
    values.iter().zip(fates).filter(|(_, fate)| **fate == Fate::Kept).map(|(value, _)| *value)
}

/// The unit that a column of units gives for every row of the series.
fn stated_unit(dataset: &Dataset, series: &Subset) -> Option<String> {
    let is_of_units = |channel: &&Channel| channel.form == Form::Labels && channel.heading.mentions(names::UNITS);
    let channel = dataset.channels.iter().find(is_of_units)?;
    let rows = (0..dataset.times.len()).filter(|row| series.holds(dataset, *row));
    let [first, last] = extent(rows.map(|row| channel.values[row]).filter(|label| !label.is_nan()));
    (first == last).then(|| channel.written(first)).filter(|unit| unit.chars().count() <= 24)
}
