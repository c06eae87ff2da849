//! From a table of points to a curve, with errors that point at the table's lines.

use basis_core::{
    BSpline, Bernstein, Curve, Ends, Error, Functions, ParametricCurve, RationalCurve, Spline, SplineSpace,
};

use super::edits::Edits;
use crate::failure::{Failure, Outcome};
use crate::loaded::Loaded;
use crate::per_span::PerSpan;
use crate::points::Table;

pub type AnyCurve<const D: usize> = Box<dyn ParametricCurve<D>>;

pub struct Built<const D: usize> {
    pub curve: AnyCurve<D>,
    /// For a spline, how smoothly its segments join: in its parameter, and geometrically.
    pub joins: Option<[i32; 2]>,
    /// The same curve as CAD files hold it, if that was asked for and the basis is polynomial.
    pub nurbs: Option<BSpline<Bernstein, D>>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Kind {
    /// Stops short of the first and last points
    Plain,
    /// Runs from the first point to the last
    Open,
    /// Wraps around
    Closed,
    /// Separate segments that share their end points, for Bézier-like bases
    Joined,
}

impl Kind {
    pub fn ends(self) -> Ends {
        match self {
            Self::Open => Ends::Open,
            Self::Closed => Ends::Closed,
            Self::Plain | Self::Joined => Ends::Plain,
        }
    }
}

pub struct Recipe<'a> {
    pub basis: &'a Loaded,
    pub table: &'a Table,
    pub kind: Option<Kind>,
    pub knots: &'a [f64],
    pub per_span: &'a PerSpan,
    pub edits: &'a Edits,
    pub wants_nurbs: bool,
}

/// The parameters that a column of the table sets at a segment's two ends, and its values.
type ShapeColumn<'t> = ([usize; 2], &'t [f64]);

impl<'a> Recipe<'a> {
    /// With no options.
    pub fn plain(basis: &'a Loaded, table: &'a Table) -> Self {
        Self {
            basis,
            table,
            kind: None,
            knots: &[],
            per_span: const { &PerSpan::NONE },
            edits: const { &Edits::NONE },
            wants_nurbs: false,
        }
    }

    /// One segment, joined segments, or a spline whose segments each move on by one point.
    pub fn build<const D: usize>(&self) -> Outcome<Built<D>> {
        let table = self.table;
        let count = self.basis.function_names.len();
        let shapes = self.shape_columns()?;
        let points = table.points::<D>();
        let weights = table.column("weight");
        // The basis of a segment that starts at row `from` and ends at row `to`.
        let basis = |from: usize, to: usize| {
            let mut values = self.basis.values.clone();
            for &([first, second], column) in &shapes {
                values[first] = column[from];
                values[second] = column[to];
            }
            self.basis.functions_for(&values)
        };
        let segment = |first: usize, [from, to]: [usize; 2]| -> Outcome<AnyCurve<D>> {
            let functions = basis(from, to)?;
            let rows = first..first + count;
            Ok(match weights {
                Some(weights) => Box::new(
                    RationalCurve::new(functions, &points[rows.clone()], &weights[rows])
                        .map_err(|error| self.explain(error, first))?,
                ),
                None => Box::new(Curve::from_slice(functions, &points[rows])?),
            })
        };
        if self.kind == Some(Kind::Joined) {
            self.check_joinable(count)?;
            let segments = (0..table.len() - 1)
                .step_by(count - 1)
                .map(|first| segment(first, [first, first + count - 1]));
            let curve = segments.collect::<Outcome<Vec<_>>>()?;
            let breaks: Vec<f64> = (0..=curve.len()).map(|index| index as f64).collect();
            let bases =
                (0..table.len() - 1).step_by(count - 1).flat_map(|first| basis(first, first + count - 1));
            return Ok(Built {
                curve: Box::new(curve),
                joins: None,
                nurbs: self.nurbs_of_segments(&breaks, bases),
            });
        } else if self.kind.is_none() && table.len() == count && self.knots.is_empty() {
            // A single segment takes its shape values from the middle rows, as a spline's segment does.
            let ends @ [from, to] = [(count - 1) / 2, count.div_ceil(2).min(count - 1)];
            let curve = segment(0, ends)?;
            let nurbs = self.nurbs_of_segments(&curve.domain(), basis(from, to));
            return Ok(Built { curve, joins: None, nurbs });
        }

        let mut builder = Spline::builder(&points, self.kind.map_or(Ends::Plain, Kind::ends));
        if let Some(weights) = weights {
            builder = builder.weights(weights);
        }
        if !self.knots.is_empty() {
            builder = builder.knots(self.knots);
        }
        // The spline is given row numbers as its shape values. Neighbouring rows with equal values get the same number, so
        // that their segments share one basis.
        let mut rows: Vec<usize> = (0..table.len()).collect();
        for row in 1..rows.len() {
            if shapes.iter().all(|(_, column)| column[row] == column[row - 1]) {
                rows[row] = rows[row - 1];
            }
        }
        let spline =
            if shapes.is_empty() { builder.build(basis(0, 0)?) } else { builder.build_varying(&rows, basis) };
        let spline = spline.map_err(|error| self.explain(error, 0))?;
        let continuity = (spline.segment_count() > 1).then(|| spline.continuity());
        let joins = continuity.map(|joins| [joins.parametric, joins.geometric].map(|order| order as i32));
        Ok(Built {
            nurbs: self.wants_nurbs.then(|| spline.to_nurbs()).flatten(),
            curve: Box::new(spline),
            joins,
        })
    }

