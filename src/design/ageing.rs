//! Eq. 1 in full: a resistance that ages, and a factor for the uncertainty of the model of the load.
//!
//! P_f = 1 − E exp(−∫ ν((R₀ g(t) − D) / B) dt), where ν(x) is the rate of clusters above x (Mori and Ellingwood,
//! "Reliability-based service-life assessment of aging concrete structures").

use serde::Serialize;

use super::grid::{Grid, Place, log_expected};
use super::strata::Stratum;
use super::term::Term;
use crate::extremes::fitted::Fitted;
use crate::extremes::life::{moments, nodes, panels};
use crate::numeric::{evenly, normal_quantile};
use crate::settings::Variable;
use crate::time::{Duration, YEAR};

/// The standard deviations that the widest variable is followed to, and the others. Once that one is summed the
/// integrand is smooth, and steps of 1 do for the others.
const REACH: [f64; 2] = [8.5, 6.0];
/// The step of the widest variable, where one, two or three are random.
const STEPS: [f64; 3] = [0.025, 0.05, 0.1];
/// A capacity that falls by less than this share of the load's spread is taken at its mean.
const SLIGHT: f64 = 0.02;
/// A point with less than this share of the risk is not worked out in full.
const NEGLIGIBLE: f64 = 1e-7;

#[derive(Clone, Copy)]
pub(super) struct Structure {
    pub resistance: Term,
    pub dead: Term,
    pub factor: Option<Term>,
    /// The share of R₀ that is lost each year.
    pub decay: f64,
}

/// Each variable's share in the risk: α² of the first-order method. They sum to 1.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Shares {
    pub resistance: f64,
    pub dead: f64,
    pub model_factor: f64,
    pub live: f64,
}

pub(super) struct Risk {
    pub probability: f64,
    /// The distribution of the constant capacity that would fail as often: oriented loads and their probabilities.
    pub cells: Vec<[f64; 2]>,
    /// The sum of each variable's standard normal value over the failures, where each was followed by itself.
    pub pulls: Option<[f64; 3]>,
}

impl Risk {
    /// For a flat limit state, a variable's pull is its α times the normal density at β.
    pub fn shares(&self) -> Option<Shares> {
        let density = (-normal_quantile(self.probability).powi(2) / 2.0).exp() / std::f64::consts::TAU.sqrt();
        let squares = self.pulls?.map(|pull| (pull / density).powi(2));
        let total = squares.iter().sum::<f64>();
        let [resistance, dead, model_factor] = squares.map(|square| square / total.max(1.0));
        total.is_finite().then_some(Shares { resistance, dead, model_factor, live: (1.0 - total).max(0.0) })
    }
}

