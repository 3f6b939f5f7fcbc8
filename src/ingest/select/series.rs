//! One series of a long table, which holds several stations or parameters under labels.

use super::{dividers, offers};
use crate::ingest::dataset::{Channel, Dataset, Form, Retitled};
use crate::ingest::doubt::Doubt;
use crate::ingest::extract::Fate;
use crate::ingest::heading::{self, Heading};
use crate::ingest::names;
use crate::ingest::refusal::Refusal;
use crate::ingest::report::{Account, Offer, quoted};
use crate::ingest::skips::Skip;
use crate::notice::Result;
use crate::settings::Settings;

/// The most series that are listed.
const MOST_SERIES: usize = 500;
/// The value of `where` that takes all rows as one record.
pub(in crate::ingest) const POOLED: &str = "none";

/// The rows that have these values in these columns. With no column, all rows.
#[derive(Clone, Default)]
pub(in crate::ingest) struct Subset(Vec<(usize, f64)>);

impl Subset {
    /// The one that the user wants, or that of an `earlier` file, narrowed until it is a single series.
    pub fn choose(
        dataset: &Dataset,
        value: usize,
        settings: &Settings,
        earlier: Option<&str>,
        account: &mut Account,
    ) -> Result<Self> {
        let wanted = settings.r#where.as_deref();
        let is_pooled = wanted == Some(POOLED);
        let mut given = match wanted.filter(|_| !is_pooled) {
            Some(text) => Self::read(dataset, text)?,
            None => earlier.and_then(|text| Self::read(dataset, text).ok()).unwrap_or_default(),
        };
        let values = &dataset.channels[value].values;
        let taken = Vec::from_iter(given.columns());
        let named = |name: &String| heading::require(&dataset.headings(), "series", name);
        let mut found = match &settings.series {
            Some(names) => names.iter().map(named).collect::<Result<_>>()?,
            None => dividers::find(dataset, value, &taken, &|row| !values[row].is_nan() && given.holds(dataset, row)),
        };
        found.retain(|column| !taken.contains(column));
        if let Some(column) =
            found.iter().find(|column| !matches!(dataset.channels[**column].form, Form::Numbers | Form::Labels))
        {
            return Err(Refusal::NoSuchLabel {
                column: dataset.title(*column),
                label: String::new(),
                known: Vec::new(),
            }
            .into());
        }
        let columns = Vec::from_iter(given.columns().chain(found.iter().copied()));
        let all = Self::all(dataset, value, &columns);
        let within = || {
            all.iter().filter(|(series, _)| series.0.iter().zip(&given.0).all(|(one, other)| is_same(one.1, other.1)))
        };
        // The first that is nearly as full as any, so that one lost row does not change the choice.
        let most = within().map(|(_, rows)| *rows).max().unwrap_or(0);
        let standing = |(series, rows): &&(Self, usize)| (series.merit(dataset), (*rows).min(most * 9 / 10));
        let choices = within().count();
        match within().rev().max_by_key(standing).filter(|_| !found.is_empty() && !is_pooled) {
            Some((best, _)) => given = best.clone(),
            None if !is_pooled && found.is_empty() && given.0.is_empty() => {
                dividers::warn_of_restarts(dataset, value, account)
            }
            None => {}
        }
        account.file.offered_series = Self::offers(dataset, value, &all, &given);
        if given.0.is_empty() {
            return Ok(given);
        }
        account.chosen.r#where = Some(given.write(dataset));
        account.explain(format!("Only the rows with {} were read.", given.describe(dataset)));
        if choices > 1 {
            account.warn(Doubt::SeveralSeries {
                count: choices,
                is_cut_short: choices == MOST_SERIES,
                are_stations: found.iter().any(|column| dataset.channels[*column].heading.mentions(dividers::STATIONS)),
                read: given.describe(dataset),
                rivals: offers::rivals("where", &account.file.offered_series, |_| true),
            });
        }
        Ok(given)
    }

