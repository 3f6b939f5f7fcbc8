//! The maximum of the associated i.i.d. sequence over one period: Table 1 and its fits (Eqs. 34 and 42).

use serde::Serialize;

use super::lifetime::Maximum;
use super::marginal::Posterior;
use super::period_count::PeriodCount;
use crate::notice::{NoFit, Result};
use crate::numeric::Line;
use crate::record::{Load, Tail};
use crate::settings::Family;

/// A CDF closer than this to 0 or 1 is numerically 0 or 1, and stays out of the fits.
const SMALLEST_PROBABILITY: f64 = 1e-12;

/// One row of Table 1.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Level<L = f64> {
    pub level: L,
    pub p_hat: f64,
    pub beta_mean: f64,
    pub beta_cov: f64,
    pub cdf: f64,
    pub cdf_se: f64,
    pub in_fit: bool,
}

impl Level {
    /// The same row for a reader.
    pub fn shown(self, tail: Tail) -> Level<Load> {
        let Self { level, p_hat, beta_mean, beta_cov, cdf, cdf_se, in_fit } = self;
        Level { level: tail.load(level), p_hat, beta_mean, beta_cov, cdf, cdf_se, in_fit }
    }
}

impl<L> Level<L> {
    /// −ln(−ln F), on which both families are straight lines.
    pub fn reduced_variate(&self) -> f64 {
        -(-self.cdf.ln()).ln()
    }
}

/// A fitted family, and the share of the variance on its probability paper that its line explains.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fit {
    pub maximum: Maximum,
    pub r_squared: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct PeriodMaximum {
    pub levels: Vec<Level>,
    pub gumbel: Fit,
    /// `None` unless every fitted level is positive.
    pub frechet: Option<Fit>,
}

impl PeriodMaximum {
    /// `levels` pairs each level, in rising order, with the number of the `events` at or below it.
    ///
    /// # Errors
    ///
    /// If the levels give fewer than three usable points, or no slope.
    pub fn fit(levels: &[(f64, usize)], events: usize, theta: f64, count: &PeriodCount) -> Result<Self> {
        let mut past_largest = false;
        let row = |&(level, at_or_below): &(f64, usize)| {
            let posterior = Posterior::new(at_or_below, events, theta);
            let (cdf, cdf_se) = count.maximum_cdf(&posterior);
            // Above the largest peak the posterior no longer changes, so only the first such level says anything.
            let in_fit = !past_largest && (SMALLEST_PROBABILITY..1.0 - SMALLEST_PROBABILITY).contains(&cdf);
            past_largest = at_or_below == events;
            let (p_hat, beta_mean, beta_cov) = (posterior.point_estimate, posterior.mean(), posterior.cov());
            Level { level, p_hat, beta_mean, beta_cov, cdf, cdf_se, in_fit }
        };
        let levels: Vec<Level> = levels.iter().map(row).collect();
        let used: Vec<&Level> = levels.iter().filter(|level| level.in_fit).collect();
        if used.len() < 3 || used[0].cdf >= used[used.len() - 1].cdf {
            return Err(NoFit::NoLine.into());
        }
        let line = |axis: fn(f64) -> f64| Line::fit(used.iter().map(|l| [axis(l.level), l.reduced_variate(), 1.0]));
        let total = line(|_| 0.0).residual;
        let straight = line(|level| level);
        let maximum = Maximum::Gumbel { alpha: straight.slope, mode: -straight.intercept / straight.slope };
        let gumbel = Fit { maximum, r_squared: 1.0 - straight.residual / total };
        let frechet = (used[0].level > 0.0).then(|| line(f64::ln)).map(|line| Fit {
            maximum: Maximum::Frechet { shape: line.slope, scale: (-line.intercept / line.slope).exp() },
            r_squared: 1.0 - line.residual / total,
        });
        Ok(Self { levels, gumbel, frechet })
    }

    /// # Errors
    ///
    /// If Fréchet is asked for and does not exist.
    pub fn family(&self, family: Family) -> Result<Maximum> {
        let fit = match family {
            Family::Gumbel => Some(self.gumbel),
            Family::Frechet => self.frechet,
        };
        Ok(fit.ok_or(NoFit::NoFrechet)?.maximum)
    }

    /// Fréchet leaves under half of Gumbel's misfit, and that misfit is not slight.
    pub fn frechet_fits_clearly_better(&self) -> bool {
        let misfit = 1.0 - self.gumbel.r_squared;
        misfit > 0.03 && self.frechet.is_some_and(|frechet| 1.0 - frechet.r_squared < misfit / 2.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::models::paper::period_count::DRAWS;
    use crate::models::paper::published;
    use crate::testing::assert_close;
    use crate::time::DAY;

    fn papers_fit(extra_levels: &[(f64, usize)]) -> PeriodMaximum {
        let mut levels: Vec<_> = published::LEVELS.into_iter().zip(published::AT_OR_BELOW).collect();
        levels.extend(extra_levels);
        let count = PeriodCount::simulate(&published::arrivals(), 24.0, DRAWS, 1);
        PeriodMaximum::fit(&levels, published::EVENTS, 1.0, &count).unwrap()
    }

    #[test]
    fn the_gumbel_fit_has_the_reference_parameters() {
        let fit = papers_fit(&[]);
        let Maximum::Gumbel { alpha, mode } = fit.gumbel.maximum else { panic!("not a Gumbel") };
        assert_close(alpha, 0.02625, 0.01 * 0.02625);
        assert_close(mode, 158.39, 0.5);
        assert!(!fit.frechet_fits_clearly_better());
    }

    #[test]
    fn table_2_agrees_with_the_printed_one() {
        let daily = papers_fit(&[]).gumbel.maximum;
        for (days, row) in published::TABLE_2_DAYS.into_iter().zip(published::TABLE_2) {
            for (theta, [mean, cov]) in published::TABLE_2_THETAS.into_iter().zip(row) {
                let lifetime = daily.over(days * DAY, DAY, theta);
                assert_close(lifetime.mean().unwrap(), mean, 0.015 * mean);
                assert_close(lifetime.cov().unwrap(), cov, 0.005);
            }
        }
    }

    #[test]
    fn levels_beyond_the_largest_peak_do_not_bend_the_line() {
        assert_eq!(papers_fit(&[(400.0, published::EVENTS)]).gumbel.maximum, papers_fit(&[]).gumbel.maximum);
    }
}
