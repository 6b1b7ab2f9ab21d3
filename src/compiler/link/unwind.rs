//! The index to an executable's unwind tables. gdb can do without it, but perf cannot.

use gimli::{BaseAddresses, CieOrFde, EhFrame, LittleEndian, UnwindSection};

/// The version, and how the three kinds of field are encoded.
const START: [u8; 4] = [
    1,
    gimli::DW_EH_PE_pcrel.0 | gimli::DW_EH_PE_sdata4.0,
    gimli::DW_EH_PE_udata4.0,
    gimli::DW_EH_PE_datarel.0 | gimli::DW_EH_PE_sdata4.0,
];

/// Where one function starts, and where its record in `.eh_frame` is.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    function: u64,
    record: u64,
}

/// The entries of the `.eh_frame` that has these bytes and this address, in order.
pub fn entries(frames: &[u8], address: u64) -> gimli::Result<Vec<Entry>> {
    let section = EhFrame::new(frames, LittleEndian);
    let bases = BaseAddresses::default().set_eh_frame(address);
    let mut records = section.entries(&bases);
    let mut entries = Vec::new();
    while let Some(record) = records.next()? {
        if let CieOrFde::Fde(partial) = record {
            let record = partial.parse(EhFrame::cie_from_offset)?;
            entries
                .push(Entry { function: record.initial_address(), record: address + record.offset() as u64 });
        }
    }
    entries.sort_unstable();
    Ok(entries)
}

/// The contents of `.eh_frame_hdr`, for when it is at `address`. Its length depends only on the number of entries.
pub fn index(entries: &[Entry], frames_address: u64, address: u64) -> Vec<u8> {
    let distance = |to: u64, from: u64| (to.wrapping_sub(from) as u32).to_le_bytes();
    let mut bytes = START.to_vec();
    bytes.extend(distance(frames_address, address + START.len() as u64));
    bytes.extend((entries.len() as u32).to_le_bytes());
    for entry in entries {
        bytes.extend(distance(entry.function, address));
        bytes.extend(distance(entry.record, address));
    }
    bytes
}
