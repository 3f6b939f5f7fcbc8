//! How like a load each channel is. The score is a product, as a layout's is: 1 for numbers that vary under a name that
//! says nothing, and more or less by the name and by how the numbers behave.

use super::habit::{Habit, is_coordinate, runs};
use crate::ingest::dataset::{Channel, Dataset, Form};
use crate::ingest::names::{self, TIMES};
use crate::ingest::score::weight;

/// The score of a name such as "value". Any above it names a load.
pub(super) const VAGUE: f64 = 4.0;
/// Above this a column could be the load, as a temperature could and a humidity could not.
pub(super) const PLAUSIBLE: f64 = 1.0 / 8.0;
/// Above this it is a measurement of some kind.
pub(super) const MEASURED: f64 = 1.0 / 32.0;
/// That of numbers which vary as a load does, under the name of a label.
pub(super) const MISNAMED: f64 = 1e-9;
const EMPTY: f64 = 1e-12;

const TRAFFIC: &str = "lane axle axles vehicle truck train";
const WEATHER: &str = "wind gust gusts dir direction temp temperature pressure humidity rain prcp precip precipitation";

/// Zero for a channel that cannot be the load.
pub(super) fn scores(dataset: &Dataset) -> Vec<f64> {
    dataset.channels.iter().map(|channel| score(channel, dataset)).collect()
}

fn score(channel: &Channel, dataset: &Dataset) -> f64 {
    let heading = &channel.heading;
    let (merit, is_speed) = (names::merit(heading), names::is_bare_speed(heading));
    let by_name = merit.map_or(0.0, |merit| (f64::from(merit) / 10.0).exp2())
        * weight([(is_speed && !dataset.speaks_of(WEATHER), 0.35), (is_speed && dataset.speaks_of(TRAFFIC), 0.025)]);
    let if_named = if heading.name.is_empty() { 0.0 } else { by_name };
    match channel.form {
        _ if heading.is_no_load => 0.0,
        Form::Labels | Form::Times => 0.0,
        Form::Unread => if_named,
        Form::Numbers => match (Habit::of(channel), merit) {
            (Habit { count: 0, .. }, _) => EMPTY * if_named,
            (habit, Some(merit)) => by_name * by_habit(channel, &habit, merit > 1, dataset),
            // Labels are whole numbers, so this may be a load with an unlucky name.
            (habit, None) => {
                MISNAMED * f64::from(!habit.is_whole && habit.low < habit.high && !heading.mentions(TIMES))
            }
        },
    }
}

fn by_habit(channel: &Channel, habit: &Habit, is_named: bool, dataset: &Dataset) -> f64 {
    let is_year = habit.is_whole && habit.low >= 1700.0 && habit.high <= 2100.0 && channel.heading.mentions("yr year");
    let is_switch = habit.is_whole && habit.low >= 0.0 && habit.high <= 1.0;
    // A river may be dry, or a gauge at rest, through all the rows so far. A file of annual peaks has no other load.
    let is_resting = (dataset.is_partial || dataset.timing.annual_peaks) && habit.high == 0.0 && is_named;
    weight([
        // The symbol of a discharge also heads the whole numbers of a flag.
        (!habit.is_whole && names::is_discharge_symbol(&channel.heading), 1.25 * VAGUE),
        (!is_named && (habit.is_counter() || habit.is_clock() || is_year), 0.0),
        ((habit.low == habit.high || is_switch) && habit.count > 1 && !is_resting, 1e-6),
        (habit.only_rises(&channel.heading) && runs(dataset, 1.0) || !is_named && habit.is_identifier(), 2.5e-4),
        (!dataset.is_one_run() && is_coordinate(channel), 2.5e-4),
        (habit.count < (dataset.times.len() / 10).min(20), 1e-3),
    ])
}
