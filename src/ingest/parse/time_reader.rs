//! Reads the time of each row.

use jiff::fmt::strtime;

use super::cells::Cells;
use super::century::{Century, a_century_earlier};
use super::time_plan::{Addend, Base, TimePlan};
use crate::ingest::bytes::decode;
use crate::ingest::date_order::{self, Order};
use crate::ingest::entry::Entry;
use crate::ingest::number::{self, Marks};
use crate::ingest::refusal::Refusal;
use crate::ingest::seconds::{DAY, HOUR, MINUTE, YEAR};
use crate::ingest::sniff::{Grid, first_month_of_water_year, is_digits};
use crate::ingest::stamp::{self, Day, IsoReader, Stamp, StampReader};
use crate::notice::Result;
use crate::record::Clock;
use crate::settings::{DateOrder, Decimal, Settings, TimeUnit};

pub(in crate::ingest) struct TimeReader {
    pub plan: TimePlan,
    pub clock: Clock,
    pub order: Order,
    /// Set when a date shows that the earlier ones were read the wrong way round, or in the wrong century.
    pub correction: Option<fn(f64) -> f64>,
    /// The first zone met; later ones are brought to it.
    pub offset: Option<i64>,
    pub has_mixed_zones: bool,
    pub(super) century: Century,
    /// The year of the last title, and the last day under it.
    page: Option<(i64, i64)>,
    pub has_carried_dates: bool,
    /// Many rows leave their date to the one above, as merged cells do. With it, the last date that was written.
    carried: Option<Option<(i64, Option<i64>)>>,
    /// The user has not set the order of day and month; and the rows that can be read only in the other.
    is_order_inferred: bool,
    contrary_rows: usize,
    first_contrary: (usize, String),
    pub exchanges_dates: bool,
    /// The mark in numeric times, where they prove it or the user gives it.
    decimal: Option<Decimal>,
    iso: IsoReader,
    stamps: StampReader,
    rows: usize,
    /// For times of day: the last, and the midnight before it.
    last_clock: (i64, i64),
    /// They state their days, so one that goes back is out of order, and starts no new day.
    counts_days: bool,
    first_month_of_water_year: Option<i64>,
}

impl TimeReader {
    pub fn new(plan: TimePlan, grid: &Grid, settings: &Settings) -> Self {
        let first = plan.columns().first().copied();
        let order = match plan.base {
            Base::Dates(column) => settings.dates.or_else(|| evident_order(grid, column)),
            _ => None,
        };
        // HOBO writes "Date Time, GMT-04:00".
        let stated_zone = |column: usize| {
            let written = &grid.headings[column].written;
            stamp::zone(written[written.find("GMT")?..].trim_end_matches(')').as_bytes())
        };
        Self {
            clock: plan.clock(),
            order: order.map_or(Order::Irrelevant, Order::Known),
            correction: None,
            offset: plan.columns().into_iter().find_map(stated_zone),
            has_mixed_zones: false,
            century: Century::new(settings.century),
            page: match &plan.base {
                Base::DaysUnderTitles(_, title) => {
                    grid.preamble().iter().rev().find_map(|line| Some((title.year_in(line)?, 0)))
                }
                _ => None,
            },
            has_carried_dates: false,
            carried: first
                .filter(|column| 5 * grid.column(*column).filter(|cell| cell.is_empty()).count() >= grid.rows.len())
                .map(|_| None),
            is_order_inferred: settings.dates.is_none(),
            contrary_rows: 0,
            first_contrary: Default::default(),
            exchanges_dates: settings.exchange_dates == Some(true) && plan.clock() == Clock::Calendar,
            decimal: first
                .and_then(|column| Marks::of(grid.column(column).map(str::as_bytes)).proven())
                .or(settings.decimal),
            iso: IsoReader::default(),
            stamps: StampReader::default(),
            rows: 0,
            last_clock: (0, 0),
            counts_days: matches!(plan.base, Base::TimesOfDay(column) if grid.column(column).any(|cell| cell.contains(" day"))),
            first_month_of_water_year: first_month_of_water_year(grid, &plan.base),
            plan,
        }
    }

    /// The time of a row in seconds. Call it once for each row, as some times are counted.
    #[inline]
    pub fn read(&mut self, cells: &Cells) -> Option<f64> {
        let time = self.as_written(cells)?;
        Some(if self.exchanges_dates { date_order::exchanged(time) } else { time })
    }

