//! Lays out and writes a static x86-64 ELF executable.

use object::write::elf::{FileHeader, ProgramHeader, SectionHeader, Sym, Writer};
use object::{Endianness, elf};

const BASE: u64 = 0x40_0000;
const PAGE: u64 = 0x1000;
/// Enough for anything that we link.
const ALIGNMENT: u64 = 64;
/// The file's header and up to five program headers come first.
const HEADERS: u64 = 64 + 5 * 56;

/// What an output section holds, in the order of the file.
#[derive(Clone, PartialEq)]
pub enum Kind {
    Constants,
    /// The unwind tables, and their index. They are empty without `-g`.
    Frames,
    FrameIndex,
    Code,
    Data,
    Zeros,
    Debug(String),
}

struct Section {
    kind: Kind,
    bytes: Vec<u8>,
    size: u64,
    offset: u64,
    address: u64,
}

/// An output section's index, and an offset into it.
#[derive(Clone, Copy)]
pub struct Place(usize, u64);

impl Place {
    pub fn plus(self, offset: u64) -> Self {
        Self(self.0, self.1 + offset)
    }
}

pub struct Symbol<'a> {
    pub name: &'a str,
    pub place: Place,
    pub size: u64,
}

pub struct Image(Vec<Section>);

impl Default for Image {
    fn default() -> Self {
        Self(
            [Kind::Constants, Kind::Frames, Kind::FrameIndex, Kind::Code, Kind::Data, Kind::Zeros]
                .map(Section::new)
                .into(),
        )
    }
}

impl Section {
    fn new(kind: Kind) -> Self {
        Self { kind, bytes: Vec::new(), size: 0, offset: 0, address: 0 }
    }

    /// Its name, its flags as a section, and its flags as a segment if it starts one.
    fn attributes(&self) -> (&str, u32, Option<u32>) {
        match &self.kind {
            Kind::Constants => (".rodata", elf::SHF_ALLOC, Some(elf::PF_R)),
            Kind::Frames => (".eh_frame", elf::SHF_ALLOC, None),
            Kind::FrameIndex => (".eh_frame_hdr", elf::SHF_ALLOC, None),
            Kind::Code => (".text", elf::SHF_ALLOC | elf::SHF_EXECINSTR, Some(elf::PF_R | elf::PF_X)),
            Kind::Data => (".data", elf::SHF_ALLOC | elf::SHF_WRITE, Some(elf::PF_R | elf::PF_W)),
            Kind::Zeros => (".bss", elf::SHF_ALLOC | elf::SHF_WRITE, None),
            Kind::Debug(name) => (name, 0, None),
        }
    }
}

impl Image {
    /// Appends an input section. `bytes` is empty for zeros.
    pub fn add(&mut self, kind: Kind, bytes: &[u8], size: u64, alignment: u64) -> Place {
        let index = self.0.iter().position(|section| section.kind == kind).unwrap_or(self.0.len());
        if index == self.0.len() {
            self.0.push(Section::new(kind));
        }
        let section = &mut self.0[index];
        let start = section.size.next_multiple_of(alignment.max(1));
        section.size = start + size;
        if section.kind != Kind::Zeros {
            section.bytes.resize(start as usize, 0);
            section.bytes.extend(bytes);
        }
        Place(index, start)
    }

    /// Sections follow each other in the file. Each segment is mapped a page further on than the one before,
    /// so that no page needs two sets of permissions and the file needs no padding.
    pub fn assign_addresses(&mut self) {
        let (mut offset, mut base) = (HEADERS, BASE - PAGE);
        for section in &mut self.0 {
            base += if section.attributes().2.is_some() { PAGE } else { 0 };
            section.offset = offset.next_multiple_of(ALIGNMENT);
            section.address = if matches!(section.kind, Kind::Debug(_)) { 0 } else { base + section.offset };
            offset = section.offset + section.bytes.len() as u64;
        }
    }

    pub fn address(&self, Place(section, offset): Place) -> u64 {
        self.0[section].address + offset
    }

    /// The bytes and the address of a kind of section.
    pub fn contents(&self, kind: &Kind) -> (&[u8], u64) {
        self.0
            .iter()
            .find(|section| section.kind == *kind)
            .map_or((&[], 0), |section| (&section.bytes, section.address))
    }

    pub fn patch(&mut self, Place(section, offset): Place, bytes: &[u8]) {
        self.0[section].bytes[offset as usize..][..bytes.len()].copy_from_slice(bytes);
    }

