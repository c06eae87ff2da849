//! A curve as DXF, as a table and as a picture.

use basis_core::ParametricCurve;
use basis_core::nalgebra::Point;

use super::build::{AnyCurve, Built, Kind};
use super::{Curve, tolerance_for};
use crate::export::dxf::{Entity, Vertex};
use crate::failure::{Failure, Outcome};
use crate::output::{csv_line, note, number};
use crate::picture::figure::{comb, figure, polygon, project};
use crate::picture::{Mark, Pen};
use crate::points::Table;

/// The default tolerance for cubics, as a fraction of the curve's size. The help of `--tolerance` states it.
const CUBIC_TOLERANCE: f64 = 1e-6;
/// The same for polylines and tables, which need many more points for a given tolerance.
const POLYLINE_TOLERANCE: f64 = 1e-4;
/// A polyline is closed if its ends are within this fraction of its size. A chosen allowance for rounding.
const CLOSING_GAP: f64 = 1e-12;

impl Curve {
    /// There are several if the curve jumps, or is too long for one.
    pub(super) fn entities<const D: usize>(&self, built: &Built<D>) -> Outcome<Vec<Entity>> {
        let entities = if self.polyline {
            self.polylines(&built.curve)?
        } else if let Some(exact) = built.nurbs.as_ref().and_then(Entity::from_nurbs) {
            exact
        } else {
            self.cubics(&built.curve)?.iter().flat_map(|run| Entity::from_cubics(run)).collect()
        };
        if entities.len() > 1 {
            note(&format!(
                "the curve is written in {} parts, since it jumps or has more points than a DXF spline can count",
                entities.len()
            ));
        }
        Ok(entities)
    }

    fn polylines<const D: usize>(&self, curve: &AnyCurve<D>) -> Outcome<Vec<Entity>> {
        let tolerance = tolerance_for(curve, self.tolerance, POLYLINE_TOLERANCE);
        let (points, closing_gap) = (curve.flatten(tolerance)?, tolerance_for(curve, None, CLOSING_GAP));
        if points.iter().any(|(_, point)| D > 2 && point[2] != 0.0) {
            return Err(Failure::Input("--polyline needs a curve in the plane z = 0".into()));
        }
        let polyline = |run: &[(f64, Point<f64, D>)]| {
            let mut vertices: Vec<_> =
                run.iter().map(|(_, point)| Vertex::straight([point[0], point[1]].into())).collect();
            let end = vertices.pop().map(|vertex| vertex.point).unwrap_or_default();
            Entity::polyline(vertices, end, closing_gap)
        };
        // At a jump two vertices have the same t, but so may those of a very short span.
        let is_jump = |t: f64| {
            let (segment, local) = curve.locate(t);
            let end_before = || curve.local_derivative(segment - 1, 0, curve.local_domain(segment - 1)[1]);
            segment > 0
                && (curve.local_derivative(segment, 0, local) - end_before()).norm() > tolerance / 10.0
        };
        Ok(points.chunk_by(|a, b| a.0 != b.0 || !is_jump(a.0)).map(polyline).collect())
    }

    /// A run of cubics for each part of the curve between its jumps.
    fn cubics<const D: usize>(&self, curve: &AnyCurve<D>) -> Outcome<Vec<Vec<[Point<f64, D>; 4]>>> {
        let tolerance = tolerance_for(curve, self.tolerance, CUBIC_TOLERANCE);
        // The cubics keep a tenth of the tolerance spare.
        Ok(curve
            .to_cubics(tolerance)?
            .chunk_by(|a, b| (a[3] - b[0]).norm() <= tolerance / 10.0)
            .map(Vec::from)
            .collect())
    }

    pub(super) fn table_of<const D: usize>(&self, curve: &AnyCurve<D>) -> Outcome<String> {
        let rows = curve.flatten(tolerance_for(curve, self.tolerance, POLYLINE_TOLERANCE))?.into_iter();
        let rows = rows.map(|(t, point)| csv_line([t].into_iter().chain(point.iter().copied()).map(number)));
        let head = csv_line(["t", "x", "y", "z"][..=D].iter().map(|&name| name.into()));
        Ok([head].into_iter().chain(rows).collect())
    }

    pub(super) fn picture<const D: usize>(
        &self,
        curves: &[Built<D>],
        labels: &[String],
        tables: &[Table],
    ) -> Outcome<crate::picture::Picture> {
        let mut marks = Vec::new();
        for (Built { curve, .. }, pen) in curves.iter().zip((0..).map(Pen::series)) {
            if self.comb {
                marks.extend(comb(curve, pen));
            }
            for run in self.cubics(curve)? {
                marks
                    .push(Mark::Cubics(run.iter().map(|cubic| cubic.each_ref().map(project)).collect(), pen));
            }
        }
        let mut polygons: Vec<Vec<_>> = tables
            .iter()
            .filter(|_| self.polygon)
            .map(|table| table.points::<D>().iter().map(project).collect())
            .collect();
        polygons.dedup();
        marks.extend(
            polygons
                .into_iter()
                .flat_map(|places| polygon(places, self.spline == Some(Kind::Closed)))
                .filter(|mark| !self.through.is_asked() || matches!(mark, Mark::Dot(..))),
        );
        let legend: Vec<(String, Pen)> =
            labels.iter().filter(|label| !label.is_empty()).cloned().zip((0..).map(Pen::series)).collect();
        Ok(figure(marks, true, &legend))
    }
}
