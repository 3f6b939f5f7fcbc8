//! What every model gives: the maximum over any horizon, with its uncertainty.

use std::sync::Arc;

use super::blend::Blend;
use super::law::{Law, return_levels};
use super::life::Life;
use super::mixture::Mixture;
use super::outlook::Outlook;
use crate::numeric::{extent, percentiles, select_quantile};

/// The other laws that the record could well have come from.
#[derive(Clone, Debug, Default)]
pub(crate) enum Spread {
    #[default]
    Unknown,
    /// The edge of a likelihood region: the range of a figure over it is that figure's profile interval.
    /// `rate_error` is the half-width of ln(rate), where the likelihood leaves the rate out.
    Region { edge: Vec<Law>, rate_error: f64 },
    /// Equally likely laws, of which an interval takes the central share.
    Draws { laws: Arc<[Law]>, confidence: f64 },
}

impl Spread {
    pub fn laws(&self) -> &[Law] {
        match self {
            Self::Unknown => &[],
            Self::Region { edge, .. } => edge,
            Self::Draws { laws, .. } => laws,
        }
    }
}

/// A model fitted to a record.
#[derive(Clone, Debug)]
pub(crate) struct Fitted {
    /// The best single law.
    pub law: Law,
    /// Where the model averages over all laws, quantiles and chances come from that average.
    pub predictive: Option<Arc<Mixture>>,
    pub spread: Spread,
    /// The lowest load that it was fitted to.
    pub floor: f64,
    /// The shortest horizon for which it describes the whole distribution of the maximum, below `floor` too.
    /// `None` for a model of the tail alone.
    pub whole_from: Option<f64>,
    /// The loads that are physically possible.
    pub possible: [f64; 2],
    /// Where the loads change: how. The laws above are then those of the middle of the record.
    pub outlook: Option<Arc<Outlook>>,
    /// In the model that an outlook makes for one horizon: the laws that take turns in place of `law`, and their
    /// shares. The spread has as many for each of its own.
    pub turns: Option<(Vec<Law>, Vec<f64>)>,
}

impl Fitted {
    /// A law for the loads above `floor`, with no interval.
    pub fn new(law: Law, floor: f64) -> Self {
        let possible = [f64::NEG_INFINITY, f64::INFINITY];
        Self {
            law,
            predictive: None,
            spread: Spread::Unknown,
            floor,
            whole_from: None,
            possible,
            outlook: None,
            turns: None,
        }
    }

    /// Where the loads change, the same model in another life.
    pub fn living(&self, change: impl FnOnce(Life) -> Life) -> Self {
        let outlook =
            self.outlook.as_ref().map(|outlook| Outlook::new(Arc::clone(&outlook.paths), change(outlook.life)));
        Self { outlook, ..self.clone() }
    }

    pub fn life(&self) -> Option<Life> {
        self.outlook.as_ref().map(|outlook| outlook.life)
    }

    /// The chance that `load` was passed in the record itself, which was observed for `exposure` seconds.
    pub fn exceedance_in_record(&self, exposure: f64, load: f64) -> f64 {
        let length = self.life().map_or(exposure, |life| life.frame.extent.length());
        self.living(|life| Life { traffic: exposure / length, ..Life::as_recorded(life.frame) })
            .exceedance(length, load)
    }

    /// Asks the model that holds within `horizon`; with none, at the start of the service life.
    pub fn during<T>(&self, horizon: Option<f64>, ask: impl FnOnce(&Self) -> T) -> T {
        let blended = self.outlook.as_ref().map(|outlook| outlook.during(self, horizon));
        ask(blended.as_deref().unwrap_or(self))
    }

