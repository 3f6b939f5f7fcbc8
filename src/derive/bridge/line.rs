//! Influence lines: the effect at one place of a unit load that stands anywhere on the bridge.

use crate::numeric::{evenly, root};
use crate::settings::{Effect, Points};

/// The coefficients of a cubic, the lowest power first.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Cubic(pub [f64; 4]);

impl Cubic {
    pub fn at(self, x: f64) -> f64 {
        let [a, b, c, d] = self.0;
        a + x * (b + x * (c + x * d))
    }

    /// As a cubic in u, where x = `origin` + `rate` u.
    pub fn from(self, origin: f64, rate: f64) -> Self {
        let [_, b, c, d] = self.0;
        let slope = b + origin * (2.0 * c + 3.0 * d * origin);
        Self([self.at(origin), slope * rate, (c + 3.0 * d * origin) * rate * rate, d * rate * rate * rate])
    }

    pub fn plus(self, factor: f64, other: Self) -> Self {
        Self(std::array::from_fn(|power| self.0[power] + factor * other.0[power]))
    }

    /// The places in order, from 0 to `end`, among which it has its extremes.
    pub fn extremes(self, end: f64) -> impl Iterator<Item = f64> {
        let [_, c, b, a] = self.0;
        // This form of the roots of the derivative stays exact as the cubic term vanishes.
        let q = -(b + (b * b - 3.0 * a * c).sqrt().copysign(b));
        let [one, other] = [q / (3.0 * a), c / q];
        let inner = if one < other { [one, other] } else { [other, one] };
        [0.0].into_iter().chain(inner.into_iter().filter(move |x| 0.0 < *x && *x < end)).chain([end])
    }

    fn integral(self, end: f64) -> f64 {
        let [a, b, c, d] = self.0;
        end * Self([a, b / 2.0, c / 3.0, d / 4.0]).at(end)
    }
}

/// A cubic between each pair of knots, and zero beyond the ends. Distances are in metres from the left end.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Line {
    /// Rising, from 0.
    pub(super) knots: Vec<f64>,
    /// Each in the distance from its left knot.
    pub(super) pieces: Vec<Cubic>,
}

impl Line {
    fn of(pieces: impl IntoIterator<Item = (f64, Cubic)>) -> Self {
        let mut line = Self { knots: vec![0.0], pieces: Vec::new() };
        for (end, piece) in pieces {
            if end > line.length() {
                line.knots.push(end);
                line.pieces.push(piece);
            }
        }
        line
    }

    /// Straight between the points. It starts at the first.
    pub fn through(Points(points): &Points) -> Self {
        let piece =
            |&[[x0, y0], [x1, y1]]: &[[f64; 2]; 2]| (x1 - points[0][0], Cubic([y0, (y1 - y0) / (x1 - x0), 0.0, 0.0]));
        Self::of(points.array_windows().map(piece))
    }

    /// For a continuous beam of constant stiffness on rigid `supports`, which start at 0. Sagging is positive, and so is
    /// shear just right of a support. At a support, shear is that to its right, except at the last. A reaction is that of
    /// the nearest support.
    ///
    /// The effect is that in the simple span, plus Σ cᵢ Mᵢ over the moments at the supports. Clapeyron's equations K M = r
    /// are symmetric, so that sum is g · r with K g = c, and r is a cubic in the place of the load.
    pub fn of_beam(supports: &[f64], effect: Effect, place: f64) -> Self {
        let spans = Vec::from_iter(supports.array_windows().map(|[left, right]| right - left));
        let own = supports.partition_point(|support| *support <= place).clamp(1, spans.len()) - 1;
        let (length, within) = (spans[own], place - supports[own]);
        let straight = |start: f64, slope: f64| Cubic([start, slope, 0.0, 0.0]);
        // For each span, the simple line to the left of the place and to its right.
        let (mut simple, mut weights) = (vec![[Cubic::default(); 2]; spans.len()], vec![0.0; supports.len()]);
        match effect {
            Effect::Total => simple.fill([straight(1.0, 0.0); 2]),
            Effect::Moment => {
                simple[own] = [straight(0.0, 1.0 - within / length), straight(within, -within / length)];
                (weights[own], weights[own + 1]) = (1.0 - within / length, within / length);
            }
            Effect::Shear => {
                simple[own] = [straight(0.0, -1.0 / length), straight(1.0, -1.0 / length)];
                (weights[own], weights[own + 1]) = (-1.0 / length, 1.0 / length);
            }
            Effect::Reaction => {
                let support = own + usize::from(within > length / 2.0);
                for span in support.saturating_sub(1)..spans.len().min(support + 1) {
                    let slope = if span < support { 1.0 } else { -1.0 } / spans[span];
                    simple[span] = [straight(f64::from(span == support), slope); 2];
                    (weights[span], weights[span + 1]) = (weights[span] + slope, weights[span + 1] - slope);
                }
            }
        }
        let adjoint = solve_three_moments(&spans, weights);
        let pieces = |span: usize| {
            let (length, left, right) = (spans[span], adjoint[span], adjoint[span + 1]);
            let of_moments = Cubic([0.0, -(2.0 * left + right) * length, 3.0 * left, (right - left) / length]);
            let cut = if span == own && effect != Effect::Total { place } else { supports[span] };
            let [before, after] = simple[span].map(|simple| simple.plus(1.0, of_moments));
            [(cut, before), (supports[span + 1], after.from(cut - supports[span], 1.0))]
        };
        Self::of((0..spans.len()).flat_map(pieces))
    }

