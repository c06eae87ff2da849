//! From a problem to a verified table, or to the reasons why there is none.

mod accuracy;
mod anchors;
mod bernstein;
mod certify;
mod claims;
mod distance;
mod linear_range;
mod model;
mod onset;
mod poles;
mod report;
mod rounding;
mod singular;
mod table;

use basis_core::{Certificate, Claim, Grade};

use crate::diagnostic::{Code, Diagnostic, list};
use crate::fit::{Approximation, Fitter, Leniency, Obstacle, parameter_at};
use crate::number::Ball;
use crate::solve::system::known_values;
use crate::solve::{Failure, Point, Ranges, Solver};
use anchors::Anchors;
pub(crate) use basis_core::__compiler::BUDGET;
use certify::{Accuracy, is_within_budget, round_up};
pub(crate) use certify::{reference_values, rounded};
pub(crate) use claims::{Subject, Witness};
pub(crate) use model::Model;
pub(crate) use singular::{Singularity, singular_between};

/// If the proved error is over budget, the fit is made again with smaller cells, which cost only
/// space, and then with smaller pieces, which cost speed.
const LENIENCIES: [Leniency; 4] = [
    Leniency { pieces: 1.0, cells: 1.0 },
    Leniency { pieces: 1.0, cells: 0.4 },
    Leniency { pieces: 0.6, cells: 0.3 },
    Leniency { pieces: 0.35, cells: 0.2 },
];

pub(crate) struct Verified {
    pub approximation: Approximation,
    pub certificate: Certificate,
    /// The parameters at which the claims were proved.
    pub anchors: Vec<Point>,
}

pub(crate) fn verify(solver: &Solver, ranges: &Ranges) -> Result<Verified, Vec<Diagnostic>> {
    let mut anchors = anchors::prove_all(solver, ranges).map_err(|error| vec![error])?;
    let fit =
        |anchors: &Anchors, leniency| Fitter { solver, ranges, anchors: &anchors.proved, leniency }.fit();

    // A table serves to find further false claims, and where each starts; a false identity leaves none to fit.
    let only_signs =
        anchors.witnesses.iter().all(|(witness, _)| witness.subject.claim() == Claim::Nonnegative);
    let wants_table = anchors.witnesses.is_empty() || only_signs && !ranges.ends.is_empty();
    let table = search_box(solver, ranges, &anchors).and_then(|()| {
        wants_table
            .then(|| fit(&anchors, LENIENCIES[0]))
            .transpose()
            .map_err(|obstacle: Obstacle| report::obstacle(solver, obstacle))
    });
    if let (Ok(Some(table)), true) = (&table, anchors.witnesses.is_empty()) {
        anchors
            .witnesses
            .extend(dip_in_table(solver, table).map_err(|failure| vec![solver.explain(failure, &[])])?);
    }
    let mut errors: Vec<Diagnostic> = Vec::new();
    for (witness, point) in &anchors.witnesses {
        let onset = table.as_ref().ok().and_then(|table| onset::describe(table.as_ref()?, witness, point));
        errors.push(onset.into_iter().fold(report::false_claim(solver, *witness, point), Diagnostic::help));
    }
    let mut approximation = match table {
        Ok(Some(table)) if errors.is_empty() => table,
        Err(error) if error.code() != Code::Limit || errors.is_empty() => {
            return Err([vec![error], errors].concat());
        }
        _ => return Err(errors),
    };

    let mut stricter = LENIENCIES[1..].iter();
    loop {
        let accuracy = certify::certify(solver, ranges, &anchors, &approximation)
            .map_err(|(failure, point)| vec![solver.explain(failure, &point)])?;
        let holds = is_within_budget(accuracy.at_anchors) && is_within_budget(accuracy.elsewhere);
        match stricter.next() {
            Some(&leniency)
                if !holds || accuracy.everywhere.is_some_and(|bounds| !is_within_budget(bounds)) =>
            {
                approximation =
                    fit(&anchors, leniency).map_err(|obstacle| vec![report::obstacle(solver, obstacle)])?;
            }
            _ if holds => {
                let certificate = certificate(solver, &anchors, &accuracy);
                return Ok(Verified {
                    approximation,
                    certificate,
                    anchors: anchors.proved.into_iter().map(|anchor| anchor.point).collect(),
                });
            }
            _ => {
                let [a, b, c] = round_up(if is_within_budget(accuracy.at_anchors) {
                    accuracy.elsewhere
                } else {
                    accuracy.at_anchors
                });
                let message = format!(
                    "the `f64` code cannot be shown to meet its error bounds: {a} / {b} / {c} ε·M, where 8 / 64 / 64 are promised"
                );
                return Err(vec![
                    Diagnostic::new(Code::Limit, solver.problem.place, message)
                        .help("look for a narrow feature that moves with a parameter"),
                ]);
            }
        }
    }
}

