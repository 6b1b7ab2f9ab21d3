# Code is data: this prints the squares by raising the immediate of its own `add` each round.
    add r20 r0 0
    add r1 r0 6
step:
    add r20 r20 1       # becomes 3, 5, 7 and so on
    scall 1
    load r2 r0 step
    add r2 r2 2
    store r2 r0 step
    sub r1 r1 1
    branz r1 step
    stop
