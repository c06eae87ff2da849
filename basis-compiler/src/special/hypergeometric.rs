//! Hypergeometric series, Σ (a)ₙ…/((b)ₙ…·n!)·xⁿ, which most special functions are made of.
//!
//! Once each a + n and b + n is positive, the ratio of two terms is at most a bound q that only falls with n.
//! If q < 1, all that follows a term is at most q/(1 − q) times that term.

use crate::number::{Ball, Elementary, Interval, Number, Precise, SLACK, power_of_two};

/// Lets ₂F₁ reach x = 0.99 at the usual precision.
const MOST_TERMS: usize = 12_000;
/// Near an end of a range where the formulas degenerate, the lowest powers of x cancel, and are divided out. The
/// bound on the tail must have a higher power of x than that, so at least this many terms are summed.
const LEAST_TERMS: usize = 18;
/// The accuracy, in bits, for numbers that need only `f64` precision: its 53, and a few to spare.
const WIDE_BITS: i32 = 56;

#[derive(Clone, Copy)]
pub(crate) struct Hypergeometric {
    /// How many of the constants are in the numerator. The one after them is in the denominator.
    pub upper: usize,
    /// Term n is multiplied by ψ(b + n), for a whole b. Bessel functions of the second kind need that.
    pub has_digamma: bool,
}

impl Hypergeometric {
    /// The Taylor coefficients about `x`. Each derivative is a multiple of the series with its constants raised by 1.
    pub(super) fn series<T: Number>(self, x: &T, constants: &[T::Precise], order: usize) -> Vec<T> {
        if let Some(model) =
            x.varying().filter(|_| constants.iter().all(|constant| constant.varying().is_none()))
        {
            let constants: Vec<Ball> = constants.iter().map(Number::to_ball).collect();
            let taylor = |x: &Ball, step: f64, order: usize| self.in_steps(x, &constants, step, order);
            return model.compose(&taylor, order).into_iter().map(|term| x.holding_model(term)).collect();
        }
        self.in_steps(x, constants, 1.0, order)
    }

    /// The Taylor coefficients in u of the function at x + `step`·u.
    fn in_steps<T: Number>(self, x: &T, constants: &[T::Precise], step: f64, order: usize) -> Vec<T> {
        let mut factor = constants[0].like(1.0);
        let mut series = Vec::new();
        for k in 0..=order {
            let raised: Vec<T::Precise> =
                constants.iter().map(|constant| constant.add(&constant.like(k as f64))).collect();
            let is_lost = series.last().is_some_and(|last: &T| !last.is_known());
            let coefficient = if factor.is_zero() {
                x.like(0.0)
            } else if is_lost {
                x.unknown()
            } else {
                self.value(x, &raised).mul(&T::from_precise(&factor))
            };
            series.push(coefficient);
            let above = raised[..self.upper].iter().fold(factor, |factor, a| factor.mul(a));
            factor =
                if above.is_zero() { above } else { above.div(&raised[self.upper]).times(step).over(k + 1) };
        }
        series
    }

    fn value<T: Number>(self, x: &T, constants: &[T::Precise]) -> T {
        let is_negative = x.bounds().low + x.bounds().high < 0.0;
        // An upper constant that is 0 or a negative whole number makes the series a polynomial.
        let terminates = |a: &T::Precise| {
            a.radius() == 0.0
                && a.varying().is_none()
                && a.bounds().high <= 0.0
                && a.bounds().high.fract() == 0.0
        };
        // Pfaff's and Kummer's transformations turn a negative x, at which the terms cancel, into a positive one.
        match constants {
            _ if !is_negative || constants[..self.upper].iter().any(terminates) => self.sum(x, constants),
            [a, b, c] => {
                let rest = x.like(1.0).sub(x);
                let factor =
                    rest.apply(Elementary::Ln).mul(&T::from_precise(&a.neg())).apply(Elementary::Exp);
                let argument = x.like(1.0).sub(&x.like(1.0).div(&rest));
                self.sum(&argument, &[a.clone(), c.sub(b), c.clone()]).mul(&factor)
            }
            [a, b] => self.sum(&x.neg(), &[b.sub(a), b.clone()]).mul(&x.apply(Elementary::Exp)),
            _ => self.sum(x, constants),
        }
    }

    fn sum<T: Number>(self, x: &T, constants: &[T::Precise]) -> T {
        let bounds: Vec<Interval> = constants.iter().map(Number::bounds).collect();
        let size = x.magnitude();
        let bits = if T::WIDE { WIDE_BITS } else { constants[0].bits().min(x.to_ball().bits()) as i32 };
        let aim = power_of_two(-bits);
        let own: Vec<T> = constants.iter().map(T::from_precise).collect();
        let mut weight = self.has_digamma.then(|| x.holding(&constants[0].to_ball().digamma()));
        let mut term = x.like(1.0);
        let mut sum = x.like(0.0);
        let mut largest = 0.0_f64;
        for n in 0..MOST_TERMS {
            sum = sum.add(&weight.as_ref().map_or(term.clone(), |weight| term.mul(weight)));
            largest = largest.max(term.magnitude());
            let ratio = self.ratio(&bounds, n as f64) * size;
            if n >= LEAST_TERMS && ratio < 1.0 && term.magnitude() <= aim * largest {
                let tail = ratio / (1.0 - ratio) * weight.as_ref().map_or(1.0, Number::magnitude) * SLACK;
                return sum.add(&term.mul(&x.like(-tail).hull(&x.like(tail))));
            }
            let raised = |index: usize| constants[index].add(&constants[index].like(n as f64));
            if (0..self.upper).any(|index| bounds[index].high == -(n as f64) && raised(index).is_zero()) {
                return sum;
            }
            let plus_n = |index: usize| own[index].add(&x.like(n as f64));
            let numerator = (0..self.upper).fold(x.like(1.0), |product, index| product.mul(&plus_n(index)));
            let step = numerator.div(&plus_n(self.upper));
            term = term.mul(&step.over(n + 1)).mul(x);
            weight = weight.map(|weight| weight.add(&x.like(1.0).div(&plus_n(0))));
            if !term.is_known() {
                break;
            }
        }
        x.unknown()
    }

    /// A bound on the ratio of term m + 1 to term m, divided by |x|, for every m from `n` on.
    fn ratio(self, constants: &[Interval], n: f64) -> f64 {
        if constants.iter().any(|constant| constant.low + n < 1.0) {
            return f64::INFINITY;
        }
        let below = [constants[self.upper].low + n, 1.0 + n];
        // (a + m)/(b + m) moves toward 1 as m grows, so its value at n, or else 1, bounds it.
        let paired = |index: usize| match constants[..self.upper].get(index) {
            Some(a) => ((a.high + n) / below[index]).max(1.0),
            None => below[index].recip(),
        };
        // ψ grows by 1/(b + m) ≤ 1 a term, and is above 1 from the fourth on. So it at most doubles.
        let digamma_growth = if self.has_digamma { 2.0 } else { 1.0 };
        paired(0) * paired(1) * digamma_growth * SLACK
    }
}
