//! The formula of each function: a sum over one denominator, or the mirror image of another function.

use std::collections::BTreeSet;

use super::words::{Product, Words, named_forms, sum};
use super::zeros::{Denominator, Search};
use crate::algebra::{Aim, Algebra, Fraction, Known, Polynomial, Unknown, gcd_of_all};
use crate::common::diagnostic::{Code, Diagnostic};
use crate::common::limits::{self, Work};
use crate::graph::{Node, Op};
use crate::number::Exact;
use crate::problem::Problem;
use crate::solve::{Forms, Ranges, Solver};
use crate::special::TABLE;
use crate::syntax::ast::{self, ExprKind, Operator};

/// The work for all formulas, and for each search for something shorter. They are tuned to give up within seconds.
const FOR_ALL: u64 = 10_000_000;
const FOR_SHORTER: u64 = 400_000;
/// A longer formula gets a line for each term.
const LINE: usize = 80;

pub(super) struct Formulas {
    /// Each such as `b0(t) = 1 - t;`.
    pub definitions: Vec<String>,
    pub denominators: Vec<Denominator>,
}

struct Formula {
    text: String,
    denominator: Polynomial,
}

/// Why there is none, and for which function if that is known.
type Refusal = (Unknown, Option<usize>);

pub(super) fn find(basis: &ast::Basis, solver: &Solver, ranges: &Ranges) -> Result<Formulas, Diagnostic> {
    let problem = solver.problem;
    let calls = |names: &[&str]| {
        let is_call = |node: &Node| matches!(node.op, Op::Call(row) if names.contains(&TABLE[row].name));
        problem.graph.contains(&problem.generator_nodes(), is_call)
    };
    let aim = Aim::Formula { is_hyperbolic: calls(&["sinh", "cosh", "tanh"]) && !calls(&["exp"]) };
    let search = Search::new(solver, ranges);
    solver
        .exactly(ranges, aim, Work::of(FOR_ALL), |forms| all(forms, basis, &search))
        .map_err(|refusal| explain(problem, refusal))
}

fn all(forms: &mut Forms, basis: &ast::Basis, search: &Search) -> Result<Formulas, Refusal> {
    let (problem, general) = (forms.problem, |unknown| (unknown, None));
    let names = &named_forms(forms);
    forms.solve().map_err(general)?;
    let formula = |index| formula(forms, names, search, index).map_err(|unknown| (unknown, Some(index)));
    let mut formulas: Vec<Formula> = (0..problem.functions.len()).map(formula).collect::<Result<_, _>>()?;

    let functions = function_names(basis, problem);
    for first in 0..formulas.len() {
        let second = formulas.len() - 1 - first;
        let mirror = |forms: &mut Forms| mirror(forms, [first, second]);
        let Some((sign, location)) =
            (first < second).then(|| forms.within(FOR_SHORTER, mirror).ok()).flatten().flatten()
        else {
            continue;
        };
        let is_first_shorter = operations(&formulas[first].text) <= operations(&formulas[second].text);
        let [kept, image] = if is_first_shorter { [first, second] } else { [second, first] };
        let location =
            Words { problem, algebra: &forms.algebra, names }.fraction(&location).map_err(general)?;
        formulas[image] = Formula {
            text: format!("{sign}{}({location})", functions[kept]),
            denominator: Polynomial::one(),
        };
    }
    if let Some(index) = formulas.iter().position(|formula| operations(&formula.text) > limits::CLOSED_FORM) {
        return Err((Unknown::TooLarge, Some(index)));
    }
    let denominators: BTreeSet<&Polynomial> = formulas.iter().map(|formula| &formula.denominator).collect();
    let words = Words { problem, algebra: &forms.algebra, names };
    Ok(Formulas {
        denominators: search.describe(&words, denominators).map_err(general)?,
        definitions: functions
            .iter()
            .zip(&formulas)
            .map(|(name, formula)| format!("{name}(t) = {};", formula.text))
            .collect(),
    })
}

/// A construction numbers its functions whatever else has those names, but `define` would clash with it.
fn function_names(basis: &ast::Basis, problem: &Problem) -> Vec<String> {
    let is_taken = |wanted: &str| {
        basis
            .statements
            .iter()
            .any(|statement| statement.kind.declared().is_some_and(|name| name.text == wanted))
    };
    let mut names = problem.names.clone();
    while names.iter().any(|name| is_taken(name)) {
        names.iter_mut().for_each(|name| name.insert(0, 'b'));
    }
    names
}

