; Prints six rows of Pascal's triangle. The row is in memory, from address 1.
        add r0,1,r2
        store r0,1,r2
row:    add r2,0,r3     ; r2 is the row's length, and r3 goes down it
cell:   load r3,0,r1
        scall 1
        load r3,1,r4    ; the next row has this cell added to the one after it
        add r4,r1,r4
        store r3,1,r4
        sub r3,1,r3
        braz r3,ended
        add r0,32,r1
        scall 4
        jmp cell,r0
ended:  add r0,10,r1
        scall 4
        add r2,1,r2
        sle r2,6,r4
        branz r4,row
