//! One sheet of a workbook, as lines of tab-separated text.

use std::fmt::Write;
use std::io::{Cursor, Read};

use calamine::{Data, ExcelDateTime, Ods, Reader, Xls, XlsOptions, Xlsx};
use zip::ZipArchive;

use super::{MEGABYTE, Sink, damaged, too_large};
use crate::ingest::report::{Account, quoted};
use crate::notice::{Error, Result, Severity};
use crate::settings::{Decimal, Settings};

/// Rows and columns, as in Excel.
const LARGEST_SHEET: (u32, u32) = (1 << 20, 1 << 14);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Xlsx,
    Xls,
    Ods,
}

impl Format {
    /// `None` for a zip archive that is not a workbook.
    pub fn of(bytes: &[u8]) -> Result<Option<Self>> {
        if !bytes.starts_with(b"PK") {
            return Ok(Some(Self::Xls));
        }
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let holds = |name| archive.index_for_name(name).is_some();
        // An .xlsx sheet is streamed, while all of an .ods is held in memory.
        let (format, limit) = match (holds("xl/workbook.xml"), holds("content.xml")) {
            (true, _) => (Self::Xlsx, 300 * MEGABYTE),
            (_, true) => (Self::Ods, 100 * MEGABYTE),
            _ => return Ok(None),
        };
        // Declared sizes can lie. Unpacking also tests the checksums before the parser sees anything.
        let mut room = limit;
        for index in 0..archive.len() {
            let member = archive.by_index(index).map_err(damaged)?;
            let size = match member.size() {
                declared if declared > room => declared,
                _ => std::io::copy(&mut member.take(room + 1), &mut std::io::sink()).map_err(damaged)?,
            };
            room = room.checked_sub(size).ok_or_else(|| too_large("This kind of workbook may unpack to", limit))?;
        }
        Ok(Some(format))
    }
}

enum Book<'a> {
    Xlsx(Box<Xlsx<Cursor<&'a [u8]>>>),
    Xls(Box<Xls<Cursor<&'a [u8]>>>),
    Ods(Box<Ods<Cursor<&'a [u8]>>>),
}

/// Takes a cell's row, column and content, and says whether to go on.
type Visitor<'a> = &'a mut dyn FnMut(u32, u32, &Data) -> Result<bool>;

impl<'a> Book<'a> {
    fn open(bytes: &'a [u8], format: Format) -> Result<Self> {
        let bytes = Cursor::new(bytes);
        Ok(match format {
            Format::Xlsx => Self::Xlsx(Box::new(Xlsx::new(bytes).map_err(damaged)?)),
            Format::Ods => Self::Ods(Box::new(Ods::new(bytes).map_err(damaged)?)),
            Format::Xls => {
                let mut options = XlsOptions::default();
                options.max_cells = 4_000_000;
                Self::Xls(Box::new(Xls::new_with_options(bytes, options).map_err(damaged)?))
            }
        })
    }

    fn sheets(&self) -> Vec<String> {
        match self {
            Self::Xlsx(book) => book.sheet_names(),
            Self::Xls(book) => book.sheet_names(),
            Self::Ods(book) => book.sheet_names(),
        }
    }

    fn visit(&mut self, sheet: &str, visitor: Visitor) -> Result<()> {
        let range = match self {
            Self::Xlsx(book) => {
                let mut cells = book.worksheet_cells_reader(sheet).map_err(damaged)?;
                while let Some(cell) = cells.next_cell().map_err(damaged)? {
                    let (row, column) = cell.get_position();
                    if !visitor(row, column, &cell.get_value().clone().into())? {
                        break;
                    }
                }
                return Ok(());
            }
            Self::Xls(book) => book.worksheet_range(sheet).map_err(damaged)?,
            Self::Ods(book) => book.worksheet_range(sheet).map_err(damaged)?,
        };
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, data) in range.used_cells() {
            if !visitor(top.saturating_add(row as u32), left.saturating_add(column as u32), data)? {
                break;
            }
        }
        Ok(())
    }

    /// How many cells begin like a number or a date, counted up to `enough`. A chart sheet has none.
    fn figures(&mut self, sheet: &str, enough: usize) -> usize {
        let mut count = 0;
        let mut tally = |_, _, data: &Data| {
            count += usize::from(match data {
                Data::String(text) => text.starts_with(|first: char| first.is_ascii_digit()),
                other => !matches!(other, Data::Empty | Data::Bool(_) | Data::Error(_)),
            });
            Ok(count < enough)
        };
        self.visit(sheet, &mut tally).ok();
        count
    }
}

pub(super) fn read(
    bytes: &[u8],
    format: Format,
    settings: &Settings,
    account: &mut Account,
    sink: &mut impl Sink,
) -> Result<()> {
    account.file.format = if format == Format::Ods { "OpenDocument workbook" } else { "Excel workbook" }.into();
    let mut book = Book::open(bytes, format)?;
    account.file.sheets = book.sheets();
    let sheet = choose_sheet(&mut book, settings.sheet.as_deref(), account)?;
    account.chosen.sheet = Some(sheet.clone());
    sink.expect_sheet();

    let (mut line, mut line_row, mut line_column) = (String::new(), 0, 0);
    book.visit(&sheet, &mut |row, column, data| {
        if row >= LARGEST_SHEET.0 || column >= LARGEST_SHEET.1 || (row, column) < (line_row, line_column) {
            return Err(damaged("a cell is out of place"));
        }
        if *data == Data::Empty {
            return Ok(true);
        }
        while line_row < row {
            line_row += 1;
            sink.line(line_row as usize, line.as_bytes())?;
            line.clear();
            line_column = 0;
        }
        line.extend((line_column..column).map(|_| '\t'));
        line_column = column;
        write_cell(&mut line, data, settings.decimal).map_err(damaged)?;
        if line.len() as u64 > MEGABYTE {
            return Err(too_large("A row of a sheet may have", MEGABYTE));
        }
        Ok(true)
    })?;
    sink.line(line_row as usize + 1, line.as_bytes())
}

fn choose_sheet(book: &mut Book, wanted: Option<&str>, account: &mut Account) -> Result<String> {
    const A_TABLE: usize = 100;
    let sheets = book.sheets();
    if let Some(wanted) = wanted {
        let named = sheets.iter().find(|name| name.trim().to_lowercase() == wanted.to_lowercase());
        let found = named.or_else(|| sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?));
        return found.cloned().ok_or_else(|| {
            let message = format!("There is no sheet {}. Choose one of: {}.", quoted(wanted), sheets.join(", "));
            Error::new("no_such_sheet", message)
        });
    }
    let figures: Vec<usize> = sheets.iter().take(100).map(|sheet| book.figures(sheet, A_TABLE)).collect();
    let best = (0..figures.len()).rev().max_by_key(|&index| figures[index]).ok_or_else(|| damaged("no sheets"))?;
    let name = quoted(&sheets[best]);
    if sheets.len() > 1 {
        account.explain(format!("The sheet {name} is the first with a full table of numbers."));
    }
    if figures.iter().filter(|&&count| count * 2 > figures[best]).count() > 1 {
        let message = format!("Several sheets hold numbers, and only {name} was read. Set sheet to read another.");
        account.warn(Severity::Caution, "other_sheets", message);
    }
    Ok(sheets[best].clone())
}

