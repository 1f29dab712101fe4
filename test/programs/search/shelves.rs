use std::collections::HashMap;

struct Shelf { counts: Vec<u32>, note: Option<String> }
struct Link { id: u32, next: Option<Box<Link>> }

fn main() {
    let mut stock = HashMap::new();
    stock.insert("elm".to_string(), Shelf { counts: vec![4, 5], note: Some("dry".to_string()) });
    let pair = (1u8, Box::new(2.5f64));
    let mut chain = Link { id: 0, next: None };
    for id in 1..12 {
        chain = Link { id, next: Some(Box::new(chain)) };
    }
    println!("{} {} {}", stock.len(), pair.0, chain.id); // @ready
}
