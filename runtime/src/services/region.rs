//! A region of a program's memory, as a service is given it.

use core::marker::PhantomData;
use core::slice;

/// The start and size of a region. The start is aligned to eight bytes if the region holds words.
pub struct Region<'a> {
    start: *mut u8,
    /// The size in bytes. Compiled code passes no size, so in an executable this is `usize::MAX` and no
    /// access is checked.
    size: usize,
    memory: PhantomData<&'a mut [u8]>,
}

/// A type for which any pattern of bytes is a valid value.
pub(super) trait Plain: Copy {}

impl Plain for u8 {}
impl Plain for i32 {}
impl Plain for i64 {}

impl<'a> Region<'a> {
    /// The first `size` bytes of `words`. An access outside them panics.
    pub fn of(words: &'a mut [i64], size: usize) -> Self {
        assert!(size <= size_of_val(words));
        Self { start: words.as_mut_ptr().cast(), size, memory: PhantomData }
    }

    /// A region whose accesses are not checked.
    ///
    /// # Safety
    ///
    /// The service that is given the region may reach only memory that the program owns, may change only
    /// writable memory, and may have no other region that overlaps this one.
    #[cfg(executable)]
    pub(crate) unsafe fn unchecked(start: *mut u8) -> Self {
        Self { start, size: usize::MAX, memory: PhantomData }
    }

    /// All of the region's bytes.
    #[cfg(not(executable))]
    pub fn into_bytes(self) -> &'a mut [u8] {
        // SAFETY: `of` has checked that the words have this many bytes, and has borrowed them for `'a`.
        unsafe { slice::from_raw_parts_mut(self.start, self.size) }
    }

    /// The address of the cell with the index `first`, if `count` cells from there on are inside the region.
    #[inline(always)]
    fn address<T>(&self, first: usize, count: usize) -> *mut T {
        let cells = self.size / size_of::<T>();
        assert!(
            cfg!(executable) || (first <= cells && count <= cells - first),
            "a cell is outside its region"
        );
        self.start.cast::<T>().wrapping_add(first)
    }

    /// `count` cells, from the index `first` on.
    #[inline(always)]
    pub(super) fn cells<T: Plain>(&self, first: usize, count: usize) -> &[T] {
        // SAFETY: the cells are inside the region and aligned, and any bytes are a `T`.
        unsafe { slice::from_raw_parts(self.address(first, count), count) }
    }

    /// As [`Region::cells`], for writing.
    #[inline(always)]
    pub(super) fn cells_mut<T: Plain>(&mut self, first: usize, count: usize) -> &mut [T] {
        // SAFETY: as in `cells`, and nothing else can reach them while `self` is borrowed.
        unsafe { slice::from_raw_parts_mut(self.address(first, count), count) }
    }

    /// The string at the region's start, up to a zero byte.
    pub(super) fn text(&self) -> &str {
        let mut length = 0;
        while self.cells::<u8>(length, 1) != [0] {
            length += 1;
        }
        str::from_utf8(self.cells(0, length)).unwrap_or_default()
    }
}
