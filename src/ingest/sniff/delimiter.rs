//! The ways to cut lines into cells, scored by how much of each line they explain.

use std::ops::Range;

use super::grid::Head;
use crate::ingest::decoration::{self, Decoration};
use crate::ingest::number;
use crate::ingest::parse::{HARD_SPACE, Mending, Splitter, is_comment};
use crate::ingest::score::{share, usual};
use crate::ingest::stamp::{Day, Stamp};
use crate::settings::{Decimal, Delimiter, Settings};

/// Spaces also occur within words and dates, and so must explain much more.
const USUAL: [(Delimiter, f64); 5] = [
    (Delimiter::Tab, 1.0),
    (Delimiter::Semicolon, 0.99),
    (Delimiter::Pipe, 0.98),
    (Delimiter::Comma, 0.97),
    (Delimiter::Space, 0.5),
];
const RARE: (&str, f64) = ("~^:!@$=&\\", 0.4);
const SAMPLE: usize = 60;

/// The last lines with figures, which are the likeliest to be rows.
fn sample<'a>(lines: &[&'a str]) -> Vec<&'a str> {
    let has_figures = |line: &&str| !is_comment(line.as_bytes()) && line.bytes().any(|byte| byte.is_ascii_digit());
    lines.iter().rev().copied().filter(has_figures).take(SAMPLE).collect()
}

/// What must be done to every line before it can be cut.
pub(in crate::ingest) fn mending(lines: &[&str], settings: &Settings) -> Mending {
    let most = |holds: &dyn Fn(&str) -> bool| share(sample(lines).into_iter().map(holds)) > 0.5;
    let is_padded = |line: &str| line.split(HARD_SPACE).skip(1).any(|rest| rest.is_empty() || rest.starts_with(' '));
    // A spreadsheet that has a whole row in one cell saves it so.
    let is_one_quotation = |line: &str| {
        let inside = line.trim_end().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        inside.is_some_and(|inside| {
            inside.contains([',', ';', '\t'])
                && !inside.replace("\"\"", "").contains('"')
                && number::parse_either(inside.as_bytes()).is_none()
        })
    };
    let replaces = match settings.delimiter {
        Some(Delimiter::Other(mark)) if !mark.is_ascii() => Some((mark, char::from(Splitter::STAND_IN))),
        _ => most(&is_padded).then_some((HARD_SPACE, ' ')),
    };
    Mending { unquotes: most(&is_one_quotation), replaces }
}

/// Those that have at least half the best score.
pub(super) fn candidates(head: Head, settings: &Settings) -> Vec<(f64, Splitter)> {
    let sample = sample(head.lines);
    let splitter = |delimiter: Delimiter| {
        let middle = sample.get(sample.len() / 2).filter(|_| delimiter == Delimiter::Space);
        Splitter { joined: middle.and_then(|line| spaced_time(line)), ..Splitter::new(delimiter) }
    };
    let has_cells = head.is_sheet && head.lines.iter().any(|line| line.contains('\t'));
    match (&settings.widths, settings.delimiter) {
        _ if has_cells => return vec![(1.0, splitter(Delimiter::Tab))],
        (Some(widths), _) => return vec![(1.0, Splitter::fixed(widths.clone()))],
        (_, Some(delimiter)) => return vec![(1.0, with_decimal_commas(splitter(delimiter), head, settings))],
        _ => {}
    }
    let rare = RARE.0.chars().map(|mark| (Delimiter::Other(mark), RARE.1));
    let scored = |(delimiter, weight): (Delimiter, f64)| (weight * score(delimiter, &sample, head.lines), delimiter);
    let all = Vec::from_iter(USUAL.into_iter().chain(rare).map(scored));
    let best = all.iter().fold(0.0, |best, (score, _)| score.max(best));
    let likely = all.into_iter().filter(|(score, _)| 2.0 * score >= best);
    likely.map(|(score, delimiter)| (score, with_decimal_commas(splitter(delimiter), head, settings))).collect()
}

/// Tabs stand for one column too, where there are none.
fn score(delimiter: Delimiter, sample: &[&str], lines: &[&str]) -> f64 {
    let rows = Vec::from_iter(sample.iter().map(|line| Splitter::new(delimiter).cells(line)));
    let is_one_column = share(rows.iter().map(|cells| cells.len() > 1)) < 0.1;
    if is_one_column && delimiter != Delimiter::Tab {
        return 0.0;
    }
    let unexplained = |cell: &&str| {
        let has_unit = |(decoration, _): &_| matches!(decoration, Decoration::Unit(_));
        let bare = decoration::split(cell).filter(has_unit).map_or(*cell, |(_, number)| number);
        match number::parse_either(bare.as_bytes()) {
            // Spaces seldom part thousands.
            Some(_) => 3 * usize::from(is_one_column && bare.contains(' ')),
            None if !is_one_column && Stamp::parse(cell.as_bytes()).is_some() => 0,
            None => cell.len(),
        }
    };
    let letters = rows.iter().flatten().map(unexplained).sum::<usize>() as f64 / rows.len().max(1) as f64;
    let width = usual(rows.iter().map(Vec::len));
    let evenness = 0.5 + 0.5 * share(rows.iter().map(|cells| Some(cells.len()) == width));
    evenness / (1.0 + letters) * if is_one_column && are_pairs(lines) { 0.5 } else { 1.0 }
}

/// Whether lines such as `12,5` have a comma in their header too, or no header and a first number that only rises.
fn are_pairs(lines: &[&str]) -> bool {
    let filled =
        || lines.iter().map(|line| line.trim()).filter(|line| !line.is_empty() && !is_comment(line.as_bytes()));
    let is_number = |line: &&str| number::parse_either(line.as_bytes()).is_some();
    let wholes = filled().filter(is_number).filter_map(|line| line.split(',').next()?.parse::<i64>().ok());
    filled().any(|line| !is_number(&line) && line.contains(','))
        || wholes.is_sorted_by(|one, next| one < next) && filled().next().is_some_and(|line| is_number(&line))
}

/// Where the user says that commas mark decimals, they part only as many cells as the header has.
fn with_decimal_commas(splitter: Splitter, head: Head, settings: &Settings) -> Splitter {
    let is_header = |line: &&&str| line.contains(',') && line.trim_start_matches('"').starts_with(char::is_alphabetic);
    let applies = splitter.delimiter == Delimiter::Comma && settings.decimal == Some(Decimal::Comma);
    let header = head.lines.iter().filter(|_| applies).take(SAMPLE).filter(is_header);
    Splitter { most_cells: header.map(|line| splitter.cells(line).len()).max(), ..splitter }
}

/// The words of a row that make up one time, where a date column and a time column would not cover them.
fn spaced_time(line: &str) -> Option<Range<usize>> {
    let mut cells = Vec::new();
    Splitter::new(Delimiter::Space).split(line.as_bytes(), &mut cells);
    let stamp =
        |words: &Range<usize>| Stamp::parse(&line.as_bytes()[cells[words.start].start..cells[words.end - 1].end]);
    // A bare number after a date is a value, not an hour.
    let ends_well = |words: &Range<usize>| {
        number::parse_either(line[cells[words.end - 1].clone()].as_bytes()).is_none()
            || stamp(&(words.start..words.end - 1)).is_none()
    };
    let mut runs = (0..cells.len().min(8)).flat_map(|start| (3..=6).rev().map(move |length| start..start + length));
    runs.find(|words| {
        words.end < cells.len() && stamp(words).is_some_and(|stamp| stamp.day != Day::Absent) && ends_well(words)
    })
}
