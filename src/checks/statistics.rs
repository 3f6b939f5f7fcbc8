//! Roots, quantiles and reference distributions that the checks share.

use std::f64::consts::{PI, SQRT_2};

use statrs::distribution::{ContinuousCDF, StudentsT};
use statrs::function::erf::{erfc, erfc_inv};

pub(crate) fn normal_cdf(z: f64) -> f64 {
    0.5 * erfc(-z / SQRT_2)
}

pub(crate) fn normal_quantile(probability: f64) -> f64 {
    -SQRT_2 * erfc_inv(2.0 * probability)
}

/// The standard errors either side of an estimate that make a normal interval.
pub(super) fn normal_width(confidence: f64) -> f64 {
    normal_quantile(0.5 + confidence / 2.0)
}

/// [`normal_width`] for a standard error that is itself estimated.
pub(super) fn student_width(confidence: f64, freedom: f64) -> f64 {
    let start = normal_width(confidence);
    outward_root(start, 1.0, f64::INFINITY, |t| 1.0 - confidence - student_p_value(t, freedom))
}

/// The two-sided p-value of Student's t.
pub(super) fn student_p_value(t: f64, freedom: f64) -> f64 {
    match StudentsT::new(0.0, 1.0, freedom.max(1.0)) {
        Ok(student) if !t.is_nan() => 2.0 * student.cdf(-t.abs().min(1e6)),
        _ => 1.0,
    }
}

/// Where `function` passes from negative at `inside` to positive at `outside`, by the Illinois method.
pub(super) fn root(inside: f64, outside: f64, function: impl Fn(f64) -> f64) -> f64 {
    let (mut ends, mut values) = ([inside, outside], [function(inside), function(outside)]);
    if values[0] >= 0.0 {
        return inside;
    }
    let (mut last_side, mut best) = (2, inside);
    for _ in 0..80 {
        let share = values[0] / (values[0] - values[1]);
        let next = ends[0] + (ends[1] - ends[0]) * if share > 0.0 && share <= 1.0 { share } else { 0.5 };
        let value = function(next);
        best = next;
        if value.abs() < 1e-9 || (ends[1] - ends[0]).abs() < 1e-11 * (outside - inside).abs() {
            break;
        }
        let side = usize::from(value > 0.0 || value.is_nan());
        if side == last_side {
            values[1 - side] /= 2.0;
        }
        (ends[side], values[side], last_side) = (next, value, side);
    }
    best
}

/// Walks from `start` in growing steps until `function` turns positive, and returns that root.
/// Stops at `limit` if it never does.
pub(super) fn outward_root(start: f64, mut step: f64, limit: f64, function: impl Fn(f64) -> f64) -> f64 {
    let mut inside = start;
    for _ in 0..60 {
        let next = if (limit - inside) / step <= 1.0 { limit } else { inside + step };
        let value = function(next);
        if value > 0.0 || value.is_nan() {
            return root(inside, next, function);
        }
        if next == limit {
            return limit;
        }
        (inside, step) = (next, 1.5 * step);
    }
    inside
}

/// The two solutions of x − ln x − 1 = `drop`. A likelihood of the form n (ln x − x) falls by n × `drop` at each.
pub(super) fn gamma_ratios(drop: f64) -> [f64; 2] {
    if drop <= 1e-14 {
        return [1.0; 2];
    }
    let guess = (2.0 * drop).sqrt();
    [-guess - drop, (guess + drop).ln_1p()]
        .map(|start| (0..6).fold(start, |log: f64, _| log - (log.exp_m1() - log - drop) / log.exp_m1()).exp())
}

/// `count` points from `low` to `high`, crowded at the ends like evenly spaced points of a circle seen edge on.
pub(super) fn around(low: f64, high: f64, count: usize) -> impl Iterator<Item = f64> {
    (0..count).map(move |step| low + (high - low) * (1.0 - (PI * step as f64 / (count - 1) as f64).cos()) / 2.0)
}

pub(super) fn sorted(mut values: Vec<f64>) -> Vec<f64> {
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// The quantile of values in increasing order, with the i-th of n at i / (n + 1).
pub(super) fn quantile(sorted: &[f64], probability: f64) -> f64 {
    let place = (probability * (sorted.len() + 1) as f64 - 1.0).clamp(0.0, (sorted.len() - 1) as f64);
    let (below, above) = (sorted[place.floor() as usize], sorted[place.ceil() as usize]);
    if below == above || !above.is_finite() { above } else { below + place.fract() * (above - below) }
}

/// The central share `confidence` of `values`.
pub(super) fn percentiles(values: Vec<f64>, confidence: f64) -> [f64; 2] {
    let values = sorted(values);
    [0.5 - confidence / 2.0, 0.5 + confidence / 2.0].map(|probability| quantile(&values, probability))
}

/// The `count` largest of `values`, largest first. `count` must be from 1 to their number.
pub(super) fn largest(values: &[f64], count: usize) -> Vec<f64> {
    let mut values = values.to_vec();
    let first = values.len() - count;
    values.select_nth_unstable_by(first, f64::total_cmp);
    sorted(values.split_off(first)).into_iter().rev().collect()
}

/// Under 300 of the places `0..count`, in order: every one near the end, and fewer further from it.
pub(super) fn thinned(count: usize) -> Vec<usize> {
    let further = |from_end: &usize| Some(from_end + (from_end / 20).min(count / 80).max(1));
    let mut places: Vec<usize> =
        std::iter::successors(Some(1), further).map_while(|back| count.checked_sub(back)).collect();
    places.reverse();
    places
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn widths_match_printed_tables() {
        assert_close(normal_width(0.95), 1.959_964, 1e-6);
        assert_close(student_width(0.9, 10.0), 1.812_461, 1e-5);
        assert_close(student_width(0.99, 1.0), 63.657, 1e-3);
    }

    #[test]
    fn a_root_is_found_on_either_side_or_the_limit_is_returned() {
        assert_close(outward_root(0.0, -0.1, -9.0, |x| x * x - 2.0), -SQRT_2, 1e-8);
        assert_close(outward_root(0.0, 0.1, 9.0, |x| if x > 1.5 { f64::NAN } else { x * x - 2.0 }), SQRT_2, 1e-8);
        assert_eq!(outward_root(0.0, 0.1, 1.0, |x| x * x - 2.0), 1.0);
    }

    #[test]
    fn gamma_ratios_solve_their_equation() {
        for drop in [1e-8, 0.01, 0.5, 20.0] {
            let [low, high] = gamma_ratios(drop);
            assert!(low < 1.0 && high > 1.0);
            for x in [low, high] {
                assert_close((x - x.ln() - 1.0) / drop, 1.0, 1e-6);
            }
        }
    }
}
