//! Expressions as one graph in which equal parts are shared.
//!
//! A node's arguments always have lower numbers than the node, so no walk needs recursion.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::diagnostic::Place;
use crate::number::Exact;
use crate::{limits, special};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Id(pub usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Exact(Exact),
    Pi,
    Parameter(usize),
    /// A solved number: `column`'s share in combination `row`.
    Coefficient {
        row: usize,
        column: usize,
    },
    Variable(usize),
    Add,
    Sub,
    Mul,
    Div,
    Neg,
    Square,
    /// The first half of the arguments times the second half, summed. The first half is constant.
    Dot,
    /// A row of the function table, at `[x]` or `[x, a]`.
    Call(usize),
    /// One state of an initial value problem, at `[x]`.
    Flow {
        flow: usize,
        state: usize,
    },
    /// `[at, body]`: a derivative of `body` with respect to `variable`.
    Derivative {
        variable: Id,
        order: usize,
    },
    /// `[from, to, body]`: an integral over `variable` that is not a plain antiderivative.
    Integral {
        variable: Id,
    },
    /// `[at]`: a derivative of a function that is still to be solved for.
    Unknown {
        function: usize,
        order: usize,
    },
    /// Stands in for an expression whose error has been reported.
    Broken,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub op: Op,
    pub arguments: Vec<Id>,
    /// Where it was first written.
    pub place: Place,
    /// The variables that it depends on.
    pub free: Vec<Id>,
    pub has_unknown: bool,
    /// How many integrals, flows and derivatives stand inside one another here.
    pub nesting: u8,
}

/// A system of first-order differential equations with its initial values.
#[derive(Clone, Debug)]
pub(crate) struct Flow {
    pub variable: Id,
    pub start: Id,
    pub initial: Vec<Id>,
    /// In terms of `variable` and of this flow's own states at `variable`.
    pub slopes: Vec<Id>,
    /// The states at `variable`, once the flow is linked.
    pub states: Vec<Id>,
}

#[derive(Debug)]
pub(crate) struct Graph {
    pub nodes: Vec<Node>,
    known: HashMap<(Op, Vec<Id>), Id>,
    pub flows: Vec<Flow>,
    /// The derivative of a call or flow with respect to its argument; for an integral, its integrand
    /// over [0, 1].
    pub links: BTreeMap<Id, Id>,
    /// The place that new nodes get.
    pub place: Place,
    /// Where the limit on size or nesting was first passed.
    pub overflow: Option<Place>,
    /// Nodes visited by substitution, which can be many more than the nodes that it makes.
    visited: usize,
}

impl std::ops::Index<Id> for Graph {
    type Output = Node;

    fn index(&self, id: Id) -> &Node {
        &self.nodes[id.0]
    }
}

impl Graph {
    pub(crate) const BROKEN: Id = Id(0);
    /// The basis's own variable.
    pub(crate) const T: Id = Id(1);

    pub(crate) fn new() -> Self {
        let (known, links) = Default::default();
        let mut graph = Self {
            nodes: Vec::new(),
            known,
            flows: Vec::new(),
            links,
            place: Place::default(),
            overflow: None,
            visited: 0,
        };
        graph.make(Op::Broken, &[]);
        graph.variable();
        graph
    }

    pub(crate) fn variable(&mut self) -> Id {
        self.make(Op::Variable(self.nodes.len()), &[])
    }

    pub(crate) fn integer(&mut self, value: i64) -> Id {
        self.make(Op::Exact(Exact::integer(value)), &[])
    }

    pub(crate) fn exact(&self, id: Id) -> Option<&Exact> {
        if let Op::Exact(value) = &self[id].op { Some(value) } else { None }
    }

    pub(crate) fn is_constant(&self, id: Id) -> bool {
        self[id].free.is_empty() && !self[id].has_unknown
    }

    pub(crate) fn binary(&mut self, op: Op, a: Id, b: Id) -> Id {
        self.make(op, &[a, b])
    }

    /// The node for `op`, simplified where that cannot hide a pole.
    pub(crate) fn make(&mut self, op: Op, arguments: &[Id]) -> Id {
        if arguments.contains(&Self::BROKEN) {
            return Self::BROKEN;
        }
        if let Some(simpler) = self.simplify(&op, arguments) {
            return simpler;
        }
        let key = (op, arguments.to_vec());
        if let Some(&id) = self.known.get(&key) {
            return id;
        }
        let (id, node) = (Id(self.nodes.len()), self.describe(key.0.clone(), arguments));
        if id.0 >= limits::OPERATIONS || node.nesting > limits::CALCULUS_NESTING {
            self.overflow.get_or_insert(self.place);
            return Self::BROKEN;
        }
        self.nodes.push(node);
        self.known.insert(key, id);
        id
    }

