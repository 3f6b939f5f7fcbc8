//! Tables in which time also runs across the columns: a column for each month, each day of the month, or each hour.

use std::collections::BTreeMap;

use super::family::Family;
use super::grid::{Content, Grid};
use super::time::{self, Trial};
use crate::ingest::heading::{Heading, is_among};
use crate::ingest::names;
use crate::ingest::parse::{Base, TimePlan, YearTitle};
use crate::ingest::refusal::Refusal;
use crate::ingest::score::{Ranked, share};
use crate::ingest::seconds::DAY;
use crate::ingest::stamp::{self, Stamp, month_named};
use crate::notice::Result;
use crate::record::Clock;
use crate::settings::{Settings, Step};
use crate::units;

#[derive(Clone)]
pub(in crate::ingest) struct Across {
    pub step: Step,
    /// The number of each period. Months past 12 are the next year's, and those before 1 the last's.
    pub periods: Vec<i64>,
    /// Each quantity with its column for each period. It is read as the first of these.
    pub groups: Vec<(String, Vec<usize>)>,
    /// Otherwise it is only offered.
    pub is_read: bool,
    /// The rows have the dates that the periods need.
    pub is_dated: bool,
}

const FEWEST_MONTHS: usize = 4;

/// The columns that share a name, and their periods.
type Run = (Vec<usize>, Vec<i64>);

/// The time of the rows, and the columns across which it runs on, if it seems to or the user says so.
pub(super) fn with_time(
    grid: &Grid,
    family: &Family,
    settings: &Settings,
    value: Option<usize>,
) -> Result<(Ranked<TimePlan>, Option<Across>)> {
    let plain = time::choose(grid, family, settings, value.as_slice());
    let wanted = |step: &Step| settings.across.is_none_or(|given| given == *step);
    let steps = [Step::Months, Step::Days, Step::Hours].into_iter().filter(wanted);
    let unnamed =
        |step| plain.as_ref().ok().and_then(|time| Across::unnamed(grid, step, &time.best, settings.across.is_some()));
    for mut across in steps.filter_map(|step| Across::named(grid, step).or_else(|| unnamed(step))) {
        let taken = Vec::from_iter(across.groups.iter().flat_map(|(_, columns)| columns.iter().copied()));
        let names_one =
            |name: &String| taken.iter().any(|column| grid.headings[*column].answers_to(name)) || name == "all";
        let is_picked = value.is_some_and(|value| taken.contains(&value))
            || settings.combine.is_some()
            || settings.channels.iter().flatten().any(names_one);
        if is_picked && settings.across.is_none() {
            continue;
        }
        let mut time = time::choose(grid, family, settings, &taken)?;
        if let Some((day, title)) =
            across.day_under_titles(grid, &taken).filter(|_| time.best.clock() == Clock::Elapsed)
        {
            if title.is_of_the_end && across.periods[0] > 1 {
                across.periods.iter_mut().for_each(|period| *period -= 12);
            }
            time = Ranked { best: TimePlan::of(Base::DaysUnderTitles(day, title)), rivals: Vec::new(), ..time };
        }
        let trial = Trial::of(grid, &time.best, settings);
        across.is_dated = across.suits(grid, &time.best, &trial);
        across.is_read &= !across.fills_every_day(grid, &trial);
        match (across.is_dated, across.is_read || settings.across.is_some()) {
            (true, true) => return Ok((time, Some(Across { is_read: true, ..across }))),
            (true, false) => return Ok((plain?, Some(across))),
            (false, true) if across.step == Step::Months && settings.across.is_none() => {
                return Ok((plain?, Some(Across { is_read: false, ..across })));
            }
            _ => {}
        }
    }
    match settings.across.map_or(0, Step::count) {
        0 => Ok((plain?, None)),
        count => Err(Refusal::NoColumnsAcross { count }.into()),
    }
}

pub(in crate::ingest) fn may_run_across(grid: &Grid) -> bool {
    [Step::Months, Step::Days, Step::Hours].into_iter().any(|step| Across::named(grid, step).is_some())
}

