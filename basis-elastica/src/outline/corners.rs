//! Tells the corners of a row of points from its fast turns.
//!
//! The angle at a point cannot do that alone: a coarsely sampled round nose turns by 100° at one point. But its
//! neighbours already turn the same way, and ever more tightly toward it. Those of a corner do not.

use super::turn;
use crate::{Complex, size};

/// A turn of over this many radians at one point is sharp: a corner, unless its neighbours lead up to it.
pub(crate) const SHARP: f64 = 0.6;
/// A sharper turn is always a corner. The nose of NACA 0006 at its standard stations turns by 1.85.
const SHARPEST_ROUND: f64 = 2.4;
/// A longer run of sharp turns is a polygon.
const MOST_SHARP_IN_A_ROW: isize = 3;
/// The neighbours of a round turn have at least this fraction of its angle.
const LEAST_LEAD: f64 = 0.1;
/// A round turn may have this many times the curvature that is extrapolated from its neighbours.
const MOST_SURPRISE: f64 = 2.5;
/// A gentle turn is a corner if it is over this angle, and this many times that of the two points on either side.
const LEAST_KINK: f64 = 0.05;
const KINK_CONTRAST: f64 = 20.0;

#[derive(Clone, Copy)]
struct Bend {
    angle: f64,
    curvature: f64,
}

struct Polygon<'c> {
    chords: &'c [Complex],
    is_closed: bool,
}

/// Whether each chord starts at a corner. The start of an open row is none.
pub(super) fn find(chords: &[Complex], is_closed: bool) -> Vec<bool> {
    let polygon = Polygon { chords, is_closed };
    (0..chords.len() as isize).map(|point| polygon.is_corner(point)).collect()
}

impl Polygon<'_> {
    /// `None` at and beyond the ends of an open row.
    fn bend(&self, point: isize) -> Option<Bend> {
        let count = self.chords.len() as isize;
        let [before, after] = [point - 1, point].map(|index| self.chords[index.rem_euclid(count) as usize]);
        let angle = turn(before, after);
        let curvature = angle / f64::midpoint(size(before), size(after));
        (self.is_closed || (1..count).contains(&point)).then_some(Bend { angle, curvature })
    }

    fn is_sharp(&self, point: isize) -> bool {
        self.bend(point).is_some_and(|bend| bend.angle.abs() > SHARP)
    }

    fn is_corner(&self, point: isize) -> bool {
        let Some(Bend { angle, .. }) = self.bend(point) else { return false };
        if angle.abs() <= SHARP {
            let is_straight = |offset: isize| {
                self.bend(point + offset)
                    .map_or(offset.abs() > 1, |other| KINK_CONTRAST * other.angle.abs() < angle.abs())
            };
            return angle.abs() > LEAST_KINK && [-2, -1, 1, 2].into_iter().all(is_straight);
        }
        let reach = |side: isize| {
            (1..=MOST_SHARP_IN_A_ROW).take_while(|step| self.is_sharp(point + side * step)).count()
        };
        let first = point - reach(-1) as isize;
        let last = point + reach(1) as isize;
        let is_round = last - first < MOST_SHARP_IN_A_ROW
            && !self.is_sharp(first - 2)
            && !self.is_sharp(last + 2)
            && (first..=last).all(|point| self.is_led_up_to(point, -1) && self.is_led_up_to(point, 1));
        !is_round
    }

    /// Whether the two points on one side of a sharp turn lead up to it.
    fn is_led_up_to(&self, point: isize, side: isize) -> bool {
        let (Some(own), Some(next)) = (self.bend(point), self.bend(point + side)) else { return false };
        // The curvature is expected to grow by the same factor once more.
        let growth = self
            .bend(point + 2 * side)
            .map_or(1.0, |beyond| (next.curvature / beyond.curvature).abs().max(1.0));
        own.angle.abs() <= SHARPEST_ROUND
            && next.angle / own.angle >= LEAST_LEAD
            && own.curvature.abs() <= MOST_SURPRISE * growth * next.curvature.abs()
    }
}
