//! A look at the values as a whole: their levels, their outline, and signs that they are not what they seem.

use super::Preparation;
use super::Trace;
use super::detrend::median;
use crate::format;
use crate::ingest::{Reading, quantile};
use crate::notice::Caveat;
use crate::numeric::{extent, range_of};
use crate::record::{Kind, Load, Span, Tail};
use crate::settings::{Detrend, Settings};
use crate::time::{Instant, MINUTE};

/// How the values are distributed. No level is rounded, so each follows any change of unit or origin.
pub(super) struct Levels {
    pub lowest: f64,
    pub highest: f64,
    /// An even sample of the values, sorted.
    sample: Vec<f64>,
    /// The standard deviation about the median, judged from the middle half of the deviations.
    scatter: f64,
}

impl Levels {
    /// For at least one value.
    pub fn of(values: &[f64]) -> Self {
        let [lowest, highest] = range_of(values);
        // Steps of the golden ratio, since a fixed stride could fall in step with a day or a vibration.
        const SAMPLE: usize = 30_000;
        let spread =
            |index: usize| values[((index as f64 * 0.618_033_988_749_895).fract() * values.len() as f64) as usize];
        let mut sample: Vec<f64> =
            if values.len() <= SAMPLE { values.into() } else { (0..SAMPLE).map(spread).collect() };
        sample.sort_unstable_by(f64::total_cmp);
        let median = sample[(sample.len() - 1) / 2];
        let mut deviations: Vec<f64> = sample.iter().map(|value| (value - median).abs()).collect();
        let scatter = 1.4826 * quantile(&mut deviations, 0.5).unwrap_or(0.0);
        Self { lowest, highest, sample, scatter }
    }

    pub fn quantile(&self, share: f64) -> f64 {
        self.sample[((self.sample.len() - 1) as f64 * share) as usize]
    }

    /// The level so many times the scatter above the median.
    pub fn above_baseline(&self, scatters: f64) -> f64 {
        self.quantile(0.5) + scatters * self.scatter
    }

    /// A level that noise about the baseline does not reach, if the signal goes well beyond it.
    pub fn clear_of_noise(&self) -> Option<f64> {
        let baseline = self.quantile(0.5);
        // Coarsely rounded noise may have no scatter by the median, and still flicker by one step.
        let resolution = self.sample.iter().find(|value| **value > baseline).map_or(0.0, |next| next - baseline);
        let flicker = if resolution < (self.highest - baseline) / 20.0 { resolution / 2.0 } else { 0.0 };
        let margin = 6.0 * self.scatter.max(flicker);
        (self.highest - baseline > 2.0 * margin).then_some(baseline + margin)
    }
}

impl Trace {
    /// At most 1,200 points that keep the highs and lows of a stretch of time.
    pub fn outline(&self, Span { start, end }: Span, tail: Tail) -> Vec<(Instant, Load)> {
        let rows = self.times.partition_point(|time| *time < start)..self.times.partition_point(|time| *time <= end);
        let (size, mut points) = (if rows.len() <= 1200 { 1 } else { rows.len().div_ceil(600) }, Vec::new());
        for (times, values) in self.times[rows.clone()].chunks(size).zip(self.values[rows].chunks(size)) {
            let (mut low, mut high) = ((0, values[0]), (0, values[0]));
            for (row, &value) in values.iter().enumerate() {
                if value < low.1 {
                    low = (row, value);
                } else if value > high.1 {
                    high = (row, value);
                }
            }
            let rows = [low.0.min(high.0), low.0.max(high.0)];
            points.extend(rows.map(|row| (times[row], tail.load(values[row]))));
        }
        points.dedup();
        points
    }
}

