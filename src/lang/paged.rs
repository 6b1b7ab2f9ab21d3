//! A large array that is cheap to create and to copy.

use std::collections::BTreeMap;
use std::rc::Rc;

const PAGE: usize = 1024;

/// An endless array of default values. Copies share each page until one of them writes to it.
#[derive(Clone, Default)]
pub struct Paged<T>(BTreeMap<usize, Rc<Vec<T>>>);

impl<T: Clone + Default> Paged<T> {
    pub fn get(&self, index: usize) -> T {
        self.0.get(&(index / PAGE)).map(|page| page[index % PAGE].clone()).unwrap_or_default()
    }

    pub fn get_mut(&mut self, index: usize) -> &mut T {
        let page = self.0.entry(index / PAGE).or_insert_with(|| Rc::new(vec![T::default(); PAGE]));
        &mut Rc::make_mut(page)[index % PAGE]
    }

    /// Each index and value on the pages that have been written.
    pub fn touched(&self) -> impl Iterator<Item = (usize, &T)> {
        self.0.iter().flat_map(|(number, page)| (number * PAGE..).zip(page.iter()))
    }
}
