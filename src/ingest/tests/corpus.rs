//! The files of `tests/corpus`, and those of `../shared`, against their tables of expectations.

use super::*;
use crate::record::Clock;
use crate::testing::shared_file;

/// The cells of a table's row, after the file and the settings.
fn outcome(Readings { import, series, .. }: &Readings) -> String {
    let series = match series {
        Ok(series) => series,
        Err(error) => return format!("refused: {}", error.code),
    };
    let mut warnings = Vec::from_iter(import.warnings.iter().map(|warning| match warning.severity {
        Severity::Serious => format!("{}!", warning.code),
        Severity::Caution => warning.code.clone(),
        Severity::Note => format!("({})", warning.code),
    }));
    warnings.sort();
    let times = import.files[0].columns.iter().zip(1..).filter(|(column, _)| column.role == Role::Time);
    let mut values = Vec::from_iter(series.readings.iter().map(|reading| series.limits.read(reading.value).0));
    values.sort_by(|one, other| other.total_cmp(one));
    let [first, last] = import.ends.unwrap().map(|time| match series.clock {
        Clock::Calendar => format::moment(time, series.clock),
        Clock::Elapsed => format!("{} s", time.seconds() as f32),
    });
    let of = import.chosen.r#where.as_ref().map_or(String::new(), |series| format!(" where {series}"));
    let cells = [
        format!("{} [{}]{of}", series.name, series.unit),
        Vec::from_iter(times.map(|(_, place)| place.to_string())).join(","),
        series.summary.values.to_string(),
        first,
        last,
        Vec::from_iter(values.iter().take(3).map(|value| (*value as f32).to_string())).join(" "),
        warnings.join(" "),
    ];
    cells.join("\t").trim_end().into()
}

/// Every option of every doubt must be a setting that is taken.
fn check(table: &str, bytes: impl Fn(&str) -> Option<Vec<u8>>) {
    let mut differences = String::new();
    for row in table.lines().skip(1) {
        let [file, query, expected] = Vec::from_iter(row.splitn(3, '\t'))[..] else { panic!("{row}") };
        let Some(bytes) = bytes(file) else { return };
        let readings = opened(bytes, query);
        let found = outcome(&readings);
        if found != expected {
            differences += &format!("{file}\t{query}\n  expected {expected}\n  found    {found}\n");
        }
        let remedies = readings.import.warnings.iter().flat_map(|warning| &warning.remedies);
        for (key, value) in
            remedies.filter_map(|remedy| remedy.action(&readings.import.chosen)).flat_map(|action| action.changes)
        {
            assert_eq!(Settings::default().set(&key, &value), Ok(()), "{file}");
        }
    }
    assert!(differences.is_empty(), "\n{differences}");
}

#[test]
fn the_corpus_reads_as_expected() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/corpus");
    check(include_str!("../../../tests/corpus/expected.tsv"), |file| {
        Some(std::fs::read(folder.join(file)).expect(file))
    });
}

#[test]
fn the_shared_files_read_as_expected() {
    check(include_str!("../../../tests/corpus/shared.tsv"), shared_file);
}
