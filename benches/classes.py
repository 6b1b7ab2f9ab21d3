"""A class's download from Canvas, with the marks that it should get."""

import io
import zipfile
from pathlib import Path

CASES = 20
# It is just long enough for the report to list all who have it as the same.
RIGHT = (
    "readi $a0\nmove $t0 0\nmove $t1 $t0\nmove $r0 $t1\n"
    "more:\ncall step\nbgt $a0 0 more\nprinti $r0\nprintc 10\nexit\n"
    "step:\nadd $r0 $r0 $a0\ndec $a0\nreturn\n"
)


def zipped(name: str, pieces: list[bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive, archive.open(name, "w") as file:
        for piece in pieces:
            file.write(piece)
    return buffer.getvalue()


def failures() -> list[bytes]:
    """Each gets no points."""
    deep = RIGHT.encode()
    for _ in range(10):
        deep = zipped("deeper.zip", [deep])
    programs = [
        RIGHT.replace("dec $a0", ""),
        RIGHT.replace("dec $a0", "printi $r0"),
        RIGHT.replace("printi", "pirnti"),
        "again:\ncall again\n",
        'import "../../../etc/passwd"\n',
        "inc $t0\n" * 150_000,
    ]
    return [*(program.encode() for program in programs), deep, zipped("bomb.ez", [bytes(1 << 20)] * 200), deep[:90]]


def write(students: int, assignment: Path, download: Path) -> int:
    """Nine of every hundred fail. The last four cases take millions of steps. Gives the number with full marks."""
    sizes = [100 * case for case in range(1, CASES - 3)] + [400_000 + case for case in range(4)]
    signed = [(size * (size + 1) // 2 + 2**31) % 2**32 - 2**31 for size in sizes]
    cases = (f'[[case]]\ninput = "{size}"\noutput = "{total}"\n' for size, total in zip(sizes, signed, strict=True))
    assignment.write_text('version = 1\nlang = "ezasm"\n' + "".join(cases), encoding="utf-8")
    failing = failures()
    with zipfile.ZipFile(download, "w", zipfile.ZIP_DEFLATED) as archive:
        for student in range(students):
            work = failing[student % 100] if student % 100 < len(failing) else f"# {student}\n{RIGHT}".encode()
            archive.writestr(f"student{student}_{student}_{10_000 + student}_sum.ez", work)
    return sum(student % 100 >= len(failing) for student in range(students))
