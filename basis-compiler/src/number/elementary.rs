use std::cmp::Ordering;

use rug::{Float, float::Round};

/// The functions that MPFR rounds correctly in either direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Elementary {
    Sqrt,
    Cbrt,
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
    Asinh,
    Acosh,
    Atanh,
    Erf,
}

impl Elementary {
    pub(super) fn at(self, x: &Float, round: Round) -> (Float, Ordering) {
        let mut y = x.clone();
        let rounding = match self {
            Self::Sqrt => y.sqrt_round(round),
            Self::Cbrt => y.cbrt_round(round),
            Self::Exp => y.exp_round(round),
            Self::Ln => y.ln_round(round),
            Self::Sin => y.sin_round(round),
            Self::Cos => y.cos_round(round),
            Self::Sinh => y.sinh_round(round),
            Self::Cosh => y.cosh_round(round),
            Self::Tanh => y.tanh_round(round),
            Self::Asin => y.asin_round(round),
            Self::Acos => y.acos_round(round),
            Self::Atan => y.atan_round(round),
            Self::Asinh => y.asinh_round(round),
            Self::Acosh => y.acosh_round(round),
            Self::Atanh => y.atanh_round(round),
            Self::Erf => y.erf_round(round),
        };
        (y, rounding)
    }

    /// Bounds on the function between two finite ends. They are not finite if it is undefined there.
    pub(super) fn image(self, [low, high]: [Float; 2]) -> [Float; 2] {
        let bits = low.prec();
        let rising = |low: &Float, high: &Float| [self.at(low, Round::Down).0, self.at(high, Round::Up).0];
        match self {
            Self::Acos => rising(&high, &low),
            Self::Cosh if high <= 0 => rising(&high, &low),
            Self::Cosh if low < 0 => rising(&Float::new(bits), &high.max(&-low)),
            // An argument that cannot be told from zero is read as not negative.
            Self::Sqrt if low < 0 && high >= 0 => rising(&Float::new(bits), &high),
            Self::Sin | Self::Cos => {
                let (one, minus_one) = (Float::with_val(bits, 1), Float::with_val(bits, -1));
                if Float::with_val(bits, &high - &low) > 3 {
                    return [minus_one, one];
                }
                // Within less than π the slope changes sign at most once, and its sign is exact.
                let rises = |x: &Float| match self {
                    Self::Sin => Self::Cos.at(x, Round::Nearest).0 > 0,
                    _ => Self::Sin.at(x, Round::Nearest).0 <= 0,
                };
                match (rises(&low), rises(&high)) {
                    (true, true) => rising(&low, &high),
                    (false, false) => rising(&high, &low),
                    (true, false) => [self.at(&low, Round::Down).0.min(&self.at(&high, Round::Down).0), one],
                    (false, true) => {
                        [minus_one, self.at(&low, Round::Up).0.max(&self.at(&high, Round::Up).0)]
                    }
                }
            }
            _ => rising(&low, &high),
        }
    }
}
