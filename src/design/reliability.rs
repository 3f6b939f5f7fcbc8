//! The chance that R − D − L falls below zero within a service life (Eqs. 1 and 2).

use std::sync::Arc;

use serde::Serialize;

use super::ageing::{Risk, Shares};
use super::capacity::Capacity;
use super::target::Target;
use crate::extremes::distribution::Curve;
use crate::extremes::fitted::Fitted;
use crate::format::INDICES;
use crate::numeric::{Recent, normal_quantile, outward_root, root};
use crate::time::{Duration, SECOND, YEAR};

/// Beyond this chance of failure, too few structures are left to speak of a later period.
const ALL_BUT_SURE: f64 = 0.999;

/// One model's live load on a capacity.
pub(crate) struct Assessment {
    capacity: Capacity,
    model: Fitted,
    /// The same, without its intervals.
    bare: Fitted,
    /// By horizon and factor on the load. A search asks again for the ends of its range, and for its answer.
    risks: Recent<Arc<Risk>>,
}

impl Assessment {
    pub fn new(capacity: &Capacity, model: &Fitted) -> Self {
        let bare = model.without_intervals();
        Self { capacity: capacity.clone(), model: model.clone(), bare, risks: Recent::default() }
    }

    /// Whether each risk takes long.
    pub fn is_costly(&self) -> bool {
        self.model.life().is_some() || self.capacity.is_costly()
    }

    fn risk(&self, horizon: Duration, times: f64) -> Arc<Risk> {
        self.risks.get([horizon.seconds(), times], || Arc::new(self.capacity.risk(&self.bare, horizon, times)))
    }

    /// `None` where loads below the model's floor, of which it says nothing, could change the chance of failure or
    /// that of survival by a tenth. Failure that is all but sure is always told.
    pub fn reliability(&self, horizon: Duration) -> Option<Reliability> {
        self.reliability_under(horizon, 1.0)
    }

    fn reliability_under(&self, horizon: Duration, times: f64) -> Option<Reliability> {
        let (model, risk) = (&self.bare, self.risk(horizon, times));
        let (probability, cells) = (risk.probability, &risk.cells);
        let below_floor: f64 = cells.iter().filter(|[load, _]| *load < model.floor()).map(|[_, chance]| chance).sum();
        let unknown = below_floor * (1.0 - model.exceedance(horizon, model.floor()));
        let survival = (1.0 - probability).max(1e-3);
        (unknown <= 0.1 * probability.min(survival)).then(|| Reliability {
            horizon,
            failure_probability: probability,
            beta: Some(index(probability)).filter(|beta| !INDICES.contains(beta)),
            beta_interval: None,
            annual_failure_probability: None,
            annual_beta: None,
        })
    }

    /// Adds a few lives where an ageing structure's β plunges, since a straight line would put the fall too early.
    pub fn refine(&self, curve: &mut Vec<Reliability>) {
        const STEEP: f64 = 1.5;
        for _ in 0..3 {
            let falls = |pair: &[Reliability]| pair[0].clamped_beta() - pair[1].clamped_beta().max(0.0);
            let steepest = curve.windows(2).map(falls).enumerate().max_by(|one, other| one.1.total_cmp(&other.1));
            let Some((place, _)) = steepest.filter(|(_, fall)| *fall > STEEP) else { return };
            let between = Duration::from_days((curve[place].horizon.days() * curve[place + 1].horizon.days()).sqrt());
            let Some(row) = self.reliability(between) else { return };
            curve.insert(place + 1, row);
        }
    }

    /// The chance of failure in the last `period` of a life, given that the structure has stood until then. `None` if
    /// the life is shorter than that.
    fn in_last(&self, period: Duration, horizon: Duration, times: f64) -> Option<f64> {
        let before = match horizon - period {
            earlier if earlier > SECOND => self.risk(earlier, times).probability,
            earlier => (earlier > -SECOND).then_some(0.0)?,
        };
        Some((self.risk(horizon, times).probability - before) / (1.0 - before))
    }

    /// The β that a target is held against: that of the life, or of its worst `period`. The risk of a period first falls,
    /// as weak structures fail, and may then rise with age, so the worst is the first or the last.
    pub fn index_for(&self, period: Option<Duration>, horizon: Duration, times: f64) -> f64 {
        let whole = self.risk(horizon, times).probability;
        let Some(period) = period.filter(|_| whole < ALL_BUT_SURE) else { return index(whole) };
        index(self.risk(period, times).probability.max(self.in_last(period, horizon, times).unwrap_or(0.0)))
    }

    /// `row`, with the figures of its last year, if it is that long.
    pub fn with_last_year(&self, row: Reliability) -> Reliability {
        let annual = self.in_last(YEAR, row.horizon, 1.0);
        let annual = annual.filter(|chance| *chance > 0.0 && row.failure_probability < ALL_BUT_SURE);
        Reliability {
            annual_failure_probability: annual,
            annual_beta: annual.map(index).filter(|beta| !INDICES.contains(beta)),
            ..row
        }
    }

