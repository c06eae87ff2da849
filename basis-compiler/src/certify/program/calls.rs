//! The elementary functions of rounded numbers. Their ranges come from `libm` too, widened by its error.

use std::f64::consts::E;

use basis_runtime::__compiler::Call;
use basis_runtime::__v4::Number as _;

use super::rounded::{DUST, Tracked, UNIT, least};
use crate::number::{Interval, Number};

/// The relative error that a library is trusted to keep: one unit in the last place, or three.
pub(super) fn trusted_error(function: Call) -> f64 {
    f64::EPSILON * if matches!(function, Call::Sinh | Call::Cosh | Call::Tanh) { 3.0 } else { 1.0 }
}

/// The true values of which these are the computed ones. Each keeps its sign.
fn hull(values: &[f64], error: f64) -> Interval {
    let widened = |toward: f64| values.iter().map(move |value| value + toward * 2.0 * error * value.abs());
    match values.iter().all(|value| value.is_finite()) {
        true => Interval::new(widened(-1.0).fold(f64::MAX, f64::min), widened(1.0).fold(f64::MIN, f64::max)),
        false => Tracked::UNKNOWN.range,
    }
}

/// The same for values that are never negative and may have underflowed. `is_small` says that they are at most 1.
fn hull_of_positive(values: &[f64], is_small: bool) -> Interval {
    let Interval { low, high } = hull(values, f64::EPSILON);
    Interval::new(
        if low < DUST { 0.0 } else { low },
        if is_small { high.clamp(DUST, 1.0) } else { high.max(DUST) },
    )
}

fn image(function: Call, x: Interval) -> Interval {
    let ends = [x.low, x.high].map(|end| end.call(function));
    let between = hull(&ends, trusted_error(function));
    match function {
        _ if !x.is_known() => x,
        Call::Exp => hull_of_positive(&ends, x.high <= 0.0),
        Call::Cosh => Interval::new(if least(x) == 0.0 { 1.0 } else { between.low.max(1.0) }, between.high),
        Call::Sin | Call::Cos => {
            // Within less than π, the slope changes its sign at most once.
            let rises = |x: f64| if function == Call::Sin { libm::cos(x) > 0.0 } else { libm::sin(x) <= 0.0 };
            let (is_wide, rises) = (x.width() > 3.0, [x.low, x.high].map(rises));
            let low = if is_wide || rises == [false, true] { -1.0 } else { between.low.max(-1.0) };
            Interval::new(low, if is_wide || rises == [true, false] { 1.0 } else { between.high.min(1.0) })
        }
        Call::Tanh => between.meet(Interval::new(-1.0, 1.0)),
        _ => between,
    }
}

/// A bound on the size of the derivative over `x`.
fn steepest(function: Call, x: Interval) -> f64 {
    let (near, far) = (least(x), x.magnitude());
    match function {
        Call::Sin => image(Call::Cos, x).magnitude(),
        Call::Cos => image(Call::Sin, x).magnitude(),
        Call::Sinh => libm::cosh(far),
        Call::Cosh => libm::sinh(far),
        Call::Tanh => (4.0 * libm::exp(-2.0 * near)).clamp(DUST, 1.0),
        Call::Atan => 1.0 / (1.0 + near * near),
        _ if far < 1.0 => 1.0 / ((1.0 - far) * (1.0 + far)).sqrt(),
        _ => f64::INFINITY,
    }
}

impl Tracked {
    pub fn call(self, function: Call) -> Self {
        let (range, error) = (image(function, self.range), self.error());
        let moved = match function {
            _ if !self.is_known() => return Self::UNKNOWN,
            // The true value is not negative, or it is refused where it is used.
            Call::Raise => return self,
            Call::Sqrt => return self.unrounded_power(Self::exact(Interval::point(0.5))).rounded(UNIT),
            _ if error == 0.0 => Self::new(range, 0.0, 0.0),
            // Here |x| ≤ 1.2·|sin x|, so the error stays relative.
            Call::Sin if self.range.magnitude() < 1.0 => Self::new(range, 1.2 * self.relative, self.absolute),
            Call::Exp => Self::new(range, libm::expm1(error), 0.0),
            Call::Ln if self.fraction() < 0.25 => {
                Self::new(range, 0.0, self.fraction() / (1.0 - self.fraction()))
            }
            Call::Ln => Self::UNKNOWN,
            _ => Self::new(range, 0.0, error * steepest(function, self.range.widen(error))),
        };
        moved.by_library(trusted_error(function))
    }

    fn by_library(self, error: f64) -> Self {
        let underflow = if least(self.range) > DUST { 0.0 } else { DUST };
        Self { absolute: self.absolute + underflow, ..self }.rounded(error)
    }

    pub fn power(self, exponent: Self) -> Self {
        self.unrounded_power(exponent).by_library(f64::EPSILON)
    }

    /// The base is never computed as negative.
    fn unrounded_power(self, exponent: Self) -> Self {
        let (x, p, doubt) = (self.range, exponent.range, exponent.error());
        if !(self.is_known() && exponent.is_known() && x.low >= 0.0) {
            return Self::UNKNOWN;
        }
        // It is monotone in each of the two.
        let corners = [(x.low, p.low), (x.low, p.high), (x.high, p.low), (x.high, p.high)]
            .map(|(x, p)| libm::pow(x, p));
        let range = hull_of_positive(&corners, x.high <= 1.0 && p.low >= 0.0);
        let wide = if doubt == 0.0 { p } else { p.widen(doubt) };
        // The relative change from a relative one in the base.
        let growth = |fraction: f64| {
            if fraction < 0.25 { wide.magnitude() * fraction / (1.0 - fraction) } else { f64::INFINITY }
        };

        let logarithm = if doubt == 0.0 { 0.0 } else { libm::log(x.low).abs().max(libm::log(x.high).abs()) };
        let as_fraction = Self::new(range, libm::expm1(growth(self.fraction()) + doubt * logarithm), 0.0);
        if wide.low < 0.0 || wide.low == 0.0 && doubt > 0.0 {
            return as_fraction;
        }
        // Near zero: (x + a)ᵖ − xᵖ ≤ aᵖ for p ≤ 1, and xᵖ·|ln x| ≤ 1/(e·p).
        let top = (x.high + self.error()).max(1.0);
        let from_base = if self.absolute == 0.0 {
            0.0
        } else if self.absolute < 1.0 {
            libm::pow(self.absolute, wide.low.min(1.0)) * wide.high.max(1.0)
        } else {
            f64::INFINITY
        };
        let from_exponent =
            if doubt == 0.0 { 0.0 } else { doubt * (1.0 / (E * wide.low)).max(libm::log(top)) };
        let absolute = (from_base + from_exponent) * libm::pow(top, wide.high);
        let as_size = Self::new(range, libm::expm1(growth(self.relative)), absolute);
        if as_fraction.error() <= as_size.error() { as_fraction } else { as_size }
    }
}
