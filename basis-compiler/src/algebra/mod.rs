//! Exact algebra: a formula as a quotient of polynomials in `t`, the parameters, and *atoms* such as `sinh(a)`.
//!
//! What it calls zero is zero wherever the formula has a value. Anything else is not known: two atoms may be related
//! in a way that no law here states. `docs/proofs.md` gives the argument.

mod atoms;
mod calculus;
mod factors;
mod fraction;
mod limits;
mod linear;
mod polynomial;
mod shorten;
mod signs;
mod translate;
mod values;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

use crate::common::limits::{Exhausted, Work};
use crate::evaluate::Evaluator;
use crate::graph::{Graph, Id};
use crate::number::{Ball, Exact, Interval};
pub(crate) use factors::{factors, gcd_of_all};
pub(crate) use fraction::Fraction;
pub(crate) use linear::Row;
pub(crate) use polynomial::{Monomial, Polynomial};

/// Why a formula has no form here.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unknown {
    TooLarge,
    /// It would divide by what is zero, or may be.
    NoValue,
    /// There is no rule for this node.
    Node(Id),
    /// A formula that is needed for this row of the function table is missing.
    Function(usize),
    /// Equations have no solution as long as their atoms count as unrelated.
    Unsolved,
}

pub(crate) type Known<T> = Result<T, Unknown>;

impl From<Exhausted> for Unknown {
    fn from(_: Exhausted) -> Self {
        Self::TooLarge
    }
}

/// What polynomials are in. They refer to a symbol by its number.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    T,
    Pi,
    /// In the values that users give it.
    Parameter(usize),
    /// The variable of this body, while that is differentiated or integrated.
    Bound(Id),
    /// A row of the function table, at `x` and then its constants.
    Call(usize, Vec<Fraction>),
    Flow {
        flow: usize,
        state: usize,
        at: Fraction,
    },
    /// A constant of which nothing else is known.
    Opaque(Id),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Aim {
    Proof,
    /// A formula to print, which will be compared with the numerical solution. It need hold only for most parameters.
    Formula {
        is_hyperbolic: bool,
    },
}

/// Where the formulas are to hold.
pub(crate) struct Setting<'a> {
    /// At a point inside the ranges, with no special relation to them.
    pub evaluator: &'a Evaluator<'a>,
    /// Such a point of the domain.
    pub t: Ball,
    pub domain: Interval,
    pub parameters: Vec<Parameter>,
    /// Makes the node for a formula in the spec language.
    pub read: fn(&mut Graph, &str, &[Id]) -> Id,
}

pub(crate) struct Parameter {
    /// In the values that users give it.
    pub range: Interval,
    /// If it has one, the graph's parameter is 1/(p − origin).
    pub origin: Option<f64>,
}

pub(crate) struct Algebra<'a> {
    pub setting: Setting<'a>,
    graph: &'a Graph,
    pub aim: Aim,
    pub work: Work,
    /// The rows that [`Op::Coefficient`](crate::graph::Op::Coefficient) reads.
    pub coefficients: Vec<Vec<Fraction>>,
    /// Each with the variables and parameters that it depends on.
    symbols: Vec<(Symbol, BTreeSet<usize>)>,
    numbers: HashMap<Symbol, usize>,
    /// For a symbol, one of its powers and what that equals.
    relations: BTreeMap<usize, (u32, Polynomial)>,
    /// For a family of functions and an argument x, the unit u and the largest q for which they are met at q·x.
    units: BTreeMap<(&'static str, Fraction), [Exact; 2]>,
    has_new_unit: bool,
    laws: HashMap<&'static str, Rc<LawGraph>>,
    memory: Memory,
    /// Whether each of these conditions is taken to hold, and the value that `t` is taken to have.
    assumed: (BTreeMap<Id, bool>, Option<Fraction>),
}

/// A law's graph, with its arguments and its result.
type LawGraph = (Graph, Vec<Id>, Id);

/// Results that were written with the units of their time.
#[derive(Default)]
struct Memory {
    nodes: HashMap<Id, Fraction>,
    calls: HashMap<Symbol, Fraction>,
    derivatives: HashMap<(Id, usize), Fraction>,
    /// For a flow's state, its formula in its own variable if it has one.
    integrals: HashMap<Id, Option<Fraction>>,
}

impl<'a> Algebra<'a> {
    /// The number of [`Symbol::T`].
    pub(crate) const T: usize = 0;

    pub(crate) fn new(setting: Setting<'a>, aim: Aim, work: Work) -> Self {
        let mut algebra = Self {
            graph: setting.evaluator.machine.graph,
            setting,
            aim,
            work,
            coefficients: Vec::new(),
            symbols: Vec::new(),
            numbers: HashMap::new(),
            relations: BTreeMap::new(),
            units: BTreeMap::new(),
            has_new_unit: false,
            laws: HashMap::new(),
            memory: Memory::default(),
            assumed: Default::default(),
        };
        algebra.number_of(Symbol::T);
        algebra
    }

    /// If it has met a finer unit since the last call, it forgets what it wrote with the old ones, and says so.
    pub(crate) fn takes_finer_units(&mut self) -> bool {
        if self.has_new_unit {
            (self.memory, self.coefficients) = (Memory::default(), Vec::new());
        }
        std::mem::take(&mut self.has_new_unit)
    }

    /// From here on, forms are those of the case in which these conditions hold or fail, and `t` has this value.
    pub(crate) fn assume(&mut self, choices: &BTreeMap<Id, bool>, t: Option<Fraction>) {
        if (choices, &t) != (&self.assumed.0, &self.assumed.1) {
            self.assumed = (choices.clone(), t);
            self.memory.nodes.clear();
        }
    }

    pub(crate) fn symbol(&self, number: usize) -> &Symbol {
        &self.symbols[number].0
    }

    pub(crate) fn depends_on(&self, symbol: usize, variable: usize) -> bool {
        self.symbols[symbol].1.contains(&variable)
    }

    /// Whether a variable or parameter that `test` accepts has a part in `symbols`.
    pub(crate) fn varies_with(
        &self,
        symbols: impl IntoIterator<Item = usize>,
        test: impl Fn(&Symbol) -> bool,
    ) -> bool {
        symbols
            .into_iter()
            .flat_map(|symbol| &self.symbols[symbol].1)
            .any(|&variable| test(self.symbol(variable)))
    }

    fn number_of(&mut self, symbol: Symbol) -> usize {
        if let Some(&number) = self.numbers.get(&symbol) {
            return number;
        }
        let number = self.symbols.len();
        let (arguments, nodes) = match &symbol {
            Symbol::Call(_, arguments) => (&arguments[..], Vec::new()),
            Symbol::Flow { flow, at, .. } => (std::slice::from_ref(at), self.graph.flows[*flow].parts()),
            Symbol::Opaque(node) => (&[][..], vec![*node]),
            _ => (&[][..], Vec::new()),
        };
        let inner = arguments.iter().flat_map(Fraction::symbols);
        let mut variables: BTreeSet<usize> = inner.flat_map(|inner| self.symbols[inner].1.clone()).collect();
        // What a node depends on is not looked into: it stands for a parameter of its own.
        let is_hidden = self.graph.has_parameters(&nodes) || self.graph.has_coefficients(&nodes);
        if is_hidden || matches!(symbol, Symbol::T | Symbol::Parameter(_) | Symbol::Bound(_)) {
            variables.insert(number);
        }
        self.numbers.insert(symbol.clone(), number);
        self.symbols.push((symbol, variables));
        number
    }
}

#[cfg(test)]
mod tests;
