add r0,4,r1
scall 1
jmp r1,r0
