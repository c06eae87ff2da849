//! `ode` blocks: an explicit initial value problem of any order becomes a first-order system.

use super::expression::{Binding, Resolver};
use crate::common::diagnostic::{Code, Diagnostic};
use crate::common::limits;
use crate::graph::{Flow, Graph, Id, Op};
use crate::syntax::ast::{Equation, Expr, ExprKind, Name};

impl Resolver<'_> {
    pub fn ode(&mut self, name: &Name, variable: &Name, equations: &[Equation]) -> Binding {
        let errors_before = self.errors.len();
        match self.initial_value_problem(name, variable, equations) {
            Ok(binding) if self.errors.len() == errors_before => binding,
            Err(error) if self.errors.len() == errors_before => {
                let (y, x) = (&name.text, &variable.text);
                self.fail(
                    error.help(format!(
                        "for example: `D({y}, 2)({x}) = -{y}({x}); {y}(0) = 0; D({y})(0) = 1;`"
                    )),
                );
                Binding::Broken
            }
            _ => Binding::Broken,
        }
    }

    fn initial_value_problem(
        &mut self,
        name: &Name,
        variable: &Name,
        equations: &[Equation],
    ) -> Result<Binding, Diagnostic> {
        let mut sides = Vec::new();
        for equation in equations {
            let (order, at) = self.left_side(name, &equation.left)?;
            sides.push((order, at, equation));
        }
        let (rules, conditions): (Vec<_>, Vec<_>) =
            sides.into_iter().partition(|(_, at, _)| at.to_string() == variable.text);
        let [(order @ 1.., _, rule)] = rules[..] else {
            let message = format!(
                "an `ode` needs exactly one equation for a derivative of `{}` at `{}`",
                name.text, variable.text
            );
            return Err(Diagnostic::new(Code::Syntax, name.location, message));
        };

        let mut start = None;
        let mut initial = vec![None; order];
        for (given, at, equation) in conditions {
            let at = self.constant(at, "an initial point");
            let value = self.constant(&equation.right, "an initial value");
            if *start.get_or_insert(at) != at {
                return Err(Diagnostic::new(
                    Code::Syntax,
                    equation.left.location,
                    "all initial values must be at one point",
                ));
            }
            if initial.get_mut(given).is_none_or(|slot| slot.replace(value).is_some()) {
                return Err(Diagnostic::new(
                    Code::Inconsistent,
                    equation.location(),
                    "the other equations already fix this value",
                ));
            }
        }
        if let Some(missing) = initial.iter().position(Option::is_none) {
            let message =
                format!("`{}` needs an initial value for its derivative of order {missing}", name.text);
            return Err(Diagnostic::new(Code::Underdetermined, name.location, message));
        }

        let x = self.graph.variable();
        let flow = self.graph.flows.len();
        let start = start.unwrap_or(Graph::BROKEN);
        // The slot is taken first, since an integral on the right side adds flows of its own.
        self.graph.flows.push(Flow::new(x, start, Vec::new(), vec![Graph::BROKEN; order]));
        self.graph.location = rule.location();
        let states = self.graph.states(flow);
        let state = Binding::State { variable: x, derivatives: states.clone() };
        let locals = vec![(variable.text.clone(), Binding::Value(x)), (name.text.clone(), state)];
        let slope = self.with_locals(locals, |this| this.expression(&rule.right));
        if self.graph[slope].free.iter().any(|&other| other != x) {
            return Err(Diagnostic::new(
                Code::Syntax,
                rule.right.location,
                format!("this may depend on `{}`, but not on `t`", variable.text),
            ));
        }
        let inside = |roots: &[Id]| self.graph.reach(roots, |id| self.graph[id].arguments.clone());
        let integrals: Vec<Id> = inside(&[slope])
            .into_iter()
            .filter(|&id| matches!(self.graph[id].op, Op::Integral { .. }))
            .collect();
        if inside(&integrals).iter().any(|id| states.contains(id)) {
            return Err(Diagnostic::new(
                Code::Limit,
                rule.right.location,
                format!("`{}` may not stand in an integrand of its own equation", name.text),
            ));
        }
        self.graph.flows[flow].initial = initial.into_iter().flatten().collect();
        self.graph.flows[flow].slopes = [&states[1..], &[slope]].concat();
        let argument = self.graph.variable();
        let body = if slope == Graph::BROKEN {
            slope
        } else {
            self.graph.make(Op::Flow { flow, state: 0 }, &[argument])
        };
        Ok(Binding::Function { variables: vec![argument], body })
    }

    /// The order and the argument of `y(at)` or `D(y, order)(at)`.
    fn left_side<'e>(&mut self, name: &Name, left: &'e Expr) -> Result<(usize, &'e Expr), Diagnostic> {
        match &left.kind {
            ExprKind::Call(function, arguments) if function.text == name.text && arguments.len() == 1 => {
                Ok((0, &arguments[0]))
            }
            ExprKind::Derivative { function, order, at } if function.text == name.text => {
                let order = order.as_ref().map_or(Some(1), |order| {
                    self.count(order, "the order of an `ode`", limits::DERIVATIVE_ORDER)
                });
                Ok((order.unwrap_or(1), at))
            }
            _ => Err(Diagnostic::new(
                Code::Syntax,
                left.location,
                format!("the left side must be `{}` or one of its derivatives, alone", name.text),
            )),
        }
    }
}
