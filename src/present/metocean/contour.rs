//! Environmental contours over the data, and their corners.

use std::collections::BTreeMap;

use super::super::context::Context;
use super::super::document::{Input, Section};
use super::super::table::{Cell, Table};
use super::pairs;
use crate::analysis::studies::{Contour, Study, WHOLE};
use crate::charts::{Axis, Chart, Ink, Series, Style};
use crate::finding::Trust;
use crate::format::{self, titled};
use crate::numeric::range_of;
use crate::pulses::Joint;
use crate::settings::Action;

/// The readings are drawn as one point for each of so many cells either way.
const CELLS: f64 = 70.0;
/// A contour that is short of the first column's own level by more than this share says so.
const SHORTFALL: f64 = 0.02;
const MOST_DRAWN: usize = 4;

pub(in crate::present) fn way_out() -> Action {
    Action::of("Remove the contour", &[("contour", ""), ("channel", "")])
}

fn titles(joint: &Joint) -> [String; 2] {
    [0, 1].map(|axis| titled(&joint.names[axis], &joint.units[axis]))
}

pub(in crate::present) fn section(context: &Context, study: &Study) -> Section {
    let mut section = Section::new("contour", "Environmental contours");
    if let Some(joint) = study.joint() {
        let contours = study.contours();
        let drawn = Vec::from_iter(contours.iter().flatten().filter(|contour| !contour.points.is_empty()));
        section.charts([chart(joint, &drawn)]);
        match &contours {
            Some(contours) => section.table(extremes(joint, contours)).list(troubles(study, joint, contours)),
            None => section.text(format!("The angles are being fitted, and {} are left.", study.pending().count())),
        };
        section.text(
            "The method is direct IFORM, which fits no joint model. The contour is convex, so it also encloses any hollow in the data. It counts storms, not hours: each straight line that touches it is crossed by one storm in the return period, and more storms than that lie outside it in all.",
        );
    }
    let has_file = context.analysis.import.is_some();
    section.controls(has_file.then(|| context.control("contour", "Second column", Input::Choice(pairs(context)))));
    section.actions(has_file.then(way_out));
    section
}

/// The first column is upright, as Hs usually is.
fn chart(joint: &Joint, contours: &[&Contour]) -> Chart {
    let [first, second] = titles(joint);
    let ranges = [0, 1].map(|axis| range_of(&joint.values[axis]));
    let mut cells = BTreeMap::new();
    for point in joint.values[0].iter().zip(&joint.values[1]).map(|(x, y)| [*x, *y]) {
        let cell = |axis: usize| (CELLS * (point[axis] - ranges[axis][0]) / (ranges[axis][1] - ranges[axis][0])) as u16;
        cells.entry(256 * cell(0) + cell(1)).or_insert(point);
    }
    let cloud = cells.into_values().map(|point| [1, 0].map(|axis| joint.conversions[axis].apply(point[axis])));
    let upright = |[x, y]: &[f64; 2]| [*y, *x];
    let line = |(contour, ink): (&&Contour, Ink)| {
        Series::new(
            format::duration(contour.period),
            Style::Line,
            ink,
            contour.points.iter().chain(&contour.points[..1]).map(upright),
        )
    };
    let outside = contours.first().map(|contour| {
        let name = format!("Storms outside {}", format::duration(contour.period));
        Series::new(name, Style::Points, Ink::Vermilion, contour.storms_outside.iter().map(upright))
    });
    let lines = contours.iter().step_by(contours.len().div_ceil(MOST_DRAWN).max(1)).zip([
        Ink::Blue,
        Ink::Green,
        Ink::Purple,
        Ink::Amber,
    ]);
    let caption = "The contours over the readings, which are thinned. Each storm outside the innermost is marked at its furthest reading.";
    Chart::new("contours", caption, Axis::linear(second), Axis::linear(first))
        .with(Series::new("Readings", Style::Points, Ink::Muted, cloud))
        .with_all(lines.map(line))
        .with_all(outside)
        .wide()
}

