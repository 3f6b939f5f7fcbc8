//! Numbers with something written on them: `<31`, `32017.1 kg`, `3.000M`.

use super::heading::is_unit;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Decoration<'a> {
    Below,
    Above,
    Unit(&'a str),
    /// A flag of quality.
    Letters(&'a str),
    /// A mark that only ends the cell.
    Stop,
}

/// The decoration of a cell and what is left, if that begins and ends like a number.
pub(super) fn split(cell: &str) -> Option<(Decoration<'_>, &str)> {
    let after = |marks: [char; 2]| cell.strip_prefix(marks).map(|rest| rest.trim_start_matches(['=', ' ']));
    let (decoration, number) = match (after(['<', '≤']), after(['>', '≥'])) {
        (Some(rest), _) => (Decoration::Below, suffixed(rest).map_or(rest, |(_, number)| number)),
        (_, Some(rest)) => (Decoration::Above, suffixed(rest).map_or(rest, |(_, number)| number)),
        _ => suffixed(cell)?,
    };
    let begins = number.trim_start_matches(['-', '+', '−', '.']).starts_with(|first: char| first.is_ascii_digit());
    begins.then_some((decoration, number))
}

fn suffixed(cell: &str) -> Option<(Decoration<'_>, &str)> {
    let (number, suffix) = cell.split_at(cell.find(|letter: char| !"0123456789.,-+−' ".contains(letter))?);
    let is_letter = suffix.len() == 1 && suffix != "k" && suffix != "K" && suffix.as_bytes()[0].is_ascii_alphabetic();
    let is_capital = is_letter && suffix.as_bytes()[0].is_ascii_uppercase();
    let is_remark =
        suffix.starts_with('(') && suffix.ends_with(')') && !suffix.contains(|letter: char| letter.is_ascii_digit());
    let decoration = match suffix {
        ":" | ";" => Decoration::Stop,
        // No load is a length of time.
        "s" | "h" | "d" if !number.ends_with(' ') => Decoration::Letters(suffix),
        // In 3.000M the letter is a flag, and in 3 N a unit.
        _ if is_unit(suffix) && (!is_capital || number.ends_with(' ') && matches!(suffix, "N" | "V")) => {
            Decoration::Unit(suffix)
        }
        _ if is_letter || is_remark || matches!(suffix, "*" | "**" | "?" | "#" | "]" | ")") => {
            Decoration::Letters(suffix)
        }
        _ => return None,
    };
    Some((decoration, number.trim_end()))
}

/// The number in a cell that is surely a decorated one. Headers have such things as `5s`, `10d` and `2 (kN)`.
pub(super) fn evident_number(cell: &str) -> Option<&str> {
    split(cell).filter(|_| !cell.ends_with(')')).map(|(_, number)| number).filter(|number| {
        let suffix = cell.strip_prefix(number).unwrap_or_default();
        suffix.len() != 1 || !suffix.as_bytes()[0].is_ascii_lowercase() || number.contains(['.', ','])
    })
}

/// What a word in place of a number says of it.
pub(super) fn of_word(cell: &str) -> Option<Decoration<'static>> {
    let word: String = cell.chars().take(16).filter(|letter| !"+ _-.".contains(*letter)).collect();
    let is = |list: &str| !cell.starts_with('-') && list.split(' ').any(|listed| listed.eq_ignore_ascii_case(&word));
    match () {
        () if is("inf infinity over overrange overload overflow ovf ol outofrange saturated") => {
            Some(Decoration::Above)
        }
        () => is("calm dry t tr trace bdl").then_some(Decoration::Below),
    }
}
