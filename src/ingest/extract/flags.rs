//! Flags of quality, in columns beside the value.

use std::cell::LazyCell;

use super::Fate;
use crate::format;
use crate::ingest::dataset::{Channel, Dataset, Form};
use crate::ingest::doubt::Doubt;
use crate::ingest::heading::{self, Heading, is_among};
use crate::ingest::names;
use crate::ingest::remark::Remark;
use crate::ingest::report::Account;
use crate::ingest::skips::{Skip, Skips};
use crate::notice::{Remedy, Warning};
use crate::record::Clock;
use crate::settings::Settings;
use crate::time::Instant;

/// More than a gauge has years.
const MOST_LISTED: usize = 200;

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
    /// A peak that was measured by chance, outside the gauge's own record.
    Opportunistic,
    /// A peak of a river that dams or towns have changed.
    Regulated,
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
    /// The flags that the user calls bad, each with its column; the rows that had one; and whether the user has
    /// accepted the others.
    bad: Vec<(usize, String)>,
    called_bad: Option<usize>,
    are_accepted: bool,
    doubtful: usize,
    regulated: usize,
    /// Whether those count, if the user or the model has said.
    keeps_regulated: Option<bool>,
    /// The largest value that was kept, and that was left out, and the doubt that a flag casts on the first.
    largest_kept: Option<(f64, Option<Doubt>)>,
    largest_out: Option<f64>,
    /// The USGS peaks that were left out, in words. A flood study must list them.
    peaks_out: Vec<(Skip, String)>,
}

impl Flags {
    pub fn of(dataset: &Dataset, value: usize, settings: &Settings) -> Self {
        let are_honoured = settings.flags != Some(false);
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
        let loose = Vec::from_iter(loose.chain(unnamed).take(20));
        let called_bad = |item: &String| {
            let named = item
                .split_once(':')
                .and_then(|(name, flag)| Some((heading::find(&dataset.headings(), name)?, flag.into())));
            named.map_or_else(
                || columns.iter().chain(&loose).map(|column| (*column, item.clone())).collect(),
                |own| vec![own],
            )
        };
        let given = settings.bad_flags.as_ref().filter(|_| are_honoured);
        let (bad, called_bad) = (given.into_iter().flatten().flat_map(called_bad).collect(), given.map(|_| 0));
        let are_declared = columns.iter().any(|column| !channels[*column].heading.flag_of.is_empty());
        Self {
            columns,
            loose,
            are_declared,
            bad,
            called_bad,
            are_accepted: settings.flags.is_some(),
            keeps_regulated: settings.regulated,
            ..Self::default()
        }
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.columns.iter().chain(&self.loose).chain(self.bad.iter().map(|(column, _)| column)).copied()
    }

    pub fn are_declared(&self) -> bool {
        self.are_declared
    }

    /// For a USGS peak that is coded as greater or less than its value.
    pub fn is_greater(&self, dataset: &Dataset, row: usize) -> Option<bool> {
        let has = |code| {
            self.columns
                .iter()
                .map(|column| &dataset.channels[*column])
                .any(|flag| has_code(flag, flag.values[row], &[code]))
        };
        (has("8") || has("4")).then(|| has("8"))
    }

    pub fn mark(&mut self, dataset: &Dataset, value: usize, fates: &mut [Fate]) {
        let values = &dataset.channels[value].values;
        let read = |column: usize| {
            let flag = &dataset.channels[column];
            let meaning = |label: &String| meaning(label, &flag.heading, &dataset.legend);
            (flag, Vec::from_iter(flag.labels.iter().map(meaning)))
        };
        let flags: Vec<(&Channel, Vec<Meaning>)> = self.columns.iter().chain(&self.loose).copied().map(read).collect();
        self.mark_called_bad(dataset, values, fates);
        for (flag, meanings) in &flags[..self.columns.len()] {
            for (((label, fate), &value), &time) in flag.values.iter().zip(&mut *fates).zip(values).zip(&dataset.times)
            {
                if label.is_nan() || *fate != Fate::Kept {
                    continue;
                }
                self.doubtful += usize::from(meanings[*label as usize] == Meaning::Doubtful);
                self.regulated += usize::from(meanings[*label as usize] == Meaning::Regulated);
                *fate = match meanings[*label as usize] {
                    _ if self.keeps_regulated == Some(false) && has_code(flag, *label, &["6", "C"]) => {
                        Fate::Skipped(Skip::Regulated)
                    }
                    Meaning::Good | Meaning::Unknown | Meaning::Doubtful | Meaning::Regulated => continue,
                    Meaning::Opportunistic => Fate::Skipped(Skip::Opportunistic),
                    Meaning::Below => Fate::Below,
                    Meaning::Above => Fate::Above,
                    Meaning::Bad => Fate::Skipped(Skip::Flagged),
                    Meaning::Historic => Fate::Skipped(Skip::Historic),
                    Meaning::DamFailure => Fate::Skipped(Skip::DamFailure),
                };
                if let Fate::Skipped(reason) = *fate {
                    if flag.heading.name == "peak_cd" && self.peaks_out.len() < MOST_LISTED {
                        let when = format::moment(Instant::from_seconds(time), Clock::Calendar);
                        self.peaks_out.push((reason, format!("{} on {when}", format::short(value, 6))));
                    }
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
                        || !matches!(meanings[label as usize], Meaning::Good | Meaning::Regulated) && is_rare())
            };
            let doubt = |(flag, _): &(&Channel, _)| {
                let column =
                    if flag.heading.name.is_empty() { "the next column".into() } else { flag.heading.title(0) };
                Doubt::FlagOnLargest { flag: flag.written(flag.values[top]), column }
            };
            self.largest_kept = Some((values[top], flags.iter().find(is_odd).map(doubt)));
        }
    }

