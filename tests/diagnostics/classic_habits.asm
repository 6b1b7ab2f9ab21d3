; gfsc: --lang minimips-classic
[top]   add r0,1,r1
>       add r0,1,r1
        mov r1, 5
        load r2, r1
        store r1, 4(r2)
        beq r1, r2, top
        jmp r31
        .word 5
