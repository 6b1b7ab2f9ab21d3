//! What each type of relocation asks for: a number to work out, and a field to put it in.

use object::{Architecture, RelocationFlags, elf, pe};

use super::Outcome;

#[derive(Clone, Copy)]
pub struct Rule {
    /// Whether the relocation means a slot of the global offset table, which holds the address. The prebuilt
    /// `core` is position-independent, so it has such relocations.
    pub is_through_table: bool,
    pub origin: Origin,
    pub field: Field,
}

/// What an address is measured from.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Zero,
    /// The field itself.
    Here,
    /// The field's page of 4 KiB. The address is rounded down to its own page.
    Page,
    Executable,
    /// The section that the address is in.
    Section,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Field {
    Word32,
    Word64,
    /// The rest are parts of an AArch64 instruction. This is the count of pages in an `adrp`.
    Pages,
    /// The offset in a page, in units of `1 << scale` bytes.
    InPage {
        scale: u32,
    },
    /// A count of instructions, in `width` bits from the bit `lowest` up.
    Instructions {
        lowest: u32,
        width: u32,
    },
}

impl Rule {
    pub fn of(architecture: Architecture, flags: RelocationFlags) -> Outcome<Self> {
        let rule = match (architecture, flags) {
            (Architecture::X86_64, RelocationFlags::Elf { r_type }) => x86_64_elf(r_type),
            (Architecture::X86_64, RelocationFlags::Coff { typ }) => x86_64_coff(typ),
            (Architecture::Aarch64, RelocationFlags::Elf { r_type }) => aarch64_elf(r_type),
            _ => None,
        };
        Ok(rule.ok_or_else(|| format!("relocation {flags:?}"))?)
    }
}

fn direct(origin: Origin, field: Field) -> Option<Rule> {
    Some(Rule { is_through_table: false, origin, field })
}

fn through_table(origin: Origin, field: Field) -> Option<Rule> {
    Some(Rule { is_through_table: true, origin, field })
}

fn x86_64_elf(kind: u32) -> Option<Rule> {
    match kind {
        elf::R_X86_64_64 => direct(Origin::Zero, Field::Word64),
        elf::R_X86_64_32 | elf::R_X86_64_32S => direct(Origin::Zero, Field::Word32),
        elf::R_X86_64_PC32 | elf::R_X86_64_PLT32 => direct(Origin::Here, Field::Word32),
        elf::R_X86_64_GOTPCREL | elf::R_X86_64_GOTPCRELX | elf::R_X86_64_REX_GOTPCRELX => {
            through_table(Origin::Here, Field::Word32)
        }
        _ => None,
    }
}

fn x86_64_coff(kind: u16) -> Option<Rule> {
    match kind {
        pe::IMAGE_REL_AMD64_ADDR64 => direct(Origin::Zero, Field::Word64),
        pe::IMAGE_REL_AMD64_ADDR32NB => direct(Origin::Executable, Field::Word32),
        // These types differ in how far after the field the instruction ends, and that distance is already in
        // the addend.
        pe::IMAGE_REL_AMD64_REL32..=pe::IMAGE_REL_AMD64_REL32_5 => direct(Origin::Here, Field::Word32),
        pe::IMAGE_REL_AMD64_SECREL => direct(Origin::Section, Field::Word32),
        _ => None,
    }
}

