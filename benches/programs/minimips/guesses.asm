# Looks up random keys in a sorted table by binary search, and prints how many were there and how many guesses it took.
# The table is at address 512. The input is its length, its entries, and the number of keys.
        scall 0
        add r1 r20 0            # r1 = length
        add r2 r0 0
read:   slt r3 r2 r1
        braz r3 ready
        scall 0
        store r20 r2 512
        add r2 r2 1
        jmp read
ready:  scall 0
        add r4 r20 0            # r4 = keys left
        add r5 r0 1             # r5 = seed
        add r6 r0 0             # r6 = found
        add r7 r0 0             # r7 = guesses
key:    load r3 r0 factor
        mul r5 r5 r3
        add r5 r5 12345
        shr r10 r5 16
        and r10 r10 8191
        jmp r31 find
        slt r3 r11 0
        branz r3 absent
        add r6 r6 1
absent: sub r4 r4 1
        branz r4 key
        add r20 r6 0
        scall 1
        add r20 r7 0
        scall 1
        stop

# r11 = the index of r10 in the table, or -1. Counts its guesses in r7.
find:   add r12 r0 0            # low
        sub r13 r1 1            # high
again:  sle r3 r12 r13
        braz r3 none
        add r7 r7 1
        add r11 r12 r13
        div r11 r11 2
        load r14 r11 512
        seq r3 r14 r10
        branz r3 back
        slt r3 r14 r10
        braz r3 lower
        add r12 r11 1
        jmp again
lower:  sub r13 r11 1
        jmp again
none:   sub r11 r0 1
back:   jmp r0 r31

factor: 1103515245
