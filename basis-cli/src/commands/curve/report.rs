//! What `basis curve` measures.

use std::fmt;

use basis_core::nalgebra::{Point, SVector};
use basis_core::{Beyond, BoundingBox, Nearest, ParametricCurve};
use serde_json::{Value, json};

use crate::failure::{Failure, Outcome};
use crate::output::number;
use crate::points::LARGEST;

pub struct Report<const D: usize> {
    domain: [f64; 2],
    length: f64,
    bounds: BoundingBox<D>,
    continuity: Option<[i32; 2]>,
    places: Vec<Place<D>>,
    nearest: Option<Nearest<D>>,
}

struct Place<const D: usize> {
    t: f64,
    point: Point<f64, D>,
    tangent: Option<SVector<f64, D>>,
    curvature: Option<f64>,
}

impl<const D: usize> Place<D> {
    fn new(curve: &impl ParametricCurve<D>, t: f64, beyond: Option<Beyond>) -> Self {
        let [start, end] = curve.domain();
        let inside = |own: f64| Self {
            t,
            point: curve.eval(own),
            tangent: curve.tangent(own),
            curvature: curve.curvature(own),
        };
        match beyond.filter(|_| !(start..=end).contains(&t)) {
            None => inside(t),
            Some(Beyond::Wrap) => inside(start + (t - start).rem_euclid(end - start)),
            Some(beyond) => {
                let [point, velocity, bend] =
                    [0, 1, 2].map(|order| curve.derivative_beyond(order, t, beyond));
                let tangent = velocity.try_normalize(0.0);
                let across = |along: SVector<f64, D>| match D {
                    2 => along[0] * bend[1] - along[1] * bend[0],
                    _ => (bend - along * along.dot(&bend)).norm(),
                };
                Self {
                    t,
                    point: point.into(),
                    tangent,
                    curvature: tangent.map(|along| across(along) / velocity.norm_squared()),
                }
            }
        }
    }
}

impl<const D: usize> Report<D> {
    pub fn new(
        curve: &impl ParametricCurve<D>,
        continuity: Option<[i32; 2]>,
        (ts, beyond): (&[f64], Option<Beyond>),
        target: &[f64],
    ) -> Outcome<Self> {
        let domain @ [start, end] = curve.domain();
        if let Some(t) = ts.iter().find(|t| !(start..=end).contains(*t) && beyond.is_none()) {
            return Err(Failure::Input(format!(
                "t = {t} is outside the curve's domain [{start}, {end}]; --beyond wraps or extends it"
            )));
        }
        let nearest = match <[f64; D]>::try_from(target) {
            _ if target.is_empty() => None,
            Ok(target) if target.iter().all(|value| value.abs() <= LARGEST) => {
                Some(curve.nearest(&target.into()))
            }
            _ => {
                return Err(Failure::Usage(format!(
                    "--nearest needs {D} coordinates for this curve, each within {LARGEST:e}"
                )));
            }
        };
        let places = ts.iter().map(|&t| Place::new(curve, t, beyond)).collect();
        Ok(Self { domain, length: curve.length(), bounds: curve.bounding_box(), continuity, places, nearest })
    }

    pub fn to_json(&self) -> String {
        // Adding 0.0 turns −0 into 0.
        let list = |vector: &SVector<f64, D>| vector.iter().map(|value| value + 0.0).collect::<Value>();
        let place = |place: &Place<D>| {
            json!({
                "t": place.t,
                "point": list(&place.point.coords),
                "tangent": place.tangent.as_ref().map(list),
                "curvature": place.curvature.map(|value| value + 0.0),
            })
        };
        let nearest = self.nearest.map(
            |nearest| json!({"t": nearest.t, "distance": nearest.distance, "point": list(&nearest.point.coords)}),
        );
        let continuity = self
            .continuity
            .map(|[parametric, geometric]| json!({"parametric": parametric, "geometric": geometric}));
        let report = json!({
            "length": self.length,
            "at": self.places.iter().map(place).collect::<Value>(),
            "nearest": nearest,
            "domain": self.domain,
            "bounds": {"min": list(&self.bounds.min.coords), "max": list(&self.bounds.max.coords)},
            "continuity": continuity,
        });
        format!("{report:#}")
    }
}

impl<const D: usize> fmt::Display for Report<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tuple = |vector: &SVector<f64, D>| {
            format!("({})", vector.iter().copied().map(number).collect::<Vec<_>>().join(", "))
        };
        writeln!(f, "domain  [{}, {}]\nlength  {}", self.domain[0], self.domain[1], number(self.length))?;
        writeln!(f, "bounds  {} to {}", tuple(&self.bounds.min.coords), tuple(&self.bounds.max.coords))?;
        if let Some([parametric, geometric]) = self.continuity {
            writeln!(f, "joins   C{parametric}, G{geometric}")?;
        }
        for place in &self.places {
            let point = tuple(&place.point.coords);
            let tangent = place.tangent.as_ref().map_or("none".into(), tuple);
            let curvature = place.curvature.map_or("unbounded".into(), number);
            writeln!(f, "t = {}: point {point}, tangent {tangent}, curvature {curvature}", place.t)?;
        }
        if let Some(nearest) = &self.nearest {
            let point = tuple(&nearest.point.coords);
            writeln!(f, "nearest {point} at t = {}, distance {}", nearest.t, number(nearest.distance))?;
        }
        Ok(())
    }
}
