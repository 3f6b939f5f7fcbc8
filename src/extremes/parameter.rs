//! What the parameters of every distribution must be like.

use crate::notice::{Error, NoFit};

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum BadParameter {
    #[error("the location is not finite")]
    Location,
    #[error("the scale is not positive and finite")]
    Scale,
    #[error("the shape is not finite")]
    Shape,
}

pub(super) fn check(location: f64, scale: f64, shape: f64) -> Result<(), BadParameter> {
    match () {
        () if !location.is_finite() => Err(BadParameter::Location),
        () if !(scale.is_finite() && scale > 0.0) => Err(BadParameter::Scale),
        () if !shape.is_finite() => Err(BadParameter::Shape),
        () => Ok(()),
    }
}

/// A fit gives such a parameter only where its sums overflow or cancel.
impl From<BadParameter> for Error {
    fn from(_: BadParameter) -> Self {
        NoFit::AbsurdPeaks.into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::extremes::gev_curve::GevCurve;
    use crate::extremes::gpd::Gpd;

    #[test]
    fn a_distribution_refuses_parameters_that_describe_none() {
        for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
            assert_eq!(GevCurve::new(bad, 1.0, 0.0, 1.0), Err(BadParameter::Location));
            assert_eq!(GevCurve::new(0.0, 1.0, bad, 1.0), Err(BadParameter::Shape));
            assert_eq!(Gpd::new(1.0, bad), Err(BadParameter::Shape));
        }
        for scale in [0.0, -1.0, f64::NAN, f64::INFINITY] {
            assert_eq!(GevCurve::new(0.0, scale, 0.0, 1.0), Err(BadParameter::Scale));
            assert_eq!(Gpd::new(scale, 0.0), Err(BadParameter::Scale));
        }
        assert!(GevCurve::new(-5.0, 1e-300, -3.0, 1.0).is_ok() && Gpd::new(1e300, 3.0).is_ok());
    }
}
