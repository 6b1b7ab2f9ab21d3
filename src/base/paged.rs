//! A large array that is cheap to create and to copy.

use std::ops::Range;
use std::rc::Rc;

const PAGE: usize = 1024;
/// The pages in one chapter. With two levels, a copy of a memory that is mostly unused is still short.
const CHAPTER: usize = 256;

type Page<T> = Option<Rc<[T; PAGE]>>;

/// An endless array of default values. Copies share each page until one of them writes to it.
#[derive(Clone, Default)]
pub struct Paged<T>(Vec<Vec<Page<T>>>);

impl<T: Clone + Default> Paged<T> {
    /// The values from `index` to the end of its page. `None` if that has never been written.
    #[inline]
    pub fn tail(&self, index: usize) -> Option<&[T]> {
        let page = self.0.get(index / PAGE / CHAPTER)?.get(index / PAGE % CHAPTER)?.as_ref()?;
        Some(&page[index % PAGE..])
    }

    #[inline]
    pub fn tail_mut(&mut self, index: usize) -> &mut [T] {
        let page = grown_to(grown_to(&mut self.0, index / PAGE / CHAPTER), index / PAGE % CHAPTER);
        &mut Rc::make_mut(page.get_or_insert_with(new_page))[index % PAGE..]
    }

    #[inline]
    pub fn get(&self, index: usize) -> T {
        self.tail(index).map(|tail| tail[0].clone()).unwrap_or_default()
    }

    #[inline]
    pub fn get_mut(&mut self, index: usize) -> &mut T {
        &mut self.tail_mut(index)[0]
    }

    /// Gives these their default again, without making any page.
    #[inline]
    pub fn reset(&mut self, mut indices: Range<usize>) {
        while !indices.is_empty() {
            let count = indices.len().min(PAGE - indices.start % PAGE);
            if self.tail(indices.start).is_some() {
                self.tail_mut(indices.start)[..count].fill(T::default());
            }
            indices.start += count;
        }
    }

    /// Each index and value on the pages that have been written.
    pub fn touched(&self) -> impl Iterator<Item = (usize, &T)> {
        let pages = self.0.iter().enumerate().flat_map(|(number, chapter)| (number * CHAPTER..).zip(chapter));
        pages.flat_map(|(number, page)| (number * PAGE..).zip(page.iter().flat_map(|page| page.iter())))
    }
}

#[cold]
fn new_page<T: Default>() -> Rc<[T; PAGE]> {
    Rc::new(std::array::from_fn(|_| T::default()))
}

#[inline]
fn grown_to<T: Default>(list: &mut Vec<T>, index: usize) -> &mut T {
    if index >= list.len() {
        list.resize_with(index + 1, T::default);
    }
    &mut list[index]
}

/// A list that grows and shrinks at its end, and is as cheap to copy.
#[derive(Clone, Default)]
pub struct Stack<T> {
    items: Paged<T>,
    length: usize,
}

impl<T: Copy + Default> Stack<T> {
    pub fn len(&self) -> usize {
        self.length
    }

    #[inline]
    pub fn get(&self, index: usize) -> T {
        self.items.get(index)
    }

    #[inline]
    pub fn get_mut(&mut self, index: usize) -> &mut T {
        self.items.get_mut(index)
    }

    #[inline]
    pub fn last(&self) -> Option<T> {
        self.length.checked_sub(1).map(|index| self.get(index))
    }

    #[inline]
    pub fn push(&mut self, item: T) {
        *self.items.get_mut(self.length) = item;
        self.length += 1;
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        self.last().inspect(|_| self.length -= 1)
    }

    #[inline]
    pub fn truncate(&mut self, length: usize) {
        self.length = self.length.min(length);
    }
}
