//! The year of a yearbook's page, which is in one of the titles above it.

use std::collections::BTreeSet;

use crate::ingest::heading::Heading;
use crate::ingest::sniff::{Grid, YEAR_NAMES};

/// A kind of title, known by its letters, and which of its numbers is the year.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::ingest) struct YearTitle {
    letters: String,
    place: usize,
    /// It names a water year by the year in which that ends.
    pub is_of_the_end: bool,
}

fn letters(title: &str) -> String {
    title.chars().filter(|letter| letter.is_alphabetic()).collect()
}

/// The numbers of a title that could be years.
fn years(title: &str) -> impl Iterator<Item = i64> {
    let numbers =
        title.split(|letter: char| !letter.is_ascii_digit() && letter != '.').map(|piece| piece.trim_end_matches('.'));
    numbers
        .filter(|piece| piece.len() == 4)
        .filter_map(|piece| piece.parse().ok())
        .filter(|year| (1800..2100).contains(year))
}

impl YearTitle {
    /// An altitude or a station's number may look like a year too. The year is the one that changes most from page to
    /// page; or else the one that is called so, or that ends its line.
    pub fn above(grid: &Grid) -> Option<Self> {
        let candidates = grid.preamble().iter().rev().take(20).flat_map(|title| {
            let (heading, count) = (Heading::new(title), years(title).count());
            let is_of_the_end = heading.mentions("water wy") && count == 1;
            let ends_so = move |year: i64| {
                title.trim_end_matches(|letter: char| !letter.is_alphanumeric()).ends_with(&year.to_string())
            };
            let is_called_so = heading.mentions(YEAR_NAMES);
            years(title).enumerate().map(move |(place, year)| {
                (Self { letters: letters(title), place, is_of_the_end }, is_called_so, count == 1 && ends_so(year))
            })
        });
        let pages =
            |title: &Self| BTreeSet::from_iter(grid.head.lines.iter().filter_map(|line| title.year_in(line))).len();
        let candidates = Vec::from_iter(candidates.take(20)).into_iter().rev();
        candidates
            .max_by_key(|(title, is_called_so, ends_so)| (pages(title), *is_called_so, *ends_so))
            .map(|(title, ..)| title)
    }

    pub fn year_in(&self, line: &str) -> Option<i64> {
        years(line).nth(self.place).filter(|_| {
            letters(line) == self.letters
                && line.split([',', ';', ' ', '\t']).filter(|word| word.parse::<f64>().is_ok()).count() < 6
        })
    }
}
