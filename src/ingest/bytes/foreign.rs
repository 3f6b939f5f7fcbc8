//! Text in a code page other than the Western one.
//!
//! Every build decides here whether to ask the detector, so that one without it never reads a file differently.

/// Words in other scripts are runs of high bytes that are not UTF-8. Western text has them singly or in pairs, as in
/// `Größe`, or repeats one to pad a cell or to draw a line.
pub(super) fn is_likely(start: &[u8]) -> bool {
    let high = start.iter().filter(|byte| !byte.is_ascii()).count();
    let invalid: usize = start.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    let is_word = |run: &[u8]| run.iter().all(|byte| !byte.is_ascii() && *byte != 0xa0) && run[0] != run[1];
    3 * invalid > high && start.windows(3).any(is_word)
}

/// `None` for Latin letters, whose code pages a header is too short to tell apart: `m³/s` would pass for Polish.
#[cfg(feature = "formats")]
pub(super) fn detect(start: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
    use encoding_rs::*;
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(start, false);
    let latin =
        [WINDOWS_1250, WINDOWS_1252, WINDOWS_1254, WINDOWS_1257, WINDOWS_1258, ISO_8859_2, ISO_8859_4, ISO_8859_13];
    Some(detector.guess(None, Utf8Detection::Deny)).filter(|encoding| !latin.contains(encoding))
}
