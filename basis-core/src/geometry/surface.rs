use alloc::{vec, vec::Vec};

use nalgebra::{Point, SVector, Vector3};

use crate::basis::functions::MOST_FUNCTIONS;
use crate::geometry::chain::Chain;
use crate::geometry::spline::combine;
use crate::{Continuity, Ends, Error, Functions};

/// A tensor-product surface: one patch, or a spline in each direction.
///
/// The control points come row by row: `u` runs across the rows, and `v` along each. Parameters outside
/// the domain are clamped.
///
/// ```
/// use basis_catalog::Trig2;
/// use basis_core::{Surface, nalgebra::Point3};
///
/// let net: Vec<_> = (0..9).map(|i| Point3::new(f64::from(i / 3), f64::from(i % 3), f64::from(i == 4))).collect();
/// let dome = Surface::patch(Trig2::default(), Trig2::default(), &net)?;
/// assert!(dome.normal(0.5, 0.5).is_some_and(|normal| normal.z > 0.999));
/// # Ok::<(), basis_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Surface<const D: usize> {
    u: Chain,
    v: Chain,
    /// The control points with their reflections or repetitions, row by row.
    net: Vec<SVector<f64, D>>,
}

impl<const D: usize> Surface<D> {
    /// One patch over the two bases' domains, with a row for each function of `u`.
    ///
    /// # Errors
    /// [`Error::WrongCount`] or [`Error::NotFinite`] for unfit control points.
    pub fn patch(
        u: impl AsRef<Functions>,
        v: impl AsRef<Functions>,
        controls: &[Point<f64, D>],
    ) -> Result<Self, Error> {
        let (u, v) = (u.as_ref(), v.as_ref());
        Error::check_count("control points", u.count() * v.count(), controls.len())?;
        Self::assemble(Chain::patch(u), Chain::patch(v), controls, v.count())
    }

    /// A spline in each direction, with uniform knots and rows of `columns` control points.
    ///
    /// A plain direction with just enough points for one segment may have any basis.
    ///
    /// # Errors
    /// [`Error::WrongCount`] if the last row is not full, and as for [`Spline::new`](crate::Spline::new).
    pub fn spline(
        (u, u_ends): (impl AsRef<Functions>, Ends),
        (v, v_ends): (impl AsRef<Functions>, Ends),
        controls: &[Point<f64, D>],
        columns: usize,
    ) -> Result<Self, Error> {
        let v = Chain::uniform(v.as_ref(), columns, v_ends)?;
        Error::check_count("control points", controls.len().next_multiple_of(columns), controls.len())?;
        Self::assemble(Chain::uniform(u.as_ref(), controls.len() / columns, u_ends)?, v, controls, columns)
    }

    /// The same shape with these knots in each direction, one more than there are segments.
    ///
    /// # Errors
    /// [`Error::WrongCount`], [`Error::NotFinite`] or [`Error::KnotsNotIncreasing`].
    pub fn with_knots(mut self, u: &[f64], v: &[f64]) -> Result<Self, Error> {
        self.u.set_knots(u).and(self.v.set_knots(v)).map(|()| self)
    }

    fn assemble(u: Chain, v: Chain, controls: &[Point<f64, D>], columns: usize) -> Result<Self, Error> {
        Error::check_points(controls)?;
        let rows: Vec<Vec<_>> = controls
            .chunks(columns)
            .map(|row| v.extend(&row.iter().map(|point| point.coords).collect::<Vec<_>>(), None))
            .collect();
        let columns: Vec<Vec<_>> = (0..v.extended_count())
            .map(|j| u.extend(&rows.iter().map(|row| row[j]).collect::<Vec<_>>(), None))
            .collect();
        let net = (0..u.extended_count()).flat_map(|i| columns.iter().map(move |column| column[i])).collect();
        Ok(Self { u, v, net })
    }

    /// The ranges of `u` and of `v`.
    #[must_use]
    pub fn domain(&self) -> [[f64; 2]; 2] {
        [self.u.domain(), self.v.domain()]
    }

    /// For `u` and for `v`: the domain's ends, the knots, and other places that cut it into stretches
    /// without narrow features.
    #[must_use]
    pub fn breaks(&self) -> [Vec<f64>; 2] {
        [&self.u, &self.v].map(|chain| {
            let within = |segment: usize| {
                let basis = chain.basis(segment);
                basis.orders[0].pieces().iter().map(move |piece| {
                    crate::geometry::measure::map(piece.from, basis.domain(), chain.span(segment))
                })
            };
            (0..chain.segments).flat_map(within).chain([chain.domain()[1]]).collect()
        })
    }

    /// How smoothly the patches join, in `u` and in `v`.
    #[must_use]
    pub fn continuity(&self) -> [Continuity; 2] {
        [self.u.continuity(), self.v.continuity()]
    }

    /// The point at (`u`, `v`).
    #[must_use]
    pub fn eval(&self, u: f64, v: f64) -> Point<f64, D> {
        self.derivative([0, 0], u, v).into()
    }

