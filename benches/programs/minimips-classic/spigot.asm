; Prints pi in base 10000, a digit to a line, by the spigot method. The input is the number of lines (up to 72) and how often to work them out.
; Only the last time prints digits; a checksum of all the times follows.
        scall 0
        mul r1,14,r10           ; r10 = terms
        scall 0
        add r1,0,r11            ; r11 = times left
        add r0,0,r12            ; r12 = checksum
time:   add r0,1,r2
        add r0,2000,r3
fill:   store r2,0,r3
        add r2,1,r2
        sle r2,r10,r4
        branz r4,fill
        add r10,0,r5            ; r5 = terms still in use
        add r0,0,r6             ; r6 = digits held back
group:  add r0,0,r7             ; r7 = carry
        add r5,0,r2             ; r2 = i
term:   mul r7,r2,r7
        load r2,0,r3
        mul r3,10000,r3
        add r7,r3,r3            ; r3 = carry * i + a[i] * 10000
        mul r2,2,r8
        sub r8,1,r8             ; r8 = 2i - 1
        div r3,r8,r7
        mul r7,r8,r4
        sub r3,r4,r4
        store r2,0,r4           ; the remainder stays
        sub r2,1,r2
        branz r2,term
        div r7,10000,r3
        add r6,r3,r1
        mul r3,10000,r3
        sub r7,r3,r6
        mul r12,7,r12
        add r12,r1,r12
        seq r11,1,r4
        braz r4,quiet
        scall 1
quiet:  sub r5,14,r5
        branz r5,group
        sub r11,1,r11
        branz r11,time
        add r12,0,r1
        scall 1
        stop
