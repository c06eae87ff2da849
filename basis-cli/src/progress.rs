//! Progress bars. One appears only once the work has proved long, and only on a terminal.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const PATIENCE: Duration = Duration::from_millis(400);

/// Runs `task` with a bar of `length` steps, drawn after `template`.
pub fn with_bar<T>(template: &str, length: usize, task: impl FnOnce(&ProgressBar) -> T) -> T {
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::hidden().with_style(style);
    bar.set_length(length as u64);
    let (done, waiting) = channel::<()>();
    let shown = bar.clone();
    let timer = std::thread::spawn(move || {
        while waiting.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
            if shown.is_hidden() {
                shown.set_draw_target(ProgressDrawTarget::stderr());
            }
            shown.tick();
        }
    });
    let result = task(&bar);
    drop(done);
    _ = timer.join();
    bar.finish_and_clear();
    result
}

/// Runs `task`, and shows how far the compiler has come with its proofs.
pub fn showing<T>(task: impl FnOnce() -> T) -> T {
    const STEPS: usize = 1000;
    with_bar("{bar:40} {percent:>3}% {msg}, {elapsed}", STEPS, |bar| {
        let bar = bar.clone();
        basis_compiler::__private::watch(Box::new(move |stage, fraction| {
            bar.set_message(stage.to_owned());
            bar.set_position((fraction * STEPS as f64) as u64);
        }));
        task()
    })
}
