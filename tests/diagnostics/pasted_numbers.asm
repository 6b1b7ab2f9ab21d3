1. add r20 r0 1
2. scall 1
3. stop
