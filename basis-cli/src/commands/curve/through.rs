//! `basis curve --through` and `--fit`: the table holds points on the curve, or near it.

use basis_core::nalgebra::{Point, SVector};
use basis_core::{
    BSpline, Bernstein, Error, Functions, Interpolation, LeastSquares, Overshoot, Spacing, SpanFault,
    SplineSpace,
};

use super::build::{Built, Kind, Recipe};
use crate::failure::{Failure, Outcome};
use crate::output::note;
use crate::picture::label;
use crate::source::real;

/// `--keep-shape` says where it overshoots by more than this fraction of a coordinate's range.
const NOTED_OVERSHOOT: f64 = 1e-3;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("data").args(["through", "fit"]), next_help_heading = "Through or near the points")]
pub struct Through {
    /// Pass through the points, with the basis on each span and the greatest smoothness
    #[arg(long)]
    through: bool,
    /// Come near the points in least squares, with this many spans; a column `weight` says how much each counts
    #[arg(long, value_name = "SPANS", conflicts_with = "spline", value_parser = clap::value_parser!(u32).range(1..))]
    fit: Option<u32>,
    /// With --fit, how much the integral of the squared second derivative counts
    #[arg(long, requires = "fit", value_parser = real)]
    smoothing: Option<f64>,
    /// How far apart the points are in t [default: the column `t`, or else centripetal]
    #[arg(long, requires = "data", conflicts_with = "knots", value_parser = ["centripetal", "chord", "uniform"])]
    spacing: Option<String>,
    /// Take the basis's parameter for a tension, and give each span the least that limits overshoot
    #[arg(long, requires = "through", conflicts_with_all = ["settings", "sweep"])]
    pub keep_shape: bool,
    /// With Cubic: never overshoot, at the price of a curvature that jumps
    #[arg(long, requires = "through", conflicts_with = "keep_shape")]
    monotone: bool,
    /// What holds at an end whose derivatives are not given [default: natural]
    #[arg(long, requires = "through", value_parser = ["natural", "not-a-knot"])]
    ends: Option<String>,
    /// The first derivative at the start
    #[arg(long, requires = "through", value_name = "X,Y[,Z]", value_delimiter = ',', allow_hyphen_values = true, value_parser = real)]
    start_tangent: Vec<f64>,
    /// The first derivative at the end
    #[arg(long, requires = "through", value_name = "X,Y[,Z]", value_delimiter = ',', allow_hyphen_values = true, value_parser = real)]
    end_tangent: Vec<f64>,
    /// The second derivative at the start
    #[arg(long, requires = "through", value_name = "X,Y[,Z]", value_delimiter = ',', allow_hyphen_values = true, value_parser = real)]
    start_second: Vec<f64>,
    /// The second derivative at the end
    #[arg(long, requires = "through", value_name = "X,Y[,Z]", value_delimiter = ',', allow_hyphen_values = true, value_parser = real)]
    end_second: Vec<f64>,
}

/// The points that count, each with its row of the table.
struct Samples<'a, const D: usize> {
    rows: Vec<usize>,
    points: Vec<Point<f64, D>>,
    ts: Option<&'a [f64]>,
    spacing: Spacing,
}

fn is_cubic(functions: &Functions) -> bool {
    let (mut values, [start, end]) = (vec![0.0; functions.count()], functions.domain());
    functions.eval(start + (end - start) / 4.0, &mut values);
    values.len() == 4
        && values.iter().zip([27.0, 27.0, 9.0, 1.0]).all(|(value, own)| (value - own / 64.0).abs() < 1e-14)
}

impl Through {
    pub fn is_asked(&self) -> bool {
        self.through || self.fit.is_some()
    }

    /// Whether a column `t` gives the parameters, unless `--knots` does.
    pub fn reads_t(&self) -> bool {
        self.is_asked() && self.spacing.is_none()
    }

    pub fn build<const D: usize>(&self, recipe: &Recipe) -> Outcome<Built<D>> {
        let (table, samples) = (recipe.table, self.samples(recipe)?);
        let explain = |error: Error| match error {
            Error::RepeatedPoint { index, .. } => table.error(
                samples.rows[index % samples.rows.len()],
                "this point is too near the one before it to get a t of its own",
            ),
            Error::TooFew { what: "points" | "breaks", .. } => {
                table.error(table.len(), "a curve needs at least two different points")
            }
            Error::WrongCount { what: "values of t", .. } if recipe.knots.is_empty() => table.error(
                table.len(),
                "a closed curve needs a t for its return: repeat the first point as the last row",
            ),
            Error::Underdetermined => table.error(
                table.len(),
                &format!(
                    "these points do not determine one curve of {}; try other points, parameters or ends",
                    recipe.basis.name
                ),
            ),
            Error::Span { fault: SpanFault::NoBSplines, .. } => Failure::Input(format!(
                "with these parameters, {} has no nonnegative B-splines that are as smooth as its degree allows, and such a curve could swing far from the points; try other parameters",
                recipe.basis.name
            )),
            error => error.into(),
        };
        let smoothness = recipe.basis.function_names.len() as i32 - 2;
        if let Some(spans) = self.fit {
            return finish(
                recipe,
                self.fitted(recipe, &samples, spans as usize).map_err(explain)?,
                smoothness,
            );
        }
        let interpolation = self.interpolation(recipe, &samples)?;
        let basis = recipe.basis;
        if self.monotone && !is_cubic(&basis.functions()?) {
            Err(Failure::Usage("--monotone makes a cubic, so name the basis Cubic".into()))
        } else if self.monotone {
            finish::<Bernstein, D>(recipe, interpolation.build_monotone().map_err(explain)?, 1)
        } else if !self.keep_shape {
            let spline = interpolation.build(|from, to| recipe.per_span.functions(basis, from, to));
            finish(recipe, spline.map_err(explain)?, smoothness)
        } else if basis.parameters.len() == 1 {
            let spline = interpolation
                .build_keeping_shape(|tension| basis.functions_for(&[tension]))
                .map_err(explain)?;
            let overshoot =
                interpolation.overshoot(&spline)?.filter(|worst| worst.fraction > NOTED_OVERSHOOT);
            if let Some(Overshoot { point, axis, distance, .. }) = overshoot {
                note(&format!(
                    "{}:{}: between this point and the next, {} overshoots by {}; this curve is C², and `Cubic --monotone`, which is C¹, never overshoots",
                    table.file,
                    table.line(samples.rows[point]),
                    ["x", "y", "z"][axis],
                    label(distance)
                ));
            }
            finish(recipe, spline, smoothness)
        } else {
            Err(Failure::Usage(
                "--keep-shape needs a basis whose one parameter is a tension, such as Tension".into(),
            ))
        }
    }

