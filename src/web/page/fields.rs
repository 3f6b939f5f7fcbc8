//! Fields for settings whose written form has a syntax, so that nobody has to type it.

use leptos::prelude::*;

use super::control::Setting;
use super::is_repeat;
use crate::format;
use crate::settings::{Months, Points, Resistance, Value, Variable};
use crate::time::{Duration, YEAR};
use crate::units::rounded;

const UNITS: [(&str, &str); 5] = [("s", "seconds"), ("min", "minutes"), ("h", "hours"), ("d", "days"), ("y", "years")];
const STATISTICS: [(&str, &str); 2] = [("sum", "Sum"), ("mean", "Mean")];
const FAMILIES: [(&str, &str); 3] = [("lognormal", "lognormal"), ("normal", "normal"), ("exact", "exact")];

/// A duration is typed as about so many of its units, as a return period is. A code for no reading is of that size too.
const USUAL_COUNT: f64 = 100.0;

/// Without the dust of binary fractions.
fn plain(number: f64) -> String {
    rounded(number, 7).to_string()
}

/// The same for the numbers in a setting, which a change of unit leaves with many digits.
pub(super) fn tidied(text: &str) -> String {
    let tidy =
        |item: &str| item.parse().ok().filter(|_| item.contains('.') && item.len() > 9).map_or(item.into(), plain);
    Vec::from_iter(text.split(',').map(tidy)).join(",")
}

/// Adds `suffix` to a bare number.
pub(super) fn completed(text: String, suffix: &str) -> String {
    if f64::read(&text).is_some() { format!("{}{suffix}", text.trim()) } else { text }
}

fn fraction(setting: Setting, percent: &str) -> String {
    let number = f64::read(setting.habit(Some(1.0)).plain(percent).trim_end_matches(['%', ' ']));
    number.map_or(percent.into(), |percent| plain(percent / 100.0))
}

/// The first field of a control has its id, and so its label; any other is named for its `part`.
fn number(
    setting: Setting,
    part: &str,
    shown: Signal<String>,
    hint: Signal<String>,
    take: Callback<String>,
) -> AnyView {
    let (id, part) = (part.is_empty().then(|| setting.id()), part.to_owned());
    view! {
        <input
            type="text"
            autocomplete="off"
            id=id
            aria-label=move || (!part.is_empty()).then(|| setting.name_of(&part))
            aria-describedby=setting.id() + "-complaint"
            placeholder=move || hint.get()
            prop:value=move || shown.get()
            on:change=move |event| take.run(event_target_value(&event))
        />
    }
    .into_any()
}

fn options(
    setting: Setting,
    part: &'static str,
    all: &'static [(&str, &str)],
    chosen: RwSignal<String>,
    then: Callback<()>,
) -> AnyView {
    let option = |&(value, label): &(&'static str, &'static str)| {
        view! { <option value=value prop:selected=move || chosen.with(|chosen| chosen == value)>{label}</option> }
    };
    let choose = move |event| {
        chosen.set(event_target_value(&event));
        then.run(());
    };
    view! { <select aria-label=move || setting.name_of(part) on:change=choose>{all.iter().map(option).collect_view()}</select> }.into_any()
}

fn sign(text: &'static str) -> AnyView {
    view! { <span class="sign">{text}</span> }.into_any()
}

/// The number and the unit of a duration: the unit that it is written in, or else the one in which it reads best.
fn split(text: &str) -> Option<(String, &'static str)> {
    let duration = Duration::read(text)?;
    let written = UNITS[1..].iter().find_map(|(unit, _)| Some((plain(f64::read(text.strip_suffix(unit)?)?), *unit)));
    let (length, name) = format::time_unit(duration);
    written.or_else(|| Some((plain(duration / length), UNITS.iter().find(|(_, plural)| plural.starts_with(name))?.0)))
}

fn add(setting: Setting, new: Vec<String>) {
    if !new.is_empty() {
        let mut items = [items(setting), new].concat();
        items.sort_by(|one, other| period(one).total_cmp(&period(other)));
        items.dedup();
        setting.commit(&items.join(","));
    }
}

pub(super) fn items(setting: Setting) -> Vec<String> {
    setting.in_force().split(',').filter(|item| !matches!(*item, "" | "none")).map(String::from).collect()
}

/// In a link, a bare number of a list of periods is years.
fn period(item: &str) -> Duration {
    Duration::read(item).unwrap_or_else(|| f64::read(item).unwrap_or(0.0) * YEAR)
}

