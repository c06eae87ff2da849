//! The control points and weights of a curve on a chain.

use alloc::vec::Vec;

use nalgebra::{Point, SVector};

use super::Chain;
use super::weighted::{Weighted, combine};
use crate::basis::Error;
use crate::geometry::measure::map;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Controls<const D: usize> {
    pub points: Vec<Point<f64, D>>,
    pub weights: Option<Vec<f64>>,
    /// The points with their reflections or repetitions.
    pub extended: Vec<SVector<f64, D>>,
    pub extended_weights: Option<Vec<f64>>,
}

impl<const D: usize> Controls<D> {
    pub(crate) fn new(
        chain: &Chain,
        points: &[Point<f64, D>],
        weights: Option<&[f64]>,
    ) -> Result<Self, Error> {
        Error::check_points(points)?;
        if let Some(weights) = weights {
            Error::check_count("weights", points.len(), weights.len())?;
            Error::check_finite("weight", weights)?;
        }
        let source = |index: usize| chain.source(points.len(), index).0;
        let extend =
            |weights: &[f64]| (0..chain.extended_count()).map(|index| weights[source(index)]).collect();
        let controls = Self {
            points: points.to_vec(),
            weights: weights.map(<[f64]>::to_vec),
            extended: chain.extend(&points.iter().map(|point| point.coords).collect::<Vec<_>>(), weights),
            extended_weights: weights.map(extend),
        };
        for segment in 0..chain.segments {
            if let Some((local, control)) =
                controls.weighted(chain, segment).and_then(|weighted| weighted.pole())
            {
                let t = map(local, chain.basis(segment).domain(), chain.span(segment));
                return Err(Error::VanishingDenominator {
                    t,
                    point: source(chain.used(segment).start + control),
                });
            }
        }
        Ok(controls)
    }

    #[inline]
    fn weighted<'a>(&'a self, chain: &'a Chain, segment: usize) -> Option<Weighted<'a>> {
        Some(Weighted { chain, segment, weights: &self.extended_weights.as_ref()?[chain.used(segment)] })
    }

    pub(crate) fn local_breaks(&self, chain: &Chain, segment: usize) -> Vec<f64> {
        match self.weighted(chain, segment) {
            Some(weighted) => weighted.breaks(),
            None => chain.basis(segment).table()[0].breaks().collect(),
        }
    }

    #[inline]
    pub(crate) fn local_derivative(
        &self,
        chain: &Chain,
        segment: usize,
        order: usize,
        local: f64,
    ) -> SVector<f64, D> {
        let points = &self.extended[chain.used(segment)];
        match self.weighted(chain, segment) {
            Some(weighted) => weighted.derivative(points, order, local),
            None => combine(&chain.values(segment, order, local), points, chain.total(order)),
        }
    }
}
