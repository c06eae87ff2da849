//! A second line of defence, which proves nothing: the finished code against the formulas as they were written.
//!
//! The proof is about the rewritten formulas. If a rewriting were wrong and its obligations too weak, this may show it.

use basis_runtime::__compiler::{least_size, pieces};
use basis_runtime::Functions;

use super::accuracy::Accuracy;
use super::setup::with_work;
use super::tuning::comparison::{ALLOWANCE, MARGIN, MOST_CORNERS, SPREAD, TOLERANCE_TO_COMPARE};
use crate::common::diagnostic::{Code, Diagnostic, brief};
use crate::common::limits::{PRECISIONS, Work};
use crate::compiled::program::Program;
use crate::evaluate::Evaluator;
use crate::graph::Graph;
use crate::number::{Ball, Bracket, Number, Precise};
use crate::problem::Problem;
use crate::solve::{Point, Ranges, Solver};

pub(super) fn with_written_formulas(
    solver: &Solver,
    ranges: &Ranges,
    accuracy: &Accuracy,
) -> Result<(), Diagnostic> {
    let problem = solver.problem;
    if problem.as_written.is_empty() {
        return Ok(());
    }
    points(ranges)
        .iter()
        .try_for_each(|values| with_work(problem, Work::new(0), |solver| at_point(solver, values, accuracy)))
}

/// The defaults, a generic point and a few corners.
fn points(ranges: &Ranges) -> Vec<Vec<f64>> {
    // The code takes `f64`s, and one beyond an end of its range may stand for that end.
    let inward = |(value, [low, high]): (&Ball, &[Ball; 2])| {
        let nearest = Ball::new(value.to_f64(), PRECISIONS[0]);
        match [low.sub(&nearest), nearest.sub(high)].map(|excess| excess.to_f64() > 0.0) {
            [true, _] => value.to_f64().next_up(),
            [_, true] => value.to_f64().next_down(),
            _ => value.to_f64(),
        }
    };
    let points =
        [ranges.defaults.clone(), ranges.generic()].into_iter().chain(ranges.corners().take(MOST_CORNERS));
    let mut points: Vec<Vec<f64>> =
        points.map(|point| point.iter().zip(&ranges.ends).map(inward).collect()).collect();
    points.dedup();
    points
}

/// A program and its two derivatives against the series of the formulas, which fraction none of its rules.
pub(crate) fn of_program(solver: &Solver, ranges: &Ranges, program: &Program) -> Result<(), Diagnostic> {
    let (problem, [start, end]) = (solver.problem, ranges.domain);
    let ts: Vec<f64> =
        (0..SPREAD).map(|index| start + (end - start) * (index as f64 + 0.417) / SPREAD as f64).collect();
    for values in points(ranges) {
        let point: Point = values.iter().map(|&value| Ball::new(value, PRECISIONS[0])).collect();
        let (Ok(code), Ok(evaluator)) = (program.at(&values), solver.solve(&point, TOLERANCE_TO_COMPARE))
        else {
            continue;
        };
        let series_at =
            |&t: &f64| evaluator.about(&problem.functions, &evaluator.number(t), &evaluator.one, 2);
        let series: Vec<_> = ts.iter().map(series_at).collect();
        for order in 0..3 {
            let code_at = |t: f64| {
                let mut found = vec![0.0; code.count()];
                code.derivative(order, t, &mut found);
                found
            };
            let found: Vec<Vec<f64>> = ts.iter().chain(&[start, end]).map(|&t| code_at(t)).collect();
            let counted = if program.promise.is_local(order) { &found[..SPREAD] } else { &found };
            let size = counted
                .iter()
                .flatten()
                .fold(least_size([start, end], order), |most, value| value.abs().max(most));
            let allowed = MARGIN * program.promise.budget()[order] * f64::EPSILON * size;
            let differs = |(series, &found): (&Vec<Ball>, &f64)| {
                !found.is_finite()
                    || series[order].times(order.max(1) as f64).sub(&evaluator.number(found)).clearance()
                        > allowed
            };
            if let Some(index) =
                (0..SPREAD).find(|&index| series[index].iter().zip(&found[index]).any(differs))
            {
                let (t, at) = (brief(ts[index], 17), solver.qualify(&point));
                let message = format!(
                    "at t = {t}{at}, the code for order {order} would differ from the formulas as written"
                );
                return Err(Diagnostic::new(Code::Limit, problem.construction_location, message));
            }
        }
    }
    Ok(())
}

