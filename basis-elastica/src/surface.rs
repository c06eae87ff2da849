//! Rationalising a surface for a hot blade (the paper's Fig. 9).

use basis_core::nalgebra::{Matrix3, Point3, Vector2, Vector3};
use basis_core::{ParametricCurve, Surface};

use crate::fit::{Pendulum, Search, Task};
use crate::outline::LARGEST;
use crate::{Error, Fit, FitOptions, Outline};

// These values are chosen, not derived.
/// A curve's plane is fitted to the ends of this many equal steps along it.
const STEPS: u32 = 64;
/// A shorter curve, relative to its coordinates, is only rounding.
const LEAST_LENGTH: f64 = 1e-13;
/// With a shorter chord, as a fraction of its length, a curve is closed and its chord has no direction.
const LEAST_CHORD: f64 = 1e-9;
/// The scatter given to the chord. It is more than the points can have, so that the chord becomes the plane's x axis.
const CHORD_SCATTER: f64 = 100.0;
/// Less scatter than this in a direction counts as none.
const LEAST_SCATTER: f64 = 1e-13;
/// A straight curve within this angle of its neighbour's normal cannot take its own normal from that.
const LEAST_ANGLE: f64 = 1e-3;

/// An elastica in a plane in space: one position of a blade. It is a [`ParametricCurve`] in space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Blade {
    /// The surface's parameter curve that it stands for.
    pub u: f64,
    /// The origin of its plane.
    pub origin: Point3<f64>,
    /// The plane's unit x and y axes.
    pub axes: [Vector3<f64>; 2],
    /// The fit within that plane.
    pub fit: Fit,
    /// Its largest distance in space from the parameter curve, which need not be plane.
    pub deviation: f64,
}

/// A surface's parameter curves as elastica.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rationalisation {
    /// One for each curve, in the order asked for.
    pub blades: Vec<Blade>,
    /// The largest of their deviations.
    pub worst_deviation: f64,
}

/// The curve of constant `u`, through a linear map.
struct Section<'s, const D: usize> {
    surface: &'s Surface<3>,
    u: f64,
    origin: Point3<f64>,
    axes: [Vector3<f64>; D],
}

impl<const D: usize> ParametricCurve<D> for Section<'_, D> {
    fn segment_domain(&self, _: usize) -> [f64; 2] {
        self.surface.domain()[1]
    }

    fn local_breaks(&self, _: usize) -> Vec<f64> {
        self.surface.breaks()[1].clone()
    }

    fn local_derivative(&self, _: usize, order: usize, v: f64) -> basis_core::nalgebra::SVector<f64, D> {
        let vector =
            self.surface.derivative([0, order], self.u, v) - self.origin.coords * f64::from(order == 0);
        self.axes.map(|axis| axis.dot(&vector)).into()
    }
}

impl ParametricCurve<3> for Blade {
    fn segment_domain(&self, _: usize) -> [f64; 2] {
        [0.0, 1.0]
    }

    fn local_breaks(&self, _: usize) -> Vec<f64> {
        self.fit.segment.local_breaks(0)
    }

    fn local_derivative(&self, _: usize, order: usize, t: f64) -> Vector3<f64> {
        let flat: Vector2<f64> = self.fit.segment.local_derivative(0, order, t);
        self.origin.coords * f64::from(order == 0) + self.axes[0] * flat.x + self.axes[1] * flat.y
    }
}

impl Rationalisation {
    /// Fits the curves of constant `u` at each of `us`, each in the plane that suits it best.
    ///
    /// Each fit starts from the one before, so that the blade moves smoothly. It starts afresh only where
    /// that would more than double the error. With held ends, the plane passes through both.
    ///
    /// # Errors
    /// As for [`Outline::fit`]; [`Error::ZeroLength`] at a collapsed edge, which `us` should leave out.
    pub fn new(surface: &Surface<3>, us: &[f64], options: FitOptions) -> Result<Self, Error> {
        let mut blades: Vec<Blade> = Vec::new();
        let mut neighbour: Option<Pendulum> = None;
        for &u in us {
            let curve = Section {
                surface,
                u,
                origin: Point3::origin(),
                axes: [Vector3::x(), Vector3::y(), Vector3::z()],
            };
            let through_ends = options.hold != crate::Hold::Nothing;
            let (origin, axes) = plane(&curve, through_ends, blades.last().map(|blade| blade.axes))?;
            let outline = Outline::from_curve(&Section { surface, u, origin, axes })?;
            let solve = |search| Task::whole(&outline, options).solve(search);
            let continued = neighbour.and_then(|shape| solve(Search::From(shape)));
            let fresh = solve(Search::Thorough);
            let (fit, shape) = match (continued, fresh) {
                (Some(continued), Some(fresh)) if continued.0.r4 > 2.0 * fresh.0.r4 => fresh,
                (continued, fresh) => continued.or(fresh).ok_or(Error::EndsNotMet)?,
            };
            let blade = Blade { u, origin, axes, fit: outline.publish(fit), deviation: 0.0 };
            blades.push(Blade { deviation: blade.distance_to(&curve), ..blade });
            neighbour = Some(shape);
        }
        Ok(Self { worst_deviation: blades.iter().map(|blade| blade.deviation).fold(0.0, f64::max), blades })
    }
}

/// The least-squares plane, facing the same way as the one `before`.
fn plane(
    curve: &Section<3>,
    through_ends: bool,
    before: Option<[Vector3<f64>; 2]>,
) -> Result<(Point3<f64>, [Vector3<f64>; 2]), Error> {
    let lengths = curve.arc_length();
    let points: Vec<Point3<f64>> = (0..=STEPS)
        .map(|step| curve.eval(lengths.parameter(lengths.total() * f64::from(step) / f64::from(STEPS))))
        .collect();
    if !lengths.total().is_finite() || !points.iter().all(|point| point.coords.amax() <= LARGEST) {
        return Err(Error::NotFinite);
    } else if lengths.total() <= LEAST_LENGTH * points[0].coords.amax() {
        return Err(Error::ZeroLength);
    }
    let origin = if through_ends {
        points[0]
    } else {
        Point3::from(points.iter().map(|point| point.coords).sum::<Vector3<f64>>() / points.len() as f64)
    };
    let spread = |vector: Vector3<f64>| vector * vector.transpose();
    let chord = (points[points.len() - 1] - points[0])
        .try_normalize(LEAST_CHORD * lengths.total())
        .filter(|_| through_ends)
        .unwrap_or_default();
    let across = Matrix3::identity() - spread(chord);
    let scatter: Matrix3<f64> =
        points.iter().map(|point| spread(across * (point - origin) / lengths.total())).sum();
    // The points scatter most along the plane's x axis, and least along its normal.
    let eigen = (scatter + spread(chord) * CHORD_SCATTER).symmetric_eigen();
    let first: Vector3<f64> = eigen.eigenvectors.column(eigen.eigenvalues.imax()).into();
    let mut normal: Vector3<f64> = eigen.eigenvectors.column(eigen.eigenvalues.imin()).into();
    if let Some(old) = before.map(|[x, y]| x.cross(&y)) {
        // A straight curve lies in many planes, and keeps its neighbour's.
        let is_straight = eigen.eigenvalues.iter().filter(|&&value| value > LEAST_SCATTER).count() < 2;
        normal = (old - first * first.dot(&old))
            .try_normalize(LEAST_ANGLE)
            .filter(|_| is_straight)
            .unwrap_or(normal * normal.dot(&old).signum());
    }
    let first = first * before.map_or(1.0, |[x, _]| x.dot(&first).signum());
    Ok((origin, [first, normal.cross(&first)]))
}
