//! The polynomials of many segments end to end, each of its own degree: a spline in its fastest form.

use alloc::vec::Vec;
use core::{array, ops::Range};

use super::{Polynomials, one_point::horner};
use crate::kernel::knots::Knots;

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
    numerators: Vec<[f64; D]>,
    /// Empty if the denominator is 1.
    denominators: Vec<f64>,
}

/// A segment, as a factor for each function of its basis.
pub(crate) struct Segment<'a, const D: usize> {
    pub span: [f64; 2],
    pub basis: &'a Polynomials,
    pub origin: [f64; D],
    pub numerator: Vec<[f64; D]>,
    pub denominator: Option<Vec<f64>>,
}

impl<const D: usize> Concatenation<D> {
    pub(crate) fn new<'a>(segments: impl Iterator<Item = Segment<'a, D>>, ends: [[f64; D]; 2]) -> Self {
        let (mut starts, mut stretches, mut end) = (Vec::new(), Vec::new(), 0.0);
        let (mut numerators, mut denominators) = (Vec::new(), Vec::new());
        for Segment { span: [from, to], basis, origin, numerator, denominator } in segments {
            let start = basis.domain[0];
            let speed = (basis.domain[1] - start) / (to - from);
            for (index, piece) in basis.pieces.iter().enumerate() {
                let first_row = numerators.len();
                for row in basis.rows(index, basis.width).chunks_exact(basis.width) {
                    numerators.push(array::from_fn(|axis| {
                        row.iter().zip(&numerator).map(|(c, p)| c * p[axis]).sum()
                    }));
                    denominators.extend(
                        denominator.iter().map(|ws| row.iter().zip(ws).map(|(c, w)| c * w).sum::<f64>()),
                    );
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
        Self { starts: Knots::new(starts), domain, ends, stretches, numerators, denominators }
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
            cubic @ [_, _, _, _] => stretch.eval(cubic, denominators, t),
            rows => stretch.eval(rows, denominators, t),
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
                    (cubic @ [_, _, _, _], None) => stretch.run(cubic, None, within, ts, points),
                    (rows, denominators) => stretch.run(rows, denominators, within, ts, points),
                };
        }
    }
}

impl<const D: usize> Stretch<D> {
    #[inline(always)]
    fn eval(&self, numerators: &[[f64; D]], denominators: Option<&[f64]>, t: f64) -> [f64; D] {
        let x = (t - self.zero) * self.scale + self.shift;
        let (even, odd) = horner::<D>(numerators.as_flattened(), D, 0..D, x);
        let mut offset: [f64; D] = array::from_fn(|axis| even[axis] + odd[axis]);
        if let Some(rows) = denominators {
            let ([even], [odd]) = horner::<1>(rows, 1, 0..1, x);
            offset = offset.map(|value| value / (even + odd));
        }
        array::from_fn(|axis| self.origin[axis] + offset[axis])
    }

    /// Evaluates the leading `ts` that are `within` the stretch, and returns how many there are.
    #[inline(always)]
    fn run(
        &self,
        numerators: &[[f64; D]],
        denominators: Option<&[f64]>,
        within: Range<f64>,
        ts: &[f64],
        points: &mut [[f64; D]],
    ) -> usize {
        let mut count = 0;
        for (&t, point) in ts.iter().zip(points).take_while(|(t, _)| within.contains(t)) {
            *point = self.eval(numerators, denominators, t);
            count += 1;
        }
        count
    }
}
