"""pack.py target/dist/TRIPLE/gfsc: makes its archive, the checksum of that, and its wheel.

Standard input is `cargo metadata` for that target.
"""

import hashlib
import json
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# The executables for Linux are static, so they need neither of these C libraries.
WHEEL_PLATFORMS = {
    "x86_64-unknown-linux-gnu": ["manylinux_2_17_x86_64", "manylinux2014_x86_64", "musllinux_1_1_x86_64"],
    "aarch64-unknown-linux-gnu": ["manylinux_2_17_aarch64", "manylinux2014_aarch64", "musllinux_1_1_aarch64"],
    "x86_64-pc-windows-gnu": ["win_amd64"],
}


@dataclass(frozen=True, order=True)
class Crate:
    name: str
    version: str
    licence: str
    description: str
    folder: Path


def read_crates(metadata: str) -> list[Crate]:
    """gfsc, and then every crate that it is built from."""
    graph = json.loads(metadata)
    nodes = {node["id"]: node for node in graph["resolve"]["nodes"]}
    used = [graph["resolve"]["root"]]
    for crate in used:
        for dependency in nodes[crate]["deps"]:
            is_linked = any(kind["kind"] is None for kind in dependency["dep_kinds"])
            if is_linked and dependency["pkg"] not in used:
                used.append(dependency["pkg"])
    crates = {}
    for package in graph["packages"]:
        folder = Path(package["manifest_path"]).parent
        crates[package["id"]] = Crate(
            package["name"], package["version"], package["license"], package["description"], folder
        )
    return [crates[used[0]], *sorted(crates[crate] for crate in used[1:])]


def notices(crates: list[Crate], target: str) -> str:
    """The licences of what is linked into gfsc, with each text once."""
    lines = ["gfsc includes Rust's standard library (MIT OR Apache-2.0) and these crates:", ""]
    holders: dict[str, list[str]] = {}
    for crate in crates:
        lines.append(f"{crate.name} {crate.version}: {crate.licence}")
        for path in sorted(crate.folder.iterdir()):
            if path.is_file() and path.name.upper().startswith(("LICEN", "COPYING", "NOTICE", "UNLICENSE")):
                holders.setdefault(path.read_text(encoding="utf-8", errors="replace"), []).append(crate.name)
    if "windows" in target:
        library, texts = "the start-up code of MinGW-w64", ["/usr/share/doc/mingw-w64-common/copyright"]
    else:
        library = "the GNU C Library (to link another version, build gfsc from its source)"
        texts = ["/usr/share/doc/libc6/copyright", "/usr/share/common-licenses/LGPL-2.1"]
    lines += ["", f"It also includes {library}."]
    for text in texts:
        holders[Path(text).read_text(encoding="utf-8", errors="replace")] = [library]
    for text, names in holders.items():
        lines += ["", "=" * 80, "For " + ", ".join(names), "", text]
    return "\n".join(lines)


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
