; Runs a one-dimensional cellular automaton on a ring of 400 cells, and prints the number of live cells in all the rows and in the last.
; The input is the rule and the number of steps. The cells are at 1 to 400, with a copy of each end at 0 and 401; the next row is at 501.
        scall 0
        add r1,0,r10            ; r10 = rule
        scall 0
        add r1,0,r11            ; r11 = steps left
        add r0,0,r12            ; r12 = live cells in all the rows
        add r0,1,r2
        store r0,200,r2
step:   braz r11,done
        load r0,400,r2          ; join the ends
        store r0,0,r2
        load r0,1,r2
        store r0,401,r2
        add r0,1,r3
cell:   load r3,-1,r4
        load r3,0,r5
        load r3,1,r6
        shl r4,2,r4
        shl r5,1,r5
        or r4,r5,r4
        or r4,r6,r4
        shr r10,r4,r4
        and r4,1,r4
        store r3,500,r4
        add r3,1,r3
        sle r3,400,r7
        branz r7,cell
        add r0,0,r13            ; r13 = live cells in this row
        add r0,1,r3
copy:   load r3,500,r4
        store r3,0,r4
        add r13,r4,r13
        add r3,1,r3
        sle r3,400,r7
        branz r7,copy
        add r12,r13,r12
        sub r11,1,r11
        jmp step,r0
done:   add r12,0,r1
        scall 1
        add r13,0,r1
        scall 1
        stop
