//! Seeded property tests.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use super::containers::{gzip, utf16, workbook};
use super::*;
use crate::ingest::stamp::{Stamp, StampReader};
use crate::settings::Decimal;
use crate::time::{Duration, Instant};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "\n", "\n", "\n", "\r\n", ",", ",", ";", "\t", " ", "\"", "#", "-", ".", ":", "0", "1", "7", "12", "2.5", "1,250",
    "1e29", "-1e29", "1e-300", "-999", "NA", "é", "−", "2024-01-31", "1400-01-01", "2300-12-31", "01/02/03", "T",
    "13:05:00", "PM", "+02:00", "Jan", "20240131", "time", "year", "month", "day", "hh", "load (kN)", "X_Value",
    "TOA5\n", "HBM_CATMAN\n", "LabVIEW Measurement\n", "Delta_X\t", "YY MM DD hh\n", "agency_cd", "peak_dt",
];
#[rustfmt::skip]
const QUERIES: &[&str] = &[
    "", "", "", "value=1", "value=2", "time=1", "time=2", "time=none", "kind=series", "kind=maxima", "kind=events",
    "detrend=drift", "detrend=offset", "tail=lower", "scale=-1e100", "trigger=1", "gap=1e-9s", "separation=1000000y",
    "interval=1e-9s", "interval=1000000y", "time_unit=year", "time_unit=excel", "delimiter=space", "dates=ymd",
    "exclude=1s,2s..7s", "exclude=2024", "from=1s", "to=2024-01-31", "drift_window=1e-9s",
];

/// Loose pieces, or rows that repeat one layout with different pieces in it.
fn scrambled() -> impl Strategy<Value = String> {
    let pieces = |most| prop::collection::vec(select(PIECES), 0..most).prop_map(|pieces| pieces.concat());
    let figure = || select(&PIECES[14..32]);
    let rows = prop::collection::vec((figure(), figure(), pieces(2)), 0..60);
    let table = (pieces(8), select(&PIECES[4..9]), rows).prop_map(|(header, mark, rows)| {
        rows.iter().fold(header + "\n", |text, (time, load, rest)| text + &format!("{time}{mark}{load}{mark}{rest}\n"))
    });
    prop_oneof![pieces(80), table]
}

