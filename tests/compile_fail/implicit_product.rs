basis_macros::basis! {
    pub basis Wrong {
        param k = 1 where 0 <= k <= 2;
        space [1, 2t];
        construct bernstein;
    }
}

fn main() {
    let _ = basis_core::Basis::eval(&Wrong::new(1.0).unwrap(), 0.5)[0];
}