    /// A label may hold several flags, as `A:e` and `2,6` do.
    fn mark_called_bad(&mut self, dataset: &Dataset, values: &[f64], fates: &mut [Fate]) {
        for (column, bad) in &self.bad {
            let (flags, number) = (&dataset.channels[*column], bad.parse::<f64>().ok());
            let are_bad = Vec::from_iter(
                flags.labels.iter().map(|label| label == bad || label.split([',', ':', ' ']).any(|flag| flag == bad)),
            );
            let is_bad = |flag: f64| {
                if flags.form == Form::Labels { !flag.is_nan() && are_bad[flag as usize] } else { Some(flag) == number }
            };
            for ((_, fate), value) in flags
                .values
                .iter()
                .zip(&mut *fates)
                .zip(values)
                .filter(|((flag, fate), _)| **fate == Fate::Kept && is_bad(**flag))
            {
                *fate = Fate::Skipped(Skip::Flagged);
                self.called_bad = self.called_bad.map(|rows| rows + 1);
                self.largest_out = Some(self.largest_out.map_or(*value, |largest| largest.max(*value)));
            }
        }
    }

    /// Where the user `is_asked` about the flags of the largest values already, that of the very largest adds nothing.
    pub fn describe(&self, dataset: &Dataset, skips: &Skips, is_asked: bool, account: &mut Account) {
        let (kept, odd_flag) = self.largest_kept.clone().unwrap_or((f64::NEG_INFINITY, None));
        let largest = self.largest_out.filter(|out| *out > kept);
        for (reason, code, why) in [
            (Skip::Flagged, "flagged_values", "flagged as bad"),
            (Skip::DamFailure, "dam_failure", "caused by a dam failure"),
            (Skip::Opportunistic, "flagged_values", "measured by chance, outside the systematic record"),
            (
                Skip::Regulated,
                "regulated_peaks",
                "coded 6 or C, for a river that is regulated or whose basin has changed",
            ),
        ] {
            if let count @ 1.. = skips.tally(reason).0 {
                let is_routine = !matches!(reason, Skip::DamFailure | Skip::Regulated);
                let peaks =
                    self.peaks_out.iter().filter(|(own, _)| *own == reason).map(|(_, peak)| peak.clone()).collect();
                let warning = Warning::from(Doubt::Flagged { count, why, code, largest, is_routine, peaks });
                let include = [Remedy::set("Include them", "regulated", "yes")];
                account.warn(if reason == Skip::Regulated { warning.offering(include) } else { warning });
            }
        }
        if let count @ 1.. = skips.tally(Skip::Historic).0 {
            account.warn(Remark::Historic { count });
        }
        let asks = !self.are_accepted && skips.tally(Skip::Flagged).0 > 0;
        account.warnings.extend(
            self.columns.iter().filter(|_| asks).filter_map(|column| dataset.channels[*column].heading.doubt.clone()),
        );
        if self.called_bad == Some(0) {
            account.warn(Remark::NoneCalledBad);
        }
        if self.doubtful > 0 {
            account.warn(Remark::DoubtfulFlags { count: self.doubtful });
        }
        let doubts = [
            (self.regulated > 0 && self.keeps_regulated.is_none())
                .then_some(Doubt::Regulated { count: self.regulated }),
            odd_flag.filter(|_| !is_asked),
        ];
        doubts.into_iter().flatten().filter(|_| !self.are_accepted).for_each(|doubt| account.warn(doubt));
    }
}

/// Whether a USGS peak has one of these `codes`, whatever others it has.
fn has_code(flag: &Channel, label: f64, codes: &[&str]) -> bool {
    flag.heading.name == "peak_cd" && flag.written(label).split(',').any(|code| codes.contains(&code.trim()))
}

fn meaning(label: &str, heading: &Heading, legend: &[(String, String)]) -> Meaning {
    if heading.name == "peak_cd" {
        // The qualification codes of USGS peak streamflow.
        let codes = [
            ("3", Meaning::DamFailure),
            ("7", Meaning::Historic),
            ("O", Meaning::Opportunistic),
            ("8", Meaning::Above),
            ("4", Meaning::Below),
            ("6", Meaning::Regulated),
            ("C", Meaning::Regulated),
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
    let has_sign =
        |sign: &str| text.split([':', ',', ' ']).any(|flag| flag == sign) && (explained.is_none() || text == sign);
    match () {
        () if text.starts_with("no ") => Meaning::Good,
        () if has_sign(">") || text.contains("over range") || has("greater overrange overload saturated clipped") => {
            Meaning::Above
        }
        () if has_sign("<") || text.contains("less than") || text.contains("below detection") => Meaning::Below,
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
