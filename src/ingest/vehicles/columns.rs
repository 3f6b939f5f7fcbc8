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
const OF_AXLES: &str = "axle achs essieu aslast 轴 acws";
const OF_LOADS: &str = "weight wgt wt load mass gewicht last poids peso nacisk 重 acws";
const OF_SPACINGS: &str = "spac spc dist base abstand afstand rozstaw 距 ads";
const LANE: &str = "lane spur streifen strook voie carril corsia faixa 车道";
const DIRECTION: &str = "direction richtung richting kierunek heading 方向";
const SPEED: &str = "speed veloc geschw vitesse snelheid prędkość hastighet 速";
const OF_WHEELS: &str = "wheel left right links rechts gauche droit";
const GROSS: &str = "gvw gvm gross total gesamt 总重";

fn has_part(heading: &Heading, parts: &str) -> bool {
    let name = heading.name.to_lowercase();
    parts.split(' ').any(|part| name.contains(part))
}

pub(super) struct Columns {
    pub loads: Vec<usize>,
    /// Where those are of one wheel of each axle: the loads of the other.
    pub other_wheels: Vec<usize>,
    /// The first column of a family that may be those, where nothing tells.
    pub may_be_wheels: Option<usize>,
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

/// A name without its number, and that number. Axles that go by letters, as in `b_c_spacing`, count from a.
fn numbered(name: &str) -> Option<(String, usize)> {
    let is_digit = |letter: char| letter.is_ascii_digit();
    if let Some(digits) = name.split(|letter| !is_digit(letter)).find(|run| !run.is_empty()) {
        return Some((name.replace(is_digit, ""), digits.parse().ok()?));
    }
    let (letters, words): (Vec<_>, Vec<_>) = name.split([' ', '_', '-']).partition(|word| word.len() == 1);
    let number = letters.first()?.bytes().next()?.checked_sub(b'a')? + 1;
    (!words.is_empty()).then(|| (words.join(" "), number.into()))
}

/// The columns whose names differ only in their numbers, in the order of those. Spacings may have those of both their
/// axles, as in S12 and S23.
fn families(headings: &[&Heading]) -> Vec<Vec<usize>> {
    let member = |(column, heading): (usize, &&Heading)| {
        let (rest, number) = numbered(&heading.name.to_lowercase())?;
        Some((rest, number, column))
    };
    let mut all = Vec::from_iter(headings.iter().enumerate().filter_map(member));
    all.sort();
    let counts_up = |family: &&[(String, usize, usize)]| {
        let is_pair =
            |(own, first): (&(String, usize, usize), usize)| own.1.to_string() == format!("{first}{}", first + 1);
        family[0].1 <= 2 && family.windows(2).all(|pair| pair[1].1 == pair[0].1 + 1)
            || family.iter().zip(1..).all(is_pair)
    };
    let columns = |family: &[(String, usize, usize)]| family.iter().take(MOST_AXLES).map(|own| own.2).collect();
    let mut families: Vec<Vec<usize>> =
        all.chunk_by(|one, next| one.0 == next.0).filter(counts_up).map(columns).collect();
    families.sort();
    families
}

/// Whether it looks like a table of vehicles.
pub(in crate::ingest) fn has_axles(dataset: &Dataset) -> bool {
    let headings = dataset.headings();
    let is_of_vehicles =
        |heading: &&Heading| [OF_AXLES, LANE, "gvw gvm gross"].iter().any(|parts| has_part(heading, parts));
    let families = families(&headings);
    // In any language, rows differ in their number of loads, and each has one spacing fewer.
    let interleave = |loads: &Vec<usize>, spacings: &Vec<usize>| {
        let counts = || rows(dataset, loads).zip(rows(dataset, spacings)).map(|(one, other)| [one.len(), other.len()]);
        loads.len() > 2
            && loads.len() == spacings.len() + 1
            && 5 * counts().filter(|[one, other]| *one == other + 1 && (2..loads.len()).contains(one)).count()
                > counts().count()
    };
    families.len() >= 2 && families.iter().any(|family| family.len() >= 2) && headings.iter().any(is_of_vehicles)
        || families.iter().any(|loads| families.iter().any(|spacings| interleave(loads, spacings)))
}

/// A limit is the same in every row, and a measurement is not.
fn varies(dataset: &Dataset, columns: &[usize]) -> bool {
    let mut numbers = rows(dataset, columns).flatten();
    numbers.next().is_some_and(|first| numbers.any(|other| other != first))
}

/// Another family with a like load for each of the `loads`, and whether that is the axle's other wheel, if it can be told.
fn twin<'a>(
    dataset: &Dataset,
    families: &'a [Vec<usize>],
    loads: &[usize],
    gross: Option<usize>,
) -> Option<(&'a [usize], Option<bool>)> {
    let is_like = |family: &&Vec<usize>| {
        let pairs = || rows(dataset, loads).zip(rows(dataset, family));
        let is_near = |(one, other): &(Vec<f64>, Vec<f64>)| {
            one.len() == other.len() && one.iter().zip(other).all(|(one, other)| (one / other).ln().abs() < 0.5)
        };
        family.len() == loads.len()
            && *family != loads
            && varies(dataset, family)
            && 2 * pairs().filter(is_near).count() > pairs().count()
    };
    let family = families.iter().find(is_like)?;
    // The gross weight may be in a unit that is a power of ten larger.
    let share = gross
        .and_then(|gross| against_gross(dataset, loads, gross))
        .map(|[_, usual, _]| usual / 10f64.powf((usual.log10() + 0.15).round()));
    let is_named = has_part(&dataset.channels[family[0]].heading, OF_WHEELS);
    Some((
        family,
        share.filter(|share| (0.4..1.1).contains(share)).map(|share| share < 0.7).or(is_named.then_some(true)),
    ))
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
            let all = (0..headings.len())
                .filter(|column| is_free(*column) && holds(*column, forms) && is_it(headings[*column]));
            all.min_by_key(|column| holds(*column, &[Form::Numbers]) && !varies(dataset, &[*column]))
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
            hint(family)
                + 2.0 * f64::from(follows)
                + 2.0 * f64::from(follows && equals)
                + 0.1 * filled(family)
                + 0.5 * f64::from(varies(dataset, family))
        })?;
        let twin = twin(dataset, &families, &loads, gross).filter(|_| settings.other_wheels.is_none());
        let other_wheels = match (settings.other_wheels.as_deref(), twin) {
            (None, Some((family, Some(true)))) => family.into(),
            (None | Some("none"), _) => Vec::new(),
            (Some(_), _) => family("other_wheels", &settings.other_wheels, &[], &|_| 0.0)?,
        };
        let taken = [&loads[..], twin.map_or(&other_wheels[..], |(family, _)| family)].concat();
        let mut spacings = family("axle_spacings", &settings.axle_spacings, &taken, &|family| {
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
            lane: chosen("lane", &settings.lane, any, LANE, "ln fs pas")?,
            direction: chosen("direction", &settings.direction, any, DIRECTION, "dir")?,
            speed: chosen("speed", &settings.speed, numbers, SPEED, "v wimv spd vel")?,
            flags: single(&[Form::Labels], &|heading| has_part(heading, "flag status warn violation error")),
            may_be_wheels: twin.filter(|(_, are_wheels)| are_wheels.is_none()).map(|(family, _)| family[0]),
            gross,
            loads,
            other_wheels,
            spacings,
        })
    }

    /// All whose sum is the gross weight.
    pub fn weighed(&self) -> Vec<usize> {
        [&self.loads[..], &self.other_wheels].concat()
    }

    pub fn all(&self) -> Vec<usize> {
        let single = [self.count, self.gross, self.lane, self.direction, self.speed, self.flags];
        self.loads
            .iter()
            .chain(&self.other_wheels)
            .chain(&self.spacings)
            .copied()
            .chain(single.into_iter().flatten())
            .collect()
    }
}
