//! The units of a table of vehicles: as the user or the file states them, or else those in which its trucks are ordinary.

use super::GRAVITY;
use super::columns::{Columns, ROWS_STUDIED, against_gross, rows};
use super::notice::{Misweighed, Unweighed};
use crate::ingest::dataset::Dataset;
use crate::ingest::report::Account;
use crate::ingest::series::quantile;
use crate::notice::Result;
use crate::settings::Settings;
use crate::units::factor;

/// Of 2,000 lb. A bare "ton" may be this or a tonne.
const SHORT_TON: &str = "short ton";

/// One quantity of a vehicle.
struct Measure {
    key: &'static str,
    noun: &'static str,
    /// From a unit to kN, m or m/s.
    factor: fn(&str) -> Option<f64>,
    /// The size of its typical value in those units. No two candidates are within a factor of 2.5.
    usual: f64,
    metric: &'static [&'static str],
    imperial: &'static [&'static str],
    of_siwim: &'static str,
}

/// Its typical value is the lower decile for trucks with three axles or more, which is a tandem's.
const SPACING: Measure = Measure {
    key: "spacing_unit",
    noun: "spacings",
    factor: |unit| factor(unit, "m"),
    usual: 1.3,
    metric: &["m", "dm", "cm", "mm"],
    imperial: &["ft", "in"],
    of_siwim: "m",
};
/// The load that one axle in a hundred exceeds, which is near the legal limit.
const WEIGHT: Measure = Measure {
    key: "weight_unit",
    noun: "axle loads",
    factor: |unit| match unit {
        SHORT_TON => Some(2.0 * factor("kip", "kN")?),
        _ => factor(unit, "kN").or_else(|| Some(GRAVITY * factor(unit, "t")?)),
    },
    usual: 110.0,
    metric: &["kN", "t", "10 kg", "kg", "N"],
    imperial: &["kip", "100 lb", "lb"],
    of_siwim: "kN",
};
/// The median.
const SPEED: Measure = Measure {
    key: "speed_unit",
    noun: "speeds",
    factor: |unit| factor(unit, "m/s"),
    usual: 19.0,
    metric: &["m/s", "km/h", "0.1 m/s"],
    imperial: &["mph"],
    of_siwim: "m/s",
};

/// From the numbers of a table to kN, m and m/s.
#[derive(Clone, Copy)]
pub(super) struct Factors {
    pub load: f64,
    pub gross: f64,
    pub spacing: f64,
    pub speed: f64,
}

impl Factors {
    /// Writes the units into the `account`. Those of `earlier` files hold where this one states none.
    pub fn find(
        dataset: &Dataset,
        columns: &Columns,
        settings: &Settings,
        earlier: &Settings,
        account: &mut Account,
    ) -> Result<Self> {
        let mut guessed = Vec::new();
        let is_siwim = dataset.channels[columns.loads[0]].heading.name.starts_with("wim.");
        let mut unit_of =
            |measure: &Measure, stating: &[usize], typical: Option<f64>, candidates: Vec<&'static str>| {
                let mut stated = stating.iter().map(|column| &dataset.channels[*column].heading.unit);
                let stated = stated.find(|unit| (measure.factor)(unit).is_some()).cloned();
                let known = settings.get(measure.key).or(stated).or(is_siwim.then(|| measure.of_siwim.into()));
                let misfit = |unit: &str| {
                    typical
                        .zip((measure.factor)(unit))
                        .map_or(0.0, |(typical, factor)| (typical * factor / measure.usual).ln().abs())
                };
                let unit = known.or_else(|| earlier.get(measure.key)).unwrap_or_else(|| {
                    let best = candidates
                        .into_iter()
                        .min_by(|one, other| misfit(one).total_cmp(&misfit(other)))
                        .unwrap_or_default();
                    guessed.push((measure.key, measure.noun, best));
                    best.into()
                });
                let factor = (measure.factor)(&unit).ok_or_else(|| Unweighed::UnknownUnit {
                    key: measure.key,
                    unit: unit.clone(),
                    known: [measure.metric, measure.imperial].concat(),
                })?;
                if misfit(&unit) > 4f64.ln() {
                    account.warn(Misweighed::Unlikely { key: measure.key, noun: measure.noun, unit: unit.clone() });
                }
                account.chosen.set(measure.key, &unit)?;
                Result::Ok((factor, unit))
            };
        let among =
            |measure: &Measure, is_imperial| if is_imperial { measure.imperial } else { measure.metric }.to_vec();

