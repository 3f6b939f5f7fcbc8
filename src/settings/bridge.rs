//! The values of the settings of a bridge.

use super::values::{Value, words};

const MOST_POINTS: usize = 300;
/// In metres.
const LENGTHS: std::ops::RangeInclusive<f64> = 0.1..=20_000.0;

words!(
    enum Effect {
        Moment = "moment",
        Shear = "shear",
        Reaction = "reaction",
        Total = "total",
    }
);
words!(
    enum Cleaning {
        Basic = "basic",
        Nchrp = "nchrp",
        Enright = "enright",
    }
);
words!(
    enum Code {
        Lm1 = "lm1",
        Hl93 = "hl93",
    }
);

/// The corners of an influence line, from left to right. Two at one place make a jump.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Points(pub Vec<[f64; 2]>);

impl Points {
    /// The written form of two columns that were copied from a spreadsheet or a text file. Lines that start with a word
    /// are headings.
    pub fn pasted(text: &str) -> String {
        let point = |line: &str| {
            let is_break = |letter: char| letter.is_whitespace() || letter == ';';
            let cells = line.split(is_break).map(|cell| cell.trim_end_matches(',')).filter(|cell| !cell.is_empty());
            match Vec::from_iter(cells)[..] {
                _ if line.contains(':') => line.replace(is_break, ""),
                [both] => both.replace(',', ":"),
                ref cells => cells.join(":").replace(',', "."),
            }
        };
        let lines = text.lines().map(str::trim).filter(|line| line.starts_with(|first: char| !first.is_alphabetic()));
        Vec::from_iter(lines.map(point)).join(",")
    }
}

impl Value for Points {
    fn read(text: &str) -> Option<Self> {
        let point = |text: &str| text.split_once(':').and_then(|(x, y)| Some([f64::read(x)?, f64::read(y)?]));
        let points: Vec<[f64; 2]> = text.split(',').map(point).collect::<Option<_>>()?;
        let is_a_line = points.is_sorted_by_key(|[x, _]| *x) && LENGTHS.contains(&(points.last()?[0] - points[0][0]));
        (is_a_line && points.len() <= MOST_POINTS && points.iter().all(|[_, y]| y.abs() < 1e20)).then_some(Self(points))
    }

    fn write(&self) -> String {
        Vec::from_iter(self.0.iter().map(|[x, y]| format!("{x}:{y}"))).join(",")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pasted_columns_are_read_whatever_parts_them() {
        for text in
            ["x (m)\tM\n0\t0\n7,5\t-1,25\n", "0,0\n\n7.5,-1.25", "0, 0\n7.5, -1.25", "0;0\n7,5;-1,25", "0:0, 7.5:-1.25"]
        {
            assert_eq!(Points::read(&Points::pasted(text)), Some(Points(vec![[0.0, 0.0], [7.5, -1.25]])), "{text}");
        }
        assert_eq!(["0:0", "5:1,0:0", "0:0:1,5:1"].map(Points::read), [None, None, None]);
    }
}
