add r1,r1,r1
add r1,r2,r3
scall 1
stop
