//! About the least tension on each span that keeps the shape of the data.
//!
//! The tensions that may be chosen form a ladder. Each round solves for the slopes at the points, and moves a span up one
//! rung if it strays: if it falls where the data rise, say, or bends against them. A span is judged by its control polygon,
//! which has three legs: the end slopes give the outer two, and the chord the middle one.

use alloc::{vec, vec::Vec};

use nalgebra::{SVector, Vector2};

use super::Data;
use crate::basis::{Error, Functions};
use crate::geometry::bspline::bases::Bases;
use crate::geometry::bspline::derived::Derived;
use crate::geometry::measure::proxy::bracketed;
use crate::kernel::banded::Equations;

const MOST_TENSION: f64 = 1000.0;
/// Each rung of tension over the one below it.
const RATIO: f64 = 1.25;
/// The rungs above 0. The lowest is 0.5.
const RUNGS: i32 = 35;
/// Straying by this much of the data's extent is put down to rounding.
const NEGLIGIBLE: f64 = 1e-12;
/// Beside a peak, a control polygon may go beyond a span's two points by this fraction of the largest step nearby: for the graph of a
/// function, and for any other curve, whose peaks depend on how it is turned. A circle through three points needs the second.
const PEAK_ALLOWANCES: [f64; 2] = [0.125, 0.55];
/// For this many rounds, a span's tension is not raised while a neighbour strays farther. The neighbour may be the cause,
/// and raising that one may cure both.
const PATIENT_ROUNDS: usize = 128;
/// A change dies out within a few spans, so far fewer are needed. The limit keeps the time linear.
const MOST_ROUNDS: usize = 512;

/// The basis at one tension. Each pair is for the start and the end of a span of length 1.
struct Rung<B> {
    basis: B,
    /// The length of an outer leg for a slope of 1 at its end.
    reaches: [f64; 2],
    /// The second derivative, taken inwards, as factors of the outer leg and the middle one.
    bends: [[f64; 2]; 2],
}

impl<B: AsRef<Functions>> Rung<B> {
    fn new(basis: B) -> Result<Self, Error> {
        let derived = Derived::new(basis.as_ref());
        if derived.count != 4
            || derived.depth < 2
            || derived.most_smoothness(0).min(derived.most_smoothness(1)) < 2
        {
            return Err(Error::Unsupported {
                reason: "keeping a shape needs a Bernstein basis of four functions that can make t",
            });
        }
        let reaches = [0, 1].map(|side| 1.0 / derived.jet(side, 0, 1)[1]);
        let bends = [0, 1].map(|side| derived.jet(side, 0, 2)).map(|jet| [-jet[0], jet[2]]);
        Ok(Self { basis, reaches, bends })
    }

    /// The least slope of a coordinate with these legs, where the outer two are not negative.
    fn least_slope(&self, legs: [f64; 3]) -> f64 {
        let basis = self.basis.as_ref();
        let heights = [0.0, legs[0], legs[0] + legs[1], legs.iter().sum()];
        let at = |order: usize, t: f64| {
            basis.padded(order, t).iter().zip(heights).map(|(b, height)| b * height).sum::<f64>()
        };
        let [start, end] = basis.domain();
        if at(2, start) < 0.0 && at(2, end) > 0.0 {
            at(1, bracketed([start, end], |t| at(2, t))) * (end - start)
        } else {
            0.0
        }
    }
}

