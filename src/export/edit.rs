//! A change of settings as the page makes it. Whatever else the user gave keeps its meaning, or is reset with a notice.

use super::link::Link;
use crate::analysis::studies::Kind;
use crate::design::codes::Characteristic;
use crate::format;
use crate::present::Basis;
use crate::record::Clock;
use crate::settings::{Ask, Code, Column, KEYS, Key, Label, LoadType, Settings, Trait, Value};
use crate::time::{DAY, Duration, Instant};

/// An empty value clears its key. `key@` stands for the key of all columns.
type Changes<'a> = [(&'a str, &'a str)];

fn has(written: &str, wanted: Trait) -> bool {
    Key::of(written).is_some_and(|key| key.is(wanted))
}

fn plain(written: &str) -> &str {
    written.split_once('@').map_or(written, |(plain, _)| plain)
}

impl Link {
    /// The key that a control of `key` reads and writes while `column` is open.
    fn routed(&self, key: &str, column: &Column) -> String {
        // Cases that are derived from one column differ only in the size of their loads.
        let name = if has(key, Trait::InLoads) { &column.name } else { column.origin() };
        let own = format!("{key}@{name}");
        let has_shared_loads = self.get("load_unit").is_some() || column.derived_from.is_some();
        let is_shared = self.get("channels").is_some() || has(key, Trait::InLoads) && has_shared_loads;
        let is_routed = Key::named(key).is_some_and(Key::is_own) && (is_shared || self.get(&own).is_some());
        if is_routed && !name.is_empty() { own } else { key.strip_suffix('@').unwrap_or(key).into() }
    }

    fn set_for(&mut self, column: &Column, key: &str, value: &str) {
        let own = self.routed(key, column);
        // A value that is only inherited is reset where it was given.
        let is_inherited = value.is_empty() && self.get(&own).is_none() && !key.contains('@');
        self.set(if is_inherited { key } else { &own }, value);
    }

    /// A setting as it holds for the open column, or for the one that `key` names.
    pub fn given(&self, key: &str, basis: &Basis) -> Option<String> {
        let own = self.routed(key, &basis.open());
        let inherited = || {
            let text = self.get(plain(key))?;
            match own.split_once('@').and_then(|(_, name)| basis.named(name)).filter(|_| has(key, Trait::InLoads)) {
                Some(column) => column.settings(&self.with_shared_unit(basis).settings().0).get(plain(key)),
                None => Some(text.into()),
            }
        };
        self.get(&own).map(String::from).or_else(inherited)
    }

    /// With the unit of a table's shared loads written down, so that they keep it.
    fn with_shared_unit(&self, basis: &Basis) -> Self {
        let mut link = self.clone();
        if let Some(unit) = basis.shared_unit.as_ref().filter(|_| self.get("load_unit").is_none()) {
            link.set("load_unit", unit);
        }
        link
    }

    /// The link after `changes`, and what the user must be told of their other effects.
    pub fn edited(&self, changes: &Changes, basis: &Basis) -> (Self, Vec<String>) {
        let changes_unit = changes.iter().any(|(key, _)| has(key, Trait::OfUnit));
        let changes_table = changes.iter().any(|(key, _)| matches!(*key, "channels" | "combine"));
        let mut link = if changes_unit || changes_table { self.with_shared_unit(basis) } else { self.clone() };
        let mut notices = Vec::from_iter(changes.iter().filter_map(|change| link.follow(*change, basis)));
        link.leave_column(changes, basis);
        link.follow_the_code(changes, basis);
        link.follow_the_load_model(changes);
        let (before, open) = (link.settings().0, basis.named(&basis.column).filter(|_| changes_unit));
        open.iter().for_each(|column| link.state_unit(column, changes));
        changes.iter().for_each(|(key, value)| link.set_for(&basis.open(), key, value));
        if let Some(column) = open {
            notices.extend(link.settle_unit(column, changes));
            notices.extend(
                basis
                    .columns
                    .iter()
                    .filter_map(|column| link.carry_loads(column, &before))
                    .fold(None, |first, next| first.or(Some(next))),
            );
        }
        if !link.settings.iter().any(|(key, _)| Key::named(key).is_some_and(|key| key.is(Trait::InLoads))) {
            link.set("load_unit", "");
        }
        (link, notices)
    }

