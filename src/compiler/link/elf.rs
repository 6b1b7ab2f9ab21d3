//! Lays out and writes a static executable for Linux.

use object::write::elf::{FileHeader, ProgramHeader, SectionHeader, Sym, Writer};
use object::{Architecture, Endianness, elf};

use super::image::{ALIGNMENT, Image, Kind, Place, Section};
use super::inputs::Inputs;
use super::program::Program;
use super::{Outcome, unwind};

const ORDER: [Kind; 6] =
    [Kind::Constants, Kind::Frames, Kind::FrameIndex, Kind::Code, Kind::Data, Kind::Zeros];
const BASE: u64 = 0x40_0000;
/// The file's header and up to five program headers come first.
const HEADERS: u64 = 64 + 5 * 56;

#[derive(Clone, Copy)]
struct Machine {
    number: u16,
    /// The largest page that a kernel may have.
    page: u64,
}

pub fn link(inputs: &Inputs<'_>, debug_info: bool) -> Outcome<Vec<u8>> {
    let mut program = Program::place(inputs, &ORDER, debug_info)?;
    let machine = match program.architecture {
        Architecture::Aarch64 => Machine { number: elf::EM_AARCH64, page: 0x1_0000 },
        _ => Machine { number: elf::EM_X86_64, page: 0x1000 },
    };
    let index = debug_info.then(|| reserve_unwind_index(&mut program.image)).transpose()?;
    assign_addresses(&mut program.image, machine.page);
    program.relocate(BASE)?;
    if let Some(index) = index {
        let bytes = unwind_index(&mut program.image, index)?;
        program.image.patch(index, &bytes);
    }
    write(&program, machine)
}

/// Ends the unwind tables, and makes room for their index.
fn reserve_unwind_index(image: &mut Image) -> Outcome<Place> {
    image.reserve(Kind::Frames, 4, 1);
    let size = unwind_index(image, image.start(&Kind::FrameIndex))?.len();
    Ok(image.reserve(Kind::FrameIndex, size as u64, 1))
}

fn unwind_index(image: &mut Image, index: Place) -> Outcome<Vec<u8>> {
    let frames = image.start(&Kind::Frames);
    let address = image.address(frames);
    Ok(unwind::index(&unwind::entries(image.bytes(frames), address)?, address, image.address(index)))
}

struct Attributes<'a> {
    name: &'a str,
    flags: u32,
    /// The flags of the segment that it starts, if it starts one.
    segment: Option<u32>,
}

fn attributes(kind: &Kind) -> Attributes<'_> {
    let (name, flags, segment) = match kind {
        Kind::Constants | Kind::Imports => (".rodata", elf::SHF_ALLOC, Some(elf::PF_R)),
        Kind::Frames => (".eh_frame", elf::SHF_ALLOC, None),
        Kind::FrameIndex => (".eh_frame_hdr", elf::SHF_ALLOC, None),
        Kind::Code => (".text", elf::SHF_ALLOC | elf::SHF_EXECINSTR, Some(elf::PF_R | elf::PF_X)),
        Kind::Data => (".data", elf::SHF_ALLOC | elf::SHF_WRITE, Some(elf::PF_R | elf::PF_W)),
        Kind::Zeros => (".bss", elf::SHF_ALLOC | elf::SHF_WRITE, None),
        Kind::Debug(name) => (&**name, 0, None),
    };
    Attributes { name, flags, segment }
}

/// Sections follow each other in the file. Each segment is mapped a page further on than the one before,
/// so that no page needs two sets of permissions and the file needs no padding.
fn assign_addresses(image: &mut Image, page: u64) {
    let mut offset = HEADERS;
    let mut base = BASE - page;
    for section in &mut image.sections {
        base += if attributes(&section.kind).segment.is_some() { page } else { 0 };
        section.offset = offset.next_multiple_of(ALIGNMENT);
        section.address = if matches!(section.kind, Kind::Debug(_)) { 0 } else { base + section.offset };
        offset = section.offset + section.bytes.len() as u64;
    }
}

fn write(program: &Program<'_>, machine: Machine) -> Outcome<Vec<u8>> {
    let image = &program.image;
    let symbols = &program.functions;
    let segments = segments(image, machine.page);
    let mut file = Vec::new();
    let mut writer = Writer::new(Endianness::Little, true, &mut file);

    writer.reserve_file_header();
    writer.reserve_program_headers(segments.len() as u32);
    let mut headings = Vec::new();
    for section in &image.sections {
        writer.reserve_until(section.offset as usize + section.bytes.len());
        headings.push((
            writer.reserve_section_index(),
            writer.add_section_name(attributes(&section.kind).name.as_bytes()),
        ));
    }
    let names: Vec<_> = symbols.iter().map(|symbol| writer.add_string(symbol.name.as_bytes())).collect();
    for symbol in symbols.iter() {
        writer.reserve_symbol_index(Some(headings[symbol.place.section].0));
    }
    writer.reserve_symtab_section_index();
    writer.reserve_symtab();
    writer.reserve_strtab_section_index();
    writer.reserve_strtab();
    writer.reserve_shstrtab_section_index();
    writer.reserve_shstrtab();
    writer.reserve_section_headers();

    let e_entry = image.address(program.entry);
    writer.write_file_header(&FileHeader {
        os_abi: elf::ELFOSABI_SYSV,
        abi_version: 0,
        e_type: elf::ET_EXEC,
        e_machine: machine.number,
        e_entry,
        e_flags: 0,
    })?;
    for segment in segments.iter() {
        writer.write_program_header(segment);
    }
    for section in &image.sections {
        writer.pad_until(section.offset as usize);
        writer.write(&section.bytes);
    }
    writer.write_null_symbol();
    for (symbol, name) in symbols.iter().zip(names) {
        let section = Some(headings[symbol.place.section].0);
        let st_value = image.address(symbol.place);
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
    for (section, (_, name)) in image.sections.iter().zip(headings) {
        writer.write_section_header(&SectionHeader {
            name: Some(name),
            sh_type: if section.kind == Kind::Zeros { elf::SHT_NOBITS } else { elf::SHT_PROGBITS },
            sh_flags: attributes(&section.kind).flags.into(),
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

/// The segments: three that are loaded, one that keeps the stack from executing, and one for any index of
/// unwind tables.
fn segments(image: &Image, page: u64) -> Vec<ProgramHeader> {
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
    for section in image.sections.iter().filter(|section| !matches!(section.kind, Kind::Debug(_))) {
        if let Some(flags) = attributes(&section.kind).segment {
            segments.push(segment(elf::PT_LOAD, flags, section, page));
        } else if let Some(open) = segments.last_mut() {
            open.p_memsz = section.address + section.size - open.p_vaddr;
            if section.kind != Kind::Zeros {
                open.p_filesz = open.p_memsz;
            }
        }
    }
    segments.push(segment(elf::PT_GNU_STACK, elf::PF_R | elf::PF_W, &Section::new(Kind::Zeros), 16));
    let index = image.sections.iter().find(|section| section.kind == Kind::FrameIndex && section.size > 0);
    segments.extend(index.map(|index| segment(elf::PT_GNU_EH_FRAME, elf::PF_R, index, 4)));
    segments
}
