//! What the names of columns say of directions, wave periods and winds.

use super::load_type::{guess_load_type, words};
use super::names::mentions;
use super::report::{Column, Role};
use crate::record::Quantity;
use crate::settings::{DirectionMeans, LoadType, PeriodKind, Value};
use crate::time::{Duration, HOUR, SECOND};

const DIRECTIONS: &str =
    "dir dirm dirp direction* dirección wd wdir mwd pwd vmdr dd ddvec drct richtung windrichtung windrichting degt";
const SCATTER: &str = "spread* spr sd std stdev sigma flag qc";
/// What a direction may be of. The first row that matches wins, since a wind sea is waves.
const SUBJECTS: [(&str, &str); 3] = [
    ("a current", "current* cur"),
    (WAVES, "wave* swell* mwd pwd vmdr dirm dirp dp dm"),
    (WIND, "wind* gust* wd wdir dd ddvec drct"),
];
const WAVES: &str = "the waves";
const WIND: &str = "the wind";
const PARTS_OF_THE_SEA: &str = "swell* sw ww windsea windwave*";
/// The first row that matches wins. The last names a period, and not which.
const PERIODS: [(Option<PeriodKind>, &str); 4] = [
    (Some(PeriodKind::ZeroCrossing), "tz tm02 t02 vtm02 vtza apd zero*"),
    (Some(PeriodKind::Peak), "tp dpd vtpk pp1d tpeak peak dominant"),
    (Some(PeriodKind::Mean), "t1 tm01 t01 tm1 vtm01"),
    (None, "tm mwp period periode"),
];
const PERIOD_CODES: &str = "tz tm02 t02 vtm02 vtza apd tp dpd vtpk pp1d tpeak tm01 tm1 vtm01 mwp period periode";

fn words_of(column: &Column) -> Vec<String> {
    words(&format!("{} {}", column.name, column.unit))
}

/// Whether its name and unit are those of a compass direction.
pub(crate) fn names_a_direction(name: &str, unit: &str) -> bool {
    let words = words(&format!("{name} {unit}"));
    let is_in_degrees = mentions(&words, "deg degree* °");
    let is_named = mentions(&words, DIRECTIONS) || name.to_lowercase().ends_with("dir");
    (is_named || is_in_degrees && mentions(&words, "from to toward*")) && !mentions(&words, SCATTER)
}

/// Whether a column with this `range` of values is a compass direction. Degrees alone may also be a temperature's.
pub(crate) fn is_direction(name: &str, unit: &str, [least, most]: [f64; 2]) -> bool {
    let is_hinted = mentions(&words(&format!("{name} {unit}")), "bearing heading azimuth deg degree* °");
    least >= -180.0 && most <= 360.0 && most - least > 180.0 && (is_hinted || names_a_direction(name, unit))
}

fn subject(name: &str) -> Option<&'static str> {
    let words = words(name);
    SUBJECTS.iter().find(|(_, list)| mentions(&words, list)).map(|(subject, _)| *subject)
}

fn subject_of_load(name: &str, unit: &str) -> Option<&'static str> {
    match guess_load_type(&Quantity { name: name.into(), unit: unit.into(), ..Quantity::default() }, &[]) {
        LoadType::Wave => Some(WAVES),
        LoadType::Wind => subject(name).or(Some(WIND)),
        _ => subject(name),
    }
}

/// What the `direction` is of, if its name says that it is of something other than the load of this `name` and `unit`.
pub(crate) fn other_subject(direction: &str, name: &str, unit: &str) -> Option<&'static str> {
    subject(direction).filter(|own| subject_of_load(name, unit).is_some_and(|of_load| of_load != *own))
}

/// The columns of directions, with the likeliest to be that of the `load` first.
pub(crate) fn directions<'a>(columns: &'a [Column], load: &Column) -> Vec<&'a Column> {
    let (wanted, of_the_load) = (subject_of_load(&load.name, &load.unit), words(&load.name));
    let is_direction = |column: &&Column| {
        // Elsewhere these stand for a dew point or a pressure.
        let is_short_for_one = wanted == Some(WAVES) && matches!(&*column.name.to_lowercase(), "dp" | "dm");
        column.role != Role::Time && (names_a_direction(&column.name, &column.unit) || is_short_for_one)
    };
    let mut found = Vec::from_iter(columns.iter().filter(is_direction));
    found.sort_by_key(|column| {
        let (words, own) = (words_of(column), subject(&column.name));
        let remoteness = [wanted, None, Some(WIND), Some(WAVES)].iter().position(|subject| *subject == own);
        let is_other_part = mentions(&words, PARTS_OF_THE_SEA) != mentions(&of_the_load, PARTS_OF_THE_SEA);
        // A height pairs them.
        let shared = words.iter().filter(|word| of_the_load.contains(word)).count();
        (remoteness.unwrap_or(usize::MAX), is_other_part, std::cmp::Reverse(shared))
    });
    found
}

/// What a column of this name means, and whether the name says so. By custom, only a current goes towards.
pub(crate) fn direction_means(name: &str) -> (DirectionMeans, bool) {
    let has = |list: &str| mentions(&words(name), list);
    if has("to toward* going") {
        return (DirectionMeans::Towards, true);
    }
    let is_stated = has("from coming wdir mwd vmdr dd ddvec drct");
    (if has("current*") && !is_stated { DirectionMeans::Towards } else { DirectionMeans::From }, is_stated)
}

