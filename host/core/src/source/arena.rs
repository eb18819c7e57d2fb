//! An arena for the parser's tree, which is made of many small blocks and lives for a moment.
//!
//! The parser takes no allocator, so the arena is part of a global one, [`ArenaAllocator`]. While a
//! thread is in [`build`], its blocks come from the arena, one after the other. They are all freed at
//! once, and the tree is never walked to drop it.
//!
//! There is one arena, since a worker parses on one thread. If it is taken or full, or the program
//! has another global allocator, the tree is on the heap and is dropped as usual.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout};
use std::cell::{Cell, UnsafeCell};
use std::mem::{ManuallyDrop, MaybeUninit};
use std::ops::Deref;
use std::sync::atomic::{AtomicBool, Ordering};

/// Only the pages that have been used take up memory.
const CAPACITY: usize = 4 << 20;

#[repr(align(16))]
struct Arena(UnsafeCell<MaybeUninit<[u8; CAPACITY]>>);

// SAFETY: It only hands out pointers to blocks that do not overlap, to the thread that has taken it.
unsafe impl Sync for Arena {}

static ARENA: Arena = Arena(UnsafeCell::new(MaybeUninit::uninit()));
static IS_TAKEN: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// How many bytes of the arena are in use, while this thread allocates from it.
    static USED: Cell<Option<usize>> = const { Cell::new(None) };
    /// A block did not fit in the arena, and went to the heap.
    static HAS_OVERFLOWED: Cell<bool> = const { Cell::new(false) };
}

impl Arena {
    #[inline]
    fn start(&self) -> *mut u8 {
        self.0.get().cast()
    }

    #[inline]
    fn holds(&self, block: *mut u8) -> bool {
        block.addr().wrapping_sub(self.start().addr()) < CAPACITY
    }

    /// The next free block, if this thread allocates from the arena and there is room.
    #[inline]
    fn allocate(&self, layout: Layout) -> Option<*mut u8> {
        let used = USED.get()?;
        let offset = (used + layout.align() - 1) & !(layout.align() - 1);
        if layout.align() > align_of::<Self>() || offset + layout.size() > CAPACITY {
            HAS_OVERFLOWED.set(true);
            return None;
        }
        USED.set(Some(offset + layout.size()));
        Some(self.start().wrapping_add(offset))
    }
}

/// A global allocator that speeds up parsing, and leaves all other blocks to the allocator `Heap`.
#[doc(hidden)]
pub struct ArenaAllocator<Heap>(Heap);

impl<Heap> ArenaAllocator<Heap> {
    /// # Safety
    /// It must be the `#[global_allocator]` itself. An allocator on top of it could keep a block of
    /// the arena for later.
    pub const unsafe fn new(heap: Heap) -> Self {
        Self(heap)
    }
}

// SAFETY: A block of the arena is aligned, and is apart from every other until its `Built` is
// dropped, after which nothing uses it. Its address tells it from the heap's blocks on any thread.
unsafe impl<Heap: GlobalAlloc> GlobalAlloc for ArenaAllocator<Heap> {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match ARENA.allocate(layout) {
            Some(block) => block,
            // SAFETY: The caller keeps the same contract.
            None => unsafe { self.0.alloc(layout) },
        }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if USED.get().is_some() {
            HAS_OVERFLOWED.set(true);
        }
        // SAFETY: The caller keeps the same contract.
        unsafe { self.0.alloc_zeroed(layout) }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if !ARENA.holds(block) {
            // SAFETY: A block that is not the arena's came from the heap.
            unsafe { self.0.dealloc(block, layout) }
        }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        if !ARENA.holds(block) {
            // SAFETY: A block that is not the arena's came from the heap.
            return unsafe { self.0.realloc(block, layout, new_size) };
        }
        if new_size <= layout.size() {
            return block;
        }
        // SAFETY: The caller promises that `new_size` makes a layout with this alignment. The new
        // block is the larger one, and does not overlap the old.
        unsafe {
            let larger = self.alloc(Layout::from_size_align_unchecked(new_size, layout.align()));
            if !larger.is_null() {
                larger.copy_from_nonoverlapping(block, layout.size());
            }
            larger
        }
    }
}

/// A value whose blocks may be in the arena. Dropping it frees the arena for the next one.
pub(super) struct Built<T> {
    value: ManuallyDrop<T>,
    has_arena: bool,
    needs_dropping: bool,
}

/// Runs `make` with the arena, if that is free.
///
/// The result may never be dropped, so it should own nothing but the memory that `make` allocates.
///
/// # Safety
/// No block that `make` allocates may be used once the result is dropped. So `make` must put none in
/// a static, and no part of the result that shares a block may be cloned and kept.
///
/// A panic in `make` is exempt, with its payload and all that its hook allocates: the arena then stays
/// taken for good, and is never written over.
#[inline(never)]
pub(super) unsafe fn build<T>(make: impl FnOnce() -> T) -> Built<T> {
    if IS_TAKEN.swap(true, Ordering::Acquire) {
        return Built { value: ManuallyDrop::new(make()), has_arena: false, needs_dropping: true };
    }
    let _allocating = Allocating::start();
    let value = ManuallyDrop::new(make());
    // Under another global allocator the arena stays empty.
    let needs_dropping = USED.get() == Some(0) || HAS_OVERFLOWED.get();
    Built { value, has_arena: true, needs_dropping }
}

/// The thread allocates from the arena until this is dropped, by a panic too.
struct Allocating;

impl Allocating {
    fn start() -> Self {
        USED.set(Some(0));
        HAS_OVERFLOWED.set(false);
        Self
    }
}

impl Drop for Allocating {
    fn drop(&mut self) {
        USED.set(None);
    }
}

impl<T> Deref for Built<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> Drop for Built<T> {
    fn drop(&mut self) {
        if self.needs_dropping {
            // SAFETY: The value is not used again.
            unsafe { ManuallyDrop::drop(&mut self.value) }
        }
        if self.has_arena {
            IS_TAKEN.store(false, Ordering::Release);
        }
    }
}
