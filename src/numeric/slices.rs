//! Sums and scans of whole slices.

use super::extent;

/// Σ ln(1 + `slope` × value), for values from 0 to 1. Not finite unless every factor is positive.
pub(crate) fn sum_of_logarithms(values: &[f64], slope: f64) -> f64 {
    // One logarithm serves as many factors as cannot overflow or vanish together.
    let count = match 1.0 + slope {
        0.1..10.0 => 256,
        1e-4..1e4 => 64,
        1e-30..1e30 => 8,
        _ => 1,
    };
    values.chunks(count).map(|values| values.iter().map(|value| 1.0 + slope * value).product::<f64>().ln()).sum()
}

/// The least and the greatest of `values`.
pub(crate) fn range_of(values: &[f64]) -> [f64; 2] {
    extent(values.iter().copied())
}

/// The least and the greatest step from one of `values` to the next.
pub(crate) fn range_of_steps(values: &[f64]) -> [f64; 2] {
    extent(values.windows(2).map(|pair| pair[1] - pair[0]))
}

/// Calls `found` with the place of each value above `level`, in order.
pub(crate) fn each_above(values: &[f64], level: f64, found: impl FnMut(usize)) {
    (0..values.len()).filter(|&place| values[place] > level).for_each(found);
}

/// [`each_above`] for each value that is at or beyond either end.
pub(crate) fn each_outside(values: &[f64], [low, high]: [f64; 2], found: impl FnMut(usize)) {
    (0..values.len()).filter(|&place| values[place] <= low || values[place] >= high).for_each(found);
}

/// Of slices of one length.
pub(crate) fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(one, other)| one * other).sum()
}

pub(crate) fn has_nan(values: &[f64]) -> bool {
    values.iter().any(|value| value.is_nan())
}

/// The sum of `later` less `earlier`, which are of one length, and that of the squares.
pub(crate) fn differences(later: &[f64], earlier: &[f64]) -> [f64; 2] {
    let each = later.iter().zip(earlier).map(|(later, earlier)| later - earlier);
    each.fold([0.0; 2], |[sum, squares], one| [sum + one, squares + one * one])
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
