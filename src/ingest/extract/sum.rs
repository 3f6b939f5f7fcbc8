//! A channel made of others, row by row, so that loads which came together are added together.

use super::{Cleaner, Fate};
use crate::format;
use crate::ingest::dataset::{Dataset, Form};
use crate::ingest::heading;
use crate::ingest::refusal::Refusal;
use crate::ingest::remark::Remark;
use crate::ingest::report::Account;
use crate::ingest::skips::Skip;
use crate::notice::Result;
use crate::settings::{Settings, Weighted};
use crate::units;

struct Addend {
    weight: f64,
    /// Turns the column's unit into that of the first.
    factor: f64,
    cleaner: Cleaner,
}

pub(super) struct Sum(Vec<Addend>);

/// Whether the weights make a sum, a difference or a mean. Others may convert the unit to anything.
fn is_plain(weights: impl Iterator<Item = f64> + Clone) -> bool {
    weights.clone().all(|weight| weight.abs() == 1.0) || (weights.map(f64::abs).sum::<f64>() - 1.0).abs() < 0.002
}

impl Sum {
    pub fn of(dataset: &Dataset, terms: &[Weighted], settings: &Settings) -> Result<Self> {
        let mut first = None;
        let addend = |Weighted { weight, column: name }: &Weighted| {
            let column = heading::find(&dataset.headings(), name)
                .filter(|column| dataset.channels[*column].form == Form::Numbers);
            let column = column.ok_or_else(|| Refusal::NoAddend { name: name.clone() })?;
            let unit = &dataset.channels[column].heading.unit;
            let factor = units::factor(unit, first.get_or_insert(unit))
                .filter(|_| is_plain(terms.iter().map(|term| term.weight)));
            Ok(Addend {
                weight: *weight,
                factor: factor.unwrap_or(1.0),
                cleaner: Cleaner::new(dataset, column, settings),
            })
        };
        terms.iter().map(addend).collect::<Result<_>>().map(Self)
    }

    /// "0.5 × SG1 − SG2".
    pub fn name(&self, dataset: &Dataset) -> String {
        let term = |&Addend { weight, cleaner: Cleaner { column, .. }, .. }: &Addend| {
            let factor =
                if weight.abs() == 1.0 { String::new() } else { format!("{} × ", format::short(weight.abs(), 6)) };
            format!(
                " {} {factor}{}",
                if weight < 0.0 { '−' } else { '+' },
                dataset.channels[column].heading.label(column)
            )
        };
        String::from_iter(self.0.iter().map(term)).trim_start_matches([' ', '+']).into()
    }

    /// Those of the columns once they are converted, each once.
    fn units<'a>(&self, dataset: &'a Dataset) -> Vec<&'a str> {
        let mut units = Vec::new();
        for addend in self.0.iter().filter(|addend| addend.factor == 1.0) {
            let unit = dataset.channels[addend.cleaner.column].heading.unit.as_str();
            let is_new = !units.iter().any(|&other| other == unit || units::factor(unit, other) == Some(1.0));
            units.extend(is_new.then_some(unit));
        }
        units
    }

    pub fn unit(&self, dataset: &Dataset) -> String {
        match self.units(dataset)[..] {
            [unit] if is_plain(self.0.iter().map(|addend| addend.weight)) => unit.into(),
            _ => String::new(),
        }
    }

    pub fn describe(&self, dataset: &Dataset, account: &mut Account) {
        let mut units = self.units(dataset);
        if self.0.iter().any(|addend| addend.factor != 1.0) {
            account.explain(format!("The columns of the sum were converted to {}.", units[0]));
        }
        units.retain(|unit| !unit.is_empty());
        if units.len() > 1 {
            account.warn(Remark::MixedUnits { units: units.into_iter().map(String::from).collect() });
        }
        self.0.iter().for_each(|addend| addend.cleaner.codes.warn_of_codes(account));
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.0.iter().flat_map(|addend| addend.cleaner.columns())
    }

    /// The sums, and what becomes of each row: it counts only if every column has a reading there.
    pub fn rows(&mut self, dataset: &Dataset, wanted: &dyn Fn(&mut [Fate])) -> Result<(Vec<f64>, Vec<Fate>)> {
        let (mut sums, mut joint) = (vec![0.0; dataset.times.len()], vec![Fate::Kept; dataset.times.len()]);
        for Addend { weight, factor, cleaner } in &mut self.0 {
            let (own, channel) = (cleaner.fates(dataset, wanted)?, &dataset.channels[cleaner.column]);
            let codes = &mut cleaner.codes;
            for row in (0..own.len()).filter(|row| own[*row] == Fate::Code) {
                codes.count(channel.values[row], dataset.line(row));
            }
            for (((sum, joint), value), own) in sums.iter_mut().zip(&mut joint).zip(&channel.values).zip(own) {
                *sum +=
                    if own != Fate::Kept && codes.is_far_off(*value) { f64::NAN } else { *weight * *factor * value };
                let own = match own {
                    Fate::Above | Fate::Below if (own == Fate::Above) == (*weight > 0.0) => Fate::Above,
                    Fate::Above | Fate::Below => Fate::Below,
                    Fate::Code => Fate::Skipped(Skip::Missing),
                    other => other,
                };
                *joint = match (*joint, own) {
                    (Fate::Kept, fate)
                    | (fate @ Fate::Skipped(_), _)
                    | (fate, Fate::Kept)
                    | (_, fate @ Fate::Skipped(_)) => fate,
                    (earlier, _) if earlier == own => own,
                    // Bounds on both sides bound nothing.
                    _ => Fate::Skipped(Skip::Value),
                };
            }
        }
        Ok((sums, joint))
    }
}