/// It starts in this `unit`. One that `adds` puts its duration in a list.
pub(super) fn duration(setting: Setting, unit: &str, adds: bool) -> AnyView {
    let unit = RwSignal::new(unit.to_owned());
    Effect::new(move || {
        split(&setting.in_force()).filter(|_| !adds).iter().for_each(|(_, own)| unit.set((*own).into()))
    });
    let in_unit = move |text: String| split(&text).map_or(text, |(number, _)| number);
    let shown = Signal::derive(move || Some(setting.given.get()).filter(|_| !adds).map(in_unit).unwrap_or_default());
    let hint = Signal::derive(move || if adds { "add".into() } else { in_unit(setting.automatic()) });
    let take = Callback::new(move |text: String| {
        let (habit, whole) = (setting.habit(Some(USUAL_COUNT)), |text| completed(text, &unit.get_untracked()));
        match adds {
            true => add(setting, habit.items(&text).into_iter().map(whole).collect()),
            false => setting.commit(&whole(habit.plain(&text))),
        }
    });
    let rescale = Callback::new(move |()| {
        split(&setting.in_force())
            .filter(|_| !adds)
            .into_iter()
            .for_each(|(number, _)| setting.commit(&(number + &unit.get_untracked())))
    });
    (number(setting, "", shown, hint, take), options(setting, "unit", &UNITS, unit, rescale)).into_any()
}

pub(super) fn moving(setting: Setting, [statistic, unit]: &[String; 2]) -> AnyView {
    let statistic = RwSignal::new(statistic.clone());
    Effect::new(move || setting.given.get().split_once(':').into_iter().for_each(|(own, _)| statistic.set(own.into())));
    let windows = setting.after(Signal::derive(move || statistic.get() + ":"));
    let retake = Callback::new(move |()| windows.commit(&windows.given.get_untracked()));
    (options(setting, "statistic", &STATISTICS, statistic, retake), list(windows, Some(unit))).into_any()
}

/// With a `unit` of time, it is a list of durations.
pub(super) fn list(setting: Setting, unit: Option<&str>) -> AnyView {
    let of_durations = unit.is_some();
    let chip = move |item: String| {
        let label =
            if of_durations { format::duration(period(&item)) } else { item.replace("..", " to ").replace('T', " ") };
        let remove = move |click| {
            if is_repeat(&click) {
                return;
            }
            let rest = Vec::from_iter(items(setting).into_iter().filter(|other| *other != item)).join(",");
            // An empty list of codes would bring the automatic ones back.
            setting.commit(if rest.is_empty() && setting.id() == "setting-missing" { "none" } else { &rest });
        };
        view! { <button class="chip" aria-label=format!("Remove {label}") on:click=remove>{label.clone()} " ×"</button> }
    };
    let blank = Signal::derive(move || setting.given.with(|_| String::new()));
    let field = match unit {
        Some(unit) => duration(setting, unit, true),
        None => number(
            setting,
            "",
            blank,
            Signal::derive(|| "add".into()),
            Callback::new(move |text: String| add(setting, setting.habit(Some(USUAL_COUNT)).items(&text))),
        ),
    };
    view! { <div class="chips">{move || items(setting).into_iter().map(chip).collect_view()} {field}</div> }.into_any()
}

pub(super) fn numbers(setting: Setting) -> AnyView {
    let shown = Signal::derive(move || setting.given.with(|given| given.replace(',', ", ")));
    let hint = Signal::derive(move || setting.control.with(|control| control.hint.clone()));
    number(
        setting,
        "",
        shown,
        hint,
        Callback::new(move |text: String| setting.commit(&setting.habit(None).sequence(&text))),
    )
}

pub(super) fn points(setting: Setting) -> AnyView {
    view! {
        <textarea
            rows="2"
            id=setting.id()
            spellcheck="false"
            aria-describedby=setting.id() + "-complaint"
            prop:value=move || setting.given.with(|given| given.replace(',', "\n").replace(':', "\t"))
            on:change=move |event| setting.commit(&Points::pasted(&event_target_value(&event)))
        />
    }
    .into_any()
}

