// Panics in each way, survives them, and then panics for good.
use std::panic::{catch_unwind, panic_any, resume_unwind};

fn pick(numbers: &[i32], index: usize) -> i32 {
    numbers[index]
}

fn main() {
    if std::env::args().len() == 1 {
        let _ = catch_unwind(|| panic!("plain text"));
        let _ = catch_unwind(|| panic_any(String::from("grüß")));
        let caught = catch_unwind(|| panic_any(42_i64));
        let _ = catch_unwind(std::panic::AssertUnwindSafe(|| resume_unwind(caught.unwrap_err())));
    }
    pick(&[1], 3);
}
