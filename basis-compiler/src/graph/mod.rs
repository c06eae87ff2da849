//! Expressions as one graph in which equal parts are shared.
//!
//! A node's arguments always have lower numbers than the node, so no walk needs recursion.

mod simplify;
mod walk;

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::common::diagnostic::Location;
use crate::common::limits;
use crate::number::{Ball, Exact, Number, Precise};

/// Breaks and zeros are found to 130 digits. A place that is this near to one is that place.
pub(crate) const COINCIDENT: f64 = 1e-110;
/// A place that was computed is trusted to this many bits.
pub(crate) const DOUBT_BITS: i32 = 447;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Id(pub usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Exact(Exact),
    Pi,
    /// `[x]`: a place that was found as `x`, and may be off beyond its first [`DOUBT_BITS`].
    Approximate,
    /// `[r]`: some number of size at most `r`.
    Within,
    Parameter(usize),
    /// A number that the solver finds: the coefficient of term `column` in linear combination `row`.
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
    /// The dot product of the first half of the arguments, which are constants, with the second half.
    Dot,
    /// A row of the function table, at `x` and then its constants.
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
    /// `[at, zero, body]`: `body` over (`variable` − `zero`)^`order`, for a body that vanishes there to that order.
    Quotient {
        variable: Id,
        order: usize,
    },
    /// `[x, a, b]`: `a` where x ≥ 0, and `b` elsewhere. `regularise` turns each into [`Op::Pieces`].
    If(Choice),
    /// Like [`Op::If`], but either branch is a correct result. The condition only picks the one whose numbers stay
    /// within the range of `f64`, so there is no break.
    Either,
    /// `[t, …]`: an argument for each segment between [`Graph::breaks`]. It is never an argument itself.
    Pieces,
    /// `[at]`: a derivative of a function that is still to be solved for.
    Unknown {
        function: usize,
        order: usize,
    },
    /// `[x]`: in a claim, the derivative of `x` by this parameter. Like an unknown, it is written out by `regularise`.
    Partial(usize),
    /// Stands in for an expression whose error has been reported.
    Broken,
}

/// What an `if` does, as far as its form shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Choice {
    /// It takes the larger branch, as `max` and `abs` do. So the branches agree where it changes: it has a *kink*.
    Larger,
    Smaller,
    /// Anything else, which may jump.
    Other,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub op: Op,
    pub arguments: Vec<Id>,
    /// Where it was first written.
    pub location: Location,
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
    /// It takes over from another flow at a break, and so is nested no deeper than that one.
    pub continues: bool,
}

impl Op {
    pub(crate) fn is_if(&self) -> bool {
        matches!(self, Self::If(_))
    }

    /// The variable that this operation binds in its last argument, as an integral binds that of its integrand.
    pub(crate) fn bound_variable(&self) -> Option<Id> {
        match *self {
            Self::Derivative { variable, .. }
            | Self::Quotient { variable, .. }
            | Self::Integral { variable } => Some(variable),
            _ => None,
        }
    }
}

#[derive(Debug)]
pub(crate) struct Graph {
    pub nodes: Vec<Node>,
    known: HashMap<(Op, Vec<Id>), Id>,
    pub flows: Vec<Flow>,
    /// The derivative of a call or flow with respect to its argument; for an integral, its integrand
    /// over [0, 1].
    pub links: BTreeMap<Id, Id>,
    /// The values of `t`, in order, at which formulas change. They lie inside the domain, except that the last is
    /// its end if the functions jump there.
    pub breaks: Vec<Exact>,
    /// The parameters that a `where` makes functions of the others.
    pub ties: BTreeMap<usize, Id>,
    /// The place that new nodes get.
    pub location: Location,
    /// Where the limit on size or nesting was first passed.
    pub overflow: Option<Location>,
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
    pub(crate) const ONE: Id = Id(2);

    pub(crate) fn new() -> Self {
        let mut graph = Self {
            nodes: Vec::new(),
            known: HashMap::new(),
            flows: Vec::new(),
            links: BTreeMap::new(),
            breaks: Vec::new(),
            ties: BTreeMap::new(),
            location: Location::default(),
            overflow: None,
            visited: 0,
        };
        // These become `BROKEN`, `T` and `ONE`.
        graph.make(Op::Broken, &[]);
        graph.variable();
        graph.integer(1);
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

    /// The node for `op`, simplified where that cannot hide a pole: x·1 becomes x, but x·0 and x/x stay.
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
        let id = Id(self.nodes.len());
        let node = self.describe(key.0.clone(), arguments);
        if id.0 >= limits::OPERATIONS || node.nesting > limits::CALCULUS_NESTING {
            self.overflow.get_or_insert(self.location);
            return Self::BROKEN;
        }
        self.nodes.push(node);
        self.known.insert(key, id);
        id
    }

