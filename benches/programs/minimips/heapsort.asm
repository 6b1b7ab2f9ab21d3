# Heapsort 1,000 pseudo-random numbers at 501 to 1500, 5,000 times, and print a checksum.
# r10 is the seed, r11 the rounds left, r5 the size of the heap and r31 the link.
    add r11 r0 5000
    load r12 r0 factor
round:
    add r1 r0 1000
fill:
    mul r10 r10 r12
    add r10 r10 12345
    shr r2 r10 12
    store r2 r1 500
    sub r1 r1 1
    branz r1 fill
    add r5 r0 1000
    add r16 r0 500
build:
    add r4 r16 0
    jmp r31 sift
    sub r16 r16 1
    branz r16 build
take:
    load r1 r0 501
    load r2 r5 500
    store r2 r0 501
    store r1 r5 500
    sub r5 r5 1
    add r4 r0 1
    jmp r31 sift
    branz r5 take
    load r1 r0 1000
    add r20 r20 r1
    sub r11 r11 1
    branz r11 round
    scall 1
    stop
sift:                       # lets the element r4 sink
    add r6 r4 r4
    sle r9 r6 r5
    braz r9 settled
    load r7 r6 500
    slt r9 r6 r5
    braz r9 compare
    load r8 r6 501
    slt r9 r7 r8
    braz r9 compare
    add r6 r6 1
    add r7 r8 0
compare:
    load r8 r4 500
    slt r9 r8 r7
    braz r9 settled
    store r7 r4 500
    store r8 r6 500
    add r4 r6 0
    jmp r0 sift
settled:
    jmp r0 r31
factor:
    1103515245
