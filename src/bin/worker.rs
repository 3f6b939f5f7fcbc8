//! The page's worker.

fn main() {
    pulsemax::web::start_worker();
}
