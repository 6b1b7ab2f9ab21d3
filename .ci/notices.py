"""notices.py TRIPLE: prints the licences of what is linked into gfsc.

Standard input is `cargo metadata` for that target.
"""

import json
import sys
from dataclasses import dataclass
from pathlib import Path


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


@dataclass(frozen=True)
class Library:
    name: str
    texts: list[str]


def c_library(target: str) -> Library | None:
    if "windows" in target:
        return Library("the start-up code of MinGW-w64", ["/usr/share/doc/mingw-w64-common/copyright"])
    if "linux" in target:
        name = "the GNU C Library (to link another version, build gfsc from its source)"
        return Library(name, ["/usr/share/doc/libc6/copyright", "/usr/share/common-licenses/LGPL-2.1"])
    return None


def notices(crates: list[Crate], target: str) -> str:
    """The licences of what is linked into gfsc, with each text once."""
    lines = ["gfsc includes Rust's standard library (MIT OR Apache-2.0) and these crates:", ""]
    holders: dict[str, list[str]] = {}
    for crate in crates:
        lines.append(f"{crate.name} {crate.version}: {crate.licence}")
        for path in sorted(crate.folder.iterdir()):
            if path.is_file() and path.name.upper().startswith(("LICEN", "COPYING", "NOTICE", "UNLICENSE")):
                holders.setdefault(path.read_text(encoding="utf-8", errors="replace"), []).append(crate.name)
    if library := c_library(target):
        lines += ["", f"It also includes {library.name}."]
        for text in library.texts:
            holders[Path(text).read_text(encoding="utf-8", errors="replace")] = [library.name]
    for text, names in holders.items():
        lines += ["", "=" * 80, "For " + ", ".join(names), "", text]
    return "\n".join(lines)


if __name__ == "__main__":
    sys.stdout.buffer.write(notices(read_crates(sys.stdin.read())[1:], sys.argv[1]).encode())