        let spacings = Vec::from_iter(rows(dataset, &columns.spacings).map(|mut row| {
            (1..row.len()).rev().filter(|_| columns.are_positions).for_each(|place| row[place] -= row[place - 1]);
            row
        }));
        let tandem = quantile(&mut Vec::from_iter(spacings.iter().filter(|row| row.len() > 1).flatten().copied()), 0.1);
        // The spacing of two axles alone is about three times a tandem's.
        let tandem = tandem.or_else(|| Some(quantile(&mut spacings.concat(), 0.5)? / 3.0));
        let (spacing, length) =
            unit_of(&SPACING, &columns.spacings, tandem, [SPACING.metric, SPACING.imperial].concat())?;
        let is_imperial = length.contains("ft") || length.contains("feet") || length.contains("in");

        let ratio = columns
            .gross
            .and_then(|gross| against_gross(dataset, &columns.weighed(), gross))
            .map(|[_, usual, _]| usual);
        let alike = columns.gross.filter(|_| ratio.is_some_and(|ratio| ratio.ln().abs() < 0.1));
        let heavy = quantile(&mut Vec::from_iter(rows(dataset, &columns.loads).flatten()), 0.99);
        let heavy = heavy.map(|load| if columns.other_wheels.is_empty() { load } else { 2.0 * load });
        let stating = Vec::from_iter(columns.loads.iter().copied().chain(alike));
        let tons = stating
            .iter()
            .map(|column| &dataset.channels[*column].heading)
            .any(|heading| heading.unit.to_lowercase().contains("ton") || heading.mentions("ton tons"));
        let candidates =
            if tons { vec![if is_imperial { SHORT_TON } else { "t" }] } else { among(&WEIGHT, is_imperial) };
        let (load, weight) = unit_of(&WEIGHT, &stating, heavy, candidates)?;

        let speeds = columns.speed.iter().flat_map(|column| dataset.channels[*column].values.iter().take(ROWS_STUDIED));
        let usual_speed = quantile(&mut Vec::from_iter(speeds.copied().filter(|speed| *speed > 0.0)), 0.5);
        let speed = columns.speed.filter(|_| usual_speed.is_some());
        let speed =
            speed.map(|column| unit_of(&SPEED, &[column], usual_speed, among(&SPEED, is_imperial))).transpose()?;

        let of_speeds = speed.as_ref().map_or(String::new(), |(_, unit)| format!(", and the speeds in {unit}"));
        account.explain(format!(
            "The axle loads are in {weight}, the spacings in {length}{of_speeds}. A tonne is {GRAVITY} kN."
        ));
        if !guessed.is_empty() {
            account.warn(Misweighed::Guessed(guessed));
        }
        // A gross weight that states no unit may be in the axles' unit times any power of ten.
        let stated = columns
            .gross
            .filter(|_| alike.is_none())
            .and_then(|gross| (WEIGHT.factor)(&dataset.channels[gross].heading.unit));
        let gross = stated.unwrap_or(load * 10f64.powf(ratio.unwrap_or(1.0).log10().round()));
        if let Some(share) = ratio.map(|ratio| ratio * load / gross).filter(|share| share.ln().abs() > 0.15) {
            account.warn(Misweighed::NotTheGross { share });
        }
        Ok(Self { load, gross, spacing, speed: speed.map_or(1.0, |(factor, _)| factor) })
    }
}
