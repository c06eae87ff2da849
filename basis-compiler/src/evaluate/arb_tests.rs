//! Our enclosures must contain the values of Arb, an independent library of ball arithmetic.
//!
//! `scripts/arb_reference.py` writes the table. Its 300 digits are eleven more than our highest precision.

use super::{Evaluator, Machine};
use crate::common::limits::{PRECISIONS, Work};
use crate::number::{Ball, Exact, Interval, Number};
use crate::problem::Problem;
use crate::testing::{contains, problem};

const TABLE: &str = include_str!("../../tests/arb.txt");
/// Holds all the table's digits.
const REFERENCE_BITS: u32 = 1020;
/// How many bits of its precision a ball may lose, relative to the larger of 1 and its value.
/// The doublings of the Jacobi functions lose most, nearly all of these.
const BALL_LOSS_BITS: u32 = 24;
/// The expressions whose balls stop narrowing short of the highest precision, by how they start.
const MOST_USEFUL_BITS: [(&str, u32); 4] = [
    // The tolerance of a differential equation's steps.
    ("integral(cos(s^2)", 860),
    // The tolerance of quadrature.
    ("integral(1 /", 600),
    ("integral(cos(t", 600),
    // No radius is below 1e-305, and the second derivative at 2⁻⁷⁰ divides one by t².
    ("t^1.7", 900),
];
/// The widths of the intervals that start or end at the argument.
const WIDTHS: [f64; 3] = [1e-9, 1e-3, 0.7];

struct Row {
    expression: &'static str,
    argument: &'static str,
    /// Arb's Taylor coefficients, lowest order first.
    coefficients: Vec<Ball>,
}

impl Row {
    fn parse(line: &'static str) -> Self {
        let fields: Vec<&str> = line.split("; ").collect();
        let [expression, argument, coefficients] = fields[..] else { panic!("not a row: {line}") };
        let number = |text: &str| {
            let (digits, exponent) = text.split_once('e').unwrap();
            Exact::decimal(digits, exponent.parse().unwrap()).unwrap().to_ball(REFERENCE_BITS)
        };
        Self { expression, argument, coefficients: coefficients.split(' ').map(number).collect() }
    }

    /// Its functions are the expression and the argument.
    fn problem(&self) -> Problem {
        let Self { expression, argument, .. } = self;
        problem(&format!("define {{ f(t) = {expression}; at(t) = {argument}; }} waive partition_of_unity;"))
    }

    fn highest_order(&self) -> usize {
        self.coefficients.len() - 1
    }

    fn allowed_radius(&self, order: usize, bits: u32) -> f64 {
        let cap = MOST_USEFUL_BITS.into_iter().find(|(start, _)| self.expression.starts_with(start));
        let good_bits = cap.map_or(bits, |(_, most)| bits.min(most)) - BALL_LOSS_BITS;
        libm::scalbn(self.coefficients[order].magnitude().max(1.0), -(good_bits as i32))
    }

    fn describe(&self, order: usize) -> String {
        format!("order {order} of {} at {}", self.expression, self.argument)
    }
}

fn rows() -> impl Iterator<Item = Row> {
    TABLE.lines().map(Row::parse)
}

/// Compares pairs of `f64`s, since rounding the reference to one could move it into the interval.
fn interval_contains(interval: Interval, reference: &Ball) -> bool {
    ([interval.low, 0.0]..=[interval.high, 0.0]).contains(&reference.to_pair())
}

/// The point itself if it is an `f64`, and otherwise its two neighbours.
fn interval_about(point: &Ball) -> Interval {
    let [nearest, rest] = point.to_pair();
    if rest == 0.0 { Interval::point(nearest) } else { Interval::new(nearest.next_down(), nearest.next_up()) }
}

#[test]
fn the_table_has_every_function_of_the_language() {
    // These only pick one of their arguments, or round a constant.
    for name in crate::special::names().filter(|name| !["abs", "min", "max", "floor", "ceil"].contains(name))
    {
        assert!(rows().any(|row| row.expression.starts_with(&format!("{name}("))), "no row for `{name}`");
    }
}

#[test]
fn balls_contain_arbs_values_and_are_tight_at_every_precision() {
    let mut faults = Vec::new();
    for row in rows() {
        let problem = row.problem();
        for bits in PRECISIONS {
            let machine = Machine::new(&problem.graph, Work::new(2));
            let evaluator = Evaluator::new(&machine, bits, vec![]);
            let argument = evaluator.constant(problem.functions[1]);
            let scale = Ball::new(1.0, bits);
            let series = evaluator.about(&problem.functions[..1], &argument, &scale, row.highest_order());
            for (order, reference) in row.coefficients.iter().enumerate() {
                let ours = &series[0][order];
                if !contains(ours, reference) {
                    faults.push(format!("{}, {bits} bits: {ours:?} misses", row.describe(order)));
                }
                if ours.radius() > row.allowed_radius(order, bits) {
                    faults.push(format!("{}, {bits} bits: radius {:e}", row.describe(order), ours.radius()));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn intervals_contain_arbs_values() {
    let mut faults = Vec::new();
    for row in rows() {
        let problem = row.problem();
        let machine = Machine::new(&problem.graph, Work::new(2));
        let evaluator = Evaluator::new(&machine, PRECISIONS[0], vec![]);
        let narrow = interval_about(&evaluator.constant(problem.functions[1]));
        let ending = WIDTHS.map(|width| Interval::new(narrow.low - width, narrow.high));
        let starting = WIDTHS.map(|width| Interval::new(narrow.low, narrow.high + width));
        for argument in [narrow].into_iter().chain(ending).chain(starting) {
            let scale = Interval::point(1.0);
            let series = evaluator.about(&problem.functions[..1], &argument, &scale, row.highest_order());
            for (order, reference) in row.coefficients.iter().enumerate() {
                let ours = series[0][order];
                // A wide interval may reach past the function's domain, and then nothing is known.
                let is_vacuous = argument == narrow && !ours.width().is_finite();
                if is_vacuous || !interval_contains(ours, reference) {
                    faults.push(format!("{}: {ours:?} over {argument:?}", row.describe(order)));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
