//! The names and units of columns.

use super::names::MEAN_WINDS;
use super::refusal::Refusal;
use super::report::quoted;
use crate::notice::{Error, Warning};
use crate::units;

#[derive(Clone, Debug, Default)]
pub(super) struct Heading {
    /// Without its unit. Empty if the column has no name.
    pub name: String,
    pub unit: String,
    /// The cell as it stands in the file.
    pub written: String,
    /// Other names for it, such as the cell above in a header of two rows.
    pub aliases: Vec<String>,
    /// What it measures, where the name is only a code and the file says so elsewhere.
    pub meaning: String,
    /// The numbers that the file, or its format, declares to mean "no reading".
    pub nulls: Vec<f64>,
    /// The sizes that its logger writes for a reading beyond its range, the least first.
    pub range_ends: &'static [f64],
    /// Where its unit depends on the series: the labels that have each.
    pub units_of_series: &'static [(&'static str, &'static str)],
    /// The columns whose quality it flags, where the format says so.
    pub flag_of: Vec<String>,
    /// What to ask when these flags leave readings out.
    pub doubt: Option<Warning>,
    /// The format says that its labels tell series apart.
    pub divides: bool,
    /// The format says that it is no measurement, but a position, a text or a list.
    pub is_no_load: bool,
    /// Its values are not among the rows: it is on another clock, or there is no room for it.
    pub is_unread: bool,
}

impl Heading {
    /// Reads `Load (kN)`, `Load [kN]`, `Load, kN (serial number)`, `load_kN` or `load:kN`.
    pub fn new(cell: &str) -> Self {
        let written = cell.replace("\"\"", "\"").trim().to_string();
        let text = written.split(" (LGR S/N").next().unwrap_or_default();
        let bracketed = |open: char, close: char| text.strip_suffix(close)?.rsplit_once(open);
        let suffix = |mark: &str| text.rsplit_once(mark).filter(|(_, unit)| is_unit(unit));
        let is_short = |(name, unit): &(&str, &str)| !name.trim().is_empty() && unit.chars().count() <= 24;
        let after_comma = text.rsplit_once(", ").filter(|_| text.len() < written.len());
        let stated = bracketed('[', ']').or(bracketed('(', ')')).or(after_comma).or(suffix(", ")).or(suffix(" in "));
        let compound = compound_unit(text);
        let (name, unit) = stated.filter(is_short).or(suffix(" / ")).unwrap_or_else(|| {
            // Such a name stays whole, and a single capital is more often a label than a unit.
            let unit = suffix("_").or(suffix(":")).or(suffix(" ")).or(suffix("-in-")).map(|(_, unit)| unit);
            let unit = unit.filter(|unit| !matches!(*unit, "min" | "Min" | "N" | "A" | "C" | "F" | "V" | "in"));
            let leading =
                text.split_once(' ').map(|(unit, _)| unit).filter(|unit| unit.contains('/') && units::is_plain(unit));
            (text, compound.as_deref().or(unit).or(leading).unwrap_or(""))
        });
        let unit = unit
            .split_once(' ')
            .filter(|(word, rest)| is_among(word, "in en em") && units::is_plain(rest))
            .map_or(unit, |(_, rest)| rest);
        let unit = if is_unit(unit) || units::is_known(unit) { unit } else { inner_unit(name).unwrap_or(unit) };
        let (meaning, usual_unit) = coded_parameter(name, unit).unwrap_or_default();
        let unit = if unit.is_empty() { usual_unit } else { unit.trim() };
        // In "Flow × 10³ (m³/s)", the cells are not in that unit, and writers differ on which way the factor goes.
        let has_factor = ["x 10", "x10", "×10", "× 10", "*10"]
            .iter()
            .any(|mark| name.split(mark).nth(1).is_some_and(|rest| rest.starts_with(['^', '³', '²', '⁻'])));
        let unit = if has_factor || units::is_circumstance(unit) { "" } else { unit };
        Self { name: name.trim().into(), unit: unit.into(), meaning: meaning.into(), written, ..Self::default() }
            .in_context()
    }

    /// Of a wind, `kn` is no force and `ms` no time.
    fn in_context(mut self) -> Self {
        let speed = [("kn", "kt"), ("ms", "m/s")].into_iter().find(|(written, _)| *written == self.unit);
        let is_wind =
            || (self.mentions(MEAN_WINDS) || self.mentions("gust gusts")) && !self.mentions("load force time");
        if let Some((_, unit)) = speed.filter(|_| is_wind()) {
            self.unit = unit.into();
        }
        self
    }

    pub fn with_unit(mut self, unit: &str) -> Self {
        let unit = unbracketed(unit);
        if !matches!(unit, "" | "-") {
            self.unit = unit.into();
        }
        self.in_context()
    }

    pub fn label(&self, index: usize) -> String {
        if self.name.is_empty() { format!("Column {}", index + 1) } else { self.name.clone() }
    }

    /// Its label in quotation marks.
    pub fn title(&self, index: usize) -> String {
        quoted(&self.label(index))
    }

