//! Input that cannot be read, and the limits.

use super::*;
use crate::ingest::store::Store;

#[test]
fn bad_input_is_named() {
    let good = "t,x\n1,5\n2,7\n4,6";
    let cases = [
        ("", "", "empty_file"),
        (" \n\r\n", "", "empty_file"),
        ("\u{89}PNG\r\n\u{1a}\n\0\0\0\rIHDR\0\0\u{1}", "", "binary_file"),
        ("time,load\n", "", "no_numeric_column"),
        ("name,colour\nash,grey\noak,brown", "", "no_numeric_column"),
        ("index,time\n1,2024-01-30\n2,2024-01-31\n3,2024-02-01", "", "no_numeric_column"),
        ("t,x\n1,NA\n2,NA", "value=x", "no_numeric_column"),
        ("time,x\n2024-01-30,1\n2024-01-30,2", "", "equal_times"),
        ("time,x\nmorning,1\nnoon,2", "", "unreadable_times"),
        ("time,x\n2024-01-30,12,5\n2024-01-31,13,1", "", "ragged_rows"),
        ("t,x,y\n1,5,0\n2,7,0\nt,y,x\n3,0,6", "value=x", "columns_change"),
        (good, "value=y", "no_such_column"),
        (good, "time=3", "no_such_column"),
        (good, "time=x&value=x", "bad_setting"),
        (good, "encoding=klingon", "bad_setting"),
        (good, "trigger=7", "trigger_too_high"),
        (good, "trigger=5&tail=lower", "trigger_too_high"),
        (good, "from=2024-01-01", "bad_setting"),
        (good, "exclude=3s..2s", "bad_setting"),
        (good, "from=1h", "empty_range"),
    ];
    for (text, query, code) in cases {
        assert_eq!(refusal(text, query), code, "{text} with {query}");
    }
}

#[test]
fn markup_is_named_unless_a_table_follows_it() {
    let xml =
        |row: fn(usize) -> String| format!("<?xml version=\"1.0\"?>\n<Data>\n{}", String::from_iter((1..9).map(row)));
    let nested = xml(|day| format!(" <Log>\n  <Date>2024/01/0{day}</Date>\n  <ch1>{}</ch1>\n </Log>\n", wave(day)));
    let flat = xml(|day| format!("<value day=\"2024-01-0{day}\"> {} </value>\n", wave(day)));
    for text in [nested, flat] {
        assert!(listing(&text, "").contains("This is XML"), "{}", listing(&text, ""));
    }
    let table = "<html>\n<pre>\ndate,flow\n2024-01-30,5\n2024-01-31,7\n2024-02-01,6\n</pre>";
    assert_eq!(listing(table, ""), "2024-01-30=5, 2024-01-31=7, 2024-02-01=6");
}

#[test]
fn exchanged_days_and_months_can_be_put_back() {
    let days = [(1, 2), (1, 12), (1, 13), (1, 31), (2, 1), (2, 9), (2, 20), (3, 4), (3, 25)];
    let file = |exchanges: bool| {
        let row = |(row, &(month, day)): (usize, &(u8, u8))| {
            let [first, second] = if exchanges && day <= 12 { [day, month] } else { [month, day] };
            format!("2024-{first:02}-{second:02} 06:30,{}\n", wave(row))
        };
        format!("time,flow\n{}", String::from_iter(days.iter().enumerate().map(row)))
    };
    assert_eq!(refusal(file(true), ""), "ambiguous_dates");
    assert_eq!(listed(&series(file(true), "exchange_dates=yes").unwrap()), listing(file(false), ""));
}

#[test]
fn the_columns_are_shown_beside_an_error() {
    let import = opened("t,x\n1,5\n2,7", "value=y").import;
    assert_eq!((&*import.files[0].columns[1].name, import.files[0].preview.len()), ("x", 2));
}