fn write_cell(line: &mut String, data: &Data, decimal: Option<Decimal>) -> std::fmt::Result {
    match data {
        // The setting is meant for numbers typed as text; true numbers must survive it.
        Data::Float(number) if decimal == Some(Decimal::Comma) => line.write_str(&number.to_string().replace('.', ",")),
        // With exactly three decimals it could be taken for thousands.
        Data::Float(number) if number.to_string().rsplit_once('.').is_some_and(|(_, places)| places.len() == 3) => {
            write!(line, "{number}0")
        }
        Data::String(text) => line.write_str(&text.replace(['\t', '\n', '\r', '"'], " ")),
        Data::DateTime(moment) => write_moment(line, moment),
        // PT13H05M00S
        Data::DurationIso(text) => line.write_str(&text.replace(['P', 'T', 'S'], "").replace(['H', 'M'], ":")),
        other => write!(line, "{other}"),
    }
}

fn write_moment(line: &mut String, moment: &ExcelDateTime) -> std::fmt::Result {
    let days = moment.as_f64();
    if !(0.0..1e6).contains(&days) {
        return write!(line, "{days}");
    }
    let milliseconds = if days < 1.0 || moment.is_duration() {
        (days * 86_400_000.0).round() as u64
    } else {
        // The library gives the date, as it knows the workbook's epoch; the time is rounded here, carry included.
        let (year, month, day, hour, ..) = moment.to_ymd_hms_milli();
        write!(line, "{year:04}-{month:02}-{day:02}")?;
        let rounded = (days.fract() * 86_400_000.0).round() as u64;
        if rounded == 0 || hour == 0 && days.fract() > 0.5 {
            return Ok(());
        }
        line.push(' ');
        rounded
    };
    let seconds = milliseconds / 1000;
    write!(line, "{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)?;
    match milliseconds % 1000 {
        0 => Ok(()),
        fraction => write!(line, ".{fraction:03}"),
    }
}
