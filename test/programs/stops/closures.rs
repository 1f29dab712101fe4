// A closure that is called from deep inside the standard library.
fn main() {
    let numbers = vec![3, 1, 2];
    let double = |n: &i32| n * 2;
    let total: i32 = numbers.iter().map(double).sum(); // @sum
    std::process::exit(total);
}
