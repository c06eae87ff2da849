//! Fitting a curve with as few tangent-continuous pieces as a greedy search finds (the paper's section 5).

mod joints;
mod longest;
mod run;

use basis_core::nalgebra::Point2;

use crate::{Error, Fit, Norm, Outline, size};
use joints::Joints;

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
        let splitter = Splitter { outline: self, options, joints: Joints::new(self, options) };
        let mut breaks = [vec![0.0], splitter.joints.corners.clone(), vec![self.length()]].concat();
        for s in if options.no_inflections { self.inflections(options.tolerance * 1e-3) } else { Vec::new() }
        {
            let after = breaks.partition_point(|&other| other < s).max(1);
            if (s - breaks[after - 1]).min(breaks[after] - s) > options.tolerance / 4.0 {
                breaks.insert(after, s);
            }
        }
        let runs =
            breaks.windows(2).map(|run| splitter.run(run[0], run[1])).collect::<Result<Vec<_>, _>>()?;
        Ok(runs.into_iter().flatten().map(|piece| self.publish(piece.fit)).collect())
    }

    /// The corners that [`fit_piecewise`](Self::fit_piecewise) keeps with these options, in order. The start of a
    /// closed curve may be one.
    #[must_use]
    pub fn corners(&self, options: &PiecewiseOptions) -> Vec<Point2<f64>> {
        let joints = Joints::new(self, options);
        let seam = (self.is_closed() && !joints.has_smooth_seam).then_some(0.0);
        seam.into_iter().chain(joints.corners).map(|s| self.point(s)).collect()
    }
}

struct Splitter<'o> {
    outline: &'o Outline,
    options: &'o PiecewiseOptions,
    joints: Joints<'o>,
}

#[derive(Clone, Copy)]
struct Piece {
    /// The length along the outline at which it ends.
    to: f64,
    fit: Fit,
}
