//! The error bound must be able to fail, and must follow what the run time really does.

mod faults;
mod run_time;
