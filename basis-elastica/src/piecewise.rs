//! Fitting a curve with as few tangent-continuous pieces as a greedy search finds (the paper's section 5).

use basis_core::nalgebra::Point2;

use crate::fit::{Search, Stability, Task};
use crate::outline::{corners::SHARP, distance::Stretch, turn};
use crate::{Complex, Error, Fit, FitOptions, Hold, Norm, Outline, size};

/// Sampled distances are held this far under the tolerance.
const MARGIN: f64 = 0.995;
/// How often the search may go back and shorten a piece, before it gives up on the one after.
const RETREATS: usize = 12;

/// The options of [`Outline::fit_piecewise`]. Start from [`new`](Self::new), and set the fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PiecewiseOptions {
    /// The largest distance allowed from either curve to the other.
    pub tolerance: f64,
    /// The distance that each piece minimises.
    pub norm: Norm,
    /// A jump of the tangent by more than this, in radians, is a corner and is kept. A smaller one is
    /// taken for rounding in the drawing, and smoothed over. The default is 2°.
    pub corner_angle: f64,
    /// No piece may have an inflection, which makes a held strip less likely to snap through.
    pub no_inflections: bool,
    /// A bound on the size of every piece's curvature.
    pub max_curvature: Option<f64>,
}

impl PiecewiseOptions {
    /// The default options for this tolerance.
    #[must_use]
    pub fn new(tolerance: f64) -> Self {
        Self {
            tolerance,
            norm: Norm::L2,
            corner_angle: 2.0_f64.to_radians(),
            no_inflections: false,
            max_curvature: None,
        }
    }
}

impl Outline {
    /// Pieces that follow the curve to within a tolerance, measured both ways.
    ///
    /// Each starts and ends on the curve, along its tangent, so the whole is tangent-continuous except at
    /// corners. A piece may span many of the input's segments.
    ///
    /// # Errors
    /// [`Error::Option`] for a tolerance under 1e-9 of the curve's size, or another unusable option;
    /// [`Error::NoPiece`] where the stability options cannot be kept.
    pub fn fit_piecewise(&self, options: &PiecewiseOptions) -> Result<Vec<Fit>, Error> {
        let extent = (0..=16)
            .map(|step| size(self.at(self.length() * f64::from(step) / 16.0).point))
            .fold(0.0, f64::max);
        let finest = (1e-9 * extent).max(1e-11 * self.length()).max(1e3 * f64::EPSILON * size(self.origin));
        let limits = [
            ("tolerance", options.tolerance, finest),
            ("corner angle", options.corner_angle, 1e-6),
            ("curvature bound", options.max_curvature.unwrap_or(1.0), f64::MIN_POSITIVE),
        ];
        if let Some((name, value, least)) =
            limits.into_iter().find(|&(_, value, least)| value < least || !value.is_finite())
        {
            return Err(Error::Option { name, value, least });
        }
        let splitter = Splitter::new(self, options);
        let mut breaks = [vec![0.0], splitter.corners.clone(), vec![self.length()]].concat();
        for s in if options.no_inflections { self.inflections(options.tolerance * 1e-3) } else { Vec::new() }
        {
            let after = breaks.partition_point(|&other| other < s).max(1);
            if (s - breaks[after - 1]).min(breaks[after] - s) > options.tolerance / 4.0 {
                breaks.insert(after, s);
            }
        }
        let runs =
            breaks.windows(2).map(|run| splitter.run(run[0], run[1])).collect::<Result<Vec<_>, _>>()?;
        Ok(runs.into_iter().flatten().map(|(_, fit)| self.publish(fit)).collect())
    }

    /// The corners that [`fit_piecewise`](Self::fit_piecewise) keeps with these options, in order. The start of a
    /// closed curve may be one.
    #[must_use]
    pub fn corners(&self, options: &PiecewiseOptions) -> Vec<Point2<f64>> {
        let splitter = Splitter::new(self, options);
        let seam = (self.is_closed() && !splitter.has_smooth_seam).then_some(0.0);
        seam.into_iter().chain(splitter.corners).map(|s| self.point(s)).collect()
    }
}

