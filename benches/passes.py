"""What each pass gains: the time of each program when that one pass is left out."""

import os
import statistics
import subprocess
from collections.abc import Callable, Sequence
from pathlib import Path

from timing import heading, require_same_output, row, side_by_side

# It works on machine code, so it has no `.ir` tests.
NOT_TESTED_AS_IR = ("polish",)
# The stages that follow these rely on them.
NOT_OPTIONAL = ("equalities", "inlining", "lower_fuel", "native_calls", "split", "target_prediction")


def names(root: Path) -> list[str]:
    """Every pass has a folder of tests."""
    tested = (path.name for path in (root / "tests/ir").iterdir() if path.is_dir())
    return sorted({*tested, *NOT_TESTED_AS_IR} - set(NOT_OPTIONAL))


def slowdowns(gfsc: Path, program: Path, feed: Path, passes: Sequence[str]) -> dict[str, float]:
    """The time without each pass over the usual time, for the passes that change this program's executable."""
    subprocess.run([gfsc, program, "-o", "usual"], check=True)
    changed = []
    for name in passes:
        subprocess.run([gfsc, program, "-o", name], check=True, env={**os.environ, "GFSC_WITHOUT": name})
        if Path(name).read_bytes() != Path("usual").read_bytes():
            changed.append(name)
    builds = [[f"./{name}"] for name in ("usual", *changed)]
    require_same_output(*builds, feed=feed)
    usual, *others = side_by_side(builds, 1, feed)
    return {name: time / usual for name, time in zip(changed, others, strict=True)}


def table(gfsc: Path, programs: Sequence[Path], input_of: Callable[[Path], Path], passes: Sequence[str]) -> None:
    ratios: dict[str, dict[str, float]] = {name: {} for name in passes}
    for program in programs:
        for name, ratio in slowdowns(gfsc, program, input_of(program), passes).items():
            ratios[name][f"{program.parent.name}/{program.stem}"] = ratio
    heading("Without", "Programs changed", "Geometric mean", "Worst", "In")
    for name, found in ratios.items():
        worst = max(found, key=found.__getitem__, default="")
        mean = statistics.geometric_mean(found.values() or [1])
        row(f"`{name}`", str(len(found)), f"{mean:.2f}", f"{found.get(worst, 1):.2f}", worst)
