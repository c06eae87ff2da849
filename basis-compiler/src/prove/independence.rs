//! Proves that the functions are linearly independent throughout a box.
//!
//! They are if the matrix A of their values at some N places is regular. With R the inverse of A at the box's
//! centre, that follows wherever ‖I − R·A‖ < 1. The box is halved until this holds.

use basis_runtime::Claim;

use super::proof::{Proof, ProofVerdict};
use super::prover::Prover;
use super::tuning::independence::{HOPELESS_NOISE, NEAR_OPEN_END, NOISE};
use crate::common::limits::Work;
use crate::enclose::Cause;
use crate::enclose::region::{Side, Sides, centre};
use crate::number::{Ball, Group, Number, Polynomial, SLACK, power_of_two};
use crate::problem::obligation::Subject;

/// A side is not halved below this fraction of its size, which is about the spacing of `f64`.
const SMALLEST: f64 = 1e-16;

/// The functions at one place, as polynomials in the parameters.
type Row = Vec<Polynomial>;

/// Decides the claims that rest on independence. Dependence cannot be proved, so this gives gaps and no witnesses.
pub(super) fn decide(prover: &Prover, proof: &mut Proof) {
    let claims = prover.solver.problem.claims_on_independence();
    let is_hopeless = proof.gaps.iter().any(|(_, gap)| gap.cause == Cause::SeemsDependent);
    if is_hopeless || claims.iter().all(|&claim| proof.refutes(Subject::Claim(claim))) {
        return;
    }
    let Err((sides, cause)) = search(prover) else { return };
    for claim in claims {
        let cause = || if seems_to_fail(prover, claim, &sides) { Cause::SeemsDependent } else { cause };
        proof.decide(Subject::Claim(claim), &sides, || ProofVerdict::Undecided(cause()));
    }
}

/// Whether samples suggest that `claim` fails in a box over which independence could not be shown.
fn seems_to_fail(Prover { solver, region, .. }: &Prover, claim: Claim, sides: &[Side]) -> bool {
    let (point, inner) = (centre(sides), region.generic(0));
    let is_at_open_end = |(index, side): (usize, &Side)| {
        let near = |end: usize| {
            side.end(end).sub(region.sides[index].end(end)).magnitude()
                <= NEAR_OPEN_END * region.sides[index].width()
        };
        (0..2).any(|end| region.open[index][end] && near(end))
    };
    match claim {
        _ if sides.iter().enumerate().any(is_at_open_end) => false,
        Claim::Independent => solver.loses_independence(&point, &inner),
        _ => solver.loses_abscissae(&point, &inner),
    }
}

/// A part of the box over which independence could not be shown, if there is one.
fn search(prover: &Prover) -> Result<(), (Sides, Cause)> {
    let (work, whole) = (&prover.solver.machine.work, &prover.enclosed.sides);
    if whole.iter().all(Side::is_point) {
        let is_independent = prover.solver.is_independent(&centre(whole));
        return if is_independent { Ok(()) } else { Err((whole.clone(), Cause::NearlyDependent)) };
    }
    let rows = rows(prover, work);
    let mut waiting = vec![admissible(prover)];
    while let Some(sides) = waiting.pop() {
        if work.left() == 0 {
            return Err((prover.sides.clone(), Cause::Work));
        }
        let parts: Vec<_> = whole.iter().zip(&sides).map(|(whole, side)| whole.locate(side)).collect();
        let Err(blame) = check_regular(&rows, &parts, &prover.solver.problem.group, work) else { continue };
        let size = |axis: usize| sides[axis].low.to_f64().abs().max(prover.region.sides[axis].width());
        let halvable =
            (0..sides.len()).filter(|&axis| blame[axis] > 0.0 && sides[axis].width() > SMALLEST * size(axis));
        let Some(axis) = halvable.max_by(|&a, &b| blame[a].total_cmp(&blame[b])) else {
            return Err((sides, Cause::NearlyDependent));
        };
        waiting
            .extend(sides[axis].halves().map(|half| [&sides[..axis], &[half], &sides[axis + 1..]].concat()));
    }
    Ok(())
}

/// The box without what lies between an open end and the first `f64` in range.
fn admissible(prover: &Prover) -> Sides {
    let inside = |(index, side): (usize, &Side)| {
        let (whole, [low_open, high_open]) = (&prover.region.sides[index], prover.region.open[index]);
        let low = if low_open {
            Ball::new(whole.low.to_f64().next_up(), f64::MANTISSA_DIGITS)
        } else {
            whole.low.clone()
        };
        let high = if high_open {
            Ball::new(whole.high.to_f64().next_down(), f64::MANTISSA_DIGITS)
        } else {
            whole.high.clone()
        };
        side.meet(&Side::new(low, high)).unwrap_or_else(|| side.clone())
    };
    prover.sides.iter().enumerate().map(inside).collect()
}