/// Looks for poles and singular systems between the anchors.
fn search_box(solver: &Solver, ranges: &Ranges, anchors: &Anchors) -> Result<(), Diagnostic> {
    let has_limits = !anchors.limits.is_empty();
    if !solver.problem.nonlinear_parameters().is_empty() {
        poles::search(solver, ranges, if has_limits { 1e-3 } else { 1e-12 })
            .map_err(|(failure, point)| solver.explain(failure, &point))?;
    }
    singular::search(solver, ranges, if has_limits { 2.5e-4 } else { 0.0 })
        .map_err(|singularity| report::singular(solver, &singularity))
}

fn is_linear(solver: &Solver) -> bool {
    solver.problem.parameters.iter().all(|parameter| parameter.is_linear())
}

/// A negative value anywhere in the table, confirmed in high precision.
fn dip_in_table(solver: &Solver, approximation: &Approximation) -> Result<Option<(Witness, Point)>, Failure> {
    let problem = solver.problem;
    for cell in approximation.cells.iter().filter(|_| approximation.shape.nonnegative && !is_linear(solver)) {
        let confirm = |dip: table::Dip| {
            // Just inside the cell, since the formulas may degenerate on its edge.
            let at =
                |(axis, variable): (_, &f64)| parameter_at(axis, &Ball::new(variable * (1.0 - 1e-9), 127));
            let point: Point = cell.axes.iter().zip(&dip.variables).map(at).collect();
            let t = dip
                .t
                .clamp(approximation.shape.domain[0].next_up(), approximation.shape.domain[1].next_down());
            let evaluator = solver.solve(&point, 1e-24).ok()?.evaluator;
            let value = known_values(
                &evaluator,
                &problem.functions[dip.function..=dip.function],
                &evaluator.number(t),
            )
            .ok()?
            .swap_remove(0);
            (value.is_nonzero() && value.to_f64() < 0.0).then(|| {
                (Witness { subject: Subject::Negative(dip.function), t, value: value.to_f64() }, point)
            })
        };
        if let Some(found) = table::find_dip(cell, approximation.shape.count, &solver.machine.work, confirm)?
        {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

fn certificate(solver: &Solver, anchors: &Anchors, accuracy: &Accuracy) -> Certificate {
    let problem = solver.problem;
    // What is linear in each parameter takes its extremes at the corners, where it was proved.
    let over_ranges = if is_linear(solver) { Grade::Proved } else { Grade::Checked };
    let grade = |claim| match claim {
        Claim::LinearPrecision
            if over_ranges == Grade::Proved && !anchors::share_abscissae(solver, anchors) =>
        {
            Grade::Checked
        }
        _ => over_ranges,
    };
    let (error_bounds, accuracy_grade) = accuracy.stated();
    let stated = [Claim::WellDefined].into_iter().chain(problem.claims.iter().map(|&(claim, _)| claim));
    let claims: Vec<(Claim, Grade)> =
        stated.map(|claim| (claim, grade(claim))).chain([(Claim::Accuracy, accuracy_grade)]).collect();

    let mut remarks = Vec::new();
    if claims.iter().any(|&(_, grade)| grade == Grade::Checked) && !anchors.proved.is_empty() {
        let [a, b, c] = round_up(accuracy.at_anchors);
        let places =
            list(anchors.proved.iter().map(|anchor| format!("({})", solver.describe(&anchor.point))));
        remarks
            .push(format!("Every claim is proved, and the error at most {a} / {b} / {c} ε·M, at {places}."));
    }
    if !anchors.limits.is_empty() {
        let places = list(anchors.limits.iter().map(|point| format!("({})", solver.describe(point))));
        remarks.push(format!("The formulas degenerate at {places}; the basis there is their limit."));
    }
    let mut certificate = basis_core::__v1::certificate(&[], error_bounds, "");
    (certificate.claims, certificate.remarks) = (claims.into(), remarks.join("\n").into());
    certificate
}

#[cfg(test)]
mod tests;
