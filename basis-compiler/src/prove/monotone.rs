//! Whether a formula is monotone in a parameter, by its form. It is then least at an end of that parameter's range.

use std::collections::HashMap;

use crate::graph::{Graph, Id, Op};
use crate::special::{POWER, TABLE};

const MONOTONE: [&str; 9] = [POWER, "sqrt", "exp", "ln", "sinh", "tanh", "asin", "acos", "atan"];

/// How a formula depends on one parameter while all else is held. Whether it rises or falls may depend on that.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Course {
    Constant,
    Linear,
    Monotone,
    Unknown,
}

/// It holds if the formula has a value throughout the range, so that no divisor changes its sign.
pub(crate) fn course(graph: &Graph, root: Id, parameter: usize) -> Course {
    use Course::{Constant, Linear, Monotone, Unknown};
    let mut courses = HashMap::new();
    for id in graph.reach(&[root], |id| graph[id].arguments.clone()) {
        let of: Vec<Course> = graph[id].arguments.iter().map(|argument| courses[argument]).collect();
        let most = of.iter().copied().max().unwrap_or(Constant);
        let has_one_that_moves = of.iter().filter(|&&own| own != Constant).count() == 1;
        let own = match (&graph[id].op, &of[..]) {
            (&Op::Parameter(index), _) => {
                if index == parameter {
                    Linear
                } else {
                    Constant
                }
            }
            (Op::Flow { .. }, _) if graph.has_parameters(&[id]) => Unknown,
            _ if most == Constant => Constant,
            (Op::Add | Op::Sub | Op::Neg, _) if has_one_that_moves || most == Linear => most,
            (Op::Mul, _) if has_one_that_moves => most,
            (Op::Div, [_, Constant])
            | (Op::If(_), [Constant, ..])
            | (Op::Derivative { .. }, [Constant, Linear]) => most,
            (Op::Div, [Constant, _] | [Linear, Linear]) => most.max(Monotone),
            (&Op::Call(row), _) if has_one_that_moves && MONOTONE.contains(&TABLE[row].name) => {
                most.max(Monotone)
            }
            _ => Unknown,
        };
        courses.insert(id, own);
    }
    courses[&root]
}