impl Structure {
    /// With a live load `times` as large.
    pub fn risk(&self, model: &Fitted, horizon: Duration, times: f64) -> Risk {
        let terms = [self.resistance, self.dead, self.factor.unwrap_or(Term::new(Variable::Fixed(1.0), 1.0))];
        let capacity = |[resistance, dead, factor]: [f64; 3], after: Duration| {
            (resistance - resistance.abs() * (self.decay * after / YEAR).min(1.0) + dead) / (times * factor.max(1e-6))
        };
        let usual = terms.map(|term| term.at(0.0));
        let points = points(terms, capacity(usual, Duration::ZERO) * times);
        let ends =
            points.iter().flat_map(|(_, _, values)| [Duration::ZERO, horizon].map(|after| capacity(*values, after)));
        let grid = Grid::over(crate::numeric::extent(ends), model, horizon);
        let moments = weakening_moments(horizon, model.life().map_or(Duration::FOREVER, |life| life.fading));
        let fall = (capacity(usual, Duration::ZERO) - capacity(usual, horizon)) / grid.unit;
        let (strata, whole) =
            (fall > SLIGHT).then(|| Stratum::all(model, horizon, -(-1.5 / fall).exp_m1(), &moments, &grid)).unzip();
        let whole = whole.unwrap_or_else(|| model.exceedances(horizon, &grid.loads));
        let expected = Vec::from_iter(whole.iter().copied().map(log_expected));
        let if_constant = |values, after: Duration| -(-grid.place(capacity(values, after)).read(&expected)).exp_m1();
        // No point fails more often than it would if it were at its weakest throughout.
        let after = if strata.is_some() { horizon } else { horizon / 2.0 };
        let rough = Vec::from_iter(points.iter().map(|(_, _, values)| if_constant(*values, after)));
        let bound: f64 = points.iter().zip(&rough).map(|((weight, ..), chance)| weight * chance).sum();

        let (mut probability, mut pulls) = (0.0, [0.0; 3]);
        let mut cells = Vec::from_iter(grid.loads.iter().map(|load| [*load, 0.0]));
        for ((weight, normals, values), rough) in points.into_iter().zip(rough) {
            let chance = strata.as_ref().filter(|_| weight * rough > NEGLIGIBLE * bound).map_or(rough, |strata| {
                let path = Vec::from_iter(moments.iter().map(|(after, _)| grid.place(capacity(values, *after))));
                strata.iter().map(|stratum| stratum.chance(&path)).sum()
            });
            probability += weight * chance;
            pulls.iter_mut().zip(normals).for_each(|(pull, normal)| *pull += weight * chance * normal);
            // A chance of 0 or 1 fits many loads, so the capacity's own range decides among them.
            let Place(index, onward) = Place::of(chance, &whole);
            let alike = grid.loads[index] + onward * (grid.loads[index + 1] - grid.loads[index]);
            let [first, last] = [Duration::ZERO, horizon].map(|after| capacity(values, after));
            let Place(index, onward) = grid.place(if chance > 0.0 { alike } else { last }.max(last).min(first));
            cells[index][1] += weight * (1.0 - onward);
            cells[index + 1][1] += weight * onward;
        }
        Risk { probability: f64::min(probability, 1.0), cells, pulls: Some(pulls) }
    }
}

/// Times into the life, each with its share. They crowd towards its end, where the structure is weakest.
fn weakening_moments(horizon: Duration, fading: Duration) -> Vec<(Duration, f64)> {
    let mut panels = panels(horizon, fading);
    let length = panels.pop().map_or(horizon, |[start, end]| end - start);
    let last = nodes([0.0, 1.0]).map(|[root, share]| [horizon - length * root * root, 2.0 * root * share * length]);
    panels.into_iter().flat_map(moments).chain(last).map(|[after, length]| (after, length / horizon)).collect()
}

