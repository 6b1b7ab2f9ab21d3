; Reads two numbers, and prints their greatest common divisor.
        scall 0
        add r1,0,r2
        scall 0
        jmp gcd,r31
        scall 1
        stop

; r1 = gcd(r1, r2), by Euclid's method. Changes r2 and r3.
gcd:    braz r2,done
        div r1,r2,r3
        mul r3,r2,r3
        sub r1,r3,r3
        add r2,0,r1
        add r3,0,r2
        jmp gcd,r0
done:   jmp r31,r0
