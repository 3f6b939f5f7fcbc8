//! Helpers for the unit tests.

use std::io::Write;

/// The bytes of a file in `../shared`, or `None` where that folder is absent.
pub(crate) fn shared_file(path: &str) -> Option<Vec<u8>> {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared");
    if !folder.is_dir() {
        // Written directly, because the test runner hides `eprintln!` when a test passes.
        writeln!(std::io::stderr(), "SKIPPED: the test of {path} needs the folder ../shared").unwrap();
        return None;
    }
    Some(std::fs::read(folder.join(path)).unwrap())
}

/// [`shared_file`] for a real record.
pub(crate) fn shared_data(name: &str) -> Option<Vec<u8>> {
    shared_file(&format!("data/{name}"))
}

#[track_caller]
pub(crate) fn assert_close(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not within {tolerance} of {expected}");
}

/// The settings for one of the lines of the reference for bridges, whose `length` is that of all spans.
pub(crate) fn bridge_of(line: &str, length: f64) -> String {
    match line {
        "mid_moment" => format!("spans={length}"),
        "end_shear" => format!("spans={length}&effect=shear"),
        "hogging" => format!("spans={0},{0}&at={0}", length / 2.0),
        _ => format!("spans={length}&effect=total"),
    }
}
