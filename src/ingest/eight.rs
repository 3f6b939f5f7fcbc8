//! Reads eight bytes of text at once, as one word. A loop over them would guess wrong at the end of most numbers.

const EACH: u64 = 0x0101_0101_0101_0101;

/// How many bytes from the first are 0 to 9.
#[inline(always)]
fn run(digits: u64) -> u32 {
    ((digits | digits.wrapping_add(0x76 * EACH)) & (0x80 * EACH)).trailing_zeros() / 8
}

/// For such as `12.5` at the start of `text`: its digits as a whole number, how many follow the mark, and its length.
/// `None` unless it begins with a digit and ends within the eight.
#[inline(always)]
pub(super) fn decimal(text: &[u8; 8], mark: u8) -> Option<(u32, usize, usize)> {
    let digits = u64::from_le_bytes(*text) ^ (0x30 * EACH);
    let before = run(digits);
    let has_mark = *text.get(before as usize).filter(|_| before > 0)? == mark;
    let kept = if has_mark { (1 << (8 * before)) - 1 } else { u64::MAX };
    let joined = digits & kept | (digits >> 8) & !kept;
    let count = run(joined);
    let length = count + u32::from(has_mark);
    if length >= 8 {
        return None;
    }
    let ones = joined << (64 - 8 * count);
    let pairs = (10 * ones + (ones >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100) + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    Some((fours.wrapping_mul(10_000).wrapping_add(fours >> 32) as u32, (count - before) as usize, length as usize))
}

/// The seconds since midnight of such as `13:05:09`.
#[inline(always)]
pub(super) fn time_of_day(text: &[u8; 8]) -> Option<i64> {
    let digits = u64::from_le_bytes(*text) ^ u64::from_le_bytes(*b"00:00:00");
    if run(digits) < 8 || digits & 0xff00_00ff_0000 != 0 {
        return None;
    }
    let pairs = 10 * digits + (digits >> 8);
    let (hours, minutes, seconds) = (pairs & 0xff, pairs >> 24 & 0xff, pairs >> 48 & 0xff);
    (hours < 24 && minutes < 60 && seconds < 60).then_some((3600 * hours + 60 * minutes + seconds) as i64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_ends_at_the_first_byte_that_is_no_part_of_it() {
        for (text, expected) in [
            (b"7,123456", Some((7, 0, 1))),
            (b"012.50\r\n", Some((1250, 2, 6))),
            (b"9999999\n", Some((9_999_999, 0, 7))),
            (b"1.2.3456", Some((12, 1, 3))),
            (b"12.:/\xff00", Some((12, 0, 3))),
            (b"1234.567", None),
            (b"1234567.", None),
            (b"12345678", None),
            (b".5\n00000", None),
        ] {
            assert_eq!(decimal(text, b'.'), expected, "{text:?}");
        }
    }

    #[test]
    fn a_time_of_day_needs_its_colons_and_its_ranges() {
        assert_eq!([b"00:00:00", b"23:59:59"].map(time_of_day), [Some(0), Some(86_399)]);
        assert_eq!(
            [b"24:00:00", b"12:60:00", b"12:00:60", b"12;00:00", b"12:00300", b"1::00:00"].map(time_of_day),
            [None; 6]
        );
    }
}
