//! Exact proofs about formulas that still have their `if`s, by going through each way that the conditions can go.
//!
//! A condition that is linear in `t` bounds `t` from one side. A case whose bounds leave no `t` is passed over.

use std::collections::BTreeMap;

use super::exact::fixed_parameters;
use crate::algebra::{Algebra, Fraction, Known};
use crate::graph::{Choice, Id, Op};
use crate::number::Ball;
use crate::problem::obligation::{Obligation, Origin, Relation};
use crate::solve::Forms;

#[derive(Clone, Default)]
struct Case {
    /// For each condition that has been met, whether it holds.
    choices: BTreeMap<Id, bool>,
    /// The bounds on `t` from below and from above, each with whether it is strict.
    bounds: [Vec<(Fraction, bool)>; 2],
}

impl Case {
    /// A `t` within the bounds, at the algebra's sample of the parameters. Elsewhere a branch may have no value.
    fn sample(&self, algebra: &Algebra) -> Option<Ball> {
        let values = |end: usize| {
            self.bounds[end].iter().map(|(bound, _)| algebra.value(bound, algebra.setting.evaluator).to_f64())
        };
        let (from, to) = (values(0).fold(f64::MIN, f64::max), values(1).fold(f64::MAX, f64::min));
        (from < to && (to - from).is_finite())
            .then(|| algebra.setting.evaluator.number(from + 0.4171 * (to - from)))
    }
}

struct Search<'s, 'a> {
    forms: &'s mut Forms<'a>,
    roots: &'s [Id],
    /// The value of `t`, if it has only one.
    at: Option<Fraction>,
    /// Whether to pass over a case that holds only on the border of others.
    skips_borders: bool,
}

type Test<'t> = &'t mut dyn FnMut(&mut Forms, &Case) -> Known<bool>;

impl Search<'_, '_> {
    fn holds_in_all(self, test: Test) -> bool {
        self.holds_after(BTreeMap::new(), test)
    }

    /// The same, once these choices are made.
    fn holds_after(mut self, choices: BTreeMap<Id, bool>, test: Test) -> bool {
        let mut whole = Case { choices, ..Case::default() };
        for (bounds, end) in whole.bounds.iter_mut().zip(self.forms.problem.domain) {
            bounds.extend(self.forms.of(end, 0).map(|end| (end, false)));
        }
        let holds = self.holds(&whole, test) == Ok(true);
        self.forms.algebra.assume(&BTreeMap::new(), None);
        self.forms.sample = None;
        holds
    }

