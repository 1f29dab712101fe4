// Its `main` is not the function that C calls main.
fn main() {
    println!("{}", 6 * 7);
}
