add r0 r1 5
jmp r31 show
end: jmp r0 end
show: scall 1
count: 0
