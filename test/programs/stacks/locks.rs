// Two threads that want each other's Mutex. Rust's records no owner.
use std::sync::{Barrier, Mutex};
use std::thread;

static LEFT: Mutex<u32> = Mutex::new(1);
static RIGHT: Mutex<u32> = Mutex::new(2);

fn both(first: &Mutex<u32>, second: &Mutex<u32>, barrier: &Barrier) {
    let _held = first.lock();
    barrier.wait();
    let _never = second.lock();
}

fn main() {
    let barrier = Barrier::new(2);
    thread::scope(|scope| {
        scope.spawn(|| both(&LEFT, &RIGHT, &barrier));
        both(&RIGHT, &LEFT, &barrier);
    });
}
