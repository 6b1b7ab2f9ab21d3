//! The sections of an executable, in any format.

/// No input section needs more alignment than this.
pub const ALIGNMENT: u64 = 64;

/// What a section holds.
#[derive(Clone, PartialEq)]
pub enum Kind {
    Constants,
    /// The unwind tables, and ELF's index to them. Both are empty without `-g`.
    Frames,
    FrameIndex,
    Code,
    /// The slots that Windows fills with its functions' addresses, and the tables that name those.
    Imports,
    Data,
    Zeros,
    Debug(String),
}

pub struct Section {
    pub kind: Kind,
    /// The contents, which are empty for a section of zeros.
    pub bytes: Vec<u8>,
    pub size: u64,
    /// Where the section is in the file, and in memory. The format decides both.
    pub offset: u64,
    pub address: u64,
}

impl Section {
    pub fn new(kind: Kind) -> Self {
        Self { kind, bytes: Vec::new(), size: 0, offset: 0, address: 0 }
    }
}

#[derive(Clone, Copy)]
pub struct Place {
    /// An index into [`Image::sections`].
    pub section: usize,
    pub offset: u64,
}

impl Place {
    pub fn plus(self, offset: u64) -> Self {
        Self { offset: self.offset + offset, ..self }
    }
}

pub struct Image {
    /// The sections, in the order of the file.
    pub sections: Vec<Section>,
}

impl Image {
    /// An image that starts with sections of these kinds. Any other kind comes after them.
    pub fn new(kinds: &[Kind]) -> Self {
        Self { sections: kinds.iter().cloned().map(Section::new).collect() }
    }

    /// Makes room at the end of a section.
    pub fn reserve(&mut self, kind: Kind, size: u64, alignment: u64) -> Place {
        let index =
            self.sections.iter().position(|section| section.kind == kind).unwrap_or(self.sections.len());
        if index == self.sections.len() {
            self.sections.push(Section::new(kind));
        }
        let section = &mut self.sections[index];
        let offset = section.size.next_multiple_of(alignment.max(1));
        section.size = offset + size;
        if section.kind != Kind::Zeros {
            section.bytes.resize(section.size as usize, 0);
        }
        Place { section: index, offset }
    }

    pub fn address(&self, place: Place) -> u64 {
        self.sections[place.section].address + place.offset
    }

    /// The start of one of the sections that were given to [`Image::new`].
    pub fn start(&self, kind: &Kind) -> Place {
        let section = self.sections.iter().position(|section| section.kind == *kind);
        Place { section: section.expect("the format has listed it"), offset: 0 }
    }

    /// The bytes from `place` to the end of its section.
    pub fn bytes(&mut self, place: Place) -> &mut [u8] {
        self.sections[place.section].bytes.get_mut(place.offset as usize..).unwrap_or_default()
    }

    pub fn patch(&mut self, place: Place, bytes: &[u8]) {
        self.bytes(place)[..bytes.len()].copy_from_slice(bytes);
    }
}
