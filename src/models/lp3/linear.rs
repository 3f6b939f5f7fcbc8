//! Small matrices that need not be symmetric.

use std::array::from_fn;

pub(super) type Matrix<const N: usize> = [[f64; N]; N];

/// `map` × `covariance` × `map`ᵀ: the covariance of a vector after a linear map.
pub(super) fn mapped(map: &Matrix<3>, covariance: &Matrix<3>) -> Matrix<3> {
    let entry = |i: usize, j: usize| (0..9).map(|k| map[i][k / 3] * covariance[k / 3][k % 3] * map[j][k % 3]).sum();
    from_fn(|i| from_fn(|j| entry(i, j)))
}

/// By Gauss-Jordan elimination with row pivoting. `None` for a singular matrix.
pub(super) fn inverse<const N: usize>(mut matrix: Matrix<N>) -> Option<Matrix<N>> {
    let mut inverse: Matrix<N> = from_fn(|i| from_fn(|j| f64::from(i == j)));
    for column in 0..N {
        let best = (column..N).max_by(|&i, &j| matrix[i][column].abs().total_cmp(&matrix[j][column].abs()))?;
        matrix.swap(column, best);
        inverse.swap(column, best);
        let factors = matrix.map(|row| row[column]);
        for side in [&mut matrix, &mut inverse] {
            let lead = side[column].map(|entry| entry / factors[column]);
            *side = from_fn(|i| if i == column { lead } else { from_fn(|j| side[i][j] - factors[i] * lead[j]) });
        }
    }
    inverse.as_flattened().iter().all(|entry| entry.is_finite()).then_some(inverse)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_matrix_with_a_zero_in_its_corner_is_inverted() {
        assert_eq!(inverse([[0.0, 2.0], [4.0, 1.0]]), Some([[-0.125, 0.25], [0.5, 0.0]]));
        assert_eq!(inverse([[1.0, 2.0], [2.0, 4.0]]), None);
    }
}
