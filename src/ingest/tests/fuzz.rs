//! Damaged copies of good input must give an answer or a refusal. `scripts/fuzz` runs these for much longer.

use std::time::{Duration, Instant};

use rand::RngExt;
use serde_json::Value;

use super::binary::fixture;
use super::containers::zip;
use super::*;
use crate::export::link::{Carrier, Link};
use crate::numeric::{Random, stream};

const PIECES: [&[u8]; 24] = [
    b"\"",
    b"\n",
    b",",
    b";",
    b"\t",
    b" ",
    b"-",
    b"<",
    b">",
    b"1e308",
    b"NaN",
    b"-999",
    b"0",
    b"99999999999999999999",
    b"#",
    b":",
    b"\xff\xff\xff\xff",
    b"\0\0\0\0",
    b"\xff\xff\xff\x7f",
    b"\x01\0\0\0",
    "µ".as_bytes(),
    b"&",
    b"=",
    b"2300-12-31",
];

fn damaged(original: &[u8], random: &mut Random) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..1 << random.random_range(0..4) {
        // Headers come first, and decide the most.
        let reach = bytes.len().min(if random.random() { 400 } else { usize::MAX });
        let (at, piece) = (random.random_range(0..=reach), PIECES[random.random_range(0..PIECES.len())]);
        let until = |length: usize| at..bytes.len().min(at + length);
        let (range, new) = match random.random_range(0..8) {
            0 => (until(random.random_range(0..200)), Vec::new()),
            1 => (until(0), bytes[until(random.random_range(0..200))].repeat(random.random_range(1..40))),
            2 => (until(0), piece.into()),
            3 | 4 => (until(piece.len()), piece.into()),
            5 => (until(1), vec![random.random_range(0..20)]),
            _ => (until(1), vec![random.random()]),
        };
        bytes.splice(range, new);
    }
    bytes
}

/// For `FUZZ_SECONDS`, or else for a few hundred cases. A long run leaves its last and slowest cases in the temporary folder.
fn fuzz(name: &str, originals: &[Vec<u8>], attempt: impl Fn(&[u8])) {
    let limit = std::env::var("FUZZ_SECONDS").ok().map(|seconds| Duration::from_secs(seconds.parse().unwrap()));
    let (start, seed) = (Instant::now(), std::env::var("FUZZ_SEED").map_or(1, |seed| seed.parse().unwrap()));
    let (mut random, mut slowest, mut cases) = (stream(seed, name, 0), Duration::ZERO, 0);
    let keep = |kind: &str, bytes: &[u8]| {
        let path = std::env::temp_dir().join(format!("pulsemax-{name}.{kind}"));
        limit.iter().for_each(|_| std::fs::write(&path, bytes).unwrap());
    };
    while limit.map_or(cases < 200, |limit| start.elapsed() < limit) {
        let bytes = damaged(&originals[cases % originals.len()], &mut random);
        keep("case", &bytes);
        let began = Instant::now();
        attempt(&bytes);
        if began.elapsed() > slowest {
            slowest = began.elapsed();
            keep("slowest", &bytes);
        }
        cases += 1;
    }
    println!("{name}: {cases} cases, the slowest in {slowest:.2?}");
}

fn read_and_prepare(bytes: &[u8]) {
    match series(bytes, "").and_then(|series| prepare(&series, &Settings::default()).1) {
        Ok(record) => {
            assert!(
                record
                    .peaks
                    .iter()
                    .copied()
                    .chain(record.times.iter().map(|time| time.seconds()))
                    .all(|number| number.is_finite())
                    && record.exposure.seconds() > 0.0
            )
        }
        // That is how a panic within a reader is reported.
        Err(error) => assert!(!error.message.contains("do not fit together") && !error.message.is_empty()),
    }
}

#[test]
fn text() {
    let note = |row: usize| ["\"a\nb\"", "bad", "ok"][row % 3];
    let rows = |line: fn(usize) -> String| String::from_iter((0..60).map(|row| line(row) + "\n"));
    let originals = [
        "# NULL VALUE -99\n".to_owned() + &daily("load (kN),flag", 60, |row| format!("{},{}", wave(row), note(row))),
        "site;datum;zeit;wert\n".to_owned()
            + &rows(|row| format!("{};{:02}.01.2020;{:02}:30;<{},5", row % 2, row / 2 + 1, row % 24, row * 37 % 50)),
        "#YY MM DD hh mm WSPD\n#yr mo dy hr mn m/s\n".to_owned()
            + &rows(|row| format!("2008 01 {:02} {:02} 50 {:5.1}", 1 + row / 24, row % 24, wave(row))),
        "LabVIEW Measurement\t\nDate\t2020/01/02\nTime\t10:00:00\nX0\t0\nDelta_X\t0.5\nX_Value\tLoad\n".to_owned()
            + &rows(|row| format!("\t{}", wave(row))),
        "[AM Rejected]\n1979,1979\n[END]\n[AM Values]\n".to_owned()
            + &rows(|row| format!("15 Dec {},{},1.5", 1950 + row, wave(row))),
        timed((0..60).map(|row| (43_000.25 + row as f64, wave(row)))),
    ];
    fuzz("text", &originals.map(String::into_bytes), read_and_prepare);
}

