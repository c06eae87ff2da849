//! A surface as triangles, in OBJ and binary STL.

use std::fmt::Write;

use basis_core::Surface;
use basis_core::nalgebra::{Point3, Vector3};

use crate::commands::evenly_spaced;
use crate::failure::{Failure, Outcome};
use crate::output::{note, number};
use crate::picture::label;

/// Unit normals closer than this are one. Across a smooth join they differ by rounding alone.
const SAME_NORMAL: f64 = 1e-6;
/// The fractions of a surface's size by which STL may move a vertex before there is a note, and an error.
/// Near the origin, it moves them by under 1e-7.
const NOTED_ROUNDING: f64 = 1e-5;
const MOST_ROUNDING: f64 = 1e-3;

/// A grid's cells, each as two triangles. Seams and collapsed edges are welded, so that a closed surface is watertight.
pub struct Mesh<'s> {
    surface: &'s Surface<3>,
    /// The steps for each segment.
    samples: usize,
    /// The grid's values of u and of v.
    axes: [Vec<f64>; 2],
    /// The vertex at each node of the grid.
    welded: Vec<usize>,
    pub vertices: Vec<Point3<f64>>,
}

/// The number of nodes along u and along v.
pub fn grid_size(surface: &Surface<3>, samples: usize) -> [usize; 2] {
    surface.domain().map(|[_, segments]| segments as usize * samples + 1)
}

impl<'s> Mesh<'s> {
    pub fn new(surface: &'s Surface<3>, samples: usize) -> Self {
        let [height, width] = grid_size(surface, samples);
        let axes =
            [(0, height), (1, width)].map(|(axis, count)| evenly_spaced(surface.domain()[axis], count));
        let mut grid = vec![Point3::origin(); height * width];
        surface.eval_grid(&axes[0], &axes[1], &mut grid);
        let near = 1e-13 * grid.iter().map(|point| point.coords.amax()).fold(0.0, f64::max);
        let (mut vertices, mut welded) = (Vec::new(), Vec::<usize>::with_capacity(grid.len()));
        for (node, point) in grid.iter().enumerate() {
            let (i, j) = (node / width, node % width);
            // The neighbours before it, and its opposites across each seam.
            let earlier = [
                (j > 0).then(|| node - 1),
                (i > 0).then(|| node - width),
                (j + 1 == width).then(|| node - j),
                (i + 1 == height).then_some(j),
            ];
            let twin = earlier
                .into_iter()
                .flatten()
                .find(|&other| other < node && (grid[other] - point).amax() <= near);
            welded.push(twin.map_or(vertices.len(), |twin| welded[twin]));
            vertices.extend(twin.is_none().then_some(*point));
        }
        Self { surface, samples, axes, welded, vertices }
    }

    /// The nodes of each triangle, after the first node of its cell.
    fn node_triangles(&self) -> impl Iterator<Item = (usize, [usize; 3])> {
        let width = self.axes[1].len();
        let cells = (0..self.welded.len() - width).filter(move |cell| cell % width + 1 < width);
        let halves = cells.flat_map(move |cell| {
            [(cell, [cell, cell + width, cell + width + 1]), (cell, [cell, cell + width + 1, cell + 1])]
        });
        halves.filter(|(_, nodes)| are_distinct(nodes.map(|node| self.welded[node])))
    }

    /// Anticlockwise, seen from where the normals point.
    pub fn triangles(&self) -> impl Iterator<Item = [usize; 3]> {
        self.node_triangles().map(|(_, nodes)| nodes.map(|node| self.welded[node]))
    }

    pub fn facet_normal(&self, &[a, b, c]: &[usize; 3]) -> Vector3<f64> {
        let across = (self.vertices[b] - self.vertices[a]).cross(&(self.vertices[c] - self.vertices[a]));
        across.try_normalize(0.0).unwrap_or_else(Vector3::zeros)
    }

    /// The normal at a node. Where patches meet, it is that of the patch with `cell` in it.
    fn normal(&self, node: usize, cell: usize) -> Vector3<f64> {
        let width = self.axes[1].len();
        let parameter = |axis: usize, index: usize, own: usize| {
            let joint = (index / self.samples) as f64;
            match index.is_multiple_of(self.samples) {
                true if index > own && index + 1 < self.axes[axis].len() => joint.next_down(),
                true => joint,
                false => self.axes[axis][index],
            }
        };
        let [u, v] = [parameter(0, node / width, cell / width), parameter(1, node % width, cell % width)];
        self.surface.normal(u, v).unwrap_or_else(Vector3::zeros)
    }

