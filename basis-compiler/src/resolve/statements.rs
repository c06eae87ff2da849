//! Reads each statement of a basis into its [`Resolved`].

use super::claims::plain_name;
use super::expression::{Binding, Resolver};
use super::{Resolved, assemble};
use crate::common::diagnostic::{Code, Diagnostic, Location, nearest};
use crate::common::limits;
use crate::graph::{Graph, Id};
use crate::problem::{Construction, Generator, Parameter};
use crate::syntax::ast::{self, Definition, Expr, Name, Statement, StatementKind};

impl Resolver<'_> {
    pub(super) fn statement(&mut self, statement: &Statement, resolved: &mut Resolved) {
        let keyword = statement.keyword;
        match &statement.kind {
            StatementKind::Param { name, default, ends, family } => {
                let parameter = self.parameter(resolved.parameters.len(), name, default, ends);
                resolved.parameters.push(Parameter {
                    docs: statement.docs.clone(),
                    family: family.clone(),
                    ..parameter
                });
            }
            StatementKind::Let(definition) => {
                let binding = self.definition(definition);
                if let Binding::Value(node) = binding {
                    resolved.declared.push((definition.name.text.clone(), node));
                }
                self.declare(&definition.name, binding);
            }
            StatementKind::Ode { name, variable, equations } => {
                let binding = self.ode(name, variable, equations);
                if let Binding::Function { body, .. } = binding {
                    resolved.declared.push((name.text.clone(), body));
                }
                self.declare(name, binding);
            }
            StatementKind::Domain(ends) => self.domain(ends, keyword, resolved),
            StatementKind::Space(generators) => {
                self.only_once(resolved.space.replace(keyword), keyword, "`space`");
                resolved.generators = generators
                    .iter()
                    .map(|source| Generator { node: self.expression(source), source: source.clone() })
                    .collect();
            }
            StatementKind::Solve { names, equations } => {
                let names: Vec<Name> = names.iter().map(|(name, _)| name.clone()).collect();
                self.solve(&names, equations, keyword, resolved);
            }
            StatementKind::Construct(name) => {
                let choices = [("bernstein", Construction::Bernstein), ("bspline", Construction::BSpline)];
                let construction =
                    self.choose(name, "construction", &choices).unwrap_or(Construction::Bernstein);
                self.construction(resolved, construction, keyword.to(name.location));
            }
            StatementKind::Define(definitions) => {
                self.construction(resolved, Construction::Define, keyword);
                resolved.unknowns =
                    definitions.iter().map(|definition| definition.name.text.clone()).collect();
                resolved.generators = self.definitions(definitions, keyword);
            }
            StatementKind::Integrate(count) => {
                if resolved.construction.is_none() {
                    self.fail(Diagnostic::new(
                        Code::Syntax,
                        keyword,
                        "`integrate` must come after the functions that it integrates",
                    ));
                }
                let times =
                    self.count(count, "the number of integrations", limits::FUNCTIONS - 1).unwrap_or(0);
                let earlier = resolved.raise.map_or(0, |(earlier, _)| earlier);
                resolved.raise = Some((times + earlier, keyword.to(count.location)));
            }
            StatementKind::Verify { claims, conditions, must_prove, .. } => {
                resolved.demand = resolved.demand.or(must_prove.then_some(keyword));
                // The others are read last, when the functions have their names.
                for name in claims.iter().filter_map(|claim| plain_name(claim, conditions)) {
                    resolved.claims.extend(self.named_claim(name).map(|claim| (claim, name.location)));
                }
            }
            StatementKind::Accuracy(fraction) => {
                let first = resolved.widening.replace((self.widening(fraction), keyword));
                self.only_once(first.map(|(_, location)| location), keyword, "`accuracy`");
            }
            StatementKind::Waive(names) => {
                names.iter().for_each(|name| _ = self.choose(name, "waiver", &[("partition_of_unity", ())]));
                resolved.waived = true;
            }
            StatementKind::Broken { name, .. } => {
                if let Some(name) = name {
                    self.globals.entry(name.text.clone()).or_insert((Binding::Broken, name.location));
                }
            }
        }
    }

    fn domain(&mut self, ends: &[Expr], keyword: Location, resolved: &mut Resolved) {
        let [start, end] = ends else {
            self.fail(Diagnostic::new(Code::Syntax, keyword, "a domain has two ends: `domain [a, b];`"));
            return;
        };
        let nodes = [start, end].map(|end| self.constant(end, "the ends of the domain"));
        let first = resolved.domain.replace((nodes, start.location.to(end.location)));
        self.only_once(first.map(|(_, location)| location), keyword, "`domain`");
    }

    fn solve(
        &mut self,
        names: &[Name],
        equations: &[ast::Equation],
        keyword: Location,
        resolved: &mut Resolved,
    ) {
        self.construction(resolved, Construction::Solve, keyword);
        names.iter().enumerate().for_each(|(index, name)| self.declare(name, Binding::Unknown(index)));
        resolved.unknowns = names.iter().map(|name| name.text.clone()).collect();
        if equations.len() > limits::EQUATIONS {
            self.fail(Diagnostic::new(
                Code::Limit,
                keyword,
                format!("there may be at most {} equations", limits::EQUATIONS),
            ));
            return;
        }
        for (equation, integrals) in equations.iter().filter_map(|equation| self.equation(equation)) {
            resolved
                .integrals
                .extend(integrals.into_iter().map(|integral| (resolved.equations.len(), integral)));
            resolved.equations.push(equation);
        }
        names.iter().for_each(|name| _ = self.globals.remove(&name.text));
    }

    fn only_once(&mut self, first: Option<Location>, location: Location, what: &str) {
        if let Some(first) = first {
            self.fail(
                Diagnostic::new(Code::Syntax, location, format!("a basis has only one {what}"))
                    .label(first, "the first"),
            );
        }
    }

    fn construction(&mut self, resolved: &mut Resolved, construction: Construction, location: Location) {
        let first = resolved.construction.replace((construction, location));
        self.only_once(first.map(|(_, location)| location), location, "`solve`, `construct` or `define`");
    }

    pub(super) fn choose<T: Copy>(&mut self, name: &Name, what: &str, choices: &[(&str, T)]) -> Option<T> {
        let found = choices.iter().find(|(word, _)| *word == name.text).map(|&(_, choice)| choice);
        if found.is_none() {
            let words = || choices.iter().map(|(word, _)| *word);
            let help = match nearest(&name.text, words()) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("the choices are: {}", words().collect::<Vec<_>>().join(", ")),
            };
            self.fail(
                Diagnostic::new(Code::Unknown, name.location, format!("unknown {what} `{}`", name.text))
                    .help(help),
            );
        }
        found
    }

    /// An expression without `t`.
    pub(super) fn constant(&mut self, expr: &Expr, what: &str) -> Id {
        let node = self.expression(expr);
        if self.graph.is_constant(node) {
            node
        } else {
            self.fail(Diagnostic::new(Code::Syntax, expr.location, format!("{what} cannot depend on `t`")))
        }
    }

    fn definition(&mut self, definition: &Definition) -> Binding {
        let Some(arguments) = &definition.arguments else {
            return Binding::Value(self.expression(&definition.body));
        };
        // An argument named `t` is the basis's own variable, so a call also replaces the `t` in any `let`
        // that the body uses.
        let variables: Vec<Id> = arguments
            .iter()
            .map(|name| if name.text == "t" { Graph::T } else { self.graph.variable() })
            .collect();
        let locals = arguments
            .iter()
            .zip(&variables)
            .map(|(name, &variable)| (name.text.clone(), Binding::Value(variable)));
        let body = self.with_locals(locals.collect(), |this| this.expression(&definition.body));
        Binding::Function { variables, body }
    }

    /// The functions of a `define` block, which may use one another in any order.
    fn definitions(&mut self, definitions: &[Definition], keyword: Location) -> Vec<Generator> {
        if definitions.len() > limits::FUNCTIONS {
            self.fail(assemble::too_many_functions(keyword));
            return Vec::new();
        }
        let mut nodes = vec![None; definitions.len()];
        while let Some(first) = nodes.iter().position(Option::is_none) {
            let open: Vec<usize> = (0..definitions.len()).filter(|&index| nodes[index].is_none()).collect();
            let is_ready = |index: &usize| {
                open.iter().all(|&other| !definitions[*index].body.mentions(&definitions[other].name.text))
            };
            let ready = open.iter().copied().find(is_ready);
            let index = ready.unwrap_or(first);
            let definition = &definitions[index];
            let name = &definition.name;
            let error = |message: String| Diagnostic::new(Code::Syntax, name.location, message);
            let binding = match &definition.arguments {
                _ if matches!(definition.body.kind, ast::ExprKind::Broken) => Err(None),
                _ if ready.is_none() => {
                    Err(Some(error(format!("`{}` is defined in terms of itself", name.text))))
                }
                Some(arguments) if arguments.len() == 1 => Ok(self.definition(definition)),
                _ => Err(Some(error(format!("a basis function has one argument: `{}(t) = …;`", name.text)))),
            };
            let binding = binding.unwrap_or_else(|error| {
                self.errors.extend(error);
                Binding::Broken
            });
            nodes[index] = Some(match &binding {
                Binding::Function { variables, body } => {
                    self.graph.substitute(*body, &[(variables[0], Graph::T)])
                }
                _ => Graph::BROKEN,
            });
            self.declare(name, binding);
        }
        nodes
            .into_iter()
            .flatten()
            .zip(definitions)
            .map(|(node, definition)| Generator { node, source: definition.body.clone() })
            .collect()
    }
}
