# Sieve the primes below 1900, 100,000 times, and print how many were found in all.
    load r5 r0 rounds
round:
    add r1 r0 2
    add r4 r0 1
mark:
    store r4 r1 flags
    add r1 r1 1
    slt r3 r1 1900
    branz r3 mark
    add r1 r0 2
candidate:
    load r3 r1 flags
    braz r3 next
    add r20 r20 1
    add r2 r1 r1
cross:
    slt r3 r2 1900
    braz r3 next
    store r0 r2 flags
    add r2 r2 r1
    jmp r0 cross
next:
    add r1 r1 1
    slt r3 r1 1900
    branz r3 candidate
    sub r5 r5 1
    branz r5 round
    scall 1
    stop
rounds:
    100000
flags:
