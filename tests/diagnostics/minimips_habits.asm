# gfsc: --lang minimips
        li $t0, 100000
        load r1, 4(r2)
        load r1 count
        add r1 5
        add r1 r0 'A'
        bgt r1 r2 done
        braz done r1
        mod r1 r2 r3
        jal done
        jmp r31
        print "done"
        syscall // the end
done:   jr $ra
count:  .word 0
