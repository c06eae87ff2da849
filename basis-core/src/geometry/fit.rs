//! Control points from points on the curve: interpolation and least squares.

use alloc::{vec, vec::Vec};

use nalgebra::{Point, SVector};

use crate::geometry::chain::{Chain, Recipe};
use crate::{Curve, Ends, Error, Functions, Spline};

impl<const D: usize> Curve<D> {
    /// The curve that is nearest, in least squares, to `points[i]` at `ts[i]`. With as many points as
    /// functions, it passes through them.
    ///
    /// # Errors
    /// [`Error::Underdetermined`] if several curves fit equally well; [`Error::WrongCount`],
    /// [`Error::NotFinite`] or [`Error::OutsideDomain`] for unfit lists.
    pub fn fit(basis: impl AsRef<Functions>, ts: &[f64], points: &[Point<f64, D>]) -> Result<Self, Error> {
        let functions = basis.as_ref();
        Ok(Self::fold(functions, solve(&Chain::patch(functions), functions.count(), ts, points)?))
    }
}

impl<const D: usize> Spline<D> {
    /// The spline with `count` control points and uniform knots that is nearest, in least squares, to
    /// `points[i]` at `ts[i]`. The work grows in proportion to the number of points.
    ///
    /// # Errors
    /// As for [`Curve::fit`] and [`Spline::new`].
    pub fn fit(
        basis: impl AsRef<Functions>,
        ends: Ends,
        count: usize,
        ts: &[f64],
        points: &[Point<f64, D>],
    ) -> Result<Self, Error> {
        Error::check_least("points to fit", count, points.len())?;
        let chain = Chain::uniform(basis.as_ref(), count, ends)?;
        let controls = solve(&chain, count, ts, points)?;
        Self::assemble(chain, &controls, None)
    }

    /// The open or closed spline through `points`, which passes point j at `t` = j.
    ///
    /// With an odd number of functions it passes them in the middles of segments instead, except at
    /// open ends. [`Ends::Plain`] would leave the ends free, and is an error.
    ///
    /// # Errors
    /// [`Error::Underdetermined`] if there is no single such spline, and as for [`Spline::new`].
    pub fn interpolate(
        basis: impl AsRef<Functions>,
        points: &[Point<f64, D>],
        ends: Ends,
    ) -> Result<Self, Error> {
        let (functions, count) = (basis.as_ref(), points.len());
        let segments = Chain::segments_for(functions.count(), count, ends)? as f64;
        let shift = match ends {
            Ends::Plain => return Err(Error::Underdetermined),
            _ if functions.count().is_multiple_of(2) => 0.0,
            Ends::Open => -0.5,
            Ends::Closed => 0.5,
        };
        let ts: Vec<f64> = (0..count).map(|index| (index as f64 + shift).clamp(0.0, segments)).collect();
        Self::fit(functions, ends, count, &ts, points)
    }
}

fn solve<const D: usize>(
    chain: &Chain,
    count: usize,
    ts: &[f64],
    points: &[Point<f64, D>],
) -> Result<Vec<Point<f64, D>>, Error> {
    Error::check_count("values of t", points.len(), ts.len()).and(Error::check_points(points))?;
    ts.iter().try_for_each(|&t| Error::check_inside(t, chain.domain()))?;
    // Taking a ring's points alternately from both sides of the seam keeps neighbours within a band.
    let column = |point: usize| match chain.ends {
        Ends::Closed => (2 * point).min(2 * (count - point) - 1),
        _ => point,
    };
    let origin = points.first().filter(|_| chain.basis(0).sum_to_one).copied().unwrap_or(Point::origin());
    let row = |(&t, point): (&f64, &Point<f64, D>)| {
        let (segment, shares) = chain.blend(0, t);
        let terms = |(share, index): (f64, usize)| {
            chain
                .recipe(count, None, index)
                .into_iter()
                .map(move |(point, factor)| (column(point), share * factor))
        };
        (shares.into_iter().zip(segment..segment + chain.count()).flat_map(terms).collect(), point - origin)
    };
    let solution = banded_least_squares(count, ts.iter().zip(points).map(row).collect())
        .ok_or(Error::Underdetermined)?;
    Ok((0..count).map(|point| origin + solution[column(point)]).collect())
}

/// Rotates the rows into a triangular band, one at a time. `None` if the columns are dependent.
fn banded_least_squares<const D: usize>(
    columns: usize,
    mut rows: Vec<(Recipe, SVector<f64, D>)>,
) -> Option<Vec<SVector<f64, D>>> {
    let first = |row: &Recipe| row.iter().map(|&(column, _)| column).min().unwrap_or(0);
    let width =
        1 + rows.iter().flat_map(|(row, _)| row.iter().map(|(column, _)| column - first(row))).max()?;
    rows.sort_by_cached_key(|(row, _)| first(row));
    let (mut band, mut rights) = (vec![0.0; columns * width], vec![SVector::zeros(); columns]);
    for (row, mut right) in rows {
        let (start, mut entries) = (first(&row), vec![0.0; width]);
        row.iter().for_each(|&(column, value)| entries[column - start] += value);
        for column in start..columns.min(start + width) {
            let pivot_row = &mut band[column * width..][..width];
            let length = libm::hypot(pivot_row[0], entries[0]);
            if entries[0] != 0.0 {
                let (cosine, sine) = (pivot_row[0] / length, entries[0] / length);
                pivot_row
                    .iter_mut()
                    .zip(&mut entries)
                    .for_each(|(a, b)| (*a, *b) = (cosine * *a + sine * *b, cosine * *b - sine * *a));
                (rights[column], right) =
                    (rights[column] * cosine + right * sine, right * cosine - rights[column] * sine);
            }
            entries.rotate_left(1);
            entries[width - 1] = 0.0;
        }
    }
    let negligible = 1e-12 * band.iter().fold(0.0, |most, value| value.abs().max(most));
    for (column, row) in band.chunks(width).enumerate().rev() {
        let known: SVector<f64, D> =
            row[1..].iter().zip(&rights[column + 1..]).map(|(&entry, solved)| solved * entry).sum();
        rights[column] = (row[0].abs() > negligible).then(|| (rights[column] - known) / row[0])?;
    }
    Some(rights)
}
