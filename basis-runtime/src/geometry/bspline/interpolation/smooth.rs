//! The smoothest curve through the points: where its breaks go, and what holds at its ends.

use alloc::{vec, vec::Vec};

use nalgebra::SVector;

use super::Data;
use crate::basis::{Error, Functions};
use crate::geometry::bspline::bases::{Bases, member};
use crate::geometry::bspline::layout::Layout;
use crate::geometry::chain::Conditions;
use crate::geometry::{BSpline, SplineSpace};

impl<const D: usize> Data<D> {
    /// Each order of derivative that is given at the start (`side` 0) or the end, with its value.
    fn given(&self, side: usize) -> impl Iterator<Item = (usize, SVector<f64, D>)> + Clone + use<D> {
        [(1, self.tangents[side]), (2, self.second_derivatives[side])]
            .into_iter()
            .filter_map(|(order, value)| Some((order, value?)))
    }

    /// The breaks for an even degree, between the points' parameters. The first is `start`.
    fn halfway(&self, start: f64, end: Option<f64>) -> Vec<f64> {
        let middles = self.ts.windows(2).map(|pair| f64::midpoint(pair[0], pair[1]));
        [start].into_iter().chain(middles).chain(end).collect()
    }
}

pub(super) fn build<B: AsRef<Functions>, const D: usize>(
    data: &Data<D>,
    mut family: impl FnMut(f64, f64) -> Result<B, Error>,
    has_own_parameters: bool,
) -> Result<BSpline<B, D>, Error> {
    let (ts, last) = (&data.ts, data.ts.len() - 1);
    let halfway = data.halfway(ts[0], Some(ts[last]));
    // The degree decides where the breaks are, but only a basis tells the degree. So one is made on trial, for the
    // first span of either choice of breaks.
    let sample =
        member(ts, 0, &mut family).or_else(|error| member(&halfway, 0, &mut family).or(Err(error)))?;
    let count = sample.as_ref().count();
    Error::check_least("functions in each span's basis", 2, count)?;
    let mut breaks = if count.is_multiple_of(2) { ts.clone() } else { halfway };
    if data.is_closed && !count.is_multiple_of(2) && !has_own_parameters {
        // The span around the first point is cut there, so that the domain runs from that point back to it. A basis that
        // does not change with its span, such as one of quarter turns, would then draw another shape. So it stays whole.
        let is_same = member(&breaks, 0, &mut family).is_ok_and(|half| half.as_ref() == sample.as_ref());
        if is_same && sample.as_ref().polynomial_degree().is_none() {
            breaks = data.halfway(ts[0] - data.length(last - 1) / 2.0, None);
        }
    }
    // An end has room for degree/2 conditions, and a further break makes room for one more.
    for side in (0..2).filter(|&side| count > 2 && data.given(side).count() > (count - 1) / 2) {
        let span = side * (breaks.len() - 2);
        breaks.insert(span + 1, f64::midpoint(breaks[span], breaks[span + 1]));
    }
    let mut bases = Bases::of_family(&breaks, family)?;
    // The trial basis chose the breaks, so it must have the same degree as the rest.
    bases.distinct.push(sample);
    bases.common_degree()?;
    bases.distinct.pop();
    solve(data, breaks, bases)
}