    /// The factor on the live load at which a life of `horizon` just meets `target`. `None` outside 1/100 to 100.
    pub fn rating(&self, horizon: Duration, target: Target) -> Option<f64> {
        let shortfall = |log_times: f64| self.shortfall(target, horizon, log_times.exp());
        let reach = 100f64.ln();
        Some(self.bare.median(horizon)).filter(|median| *median > 0.0)?;
        // Outwards from the load as it is, since most ratings are near 1.
        let side = if shortfall(0.0) < 0.0 { 1.0 } else { -1.0 };
        let found = outward_root(0.0, 0.5 * side, reach * side, |log| side * shortfall(log));
        let times = found.filter(|log| log.abs() < reach)?.exp();
        self.reliability_under(horizon, times).map(|_| times)
    }

    /// For a `row` with a β.
    pub fn shares(&self, row: &Reliability) -> Option<Shares> {
        let horizon = row.beta.map(|_| row.horizon)?;
        match self.capacity.is_costly() {
            true => self.risk(horizon, 1.0).shares(),
            false => self.capacity.structure.risk(&self.bare, horizon, 1.0).shares(),
        }
    }

    /// The median, over the structures that fail within `horizon`, of the oriented live load that uses up their margin.
    pub fn design_point(&self, horizon: Duration) -> Option<f64> {
        let cells = &self.risk(horizon, 1.0).cells;
        let exceeded = self.bare.exceedances(horizon, &Vec::from_iter(cells.iter().map(|[load, _]| *load)));
        let failures = || cells.iter().zip(&exceeded).map(|([load, chance], exceeded)| (*load, chance * exceeded));
        let mut left = failures().map(|(_, chance)| chance).sum::<f64>() / 2.0;
        let is_past_half = |(_, chance): &(f64, f64)| {
            left -= chance;
            left < 0.0
        };
        failures().find(is_past_half).map(|(load, _)| load)
    }

    /// The interval of the β in `row`.
    pub fn index_interval(&self, row: &Reliability) -> Option<[f64; 2]> {
        // This takes hundreds of integrals and needs only two decimals, so cells are merged in fives.
        let merged = |cells: &[[f64; 2]]| [cells[cells.len() / 2][0], cells.iter().map(|[_, chance]| chance).sum()];
        let coarse = Vec::from_iter(
            self.risk(row.horizon, 1.0)
                .cells
                .chunks(5)
                .map(merged)
                .filter(|[load, _]| *load < self.model.physical_range()[1]),
        );
        let of_curve = |curve: &dyn Curve| {
            let failures = coarse.iter().map(|[load, chance]| chance * curve.exceedance(row.horizon, *load));
            index(failures.sum::<f64>().min(1.0))
        };
        Some(
            self.model
                .interval(Some(row.horizon), index(row.failure_probability), &of_curve)?
                .map(|beta| beta.clamp(INDICES[0], INDICES[1])),
        )
    }

    /// The service life at which β falls to `target`, if that lies between `shortest` and `longest`.
    pub fn life(&self, target: Target, [shortest, longest]: [Duration; 2]) -> Option<Duration> {
        let shortfall = |log_life: f64| self.shortfall(target, Duration::from_log_seconds(log_life), 1.0);
        let (low, high) = (shortest.log_seconds(), longest.log_seconds());
        let life = Duration::from_log_seconds(root(low, high, shortfall).filter(|log| *log > low)?);
        self.reliability(life).map(|_| life)
    }

    /// Scaled so that a search for its root stops at a millionth of β, and spares the last few costly steps.
    fn shortfall(&self, target: Target, horizon: Duration, times: f64) -> f64 {
        1e-3 * (target.beta - self.index_for(target.period, horizon, times))
    }
}

