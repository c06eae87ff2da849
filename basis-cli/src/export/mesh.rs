//! A surface as triangles, in OBJ and binary STL.

use std::fmt::Write;

use basis_core::Surface;
use basis_core::nalgebra::{Point3, Vector3};

use crate::failure::{Failure, Outcome};
use crate::output::number;

pub struct Mesh {
    pub vertices: Vec<Point3<f64>>,
    normals: Vec<Vector3<f64>>,
    /// Anticlockwise, seen from where the normals point.
    pub triangles: Vec<[usize; 3]>,
}

impl Mesh {
    /// The grid's cells, each as two triangles. Seams and collapsed edges are welded, so that a closed
    /// surface is watertight.
    pub fn new(surface: &Surface<3>, us: &[f64], vs: &[f64]) -> Self {
        let mut grid = vec![Point3::origin(); us.len() * vs.len()];
        surface.eval_grid(us, vs, &mut grid);
        let near = 1e-13 * grid.iter().map(|point| point.coords.amax()).fold(0.0, f64::max);
        let mut mesh = Self { vertices: Vec::new(), normals: Vec::new(), triangles: Vec::new() };
        let (width, mut welded) = (vs.len(), Vec::<usize>::with_capacity(grid.len()));
        for (index, point) in grid.iter().enumerate() {
            let (i, j) = (index / width, index % width);
            // The neighbours before it, and its opposites across each seam.
            let earlier = [
                (j > 0).then(|| index - 1),
                (i > 0).then(|| index - width),
                (j + 1 == width).then(|| index - j),
                (i + 1 == us.len()).then_some(j),
            ];
            let twin = earlier
                .into_iter()
                .flatten()
                .find(|&other| other < index && (grid[other] - point).amax() <= near);
            welded.push(twin.map_or(mesh.vertices.len(), |twin| welded[twin]));
            if twin.is_none() {
                mesh.vertices.push(*point);
                mesh.normals.push(surface.normal(us[i], vs[j]).unwrap_or_else(Vector3::zeros));
            }
        }
        for cell in (0..grid.len() - width).filter(|cell| cell % width + 1 < width) {
            let halves = [[cell, cell + width, cell + width + 1], [cell, cell + width + 1, cell + 1]]
                .map(|half| half.map(|corner| welded[corner]));
            mesh.triangles.extend(halves.into_iter().filter(|[a, b, c]| a != b && b != c && c != a));
        }
        mesh
    }

    pub fn facet_normal(&self, &[a, b, c]: &[usize; 3]) -> Vector3<f64> {
        (self.vertices[b] - self.vertices[a])
            .cross(&(self.vertices[c] - self.vertices[a]))
            .try_normalize(0.0)
            .unwrap_or_else(Vector3::zeros)
    }

    pub fn to_obj(&self) -> String {
        let mut out = String::new();
        let vectors = self
            .vertices
            .iter()
            .map(|point| ("v", &point.coords))
            .chain(self.normals.iter().map(|normal| ("vn", normal)));
        vectors.for_each(|(kind, vector)| {
            _ = writeln!(out, "{kind} {} {} {}", number(vector.x), number(vector.y), number(vector.z))
        });
        self.triangles
            .iter()
            .for_each(|[a, b, c]| _ = writeln!(out, "f {0}//{0} {1}//{1} {2}//{2}", a + 1, b + 1, c + 1));
        out
    }

    pub fn to_stl(&self) -> Outcome<Vec<u8>> {
        if self.vertices.iter().any(|point| point.coords.amax() > f64::from(f32::MAX)) {
            return Err(Failure::Input(
                "the coordinates are too large for STL's 32-bit numbers; use OBJ".into(),
            ));
        }
        let mut out = format!("{:80}", "basis surface").into_bytes();
        out.extend((self.triangles.len() as u32).to_le_bytes());
        for triangle in &self.triangles {
            let vectors = [self.facet_normal(triangle)]
                .into_iter()
                .chain(triangle.map(|corner| self.vertices[corner].coords));
            out.extend(
                vectors
                    .flat_map(|vector| [vector.x, vector.y, vector.z])
                    .flat_map(|value| (value as f32).to_le_bytes()),
            );
            out.extend([0, 0]);
        }
        Ok(out)
    }
}
