//! Where an outline has corners, and the tangent that pieces share at any other joint.

use super::PiecewiseOptions;
use crate::outline::{corners::SHARP, turn};
use crate::{Complex, Outline};

/// Noise of the tolerance's size hardly shows in a direction that is taken over this many tolerances.
const REACH_IN_TOLERANCES: f64 = 8.0;
/// Points are noisy if they turn by this many radians, and by half again, more than they need to.
const IDLE_TURN: f64 = 0.05;

pub(super) struct Joints<'o> {
    outline: &'o Outline,
    options: &'o PiecewiseOptions,
    /// As lengths along the outline.
    pub corners: Vec<f64>,
    pub has_smooth_seam: bool,
}

impl<'o> Joints<'o> {
    pub fn new(outline: &'o Outline, options: &'o PiecewiseOptions) -> Self {
        let mut joints = Self { outline, options, corners: Vec::new(), has_smooth_seam: false };
        let mut kinks: Vec<(f64, f64)> =
            outline.kinks().filter(|(_, angle)| angle.abs() > options.corner_angle).collect();
        if outline.is_sampled {
            kinks.retain(|&(s, _)| joints.shows_corner(s, s));
            kinks.iter_mut().for_each(|(s, angle)| *angle = joints.turn_from_afar(*s, *s));
            kinks.dedup_by(|next, kept| {
                let is_same = next.0 - kept.0 < joints.reach();
                *kept = if is_same && next.1 > kept.1 { *next } else { *kept };
                is_same
            });
        }
        joints.corners = kinks.into_iter().map(|(s, _)| s).collect();
        let length = outline.length();
        let seam = turn(outline.before(length).tangent, outline.at(0.0).tangent);
        let is_corner =
            seam.abs() > options.corner_angle && (!outline.is_sampled || joints.shows_corner(length, 0.0));
        joints.has_smooth_seam = outline.is_closed() && !is_corner;
        joints
    }

    /// Whether a kink of sampled points is a true corner. Noise makes kinks too, but they do not show from some way
    /// off. The curve arrives at the length `before` and leaves at `after`, which differ only at a loop's seam.
    fn shows_corner(&self, before: f64, after: f64) -> bool {
        let (angle, is_clean) =
            (self.turn_from_afar(before, after), !self.is_noisy(before, -1.0) && !self.is_noisy(after, 1.0));
        angle > SHARP || is_clean && angle > self.options.corner_angle
    }

    fn turn_from_afar(&self, before: f64, after: f64) -> f64 {
        turn(self.chord(before, -1.0), self.chord(after, 1.0)).abs()
    }

    /// How far to look along sampled points, to see past noise of the tolerance's size.
    fn reach(&self) -> f64 {
        (REACH_IN_TOLERANCES * self.options.tolerance).min(self.outline.length() / 16.0)
    }

    /// The direction of travel between `s` and a place some way to one side of it.
    fn chord(&self, s: f64, side: f64) -> Complex {
        Complex::cis(
            ((self.outline.at(s + side * self.reach()).point - self.outline.at(s).point) * side).arg(),
        )
    }

    /// The tangent just before or just after `s`.
    fn one_sided(&self, s: f64, side: f64) -> Complex {
        let exact = if side > 0.0 { self.outline.at(s) } else { self.outline.before(s) }.tangent;
        if self.outline.is_sampled && self.is_noisy(s, side) { self.chord(s, side) } else { exact }
    }

    /// Whether the curve turns much more, to one side of `s`, than it needs to for where it goes.
    fn is_noisy(&self, s: f64, side: f64) -> bool {
        let [from, to] = [s + side * 1e-3 * self.reach(), s + side * self.reach()];
        let range = [from.min(to), from.max(to)];
        self.outline.turning(range)
            > IDLE_TURN
                + 1.5 * turn(self.outline.at(range[0]).tangent, self.outline.at(range[1]).tangent).abs()
    }

    /// The tangent of a piece that ends (side −1) or starts (side 1) at `s`. Both agree, except at a corner.
    pub fn tangent(&self, s: f64, side: f64) -> Complex {
        let (is_end, length) = (s <= 0.0 || s >= self.outline.length(), self.outline.length());
        if is_end && !self.has_smooth_seam
            || self.corners.binary_search_by(|corner| corner.total_cmp(&s)).is_ok()
        {
            return self.one_sided(s, side);
        }
        let [before, after] = if is_end { [length, 0.0] } else { [s, s] };
        let is_noisy = self.outline.is_sampled && (self.is_noisy(before, -1.0) || self.is_noisy(after, 1.0));
        let sum = if is_noisy {
            self.chord(before, -1.0) + self.chord(after, 1.0)
        } else {
            self.outline.before(before).tangent + self.outline.at(after).tangent
        };
        Complex::cis(sum.arg())
    }
}
