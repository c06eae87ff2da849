use alloc::{vec, vec::Vec};
use core::ops::Range;

use nalgebra::{Point, SVector};

use super::Surface;
use crate::geometry::chain::Chain;

impl<const D: usize> Surface<D> {
    /// The points at every pair of one of `us` and one of `vs`, with a row for each of `us`.
    ///
    /// Each basis is evaluated once for each parameter, and a point then costs one short sum.
    ///
    /// # Panics
    /// If `points` does not have one entry for each pair.
    pub fn eval_grid(&self, us: &[f64], vs: &[f64], points: &mut [Point<f64, D>]) {
        assert_eq!(us.len() * vs.len(), points.len(), "the output must have one point for each pair");
        let columns = Columns::new(&self.v, vs);
        let mut curve = vec![SVector::zeros(); self.v.extended_count()];
        let mut denominators = Vec::new();
        for (&u, out) in us.iter().zip(points.chunks_mut(vs.len().max(1))) {
            let (segment, across) = self.u.blend(0, u);
            let rows = self.u.used(segment).zip(across);
            curve.fill(SVector::zeros());
            let Some(weights) = &self.weights else {
                for (row, value) in rows {
                    curve.iter_mut().zip(self.row(row)).for_each(|(sum, control)| *sum += control * value);
                }
                columns.sweep(&curve, out);
                continue;
            };
            let mut totals = vec![SVector::<f64, 1>::zeros(); curve.len()];
            for (row, value) in rows {
                for (column, weight) in weights[row * curve.len()..][..curve.len()].iter().enumerate() {
                    curve[column] += self.row(row)[column] * (value * weight);
                    totals[column].x += value * weight;
                }
            }
            denominators.resize(out.len(), Point::origin());
            columns.sweep(&curve, out);
            columns.sweep(&totals, &mut denominators);
            out.iter_mut().zip(&denominators).for_each(|(point, denominator)| *point /= denominator.x);
        }
    }
}

/// The control points that each value of `v` in a grid uses, and their values.
struct Columns {
    used: Vec<Range<usize>>,
    values: Vec<f64>,
    /// How many each uses, if that is the same for all.
    count: Option<usize>,
}

impl Columns {
    fn new(chain: &Chain, vs: &[f64]) -> Self {
        let mut used = Vec::with_capacity(vs.len());
        let mut values = Vec::new();
        for (segment, blend) in vs.iter().map(|&v| chain.blend(0, v)) {
            used.push(chain.used(segment));
            values.extend_from_slice(&blend[..chain.basis(segment).count()]);
        }
        let count = used.first().map(Range::len).filter(|&count| used.iter().all(|used| used.len() == count));
        Self { used, values, count }
    }

    /// The points of the curve with these control points.
    fn sweep<const D: usize>(&self, controls: &[SVector<f64, D>], out: &mut [Point<f64, D>]) {
        // The usual sizes become constants, so that their sums unroll.
        match self.count {
            Some(3) => self.sweep_with(|_| 3, controls, out),
            Some(4) => self.sweep_with(|_| 4, controls, out),
            _ => self.sweep_with(Range::len, controls, out),
        }
    }

    #[inline(always)]
    fn sweep_with<const D: usize>(
        &self,
        count: impl Fn(&Range<usize>) -> usize,
        controls: &[SVector<f64, D>],
        out: &mut [Point<f64, D>],
    ) {
        let mut rest = &self.values[..];
        for (point, used) in out.iter_mut().zip(&self.used) {
            let controls = &controls[used.start..][..count(used)];
            let (values, later) = rest.split_at(count(used));
            *point =
                (1..count(used)).fold(controls[0] * values[0], |sum, j| sum + controls[j] * values[j]).into();
            rest = later;
        }
    }
}
