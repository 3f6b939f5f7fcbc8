//! The types that settings take, each with its written form.

use crate::record::{DAY, HOUR, Kind, MINUTE, Tail, YEAR};

/// A value that can be written after `key=` and read back unchanged.
pub(crate) trait Value: Sized {
    fn read(text: &str) -> Option<Self>;
    fn write(&self) -> String;
}

impl Value for String {
    fn read(text: &str) -> Option<Self> {
        Some(text.into())
    }
    fn write(&self) -> String {
        self.clone()
    }
}

impl Value for f64 {
    fn read(text: &str) -> Option<Self> {
        // The bound keeps squares and sums of anything typed finite.
        text.trim().replace('−', "-").parse().ok().filter(|number: &f64| number.abs() <= 1e100)
    }
    fn write(&self) -> String {
        self.to_string()
    }
}

macro_rules! whole_numbers {
    ($($type:ty),*) => {$(
        impl Value for $type {
            fn read(text: &str) -> Option<Self> {
                text.trim().parse().ok()
            }
            fn write(&self) -> String {
                self.to_string()
            }
        }
    )*};
}
whole_numbers!(usize, u64);

impl<T: Value> Value for Vec<T> {
    fn read(text: &str) -> Option<Self> {
        text.split(',').map(|item| T::read(item.trim())).collect()
    }
    fn write(&self) -> String {
        self.iter().map(Value::write).collect::<Vec<_>>().join(",")
    }
}

/// A positive length of time, in seconds.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Duration(pub f64);

impl Value for Duration {
    fn read(text: &str) -> Option<Self> {
        let text = text.trim();
        let number = text.trim_end_matches(char::is_alphabetic);
        let unit = match text[number.len()..].to_lowercase().as_str() {
            "ms" => 0.001,
            "s" | "sec" | "second" | "seconds" => 1.0,
            "min" | "minute" | "minutes" => MINUTE,
            "h" | "hr" | "hour" | "hours" => HOUR,
            "d" | "day" | "days" => DAY,
            "w" | "week" | "weeks" => 7.0 * DAY,
            "mo" | "month" | "months" => YEAR / 12.0,
            "y" | "yr" | "year" | "years" => YEAR,
            _ => return None,
        };
        let seconds = f64::read(number)? * unit;
        (1e-9..=1e7 * YEAR).contains(&seconds).then_some(Self(seconds))
    }

    fn write(&self) -> String {
        if self.0 == YEAR / 12.0 {
            return "1mo".into();
        }
        [(YEAR, "y"), (DAY, "d"), (HOUR, "h"), (MINUTE, "min")]
            .into_iter()
            .map(|(length, unit)| ((self.0 / length * 100.0).round() / 100.0, length, unit))
            .find(|(number, length, _)| *number >= 1.0 && number * length == self.0)
            .map_or_else(|| format!("{}s", self.0), |(number, _, unit)| format!("{number}{unit}"))
    }
}

/// The silence that counts as an outage.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Gap {
    /// No silence does: the record was observed throughout.
    Never,
    LongerThan(Duration),
}

impl Value for Gap {
    fn read(text: &str) -> Option<Self> {
        if text == "none" { Some(Self::Never) } else { Duration::read(text).map(Self::LongerThan) }
    }
    fn write(&self) -> String {
        match self {
            Self::Never => "none".into(),
            Self::LongerThan(duration) => duration.write(),
        }
    }
}

/// R or D of Eq. 2.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Variable {
    Fixed(f64),
    Normal { mean: f64, cov: f64 },
    Lognormal { mean: f64, cov: f64 },
}

impl Value for Variable {
    fn read(text: &str) -> Option<Self> {
        let parts: Vec<&str> = text.split(':').map(str::trim).collect();
        let [family, mean, cov] = parts[..] else {
            return f64::read(text).map(Self::Fixed);
        };
        let (mean, cov) = (f64::read(mean)?, f64::read(cov)?);
        match family {
            _ if !(0.0..=2.0).contains(&cov) => None,
            "normal" => Some(Self::Normal { mean, cov }),
            "lognormal" if mean > 0.0 => Some(Self::Lognormal { mean, cov }),
            _ => None,
        }
    }
    fn write(&self) -> String {
        match self {
            Self::Fixed(value) => value.write(),
            Self::Normal { mean, cov } => format!("normal:{mean}:{cov}"),
            Self::Lognormal { mean, cov } => format!("lognormal:{mean}:{cov}"),
        }
    }
}

macro_rules! words {
    ($type:ident { $($variant:ident = $word:literal),* $(,)? }) => {
        impl Value for $type {
            fn read(text: &str) -> Option<Self> {
                match text.to_lowercase().as_str() {
                    $($word => Some(Self::$variant),)*
                    _ => None,
                }
            }
            fn write(&self) -> String {
                match self { $(Self::$variant => $word),* }.into()
            }
        }
    };
    (enum $type:ident { $($variant:ident = $word:literal),* $(,)? }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum $type { $($variant),* }
        words!($type { $($variant = $word),* });
    };
}

words!(Kind { Events = "events", Series = "series", Maxima = "maxima" });
words!(Tail { Upper = "upper", Lower = "lower" });
words!(
    enum Example {
        Paper = "paper",
        Bridge = "bridge",
        Lab = "lab",
    }
);
words!(
    enum Lesson {
        Clustering = "clustering",
        RunLength = "run",
        Arrivals = "arrivals",
        Extrapolation = "extrapolation",
    }
);
words!(
    enum DateOrder {
        Dmy = "dmy",
        Mdy = "mdy",
        Ymd = "ymd",
    }
);
words!(
    enum Decimal {
        Point = "point",
        Comma = "comma",
    }
);
words!(
    enum Delimiter {
        Comma = "comma",
        Semicolon = "semicolon",
        Tab = "tab",
        Space = "space",
        Pipe = "pipe",
    }
);
words!(
    enum TimeUnit {
        Milliseconds = "ms",
        Seconds = "s",
        Minutes = "min",
        Hours = "h",
        Days = "d",
        Years = "y",
        Excel = "excel",
        Unix = "unix",
        UnixMilliseconds = "unix_ms",
        CalendarYear = "year",
    }
);
words!(
    enum Detrend {
        None = "none",
        Offset = "offset",
        Drift = "drift",
    }
);
words!(
    enum Family {
        Gumbel = "gumbel",
        Frechet = "frechet",
    }
);
words!(
    enum Estimator {
        Paper = "paper",
        Runs = "runs",
        Blocks = "blocks",
        Intervals = "intervals",
        KGaps = "k_gaps",
        DGaps = "d_gaps",
        SlidingMaxima = "sliding_maxima",
    }
);
