# gfsc: --lang minimips
add r0,8,r1
sub r1,1,r1
jmp 0,r0
