//! Work on whole slices, two numbers at a time. A build for size does not vectorise by itself.

use wide::bytemuck::{Pod, cast_slice, pod_read_unaligned};
use wide::f64x2;

/// `f64x2::splat` goes through memory in such a build, which stalls a loop.
#[inline(always)]
pub(super) const fn both(value: f64) -> f64x2 {
    f64x2::from_array([value, value])
}

/// The pairs in groups of `N`, and the values that are left over.
fn grouped<const N: usize>(values: &[f64]) -> (impl Iterator<Item = [f64x2; N]>, &[f64])
where
    [f64x2; N]: Pod,
{
    let groups = values.as_chunks::<2>().0.as_chunks::<N>().0;
    (groups.iter().map(|group| pod_read_unaligned(cast_slice(group))), &values[2 * N * groups.len()..])
}

/// Σ ln(1 + `slope` × value), for values from 0 to 1. Not finite unless every factor is positive.
pub(crate) fn sum_of_logarithms(values: &[f64], slope: f64) -> f64 {
    // One logarithm serves as many factors as cannot overflow or vanish together.
    let count = match 1.0 + slope {
        0.1..10.0 => 256,
        1e-4..1e4 => 64,
        1e-30..1e30 => 8,
        _ => 1,
    };
    // A browser would build a constant pair anew in each round.
    let (slopes, ones) = (both(slope), both(std::hint::black_box(1.0)));
    let product = |values: &[f64]| {
        let ((groups, rest), mut products) = (grouped(values), [ones, ones]);
        let factor = |pair: f64x2| ones + pair * slopes;
        for [a, b, c, d] in groups {
            products = [products[0] * (factor(a) * factor(b)), products[1] * (factor(c) * factor(d))];
        }
        let [one, other] = (products[0] * products[1]).to_array();
        rest.iter().fold(one * other, |product, value| product * (1.0 + slope * value))
    };
    values.chunks(count).map(|values| product(values).ln()).sum()
}

/// The least and the greatest of `values`, none of which may be NaN.
pub(crate) fn range_of(values: &[f64]) -> [f64; 2] {
    let (groups, rest) = grouped(values);
    let ([low, high], mut ends) = (super::extent(rest.iter().copied()), [f64x2::INFINITY, f64x2::NEG_INFINITY]);
    for [one, other] in groups {
        ends = [ends[0].fast_min(one.fast_min(other)), ends[1].fast_max(one.fast_max(other))];
    }
    [ends[0].reduce_min().min(low), ends[1].reduce_max().max(high)]
}

/// The least and the greatest step from one of `values` to the next.
pub(crate) fn range_of_steps(values: &[f64]) -> [f64; 2] {
    let ((later, rest), (earlier, _)) = (grouped(values.get(1..).unwrap_or_default()), grouped(values));
    let last = values.windows(2).rev().take(rest.len()).map(|pair| pair[1] - pair[0]);
    let ([low, high], mut ends) = (super::extent(last), [f64x2::INFINITY, f64x2::NEG_INFINITY]);
    for ([a, b], [c, d]) in later.zip(earlier) {
        let (one, other) = (a - c, b - d);
        ends = [ends[0].fast_min(one.fast_min(other)), ends[1].fast_max(one.fast_max(other))];
    }
    [ends[0].reduce_min().min(low), ends[1].reduce_max().max(high)]
}

/// Calls `found` with the place of each value above `level`, in order.
pub(crate) fn each_above(values: &[f64], level: f64, found: impl FnMut(usize)) {
    let levels = both(level);
    each_where(values, |pair| pair.simd_gt(levels), found);
}

/// Likewise for each value that lies more than `step` above the one before.
pub(crate) fn each_step_above(values: &[f64], step: f64, found: &mut dyn FnMut(usize)) {
    const AT_ONCE: usize = 1024;
    let mut steps = [0.0; AT_ONCE];
    for first in (1..values.len()).step_by(AT_ONCE) {
        let steps = &mut steps[..AT_ONCE.min(values.len() - first)];
        for (step, (later, earlier)) in steps.iter_mut().zip(values[first..].iter().zip(&values[first - 1..])) {
            *step = later - earlier;
        }
        each_above(steps, step, |place| found(first + place));
    }
}

