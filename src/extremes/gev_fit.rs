//! The [`Distribution`] of every model whose maximum is a GEV for each set of its parameters.

use std::sync::Arc;

use super::blend::Blend;
use super::distribution::{Curve, Distribution, Measure, Outline, Query, Range, Stratum};
use super::fitted::holding;
use super::gev_curve::GevCurve;
use super::life::Life;
use super::mixture::Mixture;
use super::outlook::{Outlook, Paths};
use super::strata;
use crate::numeric::{extent, percentiles};
use crate::time::Duration;

/// The other curves that the record could well have come from.
#[derive(Clone, Debug, Default)]
pub(crate) enum Spread {
    #[default]
    Unknown,
    /// The edge of a likelihood region: the range of a figure over it is that figure's profile interval.
    /// `rate_error` is the half-width of ln(rate), where the likelihood leaves the rate out.
    Region { edge: Vec<GevCurve>, rate_error: f64 },
    /// Equally likely curves, of which an interval takes the central share.
    Draws { curves: Arc<[GevCurve]>, confidence: f64 },
}

impl Spread {
    pub fn curves(&self) -> &[GevCurve] {
        match self {
            Self::Unknown => &[],
            Self::Region { edge, .. } => edge,
            Self::Draws { curves, .. } => curves,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct GevFit {
    /// The best single curve.
    pub curve: GevCurve,
    /// Where the model averages over all curves, quantiles and chances come from that average.
    pub predictive: Option<Arc<Mixture>>,
    pub spread: Spread,
    /// As in [`Range`].
    pub floor: f64,
    pub whole_from: Option<Duration>,
    /// Where the fit has terms: how each curve follows them. The curves above are then those of the middle of the record.
    pub paths: Option<Arc<Paths>>,
    /// Where the loads change: the service life that they are carried through.
    pub outlook: Option<Arc<Outlook>>,
    /// In the model that an outlook makes for one horizon: the curves that take turns in place of `curve`, and their
    /// shares. The spread has as many for each of its own.
    pub turns: Option<(Vec<GevCurve>, Vec<f64>)>,
}

impl GevFit {
    /// A curve for the loads above `floor`, with no interval.
    pub fn new(curve: GevCurve, floor: f64) -> Self {
        let spread = Spread::Unknown;
        Self { curve, predictive: None, spread, floor, whole_from: None, paths: None, outlook: None, turns: None }
    }

    pub(super) fn living(&self, life: Life) -> Self {
        let paths = self.outlook.as_ref().map(|outlook| &outlook.paths).or(self.paths.as_ref()).cloned();
        Self {
            outlook: Some(Outlook::new(paths.unwrap_or_else(|| Arc::new(Paths::stationary(self))), life)),
            ..self.clone()
        }
    }

    /// Asks the model that holds within `horizon`; with none, at the start of the service life.
    pub(super) fn during<T>(&self, horizon: Option<Duration>, ask: impl FnOnce(&Self) -> T) -> T {
        let blended = self.outlook.as_ref().map(|outlook| outlook.during(self, horizon));
        ask(blended.as_deref().unwrap_or(self))
    }

    fn blend(&self) -> Blend<'_> {
        self.turns.as_ref().map_or(Blend::of(&self.curve), |(curves, shares)| Blend { curves, shares })
    }

    fn others(&self) -> impl Iterator<Item = Blend<'_>> {
        let shares = self.blend().shares;
        self.spread.curves().chunks(shares.len()).map(move |curves| Blend { curves, shares })
    }

    /// The interval of a parameter, or of any figure of a stationary curve, widened if need be to hold its `estimate`.
    pub fn interval_of(&self, estimate: f64, figure: impl Fn(&GevCurve) -> f64) -> Option<[f64; 2]> {
        holding(estimate, self.range_of(&|blend| figure(&blend.curves[0]))?)
    }

    fn range_of(&self, figure: &dyn Fn(Blend) -> f64) -> Option<[f64; 2]> {
        let rate_error = match self.spread {
            Spread::Unknown => return None,
            Spread::Draws { confidence, .. } => return percentiles(self.others().map(figure).collect(), confidence),
            Spread::Region { rate_error, .. } => rate_error,
        };
        let centre = figure(self.blend());
        let figures = Vec::from_iter(self.others().chain([self.blend()]).map(|blend| (figure(blend), blend)));
        let order = |a: &&(f64, Blend), b: &&(f64, Blend)| a.0.total_cmp(&b.0);
        let ends = [figures.iter().min_by(order)?, figures.iter().max_by(order)?];
        // The errors of the tail and of the rate are independent, so they add in quadrature at each end.
        let reach = |side: usize| {
            let (end, blend) = *ends[side];
            let moved = |error: f64| {
                figure(Blend {
                    curves: &Vec::from_iter(blend.curves.iter().map(|curve| curve.times(error.exp()))),
                    ..blend
                })
            };
            (end - centre).hypot(extent([-rate_error, rate_error].map(moved))[side] - end)
        };
        Some([centre - reach(0), centre + reach(1)])
    }
}

impl Distribution for GevFit {
    fn range(&self) -> Range {
        Range { floor: self.floor, whole_from: self.whole_from }
    }

