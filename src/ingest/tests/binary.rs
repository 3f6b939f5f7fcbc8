//! NetCDF, MAT, TDMS, Parquet and pandas' JSON, against their Python libraries.

use super::*;
use crate::notice::Remedy;
use crate::testing::{assert_close, shared_file};

pub(super) fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/fixtures/binary/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn every_fixture_reads_as_its_python_library_reads_it() {
    let cases: Vec<serde_json::Value> = serde_json::from_slice(&fixture("expected.json")).unwrap();
    assert!(cases.len() > 20);
    for case in cases {
        let ([file, query], number) =
            (["file", "settings"].map(|key| case[key].as_str().unwrap()), |key| case[key].as_f64().unwrap());
        println!("{file} with {query}");
        let (bytes, mut reader) = (fixture(file), Reader::new(&Settings::of(query)));
        reader.start_file(file);
        bytes.chunks(61).for_each(|piece| _ = reader.push(piece));
        let readings = reader.finish().series.unwrap().readings;
        assert_eq!(readings.len() as f64, number("count"));
        // Singles are taken for the decimals that they stand for.
        assert_close(readings.iter().map(|reading| reading.value).sum::<f64>() / number("sum"), 1.0, 2e-7);
        let largest = readings.iter().rev().max_by(|one, other| one.value.total_cmp(&other.value)).unwrap();
        assert_close(largest.value / number("max"), 1.0, 2e-6);
        assert_close(largest.time.seconds(), number("time_of_max"), 1e-5);
        assert_close(readings[readings.len() - 1].time.seconds(), number("last_time"), 1e-5);
    }
}

#[test]
fn real_files_give_the_figures_of_those_libraries() {
    for (file, name, values, range, time) in [
        ("FINO1_202209.nc", "VHM0", 1439, [0.27, 7.25], "2022-09-16T07:32"),
        ("wagon.tdms", "Load Cell 4040. 1", 21_560, [364.0, 395.0], "2019-12-27T13:10:34.367"),
        ("traffic.mat", "values", 2408, [0.037, 10.4725], "2007-09-06T10:00"),
    ] {
        let Some(bytes) = shared_file(&format!("binary/{file}")) else { return };
        let Series { summary, name: found, clock, .. } = series(bytes, "").unwrap();
        assert_eq!((&*found, summary.values), (name, values));
        assert_close(summary.min, range[0], 1e-9);
        assert_close(summary.max, range[1], 1e-9);
        assert!(times_meant("time", time, clock).unwrap().contains(&summary.time_of_max), "{file}");
    }
}

#[test]
fn stations_are_offered_and_never_pooled_unasked() {
    let import = opened(fixture("stations.nc"), "").import;
    let labels = Vec::from_iter(import.files[0].offered_series.iter().map(|offer| &*offer.label));
    assert_eq!((labels, codes(&import.warnings)), (vec!["North", "Middle", "South"], vec!["several_stations"]));
    assert_eq!(refusal(fixture("stations.nc"), "where=station:West"), "no_such_series");
}

#[test]
fn files_that_are_cut_short_are_refused_or_said_to_be() {
    for file in ["packed.nc", "stations.nc", "structure.mat", "snappy.parquet"] {
        let bytes = fixture(file);
        assert_eq!(refusal(&bytes[..bytes.len() / 2], ""), "damaged_file", "{file}");
    }
    let bytes = fixture("interleaved.tdms");
    let Readings { import, series: cut, .. } = opened(&bytes[..bytes.len() - 41], "");
    assert_eq!((cut.unwrap().readings.len(), codes(&import.warnings).contains(&"cut_short")), (109, true));
    let mut newest = fixture("matrix.mat");
    newest[125] = 2;
    assert!(series(newest, "").unwrap_err().message.contains("-v7"));
}

