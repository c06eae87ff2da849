//! What users stored with a release keeps working. The stored code brings its own tests, too.

use basis_compiler::Spec;
use basis_core::{Basis, Functions};

use crate::support::{assert_close, at, grid, root};

mod v1 {
    include!("../../released/v1.rs");
}

/// The stored types, each with the parameters that it was given.
fn stored() -> [(&'static str, Vec<f64>, Functions); 4] {
    let table = |c: f64| ("StoredTable", vec![c], v1::StoredTable::new(c).unwrap().functions().clone());
    [
        ("StoredFixed", vec![], v1::StoredFixed.functions().clone()),
        ("StoredLinear", vec![0.3], v1::StoredLinear::new(0.3).unwrap().functions().clone()),
        table(0.55),
        table(3.0),
    ]
}

#[test]
fn a_stored_spec_still_gives_the_functions_of_its_stored_code() {
    let spec = Spec::read(root().join("tests/released/v1.basis")).unwrap();
    for (name, values, old) in stored() {
        let new = spec.compile_one(Some(name)).unwrap().functions(&values).unwrap();
        grid(50).for_each(|t| assert_close(&at(&new, 0, t), &at(&old, 0, t), 16.0 * f64::EPSILON));
    }
}

/// A stored certificate holds for the operations that were analysed when it was made. If this digest
/// moves, they have changed, and stored code needs the old ones kept for it.
#[test]
fn stored_code_gives_the_bits_that_were_certified() {
    let mut digest: u64 = 0;
    for (.., functions) in stored() {
        for value in grid(50).flat_map(|t| [0, 1, 2].map(|order| at(&functions, order, t))).flatten() {
            digest = (digest.rotate_left(5) ^ value.to_bits()).wrapping_mul(0x100_0000_01B3);
        }
    }
    assert_eq!(digest, 9_302_077_475_610_026_331);
}
