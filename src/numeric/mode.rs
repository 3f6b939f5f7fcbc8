//! The top of a density of several parameters, and weighted points that stand for the whole of it.

use basin::{CostFunction, DenseMatrix, Executor, FirstOrderState, Gradient, Hessian, TrustRegion};

use super::{Cholesky, moments, normal_quantile};

/// The step of the differences. Parameters must be scaled so that 1 is a large change.
const STEP: f64 = 1e-4;
/// Points are proposed from Student's t with twice this many degrees of freedom, whose tails are wider than a normal's.
const HALF_FREEDOM: usize = 4;
/// Their roots step an even sequence through each dimension.
const PRIMES: [f64; 16] = [2., 3., 5., 7., 11., 13., 17., 19., 23., 29., 31., 37., 41., 43., 47., 53.];
const PILOT_POINTS: usize = 300;
/// With weights so uneven that under this share of the points count, the density is too far from a normal one.
const LEAST_EFFECTIVE: f64 = 0.05;

/// The logarithm of a density: minus infinity outside its support.
#[derive(Clone, Copy)]
pub(crate) struct LogDensity<'a>(pub &'a dyn Fn(&[f64]) -> f64);

impl LogDensity<'_> {
    fn negative_at(&self, point: &[f64], moves: &[(usize, f64)]) -> f64 {
        let mut moved = point.to_vec();
        moves.iter().for_each(|&(axis, steps)| moved[axis] += steps * STEP);
        -self.0(&moved)
    }
}

impl CostFunction for LogDensity<'_> {
    type Param = Vec<f64>;
    type Output = f64;
    type Error = ();

    fn cost(&self, point: &Vec<f64>) -> Result<f64, ()> {
        Ok(self.negative_at(point, &[]))
    }
}

impl Gradient for LogDensity<'_> {
    type Gradient = Vec<f64>;

    fn gradient(&self, point: &Vec<f64>) -> Result<Vec<f64>, ()> {
        let slope =
            |axis| (self.negative_at(point, &[(axis, 1.0)]) - self.negative_at(point, &[(axis, -1.0)])) / (2.0 * STEP);
        (0..point.len()).map(|axis| Some(slope(axis)).filter(|slope| slope.is_finite()).ok_or(())).collect()
    }
}

impl Hessian for LogDensity<'_> {
    type Hessian = DenseMatrix<f64>;

    fn hessian(&self, point: &Vec<f64>) -> Result<DenseMatrix<f64>, ()> {
        let (size, here) = (point.len(), self.negative_at(point, &[]));
        let bend = |axes: &[usize]| {
            let side = |steps: f64| self.negative_at(point, &Vec::from_iter(axes.iter().map(|&axis| (axis, steps))));
            (side(1.0) + side(-1.0) - 2.0 * here) / (STEP * STEP)
        };
        let mut entries = vec![0.0; size * size];
        for row in 0..size {
            entries[row * size + row] = bend(&[row]);
            for column in 0..row {
                let mixed = (bend(&[row, column]) - entries[row * size + row] - entries[column * size + column]) / 2.0;
                (entries[row * size + column], entries[column * size + row]) = (mixed, mixed);
            }
        }
        entries
            .iter()
            .all(|entry| entry.is_finite())
            .then(|| DenseMatrix::from_row_slice(size, size, &entries))
            .ok_or(())
    }
}

pub(crate) struct Mode<'a> {
    log_density: LogDensity<'a>,
    pub point: Vec<f64>,
    curvature: Cholesky,
}

impl<'a> Mode<'a> {
    /// By Newton's method in a trust region. `None` unless it ends at a strict maximum.
    pub fn find(log_density: LogDensity<'a>, start: Vec<f64>) -> Option<Self> {
        let solver = TrustRegion::new().with_radius(0.3).with_absolute_gradient_l2_tolerance(1e-4);
        let point =
            Executor::new(log_density, solver, FirstOrderState::new(start)).max_iter(80).run().ok()?.param().clone();
        let (slope, bends) = (log_density.gradient(&point).ok()?, log_density.hessian(&point).ok()?);
        let curvature = Cholesky::of(point.len(), &|row, column| bends.get(row, column))?;
        (curvature.distance_squared(&slope) < 1e-4).then_some(Self { log_density, point, curvature })
    }

