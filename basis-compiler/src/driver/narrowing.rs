//! The same basis over narrower ranges, and how far a program reaches toward an open end or toward infinity.

use std::ops::Bound::{self, Excluded, Included, Unbounded};

use super::program::{Bounded, Explicit};
use super::setup::with_solver;
use crate::common::diagnostic::{brief, list};
use crate::regularise::Generators;
use crate::solve::Ranges;
use crate::syntax::ast::{Basis, Definition, RangeEnd, StatementKind};
use crate::syntax::parse_expression;

/// How near a program may have to stop to an open end, relative to its size, and 1 over how far short of infinity.
const REACHES: [f64; 4] = [1e-15, 1e-12, 1e-9, 1e-6];

/// For each parameter and end: `None` for the end as written, or a closed end to put in its place.
pub(super) type NewEnds = Vec<[Option<f64>; 2]>;

/// The basis as a program that goes as far toward its open ends as `f64` serves it, if there is one.
pub(super) fn within_reach(basis: &Basis) -> Option<Bounded> {
    let declared = with_solver(basis, Generators::Explicit, Ranges::new).ok()?.parameters;
    REACHES.into_iter().find_map(|reach| {
        let end = |bound: Bound<f64>, outward: f64| match bound {
            Included(_) => None,
            Excluded(value) => brief(value - outward * reach * value.abs().max(1.0), 16).parse().ok(),
            Unbounded => Some(outward * reach.recip().round()),
        };
        let ends: NewEnds = declared.iter().map(|parameter| [end(parameter.low, -1.0), end(parameter.high, 1.0)]).collect();
        let limits = declared.iter().zip(&ends).flat_map(|(parameter, ends)| {
            let limit = move |(end, sign): (&Option<f64>, &str)| Some(format!("{} {sign} {}", parameter.name, brief((*end)?, 16)));
            ends.iter().zip([">=", "<="]).filter_map(limit)
        });
        let limits = Some(list(limits)).filter(|limits| !limits.is_empty())?;
        let remark = format!("The range is cut to {limits}, which is as far as `f64` serves. Nothing is proved beyond, and `new` refuses it.");
        let mut explicit = Explicit::new(&narrowed(basis, &ends))?;
        explicit.remark = Some(remark);
        explicit.bounded(true)
    })
}

/// The basis with these ends. A parameter with both at its default is fixed.
pub(super) fn narrowed(basis: &Basis, ends: &NewEnds) -> Basis {
    let mut basis = basis.clone();
    let parameters =
        basis.statements.iter_mut().filter(|statement| matches!(statement.kind, StatementKind::Param { .. }));
    for (statement, new) in parameters.zip(ends) {
        let StatementKind::Param { name, default, ends, .. } = &mut statement.kind else { continue };
        for (end, value) in ends.iter_mut().zip(new) {
            if let Some(value) = value.and_then(|value| parse_expression(&format!("{value}")).ok()) {
                *end = Some(RangeEnd { value, open: false });
            }
        }
        let is_default =
            |end: usize| ends[end].as_ref().is_some_and(|end| end.value.to_string() == default.to_string());
        if new[0].is_some() && new[0] == new[1] || is_default(0) && is_default(1) {
            statement.kind = StatementKind::Let(Definition {
                name: name.clone(),
                arguments: None,
                body: default.clone(),
                repeats: Vec::new(),
            });
        }
    }
    basis
}