struct Splitter<'o> {
    outline: &'o Outline,
    options: &'o PiecewiseOptions,
    corners: Vec<f64>,
    has_smooth_seam: bool,
}

/// The length at which a piece ends, and the piece.
type Piece = (f64, Fit);

impl<'o> Splitter<'o> {
    fn new(outline: &'o Outline, options: &'o PiecewiseOptions) -> Self {
        let mut splitter = Self { outline, options, corners: Vec::new(), has_smooth_seam: false };
        let mut kinks: Vec<(f64, f64)> =
            outline.kinks().filter(|(_, angle)| angle.abs() > options.corner_angle).collect();
        if outline.is_sampled {
            kinks.retain(|&(s, _)| splitter.shows_corner(s, s));
            kinks.iter_mut().for_each(|(s, angle)| *angle = splitter.turn_from_afar(*s, *s));
            kinks.dedup_by(|next, kept| {
                let is_same = next.0 - kept.0 < splitter.reach();
                *kept = if is_same && next.1 > kept.1 { *next } else { *kept };
                is_same
            });
        }
        splitter.corners = kinks.into_iter().map(|(s, _)| s).collect();
        let length = outline.length();
        let seam = turn(outline.before(length).tangent, outline.at(0.0).tangent);
        let is_corner =
            seam.abs() > options.corner_angle && (!outline.is_sampled || splitter.shows_corner(length, 0.0));
        splitter.has_smooth_seam = outline.is_closed() && !is_corner;
        splitter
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
        (8.0 * self.options.tolerance).min(self.outline.length() / 16.0)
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
            > 0.05 + 1.5 * turn(self.outline.at(range[0]).tangent, self.outline.at(range[1]).tangent).abs()
    }