    pub fn write(&self, entry: Place, symbols: &[Symbol<'_>]) -> Result<Vec<u8>, object::write::Error> {
        let segments = self.segments();
        let mut file = Vec::new();
        let mut writer = Writer::new(Endianness::Little, true, &mut file);

        writer.reserve_file_header();
        writer.reserve_program_headers(segments.len() as u32);
        let mut headings = Vec::new();
        for section in &self.0 {
            writer.reserve_until(section.offset as usize + section.bytes.len());
            headings.push((
                writer.reserve_section_index(),
                writer.add_section_name(section.attributes().0.as_bytes()),
            ));
        }
        let names: Vec<_> = symbols.iter().map(|symbol| writer.add_string(symbol.name.as_bytes())).collect();
        symbols.iter().for_each(|symbol| _ = writer.reserve_symbol_index(Some(headings[symbol.place.0].0)));
        writer.reserve_symtab_section_index();
        writer.reserve_symtab();
        writer.reserve_strtab_section_index();
        writer.reserve_strtab();
        writer.reserve_shstrtab_section_index();
        writer.reserve_shstrtab();
        writer.reserve_section_headers();

        let e_entry = self.address(entry);
        writer.write_file_header(&FileHeader {
            os_abi: elf::ELFOSABI_SYSV,
            abi_version: 0,
            e_type: elf::ET_EXEC,
            e_machine: elf::EM_X86_64,
            e_entry,
            e_flags: 0,
        })?;
        segments.iter().for_each(|segment| writer.write_program_header(segment));
        for section in &self.0 {
            writer.pad_until(section.offset as usize);
            writer.write(&section.bytes);
        }
        writer.write_null_symbol();
        for (symbol, name) in symbols.iter().zip(names) {
            let (section, st_value) = (Some(headings[symbol.place.0].0), self.address(symbol.place));
            let st_info = elf::STB_GLOBAL << 4 | elf::STT_FUNC;
            writer.write_symbol(&Sym {
                name: Some(name),
                section,
                st_info,
                st_other: 0,
                st_shndx: 0,
                st_value,
                st_size: symbol.size,
            });
        }
        writer.write_strtab();
        writer.write_shstrtab();
        writer.write_null_section_header();
        for (section, (_, name)) in self.0.iter().zip(headings) {
            writer.write_section_header(&SectionHeader {
                name: Some(name),
                sh_type: if section.kind == Kind::Zeros { elf::SHT_NOBITS } else { elf::SHT_PROGBITS },
                sh_flags: section.attributes().1.into(),
                sh_addr: section.address,
                sh_offset: section.offset,
                sh_size: section.size,
                sh_link: 0,
                sh_info: 0,
                sh_addralign: ALIGNMENT,
                sh_entsize: 0,
            });
        }
        writer.write_symtab_section_header(1);
        writer.write_strtab_section_header();
        writer.write_shstrtab_section_header();
        Ok(file)
    }

    /// Three that are loaded, one that keeps the stack from executing, and one for any index of unwind tables.
    fn segments(&self) -> Vec<ProgramHeader> {
        let segment = |p_type, p_flags, section: &Section, p_align| ProgramHeader {
            p_type,
            p_flags,
            p_offset: section.offset,
            p_vaddr: section.address,
            p_paddr: section.address,
            p_filesz: section.size,
            p_memsz: section.size,
            p_align,
        };
        let mut segments: Vec<ProgramHeader> = Vec::new();
        for section in self.0.iter().filter(|section| !matches!(section.kind, Kind::Debug(_))) {
            if let Some(flags) = section.attributes().2 {
                segments.push(segment(elf::PT_LOAD, flags, section, PAGE));
            } else if let Some(open) = segments.last_mut() {
                open.p_memsz = section.address + section.size - open.p_vaddr;
                if section.kind != Kind::Zeros {
                    open.p_filesz = open.p_memsz;
                }
            }
        }
        segments.push(segment(elf::PT_GNU_STACK, elf::PF_R | elf::PF_W, &Section::new(Kind::Zeros), 16));
        let index = self.0.iter().find(|section| section.kind == Kind::FrameIndex && section.size > 0);
        segments.extend(index.map(|index| segment(elf::PT_GNU_EH_FRAME, elf::PF_R, index, 4)));
        segments
    }
}
