"""Programs in which a hot loop and its helper are surrounded by cold code.

Size 0 has no cold code. The helper follows the hot loop or, if `far`, is at the end of the file. All cold code runs
once. The hot loop's result is on the line after the one that says 424242.
"""

import random

Lines = list[str]


def lines(text: str) -> Lines:
    return [line.strip() for line in text.replace("\n", ";").split(";") if line.strip()]


def size_of(code: Lines) -> int:
    return sum(not line.endswith(":") for line in code)


EZ_KERNELS: dict[str, tuple[str, str]] = {
    "sieve": (
        """hot:; move $s2 0; move $s4 0
        hot_round:; move $t0 $s0; add $s1 $s0 32768
        hot_clear:; store 0 0($t0); add $t0 $t0 4; blt $t0 $s1 hot_clear; move $s3 2
        hot_candidate:; sll $t0 $s3 2; add $t0 $t0 $s0; load $t1 0($t0); bne $t1 0 hot_next
        inc $s4; move $a0 $s3; call cross
        hot_next:; inc $s3; blt $s3 8192 hot_candidate; inc $s2; blt $s2 10000 hot_round; move $r0 $s4; return""",
        """cross:; sll $t1 $a0 2; add $t0 $s0 $t1
        cross_next:; add $t0 $t0 $t1; bge $t0 $s1 cross_done; store 1 0($t0); j cross_next
        cross_done:; return""",
    ),
    "sort": (
        """hot:; move $s2 0; move $s4 0; move $s5 1
        hot_round:; move $t0 $s0; add $s1 $s0 4000
        hot_fill:; mul $s5 $s5 75; mod $s5 $s5 65537; store $s5 0($t0); add $t0 $t0 4; blt $t0 $s1 hot_fill
        add $s3 $s0 4
        hot_insert:; move $a0 $s3
        hot_sink:; ble $a0 $s0 hot_placed; load $t0 -4($a0); load $t1 0($a0); ble $t0 $t1 hot_placed
        sub $a1 $a0 4; call swap; move $a0 $a1; j hot_sink
        hot_placed:; add $s3 $s3 4; blt $s3 $s1 hot_insert
        add $s4 $s4 2000($s0); inc $s2; blt $s2 500 hot_round; move $r0 $s4; return""",
        "swap:; load $t0 0($a0); load $t1 0($a1); store $t1 0($a0); store $t0 0($a1); return",
    ),
}
EZ_SHOW = "show:; printi $a0; printc '\\n'; return"


def ez_cold(name: str, rng: random.Random) -> Lines:
    """A routine that fills a small table at $s9, reduces it in one of three ways and reports."""
    count, factor, modulus = rng.randrange(5, 40), rng.randrange(3, 999), rng.randrange(50, 5000)
    reduce = rng.choice(
        [
            "add $s6 $s6 $t2",
            f"ble $t2 $s6 {name}_keep; move $s6 $t2; {name}_keep:",
            f"and $t3 $t2 1; beq $t3 0 {name}_even; xor $s6 $s6 $t2; j {name}_on; {name}_even:; inc $s6; {name}_on:",
        ]
    )
    return lines(f"""{name}:; push $s6; move $t0 0
        {name}_fill:; mul $t1 $t0 {factor}; add $t1 $t1 $s8; mod $t1 $t1 {modulus}; sll $t2 $t0 2; add $t2 $t2 $s9
        store $t1 0($t2); inc $t0; blt $t0 {count} {name}_fill
        move $s6 0; move $t0 $s9; add $t1 $s9 {4 * count}
        {name}_scan:; load $t2 0($t0); {reduce}; add $t0 $t0 4; blt $t0 $t1 {name}_scan
        add $s8 $s8 $s6; prints "{name} "; move $a0 $s6; call show; pop $s6; return""")


def ezasm(kernel: str, far: bool, size: int) -> str:
    rng = random.Random(1)
    hot, helper = map(lines, EZ_KERNELS[kernel])
    routines: list[Lines] = []
    while sum(size_of(routine) + 1 for routine in routines) + 40 < size:
        routines.append(ez_cold(f"task{len(routines)}", rng))
    half = len(routines) // 2
    calls = [f"call task{number}" for number in range(len(routines))]
    code = [
        *lines("alloc $s0 32768; alloc $s9 160"), *calls[:half],
        *lines("call hot; move $a0 424242; call show; move $a0 $r0; call show"), *calls[half:], "exit 0",
        *(line for routine in routines[:half] for line in routine), *hot, *([] if far else helper),
        *(line for routine in routines[half:] for line in routine), *lines(EZ_SHOW), *(helper if far else []),
    ]  # fmt: skip
    body = "".join(f"{line}\n" if line.endswith(":") else f"  {line}\n" for line in code)
    return f"# A hot {kernel} with a helper routine, in {size_of(code)} instructions.\n{body}"


