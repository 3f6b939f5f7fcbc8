//! What must hold for every model and any settings, since the physics says so.

use rand::RngExt;
use rand::seq::IndexedRandom;
use serde_json::Value;

use super::link::Link;
use crate::analysis::source::Source;
use crate::analysis::{Analysis, Engine};
use crate::format::iso_time;
use crate::numeric::{Random, stream};
use crate::settings::{Ask, ModelName};
use crate::time::{DAY, Instant, SECOND, YEAR};

const MODELS: [&str; 5] = ["recommended", "paper", "gpd", "gev", "gumbel"];

/// Simulated events of twelve years at three gauges: one in tension, one in compression, and one in another unit.
/// The readings are rounded, so that some equal a threshold.
fn gauges(random: &mut Random, unit: &str) -> String {
    let shape = random.random_range(-0.2..0.15);
    let mut time = 30.0 * YEAR;
    let row = |_| {
        time += (6.0 * DAY * -random.random::<f64>().ln()).seconds().ceil() * SECOND;
        let rise = 0.3 * (time / YEAR - 30.0);
        let [a, b, c] =
            [0; 3].map(|_| (60.0 + rise + 10.0 * (random.random::<f64>().powf(-shape) - 1.0) / shape).round());
        format!("{},{a},{},{}\n", iso_time(Instant::at(time)), -b, c / 1000.0)
    };
    format!("time,A [{unit}],B [{unit}],C [mm/m]\n{}", String::from_iter((0..700).map(row)))
}

fn analyse(text: &str, link: &Link) -> Analysis {
    let (settings, complaint) = link.settings();
    assert_eq!(complaint, None);
    let mut engine = Engine::new(Some(Source::of_bytes(&[("gauges.csv", text.as_bytes())], &settings)));
    engine.analyse_fully(&settings)
}

fn link(query: &str) -> Link {
    Link::parse(&format!("#v=2&resamples=0&{query}")).unwrap()
}

/// The link and its analysis after these changes in the page.
fn edit(text: &str, (link, analysis): &(Link, Analysis), changes: &[(&str, &str)]) -> (Link, Analysis) {
    let (edited, _) = link.edited(changes, &crate::present::page(analysis).basis);
    let analysis = analyse(text, &edited);
    (edited, analysis)
}

fn open(text: &str, query: &str) -> (Link, Analysis) {
    (link(query), analyse(text, &link(query)))
}

fn beta(analysis: &Analysis) -> Option<f64> {
    Some(analysis.headline()?.design.figure(Ask::Beta)?.numbers().value)
}

/// Runs `check` on seeded cases, each with a model in turn and some of the `choices`. It says whether there was a figure.
fn for_each_case(name: &str, choices: &str, check: impl Fn(&mut Random, &str) -> bool) {
    let choices = Vec::from_iter(choices.split_whitespace());
    let cases = std::env::var("PULSEMAX_CASES").map_or(25, |count| count.parse().unwrap());
    let answered = (0..cases).filter(|&case| {
        let random = &mut stream(1, name, case);
        let chosen = Vec::from_iter((0..case % 4).map(|_| *choices.choose(random).unwrap()));
        let query = format!("model={}&{}", MODELS[case % 5], chosen.join("&"));
        println!("case {case}: {query}");
        check(random, &query)
    });
    assert!(answered.count() > cases * 3 / 4);
}

#[track_caller]
fn assert_alike(one: Option<f64>, other: Option<f64>, tolerance: f64, what: &str) {
    let is_near = one.zip(other).map_or(one == other, |(one, other)| (one - other).abs() <= tolerance);
    assert!(is_near, "{what}: {one:?} and {other:?}");
}

#[test]
fn a_change_of_unit_changes_no_beta_and_no_verdict() {
    let choices = "dead=normal:20:0.1 dead=15 threshold=75 trigger=62 limit=100 load=120 levels=70,75,80,90 trend=linear \
        decay=0.002 historic=1950:130,1960:125:140&history=1900:1990:120 life=20y resistance=normal:190:0.15 resistance=170";
    for_each_case("units", choices, |random, query| {
        let [unit, one, other] =
            *[["µε", "mm/m", "strain"], ["cfs", "m3/s", "l/s"], ["m/s", "knots", "mph"], ["°C", "°F", "K"]]
                .choose(random)
                .unwrap();
        let text = gauges(random, unit);
        let first = open(&text, &format!("value=A&resistance=lognormal:180:0.1&{query}"));
        let mut last = first.clone();
        for changes in [("unit", one), ("unit", other), ("unit", ""), ("scale", "3")] {
            last = edit(&text, &last, &[changes]);
            let what = last.0.fragment();
            assert_alike(beta(&last.1), beta(&first.1), 2e-3, &what);
            assert_eq!(last.1.trust(), first.1.trust(), "{what}");
        }
        beta(&first.1).is_some()
    });
}

#[test]
fn a_longer_life_lowers_no_maximum_and_raises_no_beta() {
    let choices = "growth=-0.1 growth=-0.02 growth=-0.001 growth=0.01 decay=0.003 model_factor=lognormal:1:0.1 trend=linear \
        value=B growth=-0.05&decay=0.001 scale=-1&tail=upper&trend=linear&trend_after=continues&resistance=normal:-55:0.02";
    for_each_case("lives", choices, |random, query| {
        let query = format!("value=A&horizons=1y,3y,10y,50y,100y,200y&resistance=lognormal:160:0.1&{query}");
        let (_, analysis) = open(&gauges(random, "µε"), &query);
        let Some(design) = analysis.headline().map(|headline| &headline.design) else { return false };
        let medians =
            Vec::from_iter(design.lifetime().iter().filter_map(|row| Some(analysis.quantity.tail.orient(row.median?))));
        let betas = Vec::from_iter(design.reliability().iter().map(|row| row.clamped_beta()));
        assert!(medians.is_sorted_by(|shorter, longer| *longer >= shorter - 2e-3), "{medians:?}");
        assert!(betas.is_sorted_by(|shorter, longer| *longer <= shorter + 2e-3), "{betas:?}");
        true
    });
}

#[test]
fn a_vanishing_decay_growth_or_model_factor_changes_nothing() {
    let choices = "dead=normal:20:0.1 resistance=lognormal:260:0.05 resistance=normal:150:0.1 resistance=165 trend=linear value=B life=10y";
    for_each_case("vanishing", choices, |random, query| {
        let text = gauges(random, "µε");
        let figures = |more: &str| {
            let (_, analysis) = open(&text, &format!("value=A&resistance=lognormal:180:0.1&{query}&{more}"));
            let [median, beta] =
                [Ask::Lifetime, Ask::Beta].map(|ask| Some(analysis.headline()?.design.figure(ask)?.numbers()));
            let ends = [0, 1].map(|side| Some(beta?.interval?[side]));
            [median.map(|median| median.value), beta.map(|beta| beta.value), ends[0], ends[1]]
        };
        let plain = figures("");
        for more in ["decay=1e-9", "growth=1e-9", "growth=-1e-9", "model_factor=lognormal:1:1e-6"] {
            for ((own, other), tolerance) in plain.into_iter().zip(figures(more)).zip([1e-3, 0.01, 0.06, 0.06]) {
                assert_alike(own, other, tolerance, more);
            }
        }
        plain[1].is_some()
    });
}

#[test]
fn a_row_of_a_table_equals_its_case_alone() {
    let choices = "dead=normal:20:0.1 trend=linear life=20y resistance@B=lognormal:150:0.1 threshold@A=75 from=2002 decay=0.002 unit@A=mm/m";
    for_each_case("rows", choices, |random, query| {
        let text = gauges(random, "µε");
        let query = format!("resistance=lognormal:180:0.1&{query}");
        let table = open(&text, &format!("channels=all&load_unit=µε&{query}")).1;
        for gauge in &table.study.as_ref().unwrap().cases {
            let (row, alone) = (
                &gauge.summary.as_ref().unwrap().row,
                open(&text, &format!("value={}&load_unit=µε&{query}", gauge.name())).1,
            );
            assert_eq!(
                (row.median, row.beta, row.trust),
                (alone.answer().and_then(|row| row.median), beta(&alone), alone.trust())
            );
        }
        beta(&table).is_some()
    });
}

fn rows(analysis: &Analysis, name: &str) -> Vec<Value> {
    Vec::from_iter(
        serde_json::to_value(analysis).unwrap()["channels"].as_array().unwrap().iter().map(|row| row[name].clone()),
    )
}

#[test]
fn a_table_converts_what_its_gauges_share_and_ranks_them_in_one_unit() {
    let text = gauges(&mut stream(2, "table", 0), "µε");
    let mut table = open(&text, "channels=all&resistance=lognormal:200:0.1&resistance@A=lognormal:150:0.1&dead=10");
    let (names, betas) = (rows(&table.1, "name"), rows(&table.1, "beta"));
    let by_hand = open(&text, "value=C&resistance=lognormal:0.2:0.1&dead=0.01").1;
    assert_alike(betas[names.iter().position(|name| name == "C").unwrap()].as_f64(), beta(&by_hand), 1e-6, "C");
    for changes in [("scale", "0.21"), ("channel", "B"), ("unit", "mm/m"), ("unit", "strain")] {
        table = edit(&text, &table, &[changes]);
        assert_eq!(rows(&table.1, "name"), names);
        betas
            .iter()
            .zip(rows(&table.1, "beta"))
            .for_each(|(one, other)| assert_alike(one.as_f64(), other.as_f64(), 1e-3, changes.1));
    }
    let order = |query: &str| rows(&open(&text, &format!("channels=all&scale@C=2&file_unit@C=mm/m&{query}")).1, "name");
    assert_eq!((&order("")[0], order("unit@A=strain")), (&Value::from("C"), order("")));
}

