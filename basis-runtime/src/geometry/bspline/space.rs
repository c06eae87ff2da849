use alloc::{vec, vec::Vec};
use core::fmt;

use nalgebra::DMatrix;

use super::bases::Bases;
use super::derived::Derived;
use super::layout::{Built, Layout, check_breaks, span_error};
use crate::basis::{Error, Functions, SpanFault};
use crate::geometry::chain::{Chain, Values};

/// The B-splines for a list of breaks, a basis on each span, and a smoothness at each break.
///
/// A span's basis is mapped onto it linearly. It must vanish at its ends as those of `construct bernstein` do, up to the
/// order that the joins need. A smoothness of r means r continuous derivatives, and −1 a jump. It is at most the lesser
/// of the two spans' degrees, where a degree is one less than the number of functions.
///
/// `B` is the type of the bases. To mix spaces, use [`Functions`], or an enum of your own if the space is to be stored.
///
/// ```
/// use basis_catalog::HBezier3;
/// use basis_core::SplineSpace;
///
/// let knots = [0.0, 0.0, 0.0, 0.0, 1.0, 3.0, 3.0, 3.0, 3.0];
/// let space = SplineSpace::from_knots(&knots, |from, to| HBezier3::new(2.0 * (to - from)))?;
/// assert_eq!((space.dimension(), space.smoothness()), (5, &[2][..]));
/// let sum: f64 = space.eval(1.5).iter().map(|(_index, value)| value).sum();
/// assert!((sum - 1.0).abs() < 1e-15);
/// # Ok::<(), basis_core::Error>(())
/// ```
#[derive(Clone)]
pub struct SplineSpace<B = Functions> {
    pub(super) layout: Layout,
    pub(super) bases: Bases<B>,
    pub(super) built: Built,
}

impl<B: AsRef<Functions>> SplineSpace<B> {
    /// The space whose first and last B-splines are 1 at its ends.
    ///
    /// `bases` holds one basis for all spans or one for each, and `smoothness` one number for all inner breaks or one for each.
    ///
    /// # Errors
    /// [`Error::Span`] for breaks out of order, too high a smoothness, and spaces that have no B-splines or whose B-splines
    /// cannot be computed to 1e-10; [`Error::TooFew`], [`Error::WrongCount`] or [`Error::NotFinite`] for unfit lists.
    pub fn clamped(
        breaks: &[f64],
        bases: impl IntoIterator<Item = B>,
        smoothness: &[i32],
    ) -> Result<Self, Error> {
        Self::assemble(
            Layout::new(breaks.to_vec(), smoothness, false)?,
            Bases::listed(bases, breaks.len() - 1)?,
        )
    }

    /// The space in which the last break joins the first, for closed curves. A list of `smoothness` ends with that join's.
    ///
    /// # Errors
    /// As for [`clamped`](Self::clamped).
    pub fn periodic(
        breaks: &[f64],
        bases: impl IntoIterator<Item = B>,
        smoothness: &[i32],
    ) -> Result<Self, Error> {
        Self::assemble(
            Layout::new(breaks.to_vec(), smoothness, true)?,
            Bases::listed(bases, breaks.len() - 1)?,
        )
    }