# Cells: 0 the return address, 1 the round, 2 the result, 3 the seed, 4 the outer index, 5 the cold total, 8 to 47 the
# cold table, and from 64 the array. `call NAME` and `ret REGISTER` are the usual habit, which `assemble` spells out.
GFS_KERNELS: dict[str, tuple[str, str, int]] = {
    "sieve": (
        """hot_round:; set r0 64
        hot_clear:; store 0 r0; add r0 1; jne >hot_clear r0 8256; set r0 2
        hot_candidate:; set r1 r0; add r1 64; load r2 r1; jne >hot_next r2 0
        load r2 2; add r2 1; store r2 2; call cross
        hot_next:; add r0 1; jne >hot_candidate r0 8192
        load r0 1; add r0 1; store r0 1; jne >hot_round r0 10000""",
        """cross:; add r1 r0; set r2 r1; lt r2 8256; jeq >cross_done r2 0; store 1 r1; jmp >cross
        cross_done:; ret r2""",
        8256,
    ),
    "sort": (
        """store 1 3
        hot_round:; set r0 64; load r1 3
        hot_fill:; mul r1 75; mod r1 65537; store r1 r0; add r0 1; jne >hot_fill r0 1064; store r1 3; set r0 65
        hot_insert:; store r0 4
        hot_sink:; jeq >hot_placed r0 64; set r1 r0; sub r1 1; load r2 r1; load r3 r0; gt r2 r3; jeq >hot_placed r2 0
        call swap; set r0 r1; jmp >hot_sink
        hot_placed:; load r0 4; add r0 1; jne >hot_insert r0 1064
        load r0 2; load r1 564; add r0 r1; store r0 2
        load r0 1; add r0 1; store r0 1; jne >hot_round r0 500""",
        "swap:; load r2 r0; load r3 r1; store r3 r0; store r2 r1; ret r2",
        1064,
    ),
}
GFS_SHOW = "show:; log r1; load r2 5; add r2 r1; mod r2 1000003; store r2 5; ret r2"


def gfs_cold(name: str, rng: random.Random) -> Lines:
    """A section that fills a small table, reduces it in one of three ways and reports."""
    end, factor, modulus = 8 + rng.randrange(5, 40), rng.randrange(3, 999), rng.randrange(50, 5000)
    reduce = rng.choice(
        [
            "add r1 r2",
            f"set r3 r2; gt r3 r1; jeq >{name}_keep r3 0; set r1 r2; {name}_keep:",
            f"set r3 r2; mod r3 2; jeq >{name}_even r3 0; add r1 r2; jmp >{name}_on; {name}_even:; add r1 1; {name}_on:",
        ]
    )
    return lines(f"""set r0 8; load r3 5
        {name}_fill:; set r1 r0; mul r1 {factor}; add r1 r3; mod r1 {modulus}; store r1 r0; add r0 1
        jne >{name}_fill r0 {end}; set r0 8; set r1 0
        {name}_scan:; load r2 r0; {reduce}; add r0 1; jne >{name}_scan r0 {end}; call show""")


def assemble(code: Lines) -> Lines:
    """Expands calls and returns, and turns each `>label` into a distance."""
    flat: Lines = []
    labels: dict[str, int] = {}
    for line in code:
        word, _, operand = line.partition(" ")
        if line.endswith(":"):
            labels[line[:-1]] = len(flat)
        elif word == "call":
            flat += [f"store {len(flat) + 2} 0", f"jmp >{operand}"]
        elif word == "ret":
            flat += [f"load {operand} 0", f"sub {operand} {len(flat) + 2}", f"jmp {operand}"]
        else:
            flat.append(line)
    return [
        " ".join(str(labels[word[1:]] - position) if word[0] == ">" else word for word in line.split())
        for position, line in enumerate(flat)
    ]


def gfs(kernel: str, far: bool, size: int) -> str:
    rng = random.Random(1)
    hot, helper, cells = GFS_KERNELS[kernel]
    sections: list[Lines] = []
    while sum(size_of(section) + 1 for section in sections) + 50 < size:
        sections.append(gfs_cold(f"task{len(sections)}", rng))
    half = len(sections) // 2
    code = assemble([
        "mem" + " 0" * cells, *(line for section in sections[:half] for line in section),
        *lines(hot), *([] if far else ["jmp >after", *lines(helper), "after:"]), *lines("log 424242; load r1 2; call show"),
        *(line for section in sections[half:] for line in section), "halt", *lines(GFS_SHOW), *(lines(helper) if far else []),
    ])  # fmt: skip
    return f"-- A hot {kernel} with a helper routine, in {len(code)} instructions.\n" + "\n".join(code) + "\n"
