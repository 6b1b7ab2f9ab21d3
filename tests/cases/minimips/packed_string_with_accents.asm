# The first word is negative, and the zero that ends the text has a word to itself.
addi r20 r0 packed
scall 4
stop
packed:
0xc3666163
0x0a2121a9
0
