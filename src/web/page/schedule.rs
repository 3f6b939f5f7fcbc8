//! Building sections and painting charts, one to a task, so that the page never freezes.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;

use wasm_bindgen::prelude::*;
use web_sys::{MessageChannel, MessagePort};

type Job = Box<dyn FnOnce()>;

thread_local! {
    static JOBS: RefCell<VecDeque<Job>> = const { RefCell::new(VecDeque::new()) };
    static LAST: Cell<Option<Job>> = const { Cell::new(None) };
    static AWAKE: Cell<bool> = const { Cell::new(false) };
    // A message starts a new task at once, where a timer would wait 4 ms. Both ports are kept from the collector.
    static PORTS: [MessagePort; 2] = {
        let channel = MessageChannel::new().unwrap_throw();
        channel.port1().set_onmessage(Some(Closure::<dyn Fn()>::new(step).into_js_value().unchecked_ref()));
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

fn step() {
    AWAKE.set(false);
    if let Some(job) = JOBS.with_borrow_mut(VecDeque::pop_front).or_else(|| LAST.take()) {
        wake();
        job();
    }
}
