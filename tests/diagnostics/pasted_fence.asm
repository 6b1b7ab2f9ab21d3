```
add r20 r0 1
scall 1
stop
```
