//! The maximum of a weighted sum of independent loads, from the record and the fit of each.

mod process;
mod term;

use std::sync::{Arc, OnceLock};

pub(crate) use term::Term;

use self::process::Process;
use self::term::Tail;
use crate::extremes::distribution::{Curve, Distribution, Measure, Range};
use crate::numeric::{Recent, extent, outward_root};
use crate::time::Duration;

/// Loads are oriented.
#[derive(Debug)]
pub(crate) struct Sum {
    /// Two or more.
    pub terms: Arc<[Term]>,
    best: Process,
    /// With each load in turn at the two ends of its interval.
    bands: OnceLock<Option<Vec<[Process; 2]>>>,
    predictive: Recent<Arc<Process>>,
}

/// Whether it is taken month by month, since two loads may have their seasons together or apart.
pub(crate) fn is_monthly(terms: &[Term]) -> bool {
    terms.iter().filter(|term| term.profile.seasons.len() > 1).count() > 1
}

/// With the `tail` of the term at each place.
fn hazard(terms: &[Term], tail: impl Fn(usize) -> Tail) -> Process {
    let tails = Vec::from_iter((0..terms.len()).map(tail));
    let months = if is_monthly(terms) { (0..12).map(Some).collect() } else { vec![None] };
    let of_month = |month: &Option<usize>| {
        let each = terms.iter().zip(&tails).map(|(term, tail)| term.process(*month, tail));
        each.reduce(Process::plus).expect("a sum has terms")
    };
    let mut each = Vec::from_iter(months.iter().map(of_month));
    let rates = (0..each[0].rates.len())
        .map(|level| each.iter().map(|month| month.rates[level]).sum::<f64>() / months.len() as f64);
    Process { rates: rates.collect(), ..each.swap_remove(0) }.into_hazard()
}

impl Sum {
    pub fn of(terms: Arc<[Term]>) -> Self {
        let best = hazard(&terms, |place| terms[place].best.clone());
        Self { terms, best, bands: OnceLock::new(), predictive: Recent::default() }
    }

    fn within(&self, horizon: Duration) -> Arc<Process> {
        let work = || Arc::new(hazard(&self.terms, |place| self.terms[place].predictive(horizon)));
        self.predictive.get([horizon.seconds(), 0.0], work)
    }
}

/// By Turkstra's rule: the maximum over `horizon` of the `leading` term, plus the others at an arbitrary instant. It is
/// exceeded with this `chance`.
pub(crate) fn turkstra(terms: &[Term], leading: usize, horizon: Duration, chance: f64) -> Option<f64> {
    let own = &terms[leading];
    let mut maximum = own.process(None, &own.predictive(horizon)).into_hazard();
    maximum.above = maximum.rates.iter().map(|rate| -(-rate * horizon.seconds()).exp_m1()).collect();
    maximum.above[0] = 1.0;
    let others = terms.iter().enumerate().filter(|(place, _)| *place != leading);
    let others = others.map(|(_, term)| term.process(None, &term.best)).reduce(Process::plus)?;
    let (lowest, step) =
        (maximum.levels[0] + others.levels[0], own.weight * (own.profile.range[1] - own.profile.range[0]));
    outward_root(lowest, step, f64::INFINITY, |total| 1.0 - maximum.with(&others, total)[0] / chance)
}

impl Distribution for Sum {
    fn range(&self) -> Range {
        // Where some load is in its fitted tail, although the others are at their lowest.
        let lowest = |term: &Term| term.weight * term.profile.range[0];
        let rise = self.terms.iter().map(|term| term.weight * term.join[0] - lowest(term)).fold(0.0, f64::max);
        let crest = self.best.levels[self.best.rates.partition_point(|rate| *rate >= self.best.rates[0]).max(1) - 1];
        Range { floor: crest.max(rise + self.terms.iter().map(lowest).sum::<f64>()), whole_from: None }
    }

    fn best(&self, _: Option<Duration>, measure: Measure) -> f64 {
        measure(&self.best)
    }

    /// The errors of the fits are independent, so they add in quadrature on each side.
    fn interval(&self, _: Option<Duration>, measure: Measure) -> Option<[f64; 2]> {
        let moved = |own: usize| {
            let with = |end: &Tail| {
                hazard(&self.terms, |place| if place == own { end } else { &self.terms[place].best }.clone())
            };
            Some(self.terms[own].band.as_ref()?.each_ref().map(with))
        };
        let (bands, centre) =
            (self.bands.get_or_init(|| (0..self.terms.len()).map(moved).collect()).as_ref()?, measure(&self.best));
        let ends = Vec::from_iter(bands.iter().map(|[low, high]| extent([centre, measure(low), measure(high)])));
        let reach = |side: usize| ends.iter().map(|ends| ends[side] - centre).fold(0.0, f64::hypot);
        Some([centre - reach(0), centre + reach(1)])
    }

    fn is_predictive(&self) -> bool {
        self.terms.iter().any(|term| term.fitted.is_predictive())
    }

    fn exceedances(&self, horizon: Duration, loads: &[f64]) -> Vec<f64> {
        let curve = self.within(horizon);
        loads.iter().map(|load| curve.exceedance(horizon, *load)).collect()
    }

    fn load_at(&self, horizon: Duration, chance: f64) -> f64 {
        self.within(horizon).return_level(horizon / -(-chance).ln_1p())
    }

    fn mean(&self, horizon: Duration) -> f64 {
        let are_finite = self.terms.iter().all(|term| term.fitted.mean(horizon).is_some_and(f64::is_finite));
        if are_finite { self.within(horizon).mean(horizon) } else { f64::INFINITY }
    }
}
