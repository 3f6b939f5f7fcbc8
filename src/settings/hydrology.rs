//! The values of the settings for annual floods, low flows and rain.

use super::values::{Value, words};
use crate::time::{Duration, YEAR};

words!(
    enum PeriodBasis {
        Recurrence = "recurrence",
        Annual = "annual",
    }
);
words!(
    enum LMomentFamily {
        Gev = "gev",
        GeneralisedLogistic = "glo",
        Pearson3 = "pe3",
        Gumbel = "gumbel",
    }
);
words!(
    enum Positions {
        Weibull = "weibull",
        Cunnane = "cunnane",
        Gringorten = "gringorten",
    }
);

impl PeriodBasis {
    /// The mean time between exceedances of the level that has this return `period`. A year is exceeded with the chance
    /// 1 − exp(−1 / that time) (Langbein, "Annual floods and the partial-duration flood series"). `None` for an annual
    /// period of a year or less, which is no chance at all.
    pub fn recurrence(self, period: Duration) -> Option<Duration> {
        match self {
            Self::Recurrence => Some(period),
            Self::Annual => (period > YEAR).then(|| YEAR / -(-YEAR / period).ln_1p()),
        }
    }

    /// The inverse of [`Self::recurrence`].
    pub fn period(self, recurrence: Duration) -> Duration {
        if self == Self::Annual { YEAR / -(-YEAR / recurrence).exp_m1() } else { recurrence }
    }
}

impl Positions {
    /// The a of (i − a) / (n + 1 − 2a).
    pub fn offset(self) -> f64 {
        match self {
            Self::Weibull => 0.0,
            Self::Cunnane => 0.4,
            Self::Gringorten => 0.44,
        }
    }
}

/// The skew of the logarithms of a region's floods, and its mean square error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RegionalSkew {
    pub skew: f64,
    pub mse: f64,
}

impl Value for RegionalSkew {
    fn read(text: &str) -> Option<Self> {
        let (skew, mse) = text.split_once(':')?;
        // Far beyond those that are published, so a larger one is a typing error.
        Some(Self { skew: f64::read(skew)?, mse: f64::read(mse)? })
            .filter(|own| own.skew.abs() <= 3.0 && (1e-4..=10.0).contains(&own.mse))
    }

    fn write(&self) -> String {
        format!("{}:{}", self.skew, self.mse)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn annual_periods_have_langbeins_recurrence_intervals() {
        for (annual, recurrence) in [(1.58, 1.0), (2.0, 1.44), (10.5, 10.0), (100.5, 100.0)] {
            assert_close(PeriodBasis::Annual.recurrence(annual * YEAR).unwrap().years(), recurrence, 0.01);
            assert_close(PeriodBasis::Annual.period(recurrence * YEAR).years(), annual, 0.01);
        }
        assert_eq!(PeriodBasis::Annual.recurrence(YEAR), None);
    }
}