    /// Resets or moves the settings that would mean something else after this change.
    fn follow(&mut self, (key, value): (&str, &str), basis: &Basis) -> Option<String> {
        let in_force = self.get(key).or(basis.in_force(key));
        if in_force == Some(value)
            || value.is_empty() && self.get(key).is_none()
            || (key, value) == ("value", basis.open().origin())
        {
            return None;
        }
        if key == "interval" && basis.in_force(key).is_some() {
            let [old, new] = [in_force, Some(value)].map(|text| text.and_then(Duration::read).unwrap_or(DAY));
            self.keep_rows(old, new);
            return None;
        }
        let was_read = !basis.in_force.is_empty();
        let is_guess = self.get("load_type") == basis.in_force("load_type");
        let (has_bridge, compares_files) = (self.settings().0.has_bridge(), self.get("channels") == Some("files"));
        let is_of_a_derived_case = |written: &str| {
            written
                .split_once('@')
                .and_then(|(_, name)| basis.named(name))
                .is_some_and(|case| case.derived_from.is_some())
        };
        let is_stale = |written: &str, other: &Key| match key {
            // The first bridge replaces the gross weights.
            "spans" | "influence" if !has_bridge => {
                other.is(Trait::OfColumn) && other.may_differ()
                    || matches!(other.name, "channels" | "filter") && !compares_files
            }
            "spans" | "effect" | "influence" => {
                other.is(Trait::InLoads)
                    || matches!(other.name, "keep" | "tail" | "at" | "channel")
                    || key != "spans" && other.is(Trait::OfUnit)
            }
            "at" => written.split_once('@').is_some_and(|(_, name)| {
                is_of_a_derived_case(written)
                    && !Vec::<f64>::read(value).is_some_and(|places| {
                        places.len() > 1 && places.iter().any(|place| Kind::section_at(*place) == name)
                    })
            }),
            "moving" => other.is(Trait::InLoads) || other.name == "keep",
            "sectors" => other.name == "channel" || other.is(Trait::InLoads) && is_of_a_derived_case(written),
            "value" | "combine" | "channels" | "by" | "contour" if is_of_a_derived_case(written) => true,
            // Its other settings stay with the column.
            "value" => other.is(Trait::OfColumn) && !other.may_differ() || other.name == "combine",
            "sheet" => other.is(Trait::OfColumn) || other.is(Trait::NamesColumns) || written.contains('@'),
            "header" | "across" => {
                other.is(Trait::NamesColumns) && !matches!(other.name, "header" | "first_row" | "last_row" | "across")
            }
            "series" => other.name == "where",
            "differences" => other.is(Trait::InLoads) && value == "yes",
            "where" => {
                other.is(Trait::OfColumn)
                    && !matches!(other.name, "tail" | "detrend" | "differences")
                    && !written.contains('@')
            }
            "time" | "time_unit" | "time_format" | "century" | "dates" | "exchange_dates" | "interval" => {
                was_read && other.is(Trait::InTimes) && other.is(Trait::OfColumn)
            }
            // Each file has a guess of its own.
            "channels" => {
                value == "files" && written == "load_type" && is_guess
                    || matches!(other.name, "by" | "class" | "contour")
            }
            "life" => other.name == "horizons" && !value.is_empty(),
            "horizons" => other.name == "life" && !value.is_empty(),
            _ => false,
        };
        let stale =
            self.settings.extract_if(.., |(written, _)| Key::of(written).is_some_and(|other| is_stale(written, other)));
        // The page itself may have set the first two, and the others are plainly replaced.
        let is_noticed =
            |name: &&str| !matches!(*name, "load_type" | "unit" | "life" | "horizons" | "value" | "channel");
        let stale = Vec::from_iter(stale.map(|(written, _)| written));
        let names = Vec::from_iter(stale.iter().map(|written| plain(written)).filter(is_noticed));
        let keeps = matches!(key, "value" | "combine")
            && ["resistance", "exclude"].iter().any(|key| self.given(key, basis).is_some());
        match names.is_empty() {
            false => Some(format!(
                "These spoke of other readings, so they were reset: {}. Back restores them.",
                listed(&names)
            )),
            true => keeps.then(|| "Each column keeps its own resistance and exclusions.".into()),
        }
    }