    fn describe(&self, op: Op, arguments: &[Id]) -> Node {
        let bound = op.bound_variable();
        let mut free = BTreeSet::from_iter(matches!(op, Op::Variable(_)).then_some(Id(self.nodes.len())));
        for (index, &argument) in arguments.iter().enumerate() {
            let is_body = index + 1 == arguments.len();
            let is_bound = |variable: Id| is_body && Some(variable) == bound;
            free.extend(self[argument].free.iter().filter(|&&variable| !is_bound(variable)));
        }
        let deepest = |ids: &[Id]| ids.iter().map(|&id| self[id].nesting).max().unwrap_or(0);
        let inner = match op {
            Op::Flow { flow, .. } => self.flows.get(flow).map_or(0, |flow| match flow.continues {
                true => 1 + deepest(&flow.slopes),
                false => 1 + deepest(&flow.parts()),
            }),
            _ if bound.is_some() => 1 + deepest(&arguments[arguments.len() - 1..]),
            _ => 0,
        };
        let has_unknown = matches!(op, Op::Unknown { .. } | Op::Partial(_))
            || arguments.iter().any(|&id| self[id].has_unknown);
        let nesting = inner.max(deepest(arguments));
        Node {
            op,
            arguments: arguments.to_vec(),
            location: self.location,
            free: free.into_iter().collect(),
            has_unknown,
            nesting,
        }
    }

    /// A flow's states at its own variable.
    pub(crate) fn states(&mut self, flow: usize) -> Vec<Id> {
        let Flow { variable, ref slopes, .. } = self.flows[flow];
        let states: Vec<Id> =
            (0..slopes.len()).map(|state| self.make(Op::Flow { flow, state }, &[variable])).collect();
        self.flows[flow].states.clone_from(&states);
        states
    }

    /// The segment that holds `t`. A break belongs to the segment on its right.
    pub(crate) fn segment_at(&self, t: &Ball) -> usize {
        self.breaks
            .partition_point(|location| location.to_ball(Ball::MOST_BITS).sub(t).bounds().low <= COINCIDENT)
    }

    /// What stands for `id` on one segment of the domain.
    pub(crate) fn on_segment(&self, id: Id, segment: usize) -> Id {
        if self[id].op == Op::Pieces { self[id].arguments[1 + segment] } else { id }
    }

    /// The derivative of a function of `t`, at `at`.
    pub(crate) fn derivative(&mut self, function: Id, order: usize, at: Id) -> Id {
        match order {
            0 => self.substitute(function, &[(Self::T, at)]),
            _ => self.make(Op::Derivative { variable: Self::T, order }, &[at, function]),
        }
    }

    /// The Taylor coefficient of `order` of `body`, about the place where `variable` is `at`.
    pub(crate) fn taylor_term(&mut self, body: Id, variable: Id, order: usize, at: Id) -> Id {
        let derivative = self.make(Op::Derivative { variable, order }, &[at, body]);
        let factorial = (1..=order as i64).fold(Self::ONE, |product, factor| {
            let factor = self.integer(factor);
            self.binary(Op::Mul, product, factor)
        });
        self.binary(Op::Div, derivative, factorial)
    }

    /// `yes` where a ≥ b, and `no` elsewhere.
    pub(crate) fn if_at_least(&mut self, [a, b]: [Id; 2], yes: Id, no: Id) -> Id {
        let is_zero = |id: Id| self.exact(id).is_some_and(|exact| exact.is(0));
        let is_opposite = |id: Id, of: Id| self[id].op == Op::Neg && self[id].arguments == [of];
        // Whether x − y is a − b, or twice that.
        let follows = |x: Id, y: Id| {
            (x, y) == (a, b)
                || is_zero(b) && x == a && is_opposite(y, a)
                || is_zero(a) && y == b && is_opposite(x, b)
        };
        let choice = match (follows(yes, no), follows(no, yes)) {
            (true, _) => Choice::Larger,
            (_, true) => Choice::Smaller,
            _ => Choice::Other,
        };
        let difference = self.binary(Op::Sub, a, b);
        self.make(Op::If(choice), &[difference, yes, no])
    }

    /// A constant for a place that was computed. It is exact only if it is an `f64`.
    pub(crate) fn found_at(&mut self, location: &Ball) -> Id {
        let centre = self.centre_of(location);
        let is_f64 = location.sub(&location.like(location.to_f64())).is_zero();
        if is_f64 { centre } else { self.make(Op::Approximate, &[centre]) }
    }

    /// An exact constant for the centre of `ball`.
    pub(crate) fn centre_of(&mut self, ball: &Ball) -> Id {
        self.make(Op::Exact(Exact::of_centre(ball)), &[])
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
}

impl Flow {
    pub(crate) fn new(variable: Id, start: Id, initial: Vec<Id>, slopes: Vec<Id>) -> Self {
        Self { variable, start, initial, slopes, states: Vec::new(), continues: false }
    }

    pub(crate) fn parts(&self) -> Vec<Id> {
        [&[self.start][..], &self.initial, &self.slopes].concat()
    }
}