    pub fn length(&self) -> f64 {
        self.knots[self.knots.len() - 1]
    }

    /// The start, the width and the cubic of each piece.
    fn each(&self) -> impl Iterator<Item = (f64, f64, Cubic)> {
        self.knots.array_windows().zip(&self.pieces).map(|([left, right], piece)| (*left, right - left, *piece))
    }

    pub fn times(&self, factor: f64) -> Self {
        Self {
            knots: self.knots.clone(),
            pieces: self.pieces.iter().map(|piece| Cubic::default().plus(factor, *piece)).collect(),
        }
    }

    /// The lowest ordinate and the highest.
    pub fn reach(&self) -> [f64; 2] {
        crate::numeric::extent(
            self.each().flat_map(|(_, width, piece)| piece.extremes(width).map(move |x| piece.at(x))),
        )
    }

    /// The effect of a unit load on every metre.
    pub fn area(&self) -> f64 {
        self.each().map(|(_, width, piece)| piece.integral(width)).sum()
    }

    /// The same where it is positive, and zero elsewhere.
    pub fn adverse(&self) -> Self {
        let parts = |(start, width, piece): (f64, f64, Cubic)| {
            let (turns, mut cuts) = (Vec::from_iter(piece.extremes(width)), vec![0.0]);
            let size = turns.iter().map(|x| piece.at(*x).abs()).fold(0.0, f64::max);
            for &[from, to] in turns.array_windows().filter(|[from, to]| piece.at(*from) * piece.at(*to) < 0.0) {
                cuts.extend(root(from, to, |x| piece.at(x) / size.copysign(piece.at(to))));
            }
            cuts.push(width);
            let part = |&[from, to]: &[f64; 2]| {
                (start + to, if piece.at(from.midpoint(to)) > 0.0 { piece.from(from, 1.0) } else { Cubic::default() })
            };
            Vec::from_iter(cuts.array_windows().map(part))
        };
        Self::of(self.each().flat_map(parts))
    }

    /// Enough points to draw it, with both sides of each jump.
    pub fn points(&self) -> Vec<[f64; 2]> {
        let of_piece = |(start, width, piece): (f64, f64, Cubic)| {
            let count = if piece.0[2..] == [0.0; 2] { 2 } else { 21 };
            evenly(0.0, width, count).map(move |x| [start + x, piece.at(x)])
        };
        [[0.0; 2]].into_iter().chain(self.each().flat_map(of_piece)).chain([[self.length(), 0.0]]).collect()
    }
}

/// Solves Lᵢ xᵢ₋₁ + 2 (Lᵢ + Lᵢ₊₁) xᵢ + Lᵢ₊₁ xᵢ₊₁ = `right`ᵢ at the inner supports, with x = 0 at the ends.
fn solve_three_moments(spans: &[f64], mut right: Vec<f64>) -> Vec<f64> {
    let (last, mut upper) = (spans.len(), vec![0.0; spans.len()]);
    (right[0], right[last]) = (0.0, 0.0);
    for support in 1..last {
        let (before, after) = (spans[support - 1], spans[support]);
        let pivot = 2.0 * (before + after) - before * upper[support - 1];
        (upper[support], right[support]) = (after / pivot, (right[support] - before * right[support - 1]) / pivot);
    }
    (1..last).rev().for_each(|support| right[support] -= upper[support] * right[support + 1]);
    right
}
