//! Sheets that are hidden, sheets that are no record, formulas, merged cells and stray ones.

use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook, Worksheet};

use super::containers::zip;
use super::*;

fn add_years<'a>(book: &'a mut Workbook, name: &str, column: &str, rows: u32, factor: f64) -> &'a mut Worksheet {
    let sheet = book.add_worksheet().set_name(name).unwrap().write_row(0, 0, ["Year", column]).unwrap();
    (1..=rows).fold(sheet, |sheet, row| {
        sheet.write_row(row, 0, [f64::from(1900 + row), factor * wave(row as usize)]).unwrap()
    })
}

#[test]
fn neither_a_hidden_sheet_nor_a_table_of_factors_is_the_record() {
    let mut book = Workbook::new();
    add_years(&mut book, "Old", "Load (kN)", 80, 0.5).set_hidden(true);
    add_years(&mut book, "Lookup", "Factor", 80, 0.1).set_active(true);
    add_years(&mut book, "Maxima", "Load (kN)", 24, 1.0);
    let import = opened(book.save_to_buffer().unwrap(), "").import;
    assert_eq!(import.chosen.sheet.as_deref(), Some("Maxima"));
    assert!(import.warnings[0].message.contains("“Old” (hidden), “Lookup”"));
    let offers = &import.warnings[0].remedies;
    assert_eq!((offers.len(), &offers[2]), (3, &crate::notice::Remedy::set("Read “Lookup”", "sheet", "Lookup")));
}

#[test]
fn formulas_without_values_are_named() {
    let mut book = Workbook::new();
    let sheet = add_years(&mut book, "Data", "Raw", 30, 1.0).write(0, 2, "Load").unwrap();
    (1..=30).for_each(|row| _ = sheet.write(row, 2, Formula::new(format!("=B{}*10", row + 1))).unwrap());
    let with_zeros = book.save_to_buffer().unwrap();
    assert!(opened(&with_zeros, "").import.warnings[0].message.starts_with("“Load” is empty or all zeros"));

    let mut archive = ::zip::ZipArchive::new(std::io::Cursor::new(with_zeros)).unwrap();
    let parts = Vec::from_iter((0..archive.len()).map(|index| {
        let part = archive.by_index(index).unwrap();
        (part.name().unwrap().to_string(), std::io::read_to_string(part).unwrap().replace("</f><v>0</v>", "</f>"))
    }));
    let bare = zip(&Vec::from_iter(parts.iter().map(|(name, text)| (&**name, &**text))));
    let warning = opened(bare, "").import.warnings.remove(0);
    assert!(warning.severity == Severity::Serious && warning.message.starts_with("“Load” has formulas without values"));
}

#[test]
fn a_merged_date_serves_each_of_its_rows() {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet().write_row(0, 0, ["Date", "Time", "Load"]).unwrap();
    let [dated, timed] = ["yyyy-mm-dd", "hh:mm"].map(|form| Format::new().set_num_format(form));
    for row in 0..6 {
        if row % 3 == 0 {
            sheet.merge_range(row + 1, 0, row + 3, 0, "", &dated).unwrap();
            sheet
                .write_datetime_with_format(
                    row + 1,
                    0,
                    ExcelDateTime::from_ymd(2024, 1, 1 + row as u8).unwrap(),
                    &dated,
                )
                .unwrap();
        }
        sheet
            .write_with_format(row + 1, 1, f64::from(row + 1) / 8.0, &timed)
            .unwrap()
            .write(row + 1, 2, wave(row as usize))
            .unwrap();
    }
    assert!(listing(book.save_to_buffer().unwrap(), "").ends_with("2024-01-04 15:00:00=21.75, 2024-01-04 18:00:00=31"));
}

pub(super) fn open_document(rows: &str) -> Vec<u8> {
    let header = "<table:table-row><table:table-cell><text:p>Load<text:s/>&amp; wind (&#107;N)</text:p><office:annotation>\
                  <text:p>note</text:p></office:annotation></table:table-cell></table:table-row>";
    zip(&[("content.xml", &format!(r#"<o><table:table table:name="Data">{header}{rows}</table:table></o>"#))])
}

pub(super) fn cell(value: f64, [rows, before, columns]: [u32; 3]) -> String {
    format!(
        r#"<table:table-row table:number-rows-repeated="{rows}"><table:table-cell table:number-columns-repeated="{before}"/><table:table-cell table:number-columns-repeated="{columns}" office:value-type="float" office:value="{value}"/></table:table-row>"#
    )
}

#[test]
fn a_stray_cell_costs_nothing_and_a_sheet_of_repeats_is_refused() {
    let table = String::from_iter((0..30).map(|row| cell(wave(row), [1, 0, 1])));
    let stray = cell(0.0, [1_048_000, 0, 0]) + &cell(99.0, [1, 25, 1]) + &cell(99.0, [1, 16_000, 1]);
    let found = series(open_document(&(table + &stray)), "").unwrap();
    assert_eq!(
        (&*found.name, &*found.unit, found.summary.values, found.summary.max < 99.0),
        ("Load & wind", "kN", 30, true)
    );
    assert_eq!(refusal(open_document(&cell(1.0, [1_000_000, 0, 16_000])), ""), "too_large");
}

#[test]
fn a_title_in_two_cells_is_known_again_above_the_next_page() {
    let is_asked = |later: &str| {
        let mut book = Workbook::new();
        let sheet = book.add_worksheet();
        for (top, name) in [(0, "Sandy Ck 1"), (30, later)] {
            sheet.write_row(top, 0, ["Station", name]).unwrap().write_row(top + 1, 0, ["Year", "Flow"]).unwrap();
            for row in top + 2..top + 30 {
                sheet.write_row(row, 0, [f64::from(1900 + row), wave(row as usize)]).unwrap();
            }
        }
        codes(&opened(book.save_to_buffer().unwrap(), "").import.warnings).contains(&"several_titles")
    };
    assert_eq!([is_asked("Sandy Ck 1"), is_asked("Sandy Ck 2")], [false, true]);
}
