use basis_catalog::{Eck, Rope};
use basis_core::{Basis, Curve, nalgebra::Point2};
use std::hint::black_box;

use crate::support::{grid, points};

#[test]
fn evaluation_allocates_nothing() {
    let (ts, eck) = (grid(99).collect::<Vec<_>>(), Eck::new(0.2).unwrap());
    let curve = Curve::new(&eck, points([(0.0, 0.0), (1.0, 2.0), (3.0, 3.0), (4.0, 0.0)]));
    let (mut values, mut places) = ([[0.0; 4]; 100], [Point2::origin(); 100]);
    let counted = allocation_counter::measure(|| {
        for basis in [&Rope::default() as &dyn Basis<4>, &eck] {
            basis.eval_many(&ts, &mut values);
            black_box((
                basis.eval(0.3),
                basis.derivative(2, 0.3),
                basis.derivative(5, 0.3),
                basis.try_eval(2.0).is_ok(),
            ));
        }
        curve.eval_many(&ts, &mut places);
        black_box((curve.eval(0.3), curve.derivative(3, 0.3)));
    });
    assert_eq!(counted.count_total, 0);
    assert!(
        allocation_counter::measure(|| drop(black_box(Eck::new(0.2)))).count_total > 0,
        "the counter counts"
    );
}