    #[inline]
    fn as_written(&mut self, cells: &Cells) -> Option<f64> {
        let date = match self.plan.base {
            Base::Dates(column) => {
                let date = match (cells.entries.get(column), cells.get(column)) {
                    (Some(&Entry::Moment(time)), _) => self.placed(stamp::to_seconds(time)).map(|_| (time, None)),
                    (_, []) => return self.with_carried_date(cells),
                    (_, cell) => self.iso.read(cell).or_else(|| self.date(cell)),
                };
                self.carried = self.carried.map(|_| date);
                date?
            }
            Base::Parts { year, month, day } => (self.parts(cells, year, month, day)?, None),
            Base::Pattern { ref columns, ref pattern } => {
                let text = Vec::from_iter(columns.iter().map(|column| cells.get(*column))).join(&b' ');
                let (midnight, clock, offset) = by_pattern(pattern, &text)?;
                let is_short = pattern.contains("%y") || pattern.contains("%D");
                (self.in_century(midnight, is_short)? + clock, offset)
            }
            Base::DaysUnderTitles(day, _) => {
                // Days that start again with no new title are of no known year.
                let day = whole(cells.get(day)).filter(|day| *day <= 31)?;
                self.page = self.page.filter(|(_, last)| *last < day).map(|(year, _)| (year, day));
                (stamp::midnight(self.page?.0, 1, day)?, None)
            }
            Base::Numbers { column, unit, .. } => {
                let number = match cells.entries.get(column) {
                    Some(&Entry::Number(number)) => Some(number).filter(|number| number.is_finite()),
                    _ => self.number(cells.get(column)),
                }?;
                let seconds = seconds(number, unit)?;
                if !matches!(unit, TimeUnit::Excel | TimeUnit::Matlab | TimeUnit::Julian)
                    && self.plan.addends.is_empty()
                {
                    return self.placed(seconds);
                }
                (seconds.abs() < stamp::MOST_SECONDS).then_some(())?;
                // A serial date is good to about a microsecond, and is usually written with fewer digits.
                (stamp::to_microseconds(self.placed((seconds * 1e3).round() / 1e3)?), None)
            }
            Base::TimesOfDay(column) => {
                let clock = Stamp::parse(cells.get(column)).filter(|stamp| stamp.day == Day::Absent)?.clock;
                let (last, midnight) = self.last_clock;
                let is_new_day = !self.counts_days && clock < last - stamp::DAY / 2;
                let midnight = midnight.saturating_add(if is_new_day { stamp::DAY } else { 0 });
                self.last_clock = (clock, midnight);
                return self.placed(stamp::to_seconds(midnight.saturating_add(clock)));
            }
            Base::Segments(ref mut segments) => {
                let seconds = segments.next(cells.get(segments.x_column), self.clock == Clock::Calendar)?;
                return self.placed(seconds);
            }
            Base::Rows { interval, .. } => {
                self.rows += 1;
                return self.placed((self.rows - 1) as f64 * interval);
            }
        };
        self.with_addends(date, cells)
    }

    /// Takes a line that is no row.
    pub fn note_title(&mut self, line: impl FnOnce() -> String) {
        if let Base::DaysUnderTitles(_, title) = &self.plan.base {
            self.page = title.year_in(&line()).map(|year| (year, 0)).or(self.page);
        }
    }

    fn with_carried_date(&mut self, cells: &Cells) -> Option<f64> {
        // A date with a time of its own belongs to one row.
        let date =
            self.carried?.filter(|(time, _)| time % stamp::DAY == 0 && cells.iter().any(|cell| !cell.is_empty()))?;
        self.has_carried_dates = true;
        self.with_addends(date, cells)
    }

    /// Whether [`Self::read`] takes this typed cell as it is.
    pub fn takes(&self, column: usize, entry: &Entry) -> bool {
        match (&self.plan.base, entry) {
            (Base::Dates(own), Entry::Moment(_)) | (Base::Numbers { column: own, .. }, Entry::Number(_)) => {
                *own == column
            }
            _ => false,
        }
    }

    /// For a line that gave no time. Refuses a file whose dates turn round, since those that can be read both ways
    /// would be misread in silence.
    pub fn check_order(&mut self, number: usize, cells: &Cells) -> Result<()> {
        let (Base::Dates(column), Order::Known(order), true) = (&self.plan.base, self.order, self.is_order_inferred)
        else {
            return Ok(());
        };
        let other = if order == DateOrder::Dmy { DateOrder::Mdy } else { DateOrder::Dmy };
        let is_contrary = |stamp: Stamp| stamp.day.midnight(order).is_none() && stamp.day.midnight(other).is_some();
        if order == DateOrder::Ymd || !Stamp::parse(cells.get(*column)).is_some_and(is_contrary) {
            return Ok(());
        }
        if self.contrary_rows == 0 {
            self.first_contrary = (number, decode(cells.get(*column)).into());
        }
        self.contrary_rows += 1;
        // One or two may be slips of the pen.
        if self.contrary_rows < 3 {
            return Ok(());
        }
        let (line, example) = self.first_contrary.clone();
        Err(Refusal::OrderChanges { order: date_order::describe(order), line, example }.into())
    }

