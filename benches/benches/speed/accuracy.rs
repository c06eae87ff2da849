//! Errors against the values that the scripts took from mpmath.

/// A name means the catalogue's basis before the literature's. "Coarse" before it only says that its bound is wider.
const TABLES: [&str; 2] =
    [include_str!("../../../tests/data/reference.csv"), include_str!("../../../tests/data/literature.csv")];

/// The rows of a basis that hold values, and not derivatives.
fn value_rows(name: &str) -> Vec<Vec<&'static str>> {
    let rows_in = |table: &'static str| -> Vec<Vec<_>> {
        let rows = table.lines().map(|line| line.split(',').collect::<Vec<_>>());
        rows.filter(|row| row[0] == name.trim_start_matches("Coarse") && row[2] == "0").collect()
    };
    TABLES.into_iter().map(rows_in).find(|rows| !rows.is_empty()).expect("a basis with reference values")
}

fn numbers(text: &str) -> Vec<f64> {
    text.split_whitespace().map(|word| word.parse().expect("a number")).collect()
}

/// The worst error in units of ε·M against mpmath, over the reference's settings of this basis. A setting
/// at which `make` gives NaN, as a closed form does where it is 0/0, is left out.
pub fn worst_error<F: Fn(f64) -> [f64; N], const N: usize>(name: &str, make: impl Fn(&[f64]) -> F) -> f64 {
    let errors = value_rows(name).into_iter().flat_map(|row| {
        let (found, exact) = (make(&numbers(row[1]))(numbers(row[3])[0]), numbers(row[4]));
        let size = exact.iter().fold(1.0, |most, value| value.abs().max(most));
        found.into_iter().zip(exact).map(move |(a, b)| (a - b).abs() / (f64::EPSILON * size))
    });
    errors.filter(|error| error.is_finite()).fold(f64::NAN, f64::max)
}
