//! What `basis curve` does to a B-spline once it is made.

use basis_core::nalgebra::Point;
use basis_core::{BSpline, Functions};

use crate::failure::{Failure, Outcome};
use crate::points::LARGEST;
use crate::source::real;

#[derive(clap::Args, PartialEq)]
#[command(next_help_heading = "Changing a B-spline, from --through, --fit or --knot-vector")]
pub struct Edits {
    /// Run from the end to the start
    #[arg(long)]
    reverse: bool,
    /// Apply an affine map, row by row: a,b,c,d,e,f gives (ax + by + c, dx + ey + f)
    #[arg(long, value_name = "NUMBER,…", value_delimiter = ',', allow_hyphen_values = true, value_parser = real, conflicts_with = "polygon")]
    transform: Vec<f64>,
    /// Write a polynomial curve with this higher degree
    #[arg(long, value_name = "DEGREE")]
    pub raise_degree: Option<usize>,
}

impl Edits {
    pub const NONE: Self = Self { reverse: false, transform: Vec::new(), raise_degree: None };

    /// All but the degree, which changes the type.
    pub fn apply<B: AsRef<Functions> + Clone, const D: usize>(
        &self,
        mut spline: BSpline<B, D>,
    ) -> Outcome<BSpline<B, D>> {
        if !self.transform.is_empty() {
            if self.transform.len() != D * (D + 1) {
                return Err(Failure::Usage(format!(
                    "--transform needs {} numbers for this curve",
                    D * (D + 1)
                )));
            }
            let image = |point: Point<f64, D>| {
                let coordinate =
                    |row: &[f64]| row[D] + point.iter().zip(row).map(|(x, factor)| x * factor).sum::<f64>();
                Point::from(std::array::from_fn(|axis| coordinate(&self.transform[axis * (D + 1)..])))
            };
            spline = spline.transformed(image)?;
            if spline.controls().iter().any(|point| point.coords.amax() > LARGEST) {
                return Err(Failure::Input(format!(
                    "--transform makes a coordinate that is over {LARGEST:e}"
                )));
            }
        }
        Ok(if self.reverse { spline.reversed()? } else { spline })
    }
}