/// Reads and prepares, and checks all that the model relies on.
fn check_promises(bytes: &[u8], query: &str) {
    let Ok(series) = series(bytes, query) else { return };
    let (account, Ok(record)) = prepare(&series, &Settings::of(query)) else { return };
    assert!(record.times.is_sorted() && record.peaks.iter().all(|peak| peak.is_finite()));
    assert!(record.exposure.is_finite() && record.exposure > Duration::from_seconds(0.0));
    assert!(record.spans.windows(2).all(|pair| pair[0].end <= pair[1].start));
    assert!(record.times.iter().all(|time| record.spans.iter().any(|span| (span.start..=span.end).contains(time))));
    let left_out: usize = account.skipped.iter().map(|skipped| skipped.count).sum();
    // A calm reading is no value, and was counted when the file was read.
    assert!((series.summary.values..=series.readings.len()).contains(&(record.len() + left_out)));
    let mut written = Settings::default();
    written.fill_from(&account.chosen);
    assert_eq!(prepare(&series, &written).1, Ok(record));
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn no_text_breaks_a_promise(text in scrambled(), queries in prop::collection::vec(select(QUERIES), 0..4)) {
        check_promises(text.as_bytes(), &queries.join("&"));
    }

    #[test]
    fn no_bytes_cause_a_panic(start in select(vec![&b""[..], b"\x1f\x8b\x08", b"PK\x03\x04", b"\xff\xfe", b"t,x\n1,2\n"]), rest: Vec<u8>) {
        check_promises(&[start, &rest].concat(), "");
    }

    #[test]
    fn numbers_are_read_as_the_standard_library_reads_them(text in "-?[0-9]{1,12}(\\.[0-9]{0,9})?(e-?[0-9])?") {
        prop_assert_eq!(number::parse(text.as_bytes(), Decimal::Point), text.parse().ok());
        prop_assert_eq!(number::parse(text.replace('.', ",").as_bytes(), Decimal::Comma), text.parse().ok());
    }

    #[test]
    fn iso_times_are_read_as_jiff_reads_them(text in "(1[4-9]|2[0-2])[0-9]{2}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])T([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\\.[0-9]{1,6})?Z") {
        let expected = text.parse::<jiff::Timestamp>().ok().map(|time| time.as_microsecond());
        prop_assert_eq!(stamp::IsoReader::default().read(text.as_bytes()).map(|(time, _)| time), expected);
        let general = stamp::Stamp::parse(text.as_bytes());
        prop_assert_eq!(general.and_then(|stamp| Some(stamp.day.midnight(crate::settings::DateOrder::Ymd)? + stamp.clock)), expected);
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn where_a_file_is_cut_makes_no_difference(text in scrambled(), form in 0..3, size in 1..50_usize) {
        // Past the bytes that are gathered to identify a file.
        let text = "# padding\r\n".repeat(400) + &text;
        let bytes = match form {
            0 => text.into_bytes(),
            1 => utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
            _ => gzip(text.as_bytes()),
        };
        let mut reader = Reader::new(&Settings::default());
        reader.start_file("file");
        bytes.chunks(size).all(|piece| reader.push(piece));
        prop_assert_eq!(format!("{:?}", reader.finish()), format!("{:?}", opened(&bytes, "")));
    }

    #[test]
    fn the_short_cut_for_two_columns_changes_nothing(
        times in select(vec![&["0", "1.5", "-2", "1e3", " 7", ""][..], &["2024-01-31 13:05:00", "2024-01-31T13:05:00.5Z", "2024-01-31T13:05:01+01:00", "2024-02-30 00:00:00"]]),
        rows in prop::collection::vec((any::<prop::sample::Index>(), select(&["5", "-0", "2.25", "-999", "1e2", "NA", "3 "][..])), 1..30),
    ) {
        let text = |extra: &str| {
            // The short cut starts only after the rows that are studied.
            let head = String::from_iter((0..2000).map(|row| format!("{},{}{extra}\n", if times[0] == "0" { row.to_string() } else { format!("{} 00:00:00", date(row)) }, row * 37 % 101)));
            rows.iter().fold(format!("time,load{extra}\n{head}"), |text, (time, load)| text + &format!("{},{load}{extra}\n", time.get(times)))
        };
        prop_assume!(series(text(""), "value=load&time=1").is_ok());
        prop_assert_eq!(series(text(""), "value=load&time=1"), series(text(",x"), "value=load&time=1"));
    }

    #[test]
    fn a_damaged_workbook_causes_no_panic(at: prop::sample::Index, byte: u8) {
        let mut bytes = workbook();
        *at.get_mut(&mut bytes) = byte;
        check_promises(&bytes, "");
    }

    #[test]
    fn a_record_written_is_the_record_read(
        rows in prop::collection::vec((1..3_000_000_i64, -50_000..50_000_i32), 2..80),
        layout in select(&["%Y-%m-%dT%H:%M:%S", "%d/%m/%Y %H:%M:%S", "%m/%d/%Y %I:%M:%S %p", "%d %b %Y %H:%M:%S", "%Y%m%d%H%M%S"][..]),
        delimiter in select(&[",", ";", "\t", "  ", "|"][..]),
        ending in select(&["\n", "\r\n", "\r"][..]),
        has_header: bool,
        has_commas: bool,
    ) {
        // The 20th of January 2001, which settles the order of day and month.
        let mut next = 979_948_800;
        let mut text = if has_header { format!("time{delimiter}load{ending}") } else { String::new() };
        let mut expected = Vec::new();
        for (wait, hundredths) in rows {
            let (time, value) = (next as f64, f64::from(hundredths) / 100.0);
            let load = format!("{value:.2}").replace('.', if has_commas && delimiter != "," { "," } else { "." });
            text += &format!("{}{delimiter}{load}{ending}", format::civil(Instant::from_seconds(time)).unwrap().strftime(layout));
            expected.push(series::Reading {time:  Instant::from_seconds(time), value });
            next += wait;
        }
        let Readings { import, series: found, .. } = opened(&text, "missing=none");
        prop_assert_eq!(&found.unwrap().readings, &expected, "{}", text);
        prop_assert_eq!(read(&[("file", text.as_bytes())], &import.chosen).series.unwrap().readings, expected);
    }

    #[test]
    fn pulses_are_those_of_a_slow_search(loads in prop::collection::vec(0..10_u8, 2..100), trigger in 0..9_u8, separation in 1..6_usize) {
        let above: Vec<usize> = (0..loads.len()).filter(|row| loads[*row] > trigger).collect();
        let clusters = above.chunk_by(|one, next| next - one <= separation);
        let expected: Vec<f64> = clusters.map(|rows| rows.iter().map(|row| f64::from(loads[*row])).fold(0.0, f64::max)).collect();
        let text = timed(loads.iter().enumerate().map(|(row, load)| (row as f64 / 10.0, f64::from(*load))));
        if let Ok(record) = prepared(text, &format!("trigger={trigger}&separation=0.{separation}s")).1 {
            prop_assert_eq!(record.peaks, expected);
        } else {
            prop_assert!(expected.is_empty() || loads.iter().all(|load| *load == loads[0]));
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_remembered_date_never_changes_the_next_time(
        cells in prop::collection::vec(
            (
                select(&["2024-01", "2024-01-3", "2024-01-31", "1/2/20", "1/2/2020", "20240131", "3 Jan 24", "13:05", ""][..]),
                select(&["", "", " ", " ", "-", "T", ", ", "st "][..]),
                select(&["", "07", "0730", "13:05", "1:05 PM", "13:05:00+02:00", "31/01/2024", "x"][..]),
            ),
            0..60,
        ),
    ) {
        let mut reader = StampReader::default();
        for cell in cells.into_iter().map(|parts| <[&str; 3]>::from(parts).concat()) {
            prop_assert_eq!(reader.read(cell.as_bytes()), Stamp::parse(cell.as_bytes()), "{}", cell);
        }
    }
}
