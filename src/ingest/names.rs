//! What a column's name and unit say of it.

use super::heading::{Heading, is_among};
use crate::units;

/// Words that name a load, the likeliest first, with their merit. One that ends in `*` may run on, as compounds do.
const LOADS: [(&str, i32); 8] = [
    (
        "load loads strain stress force moment shear effect weight heaviest sg gvw gvm gross gewicht gesamtgewicht poids peso pbt ptr dms dehnung kraft last mag magnitude",
        60,
    ),
    (
        "wvht hs hm0 vhm0 hmax vcar vcmx vavh vzmx swh wave discharge flow inflow streamflow abfluss* durchfluss* vannføring vattenföring surge caudal débit vazão vazao portata afvoer",
        50,
    ),
    ("displacement deflection lvdt crack", 46),
    (GUSTS, 40),
    (MEAN_WINDS, 32),
    (
        "level wl stage height depth rain rainfall prec precip precipitation* precipitaç* precipitaci* precipitazion* précipitation* prectot* prcp neerslag* niederschlag* nederbörd* nedbør* snow snowfall schneeh* swe rws rsk ppt rr rre lluvia chuva pluie wasserstand* waterstand* waterhoogte vannstand vattenstånd",
        30,
    ),
    ("acceleration accel value values valor valeur wert waarde peak amplitude", 20),
    (PRESSURES, 10),
];
const PRESSURES: &str = "pressure pres pressão pressao presión presion pression druck luftdruck";
pub(super) const GUSTS: &str = "gust gusts gst fxx fx fxi wsf wsfg rukwind windstoot windspitze böe böen windböe rafale rafales \
    racha rajada raffica byvind vindkast vindstød";
pub(super) const MEAN_WINDS: &str = "wind ws wspd wdsp windspeed windsnelheid windgeschwindigkeit speed spd fhx ff fh awnd vent vento viento vind vindhastighet sknt";
const LOAD_UNITS: &str = "µm/m μm/m um/m µε με ue microstrain te newton newtons kn mn knm mpa kip kips";
/// Words that name something other than a measurement.
const LABELS: &str = "id nst no nr num number index idx record row rank station stations stn site flag flags qc qn \
    quality qual qflag qcode attributes status code cd lane class channel lat latitude lon long longitude altitude serial count ind indicator";
/// Words and units of a measurement that is seldom the load.
const ASIDES: &str = "dir direction wd wdir mwd bat batt battery sigma error std sd stdev chill dew dewpoint cloud ceiling \
    tmin period duration dau humidity moisture min minimum lowest low days density uncertainty percentile historical \
    dias días jours tage dagen salinity sediment solids nitrogen nitrate phosphorus tube fan pump";
const ASIDE_UNITS: &str = "s sec min % a deg ° degt degree degrees";
const TEMPERATURES: &str = "temp temperature temperatur temperatuur tmax tmin tavg tmean";
/// Words for a share of the load, or for a figure that stands beside it.
const PARTS: &str =
    "axle axles achse achslast tare net limit legal allowable swell sw ww windsea accumulated cumulative";
const FLAGS: &str =
    "flag flags qc qa quality qual qflag qcode attributes status cd valid use qualifier qualifiers symbol remark";
/// Words for where a reading was taken, or by what.
pub(super) const PLACES: &str = "stn station stations site location place buoy sensor gauge gage logger device mast";
pub(super) const MAXIMA: &str = "max maximum highest peak";
pub(super) const UNITS: &str = "unit units einheit parametereinheit eenheid unité";
pub(super) const TIMES: &str = "time times zeit date dates datum datetime datenum timestamp timestamps";

/// Whether any of the words is in a list whose entries may end in `*`.
pub(super) fn mentions(words: &[String], list: &str) -> bool {
    let matches =
        |word: &str, entry: &str| entry.strip_suffix('*').map_or(word == entry, |stem| word.starts_with(stem));
    list.split(' ').any(|entry| words.iter().any(|word| matches(word, entry)))
}

/// Without those that only look like a load's, as in `SWC_FF0`, `flux_stage1`, `weather effect` or `last reading`.
fn telling_words(heading: &Heading) -> Vec<String> {
    let mut words = heading.words();
    for place in 0..words.len() {
        let word = |step: isize| words.get(place.wrapping_add_signed(step)).map_or("", String::as_str);
        let is_numbered = word(1).starts_with(|first: char| first.is_ascii_digit());
        let is_stray = place > 0 && !is_among(word(-1), "water river sea tide max mean avg");
        let is_false = match word(0) {
            "ff" | "fh" | "stage" | "level" => is_stray && is_numbered && heading.unit.is_empty(),
            // SG1 is a strain gauge, and SG_1_1_1 the heat in the soil at a flux tower.
            "sg" => !is_numbered || word(2).parse::<u8>().is_ok(),
            "effect" => is_stray,
            "last" => word(1).len() > 3 && heading.unit.is_empty(),
            "height" => is_among(word(-1), "sensor instrument measurement anemometer station displacement"),
            "displacement" => word(1) == "height",
            "wind" => word(1) == "run",
            _ => false,
        };
        if is_false {
            words[place].clear();
        }
    }
    words
}