    fn holds(&mut self, case: &Case, test: Test) -> Known<bool> {
        let graph = &self.forms.problem.graph;
        self.forms.algebra.assume(&case.choices, self.at.clone());
        self.forms.sample = case.sample(&self.forms.algebra);
        let way = |id: Id| graph[id].op.is_if().then(|| case.choices.get(&graph[id].arguments[0]));
        let live = graph.reach(self.roots, |id| match way(id) {
            Some(Some(&holds)) => vec![graph[id].arguments[if holds { 1 } else { 2 }]],
            Some(None) => vec![graph[id].arguments[0]],
            None => graph.outer_arguments(id),
        });
        // The first has no open `if` in its condition.
        let Some(open) = live.into_iter().find(|&id| way(id) == Some(None)) else {
            return test(self.forms, case);
        };
        let condition = graph[open].arguments[0];
        let form = self.forms.of(condition, 0)?;
        for holds in [true, false] {
            let mut narrower = case.clone();
            narrower.choices.insert(condition, holds);
            let signed = if holds { form.clone() } else { form.neg() };
            // Unless `t` is given, a condition without it holds for whole values of the parameters, which are no border.
            let is_possible = match graph.is_constant(condition)
                || self.at.is_none() && !has_t(&self.forms.algebra, &form)
            {
                true => !self.forms.algebra.is_nonnegative(&signed.neg(), holds)?,
                false => self.add_bound(&mut narrower, &signed, !holds)?,
            };
            if is_possible && !self.holds(&narrower, test)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Adds that `form` is not negative, or is positive. It says whether that may still be so.
    fn add_bound(&mut self, case: &mut Case, form: &Fraction, is_strict: bool) -> Known<bool> {
        if !has_t(&self.forms.algebra, form) {
            // A break that is at this `t` for all parameters is no border between them, and both of its sides may count.
            return Ok(
                form.is_zero() && (!is_strict || self.skips_borders) || self.leaves_room(form, is_strict)?
            );
        }
        let Some((place, rises)) = zero_of(&mut self.forms.algebra, form)? else { return Ok(true) };
        for (other, is_other_strict) in &case.bounds[usize::from(rises)] {
            let room = self.forms.algebra.sub(other, &place)?;
            if !self.leaves_room(&if rises { room } else { room.neg() }, is_strict || *is_other_strict)? {
                return Ok(false);
            }
        }
        case.bounds[usize::from(!rises)].push((place, is_strict));
        Ok(true)
    }

    fn leaves_room(&mut self, room: &Fraction, is_strict: bool) -> Known<bool> {
        Ok(!self.forms.algebra.is_nonnegative(&room.neg(), !(is_strict || self.skips_borders))?)
    }
}

fn has_t(algebra: &Algebra, form: &Fraction) -> bool {
    form.symbols().any(|symbol| algebra.depends_on(symbol, Algebra::T))
}

/// For a form that is linear in `t` with a slope of one sign: where it is zero, and whether it rises.
fn zero_of(algebra: &mut Algebra, form: &Fraction) -> Known<Option<(Fraction, bool)>> {
    let slope = algebra.derivative(form, Algebra::T)?;
    let rises = !has_t(algebra, &slope) && algebra.is_nonnegative(&slope, true)?;
    if !rises && (has_t(algebra, &slope) || !algebra.is_nonnegative(&slope.neg(), true)?) {
        return Ok(None);
    }
    let place = algebra.sub(&Fraction::symbol(Algebra::T), &algebra.quotient(form, &slope)?)?;
    Ok((!has_t(algebra, &place)).then_some((place, rises)))
}

/// Whether algebra shows an obligation, wherever its formula has a value. `is_continuous` speaks of the functions.
pub(crate) fn holds_by_cases(forms: &mut Forms, owed: &Obligation, is_continuous: bool) -> bool {
    // Symmetry is not claimed at a jump, and elsewhere continuity carries it across a border.
    let skips_borders = match owed.origin {
        Origin::Symmetry(_) => true,
        Origin::Sign(_) | Origin::PartitionOfUnity => is_continuous,
        _ => false,
    };
    let mut test = |forms: &mut Forms, case: &Case| {
        let mut form = forms.of(owed.node, 0)?;
        for (parameter, value) in fixed_parameters(forms.problem) {
            let value = forms.of(value, 0)?;
            form = forms.algebra.at_parameter(&form, parameter, &value)?;
        }
        if form.is_zero() || owed.relation == Relation::Zero {
            return Ok(form.is_zero() && owed.relation != Relation::Positive);
        }
        let [below, above] = &case.bounds;
        for ((from, _), (to, _)) in
            below.iter().rev().flat_map(|from| above.iter().rev().map(move |to| (from, to)))
        {
            // `t` is put in for a place that runs from one bound to the other as `t` runs over the domain.
            let [start, end] = forms.problem.domain.map(|end| forms.of(end, 0));
            let (start, algebra) = (start?, &mut forms.algebra);
            let fraction = algebra.quotient(
                &algebra.sub(&Fraction::symbol(Algebra::T), &start)?,
                &algebra.sub(&end?, &start)?,
            )?;
            let place = algebra.add(from, &algebra.mul(&fraction, &algebra.sub(to, from)?)?)?;
            let between = if place == Fraction::symbol(Algebra::T) {
                Ok(form.clone())
            } else {
                algebra.substitute(&form, Algebra::T, &place)
            };
            if between
                .and_then(|between| algebra.is_nonnegative(&between, owed.relation == Relation::Positive))
                == Ok(true)
            {
                return Ok(true);
            }
        }
        Ok(false)
    };
    Search { forms, roots: &[owed.node], at: None, skips_borders }.holds_in_all(&mut test)
}

/// Whether one combination of the functions is `t` in every case.
pub(crate) fn has_linear_precision(forms: &mut Forms, is_continuous: bool) -> bool {
    let (roots, mut rows) = (&forms.problem.spanning, Vec::new());
    let mut gather =
        |forms: &mut Forms, _: &Case| forms.rows_for_abscissae(0).map(|own| rows.extend(own)).map(|()| true);
    Search { forms, roots, at: None, skips_borders: is_continuous }.holds_in_all(&mut gather)
        && forms.abscissae(rows).is_ok()
}

/// Whether a function has this value at one end of the domain, for all parameters.
pub(crate) fn is_at_end(
    forms: &mut Forms,
    function: Id,
    (end, value): (Id, i64),
    is_continuous: bool,
) -> bool {
    let Ok(at) = forms.of(end, 0) else { return false };
    let mut test = |forms: &mut Forms, _: &Case| Ok(forms.of(function, 0)? == Fraction::integer(value));
    Search { forms, roots: &[function], at: Some(at), skips_borders: is_continuous }.holds_in_all(&mut test)
}

/// In how many orders of derivative, up to 2, the branches of an `if` are shown to agree where its condition is zero.
pub(crate) fn contact(forms: &mut Forms, choice: Id) -> usize {
    let [condition, yes, no] = forms.problem.graph[choice].arguments[..] else { return 0 };
    let mut agrees = |order: &usize| {
        let mut at_its_zero = |forms: &mut Forms, outer: &Case| {
            let form = forms.of(condition, 0)?;
            let Some((place, _)) = zero_of(&mut forms.algebra, &form)? else { return Ok(false) };
            let mut test = |forms: &mut Forms, case: &Case| {
                forms.algebra.assume(&case.choices, None);
                let (yes, no, algebra) = (forms.of(yes, 0)?, forms.of(no, 0)?, &mut forms.algebra);
                let gap = (0..*order)
                    .try_fold(algebra.sub(&yes, &no)?, |gap, _| algebra.derivative(&gap, Algebra::T))?;
                Ok(algebra.substitute(&gap, Algebra::T, &place)?.is_zero())
            };
            // Where two breaks meet, the branches on either side agree with the one between them.
            let search = Search { forms, roots: &[yes, no], at: Some(place.clone()), skips_borders: true };
            Ok(search.holds_after(outer.choices.clone(), &mut test))
        };
        // A condition that jumps may change its sign with no zero.
        let graph = &forms.problem.graph;
        !graph.contains(&[condition], |node| node.op == Op::If(Choice::Other))
            && Search { forms, roots: &[condition], at: None, skips_borders: true }
                .holds_in_all(&mut at_its_zero)
    };
    (0..2).take_while(&mut agrees).count()
}
