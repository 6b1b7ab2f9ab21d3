scall 2
div r1 r1 0
load r1 r0 2048
jmp r0 3000