/// Above zero for the name of a load, and `None` for that of a time or a label.
pub(super) fn merit(heading: &Heading) -> Option<i32> {
    let (words, unit) = (telling_words(heading), heading.unit.to_lowercase());
    let has = |list: &str| mentions(&words, list);
    let by_word = LOADS.iter().find(|(list, _)| has(list)).map(|(_, merit)| *merit);
    // Air pressure is often "at sea level".
    let by_word = by_word.map(|merit| if merit == 30 && has(PRESSURES) { 10 } else { merit });
    let is_load_unit = is_among(&unit, LOAD_UNITS) || units::factor(&heading.unit, "kNm").is_some();
    let load = is_load_unit.then_some(LOADS[0].1).or(by_word);
    let load = load.max(units::is_flow(&heading.unit).then_some(LOADS[1].1));
    let ends_as_label =
        words.last().is_some_and(|word| is_among(word, LABELS)) && !has("count") || has("ind indicator");
    let is_time = has(TIMES) || heading.is_called("xvalue year month day hour minute");
    if heading.name == "#"
        || heading.divides
        || heading.is_no_load
        || ends_as_label
        || load.is_none() && (is_time || has(LABELS) && !has("channel count"))
        || heading.name == "X_Value"
    {
        return None;
    }
    let is_other = has_aside(&words) || is_among(&unit, ASIDE_UNITS);
    let evidence = [
        (has("max maximum peak hi tmax heaviest"), 5),
        (has("significant wvht hs hm0 vhm0 vavh swh"), 8),
        (load.is_some() && is_part(heading), -9),
        (has("verified observed measured obs observation observations"), 7),
        (has("predicted prediction predictions forecast modelled modeled simulated preliminary era"), -35),
        (units::is_known(&heading.unit) && load.is_none(), 1),
        (heading.name == "peak_va", 35),
        (is_other || is_temperature(heading), -45),
        // Where nothing else is measured, it is the load.
        (is_temperature(heading) && !is_other && load.is_none(), 20),
    ];
    Some(load.unwrap_or(0) + evidence.iter().filter(|(holds, _)| *holds).map(|(_, weight)| weight).sum::<i32>())
}

fn has_aside(words: &[String]) -> bool {
    let word = |place: usize| words.get(place).map_or("", String::as_str);
    (0..words.len()).any(|place| match word(place) {
        // "10 min" and "3 days" are lengths of time.
        "min" | "days" if word(place.wrapping_sub(1)).starts_with(|first: char| first.is_ascii_digit()) => false,
        "low" if word(place + 1) == "pass" => false,
        own => is_among(own, ASIDES),
    })
}

fn is_temperature(heading: &Heading) -> bool {
    heading.mentions(TEMPERATURES) || is_among(&heading.unit.to_lowercase(), "°c °f degc degf")
}

/// Such as `Q` or `Qobs`, with no unit that says otherwise.
pub(super) fn is_discharge_symbol(heading: &Heading) -> bool {
    heading.name.starts_with('Q') && heading.is_called("q qo qobs qmm qls qm3s") && matches!(&*heading.unit, "" | "mm")
}

/// Whether it names a speed, and not of what.
pub(super) fn is_bare_speed(heading: &Heading) -> bool {
    let (speeds, others): (Vec<_>, Vec<_>) = heading.words().into_iter().partition(|word| is_among(word, "speed spd"));
    !speeds.is_empty() && !LOADS.iter().any(|(list, _)| mentions(&others, list))
}

/// Whether it names a maximum, and not of what.
pub(super) fn is_bare_maximum(heading: &Heading) -> bool {
    let is_vague = |word: &String| {
        [MAXIMA, "daily day hourly hour h hr annual"].iter().any(|list| is_among(word, list))
            || word.parse::<u8>().is_ok()
    };
    heading.mentions(MAXIMA) && heading.words().iter().all(is_vague)
}

/// Whether it names less than the whole load, as an axle is of a truck.
pub(super) fn is_part(heading: &Heading) -> bool {
    let is_wind_sea = heading.words().windows(2).any(|pair| pair[0] == "wind" && is_among(&pair[1], "wave waves sea"));
    (heading.mentions(PARTS) || is_wind_sea) && !heading.mentions("total combined gross") || is_component(heading)
}

/// Whether it names the wind or a current along one axis.
pub(super) fn is_component(heading: &Heading) -> bool {
    heading.mentions("eastward northward zonal meridional uwnd vwnd ugrd vgrd")
        || heading.mentions("u v") && heading.mentions("component")
}

/// Whether it gives the number of days over which each reading was gathered.
pub(super) fn is_gathering_time(heading: &Heading) -> bool {
    (heading.mentions("days") || heading.unit == "days")
        && heading.mentions("measured accumulation")
        && heading.mentions("period of")
}

/// Whether it names a flag of quality.
pub(super) fn is_flag(heading: &Heading) -> bool {
    !heading.flag_of.is_empty()
        || is_gathering_time(heading)
        || heading.mentions(FLAGS) && merit(heading).is_none_or(|merit| merit <= 0)
}
