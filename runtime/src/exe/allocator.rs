//! The runtime's own allocator, for wide integers, `malloc`'s metadata and messages. It has a free list for
//! each power of two.

use core::alloc::{GlobalAlloc, Layout};
use core::ptr;

use super::Global;
use crate::fault::FAULT_STATUS;
use crate::{process, sys};

const CHUNK: usize = 1 << 20;
/// The size of the smallest block, and the alignment of every block. Nothing in the runtime needs more
/// alignment.
const ALIGNMENT: usize = 16;

struct Pools {
    /// The first free block of each size. A free block starts with a pointer to the next.
    free: [*mut u8; usize::BITS as usize],
    unused: *mut u8,
    unused_bytes: usize,
}

#[global_allocator]
static POOLS: Global<Pools> =
    Global::new(Pools { free: [ptr::null_mut(); _], unused: ptr::null_mut(), unused_bytes: 0 });

fn class(layout: Layout) -> usize {
    layout.size().max(ALIGNMENT).next_power_of_two().trailing_zeros() as usize
}

// SAFETY: a block is either fresh from the system or on one free list, is at least as large as was asked
// for, and lies at a multiple of `ALIGNMENT` from the start of a page.
unsafe impl GlobalAlloc for Global<Pools> {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let class = class(layout);
        self.with(|pools| {
            let block = pools.free[class];
            if layout.align() > ALIGNMENT {
                return ptr::null_mut();
            }
            if !block.is_null() {
                // SAFETY: `dealloc` wrote the link there.
                pools.free[class] = unsafe { block.cast::<*mut u8>().read() };
                return block;
            }
            let size = 1 << class;
            if size > pools.unused_bytes {
                pools.unused_bytes = CHUNK.max(size);
                pools.unused = sys::map(pools.unused_bytes)
                    .unwrap_or_else(|| process::abandon(process::OUT_OF_MEMORY, FAULT_STATUS));
            }
            pools.unused_bytes -= size;
            pools.unused.wrapping_add(pools.unused_bytes)
        })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        self.with(|pools| {
            let next = core::mem::replace(&mut pools.free[class(layout)], block);
            // SAFETY: the block is ours again, and is large and aligned enough for a pointer.
            unsafe { block.cast::<*mut u8>().write(next) };
        });
    }
}
