//! Spline spaces, and the curves and surfaces on them, in `serde`. Reading makes every check that the constructors do.

use alloc::vec::Vec;

use nalgebra::Point;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error as _};

use super::bases::Bases;
use super::layout::Layout;
use super::transfer::Net;
use super::{BSpline, BSplineSurface, SplineSpace};
use crate::basis::{Error, Functions};

#[derive(Serialize, Deserialize)]
#[serde(rename = "SplineSpace", deny_unknown_fields)]
struct SpaceFields<B> {
    breaks: Vec<f64>,
    bases: Vec<B>,
    smoothness: Vec<i32>,
    #[serde(default)]
    periodic: bool,
    #[serde(default)]
    margins: [usize; 2],
}

/// A margin is stored plus this for each of its idle B-splines. A field of their own would spoil the records of formats that
/// store no field names.
const PER_IDLE: usize = 1 << 24;

#[derive(Serialize, Deserialize)]
#[serde(rename = "BSpline", deny_unknown_fields)]
struct CurveFields<S, const D: usize> {
    space: S,
    controls: Vec<Point<f64, D>>,
    weights: Option<Vec<f64>>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "BSplineSurface", deny_unknown_fields)]
struct SurfaceFields<U, V, const D: usize> {
    u: U,
    v: V,
    controls: Vec<Point<f64, D>>,
    weights: Option<Vec<f64>>,
}

impl<B: AsRef<Functions>> SpaceFields<B> {
    fn build(self) -> Result<SplineSpace<B>, Error> {
        let (margins, idle) =
            (self.margins.map(|own| own % PER_IDLE), self.margins.map(|own| own / PER_IDLE));
        let layout = Layout { margins, idle, ..Layout::new(self.breaks, &self.smoothness, self.periodic)? };
        let most = if self.periodic { 0 } else { layout.span_count() - 1 };
        let found = margins[0] + margins[1];
        if found > most {
            return Err(Error::TooMany { what: "spans in the margins", most, found });
        }
        let bases = Bases::listed(self.bases, layout.span_count())?;
        let inside = layout.inside();
        for (side, (end, span)) in
            [(inside.start, inside.start), (inside.end, inside.end - 1)].into_iter().enumerate()
        {
            // The knot there must come more often than it has idle B-splines.
            let repeats = (bases.get(span).as_ref().count() as i64 - 1 - i64::from(layout.smoothness[end]))
                .clamp(1, 16) as usize;
            let most = if margins[side] > 0 { repeats - 1 } else { 0 };
            if idle[side] > most {
                return Err(Error::TooMany { what: "idle B-splines", most, found: idle[side] });
            }
        }
        SplineSpace::assemble(layout, bases)
    }
}

impl<B: AsRef<Functions> + Serialize> Serialize for SplineSpace<B> {
    fn serialize<W: Serializer>(&self, writer: W) -> Result<W::Ok, W::Error> {
        let Self { layout, bases, .. } = self;
        let is_uniform = bases.choices.iter().all(|&choice| choice == bases.choices[0]);
        let written = if is_uniform { 1 } else { layout.span_count() };
        let fields = SpaceFields {
            breaks: layout.breaks.clone(),
            bases: (0..written).map(|span| bases.get(span)).collect(),
            smoothness: layout.joins(0..layout.span_count()).to_vec(),
            periodic: layout.is_periodic,
            margins: [0, 1].map(|side| layout.margins[side] + PER_IDLE * layout.idle[side]),
        };
        fields.serialize(writer)
    }
}

impl<'de, B: AsRef<Functions> + Deserialize<'de>> Deserialize<'de> for SplineSpace<B> {
    fn deserialize<R: Deserializer<'de>>(reader: R) -> Result<Self, R::Error> {
        SpaceFields::deserialize(reader)?.build().map_err(R::Error::custom)
    }
}

impl<B: AsRef<Functions> + Serialize, const D: usize> Serialize for BSpline<B, D> {
    fn serialize<W: Serializer>(&self, writer: W) -> Result<W::Ok, W::Error> {
        let weights = self.weights().map(<[f64]>::to_vec);
        CurveFields { space: self.space(), controls: self.controls().to_vec(), weights }.serialize(writer)
    }
}

impl<'de, B: AsRef<Functions> + Deserialize<'de>, const D: usize> Deserialize<'de> for BSpline<B, D> {
    fn deserialize<R: Deserializer<'de>>(reader: R) -> Result<Self, R::Error> {
        let CurveFields { space, controls, weights } = CurveFields::deserialize(reader)?;
        Self::assemble(space, &controls, weights.as_deref()).map_err(R::Error::custom)
    }
}

impl<U, V, const D: usize> Serialize for BSplineSurface<U, V, D>
where
    U: AsRef<Functions> + Serialize,
    V: AsRef<Functions> + Serialize,
{
    fn serialize<W: Serializer>(&self, writer: W) -> Result<W::Ok, W::Error> {
        let (u, v) = self.spaces();
        let weights = self.weights().map(<[f64]>::to_vec);
        SurfaceFields { u, v, controls: self.controls().to_vec(), weights }.serialize(writer)
    }
}

impl<'de, U, V, const D: usize> Deserialize<'de> for BSplineSurface<U, V, D>
where
    U: AsRef<Functions> + Deserialize<'de>,
    V: AsRef<Functions> + Deserialize<'de>,
{
    fn deserialize<R: Deserializer<'de>>(reader: R) -> Result<Self, R::Error> {
        let SurfaceFields { u, v, controls, weights } = SurfaceFields::deserialize(reader)?;
        Self::assemble(u, v, Net { points: controls, weights, columns: 1 }).map_err(R::Error::custom)
    }
}