/// [`each_above`] for each value that is at or beyond either end.
pub(crate) fn each_outside(values: &[f64], [low, high]: [f64; 2], found: impl FnMut(usize)) {
    let (lows, highs) = (both(low), both(high));
    each_where(values, |pair| pair.simd_le(lows) | pair.simd_ge(highs), found);
}

#[inline(always)]
fn each_where(values: &[f64], test: impl Fn(f64x2) -> f64x2, mut found: impl FnMut(usize)) {
    let ((groups, rest), passes) = (grouped(values), |pair| test(pair).to_bitmask());
    for (eight, [a, b, c, d]) in groups.enumerate() {
        let mut mask = passes(a) | passes(b) << 2 | passes(c) << 4 | passes(d) << 6;
        while mask != 0 {
            found(8 * eight + mask.trailing_zeros() as usize);
            mask &= mask - 1;
        }
    }
    (values.len() - rest.len()..values.len()).filter(|place| passes(both(values[*place])) != 0).for_each(found);
}

/// Of slices of one length.
pub(crate) fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((left, left_rest), (right, right_rest)) = (grouped(left), grouped(right));
    let mut sums = [f64x2::ZERO, f64x2::ZERO];
    for ([a, b], [c, d]) in left.zip(right) {
        sums = [sums[0] + a * c, sums[1] + b * d];
    }
    (sums[0] + sums[1]).reduce_add() + left_rest.iter().zip(right_rest).map(|(a, b)| a * b).sum::<f64>()
}

pub(crate) fn has_nan(values: &[f64]) -> bool {
    // Squares cannot cancel, so nothing else makes their sum NaN.
    dot(values, values).is_nan()
}

/// The sum of `later` less `earlier`, which are of one length, and that of the squares.
pub(crate) fn differences(later: &[f64], earlier: &[f64]) -> [f64; 2] {
    let ((later, later_rest), (earlier, earlier_rest)) = (grouped(later), grouped(earlier));
    let (mut sums, mut squares) = (f64x2::ZERO, f64x2::ZERO);
    for ([a, b], [c, d]) in later.zip(earlier) {
        let (one, other) = (a - c, b - d);
        (sums, squares) = (sums + (one + other), squares + (one * one + other * other));
    }
    let rest = later_rest.iter().zip(earlier_rest).map(|(later, earlier)| later - earlier);
    rest.fold([sums.reduce_add(), squares.reduce_add()], |[sum, squares], one| [sum + one, squares + one * one])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::evenly;
    use crate::testing::assert_close;

    #[test]
    fn logarithms_are_summed_without_overflow_at_any_slope() {
        for values in [Vec::from_iter(evenly(0.0, 1.0, 1001)), vec![1.0; 1001]] {
            for slope in [-1.0 + 1e-15, -0.9998, -0.89, 0.01, 8.9, 9e3, 9e29, 1e200] {
                let expected: f64 = values.iter().map(|value| (slope * value).ln_1p()).sum();
                assert_close(sum_of_logarithms(&values, slope) / expected, 1.0, 1e-12);
            }
        }
    }

    #[test]
    fn long_steps_are_found_across_every_join() {
        let (squares, mut places) = (Vec::from_iter((0..2050).map(|place| f64::from(place * place))), Vec::new());
        each_step_above(&squares, 19.0, &mut |place| places.push(place));
        assert_eq!(places, Vec::from_iter(11..2050));
    }

    #[test]
    fn scans_reach_the_last_value_of_any_length() {
        for count in 1..20 {
            let (values, mut places) = (Vec::from_iter((0..count).map(|place| place as f64)), Vec::new());
            each_above(&values, 2.0, |place| places.push(place));
            assert_eq!(places, Vec::from_iter(3..count));
            places.clear();
            each_outside(&values, [0.0, 3.0], |place| places.push(place));
            assert_eq!(places, Vec::from_iter([0].into_iter().chain(3..count)));
            assert_eq!(differences(&vec![5.0; count], &vec![2.0; count]), [3.0, 9.0].map(|each| each * count as f64));
            let squares = Vec::from_iter((0..=count).map(|place| (place * place) as f64));
            assert_eq!(range_of_steps(&squares), [1.0, (2 * count - 1) as f64]);
            assert_eq!(range_of(&values), [0.0, count as f64 - 1.0]);
            assert_eq!(dot(&values, &values), ((count - 1) * count * (2 * count - 1) / 6) as f64);
        }
    }
}
