# Move a tower of 27 discs recursively, count the moves onto each peg at 200 to 202, and print those onto the last.
# r29 is the stack pointer and r31 the link. r4 is the height, and r5 to r7 the pegs: from, to and spare.
    add r29 r0 2047
    add r4 r0 27
    add r5 r0 0
    add r6 r0 2
    add r7 r0 1
    jmp r31 hanoi
    load r20 r0 202
    scall 1
    stop
hanoi:
    braz r4 done
    sub r29 r29 5
    store r31 r29 0
    store r4 r29 1
    store r5 r29 2
    store r6 r29 3
    store r7 r29 4
    sub r4 r4 1
    add r8 r6 0
    add r6 r7 0
    add r7 r8 0
    jmp r31 hanoi
    load r6 r29 3
    load r8 r6 200
    add r8 r8 1
    store r8 r6 200
    load r4 r29 1
    sub r4 r4 1
    load r5 r29 4
    load r7 r29 2
    jmp r31 hanoi
    load r31 r29 0
    add r29 r29 5
done:
    jmp r0 r31
