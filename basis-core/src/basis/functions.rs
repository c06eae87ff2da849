use alloc::borrow::Cow;
use core::fmt;

use super::Error;
use crate::kernel::polynomials::{Orders, Piece, Polynomials, Shape, SharedTails};

/// The most functions that the compiler gives a basis.
pub(crate) const MOST_FUNCTIONS: usize = 16;

/// A basis whose number of functions is known only at run time.
///
/// Every [`Basis`](crate::Basis) holds one, and gives the same results with the same guarantees.
#[derive(Clone, PartialEq)]
pub struct Functions {
    pub(crate) orders: Orders,
    pub(crate) sum_to_one: bool,
}

/// The functions of a basis without parameters.
///
/// For each of the orders 0, 1 and 2 there are rows of one number for each function: the values at
/// the domain's two ends, and then for each piece the same even number of coefficients of x⁰, x¹, ….
pub const fn fixed(
    shape: Shape,
    mirrored: bool,
    pieces: &'static [Piece],
    [values, first, second]: [&'static [f64]; 3],
) -> Functions {
    let orders = [
        Polynomials::new(&shape, 0, mirrored, Cow::Borrowed(pieces), Cow::Borrowed(values)),
        Polynomials::new(&shape, 1, mirrored, Cow::Borrowed(pieces), Cow::Borrowed(first)),
        Polynomials::new(&shape, 2, mirrored, Cow::Borrowed(pieces), Cow::Borrowed(second)),
    ];
    Functions { orders: Orders(orders), sum_to_one: shape.sum_to_one }
}

/// The shape that [`fixed`] takes.
pub fn shape(functions: &Functions) -> Shape {
    Shape {
        count: functions.count(),
        domain: functions.domain(),
        nonnegative: functions.is_nonnegative(),
        sum_to_one: functions.sum_to_one,
        may_share: (0..3).any(|order| shared_tails(functions, order).is_some()),
    }
}

/// The pieces that [`fixed`] takes.
pub fn pieces(functions: &Functions) -> &[Piece] {
    functions.orders[0].pieces()
}

/// The rows that [`fixed`] takes for one order.
pub fn coefficients(functions: &Functions, order: usize) -> &[f64] {
    functions.orders[order].coefficients()
}

/// The tails that one order's functions share, if they do.
pub fn shared_tails(functions: &Functions, order: usize) -> Option<SharedTails> {
    functions.orders[order].tails()
}

impl Functions {
    /// The number of functions.
    #[must_use]
    pub fn count(&self) -> usize {
        self.orders[0].width()
    }

    /// The ends of the domain.
    #[must_use]
    pub fn domain(&self) -> [f64; 2] {
        self.orders[0].domain()
    }

    /// Tells whether `t` is in the domain.
    ///
    /// # Errors
    /// [`Error::OutsideDomain`] if it is not, or is NaN.
    pub fn check(&self, t: f64) -> Result<(), Error> {
        Error::check_inside(t, self.domain())
    }

    /// Writes the functions at `t` to `values`.
    ///
    /// # Panics
    /// If `values` does not hold [`count`](Self::count) numbers.
    pub fn eval(&self, t: f64, values: &mut [f64]) {
        self.derivative(0, t, values);
    }

    /// Writes the derivatives of `order` at `t` to `values`; order 0 is the functions themselves.
    ///
    /// # Panics
    /// If `values` does not hold [`count`](Self::count) numbers.
    pub fn derivative(&self, order: usize, t: f64, values: &mut [f64]) {
        self.orders.derivative_into(order, t, values);
    }

    /// What the derivatives of `order` are known to sum to.
    #[inline]
    pub(crate) fn total(&self, order: usize) -> Option<f64> {
        self.sum_to_one.then_some(f64::from(order == 0))
    }

    /// Whether the functions are known never to be negative.
    pub(crate) fn is_nonnegative(&self) -> bool {
        self.orders[0].is_nonnegative()
    }

    /// The degree, if the functions are polynomials and not just fitted by them.
    pub(crate) fn polynomial_degree(&self) -> Option<usize> {
        /// A fit goes on until its terms reach the rounding, so its highest is far smaller than this.
        const SUBSTANTIAL: f64 = 1e-7;
        let (degree, size) = self.orders[0].highest_term();
        (degree < self.count() || size > SUBSTANTIAL).then_some(degree)
    }

    /// The derivatives of `order` at `t`, followed by zeros.
    #[inline]
    pub(crate) fn padded(&self, order: usize, t: f64) -> [f64; MOST_FUNCTIONS] {
        let mut values = [0.0; MOST_FUNCTIONS];
        self.derivative(order, t, &mut values[..self.count()]);
        values
    }

    /// Writes the functions at each of `ts` to `values`, one row after another.
    ///
    /// # Panics
    /// If `values` does not hold [`count`](Self::count) numbers for each `t`.
    pub fn eval_many(&self, ts: &[f64], values: &mut [f64]) {
        self.orders[0].eval_many(ts, values);
    }

    /// [`eval_many`](Self::eval_many) in `f32`.
    ///
    /// # Panics
    /// If `values` does not hold [`count`](Self::count) numbers for each `t`.
    pub fn eval_many_f32(&self, ts: &[f32], values: &mut [f32]) {
        self.orders[0].eval_many_f32(ts, values);
    }
}

impl AsRef<Self> for Functions {
    fn as_ref(&self) -> &Self {
        self
    }
}

impl fmt::Debug for Functions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Functions")
            .field("count", &self.count())
            .field("domain", &self.domain())
            .finish_non_exhaustive()
    }
}
