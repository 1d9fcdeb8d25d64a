//! The global allocator: mimalloc, metered so that `--max-memory` holds in every phase.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr;

use lazyrun_term::memory;
use libmimalloc_sys::mi_malloc;
use mimalloc::MiMalloc;

/// Blocks from this size go to the system, which grows them without copying and takes them back
/// at once, so that the resident set follows what is in use.
const LARGE: usize = 1 << 20;
/// A thread tells the shared gauge only of changes this large.
const BATCH: i64 = 1 << 16;

thread_local! {
    static UNREPORTED: Cell<i64> = const { Cell::new(0) };
}

pub(crate) struct Metered;

#[inline(always)]
fn meter(bytes: i64) {
    let unreported = UNREPORTED.get() + bytes;
    if unreported.abs() < BATCH {
        UNREPORTED.set(unreported);
    } else {
        UNREPORTED.set(0);
        memory::note(unreported);
    }
}

// SAFETY: the size of a block alone decides which of two sound allocators owns it, and the caller
// passes the same size back when it frees or resizes the block. Metering never allocates.
unsafe impl GlobalAlloc for Metered {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        meter(layout.size() as i64);
        // SAFETY: the caller's guarantees are passed on unchanged, and every block of `mi_malloc`
        // is aligned to a word.
        unsafe {
            match layout.size() {
                LARGE.. => System.alloc(layout),
                // Asked for an alignment, mimalloc takes a slower path and a larger size class.
                size if layout.align() <= align_of::<usize>() => mi_malloc(size).cast(),
                _ => MiMalloc.alloc(layout),
            }
        }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        meter(layout.size() as i64);
        // SAFETY: the caller's guarantees are passed on unchanged.
        unsafe {
            if layout.size() < LARGE {
                MiMalloc.alloc_zeroed(layout)
            } else {
                System.alloc_zeroed(layout)
            }
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        meter(-(layout.size() as i64));
        // SAFETY: a block of this size came from the allocator that it goes back to.
        unsafe {
            if layout.size() < LARGE {
                MiMalloc.dealloc(block, layout)
            } else {
                System.dealloc(block, layout)
            }
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        let owner: &dyn GlobalAlloc = match (layout.size() < LARGE, new_size < LARGE) {
            (true, true) => &MiMalloc,
            (false, false) => &System,
            // SAFETY: the caller guarantees that the new size makes a valid layout with the old
            // alignment, and that the old block is live; the new one is distinct from it.
            _ => unsafe {
                let moved = self.alloc(Layout::from_size_align_unchecked(new_size, layout.align()));
                if !moved.is_null() {
                    ptr::copy_nonoverlapping(block, moved, layout.size().min(new_size));
                    self.dealloc(block, layout);
                }
                return moved;
            },
        };
        meter(new_size as i64 - layout.size() as i64);
        // SAFETY: the block is the owner's, and stays so at its new size.
        unsafe { owner.realloc(block, layout, new_size) }
    }
}