    fn best(&self, horizon: Option<Duration>, measure: Measure) -> f64 {
        self.during(horizon, |model| measure(&model.blend()))
    }

    fn interval(&self, horizon: Option<Duration>, measure: Measure) -> Option<[f64; 2]> {
        self.during(horizon, |model| model.range_of(&|blend| measure(&blend)))
    }

    fn outline(&self) -> Outline {
        let curve = self.curve;
        let period = Duration::of_events(1.0, curve.rate_per_second());
        Outline { period, level: curve.location(), scale: curve.scale(), shape: curve.shape() }
    }

    fn rate_in_record(&self, load: f64) -> f64 {
        self.curve.rate_above(load)
    }

    fn is_predictive(&self) -> bool {
        self.predictive.is_some()
    }

    fn exceedances(&self, horizon: Duration, loads: &[f64]) -> Vec<f64> {
        self.during(Some(horizon), |model| match &model.predictive {
            Some(mixture) => mixture.exceedances(horizon, loads),
            None => loads.iter().map(|&load| model.blend().exceedance(horizon, load)).collect(),
        })
    }

    fn load_at(&self, horizon: Duration, chance: f64) -> f64 {
        self.during(Some(horizon), |model| {
            let plain = model.blend().return_level(horizon / -(-chance).ln_1p());
            model
                .predictive
                .as_ref()
                .map_or(plain, |mixture| mixture.load_at(horizon, chance, plain).unwrap_or(f64::NAN))
        })
    }

    fn mean(&self, horizon: Duration) -> f64 {
        self.predictive.as_ref().map_or_else(|| self.curve.mean(horizon), |mixture| mixture.mean(horizon))
    }

    fn posterior_levels(&self, horizon: Option<Duration>, period: Duration) -> Option<(Vec<f64>, f64)> {
        self.during(horizon, |model| {
            let (Some(_), Spread::Draws { confidence, .. }) = (&model.predictive, &model.spread) else { return None };
            let levels = model.others().map(|blend| blend.return_level(period)).collect();
            Some((levels, *confidence))
        })
    }

    fn density(&self, horizon: Duration, load: f64) -> Option<f64> {
        self.during(Some(horizon), |model| Some(model.predictive.as_ref()?.exceedance_and_density(horizon, load)[1]))
    }

    fn life(&self) -> Option<Life> {
        self.outlook.as_ref().map(|outlook| outlook.life)
    }

    fn through(&self, life: Life) -> Option<Arc<dyn Distribution>> {
        Some(Arc::new(self.living(life)))
    }

    fn at_the_start(&self) -> Option<Arc<dyn Distribution>> {
        Some(self.outlook.as_ref()?.during(self, None))
    }

    fn strata(&self, query: &Query) -> (Vec<Stratum>, Vec<f64>) {
        strata::of(self, query)
    }

    fn thinned(&self, horizon: Duration) -> Option<Arc<dyn Distribution>> {
        Some(Arc::new(Self { outlook: Some(self.outlook.as_ref()?.thinned(horizon)), ..self.clone() }))
    }

    fn without_intervals(&self) -> Option<Arc<dyn Distribution>> {
        Some(Arc::new(Self { spread: Spread::Unknown, ..self.living(self.life()?) }))
    }
}
