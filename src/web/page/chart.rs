//! A chart on a canvas, with values on hover, the table behind it, and its downloads.

use std::sync::Arc;

use leptos::ev;
use leptos::html::Canvas;
use leptos::prelude::*;
use plotters_canvas::CanvasBackend;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, CanvasRenderingContext2d, HtmlCanvasElement};

use super::gesture::{Brush, handle_view};
use super::is_repeat;
use super::session::session;
use super::table::table_view;
use super::{download, schedule};
use crate::charts::{Chart, Layout, SUBPIXELS, Surface, Theme, draw};
use crate::present::Table;
use crate::web::protocol::Export;

/// Enough for print.
const PNG_PIXEL_RATIO: f64 = 3.0;

/// What makes every chart draw again when it changes.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Display {
    dark: bool,
    pixel_ratio: f64,
    width: i32,
}

impl Display {
    pub fn watch() -> Memo<Self> {
        let changed = Trigger::new();
        window_event_listener(ev::resize, move |_| changed.notify());
        let notify = StoredValue::new_local(Closure::<dyn Fn()>::new(move || changed.notify()).into_js_value());
        let queries = StoredValue::new_local([None, None]);
        Memo::new(move |_| {
            changed.track();
            let pixel_ratio = window().device_pixel_ratio();
            // The second query stops matching when the window moves to a screen of another density.
            let watched = ["(prefers-color-scheme: dark)".into(), format!("(resolution: {pixel_ratio}dppx)")].map(
                |query: String| {
                    let query = window().match_media(&query).ok().flatten()?;
                    notify.with_value(|notify| query.set_onchange(Some(notify.unchecked_ref())));
                    Some(query)
                },
            );
            let dark = watched[0].as_ref().is_some_and(web_sys::MediaQueryList::matches);
            for old in queries.try_update_value(|old| std::mem::replace(old, watched)).into_iter().flatten().flatten() {
                old.set_onchange(None);
            }
            Self {
                dark,
                pixel_ratio,
                width: window().inner_width().ok().and_then(|width| width.as_f64()).unwrap_or(0.0) as i32,
            }
        })
    }
}

fn css_size(canvas: &HtmlCanvasElement) -> [f64; 2] {
    let bounds = canvas.get_bounding_client_rect();
    [bounds.width(), bounds.height()]
}

