//! A fit as DXF, and as a picture.

use std::path::Path;

use basis_core::ParametricCurve;
use basis_elastica::{Fit, Segment};

use super::input::Input;
use super::{Elastica, Fitted};
use crate::commands::curve::tolerance_for;
use crate::drawing::Units;
use crate::export::dxf::{self, Entity, Vertex};
use crate::failure::Outcome;
use crate::output::{note, save};
use crate::picture::figure::figure;
use crate::picture::{INK, Mark, Pen, Picture, Place};

impl Elastica {
    /// How far a file may be from a piece: `fraction` of its size, but no more than the fit leaves of the tolerance.
    fn allowance(&self, fit: &Fit, fraction: f64) -> f64 {
        let [finest, usual] = [1e-12, fraction].map(|fraction| tolerance_for(&fit.segment, None, fraction));
        self.tolerance.map_or(usual, |tolerance| usual.min(tolerance - fit.distance).max(finest))
    }

    fn cubics(&self, fit: &Fit) -> Outcome<Vec<[Place; 4]>> {
        Ok(fit.segment.to_cubics(self.allowance(fit, 1e-6))?)
    }

    fn entities(&self, fit: &Fit) -> Outcome<Vec<Entity>> {
        Ok(match fit.segment {
            Segment::Line { from, to } => vec![Entity::Line([from, to])],
            Segment::Arc { center, radius, start_angle, sweep } => {
                Entity::arcs(center, radius, start_angle, sweep)
            }
            _ => Entity::from_cubics(&self.cubics(fit)?),
        })
    }

    fn polyline(&self, pieces: &[Fit]) -> Outcome<Entity> {
        let mut vertices = Vec::new();
        for fit in pieces {
            if let Segment::Arc { center, radius, start_angle, sweep } = fit.segment {
                vertices.extend(Vertex::along_arc(center, radius, start_angle, sweep));
            } else {
                let points = fit.segment.flatten(self.allowance(fit, 1e-4))?;
                vertices.extend(points[..points.len() - 1].iter().map(|&(_, point)| Vertex::straight(point)));
            }
        }
        let segments: Vec<Segment> = pieces.iter().map(|fit| fit.segment).collect();
        Ok(Entity::polyline(
            vertices,
            segments[segments.len() - 1].eval(1.0),
            tolerance_for(&segments, None, 1e-8),
        ))
    }

    pub(super) fn save_dxf(&self, path: &Path, input: &Input, paths: &[Fitted]) -> Outcome {
        let mut entities = Vec::new();
        for Fitted { pieces, .. } in paths.iter().filter(|path| !path.pieces.is_empty()) {
            if self.polyline {
                entities.push(self.polyline(pieces)?);
            } else {
                pieces.iter().try_for_each(|fit| self.entities(fit).map(|more| entities.extend(more)))?;
            }
        }
        let file = path.display();
        match (input, self.units) {
            (Input::Drawn { .. }, None) => note(&format!(
                "{file} keeps the drawing's coordinates, with y down, so CAD programs show it mirrored; --units turns y up"
            )),
            (Input::Drawn { drawing, .. }, Some(_)) => {
                entities.iter_mut().for_each(|entity| entity.turn_over(drawing.height.unwrap_or(0.0)));
            }
            (Input::Sampled { .. }, _) => {}
        }
        if self.units == Some(Units::Px) {
            note(&format!("{file} states no units, since DXF has none for pixels"));
        }
        save(path, dxf::render(&entities, self.units))
    }

    /// The input as a broad pale line, and the pieces over it in alternating colours.
    pub(super) fn picture(&self, input: &Input, paths: &[Fitted]) -> Outcome<Picture> {
        let (pale, mut marks) = (Pen::new([205; 3], 7.0), Vec::new());
        match input {
            Input::Drawn { drawing, .. } => {
                for (subpath, _) in
                    drawing.subpaths.iter().zip(paths).filter(|(_, path)| !path.pieces.is_empty())
                {
                    let tolerance = tolerance_for(&subpath.pieces, None, 1e-5);
                    marks.push(Mark::Cubics(subpath.pieces.to_cubics(tolerance)?, pale));
                }
            }
            Input::Sampled { points, .. } => marks.push(Mark::Line(points.clone(), pale)),
        }
        for (fit, index) in paths.iter().flat_map(|path| &path.pieces).zip(0..) {
            marks.push(Mark::Cubics(self.cubics(fit)?, Pen::series(index % 2)));
        }
        for Fitted { pieces, .. } in paths {
            let starts = pieces.iter().map(|fit| fit.segment.eval(0.0));
            let end = pieces.last().map(|fit| fit.segment.eval(1.0));
            marks.extend(starts.chain(end).map(|place| Mark::Dot(place, INK)));
        }
        Ok(figure(marks, matches!(input, Input::Sampled { .. }), &[]))
    }
}