    #[inline]
    fn with_addends(&mut self, (mut time, mut offset): (i64, Option<i64>), cells: &Cells) -> Option<f64> {
        for &(column, addend) in &self.plan.addends {
            match (cells.get(column), addend) {
                ([], _) => {}
                (cell, Addend::Zone) => offset = stamp::zone(cell).or(offset),
                (cell, Addend::Clock) if cell.len() != 4 || !is_digits(cell) => {
                    let stamp = Stamp::parse(cell).filter(|stamp| stamp.day == Day::Absent)?;
                    (time, offset) = (time + stamp.clock, stamp.offset.or(offset));
                }
                (cell, Addend::Count(unit)) => {
                    let most = if unit < stamp::SECOND { 999.0 } else { 61.0 };
                    let count = number::parse_ungrouped(cell).filter(|count| (0.0..=most).contains(count))?;
                    time += (count * unit as f64 / 1e3).round() as i64 * 1000;
                }
                (cell, Addend::Packed { .. } | Addend::Clock) => {
                    let has_seconds = addend == Addend::Packed { has_seconds: true };
                    let packed = whole(cell)? * if has_seconds { 1 } else { 100 };
                    let (hour, minute, second) = (packed / 10_000, packed / 100 % 100, packed % 100);
                    let seconds = (hour <= 24 && minute < 60).then_some(3600 * hour + 60 * minute + second)?;
                    time += seconds * stamp::SECOND;
                }
            }
        }
        if let Some(own) = offset {
            let first = *self.offset.get_or_insert(own);
            self.has_mixed_zones |= first != own;
            time += first - own;
        }
        Some(stamp::to_seconds(time))
    }

    fn number(&self, cell: &[u8]) -> Option<f64> {
        self.decimal.map_or_else(|| number::parse_ungrouped(cell), |decimal| number::parse(cell, decimal))
    }

    /// Puts a number of seconds on the record's clock, if it is within the range of that clock.
    fn placed(&self, seconds: f64) -> Option<f64> {
        if self.clock == Clock::Elapsed {
            return (seconds.abs() < 1e15).then_some(seconds + 0.0);
        }
        let is_in_range = (-570.0 * YEAR..331.0 * YEAR).contains(&seconds);
        is_in_range.then(|| stamp::to_seconds(self.plan.origin.unwrap_or(0) + stamp::to_microseconds(seconds)))
    }

    fn date(&mut self, cell: &[u8]) -> Option<(i64, Option<i64>)> {
        let stamp = self.stamps.read(cell)?;
        let (mut order, mut is_short) = (DateOrder::Dmy, matches!(stamp.day, Day::Short(_)));
        if let Day::Open { fields: [first, second, third], .. } = stamp.day {
            is_short = third < 100;
            match self.order {
                Order::Known(known) => order = known,
                _ if first.max(second) > 12 => {
                    order = if first > 12 { DateOrder::Dmy } else { DateOrder::Mdy };
                    stamp.day.midnight(order)?;
                    if self.order == Order::Open && order == DateOrder::Mdy {
                        self.correction = Some(date_order::exchanged);
                    }
                    self.order = Order::Known(order);
                }
                _ if first != second => self.order = Order::Open,
                _ => {}
            }
        }
        Some((self.in_century(stamp.day.midnight(order)?, is_short)? + stamp.clock, stamp.offset))
    }

    fn in_century(&mut self, midnight: i64, is_short: bool) -> Option<i64> {
        let (midnight, were_late) = if is_short { self.century.place(midnight)? } else { (midnight, false) };
        if were_late {
            self.correction = Some(a_century_earlier);
        }
        Some(midnight)
    }

    fn parts(&mut self, cells: &Cells, year: usize, month: Option<usize>, day: Option<usize>) -> Option<i64> {
        let year = whole(cells.get(year)).or_else(|| stamp::first_of_two_years(cells.get(year)))?;
        let (is_short, year) = (year < 100, stamp::full_year(year));
        let day = day.map_or(Some(1), |day| whole(cells.get(day)))?.max(1);
        let midnight = match month.map(|month| cells.get(month)) {
            Some(month) => {
                let month = whole(month).or_else(|| stamp::month_named(month))?.max(1);
                let is_in_year_before = self.first_month_of_water_year.is_some_and(|first| month >= first);
                stamp::midnight(year - i64::from(is_in_year_before), month, day)
            }
            None => Some(stamp::midnight(year, 1, 1).filter(|_| day <= 366)? + (day - 1) * stamp::DAY),
        };
        self.in_century(midnight?, is_short)
    }
}