    /// The space of an ordinary knot vector, in which each repetition of a knot lowers the smoothness there by one.
    ///
    /// `family` makes a span's basis from its ends, and all must have the same degree p. The domain leaves out p knots at
    /// each end, which in a clamped vector are repetitions. If an unclamped end is repeated inside that, the outermost
    /// B-splines are zero on the whole domain. They count all the same, so there are always p + 1 fewer than knots.
    ///
    /// # Errors
    /// [`Error::EmptyKnotRange`]; [`Error::Span`] for knots out of order or repeated too often, or with the error of `family`; and as for
    /// [`clamped`](Self::clamped).
    pub fn from_knots(
        knots: &[f64],
        family: impl FnMut(f64, f64) -> Result<B, Error>,
    ) -> Result<Self, Error> {
        Error::check_finite("knot", knots)?;
        let runs: Vec<&[f64]> = knots.chunk_by(|a, b| a == b).collect();
        let breaks: Vec<f64> = runs.iter().map(|run| run[0]).collect();
        Error::check_least("different knots", 2, breaks.len())?;
        check_breaks(&breaks)?;
        let bases = Bases::of_family(&breaks, family)?;
        let degree = bases.common_degree()?;
        let spans = breaks.len() - 1;
        Error::check_least("knots", 2 * degree + 2, knots.len())?;
        if let Some(index) = runs.iter().position(|run| run.len() > degree + 1) {
            return Err(span_error(
                &breaks,
                index.min(spans - 1),
                SpanFault::Multiplicity { most: degree + 1 },
            ));
        }
        let (first, last) = (knots[degree], knots[knots.len() - 1 - degree]);
        let margins = [breaks.partition_point(|&t| t < first), spans - breaks.partition_point(|&t| t < last)];
        if first == last {
            return Err(Error::EmptyKnotRange { degree });
        }
        let inner = &knots[degree + 1..knots.len() - 1 - degree];
        let idle = [first, last].map(|end| inner.iter().filter(|&&t| t == end).count());
        let joins: Vec<i32> = runs[1..spans].iter().map(|run| degree as i32 - run.len() as i32).collect();
        Self::assemble(Layout { margins, idle, ..Layout::new(breaks, &joins, false)? }, bases)
    }

    pub(super) fn assemble(layout: Layout, bases: Bases<B>) -> Result<Self, Error> {
        Self::assemble_with(layout, bases, |_, _, _| {})
    }

    /// [`assemble`](Self::assemble), where `adjust` may change the layout in view of the bases.
    pub(super) fn assemble_with(
        mut layout: Layout,
        bases: Bases<B>,
        adjust: fn(&mut Layout, &[Derived], &[u32]),
    ) -> Result<Self, Error> {
        let functions: Vec<Functions> = bases.distinct.iter().map(|basis| basis.as_ref().clone()).collect();
        let derived: Vec<Derived> = functions.iter().map(Derived::new).collect();
        adjust(&mut layout, &derived, &bases.choices);
        Ok(Self { built: layout.build(functions, &derived, &bases.choices)?, layout, bases })
    }

    /// A span's basis.
    ///
    /// # Panics
    /// If there is no such span.
    #[must_use]
    pub fn basis(&self, span: usize) -> &B {
        assert!(span < self.span_count(), "there is no span {span}");
        self.bases.get(self.layout.margins[0] + span)
    }
}

impl<B> SplineSpace<B> {
    pub(super) fn chain(&self) -> &Chain {
        &self.built.chain
    }

    /// The number of B-splines.
    #[must_use]
    pub fn dimension(&self) -> usize {
        self.built.dimension
    }

    /// The number of spans.
    #[must_use]
    pub fn span_count(&self) -> usize {
        self.chain().segments
    }

    /// The ends of the spans, from one end of the domain to the other.
    #[must_use]
    pub fn breaks(&self) -> &[f64] {
        &self.layout.breaks[self.layout.margins[0]..][..=self.span_count()]
    }

    /// The smoothness at each inner break, and then, if the space is periodic, at the last.
    #[must_use]
    pub fn smoothness(&self) -> &[i32] {
        self.layout.joins(self.layout.inside())
    }

    /// Whether the last break joins the first.
    #[must_use]
    pub fn is_periodic(&self) -> bool {
        self.layout.is_periodic
    }

    /// The ends of the domain.
    #[must_use]
    pub fn domain(&self) -> [f64; 2] {
        self.chain().domain()
    }

    /// The ordinary knot vector, if the space is not periodic and all its spans have the same degree.
    #[must_use]
    pub fn knots(&self) -> Option<Vec<f64>> {
        let count = self.chain().basis(0).count();
        if self.is_periodic() || self.chain().bases().iter().any(|basis| basis.count() != count) {
            return None;
        }
        let repeats = |index: usize| (count as i32 - 1 - self.layout.smoothness[index]) as usize;
        let knots: Vec<f64> =
            self.layout.breaks.iter().enumerate().flat_map(|(index, &t)| vec![t; repeats(index)]).collect();
        let first = knots.partition_point(|&t| t <= self.domain()[0]) - count - self.layout.idle[0];
        Some(knots[first..][..self.dimension() + count].to_vec())
    }