pub(super) fn variable(setting: Setting, usual_family: String) -> AnyView {
    let (family, variation) = (RwSignal::new(usual_family), RwSignal::new("10".to_owned()));
    let given = Memo::new(move |_| setting.given.with(|given| Resistance::read(given)));
    let zero = move || given.get().map(|given| given.zero).filter(|zero| *zero != 0.0);
    Effect::new(move || {
        let Some(given) = given.get() else { return };
        let (name, cov) = match given.variable {
            Variable::Fixed(_) => ("exact", None),
            Variable::Normal { cov, .. } => ("normal", Some(cov)),
            Variable::Lognormal { cov, .. } => ("lognormal", Some(cov)),
        };
        family.set(name.into());
        cov.into_iter().for_each(|cov| variation.set(plain(100.0 * cov)));
    });
    let mean = Signal::derive(move || given.get().map_or(String::new(), |given| plain(given.mean())));
    let commit = move |mean: String| match family.get_untracked() {
        name if name == "exact" || f64::read(&mean).is_none() => setting.commit(&mean),
        name => {
            let zero = untrack(zero).map_or(String::new(), |zero| format!(":{zero}"));
            setting.commit(&format!("{name}:{mean}:{}{zero}", fraction(setting, &variation.get_untracked())))
        }
    };
    let take = Callback::new(move |mean: String| commit(setting.plain(&mean)));
    let retake =
        Callback::new(move |()| commit(given.get_untracked().map_or(String::new(), |given| given.mean().write())));
    let vary = Callback::new(move |percent| {
        variation.set(percent);
        retake.run(());
    });
    let scatter = (
        sign("±"),
        number(setting, "variation in percent", variation.into(), Signal::derive(String::new), vary),
        sign("%"),
    );
    view! {
        {number(setting, "", mean, Signal::derive(|| "mean".into()), take)}
        <span class="entry" hidden=move || family.with(|family| family == "exact")>{scatter}</span>
        {move || zero().map(|zero| view! { <span class="sign">{format!("from {}", format::short(zero, 6))}</span> })}
        {options(setting, "distribution", &FAMILIES, family, retake)}
    }
    .into_any()
}

/// Two numbers with a sign `between` them. One that is typed first waits for the other.
pub(super) fn pair(setting: Setting, between: String, second: String) -> AnyView {
    let parts = |text: String| [0, 1].map(|index| text.split(':').nth(index).unwrap_or_default().to_owned());
    let typed = RwSignal::new(parts(String::new()));
    Effect::new(move || typed.set(parts(setting.given.get())));
    let field = |index: usize, name: &str| {
        let take = Callback::new(move |text: String| {
            if text.trim().is_empty() {
                return setting.commit("");
            }
            typed.update(|typed| typed[index] = setting.plain(&text));
            let (typed, automatic) = (typed.get_untracked(), parts(setting.automatic()));
            let both = [0, 1].map(|each| if typed[each].is_empty() { &automatic[each] } else { &typed[each] }.as_str());
            if !both.contains(&"") {
                setting.commit(&both.join(":"));
            }
        });
        let shown = Signal::derive(move || typed.with(|typed| typed[index].clone()));
        number(setting, name, shown, Signal::derive(move || parts(setting.automatic())[index].clone()), take)
    };
    (field(0, ""), view! { <span class="sign">{between}</span> }, field(1, &second)).into_any()
}

pub(super) fn percent(setting: Setting) -> AnyView {
    let in_percent = |text: String| f64::read(&text).map_or(text, |share| plain(100.0 * share));
    let [shown, hint] = [
        Signal::derive(move || in_percent(setting.given.get())),
        Signal::derive(move || in_percent(setting.automatic())),
    ];
    (
        number(setting, "", shown, hint, Callback::new(move |text: String| setting.commit(&fraction(setting, &text)))),
        sign("%"),
    )
        .into_any()
}

/// Not the browser's own field, which gives nothing for a date without a time.
pub(super) fn moment(setting: Setting) -> AnyView {
    let shown = Signal::derive(move || setting.given.with(|given| given.replace('T', " ")));
    let hint = Signal::derive(move || setting.control.with(|control| format!("such as {}", control.hint)));
    number(setting, "", shown, hint, Callback::new(move |text: String| setting.commit(&text)))
}

pub(super) fn months(setting: Setting) -> AnyView {
    let ends =
        move || setting.given.with(|given| Months::read(given)).map_or([1, 12], |months| [months.first, months.last]);
    let field = move |side: usize| {
        let option = move |(name, month): (&'static str, usize)| view! { <option value=month prop:selected=move || ends()[side] == month>{name}</option> };
        let choose = move |event| {
            let mut chosen = ends();
            chosen[side] = event_target_value(&event).parse().unwrap_or(1);
            setting.commit(&if chosen == [1, 12] {
                String::new()
            } else {
                Months { first: chosen[0], last: chosen[1] }.write()
            });
        };
        view! {
            <select id=(side == 0).then(|| setting.id()) aria-label=move || (side == 1).then(|| setting.name_of("last month")) on:change=choose>
                {format::MONTHS.into_iter().zip(1..).map(option).collect_view()}
            </select>
        }
        .into_any()
    };
    (field(0), sign("to"), field(1)).into_any()
}
