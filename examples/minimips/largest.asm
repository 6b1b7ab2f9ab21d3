# Reads numbers up to a 0, and prints the largest.
    scall 0
    add r1 r20 0
next:
    braz r20 done
    sle r2 r20 r1
    branz r2 skip
    add r1 r20 0
skip:
    scall 0
    jmp r0 next
done:
    add r20 r0 message
    scall 4
    add r20 r1 0
    scall 1
    stop
message:
    "The largest is "
