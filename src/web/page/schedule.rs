//! Building sections and painting charts in short tasks, so that the page never freezes.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;

use js_sys::Date;
use leptos::task::{spawn_local, tick};
use wasm_bindgen::prelude::*;
use web_sys::{MessageChannel, MessagePort};

/// No job starts later than this into a task. Much shorter tasks would each be followed by a costly frame.
const TASK_MILLISECONDS: f64 = 16.0;

type Job = Box<dyn FnOnce()>;

thread_local! {
    static JOBS: RefCell<VecDeque<Job>> = const { RefCell::new(VecDeque::new()) };
    static LAST: Cell<Option<Job>> = const { Cell::new(None) };
    static AWAKE: Cell<bool> = const { Cell::new(false) };
    // A message starts a new task at once, where a timer would wait 4 ms. Both ports are kept from the collector.
    static PORTS: [MessagePort; 2] = {
        let channel = MessageChannel::new().unwrap_throw();
        let work = Closure::<dyn Fn()>::new(|| spawn_local(work())).into_js_value();
        channel.port1().set_onmessage(Some(work.unchecked_ref()));
        [channel.port1(), channel.port2()]
    };
}

pub(super) fn soon(job: impl FnOnce() + 'static) {
    JOBS.with_borrow_mut(|jobs| jobs.push_back(Box::new(job)));
    wake();
}

/// Runs `job` once nothing else is waiting, in place of any earlier such job.
pub(super) fn when_idle(job: impl FnOnce() + 'static) {
    LAST.set(Some(Box::new(job)));
    wake();
}

fn wake() {
    if !AWAKE.replace(true) {
        PORTS.with(|[_, sender]| sender.post_message(&JsValue::NULL).unwrap_throw());
    }
}

async fn work() {
    AWAKE.set(false);
    let deadline = Date::now() + TASK_MILLISECONDS;
    while let Some(job) = JOBS.with_borrow_mut(VecDeque::pop_front) {
        job();
        // A job's effects run now, and so count against the deadline. Theirs may add jobs in turn.
        for _ in 0..3 {
            tick().await;
        }
        if Date::now() > deadline {
            return wake();
        }
    }
    if let Some(job) = LAST.take() {
        job();
    }
}
