//! The start of a file as it was written, to show its lines and to try other readings on.

use super::bytes::decode;
use super::parse::Splitter;

const MOST_BYTES: usize = 2_000_000;
const LONGEST_CELL: usize = 60;

#[derive(Debug, Default)]
pub(super) struct Excerpt {
    text: Vec<u8>,
    /// The number of each line, and where it ends.
    ends: Vec<(u32, u32)>,
    /// Known once the layout is.
    pub splitter: Option<Splitter>,
}

impl Excerpt {
    #[inline]
    pub fn push(&mut self, number: usize, line: &[u8]) {
        if self.text.len() + 8 * self.ends.len() < MOST_BYTES {
            self.text.extend_from_slice(line);
            self.ends.push((number as u32, self.text.len() as u32));
        }
    }

    fn line(&self, place: usize) -> &[u8] {
        let start = place.checked_sub(1).map_or(0, |before| self.ends[before].1);
        &self.text[start as usize..self.ends[place].1 as usize]
    }

    pub fn lines(&self) -> impl Iterator<Item = (usize, &[u8])> {
        (0..self.ends.len()).map(|place| (self.ends[place].0 as usize, self.line(place)))
    }

    /// Those of a line, if it is held.
    pub fn cells(&self, number: usize) -> Option<Vec<String>> {
        let (place, splitter) =
            (self.ends.binary_search_by_key(&(number as u32), |end| end.0).ok()?, self.splitter.as_ref()?);
        let line = splitter.mending.apply(self.line(place));
        Some(splitter.cells(&decode(&line)).into_iter().map(shortened).collect())
    }
}

pub(super) fn shortened(cell: &str) -> String {
    cell.chars().take(LONGEST_CELL).collect()
}
