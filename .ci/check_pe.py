"""check_pe.py FILE...: checks executables against the rules of the PE format, with a reader that is not ours.

Wine's loader forgives much that Windows' does not.
"""

import sys
from collections.abc import Iterator
from itertools import pairwise

import pefile  # type: ignore[import-untyped]

WRITES_AND_EXECUTES = 0x8000_0000 | 0x2000_0000
DIR64, PADDING = 10, 0
# Windows refuses to load a larger image.
LARGEST = 0x7700_0000


def aligned(size: int, alignment: int) -> int:
    return -(-size // alignment) * alignment


def rules(file: pefile.PE) -> Iterator[tuple[str, bool]]:
    """Each rule, and whether the file keeps it."""
    header = file.OPTIONAL_HEADER
    yield "the base is a multiple of 64 KiB", header.ImageBase % 0x10000 == 0
    yield "the headers are padded", header.SizeOfHeaders % header.FileAlignment == 0
    yield "the stack is 8 MiB", header.SizeOfStackCommit <= header.SizeOfStackReserve == 8 << 20
    yield "it starts in code", file.get_section_by_rva(header.AddressOfEntryPoint).IMAGE_SCN_MEM_EXECUTE

    address, offset = aligned(header.SizeOfHeaders, header.SectionAlignment), header.SizeOfHeaders
    for section in file.sections:
        yield "sections are adjacent", section.VirtualAddress == address
        yield "no section is empty", section.Misc_VirtualSize > 0
        yield "sections are in the file's order", section.PointerToRawData == (section.SizeOfRawData and offset)
        yield "sections are padded", section.SizeOfRawData % header.FileAlignment == 0
        yield "no code is writable", section.Characteristics & WRITES_AND_EXECUTES != WRITES_AND_EXECUTES
        address += aligned(section.Misc_VirtualSize, header.SectionAlignment)
        offset += section.SizeOfRawData
    yield "the image ends with its last section", header.SizeOfImage == address <= LARGEST
    yield "the file holds every section", len(file.__data__) >= offset

    yield "it needs only kernel32", [entry.dll for entry in file.DIRECTORY_ENTRY_IMPORT] == [b"KERNEL32.dll"]
    for block in file.DIRECTORY_ENTRY_BASERELOC:
        yield "blocks of relocations are aligned", block.struct.SizeOfBlock % 4 == 0
        for entry in block.entries:
            if entry.type != PADDING:
                target = file.get_qword_at_rva(entry.rva) - header.ImageBase
                yield "a relocation is of an address inside", entry.type == DIR64 and 0 <= target <= address
    functions = [entry.struct for entry in getattr(file, "DIRECTORY_ENTRY_EXCEPTION", [])]
    for first, second in pairwise(functions):
        yield "the unwind table is sorted", first.BeginAddress < first.EndAddress <= second.BeginAddress


def main() -> None:
    broken = set()
    for path in sys.argv[1:]:
        broken |= {f"{path}: broken: {rule}" for rule, is_kept in rules(pefile.PE(path)) if not is_kept}
    sys.exit("\n".join(sorted(broken)) or 0)


if __name__ == "__main__":
    main()
