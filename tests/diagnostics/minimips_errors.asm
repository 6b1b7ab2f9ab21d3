start: addi r1 r0 5
add r32 r0 1
add r1 r0 40000
add r1,5,r2
jmp start r31
load r1 r2 r3
braz r1 strat
scall start
1 2 3
r1x:
stop