fn extremes(joint: &Joint, contours: &[Contour]) -> Table {
    let [first, second] = titles(joint);
    let row = |contour: &Contour| {
        let furthest = |axis: usize| contour.points.iter().max_by(|one, other| one[axis].total_cmp(&other[axis]));
        let cells = [(0, 0), (0, 1), (1, 1), (1, 0)]
            .map(|(way, axis)| Cell::significant(furthest(way).map(|corner| corner[axis]), 3));
        let outside = furthest(0).map_or(Cell::text(format::NO_VALUE), |_| Cell::count(contour.storms_outside.len()));
        [Cell::period(contour.period)].into_iter().chain(cells).chain([outside]).collect()
    };
    let header = [
        "Return period".into(),
        format!("Largest {first}"),
        format!("With {second}"),
        format!("Largest {second}"),
        format!("With {first}"),
        "Storms outside".into(),
    ];
    Table::new("contour-extremes", "The two furthest corners of each contour.", header, contours.iter().map(row))
}

fn troubles(study: &Study, joint: &Joint, contours: &[Contour]) -> Vec<String> {
    let lacking = contours.iter().filter(|contour| contour.angles_without_level > 0 || contour.points.is_empty()).map(
        |contour| {
            let effect =
                if contour.points.is_empty() { "there is no contour" } else { "the contour is too wide there" };
            let count = format::counted(contour.angles_without_level, "angle");
            format!(
                "For {}, there is no level at {count}, so {effect}. Use a longer period or a longer record.",
                format::duration(contour.period)
            )
        },
    );
    let sides = study.cases.iter().filter(|case| contours.iter().any(|contour| contour.sides.contains(&case.name())));
    let unfit = Vec::from_iter(
        sides
            .filter_map(|case| case.summary.as_ref())
            .map(|summary| &summary.row)
            .filter(|row| row.trust == Trust::Unfit),
    );
    let unfit = unfit.first().and_then(|first| {
        let names = Vec::from_iter(unfit.iter().map(|row| row.name.as_str())).join(", ");
        Some(format!(
            "Do not design from the sides at {names}, whose fits fail their checks. 0° faces the largest values of {}, and 90° those of {}. The figures of an angle are of a blend of the two. At {}: {}",
            joint.names[0],
            joint.names[1],
            first.name,
            first.warnings.first()?.message
        ))
    });
    let alone = |contour: &Contour| {
        let level =
            study.named(WHOLE)?.summary.as_ref()?.return_levels().find(|row| row.period == contour.period)?.level?;
        let reach = contour.points.iter().map(|[x, _]| *x).reduce(f64::max)?;
        let [shown, own] = [reach, level.number()]
            .map(|value| format!("{} {}", format::significant(value, 3), joint.units[0]).trim_end().to_owned());
        (reach < level.number() - SHORTFALL * level.number().abs()).then(|| {
            format!(
                "For {}, the contour reaches {shown}, but {} alone has a level of {own}. The fits at nearby angles cut it short, so check the design for {own} too.",
                format::duration(contour.period),
                joint.names[0],
            )
        })
    };
    contours.iter().filter_map(alone).chain(lacking).chain(unfit).collect()
}

pub(in crate::present) fn corners(context: &Context) -> Option<Section> {
    let study = context.analysis.study.as_ref()?;
    let (contours, [first, second]) = (study.contours()?, titles(study.joint()?));
    let rows = contours.iter().flat_map(|contour| {
        contour
            .points
            .iter()
            .map(|[x, y]| vec![Cell::period(contour.period), Cell::significant(*x, 4), Cell::significant(*y, 4)])
    });
    let mut section = Section::new("corners", "Corners of the contours");
    section.table(Table::new(
        "corners",
        "The corners of each contour, in order round it.",
        ["Return period".into(), first, second],
        rows,
    ));
    Some(section.folded("Every corner, as a table and as CSV."))
}
