//! `param` statements, and `accuracy`.

use basis_runtime::__compiler::BUDGET;

use super::expression::{Binding, Resolver};
use crate::common::diagnostic::{Code, Diagnostic};
use crate::common::limits::{self, PRECISIONS, Work};
use crate::evaluate::{Evaluator, Machine};
use crate::graph::{Graph, Id, Op};
use crate::number::Ball;
use crate::problem::Parameter;
use crate::syntax::ast::{Expr, Name, RangeEnd};

const RANGE: &str = "a parameter's default and range";

impl Resolver<'_> {
    pub(super) fn parameter(
        &mut self,
        index: usize,
        name: &Name,
        default: &Expr,
        ends: &[Option<RangeEnd>; 2],
    ) -> Parameter {
        let written_default = self.fixed(default, RANGE);
        let written_ends = ends.each_ref().map(|end| end.as_ref().map(|end| self.fixed(&end.value, RANGE)));
        self.graph.location = name.location;
        let variable = self.graph.make(Op::Parameter(index), &[]);
        let zero = self.graph.integer(0);
        let mut parameter = Parameter {
            name: name.text.clone(),
            location: name.location,
            docs: Vec::new(),
            family: None,
            default: written_default,
            ends: written_ends.map(|end| end.unwrap_or(zero)),
            open: ends.each_ref().map(|end| end.as_ref().is_none_or(|end| end.open)),
            origin: None,
            written: (written_default, written_ends),
            degree: None,
        };
        let value = match written_ends {
            [Some(low), None] => self.unbounded(&mut parameter, variable, low, 1.0),
            [None, Some(high)] => self.unbounded(&mut parameter, variable, high, -1.0),
            _ => variable,
        };
        self.declare(name, Binding::Value(value));
        if index == limits::PARAMETERS + limits::AFFINE_PARAMETERS {
            self.fail(super::degrees::too_many_parameters(name.location));
        }
        parameter
    }

    /// Restates a parameter p in q = 1/(p − origin), whose range is finite, and returns p in terms of q.
    fn unbounded(&mut self, parameter: &mut Parameter, q: Id, end: Id, direction: f64) -> Id {
        // The origin is at least 1/2 outside the range, so that q is at most 2 in size. It is also far enough out that
        // |p| ≤ |p − origin|, so that a rounding error in p is no larger, in relative terms, in q.
        let inward = direction * self.value_of(end).to_f64();
        let origin = if inward < 1.0 { direction * ((2.0 * inward).floor() - 1.0) } else { 0.0 };
        let node = if end == Graph::BROKEN {
            end
        } else {
            self.graph.centre_of(&Ball::new(origin, f64::MANTISSA_DIGITS))
        };
        let [default, end] = [parameter.default, end]
            .map(|value| self.rule("1 / (x - a)", &[value, node], parameter.location));
        parameter.ends[usize::from(direction < 0.0)] = end;
        parameter.ends.reverse();
        parameter.open.reverse();
        (parameter.default, parameter.origin) = (default, Some(origin));
        self.rule("a + 1 / x", &[q, node], parameter.location)
    }

    pub(super) fn value_of(&mut self, constant: Id) -> Ball {
        self.link(&[constant]);
        let machine = Machine::new(self.graph, Work::new(0));
        Evaluator::new(&machine, PRECISIONS[0], Vec::new()).constant(constant)
    }

    /// How many times the usual error an `accuracy` allows.
    pub(super) fn widening(&mut self, fraction: &Expr) -> f64 {
        let (node, usual) = (self.fixed(fraction, "`accuracy`"), BUDGET[0] * f64::EPSILON);
        let value = if node == Graph::BROKEN { usual } else { self.value_of(node).to_f64() };
        if !(usual..=limits::LEAST_ACCURACY).contains(&value) {
            let message =
                format!("`accuracy` must be from 8 ε, which is 1.78e-15, to {:e}", limits::LEAST_ACCURACY);
            self.fail(
                Diagnostic::new(Code::Limit, fraction.location, message)
                    .help("leave it out for the best accuracy"),
            );
        }
        value / usual
    }

    /// An expression without `t` or parameters.
    fn fixed(&mut self, expr: &Expr, what: &str) -> Id {
        let node = self.constant(expr, what);
        if !self.graph.has_parameters(&[node]) {
            return node;
        }
        let error =
            Diagnostic::new(Code::Syntax, expr.location, format!("{what} cannot depend on a parameter"));
        let help = "declare their ratio or their difference as the parameter, and this one with `let`";
        self.fail(if what == RANGE { error.help(help) } else { error })
    }
}
