//! `serde` for segments, in the form of the command's JSON. Reading checks the ranges.

use basis_core::nalgebra::Point2;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error as _};

use crate::{Elastica, Segment};

fn check(segment: &Segment) -> Result<(), &'static str> {
    let (numbers, holds, rule) = match *segment {
        Segment::Line { from, to } => {
            (vec![from.x, from.y, to.x, to.y], from != to, "a line needs two different ends")
        }
        Segment::Arc { center, radius, start_angle, sweep } => (
            vec![center.x, center.y, radius, start_angle, sweep],
            radius > 0.0 && sweep != 0.0,
            "an arc needs radius > 0 and sweep ≠ 0",
        ),
        Segment::Elastica(Elastica { k, s0, ell, scale, phi, x0, y0 }) => (
            vec![k, s0, ell, scale, phi, x0, y0],
            k >= 0.0 && scale > 0.0 && ell != 0.0,
            "an elastica needs k ≥ 0, scale > 0 and ell ≠ 0",
        ),
    };
    if !numbers.iter().all(|number| number.is_finite()) {
        return Err("a segment's numbers must be finite");
    }
    if holds { Ok(()) } else { Err(rule) }
}

/// Implements the traits through a form that mirrors the type.
macro_rules! checked {
    ($name:ty, $form:ty, $to_segment:expr) => {
        impl Serialize for $name {
            fn serialize<W: Serializer>(&self, writer: W) -> Result<W::Ok, W::Error> {
                <$form>::serialize(self, writer)
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<R: Deserializer<'de>>(reader: R) -> Result<Self, R::Error> {
                let read = <$form>::deserialize(reader)?;
                check(&$to_segment(read)).map(|()| read).map_err(R::Error::custom)
            }
        }
    };
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Elastica")]
struct ElasticaForm {
    k: f64,
    s0: f64,
    ell: f64,
    scale: f64,
    phi: f64,
    x0: f64,
    y0: f64,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Segment", tag = "kind", rename_all = "lowercase")]
enum SegmentForm {
    Line { from: Point2<f64>, to: Point2<f64> },
    Arc { center: Point2<f64>, radius: f64, start_angle: f64, sweep: f64 },
    Elastica(Elastica),
}

checked!(Elastica, ElasticaForm, Segment::Elastica);
checked!(Segment, SegmentForm, std::convert::identity);
