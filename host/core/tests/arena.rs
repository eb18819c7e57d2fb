//! The arena as a global allocator. There is one arena in a process, so this is a program of its
//! own, and its one test takes the cases in turn.

#![allow(unsafe_code)]

#[path = "../src/source/arena.rs"]
mod arena;

use arena::{ArenaAllocator, build};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::hint::black_box;

thread_local! {
    static BLOCKS_ON_HEAP: Cell<isize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: It passes every call on.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        BLOCKS_ON_HEAP.set(BLOCKS_ON_HEAP.get() + 1);
        // SAFETY: The caller keeps the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        BLOCKS_ON_HEAP.set(BLOCKS_ON_HEAP.get() - 1);
        // SAFETY: The caller keeps the same contract.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
// SAFETY: It is the global allocator.
static ALLOCATOR: ArenaAllocator<Counting> = unsafe { ArenaAllocator::new(Counting) };

fn numbers(count: usize) -> Vec<String> {
    let mut numbers = Vec::new();
    for number in 0..count {
        numbers.push(number.to_string());
    }
    black_box(numbers)
}

/// Builds a value, checks it, and returns how many of its blocks were on the heap.
fn heap_blocks_of<T: PartialEq>(make: impl Fn() -> T) -> isize {
    let before = BLOCKS_ON_HEAP.get();
    // SAFETY: The value is only compared.
    let built = unsafe { build(&make) };
    let blocks = BLOCKS_ON_HEAP.get() - before;
    assert!(*built == make());
    drop(built);
    assert_eq!(BLOCKS_ON_HEAP.get(), before, "a block has leaked");
    blocks
}

#[test]
fn values_stay_whole_and_nothing_leaks() {
    the_arena_is_used_again_and_again();
    what_does_not_fit_goes_to_the_heap();
    a_second_value_goes_to_the_heap();
    a_panic_keeps_its_payload();
}

fn the_arena_is_used_again_and_again() {
    for _ in 0..200 {
        assert_eq!(heap_blocks_of(|| numbers(1000)), 0);
    }
}

fn what_does_not_fit_goes_to_the_heap() {
    #[derive(PartialEq)]
    #[repr(align(4096))]
    struct Page(u8);

    assert!(heap_blocks_of(|| numbers(300_000)) > 0);
    assert_eq!(heap_blocks_of(|| (numbers(10), black_box(Box::new(Page(1))))), 1);
    assert_eq!(heap_blocks_of(|| (numbers(10), black_box(vec![0u8; 100]))), 1);
}

fn a_second_value_goes_to_the_heap() {
    // SAFETY: The value is only compared.
    let first = unsafe { build(|| numbers(10)) };
    assert_eq!(heap_blocks_of(|| numbers(5)), 6);
    let on_other_thread = std::thread::spawn(|| heap_blocks_of(|| numbers(5)));
    assert_eq!(on_other_thread.join().unwrap(), 6);
    assert_eq!(*first, numbers(10));
}

fn a_panic_keeps_its_payload() {
    // SAFETY: There is no value.
    let result = std::panic::catch_unwind(|| unsafe {
        build::<()>(|| std::panic::panic_any(numbers(10)));
    });
    let payload = result.unwrap_err();
    assert_eq!(heap_blocks_of(|| numbers(1000)), 1001);
    let kept = std::thread::spawn(|| *payload.downcast::<Vec<String>>().unwrap() == numbers(10));
    assert!(kept.join().unwrap());
}
