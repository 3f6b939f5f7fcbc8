//! Encodings, archives and workbooks.

use std::io::{Cursor, Write};

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use super::*;

const TEXT: &str = "time,Dehnung (µm/m)\n2024-01-30 09:05,12.5\n2024-01-31,7\n";
const RECORD: &str = "2024-01-30 09:05:00=12.5, 2024-01-31=7";

pub(super) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub(super) fn zip(files: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub(super) fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_of).collect()
}

#[test]
fn encodings_and_archives_give_the_same_record() {
    let marked = format!("\u{feff}{TEXT}");
    let files = [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(TEXT, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(TEXT).0.into(),
        gzip(TEXT.as_bytes()),
        [gzip(&TEXT.as_bytes()[..30]), gzip(&TEXT.as_bytes()[30..])].concat(),
        [gzip(TEXT.as_bytes()), vec![0; 700]].concat(),
        include_bytes!("../../../tests/fixtures/two-rows.xls").into(),
        zip(&[("record.csv", TEXT)]),
        zip(&[("Metadaten.txt", "1;2"), ("produkt_klima.txt", TEXT)]),
    ];
    for (index, bytes) in files.iter().enumerate() {
        let series = series(bytes, "").unwrap();
        assert_eq!((&*listed(&series), &*series.unit), (RECORD, "µm/m"), "file {index}");
    }
    let cyrillic = encoding_rs::WINDOWS_1251.encode("t,Сила\n1,2").0;
    assert_eq!(series(cyrillic, "encoding=windows-1251").unwrap().name, "Сила");
}

#[test]
fn other_scripts_are_detected_and_western_text_is_left_alone() {
    use encoding_rs::{BIG5, EUC_KR, GBK, KOI8_U, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252, WINDOWS_1253};
    for (encoding, date, name) in [
        (SHIFT_JIS, "年月日", "降水量の合計"),
        (WINDOWS_1251, "Дата", "Расход воды"),
        (KOI8_U, "Дата", "Расход воды"),
        (WINDOWS_1253, "Ημερομηνία", "Βροχόπτωση"),
        (GBK, "观测日期", "最大风速"),
        (BIG5, "觀測時間", "最大風速"),
        (EUC_KR, "관측일시", "최대풍속"),
        (WINDOWS_1252, "Datum", "Größe m³"),
        (WINDOWS_1252, "Dagur", "þýðing m³"),
        (WINDOWS_1252, "Data", "Vazão «é» ±°µ"),
    ] {
        let text = format!("{date},{name}\n2024-01-30,12.5\n2024-01-31,7\n");
        let Readings { import, series, .. } = opened(encoding.encode(&text).0, "");
        assert_eq!((&*series.unwrap().name, import.chosen.encoding), (name, Some(encoding.name().to_lowercase())));
    }
    let stray = ["# 観測".as_bytes(), &"所".as_bytes()[..2], "\n年月日,降水量\n2024-01-30,1\n".as_bytes()].concat();
    assert_eq!(series(stray, "").unwrap().name, "降水量");
}

pub(super) fn workbook() -> Vec<u8> {
    let mut book = Workbook::new();
    book.add_worksheet().set_name("Notes").unwrap().write(0, 0, "Made by hand").unwrap();
    let sheet = book.add_worksheet().set_name("Data").unwrap();
    sheet
        .write(0, 1, "North span")
        .unwrap()
        .write_row(2, 1, ["When", "Peak\nload"])
        .unwrap()
        .write(3, 2, "kN")
        .unwrap();
    let dated = Format::new().set_num_format("dd/mm/yyyy hh:mm");
    for (row, time, load) in [(4, "2024-01-30T09:05:00", 1.125), (5, "2024-01-31", 700.0)] {
        sheet.write_datetime_with_format(row, 1, ExcelDateTime::parse_from_str(time).unwrap(), &dated).unwrap();
        sheet.write(row, 2, load).unwrap();
    }
    // A formula that adds hours leaves midnight a hair short.
    sheet.write_with_format(6, 1, 45_322.999_999_999_9, &dated).unwrap().write(6, 2, 3).unwrap();
    book.save_to_buffer().unwrap()
}

#[test]
fn a_workbook_opens_at_its_table() {
    let Readings { import, series, .. } = opened(workbook(), "");
    let (series, expected) = (series.unwrap(), "2024-01-30 09:05:00=1.125, 2024-01-31=700, 2024-02-01=3");
    assert_eq!((&*series.name, &*series.unit, &*listed(&series)), ("Peak load", "kN", expected));
    assert_eq!(
        (&import.files[0].sheets[..], import.files[0].preview[0].line),
        (&["Notes".into(), "Data".into()][..], 5)
    );
    assert_eq!(listing(workbook(), "sheet=2&decimal=comma"), expected);
    assert_eq!(refusal(workbook(), "sheet=notes"), "no_numeric_column");
    assert_eq!(refusal(workbook(), "sheet=3"), "no_such_sheet");
}

#[test]
fn an_open_document_sheet() {
    let cell = |kind: &str, key: &str, value: &str| {
        format!(r#"<table:table-cell office:value-type="{kind}" office:{key}="{value}"/>"#)
    };
    let row = |date, time, load| {
        let cells = [cell("date", "date-value", date), cell("time", "time-value", time), cell("float", "value", load)];
        format!("<table:table-row>{}</table:table-row>", cells.concat())
    };
    let content = format!(
        r#"<office:document-content><office:body><office:spreadsheet><table:table table:name="Data">{}{}</table:table></office:spreadsheet></office:body></office:document-content>"#,
        row("2024-01-30", "PT09H05M00S", "12.5"),
        row("2024-01-31", "PT00H00M00S", "7"),
    );
    let kind = ("mimetype", "application/vnd.oasis.opendocument.spreadsheet");
    assert_eq!(listing(zip(&[kind, ("META-INF/manifest.xml", "<manifest/>"), ("content.xml", &content)]), ""), RECORD);
}

#[test]
fn damaged_and_doubtful_archives_are_refused() {
    let (packed, book) = (gzip(TEXT.as_bytes()), workbook());
    assert_eq!(refusal(&packed[..packed.len() - 12], ""), "damaged_file");
    assert_eq!(refusal(&book[..book.len() / 2], ""), "damaged_file");
    assert_eq!(refusal(b"\xd0\xcf\x11\xe0 and no more", ""), "damaged_file");
    assert_eq!(refusal(gzip(&packed), ""), "archive");
    assert_eq!(refusal(zip(&[("a.csv", TEXT), ("b.csv", TEXT)]), ""), "archive");
}
