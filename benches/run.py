#!/usr/bin/env python3
"""Measure gfsc: benches/run.py [PART...].

The parts are speed, unseen, gains, cliffs, interpreter, checks, profile, latency, growth, exact, grading, page and editor,
and the default is all. Needs cargo, gcc and clang, and for page Chromium.
docs/performance.md has the method and the results.
"""

import json
import multiprocessing
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import big
import changes
import classes
import editing
import passes
import to_c
from timing import NO_INPUT, Command, best, heading, measure, require_same_output, row, side_by_side

ROOT = Path(__file__).resolve().parent.parent
PROGRAMS = ROOT / "benches/programs"
GFSC = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve() / "release/gfsc"

# Many of the programs rely on these being zero, at which the checks would stop them.
UNSET_REGISTERS = {
    "ezasm": [f"{bank}{number}" for bank in ("s", "t", "fs", "ft") for number in range(10)] + ["a0", "a1", "a2", "r0"],
    "minimips": [f"r{number}" for number in range(1, 32)],
}
FILLERS = {
    "an array": "alloc $s0 32000000\nnext:\nstore 1 ($s0)\nstore 1 4($s0)\nadd $s0 $s0 8\ndec $t0\nbgt $t0 0 next",
    "blocks of 8 bytes": "next:\nmalloc $s0 8\nstore 1 ($s0)\nstore 1 4($s0)\ndec $t0\nbgt $t0 0 next",
    "open calls": "next:\ndec $t0\nbeq $t0 0 end\ncall next\nend:",
}


def programs(folder: Path = PROGRAMS) -> list[Path]:
    return sorted(path for path in folder.glob("*/*") if path.suffix in (".gfs", ".ez", ".asm", ".casm"))


def input_of(program: Path) -> Path:
    """What the shell command in NAME.gen prints, or nothing."""
    feed, generator = Path("input"), program.with_suffix(".gen")
    with feed.open("wb") as output:
        if generator.exists():
            subprocess.run(["sh", generator], stdout=output, check=True)
    return feed


def c_version(program: Path) -> Path:
    if (twin := program.with_suffix(".c")).exists():
        return twin
    Path("peer.c").write_text(to_c.translate(program.read_text(encoding="utf-8")), encoding="utf-8")
    return Path("peer.c")


def against_c(folder: Path) -> None:
    heading("Program", "gfsc (s)", "gcc -O2", "clang -O2", "Ratio")
    ratios: dict[str, list[float]] = {}
    for program in programs(folder):
        subprocess.run([GFSC, program, "-o", "ours"], check=True)
        for compiler in ("gcc", "clang"):
            subprocess.run([compiler, "-O2", "-w", c_version(program), "-o", f"by_{compiler}"], check=True)
        builds, feed = [["./ours"], ["./by_gcc"], ["./by_clang"]], input_of(program)
        require_same_output(*builds, feed=feed)
        ours, *peers = (cost.processor for cost in best(builds, feed=feed))
        row(f"{program.parent.name}/{program.stem}", *(f"{t:.3f}" for t in (ours, *peers)), f"{ours / min(peers):.2f}")
        kind = "Twins" if program.with_suffix(".c").exists() else "Translations"
        ratios.setdefault(kind, []).append(ours / min(peers))
    for name, found in ratios.items():
        print(f"\n{name}: geometric mean {statistics.geometric_mean(found):.2f}, worst {max(found):.2f}")


def speed() -> None:
    against_c(PROGRAMS)


def unseen() -> None:
    against_c(ROOT / "benches/unseen")


def gains() -> None:
    passes.table(GFSC, programs(), input_of, passes.names(ROOT))


def cost_of(change: changes.Change) -> float:
    """The changed program's time over the plain one's."""
    results = set()
    for name, text, options in (("plain", change.plain, ()), ("changed", change.changed, change.options)):
        source = Path(name + change.suffix)
        source.write_text(text, encoding="utf-8")
        subprocess.run([GFSC, source, *options, "-o", name], check=True)
        results.add(changes.hot_result(subprocess.check_output([f"./{name}"])))
    if len(results) != 1:
        sys.exit(f"the change alters what {change.name} prints")
    plain, changed = side_by_side([["./plain"], ["./changed"]], 1, NO_INPUT)
    return changed / plain


def cliffs() -> None:
    heading("Change", "Programs", "Geometric mean", "Worst", "In")
    for kind, variants in changes.by_kind(PROGRAMS).items():
        costs = {change.name: cost_of(change) for change in variants}
        worst, mean = max(costs, key=costs.__getitem__), statistics.geometric_mean(costs.values())
        row(kind, str(len(costs)), f"{mean:.2f}", f"{costs[worst]:.2f}", worst)


