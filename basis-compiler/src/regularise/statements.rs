//! Turns a spec's own statements into obligations.

use basis_runtime::Claim;

use super::branches::End;
use super::derivatives::Derivatives;
use super::probe::Regulariser;
use super::relations::Relations;
use super::segments::Scope;
use super::smooth::Smooth;
use super::wronskians;
use super::zeros::coincide;
use crate::common::diagnostic::{Code, Diagnostic};
use crate::common::limits;
use crate::graph::{Choice, Graph, Id, Op};
use crate::number::{Ball, Number};
use crate::problem::Problem;
use crate::problem::obligation::{Extent, Obligation, Origin, Relation, Subject};
use crate::problem::statement::{Bound, Condition, Content, Statement};
use crate::resolve::{allow_for_claim, needs_partition_of_unity, of_claim};

/// The values of `t` that a statement's conditions leave. An end without a bound is that of the domain.
struct Interval {
    bounds: [Option<Bound>; 2],
    places: [Ball; 2],
}

fn is_below(a: &Ball, b: &Ball) -> bool {
    !coincide(a, b) && a.sub(b).to_f64() < 0.0
}

impl Regulariser {
    /// Adds the obligations of the statements that the problem's purpose names.
    ///
    /// With `keeps_ifs` the basis is not cut into segments, and an obligation speaks of every `t`, not only of limits.
    pub(super) fn add_statements(
        &mut self,
        problem: &mut Problem,
        ends: &[End; 2],
        keeps_ifs: bool,
    ) -> Result<(), Diagnostic> {
        let chosen = problem.purpose.statements.clone();
        let Some(&first) = chosen.first() else { return Ok(()) };
        if problem.purpose.leaves_out_basis {
            self.leave_out_basis(problem, first)?;
        }
        let smooth = if keeps_ifs { Smooth::whole(problem, ends) } else { Smooth::new(self, problem, ends) };
        let mut intervals = Vec::new();
        for &index in &chosen {
            intervals.push(self.interval(problem, &problem.statements[index], ends)?);
        }

        let mut derivatives = Derivatives::new(&mut self.graph, problem, &smooth);
        let (mut stated, mut across_breaks) = (Vec::new(), Vec::new());
        for (&index, interval) in chosen.iter().zip(&intervals) {
            let statement = &problem.statements[index];
            derivatives.graph.location = statement.location;
            let owed = match &statement.content {
                Content::Relation(links) => {
                    Relations::new(&mut derivatives, problem, &smooth).obligations(links)?
                }
                Content::Named(Claim::TotallyPositive) if keeps_ifs => Vec::new(),
                Content::Named(Claim::TotallyPositive) => {
                    if problem.functions.len() > limits::TOTALLY_POSITIVE {
                        let message = format!(
                            "total positivity can be proved of at most {} functions",
                            limits::TOTALLY_POSITIVE
                        );
                        return Err(Diagnostic::new(Code::Limit, statement.location, message));
                    }
                    across_breaks.extend(interval.holds_a_break(&smooth).then_some(index));
                    wronskians::obligations(&mut derivatives, &smooth)?
                }
                &Content::Named(claim) => of_claim(derivatives.graph, problem, claim),
            };
            derivatives.graph.location = statement.location;
            let may_jump = matches!(&statement.content, Content::Relation(links)
                if links.iter().any(|link| derivatives.graph.contains(&link.sides, |node| node.op == Op::If(Choice::Other))));
            let owed: Vec<_> =
                owed.into_iter().map(|owed| owed.for_subject(Subject::Statement(index))).collect();
            let limited = owed.iter().cloned().flat_map(|owed| {
                interval.limit(derivatives.graph, owed, may_jump.then_some(ends[1].node), keeps_ifs)
            });
            stated.push((statement.location, limited.collect::<Vec<_>>(), owed));
        }
        (problem.sensitivities, problem.across_breaks) = (derivatives.sensitivities, across_breaks);
        for ((location, mut owed, whole), interval) in stated.into_iter().zip(&intervals) {
            self.graph.location = location;
            for whole in whole.into_iter().filter(|_| !keeps_ifs) {
                owed.extend(self.at_jumps(&whole, interval));
            }
            let nodes: Vec<Id> = owed.iter_mut().flat_map(Obligation::nodes_mut).map(|node| *node).collect();
            allow_for_claim(&self.graph, problem, &nodes, location)?;
            problem.obligations.extend(owed);
        }
        Ok(())
    }

