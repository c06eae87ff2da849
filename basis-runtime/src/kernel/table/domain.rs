//! A domain whose ends depend on the parameters.
//!
//! The ends are worked out in pairs of `f64`, which hold some 32 digits. So the rounding of each piece's centre and
//! scale is known, and its polynomials can be corrected for it.

use alloc::vec::Vec;

use crate::kernel::polynomials::Piece;

/// A piece's ends and centre may be rounded by this much, in its own variable.
pub const MOST_SHIFT: f64 = 1.0 / (1_u64 << 33) as f64;

/// Beyond these lengths, second derivatives come near the limits of `f64`.
const LENGTHS: core::ops::RangeInclusive<f64> = 1e-100..=1e100;

/// A number as the sum of a high part and a much smaller low part.
type Pair = [f64; 2];

/// One step of a formula in postfix order.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
#[non_exhaustive]
pub enum Step {
    Number(Pair),
    Parameter(usize),
    Add,
    Sub,
    Mul,
    Div,
}

/// The rounded sum, and what the rounding lost (Knuth's two-sum).
fn exact_sum(a: f64, b: f64) -> Pair {
    let sum = a + b;
    let from_b = sum - a;
    let from_a = sum - from_b;
    [sum, (a - from_a) + (b - from_b)]
}

fn add(a: Pair, b: Pair) -> Pair {
    let [high, low] = exact_sum(a[0], b[0]);
    exact_sum(high, low + a[1] + b[1])
}

fn sub(a: Pair, b: Pair) -> Pair {
    add(a, [-b[0], -b[1]])
}

fn mul(a: Pair, b: Pair) -> Pair {
    let high = a[0] * b[0];
    exact_sum(high, libm::fma(a[0], b[0], -high) + a[0] * b[1] + a[1] * b[0])
}

fn div(a: Pair, b: Pair) -> Pair {
    let high = a[0] / b[0];
    exact_sum(high, sub(a, mul([high, 0.0], b))[0] / b[0])
}

fn evaluate(formula: &[Step], values: &[f64]) -> Pair {
    let mut stack: Vec<Pair> = Vec::new();
    for step in formula {
        let mut apply = |operation: fn(Pair, Pair) -> Pair| {
            let right = stack.pop().unwrap_or_default();
            operation(stack.pop().unwrap_or_default(), right)
        };
        let result = match *step {
            Step::Number(number) => number,
            Step::Parameter(index) => [values[index], 0.0],
            Step::Add => apply(add),
            Step::Sub => apply(sub),
            Step::Mul => apply(mul),
            Step::Div => apply(div),
        };
        stack.push(result);
    }
    stack.pop().unwrap_or_default()
}

pub(crate) struct Domain {
    ends: [Pair; 2],
    length: Pair,
}

/// A piece of [0, 1] on the domain. Its old variable is (1 + stretch)·x + shift, where x is its new one.
pub(super) struct Moved {
    pub piece: Piece,
    pub stretch: f64,
    pub shift: f64,
}

impl Domain {
    pub(crate) fn new(formulas: [&[Step]; 2], values: &[f64]) -> Self {
        let ends = formulas.map(|formula| evaluate(formula, values));
        Self { ends, length: sub(ends[1], ends[0]) }
    }

    pub(crate) fn ends(&self) -> [f64; 2] {
        self.ends.map(|end| end[0] + 0.0)
    }

    /// For each order, the size on this domain of a derivative that has size 1 on [0, 1].
    pub(crate) fn floors(&self) -> [f64; 3] {
        let inverse = 1.0 / self.length[0];
        [1.0, inverse, inverse * inverse]
    }

    fn at(&self, fraction: f64) -> Pair {
        if fraction == 1.0 { self.ends[1] } else { add(self.ends[0], mul(self.length, [fraction, 0.0])) }
    }

    /// Moves a piece of [0, 1] that ends at `to` onto the domain. `None` if `f64` is too coarse to place it there.
    pub(super) fn moved(&self, piece: &Piece, to: f64) -> Option<Moved> {
        let from = self.at(piece.from)[0];
        let centre = self.at(piece.centre);
        let scale = piece.scale / self.length[0];
        let stretch = sub([piece.scale, 0.0], mul(self.length, [scale, 0.0]))[0] / piece.scale;
        let rounding = scale * from.abs().max(self.at(to)[0].abs()) * f64::EPSILON;
        (LENGTHS.contains(&self.length[0]) && rounding <= MOST_SHIFT).then_some(Moved {
            piece: Piece { from, centre: centre[0], scale },
            stretch,
            shift: -centre[1] * scale,
        })
    }
}
