//! How much memory the process holds, and how to give much of it back without waiting.

use std::cell::Cell;
use std::sync::atomic::{AtomicI64, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Instant;

use crate::{Budget, Limit};

static NOTED: AtomicI64 = AtomicI64::new(0);
static ALLOCATOR: OnceLock<LimitListener> = OnceLock::new();
static RECLAIMERS: Mutex<Vec<JoinHandle<()>>> = Mutex::new(Vec::new());

thread_local! {
    /// When the run on this thread has to be over. A destructor has no budget to ask.
    static DEADLINE: Cell<Option<Instant>> = const { Cell::new(None) };
}

/// Less than this is freed too quickly to be worth a thread.
const SLOW_TO_FREE: u64 = 64 << 20;
/// The stack that a caller of [`deep`] may use before it calls again.
const RED_ZONE: usize = 512 << 10;
const STACK_SEGMENT: usize = 4 << 20;

/// How the allocator hears of the limit, in bytes, of the runs that start now.
pub type LimitListener = fn(Option<u64>);

/// Declares that the global allocator [`note`]s all it hands out, so [`in_use`] can be exact.
pub fn trust_allocator(listener: LimitListener) {
    ALLOCATOR.get_or_init(|| listener);
}

/// Tells a trusted allocator the limit of the runs that start now.
pub fn expect_limit(bytes: Option<u64>) {
    if let Some(listener) = ALLOCATOR.get() {
        listener(bytes);
    }
}

/// Records memory taken (or, if negative, returned): by the allocator, or behind its back.
#[inline]
pub fn note(bytes: i64) {
    NOTED.fetch_add(bytes, Ordering::Relaxed);
}

/// The bytes that the process holds: as noted if the allocator reports, else its resident set.
pub fn in_use() -> u64 {
    if ALLOCATOR.get().is_some() {
        NOTED.load(Ordering::Relaxed).try_into().unwrap_or(0)
    } else {
        memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
    }
}

/// Asks leave before a large stack doubles, which could overshoot the memory limit at one stroke.
#[inline]
pub fn make_room<T>(stack: &mut Vec<T>, budget: &Budget) -> Result<(), Limit> {
    const LARGE: usize = 1 << 16;
    const SPARE: usize = 4;
    if stack.len() >= LARGE && stack.capacity() - stack.len() < SPARE {
        budget.reserve(2 * size_of_val(stack.as_slice()) as u64)?;
        stack.reserve(SPARE);
    }
    Ok(())
}

/// Wraps each level of a recursion as deep as a term. The stack grows on the heap, where it
/// counts against the memory limit.
#[inline]
pub fn deep<T>(recurse: impl FnOnce() -> T) -> T {
    if stacker::remaining_stack().is_some_and(|left| left >= RED_ZONE) {
        return recurse();
    }
    note(STACK_SEGMENT as i64);
    let result = stacker::grow(STACK_SEGMENT, recurse);
    note(-(STACK_SEGMENT as i64));
    result
}

/// Drops what a run leaves behind. Freeing a gigabyte of small nodes takes longer than a time
/// limit may be overrun, so that much is freed while the outcome is being reported.
pub fn discard(garbage: impl Send + 'static) {
    // What is dropped here after all must not be discarded again.
    let deadline = DEADLINE.take();
    if in_use() < SLOW_TO_FREE {
        drop(garbage);
    } else if let Ok(reclaimer) = thread::Builder::new().spawn(move || drop(garbage)) {
        let mut reclaimers = RECLAIMERS.lock().unwrap_or_else(PoisonError::into_inner);
        reclaimers.retain(|earlier| !earlier.is_finished());
        reclaimers.push(reclaimer);
    }
    DEADLINE.set(deadline);
}

pub(crate) fn set_deadline(deadline: Option<Instant>) {
    DEADLINE.set(deadline);
}

/// Whether this thread has no time left for freeing, and should [`discard`] instead.
#[cold]
pub(crate) fn is_overdue() -> bool {
    DEADLINE.get().is_some_and(|deadline| Instant::now() >= deadline)
}

/// Waits until all that was [`discard`]ed is free, so that it is not held against the next run.
pub fn settle() {
    let mut reclaimers = RECLAIMERS.lock().unwrap_or_else(PoisonError::into_inner);
    let waiting = std::mem::take(&mut *reclaimers);
    drop(reclaimers);
    for reclaimer in waiting {
        reclaimer.join().expect("dropping does not panic");
    }
}
