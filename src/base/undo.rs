//! A table with an undo log, for a depth-first walk over an extended basic block or a dominator tree.
//!
//! What the walk learns in one block holds in all the blocks below it, and is undone before the walk turns to
//! a sibling.

/// A vector whose changes can be undone.
pub struct Undoable<T> {
    items: Vec<T>,
    trail: Vec<(usize, T)>,
}

impl<T: Copy + Default> Undoable<T> {
    pub fn new() -> Self {
        Self { items: Vec::new(), trail: Vec::new() }
    }

    pub fn get(&self, index: usize) -> T {
        self.items.get(index).copied().unwrap_or_default()
    }

    pub fn set(&mut self, index: usize, item: T) {
        if index >= self.items.len() {
            self.items.resize(index + 1, T::default());
        }
        self.trail.push((index, std::mem::replace(&mut self.items[index], item)));
    }

    pub fn checkpoint(&self) -> usize {
        self.trail.len()
    }

    /// The index of every change since `checkpoint`.
    pub fn changed_since(&self, checkpoint: usize) -> impl Iterator<Item = usize> {
        self.trail[checkpoint..].iter().map(|&(index, _)| index)
    }

    /// Undoes every change since `checkpoint`.
    pub fn restore(&mut self, checkpoint: usize) {
        for (index, item) in self.trail.drain(checkpoint..).rev() {
            self.items[index] = item;
        }
    }
}
