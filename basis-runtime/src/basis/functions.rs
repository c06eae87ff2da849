use alloc::borrow::Cow;
use core::fmt;

use super::Error;
use crate::kernel::formula::Formulas;
pub(crate) use crate::kernel::formula::MOST_FUNCTIONS;
use crate::kernel::polynomials::{Orders, Piece, Polynomials, Shape, SharedTails};

/// A basis whose number of functions is known only at run time.
///
/// Every [`Basis`](crate::Basis) holds one, and gives the same results with the same guarantees.
#[derive(Clone, PartialEq)]
pub struct Functions {
    pub(super) form: Form,
    pub(crate) sum_to_one: bool,
    pub(crate) facts: Facts,
}

/// Nothing above [`Functions`] asks which it is.
#[derive(Clone, PartialEq)]
pub(super) enum Form {
    Polynomials(Orders),
    Formulas(Formulas),
}

/// What the compiler tells of a basis beyond its [`Shape`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Facts {
    /// The promised error bounds are this many times the usual ones.
    pub widening: f64,
    /// Its formulas are polynomials in `t`.
    pub is_polynomial: bool,
}

impl Facts {
    /// Those of code that states none.
    pub const USUAL: Self = Self { widening: 1.0, is_polynomial: false };
}

#[allow(missing_docs)]
pub const fn with_facts(mut functions: Functions, facts: Facts) -> Functions {
    functions.facts = facts;
    functions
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
    Functions::of_polynomials(Orders(orders), shape.sum_to_one)
}

/// Whether the functions are polynomials, as those below need.
pub fn is_table(functions: &Functions) -> bool {
    matches!(functions.form, Form::Polynomials(_))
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
    functions.table()[0].pieces()
}

/// The rows that [`fixed`] takes for one order.
pub fn coefficients(functions: &Functions, order: usize) -> &[f64] {
    functions.table()[order].coefficients()
}

/// The tails that one order's functions share, if they do.
pub fn shared_tails(functions: &Functions, order: usize) -> Option<SharedTails> {
    functions.table()[order].tails()
}

impl Functions {
    pub(super) const fn of_polynomials(orders: Orders, sum_to_one: bool) -> Self {
        Self { form: Form::Polynomials(orders), sum_to_one, facts: Facts::USUAL }
    }