#[test]
fn values_outside_the_valid_range_are_named_unless_they_are_codes() {
    let warning = |query| {
        let warnings = opened(fixture("limits.nc"), query).import.warnings;
        warnings.into_iter().find(|warning| warning.code == "outside_valid_range")
    };
    let (asked, largest) =
        (warning("value=hs").unwrap(), series(fixture("limits.nc"), "value=hs&flags=no").unwrap().summary.max);
    assert!(
        asked.severity == Severity::Serious && asked.message.contains(&format!("({largest}, ")),
        "{}",
        asked.message
    );
    assert_eq!(asked.remedies[0].changes, Remedy::set("", "flags", "no").changes);
    assert_eq!(["value=hs&flags=no", "value=hs&flags=yes", "value=period"].map(warning), [None, None, None]);
}

#[test]
fn a_codec_that_is_not_read_is_named() {
    let error = series(fixture("zstd.nc"), "").unwrap_err();
    assert!(error.code == "binary_file" && error.message.contains("zstd"), "{error}");
}

#[test]
fn a_last_chunk_that_cannot_be_shared_is_left_out_and_said_to_be() {
    let mut bytes = fixture("short.tdms");
    bytes.truncate(bytes.len() - 2);
    let length = bytes.len() as u64 - 28;
    bytes[12..20].copy_from_slice(&length.to_le_bytes());
    let Readings { import, series, .. } = opened(bytes, "");
    assert_eq!((series.unwrap().readings.len(), codes(&import.warnings).contains(&"cut_short")), (100, true));
}

#[test]
fn an_axis_of_frequencies_gives_no_times() {
    let import = opened(fixture("minutes.tdms"), "value=Spectrum").import;
    assert!(import.warnings.iter().any(|warning| warning.severity == Severity::Serious));
    assert!(import.files[0].reasons.iter().any(|reason| reason.contains("“Hz”")));
}

/// A segment of two waveforms of 16-bit series. It describes them only if it has a `start`.
fn waveforms(start: Option<i64>, series: &[i16]) -> Vec<u8> {
    let text = |words: &str| [&(words.len() as u32).to_le_bytes(), words.as_bytes()].concat();
    let words = |words: &[u32]| Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()));
    let channel = |name: &str, start: i64| {
        let step = [text("wf_increment"), words(&[10]), 0.01_f64.to_le_bytes().into()].concat();
        let start =
            [text("wf_start_time"), words(&[0x44, 0, 0]), (start + 2_082_844_800).to_le_bytes().into()].concat();
        [text(&format!("/'Span'/'{name}'")), words(&[20, 2, 1, series.len() as u32, 0, 2]), step, start].concat()
    };
    let described =
        start.map_or(Vec::new(), |start| [words(&[2]), channel("Tilt", start), channel("Strain", start)].concat());
    let raw = Vec::from_iter(
        [-1, 1].into_iter().flat_map(|sign| series.iter().flat_map(move |sample| (sign * sample).to_le_bytes())),
    );
    let lead = words(&[
        if start.is_some() { 14 } else { 8 },
        4713,
        (described.len() + raw.len()) as u32,
        0,
        described.len() as u32,
        0,
    ]);
    [b"TDSm".into(), lead, described, raw].concat()
}

#[test]
fn a_waveform_that_starts_again_leaves_a_gap() {
    let file = [waveforms(Some(86_400), &[5, 3]), waveforms(None, &[8, 1]), waveforms(Some(86_460), &[2, 9])].concat();
    let readings = series(file, "").unwrap().readings;
    let listed = Vec::from_iter(
        readings.iter().map(|reading| (((reading.time.seconds() - 86_400.0) * 100.0).round(), reading.value)),
    );
    assert_eq!(listed, [(0.0, 5.0), (1.0, 3.0), (2.0, 8.0), (3.0, 1.0), (6000.0, 2.0), (6001.0, 9.0)]);
}

#[test]
fn a_waveform_too_long_to_hold_is_streamed() {
    let mut block = Vec::from_iter((0..100_000).map(|step| (step % 1000) as i16));
    let mut file = [waveforms(Some(86_400), &block), waveforms(None, &block).repeat(21)].concat();
    block[7] = 1003;
    file.extend(waveforms(None, &block));
    let summary = series(file, "").unwrap().summary;
    assert_eq!((summary.values, summary.max), (2_300_000, 1003.0));
    assert_close(summary.time_of_max.seconds(), 86_400.0 + 22_000.07, 1e-5);
}
