//! From the lanes and the directions as the files write them to numbered lanes.

use std::collections::{BTreeMap, BTreeSet};

use super::notice::Misweighed;
use super::{Lane, STRAY_SHARE};
use crate::ingest::report::Import;

/// A lane keeps the number that it is written with, but counts from 1. Lanes that numbers do not tell apart go by their
/// traffic, the busiest first. `written` has the direction and the lane, and `counts` the vehicles of each.
pub(super) fn numbered(written: &[[String; 2]], counts: &[usize], import: &mut Import) -> Vec<Lane> {
    let commonest = |side: usize| {
        let mut all = BTreeMap::<&str, usize>::new();
        written.iter().zip(counts).for_each(|(pair, count)| *all.entry(&pair[side]).or_default() += count);
        let mut all = Vec::from_iter(all.into_iter().filter(|(text, _)| !text.is_empty()));
        all.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        all
    };
    let (directions, lanes) = (commonest(0), commonest(1));
    let is_real = |(_, count): &&(&str, usize)| *count as f64 >= STRAY_SHARE * counts.iter().sum::<usize>() as f64;
    let number = |text: &str| {
        text.replace(|letter: char| !letter.is_ascii_digit(), "").parse().ok().filter(|number| *number < 100)
    };
    let own = Vec::from_iter(lanes.iter().filter(is_real).map(|(text, _)| number(text)));
    let are_numbered = BTreeSet::from_iter(own.iter().flatten()).len() == own.len();
    let shift = usize::from(own.contains(&Some(0)));
    let number_of = |text: &str| match are_numbered {
        true => number(text).map_or(1, |number: usize| (number + shift).max(1)),
        false => lanes.iter().position(|(own, _)| *own == text).unwrap_or(0) + 1,
    };
    let opposite = match directions[..] {
        [(one, _), (other, _), ..] => Some(one.max(other)),
        [(only, _)] => (only == "2").then_some(only),
        [] => None,
    };
    let reasons = &mut import.files[0].reasons;
    if let Some(opposite) = opposite.filter(|_| directions.len() > 1) {
        reasons.push(format!(
            "Vehicles of direction “{opposite}” cross from right to left, and the others from left to right."
        ));
    }
    if lanes.iter().any(|(text, _)| text.parse() != Ok(number_of(text))) {
        let each = lanes.iter().map(|(text, _)| format!("“{text}” is lane {}", number_of(text)));
        reasons.push(format!("{}.", Vec::from_iter(each).join(", ")));
    }
    import.warnings.extend((directions.len() > 2).then(|| Misweighed::Directions(directions.len()).into()));
    let lane = |[direction, lane]: &[String; 2]| Lane {
        is_opposite: Some(direction.as_str()) == opposite,
        number: number_of(lane),
    };
    written.iter().map(lane).collect()
}
