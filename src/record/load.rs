//! The sign of a load. The statistics work on *oriented* values: plain numbers of which the larger is worse. What a user
//! gives or reads is a [`Load`], and only a [`Tail`] turns one into the other.

use serde::{Deserialize, Serialize};

use crate::numeric::extent;
use crate::units::Conversion;

/// A value in the file's own sign.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Load(f64);

impl Load {
    /// For a number from a file or a setting. An oriented value goes through [`Tail::load`].
    pub const fn new(number: f64) -> Self {
        Self(number)
    }

    /// To write or to draw. The statistics take [`Tail::orient`].
    pub fn number(self) -> f64 {
        self.0
    }

    /// The least and the greatest.
    pub fn extent(loads: impl IntoIterator<Item = Self>) -> [Self; 2] {
        extent(loads.into_iter().map(Self::number)).map(Self)
    }

    pub fn converted(self, conversion: Conversion) -> Self {
        Self(conversion.apply(self.0))
    }
}

/// Which extreme matters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Tail {
    #[default]
    Upper,
    Lower,
}

impl Tail {
    pub fn orient(self, load: Load) -> f64 {
        self.mirror(load.0)
    }

    /// The inverse of [`Self::orient`].
    pub fn load(self, oriented: f64) -> Load {
        Load(self.mirror(oriented))
    }

    /// [`Self::orient`] for a `[low, high]` pair.
    pub fn orient_interval(self, ends: [Load; 2]) -> [f64; 2] {
        self.in_order(ends.map(|end| self.orient(end)))
    }

    /// [`Self::load`] for a `[low, high]` pair.
    pub fn load_interval(self, ends: [f64; 2]) -> [Load; 2] {
        self.in_order(ends.map(|end| self.load(end)))
    }

    /// From a conversion that gives loads, the one that gives oriented values.
    pub fn orient_conversion(self, Conversion { factor, offset }: Conversion) -> Conversion {
        Conversion { factor: self.mirror(factor), offset: self.mirror(offset) }
    }

    /// The factor that orients a random load.
    pub fn sign(self) -> f64 {
        self.mirror(1.0)
    }

    fn mirror(self, number: f64) -> f64 {
        match self {
            Self::Upper => number,
            // Negation would turn 0 into −0, which the JSON shows.
            Self::Lower => 0.0 - number,
        }
    }

    fn in_order<T>(self, [one, other]: [T; 2]) -> [T; 2] {
        if self == Self::Upper { [one, other] } else { [other, one] }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lower_tail_mirrors_loads_and_keeps_intervals_in_order() {
        let ends = [-7.0, 2.0].map(Load::new);
        assert_eq!([Tail::Upper, Tail::Lower].map(|tail| tail.orient_interval(ends)), [[-7.0, 2.0], [-2.0, 7.0]]);
        assert_eq!(Tail::Lower.load_interval([-2.0, 7.0]), ends);
        assert!(Tail::Lower.load(0.0).number().is_sign_positive());
    }
}