    /// The tangent of a piece that ends (side −1) or starts (side 1) at `s`. Both agree, except at a corner.
    fn tangent(&self, s: f64, side: f64) -> Complex {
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

    fn attempt(&self, from: f64, to: f64) -> Option<Piece> {
        let (options, tangents) = (self.options, [self.tangent(from, 1.0), self.tangent(to, -1.0)]);
        let middle = self.outline.at(f64::midpoint(from, to)).tangent;
        let side =
            options.no_inflections.then(|| (turn(tangents[0], middle) + turn(middle, tangents[1])).signum());
        let stability =
            Stability { side, most_curvature: options.max_curvature.map(|most| most * (to - from)) };
        let task = Task {
            stretch: Stretch { outline: self.outline, range: [from, to] },
            tangents,
            options: FitOptions::new(Hold::Tangents, options.norm),
            stability,
        };
        // An exact line or arc is at the penalties' margins without breaking the options, so those come second.
        let plain = Task { stability: Stability::default(), ..task };
        let is_stable = |fit: &Fit| {
            (!options.no_inflections || fit.segment.inflections().is_empty())
                && options.max_curvature.is_none_or(|most| fit.segment.max_curvature() <= most)
        };
        let solve = |task: &Task| task.solve(Search::Quick, MARGIN * options.tolerance).map(|(fit, _)| fit);
        let fit = Some(solve(&plain)?).filter(is_stable).or_else(|| solve(&task).filter(is_stable))?;
        Some((to, fit))
    }

    /// The longest piece from `from` that ends by `limit`, searching about a length of `hint`.
    fn longest(&self, from: f64, limit: f64, hint: f64) -> Option<Piece> {
        let end = |length: f64| if from + 1.25 * length >= limit { limit } else { from + length };
        let (mut to, mut best, mut too_far) = (end(hint), None::<Piece>, None::<f64>);
        while best.is_none() || too_far.is_none() {
            match self.attempt(from, to) {
                Some(piece) if to == limit => return Some(piece),
                Some(piece) => (best, to) = (Some(piece), end(2.0 * (to - from))),
                None if best.is_none() && to - from < (1e-4 * self.options.tolerance).max(1e-12 * limit) => {
                    return None;
                }
                None => (too_far, to) = (Some(to), from + 0.6 * (to - from)),
            }
        }
        let (mut best, mut too_far) = (best?, too_far?);
        while too_far - best.0 > 0.04 * (best.0 - from) {
            let middle = f64::midpoint(best.0, too_far);
            match self.attempt(from, middle) {
                Some(piece) => best = piece,
                None => too_far = middle,
            }
        }
        // Ending where the drawing's own segments do leaves exact lines and arcs for the next piece.
        let junctions = &self.outline.junctions;
        let near = junctions[..junctions.partition_point(|&s| s < too_far)]
            .last()
            .filter(|&&s| s - from > 0.85 * (best.0 - from));
        Some(near.and_then(|&s| self.attempt(from, s)).unwrap_or(best))
    }

    /// The pieces of a run without corners.
    fn run(&self, start: f64, end: f64) -> Result<Vec<Piece>, Error> {
        let (mut pieces, mut limit, mut retreats, mut farthest) = (Vec::<Piece>::new(), end, 0, start);
        let start_of =
            |pieces: &[Piece], index: usize| index.checked_sub(1).map_or(start, |before| pieces[before].0);
        // A long run is entered with a short piece, so that the work stays in proportion to its length.
        let mut hint = (end - start) / (self.outline.turning([start, end]) / 10.0).max(1.0);
        while let from = start_of(&pieces, pieces.len())
            && from < end
        {
            // A piece that only creeps up to an obstacle is no way past it.
            match self
                .longest(from, limit, hint)
                .filter(|&(to, _)| to == end || to - from > 1e-3 * self.options.tolerance)
            {
                Some(piece) => {
                    retreats = if piece.0 > farthest + self.options.tolerance { 0 } else { retreats };
                    (hint, limit, farthest) =
                        (hint.min(4.0 * (piece.0 - from)).max(piece.0 - from), end, farthest.max(piece.0));
                    pieces.push(piece);
                }
                None if retreats == RETREATS || from == start => {
                    return Err(Error::NoPiece { near: self.outline.point(farthest) });
                }
                None => {
                    retreats += 1;
                    let back = (farthest - self.options.tolerance * 1.6_f64.powi(retreats as i32))
                        .max(f64::midpoint(start, start_of(&pieces, 1).min(farthest)) / 2.0 + start / 2.0);
                    pieces.truncate(pieces.partition_point(|&(to, _)| to < back));
                    (limit, hint) = (back, 2.0 * (farthest - back));
                }
            }
        }
        // The last piece gets what is left; if that is little, it shares with the one before.
        if let [.., (joint, _), _] = pieces[..]
            && let from = start_of(&pieces, pieces.len() - 2)
            && end - joint < (joint - from) / 4.0
            && self.outline.junctions.binary_search_by(|s| s.total_cmp(&joint)).is_err()
            && let Some(both) = [0.5, 0.7]
                .into_iter()
                .map(|share| from + share * (end - from))
                .find_map(|s| Some([self.attempt(from, s)?, self.attempt(s, end)?]))
        {
            pieces.splice(pieces.len() - 2.., both);
        }
        Ok(self.along_junctions(start, &pieces))
    }

    /// Between two joints on the drawing's own junctions, follows its segments if that takes no more pieces
    /// and is closer. So the tolerance is not spent on an exact line or arc for nothing.
    fn along_junctions(&self, start: f64, pieces: &[Piece]) -> Vec<Piece> {
        let junctions = &self.outline.junctions;
        let is_junction = |(to, _): &Piece| junctions.binary_search_by(|s| s.total_cmp(to)).is_ok();
        let worst = |pieces: &[Piece]| pieces.iter().map(|(_, fit)| fit.distance).fold(0.0, f64::max);
        let mut better: Vec<Piece> = Vec::new();
        for group in pieces.split_inclusive(is_junction) {
            let (from, to) = (better.last().map_or(start, |&(to, _)| to), group[group.len() - 1].0);
            let inner =
                &junctions[junctions.partition_point(|&s| s <= from)..junctions.partition_point(|&s| s < to)];
            let follow = || {
                let ends = [&[from], inner, &[to]].concat();
                ends.windows(2).map(|ends| self.attempt(ends[0], ends[1])).collect::<Option<Vec<_>>>()
            };
            let own = (1..group.len()).contains(&inner.len()).then(follow).flatten();
            better.extend(own.filter(|own| worst(own) < worst(group)).as_deref().unwrap_or(group));
        }
        better
    }
}
