//! One likelihood for peaks and for maxima: loads that came, and time in which nothing else exceeded a level.
//!
//! With Λ(x) the rate of clusters above x, a peak between two loads counts as the difference of their Λ, a maximum as
//! that of exp(−Λ t) over its block, and a time t with nothing above a level as exp(−Λ t).

use super::asked::LOADS_A_PARAMETER;
use super::{Asked, Method, Period, exposure};
use crate::extremes::blocks::{BlockMaxima, slack};
use crate::extremes::gev_curve::{Calm, GevCurve, to_gumbel_variate};
use crate::extremes::path::{Conditions, Frame, Path, effect};
use crate::models::Selected;
use crate::notice::{NoFit, Result};
use crate::numeric::{mean, variance};
use crate::record::{Covariate, Kind, Record};
use crate::time::{DAY, Duration, Instant, YEAR};

/// A fit of more loads would take over about ten seconds. No automatic threshold leaves so many.
const MOST_LOADS: usize = 20_000;
const BATCH: usize = 256;

/// What the terms act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// The location of a GEV; a season also acts on its scale. For peaks this is the point process of Smith.
    Gev,
    /// The scale of the excesses over a threshold, and their rate.
    Excesses,
}

#[derive(Clone, Copy)]
pub(super) struct Observation {
    /// `None` for a load from history.
    pub time: Option<Instant>,
    pub conditions: Conditions,
    /// Equal for a load that was measured.
    pub between: [f64; 2],
}

impl Observation {
    fn is_measured(&self) -> bool {
        self.between[0] == self.between[1]
    }
}

/// Time in which nothing but the observations exceeded a level.
pub(super) struct Watch {
    /// The time and the phase of its middle; `None` for a period of history.
    pub place: Option<(Instant, f64)>,
    pub conditions: Conditions,
    pub level: f64,
    pub length: Duration,
}

pub(super) struct Likelihood {
    pub frame: Frame,
    pub form: Form,
    /// For maxima, the exposure of a block.
    pub block: Option<Duration>,
    pub calm: Option<Calm>,
    /// The threshold where every condition is zero, or the least maximum.
    pub floor: f64,
    /// What each condition adds to the threshold.
    pub tilt: Conditions,
    pub observations: Vec<Observation>,
    pub watches: Vec<Watch>,
}

impl Likelihood {
    pub fn new(record: &Record, asked: &Asked, loads: &Selected, method: Method) -> Result<Self> {
        let (mut frame, covariate) = (asked.frame, asked.covariate.as_deref());
        let (dated, floor, blocks, form, tilt) = match loads {
            Selected::Peaks { threshold, peaks } => (peaks, *threshold, None, method.form, method.tilt),
            Selected::Maxima(blocks) => (&blocks.dated, blocks.ascending[0], Some(&**blocks), Form::Gev, [0.0; 4]),
        };
        blocks.zip(frame.cycle).map_or(Ok(()), |(blocks, cycle)| check_blocks(blocks, cycle))?;
        let reach = blocks.map_or(DAY, |blocks| blocks.length / 2.0 + slack(blocks.length));
        let value = |&(time, _): &(Instant, f64)| match (covariate, blocks) {
            (None, _) => 0.0,
            (Some(found), None) => found.at(time),
            (Some(found), Some(blocks)) => block_mean(found, time, blocks.length, record.quantity.kind),
        };
        let values = Vec::from_iter(dated.iter().map(value));
        if blocks.is_some() {
            frame.covariate = frame.covariate.map(|_| [mean(&values), variance(&values).sqrt()]);
        }
        let observation = |(&(time, load), value): (&(Instant, f64), f64)| {
            let conditions = frame.conditions(time, value, frame.cycle.map_or(0.0, |_| frame.phase(time)));
            let measured = [load + effect(&tilt, &conditions); 2];
            let between = asked.bound((time, load), reach).map_or(measured, |bound| [bound.max(floor), f64::INFINITY]);
            Observation { time: Some(time), conditions, between }
        };
        let watch = |cell: exposure::Cell| {
            let conditions = frame.conditions(cell.time, cell.covariate, cell.phase);
            let level = floor + effect(&tilt, &conditions);
            Watch { place: Some((cell.time, cell.phase)), conditions, level, length: cell.length }
        };
        let mut likelihood = Self {
            frame,
            form,
            block: blocks.map(|blocks| blocks.exposure),
            calm: blocks.and_then(BlockMaxima::calm_share),
            floor,
            tilt,
            observations: dated.iter().zip(values).map(observation).collect(),
            watches: if blocks.is_some() {
                Vec::new()
            } else {
                exposure::cells(record, asked).into_iter().map(watch).collect()
            },
        };
        likelihood.check_count()?;
        likelihood.add_history(asked);
        Ok(likelihood)
    }

    pub fn threshold(&self, conditions: &Conditions) -> f64 {
        self.floor + effect(&self.tilt, conditions)
    }

    /// The lowest load that it speaks of.
    pub fn lowest(&self) -> f64 {
        self.observations.iter().map(|each| self.threshold(&each.conditions)).fold(self.floor, f64::min)
    }

    fn check_count(&self) -> Result<()> {
        let measured = self.observations.iter().filter(|each| each.between[1].is_finite()).count();
        let needed = LOADS_A_PARAMETER * (3 + self.frame.terms().len() + 2 * usize::from(self.frame.cycle.is_some()));
        if measured >= needed { Ok(()) } else { Err(NoFit::FewForTerms { found: measured, fewest: needed }.into()) }
    }

