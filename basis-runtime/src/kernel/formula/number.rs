//! The operations of a formula, on `f64` and on series.

use core::ops::{Add, Div, Mul, Neg, Sub};

/// The functions of one argument that a formula may call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
#[non_exhaustive]
pub enum Call {
    Sqrt,
    Exp,
    Ln,
    Sin,
    Cos,
    Sinh,
    Cosh,
    Tanh,
    Asin,
    Acos,
    Atan,
    /// The argument, or zero if that is larger. It undoes a rounding below zero.
    Raise,
}

/// What a formula computes with. Comparisons go by the value.
pub trait Number:
    Copy
    + From<f64>
    + PartialOrd
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    #[allow(missing_docs)]
    fn call(self, function: Call) -> Self;

    /// The exponent does not depend on `t`.
    fn power(self, exponent: Self) -> Self;
}

impl Number for f64 {
    #[inline(always)]
    fn call(self, function: Call) -> Self {
        match function {
            // Both round correctly, but only that of `std` can be vectorised.
            #[cfg(feature = "std")]
            Call::Sqrt => self.sqrt(),
            #[cfg(not(feature = "std"))]
            Call::Sqrt => libm::sqrt(self),
            Call::Exp => libm::exp(self),
            Call::Ln => libm::log(self),
            Call::Sin => libm::sin(self),
            Call::Cos => libm::cos(self),
            Call::Sinh => libm::sinh(self),
            Call::Cosh => libm::cosh(self),
            Call::Tanh => libm::tanh(self),
            Call::Asin => libm::asin(self),
            Call::Acos => libm::acos(self),
            Call::Atan => libm::atan(self),
            Call::Raise if self < 0.0 => 0.0,
            Call::Raise => self,
        }
    }

    #[inline(always)]
    fn power(self, exponent: Self) -> Self {
        libm::pow(self, exponent)
    }
}

/// The names under which generated code calls them. An inherent method of `f64` would give other bits.
#[allow(missing_docs)]
pub mod math {
    use super::{Call, Number};

    macro_rules! calls {
        ($($name:ident $call:ident)*) => {$(
            #[inline(always)]
            pub fn $name<T: Number>(x: T) -> T {
                x.call(Call::$call)
            }
        )*};
    }

    calls!(sqrt Sqrt exp Exp ln Ln sin Sin cos Cos sinh Sinh cosh Cosh tanh Tanh asin Asin acos Acos atan Atan raise Raise);

    #[inline(always)]
    pub fn pow<T: Number>(x: T, exponent: T) -> T {
        x.power(exponent)
    }
}
