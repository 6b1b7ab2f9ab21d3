//! The unwind tables, which let a debugger find each function's caller.

use cranelift_codegen::isa::TargetIsa;
use cranelift_codegen::isa::unwind::UnwindInfo;
use cranelift_object::ObjectProduct;
use gimli::write::{Address, EhFrame, FrameTable};
use object::write::{Relocation, StandardSection};
use object::{BinaryFormat, RelocationFlags, RelocationKind, SectionKind, pe};

use super::Code;
use super::section::{Outcome, Section, for_object};

/// Adds the tables in the object's format. macOS needs none, since its debugger follows the frame pointers.
pub fn add_tables(product: &mut ObjectProduct, functions: &[&Code], isa: &dyn TargetIsa) -> Outcome {
    match product.object.format() {
        BinaryFormat::Elf => add_eh_frame(product, functions, isa),
        BinaryFormat::Coff => add_pdata(product, functions),
        _ => Ok(()),
    }
}

fn add_eh_frame(product: &mut ObjectProduct, functions: &[&Code], isa: &dyn TargetIsa) -> Outcome {
    let Some(mut common) = isa.create_systemv_cie() else { return Ok(()) };
    common.fde_address_encoding = gimli::DW_EH_PE_pcrel | gimli::DW_EH_PE_sdata4;
    let mut table = FrameTable::default();
    let mut targets = Vec::new();
    let common = table.add_cie(common);
    for code in functions {
        if let Some(UnwindInfo::SystemV(unwind)) = &code.unwind {
            table.add_fde(common, unwind.to_fde(Address::Symbol { symbol: targets.len(), addend: 0 }));
            targets.push(product.function_symbol(code.id));
        }
    }
    let mut frames = EhFrame(Section::new());
    table.write_eh_frame(&mut frames)?;
    let section = product.object.section_id(StandardSection::EhFrame);
    product.object.set_section_data(section, frames.0.bytes.into_vec(), 8);
    // The only addresses in the section are those of the functions, in order.
    for (relocation, symbol) in frames.0.relocations.iter().zip(targets) {
        product.object.add_relocation(section, for_object(relocation, symbol, RelocationKind::Relative))?;
    }
    Ok(())
}

/// `.xdata` describes each function's prologue. `.pdata` has its start, its end and where that description is.
fn add_pdata(product: &mut ObjectProduct, functions: &[&Code]) -> Outcome {
    let [pdata, xdata] = [".pdata", ".xdata"]
        .map(|name| product.object.add_section(Vec::new(), name.into(), SectionKind::ReadOnlyData));
    for code in functions {
        let Some(UnwindInfo::WindowsX64(unwind)) = &code.unwind else { continue };
        let function = product.function_symbol(code.id);
        let mut description = vec![0; unwind.emit_size()];
        unwind.emit(&mut description);
        let object = &mut product.object;
        let described_at = object.append_section_data(xdata, &description, 4) as i64;
        let fields = [
            (function, 0),
            (function, code.bytes.len() as i64),
            (object.section_symbol(xdata), described_at),
        ];
        for (symbol, addend) in fields {
            let offset = object.append_section_data(pdata, &[0; 4], 4);
            let flags = RelocationFlags::Coff { typ: pe::IMAGE_REL_AMD64_ADDR32NB };
            object.add_relocation(pdata, Relocation { offset, symbol, addend, flags })?;
        }
    }
    Ok(())
}
