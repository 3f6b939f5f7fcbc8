//! The XML of a SiWIM bridge weigh-in-motion system: a `wim` element for each vehicle.

use quick_xml::Reader;
use quick_xml::events::Event;

use crate::ingest::bytes::{Sink, damaged, decode};
use crate::ingest::number;
use crate::ingest::report::Account;
use crate::ingest::vehicles::{Row, headings};
use crate::notice::Result;

pub(super) fn read(bytes: &[u8], account: &mut Account, sink: &mut dyn Sink) -> Result<()> {
    account.add_format("SiWIM XML");
    account.explain("Lines are counted by vehicles, from 1.");
    sink.declare(headings());
    let text = decode(bytes);
    let mut xml = Reader::from_str(&text);
    let (mut path, mut vehicle, mut entries, mut count) = (String::new(), Vehicle::default(), Vec::new(), 0);
    xml.config_mut().expand_empty_elements = true;
    loop {
        match xml.read_event().map_err(damaged)? {
            Event::Start(tag) => {
                path.extend(["/", tag.name().as_ref()]);
                vehicle.begin(within(&path));
            }
            Event::Text(text) => vehicle.take(within(&path), text.xml10_content().trim()),
            Event::End(_) => {
                if path.ends_with("/vehicle/wim") {
                    count += 1;
                    std::mem::take(&mut vehicle).into_row().write(&mut entries);
                    sink.row(count, &entries)?;
                }
                path.truncate(path.rfind('/').unwrap_or(0));
            }
            Event::Eof if path.is_empty() => return Ok(()),
            Event::Eof => return Err(damaged("it ends within an element")),
            _ => {}
        }
    }
}

/// The end of a path below its vehicle's `wim`. The same names stand elsewhere for other numbers.
fn within(path: &str) -> &str {
    // A damaged file may nest without end.
    path.get(..path.len().min(200)).and_then(|path| path.split_once("/vehicle/wim/")).map_or("", |(_, rest)| rest)
}

#[derive(Default)]
struct Vehicle {
    row: Row,
    loads: Vec<Option<f64>>,
    spacings: Vec<Option<f64>>,
}

impl Vehicle {
    /// An empty element still takes its place.
    fn begin(&mut self, path: &str) {
        match path {
            "acws/w" => self.loads.push(None),
            "ads/d" => self.spacings.push(None),
            _ => {}
        }
    }

    fn take(&mut self, path: &str, text: &str) {
        let place = match path {
            "ts" => return self.row.time = Row::time_in(text.as_bytes()),
            "flags" => return self.row.flags = text.into(),
            "lane" => Some(&mut self.row.lane),
            "v" => Some(&mut self.row.speed),
            "naxles" => Some(&mut self.row.axles),
            "gvw" => Some(&mut self.row.weight),
            "acws/w" => self.loads.last_mut(),
            "ads/d" => self.spacings.last_mut(),
            _ => None,
        };
        place.into_iter().for_each(|place| *place = number::parse_either(text.as_bytes()));
    }

    fn into_row(self) -> Row {
        let spacings = self.spacings.into_iter().chain(std::iter::repeat(None));
        Row { train: self.loads.into_iter().zip(spacings).flat_map(<[_; 2]>::from).collect(), ..self.row }
    }
}
