//! Tables that people keep by hand: subtotals, remarks on a value, and one table below another.

use super::*;

/// Forty annual peaks from 1961, of at most 35, with `row` in place of that of 1978.
fn peaks(row: &str) -> String {
    let usual = |place: usize| format!("{},{}-03-04,{}", 1961 + place, 1961 + place, wave(place));
    let rows = (0..40).map(|place| if place == 17 { row.into() } else { usual(place) });
    format!("Year,Date,Flow (m3/s)\n{}\n", Vec::from_iter(rows).join("\n"))
}

#[test]
fn a_largest_load_that_cannot_be_read_is_named() {
    let is_named = |text: String| codes(&opened(text, "").import.warnings).contains(&"lost_largest");
    for cell in ["~50", "50+", "[50]", "(50)", "c. 50", "50¹", "48-52"] {
        assert!(is_named(peaks(&format!("1978,1978-03-04,{cell}"))), "{cell}");
    }
    assert!(is_named(peaks("1978,unknown,50")) && is_named(peaks("1978,,50")));
    assert!(!is_named(peaks("1978,1978-03-04,~20")) && !is_named(peaks("1978,unknown,20")));
    assert!(!is_named(peaks("1978,1978-03-04,20") + ",Count,40\n,,900\n"));
}

#[test]
fn subtotals_are_left_out_above_or_below_their_rows() {
    for is_above in [false, true] {
        let Readings { series, import, .. } = with_totals(is_above, |_, _| 0.0);
        let summary = series.unwrap().summary;
        assert_eq!((summary.values, summary.max, skipped(&import, "Sum of other rows")), (12 * 28, 35.0, 12));
    }
    let coinciding = timed((0..400).map(|row| ((row - usize::from(row % 20 == 19)) as f64, wave(row))));
    assert_eq!(series(coinciding, "").unwrap().summary.values, 400);
}

/// Twelve months of 28 days, each with its total. `edit` may change the rows of a month, and what they add up to.
fn with_totals(is_above: bool, edit: impl Fn(usize, &mut Vec<(usize, f64)>) -> f64) -> Readings {
    let month = |month: usize| {
        let mut days = Vec::from_iter((1..=28).map(|day| (day, wave(28 * month + day))));
        let surplus = edit(month, &mut days);
        let total = format!("2001-{month:02},{}\n", days.iter().map(|(_, rain)| rain).sum::<f64>() + surplus);
        let days = String::from_iter(days.iter().map(|(day, rain)| format!("2001-{month:02}-{day:02},{rain}\n")));
        if is_above { total + &days } else { days + &total }
    };
    opened("Date,Rain (mm)\n".to_owned() + &String::from_iter((1..=12).map(month)), "")
}

#[test]
fn a_second_reading_on_one_date_is_no_subtotal() {
    for (is_above, is_counted) in [(false, false), (false, true), (true, false), (true, true)] {
        let Readings { series, import, .. } = with_totals(is_above, |month, days| {
            match month {
                5 => days.insert(10, (10, 60.0)),
                7 => days.iter_mut().for_each(|(_, rain)| *rain = 0.0),
                8 => days.iter_mut().skip(1).for_each(|(_, rain)| *rain = 0.0),
                _ => {}
            }
            if month == 5 && !is_counted { -60.0 } else { 0.0 }
        });
        let summary = series.unwrap().summary;
        assert_eq!((summary.values, summary.max, skipped(&import, "Sum of other rows")), (12 * 28 + 1, 60.0, 12));
    }
}

#[test]
fn totals_are_found_at_the_edge_of_a_day_or_a_month_though_time_runs_on_or_often_stalls() {
    let table = |blocks: usize, time: &dyn Fn(usize, usize) -> String, total: &dyn Fn(usize) -> String, is_above| {
        let block = |block: usize| {
            let load = |row: usize| wave(20 * block + row);
            let rows = String::from_iter((0..20).map(|row| format!("{},{}\n", time(block, row), load(row))));
            let total = format!("{},{}\n", total(block), (0..20).map(load).sum::<f64>());
            if is_above { total + &rows } else { rows + &total }
        };
        let found = opened("Date,Load\n".to_owned() + &String::from_iter((0..blocks).map(block)), "");
        let summary = found.series.unwrap().summary;
        assert_eq!((summary.values, summary.max), (20 * blocks, 35.0));
        assert_eq!(codes(&found.import.warnings), ["subtotals"]);
    };
    table(30, &|day, row| format!("{} {row:02}:00", date(day)), &|day| format!("{} 23:59", date(day)), false);
    table(30, &|day, row| format!("{} {:02}:10", date(day), row - row / 7), &date, false);
    let month = |month: usize| format!("2001-{:02}", month + 1);
    table(12, &|each, row| format!("{}-{:02}", month(each), row + 4), &month, true);
}

