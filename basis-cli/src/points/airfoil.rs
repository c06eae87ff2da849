//! Airfoils in Lednicer's form: a row with two counts, then the upper and the lower side, each from the nose back.

/// The rows in their order around the airfoil, from the tail over the nose, if the table has this form.
pub fn lednicer_order(x: &[f64], y: &[f64]) -> Option<Vec<usize>> {
    let (counts, last) = ([x[0], y[0]], x.len() - 1);
    if last < 4 || counts.iter().any(|count| count.fract() != 0.0 || *count < 2.0) {
        return None;
    }
    let chord = x[last] - x[1];
    let mut returns = (2..=last).filter(|&row| x[row] < x[row - 1] - chord / 2.0);
    let lower = returns.next().filter(|_| chord > 0.0 && returns.next().is_none())?;
    let is_near = |a: usize, b: usize, fraction: f64| (x[a] - x[b]).hypot(y[a] - y[b]) <= fraction * chord;
    let are_right = counts == [lower - 1, last + 1 - lower].map(|count| count as f64);
    // Some published files have wrong counts. As a point, such a row would lie far from an airfoil whose tail is nearly closed.
    let are_counts = are_right || y[0] - y[1] > 3.0 * chord && is_near(lower - 1, last, 0.5);
    let shares_nose = is_near(1, lower, 0.0);
    (is_near(1, lower, 0.1) && are_counts)
        .then(|| (1..lower).rev().chain(lower + usize::from(shares_nose)..=last).collect())
}
