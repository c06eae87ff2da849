//! A wrong guess must not compile. Each kind is made wrong by hand, since the real guesses are mostly right.

use crate::common::diagnostic::Code;
use crate::graph::{Graph, Id, Op};
use crate::number::{Ball, Exact, Number};
use crate::problem::Problem;
use crate::problem::obligation::{Extent, Obligation, Origin};
use crate::resolve::{formula, link};
use crate::testing::{problem, verify};

/// The statements compile, but not after `spoil`.
#[track_caller]
fn assert_refused(statements: &str, spoil: impl FnOnce(&mut Problem), code: Code, phrase: &str) {
    let mut problem = problem(statements);
    verify(&problem).unwrap();
    spoil(&mut problem);
    let nodes: Vec<Id> = problem.obligations.iter().map(|obligation| obligation.node).collect();
    assert_eq!(link(&mut problem.graph, &[nodes, problem.functions.clone()].concat()), []);
    let errors = verify(&problem).expect_err(statements);
    assert!(errors[0].code() == code && errors[0].message().contains(phrase), "{errors:?}");
}

fn pair(formula: &str) -> String {
    format!("define {{ a(t) = {formula}; b(t) = 1 - a(t); }}")
}

fn intervals(problem: &mut Problem) -> Vec<&mut [Ball; 2]> {
    let extents = problem.obligations.iter_mut().map(|obligation| &mut obligation.extent);
    extents.filter_map(|extent| if let Extent::Between(ends) = extent { Some(ends) } else { None }).collect()
}

/// As if the first zero had been found this far from where it is.
fn move_first_zero(distance: f64) -> impl Fn(&mut Problem) {
    move |problem| {
        let mut intervals = intervals(problem);
        let moved = intervals[0][1].add(&intervals[0][1].like(distance));
        (intervals[0][1], intervals[1][0]) = (moved.clone(), moved);
    }
}

/// As if the first zero had not been found.
fn lose_first_zero(problem: &mut Problem) {
    let mut intervals = intervals(problem);
    intervals[0][1] = intervals[1][1].clone();
}

const JUMP: &str = "if sin(3 * t) < 0.7 * t + 0.2 { 1 } else { t }";
/// Both sides are below 1e-400 where they cross.
const FAINT: &str = "if exp(-4000 * t^2) < exp(-4000 * (1 - t)^2) { 1 } else { t }";
const KINK: &str = "min(sinh(100 * t), sinh(100 * (1 - t))) / sinh(50)";

#[test]
fn a_break_that_is_lost_or_misplaced() {
    for (formula, distance) in [(JUMP, 1e-100), (FAINT, 1e-100), (KINK, 1e-60)] {
        let refusal = "cannot be told where this condition changes";
        assert_refused(&pair(formula), lose_first_zero, Code::Undefined, refusal);
        assert_refused(&pair(formula), move_first_zero(distance), Code::Undefined, refusal);
        assert_refused(&pair(formula), move_first_zero(-distance), Code::Undefined, refusal);
    }
}

#[test]
fn a_point_that_is_taken_not_to_cross_a_break() {
    let statements = "param p = 0.6 where 0.2 <= p <= 0.6; space [1, abs(t - 0.5)];
        solve f, g { f(0) = 1; f(p) = 0.3; g(0) = 0; g(p) = 0.7; }";
    let spoil = |problem: &mut Problem| {
        problem.obligations.retain(|obligation| matches!(obligation.origin, Origin::Point(_)));
        lose_first_zero(problem);
    };
    assert_refused(statements, spoil, Code::Limit, "passes a break");
}

/// Adds a formula in the first parameter, as `x`, to the obligations that `is_chosen`.
fn add_to(is_chosen: fn(&Obligation) -> bool, text: &'static str) -> impl Fn(&mut Problem) {
    move |Problem { graph, obligations, .. }| {
        let parameter = graph.make(Op::Parameter(0), &[]);
        let fault = formula(graph, text, &[parameter]);
        for obligation in obligations.iter_mut().filter(|obligation| is_chosen(obligation)) {
            obligation.node = graph.binary(Op::Add, obligation.node, fault);
            obligation.is_exact = false;
        }
    }
}

const NARROW: &str = "1e-18 * exp(-(1e4 * (x - 1.7183))^2)";

#[test]
fn a_term_that_is_taken_to_vanish_and_does_not_at_one_parameter() {
    let statements = format!("param p = 1 where 1 <= p <= 2; {}", pair("sin(p * t) / t"));
    let spoil = add_to(|obligation| matches!(obligation.origin, Origin::Limit(_)), NARROW);
    assert_refused(&statements, spoil, Code::Undefined, "no limit at 0 for p = 1.718");
}

#[test]
fn a_power_that_is_skipped_and_matters_at_one_parameter() {
    let statements =
        "param p = 1 where 1 <= p <= 2; space [1, t^2 + p * t^3, t^4, t^5]; construct bernstein;";
    let spoil = add_to(|obligation| obligation.origin == Origin::Powers, NARROW);
    assert_refused(statements, spoil, Code::Unverified, "powers in which this space vanishes");
}

#[test]
fn a_wrong_rewriting_without_an_obligation_is_seen_in_the_finished_code() {
    let move_break = |problem: &mut Problem| problem.graph.breaks[0] = Exact::decimal("3000001", -7).unwrap();
    assert_refused(&pair("if t < 0.3 { 0 } else { 1 }"), move_break, Code::Limit, "as written");
    let change_formula = |Problem { graph, functions, .. }: &mut Problem| {
        functions[0] = formula(graph, "a + 1e-13 * x", &[Graph::T, functions[0]]);
    };
    let statements = "define { a(t) = sinh(2000 * t) / sinh(2000); } waive partition_of_unity;";
    assert_refused(statements, change_formula, Code::Limit, "as written");
}
