basis_macros::basis! {
    pub basis Wrong {
        define {
            a(t) = t^2 - t / 4;
            b(t) = 1 - a(t);
        }
        verify nonnegative;
    }
}

fn main() {
    let _ = basis_core::Basis::eval(&Wrong::default(), 0.5)[0];
}
