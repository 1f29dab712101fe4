// Rust's kinds of value.
#![allow(dead_code, unused_variables)]
use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};
use std::rc::{Rc, Weak};
use std::sync::Arc;

struct Point { x: i32, y: f64 }
enum Shape { Dot, Circle(f64), Rect { width: u32, height: u32 } }
enum Plain { First, Second }
struct Link { value: u32, next: Option<Box<Link>> }
struct Peer { n: u8, other: Option<Rc<RefCell<Peer>>> }

#[inline(never)]
fn ready() {}

fn main() {
    let point = Point { x: -1, y: 2.5 };
    let shape = Shape::Rect { width: 3, height: 4 };
    let shapes = vec![Shape::Dot, Shape::Circle(1.5), Shape::Rect { width: 1, height: 2 }, Shape::Dot];
    let plain = Plain::Second;
    let some = Some(5u8);
    let none: Option<u8> = None;
    let options = [Some(String::from("a")), None, Some(String::new())];
    let string = String::from("grüß");
    let text = "slice";
    let numbers = vec![1u64, u64::MAX];
    let slice = &numbers[1..];
    let borrowed = &numbers;
    let boxed = Box::new(7i16);
    let boxed_slice: Box<[u8]> = Box::new([1, 2]);
    let counted = Rc::new(Point { x: 1, y: 0.5 });
    let counted_text: Rc<str> = Rc::from("shared");
    let atomic = Arc::new(8u32);
    let expired = Rc::downgrade(&Rc::new(1u8));
    let never: Weak<u8> = Weak::new();
    let map: HashMap<String, i32> = (0..20).map(|n| (format!("k{}", n), n)).collect();
    let path = std::path::PathBuf::from("/usr");
    let os_text = std::ffi::OsString::from("os");
    let boxed_text: Box<str> = "boxed".into();
    let sorted_set: std::collections::BTreeSet<u8> = [2, 1].into_iter().collect();
    let cell = std::cell::Cell::new(3u8);
    let set: HashSet<u16> = [9].into_iter().collect();
    let sorted: BTreeMap<i32, &str> = [(2, "b"), (1, "a")].into_iter().collect();
    let mut deque: VecDeque<i32> = VecDeque::with_capacity(4);
    deque.push_back(2);
    deque.push_front(1);
    let tuple = (1u8, 'é', (), i128::MIN);
    let mut chain: Option<Box<Link>> = None;
    for value in 0..1000 {
        chain = Some(Box::new(Link { value, next: chain }));
    }
    let peer = Rc::new(RefCell::new(Peer { n: 1, other: None }));
    peer.borrow_mut().other = Some(peer.clone());
    ready(); // @end
}