fn paint(canvas: &HtmlCanvasElement, chart: &Chart, size: [f64; 2], theme: Theme, pixel_ratio: f64) -> Option<()> {
    let [width, height] = size.map(|side| (side * pixel_ratio).round() as u32);
    if (canvas.width(), canvas.height()) != (width, height) {
        canvas.set_width(width);
        canvas.set_height(height);
    }
    // A chart is opaque and still, so it gains nothing from a layer of its own on the graphics card.
    let options = js_sys::JSON::parse(r#"{"alpha": false, "willReadFrequently": true}"#).ok()?;
    let context: CanvasRenderingContext2d =
        canvas.get_context_with_context_options("2d", &options).ok()??.unchecked_into();
    context.set_transform(1.0 / SUBPIXELS, 0.0, 0.0, 1.0 / SUBPIXELS, 0.0, 0.0).ok()?;
    context.set_line_join("bevel");
    let mut backend = CanvasBackend::with_canvas_object(canvas.clone())?;
    draw(&mut backend, &Layout::new(chart, size), Surface { theme, pixel_ratio, font_scale: 1.0 }).then_some(())
}

fn download_png(chart: &Chart) -> Option<()> {
    let canvas: HtmlCanvasElement = document().create_element("canvas").ok()?.unchecked_into();
    paint(&canvas, chart, chart.export_size(), Theme::Light, PNG_PIXEL_RATIO)?;
    let name = format!("pulsemax-{}.png", chart.id);
    let save = move |blob: Option<Blob>| blob.iter().for_each(|blob| download::blob(&name, blob));
    canvas.to_blob(Closure::once_into_js(save).unchecked_ref()).ok()
}

/// The values at the point nearest to `pointer`, marked where that point lies.
fn reading(chart: &Chart, size: [f64; 2], pointer: [f64; 2]) -> Option<impl IntoView + use<>> {
    let (series, point, [x, y]) = Layout::new(chart, size).nearest(pointer)?;
    let far_end = point.other.map(|other| format!(" to {}", chart.y.describe(other))).unwrap_or_default();
    let (across, up) = (chart.x.describe(point.x), chart.y.describe(point.y));
    let lines = format!("{}\n{}: {across}\n{}: {up}{far_end}", series.name, chart.x.title, chart.y.title);
    let class = format!(
        "tooltip {} {}",
        if x > size[0] / 2.0 { "left" } else { "right" },
        if y > size[1] / 2.0 { "top" } else { "bottom" }
    );
    Some(view! {
        <div class="marker" style:left=format!("{x:.1}px") style:top=format!("{y:.1}px") />
        <div class=class>{lines.trim().to_owned()}</div>
    })
}

pub(super) fn chart_view(chart: Memo<Arc<Chart>>) -> AnyView {
    let canvas = NodeRef::<Canvas>::new();
    let display = expect_context::<Memo<Display>>();
    let (queued, drawn) = (StoredValue::new(false), RwSignal::new(false));
    let shown_size = RwSignal::new([0.0; 2]);
    let brush = Brush::new(chart, shown_size);
    let has_handle = Memo::new(move |_| chart.with(|chart| chart.handle.is_some()) && drawn.get());
    let hint =
        move || {
            chart.with(|chart| {
                chart.timeline.as_ref().map(|timeline| match timeline.is_editable {
            true => "Drag across a stretch to zoom in, keep it or exclude it. Click a peak to exclude or restore it. ",
            false => "Drag across a stretch to zoom in. ",
        })
            })
        };
    let repaint = move || {
        queued.try_set_value(false);
        let (canvas, chart, display) =
            (canvas.try_get_untracked()??, chart.try_get_untracked()?, display.get_untracked());
        let theme = if display.dark { Theme::Dark } else { Theme::Light };
        let size = if canvas.is_connected() { css_size(&canvas) } else { chart.export_size() };
        if shown_size.try_get_untracked()? != size {
            shown_size.set(size);
        }
        drawn.try_set(paint(&canvas, &chart, size, theme, display.pixel_ratio).is_some())
    };
    Effect::new(move || {
        chart.with(|_| ());
        display.with(|_| ());
        if canvas.get().is_some() && queued.try_update_value(|queued| std::mem::replace(queued, true)) == Some(false) {
            schedule::soon(move || _ = repaint());
        }
    });
    let pointer = RwSignal::new(None);
    let point = move |event: ev::PointerEvent| pointer.set(Some([event.offset_x(), event.offset_y()].map(f64::from)));
    let hover =
        move || pointer.get().and_then(|pointer| reading(&chart.get(), css_size(&canvas.get_untracked()?), pointer));
    let tabled = RwSignal::new(false);
    let id = move || chart.with_untracked(|chart| chart.id.clone());
    let caption = move || chart.with(|chart| chart.caption.clone());
    let name = move |tool: &'static str| move || format!("{tool} of: {}", caption());
    view! {
        <figure class:wide=move || chart.with(|chart| chart.wide) data-chart=id()>
            <div class="plot">
                <canvas
                    node_ref=canvas
                    role="img"
                    aria-label=move || chart.with(|chart| format!("{} {} against {}.", chart.caption, chart.y.title, chart.x.title))
                    data-drawn=move || drawn.get()
                    on:contextrestored=move |_: ev::Event| _ = repaint()
                    class:timeline=move || hint().is_some()
                    on:pointermove=move |event| { brush.follow(&event); point(event) }
                    on:pointerdown=move |event| { brush.press(&event); point(event) }
                    on:mousedown=move |click| if is_repeat(&click) { brush.cancel() }
                    on:pointerup=move |event| brush.release(&event)
                    on:pointerleave=move |event| pointer.update(|pointer| *pointer = pointer.filter(|_| event.pointer_type() == "touch"))
                    on:pointercancel=move |_| { brush.cancel(); pointer.set(None) }
                />
                {hover}
                {brush.view()}
                {move || has_handle.get().then(|| handle_view(chart, shown_size))}
            </div>
            {move || tabled.get().then(|| table_view(&Table::of_chart(&chart.get())))}
            <figcaption>
                <b>{move || chart.with(|chart| (!chart.label.is_empty()).then(|| format!("{}. ", chart.label)))}</b>
                {caption}
                " "
                {hint}
                <span class="tools">
                    <button class="quiet" aria-label=name("Table") aria-expanded=move || tabled.get().to_string() on:click=move |_| tabled.update(|open| *open = !*open)>"Table"</button>
                    <button class="quiet" aria-label=name("PNG") on:click=move |_| _ = download_png(&chart.get_untracked())>"PNG"</button>
                    <button class="quiet" aria-label=name("SVG") on:click=move |_| session().export(Export::Svg(id()))>"SVG"</button>
                </span>
            </figcaption>
        </figure>
    }
    .into_any()
}