def interpreter() -> None:
    """The first 100 million steps of each program."""
    rates: dict[str, list[float]] = {}
    for program in programs():
        command: Command = [GFSC, "run", "--interpret", "--max-steps", "100000000", program, input_of(program)]
        subprocess.run(
            [*command, "--dump", "dump.json"], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=False
        )
        dump = json.loads(Path("dump.json").read_bytes())
        seconds = min(measure(command, dump["status"]).processor for _ in range(3))
        rates.setdefault(program.parent.name, []).append(seconds * 1e9 / dump["steps"])
    heading("Language", "Median (ns a step)", "Least", "Most")
    for language, found in rates.items():
        row(language, *(f"{rate:.1f}" for rate in (statistics.median(found), min(found), max(found))))


def slowdown(plain: Command, other: Command, status: int) -> float:
    """The processor time of `other` over that of `plain`, the least of 3 in turns. Both end with `status`."""
    rounds = [[measure(command, status) for command in (plain, other)] for _ in range(3)]
    plain_time = min(first.processor for first, _ in rounds)
    return min(second.processor for _, second in rounds) / plain_time


def print_slowdowns(times: dict[str, list[float]]) -> None:
    heading("Language", "Programs", "Median", "Worst")
    for language, found in times.items():
        row(language, str(len(found)), f"{statistics.median(found):.1f}", f"{max(found):.1f}")


def checks() -> None:
    """The first 20 million steps of each program, with `--checks` and without. Then the memory that they take."""
    times: dict[str, list[float]] = {}
    for program in programs():
        zeros = [f"--set={name}=0" for name in UNSET_REGISTERS.get(program.parent.name, [])]
        plain: Command = [GFSC, "run", "--interpret", "--max-steps", "20000000", *zeros, program, input_of(program)]
        checked: Command = [*plain, "--checks"]
        # Output that is held in memory here would count toward every later child's peak.
        trial = subprocess.run(checked, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, check=False)
        if "help: " in trial.stderr:
            print(f"{program.parent.name}/{program.stem} is left out: {trial.stderr.splitlines()[0]}")
            continue
        times.setdefault(program.parent.name, []).append(slowdown(plain, checked, trial.returncode))
    print_slowdowns(times)
    heading("32 MB as", "Peak MB", "With checks")
    for name, text in FILLERS.items():
        Path("fill.ez").write_text(f"move $t0 4000000\n{text}\nexit 0\n", encoding="utf-8")
        plain = [GFSC, "run", "--interpret", "--memory", "16000000", "fill.ez"]
        row(name, *(f"{measure(command).megabytes:.0f}" for command in (plain, [*plain, "--checks"])))


def profile() -> None:
    """The first 20 million steps of each program, profiled with a cache and plain. Then the memory for more steps."""
    times: dict[str, list[float]] = {}
    profiled: Command = [GFSC, "profile", "--cache", "ways=2", "-o", "report"]
    for program in programs():
        rest: Command = ["--max-steps", "20000000", program, input_of(program)]
        plain: Command = [GFSC, "run", "--interpret", *rest]
        trial = subprocess.run(plain, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=False)
        times.setdefault(program.parent.name, []).append(slowdown(plain, [*profiled, *rest], trial.returncode))
    print_slowdowns(times)
    heading("Calls that never return", "Peak MB at 1 million steps", "At 100 million")
    for name, text in (
        ("a.ez", "again:\ncall f\nf:\nadd $sp $sp 8\njump again\n"),
        ("a.asm", "again: jmp r31 again\n"),
    ):
        Path(name).write_text(text, encoding="utf-8")
        peaks = (measure([*profiled, name, "--max-steps", str(steps)], 124).megabytes for steps in (10**6, 10**8))
        row(name, *(f"{peak:.0f}" for peak in peaks))


def latency() -> None:
    program = PROGRAMS / "gfs/collatz.gfs"
    builds: dict[str, Command] = {
        "gfsc": [GFSC, program, "-o", "builtin"],
        "gfsc --linker cc": [GFSC, program, "--linker", "cc", "-o", "linked"],
        "gcc -O2": ["gcc", "-O2", "-w", c_version(program), "-o", "peer"],
    }
    heading("Building collatz", "Milliseconds", "Bytes")
    for (name, command), cost in zip(builds.items(), best(list(builds.values()), 30), strict=True):
        row(name, f"{cost.wall * 1000:.1f}", f"{Path(command[-1]).stat().st_size:,}")


