; The target is read before the link is written, so two routines can hand control back and forth.
        add r0,other,r5
        jmp r5,r5
        add r0,2,r1
        scall 1
        jmp r5,r5
        stop
other:  add r0,1,r1
        scall 1
        jmp r5,r5
        add r5,0,r1
        scall 1
        jmp end,r0
end:
