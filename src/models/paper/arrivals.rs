//! Arrivals as a Cox process with a stationary lognormal rate (Eqs. 20, 21 and 39-41). Times here are in hours.

use rand::RngExt;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};

use crate::numeric::{Random, differences, minimise};
use crate::record::Record;
use crate::record::cells::Grid;
use crate::time::{DAY, Duration, HOUR, MINUTE, SECOND, YEAR};

/// Counts are taken over 1 to 24 cells, which together make one base period.
pub(crate) const WINDOWS: usize = 24;
/// How many standard errors the variance of counts must lie above their mean before the rate is taken to vary.
const OVERDISPERSION_Z: f64 = 2.5;

/// A round period that holds about 48 events; fewer in a very short record.
pub(crate) fn base_period(rate_per_second: f64, events: usize) -> Duration {
    let ideal = Duration::of_events((events as f64 / 10.0).clamp(10.0, 48.0), rate_per_second);
    let multiples = |unit: Duration, factors: &'static [f64]| factors.iter().map(move |&factor| unit * factor);
    let decade = |unit: Duration| multiples(unit * 10f64.powf((ideal / unit).log10().floor()), &[1.0, 2.0, 5.0, 10.0]);
    let candidates: Vec<Duration> = match ideal {
        _ if ideal < 10.0 * SECOND => decade(SECOND).collect(),
        _ if ideal >= YEAR => decade(YEAR).collect(),
        _ => (multiples(SECOND, &[10.0, 30.0]).chain(multiples(MINUTE, &[1.0, 2.0, 5.0, 10.0, 30.0])))
            .chain(multiples(HOUR, &[1.0, 2.0, 6.0, 12.0]))
            .chain(multiples(DAY, &[1.0, 2.0, 7.0, 14.0, 30.0, 90.0, 180.0]))
            .chain([YEAR])
            .collect(),
    };
    let distance = |period: &Duration| (*period / ideal).ln().abs();
    candidates.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(ideal)
}

/// The width of the cells in which arrivals are counted: an hour for the paper's record.
pub(crate) fn cell_width(record: &Record) -> Duration {
    base_period(record.len() as f64 / record.spanned().seconds(), record.len()) / WINDOWS as f64
}

/// Λ(t) = exp(μ + σ z(t)) events an hour (Eq. 39).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct CoxProcess {
    /// μ_Λ.
    pub mean_rate: f64,
    /// σ_Λ².
    pub rate_variance: f64,
    /// τ₀; `None` for Poisson arrivals.
    pub correlation_time: Option<f64>,
    pub mu: f64,
    pub sigma: f64,
}

impl CoxProcess {
    pub fn from_moments(mean_rate: f64, rate_variance: f64, correlation_time: f64) -> Self {
        let sigma = (rate_variance / mean_rate.powi(2)).ln_1p().sqrt();
        let correlation_time = (sigma > 0.0).then_some(correlation_time);
        Self { mean_rate, rate_variance, correlation_time, mu: mean_rate.ln() - sigma * sigma / 2.0, sigma }
    }

    pub fn from_lognormal(mu: f64, sigma: f64, correlation_time: f64) -> Self {
        let mean_rate = (mu + sigma * sigma / 2.0).exp();
        let rate_variance = mean_rate.powi(2) * (sigma * sigma).exp_m1();
        Self { mean_rate, rate_variance, correlation_time: (sigma > 0.0).then_some(correlation_time), mu, sigma }
    }

    pub fn poisson(mean_rate: f64) -> Self {
        Self::from_moments(mean_rate, 0.0, 0.0)
    }

    /// E M_t (Eq. 40).
    pub fn measure_mean(&self, hours: f64) -> f64 {
        self.mean_rate * hours
    }

    /// Var M_t (Eq. 41).
    pub fn measure_variance(&self, hours: f64) -> f64 {
        self.correlation_time
            .map_or(0.0, |tau| self.rate_variance * variance_shape(hours, tau, (-hours / tau).exp_m1()))
    }

    /// The correlation of z from one step to the next.
    pub fn persistence(&self, step_hours: f64) -> f64 {
        self.correlation_time.map_or(0.0, |tau| (-step_hours / tau).exp())
    }

    /// A stationary path of Λ, by exact AR(1) steps of z.
    pub fn path<'a>(&self, step_hours: f64, random: &'a mut Random) -> impl Iterator<Item = f64> + use<'a> {
        let Self { mu, sigma, .. } = *self;
        gaussian_path(self.persistence(step_hours), random).map(move |z| (mu + sigma * z).exp())
    }
}

/// A stationary AR(1) sequence of standard normals.
pub(super) fn gaussian_path(persistence: f64, random: &mut Random) -> impl Iterator<Item = f64> {
    let innovation = (1.0 - persistence * persistence).sqrt();
    let mut z: f64 = random.sample(StandardNormal);
    std::iter::repeat_with(move || {
        z = persistence * z + innovation * random.sample::<f64, _>(StandardNormal);
        z
    })
}

/// Eq. 41 for σ_Λ² = 1, where `decay` is exp(−t / τ₀) − 1. The paper prints τ₀³ where the integral gives τ₀².
fn variance_shape(hours: f64, tau: f64, decay: f64) -> f64 {
    2.0 * (hours * tau + tau * tau * decay)
}

/// The moments of M_t for one length of window.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WindowMoments {
    pub hours: f64,
    pub mean: f64,
    /// The variance of the counts less their mean, since Var N = E M + Var M.
    pub variance: f64,
    /// How many windows fit end to end.
    disjoint: usize,
}

impl WindowMoments {
    fn is_overdispersed(&self) -> bool {
        self.variance > OVERDISPERSION_Z * self.mean * (2.0 / self.disjoint as f64).sqrt()
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct ArrivalFit {
    #[serde(flatten)]
    pub process: CoxProcess,
    /// The counts only bound τ₀: it lies at an end of the range searched.
    pub correlation_time_on_bound: bool,
    #[serde(skip)]
    pub windows: Vec<WindowMoments>,
}

impl ArrivalFit {
    /// Least squares of Eq. 41 on the variance of counts. Arrivals are Poisson where no variance is left to fit.
    pub fn of(record: &Record) -> Self {
        let mean_rate = record.rate_per_second() * HOUR.seconds();
        let mut windows = window_moments(record);
        let varies = windows.len() >= 3 && windows.iter().any(WindowMoments::is_overdispersed);
        // An exposure given by the user rescales the whole rate process.
        let stretch = record.spanned() / record.exposure;
        for window in &mut windows {
            window.mean *= stretch;
            window.variance *= stretch * stretch;
        }
        if !varies {
            return Self { process: CoxProcess::poisson(mean_rate), correlation_time_on_bound: false, windows };
        }
        let fit_at = |tau: f64| {
            let (mut cross, mut squares) = (0.0, 0.0);
            for window in &windows {
                let shape = variance_shape(window.hours, tau, (-window.hours / tau).exp_m1());
                cross += shape * window.variance;
                squares += shape * shape;
            }
            let rate_variance = (cross / squares).max(0.0);
            (rate_variance, -rate_variance * cross)
        };
        let bounds = [(windows[0].hours / 2.0).ln(), (10.0 * windows[windows.len() - 1].hours).ln()];
        let log_tau = minimise(bounds[0], bounds[1], |log_tau| fit_at(log_tau.exp()).1);
        let process = CoxProcess::from_moments(mean_rate, fit_at(log_tau.exp()).0, log_tau.exp());
        let on_bound = process.sigma > 0.0 && bounds.iter().any(|bound| (log_tau - bound).abs() < 1e-3);
        Self { process, correlation_time_on_bound: on_bound, windows }
    }
}

/// Sliding windows of each length that fits at least twice. None spans an outage.
fn window_moments(record: &Record) -> Vec<WindowMoments> {
    let width = cell_width(record);
    let grid = Grid::over(record, width);
    let mut totals = vec![0.0];
    totals.extend(grid.counts(record, f64::NEG_INFINITY).iter().scan(0.0, |total, count| {
        *total += count;
        Some(*total)
    }));
    let moments = |cells: usize| {
        let (mut windows, mut disjoint, mut sum, mut squares) = (0.0, 0, 0.0, 0.0);
        for segment in grid.segments().iter().filter(|segment| segment.len() >= cells) {
            let totals = &totals[segment.start..=segment.end];
            let [own_sum, own_squares] = differences(&totals[cells..], &totals[..totals.len() - cells]);
            (sum, squares) = (sum + own_sum, squares + own_squares);
            windows += (totals.len() - cells) as f64;
            disjoint += segment.len() / cells;
        }
        let mean = sum / windows;
        // Bessel's correction, for the number of windows that do not overlap.
        let count_variance = (squares / windows - mean * mean) * disjoint as f64 / (disjoint as f64 - 1.0);
        let hours = cells as f64 * width / HOUR;
        (disjoint >= 2).then_some(WindowMoments { hours, mean, variance: count_variance - mean, disjoint })
    };
    (1..=WINDOWS).map_while(moments).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::models::paper::published;
    use crate::testing::assert_close;

    #[test]
    fn the_variance_of_the_measure_is_the_integral_of_the_covariance() {
        let process = published::arrivals();
        let times = || (0..960).map(|step| (f64::from(step) + 0.5) / 40.0);
        let correlations =
            times().flat_map(|s| times().map(move |t| (-(s - t).abs() / published::CORRELATION_TIME).exp()));
        assert_close(process.measure_variance(24.0), process.rate_variance * correlations.sum::<f64>() / 1600.0, 0.01);
        assert_close(process.measure_mean(24.0), 47.70, 0.005 * 47.70);
    }

    #[test]
    fn the_printed_sigma_of_the_rate_is_its_variance() {
        let process = CoxProcess::from_moments(1.99, 1.50, 19.4);
        assert_close(process.mu, 0.528, 0.001);
        assert_close(process.sigma, 0.567, 0.001);
    }

    #[test]
    fn the_base_period_is_round() {
        assert_eq!(base_period(533.0 / (11.0 * DAY).seconds(), 533), DAY);
        assert_eq!(base_period(0.4 / DAY.seconds(), 3822), 90.0 * DAY);
        assert_eq!(base_period(5.0 / YEAR.seconds(), 1000), 10.0 * YEAR);
        assert_eq!(base_period(10.0, 1000), 5.0 * SECOND);
    }
}
