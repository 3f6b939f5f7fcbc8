//! Which columns of a table hold the axles, the lane, the direction and the speed.

use super::notice::Unweighed;
use crate::ingest::dataset::{Dataset, Form};
use crate::ingest::heading::{self, Heading};
use crate::ingest::series::quantile;
use crate::notice::Result;
use crate::settings::Settings;
use crate::units;

/// The choices rest on so many of the first rows.
pub(super) const ROWS_STUDIED: usize = 2000;
const MOST_AXLES: usize = 99;

// Parts of names, in lower case.
const OF_AXLES: &str = "axle achs essieu 轴 acws";
const OF_LOADS: &str = "weight wgt wt load mass gewicht last poids peso 重 acws";
const OF_SPACINGS: &str = "spac spc dist base abstand 距 ads";
const LANE: &str = "lane spur voie carril 车道";
const DIRECTION: &str = "direction richtung heading 方向";
const SPEED: &str = "speed veloc geschw vitesse 速";
const GROSS: &str = "gvw gvm gross total gesamt 总重";

fn has_part(heading: &Heading, parts: &str) -> bool {
    let name = heading.name.to_lowercase();
    parts.split(' ').any(|part| name.contains(part))
}

pub(super) struct Columns {
    pub loads: Vec<usize>,
    /// The first leads from the first axle to the second.
    pub spacings: Vec<usize>,
    /// Each of those is measured from the first axle.
    pub are_positions: bool,
    pub count: Option<usize>,
    pub gross: Option<usize>,
    pub lane: Option<usize>,
    pub direction: Option<usize>,
    pub speed: Option<usize>,
    pub flags: Option<usize>,
}

/// The columns whose names differ only in their numbers, in the order of those.
fn families(headings: &[&Heading]) -> Vec<Vec<usize>> {
    let numbered = |(column, heading): (usize, &&Heading)| {
        let is_digit = |letter: char| letter.is_ascii_digit();
        let number: usize = heading.name.split(|letter| !is_digit(letter)).find(|run| !run.is_empty())?.parse().ok()?;
        Some((heading.name.replace(is_digit, "").to_lowercase(), number, column))
    };
    let mut all = Vec::from_iter(headings.iter().enumerate().filter_map(numbered));
    all.sort();
    let counts_up = |family: &&[(String, usize, usize)]| {
        family[0].1 <= 2 && family.windows(2).all(|pair| pair[1].1 == pair[0].1 + 1)
    };
    let columns = |family: &[(String, usize, usize)]| family.iter().take(MOST_AXLES).map(|own| own.2).collect();
    let mut families: Vec<Vec<usize>> =
        all.chunk_by(|one, next| one.0 == next.0).filter(counts_up).map(columns).collect();
    families.sort();
    families
}

/// Whether the names are those of a table of vehicles.
pub(in crate::ingest) fn has_axles(dataset: &Dataset) -> bool {
    let headings = dataset.headings();
    let is_of_vehicles =
        |heading: &&Heading| [OF_AXLES, LANE, "gvw gvm gross"].iter().any(|parts| has_part(heading, parts));
    let families = if headings.iter().any(is_of_vehicles) { families(&headings) } else { Vec::new() };
    families.len() >= 2 && families.iter().any(|family| family.len() >= 2)
}

/// The positive numbers of some columns, for each row that is studied.
pub(super) fn rows<'a>(dataset: &'a Dataset, columns: &'a [usize]) -> impl Iterator<Item = Vec<f64>> + 'a {
    let cell =
        |column: usize, row: usize| dataset.channels[column].values.get(row).copied().filter(|value| *value > 0.0);
    let row = move |row| columns.iter().filter_map(|column| cell(*column, row)).collect();
    (0..dataset.times.len().min(ROWS_STUDIED)).map(row)
}

/// The sum of a `family` over the gross weight: its lower quartile, its median and its upper quartile.
pub(super) fn against_gross(dataset: &Dataset, family: &[usize], gross: usize) -> Option<[f64; 3]> {
    let ratios =
        rows(dataset, family).zip(&dataset.channels[gross].values).map(|(row, gross)| row.iter().sum::<f64>() / gross);
    let mut ratios = Vec::from_iter(ratios.filter(|ratio| ratio.is_normal()));
    Some([quantile(&mut ratios, 0.25)?, quantile(&mut ratios, 0.5)?, quantile(&mut ratios, 0.75)?])
}