    fn best(&self) -> Blend<'_> {
        self.turns.as_ref().map_or(Blend::of(&self.law), |(laws, shares)| Blend { laws, shares })
    }

    fn others(&self) -> impl Iterator<Item = Blend<'_>> {
        let shares = self.best().shares;
        self.spread.laws().chunks(shares.len()).map(move |laws| Blend { laws, shares })
    }

    /// The nearest load that is possible.
    pub fn held(&self, load: f64) -> f64 {
        load.clamp(self.possible[0], self.possible[1])
    }

    /// The lowest maximum over `horizon` that it can speak of.
    pub fn floor_over(&self, horizon: f64) -> f64 {
        self.whole_from
            .map_or(self.floor, |shortest| if horizon >= shortest { f64::NEG_INFINITY } else { f64::INFINITY })
    }

    /// The chance that `load` is passed within `horizon`.
    pub fn exceedance(&self, horizon: f64, load: f64) -> f64 {
        self.exceedances(horizon, &[load])[0]
    }

    /// [`Self::exceedance`] for many loads in increasing order.
    pub fn exceedances(&self, horizon: f64, loads: &[f64]) -> Vec<f64> {
        let (possible, beyond) = loads.split_at(loads.partition_point(|load| *load < self.possible[1]));
        let mut chances = self.during(Some(horizon), |model| match &model.predictive {
            Some(mixture) => mixture.exceedances(horizon, possible),
            None => possible.iter().map(|&load| model.best().exceedance(horizon, load)).collect(),
        });
        chances.extend(beyond.iter().map(|_| 0.0));
        chances
    }

    /// The load that is passed within `horizon` with this chance. Not a number if it cannot be found.
    pub fn load_at(&self, horizon: f64, chance: f64) -> f64 {
        self.held(self.during(Some(horizon), |model| {
            let plain = model.best().return_level(horizon / -(-chance).ln_1p());
            model
                .predictive
                .as_ref()
                .map_or(plain, |mixture| mixture.load_at(horizon, chance, plain).unwrap_or(f64::NAN))
        }))
    }

    pub fn median(&self, horizon: f64) -> f64 {
        self.load_at(horizon, 0.5)
    }

    /// The mean of the maximum over `horizon`, which may be infinite. `None` where the loads change.
    pub fn mean(&self, horizon: f64) -> Option<f64> {
        let mean = || self.predictive.as_ref().map_or_else(|| self.law.mean(horizon), |mixture| mixture.mean(horizon));
        self.outlook.is_none().then(|| self.held(mean()))
    }

    /// The best estimate of the load passed on average once in `period`: the median of its posterior, if it has one.
    pub fn return_level(&self, period: f64) -> f64 {
        let best = || self.held(self.during(None, |model| model.best().return_level(period)));
        self.posterior_level(period).map_or_else(best, |(level, _)| level)
    }

    /// With its interval, from the same pass over the draws.
    pub fn posterior_level(&self, period: f64) -> Option<(f64, Option<[f64; 2]>)> {
        self.during(None, |model| {
            let (Some(_), Spread::Draws { confidence, .. }) = (&model.predictive, &model.spread) else { return None };
            let mut levels = match model.best().shares {
                [share] => return_levels(model.spread.laws(), share * period),
                _ => model.others().map(|blend| blend.return_level(period)).collect(),
            };
            levels.iter_mut().for_each(|level| *level = self.held(*level));
            let median = select_quantile(&mut levels, 0.5);
            Some((median, percentiles(levels, *confidence).filter(|ends| ends.iter().all(|end| end.is_finite()))))
        })
    }

    /// The interval of any figure of a steady law, widened if need be to hold the model's `estimate` of it.
    pub fn interval(&self, estimate: f64, figure: impl Fn(&Law) -> f64) -> Option<[f64; 2]> {
        self.own_interval(estimate, &|blend| figure(&blend.laws[0]))
    }

    /// The same for a figure of the laws that hold within `horizon`; with none, at the start of the service life.
    pub fn interval_within(
        &self,
        horizon: Option<f64>,
        estimate: f64,
        figure: &dyn Fn(Blend) -> f64,
    ) -> Option<[f64; 2]> {
        self.during(horizon, |model| model.own_interval(estimate, figure))
    }

    /// [`Self::interval_within`] for a load.
    pub fn load_interval(&self, horizon: Option<f64>, estimate: f64, load: &dyn Fn(Blend) -> f64) -> Option<[f64; 2]> {
        self.interval_within(horizon, estimate, load).map(|ends| ends.map(|end| self.held(end)))
    }

    fn own_interval(&self, estimate: f64, figure: &dyn Fn(Blend) -> f64) -> Option<[f64; 2]> {
        let [low, high] = match self.spread {
            Spread::Unknown => return None,
            Spread::Draws { confidence, .. } => percentiles(self.others().map(figure).collect(), confidence)?,
            Spread::Region { rate_error, .. } => {
                let centre = figure(self.best());
                let figures = Vec::from_iter(self.others().chain([self.best()]).map(|blend| (figure(blend), blend)));
                let order = |a: &&(f64, Blend), b: &&(f64, Blend)| a.0.total_cmp(&b.0);
                let ends = [figures.iter().min_by(order)?, figures.iter().max_by(order)?];
                // The errors of the tail and of the rate are independent, so they add in quadrature at each end.
                let reach = |side: usize| {
                    let (end, blend) = *ends[side];
                    let moved = |error: f64| {
                        figure(Blend {
                            laws: &Vec::from_iter(blend.laws.iter().map(|law| law.times(error.exp()))),
                            ..blend
                        })
                    };
                    (end - centre).hypot(extent([-rate_error, rate_error].map(moved))[side] - end)
                };
                [centre - reach(0), centre + reach(1)]
            }
        };
        (low.is_finite() && high.is_finite()).then_some([low.min(estimate), high.max(estimate)])
    }
}
