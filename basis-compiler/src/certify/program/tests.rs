//! The bound must hold the true error, and a wrong program must be caught.

use basis_runtime::__compiler::Call;
use basis_runtime::__v4::Number as _;
use proptest::prelude::*;
use proptest::sample::select;

use super::calls::trusted_error;
use super::{Verdict, bound};
use crate::common::limits::Work;
use crate::compiled::Form;
use crate::compiled::program::Program;
use crate::compiled::steps::{Literal, Step};
use crate::driver::comparison;
use crate::driver::setup::with_work;
use crate::number::{Ball, Elementary, Number};
use crate::solve::{Ranges, Solver};
use crate::testing::{as_program, compiled, seeded};

const BITS: u32 = 255;
const CONIC: &str = "param w = 0.5 where 0.25 <= w <= 4; let total = (1 - t)^2 + 2 * w * t * (1 - t) + t^2;
    define { a(t) = (1 - t)^2 / total; b(t) = 2 * w * t * (1 - t) / total; c(t) = t^2 / total; }";

fn with_conic(task: impl FnOnce(&Solver, &Ranges, Program)) {
    let (problem, program) = as_program(CONIC).unwrap();
    with_work(&problem, Work::for_table(), |solver| task(solver, &Ranges::new(solver).unwrap(), program));
}

#[test]
fn a_changed_constant_or_operation_is_caught() {
    with_conic(|solver, ranges, program| {
        assert!(comparison::of_program(solver, ranges, &program).is_ok());
        let mut changes = 0;
        for index in program.steps.needed(&program.outputs.concat(), |_| false) {
            let changed = match program.steps[index] {
                Step::Literal(own) => Step::Literal(Literal { value: own.value * (1.0 + 1e-12), ..own }),
                Step::Add(a, b) => Step::Sub(a, b),
                Step::Sub(a, b) | Step::Mul(a, b) => Step::Add(a, b),
                Step::Div(a, b) => Step::Mul(a, b),
                _ => continue,
            };
            let mut wrong = program.clone();
            wrong.steps.replace(index, changed);
            assert!(comparison::of_program(solver, ranges, &wrong).is_err(), "{changed:?}");
            changes += 1;
        }
        assert!(changes > 40);
    });
}

#[test]
fn a_constant_that_is_rounded_too_coarsely_breaks_the_bound() {
    with_conic(|_, ranges, mut program| {
        assert!(matches!(bound(&program, ranges), Verdict::Proved(_)));
        let two = (0..program.steps.len())
            .find(|&index| program.steps[index] == Step::Literal(Literal { value: 2.0, error: 0.0 }));
        program.steps.replace(two.unwrap(), Step::Literal(Literal { value: 2.0, error: 1e-14 }));
        assert!(matches!(bound(&program, ranges), Verdict::Missed));
    });
}

#[test]
fn formulas_that_cancel_or_have_a_narrow_pole_get_no_program() {
    for formula in
        ["(1e9 + t) - 1e9", "1e-40 / (t - p)", "0 * (1 / (t - 0.7183))", "sqrt(abs(t - p) - 1e-30)"]
    {
        let statements = format!(
            "param p = 0.5 where 0.4 <= p <= 0.6; define {{ f(t) = {formula}; }} waive partition_of_unity;"
        );
        assert!(as_program(&statements).is_none(), "{formula}");
    }
    assert!(matches!(compiled(CONIC).form, Form::Program(_)));
}

fn formula() -> impl Strategy<Value = String> {
    let leaf = select(vec!["t", "t", "(1 - t)", "p", "q", "0.3", "3", "pi"]).prop_map(String::from);
    leaf.prop_recursive(4, 12, 2, |inner| {
        let shapes = vec![
            "(X + Y)",
            "(X - Y)",
            "(X * Y)",
            "(X / (1 + Y^2))",
            "X^3",
            "sqrt(0.1 + X^2)",
            "(t^p * X)",
            "((1 - t)^q + X)",
            "(0.5 + X^2)^p",
            "exp(X)",
            "ln(1 + X^2)",
            "sin(X)",
            "cos(3 * X)",
            "sinh(X)",
            "cosh(X)",
            "tanh(5 * X)",
            "atan(X)",
            "asin(sin(X) / 2)",
            "acos(cos(X) / 2)",
            "max(X, Y)",
            "abs(X - 0.4)",
            "(if t < 1 - q { X } else { Y })",
        ];
        (select(shapes), inner.clone(), inner)
            .prop_map(|(shape, x, y)| shape.replace('X', &x).replace('Y', &y))
    })
}