    /// `count` points with weights that sum to 1, by importance sampling. They are spread evenly and not at random, so
    /// they need no seed.
    pub fn importance_sample(&self, count: usize) -> Option<Vec<(f64, Vec<f64>)>> {
        let size = self.point.len();
        let identity = |row, column| f64::from(u8::from(row == column));
        // A first look finds how the bulk lies off the mode.
        let pilot = self.weighed(PILOT_POINTS, &vec![0.0; size], &Cholesky::of(size, &identity)?)?;
        let (centre, scatter) = moments(&pilot);
        let spread = Cholesky::of(size, &|row, column| 0.8 * scatter(row, column) + 0.25 * identity(row, column))?;
        let points = self.weighed(count, &centre, &spread)?;
        let effective = points.iter().map(|(weight, _)| weight * weight).sum::<f64>().recip();
        let placed = points.into_iter().map(|(weight, offset)| (weight, self.place(offset)));
        (effective >= LEAST_EFFECTIVE * count as f64).then(|| placed.collect())
    }

    /// From an offset in standard errors.
    fn place(&self, offset: Vec<f64>) -> Vec<f64> {
        self.curvature.solve_transposed(offset).iter().zip(&self.point).map(|(shift, top)| top + shift).collect()
    }

    fn weighed(&self, count: usize, centre: &[f64], spread: &Cholesky) -> Option<Vec<(f64, Vec<f64>)>> {
        let (size, top, freedom) = (centre.len(), self.log_density.0(&self.point), 2.0 * HALF_FREEDOM as f64);
        let point = |index: usize| {
            let uniform = |axis: usize| ((index / 2 + 1) as f64 * PRIMES[axis].sqrt()).fract();
            let chi_square = -2.0 * (size..size + HALF_FREEDOM).map(uniform).product::<f64>().ln();
            // Each point has its mirror image.
            let reach = (freedom / chi_square).sqrt() * [1.0, -1.0][index % 2];
            let student = Vec::from_iter((0..size).map(|axis| reach * normal_quantile(uniform(axis))));
            let rarity = (freedom + size as f64) / 2.0 * (student.iter().map(|t| t * t).sum::<f64>() / freedom).ln_1p();
            let offset = Vec::from_iter(spread.times(&student).iter().zip(centre).map(|(t, centre)| centre + t));
            ((self.log_density.0(&self.place(offset.clone())) - top + rarity).exp(), offset)
        };
        let mut points = Vec::from_iter((0..count).map(point).filter(|(weight, _)| *weight > 1e-12));
        let total: f64 = points.iter().map(|(weight, _)| weight).sum();
        points.iter_mut().for_each(|(weight, _)| *weight /= total);
        total.is_normal().then_some(points)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn a_skewed_density_is_climbed_and_surveyed() {
        // x is the logarithm of a Gamma variable of shape 6, and y is normal about it.
        let log_density = |point: &[f64]| 6.0 * point[0] - point[0].exp() - (point[1] - point[0]).powi(2) / 0.02;
        let mode = Mode::find(LogDensity(&log_density), vec![-3.0, 2.0]).unwrap();
        assert_close(mode.point[1], 6f64.ln(), 1e-4);
        let points = mode.importance_sample(2000).unwrap();
        let (mean, covariance) = moments(&points);
        // ψ(6) and ψ′(6).
        assert_close(mean[1], 1.706_118, 0.005);
        assert_close(covariance(1, 1), 0.181_323 + 0.01, 0.004);
    }

    #[test]
    fn a_slope_with_no_top_has_no_mode() {
        assert!(Mode::find(LogDensity(&|point| point[0] - point[1].powi(2)), vec![0.0, 1.0]).is_none());
    }
}
