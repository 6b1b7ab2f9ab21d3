div r1,0,r1
load r0,1024,r1
scall 2
jmp 5,r0