    /// The curve on an ordinary knot vector.
    pub fn on_knot_vector<const D: usize>(&self, knots: &[f64]) -> Outcome<Built<D>> {
        self.table.extras(|name| name == "weight", "`x`, `y`, `z` and `weight`")?;
        let space = SplineSpace::from_knots(knots, |from, to| self.per_span.functions(self.basis, from, to))?;
        let (rows, needed) = (self.table.len(), space.dimension());
        if rows != needed {
            let hint = if rows == needed + 2 {
                "; Rhino and Maya leave out the first and the last knot, so repeat those once more"
            } else {
                ""
            };
            let message = format!(
                "the table has {rows} points, but {} knots need {needed} for {}{hint}",
                knots.len(),
                self.basis.name
            );
            return Err(self.table.error(needed, &message));
        }
        let least = space.smoothness().iter().copied().min();
        self.finish(self.on_space(space).map_err(|error| self.explain(error, 0))?, least)
    }

    fn on_space<const D: usize>(&self, space: SplineSpace) -> Result<BSpline<Functions, D>, Error> {
        match self.table.column("weight") {
            Some(weights) => BSpline::weighted(space, &self.table.points(), weights),
            None => BSpline::new(space, &self.table.points()),
        }
    }

    /// Makes the edits that were asked for.
    pub fn finish<B: AsRef<Functions> + Clone + 'static, const D: usize>(
        &self,
        spline: BSpline<B, D>,
        smoothness: Option<i32>,
    ) -> Outcome<Built<D>> {
        let (spline, joins) = (self.edits.apply(spline)?, smoothness.map(|order| [order; 2]));
        let Some(degree) = self.edits.raise_degree else {
            return Ok(Built {
                nurbs: self.wants_nurbs.then(|| spline.to_nurbs()).flatten(),
                curve: Box::new(spline),
                joins,
            });
        };
        let Some(nurbs) = spline.to_nurbs().filter(|nurbs| nurbs.space().basis(0).degree() <= degree) else {
            return Err(Failure::Input(format!(
                "--raise-degree {degree} needs a polynomial curve of at most that degree"
            )));
        };
        let basis = Bernstein::new(degree)?;
        let raised = nurbs.raise_degree(|_, _| Ok(basis.clone()))?;
        Ok(Built { nurbs: Some(raised.clone()), curve: Box::new(raised), joins })
    }

    fn nurbs_of_segments<const D: usize>(
        &self,
        breaks: &[f64],
        bases: impl IntoIterator<Item = Functions>,
    ) -> Option<BSpline<Bernstein, D>> {
        let space = self.wants_nurbs.then(|| SplineSpace::clamped(breaks, bases, &[0]))?;
        self.on_space(space.ok()?).ok()?.to_nurbs()
    }

    fn shape_columns(&self) -> Outcome<Vec<ShapeColumn<'_>>> {
        let known = "`x`, `y`, `z`, `weight`, and `NAME` for a basis with parameters `NAME0` and `NAME1`";
        let names =
            self.table.extras(|name| name == "weight" || self.basis.knot_pair(name).is_some(), known)?;
        let columns: Vec<ShapeColumn> = names
            .into_iter()
            .filter_map(|name| self.basis.knot_pair(name).zip(self.table.column(name)))
            .collect();
        for (pair, column) in &columns {
            for (row, &value) in column.iter().enumerate() {
                pair.iter()
                    .try_for_each(|&index| self.basis.parameters[index].check(value))
                    .map_err(|error| self.table.error(row, &error.to_string()))?;
            }
        }
        Ok(columns)
    }

    fn check_joinable(&self, count: usize) -> Outcome {
        let functions = self.basis.functions()?;
        let mut ends = vec![0.0; 2 * count];
        functions.eval_many(&functions.domain(), &mut ends);
        // The first function must be 1 at the start, the last 1 at the end, and every other value 0.
        let meets_end_points = ends
            .iter()
            .enumerate()
            .all(|(index, &value)| value == f64::from(index == 0 || index + 1 == 2 * count));
        let rows = self.table.len();
        if !self.knots.is_empty() {
            Err(Failure::Usage("--knots does not apply to --spline joined".into()))
        } else if count < 2 || !meets_end_points {
            Err(Failure::Input(format!(
                "the curves of {} do not end at their control points, so joined segments would have gaps",
                self.basis.name
            )))
        } else if rows < count || !(rows - 1).is_multiple_of(count - 1) {
            let message = format!(
                "the table ends after {rows} points, but joined segments need one point and then {} for each",
                count - 1
            );
            Err(self.table.error(rows, &message))
        } else {
            Ok(())
        }
    }

    /// The error, pointing at the table's line where it can. `first` is the row of the curve's first control point.
    fn explain(&self, error: Error, first: usize) -> Failure {
        let table = self.table;
        let name = &self.basis.name;
        let count = self.basis.function_names.len();
        match error {
            Error::VanishingDenominator { point, .. } => table.error(first + point, &error.to_string()),
            Error::TooFew { least, found, .. } => table.error(
                found,
                &format!("the table ends after {found} points, but {name} needs at least {least} here"),
            ),
            Error::Discontinuous => {
                let advice = format!(
                    "give {count} points for one segment, use `--spline joined` for several, or use a basis made by `construct bspline`"
                );
                let message = format!(
                    "{name} does not join to itself, so a spline on these {} points would have gaps; {advice}",
                    table.len()
                );
                table.error(count, &message)
            }
            error => error.into(),
        }
    }
}
