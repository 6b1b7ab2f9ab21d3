r7:     add r0,40000,r1
r2d2:   add r0,1,r32
        jmp -1,r0
        braz r1,r2
        scall r2d2
        and r1,0xFF00,r1
        jmp nowhere,r0
