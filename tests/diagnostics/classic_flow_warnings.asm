load r1,0,r0
jmp twice,r31
wait: branz r1,wait
stop
twice: add r1,r1,r1
