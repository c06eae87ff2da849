//! Curves and splines together with their basis, for `serde`.

use alloc::vec::Vec;

use nalgebra::Point;
use serde::{Deserialize, Deserializer, Serialize, de::Error as _};

use super::{Curve, Ends, Spline, SplineBuilder};
use crate::basis::{Error, Functions};

/// A [`Curve`] that keeps its basis, so that it can be stored: `{"basis": {"k": 0.3}, "controls": [[0, 0], …]}`.
///
/// Reading checks the parameters' ranges and the control points.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct CurveRecord<B, const D: usize> {
    basis: B,
    controls: Vec<Point<f64, D>>,
    #[serde(skip)]
    curve: Curve<D>,
}

impl<B: AsRef<Functions>, const D: usize> CurveRecord<B, D> {
    /// The record of the curve with these control points.
    ///
    /// # Errors
    /// As for [`Curve::from_slice`].
    pub fn new(basis: B, controls: &[Point<f64, D>]) -> Result<Self, Error> {
        Ok(Self { curve: Curve::from_slice(&basis, controls)?, controls: controls.to_vec(), basis })
    }

    /// The basis.
    pub fn basis(&self) -> &B {
        &self.basis
    }

    /// The curve.
    pub fn curve(&self) -> &Curve<D> {
        &self.curve
    }
}

impl<'de, B: AsRef<Functions> + Deserialize<'de>, const D: usize> Deserialize<'de> for CurveRecord<B, D> {
    fn deserialize<R: Deserializer<'de>>(reader: R) -> Result<Self, R::Error> {
        #[derive(Deserialize)]
        #[serde(rename = "CurveRecord", deny_unknown_fields)]
        struct Fields<B, const D: usize> {
            basis: B,
            controls: Vec<Point<f64, D>>,
        }
        let Fields { basis, controls } = Fields::deserialize(reader)?;
        Self::new(basis, &controls).map_err(R::Error::custom)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename = "SplineRecord", deny_unknown_fields)]
struct SplineFields<B, const D: usize> {
    basis: B,
    controls: Vec<Point<f64, D>>,
    ends: Ends,
    weights: Option<Vec<f64>>,
    knots: Option<Vec<f64>>,
}

/// A [`Spline`] on one basis that keeps the basis, so that it can be stored.
///
/// Its fields are `basis`, `controls`, `ends`, `weights` and `knots`. Reading checks all of them.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(transparent)]
pub struct SplineRecord<B, const D: usize> {
    fields: SplineFields<B, D>,
    #[serde(skip)]
    spline: Spline<D>,
}

impl<B: AsRef<Functions>, const D: usize> SplineRecord<B, D> {
    /// The record of the spline that `builder` describes.
    ///
    /// # Errors
    /// As for [`SplineBuilder::build`].
    pub fn new(basis: B, builder: SplineBuilder<'_, D>) -> Result<Self, Error> {
        let spline = builder.build(&basis)?;
        let [weights, knots] = [builder.weights, builder.knots].map(|list| list.map(<[f64]>::to_vec));
        Ok(Self {
            fields: SplineFields {
                basis,
                controls: builder.controls.to_vec(),
                ends: builder.ends,
                weights,
                knots,
            },
            spline,
        })
    }

    /// The basis.
    pub fn basis(&self) -> &B {
        &self.fields.basis
    }

    /// The spline.
    pub fn spline(&self) -> &Spline<D> {
        &self.spline
    }
}

impl<'de, B: AsRef<Functions> + Deserialize<'de>, const D: usize> Deserialize<'de> for SplineRecord<B, D> {
    fn deserialize<R: Deserializer<'de>>(reader: R) -> Result<Self, R::Error> {
        let SplineFields { basis, controls, ends, weights, knots } = SplineFields::deserialize(reader)?;
        let builder =
            SplineBuilder { controls: &controls, ends, weights: weights.as_deref(), knots: knots.as_deref() };
        Self::new(basis, builder).map_err(R::Error::custom)
    }
}
