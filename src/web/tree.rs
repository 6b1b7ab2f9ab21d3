//! Files and folders that have been dropped on the page, held in memory and read as a disk is.

use std::collections::BTreeMap;
use std::io::{self, Cursor};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use super::protocol::{Parcel, Refused};
use crate::base::source::{self, Files, SourceFile};
use crate::base::text::{shown, unreadable};
use crate::marking::host::{OpenFile, Storage};

#[derive(Default)]
pub struct Tree {
    /// In this order, all that is in a folder comes just after it.
    nodes: BTreeMap<PathBuf, Node>,
}

enum Node {
    Folder,
    File(Arc<[u8]>),
}

/// macOS finds a file whether or not its name has accents apart from their letters.
fn key(path: &Path) -> PathBuf {
    source::tidied(path.to_string_lossy().nfc().collect::<String>().as_ref())
}

impl Tree {
    pub fn of(parcel: &Parcel, mut attachment: &[u8]) -> Result<Self, Refused> {
        let mut tree = Self::default();
        for entry in &parcel.entries {
            let Some(size) = entry.size else {
                tree.add_folder(&key(entry.path.as_ref()));
                continue;
            };
            let bytes =
                attachment.split_off(..size).ok_or_else(|| Refused::by("a file did not arrive whole"))?;
            tree.add(entry.path.as_ref(), bytes);
        }
        Ok(tree)
    }

    pub fn add(&mut self, path: &Path, bytes: &[u8]) {
        let path = key(path);
        self.add_folder(path.parent().unwrap_or(&path));
        self.nodes.insert(path, Node::File(bytes.into()));
    }

    fn add_folder(&mut self, folder: &Path) {
        for ancestor in folder.ancestors() {
            self.nodes.entry(ancestor.to_owned()).or_insert(Node::Folder);
        }
    }

    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.nodes.iter().filter(|(_, node)| matches!(node, Node::File(_))).map(|(path, _)| &**path)
    }

    /// The one thing that was dropped, or else the nameless folder that holds them all.
    pub fn root(&self) -> PathBuf {
        match &self.entries("".as_ref()).unwrap_or_default()[..] {
            [only] => only.clone(),
            _ => PathBuf::from("."),
        }
    }

    fn contents(&self, path: &Path) -> io::Result<&Arc<[u8]>> {
        match self.nodes.get(&key(path)) {
            Some(Node::File(bytes)) => Ok(bytes),
            Some(Node::Folder) => Err(io::Error::other("it is a folder")),
            None => Err(io::Error::other("it is not among what was dropped")),
        }
    }
}

impl Files for Tree {
    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        Some(key(path)).filter(|path| self.nodes.contains_key(path))
    }

    fn is_file(&self, path: &Path) -> bool {
        self.contents(path).is_ok()
    }

    fn read(&self, path: &Path) -> Result<SourceFile, String> {
        let bytes = self.contents(path).map_err(|error| unreadable(path, &error))?;
        Ok(SourceFile { name: shown(path), path: Some(path.to_owned()), bytes: bytes.to_vec() })
    }
}

impl Storage for Tree {
    fn entries(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let folder = key(folder);
        let below = self.nodes.range(folder.clone()..).map(|(path, _)| path);
        let below = below.take_while(|path| path.starts_with(&folder));
        Ok(below.filter(|path| path.parent() == Some(&folder)).cloned().collect())
    }

    fn is_folder(&self, path: &Path) -> io::Result<bool> {
        let node = self.nodes.get(&key(path)).ok_or(io::ErrorKind::NotFound)?;
        Ok(matches!(node, Node::Folder))
    }

    fn is_link(&self, _: &Path) -> bool {
        false
    }

    fn size(&self, path: &Path) -> u64 {
        self.contents(path).map_or(0, |bytes| bytes.len() as u64)
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn OpenFile>> {
        Ok(Box::new(Cursor::new(Arc::clone(self.contents(path)?))))
    }
}