    /// The words of the name in lower case, parted also where `camelCase` rises.
    pub fn words(&self) -> Vec<String> {
        let mut spaced = String::new();
        let mut previous = ' ';
        // A statistic may follow a capital, as in Spd80mNMax.
        let parted = |name: String, statistic: &&str| name.replace(statistic, &format!(" {statistic}"));
        let name = ["Max", "Min", "Std", "Avg"].iter().fold(self.name.replace("HMax", "Hmax"), parted);
        for letter in name.chars().chain([' ']).chain(self.meaning.chars()) {
            if previous.is_lowercase() && letter.is_uppercase() || previous.is_alphabetic() && letter.is_numeric() {
                spaced.push(' ');
            }
            spaced.extend(letter.to_lowercase());
            previous = letter;
        }
        // Hm0 is one word.
        spaced
            .replace("hm 0", "hm0")
            .split(|letter: char| !letter.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .map(String::from)
            .collect()
    }

    /// Whether any word of the name is in a list of words parted by spaces.
    pub fn mentions(&self, list: &str) -> bool {
        self.words().iter().any(|word| is_among(word, list))
    }

    /// Whether the whole name, in lower case and without punctuation, is in such a list.
    pub fn is_called(&self, list: &str) -> bool {
        is_among(&squeezed(&self.name), list)
    }

    pub fn answers_to(&self, wanted: &str) -> bool {
        let wanted = squeezed(wanted);
        !wanted.is_empty()
            && [&self.name, &self.written, &self.meaning]
                .into_iter()
                .chain(&self.aliases)
                .any(|name| squeezed(name) == wanted)
    }
}

/// The unit within such as `Flow (m3/s) daily mean`. With a number, it is as often the height of the instrument.
fn inner_unit(name: &str) -> Option<&str> {
    let mut bracketed = name.split(['(', '[']).skip(1).filter_map(|rest| Some(rest.split_once([')', ']'])?.0));
    bracketed.find(|unit| units::is_plain(unit))
}

/// The unit of several words that ends such as `flow_m3_per_s`, `wind_m_s` or `wind m s-1`. Empty where its last word
/// alone would mislead, as in `moment_kN_m`.
fn compound_unit(name: &str) -> Option<String> {
    let is_unit = |text: &String| is_unit(text) || units::is_known(text);
    let words = Vec::from_iter(name.split(['_', ' ']));
    let power = if words.iter().any(|word| is_among(&word.to_lowercase(), "cubic cu")) { "cubic " } else { "" };
    let unit = match words[..] {
        [_, .., above, "per" | "Per" | "PER", below] => Some(format!("{power}{above}/{below}")).filter(is_unit),
        [.., "per" | "Per" | "PER", _] => None,
        [_, .., first, last] if is_among(&first.to_lowercase(), "m mm cm km ft m3 ft3 l kn kip") => {
            let mark = if last.ends_with("-1") { ' ' } else { '/' };
            let unit = Some(format!("{power}{first}{mark}{last}")).filter(|unit| units::is_known(unit));
            // In load_at_10_m_kN, the last word stands alone.
            if unit.is_none() && !is_among(last, "m ft") { return None } else { unit }
        }
        _ => return None,
    };
    Some(unit.unwrap_or_default())
}

/// The meaning and unit of a name that ends in the USGS's codes for a parameter and a statistic, as `00060_00003` does.
fn coded_parameter(name: &str, unit: &str) -> Option<(&'static str, &'static str)> {
    let mut codes = name.rsplit(['_', ':']).skip_while(|code| *code == unit);
    codes.next().filter(|statistic| is_among(statistic, "00000 00001 00003 Mean Maximum"))?;
    match codes.next()? {
        "00060" => Some(("discharge", "cfs")),
        "00065" => Some(("gage height", "ft")),
        "00010" => Some(("water temperature", "°C")),
        _ => None,
    }
}

/// The column that a setting means: by its name, its position from 1, or its name loosely written.
pub(super) fn find(headings: &[&Heading], wanted: &str) -> Option<usize> {
    let position = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|column| *column < headings.len());
    (headings
        .iter()
        .enumerate()
        .position(|(index, heading)| heading.label(index) == wanted || heading.written == wanted))
    .or_else(position)
    .or_else(|| headings.iter().position(|heading| heading.answers_to(wanted)))
}

/// How a setting would name a column. A name is the sturdier key in a link, but only a position tells twins apart.
pub(super) fn reference(headings: &[&Heading], column: usize) -> String {
    let name = &headings[column].name;
    let is_usable = !matches!(name.as_str(), "" | "auto" | "none") && find(headings, name) == Some(column);
    if is_usable { name.clone() } else { (column + 1).to_string() }
}

/// [`find`], for the column that the setting `key` names.
pub(super) fn require(headings: &[&Heading], key: &'static str, wanted: &str) -> Result<usize, Error> {
    find(headings, wanted).ok_or_else(|| no_such_column(headings, key, wanted))
}

pub(super) fn no_such_column(headings: &[&Heading], key: &'static str, wanted: &str) -> Error {
    let known = headings.iter().take(50).enumerate().map(|(column, heading)| heading.title(column)).collect();
    Refusal::NoSuchColumn { key, wanted: wanted.into(), known }.into()
}

pub(super) fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

fn squeezed(text: &str) -> String {
    text.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub(super) fn unbracketed(cell: &str) -> &str {
    let inside = |open: char, close: char| cell.strip_prefix(open)?.strip_suffix(close);
    inside('[', ']').or(inside('(', ')')).unwrap_or(cell).trim()
}

pub(super) fn is_unit(text: &str) -> bool {
    const UNITS: &str = "s ms µs μs sec seconds min minutes h hr hours d days yr years n kn mn knm kn·m kn-m kn.m nm kg t \
        tonnes kip kips lb lbf pa hpa kpa mpa psi ksi bar mbar m mm cm km in ft feet µm µε με ue microstrain m/s \
        m/s2 m/s² m/s^2 mm/s km/h mph kt kts knots m3/s m³/s l/s cfs cumecs cusecs µm/m μm/m um/m mm/m mv/v v mv g \
        hz % °c °f degc degf deg ° kw mw kn/m kn/m2 kn/m² n/mm2 n/mm² utc";
    is_among(&text.trim().to_lowercase(), UNITS) || text.contains(['/', '-']) && units::is_known(text)
}
