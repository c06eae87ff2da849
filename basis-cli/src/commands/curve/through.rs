//! `basis curve --through`: the table holds points on the curve.

use basis_core::{Error, Interpolation, Spacing, nalgebra::Point};

use super::build::{Built, Kind, Recipe};
use crate::failure::{Failure, Outcome};
use crate::output::note;

#[derive(clap::Args)]
pub struct Through {
    /// Pass through the points, with the basis on each span and the greatest smoothness
    #[arg(long)]
    pub through: bool,
    /// How far apart the points are in t [default: centripetal]
    #[arg(long, requires = "through", conflicts_with = "knots", value_parser = ["centripetal", "chord", "uniform"])]
    spacing: Option<String>,
    /// Take the basis's parameter for a tension, and give each span the least that avoids overshoot
    #[arg(long, requires = "through", conflicts_with_all = ["settings", "sweep"])]
    pub keep_shape: bool,
}

impl Through {
    pub fn build<const D: usize>(&self, recipe: &Recipe) -> Outcome<Built<D>> {
        let Recipe { basis, table, knots, .. } = *recipe;
        table.extras(|_| false, "`x`, `y` and `z`, with --through")?;
        let spacing = match self.spacing.as_deref() {
            Some("chord") => Spacing::Chord,
            Some("uniform") => Spacing::Uniform,
            _ => Spacing::Centripetal,
        };
        let mut rows: Vec<(usize, Point<f64, D>)> = table.points().into_iter().enumerate().collect();
        if knots.is_empty() && spacing != Spacing::Uniform {
            rows.dedup_by_key(|(_, point)| *point);
        }
        if rows.len() < table.len() {
            note(&format!(
                "{}: points that repeat the one before, and count once: {}",
                table.file,
                table.len() - rows.len()
            ));
        }
        let (rows, points): (Vec<usize>, Vec<_>) = rows.into_iter().unzip();
        let mut interpolation = Interpolation::through(&points).spacing(spacing);
        if !knots.is_empty() {
            interpolation = interpolation.parameters(knots);
        }
        interpolation = match recipe.kind {
            None | Some(Kind::Open) => interpolation,
            Some(Kind::Closed) => interpolation.closed(),
            Some(_) => return Err(Failure::Usage("with --through, --spline is open or closed".into())),
        };
        let spline = if !self.keep_shape {
            interpolation.build(|from, to| recipe.per_span.functions(basis, from, to))
        } else if basis.parameters.len() == 1 {
            interpolation.build_keeping_shape(|tension| basis.functions_for(&[tension]))
        } else {
            return Err(Failure::Usage(
                "--keep-shape needs a basis whose one parameter is a tension, such as Tension".into(),
            ));
        };
        let spline = spline.map_err(|error| match error {
            Error::RepeatedPoint { index, .. } => table.error(
                rows[index % rows.len()],
                "this point is too near the one before it to get a t of its own",
            ),
            Error::TooFew { what: "points", .. } => {
                table.error(table.len(), "a curve needs at least two different points")
            }
            Error::Underdetermined => table
                .error(table.len(), &format!("these points do not determine one curve of {}", basis.name)),
            error => error.into(),
        })?;
        let has_joins = !spline.space().smoothness().is_empty();
        Ok(recipe.finish(spline, has_joins.then_some(basis.function_names.len() as i32 - 2)))
    }
}
