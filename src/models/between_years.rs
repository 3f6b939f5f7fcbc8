//! What a record of few years cannot show: how its years differ from others.

use crate::extremes::gev_curve::GevCurve;

/// The standard deviation of the logarithm of a factor, and what that factor multiplies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ErrorOfYears {
    /// The scale of the peaks above their threshold. Annual maxima show that difference themselves.
    OfScale(f64),
    /// All of the minima, which so stay above zero. A drought can last for years, so annual minima get it too.
    OfLevel(f64),
}

impl ErrorOfYears {
    pub const NONE: Self = Self::OfScale(0.0);

    pub fn of_blocks(self) -> Self {
        if let Self::OfScale(_) = self { Self::NONE } else { self }
    }

    pub fn times(self, factor: f64) -> Self {
        match self {
            Self::OfScale(sd) => Self::OfScale(factor * sd),
            Self::OfLevel(sd) => Self::OfLevel(factor * sd),
        }
    }

    /// The factor on every load, for a standard `normal` value of which the larger is worse.
    pub fn on_level(self, normal: f64) -> f64 {
        if let Self::OfLevel(sd) = self { (-sd * normal).exp() } else { 1.0 }
    }

    pub fn applied(self, curve: GevCurve, normal: f64) -> GevCurve {
        match self {
            Self::OfScale(sd) => curve.moved(0.0, (sd * normal).exp()),
            Self::OfLevel(_) => curve.grown(self.on_level(normal)),
        }
    }
}
