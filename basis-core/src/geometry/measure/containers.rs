//! A boxed curve, and a list of curves, as curves.

use alloc::{boxed::Box, vec::Vec};

use nalgebra::SVector;

use super::{ParametricCurve, Segment};

impl<C: ParametricCurve<D> + ?Sized, const D: usize> ParametricCurve<D> for Box<C> {
    fn segment_domain(&self, segment: usize) -> [f64; 2] {
        (**self).segment_domain(segment)
    }

    fn local_derivative(&self, segment: usize, order: usize, local: f64) -> SVector<f64, D> {
        (**self).local_derivative(segment, order, local)
    }

    fn segment_count(&self) -> usize {
        (**self).segment_count()
    }

    fn local_domain(&self, segment: usize) -> [f64; 2] {
        (**self).local_domain(segment)
    }

    fn local_breaks(&self, segment: usize) -> Vec<f64> {
        (**self).local_breaks(segment)
    }

    fn locate(&self, t: f64) -> (usize, f64) {
        (**self).locate(t)
    }
}

/// Curves end to end: number j runs over [j, j + 1]. There must be at least one.
impl<C: ParametricCurve<D>, const D: usize> ParametricCurve<D> for Vec<C> {
    fn segment_domain(&self, segment: usize) -> [f64; 2] {
        [segment as f64, (segment + 1) as f64]
    }

    fn local_derivative(&self, segment: usize, order: usize, local: f64) -> SVector<f64, D> {
        let curve = &self[segment];
        if curve.segment_count() == 1 {
            curve.local_derivative(0, order, local)
        } else {
            curve.derivative(order, local)
        }
    }

    fn segment_count(&self) -> usize {
        self.len()
    }

    fn local_domain(&self, segment: usize) -> [f64; 2] {
        let curve = &self[segment];
        if curve.segment_count() == 1 { curve.local_domain(0) } else { curve.domain() }
    }

    fn local_breaks(&self, segment: usize) -> Vec<f64> {
        let curve = &self[segment];
        if curve.segment_count() == 1 {
            return curve.local_breaks(0);
        }
        let starts =
            Segment::all(curve).flat_map(|part| part.stretches().map(move |[from, _]| part.global(from)));
        starts.chain([curve.domain()[1]]).collect()
    }
}