#[test]
fn true_errors_stay_under_the_bounds() {
    let bounded = std::cell::Cell::new(0);
    proptest!(seeded(60), |(formula in formula(), p in 2.0..3.0, q in 0.3..0.7, ts in prop::collection::vec(0.001..0.999, 40))| {
        let ranges = "param p = 2 where 2 <= p <= 3; param q = 0.5 where 0.3 <= q <= 0.7; accuracy 1e-11;";
        let Some((problem, program)) = as_program(&format!("{ranges} define {{ f(t) = {formula}; }} waive partition_of_unity;")) else {
            return Ok(());
        };
        with_work(&problem, Work::for_table(), |solver| {
            // At one point the bound is at its tightest, so it is most likely to fail there.
            let point = [p, q].map(|value| Ball::new(value, BITS));
            let (evaluator, code) = (solver.evaluator(&point, BITS), program.at(&[p, q]).unwrap());
            let runner = super::Runner::new(&program.steps, &program.outputs.concat(), &solver.machine.work);
            for &t in &ts {
                let series = evaluator.about(&problem.functions, &evaluator.number(t), &evaluator.one, 2).swap_remove(0);
                let inputs: Vec<_> = super::points(&[p, q, t]).into_iter().map(super::Tracked::exact).collect();
                let cases = runner.cases(&inputs).unwrap();
                for (order, term) in series.iter().enumerate().filter(|(_, term)| term.is_known() && cases.len() == 1) {
                    let (mut found, exact) = ([0.0], term.times(order.max(1) as f64));
                    code.derivative(order, t, &mut found);
                    let own = cases[0].values[program.outputs[order][0]];
                    assert!(exact.sub(&exact.like(found[0])).to_f64().abs() <= own.error() + 1e-60, "{formula}, order {order} at {t}");
                    assert!(own.range.low - 1e-60 <= exact.to_f64() && exact.to_f64() <= own.range.high + 1e-60, "{formula}");
                }
            }
        });
        bounded.set(bounded.get() + 1);
    });
    assert!(bounded.get() > 45, "{}", bounded.get());
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn libm_keeps_the_errors_that_are_trusted(fraction in -1.0..1.0, size in select(vec![1e-9, 0.2, 1.0, 3.0, 40.0]), exponent in -20.0..20.0) {
        use Elementary::*;
        let x: f64 = fraction * size;
        let pairs = [
            (Call::Exp, Exp), (Call::Ln, Ln), (Call::Sin, Sin), (Call::Cos, Cos), (Call::Sinh, Sinh), (Call::Cosh, Cosh),
            (Call::Tanh, Tanh), (Call::Asin, Asin), (Call::Acos, Acos), (Call::Atan, Atan),
        ];
        let power = Ball::new(x.abs(), BITS).apply(Ln).times(exponent).apply(Exp);
        let calls = pairs.map(|(call, exact)| (x.call(call), Ball::new(x, BITS).apply(exact), trusted_error(call)));
        for (found, exact, allowed) in calls.into_iter().chain([(x.abs().power(exponent), power, f64::EPSILON)]) {
            prop_assert!(!exact.is_known() || exact.sub(&exact.like(found)).magnitude() <= allowed * exact.magnitude(), "{x}");
        }
        // The functions of `f64` have just been tested, and stand in for the exact ones here.
        let singles = [libm::expf, libm::logf, libm::sinf, libm::cosf, libm::sinhf, libm::coshf, libm::tanhf, libm::asinf, libm::acosf, libm::atanf];
        let (x, exponent) = (x as f32, exponent as f32 / 5.0);
        let calls = pairs.iter().zip(singles).map(|(&(call, _), single)| (single(x), f64::from(x).call(call), trusted_error(call)));
        let power = (libm::powf(x.abs(), exponent), f64::from(x.abs()).power(exponent.into()), f64::EPSILON);
        for (found, exact, allowed) in calls.chain([power]).filter(|own| own.0.is_normal()) {
            prop_assert!((f64::from(found) - exact).abs() <= allowed / f64::EPSILON * f64::from(f32::EPSILON) * exact.abs(), "{x}");
        }
    }
}
