//! The chance that R − D − L falls below zero within a service life (Eqs. 1 and 2).

use serde::Serialize;

use super::ageing::{Shares, Structure};
use super::term::Term;
use crate::extremes::blend::Blend;
use crate::extremes::fitted::Fitted;
use crate::numeric::{evenly, normal_quantile, outward_root, root};
use crate::record::{DAY, Tail, YEAR};
use crate::settings::Variable;

/// The integral runs over this many standard deviations each way.
const REACH: f64 = 10.0;
/// An index is given only between these: beyond them the integral's own range would decide it.
pub(crate) const INDICES: [f64; 2] = [-6.0, 8.0];

/// The live load that the structure can carry.
pub(crate) struct Capacity {
    structure: Structure,
    /// The distribution of R − D: oriented loads and their probabilities.
    cells: Vec<[f64; 2]>,
}

impl Capacity {
    /// R and D are in the file's sign, so for a lower tail the structure fails when D + L falls below R.
    pub fn new(resistance: Variable, dead: Variable, tail: Tail) -> Self {
        let (resistance, dead) = (Term::new(resistance, tail.orient(1.0)), Term::new(dead, tail.orient(-1.0)));
        Self {
            structure: Structure { resistance, dead, factor: None, decay: 0.0 },
            cells: Self::margin(resistance, dead),
        }
    }

    /// With R losing `decay` of itself each year, and the live load multiplied by `factor`.
    pub fn ageing(self, decay: f64, factor: Option<Variable>) -> Self {
        Self {
            structure: Structure { decay, factor: factor.map(|factor| Term::new(factor, 1.0)), ..self.structure },
            ..self
        }
    }

    /// Whether it needs the whole of Eq. 1.
    pub fn is_costly(&self) -> bool {
        self.structure.decay > 0.0 || self.structure.factor.is_some()
    }

    fn margin(mut wide: Term, mut narrow: Term) -> Vec<[f64; 2]> {
        if wide.width() < narrow.width() {
            (wide, narrow) = (narrow, wide);
        }
        if wide.width() == 0.0 {
            return vec![[wide.at(0.0) + narrow.at(0.0), 1.0]];
        }
        // Summing over the narrower variable keeps the summand smooth.
        let nodes: Vec<[f64; 2]> = evenly(-REACH, REACH, 81).map(|z| [narrow.at(z), (-z * z / 2.0).exp()]).collect();
        let total: f64 = nodes.iter().map(|[_, weight]| weight).sum();
        let cdf = |load: f64| nodes.iter().map(|[x, weight]| weight * wide.cdf(load - x)).sum::<f64>() / total;
        let angle = narrow.width().atan2(wide.width());
        let load = |z: f64| wide.at(z * angle.cos()) + narrow.at(z * angle.sin());
        let (step, mut below) = (0.02, 0.0);
        let cell = |z: f64| {
            let above = cdf(load(z + step / 2.0));
            [load(z), (above - std::mem::replace(&mut below, above)).max(0.0)]
        };
        evenly(-REACH, 7.0, 851).map(cell).collect()
    }

    /// The chance of failure with a live load `times` as large, and the constant capacity that would fail as often.
    fn risk(&self, model: &Fitted, horizon: f64, times: f64) -> (f64, Vec<[f64; 2]>) {
        if self.is_costly() {
            let risk = self.structure.risk(model, horizon, times);
            return (risk.probability, risk.cells);
        }
        let cells = Vec::from_iter(self.cells.iter().map(|[load, chance]| [load / times, *chance]));
        let passed = model.exceedances(horizon, &Vec::from_iter(cells.iter().map(|[load, _]| *load)));
        (cells.iter().zip(passed).map(|([_, chance], passed)| chance * passed).sum::<f64>().min(1.0), cells)
    }

    /// `None` where loads below the model's floor, of which it says nothing, could change the chance of failure or
    /// that of survival by a tenth. Failure that is all but sure is always told.
    pub fn reliability(&self, model: &Fitted, horizon: f64) -> Option<Reliability> {
        self.reliability_under(model, horizon, 1.0)
    }

