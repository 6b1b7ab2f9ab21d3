.text
main:
  add $t0, $t1, $t2
  move $a0, $t0
  beq $t0, $zero, main
  sub $t0, $t0, $t1
  jal main
  syscall