impl Columns {
    pub fn find(dataset: &Dataset, settings: &Settings) -> Result<Self> {
        let headings = dataset.headings();
        let holds = |column: usize, forms: &[Form]| forms.contains(&dataset.channels[column].form);
        let mut families = families(&headings);
        families.retain(|family| family.iter().all(|column| holds(*column, &[Form::Numbers])));
        let single = |forms: &[Form], is_it: &dyn Fn(&Heading) -> bool| {
            let is_free = |column: usize| !families.iter().any(|family| family.len() > 1 && family.contains(&column));
            (0..headings.len()).find(|column| is_free(*column) && holds(*column, forms) && is_it(headings[*column]))
        };
        let chosen = |key, given: &Option<String>, forms: &[Form], parts, names| match given.as_deref() {
            Some("none") => Ok(None),
            Some(name) => match heading::require(&headings, key, name)? {
                column if holds(column, forms) => Ok(Some(column)),
                column => Err(Unweighed::Unusable { key, column: dataset.title(column) }.into()),
            },
            None => Result::Ok(single(forms, &|heading| has_part(heading, parts) || heading.is_called(names))),
        };
        let (numbers, any) = (&[Form::Numbers], &[Form::Numbers, Form::Labels]);
        let gross = single(numbers, &|heading| {
            has_part(heading, GROSS) && !has_part(heading, "len axles base")
                || heading.is_called("weight gw gwtot mass")
        });
        let family = |key, given: &Option<String>, besides: &[usize], score: &dyn Fn(&[usize]) -> f64| match given {
            Some(name) => {
                let first = heading::require(&headings, key, name)?;
                let from_it =
                    |family: &Vec<usize>| Some(family[family.iter().position(|own| *own == first)?..].to_vec());
                families
                    .iter()
                    .find_map(from_it)
                    .ok_or(Unweighed::Unusable { key, column: dataset.title(first) }.into())
            }
            None => {
                let others = families.iter().rev().filter(|family| !family.iter().any(|own| besides.contains(own)));
                let best = others.max_by(|one, other| score(one).total_cmp(&score(other)));
                Result::Ok(best.ok_or(Unweighed::NoAxles)?.clone())
            }
        };
        let filled = |family: &[usize]| {
            rows(dataset, family).map(|row| row.len() as f64).sum::<f64>()
                / dataset.times.len().clamp(1, ROWS_STUDIED) as f64
        };
        // Above 0 for what is named or measured as a load, and below for a spacing.
        let hint = |family: &[usize]| {
            let heading = headings[family[0]];
            let is_in = |unit| f64::from(units::factor(&heading.unit, unit).is_some());
            2.0 * (is_in("kN") + is_in("t") - is_in("m")) + f64::from(has_part(heading, OF_LOADS))
                - f64::from(has_part(heading, OF_SPACINGS))
        };
        let loads = family("axle_loads", &settings.axle_loads, &[], &|family| {
            let ratios = gross.and_then(|gross| against_gross(dataset, family, gross));
            let [follows, equals] =
                ratios.map_or([false; 2], |[low, usual, high]| [high < 1.1 * low, usual.ln().abs() < 0.1]);
            // A vehicle has one load more than it has spacings.
            hint(family) + 2.0 * f64::from(follows) + 2.0 * f64::from(follows && equals) + 0.1 * filled(family)
        })?;
        let mut spacings = family("axle_spacings", &settings.axle_spacings, &loads, &|family| {
            -hint(family) - (filled(family) + 1.0 - filled(&loads)).abs()
        })?;
        // Some tables give each axle the spacing before it, which for the first is nothing.
        if settings.axle_spacings.is_none()
            && spacings.len() > 1
            && filled(&spacings[..1]) < 0.5 * filled(&spacings[1..2])
        {
            spacings.remove(0);
        }
        let long = Vec::from_iter(rows(dataset, &spacings).filter(|row| row.len() >= 3));
        let rising = long.iter().filter(|row| row.is_sorted_by(|one, next| one < next)).count();
        Ok(Self {
            are_positions: long.len() >= 5 && 20 * rising >= 19 * long.len(),
            count: single(numbers, &|heading| {
                heading
                    .is_called("axles axlecount axlenum naxles nax noofaxles numaxles numberofaxles wimnaxles ax 轴数")
            }),
            lane: chosen("lane", &settings.lane, any, LANE, "ln fs")?,
            direction: chosen("direction", &settings.direction, any, DIRECTION, "dir")?,
            speed: chosen("speed", &settings.speed, numbers, SPEED, "v wimv spd vel")?,
            flags: single(&[Form::Labels], &|heading| has_part(heading, "flag status warn violation error")),
            gross,
            loads,
            spacings,
        })
    }

    pub fn all(&self) -> Vec<usize> {
        let single = [self.count, self.gross, self.lane, self.direction, self.speed, self.flags];
        self.loads.iter().chain(&self.spacings).copied().chain(single.into_iter().flatten()).collect()
    }
}