    /// A relation at each place where an `if` may give it a value that is not its limit from the right, as f(1 − t) has
    /// at a jump of f. Patches hold only the limits.
    fn at_jumps(&mut self, owed: &Obligation, interval: &Interval) -> Vec<Obligation> {
        let is_jump = |graph: &Graph, id: Id| {
            graph[id].op == Op::If(Choice::Other) && graph[graph[id].arguments[0]].free == [Graph::T]
        };
        let graph = &self.graph;
        let is_plain = |id: Id| {
            id == Graph::T
                || matches!((&graph[id].op, &graph[id].arguments[..]), (Op::Sub, &[Graph::T, location]) if graph.is_constant(location))
        };
        let jumps = graph
            .reach(&[owed.node], |id| graph.outer_arguments(id))
            .into_iter()
            .filter(|&id| is_jump(graph, id));
        let mut conditions: Vec<Id> = jumps.map(|id| graph[id].arguments[0]).collect();
        // A break that moves is refused later.
        conditions.retain(|&id| {
            matches!(owed.origin, Origin::Link(_))
                && !is_plain(id)
                && !graph.has_parameters(&[id])
                && !graph.has_coefficients(&[id])
        });
        let is_point = coincide(&interval.places[0], &interval.places[1]);
        let mut places: Vec<Ball> = Vec::new();
        for condition in conditions {
            let mut own = interval.places.to_vec();
            for segment in if is_point {
                Vec::new()
            } else {
                self.split(&[condition], Scope::T, interval.places.clone())
            } {
                own.extend(
                    self.signs(segment.nodes[0], Graph::T, &segment.ends)
                        .zeros()
                        .chain(&segment.ends)
                        .cloned(),
                );
            }
            for location in own {
                places.extend(
                    (!interval.leaves_out(&location)
                        && !places.iter().any(|known| coincide(known, &location)))
                    .then_some(location),
                );
            }
        }
        let at_place = |location: &Ball| {
            let (at, mut owed) = (self.graph.found_at(location), owed.clone());
            for node in owed.nodes_mut() {
                let decided = self.graph.rewrite(&[*node], |graph, id, arguments| {
                    let condition =
                        is_jump(graph, id).then(|| graph.substitute(arguments[0], &[(Graph::T, at)]))?;
                    Some(graph.make(Op::If(Choice::Other), &[condition, arguments[1], arguments[2]]))
                });
                *node = self.graph.taylor_term(decided[0], Graph::T, 0, at);
            }
            owed
        };
        places.iter().map(at_place).collect()
    }

    /// Drops what the basis itself owes, and ties the parameters as the statement `first` does.
    fn leave_out_basis(&mut self, problem: &mut Problem, first: usize) -> Result<(), Diagnostic> {
        let statement = &problem.statements[first];
        let claim = statement.claim_on_functions();
        // As without `where`: the claim is proved of a shifted t, and the shift needs the constants.
        if claim == Some(Claim::LinearPrecision)
            && problem.moving_domain.is_some()
            && problem.claim_location(Claim::PartitionOfUnity).is_none()
        {
            return Err(needs_partition_of_unity(statement.location));
        }
        problem.claims = claim.into_iter().map(|claim| (claim, statement.location)).collect();
        problem.obligations.clear();
        self.graph.location = statement.location;
        for condition in &statement.conditions {
            let &Condition::Tie(index, mut value) = condition else { continue };
            if let Some(origin) = problem.parameters[index].origin {
                let origin = self.graph.centre_of(&Ball::new(origin, 53));
                value = self.formula("1 / (x - a)", &[value, origin]);
            }
            self.graph.ties.insert(index, value);
        }
        Ok(())
    }