#[test]
fn a_reading_that_comes_near_a_short_sum_by_chance_is_kept() {
    let near = 1.005 * (141..=143).map(wave).sum::<f64>();
    let found = with_totals(false, |month, days| {
        days.splice(3..3, (month == 5).then_some((3, near)));
        if month == 5 { -near } else { 0.0 }
    });
    assert_eq!(found.series.unwrap().summary.max, near);
}

#[test]
fn a_total_that_does_not_add_up_is_asked_about() {
    for is_above in [false, true] {
        let import = with_totals(is_above, |month, _| if month == 5 { 100.0 } else { 0.0 }).import;
        assert_eq!(codes(&import.warnings), ["subtotals", "doubtful_total"]);
        let line = 1 + 4 * 29 + if is_above { 1 } else { 29 };
        assert!(import.warnings[1].message.contains(&format!("at line {line}.")));
        assert_eq!(skipped(&import, "Sum of other rows"), 11);
    }
    let import = with_totals(false, |month, _| if month < 3 { 100.0 * month as f64 } else { 0.0 }).import;
    assert!(import.warnings[1].message.contains("at line 59; see also line 30."));
}

#[test]
fn tables_under_the_titles_of_two_places_are_not_pooled_unasked() {
    const HEADER: &str = "Year,Flow (m3/s)\n";
    let is_asked = |first: &str, later: &str, query: &str| {
        let rows = |first: usize| String::from_iter((first..first + 20).map(|year| format!("{year},{}\n", wave(year))));
        let text =
            format!("{first}\n{HEADER}{}{}{}Station closed\n", rows(1961), later.replace('@', HEADER), rows(1981));
        let Readings { series, import, .. } = opened(text, query);
        assert_eq!(series.unwrap().summary.values, 40, "{later}");
        codes(&import.warnings).contains(&"several_titles")
    };
    for (first, later) in [
        ("Station: Upper Creek", "\nStation: Lower River\n@"),
        ("Annual peaks\nStation ID,0412\nDatum,12.5", "Station ID,0413\n"),
        ("# Site A", "# Site B\n@"),
        ("Station: Sandy Ck 1", "Station: Sandy Ck 2\n@"),
        ("Station: Glen\nUnits: cfs", "Station: Glen\nUnits: cumecs\n@"),
        ("Latitude 51.25", "Latitude 51.75\n@"),
        ("Station report\nTweed at Norham", "Station report\nTweed at Sprouston\n@"),
        ("Tweed at Norham\nAnnual peaks", "Mean,20\n\nTeviot at Ormiston\nAnnual peaks\n@"),
    ] {
        assert!(is_asked(first, later, "") && !is_asked(first, later, "where=none"), "{later}");
    }
    for (first, later) in [
        ("Station: Upper Creek", "\nStation: Upper Creek (continued)\n@"),
        ("Station 0412, from January 1961, page 1", "Station 0412, from March 1981, page 2\n@"),
        ("Tweed at Norham", "Page 2\n@"),
        ("Station: Glen Farm\nObserver: Smith", "Station: Glen Farm\nObserver: Jones\n@"),
        ("# Data for site 0164\n# A Accepted", "# Data for site 0164\n# e Estimated\n@"),
        ("Tweed at Norham (approved)", "Tweed at Norham (provisional)\n@"),
        ("Tweed at Norham", "Rating revised\n"),
        ("Tweed at Norham\nAnnual peaks", "Checked by the agency\n@"),
    ] {
        assert!(!is_asked(first, later, ""), "{later}");
    }
}

