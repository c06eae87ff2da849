//! How far a long compilation has come, for whoever wants to show it.

use std::cell::RefCell;

/// Is given what is being done, and the fraction of it that is finished.
pub type Watcher = Box<dyn Fn(&str, f64)>;

thread_local! {
    static WATCHER: RefCell<Option<Watcher>> = const { RefCell::new(None) };
}

/// Has `watcher` told of the progress of compilations on this thread.
pub fn watch(watcher: Watcher) {
    WATCHER.set(Some(watcher));
}

pub(crate) fn report(stage: &str, fraction: f64) {
    WATCHER.with_borrow(|watcher| watcher.iter().for_each(|watcher| watcher(stage, fraction)));
}
