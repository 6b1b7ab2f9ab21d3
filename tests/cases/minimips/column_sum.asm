# For the pass `induction_variables`: fills a table of 20 rows of 7 with their places, and adds up the column that is read.
    scall 0
    add r1 r0 0
fill:
    store r1 r1 100
    add r1 r1 1
    slt r2 r1 140
    branz r2 fill
    add r1 r0 0
    add r4 r0 0
sum:
    mul r3 r1 7
    add r3 r3 r20
    load r3 r3 100
    add r4 r4 r3
    add r1 r1 1
    slt r2 r1 20
    branz r2 sum
    add r20 r4 0
    scall 1
    stop