#[test]
fn the_time_of_entry_gives_way_to_that_of_the_load() {
    let form = |name: &str, cell: &dyn Fn(usize) -> String, query: &str| {
        let row = |row: usize| format!("2022-03-01 {:02}:{:02}:07,{},{}\n", row / 6, row % 6 * 9, cell(row), wave(row));
        let import =
            opened(format!("Timestamp,{name},Gust (mph)\n{}", String::from_iter((0..60).map(row))), query).import;
        (import.chosen.time.clone().unwrap(), codes(&import.warnings).contains(&"time_column"))
    };
    let storm = |row: usize| date(row * 37 % 61 * 100);
    assert_eq!(form("Date of storm", &storm, ""), ("Date of storm".into(), true));
    assert_eq!(form("Date of storm", &storm, "time=Date of storm"), ("Date of storm".into(), false));
    assert_eq!(form("Date of storm", &storm, "time=Timestamp"), ("Timestamp".into(), false));
    assert_eq!(form("Year", &|row| (1950 + row).to_string(), ""), ("Year".into(), true));
    assert_eq!(form("Calibrated", &storm, ""), ("Timestamp".into(), false));
    assert_eq!(form("Timestamp 2", &storm, ""), ("Timestamp".into(), false));
    assert_eq!(form("Mast date", &|row| date(row % 3 * 900), ""), ("Timestamp".into(), false));

    let months =
        (11..49).map(|month| format!("{0}-{1:02}-28,{0},{2}\n", 2000 + month / 12, month % 12 + 1, wave(month)));
    let import = opened(format!("Date,Year,Flow\n{}", String::from_iter(months)), "").import;
    assert_eq!((import.chosen.time.as_deref(), codes(&import.warnings)), (Some("Date"), vec![]));
}

#[test]
fn another_table_below_is_refused_but_a_repeated_header_or_a_footer_is_not() {
    let table = |between: &str, after: &str| {
        let rows = |first: usize| String::from_iter((first..first + 20).map(|year| format!("{year},{}\n", wave(year))));
        series(format!("Year,Flow (m3/s)\n{}{between}{}{after}", rows(1961), rows(1981)), "")
    };
    for (between, after) in
        [("Year,Flow (cfs)\n", ""), ("\nYear,Gust\n", ""), ("", "\nReturn period,Estimate\n2000,41\n")]
    {
        assert_eq!(table(between, after).unwrap_err().code, "columns_change", "{between}{after}");
    }
    for (between, after) in [
        ("\nStation,Upper\nYear,Flow (m3/s)\n", ""),
        ("Year,Flow (m³/s)\n", ""),
        ("Gauge moved,see report\n", ""),
        ("", "\nYear,Remark\nSource,The agency\n"),
    ] {
        assert_eq!(table(between, after).unwrap().summary.values, 40, "{between}{after}");
    }
}

#[test]
fn feet_and_inches_are_not_parted_into_columns_nor_a_factor_lost() {
    let rows = String::from_iter((0..30).map(|row| format!("{},{} ft {} in\n", 1961 + row, 20 + row % 7, row % 12)));
    assert_eq!(refusal(format!("Year,Flood height\n{rows}"), ""), "no_numeric_column");
    assert_eq!(series(daily("Flow x 10^3 (m3/s)", 30, |row| wave(row).to_string()), "").unwrap().unit, "");
}

#[test]
fn a_spanish_afternoon_is_read() {
    let text = "Fecha;Racha\n13/01/2001 12:30:00 a. m.;27\n13/01/2001 01:00:00 p.\u{a0}m.;18";
    assert_eq!(listing(text, ""), listing("Fecha;Racha\n2001-01-13 00:30;27\n2001-01-13 13:00;18", ""));
}

#[test]
fn the_first_months_of_a_water_year_lie_in_the_year_before() {
    let dates = |year: &str, rows: &str| listing(format!("{year},Month,Day,Flow\n{}", rows.replace(' ', "\n")), "");
    assert_eq!(dates("Water Year", "2001,11,5,1.5 2002,3,9,2.5"), "2000-11-05=1.5, 2002-03-09=2.5");
    assert_eq!(dates("Year", "2001,11,5,1.5 2002,3,9,2.5"), "2001-11-05=1.5, 2002-03-09=2.5");
    let from_july = dates("WY", "2001,6,28,1.5 2001,6,29,1 2001,6,30,3 2002,7,1,2.5 2002,7,2,2");
    assert!(from_july.ends_with("2001-06-30=3, 2001-07-01=2.5, 2001-07-02=2"));
}

#[test]
fn early_serial_dates_in_text_may_count_from_another_day() {
    let warnings = |first: usize| {
        let rows = String::from_iter((0..30).map(|row| format!("{},{}\n", first + row, wave(row))));
        opened(format!("date,flow\n{rows}"), "").import.warnings
    };
    assert_eq!([codes(&warnings(11_323)), codes(&warnings(36_892))], [vec!["assumed_time_unit"], vec![]]);
}

#[test]
fn the_name_of_the_last_column_is_not_the_unit_of_the_first() {
    let found = series("Hs;Date;T\n2.5;2024-01-30;7.5\n3.25;2024-01-31;8\n1.5;2024-02-01;6.5", "").unwrap();
    assert_eq!((&*found.name, &*found.unit), ("Hs", ""));
}
