//! The error for a statement that is false: the two sides of a relation, or a negative minor.

use crate::common::diagnostic::{Code, Diagnostic, brief, list};
use crate::common::limits::PRECISIONS;
use crate::enclose::fraction;
use crate::enclose::region::{Region, centre, is_below};
use crate::evaluate::Evaluator;
use crate::number::{Ball, Number, Precise, power_of_two};
use crate::problem::obligation::{Origin, Relation};
use crate::problem::statement::{Content, Statement};
use crate::prove::Witness;
use crate::solve::{Solver, between};

/// The solution at a point. At a limit it is that of a point so near that no printed digit differs.
fn solution<'m>(solver: &Solver<'m>, region: &Region, point: &[Ball]) -> Option<Evaluator<'m>> {
    let fraction = if region.is_limit() { power_of_two(-60) } else { 0.0 };
    let point = between([point, &centre(&region.reach)], fraction);
    PRECISIONS[3..]
        .iter()
        .find_map(|&bits| solver.solve_at(&point, bits).ok())
        .map(|(evaluator, _)| evaluator)
}

/// The sides of the link that `witness` breaks. A side with `abs`, `min` or `max` is the extreme of its cases.
fn sides(solver: &Solver, witness: &Witness, evaluator: &Evaluator, t: &Ball) -> Option<[Ball; 2]> {
    let graph = &solver.problem.graph;
    let is_constant = graph.is_constant(witness.node?);
    let cases = solver.problem.obligations.iter().filter(|owed| {
        (owed.subject, owed.origin) == (witness.subject, witness.origin)
            && graph.is_constant(owed.node) == is_constant
    });
    let values = cases.map(|owed| evaluator.values(owed.sizes(), &evaluator.position(t)));
    let extremes = values.reduce(|a, b| {
        let [smaller, larger] = [usize::from(is_below(&a[0], &b[0])), usize::from(is_below(&b[1], &a[1]))];
        vec![[&a, &b][smaller][0].clone(), [&a, &b][larger][1].clone()]
    })?;
    let plain = |value: &Ball| if value.is_nonzero() { value.clone() } else { value.like(0.0) };
    extremes.iter().all(Ball::is_known).then(|| [plain(&extremes[0]), plain(&extremes[1])])
}

/// For a witness against link `index` of a relation. `location` says where it is.
pub(super) fn false_relation(
    solver: &Solver,
    region: &Region,
    witness: &Witness,
    (statement, index): (&Statement, usize),
    location: &str,
) -> Diagnostic {
    let error = |fact: String| {
        Diagnostic::new(
            Code::Unverified,
            statement.location,
            format!("`{}` is false{location}: {fact}", statement.text),
        )
    };
    let difference = format!("its sides differ by {}", brief(witness.value.abs(), 4));
    let found = solution(solver, region, &witness.point)
        .and_then(|evaluator| sides(solver, witness, &evaluator, &witness.t));
    let (Content::Relation(links), Some(values)) = (&statement.content, found) else {
        return error(difference);
    };
    let link = &links[index];
    let shown = |digits: usize| values.each_ref().map(|value| brief(value.to_f64(), digits));
    let numbers = (7..=17).map(shown).find(|[a, b]| a != b);
    let [first, second] = [0, 1].map(|side| match &link.texts[side] {
        text if text.parse::<f64>().is_ok() => text.clone(),
        text => format!("`{text}` = {}", numbers.clone().unwrap_or_else(|| shown(7))[side]),
    });
    let verb = if link.relation == Relation::Zero { "differs from" } else { "is above" };
    let by = if numbers.is_some() { String::new() } else { format!(" by {}", brief(witness.value.abs(), 4)) };
    let factor = (link.relation == Relation::Zero)
        .then(|| constant_factor(solver, region, witness, &values))
        .flatten();
    let help = |factor: String| match factor.as_str() {
        "-1" => "the sides differ only in their sign".into(),
        _ => format!(
            "the sides differ by a constant factor: `{}` is {factor} times `{}`",
            link.texts[0], link.texts[1]
        ),
    };
    factor.map(help).into_iter().fold(error(format!("{first} {verb} {second}{by}")), Diagnostic::help)
}