    fn reliability_under(&self, model: &Fitted, horizon: f64, times: f64) -> Option<Reliability> {
        let (probability, cells) = self.risk(model, horizon, times);
        let below_floor: f64 = cells.iter().filter(|[load, _]| *load < model.floor).map(|[_, chance]| chance).sum();
        let unknown = below_floor * (1.0 - model.exceedance(horizon, model.floor));
        let survival = (1.0 - probability).max(1e-3);
        (unknown <= 0.1 * probability.min(survival)).then(|| Reliability {
            horizon_days: horizon / DAY,
            failure_probability: probability,
            beta: Some(index(probability)).filter(|beta| !INDICES.contains(beta)),
            beta_interval: None,
            annual_failure_probability: None,
            annual_beta: None,
        })
    }

    /// `row`, with the figures of its last year, if it is that long.
    pub fn with_last_year(&self, model: &Fitted, row: Reliability) -> Reliability {
        let before = match row.horizon_days * DAY - YEAR {
            earlier if earlier > 1.0 => Some(self.risk(model, earlier, 1.0).0),
            earlier => (earlier > -1.0).then_some(0.0),
        };
        let annual = before.map(|before| (row.failure_probability - before) / (1.0 - before));
        let annual = annual.filter(|chance| *chance > 0.0 && row.failure_probability < 0.999);
        Reliability {
            annual_failure_probability: annual,
            annual_beta: annual.map(index).filter(|beta| !INDICES.contains(beta)),
            ..row
        }
    }

    /// The factor on the live load at which β over `horizon` is `target`. `None` outside 1/100 to 100.
    pub fn rating(&self, model: &Fitted, horizon: f64, target: f64) -> Option<f64> {
        let shortfall = |log_times: f64| shortfall(target, self.risk(model, horizon, log_times.exp()).0);
        let reach = 100f64.ln();
        // Outwards from the load as it is, since most ratings are near 1.
        let side = if shortfall(0.0) < 0.0 { 1.0 } else { -1.0 };
        let found = (model.median(horizon) > 0.0)
            .then(|| outward_root(0.0, 0.5 * side, reach * side, |log| side * shortfall(log)));
        let times = found?.filter(|log| log.abs() < reach)?.exp();
        self.reliability_under(model, horizon, times).map(|_| times)
    }

    /// For a `row` with a β.
    pub fn shares(&self, model: &Fitted, row: &Reliability) -> Option<Shares> {
        row.beta.and_then(|_| self.structure.risk(model, row.horizon_days * DAY, 1.0).shares())
    }

    /// The interval of the β in `row`.
    pub fn index_interval(&self, model: &Fitted, row: &Reliability) -> Option<[f64; 2]> {
        // This takes hundreds of integrals and needs only two decimals, so cells are merged in fives.
        let merged = |cells: &[[f64; 2]]| [cells[cells.len() / 2][0], cells.iter().map(|[_, chance]| chance).sum()];
        let coarse = Vec::from_iter(
            self.risk(model, row.horizon_days * DAY, 1.0)
                .1
                .chunks(5)
                .map(merged)
                .filter(|[load, _]| *load < model.possible[1]),
        );
        let of_law = |law: Blend| {
            let failures = coarse.iter().map(|[load, chance]| chance * law.exceedance(row.horizon_days * DAY, *load));
            index(failures.sum::<f64>().min(1.0))
        };
        Some(
            model
                .interval_within(Some(row.horizon_days * DAY), index(row.failure_probability), &of_law)?
                .map(|beta| beta.clamp(INDICES[0], INDICES[1])),
        )
    }

    /// The service life at which β falls to `target`, if that lies between `shortest` and `longest`.
    pub fn life(&self, model: &Fitted, target: f64, [shortest, longest]: [f64; 2]) -> Option<f64> {
        let shortfall = |log_life: f64| shortfall(target, self.risk(model, log_life.exp(), 1.0).0);
        let (low, high) = (shortest.ln(), longest.ln());
        let life = root(low, high, shortfall).filter(|log| *log > low)?.exp();
        self.reliability(model, life).map(|_| life)
    }
}

/// Scaled so that a search for its root stops at a millionth of β, and spares the last few costly steps.
fn shortfall(target: f64, failure_probability: f64) -> f64 {
    1e-3 * (target - index(failure_probability))
}