fn operations(text: &str) -> usize {
    text.matches(['+', '-', '*', '/', '^', '(']).count()
}

/// The sign and the argument with which one function is the other, if it is its mirror image.
fn mirror(forms: &mut Forms, functions: [usize; 2]) -> Known<Option<(&'static str, Fraction)>> {
    let problem = forms.problem;
    if problem.segments() > 1 {
        return Ok(None);
    }
    let mut reflected = |[start, end]: [_; 2]| {
        let (start, end) = (forms.of(start, 0)?, forms.of(end, 0)?);
        forms.algebra.sub(&forms.algebra.add(&start, &end)?, &Fraction::symbol(Algebra::T))
    };
    let (inner, written) =
        (reflected(problem.domain)?, reflected(problem.moving_domain.unwrap_or(problem.domain))?);
    let [first, second] = functions.map(|index| problem.functions[index]);
    let (own, other) = (forms.of(first, 0)?, forms.of(second, 0)?);
    let image = forms.algebra.substitute(&other, Algebra::T, &inner)?;
    Ok(if forms.algebra.sub(&own, &image)?.is_zero() {
        Some(("", written))
    } else {
        forms.algebra.add(&own, &image)?.is_zero().then_some(("-", written))
    })
}

fn formula(forms: &mut Forms, names: &[(Fraction, String)], search: &Search, index: usize) -> Known<Formula> {
    let problem = forms.problem;
    let terms = match problem.raising {
        Some(_) => integrated_terms(forms, names, index)?,
        None => forms.algebra.coefficients[index]
            .iter()
            .cloned()
            .zip(problem.generators.iter().map(|own| as_factor(&own.source)))
            .collect(),
    };
    let (coefficients, terms): (Vec<Fraction>, Vec<Product>) =
        terms.into_iter().filter(|(coefficient, _)| !coefficient.is_zero()).unzip();
    let mut numerators = forms.algebra.over_one_denominator(&coefficients)?;
    let shorter = |forms: &mut Forms, all: &[Polynomial]| {
        forms.algebra.shorter(all, &|denominator| search.zeros_in_range(&forms.algebra, denominator))
    };
    while let Ok(Some(next)) = forms.within(FOR_SHORTER, |forms| shorter(forms, &numerators)) {
        numerators = next;
    }
    let denominator = numerators.pop().expect("it comes last");
    if terms.is_empty() {
        return Ok(Formula { text: "0".into(), denominator });
    }

    let (words, work) = (Words { problem, algebra: &forms.algebra, names }, &forms.algebra.work);
    let number =
        numerators.iter().fold(Exact::integer(0), |common, numerator| common.gcd(&numerator.content()));
    let common = gcd_of_all(numerators.clone(), work)?.mul(&Polynomial::constant(number), work)?;
    let term = |(numerator, term): (&Polynomial, Product)| {
        words.factored(&numerator.without(&common, work)?)?.times(term)
    };
    let mut terms: Vec<Product> = numerators.iter().zip(terms).map(term).collect::<Known<_>>()?;
    let mut whole = words.factored(&common)?.times(words.factored(&denominator)?.reciprocal()?)?;
    if whole.number.is_negative() {
        terms.iter_mut().chain([&mut whole]).for_each(|product| product.number = product.number.neg());
    }
    let first = terms.iter().position(|term| !term.number.is_negative()).unwrap_or(0);
    terms[..=first].rotate_right(1);

    let is_long = sum(&terms, " ").len() > LINE;
    let inside = if is_long {
        format!("(\n    {}\n)", sum(&terms, "\n    "))
    } else {
        format!("({})", sum(&terms, " "))
    };
    let text = match &terms[..] {
        [only] => sum(&[whole.times(only.clone())?], " "),
        _ if sum(std::slice::from_ref(&whole), " ") == "1" => {
            sum(&terms, if is_long { "\n    " } else { " " })
        }
        _ => sum(&[whole.times(Product { above: vec![inside], ..Product::of(Exact::integer(1)) })?], " "),
    };
    Ok(Formula { text, denominator })
}

