add r0,8,r1
add r2,r1,3
addi r2 r2 1
jmp end,r0
sub r1,1,r1
jmp end
load r1,r2,r3
42
end:
