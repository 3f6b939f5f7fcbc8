//! Which column and which series hold the loads.

use super::*;

fn chosen(text: &str) -> (String, Vec<String>) {
    let Readings { import, series, .. } = opened(text, "");
    let doubts = import.warnings.iter().filter(|warning| warning.severity != Severity::Note);
    (series.unwrap().name, doubts.map(|warning| warning.code.clone()).collect())
}

#[test]
fn a_counter_a_clock_a_constant_or_an_identifier_is_not_the_load() {
    let impostors: [fn(usize) -> usize; 4] =
        [|row| row + 7, |row| row * 7 % 24 * 100 + row * 13 % 60, |_| 12, |row| 4_000_000 + row * 7919 % 9973];
    for (index, impostor) in impostors.into_iter().enumerate() {
        assert_eq!(
            chosen(&daily("a,b", 200, |row| format!("{},{}", impostor(row), wave(row)))),
            ("b".into(), vec![]),
            "{index}"
        );
    }
    assert_eq!(chosen(&daily("fit yr,b", 200, |row| format!("{},{}", 1950 + row * 7 % 60, wave(row)))).0, "b");
    assert_eq!(chosen(&daily("level,wind", 200, |row| format!("10,{}", wave(row)))).0, "wind");
}

#[test]
fn the_name_most_like_a_load_wins() {
    for (header, expected) in [
        ("Rain,Spd80mMax", "Spd80mMax"),
        ("Spd80mN,Spd80mNMax", "Spd80mNMax"),
        ("Wind,HMax", "HMax"),
        ("soil_FF0,PREC_TOT", "PREC_TOT"),
        ("flux_stage1,river_stage1", "river_stage1"),
        ("Rain [mm],Q [ls-1]", "Q"),
        ("Rain:mm,Q:ft^3/s", "Q:ft^3/s"),
        ("site_00065_00003,site_00060_00003", "site_00060_00003"),
        ("Predicted (ft),Verified (ft)", "Verified"),
        ("Rain duration (min),Rain (mm)", "Rain"),
        ("Sea level pressure,Wind", "Wind"),
        ("Pressão max (mB),Rajada (m/s)", "Rajada"),
        ("Wind Speed,Hi Speed", "Hi Speed"),
        ("PRCP,WSF5", "WSF5"),
        ("Max legal weight,GVM", "GVM"),
        ("Tare weight (t),Gross (t)", "Gross"),
        ("VHM0_SW1,VHM0", "VHM0"),
        ("Wind wave height,Wave height", "Wave height"),
        ("Deflection (mm),M (kN-m)", "M"),
        ("Eastward wind,Wind speed", "Wind speed"),
    ] {
        assert_eq!(chosen(&daily(header, 200, |row| format!("{},{}", wave(row), wave(row * row)))).0, expected);
    }
    let gusts = daily("wdsp,hg", 200, |row| format!("{},{}", wave(row), 1.5 * wave(row) + (row % 3) as f64));
    assert_eq!(chosen(&gusts), ("hg".into(), vec!["value_column".into()]));
}

#[test]
fn a_flag_after_a_number_is_no_unit() {
    let gust = |row: usize| format!("{}{}", (2.0 * wave(row)).round(), if row == 9 { "s" } else { "" });
    let found = series(daily("WindSpeed,WindGust", 200, |row| format!("{},{}", wave(row), gust(row))), "").unwrap();
    assert_eq!((&*found.name, &*found.unit, found.summary.values), ("WindGust", "", 200));
}

#[test]
fn a_choice_that_may_leave_out_the_load_is_a_serious_doubt() {
    let days = Vec::from_iter((1..=31).map(|day| format!("Rain{day}"))).join(",");
    let month = |row: usize| format!("{},{}{}\n", 1980 + row / 12, 1 + row % 12, format!(",{}", wave(row)).repeat(31));
    let dated =
        |row: usize| format!("{}-{:02}-01{}\n", 1980 + row / 12, 1 + row % 12, format!(",{}", wave(row)).repeat(31));
    let padded = String::from_iter((1..=31).map(|day| format!(",Rain{day:02}")));
    let years = |row: usize| format!("{},{},{},{}\n", 1960 + row, wave(row), 1990 + row, wave(row + 30));
    for (text, code) in [
        (format!("Year,Month,{days}\n{}", String::from_iter((0..60).map(month))), "month_columns"),
        (format!("Date{padded}\n{}", String::from_iter((0..60).map(dated))), "month_columns"),
        (format!("Year,Flow,Year,Flow\n{}", String::from_iter((0..30).map(years))), "value_column"),
        (daily("P max (hPa),V (m/s)", 60, |row| format!("{},{}", 990.0 + wave(row), wave(row * row))), "value_column"),
    ] {
        let warnings = opened(&text, "").import.warnings;
        assert!(warnings.iter().any(|warning| warning.code == code && warning.severity == Severity::Serious), "{text}");
    }
}

#[test]
fn the_whole_is_chosen_over_a_part() {
    let truck = |row: usize| format!("{},{},{}", wave(row), wave(row * row), wave(row) + wave(row * row));
    for header in ["Axle weight 1 (t),Axle weight 2 (t),Total (t)", "W1 (kN),W2 (kN),Total (kN)"] {
        assert_eq!(chosen(&daily(header, 200, truck)), ("Total".into(), vec!["value_column".into()]), "{header}");
    }
    assert_eq!(chosen(&daily("Axle weight 1 (t),Axle weight 2 (t),Total (m)", 200, truck)).0, "Axle weight 1");
    let import = opened(daily("10 metre U wind component", 200, |row| (wave(row) - 20.0).to_string()), "").import;
    assert_eq!((&*import.warnings[0].code, import.warnings[0].severity), ("value_column", Severity::Serious));
}

#[test]
fn a_maximum_beside_a_deeper_minimum_is_asked_about() {
    let doubts = |high: f64, low: f64, rest: f64| {
        let cells = |row: usize| format!("{},{}", rest + high * wave(row), rest - low * wave(row * row));
        chosen(&daily("Strain_Max,Strain_Min", 200, cells)).1.len()
    };
    assert_eq!([doubts(1.0, 5.0, 0.0), doubts(5.0, 1.0, 0.0), doubts(1.0, 1.0, -900.0)], [1, 0, 0]);
}

#[test]
fn words_that_name_no_quantity_decide_nothing() {
    let cells = |row: usize| format!("{},{}", wave(row), wave(row * row));
    let import = opened(daily("H.obs,Q.obs", 200, cells), "").import;
    assert_eq!((&*import.warnings[0].code, import.warnings[0].severity), ("value_column", Severity::Serious));
    assert_eq!(chosen(&daily("Weather effect,Observations", 200, cells)).0, "Observations");
    assert_eq!(chosen(&daily("Dias de lluvia,Lluvia", 200, cells)).0, "Lluvia");
    assert_eq!(chosen(&daily("Salinity_ppt,Level", 200, cells)).0, "Level");
    assert_eq!(chosen(&daily("Grado,Caudal", 200, cells)), ("Caudal".into(), vec![]));
}

#[test]
fn a_higher_wind_that_is_reported_only_at_times_is_the_gust() {
    let winds = |from: f64| {
        let higher = |row: usize| if wave(row) > from { (1.5 * wave(row)).to_string() } else { String::new() };
        chosen(&daily("Wind 1,Wind 2", 200, |row| format!("{},{}", wave(row), higher(row)))).0
    };
    assert_eq!([winds(28.0), winds(0.0)], ["Wind 2", "Wind 1"]);
}

#[test]
fn what_a_river_carries_is_not_its_load() {
    let cells = |row: usize| format!("{},{}", wave(row), wave(row).powi(2));
    assert_eq!(chosen(&daily("Discharge (cfs),Suspended sediment load (tons/day)", 200, cells)).0, "Discharge");
}

#[test]
fn a_column_that_fills_late_is_found() {
    let gust = |row| if row < 2500 { String::new() } else { wave(row).to_string() };
    let found = series(daily("Pressure,Gust", 2800, |row| format!("{},{}", 990.0 + wave(row), gust(row))), "").unwrap();
    assert_eq!((&*found.name, found.summary.values), ("Gust", 300));
}

#[test]
fn thin_evidence_is_a_serious_doubt_and_the_columns_are_offered() {
    let import = opened(daily("a,b,id", 200, |row| format!("{},{},{row}", wave(row), wave(row * row))), "").import;
    assert_eq!((&*import.warnings[0].code, import.warnings[0].severity), ("value_column", Severity::Serious));
    let offers = Vec::from_iter(
        import.files[0].offered_columns.iter().map(|offer| (&*offer.value, offer.is_chosen, offer.outline.len())),
    );
    assert_eq!(offers, [("a", true, 50), ("b", false, 50)]);
}

#[test]
fn columns_that_touch_are_refused() {
    let text = String::from_iter(
        (0..60).map(|row| format!("{:5}{:3}{:5}{:5}\n", 47_000 + row, 1, 900 + row * 997 % 30_000, 77)),
    );
    assert_eq!(refusal(text, ""), "fixed_width");
}

#[test]
fn another_column_is_picked_without_reading_again() {
    let text = daily("strain,tilt", 50, |row| format!("{},{row}.5", wave(row)));
    let channels = opened(&text, "").channels.unwrap();
    let picked = channels.pick(&Settings::of("value=tilt")).unwrap().series.unwrap();
    assert_eq!((picked.summary.max, &picked), (49.5, &series(&text, "value=tilt").unwrap()));
    assert!(channels.pick(&Settings::of("delimiter=tab")).is_none());
}

fn long_table(is_in_blocks: bool) -> String {
    let places = |row: usize| if is_in_blocks { (row % 100, row / 100) } else { (row / 3, row % 3) };
    let row = |(day, place): (usize, usize)| {
        format!("{},{},{}\n", date(day), ["Quay", "Pier", "Reef"][place], 100 * place + day * 37 % 100)
    };
    "when,strand,height\n".to_owned() + &String::from_iter((0..300).map(places).map(row))
}

