//! Every choice a user can make, and its `key=value` form.

mod action;
mod bridge;
mod derivations;
mod hydrology;
mod layout;
mod lessons;
mod loads;
mod metocean;
mod typed;
mod values;

pub(crate) use action::Action;
pub(crate) use bridge::{Cleaning, Code, Effect, Points};
pub(crate) use derivations::{Condition, Filter, Moving, Statistic};
pub(crate) use hydrology::{LMomentFamily, PeriodBasis, Positions, RegionalSkew};
pub(crate) use layout::{Delimiter, Line, RowKind, Step};
pub(crate) use lessons::Lesson;
pub(crate) use loads::{Column, Label, Units};
pub(crate) use metocean::{By, COMPASS, Classes, Crests, DirectionMeans, HsKind, PeriodKind, WaveHeights, WindLaw};
#[cfg(feature = "page")]
pub(crate) use typed::Habit;
pub(crate) use values::*;

use crate::notice::{Misuse, Result};
use crate::record::{Kind, Load, Tail};
use crate::time::{DAY, Duration, HOUR, SECOND, YEAR};

/// The first part of the work that a setting changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    /// Which built-in input.
    Input,
    /// How bytes become readings.
    Reading,
    /// How readings become a record.
    Record,
    /// How the models are fitted to it.
    Fit,
    /// How the loads change, and what is known of those that were not measured.
    Change,
    /// What is asked of them.
    Question,
    /// What is shown of the answers. It changes no figure.
    Display,
}

/// What else the page, a link or a stage must know of a setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Trait {
    /// It speaks of one column's loads, and would silently mislead on another's.
    OfColumn,
    /// It is given in the unit of the loads.
    InLoads,
    /// It changes that unit.
    OfUnit,
    /// It names columns, which another sheet does not have.
    NamesColumns,
    /// It holds times on the record's clock.
    InTimes,
    /// Its value is long, and needs a wide field.
    Wide,
    /// It would replace a part of the paper's published summary.
    NeedsRecord,
    /// It speaks of the service life, and so changes no fit.
    OfLife,
    /// It speaks of vehicles on a bridge.
    OfBridge,
}

/// Another column that is needed beside the loads. The reader finds the last two, unless they are named.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    Named(String),
    Direction,
    WavePeriod,
}

pub(crate) struct Key {
    pub name: &'static str,
    pub scope: Scope,
    /// What it takes, in words.
    pub expected: &'static str,
    traits: &'static [Trait],
}

impl Key {
    pub fn named(name: &str) -> Option<&'static Self> {
        KEYS.iter().find(|key| key.name == name)
    }

    /// For `key` or `key@column`.
    pub fn of(written: &str) -> Option<&'static Self> {
        Self::named(written.split_once('@').map_or(written, |(plain, _)| plain))
    }

    /// Whether one column may have a value of its own. The columns are read together, and shown one at a time.
    pub fn may_differ(&self) -> bool {
        !matches!(self.scope, Scope::Input | Scope::Reading | Scope::Display)
    }

    /// Whether the page gives it to the open column alone.
    pub fn is_own(&self) -> bool {
        self.is(Trait::OfColumn) && self.may_differ()
    }

    pub fn is(&self, wanted: Trait) -> bool {
        self.traits.contains(&wanted)
    }
}

/// The longest text a setting may hold.
const LONGEST_VALUE: usize = 4000;

/// The longest name of a unit.
pub(crate) const LONGEST_UNIT: usize = 40;

fn is_unit(text: &impl AsRef<str>) -> bool {
    text.as_ref().chars().count() <= LONGEST_UNIT
}

/// One for each lane.
fn are_factors(factors: &impl AsRef<[f64]>) -> bool {
    factors.as_ref().len() <= 20 && factors.as_ref().iter().all(|factor| (0.0..=10.0).contains(factor))
}

/// In m. The laws of the wind's profile are not meant for more.
fn is_height(height: &f64) -> bool {
    (1.0..=300.0).contains(height)
}

fn is_averaging_time(time: &Duration) -> bool {
    (SECOND..=HOUR).contains(time)
}

/// `where` is a keyword, so its field is `r#where`.
const fn unescaped(field: &str) -> &str {
    if field.len() > 2 && field.as_bytes()[1] == b'#' { field.split_at(2).1 } else { field }
}

