.data
x: .word 5
.text
lw r20, 0(r1)
scall 1
stop
