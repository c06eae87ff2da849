//! The elementary functions, from power series with a bounded tail.

use std::cmp::Ordering;

use dashu_int::UBig;
use dashu_int::ops::BitTest;

use super::constants::{ln_2, pi};
use super::fixed::{Fixed, Scaled, round_correctly};
use super::{Float, MOST_EXPONENT, Round, Rounded, special};
use crate::number::Elementary::{self, *};

/// No argument is above 2 to this power. Those of the compiler are within the range of `f64`.
const LARGEST_TOP: i64 = 2048;

impl Float {
    pub(crate) fn apply(&self, function: Elementary, round: Round) -> Rounded<Self> {
        if !self.is_in_domain(function) {
            return Self::undefined(self.bits);
        }
        match function {
            Sqrt => self.root(2, round),
            Cbrt => self.root(3, round),
            _ => {
                self.exact_value(function).or_else(|| self.near_limit(function, round)).unwrap_or_else(|| {
                    let lost = match function {
                        Erf => special::places_lost_by_erf(self),
                        // A large argument multiplies the error of π or ln 2.
                        Sin | Cos | Exp | Sinh | Cosh => self.top().unsigned_abs() as usize,
                        Ln => 0,
                        // A small result has leading zeros.
                        _ => (-self.top()).max(0) as usize,
                    };
                    round_correctly(self.bits, round, lost, |places| self.enclose(function, places))
                })
            }
        }
    }

    fn is_in_domain(&self, function: Elementary) -> bool {
        let [to_minus_one, to_zero, to_one] =
            [-1.0, 0.0, 1.0].map(|edge| move || self.compare(edge).unwrap_or(Ordering::Equal));
        let is_inside = match function {
            Sqrt => to_zero().is_ge(),
            Ln => to_zero().is_gt(),
            Asin | Acos => to_minus_one().is_ge() && to_one().is_le(),
            Atanh => to_minus_one().is_gt() && to_one().is_lt(),
            Acosh => to_one().is_ge(),
            _ => true,
        };
        self.is_finite && self.top() <= LARGEST_TOP && is_inside
    }

    fn root(&self, degree: usize, round: Round) -> Rounded<Self> {
        let least_shift = degree * (self.bits as usize + 2) - self.digits.bit_len();
        let shift = least_shift + (self.exponent - least_shift as i64).rem_euclid(degree as i64) as usize;
        let radicand = &self.digits << shift;
        let digits = if radicand.is_zero() { UBig::ZERO } else { radicand.nth_root(degree) };
        let is_whole = digits.pow(degree) == radicand;
        let exponent = (self.exponent - shift as i64) / degree as i64;
        Self::rounded_from_floor(self.is_negative, digits, exponent, is_whole, self.bits, round)
    }

    /// At any other argument, the value is irrational.
    fn exact_value(&self, function: Elementary) -> Option<Rounded<Self>> {
        match function {
            Ln | Acos | Acosh => {
                (self.compare(1.0) == Some(Ordering::Equal)).then(|| Self::new(0.0, self.bits))
            }
            Exp | Cos | Cosh => self.is_zero().then(|| Self::new(1.0, self.bits)),
            _ => self.is_zero().then(|| Rounded::exact(self.clone())),
        }
    }

    /// Where the value is within a sliver of 1, of the argument or of the range's end, a series would need endless
    /// places to tell on which side it lies. But that side is known.
    fn near_limit(&self, function: Elementary, round: Round) -> Option<Rounded<Self>> {
        let (bits, size) = (self.bits, self.to_f64(Round::Nearest).abs());
        let is_tiny = !self.is_zero() && self.top() < -i64::from(bits) - 8;
        let one = |is_negative: bool| Self::exactly(is_negative, UBig::ONE, 0);
        let (limit, is_larger) = match function {
            Sin | Tanh | Atan | Asinh if is_tiny => (self.clone(), false),
            Sinh | Asin | Atanh if is_tiny => (self.clone(), true),
            Exp if is_tiny => (one(false), !self.is_negative),
            Cos | Cosh if is_tiny => (one(false), function == Cosh),
            // 1 − tanh x < 2e^(−2x), and 1 − erf x < e^(−x²).
            Tanh if size > f64::from(bits + 8) => (one(self.is_negative), false),
            Erf if size * size > f64::from(bits + 8) => (one(self.is_negative), false),
            Exp | Sinh | Cosh if size > MOST_EXPONENT as f64 => {
                let exponent =
                    if function == Exp && self.is_negative { -2 * MOST_EXPONENT } else { 2 * MOST_EXPONENT };
                (Self::exactly(false, UBig::ONE, exponent), true)
            }
            _ => return None,
        };
        let shift = bits as usize + 4;
        let digits = if is_larger { (limit.digits << shift) + 1_u8 } else { (limit.digits << shift) - 1_u8 };
        Some(Self::exactly(limit.is_negative, digits, limit.exponent - shift as i64).rounded(bits, round))
    }

