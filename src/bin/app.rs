//! The page.

fn main() {
    pulsemax::web::start_page();
}