/// The name of a column without its period, and that period: `Rain 07`, `Jan`, `XI`, `03:00`, `3 PM`. The last says
/// whether it is a month by name.
fn period_in(name: &str, has_numerals: bool) -> Option<(String, i64, bool)> {
    let trimmed = |rest: String| rest.trim_matches(|letter: char| !letter.is_alphanumeric()).to_owned();
    let month =
        name.split(|letter: char| !letter.is_alphabetic()).find_map(|word| Some((word, month_named(word.as_bytes())?)));
    if let Some((word, month)) = month {
        return Some((trimmed(name.replacen(word, "", 1)), month, true));
    }
    if let Some(place) =
        "I II III IV V VI VII VIII IX X XI XII".split(' ').position(|numeral| has_numerals && numeral == name)
    {
        return Some((String::new(), place as i64 + 1, true));
    }
    let clock = Stamp::parse(format!("2000-01-01 {name}").as_bytes()).filter(|_| name.contains([':', 'm', 'M']));
    if let Some(Stamp { clock, .. }) = clock {
        return Some(("hour".into(), if clock % stamp::HOUR == 0 { clock / stamp::HOUR } else { -1 }, false));
    }
    let end = name.rfind(|letter: char| letter.is_ascii_digit())? + 1;
    let start = name[..end].trim_end_matches(|letter: char| letter.is_ascii_digit()).len();
    Some((trimmed([&name[..start], &name[end..]].concat()), name[start..end].parse().ok()?, false))
}

impl Across {
    fn named(grid: &Grid, step: Step) -> Option<Self> {
        // Fewer numerals may be quarters, lanes or gauges.
        let has_numerals = grid.headings.iter().any(|heading| heading.name == "XII");
        let periods = Vec::from_iter(grid.headings.iter().map(|heading| period_in(&heading.name, has_numerals)));
        let mut groups: BTreeMap<(&str, bool), Run> = BTreeMap::new();
        for (column, (stem, period, is_month)) in
            periods.iter().enumerate().filter_map(|(column, own)| Some((column, own.as_ref()?)))
        {
            let (columns, numbers) = groups.entry((stem, *is_month)).or_default();
            columns.push(column);
            numbers.push(*period);
        }
        // A few months may be named in a language that we lack.
        if let Some((columns, numbers)) =
            groups.get_mut(&("", true)).filter(|(columns, _)| (6..12).contains(&columns.len()))
        {
            let first = (columns[0] + 1).saturating_sub(numbers[0] as usize);
            if columns.windows(2).any(|pair| pair[1] > pair[0] + 1)
                && columns.iter().zip(&*numbers).all(|(column, month)| *column + 1 == first + *month as usize)
                && first + 12 <= grid.width()
            {
                (*columns, *numbers) = ((first..first + 12).collect(), (1..=12).collect());
            }
        }
        let count = step.count() as i64;
        let is_in_turn = |numbers: &[i64]| numbers.iter().zip(numbers[0]..).all(|(own, due)| (own - due) % count == 0);
        // A pivot table sorts its columns by their names.
        for (columns, numbers) in groups.values_mut().filter(|(_, numbers)| !is_in_turn(numbers)) {
            let mut pairs = Vec::from_iter(numbers.iter().copied().zip(columns.iter().copied()));
            pairs.sort_unstable();
            (*numbers, *columns) = pairs.into_iter().unzip();
        }
        let is_run = |((_, is_month), (_, numbers)): &(&(&str, bool), &Run)| {
            // A table of named months may hold one season.
            let is_whole = if *is_month {
                step == Step::Months && numbers.len() >= FEWEST_MONTHS
            } else {
                numbers.len() == step.count()
            };
            let range = i64::from(step != Step::Hours)..=count;
            is_whole
                && numbers.len() <= step.count()
                && numbers.iter().all(|number| range.contains(number))
                && is_in_turn(numbers)
        };
        let mut runs = Vec::from_iter(groups.iter().filter(is_run));
        runs.sort_by_key(|(_, (columns, _))| columns[0]);
        let periods = &runs.first()?.1.1;
        runs.retain(|(_, (_, numbers))| numbers == periods);
        let ((stem, is_month), (_, numbers)) = runs.first()?;
        let is_named_for_its_end = step == Step::Months
            && numbers[0] > 1
            && grid.headings.iter().any(|heading| heading.is_called("wateryear wy"));
        let first = numbers[0] - if is_named_for_its_end { 12 } else { 0 };
        let names_the_step = is_among(&stem.to_lowercase(), "hr hour hora month mes day dia");
        let name = |stem: &str| if stem.chars().count() < 2 || names_the_step { "Value".into() } else { stem.into() };
        Some(Self {
            step,
            periods: (first..).take(numbers.len()).collect(),
            groups: runs.iter().map(|((stem, _), (columns, _))| (name(stem), columns.clone())).collect(),
            // Twelve or 24 numbered columns may as well be gauges.
            is_read: *is_month || step == Step::Days || names_the_step,
            is_dated: false,
        })
    }

