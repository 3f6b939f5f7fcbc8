//! What is said of each finding.

use super::{Course, Finding, Outliers, Rival};
use crate::format::{self, Loads};
use crate::notice::Warning;
use crate::record::{Load, Tail};
use crate::settings::ModelName;
use crate::time::{Duration, YEAR};

impl Finding {
    pub fn warning(&self, loads: &Loads) -> Warning {
        let (code, severity, _) = self.class();
        Warning::new(severity, code, self.message(loads, "this figure"))
    }

    /// `figure` names the figure that the finding is about.
    fn message(&self, loads: &Loads, figure: &str) -> String {
        let gives = |rival: &Rival| {
            let role = if rival.model == ModelName::Recommended { "" } else { " cross-check" };
            format!("the {}{role} gives {}", rival.model.noun(), loads.load(rival.median))
        };
        let exact = |load: Load| loads.exact(load, 5);
        match self {
            Self::Input(warning) | Self::Spike(warning) => warning.message.clone(),
            Self::OfThePaper(finding) => finding.message(loads, "the paper’s figure"),
            Self::Repeated(finding) => finding.message(loads, figure),
            Self::DifferentFile { actual, expected } => format!(
                "This is not the file that the link was made from: its fingerprint is {actual}, not {expected}. The \
                 numbers may differ from the sender’s."
            ),
            Self::ResistanceOnTheOtherSide => "The resistance is positive and no load is, so β is held against the \
                 loads nearest zero. If they are compression, this β is far too high."
                .into(),
            Self::FactorOnTemperature => {
                "Growth and a model factor multiply the number as it is shown. A temperature has no natural zero, so their \
                 effect differs between °C, °F and K. Check that they were meant for this scale."
                    .into()
            }
            Self::UnusedEstimator => "The estimator is not used, because θ has been fixed. Reset θ to use it.".into(),
            Self::UnusedSettings { keys, of_maxima } => format!(
                "{}, so these settings have no effect: {}.",
                if *of_maxima {
                    "A file of maxima is fitted directly"
                } else {
                    "The paper publishes a summary and no record"
                },
                keys.join(", ")
            ),
            Self::ShortHorizon { model } => {
                format!("A horizon with a dash holds too few events for the {}. Choose a longer one.", model.noun())
            }
            Self::CalmYears { calm, years } => format!(
                "{calm} of the {years} years had no event. The annual maxima are fitted without them, and their share is allowed for."
            ),
            Self::ThetaDoesNotSettle => {
                "θ is poorly determined: the scale of fluctuation does not level off, as under a \
                                         trend or a season. Compare the other estimators."
                    .into()
            }
            Self::ThetaOnBound => {
                "θ is poorly determined: its fit sits on its lower bound. Compare the other estimators.".into()
            }
            Self::FrechetFitsBetter => format!(
                "The Fréchet family fits the period maximum clearly better than the Gumbel line behind {figure}, and \
                 gives higher lifetime loads. Compare both."
            ),
            Self::PeaksChange(course) => {
                let side = if loads.tail == Tail::Upper { "largest" } else { "lowest" };
                nonstationary(&format!("the level of the {side} peaks"), course, &|load| loads.load(load))
            }
            Self::RateChange { course, mean_per_second } => {
                let (unit, name) = format::time_unit(Duration::of_events(10.0, *mean_per_second));
                let write = |rate: f64| format::short(rate * unit.seconds(), 2);
nonstationary(&format!("the number of events per {name}"), course, &write)
            }
            Self::Cycle { periods, averages_out } => format!(
                "The loads follow the {}. {}",
                periods.join(" and the "),
                match averages_out {
                    true => "Long horizons average this out, but a short one depends on when it starts.",
                    false =>
                        "The record or the horizon covers only part of that cycle, so the figure depends on which part.",
                }
            ),
            Self::OfChange(finding) => finding.message(loads),
            Self::Clipped { peaks, level, is_fitted: true, is_confirmed } => format!(
                "{} peaks {} {}. The fit takes them as bounds, so all that it knows of larger loads comes from smaller \
                 ones.{}",
                format::count(*peaks),
                if *is_confirmed { "reach the sensor’s limit of" } else { "sit at" },
                exact(*level),
                if *is_confirmed { "" } else { " Say whether the sensor saturates there." },
            ),
            Self::Clipped { peaks, level, .. } => format!(
                "{} peaks sit at {}, and none passes it. If the sensor saturated there, the true loads went further and \
                 {figure} is on the unsafe side. Use a record from a sensor with more range.",
                format::count(*peaks),
                exact(*level),
            ),
            Self::RunawayTail => format!(
                "The tail is far heavier than {figure} allows for: a few peaks dwarf the rest, and may be of another \
                 kind. The cross-check can put no limit on the load."
            ),
            Self::HeavyTail { rival, fades } => {
                let evidence = match (rival.is_more_severe, fades) {
                    (true, true) => gives(rival) + ". The evidence fades at higher thresholds",
                    (true, false) => gives(rival),
                    (false, _) => format!(
                        "the interval of the {} cross-check reaches {}",
                        rival.model.noun(),
                        loads.load(rival.reach)
                    ),
                };
                let shape = format::fixed(rival.shape, 2);
                format!(
                    "The tail is heavier than Gumbel’s (ξ = {shape}), so {figure} may be on the unsafe side: {evidence}."
                )
            }
            Self::LightTail(rival) => format!(
                "Within the record, the tail is lighter than {figure} assumes (ξ = {}): {}. That is no margin of safety, \
                 since a tail may grow heavier beyond the record.",
                format::fixed(rival.shape, 2),
                gives(rival),
            ),
            Self::ModelsDisagree(rival) => match rival.excludes_answer {
                true => format!("The models disagree: {}, and its interval does not reach {figure}.", gives(rival)),
                false => format!(
                    "The models disagree: {}, and the record is too short to tell whether that or {figure} is right.",
                    gives(rival)
                ),
            },
            Self::PriorConflict { z, .. } => format!(
                "The record’s tail is {} than the prior expects, by {} standard deviations, so the prior makes {figure} {} extreme. \
                 Check the type of load.",
                if *z > 0.0 { "heavier" } else { "lighter" },
                format::fixed(z.abs(), 1),
                if *z > 0.0 { "less" } else { "more" },
            ),
            Self::Glitch { outliers, without } => {
                let Outliers { largest, next, times, kept } = outliers;
                let (subject, them) = match times.len() {
                    1 => (format!("One peak, {} at {}, stands", exact(*largest), times[0]), "it"),
                    count => {
                        (format!("{count} peaks, up to {} (at {}), stand", exact(*largest), times.join(", ")), "them")
                    }
                };
                let effect = without.map(|load| format!(" Without {them}, {figure} would be {}.", loads.load(load)));
                let advice = match kept {
                    true => {
                        format!(
                            "You have kept {them} as real. If that is a load of another kind, {figure} does not cover it."
                        )
                    }
                    false => format!("Exclude {them} as a fault, or keep {them} as real."),
                };
                format!("{subject} far beyond the next, {}.{} {advice}", exact(*next), effect.unwrap_or_default())
            }
            Self::UnexplainedPeak(outliers) => format!(
                "The record holds a peak of {}, to which this model gives less than one chance in a hundred. If that \
                 peak is real, {figure} is on the unsafe side; if it is a fault, exclude it.",
                exact(outliers.largest)
            ),
            Self::OnePeak { outliers, without } => format!(
                "One peak drives the result: without that of {}, it would be {}. Check that the peak is real.",
                exact(outliers.largest),
                loads.load(*without)
            ),
            Self::BackTest { missed, blocks } => format!(
                "Fitted to the early part of the record, the model falls short on the rest: {missed} of {} maxima exceed a \
                 load that one in twenty should.",
                format::count(*blocks),
            ),
            Self::LongExtrapolation { horizon, exposure, misses_seasons, .. } => {
                let ratio = *horizon / *exposure;
                let step = 10f64.powf(ratio.log10().floor() - 1.0);
                format!(
                    "The horizon of {} is {} times the record{}. The figure assumes that nothing changes and that no new \
                     kind of load appears.",
                    format::duration(*horizon),
                    format::short((ratio / step).round() * step, 2),
                    if *misses_seasons && *horizon >= YEAR { ", which has not seen every season" } else { "" },
                )
            }
            Self::FewEvents { count, is_uncheckable: true, .. } => format!(
                "The record holds only {}: too few to check {figure} against. Use a longer record.",
                format::counted(*count, "separate event")
            ),
            Self::FewEvents { count, of_maxima, .. } => format!(
                "With only {}, the checks can detect very little.",
                if *of_maxima { format!("{count} maxima") } else { format::counted(*count, "event") }
            ),
            Self::ChecksFailed(names) => {
                format!("Not every check could be run: there is no result from {}.", names.join(", or from "))
            }
            Self::NoPaperFigure(error) => format!("The paper’s method gives no figure. {error}"),
        }
    }
}

fn nonstationary<T: Copy + PartialOrd>(subject: &str, course: &Course<T>, write: &dyn Fn(T) -> String) -> String {
    let [before, after] = course.levels;
    let verb = if after > before { "rises" } else { "falls" };
    let when = course.step.as_ref().map_or("over the record".into(), |moment| format!("around {moment}"));
    let advice = match course.may_be_seasonal {
        true => "If that is the seasons, use whole years.",
        false if course.allows_trend => "Fit the trend, or analyse only the part that represents the future.",
        false => "Analyse only the part that represents the future.",
    };
    format!(
        "The record is not stationary: {subject} {verb} from {} to {} {when}. {advice}",
        write(before),
        write(after)
    )
}
