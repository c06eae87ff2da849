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
        let (mut at_end, mut cancelled): (Vec<[Interval; 2]>, _) = (Vec::new(), 0);
        while at_end.len() <= order {
            let [top, bottom] = [0, 1].map(|side| self.at_parameter(&sides[side], parameter, end));
            let values = [top?, bottom?];
            if !at_end.is_empty() || !values[1].is_zero() {
                at_end.push(values.each_ref().map(|value| self.range(value)));
            } else if values[0].is_zero() && cancelled < MOST_CANCELLED {
                cancelled += 1;
            } else {
                return Err(Unknown::NoValue);
            }
            for side in &mut sides {
                let slope = self.derivative(side, variable)?;
                if !self.is_analytic_near(side, parameter, near) {
                    return Err(Unknown::NoValue);
                }
                *side = self.quotient(&slope, &Fraction::integer((cancelled + at_end.len()) as i64))?;
            }
        }
        // By the mean value theorem, each coefficient leaves its value at the end only as fast as the next one allows.
        let mut next = sides.map(|side| self.narrowed(parameter, near, |this| this.range(&side)));
        for (index, pair) in at_end.iter_mut().enumerate().rev() {
            let reach = near.sub(&near).times((cancelled + index + 1) as f64);
            *pair = [0, 1].map(|side| pair[side].add(&next[side].mul(&reach)));
            next = *pair;
        }
        last_of_quotient(&at_end).ok_or(Unknown::NoValue)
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

/// The size of the last coefficient of a quotient of series. Each of `terms` has that of the top and that of the bottom.
fn last_of_quotient(terms: &[[Interval; 2]]) -> Option<f64> {
    let (mut quotient, divisor): (Vec<Interval>, _) = (Vec::new(), terms[0][1]);
    for [top, _] in terms {
        let earlier = quotient.iter().rev().zip(&terms[1..]);
        quotient.push(earlier.fold(*top, |rest, (a, [_, b])| rest.sub(&a.mul(b))).div(&divisor));
    }
    quotient.last().filter(|last| excludes_zero(divisor) && last.is_known()).map(Interval::magnitude)
}