/// The ratio of the sides, if it is the same at other places. Of two constants it is given only if it is simple.
fn constant_factor(
    solver: &Solver,
    region: &Region,
    witness: &Witness,
    [left, right]: &[Ball; 2],
) -> Option<String> {
    const SAME: f64 = 1e-12;
    let is_same = |a: f64, b: f64| (a - b).abs() <= SAME * a.abs();
    let ratio = Some(left.div(right).to_f64()).filter(|ratio| ratio.is_normal() && !is_same(*ratio, 1.0))?;
    let mut varies = false;
    for (choice, x) in
        [0, 1].into_iter().flat_map(|choice| [-0.913_7, -0.218_3, 0.327_1, 0.880_9].map(|x| (choice, x)))
    {
        let evaluator = solution(solver, region, &region.generic(choice))?;
        let [a, b] = sides(solver, witness, &evaluator, &region.domain.at(x))?.map(|side| side.to_f64());
        if !is_same(a, ratio * b) {
            return None;
        }
        varies |= a != 0.0 && !is_same(a, left.to_f64());
    }
    let simple =
        [(0, ""), (1, "pi"), (2, "pi^2"), (-1, "pi"), (-2, "pi^2")].into_iter().find_map(|(power, pi)| {
            let rest = ratio / std::f64::consts::PI.powi(power);
            let [above, below] = fraction(rest);
            let product = |whole: f64, has_pi: bool| match whole {
                _ if !has_pi => format!("{whole}"),
                1.0 => pi.into(),
                -1.0 => format!("-{pi}"),
                _ => format!("{whole} * {pi}"),
            };
            is_same(rest, above / below).then(|| {
                match (product(above, power > 0), product(below, power < 0)) {
                    (above, below) if below == "1" => above,
                    (above, below) if below.contains('*') => format!("{above} / ({below})"),
                    (above, below) => format!("{above} / {below}"),
                }
            })
        });
    simple.or_else(|| varies.then(|| brief(ratio, 10)))
}

/// For a negative Wronskian. The claim is called false only with a minor that is certainly negative.
pub(super) fn negative_minor(
    solver: &Solver,
    region: &Region,
    witness: &Witness,
    statement: &Statement,
) -> Option<Diagnostic> {
    const MOST_DECIMALS: i32 = 14;
    let Origin::Wronskian(first, last) = witness.origin else { return None };
    let (problem, count) = (solver.problem, (last - first + 1) as i32);
    let evaluator = solution(solver, region, &witness.point)?;
    let [start, end] = solver.outer_domain(&witness.point);
    let inner = |t: &Ball| evaluator.position(&t.sub(&start).div(&end.sub(&start)));
    let is_allowed = |t: &Ball| {
        let meets = statement.on_t.iter().all(|bound| bound.admits(t, &evaluator.constant(bound.value)));
        meets && region.domain.contains(&inner(t))
    };
    // Round places near the witness, ever closer together. A witness at one exact place is the last resort.
    let centre = start.add(&end.sub(&start).mul(&witness.t));
    let decade = libm::log10(region.domain.width() * end.sub(&start).to_f64()).round() as i32;
    let runs = (1..=MOST_DECIMALS)
        .flat_map(|decimals| [count / 2, 0, count - 1, -1, count].map(|before| (decade - decimals, before)));
    let places = |(exponent, before): (i32, i32)| -> Vec<Ball> {
        let step = Ball::power_of_ten(exponent);
        let lowest = centre.div(&step).to_f64().round() - f64::from(before);
        (0..count).map(|index| step.times(lowest + f64::from(index))).collect()
    };
    let (ts, minor) = runs.map(places).chain((count == 1).then(|| vec![centre.clone()])).find_map(|ts| {
        let row =
            |t: &Ball| is_allowed(t).then(|| evaluator.values(&problem.functions[first..=last], &inner(t)));
        let minor = determinant(ts.iter().map(row).collect::<Option<_>>()?);
        (minor.is_nonzero() && minor.to_f64() < 0.0).then(|| (ts, brief(minor.to_f64(), 4)))
    })?;
    let (ts, names) =
        (list(ts.iter().map(|t| brief(t.to_f64(), 15))), list(problem.names[first..=last].iter().cloned()));
    let fact = match count {
        1 => format!("{names}({ts}) = {minor}"),
        _ => format!("the values of {names} at t = {ts} have the determinant {minor}"),
    };
    let message = format!("the functions are not totally positive{}: {fact}", solver.qualify(&witness.point));
    Some(Diagnostic::new(Code::Unverified, statement.location, message))
}

fn determinant(mut rows: Vec<Vec<Ball>>) -> Ball {
    let mut product = rows[0][0].like(1.0);
    for column in 0..rows.len() {
        let size = |row: usize| rows[row][column].clearance();
        let best = (0..rows.len()).max_by(|&a, &b| size(a).total_cmp(&size(b))).unwrap_or(0);
        let pivot = rows.remove(best);
        product = product.mul(&pivot[column]).times(if best % 2 == 0 { 1.0 } else { -1.0 });
        for row in &mut rows {
            let factor = row[column].div(&pivot[column]);
            row.iter_mut().zip(&pivot).for_each(|(entry, above)| *entry = entry.sub(&factor.mul(above)));
        }
    }
    product
}

/// For total positivity that could be neither proved nor refuted.
pub(super) fn unproved_positivity(statement: &Statement, reason: &str) -> Diagnostic {
    Diagnostic::new(Code::Limit, statement.location, format!("`{}` could not be proved, since {reason}", statement.text))
        .help("nothing false was found; the proof needs smooth functions, of which each run has a positive Wronskian")
        .help("a claim for one piece, such as `totally_positive where 0 < t < 1 / 2`, may be within reach")
}