    /// The partial derivative of these orders in `u` and in `v`.
    #[must_use]
    pub fn derivative(&self, orders: [usize; 2], u: f64, v: f64) -> SVector<f64, D> {
        let ((row, across), (column, along)) = (self.u.blend(orders[0], u), self.v.blend(orders[1], v));
        let total = |chain: &Chain, order: usize| chain.basis(0).total(order);
        let (width, mut rows) = (self.v.extended_count(), [SVector::zeros(); MOST_FUNCTIONS]);
        for (i, point) in rows[..self.u.count()].iter_mut().enumerate() {
            *point = combine(
                &along,
                &self.net[(row + i) * width + column..][..self.v.count()],
                total(&self.v, orders[1]),
            );
        }
        combine(&across, &rows[..self.u.count()], total(&self.u, orders[0]))
    }

    /// The points at every pair of one of `us` and one of `vs`, with a row for each of `us`.
    ///
    /// Each basis is evaluated once for each parameter, and a point then costs one short sum.
    ///
    /// # Panics
    /// If `points` does not have one entry for each pair.
    pub fn eval_grid(&self, us: &[f64], vs: &[f64], points: &mut [Point<f64, D>]) {
        assert_eq!(us.len() * vs.len(), points.len(), "the output must have one point for each pair");
        let (count, width) = (self.v.count(), self.v.extended_count());
        let (mut starts, mut shares) = (Vec::with_capacity(vs.len()), Vec::with_capacity(vs.len() * count));
        for (segment, blend) in vs.iter().map(|&v| self.v.blend(0, v)) {
            starts.push(segment);
            shares.extend_from_slice(&blend[..count]);
        }
        let mut curve = vec![SVector::zeros(); width];
        for (&u, out) in us.iter().zip(points.chunks_mut(vs.len().max(1))) {
            let (row, across) = self.u.blend(0, u);
            curve.fill(SVector::zeros());
            for (controls, share) in self.net[row * width..].chunks(width).zip(across).take(self.u.count()) {
                curve.iter_mut().zip(controls).for_each(|(sum, control)| *sum += control * share);
            }
            // The usual sizes become constants, so that their sums unroll.
            match count {
                3 => sweep(3, &curve, &starts, &shares, out),
                4 => sweep(4, &curve, &starts, &shares, out),
                _ => sweep(count, &curve, &starts, &shares, out),
            }
        }
    }
}

#[inline(always)]
fn sweep<const D: usize>(
    count: usize,
    curve: &[SVector<f64, D>],
    starts: &[usize],
    shares: &[f64],
    out: &mut [Point<f64, D>],
) {
    for ((point, &start), shares) in out.iter_mut().zip(starts).zip(shares.chunks_exact(count)) {
        let controls = &curve[start..][..count];
        *point = (1..count).fold(controls[0] * shares[0], |sum, j| sum + controls[j] * shares[j]).into();
    }
}

impl Surface<3> {
    /// The unit normal, along ∂u × ∂v.
    ///
    /// Where that product vanishes, as on a collapsed edge, this is its limit from inside the patch. It is
    /// `None` for NaN, and where the surface is only a curve or a point.
    #[must_use]
    pub fn normal(&self, u: f64, v: f64) -> Option<Vector3<f64>> {
        let spans = [(&self.u, u), (&self.v, v)].map(|(chain, t)| chain.span(chain.locate(t).0));
        // A step toward the far side of the patch, in no special direction.
        let inward =
            |[from, to]: [f64; 2], t: f64| if t < f64::midpoint(from, to) { to - from } else { from - to };
        let step = [inward(spans[0], u), 0.8 * inward(spans[1], v)];
        // Term k of the series of a first derivative along that step, scaled to the patch's size.
        let term = |axis: usize, k: usize| {
            let part = |i: usize| {
                let orders = [i + 1 - axis, k - i + axis];
                let factor = (1..=i)
                    .map(|n| step[0] / n as f64)
                    .chain((1..=k - i).map(|n| step[1] / n as f64))
                    .product::<f64>();
                self.derivative(orders, u, v) * (factor * step[axis].abs())
            };
            (0..=k).map(part).sum::<Vector3<f64>>()
        };
        let (row, column, width) = (self.u.locate(u).0, self.v.locate(v).0, self.v.extended_count());
        let controls =
            (0..self.u.count()).flat_map(|i| &self.net[(row + i) * width + column..][..self.v.count()]);
        let size =
            controls.map(|control| (control - self.net[row * width + column]).norm()).fold(0.0, f64::max);
        [1e-13, 1e-11, 1e-9, 1e-7].into_iter().enumerate().find_map(|(order, noise)| {
            let product: Vector3<f64> =
                (0..=order).map(|k| (term(0, k) / size).cross(&(term(1, order - k) / size))).sum();
            product.try_normalize(noise).filter(|normal| normal.x.is_finite())
        })
    }
}