    /// A characteristic value opens on a code's definition for the type of load, unless the user has given a life or a
    /// chance. That definition leaves with the question, and follows the type.
    fn follow_the_code(&mut self, changes: &Changes, basis: &Basis) {
        let changed = |key: &str| changes.iter().find(|(own, _)| *own == key).map(|(_, value)| (*value).to_owned());
        let (ask, load_type) = (changed("ask"), changed("load_type"));
        let definition = |ask: Option<&str>, load_type: Option<String>| {
            let load_type = load_type.as_deref().and_then(LoadType::read);
            let guess = basis.in_force("load_type").and_then(LoadType::read);
            let code = Characteristic::of(load_type.or(guess).unwrap_or(LoadType::Traffic));
            (ask.and_then(Ask::read) == Some(Ask::Characteristic))
                .then(|| [code.probability.write(), code.period.write()])
        };
        let before = definition(self.get("ask"), self.given("load_type", basis));
        let after =
            definition(ask.as_deref().or(self.get("ask")), load_type.or_else(|| self.given("load_type", basis)));
        let given = ["probability", "life"].map(|key| self.get(key).unwrap_or_default().to_owned());
        if before != after && given == before.unwrap_or_default() && self.get("horizons").is_none() {
            let [probability, life] = after.unwrap_or_default();
            self.set("probability", &probability);
            self.set("life", &life);
        }
    }

    /// A bridge opens on the figure that its code's load model stands for, so that the verdict is on that figure. A question
    /// of the user's own stays.
    fn follow_the_load_model(&mut self, changes: &Changes) {
        let question = |link: &Self| {
            let settings = link.settings().0;
            if settings.has_bridge() { settings.code.unwrap_or(Code::Lm1).question() } else { Settings::default() }
        };
        let mut changed = self.clone();
        changes.iter().for_each(|(key, value)| changed.set(key, value));
        let (before, after) = (question(self), question(&changed));
        let is_the_users_own =
            ["ask", "return_period", "life"].iter().any(|key| self.get(key) != before.get(key).as_deref());
        if before != after && !is_the_users_own {
            before.pairs().for_each(|(key, _)| self.set(key, ""));
            after.pairs().for_each(|(key, text)| self.set(key, &text));
        }
    }

    /// In a file with no times, a time names a row. This keeps it on that row as the interval goes from `old` to `new`.
    fn keep_rows(&mut self, old: Duration, new: Duration) {
        let moved = |time: &str| {
            let elapsed =
                Duration::read(time).or_else(|| f64::read(time.trim_end_matches('s')).map(Duration::from_seconds));
            let row = elapsed
                .map(|elapsed| elapsed / old)
                .map(|row| if (row - row.round()).abs() < 1e-6 { row.round() } else { row });
            row.map_or(time.into(), |row| format::exact_moment(Instant::at(row * new), Clock::Elapsed))
        };
        for (_, text) in self.settings.iter_mut().filter(|(key, _)| has(key, Trait::InTimes)) {
            let item = |item: &str| Vec::from_iter(item.split("..").map(moved)).join("..");
            *text = Vec::from_iter(text.split(',').map(item)).join(",");
        }
        self.set("zoom", "");
    }

    /// Where `changes` lead to another column, what spoke of this one stays with it.
    fn leave_column(&mut self, changes: &Changes, basis: &Basis) {
        let open = basis.open();
        let leaves = |&(key, value): &(&str, &str)| match key {
            "combine" => value.is_empty() != self.get(key).is_none(),
            "value" => value != open.origin(),
            _ => key == "channels",
        };
        if open.origin().is_empty() || self.get("channels").is_some() || !changes.iter().any(leaves) {
            return;
        }
        // Files that are compared all have this column.
        let is_shared = changes.contains(&("channels", "files"));
        let stays_shared = |key: &Key| key.is(Trait::InLoads) && self.get("load_unit").is_some() && !is_shared;
        let keys = KEYS.iter().filter(|key| key.is_own() && !stays_shared(key));
        let moves = Vec::from_iter(keys.map(|key| (key.name, self.given(key.name, basis).unwrap_or_default())));
        let unit = basis.named(&basis.column).map(|column| column.units(&self.settings().0).shown);
        for (key, value) in moves {
            let own = format!("{key}@{}", open.origin());
            let [from, to] = if is_shared { [&*own, key] } else { [key, &*own] };
            self.set(from, "");
            self.set(to, &value);
        }
        if is_shared {
            self.set("load_unit", &unit.unwrap_or_default());
        }
    }

