//! Drawings to scale: curves with their control polygons and curvature combs.

use basis_core::ParametricCurve;
use basis_core::nalgebra::{Point, SVector, Vector2, Vector3};

use super::{GREY, INK, Mark, Pen, Picture, Place};

const SIZE: f64 = 520.0;
const MARGIN: f64 = 24.0;
/// A drawing smaller than this is taken for a point, and is not enlarged.
const LEAST_EXTENT: f64 = 1e-200;

// The comb's proportions are a matter of looks.
const TEETH_PER_SEGMENT: u32 = 24;
const FEWEST_TEETH: u32 = 80;
const MOST_TEETH: u32 = 600;
/// The length of a tooth at the curvature that sets the scale, as a fraction of the curve's extent.
const TOOTH_LENGTH: f64 = 0.12;
/// No tooth is more than this many times as long.
const LONGEST_TOOTH: f64 = 2.0;
/// The least curvature that sets the scale, for an extent of 1, so that a straight curve's rounding is not magnified.
const LEAST_CURVATURE: f64 = 1e-6;

/// The directions of the page's x and y, and of the viewer, for things in space.
pub fn view() -> [Vector3<f64>; 3] {
    let toward = Vector3::new(0.55, -0.7, 0.46).normalize();
    let right = Vector3::z().cross(&toward).normalize();
    [right, toward.cross(&right), toward]
}

/// A plane point as it is, and a point in space as the [`view`] shows it.
pub fn project<const D: usize>(point: &Point<f64, D>) -> Place {
    if D == 2 {
        return Place::new(point[0], point[1]);
    }
    let [right, up, _] = view();
    let point = Vector3::from_column_slice(point.coords.as_slice());
    Place::new(right.dot(&point), up.dot(&point))
}

pub fn polygon(places: Vec<Place>, is_closed: bool) -> Vec<Mark> {
    let line = Mark::Line(
        [&places[..], &places[..usize::from(is_closed)]].concat(),
        Pen { dash: Some(4.0), ..Pen::new(GREY, 1.0) },
    );
    [line].into_iter().chain(places.into_iter().map(|place| Mark::Dot(place, INK))).collect()
}

/// Teeth at even distances, away from the centre of curvature and as long as the curvature is large.
pub fn comb<const D: usize>(curve: &impl ParametricCurve<D>, pen: Pen) -> Vec<Mark> {
    let lengths = curve.arc_length();
    let count = (TEETH_PER_SEGMENT * curve.segment_count() as u32).clamp(FEWEST_TEETH, MOST_TEETH);
    let tooth = |index: u32| {
        let t = lengths.parameter(lengths.total() * f64::from(index) / f64::from(count));
        let tangent = curve.tangent(t)?;
        let bend = curve.derivative(2, t);
        let inward = (bend - tangent * tangent.dot(&bend)).try_normalize(0.0).unwrap_or(SVector::zeros());
        Some((curve.eval(t), inward * -curve.curvature(t)?.abs()))
    };
    let teeth: Vec<(Point<f64, D>, SVector<f64, D>)> = (0..=count).filter_map(tooth).collect();
    // The curvature's 95th percentile sets the scale, so that one cusp does not flatten all the rest.
    let mut sizes: Vec<f64> = teeth.iter().map(|(_, tooth)| tooth.norm()).collect();
    sizes.sort_by(f64::total_cmp);
    let bounds = curve.bounding_box();
    let extent = (bounds.max - bounds.min).norm();
    let Some(usual) = sizes.get(sizes.len() * 19 / 20).map(|size| size.max(LEAST_CURVATURE / extent)) else {
        return Vec::new();
    };
    let tips: Vec<Place> = teeth
        .iter()
        .map(|(point, tooth)| point + (tooth / usual).cap_magnitude(LONGEST_TOOTH) * (TOOTH_LENGTH * extent))
        .map(|tip| project(&tip))
        .collect();
    let thin = Pen::new(pen.colour.map(|channel| 255 - (255 - channel) / 2), 0.7);
    let lines = teeth.iter().zip(&tips).map(|((point, _), &tip)| Mark::Line(vec![project(point), tip], thin));
    lines.collect::<Vec<_>>().into_iter().chain([Mark::Line(tips, thin)]).collect()
}

/// A picture that just holds `marks`. `y_up` is false for the coordinates of an SVG drawing.
pub fn figure(marks: Vec<Mark>, y_up: bool, legend: &[(String, Pen)]) -> Picture {
    let places = |mark: &Mark| match mark {
        Mark::Line(places, _) | Mark::Facet(places, _) => places.clone(),
        Mark::Cubics(cubics, _) => cubics
            .iter()
            .flat_map(|cubic| (0..=16).map(|step| on_cubic(cubic, f64::from(step) / 16.0)))
            .collect(),
        Mark::Dot(place, _) => vec![*place],
    };
    let (low, high) = marks
        .iter()
        .flat_map(places)
        .map(|place| (place, place))
        .reduce(|a, b| (a.0.inf(&b.0), a.1.sup(&b.1)))
        .unwrap_or_default();
    let extent = high - low;
    let zoom = if extent.max() > LEAST_EXTENT { SIZE / extent.max() } else { 1.0 };
    let scale = Vector2::new(zoom, if y_up { -zoom } else { zoom });
    let size = (extent * zoom).add_scalar(2.0 * MARGIN).map(f64::ceil);
    let offset = size / 2.0 - (low.coords + extent / 2.0).component_mul(&scale);
    let mut picture =
        Picture { size: [size.x as u32, size.y as u32], world: marks, scale, offset, ..Picture::default() };
    picture.legend(MARGIN, legend);
    picture
}

fn on_cubic(&[a, b, c, d]: &[Place; 4], s: f64) -> Place {
    let (ab, bc, cd) = (a.lerp(&b, s), b.lerp(&c, s), c.lerp(&d, s));
    ab.lerp(&bc, s).lerp(&bc.lerp(&cd, s), s)
}
