//! Reference distributions, and quantiles of samples.

use std::f64::consts::{PI, SQRT_2};

use statrs::distribution::{ContinuousCDF, StudentsT};
use statrs::function::erf::{erfc, erfc_inv};

use super::roots::outward_root;

pub(crate) fn normal_cdf(z: f64) -> f64 {
    0.5 * erfc(-z / SQRT_2)
}

pub(crate) fn normal_quantile(probability: f64) -> f64 {
    -SQRT_2 * erfc_inv(2.0 * probability)
}

/// The standard errors either side of an estimate that make a normal interval.
pub(crate) fn normal_width(confidence: f64) -> f64 {
    normal_quantile(0.5 + confidence / 2.0)
}

/// [`normal_width`] for a standard error that is itself estimated.
pub(crate) fn student_width(confidence: f64, freedom: f64) -> f64 {
    let start = normal_width(confidence);
    outward_root(start, 1.0, f64::INFINITY, |t| 1.0 - confidence - student_p_value(t, freedom)).unwrap_or(f64::INFINITY)
}

/// The two-sided p-value of Student's t.
pub(crate) fn student_p_value(t: f64, freedom: f64) -> f64 {
    match StudentsT::new(0.0, 1.0, freedom.max(1.0)) {
        Ok(student) if !t.is_nan() => 2.0 * student.cdf(-t.abs().min(1e6)),
        _ => 1.0,
    }
}

/// The two solutions of x − ln x − 1 = `drop`. A likelihood of the form n (ln x − x) falls by n × `drop` at each.
pub(crate) fn gamma_ratios(drop: f64) -> [f64; 2] {
    if drop <= 1e-14 {
        return [1.0; 2];
    }
    let guess = (2.0 * drop).sqrt();
    [-guess - drop, (guess + drop).ln_1p()]
        .map(|start| (0..6).fold(start, |log: f64, _| log - (log.exp_m1() - log - drop) / log.exp_m1()).exp())
}

/// `count` points from `low` to `high`, crowded at the ends like evenly spaced points of a circle seen edge on.
pub(crate) fn around(low: f64, high: f64, count: usize) -> impl Iterator<Item = f64> {
    (0..count).map(move |step| low + (high - low) * (1.0 - (PI * step as f64 / (count - 1) as f64).cos()) / 2.0)
}

/// The chance that χ² exceeds `statistic`.
pub(crate) fn chi_square_p_value(statistic: f64, freedom: usize) -> f64 {
    statrs::function::gamma::checked_gamma_ur(freedom as f64 / 2.0, statistic.clamp(1e-300, 1e6) / 2.0).unwrap_or(1.0)
}

pub(crate) fn sorted(mut values: Vec<f64>) -> Vec<f64> {
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// The quantile of values in increasing order, with the i-th of n at i / (n + 1).
pub(crate) fn quantile(sorted: &[f64], probability: f64) -> f64 {
    let place = (probability * (sorted.len() + 1) as f64 - 1.0).clamp(0.0, (sorted.len() - 1) as f64);
    let (below, above) = (sorted[place.floor() as usize], sorted[place.ceil() as usize]);
    if below == above || !above.is_finite() { above } else { below + place.fract() * (above - below) }
}

/// [`quantile`] for values in any order, which are left in no useful one.
pub(crate) fn select_quantile(values: &mut [f64], probability: f64) -> f64 {
    let rank = ((probability * (values.len() + 1) as f64 - 1.0).max(0.0) as usize).min(values.len() - 1);
    let (_, _, higher) = values.select_nth_unstable_by(rank, f64::total_cmp);
    if !higher.is_empty() {
        higher.select_nth_unstable_by(0, f64::total_cmp);
    }
    // The two values that are read are now in their sorted places.
    quantile(values, probability)
}

/// The fewest draws that leave one beyond each end of an interval.
pub(crate) fn fewest_draws(confidence: f64) -> usize {
    (2.0 / (1.0 - confidence) - 1.0 - 1e-9).ceil() as usize
}

/// The central share `confidence` of `values`, or `None` if they are too few to reach that far.
pub(crate) fn percentiles(mut values: Vec<f64>, confidence: f64) -> Option<[f64; 2]> {
    let ends = [0.5 - confidence / 2.0, 0.5 + confidence / 2.0];
    (values.len() >= fewest_draws(confidence)).then(|| ends.map(|end| select_quantile(&mut values, end)))
}

/// The `count` largest of `values`, largest first. `count` must be from 1 to their number.
pub(crate) fn largest(values: impl IntoIterator<Item = f64>, count: usize) -> Vec<f64> {
    // Only a few more are ever held, which matters with millions of values.
    let (mut kept, mut least) = (Vec::with_capacity(2 * count), f64::NEG_INFINITY);
    values.into_iter().for_each(|value| {
        if value > least {
            kept.push(value);
            if kept.len() == 2 * count {
                least = *kept.select_nth_unstable_by(count, f64::total_cmp).1;
                kept.drain(..count);
            }
        }
    });
    sorted(kept).into_iter().rev().take(count).collect()
}

/// Under 300 of the places `0..count`, in order: every one near the end, and fewer further from it.
pub(crate) fn thinned(count: usize) -> Vec<usize> {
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
    fn numbers_of_either_sign_are_sorted() {
        let ascending = [f64::NEG_INFINITY, -2.5, -1e-300, 0.0, 1e-300, 0.5, 7.0, f64::INFINITY];
        assert_eq!(sorted([5, 0, 7, 2, 3, 6, 1, 4].map(|place| ascending[place]).into()), ascending);
    }

    #[test]
    fn widths_match_printed_tables() {
        assert_close(normal_width(0.95), 1.959_964, 1e-6);
        assert_close(student_width(0.9, 10.0), 1.812_461, 1e-5);
        assert_close(student_width(0.99, 1.0), 63.657, 1e-3);
    }

    #[test]
    fn an_interval_needs_a_draw_beyond_each_end() {
        let shuffled = |count: u32| Vec::from_iter((0..count).map(|index| f64::from(1 + index * 7 % count)));
        let [low, high] = percentiles(shuffled(199), 0.9).unwrap();
        assert_close(low, 10.0, 1e-9);
        assert_close(high, 190.0, 1e-9);
        assert!(percentiles(shuffled(199), 0.99).is_some() && percentiles(shuffled(198), 0.99).is_none());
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
