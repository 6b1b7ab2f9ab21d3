again: add r1,STEP,r1 ; A constant may come after its use, and takes no place.
STEP = 0xfffffff0
braz r0,#3
END=5
stop
scall 1
jmp END,r0
