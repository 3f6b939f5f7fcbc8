//! Flags of quality, in columns beside the value.

use std::cell::LazyCell;

use super::Fate;
use crate::format;
use crate::ingest::dataset::{Channel, Dataset, Form};
use crate::ingest::heading::{Heading, is_among};
use crate::ingest::names;
use crate::ingest::report::{Account, quoted};
use crate::ingest::skips::{Skip, Skips};
use crate::notice::{Remedy, Severity};

/// What a flag says of its reading.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Meaning {
    Good,
    Unknown,
    Doubtful,
    Bad,
    /// A flood from before the gauge, known because it was large.
    Historic,
    /// The flood of a broken dam, which is not the river's own.
    DamFailure,
    Below,
    Above,
}

#[derive(Default)]
pub(super) struct Flags {
    columns: Vec<usize>,
    /// Flags that name no column and may be another's. They leave nothing out, but may cast doubt on the largest value.
    loose: Vec<usize>,
    /// The file's own structure ties them to the value.
    are_declared: bool,
    doubtful: usize,
    /// The largest value that was kept, and that was left out, and the flag of the first if it casts doubt.
    largest_kept: Option<(f64, Option<String>)>,
    largest_out: Option<f64>,
}

impl Flags {
    pub fn of(dataset: &Dataset, value: usize, are_honoured: bool) -> Self {
        let (channels, name) = (&dataset.channels, &dataset.channels[value].heading.name);
        let is_flag =
            |column: &usize| channels[*column].form == Form::Labels && names::is_flag(&channels[*column].heading);
        let is_unnamed_flag = |column: &usize| {
            let Channel { form, heading, labels, .. } = &channels[*column];
            *form == Form::Labels && heading.name.is_empty() && labels.iter().all(|label| label.len() <= 2)
        };
        let measurements =
            channels.iter().filter(|channel| channel.form == Form::Numbers && names::merit(&channel.heading).is_some());
        let owners = LazyCell::new(|| Vec::from_iter(measurements.clone().map(|channel| &*channel.heading.name)));
        let is_filled = |channel: &&Channel| channel.values.iter().any(|value| !value.is_nan());
        let is_alone = LazyCell::new(|| measurements.clone().filter(is_filled).count() <= 1);
        // `None` where nothing tells.
        let belongs = |column: &usize| {
            let flag = &channels[*column].heading;
            let is_named = |owner: &&str| {
                let ends_so = flag.name.strip_suffix(owner).is_some_and(|rest| rest.ends_with('_'));
                !owner.is_empty() && (flag.name.starts_with(owner) || ends_so)
            };
            match owners.iter().copied().filter(is_named).max_by_key(|owner| owner.len()) {
                _ if !flag.flag_of.is_empty() => Some(flag.flag_of.contains(name)),
                Some(owner) => Some(owner == name),
                None => {
                    let follows =
                        *column > value && (value + 1..*column).all(|between| channels[between].form != Form::Numbers);
                    (follows || *is_alone).then_some(true)
                }
            }
        };
        let flags = (0..channels.len()).filter(|column| are_honoured && is_flag(column));
        let columns = Vec::from_iter(flags.clone().filter(|column| belongs(column) == Some(true)).take(200));
        // Where each measurement has a flag after it, the others' say nothing of this one.
        let loose = flags.filter(|column| columns.is_empty() && belongs(column).is_none());
        let unnamed = Some(value + 1).filter(|next| are_honoured && *next < channels.len()).filter(is_unnamed_flag);
        let loose = loose.chain(unnamed).take(20).collect();
        let are_declared = columns.iter().any(|column| !channels[*column].heading.flag_of.is_empty());
        Self { columns, loose, are_declared, ..Self::default() }
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.columns.iter().chain(&self.loose).copied()
    }

    pub fn are_declared(&self) -> bool {
        self.are_declared
    }

    pub fn mark(&mut self, dataset: &Dataset, value: usize, fates: &mut [Fate]) {
        let values = &dataset.channels[value].values;
        let read = |column: usize| {
            let flag = &dataset.channels[column];
            (flag, Vec::from_iter(flag.labels.iter().map(|label| meaning(label, &flag.heading, &dataset.legend))))
        };
        let flags: Vec<(&Channel, Vec<Meaning>)> = self.columns().map(read).collect();
        for (flag, meanings) in &flags[..self.columns.len()] {
            for ((label, fate), &value) in flag.values.iter().zip(&mut *fates).zip(values) {
                if label.is_nan() || *fate != Fate::Kept {
                    continue;
                }
                self.doubtful += usize::from(meanings[*label as usize] == Meaning::Doubtful);
                *fate = match meanings[*label as usize] {
                    Meaning::Good | Meaning::Unknown | Meaning::Doubtful => continue,
                    Meaning::Below => Fate::Below,
                    Meaning::Above => Fate::Above,
                    Meaning::Bad => Fate::Skipped(Skip::Flagged),
                    Meaning::Historic => Fate::Skipped(Skip::Historic),
                    Meaning::DamFailure => Fate::Skipped(Skip::DamFailure),
                };
                if matches!(fate, Fate::Skipped(_)) {
                    self.largest_out = Some(self.largest_out.map_or(value, |largest| largest.max(value)));
                }
            }
        }
        let rows = (0..fates.len()).filter(|row| !flags.is_empty() && fates[*row] == Fate::Kept);
        let top = rows
            .take(if flags.is_empty() { 0 } else { usize::MAX })
            .max_by(|one, other| values[*one].total_cmp(&values[*other]));
        if let Some(top) =
            top.filter(|top| self.largest_kept.as_ref().is_none_or(|(largest, _)| values[*top] > *largest))
        {
            let is_odd = |(flag, meanings): &&(&Channel, Vec<Meaning>)| {
                let label = flag.values[top];
                let is_rare = || 20 * flag.values.iter().filter(|other| **other == label).count() < flag.values.len();
                !label.is_nan()
                    && (meanings[label as usize] == Meaning::Bad
                        || meanings[label as usize] != Meaning::Good && is_rare())
            };
            let words = |(flag, _): &(&Channel, _)| {
                let place =
                    if flag.heading.name.is_empty() { "the next column".into() } else { quoted(&flag.heading.name) };
                format!("{} in {place}", quoted(&flag.written(flag.values[top])))
            };
            self.largest_kept = Some((values[top], flags.iter().find(is_odd).map(words)));
        }
    }

