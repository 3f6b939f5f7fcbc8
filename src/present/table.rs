//! Tables, whose cells keep their numbers for export.

use serde::{Deserialize, Serialize};

use crate::charts::{Axis, Chart, Scale, Style};
use crate::format;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Table {
    /// Unique in the document; also names the download.
    pub id: String,
    /// Such as "Table 1"; empty for a table that the paper does not have.
    pub label: String,
    pub caption: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Cell {
    pub text: String,
    /// The number behind `text`, unrounded.
    pub value: Option<f64>,
}

impl Cell {
    pub fn text(text: impl Into<String>) -> Self {
        Self { text: text.into(), value: None }
    }

    /// A number written by `write`, or a dash where there is none.
    pub fn written(value: impl Into<Option<f64>>, write: impl FnOnce(f64) -> String) -> Self {
        let value = value.into().filter(|value| value.is_finite());
        Self { text: value.map_or(format::NO_VALUE.into(), write), value }
    }

    pub fn significant(value: impl Into<Option<f64>>, digits: i32) -> Self {
        Self::written(value, |value| format::significant(value, digits))
    }

    pub fn fixed(value: impl Into<Option<f64>>, decimals: usize) -> Self {
        Self::written(value, |value| format::fixed(value, decimals))
    }

    pub fn count(number: usize) -> Self {
        Self { text: format::count(number), value: Some(number as f64) }
    }
}

impl Table {
    pub fn new(
        id: &str,
        caption: impl Into<String>,
        header: impl IntoIterator<Item = impl Into<String>>,
        rows: impl IntoIterator<Item = Vec<Cell>>,
    ) -> Self {
        let (header, rows) = (header.into_iter().map(Into::into).collect(), rows.into_iter().collect());
        Self { id: id.into(), label: String::new(), caption: caption.into(), header, rows }
    }

    pub fn labelled(self, label: &str) -> Self {
        Self { label: label.into(), ..self }
    }

    /// Whether a column holds numbers, and so is set to the right.
    pub fn is_numeric(&self, column: usize) -> bool {
        self.rows.iter().any(|row| row.get(column).is_some_and(|cell| cell.value.is_some()))
    }

    /// The points behind a chart.
    pub fn of_chart(chart: &Chart) -> Self {
        let cell = |axis: &Axis, value: Option<f64>| match value {
            Some(value) => Cell { text: axis.describe(value), value: (axis.scale != Scale::Date).then_some(value) },
            None => Cell::default(),
        };
        let has_ranges = chart.series.iter().any(|series| series.points[0].other.is_some());
        let columns = if has_ranges { 4 } else { 3 };
        let rows = chart.series.iter().flat_map(|series| {
            series.points.iter().map(|point| {
                let x = cell(&chart.x, (series.style != Style::Horizontal).then_some(point.x));
                let y = cell(&chart.y, (!matches!(series.style, Style::Vertical | Style::Shade)).then_some(point.y));
                let other = cell(if series.style == Style::Shade { &chart.x } else { &chart.y }, point.other);
                [Cell::text(&series.name), x, y, other].into_iter().take(columns).collect()
            })
        });
        let header = ["Series", &chart.x.title, &chart.y.title, "Up to"].into_iter().take(columns);
        Self::new(&chart.id, &chart.caption, header, rows)
    }
}
