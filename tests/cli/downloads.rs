//! Who handed in what, in each site's names and in each kind of archive.

use crate::classes::{LIBRARY, RIGHT, TWICE, WRONG, class, importing, marks, report, summary, zipped};
use crate::support::Folder;

/// A zip file of `a.ez`, whose bytes are `packed` by the method with this number.
fn zipped_by(method: u8, plain: &[u8], packed: &[u8]) -> Vec<u8> {
    let mut checksum = flate2::Crc::new();
    checksum.update(plain);
    let mut common = vec![21, 0, 0, 0, method, 0, 0, 0, 33, 0];
    for field in [checksum.sum(), packed.len() as u32, plain.len() as u32, "a.ez".len() as u32] {
        common.extend(field.to_le_bytes());
    }
    let local = [b"PK\x03\x04", &common[..], b"a.ez", packed].concat();
    let central = [b"PK\x01\x02\x15\0", &common[..], &[0; 14], b"a.ez"].concat();
    let [size, offset] = [&central, &local].map(|part| (part.len() as u32).to_le_bytes());
    [&local[..], &central, b"PK\x05\x06\0\0\0\0\x01\0\x01\0", &size, &offset, b"\0\0"].concat()
}

#[test]
fn a_sound_archive_is_read_or_named_and_never_called_damaged() {
    let right = RIGHT.as_bytes();
    // Deflate64 has the same uncompressed block as Deflate.
    let block = [&[1, right.len() as u8, 0, !(right.len() as u8), 255], right].concat();
    let folder = class(
        TWICE,
        &[
            ("deflate64.zip", &zipped_by(9, right, &block)),
            ("lzma.zip", &zipped_by(14, right, b"?")),
            ("seven.7z", b"7z\xbc\xaf\x27\x1c\0\x04"),
        ],
    );
    folder.write("hw/main.ez", importing("lib.ez"));
    folder.write("hw/lib.ez", LIBRARY);
    folder.write("right.ez", RIGHT);
    folder.shell(
        "tar czf class/gnu.tar.gz hw && tar cf class/pax.tar --format pax hw && gzip < right.ez > class/one.gz && \
         head -c 100 class/gnu.tar.gz > class/short.tgz && head -c 70000000 /dev/zero | gzip -1 > class/zeros.gz && \
         tar czf class.tgz -C class .",
    );
    let from_folder = summary(&report(&folder, "class"));
    insta::assert_snapshot!(from_folder);
    assert_eq!(summary(&report(&folder, "class.tgz")), from_folder);
    assert!(folder.shell("gfsc grade a.toml class/seven.7z").err.contains("it is a 7-Zip archive"));
}