    pub fn describe(self, skips: &Skips, account: &mut Account) {
        let (largest, odd_flag) = self.largest_kept.unwrap_or((f64::NEG_INFINITY, None));
        let larger = self.largest_out.filter(|out| *out > largest);
        let among = larger.map_or(String::new(), |out| {
            format!(" The largest value, {}, is among those left out.", format::short(out, 6))
        });
        for (reason, code, what) in [
            (Skip::Flagged, "flagged_values", "flagged as bad"),
            (Skip::DamFailure, "dam_failure", "caused by a dam failure"),
            (Skip::Historic, "historic_peaks", "from outside the gauged years, and so no ordinary year"),
        ] {
            let severity = match (skips.tally(reason).0, reason, larger) {
                (0, ..) => continue,
                // They return as history, which has a finding of its own.
                (_, Skip::Historic, _) | (_, Skip::Flagged, None) => Severity::Note,
                _ => Severity::Caution,
            };
            let count = format::counted(skips.tally(reason).0, "reading");
            account.warn(
                severity,
                code,
                match reason {
                    Skip::Historic => format!("Set apart as history: {count} {what}."),
                    _ => format!("Left out: {count} {what}.{among} To keep them, ignore the flags."),
                },
            );
            account.offer(match reason {
                Skip::Historic => None,
                _ => Some(Remedy::set(
                    if reason == Skip::Flagged { "Ignore the flags" } else { "Keep them" },
                    "flags",
                    "no",
                )),
            });
        }
        if self.doubtful > 0 {
            let count = format::counted(self.doubtful, "reading");
            let message =
                format!("Kept: {count} flagged as doubtful. Check that the largest loads are not among them.");
            account.warn(Severity::Caution, "flagged_values", message);
        }
        if let Some(flag) = odd_flag {
            let message = format!(
                "The largest value has the flag {flag}, and was kept. Look the flag up, and exclude the value if it is a \
                 fault."
            );
            account.warn(Severity::Caution, "flagged_values", message);
        }
    }
}

fn meaning(label: &str, heading: &Heading, legend: &[(String, String)]) -> Meaning {
    if heading.name == "peak_cd" {
        // The qualification codes of USGS peak streamflow.
        let codes = [
            ("3", Meaning::DamFailure),
            ("7", Meaning::Historic),
            ("O", Meaning::Historic),
            ("8", Meaning::Above),
            ("4", Meaning::Below),
        ];
        let has = |code: &str| label.split(',').any(|each| each.trim() == code);
        return codes.into_iter().find(|(code, _)| has(code)).map_or(Meaning::Good, |(_, meaning)| meaning);
    }
    if heading.mentions("attributes") {
        // In GHCN's daily files, the second of these names a check that the reading failed.
        let has_failed = label.split(',').nth(1).is_some_and(|check| !check.trim().is_empty());
        return if has_failed { Meaning::Unknown } else { Meaning::Good };
    }
    if names::is_gathering_time(heading) && label == "1" {
        return Meaning::Good;
    }
    // As in "Use (1 = use, 0 = do not use)".
    let mut own = heading.written.split(['(', ')', ',', ';']).filter_map(|entry| entry.split_once('='));
    let explained = own.find(|(code, _)| code.trim() == label).map(|(_, words)| words);
    if explained.is_none() && heading.mentions("valid use") {
        return if is_among(&label.to_lowercase(), "0 false no n") { Meaning::Bad } else { Meaning::Good };
    }
    let explained = explained.or_else(|| legend.iter().find(|(code, _)| code == label).map(|(_, words)| &**words));
    let text = explained.unwrap_or(label).trim().to_lowercase().replace(['_', '-'], " ");
    let has = |list: &str| text.split(|letter: char| !letter.is_alphabetic()).any(|word| is_among(word, list));
    match () {
        () if text.starts_with("no ") => Meaning::Good,
        () if text == ">" || text.contains("over range") || has("greater overrange overload saturated clipped") => {
            Meaning::Above
        }
        () if text == "<" || text.contains("less than") || text.contains("below detection") => Meaning::Below,
        () if has("suspect doubtful questionable dubious improbable unreliable poor correctable") => Meaning::Doubtful,
        () if text.contains("not use")
            || has("bad invalid reject rejected fail failed erroneous error wrong spike unusable faulty fault") =>
        {
            Meaning::Bad
        }
        () if explained.is_some()
            || !heading.flag_of.is_empty() && text.len() > 2
            || has("good ok valid pass passed approved") =>
        {
            Meaning::Good
        }
        () => Meaning::Unknown,
    }
}
