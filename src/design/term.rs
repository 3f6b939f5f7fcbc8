//! One random variable of the limit state.

use crate::numeric::normal_cdf;
use crate::settings::Variable;

/// R, −D or a factor as an increasing function of a standard normal variable.
#[derive(Clone, Copy)]
pub(super) struct Term {
    centre: f64,
    spread: f64,
    logarithmic: bool,
    sign: f64,
    shift: f64,
}

impl Term {
    pub fn new(variable: Variable, sign: f64) -> Self {
        let sign = if variable.mean() < 0.0 { -sign } else { sign };
        let (centre, spread, logarithmic) = match variable.size() {
            Variable::Fixed(value) => (value, 0.0, false),
            Variable::Normal { mean, cov } => (mean, mean * cov, false),
            Variable::Lognormal { mean, cov } => {
                let variance = (cov * cov).ln_1p();
                (mean.ln() - variance / 2.0, variance.sqrt(), true)
            }
        };
        Self { centre, spread, logarithmic, sign, shift: 0.0 }
    }

    pub fn plus(self, shift: f64) -> Self {
        Self { shift: self.shift + shift, ..self }
    }

    pub fn at(self, z: f64) -> f64 {
        let value = self.centre + self.spread * self.sign * z;
        self.shift + self.sign * if self.logarithmic { value.exp() } else { value }
    }

    pub fn cdf(self, value: f64) -> f64 {
        let size = self.sign * (value - self.shift);
        let value = if self.logarithmic { size.max(0.0).ln() } else { size };
        normal_cdf((self.sign * (value - self.centre) / self.spread).clamp(-40.0, 40.0))
    }

    /// The spread on the low side, where failures come from.
    pub fn width(self) -> f64 {
        self.at(-2.0) - self.at(-3.0)
    }
}
