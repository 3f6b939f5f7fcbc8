//! The values of `filter` and `moving`.

use std::fmt;

use super::Value;
use crate::format;
use crate::time::Duration;

const MOST_CONDITIONS: usize = 20;
const MOST_WINDOWS: usize = 20;

/// Conditions that must all hold. There is at least one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Filter(pub Vec<Condition>);

/// A range of a column, with both ends included. It has at least one end.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Condition {
    pub column: String,
    low: Option<f64>,
    high: Option<f64>,
}

impl Condition {
    /// A range whose first end is the greater wraps round, as directions do through north.
    pub fn holds(&self, value: f64) -> bool {
        match (self.low, self.high) {
            (Some(low), Some(high)) if low > high => value >= low || value <= high,
            (low, high) => low.is_none_or(|low| value >= low) && high.is_none_or(|high| value <= high),
        }
    }

    /// The column and the two ends, as they are written.
    pub fn cells(&self) -> [String; 3] {
        let [low, high] = [self.low, self.high].map(|end| end.map_or(String::new(), |end| end.write()));
        [self.column.clone(), low, high]
    }
}

impl Value for Condition {
    fn read(text: &str) -> Option<Self> {
        let (column, range) = text.rsplit_once(':').filter(|(column, _)| !column.trim().is_empty())?;
        let (low, high) = range.split_once("..").unwrap_or((range, range));
        let end = |text: &str| if text.trim().is_empty() { Some(None) } else { f64::read(text).map(Some) };
        Some(Self { column: column.trim().into(), low: end(low)?, high: end(high)? })
            .filter(|condition| condition.low.or(condition.high).is_some())
    }

    fn write(&self) -> String {
        let [column, low, high] = self.cells();
        format!("{column}:{low}..{high}")
    }
}

impl Value for Filter {
    fn read(text: &str) -> Option<Self> {
        let conditions: Vec<_> = text.split(';').map(Condition::read).collect::<Option<_>>()?;
        (conditions.len() <= MOST_CONDITIONS).then_some(Self(conditions))
    }

    fn write(&self) -> String {
        Vec::from_iter(self.0.iter().map(Value::write)).join(";")
    }
}

/// "lane at 1, and speed from 20 to 90".
impl fmt::Display for Filter {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let in_words = |Condition { column, low, high }: &Condition| {
            let [from, to] = [low, high].map(|end| end.map_or(String::new(), |end| format::short(end, 9)));
            match (low, high) {
                (None, _) => format!("{column} up to {to}"),
                (_, None) => format!("{column} from {from} up"),
                _ if low == high => format!("{column} at {from}"),
                _ if low > high => format!("{column} from {from} round to {to}"),
                _ => format!("{column} from {from} to {to}"),
            }
        };
        let mut ranges = Vec::from_iter(&self.0);
        ranges.sort_by_key(|range| self.0.iter().position(|first| first.column == range.column));
        let either = |ranges: &[&Condition]| Vec::from_iter(ranges.iter().copied().map(in_words)).join(" or ");
        out.write_str(
            &Vec::from_iter(ranges.chunk_by(|one, next| one.column == next.column).map(either)).join(", and "),
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Statistic {
    Sum,
    Mean,
}

impl Statistic {
    pub fn noun(self) -> &'static str {
        if self == Self::Sum { "sum" } else { "mean" }
    }
}

/// A moving sum or mean, over one duration or over each of several.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Moving {
    pub statistic: Statistic,
    /// Never empty, and the shortest first. Each keeps the text that it was given in, which names its case.
    windows: Vec<(String, Duration)>,
}

impl Moving {
    /// `None` if there are several.
    pub fn window(&self) -> Option<Duration> {
        if let [(_, window)] = self.windows[..] { Some(window) } else { None }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.windows.iter().map(|(name, _)| name.as_str())
    }

    /// The same over the duration of that `name` alone.
    pub fn over(&self, name: &str) -> Option<Self> {
        let window = self.windows.iter().find(|(own, _)| own == name)?;
        Some(Self { statistic: self.statistic, windows: vec![window.clone()] })
    }
}

impl Value for Moving {
    fn read(text: &str) -> Option<Self> {
        let (name, list) = text.split_once(':')?;
        let statistic = [Statistic::Sum, Statistic::Mean].into_iter().find(|each| each.noun() == name.trim())?;
        let window = |text: &str| Some((text.replace(char::is_whitespace, ""), Duration::read(text)?));
        let mut windows: Vec<_> = list.split(',').map(window).collect::<Option<_>>()?;
        windows.sort_by(|(_, one), (_, other)| one.total_cmp(other));
        windows.dedup_by_key(|(_, window)| *window);
        (windows.len() <= MOST_WINDOWS).then_some(Self { statistic, windows })
    }

    fn write(&self) -> String {
        format!("{}:{}", self.statistic.noun(), Vec::from_iter(self.names()).join(","))
    }
}
