# Sorts lists of random numbers by selection sort, and prints the median of each. The input is the length and the number of lists.
        scall 0
        add r1 r20 0            # r1 = length
        scall 0
        store r20 r0 lists
list:   add r2 r0 0
fill:   jmp r31 random
        store r10 r2 array
        add r2 r2 1
        slt r3 r2 r1
        branz r3 fill

        add r2 r0 0             # r2 = i
outer:  sub r3 r1 1
        slt r3 r2 r3
        braz r3 sorted
        add r4 r2 0             # r4 = where the smallest is
        load r5 r2 array        # r5 = the smallest
        add r6 r2 1             # r6 = j
inner:  load r7 r6 array
        slt r3 r7 r5
        braz r3 keep
        add r4 r6 0
        add r5 r7 0
keep:   add r6 r6 1
        slt r3 r6 r1
        branz r3 inner
        load r7 r2 array        # swap it into place
        store r7 r4 array
        store r5 r2 array
        add r2 r2 1
        jmp outer

sorted: div r2 r1 2
        load r20 r2 array
        scall 1
        load r3 r0 lists
        sub r3 r3 1
        store r3 r0 lists
        branz r3 list
        stop

# r10 = a random number from 0 to 32767.
random: load r10 r0 seed
        load r11 r0 factor
        mul r10 r10 r11
        add r10 r10 1
        store r10 r0 seed
        shr r10 r10 16
        and r10 r10 32767
        jmp r0 r31

lists:  0
seed:   2718
factor: 134775813
array:  0                       # and the rest of memory
