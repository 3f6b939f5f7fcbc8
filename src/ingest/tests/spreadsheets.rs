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
    let month = |month: usize, is_above: bool| {
        let rain = |day: usize| wave(28 * month + day);
        let days = String::from_iter((1..=28).map(|day| format!("2001-{month:02}-{day:02},{}\n", rain(day))));
        let total = format!("2001-{month:02},{}\n", (1..=28).map(rain).sum::<f64>());
        if is_above { total + &days } else { days + &total }
    };
    for is_above in [false, true] {
        let text = "Date,Rain (mm)\n".to_owned() + &String::from_iter((1..=12).map(|each| month(each, is_above)));
        let Readings { samples, import, .. } = opened(text, "");
        let summary = samples.unwrap().summary;
        assert_eq!((summary.values, summary.max, skipped(&import, "Sum of other rows")), (12 * 28, 35.0, 12));
    }
    let coinciding = timed((0..400).map(|row| ((row - usize::from(row % 20 == 19)) as f64, wave(row))));
    assert_eq!(samples(coinciding, "").unwrap().summary.values, 400);
}

#[test]
fn another_table_below_is_refused_but_a_repeated_header_or_a_footer_is_not() {
    let table = |between: &str, after: &str| {
        let rows = |first: usize| String::from_iter((first..first + 20).map(|year| format!("{year},{}\n", wave(year))));
        samples(format!("Year,Flow (m3/s)\n{}{between}{}{after}", rows(1961), rows(1981)), "")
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
    assert_eq!(samples(daily("Flow x 10^3 (m3/s)", 30, |row| wave(row).to_string()), "").unwrap().unit, "");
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
    let found = samples("Hs;Date;T\n2.5;2024-01-30;7.5\n3.25;2024-01-31;8\n1.5;2024-02-01;6.5", "").unwrap();
    assert_eq!((&*found.name, &*found.unit), ("Hs", ""));
}