#[test]
fn limits_stop_the_reading_early() {
    let mut reader = Reader::new(&Settings::default());
    reader.start_file("one line");
    assert_eq!((0..100).position(|_| !reader.push(&[b'7'; 100_000])), Some(2));
    assert_eq!(reader.finish().series.unwrap_err().code, "line_too_long");
    assert_eq!(refusal("1,".repeat(3000), ""), "too_many_columns");
}

fn read_within(capacity: usize, text: &str) -> Result<Series> {
    let mut reader = Reader::holding(0, &Settings::default());
    reader.holding.gathering.whole.store = Store::holding(capacity);
    reader.start_file("file");
    reader.push(text.as_bytes());
    reader.finish().series
}

#[test]
fn gauges_that_are_streamed_are_read_in_the_one_pass() {
    let text = "t,a,b\n".to_owned()
        + &String::from_iter((0..9000).map(|row| format!("{row},{},{}\n", wave(row), -wave(row + 3))));
    let mut reader = Reader::holding(0, &Settings::of("channels=all"));
    reader.start_file("file");
    reader.push(text.as_bytes());
    let Readings { series: first, others, channels, .. } = reader.finish();
    assert!(channels.is_none());
    assert_eq!([first, others[0].series.clone()], ["value=a", "value=b"].map(|query| series(&text, query)));
}

#[test]
fn a_signal_that_outgrows_the_store_keeps_its_pulses() {
    let load = |row: usize| {
        let (pulse, phase) = ((row / 1000) as f64, (row % 1000) as f64 - 400.0);
        (50.0 + (pulse * 7.0) % 31.0) * (-(phase / 30.0).powi(2)).exp() + (row as f64 * 1.7).sin()
    };
    // A minute is missing in the middle.
    let text = timed((0..60_000).map(|row| (row as f64 / 100.0 + if row < 30_000 { 0.0 } else { 60.0 }, load(row))));
    let (whole, reduced) = (series(&text, "").unwrap(), read_within(8000, &text).unwrap());
    assert!(reduced.readings.len() < 8000);
    assert_eq!(reduced.summary, whole.summary);
    for query in ["trigger=20&separation=3s", "trigger=70&separation=15s", "tail=lower&trigger=-0.99999&separation=9s"]
    {
        let [exact, close] = [&whole, &reduced].map(|series| prepare(series, &Settings::of(query)).1.unwrap());
        assert_eq!((&close.times, &close.peaks, close.spans.len()), (&exact.times, &exact.peaks, 2), "{query}");
        crate::testing::assert_close(close.exposure.seconds(), 600.0, 1.5);
    }
    assert_eq!(prepare(&reduced, &Settings::default()).1.unwrap().len(), 60);
    assert_eq!(prepare(&reduced, &Settings::of("kind=events")).1.unwrap_err().code, "too_many_events");
}

#[test]
fn events_that_outgrow_the_store_are_refused() {
    let text = timed((0..3000).map(|row| (f64::from(row * row % 1009 + 1009 * row), 1.0)));
    assert_eq!(read_within(2000, &text).unwrap_err().code, "too_many_events");
    assert_eq!(read_within(4000, &text).unwrap().readings.len(), 3000);
}

#[test]
fn every_line_is_accounted_for() {
    let text = "Title\ntime,load\n2024-01-30,1\n\n# note\n2024-01-31,\n2024-02-01,NA\n2024-02-02,about 5\n\
                2024-02-30,6\n2024-02-04,12,5\n2024-02-05,2\n2024-02-06,3\n";
    let import = opened(text, "").import;
    let skipped: Vec<_> = import.files[0].skipped.iter().map(|skip| (&skip.reason[..5], skip.lines[0])).collect();
    let expected = [
        ("Title", [1, 2]),
        ("Blank", [4, 4]),
        ("Comme", [5, 5]),
        ("Missi", [6, 7]),
        ("Value", [8, 8]),
        ("Time ", [9, 9]),
        ("Cells", [10, 10]),
    ];
    assert_eq!((import.files[0].readings, &skipped[..]), (3, &expected[..]));
    assert_eq!(codes(&import.warnings), ["lost_largest", "unreadable_rows", "unreadable_rows", "unreadable_rows"]);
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
