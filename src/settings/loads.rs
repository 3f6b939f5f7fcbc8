//! The unit of a column's loads, and the loads that the user gives in it.

use super::{Detrend, KEYS, Limit, Resistance, Rows, Settings, Trait, Variable};
use crate::record::Load;
use crate::units::{self, Conversion, rounded};

/// What `scale`, `file_unit` and `unit` make of a column's numbers.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Units {
    /// The unit of the numbers after `scale`. Empty if it is not known.
    pub source: String,
    pub shown: String,
    /// From the file's numbers to those that are shown, `scale` included.
    pub conversion: Conversion,
    /// Why `unit` only labels the numbers, if it does.
    pub label: Option<Label>,
    /// A baseline was subtracted, so the numbers are differences, which no offset applies to.
    is_detrended: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Label {
    /// The file states no unit.
    Unstated,
    /// It names what `scale` gives.
    OfScale,
    /// The same, although the file's own unit could have been converted to it.
    InPlaceOfConversion,
    /// The two units measure different quantities.
    Clash,
    /// No factor between the two is known.
    Unknown,
}

impl Units {
    /// For a column whose file says that it is in the `stated` unit, and the `settings` that hold for that column.
    pub fn of(stated: &str, settings: &Settings) -> Self {
        let scale = settings.scale.unwrap_or(1.0);
        let source = settings.file_unit.as_deref().unwrap_or(if scale.abs() == 1.0 { stated } else { "" });
        let mut units = Self {
            source: source.into(),
            shown: settings.unit.as_deref().unwrap_or(source).into(),
            conversion: Conversion::by(scale),
            label: None,
            is_detrended: settings.detrend.map_or(settings.drift_window.is_some(), |detrend| detrend != Detrend::None),
        };
        if settings.unit.is_none() {
            return units;
        }
        let is_scaled = settings.scale.is_some() && settings.file_unit.is_none();
        let is_left_out = |Conversion { factor, offset }| {
            offset != 0.0 || [1.0, scale].iter().all(|own| (factor / own.abs() - 1.0).abs() > 1e-3)
        };
        let label = match units.conversion_from(if is_scaled { stated } else { source }) {
            Some(conversion) if !is_scaled => {
                units.conversion = Conversion { factor: scale * conversion.factor, ..conversion };
                return units;
            }
            Some(conversion) if is_left_out(conversion) => Label::InPlaceOfConversion,
            _ if is_scaled => Label::OfScale,
            _ if source.is_empty() => Label::Unstated,
            _ if units::clash(source, &units.shown) => Label::Clash,
            _ => Label::Unknown,
        };
        Self { source: units.shown.clone(), label: Some(label), ..units }
    }

    /// From `unit` to the one that is shown.
    pub fn conversion_from(&self, unit: &str) -> Option<Conversion> {
        let conversion = Conversion::between(unit, &self.shown)?;
        Some(if self.is_detrended { Conversion::by(conversion.factor) } else { conversion })
    }
}

/// A column that may have settings of its own.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Column {
    pub name: String,
    /// For one of several cases that are derived from a column: that column, whose settings hold for it too.
    pub derived_from: Option<String>,
    /// The unit that its file states.
    pub stated: String,
    /// Its loads are below zero, so a positive resistance is a size.
    pub are_negative: bool,
}

impl Column {
    /// The name of the file's own column.
    pub fn origin(&self) -> &str {
        self.derived_from.as_ref().unwrap_or(&self.name)
    }

    fn own(&self, all: &Settings) -> Settings {
        Settings { of_columns: all.of_columns.clone(), ..all.of_column(self.origin()) }.of_column(&self.name)
    }

    pub fn units(&self, settings: &Settings) -> Units {
        Units::of(&self.stated, &self.own(settings))
    }