/// β = −Φ⁻¹(P_f), held within [`INDICES`].
fn index(failure_probability: f64) -> f64 {
    (-normal_quantile(failure_probability)).clamp(INDICES[0], INDICES[1])
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Reliability {
    #[serde(rename = "horizon_days", serialize_with = "crate::time::in_days")]
    pub horizon: Duration,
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
    /// β, or the end of [`INDICES`] that it lies beyond.
    pub fn clamped_beta(&self) -> f64 {
        index(self.failure_probability)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::extremes::gev_curve::GevCurve;
    use crate::record::Tail;
    use crate::settings::Variable;
    use crate::testing::assert_close;

    fn gumbel(mode: f64, scale: f64) -> Fitted {
        Fitted::of(GevCurve::new(mode, scale, 0.0, 1.0).unwrap(), f64::NEG_INFINITY)
    }

    #[test]
    fn equation_2_matches_quadrature_in_scipy() {
        let resistance = Variable::Lognormal { mean: 1200.0, cov: 0.12 };
        let capacity = Capacity::new(resistance, Variable::Normal { mean: 300.0, cov: 0.1 }, Tail::Upper);
        let result = Assessment::new(&capacity, &gumbel(547.585, 1.0 / 0.026)).reliability(1.0 * SECOND).unwrap();
        assert_close(result.failure_probability / 0.011_164, 1.0, 1e-3);
        assert_close(result.beta.unwrap() / 2.2847, 1.0, 1e-3);
    }

    #[test]
    fn a_fixed_capacity_gives_the_gumbel_tail_and_its_life() {
        let capacity = Capacity::new(Variable::Fixed(130.0), Variable::Fixed(20.0), Tail::Upper);
        let assessment = Assessment::new(&capacity, &gumbel(100.0, 1.0));
        let expected = 1.0 - (-50.0 * (-10f64).exp()).exp();
        assert_close(assessment.reliability(50.0 * SECOND).unwrap().failure_probability, expected, 1e-14);
        assert_close(
            (assessment
                .life(Target { beta: -normal_quantile(expected), period: None }, [1.0, 1e4].map(Duration::from_seconds))
                .unwrap())
            .seconds(),
            50.0,
            1e-4,
        );
    }

    #[test]
    fn a_curve_gains_lives_only_where_it_plunges() {
        let lives = |decay: f64| {
            let capacity = Capacity::new(Variable::Normal { mean: 200.0, cov: 0.1 }, Variable::Fixed(0.0), Tail::Upper);
            let assessment = Assessment::new(&capacity.ageing(decay, None), &gumbel(100.0, 0.01));
            let mut curve = Vec::from_iter([25.0, 400.0].map(|years| assessment.reliability(years * YEAR).unwrap()));
            assessment.refine(&mut curve);
            Vec::from_iter(curve.iter().map(|row| (row.horizon / YEAR).round()))
        };
        // β = 10 − 5 / (1 − decay × years): 4.4, 3.75 and 1.7 at 25, 50 and 100 years.
        assert_eq!([lives(0.0), lives(0.004)], [vec![25.0, 400.0], vec![25.0, 50.0, 71.0, 100.0, 400.0]]);
    }

    #[test]
    fn a_very_small_probability_matches_its_closed_form_in_either_sign() {
        // Far out, P_f = E exp(−(C − u) / a), which for a normal C is exp(−(m − u) / a + s² / 2a²).
        let expected = (-30.0 + (9.0 + 16.0) / 2.0 / 4.0_f64).exp();
        for (tail, sign) in [(Tail::Upper, 1.0), (Tail::Lower, -1.0)] {
            let resistance = Variable::Normal { mean: sign * 200.0, cov: 0.015 };
            let capacity = Capacity::new(resistance, Variable::Normal { mean: sign * 40.0, cov: 0.1 }, tail);
            let result = Assessment::new(&capacity, &gumbel(100.0, 2.0)).reliability(1.0 * SECOND).unwrap();
            assert_close(result.failure_probability / expected, 1.0, 1e-3);
        }
    }

    #[test]
    fn the_design_point_of_a_normal_margin_has_its_closed_form() {
        // Far out, the failures weigh a normal margin by exp(−x / a), which moves its mean down by s² / a.
        let capacity =
            Capacity::new(Variable::Normal { mean: 160.0, cov: 5.0 / 160.0 }, Variable::Fixed(0.0), Tail::Upper);
        let found = Assessment::new(&capacity, &gumbel(100.0, 2.0)).design_point(1.0 * SECOND).unwrap();
        assert_close(found, 160.0 - 25.0 / 2.0, 0.1);
    }

    #[test]
    fn a_nearly_fixed_live_load_gives_the_lognormal_index() {
        let capacity =
            Capacity::new(Variable::Fixed(900.0), Variable::Lognormal { mean: 300.0, cov: 0.2 }, Tail::Upper);
        let variance = 1.04f64.ln();
        let expected = ((600.0f64 / 300.0).ln() + variance / 2.0) / variance.sqrt();
        assert_close(
            Assessment::new(&capacity, &gumbel(300.0, 1e-6)).reliability(1.0 * SECOND).unwrap().beta.unwrap(),
            expected,
            0.011,
        );
    }

    #[test]
    fn a_capacity_below_the_threshold_has_no_short_term_answer() {
        let capacity = Capacity::new(Variable::Fixed(99.0), Variable::Fixed(0.0), Tail::Upper);
        let assessment = Assessment::new(&capacity, &Fitted::of(GevCurve::new(100.0, 1.0, 0.0, 1.0).unwrap(), 100.0));
        assert!(assessment.reliability(0.01 * SECOND).is_none() && assessment.reliability(5.0 * SECOND).is_none());
        assert_eq!(assessment.reliability(100.0 * SECOND).unwrap().failure_probability, 1.0);
    }
}