/// β = −Φ⁻¹(P_f), held within [`INDICES`].
fn index(failure_probability: f64) -> f64 {
    (-normal_quantile(failure_probability)).clamp(INDICES[0], INDICES[1])
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Reliability {
    pub horizon_days: f64,
    pub failure_probability: f64,
    /// `None` beyond [`INDICES`].
    pub beta: Option<f64>,
    /// From the uncertainty of the live load alone; given for the longest horizon.
    pub beta_interval: Option<[f64; 2]>,
    /// These two are of the horizon's last year, given that the structure has stood until then.
    pub annual_failure_probability: Option<f64>,
    pub annual_beta: Option<f64>,
}

impl Reliability {
    pub fn meets(&self, target: f64) -> bool {
        self.held_beta() >= target
    }

    /// β, or the end of [`INDICES`] that it lies beyond.
    pub fn held_beta(&self) -> f64 {
        index(self.failure_probability)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::extremes::law::Law;
    use crate::testing::assert_close;

    fn gumbel(mode: f64, scale: f64) -> Fitted {
        Fitted::new(Law::new(mode, scale, 0.0, 1.0), f64::NEG_INFINITY)
    }

    #[test]
    fn equation_2_matches_quadrature_in_scipy() {
        let resistance = Variable::Lognormal { mean: 1200.0, cov: 0.12 };
        let capacity = Capacity::new(resistance, Variable::Normal { mean: 300.0, cov: 0.1 }, Tail::Upper);
        let result = capacity.reliability(&gumbel(547.585, 1.0 / 0.026), 1.0).unwrap();
        assert_close(result.failure_probability / 0.011_164, 1.0, 1e-3);
        assert_close(result.beta.unwrap() / 2.2847, 1.0, 1e-3);
    }

    #[test]
    fn a_fixed_capacity_gives_the_gumbel_tail_and_its_life() {
        let capacity = Capacity::new(Variable::Fixed(130.0), Variable::Fixed(20.0), Tail::Upper);
        let model = gumbel(100.0, 1.0);
        let expected = 1.0 - (-50.0 * (-10f64).exp()).exp();
        assert_close(capacity.reliability(&model, 50.0).unwrap().failure_probability, expected, 1e-14);
        assert_close(capacity.life(&model, -normal_quantile(expected), [1.0, 1e4]).unwrap(), 50.0, 1e-4);
    }

    #[test]
    fn a_very_small_probability_matches_its_closed_form_in_either_sign() {
        // Far out, P_f = E exp(−(C − u) / a), which for a normal C is exp(−(m − u) / a + s² / 2a²).
        let expected = (-30.0 + (9.0 + 16.0) / 2.0 / 4.0_f64).exp();
        for (tail, sign) in [(Tail::Upper, 1.0), (Tail::Lower, -1.0)] {
            let resistance = Variable::Normal { mean: sign * 200.0, cov: 0.015 };
            let capacity = Capacity::new(resistance, Variable::Normal { mean: sign * 40.0, cov: 0.1 }, tail);
            let result = capacity.reliability(&gumbel(100.0, 2.0), 1.0).unwrap();
            assert_close(result.failure_probability / expected, 1.0, 1e-3);
        }
    }

    #[test]
    fn a_nearly_fixed_live_load_gives_the_lognormal_index() {
        let capacity =
            Capacity::new(Variable::Fixed(900.0), Variable::Lognormal { mean: 300.0, cov: 0.2 }, Tail::Upper);
        let variance = 1.04f64.ln();
        let expected = ((600.0f64 / 300.0).ln() + variance / 2.0) / variance.sqrt();
        assert_close(capacity.reliability(&gumbel(300.0, 1e-6), 1.0).unwrap().beta.unwrap(), expected, 0.011);
    }

    #[test]
    fn a_capacity_below_the_threshold_has_no_short_term_answer() {
        let capacity = Capacity::new(Variable::Fixed(99.0), Variable::Fixed(0.0), Tail::Upper);
        let model = Fitted { floor: 100.0, ..gumbel(100.0, 1.0) };
        assert!(capacity.reliability(&model, 0.01).is_none() && capacity.reliability(&model, 5.0).is_none());
        assert_eq!(capacity.reliability(&model, 100.0).unwrap().failure_probability, 1.0);
    }
}
