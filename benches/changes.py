"""Small changes to a program that take it off the compiler's best path, but should cost its hot loop little."""

from dataclasses import dataclass
from itertools import product
from pathlib import Path

import padded

OVERFLOW = "set r3 9223372036854775807\nadd r3 1\nsub r3 r3\n"
# The loop leaves a number in r0 that no range analysis shows, and the jump goes two on.
UNPREDICTED = (
    "set r0 1\nmul r0 75\nmod r0 65537\nadd r1 1\njne -3 r1 1000\n"
    f"sub r0 {pow(75, 1000, 65537) - 2}\njmp r0\nadd r0 1\nset r0 0\nset r1 0\n"
)
REWRITE = "load r28 r0 donor\nstore r28 r0 patch\npatch: add r27 r0 1\njmp r0 begin\ndonor: add r27 r0 2\nbegin:\n"
LIMIT = ("--max-steps", "1000000000000")

# These keep the positions of instructions as numbers, so nothing can be put in front of them.
FIXED_IN_PLACE = ("fib.gfs", "hanoi.gfs", "machine.gfs")


@dataclass
class Change:
    name: str
    suffix: str
    plain: str
    changed: str
    options: tuple[str, ...] = ()


def in_front(code: str, program: Path, options: tuple[str, ...] = ()) -> Change:
    text = program.read_text(encoding="utf-8")
    return Change(f"{program.parent.name}/{program.stem}", program.suffix, text, code + text, options)


def recursion(depth: int) -> str:
    """Each call takes two words of EzASM's stack. The `xor` keeps the recursion from becoming a loop."""
    return (
        f"move $a0 {depth}\ncall dive\nmove $r0 0\nj dived\n"
        "dive:\nbeq $a0 0 resurface\ndec $a0\ncall dive\nxor $r0 $r0 1\nresurface:\nreturn\ndived:\n"
    )


def cold_code() -> list[Change]:
    changes = []
    writers = ((".gfs", padded.gfs), (".ez", padded.ezasm))
    for (suffix, write), kernel, far in product(writers, ("sieve", "sort"), (False, True)):
        name = f"{kernel}{suffix}, helper {'far' if far else 'near'}"
        changes.append(Change(name, suffix, write(kernel, far, 0), write(kernel, far, 5000)))
    return changes


def by_kind(programs: Path) -> dict[str, list[Change]]:
    gfs = sorted(programs.glob("gfs/*.gfs"))
    movable = [program for program in gfs if program.name not in FIXED_IN_PLACE]
    minimips = [programs / f"minimips/{name}.asm" for name in ("heapsort", "matmul", "powers")]
    ezasm = [programs / f"ezasm/{name}.ez" for name in ("bst", "fib", "nbody", "queens", "quicksort")]
    return {
        "5,000 instructions of cold code around it": cold_code(),
        "One overflow past 64 bits": [in_front(OVERFLOW, program) for program in movable],
        "One computed jump that was not predicted": [in_front(UNPREDICTED, program) for program in movable],
        "One rewritten mini-MIPS instruction": [in_front(REWRITE, program) for program in minimips],
        "One recursion 140,000 deep": [in_front(recursion(140_000), program) for program in ezasm],
        "One recursion 600,000 deep": [in_front(recursion(600_000), program) for program in ezasm],
        "`--max-steps`": [in_front("", program, LIMIT) for program in gfs + minimips + ezasm],
    }


def hot_result(output: bytes) -> bytes:
    """The part of a program's output that cold code leaves alone."""
    return output.partition(b"424242")[2].split()[0] if output.count(b"424242\n") == 1 else output
