use alloc::vec::Vec;

use nalgebra::Point;

use crate::basis::Error;

/// How far apart the parameters of neighbouring points are. The first is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spacing {
    /// The square root of their distance (Lee 1989). It follows sharp turns between uneven points best.
    #[default]
    Centripetal,
    /// Their distance, so that the speed is about 1.
    Chord,
    /// 1.
    Uniform,
}

impl Spacing {
    /// The parameter of each point.
    ///
    /// # Errors
    /// [`Error::NotFinite`], or [`Error::RepeatedPoint`] if two would be the same.
    pub fn parameters<const D: usize>(self, points: &[Point<f64, D>]) -> Result<Vec<f64>, Error> {
        Error::check_points(points)?;
        let mut ts = Vec::from_iter(points.first().map(|_| 0.0));
        for index in 1..points.len() {
            let distance = (points[index] - points[index - 1]).norm();
            let step = match self {
                Self::Centripetal => libm::sqrt(distance),
                Self::Chord => distance,
                Self::Uniform => 1.0,
            };
            ts.push(ts[index - 1] + step);
            if ts[index] == ts[index - 1] {
                return Err(Error::RepeatedPoint { index });
            }
        }
        Ok(ts)
    }
}
