//! The outline through a row of points.

use basis_core::nalgebra::Point2;
use basis_core::{Bernstein, Interpolation, ParametricCurve};

use super::build::{Bezier, FIDELITY, is_usable};
use super::{Outline, SAME_PLACE, SMALLEST, corners, turn};
use crate::{Complex, Error, complex, size, vector};

/// The spline is solved for this many points at a time, so that its memory does not grow with the table.
const WINDOW: usize = 4096;
/// Further points on each side of a window. A point's pull on a cubic spline at least halves from each to the next.
const OVERLAP: usize = 50;
/// The most slack that a chord gets, as a fraction of its cubic's handle. A chosen limit.
const MOST_SLACK: f64 = 1e-6;

impl Outline {
    /// The outline through points that were sampled from a curve: between its corners, the cubic spline by chord length.
    ///
    /// A point at which the chords turn by over 0.6 radians is a corner, so a polygon stays one, unless its neighbours
    /// lead up to that turn, as around a coarsely sampled nose. A smaller turn between straight stretches is a corner
    /// too. Repeated points count once, and if the last is the first, the outline is closed.
    ///
    /// # Errors
    /// [`Error::ZeroLength`] or [`Error::NotFinite`].
    pub fn from_points(points: &[Point2<f64>]) -> Result<Self, Error> {
        let mut points: Vec<Complex> = points.iter().map(|point| complex(point.coords)).collect();
        if !points.iter().copied().all(is_usable) {
            return Err(Error::NotFinite);
        }
        let near = SAME_PLACE * points.iter().copied().map(size).fold(SMALLEST, f64::max);
        points.dedup_by(|a, b| size(*a - *b) <= near);
        let chords: Vec<Complex> = points.windows(2).map(|pair| pair[1] - pair[0]).collect();
        if chords.is_empty() {
            return Err(Error::ZeroLength);
        }
        let is_closed = chords.len() > 2 && size(points[0] - points[chords.len()]) <= near;
        let row = Row { starts_at_corner: corners::find(&chords, is_closed), chords, is_closed };

        let mut outline =
            Self { origin: Complex::default(), spans: Vec::new(), junctions: Vec::new(), is_sampled: true };
        outline.spans.reserve(row.chords.len());
        let length: f64 = row.chords.iter().copied().map(size).sum();
        let mut first = 0;
        while first < row.chords.len() {
            let velocities = row.velocities_from(first);
            for (pair, index) in velocities.windows(2).zip(first..) {
                let (from, to) = (points[index] - points[0], points[index + 1] - points[0]);
                let third = size(row.chords[index]) / 3.0;
                // The error allowed is relative to the whole outline. If it were relative to each chord, a dense and noisy
                // table would need dozens of spans for each.
                let slack = (FIDELITY * length).min(MOST_SLACK * third);
                outline.append(&Bezier([from, from + pair[0] * third, to - pair[1] * third, to]), slack)?;
            }
            first += velocities.len() - 1;
        }
        if outline.spans.is_empty() {
            Err(Error::ZeroLength)
        } else {
            Ok(Self { origin: points[0], ..outline })
        }
    }
}

struct Row {
    chords: Vec<Complex>,
    starts_at_corner: Vec<bool>,
    is_closed: bool,
}

impl Row {
    /// An index beyond the ends goes around.
    fn wrapped(&self, index: isize) -> usize {
        index.rem_euclid(self.chords.len() as isize) as usize
    }

    fn is_smooth_at(&self, point: isize) -> bool {
        (self.is_closed || (1..self.chords.len() as isize).contains(&point))
            && !self.starts_at_corner[self.wrapped(point)]
    }

    /// The spline's derivative by chord length at each point from `first` to the next corner, or to the window's end.
    fn velocities_from(&self, first: usize) -> Vec<Complex> {
        let smooth_run = |from: isize, side: isize, most: usize| {
            (0..most as isize).take_while(|step| self.is_smooth_at(from + side * step)).count() as isize
        };
        let most = WINDOW.min(self.chords.len() - first);
        let first = first as isize;
        let last = first + 1 + smooth_run(first + 1, 1, most - 1);
        let from = first - smooth_run(first, -1, OVERLAP);
        let to = last + smooth_run(last, 1, OVERLAP);
        let chords: Vec<Complex> = (from..to).map(|index| self.chords[self.wrapped(index)]).collect();
        let all = spline_velocities(&chords).unwrap_or_else(|| direction_of_each(&chords));
        all[(first - from) as usize..=(last - from) as usize].to_vec()
    }
}

/// Serves for a single chord, and for chords so unequal that the spline cannot be solved.
fn direction_of_each(chords: &[Complex]) -> Vec<Complex> {
    chords.iter().chain(chords.last()).map(|chord| chord / size(*chord)).collect()
}

/// The velocity at the start of `own`, on the circle through it and the `next` chord.
fn along_circle(own: Complex, next: Complex) -> Complex {
    let lean = turn(own + next, next);
    // The speed is that of the usual cubic Bézier for a circular arc.
    own / size(own) * Complex::cis(-lean) / (lean / 2.0).cos().powi(2)
}

/// The velocity at each point of the cubic spline along `chords`.
///
/// Its ends follow the circles through the three nearest points, since natural ends would be straight.
fn spline_velocities(chords: &[Complex]) -> Option<Vec<Complex>> {
    let &[first, second] = chords.first_chunk()?;
    let &[second_last, last] = chords.last_chunk()?;
    let mut points = vec![Point2::origin()];
    let mut ts = vec![0.0];
    for (index, chord) in chords.iter().enumerate() {
        points.push(points[index] + vector(*chord));
        ts.push(ts[index] + size(*chord));
    }
    let cubic = Bernstein::new(3).ok()?;
    let spline = Interpolation::through(&points)
        .parameters(&ts)
        .start_tangent(vector(along_circle(first, second)))
        .end_tangent(vector(along_circle(last, second_last)))
        .build(|_, _| Ok(&cubic))
        .ok()?;
    Some(ts.iter().map(|&t| complex(spline.derivative(1, t))).collect())
}