    /// The columns that follow the time, with at most a total after them. Unless it `is_given`, they must have no names.
    fn unnamed(grid: &Grid, step: Step, time: &TimePlan, is_given: bool) -> Option<Self> {
        let after = time.columns().into_iter().max()? + 1..grid.width();
        let is_period = |column: &usize| {
            grid.contents[*column] == Content::Numbers
                && !grid.headings[*column].mentions("annual year total sum mean max")
        };
        let mut columns = Vec::from_iter(after.filter(is_period));
        columns.len().checked_sub(step.count()).filter(|spare| *spare <= 1)?;
        columns.truncate(step.count());
        let (periods, groups) = ((1..=step.count() as i64).collect(), vec![("Value".into(), columns)]);
        (is_given || grid.named.is_none()).then_some(Self { step, periods, groups, is_read: false, is_dated: false })
    }

    /// In a yearbook: the column of days beside the months, under a title that gives the year.
    fn day_under_titles(&self, grid: &Grid, taken: &[usize]) -> Option<(usize, YearTitle)> {
        let day = (0..*taken.iter().min()?)
            .find(|column| self.step == Step::Months && grid.is_whole_within(*column, 1, 31))?;
        Some((day, YearTitle::above(grid)?))
    }

    /// Whether each row is one year, one month or one day, as the step needs; or one day of every month.
    fn suits(&self, grid: &Grid, time: &TimePlan, trial: &Trial) -> bool {
        let (days, is_single) = (trial.step() / DAY, trial.distinct.len() == 1);
        let is_day_of_each_month = match time.base {
            Base::Parts { month: None, day: Some(day), .. } => grid.is_whole_within(day, 1, 31),
            _ => matches!(time.base, Base::DaysUnderTitles(..)),
        };
        time.clock() == Clock::Calendar
            && match self.step {
                Step::Months => days >= 365.0 || is_day_of_each_month || is_single,
                Step::Days => (28.0..=31.0).contains(&days) || is_single,
                _ => days == 1.0 || is_single,
            }
    }

    /// Whether the days that a month lacks have readings all the same, as they would if the columns were gauges.
    fn fills_every_day(&self, grid: &Grid, trial: &Trial) -> bool {
        let is_short =
            |time: &Option<f64>| self.step == Step::Days && time.is_some_and(|time| self.time(time, 31).is_none());
        let short = grid.rows.iter().zip(&trial.times).filter(|(_, time)| is_short(time));
        let cells = Vec::from_iter(short.filter_map(|(row, _)| row.cells.get(self.groups[0].1[30]).copied()));
        share(cells.windows(2).map(|pair| pair[0] != pair[1])) > 0.5
    }

    /// Names each group's first column for the quantity. Its other columns, and totals beside them, are no channels.
    pub(super) fn rename(&self, grid: &mut Grid) {
        // Where the columns name only their periods, a title may name the load, as `Daily rainfall (mm) 1990` does.
        let titles = grid.preamble().iter().take(grid.header.unwrap_or(0)).map(|title| {
            Heading::new(title.trim_end_matches(|letter: char| !letter.is_alphabetic() && !")]".contains(letter)))
        });
        let title = titles
            .take(20)
            .find(|title| names::merit(title) >= Some(30))
            .filter(|_| self.groups.len() == 1)
            .unwrap_or_default();
        for (column, heading) in grid.headings.iter_mut().enumerate() {
            let group = self.groups.iter().find(|(_, columns)| columns.contains(&column));
            match group {
                Some((name, columns)) if columns[0] == column => {
                    heading.name.clone_from(name);
                    if name == "Value" && heading.unit.is_empty() && !title.name.is_empty() {
                        heading.meaning.clone_from(&title.name);
                        heading.unit =
                            Some(title.unit.clone()).filter(|unit| units::is_known(unit)).unwrap_or_default();
                    }
                }
                None if grid.contents[column] != Content::Numbers || names::merit(heading).is_none() => {}
                _ => (heading.is_unread, heading.is_no_load) = (true, true),
            }
        }
    }

    /// The time of one period of a row; `None` if there is no such day.
    pub fn time(&self, row: f64, period: i64) -> Option<f64> {
        let [year, month, day] = stamp::date_of(stamp::to_microseconds(row))?;
        Some(stamp::to_seconds(match self.step {
            Step::Months => stamp::midnight(year + (period - 1).div_euclid(12), (period - 1).rem_euclid(12) + 1, day)?,
            Step::Days => stamp::midnight(year, month, period)?,
            _ => stamp::midnight(year, month, day)? + period * stamp::HOUR,
        }))
    }
}