/// The layouts of the corpus, with the settings that part their lines or their times in other ways.
#[test]
fn layouts() {
    const QUERIES: [&str; 17] = [
        "",
        "",
        "",
        "",
        "across=days",
        "across=months",
        "across=hours",
        "widths=4,3,1,9",
        "delimiter=¦",
        "decimal=comma&delimiter=,",
        "time=1,2,3",
        "time_format=%y %j%H",
        "header=3&first_row=2",
        "differences=yes",
        "century=2200",
        "exchange_dates=yes",
        "series=1&bad_flags=2:6",
    ];
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/corpus");
    let named_by = ["families/a_specification_names_the_columns", "families/a_numbered_list_names_the_columns"];
    let kinds = named_by.into_iter().chain(["across", "layout", "time", "clean"]);
    let entries = kinds.flat_map(|kind| std::fs::read_dir(folder.join(kind)).unwrap());
    let mut paths = Vec::from_iter(entries.map(|entry| entry.unwrap().path()));
    paths.sort();
    let text = |path: &std::path::PathBuf| {
        let (bytes, mut plain) = (std::fs::read(path).unwrap(), Vec::new());
        std::io::Read::read_to_end(&mut flate2::read::GzDecoder::new(&bytes[..]), &mut plain).map_or(bytes, |_| plain)
    };
    fuzz("layouts", &Vec::from_iter(paths.iter().map(text)), |bytes| {
        let found = series(bytes, QUERIES[bytes.len() % QUERIES.len()]);
        assert!(
            found
                .iter()
                .flat_map(|series| &series.readings)
                .all(|reading| reading.value.is_finite() && reading.time.seconds().is_finite())
        );
    });
}

/// Work that is repeated for each pair of columns would take minutes here.
#[test]
fn a_table_of_the_greatest_width_is_read() {
    let names = Vec::from_iter((0..1999).map(|gauge| format!("strain {gauge}"))).join(",");
    let text = daily(&names, 5, |row| Vec::from_iter((0..1999).map(|gauge| (gauge + row).to_string())).join(","));
    assert!(listing(text, "value=strain 1998").ends_with("2000-01-04=2001, 2000-01-05=2002"));
}

#[test]
fn vehicles() {
    let rows = |line: fn(usize) -> String| String::from_iter((0..30).map(|row| line(row) + "\n"));
    let of_xml = |row| {
        format!(
            "<vehicle><wim><ts>2021-05-03-13-45-{row:02}-500</ts><v>24</v><acws><w>70</w><w>1{row}</w></acws><ads><d>4</d></ads></wim></vehicle>"
        )
    };
    let originals = [
        String::from_iter(crate::simulate::traffic_csv().split_inclusive('\n').take(40)),
        rows(|row| format!("       17 3 520211345{:5} 2 2 18000 90 4200211800 7000 420011{row:03}    0", 900 * row)),
        rows(|row| format!("   9 3 5211345{row:2}50250 180 42211 18 7042110 0")),
        rows(|row| format!("W17000001312105031{}05   018002070042110", row % 10)),
        rows(|row| {
            format!("2021-05-03-13-45-{row:02}-500\t0\ts\t0\t00000001\t1\t24\t2\t40\t11\t180\t70\t110\t4\t4\t20\t1\t1")
        }),
        format!("<swd>{}</swd>", rows(of_xml)),
    ];
    fuzz("vehicles", &originals.map(String::into_bytes), |bytes| {
        let settings =
            Settings::of(["spans=9,14&cleaning=enright", "spans=30&effect=shear&cleaning=nchrp"][bytes.len() % 2]);
        let Some(traffic) = crate::ingest::read(&[("vehicles", bytes)], &settings).traffic else { return };
        let record = crate::pulses::traffic::prepare(&traffic, &settings).and_then(|(_, record)| record);
        assert!(record.iter().all(
            |record| record.peaks.iter().all(|peak| peak.is_finite() && *peak > -1e200) && record.times.is_sorted()
        ));
    });
}