/// The side to which readings that are multiplied by `scale` reach further. A few glitches do not decide it.
pub(super) fn direction(readings: &[Reading], scale: f64) -> Tail {
    let levels = Levels::of(&Vec::from_iter(readings.iter().map(|reading| scale * reading.value)));
    let rare = (3.0 / readings.len() as f64).clamp(2e-4, 0.05);
    let [low, middle, high] = [rare, 0.5, 1.0 - rare].map(|share| levels.quantile(share));
    // A load that starts from zero acts the way that it goes, however long it is held there.
    let needed = match () {
        () if low > 0.5 * middle && middle > 0.0 => 2.5,
        () if low >= -0.1 * high => f64::INFINITY,
        () if high <= -0.1 * low => 0.4,
        () => 1.5,
    };
    if middle - low > needed * (high - middle) || high.abs() < 0.1 * -low { Tail::Lower } else { Tail::Upper }
}

pub(super) fn inspect(trace: &Trace, levels: &Levels, settings: &Settings, account: &mut Preparation) {
    if settings.tail.is_none() && account.quantity.tail == Tail::Lower {
        account.doubt(Caveat::LowerTail);
    }
    if trace.values.len() < 20 {
        return;
    }
    glitch(trace, levels, account);
    stuck(trace, account);
    if account.quantity.kind != Kind::Series {
        let is_upper_by_default = settings.tail.is_none() && account.quantity.tail == Tail::Upper;
        if is_upper_by_default && levels.highest <= 0.0 && levels.lowest < levels.highest {
            account.doubt(Caveat::NoPositiveLoad);
        }
        return;
    }
    let baseline = levels.quantile(0.5);
    let (rise, fall) = (levels.highest - baseline, baseline - levels.lowest);
    let is_downward = fall > 2.5 * rise || levels.highest.abs() < 0.1 * -levels.lowest;
    if settings.tail.is_none() && account.quantity.tail == Tail::Upper && is_downward {
        account.doubt(Caveat::Downward);
    }
    // Slow records such as river levels have true seasons and true datums; fast ones come from gauges.
    let middle = trace.times.len() / 2;
    let is_gauge = trace.times[middle + 8] - trace.times[middle] < 8.0 * MINUTE;
    if !is_gauge || account.chosen.detrend == Some(Detrend::Drift) {
        return;
    }
    let [low, high] = extent(trace.values.chunks(trace.values.len().div_ceil(12)).map(|part| median(part, 501)));
    if high - low > 0.3 * (rise + fall) {
        account.doubt(Caveat::Drift);
    } else if baseline.abs() > rise + fall {
        account.doubt(Caveat::Offset(account.quantity.tail.load(baseline)));
    }
}

/// Warns of one long run of equal readings. A river that runs dry, or summers without snow, have many.
fn stuck(trace: &Trace, account: &mut Preparation) {
    let (mut longest, mut next, mut start) = (0..0, 0, 0);
    for run in trace.values.chunk_by(|one, other| one == other) {
        if run.len() > next {
            next = run.len().min(longest.len());
            longest = if run.len() > longest.len() { start..start + run.len() } else { longest };
        }
        start += run.len();
    }
    if longest.len() >= (4 * next).max(trace.values.len() / 10).max(100) && longest.len() < trace.values.len() {
        let [from, to] = [longest.start, longest.end - 1]
            .map(|row| format::written_moment(trace.times[row], account.quantity.clock));
        let value = account.quantity.tail.load(trace.values[longest.start]);
        account.doubt(Caveat::Stuck { value, share: longest.len() as f64 / trace.values.len() as f64, from, to });
    }
}

/// Warns of a greatest value that stands alone, far above all the others.
fn glitch(trace: &Trace, levels: &Levels, account: &mut Preparation) {
    let (mut next, mut repeats, mut first) = (levels.lowest, 0, 0);
    for (row, &value) in trace.values.iter().enumerate().rev() {
        if value == levels.highest {
            (repeats, first) = (repeats + 1, row);
        } else if value > next {
            next = value;
        }
    }
    let baseline = levels.quantile(0.5);
    if next <= baseline || levels.highest - baseline < 3.0 * (next - baseline) {
        return;
    }
    let [peak, next] = [levels.highest, next].map(|load| account.quantity.tail.load(load));
    account.doubt(match repeats {
        1 => Caveat::Spike { peak, next, time: format::written_moment(trace.times[first], account.quantity.clock) },
        _ => Caveat::RepeatedSpike { peak, repeats, next },
    });
}
