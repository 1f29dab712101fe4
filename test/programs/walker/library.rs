// Rust's unsized types, trait objects, locks and linked containers.
#![allow(dead_code, unused_variables)]
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, LinkedList};
use std::ffi::{CStr, CString};
use std::fmt::Debug;
use std::mem::MaybeUninit;
use std::rc::Rc;
use std::sync::{Arc, Mutex, RwLock};

trait Shape { fn area(&self) -> f64; }
struct Circle { radius: f64 }
#[repr(align(64))]
struct Square { side: u8 }
impl Shape for Circle { fn area(&self) -> f64 { self.radius } }
impl Shape for Square { fn area(&self) -> f64 { self.side as f64 } }

struct Packet<T: ?Sized> { id: u32, body: T }
enum Single { Only(i32) }
struct Point { x: i32, y: i32 }
#[repr(C)]
struct Frame { kind: u64, flag: u8, data: [u8] }

/// As a variable is before its first assignment.
fn junk<T>() -> &'static T {
    let place = Box::leak(Box::new(MaybeUninit::<T>::uninit()));
    unsafe { place.as_mut_ptr().write_bytes(0x41, 1); &*place.as_ptr() }
}

#[inline(never)]
fn ready() {}

fn main() {
    let c_text = CStr::from_bytes_with_nul(b"hi\0").unwrap();
    let c_string = CString::new("owned").unwrap();
    let c_empty = CString::default();
    let c_long = CString::new(vec![b'x'; 5000]).unwrap();
    let c_boxed: Box<CStr> = c_text.into();
    let c_counted: Rc<CStr> = c_text.into();

    let packet: &Packet<[u8]> = &Packet { id: 1, body: [7, 8, 9] };
    let hollow: &Packet<[u8]> = &Packet { id: 2, body: [] };
    let points: Box<Packet<[Point]>> = Box::new(Packet { id: 3, body: [Point { x: 1, y: 2 }, Point { x: 3, y: 4 }] });
    let nested: &Packet<Packet<[u16]>> = &Packet { id: 4, body: Packet { id: 5, body: [6, 7] } };
    let shared_packet: Arc<Packet<[u8]>> = Arc::new(Packet { id: 6, body: [1, 2] });
    let words = [5u64, 0x030201];
    let frame = unsafe { &*(std::ptr::slice_from_raw_parts(words.as_ptr(), 2) as *const Frame) };

    let shapes: Vec<Box<dyn Shape>> = vec![Box::new(Circle { radius: 1.5 }), Box::new(Square { side: 2 })];
    let borrowed: [&dyn Debug; 2] = [&Some(String::from("text")), &None::<String>];
    let counted: Rc<dyn Shape> = Rc::new(Square { side: 3 });
    let second = counted.clone();
    let weak = Rc::downgrade(&counted);
    let atomic: Arc<dyn Shape> = Arc::new(Circle { radius: 4.0 });
    let celled: Rc<RefCell<dyn Shape>> = Rc::new(RefCell::new(Square { side: 5 }));
    let locked_shape: Arc<Mutex<dyn Shape>> = Arc::new(Mutex::new(Square { side: 8 }));
    let closure: Box<dyn Fn() -> u8> = { let captured = 6; Box::new(move || captured) };
    let number = Arc::new(7);
    let others = (number.clone(), number.clone(), Arc::downgrade(&number));

    let mutex = Mutex::new(vec![1, 2]);
    let held = Mutex::new(3u8);
    let guard = held.lock().unwrap();
    let rw_lock = RwLock::new(String::from("read"));
    let reading = rw_lock.read().unwrap();
    let no_data = Mutex::new(());
    let roomy_lock = RwLock::new([7u16; 2000]);
    let released = Mutex::new(1u8);
    *released.lock().unwrap() += 1;
    let (written, crowded, was_written) = (RwLock::new(4u8), RwLock::new(5u8), RwLock::new(5u8));
    let guards = (written.write().unwrap(), crowded.read().unwrap(), crowded.read().unwrap());
    *was_written.write().unwrap() += 1;
    let (poisoned, poisoned_rw) = (Mutex::new(7u8), RwLock::new(8u8));
    std::panic::catch_unwind(|| {
        let guards = (poisoned.lock(), poisoned_rw.write());
        std::panic::resume_unwind(Box::new(()))
    }).unwrap_err();
    let (junk_mutex, junk_rw_lock) = (junk::<Mutex<u8>>(), junk::<RwLock<u8>>());

    let no_links: LinkedList<u8> = LinkedList::new();
    let links: LinkedList<String> = ["a", "b"].iter().map(|text| text.to_string()).collect();
    let mut many_links: LinkedList<u32> = (0..3000).collect();
    let mut cut = many_links.split_off(2000);
    cut.pop_front();
    cut.pop_back();

    let no_map: BTreeMap<u8, u8> = BTreeMap::new();
    let map: BTreeMap<i32, &str> = [(2, "b"), (1, "a")].into_iter().collect();
    let large: BTreeMap<u32, u64> = (0..5000).map(|n| (n * 7919 % 5000, n as u64 * 7919 % 5000 * 2)).collect();
    let mut erased: BTreeSet<u16> = (0..900).collect();
    erased.retain(|n| n % 3 == 0);
    let mut emptied: BTreeSet<u8> = [1].into_iter().collect();
    emptied.remove(&1);
    let units: BTreeMap<u8, ()> = [(1, ())].into_iter().collect();

    let singles = [Single::Only(1), Single::Only(2)];
    let unbuilt = (junk::<BTreeMap<u32, u64>>(), junk::<LinkedList<u32>>(), junk::<CString>(), junk::<Box<dyn Shape>>());
    ready(); // @end
}
