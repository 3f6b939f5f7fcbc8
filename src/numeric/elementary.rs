//! Exponentials and logarithms of whole slices, where most of the time goes. In a browser, those of `wide` take three
//! times as long: each pair of values waits on its own long chain of steps, where here four pairs share the wait.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};
use std::hint::black_box;
use std::ops::{Add, Div, Mul, Range, Sub};

use wide::bytemuck::cast;
use wide::{f64x2, u64x2};

use super::lanes::both;

/// Adding this rounds to a whole number, which then stands in the lowest bits.
const ROUNDER: f64 = (3u64 << 51) as f64;
/// The first ends in zeros, so that its multiples are exact.
const LN_2_PARTS: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
const FRACTION_BITS: u32 = 52;
/// Where 2 to the power of the nearest whole number is an ordinary number.
const EXPONENTS: Range<f64> = -708.0..709.0;

/// (eˣ − 1) / x = Σ xⁿ / (n + 1)!
const EXP_SERIES: [f64x2; 14] = series(true);
/// ln((1 + s) / (1 − s)) / s = Σ 2 (s²)ⁿ / (2n + 1)
const LN_SERIES: [f64x2; 10] = series(false);

/// The highest power first.
const fn series<const N: usize>(is_of_exp: bool) -> [f64x2; N] {
    let (mut terms, mut power, mut factorial) = ([f64x2::ZERO; N], 0, 1.0);
    while power < N {
        factorial *= (power + 1) as f64;
        terms[N - 1 - power] = both(if is_of_exp { 1.0 / factorial } else { 2.0 / (2 * power + 1) as f64 });
        power += 1;
    }
    terms
}

#[derive(Clone, Copy)]
struct Eight([f64x2; 4]);

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl $name for Eight {
            type Output = Self;
            #[inline(always)]
            fn $method(self, Self([e, f, g, h]): Self) -> Self {
                let Self([a, b, c, d]) = self;
                Self([a.$method(e), b.$method(f), c.$method(g), d.$method(h)])
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

#[inline(always)]
fn all(value: f64) -> Eight {
    let pair = both(value);
    Eight([pair, pair, pair, pair])
}

#[inline(always)]
fn bits(value: f64) -> u64x2 {
    cast(both(value))
}

impl Eight {
    #[inline(always)]
    fn with_bits(self, change: impl Fn(u64x2) -> u64x2) -> Self {
        let [a, b, c, d]: [u64x2; 4] = cast(self.0);
        Self(cast([change(a), change(b), change(c), change(d)]))
    }

    /// The odd and the even powers are summed side by side.
    #[inline(always)]
    fn polynomial<const N: usize>(self, terms: &[f64x2; N]) -> Self {
        // A browser loads a pair of constants faster than it builds one.
        let (terms, square) = (black_box(terms), self * self);
        let term = |place: usize| Self([terms[place], terms[place], terms[place], terms[place]]);
        let (mut odd, mut even) = (term(0), term(1));
        for pair in 1..N / 2 {
            (odd, even) = (odd * square + term(2 * pair), even * square + term(2 * pair + 1));
        }
        odd * self + even
    }

    /// eˣ is the first, a power of 2, plus the second.
    #[inline(always)]
    fn exp_parts(self) -> [Self; 2] {
        let rounded = self * all(LOG2_E) + all(ROUNDER);
        let whole = rounded - all(ROUNDER);
        let rest = self - whole * all(LN_2_PARTS[0]) - whole * all(LN_2_PARTS[1]);
        let growth = rest * rest.polynomial(&EXP_SERIES);
        let power = rounded.with_bits(|whole| (whole << FRACTION_BITS) + bits(1.0));
        [power, power * growth]
    }

    #[inline(always)]
    fn ln_1p(self) -> Self {
        // The power of 2 nearest to 1 + x, in the form in which a number holds its exponent.
        let exponent = (self + all(1.0)).with_bits(|sum| (sum + (bits(1.0) - bits(FRAC_1_SQRT_2))) >> FRACTION_BITS);
        let inverse = exponent.with_bits(|exponent| bits(1.0) + bits(1.0) - (exponent << FRACTION_BITS));
        let rest = self * inverse + (inverse - all(1.0));
        let ratio = rest / (rest + all(2.0));
        let whole = exponent.with_bits(|exponent| exponent | bits(ROUNDER)) - all(ROUNDER + 1023.0);
        whole * all(LN_2) + ratio * (ratio * ratio).polynomial(&LN_SERIES)
    }
}

/// `quick` holds strictly within `usual`, and `exact` everywhere.
#[inline(always)]
fn in_eights(values: &mut [f64], usual: Range<f64>, exact: fn(f64) -> f64, quick: impl Fn(Eight) -> Eight) {
    let (eights, rest) = values.as_chunks_mut();
    let mut last = [0.0; 8];
    last[..rest.len()].copy_from_slice(rest);
    for eight in eights.iter_mut().chain((!rest.is_empty()).then_some(&mut last)) {
        let given @ [a, b, c, d]: [f64x2; 4] = cast(*eight);
        let is_usual = |pair: f64x2| pair.simd_gt(both(usual.start)) & pair.simd_lt(both(usual.end));
        let are_usual = (is_usual(a) & is_usual(b) & is_usual(c) & is_usual(d)).all();
        *eight = cast(quick(Eight(given)).0);
        if !are_usual {
            let unusual = eight.iter_mut().zip(cast::<_, [f64; 8]>(given));
            unusual.filter(|(_, x)| !(usual.start < *x && *x < usual.end)).for_each(|(found, x)| *found = exact(x));
        }
    }
    rest.copy_from_slice(&last[..rest.len()]);
}

#[inline(never)]
pub(crate) fn exp_each(values: &mut [f64]) {
    in_eights(values, EXPONENTS, f64::exp, |eight| {
        let [power, rest] = eight.exp_parts();
        power + rest
    });
}

#[inline(never)]
pub(crate) fn exp_m1_each(values: &mut [f64]) {
    in_eights(values, EXPONENTS, f64::exp_m1, |eight| {
        let [power, rest] = eight.exp_parts();
        (power - all(1.0)) + rest
    });
}

#[inline(never)]
pub(crate) fn ln_1p_each(values: &mut [f64]) {
    in_eights(values, -1.0..1e300, f64::ln_1p, Eight::ln_1p);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::evenly;

    #[test]
    fn each_function_agrees_with_the_standard_one_to_its_ends() {
        let sizes = evenly(-690.0, 709.7, 20_001).map(f64::exp).chain([0.0, 708.0, 709.0, 740.0, f64::INFINITY]);
        let near_minus_one = (1..=53).map(|bits| 0.5f64.powi(bits) - 1.0);
        let usual = evenly(-3.0, 30.0, 20_001).chain(evenly(-750.0, 750.0, 3001)).chain(near_minus_one);
        let inputs = Vec::from_iter(sizes.flat_map(|size| [size, -size]).chain(usual).chain([f64::NAN, -1.0]));
        let check = |each: fn(&mut [f64]), one: fn(f64) -> f64| {
            let mut found = inputs.clone();
            // An odd length leaves a part of eight over.
            found.chunks_mut(21).for_each(each);
            for (input, found) in inputs.iter().zip(found) {
                let expected = one(*input);
                let is_same = found == expected || found.is_nan() && expected.is_nan();
                assert!(is_same || (found / expected - 1.0).abs() < 1e-15, "{input} gave {found}, not {expected}");
            }
        };
        check(exp_each, f64::exp);
        check(exp_m1_each, f64::exp_m1);
        check(ln_1p_each, f64::ln_1p);
    }
}
