add r1 r0 8
sub r2 100 r1
load r3 r1 r2
mult r3 r1 r2
jmp r31 end
add r1 r0 8
end: stop