    fn enclose(&self, function: Elementary, places: usize) -> Scaled {
        let x = Fixed::size_of(self, places);
        let (one, square) = (x.one(), || x.mul(&x));
        let odd = |value: Fixed| value.negated_if(self.is_negative);
        let arcsine = || Some(odd(atan(&x.div(&one.add(&one.sub(&square()).sqrt()))?)?.shifted(1)));
        let value = match function {
            Exp => return exp(&odd(x)),
            Sinh | Cosh | Tanh => {
                // e^x and e^−x, both over 2^power.
                let (rising, power) = exp(&x)?;
                let falling = one.div(&rising)?.shifted(-2 * power);
                return Some(match function {
                    Sinh => (odd(rising.sub(&falling)), power - 1),
                    Cosh => (rising.add(&falling), power - 1),
                    _ => (odd(rising.sub(&falling).div(&rising.add(&falling))?), 0),
                });
            }
            Erf => return special::erf(self, places),
            Ln => ln(&Fixed::size_of(&self.normalised(), places), self.top())?,
            Sin => odd(sine(&x, 0)?),
            Cos => sine(&x, 1)?,
            Atan => odd(atan(&x)?),
            Asin => arcsine()?,
            Acos => pi(places).shifted(-1).sub(&arcsine()?),
            Asinh => odd(ln(&x.add(&square().add(&one).sqrt()), 0)?),
            Acosh => ln(&x.add(&square().sub(&one).sqrt()), 0)?,
            Atanh => odd(ln(&one.add(&x).div(&one.sub(&x))?, 0)?.shifted(-1)),
            Sqrt | Cbrt => unreachable!("roots are found in integers"),
        };
        Some((value, 0))
    }

    /// The number over 2^`top`, so that its magnitude is from ½ to 1.
    pub(super) fn normalised(&self) -> Self {
        Self { exponent: self.exponent - self.top(), ..self.clone() }
    }
}

/// e^x = 2^k·e^r for a small r, and e^r is the square of e^(r/2), a few times over.
pub(super) fn exp(x: &Fixed) -> Scaled {
    let (power, rest) = x.reduced(&ln_2(x.places));
    let halvings = (x.places.isqrt() / 2).min(16);
    let small = Some(rest).filter(|rest| rest.is_within(0))?.shifted(-(halvings as i64));
    let series = x.one().power_series(&small, 1, |n| n);
    Some(((0..halvings).fold(series, |value, _| value.mul(&value)), power.try_into().ok()?))
}

/// ln(x·2^`power`). For an m near 1, ln m = 2·atanh((m − 1)/(m + 1)).
pub(super) fn ln(x: &Fixed, power: i64) -> Option<Fixed> {
    // This leaves m between 2/3 and 4/3.
    let own_power = x.add(&x.shifted(-1)).top() - 1;
    let (m, one) = (Some(x).filter(|x| x.is_positive())?.shifted(-own_power), x.one());
    let near_one = m.sub(&one).div(&m.add(&one))?.odd_series(false)?.shifted(1);
    Some(near_one.add(&ln_2(x.places).times(&(own_power + power).into())))
}

/// sin(x + `quarters`·π/2), for an x that is not negative.
fn sine(x: &Fixed, quarters: u8) -> Option<Fixed> {
    let (count, rest) = x.reduced(&pi(x.places).shifted(-1));
    let quadrant = count + quarters;
    let factor = Some(&rest).filter(|rest| rest.is_within(0))?.mul(&rest).negated_if(true);
    let value = if quadrant.bit(0) {
        x.one().power_series(&factor, 1, |n| 2 * n * (2 * n - 1))
    } else {
        rest.power_series(&factor, 1, |n| 2 * n * (2 * n + 1))
    };
    Some(value.negated_if(quadrant.bit(1)))
}

/// Halves the angle until its tangent is small, by tan(a/2) = tan a/(1 + √(1 + tan² a)).
fn atan(x: &Fixed) -> Option<Fixed> {
    const MOST_HALVINGS: i64 = 3;
    let (mut tangent, mut halvings, one) = (x.clone(), 0, x.one());
    while halvings < MOST_HALVINGS && !tangent.is_within(-2) {
        tangent = tangent.div(&one.add(&one.add(&tangent.mul(&tangent)).sqrt()))?;
        halvings += 1;
    }
    Some(tangent.odd_series(true)?.shifted(halvings))
}