    /// The B-splines that are not zero at `t`, which is clamped to the domain.
    ///
    /// A break belongs to the span on its right, but for the last.
    #[must_use]
    pub fn eval(&self, t: f64) -> Nonzero {
        self.derivative(0, t)
    }

    /// The derivatives of any order at `t`; order 0 is [`eval`](Self::eval).
    #[must_use]
    pub fn derivative(&self, order: usize, t: f64) -> Nonzero {
        let (span, values) = self.chain().blend(order, t);
        let used = self.chain().used(span);
        Nonzero { span, first: used.start, count: used.len(), dimension: self.dimension(), values }
    }

    /// The B-splines that are not zero on a span, in the order of the rows of [`extraction`](Self::extraction).
    ///
    /// In a periodic space they wrap around, and with very few spans one may come twice.
    ///
    /// # Panics
    /// If there is no such span.
    pub fn indices(&self, span: usize) -> impl Iterator<Item = usize> + use<B> {
        let dimension = self.dimension();
        self.chain().used(span).map(move |index| index % dimension)
    }

    /// A span's extraction matrix: row i gives the i-th of its [`indices`](Self::indices) as a nonnegative combination of
    /// its basis's functions.
    ///
    /// # Panics
    /// If there is no such span.
    #[must_use]
    pub fn extraction(&self, span: usize) -> DMatrix<f64> {
        let count = self.chain().used(span).len();
        DMatrix::from_fn(count, count, |row, function| self.chain().coefficient(span, row, function))
    }

    /// The Greville abscissae: the numbers whose combination with the B-splines is `t`.
    ///
    /// In a periodic space, a B-spline's later repetitions have theirs a period further on.
    ///
    /// # Errors
    /// [`Error::Span`] for a span whose functions cannot make `t`.
    pub fn greville(&self) -> Result<Vec<f64>, Error> {
        let lacking = |&span: &usize| span_error(&self.layout.breaks, span, SpanFault::NoLinearPrecision);
        let steps = self.built.greville_steps.as_ref().map_err(lacking)?;
        let chain = self.chain();
        let mut abscissae = vec![self.domain()[0]; chain.extended_count()];
        // Each abscissa is measured from an end of its own span. Summing steps from the start would add up their errors.
        for (span, steps) in steps.chunks_exact(steps.len() / self.span_count()).enumerate() {
            let used = chain.used(span);
            let mut offsets = Values::default();
            (1..used.len()).for_each(|index| offsets[index] = offsets[index - 1] + steps[index - 1]);
            for (position, index) in used.clone().enumerate() {
                let side = usize::from(position + 1 == used.len());
                let blending = chain.values(span, 0, chain.basis(span).domain()[side]);
                let ahead: f64 = blending
                    .iter()
                    .zip(offsets)
                    .map(|(value, offset)| value * (offsets[position] - offset))
                    .sum();
                abscissae[index] = chain.span(span)[side] + ahead;
            }
        }
        abscissae.resize(self.dimension(), self.domain()[1]);
        Ok(abscissae)
    }
}

impl<B: AsRef<Functions>> PartialEq for SplineSpace<B> {
    fn eq(&self, other: &Self) -> bool {
        let same_basis = |span: usize| self.bases.get(span).as_ref() == other.bases.get(span).as_ref();
        self.layout == other.layout && (0..self.layout.span_count()).all(same_basis)
    }
}

impl<B> fmt::Debug for SplineSpace<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SplineSpace")
            .field("breaks", &self.breaks())
            .field("smoothness", &self.smoothness())
            .field("dimension", &self.dimension())
            .finish_non_exhaustive()
    }
}

/// The B-splines that are not zero at one place, or their derivatives there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Nonzero {
    span: usize,
    first: usize,
    count: usize,
    dimension: usize,
    values: Values,
}

impl Nonzero {
    /// The span that holds the place.
    #[must_use]
    pub fn span(&self) -> usize {
        self.span
    }

    /// The values, in the order of the span's [`indices`](SplineSpace::indices).
    #[must_use]
    pub fn values(&self) -> &[f64] {
        &self.values[..self.count]
    }

    /// Each B-spline's index, with its value.
    pub fn iter(&self) -> impl Iterator<Item = (usize, f64)> + use<> {
        let Self { first, count, dimension, values, .. } = *self;
        (first..first + count).map(move |index| index % dimension).zip(values)
    }
}
