//! The polynomials of many segments end to end, each of its own degree: a spline in its fastest form.

use alloc::vec::Vec;
use core::{array, ops::Range};

use wide::f64x2;

use super::Polynomials;
use crate::kernel::knots::Knots;

/// Points in flight, to hide the latency of each sum.
const POINTS: usize = 4;

/// On a stretch, x = (t − zero)·scale + shift. Counting from the segment's start keeps a short segment's digits.
#[derive(Clone, Debug)]
struct Stretch<const D: usize> {
    zero: f64,
    scale: f64,
    shift: f64,
    rows: Range<usize>,
    origin: [f64; D],
}

/// A point is origin + numerator/denominator.
#[derive(Clone, Debug)]
pub(crate) struct Concatenation<const D: usize> {
    starts: Knots,
    domain: [f64; 2],
    /// The points at the domain's ends, which are stored apart so that they can be exact.
    ends: [[f64; D]; 2],
    stretches: Vec<Stretch<D>>,
    /// The coefficients of x²ᵏ and x²ᵏ⁺¹ share a vector, so that both sums of E(x²) + x·O(x²) are made at once.
    numerators: Vec<[f64x2; D]>,
    /// Empty if the denominator is 1.
    denominators: Vec<[f64x2; 1]>,
}

/// A segment, as a factor for each function of its basis.
pub(crate) struct SegmentFactors<'a, const D: usize> {
    pub span: [f64; 2],
    pub basis: &'a Polynomials,
    pub origin: [f64; D],
    pub numerator: Vec<[f64; D]>,
    pub denominator: Option<Vec<[f64; 1]>>,
}

/// An even row and an odd one, each summed with a factor for every function.
fn combine<const D: usize>(rows: &[f64], factors: &[[f64; D]]) -> [f64x2; D] {
    let (even, odd) = rows.split_at(factors.len());
    let terms = |axis: usize| {
        even.iter()
            .zip(odd)
            .zip(factors)
            .map(move |((&a, &b), factor)| f64x2::from_array([a, b]) * factor[axis])
    };
    array::from_fn(|axis| terms(axis).sum())
}

#[inline(always)]
fn horner<const D: usize, const N: usize>(rows: &[[f64x2; D]], xs: [f64; N]) -> [[f64; D]; N] {
    let (mut sums, mut values) = ([rows[rows.len() - 1]; N], [[0.0; D]; N]);
    for row in rows[..rows.len() - 1].iter().rev() {
        for point in 0..N {
            for axis in 0..D {
                sums[point][axis] = sums[point][axis] * f64x2::splat(xs[point] * xs[point]) + row[axis];
            }
        }
    }
    for point in 0..N {
        for axis in 0..D {
            let [even, odd] = sums[point][axis].to_array();
            values[point][axis] = even + odd * xs[point];
        }
    }
    values
}

