; Prints a bit for each face that 200 throws of a die show, and how many are out of range. Then it gives no range.
        add r0,6,r2
        add r0,200,r3
throw:  scall 5
        slt r1,6,r4
        sle r0,r1,r5
        and r4,r5,r4
        seq r4,0,r4
        add r6,r4,r6
        add r0,1,r4
        shl r4,r1,r4
        or r7,r4,r7
        sub r3,1,r3
        branz r3,throw
        add r7,0,r1
        scall 1
        add r6,0,r1
        scall 1
        add r0,0,r2
        scall 5