    /// The settings that hold for it, with every load in the unit that it is shown in. Loads that were given for all
    /// columns do not hold for one of another quantity.
    pub fn settings(&self, all: &Settings) -> Settings {
        let mut shared = Settings { load_unit: None, ..all.clone() };
        if let Some((given, units)) = all.load_unit.as_ref().map(|given| (given, self.units(all))) {
            match units.conversion_from(given) {
                Some(conversion) => shared.convert_loads(Conversion::default(), conversion, false),
                None if units.shown.is_empty() => {}
                None => shared.load_keys().into_iter().for_each(|key| _ = shared.store(key, None)),
            }
        }
        self.own(&shared)
    }
}

impl Settings {
    /// The keys that are set to loads.
    pub(crate) fn load_keys(&self) -> Vec<&'static str> {
        let is_count = self.levels.as_ref().is_some_and(|levels| levels.len() == 1);
        let keys = KEYS.iter().filter(|key| key.is(Trait::InLoads) && !(key.name == "levels" && is_count));
        keys.map(|key| key.name).filter(|key| self.get(key).is_some_and(|text| text != "none")).collect()
    }

    /// The unit of the loads that are given for all `columns`: unless it is set, the one that most of them are shown in.
    pub(crate) fn shared_unit(&self, columns: &[Column]) -> Option<String> {
        let commonest = || {
            let each = Vec::from_iter(columns.iter().map(|column| (column.units(self).shown, &column.stated)));
            let count = |unit: &String| each.iter().filter(|(other, _)| other == unit).count();
            // Of equals, the first that the user has not changed.
            let (unit, _) = each.iter().rev().max_by_key(|(unit, stated)| (count(unit), unit == *stated))?;
            Some(unit.clone()).filter(|unit| !unit.is_empty())
        };
        self.load_unit.clone().or_else(commonest)
    }

    /// Takes the loads from the numbers that `from` makes of a file's to those that `to` does. If the file's loads
    /// `are_negative`, a positive resistance is a size.
    pub(crate) fn convert_loads(&mut self, from: Conversion, to: Conversion, are_negative: bool) {
        if from == to {
            return;
        }
        let converted = |number: f64| if number.is_finite() { to.apply(from.undo(number)) } else { number };
        let level = |number: &mut f64| *number = converted(*number);
        let limit = self.limit.iter_mut().map(|Limit(load)| load);
        for load in
            [&mut self.trigger, &mut self.threshold, &mut self.load, &mut self.upper_bound, &mut self.low_threshold]
                .into_iter()
                .chain(limit)
                .flatten()
        {
            *load = Load::new(converted(load.number()));
        }
        let levels = self.levels.iter_mut().filter(|levels| levels.len() > 1).flatten();
        let history = self.history.iter_mut().flat_map(|Rows(rows)| rows).flat_map(|row| &mut row[2..]);
        levels.chain(history).for_each(level);
        for row in self.historic.iter_mut().flat_map(|Rows(rows)| rows) {
            row[1..].iter_mut().for_each(level);
            row[1..].sort_by(f64::total_cmp);
        }

        let factor = to.factor / from.factor;
        let keeps_sizes = factor > 0.0 && to.offset == 0.0 && from.offset == 0.0;
        if !keeps_sizes && are_negative && self.resistance.is_some_and(Resistance::may_be_a_size) {
            self.resistance.iter_mut().for_each(|resistance| resistance.variable = resistance.variable.times(-1.0));
            self.dead = self.dead.map(|dead| dead.size().times(-1.0));
        }
        self.dead = self.dead.map(|dead| dead.times(factor));
        self.resistance = self.resistance.map(|Resistance { variable, zero }| Resistance {
            variable: variable.times(factor),
            // Rounded, so that the way back ends at zero itself.
            zero: (to.apply(from.undo(zero)) * 1e8).round() / 1e8 + 0.0,
        });
    }
}

impl Variable {
    /// The same, `factor` times as large.
    fn times(self, factor: f64) -> Self {
        self.with_mean(rounded(factor * self.mean(), 10))
    }
}