    fn describe(&self, op: Op, arguments: &[Id]) -> Node {
        let bound = match op {
            Op::Derivative { variable, .. } | Op::Integral { variable } => Some(variable),
            _ => None,
        };
        let mut free = BTreeSet::from_iter(matches!(op, Op::Variable(_)).then_some(Id(self.nodes.len())));
        for (index, &argument) in arguments.iter().enumerate() {
            free.extend(
                self[argument]
                    .free
                    .iter()
                    .filter(|&&variable| index + 1 < arguments.len() || Some(variable) != bound),
            );
        }
        let deepest = |ids: &[Id]| ids.iter().map(|&id| self[id].nesting).max().unwrap_or(0);
        let inner = match op {
            Op::Flow { flow, .. } => self.flows.get(flow).map_or(0, |flow| 1 + deepest(&flow.parts())),
            _ if bound.is_some() => 1 + deepest(&arguments[arguments.len() - 1..]),
            _ => 0,
        };
        let has_unknown =
            matches!(op, Op::Unknown { .. }) || arguments.iter().any(|&id| self[id].has_unknown);
        let nesting = inner.max(deepest(arguments));
        Node {
            op,
            arguments: arguments.to_vec(),
            place: self.place,
            free: free.into_iter().collect(),
            has_unknown,
            nesting,
        }
    }

    fn simplify(&mut self, op: &Op, arguments: &[Id]) -> Option<Id> {
        let exact: Option<Vec<&Exact>> = arguments.iter().map(|&id| self.exact(id)).collect();
        let folded = match (op, exact.as_deref()) {
            (Op::Add, Some([a, b])) => a.add(b),
            (Op::Sub, Some([a, b])) => a.sub(b),
            (Op::Mul, Some([a, b])) => a.mul(b),
            (Op::Div, Some([a, b])) => a.div(b),
            (Op::Neg, Some([a])) => Exact::integer(0).sub(a),
            (Op::Square, Some([a])) => a.mul(a),
            _ => None,
        };
        if let Some(value) = folded {
            return Some(self.make(Op::Exact(value), &[]));
        }
        let is = |id: Id, value| self.exact(id).is_some_and(|exact| exact.is(value));
        match (op, arguments) {
            (Op::Add, &[zero, x]) | (Op::Add | Op::Sub, &[x, zero]) if is(zero, 0) => Some(x),
            (Op::Mul, &[one, x]) | (Op::Mul | Op::Div, &[x, one]) if is(one, 1) => Some(x),
            (Op::Mul, &[x, y]) if x == y => Some(self.make(Op::Square, &[x])),
            // Mirroring 1 − t gives t itself, so mirrored generators share their nodes.
            (Op::Sub, &[a, b])
                if self[b].op == Op::Sub && self[b].arguments[0] == a && self.exact(a).is_some() =>
            {
                Some(self[b].arguments[1])
            }
            (&Op::Integral { variable }, &[from, to, body])
                if self[body].free.iter().all(|&v| v == variable) && !self[body].has_unknown =>
            {
                self.antiderivative(variable, from, to, body)
            }
            (&Op::Call(row), &[base, exponent]) if special::TABLE[row].name == special::POWER => {
                self.real_power(base, exponent)
            }
            _ => None,
        }
    }

    /// Settled here, since an exponent that is a function's argument is known only at the call.
    fn real_power(&mut self, base: Id, exponent: Id) -> Option<Id> {
        if self[exponent].free.contains(&Self::T) {
            return Some(self.varying_power(base, exponent));
        }
        let whole = self.exact(exponent)?.whole().filter(|whole| whole.unsigned_abs() <= limits::EXPONENT)?;
        Some(self.power(base, whole))
    }

    /// exp(exponent · ln base).
    pub(crate) fn varying_power(&mut self, base: Id, exponent: Id) -> Id {
        let [exp, ln] = ["exp", "ln"].map(|name| Op::Call(special::find(name).expect("it is in the table")));
        let logarithm = self.make(ln, &[base]);
        let product = self.binary(Op::Mul, exponent, logarithm);
        self.make(exp, &[product])
    }

    /// A flow's states at its own variable.
    pub(crate) fn states(&mut self, flow: usize) -> Vec<Id> {
        let Flow { variable, ref slopes, .. } = self.flows[flow];
        let states: Vec<Id> =
            (0..slopes.len()).map(|state| self.make(Op::Flow { flow, state }, &[variable])).collect();
        self.flows[flow].states.clone_from(&states);
        states
    }

