# Sum the greatest common divisors of all pairs below 3000, calling a routine for each.
    add r1 r0 1
outer:
    add r2 r0 1
inner:
    add r4 r1 0
    add r5 r2 0
    jmp r31 gcd
    add r20 r20 r4
    add r2 r2 1
    slt r3 r2 3000
    branz r3 inner
    add r1 r1 1
    slt r3 r1 3000
    branz r3 outer
    scall 1
    stop
gcd:                    # of r4 and r5, into r4
    div r6 r4 r5
    mul r6 r6 r5
    sub r6 r4 r6
    add r4 r5 0
    add r5 r6 0
    branz r5 gcd
    jmp r0 r31
