//! Carries a proof across the sliver that models leave out beside a degenerate end.
//!
//! With s the sliver's width, a value in it is extrapolated from those at s, 10³·s and 10⁶·s, where the models hold.
//! That magnifies their error by under 1/256, which they allow for. It adds at most 10⁹·s³ times the function's
//! third Taylor coefficient, and algebra bounds that.

use super::tuning::slivers::WORK;
use crate::algebra::{Aim, Algebra, Fraction, Known, Polynomial};
use crate::common::limits::Work;
use crate::enclose::Sliver;
use crate::graph::Id;
use crate::number::{Exact, Number, Precise};
use crate::problem::obligation::{Extent, Obligation, Tolerance};
use crate::solve::{Forms, Ranges, Solver};

/// What may be added, as a fraction of the least size that a tolerance is relative to.
const NEGLIGIBLE: f64 = 1e-27;

/// Whether algebra shows that nothing happens in a sliver that the models beside it do not show.
pub(crate) fn is_bridged(solver: &Solver, ranges: &Ranges, sliver: &Sliver) -> bool {
    // The models of an unbounded range are in another variable.
    solver.problem.parameters[sliver.parameter].origin.is_none()
        && solver.exactly(ranges, Aim::Proof, Work::of(WORK), |forms| bridge(forms, sliver)) == Ok(true)
}

fn bridge(forms: &mut Forms, sliver: &Sliver) -> Known<bool> {
    let problem = forms.problem;
    let end = exact_end(forms, sliver)?;
    let near = sliver.end.bounds().hull(&forms.algebra.range(&end)).widen(1e6 * sliver.width);
    let open: Vec<&Obligation> =
        problem.obligations.iter().filter(|owed| !owed.is_exact && !owed.is_in_one_variable()).collect();
    for segment in 0..problem.segments() {
        let (mut watched, mut size) = (Vec::new(), 0.0_f64);
        for &function in &problem.functions {
            let mut form = forms.of(function, segment)?;
            size = size.max(forms.algebra.value(&form, forms.algebra.setting.evaluator).clearance().min(1.0));
            watched.push(form.clone());
            for _ in 0..2 {
                form = forms.algebra.derivative(&form, Algebra::T)?;
                watched.push(form.clone());
            }
        }
        for owed in &open {
            match (&owed.tolerance, &owed.extent) {
                _ if !moves(forms, owed.node) => continue,
                (Tolerance::Strict, _) | (_, Extent::Inside) => return Ok(false),
                (&Tolerance::Relative { floor: Some(floor), .. }, _) => {
                    size = size.min(forms.algebra.setting.evaluator.constant(floor).clearance());
                }
                _ => {}
            }
            watched.push(forms.of(owed.node, segment)?);
        }
        watched.sort();
        watched.dedup();
        for form in &watched {
            let third = forms.algebra.coefficient_beside(form, (sliver.parameter, &end, near), 3)?;
            if third * 1e9 * sliver.width.powi(3) > NEGLIGIBLE * size {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

fn moves(forms: &Forms, node: Id) -> bool {
    forms.problem.graph.has_parameters(&[node]) || forms.problem.graph.has_coefficients(&[node])
}

/// The end as it is written, or else as a binary fraction. If that is not where the formulas degenerate, nothing cancels.
fn exact_end(forms: &mut Forms, sliver: &Sliver) -> Known<Fraction> {
    let evaluator = forms.algebra.setting.evaluator;
    let is_end = |&node: &Id| evaluator.constant(node).sub(&sliver.end).magnitude() < sliver.width;
    match forms.problem.parameters[sliver.parameter].ends.into_iter().find(is_end) {
        Some(node) => forms.of(node, 0),
        None => Ok(Polynomial::constant(Exact::of_centre(&sliver.end)).into()),
    }
}
