//! Messages name the settings that a script must change, and links hold them so. The page has buttons instead.

/// The longer phrase comes first where one holds another.
const PHRASES: [(&str, &str); 40] = [
    ("value to read one of them", "export one on its own to read it"),
    ("value to another column", "choose another column"),
    ("value to the column to use", "choose the column to use"),
    ("value to use another", "you can pick another"),
    ("value to one of", "choose one of"),
    ("sheet to read another", "another can be chosen under Record"),
    (
        "time to another column, or to none and give the interval",
        "choose another time column, or none and give the interval",
    ),
    ("time to another column, or to none", "choose another time column, or none"),
    ("time to another column", "choose another time column"),
    ("time to none", "choose “No time column”"),
    ("time to one of", "choose one of"),
    ("where to one of", "choose one of"),
    ("time_unit to s or excel", "say which they are"),
    ("dates or time_unit", "say how the times are written"),
    ("time_unit", "choose the unit of time"),
    ("dates to dmy or mdy", "say which comes first"),
    ("decimal to point or comma", "say which it is"),
    ("interval", "give the interval between rows"),
    ("tail to lower", "analyse the lower tail"),
    ("detrend to drift", "remove the drift"),
    ("detrend to offset", "remove the offset"),
    ("detrend to none", "do not detrend"),
    ("exclude to", "exclude the peak at"),
    ("gap to none", "count them as observed"),
    ("gap below that", "shorten the silence that counts as an outage"),
    ("gap", "give the silence that counts as an outage"),
    ("kind to series", "read the rows as a signal"),
    ("missing to none", "keep it"),
    ("blank to missing", "say so"),
    ("flags to no", "ignore the flags"),
    // These stand without "set".
    (" (the setting is where)", ""),
    ("Shorten gap", "Shorten the silence that counts as an outage"),
    ("Lengthen gap", "Lengthen the silence that counts as an outage"),
    ("add it to missing", "add it to the missing values"),
    ("check decimal and missing", "check the decimal mark and the missing values"),
    ("by from, to and exclude", "by the range and the exclusions"),
    (" in exclude", " among the exclusions"),
    ("column:label, or none to pool all rows", "a column and a label"),
    ("a valid start", "a time at which the service life can start"),
    ("a valid exclude", "a time that can be excluded"),
];
const AFTER_SET: usize = 30;

pub(crate) fn without_keys(message: &str) -> String {
    let replace = |text: String, (place, (written, plain)): (usize, (&str, &str))| match place < AFTER_SET {
        _ if !text.contains(written) => text,
        true => {
            let capital = plain[..1].to_ascii_uppercase() + &plain[1..];
            text.replace(&format!("Set {written}"), &capital).replace(&format!(" set {written}"), &format!(" {plain}"))
        }
        false => text.replace(written, plain),
    };
    PHRASES.into_iter().enumerate().fold(message.into(), replace)
}
