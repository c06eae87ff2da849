//! Total positivity, as the signs of Wronskians. `docs/proofs.md` gives the argument.

use std::collections::BTreeMap;

use super::derivatives::Derivatives;
use super::smooth::Smooth;
use crate::common::diagnostic::Diagnostic;
use crate::graph::{Graph, Id, Op};
use crate::problem::obligation::{Extent, Obligation, Origin, Relation};

/// That the Wronskian of each run of consecutive functions is positive inside the domain.
pub(super) fn obligations(
    derivatives: &mut Derivatives,
    smooth: &Smooth,
) -> Result<Vec<Obligation>, Diagnostic> {
    let mut runs: BTreeMap<(usize, usize), Vec<Id>> = BTreeMap::new();
    for segment in 0..smooth.segments.len() {
        let mut rows = vec![smooth.functions_on(segment).to_vec()];
        let count = rows[0].len();
        for order in 1..count {
            let row = rows[order - 1].iter().map(|&lower| derivatives.of(lower, Graph::T));
            rows.push(row.collect::<Result<_, _>>()?);
        }
        let mut minors = BTreeMap::new();
        for (first, last) in (0..count).flat_map(|last| (0..=last).map(move |first| (first, last))) {
            let columns = (first..=last).fold(0, |set, column| set | 1 << column);
            runs.entry((first, last)).or_default().push(minor(
                derivatives.graph,
                &rows,
                columns,
                &mut minors,
            ));
        }
    }
    let obligation = |((first, last), own): ((usize, usize), Vec<Id>)| {
        let node = smooth.choose(derivatives.graph, Graph::T, &own);
        let owed = Obligation::new(node, Relation::Positive, &[node], Origin::Wronskian(first, last));
        Obligation { extent: Extent::Inside, ..owed }
    };
    Ok(runs.into_iter().map(obligation).collect())
}

/// The determinant of a set of columns and as many of the first rows, by Laplace's expansion along the last row.
fn minor(graph: &mut Graph, rows: &[Vec<Id>], columns: u32, known: &mut BTreeMap<u32, Id>) -> Id {
    let Some(row) = (columns.count_ones() as usize).checked_sub(1) else { return Graph::ONE };
    if let Some(&minor) = known.get(&columns) {
        return minor;
    }
    let mut sum = graph.integer(0);
    // From the right, so that the first sign is a plus.
    for (place, column) in (0..rows.len()).rev().filter(|column| columns >> column & 1 == 1).enumerate() {
        let cofactor = minor(graph, rows, columns & !(1 << column), known);
        let term = graph.binary(Op::Mul, rows[row][column], cofactor);
        sum = graph.binary(if place % 2 == 0 { Op::Add } else { Op::Sub }, sum, term);
    }
    known.insert(columns, sum);
    sum
}
