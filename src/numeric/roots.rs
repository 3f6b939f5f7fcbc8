//! Solvers of one equation. Each gives `None`, and never its last guess, if it does not converge.

/// Where `function` passes from negative at `inside` to positive at `outside`, by the Illinois method.
/// A value that is not a number counts as positive.
pub(crate) fn root(inside: f64, outside: f64, function: impl Fn(f64) -> f64) -> Option<f64> {
    let (mut ends, mut values) = ([inside, outside], [function(inside), function(outside)]);
    if values[0] >= 0.0 {
        return Some(inside);
    }
    if values[1] < 0.0 {
        return None;
    }
    let mut last_side = 2;
    for _ in 0..400 {
        let share = values[0] / (values[0] - values[1]);
        let next = ends[0] + (ends[1] - ends[0]) * if share > 0.0 && share <= 1.0 { share } else { 0.5 };
        let value = function(next);
        let resolution = (1e-11 * (outside - inside).abs()).max(4.0 * f64::EPSILON * next.abs());
        if value.abs() < 1e-9 || (ends[1] - ends[0]).abs() <= resolution {
            return Some(next);
        }
        let side = usize::from(value > 0.0 || value.is_nan());
        if side == last_side {
            values[1 - side] /= 2.0;
        }
        (ends[side], values[side], last_side) = (next, value, side);
    }
    None
}

/// Walks from `start` in growing steps until `function` turns positive, and returns that root.
/// Returns `limit` if it gets there first.
pub(crate) fn outward_root(start: f64, mut step: f64, limit: f64, function: impl Fn(f64) -> f64) -> Option<f64> {
    let mut inside = start;
    for _ in 0..60 {
        let next = if (limit - inside) / step <= 1.0 { limit } else { inside + step };
        let value = function(next);
        if value > 0.0 || value.is_nan() {
            return root(inside, next, function);
        }
        if next == limit {
            return Some(limit);
        }
        (inside, step) = (next, 1.5 * step);
    }
    None
}

/// The root of an increasing function that gives its value and its slope, by Newton's method held within a bracket.
/// `step` is the longest move made before the root is bracketed, and doubles each time. Once the value is within
/// `tolerance` of zero it takes one more step, whose error is about the square of that.
pub(crate) fn rising_root(
    start: f64,
    mut step: f64,
    tolerance: f64,
    function: impl Fn(f64) -> [f64; 2],
) -> Option<f64> {
    let (mut x, mut low, mut high) = (start, f64::NEG_INFINITY, f64::INFINITY);
    for _ in 0..200 {
        let [value, slope] = function(x);
        if value.is_nan() {
            return None;
        }
        *if value > 0.0 { &mut high } else { &mut low } = x;
        let newton = x - value / slope;
        if value.abs() < tolerance && newton.is_finite() {
            return Some(newton);
        }
        x = if (high - low).is_finite() {
            if low < newton && newton < high { newton } else { low.midpoint(high) }
        } else {
            step *= 2.0;
            x - (newton - x).abs().min(step).copysign(value)
        };
        if x == low || x == high {
            return x.is_finite().then_some(x);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use std::f64::consts::SQRT_2;

    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn a_root_is_found_on_either_side_or_the_limit_is_returned() {
        let broken = |x: f64| if x > 1.5 { f64::NAN } else { x * x - 2.0 };
        assert_close(outward_root(0.0, -0.1, -9.0, |x| x * x - 2.0).unwrap(), -SQRT_2, 1e-8);
        assert_close(outward_root(0.0, 0.1, 9.0, broken).unwrap(), SQRT_2, 1e-8);
        assert_eq!(outward_root(0.0, 0.1, 1.0, |x| x * x - 2.0), Some(1.0));
    }

    #[test]
    fn newton_is_held_where_it_would_fly_off() {
        assert_close(
            rising_root(40.0, 0.1, 1e-5, |x| [(x - 3.0).atan(), 1.0 / (1.0 + (x - 3.0).powi(2))]).unwrap(),
            3.0,
            1e-9,
        );
    }

    #[test]
    fn an_equation_with_no_root_gets_none() {
        assert_eq!(root(0.0, 1.0, |x| x - 2.0), None);
        assert_eq!(outward_root(0.0, 1.0, f64::INFINITY, |_| -1.0), None);
        assert_eq!(rising_root(0.0, 1.0, 1e-5, |_| [-1.0, 0.0]), None);
    }
}