    /// An integral with one constant limit is the solution of y′ = body.
    fn antiderivative(&mut self, variable: Id, from: Id, to: Id, body: Id) -> Option<Id> {
        if !self.is_constant(from) {
            let reversed =
                self.is_constant(to).then(|| self.make(Op::Integral { variable }, &[to, from, body]))?;
            return Some(self.make(Op::Neg, &[reversed]));
        }
        let same = |flow: &Flow| flow.variable == variable && flow.start == from && flow.slopes == [body];
        let flow = self.flows.iter().position(same).unwrap_or_else(|| {
            let initial = vec![self.integer(0)];
            self.flows.push(Flow { variable, start: from, initial, slopes: vec![body], states: Vec::new() });
            self.flows.len() - 1
        });
        Some(self.make(Op::Flow { flow, state: 0 }, &[to]))
    }

    /// `base` to a whole power, by squaring.
    pub(crate) fn power(&mut self, base: Id, exponent: i64) -> Id {
        let mut result = self.integer(1);
        for bit in (0..=exponent.unsigned_abs().max(1).ilog2()).rev() {
            result = self.make(Op::Square, &[result]);
            if exponent.unsigned_abs() >> bit & 1 == 1 {
                result = self.binary(Op::Mul, result, base);
            }
        }
        let one = self.integer(1);
        if exponent < 0 { self.binary(Op::Div, one, result) } else { result }
    }

    /// Σ coefficient(row, j) · terms[j].
    pub(crate) fn combination(&mut self, row: usize, terms: &[Id]) -> Id {
        let coefficients: Vec<Id> =
            (0..terms.len()).map(|column| self.make(Op::Coefficient { row, column }, &[])).collect();
        self.make(Op::Dot, &[&coefficients, terms].concat())
    }

    /// The nodes that `roots` lead to through `next`, in an order that puts arguments first.
    pub(crate) fn reach(&self, roots: &[Id], mut next: impl FnMut(Id) -> Vec<Id>) -> BTreeSet<Id> {
        let (mut seen, mut waiting) = (BTreeSet::new(), roots.to_vec());
        while let Some(id) = waiting.pop() {
            if seen.insert(id) {
                waiting.extend(next(id));
            }
        }
        seen
    }

    /// `root` with each variable replaced by the node beside it.
    pub(crate) fn substitute(&mut self, root: Id, replacements: &[(Id, Id)]) -> Id {
        let mut done: HashMap<Id, Id> = replacements.iter().copied().collect();
        let changes =
            |graph: &Self, id: Id| replacements.iter().any(|(variable, _)| graph[id].free.contains(variable));
        if self.visited > 50 * limits::OPERATIONS || self.overflow.is_some() {
            self.overflow.get_or_insert(self.place);
            return Self::BROKEN;
        }
        let caller = self.place;
        for id in
            self.reach(&[root], |id| if changes(self, id) { self[id].arguments.clone() } else { Vec::new() })
        {
            self.visited += 1;
            if changes(self, id) && !done.contains_key(&id) {
                let Node { op, arguments, place, .. } = self[id].clone();
                let mut replaced: Vec<Id> =
                    arguments.iter().map(|argument| *done.get(argument).unwrap_or(argument)).collect();
                if matches!(op, Op::Derivative { .. }) {
                    // The body has a variable of its own, which may be the one being replaced.
                    replaced[1] = arguments[1];
                }
                self.place = place;
                done.insert(id, self.make(op, &replaced));
            }
        }
        self.place = caller;
        if self.overflow.is_some() {
            self.overflow = Some(caller);
        }
        *done.get(&root).unwrap_or(&root)
    }

    /// The degree of each of `roots` as a polynomial in a parameter, at most; `None` if one is none.
    pub(crate) fn degree_in(&self, parameter: usize, roots: &[Id]) -> Option<usize> {
        let inputs = |id: Id| match self[id].op {
            Op::Flow { flow, .. } => [self[id].arguments.clone(), self.flows[flow].parts()].concat(),
            _ => self[id].arguments.clone(),
        };
        let order = self.reach(roots, inputs);
        let mut degrees: HashMap<Id, Option<usize>> = HashMap::new();
        for id in order {
            // Only a flow's own states can be missing, and they add no parameter.
            let of: Option<Vec<usize>> =
                inputs(id).iter().map(|input| *degrees.get(input).unwrap_or(&Some(0))).collect();
            let degree = of.and_then(|of| match (&self[id].op, &of[..]) {
                (&Op::Parameter(index), _) => Some(usize::from(index == parameter)),
                (Op::Add | Op::Sub | Op::Neg, _) => of.iter().copied().max(),
                (Op::Mul, [a, b]) => a.checked_add(*b),
                (Op::Square, [a]) => a.checked_mul(2),
                (Op::Div, &[a, 0]) => Some(a),
                _ => of.iter().all(|&degree| degree == 0).then_some(0),
            });
            degrees.insert(id, degree);
        }
        roots.iter().try_fold(0, |most, root| Some(most.max(degrees[root]?)))
    }
}

impl Flow {
    pub(crate) fn parts(&self) -> Vec<Id> {
        [&[self.start][..], &self.initial, &self.slopes].concat()
    }
}