    /// Normal `i` belongs to vertex `i`. A vertex on a sharp edge has further ones, after all those.
    pub fn to_obj(&self) -> String {
        let width = self.axes[1].len();
        let mut normals = vec![None::<Vector3<f64>>; self.vertices.len()];
        // The further normals of a vertex, as indices.
        let mut further = std::collections::HashMap::<usize, Vec<usize>>::new();
        let mut faces = String::new();
        for (cell, nodes) in self.node_triangles() {
            faces.push('f');
            for node in nodes {
                let vertex = self.welded[node];
                let is_on_border =
                    [node / width, node % width].iter().any(|index| index.is_multiple_of(self.samples));
                let mut index = vertex;
                if normals[vertex].is_none() {
                    normals[vertex] = Some(self.normal(node, cell));
                } else if is_on_border {
                    let normal = self.normal(node, cell);
                    let is_same = |index: &usize| {
                        normals[*index].is_some_and(|known| (known - normal).amax() <= SAME_NORMAL)
                    };
                    if !is_same(&vertex) {
                        let known = further.entry(vertex).or_default();
                        index = known.iter().copied().rfind(is_same).unwrap_or(normals.len());
                        if index == normals.len() {
                            known.push(index);
                            normals.push(Some(normal));
                        }
                    }
                }
                _ = write!(faces, " {}//{}", vertex + 1, index + 1);
            }
            faces.push('\n');
        }
        let points = self.vertices.iter().map(|point| ("v", point.coords));
        let mut out = String::new();
        for (kind, vector) in
            points.chain(normals.into_iter().map(|normal| ("vn", normal.unwrap_or_default())))
        {
            _ = writeln!(out, "{kind} {} {} {}", number(vector.x), number(vector.y), number(vector.z));
        }
        out + &faces
    }

    pub fn to_stl(&self) -> Outcome<Vec<u8>> {
        let rounded: Vec<Point3<f32>> = self.vertices.iter().map(|point| point.cast()).collect();
        let triangles: Vec<_> =
            self.triangles().filter(|corners| are_distinct(corners.map(|corner| rounded[corner]))).collect();
        self.check_rounding(&rounded, self.triangles().count() - triangles.len())?;
        let mut out = format!("{:80}", "basis surface").into_bytes();
        out.extend((triangles.len() as u32).to_le_bytes());
        for triangle in &triangles {
            let vectors = [self.facet_normal(triangle).cast()]
                .into_iter()
                .chain(triangle.map(|corner| rounded[corner].coords));
            out.extend(vectors.flat_map(|vector| [vector.x, vector.y, vector.z]).flat_map(f32::to_le_bytes));
            out.extend([0, 0]);
        }
        Ok(out)
    }

    fn check_rounding(&self, rounded: &[Point3<f32>], collapsed: usize) -> Outcome {
        const ADVICE: &str = "move the points nearer to the origin, or use OBJ";
        let moves = self.vertices.iter().zip(rounded).map(|(point, rounded)| (point - rounded.cast()).amax());
        let moved = moves.fold(0.0, f64::max);
        let size = self.vertices.iter().map(|point| (point - self.vertices[0]).amax()).fold(0.0, f64::max);
        if moved.is_infinite() {
            return Err(Failure::Input(
                "the coordinates are too large for STL's 32-bit numbers; use OBJ".into(),
            ));
        }
        let harm = format!(
            "STL's 32-bit numbers move vertices by up to {} and collapse {collapsed} triangles",
            label(moved)
        );
        if moved > MOST_ROUNDING * size && size > 0.0 {
            return Err(Failure::Input(format!("{harm}, on a surface of size {}; {ADVICE}", label(size))));
        } else if moved > NOTED_ROUNDING * size || collapsed > 0 {
            note(&format!("{harm}, which are left out; {ADVICE}"));
        }
        Ok(())
    }
}

fn are_distinct<T: PartialEq>([a, b, c]: [T; 3]) -> bool {
    a != b && b != c && c != a
}