def growth() -> None:
    generators: dict[str, Callable[[int], str]] = {
        "loops.gfs": lambda size: big.loops(size, calls=False),
        "calls.gfs": lambda size: big.loops(size, calls=True),
        "functions.ez": big.functions,
        "tangle.ez": big.tangle,
        "values.gfs": lambda size: big.values(10 * size),
    }
    heading("Program", "10,000 (s)", "100,000 (s)", "Factor", "Peak MB")
    for name, generate in generators.items():
        sources = [Path(f"{size}_{name}") for size in (10_000, 100_000)]
        for source, size in zip(sources, (10_000, 100_000), strict=True):
            source.write_text(generate(size), encoding="utf-8")
        small, large = best([[GFSC, source, "-o", "ours"] for source in sources], 3)
        require_same_output(["./ours"], [GFSC, "run", "--interpret", sources[1]])
        row(name, f"{small.wall:.2f}", f"{large.wall:.2f}", f"{large.wall / small.wall:.1f}", f"{large.megabytes:.0f}")


def exact() -> None:
    Path("factorial.gfs").write_text("set r1 1\nadd r0 1\nmul r1 r0\njne -2 r0 10000\nlog r1\n", encoding="utf-8")
    script = "import sys\nsys.set_int_max_str_digits(0)\np = 1\nfor n in range(1, 10001): p *= n\nprint(p)"
    runs: dict[str, Command] = {"gfsc run": [GFSC, "run", "factorial.gfs"], "Python": [sys.executable, "-c", script]}
    require_same_output(*runs.values())
    heading("10,000!", "Milliseconds")
    for name, cost in zip(runs, best(list(runs.values())), strict=True):
        row(name, f"{cost.wall * 1000:.0f}")


def grading() -> None:
    heading("Students", "Seconds", "Peak MB")
    for students in (100, 1000):
        right = classes.write(students, Path("sum.toml"), Path("class.zip"))
        cost = measure([GFSC, "grade", "sum.toml", "class.zip", "-o", "marks"])
        if not Path("marks").read_text(encoding="utf-8").endswith(f"{students} students, {right} with full marks\n"):
            sys.exit("the marks are wrong")
        row(f"{students:,}", f"{cost.wall:.1f}", f"{cost.megabytes:.0f}")


def page() -> None:
    subprocess.run([ROOT / ".ci/playground"], check=True, stdout=sys.stderr)
    heading("max-steps", "Command line (s)", "Page (s)", "Nine in ten marked (s)", "Longest pause (ms)")
    assignment, download = Path("sum.toml").resolve(), Path("class.zip").resolve()
    classes.write(200, assignment, download)
    cases = assignment.read_text(encoding="utf-8")
    for label, limit in (("The default", ""), ("5,000,000", "max-steps = 5_000_000\n")):
        assignment.write_text(limit + cases, encoding="utf-8")
        cost = measure([GFSC, "grade", assignment, download, "--format", "csv", "-o", "marks.csv"])
        script: Command = ["node", "--import", "tsx", "test/measure-class.ts", assignment, download]
        times = json.loads(subprocess.run(script, cwd=ROOT / "playground", check=True, stdout=subprocess.PIPE).stdout)
        if times["csv"].encode() != Path("marks.csv").read_bytes():
            sys.exit("the page's marks are not the command line's")
        row(label, f"{cost.wall:.1f}", f"{times['all']:.1f}", f"{times['most']:.1f}", f"{times['longestPause']:.0f}")


def editor() -> None:
    heading("10,000 lines", "Change (ms)", "gfsc check (ms)", "Ratio")
    for name, text in (("loops.gfs", big.loops(10_000, calls=False)), ("functions.ez", big.functions(10_000))):
        Path(name).write_text(text, encoding="utf-8")
        change, check = editing.change_and_check(GFSC, Path(name), 15)
        row(name, f"{change * 1000:.1f}", f"{check * 1000:.1f}", f"{change / check:.2f}")


def main() -> None:
    every = (speed, unseen, gains, cliffs, interpreter, checks, profile, latency, growth, exact, grading, page, editor)
    parts = {part.__name__: part for part in every}
    if not set(sys.argv[1:]) <= set(parts) or not all(map(shutil.which, ("cargo", "gcc", "clang"))):
        sys.exit(__doc__)
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for name in sys.argv[1:] or parts:
            # A command's peak memory starts at that of the process which starts it, so no part may inherit another's.
            part = multiprocessing.get_context("fork").Process(target=parts[name])
            part.start()
            part.join()
            if part.exitcode != 0:
                sys.exit(1)


if __name__ == "__main__":
    main()