macro_rules! settings {
    ($($scope:ident { $($key:ident: $type:ty, $expected:literal $(, $valid:expr)? $(=> $($trait:ident),+)?;)* })*) => {
        /// The choices of a user. Whatever is not set is chosen automatically.
        ///
        /// # Examples
        ///
        /// ```
        /// let mut settings = pulsemax::Settings::default();
        /// settings.set("horizons", "1y,50y")?;
        /// assert!(settings.set("theta", "1.5").is_err());
        /// # Ok::<(), pulsemax::Error>(())
        /// ```
        #[derive(Clone, Debug, Default, PartialEq)]
        pub struct Settings {
            $($(pub(crate) $key: Option<$type>,)*)*
            /// What holds for one column alone: `key@column`, and the written value.
            pub(crate) of_columns: Vec<(String, String)>,
        }

        pub(crate) const KEYS: &[Key] = &[$($(Key {
            name: unescaped(stringify!($key)),
            scope: Scope::$scope,
            expected: $expected,
            traits: &[$($(Trait::$trait),+)?],
        },)*)*];

        impl Settings {
            /// Returns false, and changes nothing, if the key does not take this text.
            fn store(&mut self, key: &str, text: Option<&str>) -> bool {
                match key {
                    $($(_ if key == const { unescaped(stringify!($key)) } => {
                        let value = text.and_then(<$type>::read)$(.filter($valid))?;
                        if value.is_some() != text.is_some() {
                            return false;
                        }
                        self.$key = value;
                    })*)*
                    _ => return false,
                }
                true
            }

            /// The written form of a setting, if it is set.
            pub fn get(&self, key: &str) -> Option<String> {
                match key {
                    $($(_ if key == const { unescaped(stringify!($key)) } => self.$key.as_ref().map(Value::write),)*)*
                    _ => None,
                }
            }
        }
    };
}

settings! {
    Input {
        example: Example, "paper, bridge, traffic, flood, offshore or lab";
        channel: String, "the name of the row that is open in a table, such as a gauge, a duration or a sector" => NamesColumns;
        lab_theta: f64, "a number from 0.1 to 1", |theta| (0.1..=1.0).contains(theta);
        lab_shape: f64, "a number from -0.3 to 0.3", |shape| shape.abs() <= 0.3;
        lab_sigma: f64, "a number from 0 to 1.5", |sigma| (0.0..=1.5).contains(sigma);
        lab_length: Duration, "a duration from 2d to 10y", |length| (2.0 * DAY..=10.0 * YEAR).contains(length);
        lab_seed: u64, "a whole number";
    }
    Reading {
        value: String, "a column's name, or its position from 1" => NamesColumns, Wide;
        channels: Vec<String>, "all, a list of up to 200 columns, or files to compare the files", |list| list.len() <= 200
            => NamesColumns;
        combine: Vec<Weighted>, "a list of weight:column, such as 0.5:SG1,-0.5:SG2", |list| list.len() <= 50 => NamesColumns, Wide;
        r#where: String, "column:label for one series of a long table, or none to pool its rows" => NamesColumns, Wide;
        series: Vec<String>, "up to 3 columns whose labels tell series apart", |list| list.len() <= 3 => NamesColumns;
        time: String, "a column's name, its position from 1, a list of columns from the year down, or none" => NamesColumns, Wide;
        time_format: String, "a pattern of strftime, such as %d %m %Y %H:%M", |pattern| pattern.contains('%');
        century: usize, "the first of the hundred years that two digits stand for, such as 1900", |year| (1400..=2200).contains(year);
        across: Step, "months, days or hours if each has a column, or none" => NamesColumns;
        header: Line, "the number of the line of names, or none" => NamesColumns;
        first_row: usize, "the number of a line, from 1", |line| *line > 0 => NamesColumns;
        last_row: usize, "the number of a line, from 1", |line| *line > 0 => NamesColumns;
        sheet: String, "a sheet's name, or its position from 1";
        encoding: String, "the name of an encoding, such as utf-8 or windows-1251";
        delimiter: Delimiter, "comma, semicolon, tab, space, pipe or any one character";
        widths: Vec<usize>, "a list of the columns' widths, such as 8,5,5", |list| list.iter().all(|width| (1..=1000).contains(width));
        decimal: Decimal, "point or comma";
        dates: DateOrder, "dmy, mdy or ymd";
        exchange_dates: bool, "yes to exchange day and month wherever the day is 12 or less, or no";
        time_unit: TimeUnit, "ns, us, ms, s, min, h, d, y, excel, matlab, labview, julian, unix, unix_ms, unix_us, unix_ns or year";
        interval: Duration, "a duration such as 0.01s, 30min or 1d";
        missing: Vec<String>, "a list such as NA,-999, or none" => OfColumn, Wide;
        blank: Blank, "missing or calm" => OfColumn;
        calm: Vec<String>, "a list of words for a calm or a trace, such as Ip" => OfColumn;
        flags: bool, "yes or no";
        bad_flags: Vec<String>, "a list of the flags whose readings are left out, such as 6,C or Quality:6";
        regulated: bool, "no to leave out the USGS peaks with the code 6 or C, or yes";
        keep_rows: Vec<RowKind>, "a list of repeats, totals and odd_times";
        join: bool, "yes to make one record of files that overlap in time and disagree, or no";
        differences: bool, "yes if the column is a running total, or no" => OfColumn;
        covariate: String, "a column's name, its position from 1, or none" => NamesColumns;
        filter: Filter, "column:low..high, with ; between several, such as direction:345..15" => NamesColumns, Wide;
        by: By, "month or sector";
        associated: Vec<String>, "a list of up to 12 columns", |list| list.len() <= 12 => OfColumn, NamesColumns, Wide;
        contour: Vec<String>, "two different columns", |list| matches!(&list[..], [one, other] if one != other)
            => OfColumn, NamesColumns;
        largest_wave: bool, "yes for the largest wave and crest, or no" => OfColumn;
        wave_period: String, "the column of the waves’ period, in seconds" => OfColumn, NamesColumns;
        vehicles: bool, "yes if each row is a vehicle with its axles, or no";
        axle_loads: String, "the column of the first axle’s load" => NamesColumns;
        other_wheels: String, "the column of the first axle’s other wheel, whose loads are added, or none" => NamesColumns;
        axle_spacings: String, "the column of the first spacing" => NamesColumns;
        lane: String, "the column of the lanes, or none" => NamesColumns;
        direction: String, "the column of the directions, or none" => NamesColumns;
        speed: String, "the column of the vehicles’ speeds, or none" => NamesColumns;
        weight_unit: String, "the unit of the axle loads, such as kN, t, kg, 100 kg, kip or lb", is_unit;
        spacing_unit: String, "the unit of the spacings, such as m, dm, cm, mm, ft or in", is_unit;
        speed_unit: String, "the unit of the vehicles’ speeds, such as m/s, km/h or mph", is_unit;
    }
    Record {
        spans: Vec<f64>, "a list of up to 10 spans, each from 0.5 to 2000 m, such as 15,15",
            |spans| spans.len() <= 10 && spans.iter().all(|span| (0.5..=2000.0).contains(span)) => OfBridge;
        effect: Effect, "moment, shear, reaction or total" => OfBridge;
        at: Vec<f64>, "a list of up to 50 places, in m from the left end", |places| places.len() <= 50 => OfBridge;
        influence: Points, "2 to 300 points x:y with x in m and rising, such as 0:0,10:5,20:0" => OfBridge, Wide;
        lane_factors: Vec<f64>, "a list of factors from 0 to 10, one for each lane", are_factors => OfBridge;
        opposite_factors: Vec<f64>, "the same list for the lanes of the second direction", are_factors => OfBridge;
        dynamic: f64, "a factor from 1 to 3", |factor| (1.0..=3.0).contains(factor) => OfBridge;
        cleaning: Cleaning, "basic, nchrp or enright" => OfBridge;
        upper_limits: bool, "yes, or no to keep the vehicles that are too heavy or too long for the rules" => OfBridge;
        meetings: bool, "yes, or no to let each vehicle cross alone" => OfBridge;
        strike: Vec<String>, "a list of vehicles, each as time/lane/weight in kN" => OfBridge, Wide;
        moving: Moving, "sum or mean, and up to 20 durations, such as sum:24h or mean:1d,7d" => Wide;
        step_correction: bool, "yes to correct moving sums and means for the fixed steps of the record, or no";
        sectors: usize, "a whole number from 2 to 36", |count| (2..=36).contains(count);
        class: f64, "a month from 1 to 12, or a direction in degrees", |class| (0.0..=360.0).contains(class);
        direction_means: DirectionMeans, "from or towards" => OfColumn;
        angle: f64, "an angle from 0 to 360 degrees", |angle| (0.0..=360.0).contains(angle);
        kind: Kind, "events, series or maxima";
        tail: Tail, "upper or lower" => OfColumn;
        detrend: Detrend, "none, offset or drift" => OfColumn;
        drift_window: Duration, "a duration such as 10min";
        scale: f64, "a number other than 0", |factor| *factor != 0.0 => OfColumn, OfUnit;
        file_unit: String, "the unit that the file's numbers are in, such as kN", is_unit => OfColumn, OfUnit;
        unit: String, "the unit to show the values in, such as kN", is_unit => OfColumn, OfUnit;
        trigger: Load, "a number" => OfColumn, InLoads;
        separation: Duration, "a duration such as 2s or 48h" => OfColumn;
        gap: Gap, "a duration such as 6h, or none";
        exposure: Duration, "a duration such as 11d";
        from: String, "a date, or an elapsed time such as 90s" => InTimes;
        to: String, "a date, or an elapsed time such as 90s" => InTimes;
        exclude: Vec<String>, "a list of times, or of ranges written start..end" => OfColumn, InTimes, Wide;
    }
    Fit {
        load_type: LoadType, "traffic, wind, wave, sea, flow, rain, snow or other" => OfColumn;
        shape_prior: ShapePrior, "mean:sd, such as 0.1:0.12, with a mean from -0.5 to 0.5 and an sd from 0.001 to 0.5"
            => OfColumn;
        between_years: f64, "a number from 0 to 2", |sd| (0.0..=2.0).contains(sd) => OfColumn;
        peak_window: Duration, "a duration from 1h to 180d", |window| (HOUR..=180.0 * DAY).contains(window);
        run: usize, "a whole number from 2 to 100000", |run| (2..=100_000).contains(run) => NeedsRecord;
        estimator: Estimator, "paper, runs, blocks, intervals, k_gaps, d_gaps or sliding_maxima" => Wide, NeedsRecord;
        theta: f64, "a number from 0.001 to 1", |theta| (0.001..=1.0).contains(theta);
        independent: bool, "yes or no";
        period: Duration, "a duration such as 1d";
        levels: Vec<f64>, "a count from 3 to 100, or a list of 3 to 100 levels", |levels| match levels[..] {
            [count] => count.fract() == 0.0 && (3.0..=100.0).contains(&count),
            _ => (3..=100).contains(&levels.len()),
        } => OfColumn, InLoads, NeedsRecord;
        draws: usize, "a whole number from 100 to 1000000", |draws| (100..=1_000_000).contains(draws);
        seed: u64, "a whole number";
        family: Family, "gumbel or frechet";
        threshold: Load, "a number" => OfColumn, InLoads, NeedsRecord;
        k: usize, "a whole number from 0 to 10000", |k| *k <= 10_000;
        d: usize, "a whole number from 0 to 10000", |d| *d <= 10_000;
        block_size: usize, "a whole number of events from 2 to 1000000", |size| (2..=1_000_000).contains(size);
        block: Duration, "a duration such as 1d or 1y";
        year_start: usize, "a month from 1 to 12, such as 10 for water years", |month| (1..=12).contains(month);
        distribution: LMomentFamily, "gev, glo, pe3 or gumbel" => Wide;
        training: f64, "a fraction from 0.05 to 0.9", |share| (0.05..=0.9).contains(share);
    }
    Change {
        trend: Trend, "none or linear";
        season: Season, "none, year, week or day";
        months: Months, "the first month and the last, such as 5..9";
        limit: Limit, "the value at which the sensor saturates, or none" => OfColumn, InLoads;
        upper_bound: Load, "a value that cannot be exceeded" => OfColumn, InLoads, OfLife;
        history: Rows, "a list of first year:last year:level, such as 1600:1950:300, or none",
            |rows| rows.all(|row| matches!(row, [first, last, level] if first <= last && level.is_finite()))
            => OfColumn, InLoads, Wide;
        historic: Rows, "a list of year:value, year:least:most or year:least:, such as 1655:180:300, or none",
            |rows| rows.all(|row| matches!(row, [_, load] if load.is_finite()) || matches!(row, [_, low, high] if low <= high))
            => OfColumn, InLoads, Wide;
        low_threshold: Load, "the flow below which a flood is a low outlier, or 0 for none", |flow| flow.number() >= 0.0
            => OfColumn, InLoads;
        regional_skew: RegionalSkew, "skew:mse, such as -0.1:0.3, with a skew from -3 to 3 and a positive mean square error"
            => OfColumn, Wide;
        start: String, "a date, or an elapsed time such as 5y" => OfLife;
        trend_after: TrendAfter, "continues or stops" => OfLife;
        growth: f64, "a fraction a year from -0.1 to 0.1", |growth| growth.abs() <= 0.1 => OfLife;
        covariate_value: f64, "a number" => OfLife;
    }
    Question {
        model: ModelName, "recommended, paper, gpd, gev, gumbel, lp3 or lmoments" => Wide;
        ask: Ask, "lifetime, level, characteristic or beta";
        life: Duration, "a duration such as 50y";
        horizons: Vec<Duration>, "a list of up to 20 durations, such as 1y,50y", |list| list.len() <= 20 => Wide;
        return_periods: Vec<Period>, "a list of up to 20 periods, such as 10,50,100 for years", |list| list.len() <= 20
            => Wide;
        period_basis: PeriodBasis, "recurrence for a rate of 1/T, or annual for a chance of 1/T in a year" => Wide;
        confidence: f64, "a number from 0.5 to 0.99", |level| (0.5..=0.99).contains(level);
        resamples: usize, "0 for none, or a whole number from 50 to 5000", |n| *n == 0 || (50..=5000).contains(n);
        keep: Vec<String>, "a list of the times of peaks, or of ranges written start..end, that are known to be real"
            => OfColumn, InTimes, Wide;
        load: Load, "a number" => OfColumn, InLoads;
        probability: f64, "a number between 0 and 1", |p| (1e-12..1.0).contains(p);
        return_period: Duration, "a duration such as 100y";
        traffic: f64, "a number from 0.01 to 1000", |factor| (0.01..=1000.0).contains(factor);
        resistance: Resistance, "a number, normal:mean:cov or lognormal:mean:cov, where cov is a fraction such as 0.1"
            => OfColumn, InLoads, Wide;
        dead: Variable, "a number, normal:mean:cov or lognormal:mean:cov, where cov is a fraction such as 0.1"
            => OfColumn, InLoads, Wide;
        decay: f64, "a fraction of the resistance a year, from 0 to 0.1", |decay| (0.0..=0.1).contains(decay);
        model_factor: Variable, "a positive number, or lognormal:mean:cov such as lognormal:1:0.1", |factor| factor.mean() > 0.0
            => Wide;
        target_beta: f64, "a number from 0 to 8", |beta| (0.0..=8.0).contains(beta);
        target_period: Duration, "a duration such as 1y, for an annual target";
        code: Code, "lm1 or hl93";
        code_lanes: usize, "a whole number from 1 to 20", |lanes| (1..=20).contains(lanes);
        independent_sum: Vec<Weighted>, "a list of up to 3 weight:name of a table’s rows, such as 1:traffic,0.8:wind",
            |list| list.len() <= 3 => NamesColumns, Wide;
        pulse_duration: Duration, "a duration such as 3d, for which each event lasts" => OfColumn;
        depth: f64, "the depth of the water, from 1 to 11000 m", |depth| (1.0..=11_000.0).contains(depth) => OfColumn;
        period_kind: PeriodKind, "tp, tz or t1" => OfColumn, Wide;
        hs_kind: HsKind, "hm0 or h13" => OfColumn, Wide;
        wave_heights: WaveHeights, "forristall or rayleigh" => OfColumn;
        crests: Crests, "short or long" => OfColumn;
        wind_law: WindLaw, "power, log or froya" => OfColumn;
        wind_height: f64, "a height from 1 to 300 m", is_height => OfColumn;
        to_height: f64, "a height from 1 to 300 m", is_height => OfColumn;
        averaging: Duration, "a duration from 1s to 1h", is_averaging_time => OfColumn;
        to_averaging: Duration, "a duration from 1s to 1h", is_averaging_time => OfColumn;
        shear_exponent: f64, "a number from 0 to 0.5", |exponent| (0.0..=0.5).contains(exponent) => OfColumn;
        roughness: f64, "a length from 0.00001 to 2 m", |length| (1e-5..=2.0).contains(length) => OfColumn;
        load_unit: String, "the unit of the values that are given for all columns, such as kN", is_unit;
    }
    Display {
        view: View, "answer, record, paper, checks or design";
        zoom: Vec<f64>, "two times in seconds, the earlier first", |ends| matches!(ends[..], [start, end] if start < end);
        lesson: Lesson, "clustering, run, arrivals, extrapolation, prior or meetings";
        positions: Positions, "weibull, cunnane or gringorten";
        project: String, "the name of the project, for the report", |text| text.chars().count() <= 200 => Wide;
        author: String, "the author of the report", |text| text.chars().count() <= 200 => Wide;
        notes: String, "notes for the report" => Wide;
        annex: bool, "yes for a report with the full working, or no";
    }
}