    /// The functions as polynomials. Those of formulas are fitted anew, which takes microseconds for each piece.
    pub(crate) fn polynomials(&self) -> Cow<'_, Orders> {
        match &self.form {
            Form::Polynomials(orders) => Cow::Borrowed(orders),
            Form::Formulas(formulas) => Cow::Owned(formulas.polynomials()),
        }
    }

    /// Makes its [`polynomials`](Self::polynomials) its own, so that they cost nothing from here on.
    pub(crate) fn keep_polynomials(&mut self) {
        if let Cow::Owned(orders) = self.polynomials() {
            self.form = Form::Polynomials(orders);
        }
    }

    /// The polynomials of a basis that is known to hold them.
    pub(crate) fn table(&self) -> &Orders {
        match &self.form {
            Form::Polynomials(orders) => orders,
            Form::Formulas(_) => unreachable!("it comes from a table, or has kept its polynomials"),
        }
    }

    /// The number of functions.
    #[must_use]
    pub fn count(&self) -> usize {
        match &self.form {
            Form::Polynomials(orders) => orders[0].width(),
            Form::Formulas(formulas) => formulas.outline().shape.count,
        }
    }

    /// The ends of the domain.
    #[must_use]
    pub fn domain(&self) -> [f64; 2] {
        match &self.form {
            Form::Polynomials(orders) => orders[0].domain(),
            Form::Formulas(formulas) => formulas.outline().shape.domain,
        }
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
        match &self.form {
            Form::Polynomials(orders) => orders.derivative_into(order, t, values),
            Form::Formulas(formulas) => formulas.derivative_into(order, t, values),
        }
    }

    /// [`derivative`](Self::derivative) for `N` functions.
    #[inline(always)]
    pub(crate) fn at<const N: usize>(&self, order: usize, t: f64) -> [f64; N] {
        if let Form::Polynomials(orders) = &self.form {
            return orders.derivative(order, t);
        }
        let mut values = [0.0; N];
        self.derivative(order, t, &mut values);
        values
    }

    /// How many times the error of a second derivative can grow, at the start (`side` 0) or the end, in `order` more.
    pub(crate) fn amplification(&self, side: usize, order: usize) -> f64 {
        match &self.form {
            Form::Polynomials(orders) => orders[2].amplification(side, order),
            // A formula's series lose little, but the derivatives themselves grow, as those of a polynomial do.
            Form::Formulas(_) => {
                let [start, end] = self.domain();
                libm::pow(2.0 * self.count() as f64 / (end - start), order as f64)
            }
        }
    }

    /// It differs on the two sides of a break that may move with the parameters.
    pub(crate) fn branches(&self, t: f64) -> u64 {
        match &self.form {
            Form::Polynomials(_) => 0,
            Form::Formulas(formulas) => formulas.branches(t),
        }
    }

    /// What the derivatives of `order` are known to sum to.
    #[inline]
    pub(crate) fn total(&self, order: usize) -> Option<f64> {
        self.sum_to_one.then_some(f64::from(order == 0))
    }

    /// Whether the functions are known never to be negative.
    pub(crate) fn is_nonnegative(&self) -> bool {
        match &self.form {
            Form::Polynomials(orders) => orders[0].is_nonnegative(),
            Form::Formulas(formulas) => formulas.outline().shape.nonnegative,
        }
    }

    /// The degree, if the functions are polynomials and not just fitted by them.
    pub(crate) fn polynomial_degree(&self) -> Option<usize> {
        /// For code that does not say, such as that of an older format. A fit goes on until its terms reach the
        /// rounding, so its highest is far smaller than this.
        const SUBSTANTIAL: f64 = 1e-7;
        let (degree, size) = self.polynomials()[0].highest_term();
        // Other functions may become polynomials too, as hyperbolic ones do without tension.
        let seems_so = degree < self.count() || self.facts.widening == 1.0 && size > SUBSTANTIAL;
        (self.facts.is_polynomial || seems_so).then_some(degree)
    }

    /// The derivatives of `order` at `t`, followed by zeros.
    #[inline]
    pub(crate) fn padded(&self, order: usize, t: f64) -> [f64; MOST_FUNCTIONS] {
        let mut values = [0.0; MOST_FUNCTIONS];
        self.derivative(order, t, &mut values[..self.count()]);
        values
    }

    /// Writes the derivatives of `order` at each of `ts` to `values`, one row after another.
    ///
    /// # Panics
    /// If `values` does not hold [`count`](Self::count) numbers for each `t`.
    pub fn derivative_many(&self, order: usize, ts: &[f64], values: &mut [f64]) {
        match &self.form {
            Form::Polynomials(orders) if order <= 2 => orders[order].eval_many(ts, values),
            Form::Formulas(formulas) if order <= 2 => formulas.eval_many(order, ts, values),
            _ => {
                crate::kernel::assert_rows(self.count(), ts.len(), values.len());
                let rows = values.chunks_exact_mut(self.count());
                ts.iter().zip(rows).for_each(|(&t, row)| self.derivative(order, t, row));
            }
        }
    }

    /// Writes the functions at each of `ts` to `values`, one row after another.
    ///
    /// # Panics
    /// If `values` does not hold [`count`](Self::count) numbers for each `t`.
    pub fn eval_many(&self, ts: &[f64], values: &mut [f64]) {
        self.derivative_many(0, ts, values);
    }

    /// [`eval_many`](Self::eval_many) in `f32`.
    ///
    /// # Panics
    /// If `values` does not hold [`count`](Self::count) numbers for each `t`.
    pub fn eval_many_f32(&self, ts: &[f32], values: &mut [f32]) {
        match &self.form {
            Form::Polynomials(orders) => orders[0].eval_many_f32(ts, values),
            Form::Formulas(formulas) => formulas.eval_many_f32(ts, values),
        }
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