pub(super) fn least_tensions<B: AsRef<Functions>, const D: usize>(
    data: &Data<D>,
    mut family: impl FnMut(f64) -> Result<B, Error>,
) -> Result<Bases<B>, Error> {
    let mut ladder = vec![Rung::new(family(0.0)?)?];
    let mut tensions = (0..RUNGS).rev().map(|below| MOST_TENSION / libm::pow(RATIO, f64::from(below)));
    let spans = data.ts.len() - 1;
    let (rounding, peak_allowance) = (data.rounding(), PEAK_ALLOWANCES[usize::from(!data.is_graph())]);
    let mut rungs = vec![0; spans];
    for round in 0..MOST_ROUNDS {
        // A basis is costly to make, so a rung is added only once some span is on the top one.
        if rungs.contains(&(ladder.len() - 1)) {
            match tensions.next().map(&mut family) {
                Some(Ok(basis)) => ladder.push(Rung::new(basis)?),
                // There is no higher tension, or the family refuses it. Using up the rest ends the ladder here.
                _ => _ = tensions.by_ref().last(),
            }
        }
        let slopes = data.slopes(|span| &ladder[rungs[span]])?;
        let stray = |span: usize| {
            let can_rise = rungs[span] + 1 < ladder.len();
            if can_rise {
                data.stray(span, &ladder[rungs[span]], &slopes, rounding, peak_allowance)
            } else {
                0.0
            }
        };
        let strays: Vec<f64> = (0..spans).map(stray).collect();
        if strays.iter().all(|&stray| stray == 0.0) {
            break;
        }
        for (span, rung) in rungs.iter_mut().enumerate().filter(|&(span, _)| strays[span] > 0.0) {
            let is_worst = (0..2)
                .filter_map(|side| data.neighbour(span, side))
                .all(|other| strays[other] <= strays[span]);
            *rung += usize::from(is_worst || round >= PATIENT_ROUNDS);
        }
    }
    let choices = rungs.into_iter().map(|rung| rung as u32).collect();
    Ok(Bases { distinct: ladder.into_iter().map(|rung| rung.basis).collect(), choices })
}

impl<const D: usize> Data<D> {
    /// Whether there is one coordinate, or one that only rises or only falls.
    fn is_graph(&self) -> bool {
        let keeps = |axis: usize, sign: f64| {
            self.points.windows(2).all(|pair| sign * (pair[1][axis] - pair[0][axis]) > 0.0)
        };
        D == 1 || (0..D).any(|axis| keeps(axis, 1.0) || keeps(axis, -1.0))
    }

    /// For each coordinate, the size of a difference that is put down to rounding.
    fn rounding(&self) -> SVector<f64, D> {
        let first = self.points[0];
        let extent =
            self.points.iter().fold(SVector::zeros(), |most, point| (point - first).abs().sup(&most));
        extent * NEGLIGIBLE + first.coords.abs() * (4.0 * f64::EPSILON)
    }

    /// The first derivative at each point, for which the second is continuous.
    fn slopes<'r, B: 'r>(&self, rung: impl Fn(usize) -> &'r Rung<B>) -> Result<Vec<SVector<f64, D>>, Error> {
        let spans = self.ts.len() - 1;
        let count = spans + usize::from(!self.is_closed);
        let mut equations = Equations::new(count, D, self.is_closed);
        for point in 0..count {
            let end = [0, spans].iter().position(|&end| end == point);
            if let Some(tangent) = end.and_then(|end| self.tangents[end]) {
                equations.push([(point, 1.0)], tangent.as_slice());
                continue;
            }
            // The equation says that the second derivative does not jump here. At a natural end, one side counts as 0.
            let before = if point == spans { Some(point - 1) } else { self.neighbour(point, 0) };
            let mut own = 0.0;
            let mut others = [(point, 0.0); 2];
            let mut right = SVector::<f64, D>::zeros();
            for (side, span) in [(point < spans).then_some(point), before].into_iter().enumerate() {
                let Some(span) = span else { continue };
                let Rung { reaches, bends, .. } = rung(span);
                let length = self.length(span);
                let [outer, middle] = bends[side].map(|factor| factor / length);
                own += (middle - outer) * reaches[side];
                others[side] = ((span + 1 - side) % count, middle * reaches[1 - side]);
                right += self.chord(span) * (middle / length);
            }
            let terms = others.map(|(other, factor)| (other, factor / own));
            equations.push(terms.into_iter().chain([(point, 1.0)]), (right / own).as_slice());
        }
        let numbers = equations.solve().ok_or(Error::Underdetermined)?;
        Ok((0..=spans).map(|point| SVector::from_column_slice(&numbers[point % count * D..][..D])).collect())
    }

