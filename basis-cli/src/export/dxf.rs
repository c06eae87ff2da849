use basis_core::nalgebra::Point;
use dxf::entities::{Entity, EntityType, Spline};
use dxf::enums::{AcadVersion, Units};

use crate::failure::{Failure, Outcome};

/// A drawing with one cubic SPLINE for each chain of Béziers.
///
/// A closed curve is a clamped spline whose ends coincide. It is not flagged as closed, since readers
/// differ on whether that flag wraps the control points around.
pub fn render<const D: usize>(chains: &[Vec<[Point<f64, D>; 4]>]) -> Outcome<Vec<u8>> {
    let mut drawing = dxf::Drawing::new();
    drawing.header.version = AcadVersion::R2000;
    drawing.header.default_drawing_units = Units::Unitless;
    for cubics in chains {
        let points = [cubics[0][0]].into_iter().chain(cubics.iter().flat_map(|cubic| cubic[1..].to_vec()));
        let inner = (0..=cubics.len()).flat_map(|knot| [knot as f64; 3]);
        let mut spline = Spline {
            degree_of_curve: 3,
            control_points: points
                .map(|point| dxf::Point::new(point[0], point[1], if D > 2 { point[2] } else { 0.0 }))
                .collect(),
            knot_values: [0.0].into_iter().chain(inner).chain([cubics.len() as f64]).collect(),
            ..Spline::default()
        };
        spline.set_is_planar(D == 2);
        drawing.add_entity(Entity::new(EntityType::Spline(spline)));
    }
    let mut bytes = Vec::new();
    drawing.save(&mut bytes).map_err(|cause| Failure::Input(format!("cannot make the DXF: {cause}")))?;
    Ok(bytes)
}