impl<const D: usize> Concatenation<D> {
    pub(crate) fn new<'a>(
        segments: impl Iterator<Item = SegmentFactors<'a, D>>,
        ends: [[f64; D]; 2],
    ) -> Self {
        let (mut starts, mut stretches, mut end) = (Vec::new(), Vec::new(), 0.0);
        let (mut numerators, mut denominators) = (Vec::new(), Vec::new());
        for SegmentFactors { span: [from, to], basis, origin, numerator, denominator } in segments {
            let start = basis.domain[0];
            let speed = (basis.domain[1] - start) / (to - from);
            for (index, piece) in basis.pieces.iter().enumerate() {
                let first_row = numerators.len();
                for rows in basis.rows(index, basis.width).chunks_exact(2 * basis.width) {
                    numerators.push(combine(rows, &numerator));
                    denominators.extend(denominator.as_ref().map(|weights| combine(rows, weights)));
                }
                // Rounded up, since a segment may be only a few `f64` long, and a piece must not be used before it starts.
                let offset = (piece.from - start) / speed;
                let nearest = from + offset;
                starts.push(if nearest - from < offset { nearest.next_up() } else { nearest }.min(to));
                let (scale, shift) = (speed * piece.scale, (start - piece.centre) * piece.scale);
                stretches.push(Stretch {
                    zero: from,
                    scale,
                    shift,
                    rows: first_row..numerators.len(),
                    origin,
                });
            }
            end = to;
        }
        let domain = [starts[0], end];
        starts.push(end);
        Self { starts: Knots::finely_indexed(starts), domain, ends, stretches, numerators, denominators }
    }

    #[inline]
    fn find(&self, t: f64) -> Option<usize> {
        (self.domain[0] < t && t < self.domain[1])
            .then(|| self.starts.find_among(self.starts.candidates(t), t))
    }

    #[cold]
    fn outside(&self, t: f64) -> [f64; D] {
        if t.is_nan() { [f64::NAN; D] } else { self.ends[usize::from(t > self.domain[0])] }
    }

    #[inline]
    pub(crate) fn eval(&self, t: f64) -> [f64; D] {
        let Some(index) = self.find(t) else { return self.outside(t) };
        let stretch = &self.stretches[index];
        let denominators = self.denominators.get(stretch.rows.clone());
        // A cubic's rows become a constant, so that its loop unrolls.
        match &self.numerators[stretch.rows.clone()] {
            cubic @ [_, _] => stretch.eval(cubic, denominators, [t])[0],
            rows => stretch.eval(rows, denominators, [t])[0],
        }
    }

    /// [`eval`](Self::eval), with one search for each run of points on the same stretch.
    pub(crate) fn eval_many(&self, ts: &[f64], points: &mut [[f64; D]]) {
        let mut done = 0;
        while let Some(&t) = ts.get(done) {
            let Some(index) = self.find(t) else {
                points[done] = self.outside(t);
                done += 1;
                continue;
            };
            let (stretch, [from, to]) = (&self.stretches[index], self.starts.interval(index));
            let within = from.max(self.domain[0].next_up())..to;
            let (ts, points) = (&ts[done..], &mut points[done..]);
            done +=
                match (&self.numerators[stretch.rows.clone()], self.denominators.get(stretch.rows.clone())) {
                    (cubic @ [_, _], None) => stretch.run(cubic, None, within, ts, points),
                    (rows, denominators) => stretch.run(rows, denominators, within, ts, points),
                };
        }
    }
}

impl<const D: usize> Stretch<D> {
    #[inline(always)]
    fn eval<const N: usize>(
        &self,
        numerators: &[[f64x2; D]],
        denominators: Option<&[[f64x2; 1]]>,
        mut places: [f64; N],
    ) -> [[f64; D]; N] {
        places.iter_mut().for_each(|t| *t = (*t - self.zero) * self.scale + self.shift);
        let mut points = horner(numerators, places);
        if let Some(rows) = denominators {
            for (point, [denominator]) in points.iter_mut().zip(horner(rows, places)) {
                point.iter_mut().for_each(|value| *value /= denominator);
            }
        }
        for point in &mut points {
            point.iter_mut().zip(self.origin).for_each(|(value, origin)| *value += origin);
        }
        points
    }

    /// Evaluates the leading `ts` that are `within` the stretch, and returns how many there are.
    #[inline(always)]
    fn run(
        &self,
        numerators: &[[f64x2; D]],
        denominators: Option<&[[f64x2; 1]]>,
        within: Range<f64>,
        ts: &[f64],
        points: &mut [[f64; D]],
    ) -> usize {
        let mut count = 0;
        let groups =
            ts.as_chunks::<POINTS>().0.iter().take_while(|group| group.iter().all(|t| within.contains(t)));
        for (&group, points) in groups.zip(points.as_chunks_mut().0) {
            *points = self.eval(numerators, denominators, group);
            count += POINTS;
        }
        for (&t, point) in ts[count..].iter().take_while(|t| within.contains(t)).zip(&mut points[count..]) {
            [*point] = self.eval(numerators, denominators, [t]);
            count += 1;
        }
        count
    }
}
