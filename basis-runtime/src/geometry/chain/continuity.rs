//! How smoothly one segment's basis joins the next one's.

use core::array;

use nalgebra::SVector;

use crate::basis::Functions;
use crate::basis::functions::MOST_FUNCTIONS;

/// The orders of derivative up to which a spline's segments agree where they meet, for any control points.
///
/// Orders above 4 are not examined, and a spline without a join reports 4. A jump, which only
/// a [`SplineSpace`](crate::SplineSpace) can have, counts as 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Continuity {
    /// In the spline's own parameter. Uneven knots are taken to make it 0.
    pub parametric: usize,
    /// After a change of parameter, as for a Beta-spline.
    pub geometric: usize,
}

/// For each order of derivative, the mismatch at a join that rounding can account for.
pub(crate) const JOIN_TOLERANCES: [f64; 5] = [1e-13, 1e-12, 1e-12, 1e-9, 1e-6];

/// Each control point's value in one derivative at a join.
type Values = SVector<f64, { MOST_FUNCTIONS + 1 }>;

impl Continuity {
    pub(crate) const WITHOUT_JOINS: Self = Self { parametric: 4, geometric: 4 };

    /// That of the end of `left` and the start of `right`, which is one control point on; `None` for a gap.
    pub(crate) fn between(left: &Functions, right: &Functions) -> Option<Self> {
        let (ending, starting) = (derivatives(left, 1), derivatives(right, 0));
        let agree = |order: usize, found: &Values| {
            (found - starting[order]).amax()
                <= JOIN_TOLERANCES[order] * found.amax().max(starting[order].amax()).max(1.0)
        };
        let parametric =
            (0..ending.len()).take_while(|&order| agree(order, &ending[order])).count().checked_sub(1)?;
        // Geometric continuity allows a change of parameter, whose derivatives are `change`. By the chain rule, each order
        // brings in one new unknown, as a multiple of the velocity. So they are solved for one at a time.
        let mut change = [0.0; 4];
        let can_agree = |&order: &usize| {
            let [a, b, c, _] = change;
            let [_, first, second, third, fourth] = &ending;
            let known = match order {
                1 => Values::zeros(),
                2 => second * (a * a),
                3 => third * (a * a * a) + second * (3.0 * a * b),
                _ => {
                    fourth * (a * a * a * a)
                        + third * (6.0 * a * a * b)
                        + second * (4.0 * a * c + 3.0 * b * b)
                }
            };
            change[order - 1] = (starting[order] - known).dot(first) / first.norm_squared();
            // A curve that stops at the join may turn a corner there.
            let moves = first.amax().min(starting[1].amax()) > JOIN_TOLERANCES[4] && change[0] > 0.0;
            moves && agree(order, &(known + first * change[order - 1]))
        };
        let geometric = (1..ending.len()).take_while(can_agree).count();
        Some(Self { parametric, geometric: geometric.max(parametric) })
    }

    pub(crate) fn least(self, other: Self) -> Self {
        Self {
            parametric: self.parametric.min(other.parametric),
            geometric: self.geometric.min(other.geometric),
        }
    }
}

/// At the start (`side` 0) of the later segment or the end of the earlier, for a parameter that runs over a unit.
fn derivatives(basis: &Functions, side: usize) -> [Values; JOIN_TOLERANCES.len()] {
    let ends @ [start, end] = basis.domain();
    array::from_fn(|order| {
        let mut values = Values::zeros();
        basis.derivative(order, ends[side], &mut values.as_mut_slice()[1 - side..][..basis.count()]);
        values * libm::pow(end - start, order as f64)
    })
}