/// The midnight, the time of day and the zone of a `text`. A month or a day that the pattern lacks is the first.
fn by_pattern(pattern: &str, text: &[u8]) -> Option<(i64, i64, Option<i64>)> {
    let parsed = strtime::parse(pattern, text).ok()?;
    let year = i64::from(parsed.year()?);
    let year = if pattern.contains("%y") || pattern.contains("%D") { stamp::full_year(year % 100) } else { year };
    let start = stamp::midnight(year, parsed.month().unwrap_or(1).into(), parsed.day().unwrap_or(1).into())?;
    let days = i64::from(parsed.day_of_year().map_or(0, |day| day - 1));
    let clock = parsed.to_time().ok()?.duration_since(jiff::civil::Time::midnight()).as_micros() as i64;
    Some((start + days * stamp::DAY, clock, parsed.offset().map(|offset| i64::from(offset.seconds()) * stamp::SECOND)))
}

fn whole(cell: &[u8]) -> Option<i64> {
    number::parse_ungrouped(cell)
        .filter(|number| (0.0..1e6).contains(number) && number.fract() == 0.0)
        .map(|number| number as i64)
}

fn seconds(number: f64, unit: TimeUnit) -> Option<f64> {
    Some(match unit {
        TimeUnit::Nanoseconds | TimeUnit::UnixNanoseconds => number / 1e9,
        TimeUnit::Microseconds | TimeUnit::UnixMicroseconds => number / 1e6,
        TimeUnit::Milliseconds | TimeUnit::UnixMilliseconds => number / 1e3,
        TimeUnit::Seconds | TimeUnit::Unix => number,
        TimeUnit::Minutes => number * MINUTE,
        TimeUnit::Hours => number * HOUR,
        TimeUnit::Days => number * DAY,
        TimeUnit::Years => number * YEAR,
        // Each of these days is 1 January 1970.
        TimeUnit::Excel => (number - 25_569.0) * DAY,
        TimeUnit::Labview => number - 24_107.0 * DAY,
        TimeUnit::Matlab => (number - 719_529.0) * DAY,
        TimeUnit::Julian => (number - 2_440_587.5) * DAY,
        TimeUnit::CalendarYear => {
            let start = stamp::midnight(number as i64, 1, 1)?;
            let end = stamp::midnight(number as i64, 12, 31)? + stamp::DAY;
            stamp::to_seconds(start) + number.fract() * stamp::to_seconds(end - start)
        }
    })
}

/// The order of day, month and year, where the heading or the first rows show it.
fn evident_order(grid: &Grid, column: usize) -> Option<DateOrder> {
    let stamps = || grid.column(column).filter_map(|cell| Stamp::parse(cell.as_bytes()));
    let Day::Open { dotted, .. } = stamps().next()?.day else { return None };
    let dates: Vec<[i64; 3]> = stamps()
        .filter_map(|stamp| if let Day::Open { fields, .. } = stamp.day { Some(fields) } else { None })
        .collect();
    let heading = &grid.headings[column];
    let format: String = format!("{}{}", heading.written, heading.unit).to_lowercase().replace(['/', '-', '.'], "");
    let changes = |field: usize| dates.windows(2).filter(|pair| pair[0][field] != pair[1][field]).count();
    // In 24-01-31 the last number moves fastest. In yearly rows it does too, but nothing else moves at all.
    let is_year_first = dates.iter().all(|date| (1..=31).contains(&date[2]) && date[1] <= 12)
        && changes(2) > 3 * changes(0).max(changes(1))
        && (changes(1) > 0 || changes(2) + 1 < dates.len());
    let above = |field: usize, limit: i64| dates.iter().filter(|date| date[field] > limit).count();
    if format.contains("yymmdd") && dates[0][2] < 100 || is_year_first || 2 * above(0, 31) > dates.len() {
        Some(DateOrder::Ymd)
    } else if above(0, 12) != above(1, 12) {
        Some(if above(0, 12) > above(1, 12) { DateOrder::Dmy } else { DateOrder::Mdy })
    } else if format.contains("mmddyy") {
        Some(DateOrder::Mdy)
    } else {
        (dotted || format.contains("ddmmyy")).then_some(DateOrder::Dmy)
    }
}