fn as_factor(generator: &ast::Expr) -> Product {
    let is_plain = match &generator.kind {
        ExprKind::Number(number, _) => return Product::of(number.clone()),
        ExprKind::Power(base, exponent) if exponent.to_string() == "1" => return as_factor(base),
        ExprKind::Power(_, exponent) if exponent.to_string() == "0" => return Product::of(Exact::integer(1)),
        ExprKind::Chain(_, rest) => {
            rest.iter().all(|(operator, _)| *operator == Operator::Mul)
                && !generator.to_string().starts_with('-')
        }
        ExprKind::If(..) | ExprKind::Negate(_) => false,
        _ => true,
    };
    let text = if is_plain { generator.to_string() } else { format!("({generator})") };
    Product { above: vec![text], ..Product::of(Exact::integer(1)) }
}

/// A function that `integrate` makes: each product of the atoms that depend on `t`, after its coefficient.
fn integrated_terms(
    forms: &mut Forms,
    names: &[(Fraction, String)],
    index: usize,
) -> Known<Vec<(Fraction, Product)>> {
    let problem = forms.problem;
    if problem.segments() > 1 {
        let generators = problem.generator_nodes();
        let in_pieces = generators.iter().find(|&&node| problem.graph[node].op == Op::Pieces);
        return Err(Unknown::Node(*in_pieces.unwrap_or(&generators[0])));
    }
    let mut form = forms.of(problem.functions[index], 0)?;
    if let Some([start, end]) = problem.moving_domain {
        let (start, end, algebra) = (forms.of(start, 0)?, forms.of(end, 0)?, &mut forms.algebra);
        let fraction = algebra
            .quotient(&algebra.sub(&Fraction::symbol(Algebra::T), &start)?, &algebra.sub(&end, &start)?)?;
        form = algebra.substitute(&form, Algebra::T, &fraction)?;
    }
    let (algebra, words) = (&forms.algebra, Words { problem, algebra: &forms.algebra, names });
    let varies = |symbol| algebra.depends_on(symbol, Algebra::T);
    // exp(−t) is held as 1/exp(t).
    let [(below, bottom)] = &Vec::from_iter(form.bottom.collect(varies))[..] else {
        return Err(Unknown::Unsolved);
    };
    let terms = algebra
        .by_terms(&Fraction { top: form.top, bottom: bottom.clone() }, Algebra::T)?
        .ok_or(Unknown::Unsolved)?;
    let term = |(above, coefficient)| {
        let Fraction { top, bottom } = algebra
            .quotient(&Polynomial::monomial(above).into(), &Polynomial::monomial(below.clone()).into())?;
        Ok((
            coefficient,
            words
                .monomial(&top.common_monomial(), false)?
                .times(words.monomial(&bottom.common_monomial(), true)?)?,
        ))
    };
    terms.into_iter().map(term).collect()
}

fn explain(problem: &Problem, (unknown, function): Refusal) -> Diagnostic {
    let subject = function.map_or(String::new(), |index| format!(" for `{}`", problem.names[index]));
    let error = |location, cause: &str| {
        Diagnostic::new(Code::Limit, location, format!("no closed form{subject}: {cause}"))
    };
    let general = |cause: &str| error(problem.construction_location, cause);
    match unknown {
        Unknown::TooLarge => general(&format!(
            "the algebra passes its limit of work, or of {} operations in a function",
            limits::CLOSED_FORM
        ))
        .help("fix a parameter with `--set`, or leave out `--symbolic` to get the numbers"),
        Unknown::NoValue => {
            general("a derivative or a limit that is needed is infinite, or is not known exactly")
        }
        Unknown::Unsolved => general(
            "the equations hold only by a relation between the generators that the algebra does not know",
        ),
        Unknown::Function(row) if TABLE[row].name.starts_with("__") => {
            general("this Airy or Bessel function is computed from series that a spec cannot write")
        }
        Unknown::Function(row) => {
            general(&format!("there is no formula for the derivative of `{}`", TABLE[row].name))
        }
        Unknown::Node(node) => {
            let generator = problem.generators.iter().find(|generator| generator.node == node);
            let location =
                generator.map_or(problem.graph[node].location, |generator| generator.source.location);
            match problem.graph[node].op {
                Op::Pieces | Op::If(_) | Op::Approximate => {
                    error(location, "the algebra cannot follow this across its break")
                }
                _ => error(
                    location,
                    "the integral of this is not one of polynomials, exponentials, sines and cosines",
                )
                .help("the values of an `ode` can stand in a formula, so the integral may be written as one"),
            }
        }
    }
}