fn at_point(solver: &Solver, values: &[f64], accuracy: &Accuracy) -> Result<(), Diagnostic> {
    let (problem, work) = (solver.problem, &solver.machine.work);
    let point: Point = values.iter().map(|&value| Ball::new(value, PRECISIONS[0])).collect();
    // Where the formulas degenerate they have no values to compare.
    let Ok(solution) = solver.solve_at(&point, PRECISIONS[1]).map(|(solution, _)| solution) else {
        return Ok(());
    };
    let [rough, fine] = [solution.bits, PRECISIONS[4]].map(|bits| {
        let mut evaluator = Evaluator::in_brackets(solver.machine, bits, &point);
        let row = |row: &Vec<Ball>| row.iter().map(Bracket::of_ball).collect();
        evaluator.coefficients = solution.coefficients.iter().map(row).collect();
        evaluator
    });
    let code = accuracy.table.collapse(values);
    let code_at = |t: f64| {
        let mut found = vec![0.0; code.count()];
        code.derivative(0, t, &mut found);
        found
    };
    let ts = places(&code, &problem.graph, accuracy);
    let size = ts.iter().flat_map(|&t| code_at(t)).fold(1.0, |most: f64, value| most.max(value.abs()));
    let allowed = MARGIN * accuracy.table.promise.budget()[0] * f64::EPSILON * size;
    let least_left = work.left().saturating_sub(ALLOWANCE);
    for t in ts.into_iter().take_while(|_| work.left() > least_left) {
        let mut written = rough.values(&problem.as_written, &rough.number(t));
        if !problem.graph.has_coefficients(&problem.as_written)
            && written.iter().any(|value| value.radius() > TOLERANCE_TO_COMPARE * size)
        {
            written = fine.values(&problem.as_written, &fine.number(t));
        }
        for (function, (written, found)) in written.iter().zip(code_at(t)).enumerate() {
            if written.sub(&written.like(found)).clearance() > allowed
                && !is_at_jump(&rough, problem, t, &code)
            {
                let (name, at) = (&problem.names[function], brief(solver.outer_t(t, &point), 17));
                let [written, found] = [written.to_ball().to_f64(), found].map(|value| brief(value, 17));
                let message = format!(
                    "{name}({at}) is {written} as written{}, but would be {found} in the code",
                    solver.qualify(&point)
                );
                return Err(Diagnostic::new(Code::Limit, problem.construction_location, message)
                    .help("the compiler cannot follow this formula there; look for a break or a 0/0 that rests on over 100 digits"));
            }
        }
    }
    Ok(())
}

/// Whether a condition is zero at `t`, before the end. The basis then has its values from the right, whatever the `if`
/// says of that one place.
fn is_at_jump(evaluator: &Evaluator<Bracket>, problem: &Problem, t: f64, code: &Functions) -> bool {
    let graph = &problem.graph;
    let choices = graph.parts(&problem.as_written).into_iter().filter(|&id| graph[id].op.is_if());
    let mut conditions = choices.map(|id| graph[id].arguments[0]);
    conditions.any(|condition| match graph[condition].free[..] {
        [Graph::T] => {
            t < code.domain()[1] && evaluator.values(&[condition], &evaluator.number(t))[0].is_noise()
        }
        // Under a derivative, the condition is in a variable of its own, whose value is not at hand.
        [_] => graph
            .breaks
            .iter()
            .map(|location| location.to_ball(53).to_f64())
            .chain(code.domain())
            .any(|location| location == t),
        _ => false,
    })
}

/// The ends, both sides of each break, places spread over the domain, and the centre and the start of each piece.
fn places(code: &Functions, graph: &Graph, accuracy: &Accuracy) -> Vec<f64> {
    let [start, end] = code.domain();
    let ends = (0..2).filter(|&end| !accuracy.ends.stands_for_end[end]).map(|end| code.domain()[end]);
    let breaks = graph.breaks.iter().map(|location| location.to_ball(53).to_f64());
    let beside = breaks.chain([start, end]).flat_map(|t| [t.next_down(), t, t.next_up()]);
    let spread = (0..SPREAD).map(|index| start + (end - start) * (index as f64 + 0.417) / SPREAD as f64);
    let of_pieces = pieces(code).iter().flat_map(|piece| [piece.centre, piece.from]);
    ends.chain(beside.chain(spread).chain(of_pieces).filter(|&t| start < t && t < end)).collect()
}