impl Settings {
    /// Sets one key from its written form. An empty value, or `auto`, clears it. Written as `key@column`, it
    /// holds for that column alone.
    ///
    /// # Errors
    ///
    /// Names a key that does not exist, or a value that its key does not take.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        if let Some((plain, _)) =
            key.split_once('@').filter(|(plain, _)| Key::named(plain).is_some_and(Key::may_differ))
        {
            let mut alone = Self::default();
            alone.set(plain, value)?;
            self.of_columns.retain(|(other, _)| other != key);
            self.of_columns.extend(alone.get(plain).map(|text| (key.into(), text)));
            return Ok(());
        }
        let Some(Key { expected, .. }) = Key::named(key) else {
            let known: Vec<&str> = KEYS.iter().map(|key| key.name).collect();
            return Err(Misuse::UnknownSetting { key, known: &known }.into());
        };
        let text = Some(value.trim()).filter(|text| !matches!(*text, "" | "auto"));
        if value.len() <= LONGEST_VALUE && self.store(key, text) {
            return Ok(());
        }
        Err(Misuse::BadValue { key, value, expected }.into())
    }

    /// The keys that are set, with their written forms.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (&'static str, String)> {
        KEYS.iter().filter_map(|key| Some((key.name, self.get(key.name)?)))
    }

    /// The same, followed by those of single columns.
    pub(crate) fn all_pairs(&self) -> impl Iterator<Item = (String, String)> {
        self.pairs().map(|(key, text)| (key.into(), text)).chain(self.of_columns.iter().cloned())
    }

    /// The pairs that turn files into events, those of single columns too. `join` only allows them to be made.
    pub(crate) fn making_events(&self) -> Vec<(String, String)> {
        let makes = |key: &Key| matches!(key.scope, Scope::Reading | Scope::Record) && key.name != "join";
        self.all_pairs().filter(|(key, _)| Key::of(key).is_some_and(makes)).collect()
    }

    /// Those that hold for one column.
    pub(crate) fn of_column(&self, name: &str) -> Self {
        let mut own = Self { of_columns: Vec::new(), channel: None, ..self.clone() };
        for (key, text) in &self.of_columns {
            if let Some((plain, _)) = key.split_once('@').filter(|(_, column)| *column == name) {
                own.store(plain, Some(text));
            }
        }
        own
    }

    /// Whether the files are compared, and not joined.
    pub(crate) fn compares_files(&self) -> bool {
        self.channels.as_deref().is_some_and(|list| list == ["files"])
    }

    /// Whether vehicles are to cross a bridge.
    pub(crate) fn has_bridge(&self) -> bool {
        self.all_pairs().any(|(key, _)| Key::of(&key).is_some_and(|key| key.is(Trait::OfBridge)))
    }

    /// All that the reader follows. A bridge needs the rows as vehicles, and Bulletin 17C leaves out regulated
    /// peaks unless the user has said that the flags stand. A depth asks for the largest wave, and a contour's first
    /// column is the load.
    pub(crate) fn of_reading(&self) -> Self {
        let is_one_record = self.channels.is_none() || self.compares_files();
        let vehicles = self.vehicles.or((is_one_record && self.has_bridge()).then_some(true));
        let regulated =
            self.regulated.or((self.model == Some(ModelName::Lp3) && self.flags.is_none()).then_some(false));
        let largest_wave = self.largest_wave.or(self.depth.map(|_| true));
        let value = self.value.clone().or_else(|| self.contour.as_ref().map(|columns| columns[0].clone()));
        Self { vehicles, regulated, largest_wave, value, ..self.within(&[Scope::Reading]) }
    }

    /// The models of annual extremes have their own convention.
    pub(crate) fn period_basis(&self) -> PeriodBasis {
        let is_annual = matches!(self.model, Some(ModelName::Lp3 | ModelName::LMoments));
        self.period_basis.unwrap_or(if is_annual { PeriodBasis::Annual } else { PeriodBasis::Recurrence })
    }

    /// Whether columns are needed side by side.
    pub(crate) fn reads_several(&self) -> bool {
        self.channels.is_some() || self.combine.is_some() || self.companions().next().is_some()
    }

    pub(crate) fn covariate_column(&self) -> Option<&str> {
        self.covariate.as_deref().filter(|name| *name != "none")
    }

    /// The other columns that are needed on the rows of the loads.
    pub(crate) fn companions(&self) -> impl Iterator<Item = Need> {
        let filtered = self.filter.iter().flat_map(|filter| &filter.0).map(|condition| condition.column.as_str());
        let listed = self.associated.iter().chain(&self.contour).flatten().map(String::as_str);
        let named = self.covariate_column().into_iter().chain(filtered).chain(listed);
        (named.map(|name| Need::Named(name.into())))
            .chain((self.by == Some(By::Sector)).then_some(Need::Direction))
            .chain((self.largest_wave == Some(true)).then_some(Need::WavePeriod))
    }

    /// Only the settings whose keys pass, and none of single columns.
    pub(crate) fn filter(&self, keep: impl Fn(&Key) -> bool) -> Self {
        let mut kept = Self { of_columns: Vec::new(), ..self.clone() };
        for key in KEYS.iter().filter(|key| !keep(key)) {
            kept.store(key.name, None);
        }
        kept
    }

    /// Only the settings of the given scopes.
    pub(crate) fn within(&self, scopes: &[Scope]) -> Self {
        self.filter(|key| scopes.contains(&key.scope))
    }

    /// Takes from `other` whatever is not set here.
    pub(crate) fn fill_from(&mut self, other: &Self) {
        for (key, text) in other.pairs() {
            if self.get(key).is_none() {
                self.store(key, Some(&text));
            }
        }
    }
}