#[test]
fn a_long_table_is_read_one_series_at_a_time() {
    for text in [long_table(true), long_table(false)] {
        let Readings { import, series: first, .. } = opened(&text, "");
        assert_eq!((first.unwrap().summary.max, codes(&import.warnings)), (99.0, vec!["several_series"]));
        assert_eq!(import.files[0].offered_series.len(), 3);
        let Readings { import, series: reef, .. } = opened(&text, "where=strand:Reef");
        assert_eq!(
            (reef.unwrap().summary.min, skipped(&import, "Another series"), import.warnings.len()),
            (200.0, 200, 0)
        );
        assert_eq!(series(&text, "where=none").unwrap().summary.values, 300);
        assert_eq!(refusal(&text, "where=strand:Cove"), "no_such_series");
        let unlabelled =
            ["strand,", "Quay,", "Pier,", "Reef,"].iter().fold(text, |text, label| text.replace(label, ""));
        assert!(matches!(codes(&opened(unlabelled, "").import.warnings)[..], ["several_series" | "shared_times"]));
    }
}

#[test]
fn events_that_share_a_day_are_not_series() {
    let rows =
        (0..300).map(|row| format!("{},{},{}\n", date(row / 3), ["car", "bus", "van"][row * row / 7 % 3], wave(row)));
    assert_eq!(series("date,kind,load\n".to_owned() + &String::from_iter(rows), "").unwrap().summary.values, 300);
}

#[test]
fn rows_that_repeat_count_once() {
    let once = daily("flow", 100, |row| wave(row).to_string());
    let body = once.split_once('\n').unwrap().1;
    for twice in [
        once.clone() + body,
        "date,flow\n".to_owned() + &String::from_iter(body.lines().map(|line| format!("{line}\n{line}\n"))),
    ] {
        let Readings { import, series: found, .. } = opened(twice, "");
        assert_eq!((found.unwrap(), skipped(&import, "Repeats another row")), (series(&once, "").unwrap(), 100));
    }
}

/// The column that is read, and whether the user must confirm it.
fn choice(header: &str, cells: impl Fn(usize) -> String) -> (String, bool) {
    let Readings { series, import, .. } = opened(daily(header, 400, cells), "");
    let asks =
        import.warnings.iter().any(|warning| warning.code == "value_column" && warning.severity == Severity::Serious);
    (series.unwrap().name, asks)
}

#[test]
fn the_rest_of_a_name_and_its_neighbours_outweigh_a_word_for_a_load() {
    for (header, name, asks) in [
        ("Speed,Temperature", "Speed", false),
        ("Speed,GW", "Speed", true),
        ("Train speed (km/h),Sag (mm)", "Sag", false),
        ("Snow density (kg/m3),SWE (mm)", "SWE", false),
        ("Max flow uncertainty,Flow", "Flow", false),
        ("Rain days,Rx1day", "Rx1day", false),
        ("Rain 3 days,Other", "Rain 3 days", false),
        ("Rainfall (mm),Highest daily (mm)", "Highest daily", false),
        ("Rainfall (mm),Max evaporation (mm)", "Rainfall", false),
        ("Strain gauge temp,SG1", "Strain gauge temp", true),
    ] {
        assert_eq!(choice(header, |row| format!("{},{}", wave(row), wave(3 * row))), (name.into(), asks), "{header}");
    }
    let seasons = choice("Winter flow,Spring flow,Summer flow,Fall flow", |row| {
        [1, 2, 3, 4].map(|k| wave(k * row).to_string()).join(",")
    });
    assert_eq!(seasons, ("Winter flow".into(), true));
}

#[test]
fn a_total_that_is_reset_is_no_load() {
    let total = |row: usize| (row - row % 100..=row).map(wave).sum::<f64>();
    let beside = |row: usize| format!("{},{}", total(row), wave(row));
    assert_eq!(choice("Rain so far,Rain", beside), ("Rain".into(), false));
    assert_eq!(choice("Rain,Temperature", beside), ("Temperature".into(), true));
    assert_eq!(choice("Rain", |row| total(row).to_string()), ("Rain".into(), true));
}

#[test]
fn the_time_is_that_of_the_load() {
    let stamped = "updated_at,date,flow\n2024-05-01,2001-01-01,4.5\n2024-05-02,2001-01-02,6\n2024-05-09,2001-01-03,5";
    assert_eq!(listing(stamped, ""), "2001-01-01=4.5, 2001-01-02=6, 2001-01-03=5");
    let winters = (0..30).map(|row| format!("{},{},{}\n", 1961 + row, 40 + row * 7 % 30, wave(row)));
    let found = series("Winter,Days with snow,Depth (cm)\n".to_owned() + &String::from_iter(winters), "").unwrap();
    assert!(listed(&found).starts_with("1961-01-01=10, 1962-01-01=19.25"));
}

#[test]
fn a_logger_that_restarts_briefly_is_noticed() {
    let text = timed((0..1000).chain(0..40).zip(0..).map(|(time, row)| (f64::from(time), wave(row))));
    assert_eq!(codes(&opened(text, "").import.warnings), ["several_series"]);
}
