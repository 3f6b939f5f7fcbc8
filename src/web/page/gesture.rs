//! Charts as controls: a rule to drag, a stretch of time to brush, a peak to click.

use std::sync::Arc;

use leptos::ev::PointerEvent;
use leptos::prelude::*;
use web_sys::Element;

use super::section::action_view;
use super::session::session;
use crate::charts::{Chart, Layout};
use crate::format;
use crate::record::Span;
use crate::settings::{Action, Value};
use crate::time::Instant;

/// A press that moves less than this, in pixels, is a click.
const SLACK: f64 = 6.0;

fn capture(event: &PointerEvent) {
    event_target::<Element>(event).set_pointer_capture(event.pointer_id()).ok();
}

/// The grip of a chart's rule. The answer follows while it is dragged, and the history takes one step.
pub(super) fn handle_view(chart: Memo<Arc<Chart>>, size: RwSignal<[f64; 2]>) -> AnyView {
    // The axes may move under the drag, so it keeps the chart that it began on, with the pointer's offset from that.
    let held = StoredValue::new(None::<(Arc<Chart>, f64)>);
    let pointer = |event: &PointerEvent, axis: usize| f64::from([event.client_x(), event.client_y()][axis]);
    let place = move |chart: &Chart| {
        let (handle, layout) = (chart.handle.as_ref()?, Layout::new(chart, size.get()));
        Some((handle.axis, layout.place(handle.value, handle.value)[handle.axis], layout.frame()))
    };
    let press = move |event: PointerEvent| {
        let chart = chart.get_untracked();
        held.set_value(place(&chart).map(|(axis, pixel, _)| (chart, pointer(&event, axis) - pixel)));
        capture(&event);
    };
    let dragged = move |event: &PointerEvent| {
        let (chart, offset) = held.get_value()?;
        let (handle, layout) = (chart.handle.as_ref()?, Layout::new(&chart, size.get_untracked()));
        let [low, high] = layout.frame()[handle.axis].map(|pixel| layout.value_at(handle.axis, pixel));
        let decimals = (3.0 - (high - low).log10()).clamp(0.0, 20.0) as usize;
        let value = layout.value_at(handle.axis, pointer(event, handle.axis) - offset);
        let has_moved = (value - handle.value).abs() > (high - low) / 500.0 || session().given(&handle.key).is_some();
        has_moved.then(|| (handle.key.clone(), format!("{value:.decimals$}")))
    };
    let release = move |event: PointerEvent| {
        dragged(&event).iter().for_each(|(key, value)| session().change(&[(key, value)]));
        held.set_value(None);
    };
    let is_level = chart.with_untracked(|chart| chart.handle.as_ref().is_some_and(|handle| handle.axis == 1));
    let corner = Memo::new(move |_| match chart.with(|chart| place(chart)) {
        Some((1, pixel, [[_, right], _])) => [right, pixel],
        Some((_, pixel, [_, [bottom, _]])) => [pixel, bottom],
        None => [0.0; 2],
    });
    view! {
        <div
            class="handle"
            class:level=is_level
            title="Drag"
            style:left=move || format!("{:.1}px", corner.get()[0])
            style:top=move || format!("{:.1}px", corner.get()[1])
            on:pointerdown=press
            on:pointermove=move |event| dragged(&event).iter().for_each(|(key, value)| session().preview(&[(key, value)]))
            on:pointerup=release
            on:pointercancel=release
        />
    }
    .into_any()
}

/// The state of a press on a timeline.
#[derive(Clone, Copy)]
pub(super) struct Brush {
    chart: Memo<Arc<Chart>>,
    size: RwSignal<[f64; 2]>,
    /// Where the pointer went down, while it is down.
    start: RwSignal<Option<f64>>,
    stretch: RwSignal<Option<[f64; 2]>>,
}

impl Brush {
    pub fn new(chart: Memo<Arc<Chart>>, size: RwSignal<[f64; 2]>) -> Self {
        let brush = Self { chart, size, start: RwSignal::default(), stretch: RwSignal::default() };
        Effect::new(move || {
            chart.with(|_| size.track());
            brush.stretch.set(None);
        });
        brush
    }