/// Each with its weight, its standard normal values, and those of the variables. `margin` is the usual capacity.
fn points(terms: [Term; 3], margin: f64) -> Vec<(f64, [f64; 3], [f64; 3])> {
    let widths = [terms[0].width(), terms[1].width(), terms[2].width() * margin.abs()];
    let widest = (0..3).fold(0, |widest, axis| if widths[axis] > widths[widest] { axis } else { widest });
    let step = STEPS[widths.iter().filter(|width| **width > 0.0).count().max(1) - 1];
    let [first, second, third] = [0, 1, 2].map(|axis| {
        let (reach, step) = if axis == widest { (REACH[0], step) } else { (REACH[1], 1.0) };
        let normals = if widths[axis] > 0.0 {
            Vec::from_iter(evenly(-reach, reach, (2.0 * reach / step) as usize + 1))
        } else {
            vec![0.0]
        };
        let total: f64 = normals.iter().map(|z| (-z * z / 2.0).exp()).sum();
        Vec::from_iter(normals.into_iter().map(|z| [(-z * z / 2.0).exp() / total, z, terms[axis].at(z)]))
    });
    let mut points = Vec::new();
    for (one, two) in first.iter().flat_map(|one| second.iter().map(move |two| (one, two))) {
        let near = third.iter().filter(|three| one[1].powi(2) + two[1].powi(2) + three[1].powi(2) <= REACH[0].powi(2));
        points.extend(
            near.map(|three| (one[0] * two[0] * three[0], [one[1], two[1], three[1]], [one[2], two[2], three[2]])),
        );
    }
    points
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use rand::RngExt;
    use rand_distr::{Exp1, Gamma, StandardNormal};

    use super::*;
    use crate::design::capacity::Capacity;
    use crate::design::reliability::{Assessment, Reliability};
    use crate::design::target::Target;
    use crate::extremes::gev_curve::{GevCurve, from_gumbel_variate};
    use crate::extremes::gev_fit::GevFit;
    use crate::extremes::life::Life;
    use crate::extremes::mixture::{Mixture, Node};
    use crate::extremes::path::Frame;
    use crate::numeric::{normal_cdf, stream};
    use crate::record::{Clock, Span, Tail};
    use crate::testing::assert_close;

    fn structure() -> Capacity {
        Capacity::new(
            Variable::Lognormal { mean: 200.0, cov: 0.12 },
            Variable::Normal { mean: 50.0, cov: 0.1 },
            Tail::Upper,
        )
    }

    fn load(shape: f64) -> GevCurve {
        GevCurve::new(30.0, 7.5, shape, 1.0 / YEAR.seconds()).unwrap()
    }

    /// The expected values are from SciPy's quadrature.
    fn fifty_years(capacity: &Capacity, model: &Fitted) -> Reliability {
        Assessment::new(capacity, model).reliability(50.0 * YEAR).unwrap()
    }

    #[test]
    fn an_ageing_member_has_its_reference_values() {
        let (model, ageing) = (Fitted::of(load(0.1), 30.0), structure().ageing(0.004, None));
        let assessment = Assessment::new(&ageing, &model);
        let row = assessment.with_last_year(assessment.reliability(50.0 * YEAR).unwrap());
        assert_close(row.failure_probability, 0.030_381_4, 3e-6);
        assert_close(row.beta.unwrap(), 1.875_22, 1e-4);
        assert_close(row.annual_failure_probability.unwrap(), 0.001_537_71, 3e-7);
        for stationary in [structure(), structure().ageing(0.0, Some(Variable::Fixed(1.0)))] {
            assert_close(fifty_years(&stationary, &model).failure_probability, 0.008_378_0, 1e-6);
        }
    }

    #[test]
    fn an_annual_target_is_held_against_the_worst_year() {
        let assessment = Assessment::new(&structure().ageing(0.004, None), &Fitted::of(load(0.1), 30.0));
        let target = Target { beta: -normal_quantile(0.001_537_71), period: Some(YEAR) };
        assert_close(assessment.life(target, [YEAR, 200.0 * YEAR]).unwrap() / YEAR, 50.0, 0.05);
        assert_close(assessment.rating(50.0 * YEAR, target).unwrap(), 1.0, 1e-3);
    }

    /// Each life draws its tail, its rate, R, D and the factor, and then meets its loads one at a time as they grow.
    #[test]
    fn ageing_agrees_with_lives_that_are_simulated() {
        const LIVES: usize = 150_000;
        let shapes = [-0.05, 0.05, 0.15];
        let mixture = Mixture::new(shapes.map(|shape| Node { weight: 1.0, curve: load(shape), count: 20.0 }).into());
        let stationary = Fitted::new(GevFit { predictive: Some(Arc::new(mixture)), ..GevFit::new(load(0.05), 30.0) });
        let frame = Frame {
            extent: Span::of_seconds(0.0, 1.0),
            clock: Clock::Elapsed,
            has_trend: false,
            covariate: None,
            cycle: None,
        };
        for growth in [0.0, 0.005] {
            let random = &mut stream(1, "ageing", 0);
            let fails = |life: &usize| {
                let [one, two, three]: [f64; 3] = std::array::from_fn(|_| random.sample(StandardNormal));
                let lognormal = |cov: f64, z: f64| (z * (cov * cov).ln_1p().sqrt()).exp() / cov.hypot(1.0);
                let (resistance, dead, factor) =
                    (200.0 * lognormal(0.12, one), 50.0 + 5.0 * two, 1.1 * lognormal(0.1, three));
                let (rate, mut years) = (random.sample(Gamma::new(20.0, 0.05).unwrap()), 0.0);
                loop {
                    years += random.sample::<f64, _>(Exp1) / rate;
                    let live = (30.0 + 7.5 * from_gumbel_variate(shapes[life % 3], random.sample(Exp1)))
                        * (1.0f64 + growth).powf(years);
                    if years > 50.0 || dead + factor * live > resistance * (1.0 - 0.004 * years) {
                        return years <= 50.0;
                    }
                }
            };
            let simulated = (0..LIVES).filter(fails).count() as f64 / LIVES as f64;
            let model = stationary.through(Life { growth, ..Life::as_recorded(frame) });
            let capacity = structure().ageing(0.004, Some(Variable::Lognormal { mean: 1.1, cov: 0.1 }));
            assert_close(fifty_years(&capacity, &model).failure_probability / simulated, 1.0, 0.03);
        }
    }

    /// With a capacity that falls in a straight line, each curve's expected number of failures has a closed form.
    #[test]
    fn a_steep_decay_agrees_with_the_sum_over_the_curves() {
        let paths = [[1000.0, 50.0], [400.0, 70.0], [200.0, 60.0], [600.0, 120.0], [300.0, 150.0]];
        for (rate, [first, last]) in [1.0, 50.0].into_iter().flat_map(|rate| paths.map(|path| (rate, path))) {
            let node =
                |z: f64| Node { weight: (-z * z / 2.0).exp(), curve: load(0.013 + 0.1 * z).times(rate), count: 12.0 };
            let mixture = Arc::new(Mixture::new(evenly(-4.0, 4.0, 161).map(node).collect()));
            let model = Fitted::new(GevFit { predictive: Some(Arc::clone(&mixture)), ..GevFit::new(load(0.0), 0.0) });
            let of_node = |&Node { weight, curve, count }: &Node| {
                let shape = curve.shape();
                let beyond = |load: f64| (1.0 + shape * (load - 30.0) / 7.5).max(0.0).powf(1.0 - 1.0 / shape);
                let expected = rate * 50.0 / (first - last) * 7.5 / (1.0 - shape) * (beyond(last) - beyond(first));
                weight * (1.0 - (1.0 + expected / count).powf(-count))
            };
            let capacity = Capacity::new(Variable::Fixed(first), Variable::Fixed(0.0), Tail::Upper);
            let found = fifty_years(&capacity.ageing((1.0 - last / first) / 50.0, None), &model);
            let exact = normal_quantile(mixture.nodes().iter().map(of_node).sum());
            assert_close(found.beta.unwrap(), -exact, if exact < 0.0 { 0.03 } else { 0.15 });
        }
    }

    #[test]
    fn with_a_load_all_but_fixed_the_shares_the_rating_and_the_life_have_closed_forms() {
        let model = Fitted::of(GevCurve::new(40.0, 0.2, 0.0, 1.0 / YEAR.seconds()).unwrap(), 0.0);
        let capacity = || {
            Capacity::new(
                Variable::Normal { mean: 200.0, cov: 0.1 },
                Variable::Normal { mean: 75.0, cov: 0.2 },
                Tail::Upper,
            )
        };
        let assessment = Assessment::new(&capacity(), &model);
        let (row, live) = (assessment.reliability(YEAR).unwrap(), 40.0 + 0.2 * std::f64::consts::EULER_GAMMA);
        assert_close(row.failure_probability / normal_cdf(-(125.0 - live) / 25.0), 1.0, 0.005);
        let shares = assessment.shares(&row).unwrap();
        [(shares.resistance, 0.64), (shares.dead, 0.36), (shares.live, 0.0)]
            .into_iter()
            .for_each(|(found, share)| assert_close(found, share, 0.005));
        assert_close(
            assessment.rating(YEAR, Target { beta: 3.0, period: None }).unwrap(),
            (125.0 - 75.0) / live,
            0.002,
        );
        // With a load every day, β is 2 where (200 g − 115) / hypot(20 g, 15) is: at g = 0.7924.
        let daily = Fitted::of(GevCurve::new(40.0, 0.001, 0.0, 365.0 / YEAR.seconds()).unwrap(), 0.0);
        let ageing = Assessment::new(&capacity().ageing(0.01, None), &daily);
        assert_close(ageing.life(Target { beta: 2.0, period: None }, [YEAR, 100.0 * YEAR]).unwrap() / YEAR, 20.76, 0.6);
    }
}
