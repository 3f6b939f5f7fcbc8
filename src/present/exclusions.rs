//! What the user has left out of a record, in words.

use super::document::{Fact, fact};
use crate::analysis::Analysis;
use crate::format;
use crate::record::Clock;
use crate::settings::Value;
use crate::time::{Duration, Instant};

/// Beyond this many, exclusions are only counted.
const MOST_NAMED: usize = 8;

/// A time in a setting, for reading.
fn readable(time: &str, clock: Clock) -> String {
    match Duration::read(time).filter(|_| clock == Clock::Elapsed) {
        Some(elapsed) => format::moment(Instant::at(elapsed), clock),
        None => time.trim().trim_end_matches(".000").trim_end_matches("T00:00:00").replace('T', " "),
    }
}

pub(super) fn facts(analysis: &Analysis) -> Vec<Fact> {
    let Some(preparation) = analysis.prepared.as_ref().map(|prepared| &prepared.preparation) else { return Vec::new() };
    let (settings, quantity) = (&analysis.settings, &analysis.quantity);
    let when = |time: &str| readable(time, quantity.clock);
    let in_words =
        |item: &String| match (item.split_once(".."), preparation.excluded.iter().find(|(own, _)| own == item)) {
            (Some((start, end)), _) => format!("all from {} to {}", when(start), when(end)),
            (_, Some((_, (time, load)))) => {
                let load = analysis.loads().exact(quantity.tail.load(*load), 5);
                format!("the peak of {load} at {}", format::moment(*time, quantity.clock))
            }
            _ => format!("any peak at {}", when(item)),
        };
    let items = Vec::from_iter(settings.exclude.iter().flatten().filter(|item| !item.is_empty()));
    let more = (items.len() > MOST_NAMED).then(|| format!("and {} more", items.len() - MOST_NAMED));
    let excluded = Vec::from_iter(items.into_iter().take(MOST_NAMED).map(in_words).chain(more)).join("; ");
    let ends = [("from", &settings.from), ("up to", &settings.to)];
    let part = Vec::from_iter(ends.iter().filter_map(|(word, time)| Some(format!("{word} {}", when(time.as_ref()?)))));
    let facts = [fact("Part analysed", format!("only {}", part.join(" "))), fact("Excluded", &excluded)];
    facts
        .into_iter()
        .zip([part.is_empty(), excluded.is_empty()])
        .filter(|(_, is_empty)| !is_empty)
        .map(|(fact, _)| fact)
        .collect()
}