    /// A trend is not carried back: history has the conditions of the start of the record.
    fn add_history(&mut self, asked: &Asked) {
        let conditions = self.frame.conditions(self.frame.extent.start, 0.0, 0.0);
        let least = if self.block.is_some() { f64::NEG_INFINITY } else { self.floor };
        // Blocks with no event say nothing of the size of the others.
        let wet = 1.0 - self.calm.map_or(0.0, |calm| calm.share);
        for (period, &Period { threshold: level, length, .. }) in asked.history.periods.iter().enumerate() {
            let events = asked.history.events.iter().filter(|event| event.period == period && event.between[1] > least);
            let taken = events.clone().count() as f64 * self.block.unwrap_or_default();
            self.observations.extend(events.map(|event| Observation {
                time: None,
                conditions,
                between: event.between.map(|end| end.max(least)),
            }));
            let length = wet * length - taken;
            self.watches.extend((length > Duration::ZERO).then_some(Watch {
                place: None,
                conditions,
                level: level.max(least),
                length,
            }));
        }
    }

    /// The curve of the blocks that had an event.
    pub fn curve(path: &Path, conditions: &Conditions) -> GevCurve {
        path.at(conditions).with_calm(None)
    }

    /// Its logarithm: minus infinity if `path` rules out a load that came.
    pub fn of(&self, path: &Path) -> f64 {
        let expected =
            |watch: &Watch| watch.length.seconds() * Self::curve(path, &watch.conditions).rate_above(watch.level);
        let total = self.of_loads(path) - self.watches.iter().map(expected).sum::<f64>();
        if total.is_finite() && path.curve.shape() > -1.0 { total } else { f64::NEG_INFINITY }
    }

    fn of_loads(&self, path: &Path) -> f64 {
        let rate = path.curve.rate_per_second() * self.block.unwrap_or(YEAR).seconds();
        let bounded = |&Observation { ref conditions, between, .. }: &Observation| {
            let curve = Self::curve(path, conditions);
            let above = |load: f64| self.block.unwrap_or(YEAR).seconds() * curve.rate_above(load);
            let [above_low, above_high] = between.map(|load| if load.is_finite() { above(load) } else { 0.0 });
            match self.block {
                Some(_) => (-(above_high - above_low).exp_m1()).ln() - above_high,
                None => (above_low - above_high).ln(),
            }
        };
        let of_run = |run: &[Observation]| match run[0].is_measured() {
            true => run.chunks(BATCH).map(|loads| self.of_measured(path, rate, loads)).sum::<f64>(),
            false => run.iter().map(bounded).sum(),
        };
        self.observations.chunk_by(|one, next| one.is_measured() == next.is_measured()).map(of_run).sum()
    }

    /// A survey asks this thousands of times, so the loads go through each function together.
    fn of_measured(&self, path: &Path, rate: f64, loads: &[Observation]) -> f64 {
        let (location, scale, shape) = (path.curve.location(), path.curve.scale(), path.curve.shape());
        let mut each = Vec::from_iter(loads.iter().map(|load| -effect(&path.log_scale, &load.conditions)));
        let paces = loads.iter().map(|load| effect(&path.log_rate, &load.conditions));
        let densities =
            loads.len() as f64 * (rate / scale).ln() + each.iter().sum::<f64>() + paces.clone().sum::<f64>();
        if path.log_scale == [0.0; 4] {
            each.fill(1.0)
        } else {
            each.iter_mut().for_each(|own| *own = own.exp())
        }
        for (own, load) in each.iter_mut().zip(loads) {
            let standardised = *own * ((load.between[0] - location - effect(&path.shift, &load.conditions)) / scale);
            *own = to_gumbel_variate(shape, standardised);
        }
        let of_peaks = densities - (1.0 + shape) * each.iter().sum::<f64>();
        if self.block.is_none() {
            return of_peaks;
        }
        of_peaks - rate * each.iter().zip(paces).map(|(hazard, pace)| (pace - hazard).exp()).sum::<f64>()
    }

    /// As others report it: a point process with its rate by the year, and excesses without their rate.
    pub fn as_published(&self, path: &Path) -> f64 {
        match self.form {
            Form::Gev => self.of(path),
            Form::Excesses => {
                self.of_loads(&Path { curve: path.curve.with_rate(1.0 / YEAR.seconds()), log_rate: [0.0; 4], ..*path })
            }
        }
    }
}

pub(super) fn check_size(loads: &Selected) -> Result<()> {
    let (found, of_blocks) = match loads {
        Selected::Peaks { peaks, .. } => (peaks.len(), false),
        Selected::Maxima(blocks) => (blocks.dated.len(), true),
    };
    if found <= MOST_LOADS { Ok(()) } else { Err(NoFit::ManyForTerms { found, most: MOST_LOADS, of_blocks }.into()) }
}

fn check_blocks(blocks: &BlockMaxima, cycle: Duration) -> Result<()> {
    match () {
        () if 4.0 * blocks.length > cycle => Err(NoFit::BlocksTooLong { block: blocks.length, cycle }.into()),
        () if blocks.calm > 0 => Err(NoFit::CalmBlocks.into()),
        () => Ok(()),
    }
}

fn block_mean(covariate: &Covariate, middle: Instant, length: Duration, kind: Kind) -> f64 {
    // A row of maxima is often dated at the very start of its block.
    let early = if kind == Kind::Maxima { slack(length) } else { Duration::ZERO };
    let [first, end] =
        [-0.5, 0.5].map(|side| covariate.times.partition_point(|time| *time < middle + side * length - early));
    if first < end { mean(&covariate.values[first..end]) } else { covariate.at(middle) }
}