fn aarch64_elf(kind: u32) -> Option<Rule> {
    let in_page = |scale| direct(Origin::Zero, Field::InPage { scale });
    let branch = |lowest, width| direct(Origin::Here, Field::Instructions { lowest, width });
    match kind {
        elf::R_AARCH64_ABS64 => direct(Origin::Zero, Field::Word64),
        elf::R_AARCH64_ABS32 => direct(Origin::Zero, Field::Word32),
        elf::R_AARCH64_PREL64 => direct(Origin::Here, Field::Word64),
        elf::R_AARCH64_PREL32 => direct(Origin::Here, Field::Word32),
        elf::R_AARCH64_CALL26 | elf::R_AARCH64_JUMP26 => branch(0, 26),
        elf::R_AARCH64_CONDBR19 => branch(5, 19),
        elf::R_AARCH64_TSTBR14 => branch(5, 14),
        elf::R_AARCH64_ADR_PREL_PG_HI21 => direct(Origin::Page, Field::Pages),
        elf::R_AARCH64_ADD_ABS_LO12_NC | elf::R_AARCH64_LDST8_ABS_LO12_NC => in_page(0),
        elf::R_AARCH64_LDST16_ABS_LO12_NC => in_page(1),
        elf::R_AARCH64_LDST32_ABS_LO12_NC => in_page(2),
        elf::R_AARCH64_LDST64_ABS_LO12_NC => in_page(3),
        elf::R_AARCH64_LDST128_ABS_LO12_NC => in_page(4),
        elf::R_AARCH64_ADR_GOT_PAGE => through_table(Origin::Page, Field::Pages),
        elf::R_AARCH64_LD64_GOT_LO12_NC => through_table(Origin::Zero, Field::InPage { scale: 3 }),
        _ => None,
    }
}

/// The bits of an address that say where in its page it is.
pub const IN_PAGE: i64 = 0xfff;

impl Field {
    /// Puts `value` in the field at the start of `bytes`. It fails rather than lose a bit.
    pub fn write(self, value: i64, bytes: &mut [u8]) -> Outcome<()> {
        match self {
            Self::Word32 => bytes[..4].copy_from_slice(&i32::try_from(value)?.to_le_bytes()),
            Self::Word64 => bytes[..8].copy_from_slice(&value.to_le_bytes()),
            Self::Pages => {
                let pages = scaled(value, 12, 21)?;
                insert(bytes, pages, 29, 2)?;
                insert(bytes, pages >> 2, 5, 19)?;
            }
            Self::InPage { scale } => insert(bytes, scaled(value & IN_PAGE, scale, 13)?, 10, 12)?,
            Self::Instructions { lowest, width } => insert(bytes, scaled(value, 2, width)?, lowest, width)?,
        }
        Ok(())
    }
}

/// `value` in units of `1 << scale`, if that is whole and is a signed number of `width` bits.
fn scaled(value: i64, scale: u32, width: u32) -> Outcome<i64> {
    let units = value >> scale;
    let limit = 1 << (width - 1);
    if units << scale != value || !(-limit..limit).contains(&units) {
        return Err(format!("{value:#x} does not fit in an instruction").into());
    }
    Ok(units)
}

/// Replaces `width` bits of an instruction, from the bit `lowest` up, with the low bits of `value`.
fn insert(bytes: &mut [u8], value: i64, lowest: u32, width: u32) -> Outcome<()> {
    let instruction = bytes.first_chunk_mut().ok_or("relocation outside its section")?;
    let mask = ((1 << width) - 1) << lowest;
    *instruction = (u32::from_le_bytes(*instruction) & !mask | (value as u32) << lowest & mask).to_le_bytes();
    Ok(())
}

#[cfg(test)]
#[test]
fn an_instruction_gets_its_field_or_an_error() {
    let written = |field: Field, value, instruction: u32| {
        let mut bytes = instruction.to_le_bytes();
        field.write(value, &mut bytes).ok().map(|()| u32::from_le_bytes(bytes))
    };
    let call = 0x9400_0000;
    let adrp = 0x9000_0000;
    let load = 0xf940_0000;
    let far = Field::Instructions { lowest: 0, width: 26 };
    assert_eq!(written(far, -4, call), Some(0x97ff_ffff));
    assert_eq!(written(far, 1 << 27, call), None);
    assert_eq!(written(Field::Pages, 0x5000, adrp), Some(0xb000_0020));
    assert_eq!(written(Field::Pages, 1 << 32, adrp), None);
    assert_eq!(written(Field::InPage { scale: 3 }, 0x40_1ff8, load), Some(0xf947_fc00));
    assert_eq!(written(Field::InPage { scale: 3 }, 4, load), None);
}
