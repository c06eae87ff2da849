//! Series of every kind of node must enclose the same series computed at far higher precision.

use proptest::prelude::*;

use super::{Evaluator, Machine};
use crate::common::limits::Work;
use crate::number::{Ball, Interval, Number};
use crate::testing::{contains, problem, seeded};

const BODIES: [&str; 14] = [
    "sqrt(1 + t^2) / (2 + cbrt(t + 1))",
    "tan(t) * ln(1 + t) - exp(-t^2)",
    "asin(t / 2) + acos(t / 3) * atan(t) + erf(3 * t)",
    "asinh(t) * acosh(2 + t) + atanh(t / 2) - tanh(t) * sech(t)",
    "(1 + t)^1.7 + 2^t",
    "besselj(2, 7 * t) + besselj(0, t^2)",
    "ellipk(0.9 * t) - ellipe(0.9 * t)",
    "sn(9 * t, 0.7) + am(9 * t, 0.7)",
    "cn(5 * t, 1 - 1e-12) * dn(2 * t, 1.8)",
    "jacobi_epsilon(4 * t, 1) + am(3 * t, 2) + sc(t, 0.2)",
    "y(6 * t - 3)",
    "D(y, 3)(t^2)",
    "integral(cos(s^2), s, 0.5, 3 * t)",
    "integral(1 / (2 + s * t), s, 0, 1)",
];

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn series_enclose_those_at_higher_precision(index in 0..BODIES.len(), low in 0.0..0.9, narrowness in 4..30_i32, fraction in 0.0..1.0) {
        let ode = "ode y(x) { D(y, 2)(x) = x * y(x) / 9 - sin(y(x)); y(0) = 0; D(y)(0) = 1; }";
        let problem = problem(&format!("{ode} define {{ f(t) = {}; }} waive partition_of_unity;", BODIES[index]));
        let machine = Machine::new(&problem.graph, Work::new(2));
        let stretch = Interval::new(low, low + libm::scalbn(1.0, -narrowness));
        let t = stretch.low + fraction * (stretch.high - stretch.low);
        let balls = |bits| Evaluator::new(&machine, bits, vec![]).about(&problem.functions, &Ball::new(t, bits), &Ball::new(0.25, bits), 6).remove(0);
        let wide = Evaluator::new(&machine, 127, vec![]).about(&problem.functions, &stretch, &Interval::point(0.25), 6).remove(0);
        for ((rough, wide), exact) in balls(127).iter().zip(wide).zip(balls(319)) {
            prop_assert!(exact.radius() < 1e-70 && rough.radius() < 1e-25 && wide.is_known(), "{exact:?} {rough:?} {wide:?}");
            prop_assert!(contains(rough, &exact) && contains(&wide.to_ball(), &exact), "{exact:?} {rough:?} {wide:?}");
        }
    }
}

#[test]
fn every_row_of_the_function_table_resolves() {
    for name in crate::special::names() {
        let arguments = match crate::special::TABLE[crate::special::find(name).unwrap()].arguments {
            _ if ["floor", "ceil"].contains(&name) => "1.5",
            ["a", "x"] => "1, t",
            ["x", "a"] => "t, 0.5",
            ["a", "b", "x"] => "1, 2, t",
            ["a", "b", "c", "x"] => "1, 2, 3, t",
            _ => "t",
        };
        assert_eq!(problem(&format!("define {{ f(t) = {name}({arguments}); }}")).functions.len(), 1);
    }
}
