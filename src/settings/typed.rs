//! Numbers as they are typed into the page: as it prints them, or as the user's file has them.

/// So many times the usual size.
const VAST: f64 = 100.0;

/// What decides whether "2,475" or "2.475" has thousands or decimals.
#[derive(Clone, Copy)]
pub(crate) struct Habit {
    /// The file has decimal commas. Otherwise a comma before three digits always marks thousands.
    pub has_decimal_comma: bool,
    /// In such a file, the reading that is nearer to this size is taken.
    pub size: f64,
}

impl Habit {
    /// `text`, with the number that it starts with written as a setting takes it. Any other text is left as it is.
    pub fn plain(self, text: &str) -> String {
        let text = text.trim().replace('−', "-");
        let is_of_number =
            |letter: char| letter.is_ascii_digit() || letter.is_whitespace() || "+-.,'’".contains(letter);
        let number = text[..text.find(|letter| !is_of_number(letter)).unwrap_or(text.len())].trim_end();
        let distance =
            |plain: &str| plain.parse().map_or(f64::INFINITY, |number: f64| (number.abs() / self.size).ln().abs());
        let plain = match [without_groups(number, '.', ','), without_groups(number, ',', '.')] {
            [Some(point), Some(comma)] if self.has_decimal_comma && distance(&comma) < distance(&point) => comma,
            [Some(plain), _] | [_, Some(plain)] => plain,
            _ => return text,
        };
        plain + &text[number.len()..]
    }

    /// Small numbers in their order, as a setting takes them. A comma parts them, unless another mark does so or the file
    /// has decimal commas.
    pub fn sequence(self, text: &str) -> String {
        let is_decimal = self.has_decimal_comma || text.contains([';', '+']);
        let text = text.replace(", ", " ").replace(',', if is_decimal { "." } else { " " });
        let items = text.split(|letter: char| letter.is_whitespace() || ";+".contains(letter));
        Vec::from_iter(items.map(|item| item.trim_end_matches('m')).filter(|item| !item.is_empty())).join(",")
    }

    /// The items of a list, where a comma may also be part of a number.
    pub fn items(self, text: &str) -> Vec<String> {
        // "10,100" and "-999,999" are lists: as numbers they would be out of all proportion.
        let is_list = |part: &str| {
            let is_vast = self.plain(part).parse().is_ok_and(|number: f64| number.abs() > VAST * self.size);
            is_vast && part.contains(',') && !part.contains(",0") && !part.contains('.')
        };
        let each = text.split(';').flat_map(|part| part.split(", "));
        let each = each.map(|part| if is_list(part) { part.replace('−', "-") } else { self.plain(part) });
        each.flat_map(|part| Vec::from_iter(part.split(',').map(|item| item.trim().to_owned())))
            .filter(|item| !item.is_empty())
            .collect()
    }
}

/// With a decimal point and no marks of thousands, if it is a number with these marks.
fn without_groups(text: &str, decimal: char, group: char) -> Option<String> {
    let unsigned = text.trim_start_matches(['+', '-']);
    let (whole, fraction) =
        unsigned.split_once(decimal).map_or((unsigned, None), |(whole, fraction)| (whole, Some(fraction)));
    let groups =
        Vec::from_iter(whole.split(|letter: char| letter == group || letter.is_whitespace() || "'’".contains(letter)));
    let is_grouped = match groups[..] {
        [first, ref rest @ ..] if !rest.is_empty() => {
            (1..=3).contains(&first.len()) && !first.starts_with('0') && rest.iter().all(|group| group.len() == 3)
        }
        _ => true,
    };
    let digits = groups.concat() + &fraction.map_or(String::new(), |fraction| format!(".{fraction}"));
    let is_number = digits.parse::<f64>().is_ok() && !digits.starts_with(['+', '-']);
    (is_grouped && is_number).then(|| format!("{}{digits}", &text[..text.len() - unsigned.len()]))
}

#[cfg(test)]
mod tests {
    use super::*;

    const POINT: Habit = Habit { has_decimal_comma: false, size: 1.0 };

    #[test]
    fn a_sequence_keeps_its_order_and_its_repeats() {
        for text in ["20,12.5,20", "20, 12.5, 20", "20 m + 12,5 m + 20 m", "20; 12,5; 20", " 20 12.5 20m"] {
            assert_eq!(POINT.sequence(text), "20,12.5,20");
        }
    }

    #[test]
    fn numbers_are_taken_as_the_page_prints_them_and_as_files_have_them() {
        let cases = [
            ("25,000", "25000"),
            ("2,475 years", "2475 years"),
            ("−1,234,567.5", "-1234567.5"),
            ("99,9", "99.9"),
            ("0,001", "0.001"),
            ("1.234,5", "1234.5"),
            ("12\u{A0}500,25", "12500.25"),
            ("1'250", "1250"),
            ("1,5e−7", "1.5e-7"),
            ("2.475", "2.475"),
            ("2024-01-31", "2024-01-31"),
            ("1,2,4", "1,2,4"),
            ("Ice", "Ice"),
        ];
        cases.into_iter().for_each(|(typed, expected)| assert_eq!(POINT.plain(typed), expected));
    }

    #[test]
    fn beside_decimal_commas_the_size_of_the_loads_decides() {
        let plain = |size: f64| ["12,345", "12.345"].map(|typed| Habit { has_decimal_comma: true, size }.plain(typed));
        assert_eq!([plain(9.0), plain(9000.0)], [["12.345"; 2], ["12345"; 2]]);
    }

    #[test]
    fn a_comma_parts_a_list_only_where_it_is_not_in_a_number() {
        let items = |text| Habit { size: 100.0, ..POINT }.items(text).join("|");
        assert_eq!(
            ["10,100", "50,100,200", "-999,999", "100,000"].map(items),
            ["10|100", "50|100|200", "-999|999", "100000"]
        );
        assert_eq!(
            ["2,475", "99,9", "10, 2,475", "-999,-99", "10,50,100"].map(items),
            ["2475", "99.9", "10|2475", "-999|-99", "10|50|100"]
        );
    }
}
