use std::path::{Path, PathBuf};

use basis_core::nalgebra::{Point3, Vector3};
use basis_core::{Ends, Error};

use super::curve::build::Kind;
use crate::export::mesh::{Mesh, grid_size};
use crate::failure::{Failure, Outcome};
use crate::limits::{MOST_MESH_VERTICES, MOST_PICTURE_VERTICES};
use crate::output::{format_of, save};
use crate::picture::figure::{figure, polygon, project, view};
use crate::picture::{Mark, Picture};
use crate::points::Table;
use crate::source::{SecondChoice, Source};

const FORMATS: [&str; 4] = ["obj", "stl", "svg", "png"];
const USUAL_SAMPLES: usize = 16;

/// Write a tensor-product surface as OBJ or STL, or draw it
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  basis surface Jacobi net.csv -o patch.obj\n  basis surface CtSpline net.csv --columns 6 --spline open,closed -o vase.stl -o vase.png"
)]
pub struct Surface {
    #[command(flatten)]
    source: Source,
    /// A table with the columns x, y and z: the control net, row by row
    points: PathBuf,
    /// The number of points in a row [default: for one patch or a square net, worked out]
    #[arg(long)]
    columns: Option<usize>,
    /// The ends in both directions, or across the rows and then along them
    #[arg(long, value_name = "ENDS[,ENDS]", value_delimiter = ',', value_parser = ["plain", "open", "closed"])]
    spline: Vec<String>,
    /// Another basis for the direction along the rows
    #[arg(long, value_name = "SPEC")]
    spec2: Option<PathBuf>,
    #[command(flatten)]
    second: SecondChoice,
    /// The mesh's steps for each segment, in each direction [default: 16; fewer for a picture of a large net]
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..))]
    samples: Option<u16>,
    /// In a picture, draw the control net
    #[arg(long)]
    polygon: bool,
    /// Write an .obj, .stl, .svg or .png file; may be repeated
    #[arg(short, long, value_name = "FILE", required = true)]
    output: Vec<PathBuf>,
}

impl Surface {
    pub fn run(self) -> Outcome {
        self.output.iter().try_for_each(|path| format_of(path, &FORMATS).map(drop))?;
        let ends =
            |word: &String| <Kind as clap::ValueEnum>::from_str(word, false).map_or(Ends::Plain, Kind::ends);
        let [across, along] = match &self.spline[..] {
            [] => [Ends::Plain; 2],
            [both] => [ends(both); 2],
            [across, along] => [ends(across), ends(along)],
            _ => return Err(Failure::Usage("--spline takes one or two values".into())),
        };
        let table = Table::read(&self.points)?;
        table.extras(|_| false, "`x`, `y` and `z`")?;
        let u = self.source.load()?.functions()?;
        let is_same = self.spec2.is_none() && self.second.name2.is_none() && self.second.set2.is_empty();
        let v = if is_same {
            u.clone()
        } else {
            self.second.load(self.spec2.as_ref().unwrap_or(&self.source.spec))?.functions()?
        };

        let points = table.points::<3>();
        let count = table.len();
        let at_end = |message: String| table.error(count, &message);
        let of_one_patch = (count == u.count() * v.count()).then_some(v.count());
        let of_a_square = Some(count.isqrt()).filter(|side| side * side == count);
        let columns = self.columns.or(of_one_patch).or(of_a_square).ok_or_else(|| {
            at_end(format!(
                "the table ends after {count} points, which is not one patch or a square; give --columns"
            ))
        })?;
        let explain = |error: Error| match error {
            Error::WrongCount { .. } => {
                at_end(format!("the table ends after {count} points, which do not fill rows of {columns}"))
            }
            error => at_end(format!("with rows of {columns} points: {error}")),
        };
        let surface =
            basis_core::Surface::spline((&u, across), (&v, along), &points, columns).map_err(explain)?;

        let samples =
            self.output.iter().map(|path| self.samples_for(path, &surface)).collect::<Outcome<Vec<_>>>()?;
        for (path, samples) in self.output.iter().zip(samples) {
            let mesh = Mesh::new(&surface, samples);
            match format_of(path, &FORMATS)? {
                "obj" => save(path, mesh.to_obj())?,
                "stl" => save(path, mesh.to_stl()?)?,
                _ => {
                    let net = if self.polygon {
                        control_net(&points, columns, [across, along])
                    } else {
                        Vec::new()
                    };
                    shaded(&mesh, net.into_iter()).save(path)?;
                }
            }
        }
        Ok(())
    }

    fn samples_for(&self, path: &Path, surface: &basis_core::Surface<3>) -> Outcome<usize> {
        let is_picture = format_of(path, &["svg", "png"]).is_ok();
        let (what, most) =
            if is_picture { ("picture", MOST_PICTURE_VERTICES) } else { ("mesh", MOST_MESH_VERTICES) };
        let fits =
            |samples: &usize| grid_size(surface, *samples).into_iter().fold(1, usize::saturating_mul) <= most;
        let usual = if is_picture { (1..=USUAL_SAMPLES).rfind(fits).unwrap_or(1) } else { USUAL_SAMPLES };
        let samples = self.samples.map_or(usual, usize::from);
        if fits(&samples) {
            return Ok(samples);
        }
        let [rows, columns] = grid_size(surface, samples);
        Err(Failure::Input(format!(
            "the {what} would have {rows} × {columns} vertices, and the limit is {most}; lower --samples"
        )))
    }
}

/// The polygons along the rows and across them.
fn control_net(points: &[Point3<f64>], columns: usize, [across, along]: [Ends; 2]) -> Vec<Mark> {
    let places: Vec<_> = points.iter().map(project).collect();
    let rows = places.chunks(columns).flat_map(|row| polygon(row.to_vec(), along == Ends::Closed));
    let column = |j: usize| places[j..].iter().copied().step_by(columns).collect();
    rows.chain((0..columns).flat_map(|j| polygon(column(j), across == Ends::Closed))).collect()
}

/// The triangles from back to front, lit from above the viewer.
fn shaded(mesh: &Mesh, on_top: impl Iterator<Item = Mark>) -> Picture {
    let [_, _, toward] = view();
    let mut triangles: Vec<_> = mesh.triangles().collect();
    let light = (toward + Vector3::new(-0.5, 0.0, 0.7)).normalize();
    let depth = |triangle: &[usize; 3]| {
        triangle.iter().map(|&corner| toward.dot(&mesh.vertices[corner].coords)).sum::<f64>()
    };
    triangles.sort_by(|a, b| depth(a).total_cmp(&depth(b)));
    let facet = |triangle: &[usize; 3]| {
        let normal = mesh.facet_normal(triangle);
        // The light falls on whichever side faces the viewer.
        let lit = (light.dot(&normal) * toward.dot(&normal).signum()).max(0.0);
        let brightness = 0.45 + 0.55 * lit;
        Mark::Facet(
            triangle.iter().map(|&corner| project(&mesh.vertices[corner])).collect(),
            [130.0, 190.0, 240.0].map(|channel| (channel * brightness) as u8),
        )
    };
    figure(triangles.iter().map(facet).chain(on_top).collect(), true, &[])
}