pub(super) fn solve<B: AsRef<Functions>, const D: usize>(
    data: &Data<D>,
    breaks: Vec<f64>,
    bases: Bases<B>,
) -> Result<BSpline<B, D>, Error> {
    let degree = bases.common_degree()?;
    let given = [0, 1].map(|side| data.given(side).count());
    if degree < 2 && given != [0, 0] {
        return Err(Error::Unsupported { reason: "spans of two functions leave no freedom for a tangent" });
    }
    let count = data.points.len() - usize::from(data.is_closed);
    let free = given.map(|given| if data.is_closed { 0 } else { (degree / 2).saturating_sub(given) });
    // With so few points, natural ends would leave a polynomial free.
    let is_not_a_knot = data.is_not_a_knot || given == [0, 0] && count <= degree / 2;

    // A break with a smoothness of the degree itself is no knot.
    let mut joins = vec![degree as i32 - 1; breaks.len() - 2 + usize::from(data.is_closed)];
    let knots = joins.len();
    if data.is_closed && knots > count {
        joins[knots - 1] = degree as i32;
    } else if is_not_a_knot {
        let merged = (0..free[0].min(knots)).chain(knots.saturating_sub(free[1])..knots);
        merged.for_each(|join| joins[join] = degree as i32);
    }
    let layout = Layout::new(breaks, &joins, data.is_closed)?;
    let space = SplineSpace::assemble_with(layout, bases, Layout::lower_smoothness)?;

    let mut conditions =
        Conditions::passing(space.chain(), space.dimension(), &data.ts[..count], &data.points[..count])?;
    // Where a basis does not vanish at its ends as Bernstein's does, the B-splines are less smooth than was asked. The
    // missing orders of smoothness become conditions on the control points.
    for (span, (&smoothness, &asked)) in space.smoothness().iter().zip(&joins).enumerate() {
        (smoothness + 1..=asked).for_each(|order| conditions.join(span, order as usize));
    }
    for (side, free) in free.into_iter().enumerate() {
        data.given(side).for_each(|(order, value)| conditions.set_derivative(side, order, value));
        if !is_not_a_knot {
            make_natural(&mut conditions, &space, (side, free), degree);
        }
    }
    // If there are too few knots to leave out, the curve is one polynomial, of the lowest degree.
    let lacking = if is_not_a_knot { (free[0] + free[1]).saturating_sub(knots) } else { 0 };
    (0..lacking).for_each(|below| conditions.set_derivative(0, degree - below, SVector::zeros()));

    let mut controls = conditions.solve()?;
    // Where one B-spline is 1 at an end, its control point is the given point. Copying it avoids the solver's rounding.
    for (side, (control, point)) in [(0, 0), (controls.len() - 1, count - 1)].into_iter().enumerate() {
        let is_own_value = |(index, value): (usize, f64)| value == f64::from(index == control);
        if !data.is_closed && space.eval(space.domain()[side]).iter().all(is_own_value) {
            controls[control] = data.points[point];
        }
    }
    BSpline::new(space, &controls)
}

/// Makes `count` derivatives zero at one end, from order degree/2 + 1 on. For polynomials, that is the curve of least energy.
fn make_natural<B, const D: usize>(
    conditions: &mut Conditions<D>,
    space: &SplineSpace<B>,
    (side, count): (usize, usize),
    degree: usize,
) {
    let lowest = degree / 2 + 1;
    let is_polynomial =
        || space.chain().bases().iter().all(|basis| basis.polynomial_degree() == Some(degree));
    let is_ordinary =
        count > 1 && space.smoothness().iter().all(|&own| own == degree as i32 - 1) && is_polynomial();
    let Some(mut knots) = space.knots().filter(|_| is_ordinary && space.chain().total(0).is_some()) else {
        return (lowest..)
            .take(count)
            .for_each(|order| conditions.set_derivative(side, order, SVector::zeros()));
    };
    // On a short first span those equations are nearly the same. It says as much that the first control points of the lowest
    // of those derivatives are zero, and each of them is a difference over knots of its own (de Boor 1978).
    if side == 1 {
        knots.reverse();
    }
    for first in 0..count {
        let mut factors = vec![1.0];
        for order in (1..=lowest).rev() {
            let over = |index: usize| {
                factors[index] / (knots[first + index + degree + 1] - knots[first + index + order])
            };
            let scaled: Vec<f64> =
                [0.0].into_iter().chain((0..factors.len()).map(over)).chain([0.0]).collect();
            factors = scaled.windows(2).map(|pair| pair[0] - pair[1]).collect();
        }
        let control =
            |index: usize| if side == 0 { first + index } else { space.dimension() - 1 - first - index };
        conditions.require(
            factors.into_iter().enumerate().map(|(index, factor)| (control(index), factor)).collect(),
            SVector::zeros(),
        );
    }
}
