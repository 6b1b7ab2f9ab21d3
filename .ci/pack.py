"""pack.py target/dist/TRIPLE/gfsc: makes its archive, the checksum of that, and its wheel.

Standard input is `cargo metadata` for that target.
"""

import hashlib
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from notices import Crate, notices, read_crates

ROOT = Path(__file__).resolve().parent.parent

# The executables for Linux are static, so they need neither of these C libraries.
WHEEL_PLATFORMS = {
    "x86_64-unknown-linux-gnu": ["manylinux_2_17_x86_64", "manylinux2014_x86_64", "musllinux_1_1_x86_64"],
    "aarch64-unknown-linux-gnu": ["manylinux_2_17_aarch64", "manylinux2014_aarch64", "musllinux_1_1_aarch64"],
    "x86_64-pc-windows-gnu": ["win_amd64"],
    "aarch64-apple-darwin": ["macosx_11_0_arm64"],
}


def write_licences(folder: Path, third_party: str) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name in ["LICENSE-APACHE", "LICENSE-MIT"]:
        shutil.copy(ROOT / name, folder)
    (folder / "LICENSE-THIRD-PARTY").write_text(third_party, encoding="utf-8")


def make_archive(executable: Path, gfsc: Crate, third_party: str, scratch: Path) -> None:
    target, dist = executable.parent.name, executable.parent.parent
    folder = scratch / f"gfsc-{gfsc.version}-{target}"
    write_licences(folder, third_party)
    shutil.copy(executable, folder)
    shutil.copy(ROOT / "README.md", folder)
    for name in ["docs", "examples"]:
        shutil.copytree(ROOT / name, folder / name)
    kind = "zip" if "windows" in target else "gztar"
    archive = Path(shutil.make_archive(str(dist / folder.name), kind, scratch, folder.name))
    digest = hashlib.sha256(archive.read_bytes()).hexdigest()
    (dist / f"{archive.name}.sha256").write_text(f"{digest}  {archive.name}\n")


def make_wheel(executable: Path, gfsc: Crate, third_party: str, scratch: Path) -> None:
    """It holds no Python: pip puts what is in `scripts` on the PATH."""
    folder, stem = scratch / "wheel", f"gfsc-{gfsc.version}"
    information, scripts = folder / f"{stem}.dist-info", folder / f"{stem}.data" / "scripts"
    write_licences(information / "licenses", third_party)
    scripts.mkdir(parents=True)
    shutil.copy(executable, scripts)
    metadata = [
        "Metadata-Version: 2.1",
        "Name: gfsc",
        f"Version: {gfsc.version}",
        f"Summary: {gfsc.description}",
        f"License: {gfsc.licence}",
        "Description-Content-Type: text/markdown",
        "",
        (ROOT / "README.md").read_text(encoding="utf-8"),
    ]
    (information / "METADATA").write_text("\n".join(metadata), encoding="utf-8")
    tags = "".join(f"Tag: py3-none-{platform}\n" for platform in WHEEL_PLATFORMS[executable.parent.name])
    (information / "WHEEL").write_text(f"Wheel-Version: 1.0\nGenerator: gfsc\nRoot-Is-Purelib: false\n{tags}")
    pack = [sys.executable, "-m", "wheel", "pack", str(folder), "--dest-dir", str(executable.parent.parent)]
    subprocess.run(pack, check=True)


def main() -> None:
    executable = Path(sys.argv[1]).resolve()
    gfsc, *others = read_crates(sys.stdin.read())
    third_party = notices(others, executable.parent.name)
    with tempfile.TemporaryDirectory() as scratch:
        make_archive(executable, gfsc, third_party, Path(scratch))
        make_wheel(executable, gfsc, third_party, Path(scratch))


if __name__ == "__main__":
    main()
