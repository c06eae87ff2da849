//! Seeded specs with breaks, limits and steep parts, against mpmath (`scripts/random_specs.py`).

use crate::support::{at, spec};

/// Each entry has a line of statements, a line with M and the parameters, and a line for each `t` with its values.
const TABLE: &str = include_str!("../../data/random_specs.txt");

fn check(entry: &str) -> Result<(), String> {
    let (statements, rest) = entry.split_once('\n').unwrap();
    let numbers = |line: &str| line.split(' ').map(|number| number.parse().unwrap()).collect();
    let lines: Vec<Vec<f64>> = rest.lines().map(numbers).collect();
    let (magnitude, parameters, rows) = (lines[0][0], &lines[0][1..], &lines[1..]);
    assert!(!rows.is_empty());

    let basis = spec(statements).compile_one(None);
    let basis =
        basis.map_err(|error| format!("{statements}\n    refused: {}", error.diagnostics()[0].message()))?;
    let functions = basis.functions(parameters).unwrap();
    for row in rows {
        let (t, exact) = (row[0], &row[1..]);
        let (single, mut batch) = (at(&functions, 0, t), vec![f64::NAN; 67 * exact.len()]);
        functions.eval_many(&[t; 67], &mut batch);
        for (found, exact) in single.iter().chain(&batch).zip(exact.iter().cycle()) {
            // The table's own value was rounded when it was read.
            let is_close = (found - exact).abs() <= f64::EPSILON * (8.0 * magnitude + exact.abs() / 2.0);
            if !is_close {
                return Err(format!(
                    "{statements}\n    wrong: {found:e} for {exact:e}, at t = {t} with {parameters:?}"
                ));
            }
        }
    }
    Ok(())
}

#[test]
fn every_spec_compiles_to_its_formulas_as_written() {
    let entries: Vec<&str> = TABLE.split("\n\n").collect();
    let failures: Vec<String> = entries.iter().filter_map(|entry| check(entry).err()).collect();
    assert!(
        failures.is_empty(),
        "{} of {} specs fail:\n{}",
        failures.len(),
        entries.len(),
        failures.join("\n")
    );
}
