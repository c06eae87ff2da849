//! How a quotient behaves beside a value of a parameter at which it is 0/0.

use super::polynomial::Polynomial;
use super::values::excludes_zero;
use super::{Algebra, Fraction, Known, Symbol, Unknown};
use crate::number::{Interval, Number};

/// The highest order of such a 0/0.
const MOST_CANCELLED: usize = 16;

impl Algebra<'_> {
    /// Bounds the Taylor coefficient of this `order` in a parameter, about any of its values in `near`.
    ///
    /// If the bottom has a zero of order m at `end`, which is in `near`, the top must have one too. Without that factor,
    /// either has as its coefficient j a mean of its coefficient m + j. Those have no 0/0, so intervals bound them.
    pub(crate) fn coefficient_beside(
        &mut self,
        fraction: &Fraction,
        (parameter, end, near): (usize, &Fraction, Interval),
        order: usize,
    ) -> Known<f64> {
        let variable = self.number_of(Symbol::Parameter(parameter));
        let mut sides =
            [&fraction.top, &fraction.bottom].map(|side: &Polynomial| Fraction::from(side.clone()));
        let mut series: [Vec<Interval>; 2] = Default::default();
        for taken in 1..MOST_CANCELLED + order {
            if !sides.iter().all(|side| self.is_analytic_near(side, parameter, near)) {
                break;
            }
            if series[1].is_empty() && self.at_parameter(&sides[1], parameter, end)?.is_zero() {
                if !self.at_parameter(&sides[0], parameter, end)?.is_zero() {
                    break;
                }
            } else {
                for (terms, side) in series.iter_mut().zip(&sides) {
                    terms.push(self.narrowed(parameter, near, |this| this.range(side)));
                }
            }
            if series[1].len() > order {
                return last_of_quotient(&series).ok_or(Unknown::NoValue);
            }
            for side in &mut sides {
                let slope = self.derivative(side, variable)?;
                *side = self.quotient(&slope, &Fraction::integer(taken as i64))?;
            }
        }
        Err(Unknown::NoValue)
    }

    fn is_analytic_near(&mut self, fraction: &Fraction, parameter: usize, near: Interval) -> bool {
        self.narrowed(parameter, near, |this| fraction.symbols().all(|symbol| this.is_analytic(symbol)))
    }

    /// `look` cannot make forms, which would hold only in the narrow range.
    fn narrowed<T>(&mut self, parameter: usize, near: Interval, look: impl FnOnce(&Self) -> T) -> T {
        let whole = std::mem::replace(&mut self.setting.parameters[parameter].range, near);
        let result = look(self);
        self.setting.parameters[parameter].range = whole;
        result
    }
}

/// The size of the last coefficient of the quotient of two series.
fn last_of_quotient([top, bottom]: &[Vec<Interval>; 2]) -> Option<f64> {
    let mut quotient: Vec<Interval> = Vec::new();
    for term in top {
        let earlier = quotient.iter().rev().zip(&bottom[1..]);
        quotient.push(earlier.fold(*term, |rest, (a, b)| rest.sub(&a.mul(b))).div(&bottom[0]));
    }
    quotient.last().filter(|last| excludes_zero(bottom[0]) && last.is_known()).map(Interval::magnitude)
}