#[test]
fn ods() {
    let rows = String::from_iter((0..8).map(|row| super::workbooks::cell(wave(row), [1 + row as u32 % 2, 1, 2])));
    let dated = r#"<table:table-cell office:value-type="date" office:date-value="2024-01-30"/><table:table-cell office:value-type="time" office:time-value="PT09H05M00S"/>"#;
    let content = format!(
        r#"<o><table:table table:name="A"><table:table-row>{dated}<table:table-cell><text:p>a&amp;&#107;</text:p></table:table-cell></table:table-row>{rows}</table:table></o>"#
    );
    fuzz("ods", &[content.into()], |bytes| read_and_prepare(&zip(&[("content.xml", &String::from_utf8_lossy(bytes))])));
}

/// Most damage breaks the syntax, so each case also grafts branches of one original onto another.
#[test]
fn json() {
    let pandas =
        ["lines", "split", "columns", "index", "table", "values"].map(|form| fixture(&format!("pandas-{form}.json")));
    let originals = Vec::from_iter(super::json::agencies().map(String::into_bytes).into_iter().chain(pandas));
    let trees = Vec::from_iter(originals.iter().filter_map(|bytes| serde_json::from_slice::<Value>(bytes).ok()));
    fuzz("json", &originals, |bytes| {
        read_and_prepare(bytes);
        let mut random = stream(bytes.iter().map(|byte| u64::from(*byte)).sum(), "graft", 0);
        let [mut tree, mut donor] = [(); 2].map(|()| trees[random.random_range(0..trees.len())].clone());
        for _ in 0..random.random_range(1..6) {
            *some_branch(&mut tree, &mut random) = some_branch(&mut donor, &mut random).clone();
        }
        read_and_prepare(tree.to_string().as_bytes());
    });
}

fn some_branch<'a>(tree: &'a mut Value, random: &mut Random) -> &'a mut Value {
    let count = tree.as_array().map(Vec::len).or(tree.as_object().map(serde_json::Map::len)).unwrap_or(0);
    if count == 0 || random.random_range(0..5) == 0 {
        return tree;
    }
    let place = random.random_range(0..count);
    let branch = match tree {
        Value::Object(members) => members.values_mut().nth(place).unwrap(),
        list => &mut list[place],
    };
    some_branch(branch, random)
}

#[test]
fn tdms() {
    fuzz(
        "tdms",
        &["waveform.tdms", "interleaved.tdms", "daqmx.tdms", "short.tdms", "minutes.tdms"].map(fixture),
        read_and_prepare,
    );
}

#[test]
fn mat() {
    let (packed, mut plain) = (fixture("structure.mat"), Vec::new());
    std::io::Read::read_to_end(&mut flate2::read::ZlibDecoder::new(&packed[136..]), &mut plain).unwrap();
    fuzz("mat", &[[&packed[..128], &plain].concat(), fixture("matrix.mat"), packed], read_and_prepare);
}

/// The parsers are those of their crates, so a panic that is caught will do.
#[test]
fn netcdf_and_parquet() {
    let originals = [
        "packed.nc",
        "stations.nc",
        "ragged.nc",
        "limits.nc",
        "snappy.parquet",
        "zstd.parquet",
        "gzip.parquet",
        "lz4.parquet",
        "none.parquet",
        "wide.parquet",
        "fast.parquet",
    ];
    fuzz("libraries", &originals.map(fixture), |bytes| {
        assert!(series(bytes, "").iter().flat_map(|series| &series.readings).all(|reading| reading.value.is_finite()));
    });
}

/// The events are damaged before they are packed too, or the checksum would stop nearly every case.
#[test]
fn link() {
    use base64::Engine;
    use base64::engine::general_purpose::URL_SAFE_NO_PAD as BASE64;
    let open = |link: Result<Link>| {
        let Ok(link) = link else { return };
        let Ok(source) = link.source(Carrier::Link) else { return };
        let settings = Settings { resamples: Some(0), ..link.settings().0 };
        let answer = crate::present::document(&crate::analysis::Engine::new(source).analyse(&settings)).answer;
        assert!(answer.is_none_or(|answer| !answer.value.contains("NaN")));
    };
    let frozen = [include_str!("../../../tests/frozen/link-v1.txt"), include_str!("../../../tests/frozen/link-v2.txt")];
    let unpacked = |address: &str| {
        let (packed, mut plain) = (BASE64.decode(Link::parse(address).unwrap().data.unwrap()).unwrap(), Vec::new());
        std::io::Read::read_to_end(&mut flate2::read::ZlibDecoder::new(&packed[..]), &mut plain).unwrap();
        plain
    };
    fuzz("link", &[frozen[0].into(), unpacked(frozen[0]), frozen[1].into(), unpacked(frozen[1])], |bytes| {
        let mut packed = Vec::new();
        std::io::Read::read_to_end(
            &mut flate2::read::ZlibEncoder::new(bytes, flate2::Compression::fast()),
            &mut packed,
        )
        .unwrap();
        open(Link::parse(&String::from_utf8_lossy(bytes)));
        open(Ok(Link { data: Some(BASE64.encode(packed)), ..Link::default() }));
    });
}
