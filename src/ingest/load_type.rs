//! What kind of load a column holds, from the words around it.

use super::heading::is_among;
use super::names::mentions;
use crate::record::Quantity;
use crate::settings::LoadType::{self, *};
use crate::units;

/// Words that name each type. One that ends in `*` may run on. The first row that matches wins, so that "snow water
/// equivalent" is no water level, nor "wind wave" wind, nor "wind direction" a load at all.
const WORDS: [(LoadType, &str); 8] = [
    (
        Other,
        "temp* tmin tmax pressure baro barom* humid* direction dir wdir mwd period dpd apd magnitude mag °c °f hpa mbar",
    ),
    (Snow, "snow* swe wteq wesd snwd schnee* neige sneeuw*"),
    (Wave, "wave* wvht hs hsig hm0 vhm0 vcar vcmx vavh vzmx swh hmax swell* wellen* houle"),
    (Rain, "rain* prec precip* prcp niederschl* neerslag* nederbörd* nedbør* prectot* pluie rsk rws rr"),
    (
        Wind,
        "wind winds windspeed windgust* windgeschw* windsnel* windstoot* rukwind gust* wspd spd gst ws wsf awnd fx fxx fhx vent rafale* böe* windspitze windböe* racha rajada raffica vento viento vind* byvind fxi",
    ),
    (
        Flow,
        "flow* streamflow inflow* outflow discharge* runoff flood* abfluss* débit debiet cfs cusec* cumec* m3/s m³/s ft3/s",
    ),
    (Sea, "sea sealevel tide* tidal surge* co-ops"),
    (Traffic, "traffic truck* lorry lorries vehicle* axle* gvw gvm wim bridge* strain* microstrain µε με µm/m μm/m"),
];
/// Codes of columns, which in a file's name as often stand for an agency or a place.
const CODES: &str = "rws ws fx";
/// Units that say little by themselves, and so count last.
const SPEEDS: &str = "mph knots kt kts miles/hour";

/// The lower-case words of `text`, parted at marks and at changes of case, and also whole between spaces and marks.
pub(super) fn words(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (letter, before) in text.chars().zip(" ".chars().chain(text.chars())) {
        let starts_word = letter.is_uppercase() && before.is_lowercase() || letter.is_numeric() != before.is_numeric();
        spaced.extend(starts_word.then_some(' ').into_iter().chain([letter]));
    }
    let whole = text.split([' ', '_', ';', ',', '.', '(', ')', '[', ']']);
    whole.chain(spaced.split(|letter: char| !letter.is_alphanumeric())).map(str::to_lowercase).collect()
}

/// Whether a load of this type may come in a unit. A force in a file named for the wind is no wind speed.
fn is_measured_in(load_type: LoadType, unit: &str) -> bool {
    let usual = match load_type {
        Wind => "m/s",
        Wave | Sea => "m",
        Flow => "m3/s mm/h mm",
        Rain => "mm mm/h",
        Snow => "mm kPa",
        Traffic => "kN t kNm MPa µε mm m/s2",
        Other => return true,
    };
    usual.split(' ').any(|usual| !units::clash(usual, unit))
}

/// The column's name decides, then its unit, and then each of the `surroundings`: the files' formats and names.
pub(crate) fn guess_load_type(quantity: &Quantity, surroundings: &[&str]) -> LoadType {
    let named =
        |words: Vec<String>| WORDS.iter().find(|(_, list)| mentions(&words, list)).map(|(load_type, _)| *load_type);
    // A name that lists several loads decides nothing.
    let hinted = |text: &&str| {
        let words = Vec::from_iter(words(text).into_iter().filter(|word| !is_among(word, CODES)));
        let loads = WORDS.iter().filter(|(load_type, list)| *load_type != Other && mentions(&words, list)).count();
        named(words).filter(|load_type| loads < 2 || *load_type == Other)
    };
    let found = named(words(&quantity.name)).or(units::is_flow(&quantity.unit).then_some(Flow)).or_else(|| {
        let suggested = [&*quantity.unit].iter().chain(surroundings).find_map(hinted);
        suggested.filter(|load_type| is_measured_in(*load_type, &quantity.unit))
    });
    found.unwrap_or(if mentions(&words(&quantity.unit), SPEEDS) { Wind } else { Other })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_outrank_units_and_units_outrank_the_file() {
        let cases = [
            ("Peak strain", "µε", "", Traffic),
            ("SG1", "µm/m", "", Traffic),
            ("significant wave height", "m", "wind.csv", Wave),
            ("WindGust10m", "", "", Wind),
            ("Spd", "knots", "", Wind),
            ("Snow water equivalent", "mm", "", Snow),
            ("q", "m³/s", "rain.csv", Flow),
            ("Q", "ft^3/s", "", Flow),
            ("SeaLevel", "", "", Sea),
            ("Water Level", "ft", "NOAA CO-OPS; commas", Sea),
            ("value", "", "river_flow_2020.csv", Flow),
            ("value", "m", "wave_buoy.csv", Wave),
            ("value", "cm", "rws_export.csv", Other),
            ("value", "mm", "daily_rain_wind.csv", Other),
            ("value", "", "Baron_Fork_flow.csv", Flow),
            ("RWS_10", "mm", "", Rain),
            ("Base shear", "kN", "wind_tunnel.csv", Other),
            ("TA", "degC", "snow_site.csv", Other),
            ("Air temperature", "", "wind.csv", Other),
            ("Wind direction", "", "", Other),
            ("train window season", "kN", "data.csv", Other),
        ];
        for (name, unit, surrounding, expected) in cases {
            let quantity = Quantity { name: name.into(), unit: unit.into(), ..Quantity::default() };
            assert_eq!(guess_load_type(&quantity, &[surrounding]), expected, "{name}");
        }
    }
}
