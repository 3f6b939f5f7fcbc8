//! The lesson on trucks that meet.

use super::governing;
use crate::format;
use crate::present::context::Context;
use crate::present::document::{Control, Input, Section, fact};
use crate::record::Load;
use crate::settings::Action;

const STEPS: [&str; 3] = [
    "Let the trucks cross one at a time. The largest moment falls, although every truck is still there.",
    "Let them meet again, and move the span from 60 m down to 5 m. On a short span, fewer events have two trucks, since each is on the bridge for less time.",
    "Even there, a meeting gives the largest moment. A rare kind of event can govern, so a short record must be long enough to hold some.",
];

pub(super) fn section(context: &Context) -> Option<Section> {
    let (analysis, mut section) = (context.analysis, Section::new("lab", "Lesson 6: trucks that meet"));
    let crossing =
        [("yes", "As they came"), ("no", "One at a time")].map(|(value, label)| (value.into(), label.into()));
    section.text("These trucks are simulated, with one lane in each direction. Two of them are seldom on the bridge together. Do those few events matter?");
    section.controls([
        context.slider("spans", "Span (m)", [5.0, 60.0], 5.0),
        Control {
            automatic: "yes".into(),
            ..context.control("meetings", "The trucks cross", Input::Buttons(crossing.into()))
        },
    ]);
    if let (Some(bridge), Some(crossings), Some(record)) = (analysis.bridge(), analysis.crossings(), analysis.events())
    {
        let (largest, several) =
            (crossings.largest.first()?, crossings.largest.iter().filter(|event| event.vehicles.len() > 1).count());
        let effect = Load::new(analysis.prepared.as_ref()?.preparation.conversion.apply(largest.effect));
        section.facts([
            fact("Events with several trucks", format::percent(crossings.meetings as f64 / record.len() as f64)),
            fact(format!("Among the {} largest", crossings.largest.len()), format::count(several)),
            fact("Largest moment", context.loads.exact(effect, 3)),
        ]);
        section.charts([governing::chart(context, &bridge, largest, 1, effect).wide()]);
    }
    section.actions(
        analysis
            .given
            .view
            .is_none()
            .then(|| Action::of("Show the whole analysis", &[("lesson", ""), ("view", "answer")])),
    );
    section.list(STEPS.map(String::from));
    Some(section)
}