/// At least twice as many places as functions, and some in every patch.
fn rows(prover: &Prover, work: &Work) -> Vec<Row> {
    let (count, patches) = (prover.solver.problem.functions.len(), &prover.enclosed.patches);
    let steps = (2 * count).div_ceil(patches.len());
    let mut rows = vec![prover.enclosed.ends[0][0].clone()];
    for (patch, step) in patches.iter().flat_map(|patch| (1..=steps).map(move |step| (patch, step))) {
        let x = -libm::cos(std::f64::consts::PI * step as f64 / steps as f64);
        let at = |function: &Polynomial| {
            function.at(prover.sides.len(), &[x], function.error, work).pruned(function.error)
        };
        rows.push(patch.functions.iter().map(at).collect());
    }
    rows
}

/// Whether the matrix is regular over the part with these centres and halves. If not, how much each parameter
/// is to blame: none is if the matrix is as good as singular at the centre.
fn check_regular(rows: &[Row], parts: &[[[f64; 2]; 2]], group: &Group, work: &Work) -> Result<(), Vec<f64>> {
    let count = rows[0].len();
    let at_centre = |entry: &Polynomial| {
        let at = |entry: Polynomial, (axis, part): (usize, &[[f64; 2]; 2])| {
            group.at(&entry, axis, part[0][0], entry.error, work)
        };
        parts.iter().enumerate().fold(entry.clone(), at).grid()[0]
    };
    let mut values: Vec<Vec<f64>> = rows.iter().map(|row| row.iter().map(at_centre).collect()).collect();
    // Scaling a function does not change independence. Each is brought to a size near 1, so that a small one
    // does not make the inverse huge.
    let largest = |function: usize| values.iter().map(|row| row[function].abs()).fold(0.0, f64::max);
    let scales: Vec<f64> =
        (0..count).map(|function| power_of_two(-libm::frexp(largest(function)).1)).collect();
    values.iter_mut().for_each(|row| row.iter_mut().zip(&scales).for_each(|(value, scale)| *value *= scale));
    let mut blame = vec![0.0; parts.len()];
    let (chosen, inverse) = invert_best_rows(values).ok_or(blame.clone())?;

    let size = inverse.iter().map(|row| row.iter().map(|entry| entry.abs()).sum::<f64>()).fold(0.0, f64::max);
    // For each row of I − R·A: the size of what varies over the part, and of what is constant or error.
    let (mut sums, mut noise) = (vec![0.0; count], vec![0.0; count]);
    for (function, scale) in scales.iter().enumerate() {
        let allowed = NOISE / (size * scale * (4 * count * (parts.len() + 1)) as f64);
        let restrict = |entry: Polynomial, (axis, &part): (usize, &[[f64; 2]; 2])| {
            group.restrict(&entry, axis, part, allowed, work)
        };
        let entry =
            |&row: &usize| parts.iter().enumerate().fold(rows[row][function].pruned(allowed), restrict);
        let column: Vec<Polynomial> = chosen.iter().map(entry).collect();
        for (index, factors) in inverse.iter().enumerate() {
            let terms: Vec<(f64, &Polynomial)> =
                factors.iter().map(|factor| factor * scale).zip(&column).collect();
            let product = Polynomial::combination(&terms, work);
            let (constant, others) = product.spread(parts.len())[0];
            noise[index] += (constant - f64::from(index == function)).abs() + product.error;
            sums[index] += others;
            for (axis, blame) in blame.iter_mut().enumerate() {
                *blame += group.movement(&product, axis);
            }
        }
    }
    if sums.iter().zip(&noise).all(|(sum, noise)| (sum + noise) * SLACK < 1.0) {
        return Ok(());
    }
    Err(if noise.iter().all(|&noise| noise < HOPELESS_NOISE) { blame } else { vec![0.0; parts.len()] })
}

/// The rows that Gauss–Jordan elimination takes its pivots from, and about the inverse of their matrix.
fn invert_best_rows(mut rows: Vec<Vec<f64>>) -> Option<(Vec<usize>, Vec<Vec<f64>>)> {
    let (count, mut chosen) = (rows[0].len(), Vec::new());
    // Each row also records its fraction of each chosen row.
    rows.iter_mut().for_each(|row| row.resize(2 * count, 0.0));
    for column in 0..count {
        let free = (0..rows.len()).filter(|row| !chosen.contains(row));
        let best = free.max_by(|&a, &b| rows[a][column].abs().total_cmp(&rows[b][column].abs()))?;
        rows[best][count + column] = 1.0;
        let pivot: Vec<f64> = rows[best].iter().map(|entry| entry / rows[best][column]).collect();
        for row in &mut rows {
            let factor = row[column];
            row.iter_mut().zip(&pivot).for_each(|(entry, pivot)| *entry -= factor * pivot);
        }
        rows[best] = pivot;
        chosen.push(best);
    }
    let inverse: Vec<Vec<f64>> = chosen.iter().map(|&row| rows[row][count..].to_vec()).collect();
    inverse.iter().flatten().all(|entry| entry.is_finite()).then_some((chosen, inverse))
}