/// The degrees of a point of the compass, such as NNW.
pub(super) fn compass_point(label: &str) -> Option<f64> {
    let mut points = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split(' ');
    points.position(|point| point.eq_ignore_ascii_case(label.trim())).map(|place| 22.5 * place as f64)
}

/// The columns of wave periods. That which counts the waves comes first, and those of a part of the sea last.
pub(crate) fn wave_periods(columns: &[Column]) -> Vec<&Column> {
    let is_period = |column: &&Column| {
        let words = words_of(column);
        let is_short_for_one = mentions(&words, "t1 t01 tm") && mentions(&words, "s sec second*");
        column.role == Role::Unused && (mentions(&words, PERIOD_CODES) || is_short_for_one)
    };
    let mut found = Vec::from_iter(columns.iter().filter(is_period));
    let place = |words: &[String]| PERIODS.iter().position(|(_, list)| mentions(words, list));
    found.sort_by_key(|column| (mentions(&words_of(column), "swell* wind* sw ww"), place(&words_of(column))));
    found
}

/// `None` if the name does not say.
pub(crate) fn period_kind(name: &str) -> Option<PeriodKind> {
    PERIODS.iter().find(|(_, list)| mentions(&words(name), list))?.0
}

/// Whether it names single waves, and not a sea state.
pub(crate) fn names_single_waves(name: &str) -> bool {
    let words = words(name);
    mentions(&words, "hmax max maximum vzmx vcmx crest") && !mentions(&words, "hs hm0 significant")
}

/// Each number in a name, with the word after it.
fn numbers(name: &str) -> Vec<(f64, String)> {
    let words = words(name);
    let next = words.iter().skip(1).cloned().chain([String::new()]);
    words.iter().zip(next).filter_map(|(word, next)| Some((f64::read(word)?, next))).collect()
}

/// The averaging time that a wind's name gives, as `10min` and `gust` do.
pub(crate) fn averaging_time(name: &str) -> Option<Duration> {
    // In `wind10_ms`, the 10 is a height and the rest a speed.
    let time = |(number, unit): (f64, String)| Duration::read(&format!("{number}{unit}")).filter(|_| unit != "ms");
    let stated = numbers(name).into_iter().find_map(time);
    let has = |list: &str| mentions(&words(name), list);
    stated.or(has(super::names::GUSTS).then_some(3.0 * SECOND)).or(has("hourly").then_some(HOUR))
}

/// The height in m that a wind's name gives, as `wind100` does. A bare number under 10 may be a count of minutes.
pub(crate) fn wind_height(name: &str) -> Option<f64> {
    let height = |(number, unit): &(f64, String)| match &**unit {
        "ft" | "feet" => Some(crate::units::rounded(0.3048 * number, 3)),
        "m" => Some(*number),
        _ => (*number >= 10.0 && (unit == "ms" || Duration::read(&format!("1{unit}")).is_none())).then_some(*number),
    };
    numbers(name).iter().filter_map(height).find(|height| (1.0..=300.0).contains(height))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn columns(names: &str) -> Vec<Column> {
        names.split(',').map(|name| Column { name: name.into(), numeric: true, ..Column::default() }).collect()
    }

    #[test]
    fn each_load_finds_its_own_direction() {
        for (names, load, expected) in [
            ("WDIR,WSPD,WVHT,MWD", 2, "MWD"),
            ("MWD,WSPD,WVHT,WDIR", 1, "WDIR"),
            ("wind_from_deg,hs,wave_from_deg", 1, "wave_from_deg"),
            ("Dir40m,Wind80m,Dir80m", 1, "Dir80m"),
            ("hs,current_dir,wind_dir,Dp", 0, "Dp"),
            ("hs,current_dir,wind_dir", 0, "wind_dir"),
            ("hs,swell_dir,mean_wave_dir", 0, "mean_wave_dir"),
            ("direct radiation,Hs,dir spread,Dir", 1, "Dir"),
        ] {
            let columns = columns(names);
            assert_eq!(directions(&columns, &columns[load])[0].name, expected);
        }
        let columns = columns("Hs,Temp (deg),direct radiation");
        assert!(directions(&columns, &columns[0]).is_empty());
    }

    #[test]
    fn names_tell_the_convention_the_period_and_the_height() {
        assert_eq!(direction_means("sea_water_to_direction"), (DirectionMeans::Towards, true));
        assert_eq!(direction_means("Current direction"), (DirectionMeans::Towards, false));
        assert_eq!(direction_means("Dir"), (DirectionMeans::From, false));
        assert_eq!(["nnw", "E", "VRB"].map(compass_point), [Some(337.5), Some(90.0), None]);
        assert_eq!(wave_periods(&columns("Hs,tm_s,DPD,APD,T1"))[0].name, "APD");
        assert_eq!(
            ["Peak period", "Tm02", "tm_s"].map(period_kind),
            [Some(PeriodKind::Peak), Some(PeriodKind::ZeroCrossing), None]
        );
        let heights = ["wind100_ms", "Spd80mN", "wind_328ft", "wind 2 m", "wind_10min", "WSF2"].map(wind_height);
        assert_eq!(heights, [Some(100.0), Some(80.0), Some(100.0), Some(2.0), None, None]);
        let seconds = ["Wind 10min avg", "gust", "wind10_ms"].map(|name| averaging_time(name).map(Duration::seconds));
        assert_eq!(seconds, [Some(600.0), Some(3.0), None]);
    }
}