#[test]
fn the_unit_of_the_numbers_converts_nothing_and_the_unit_that_is_shown_does() {
    let text = gauges(&mut stream(2, "flows", 0), "").replace(" []", "");
    let largest =
        |(_, analysis): &(Link, Analysis)| (analysis.events().unwrap().loads()[1], analysis.quantity.unit.clone());
    let plain = open(&text, "value=A");
    let (number, _) = largest(&plain);
    let stated = edit(&text, &plain, &[("unit", "m3/s")]);
    assert_eq!(largest(&stated), (number, "m3/s".into()));
    assert_eq!(largest(&edit(&text, &stated, &[("unit", "l/s")])), (1000.0 * number, "l/s".into()));
    assert_eq!(largest(&edit(&text, &stated, &[("file_unit", "cfs")])), (number, "cfs".into()));
    // So too in a link of a released version, where `unit` was the label.
    let released = open(&text, "value=A&scale=2&unit=m3/s");
    assert_eq!(largest(&edit(&text, &released, &[("unit", "l/s")])), (2000.0 * number, "l/s".into()));
    assert_eq!(largest(&edit(&text, &released, &[("file_unit", "cfs")])), (2.0 * number, "cfs".into()));
}

#[test]
fn a_scale_within_a_stated_unit_corrects_the_readings_and_not_the_resistance() {
    let text = gauges(&mut stream(2, "recalibrated", 0), "µε");
    let before = open(&text, "value=A&scale=1.3&file_unit=µε&resistance=lognormal:250:0.1");
    let after = edit(&text, &before, &[("scale", "1.5")]);
    assert_eq!(after.0.get("resistance"), Some("lognormal:250:0.1"));
    assert!(beta(&after.1) < beta(&before.1));
}

#[test]
fn a_corrected_unit_of_the_same_quantity_leaves_the_type_of_load() {
    let text = gauges(&mut stream(2, "corrected", 0), "µε");
    let before = open(&text, "value=A&resistance=lognormal:180:0.1");
    assert_alike(beta(&edit(&text, &before, &[("file_unit", "mm/m")]).1), beta(&before.1), 1e-9, "mm/m");
}

#[test]
fn a_resistance_in_compression_or_in_frost_keeps_its_side() {
    let text = gauges(&mut stream(2, "frost", 0), "°C");
    let sizes = open(&text, "value=B&tail=lower&resistance=lognormal:170:0.1&dead=normal:10:0.1");
    assert!(beta(&sizes.1).is_some_and(|beta| (0.5..6.0).contains(&beta)));
    for changes in [&[("unit", "K")][..], &[("scale", "-1"), ("tail", "upper")]] {
        assert_alike(beta(&edit(&text, &sizes, changes).1), beta(&sizes.1), 1e-3, changes[0].1);
    }
    assert_eq!(sizes.1.headline().unwrap().model, ModelName::Recommended);
}

#[test]
fn an_exclusion_stays_on_its_row_when_the_interval_changes() {
    let loads = gauges(&mut stream(2, "rows", 0), "kN");
    let text = String::from_iter(loads.lines().map(|line| line.split(',').nth(1).unwrap().to_owned() + "\n"));
    let mut last = open(&text, "exclude=8640000.000s,200d..210d&from=5d");
    let peaks = last.1.events().unwrap().peaks.clone();
    assert_eq!(peaks.len(), 700 - 5 - 1 - 11);
    for interval in ["1h", "0.1s", "7min", ""] {
        last = edit(&text, &last, &[("interval", interval)]);
        assert_eq!(last.1.events().unwrap().peaks, peaks, "{}", last.0.fragment());
    }
}

#[test]
fn another_sheet_has_none_of_the_last_ones_columns() {
    let (edited, notices) =
        link("value=A&time=2&covariate=B&resistance@A=9&life=5y").edited(&[("sheet", "2")], &Default::default());
    assert_eq!((edited, notices.len()), (link("life=5y&sheet=2"), 1));
}

#[test]
fn a_characteristic_value_opens_on_its_code_and_leaves_the_users_own_life_alone() {
    let edited = |query, changes: &[(&str, &str)]| link(query).edited(changes, &Default::default()).0.settings().0;
    let of = |query| link(query).settings().0;
    let (asked, of_wind) = ([("ask", "characteristic")], "load_type=wind&ask=characteristic&probability=0.02&life=1y");
    assert_eq!(edited("load_type=wind", &asked), of(of_wind));
    assert_eq!(edited("load_type=wind&life=30y", &asked), of("load_type=wind&life=30y&ask=characteristic"));
    let of_traffic = "load_type=traffic&ask=characteristic&probability=0.05&life=50y";
    assert_eq!(edited(of_wind, &[("load_type", "traffic")]), of(of_traffic));
    assert_eq!(edited(of_wind, &[("ask", "")]), of("load_type=wind"));
}