    /// Vehicles come in any order and share their times, so only the user or a column of stations divides them.
    pub fn of_vehicles(
        dataset: &Dataset,
        load: usize,
        settings: &Settings,
        earlier: Option<&str>,
        account: &mut Account,
    ) -> Result<Self> {
        let headings = dataset.headings();
        let has_stations = |column: &usize| {
            let Channel { heading, values, form, .. } = &dataset.channels[*column];
            heading.mentions(dividers::STATIONS)
                && matches!(form, Form::Numbers | Form::Labels)
                && values.iter().any(|own| !is_same(*own, values[0]))
        };
        let stations = (0..headings.len()).find(has_stations).map(|column| heading::reference(&headings, column));
        if stations.is_none() && settings.r#where.is_none() && settings.series.is_none() {
            return Ok(Self::default());
        }
        let series = settings.series.clone().or(Some(Vec::from_iter(stations)));
        Self::choose(dataset, load, &Settings { series, ..settings.clone() }, earlier, account)
    }

    /// Titles tell parts of a table apart where no column does.
    pub fn retitled(&self, dataset: &Dataset) -> Option<Doubt> {
        let Retitled { line, first, later } = dataset.retitled.as_ref()?;
        (self.0.is_empty() && dataset.has_row_after(*line)).then(|| Doubt::Retitled {
            line: *line,
            first: first.clone(),
            later: later.clone(),
        })
    }

    /// Those of its rows that have this label too.
    pub fn and(&self, column: usize, label: f64) -> Self {
        Self([&self.0[..], &[(column, label)]].concat())
    }

    /// Reads `column:label`, or several parted by semicolons.
    fn read(dataset: &Dataset, text: &str) -> Result<Self> {
        let each = || text.split(';').map(|piece| condition(dataset, piece)).collect::<Result<Vec<_>>>();
        let series = Self(condition(dataset, text).map(|only| vec![only]).or_else(|_| each())?);
        match dataset.is_partial || (0..dataset.times.len()).any(|row| series.holds(dataset, row)) {
            true => Ok(series),
            false => Err(Refusal::NoSuchSeries { series: series.describe(dataset) }.into()),
        }
    }

    pub fn write(&self, dataset: &Dataset) -> String {
        let headings = dataset.headings();
        let piece = |&(column, label): &(usize, f64)| {
            format!("{}:{}", heading::reference(&headings, column), dataset.channels[column].written(label))
        };
        Vec::from_iter(self.0.iter().map(piece)).join(";")
    }

    fn describe(&self, dataset: &Dataset) -> String {
        let piece = |&(column, label): &(usize, f64)| {
            format!("{} in {}", quoted(&dataset.channels[column].written(label)), dataset.title(column))
        };
        Vec::from_iter(self.0.iter().map(piece)).join(" and ")
    }

    pub fn label(&self, dataset: &Dataset) -> String {
        Vec::from_iter(self.0.iter().map(|&(column, label)| dataset.channels[column].written(label))).join(", ")
    }

    /// How much its label, where that names a parameter, sounds like a load.
    fn merit(&self, dataset: &Dataset) -> i32 {
        names::merit(&Heading::new(&self.label(dataset))).unwrap_or(0)
    }

    /// Each series under `columns` that has a value, in the file's order, and how many it has.
    fn all(dataset: &Dataset, value: usize, columns: &[usize]) -> Vec<(Self, usize)> {
        let (mut all, mut last): (Vec<(Self, usize)>, _) = (Vec::new(), 0);
        let values = if columns.is_empty() { &[][..] } else { &dataset.channels[value].values };
        for row in (0..values.len()).filter(|row| !values[*row].is_nan()) {
            // Series come in blocks or in turn, so the search starts at the last one.
            match (last..all.len()).chain(0..last).find(|place| all[*place].0.holds(dataset, row)) {
                Some(place) => (last, all[place].1) = (place, all[place].1 + 1),
                None if all.len() == MOST_SERIES => break,
                None => all.push((
                    Self(columns.iter().map(|&column| (column, dataset.channels[column].values[row])).collect()),
                    1,
                )),
            }
        }
        all
    }

    fn offers(dataset: &Dataset, value: usize, all: &[(Self, usize)], chosen: &Self) -> Vec<Offer> {
        let offer = |(series, _): &(Self, usize)| Offer {
            value: series.write(dataset),
            label: series.label(dataset),
            is_chosen: series.write(dataset) == chosen.write(dataset),
            outline: match all.len() <= offers::MOST_DRAWN {
                true => offers::of_column(dataset, value, &|fates| series.mark_others(dataset, fates)),
                false => Vec::new(),
            },
        };
        if all.len() > 1 { all.iter().map(offer).collect() } else { Vec::new() }
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|(column, _)| *column)
    }

    pub fn holds(&self, dataset: &Dataset, row: usize) -> bool {
        self.0.iter().all(|&(column, label)| is_same(dataset.channels[column].values[row], label))
    }

    pub fn mark_others(&self, dataset: &Dataset, fates: &mut [Fate]) {
        for &(column, label) in &self.0 {
            let others =
                dataset.channels[column].values.iter().zip(&mut *fates).filter(|(own, _)| !is_same(**own, label));
            others.for_each(|(_, fate)| *fate = Fate::Skipped(Skip::OtherSeries));
        }
    }
}

/// A blank is a label too.
fn is_same(one: f64, other: f64) -> bool {
    one == other || one.is_nan() && other.is_nan()
}

fn condition(dataset: &Dataset, text: &str) -> Result<(usize, f64)> {
    let headings = dataset.headings();
    let mut splits = text.match_indices(':').map(|(at, _)| (text[..at].trim(), text[at + 1..].trim())).peekable();
    let Some(&(first, _)) = splits.peek() else {
        return Err(Refusal::NoCondition { text: text.into() }.into());
    };
    let found = splits.find_map(|(name, label)| Some((heading::find(&headings, name)?, label)));
    let (column, label) = found.ok_or_else(|| heading::no_such_column(&headings, "where", first))?;
    let channel = &dataset.channels[column];
    code(channel, label).map(|code| (column, code)).ok_or_else(|| {
        let known = channel.labels.iter().take(20).cloned().collect();
        Refusal::NoSuchLabel { column: dataset.title(column), label: label.into(), known }.into()
    })
}

/// The value that stands for a label.
fn code(channel: &Channel, label: &str) -> Option<f64> {
    match channel.form {
        Form::Times | Form::Unread => None,
        _ if label.is_empty() => Some(f64::NAN),
        Form::Numbers => label.parse().ok(),
        Form::Labels => {
            let exact = channel.labels.iter().position(|known| known == label);
            let loose = || channel.labels.iter().position(|known| known.to_lowercase() == label.to_lowercase());
            exact.or_else(loose).map(|place| place as f64)
        }
    }
}
