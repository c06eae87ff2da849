//! Every basis against mpmath (`scripts/reference.py` and `scripts/literature_reference.py`), held to the bounds of its own certificate.

use basis_catalog::ENTRIES;
use basis_compiler::Spec;
use basis_core::{Certificate, Claim, Functions};

use crate::support::{at, files, is_all_proved, root};

struct Row {
    parameters: Vec<f64>,
    order: usize,
    t: f64,
    values: Vec<f64>,
}

const REFERENCE: &str = include_str!("../../data/reference.csv");
const LITERATURE: &str = include_str!("../../data/literature.csv");

/// The bases that ask for an `accuracy`.
const WIDER: [(&str, f64); 5] =
    [("AlphaBeta", 1e-13), ("CatmullRom", 1e-12), ("Trapezoid", 1e-13), ("Tukey", 1e-13), ("Weights", 1e-12)];

fn rows(table: &str, name: &str) -> Vec<Row> {
    let numbers = |cell: &str| cell.split_whitespace().map(|number| number.parse().unwrap()).collect();
    let lines = table.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let row = |cells: Vec<&str>| Row {
        parameters: numbers(cells[1]),
        order: cells[2].parse().unwrap(),
        t: cells[3].parse().unwrap(),
        values: numbers(cells[4]),
    };
    lines.filter(|cells| cells[0] == name).map(row).collect()
}

fn check(table: &str, name: &str, certificate: &Certificate, make: impl Fn(&[f64]) -> Functions) {
    let rows = rows(table, name);
    assert!(!rows.is_empty(), "there are no reference values for {name}");
    let widening = WIDER
        .iter()
        .find(|(own, _)| *own == name)
        .map_or(1.0, |(_, accuracy)| accuracy / (8.0 * f64::EPSILON));
    assert!(
        certificate
            .error_bounds
            .iter()
            .zip([8.0, 64.0, 64.0])
            .all(|(&bound, budget)| bound <= widening * budget)
    );
    for rows in rows.chunk_by(|a, b| a.parameters == b.parameters) {
        let functions = make(&rows[0].parameters);
        let [start, end] = functions.domain();
        let size = |order: usize| {
            rows.iter()
                .filter(|row| row.order == order)
                .flat_map(|row| &row.values)
                .fold((end - start).min(1.0).powi(-(order as i32)), |most, value| value.abs().max(most))
        };
        for row in rows {
            let mut found = at(&functions, row.order, row.t);
            if row.order == 0 {
                let mut batch = vec![0.0; 67 * functions.count()];
                functions.eval_many(&[row.t; 67], &mut batch);
                found.extend(batch);
            }
            let place = format!("{name}{:?}, order {} at {}", row.parameters, row.order, row.t);
            for (&found, &exact) in found.iter().zip(row.values.iter().cycle()) {
                // The table's own value was rounded when it was read.
                let error = ((found - exact).abs() - exact.abs() * f64::EPSILON / 2.0)
                    / (f64::EPSILON * size(row.order));
                assert!(error <= certificate.error_bounds[row.order], "{place}: off by {error} ε·M");
                if row.order == 0 {
                    assert!(
                        found >= 0.0 || certificate.grade(Claim::Nonnegative).is_none(),
                        "{place}: negative"
                    );
                    assert!(
                        found == exact
                            || !functions.domain().contains(&row.t)
                            || ![0.0, 1.0].contains(&exact),
                        "{place}: inexact"
                    );
                }
            }
        }
    }
}

#[test]
fn the_catalogue_stays_within_its_certified_bounds() {
    for entry in ENTRIES {
        check(REFERENCE, entry.name, &entry.certificate, |values| entry.functions(values).unwrap());
    }
}

#[test]
#[ignore = "slow"]
fn demanding_bases_stay_within_their_certified_bounds() {
    for basis in Spec::read(root().join("tests/specs/demanding.basis")).unwrap().compile().unwrap() {
        check(REFERENCE, basis.name(), basis.certificate(), |values| basis.functions(values).unwrap());
    }
}

#[test]
#[ignore = "slow"]
fn the_literature_is_listed_and_proved_and_stays_within_its_bounds() {
    let page = std::fs::read_to_string(root().join("specs/literature/README.md")).unwrap();
    for path in files("specs/literature", "basis") {
        assert!(page.contains(&format!("({})", path.file_name().unwrap().display())), "{}", path.display());
        for basis in Spec::read(path).unwrap().compile().unwrap() {
            assert!(is_all_proved(basis.certificate()), "{basis:?}");
            check(LITERATURE, basis.name(), basis.certificate(), |values| basis.functions(values).unwrap());
        }
    }
}