impl serde::Serialize for Settings {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_map(self.all_pairs())
    }
}

#[cfg(test)]
impl Settings {
    /// Settings from `key=value&key=value`.
    pub(crate) fn of(query: &str) -> Self {
        let mut settings = Self::default();
        for (key, value) in query.split('&').filter_map(|pair| pair.split_once('=')) {
            settings.set(key, value).unwrap();
        }
        settings
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn written_forms_read_back() {
        let query = "value=Water Level&interval=0.004s&separation=90s&gap=none&run=3&period=30min\
                     &levels=1,2.5,4&horizons=1d,75y&resistance=lognormal:1200:0.12&dead=300";
        let settings = Settings::of(query);
        assert_eq!(
            settings.horizons,
            Some(vec![Duration::from_seconds(86_400.0), Duration::from_seconds(2_366_820_000.0)])
        );
        let mut copy = Settings::default();
        copy.fill_from(&settings);
        assert_eq!(copy, settings);
    }

    #[test]
    fn a_bad_setting_is_named_and_changes_nothing() {
        let mut settings = Settings::of("run=3");
        let bad = [("run", "1"), ("theta", "NaN"), ("period", "3"), ("period", "-1d"), ("levels", "1,2"), ("rnu", "3")];
        for (key, value) in bad {
            assert!(settings.set(key, value).unwrap_err().message.contains(key));
        }
        assert_eq!(settings, Settings::of("run=3"));
        settings.set("run", "auto").unwrap();
        assert_eq!(settings, Settings::default());
    }
}
