//! The titles between the parts of a table, which may show that another station's record begins.

use std::collections::VecDeque;

use crate::ingest::dataset::{Dataset, Retitled};
use crate::ingest::heading::is_among;
use crate::ingest::sniff::Grid;
use crate::ingest::stamp;

/// Words that begin to say where a record is from, or what it measures.
const PLACES: &str = "station stn site location gauge gage sensor channel buoy river bridge pier span lane pegel \
    messstelle estación estacion latitude longitude parameter variable unit units";
const OF_A_PLACE: &str = "name id no nr number code";
/// Words that change from page to page of one record.
const PASSING: &str = "page continued cont approved provisional preliminary final monday tuesday wednesday thursday friday \
    saturday sunday";
const MOST_TITLES: usize = 100;

/// A line, and those of its words that could name a place.
struct Title {
    line: usize,
    text: String,
    gist: Vec<String>,
    /// As `Station: Glen Farm` and `Data for site 0164` do.
    names_station: bool,
}

pub(super) struct Titles {
    /// Those above the first header.
    first: Vec<Title>,
    /// As many of the latest, since the last row or header.
    latest: VecDeque<Title>,
    /// Two cells by which the header is known.
    names: Vec<String>,
    last_line: usize,
}

impl Titles {
    pub fn above(grid: &Grid) -> Self {
        let names = grid.headings.iter().map(|heading| heading.written.clone()).filter(|name| !name.is_empty());
        let mut titles =
            Self { first: Vec::new(), latest: VecDeque::new(), names: names.take(2).collect(), last_line: 0 };
        let lines = grid.preamble();
        let header = lines.iter().rposition(|line| titles.is_header(line)).unwrap_or(lines.len());
        titles.first = lines[..header].iter().filter_map(|line| Title::new(0, line)).take(MOST_TITLES).collect();
        titles
    }

    pub fn is_empty(&self) -> bool {
        self.first.is_empty()
    }

    fn is_header(&self, line: &str) -> bool {
        !self.names.is_empty() && self.names.iter().all(|name| line.contains(name))
    }

    /// Takes a line that is no row. A title has changed if it names a place anew, or if it stands as far above a
    /// repeated header as another did above the first.
    pub fn take(&mut self, number: usize, line: &str, dataset: &Dataset) -> Option<Retitled> {
        if dataset.has_row_after(std::mem::replace(&mut self.last_line, number)) {
            self.latest.clear();
        }
        if self.is_header(line) {
            let latest = std::mem::take(&mut self.latest);
            // Under the same station's name, it is the observer or the legend that has changed.
            let is_open = latest.len() == self.first.len()
                && !latest.iter().any(|title| title.names_station && !self.lacks(title));
            let pairs = self.first.iter().zip(&latest).filter(|_| is_open);
            let is_new = |(first, later): &(&Title, &Title)| !first.gist.is_empty() && self.lacks(later);
            return pairs.into_iter().find(is_new).map(|(first, later)| later.in_place_of(first));
        }
        let title = Title::new(number, line)?;
        let namesake = self.first.iter().find(|first| first.place().is_some() && first.place() == title.place());
        let found = namesake.filter(|_| self.lacks(&title)).map(|first| title.in_place_of(first));
        self.latest.push_back(title);
        self.latest.drain(..self.latest.len().saturating_sub(self.first.len()));
        found
    }

    fn lacks(&self, title: &Title) -> bool {
        !title.gist.is_empty() && self.first.iter().all(|first| first.gist != title.gist)
    }
}

impl Title {
    fn new(line: usize, text: &str) -> Option<Self> {
        let lower = text.to_lowercase();
        // After its station, a Campbell logger names its program and its version.
        let is_toa5 = lower.trim_start_matches('"').starts_with("toa5");
        let lower = if is_toa5 { format!("station: {}", lower.split(',').nth(1).unwrap_or_default()) } else { lower };
        let names_station = ["station", "site"].iter().flat_map(|word| lower.split(word).skip(1)).any(|rest| {
            let rest = rest.trim_start_matches([' ', '_']).trim_start_matches("name").trim_start_matches("id");
            rest.starts_with(|first: char| ":=,;\t".contains(first) || first.is_ascii_digit())
        });
        let words = lower
            .split(|letter: char| !letter.is_alphanumeric() && letter != '.')
            .map(|word| word.trim_matches('.'))
            .filter(|word| !word.is_empty());
        words.clone().next()?;
        // In `Station: Sandy Ck 2`, the short words are part of the name.
        let is_passing = |word: &str| is_among(word, PASSING) || stamp::month_named(word.as_bytes()).is_some();
        let is_bare_name = names_station && words.clone().count() <= 5 && !words.clone().any(is_passing);
        let (mut gist, mut follows_place) = (Vec::new(), false);
        for word in words.take(40) {
            // Numbers and short words are mostly dates, counts and zones, unless they name a place.
            let is_telling = word.chars().count() > 3 && word.chars().all(char::is_alphabetic) && !is_passing(word)
                || is_bare_name && word.len() <= 3;
            let is_place = is_among(word, PLACES);
            if is_telling || is_place || follows_place {
                gist.push(word.into());
            }
            follows_place = is_place || follows_place && is_among(word, OF_A_PLACE);
        }
        Some(Self { line, text: text.trim_matches([',', ';', '\t', ' ']).replace('\t', " "), gist, names_station })
    }

    /// The kind of place that it begins with.
    fn place(&self) -> Option<&String> {
        self.gist.first().filter(|word| is_among(word, PLACES))
    }

    fn in_place_of(&self, first: &Self) -> Retitled {
        Retitled { line: self.line, first: first.text.clone(), later: self.text.clone() }
    }
}