    /// 0 if a span keeps the shape of the data. Otherwise its steepest slope or sharpest bend, in units of `rounding`.
    ///
    /// A wrong slope or bend at a point shows on both spans that meet there. The one with the larger result is blamed.
    fn stray<B: AsRef<Functions>>(
        &self,
        span: usize,
        rung: &Rung<B>,
        slopes: &[SVector<f64, D>],
        rounding: SVector<f64, D>,
        peak_allowance: f64,
    ) -> f64 {
        let (chord, length) = (self.chord(span), self.length(span));
        let [first, last] = [0, 1].map(|side| slopes[span + side] * (rung.reaches[side] * length));
        let legs = [first, chord - first - last, last];
        let fractions = [rung.reaches[0], 1.0 - rung.reaches[0] - rung.reaches[1], rung.reaches[1]];
        // The chords before and after, or the given tangents at the ends, scaled to this span's length in `t`.
        let beside = [0, 1].map(|side| match self.neighbour(span, side) {
            Some(other) => Some(self.chord(other) * (length / self.length(other))),
            None => self.tangents[side].map(|tangent| tangent * length),
        });
        // A given tangent counts as a step of the data.
        let step = |side: usize| self.neighbour(span, side).map(|other| self.chord(other)).or(beside[side]);
        let steps_beside = [0, 1].map(|side| step(side).unwrap_or(chord));
        let mut most: f64 = 0.0;
        // Where the data rise or fall throughout, so must each coordinate.
        for axis in (0..D).filter(|&axis| rounding[axis] > 0.0) {
            let steps = beside.iter().flatten().chain([&chord]).map(|step| step[axis] / rounding[axis]);
            let largest_step =
                steps_beside.iter().map(|step| step[axis].abs()).fold(chord[axis].abs(), f64::max);
            let beyond = |height: f64| (height - chord[axis].max(0.0)).max(chord[axis].min(0.0) - height);
            let overshoot = beyond(first[axis]).max(beyond(chord[axis] - last[axis]));
            if overshoot > peak_allowance * largest_step + rounding[axis] {
                most = most.max(overshoot / rounding[axis]);
            }
            for sign in common_signs(steps) {
                let legs = legs.map(|leg| sign * leg[axis] / rounding[axis]);
                // The curve may be monotone although its middle leg is not.
                if legs[0].min(legs[2]) < -1.0 || legs[1] < -1.0 && rung.least_slope(legs) < -1.0 {
                    most = (legs[0] / fractions[0]).abs().max((legs[2] / fractions[2]).abs()).max(most);
                }
            }
        }
        // Where the data turn one way at both ends of the span, so must the control polygon.
        let planes = if D == 2 { 1 } else { D };
        for axis in 0..planes {
            // A plane curve as it is, and otherwise one coordinate's graph.
            let flat = |step: SVector<f64, D>, fraction: f64| {
                if D == 2 { Vector2::new(step[0], step[1]) } else { Vector2::new(fraction, step[axis]) }
            };
            let along = flat(chord, 1.0);
            let unit = if D == 2 {
                along.x.abs() * rounding[1] + along.y.abs() * rounding[0]
            } else {
                rounding[axis]
            };
            let [first, middle, last] = [0, 1, 2].map(|leg| flat(legs[leg], fractions[leg]));
            let turns = [
                beside[0].map(|step| flat(step, 1.0).perp(&along)),
                beside[1].map(|step| along.perp(&flat(step, 1.0))),
            ];
            let turns = turns.into_iter().flatten().map(|turn| turn / unit);
            for sign in common_signs(turns).filter(|_| unit > 0.0) {
                let bends = [first.perp(&middle), middle.perp(&last)].map(|bend| sign * bend / unit);
                if bends[0].min(bends[1]) < -1.0 {
                    most = (bends[0].abs() / fractions[0]).max(bends[1].abs() / fractions[2]).max(most);
                }
            }
        }
        most
    }
}

/// The signs that none of `values` contradicts by more than 1.
fn common_signs(values: impl Iterator<Item = f64> + Clone) -> impl Iterator<Item = f64> {
    [1.0, -1.0].into_iter().filter(move |sign| values.clone().all(|value| sign * value >= -1.0))
}
