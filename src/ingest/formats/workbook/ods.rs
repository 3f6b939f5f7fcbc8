//! The cells of an OpenDocument workbook.
//!
//! calamine would fill in every cell up to the last, and one stray cell at the foot of a sheet then takes gigabytes.

use std::io::{Cursor, Read};

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion, escape};
use zip::ZipArchive;

use super::{Book, Sheet, Visitor, iso_duration, iso_moment};
use crate::ingest::bytes::damaged;
use crate::ingest::entry::Entry;
use crate::ingest::formats::refusal::{Item, Refusal};
use crate::notice::Result;

/// A long text counts as several.
const MOST_CELLS: u64 = 4_000_000;

type Cell = (u32, u32, Entry);

#[derive(Default)]
pub(super) struct Ods {
    sheets: Vec<(Sheet, Vec<Cell>)>,
}

impl Book for Ods {
    fn sheets(&self) -> Vec<Sheet> {
        self.sheets.iter().map(|(sheet, _)| sheet.clone()).collect()
    }

    fn visit(&mut self, sheet: usize, visitor: Visitor) -> Result<()> {
        for (row, column, entry) in &self.sheets[sheet].1 {
            if !visitor(*row, *column, entry.clone())? {
                break;
            }
        }
        Ok(())
    }
}

impl Ods {
    pub fn open(bytes: &[u8]) -> Result<Self> {
        let (mut archive, mut content) = (ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?, String::new());
        archive.by_name("content.xml").map_err(damaged)?.read_to_string(&mut content).map_err(damaged)?;
        let (mut xml, mut parser) = (Reader::from_str(&content), Parser::default());
        xml.config_mut().expand_empty_elements = true;
        loop {
            match xml.read_event().map_err(damaged)? {
                // Comments, and drawings that are tied to a cell, have text of their own.
                Event::Start(tag)
                    if tag.name().as_ref() == "office:annotation" || tag.name().as_ref().starts_with("draw:") =>
                {
                    xml.read_to_end(tag.name()).map_err(damaged)?;
                }
                Event::Start(tag) => parser.start(&tag),
                Event::End(tag) => parser.end(tag.name().as_ref())?,
                Event::Text(text) => parser.write(&text.xml10_content()),
                Event::GeneralRef(name) => match name.resolve_char_ref().map_err(damaged)? {
                    Some(letter) => parser.write(letter.encode_utf8(&mut [0; 4])),
                    None => parser.write(escape::resolve_predefined_entity(&name.xml10_content()).unwrap_or_default()),
                },
                Event::Eof => return Ok(parser.book),
                _ => {}
            }
        }
    }
}

#[derive(Default)]
struct Parser {
    book: Ods,
    /// The last style that was begun, and those that hide a sheet.
    style: String,
    hiding_styles: Vec<String>,
    /// The place of the open cell, and how many rows and columns it stands for.
    row: u32,
    column: u32,
    rows: u32,
    columns: u32,
    entry: Entry,
    /// The cells of the open row.
    held: Vec<(u32, Entry)>,
    cost: u64,
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    Some(tag.try_get_attribute(name).ok()??.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}

impl Parser {
    fn start(&mut self, tag: &BytesStart) {
        let get = |name| attribute(tag, name);
        let repeats = |name| get(name).and_then(|count| count.parse().ok()).unwrap_or(1);
        match tag.name().as_ref() {
            "style:style" => self.style = get("style:name").unwrap_or_default(),
            "style:table-properties" if get("table:display").is_some_and(|shown| shown == "false") => {
                self.hiding_styles.push(std::mem::take(&mut self.style));
            }
            "table:table" => {
                let hides = |style| self.hiding_styles.iter().take(1000).any(|hiding| *hiding == style);
                let is_hidden = get("table:style-name").is_some_and(hides);
                self.book.sheets.push((Sheet { name: get("table:name").unwrap_or_default(), is_hidden }, Vec::new()));
                (self.row, self.cost) = (0, self.cost + 100);
            }
            "table:table-row" => {
                (self.column, self.rows) = (0, repeats("table:number-rows-repeated"));
                self.held.clear();
            }
            "table:table-cell" | "table:covered-table-cell" => {
                self.columns = repeats("table:number-columns-repeated");
                let typed = match get("office:value-type").as_deref() {
                    Some("float" | "percentage" | "currency") => {
                        get("office:value").and_then(|text| text.parse().ok()).map(Entry::Number)
                    }
                    Some("date") => get("office:date-value").map(|text| iso_moment(&text)),
                    Some("time") => get("office:time-value").map(|text| iso_duration(&text)),
                    None => get("table:formula").map(|_| Entry::Formula),
                    _ => None,
                };
                self.entry = typed.unwrap_or(Entry::Text(String::new()));
            }
            "text:p" | "text:s" | "text:tab" | "text:line-break" => self.write(" "),
            _ => {}
        }
    }

    fn write(&mut self, words: &str) {
        match &mut self.entry {
            Entry::Text(text) => text.push_str(words),
            Entry::Formula if !words.trim().is_empty() => self.entry = Entry::Text(words.into()),
            _ => {}
        }
    }

    fn end(&mut self, name: &str) -> Result<()> {
        match name {
            "table:table-cell" | "table:covered-table-cell" => {
                let (entry, weight) = match std::mem::take(&mut self.entry) {
                    Entry::Text(text) if text.trim().is_empty() => (Entry::Empty, 0),
                    Entry::Text(text) => (Entry::Text(text.trim().into()), 1 + text.len() as u64 / 64),
                    other => (other, 1),
                };
                let cells = u64::from(self.columns) * u64::from(self.rows.max(1));
                self.cost = self.cost.saturating_add(cells.saturating_mul(weight));
                self.check_cost()?;
                let columns = self.column..self.column.saturating_add(self.columns);
                self.column = columns.end;
                self.held.extend(columns.take_while(|_| weight > 0).map(|column| (column, entry.clone())));
            }
            "table:table-row" => {
                let rows = self.row..self.row.saturating_add(std::mem::take(&mut self.rows));
                self.row = rows.end;
                if let Some((.., cells)) = self.book.sheets.last_mut().filter(|_| !self.held.is_empty()) {
                    cells.extend(
                        rows.flat_map(|row| self.held.iter().map(move |(column, entry)| (row, *column, entry.clone()))),
                    );
                }
                self.held.clear();
            }
            "table:table" => self.check_cost()?,
            _ => {}
        }
        Ok(())
    }

    fn check_cost(&self) -> Result<()> {
        if self.cost > MOST_CELLS { Err(Refusal::TooMany(Item::OdsCells, MOST_CELLS).into()) } else { Ok(()) }
    }
}