    /// Before `changes` of unit: writes down the unit of the numbers, where those changes would lose it.
    fn state_unit(&mut self, column: &Column, changes: &Changes) {
        let units = column.units(&self.settings().0);
        let is_scaled = changes.iter().any(|(key, _)| *key == "scale");
        match units.label {
            Some(Label::Unstated | Label::OfScale) => self.take_as_file_unit(column, &units.shown),
            None if is_scaled && units.source != units.shown => self.set_for(column, "file_unit", &units.source),
            _ => {}
        }
    }

    fn take_as_file_unit(&mut self, column: &Column, unit: &str) {
        // A table's other columns may need the label that they share.
        if self.get("channels").is_none() || self.get("unit").is_none() {
            self.set_for(column, "unit", "");
        }
        self.set_for(column, "file_unit", unit);
    }

    /// After them: a unit that could only be a label is that of the numbers, so that the next one converts them.
    fn settle_unit(&mut self, column: &Column, changes: &Changes) -> Option<String> {
        let units = column.units(&self.settings().0);
        match units.label? {
            Label::Unstated | Label::OfScale => {
                self.take_as_file_unit(column, &units.shown);
                Some(format!(
                    "The unit of the numbers was not known, so they are taken to be in {} already.",
                    units.shown
                ))
            }
            Label::Clash | Label::Unknown if changes.iter().any(|(key, _)| *key == "file_unit") => {
                self.set_for(column, "unit", "");
                None
            }
            _ => None,
        }
    }

    /// Converts the loads that were given for `column` as its readings were converted.
    fn carry_loads(&mut self, column: &Column, before: &Settings) -> Option<String> {
        let after = self.settings().0;
        let [old, new] = [before, &after].map(|settings| column.units(settings));
        let [mut wanted, found] = [before, &after].map(|settings| column.settings(settings));
        // The readings were converted from the wrong unit, and what was given in the unit that is shown still holds.
        let is_correction = old.shown == new.shown && old.source != old.shown && old.source != new.source;
        if old == new || is_correction {
            return None;
        }
        // Where the unit stays, a new scale corrects the readings, and the structure is as strong as it was.
        let is_recalibrated =
            old.shown == new.shown && !old.shown.is_empty() && old.conversion.factor * new.conversion.factor > 0.0;
        if is_recalibrated {
            let keys = wanted.load_keys();
            return (!keys.is_empty())
                .then(|| format!("The unit is the same, so what you gave keeps its numbers: {}.", listed(&keys)));
        }
        wanted.convert_loads(old.conversion, new.conversion, column.are_negative);
        let keys = wanted.load_keys();
        for key in keys.iter().filter(|key| wanted.get(key) != found.get(key)) {
            self.set_for(column, key, &wanted.get(key)?);
        }
        let (names, unit) = (listed(&keys), &new.shown);
        match old.conversion == new.conversion {
            _ if keys.is_empty() => None,
            false if unit.is_empty() => Some(format!(
                "What you gave was scaled with the readings: {names}. If the scale corrects the readings, give that again."
            )),
            false => Some(format!("What you gave was converted with the readings: {names}.")),
            true => (old.shown != *unit && !old.shown.is_empty() && !unit.is_empty())
                .then(|| format!("What you gave keeps its numbers, which are now in {unit}: {names}. Check it.")),
        }
    }
}

fn listed(keys: &[&str]) -> String {
    let named = |key: &&str| match *key {
        "at" => "sections".into(),
        "dead" => "dead load".into(),
        "exclude" => "exclusions".into(),
        "keep" => "peaks known to be real".into(),
        "historic" => "historic loads".into(),
        "missing" => "missing values".into(),
        other => other.replace('_', " "),
    };
    let mut names = Vec::from_iter(keys.iter().map(named));
    names.sort();
    names.dedup();
    names.join(", ")
}
