//! A borrowed or boxed curve, and a list of curves, as curves.

use alloc::{boxed::Box, vec::Vec};

use nalgebra::{Point, SVector};

use super::{BoundingBox, CurveSegment, Nearest, ParametricCurve};
use crate::basis::Error;

/// Each method calls that of the curve behind the pointer, which may have a better one than the default.
macro_rules! forward {
    ($($method:ident($($argument:ident: $kind:ty),*) -> $result:ty;)*) => {
        $(#[inline]
        fn $method(&self, $($argument: $kind),*) -> $result {
            (**self).$method($($argument),*)
        })*
    };
}

macro_rules! implement_for_pointers {
    ($($pointer:ty),*) => {
        $(impl<C: ParametricCurve<D> + ?Sized, const D: usize> ParametricCurve<D> for $pointer {
            forward! {
                segment_domain(segment: usize) -> [f64; 2];
                local_derivative(segment: usize, order: usize, local: f64) -> SVector<f64, D>;
                segment_count() -> usize;
                local_domain(segment: usize) -> [f64; 2];
                local_breaks(segment: usize) -> Vec<f64>;
                locate(t: f64) -> (usize, f64);
                domain() -> [f64; 2];
                eval(t: f64) -> Point<f64, D>;
                derivative(order: usize, t: f64) -> SVector<f64, D>;
                tangent(t: f64) -> Option<SVector<f64, D>>;
                curvature(t: f64) -> Option<f64>;
                length() -> f64;
                nearest(target: &Point<f64, D>) -> Nearest<D>;
                bounding_box() -> BoundingBox<D>;
                flatten(tolerance: f64) -> Result<Vec<(f64, Point<f64, D>)>, Error>;
                to_cubics(tolerance: f64) -> Result<Vec<[Point<f64, D>; 4]>, Error>;
            }
        })*
    };
}

implement_for_pointers!(&C, Box<C>);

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
        let starts = CurveSegment::all(curve)
            .flat_map(|part| part.stretches().map(move |[from, _]| part.global(from)));
        starts.chain([curve.domain()[1]]).collect()
    }
}