    pub fn press(self, event: &PointerEvent) {
        if event.button() == 0 && self.chart.with_untracked(|chart| chart.timeline.is_some()) {
            self.start.set(Some(event.offset_x().into()));
            capture(event);
        }
    }

    pub fn follow(self, event: &PointerEvent) {
        let here = f64::from(event.offset_x());
        if let Some(start) = self.start.get_untracked().filter(|start| (here - start).abs() > SLACK) {
            self.stretch.set(Some([start.min(here), start.max(here)]));
        }
    }

    pub fn cancel(self) {
        self.start.set(None);
        self.stretch.set(None);
    }

    pub fn release(self, event: &PointerEvent) {
        let Some(start) = self.start.try_update(Option::take).flatten() else { return };
        let here = [event.offset_x(), event.offset_y()].map(f64::from);
        // A click first puts away the stretch that was brushed.
        if (here[0] - start).abs() <= SLACK && self.stretch.try_update(Option::take).flatten().is_none() {
            self.toggle_peak(here, if event.pointer_type() == "touch" { 22.0 } else { 10.0 });
        }
    }

    fn toggle_peak(self, [x, y]: [f64; 2], reach: f64) -> Option<()> {
        let chart = self.chart.get_untracked();
        let (timeline, layout) = (
            chart.timeline.as_ref().filter(|timeline| timeline.is_editable)?,
            Layout::new(&chart, self.size.get_untracked()),
        );
        let distance = |&[time, load]: &[f64; 2]| {
            let [across, down] = layout.place(time / timeline.unit, load);
            (across - x).hypot(down - y)
        };
        let places = timeline
            .excluded
            .iter()
            .map(|(item, place)| (Some(item), place))
            .chain(timeline.peaks.iter().map(|place| (None, place)));
        let (item, &[time, _]) = places
            .filter(|(_, place)| distance(place) <= reach)
            .min_by(|a, b| distance(a.1).total_cmp(&distance(b.1)))?;
        let time = Instant::from_seconds(time);
        let (session, when) = (session(), format::moment(time, timeline.clock));
        let excluded = session.given("exclude");
        session.act(&match item {
            Some(item) => Action::new(
                "",
                "exclude",
                Vec::from_iter(excluded?.split(',').filter(|other| other.trim() != item)).join(","),
            ),
            None => Action::adding("", "exclude", excluded.as_deref(), &format::exact_moment(time, timeline.clock)),
        });
        session.tell(format!(
            "The peak at {when} is {}.",
            if item.is_some() { "restored" } else { "excluded. Click it again to restore it" }
        ));
        Some(())
    }

    fn offers(self, pixels: [f64; 2]) -> Option<Vec<Action>> {
        let chart = self.chart.get_untracked();
        let (timeline, layout) = (chart.timeline.as_ref()?, Layout::new(&chart, self.size.get_untracked()));
        let times =
            Some(pixels.map(|pixel| layout.value_at(0, pixel) * timeline.unit)).filter(|[start, end]| start < end)?;
        let [start, end] = times.map(Instant::from_seconds);
        let edits = Action::of_stretch(
            "this",
            format::written_stretch(Span { start, end }, timeline.clock),
            session().given("exclude").as_deref(),
        );
        let zoom = Action::new("Zoom to this", "zoom", times.to_vec().write());
        Some([zoom].into_iter().chain(edits.into_iter().filter(|_| timeline.is_editable)).collect())
    }

    pub fn view(self) -> AnyView {
        let shade = move |[start, end]: [f64; 2]| view! { <div class="brush" style:left=format!("{start}px") style:width=format!("{}px", end - start) /> };
        let offers =
            move || self.stretch.get().filter(|_| self.start.get().is_none()).and_then(|pixels| self.offers(pixels));
        let buttons = |offers: Vec<Action>| view! { <div class="actions offers">{offers.into_iter().map(action_view).collect_view()}</div> };
        (move || self.stretch.get().map(shade), move || offers().map(buttons)).into_any()
    }
}