    fn interval(
        &mut self,
        problem: &Problem,
        statement: &Statement,
        ends: &[End; 2],
    ) -> Result<Interval, Diagnostic> {
        if problem.moving_domain.is_some() && !statement.on_t.is_empty() {
            return Err(Diagnostic::new(
                Code::Limit,
                statement.location,
                "on a domain that depends on a parameter, `where` cannot bound `t`",
            ));
        }
        let mut interval = Interval { bounds: [None; 2], places: End::places(ends) };
        for &bound in &statement.on_t {
            let (location, old) = (self.number(bound.value), &interval.places[bound.end]);
            let is_tighter = if bound.end == 0 { is_below(old, &location) } else { is_below(&location, old) };
            if !location.is_known() {
                return Err(Diagnostic::new(
                    Code::Undefined,
                    self.graph[bound.value].location,
                    "this bound has no value",
                ));
            } else if is_tighter || bound.is_open && coincide(old, &location) {
                (interval.bounds[bound.end], interval.places[bound.end]) = (Some(bound), location);
            }
        }
        let [low, high] = &interval.places;
        let is_open = interval.bounds.iter().flatten().any(|bound| bound.is_open);
        if is_below(high, low) || is_open && coincide(low, high) {
            return Err(unmet_conditions(statement));
        }
        Ok(interval)
    }
}

impl Interval {
    fn leaves_out(&self, location: &Ball) -> bool {
        self.bounds.iter().flatten().any(|bound| bound.is_open && coincide(location, &self.places[bound.end]))
    }

    fn holds_a_break(&self, smooth: &Smooth) -> bool {
        let is_open = self.bounds[1].is_some_and(|bound| bound.is_open);
        let [low, high] = &self.places;
        // The value at a closed upper end comes from the right.
        let is_inside = |location: &Ball| {
            is_below(low, location) && (is_below(location, high) || !is_open && coincide(location, high))
        };
        smooth.segments[1..].iter().any(|segment| is_inside(&segment.ends[0]))
    }

    /// Obligations that say of every `t` what `owed` says of this interval.
    ///
    /// `domain_end` is given if the statement itself may jump there.
    fn limit(
        &self,
        graph: &mut Graph,
        mut owed: Obligation,
        domain_end: Option<Id>,
        keeps_ifs: bool,
    ) -> Vec<Obligation> {
        if self.bounds == [None; 2] && domain_end.is_none() || graph.is_constant(owed.node) {
            return vec![owed];
        }
        let mut limited = Vec::new();
        let is_point = coincide(&self.places[0], &self.places[1]);
        // A patch ends with the limit from the left, so the value at a closed upper end may need to be looked at too.
        let last = if is_point {
            self.bounds[0].or(self.bounds[1])
        } else {
            self.bounds[1].filter(|_| graph.has_if(&[owed.node]))
        };
        let last = last.or(domain_end.filter(|_| self.bounds[1].is_none()).map(|value| Bound {
            end: 1,
            value,
            is_open: false,
        }));
        // At one place, the only minors are the values.
        let is_of_several = matches!(owed.origin, Origin::Wronskian(first, last) if first < last);
        if let Some(bound) = last.filter(|bound| !bound.is_open && !is_of_several && (is_point || !keeps_ifs))
        {
            let mut at_end = Obligation { extent: Extent::Everywhere, ..owed.clone() };
            at_end.nodes_mut().for_each(|node| *node = graph.taylor_term(*node, Graph::T, 0, bound.value));
            at_end.relation =
                if owed.relation == Relation::Zero { Relation::Zero } else { Relation::Nonnegative };
            limited.push(at_end);
        }
        let outside = graph.integer(i64::from(owed.relation != Relation::Zero));
        for node in owed.nodes_mut().filter(|node| !graph[**node].free.is_empty()).collect::<Vec<_>>() {
            for Bound { end, value, .. } in self.bounds.into_iter().flatten() {
                let distance = if end == 0 { [Graph::T, value] } else { [value, Graph::T] };
                let distance = graph.binary(Op::Sub, distance[0], distance[1]);
                *node = graph.make(Op::If(Choice::Other), &[distance, *node, outside]);
            }
        }
        limited.extend((!is_point).then_some(owed));
        limited
    }
}

pub(crate) fn unmet_conditions(statement: &Statement) -> Diagnostic {
    Diagnostic::new(
        Code::Inconsistent,
        statement.location,
        format!("nothing meets the conditions of `{}`", statement.text),
    )
    .help("a claim about no values would say nothing; compare the conditions with the domain and the ranges")
}
