// What people look into from a watch or a condition.
use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};
use std::rc::Rc;
use std::sync::Arc;

struct Point { x: i32, y: i32 }
struct Cursor { ptr: u8 }
struct Order { price: i64, owner: String, lots: Vec<u32>, at: Rc<Point> }
#[derive(PartialEq, Eq, Hash, Clone, Copy)]
enum Key { Left(u8), Right(u8), Neither }
enum Shape { Circle { radius: i32 }, Square(i32) }
trait Sided {}
impl Sided for Point {}

fn main() {
    let rc = Rc::new(Point { x: 1, y: 2 });
    let arc = Arc::new(Point { x: 3, y: 4 });
    let boxed = Box::new(Point { x: 5, y: 6 });
    let nested = Rc::new(Box::new(Arc::new(Point { x: 7, y: 8 })));
    let sided: Box<dyn Sided> = Box::new(Point { x: 9, y: 10 });
    let cursor = Rc::new(Cursor { ptr: 11 });
    let shared = Rc::new(RefCell::new(vec![12, 13]));
    let cell = Cell::new(14);
    let v = vec![10, 20, 30];
    let none: Vec<i32> = Vec::new();
    let (r, slice, array) = (&v, &v[1..], [1u8, 2, 250]);
    let rr = &r;
    let counted = Rc::new(v.clone());
    let queue = VecDeque::from([1.5f32, 0.1]);
    let (s, same, word) = (String::from("elm"), String::from("elm"), "oak");
    let (borrowed, borrowed_same, counted_text) = (&s, &same, Rc::new(s.clone()));
    let t = (1, (2.5, vec![3]), "é");
    let m = HashMap::from([(String::from("elm"), 60), (String::from("k"), 1)]);
    let by_number = BTreeMap::from([(3u64, "three"), (4, "four")]);
    let by_reference = HashMap::from([(&v[0], 'a'), (&v[1], 'é')]);
    let by_key = HashMap::from([(Key::Left(1), 1), (Key::Right(1), 2), (Key::Neither, 3)]);
    let (right, neither, absent) = (Key::Right(1), Key::Neither, Key::Left(2));
    let set = HashSet::from([-1, 2]);
    let (o, no, text_or_none) = (Some(5), None::<i32>, Some(String::from("ash")));
    let link = Some(Box::new(Point { x: 15, y: 16 }));
    let result: Result<i32, String> = Err(String::from("bad"));
    let shapes = vec![Shape::Circle { radius: 17 }, Shape::Square(18)];
    let orders = vec![Order { price: -1, owner: s.clone(), lots: vec![7, 8], at: rc.clone() }];
    let (i, three, first) = (1usize, 3u64, &v[0]);
    let mut turn = 0; // @look
    for tree in [String::from("ash"), s.clone(), String::from("oak")].iter() {
        turn += 1; // @tree
    }
}