    fn samples<'a, const D: usize>(
        &self,
        &Recipe { table, knots, .. }: &Recipe<'a>,
    ) -> Outcome<Samples<'a, D>> {
        match self.fit {
            Some(_) => {
                table.extras(|name| ["t", "weight"].contains(&name), "`t`, `x`, `y`, `z` and `weight`")?
            }
            None => table.extras(|name| name == "t", "`t`, `x`, `y` and `z`, with --through")?,
        };
        // A fit may have several points at one t.
        let is_late = |pair: &[f64]| pair[1] > pair[0] || pair[1] == pair[0] && self.fit.is_some();
        if let Some(before) = table.column("t").and_then(|ts| ts.windows(2).position(|pair| !is_late(pair))) {
            return Err(table.error(before + 1, "this t is not above the one before it"));
        }
        let ts = Some(knots).filter(|knots| !knots.is_empty()).or(table.column("t"));
        let spacing = match self.spacing.as_deref() {
            Some("chord") => Spacing::Chord,
            Some("uniform") => Spacing::Uniform,
            _ => Spacing::Centripetal,
        };
        let mut rows: Vec<(usize, Point<f64, D>)> = table.points().into_iter().enumerate().collect();
        if ts.is_none() && spacing != Spacing::Uniform {
            rows.dedup_by_key(|(_, point)| *point);
        }
        if rows.len() < table.len() {
            note(&format!(
                "{}: points that repeat the one before, and count once: {}",
                table.file,
                table.len() - rows.len()
            ));
        }
        let (rows, points) = rows.into_iter().unzip();
        Ok(Samples { rows, points, ts, spacing })
    }

    fn interpolation<'s, const D: usize>(
        &self,
        recipe: &Recipe,
        samples: &'s Samples<D>,
    ) -> Outcome<Interpolation<'s, D>> {
        let mut interpolation = Interpolation::through(&samples.points).spacing(samples.spacing);
        if let Some(ts) = samples.ts {
            interpolation = interpolation.parameters(ts);
        }
        if self.ends.as_deref() == Some("not-a-knot") {
            interpolation = interpolation.not_a_knot();
        }
        for (flag, numbers, set) in [
            ("--start-tangent", &self.start_tangent, Interpolation::start_tangent as fn(_, _) -> _),
            ("--end-tangent", &self.end_tangent, Interpolation::end_tangent),
            ("--start-second", &self.start_second, Interpolation::start_second_derivative),
            ("--end-second", &self.end_second, Interpolation::end_second_derivative),
        ] {
            interpolation = match numbers.len() {
                0 => interpolation,
                count if count == D => set(interpolation, SVector::from_column_slice(numbers)),
                _ => return Err(Failure::Usage(format!("{flag} needs {D} coordinates for this curve"))),
            };
        }
        match recipe.kind {
            None | Some(Kind::Open) => Ok(interpolation),
            Some(Kind::Closed) => Ok(interpolation.closed()),
            Some(_) => Err(Failure::Usage("with --through, --spline is open or closed".into())),
        }
    }

    /// The breaks are among the points' parameters, with about as many of those on each span.
    fn fitted<const D: usize>(
        &self,
        recipe: &Recipe,
        samples: &Samples<D>,
        spans: usize,
    ) -> Result<BSpline<Functions, D>, Error> {
        let ts =
            samples.ts.map_or_else(|| samples.spacing.parameters(&samples.points), |ts| Ok(ts.to_vec()))?;
        let mut places = ts.clone();
        places.dedup();
        let spans = spans.min(places.len() - 1);
        let breaks: Vec<f64> =
            (0..=spans).map(|index| places[index * (places.len() - 1) / spans.max(1)]).collect();
        let bases = breaks.windows(2).map(|ends| recipe.per_span.functions(recipe.basis, ends[0], ends[1]));
        let smoothness = recipe.basis.function_names.len() as i32 - 2;
        let space = SplineSpace::clamped(&breaks, bases.collect::<Result<Vec<_>, _>>()?, &[smoothness])?;
        let weight = |&row: &usize| recipe.table.column("weight").map_or(1.0, |weights| weights[row]);
        let weights: Vec<f64> = samples.rows.iter().map(weight).collect();
        LeastSquares::near(&ts, &samples.points)
            .weights(&weights)
            .smoothing(self.smoothing.unwrap_or(0.0))
            .build(space)
    }
}

fn finish<B: AsRef<Functions> + Clone + 'static, const D: usize>(
    recipe: &Recipe,
    spline: BSpline<B, D>,
    smoothness: i32,
) -> Outcome<Built<D>> {
    let has_joins = !spline.space().smoothness().is_empty();
    recipe.finish(spline, has_joins.then_some(smoothness))
}
