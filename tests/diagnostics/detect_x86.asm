section .text
global _start
_start:
  mov eax, 1
  add eax, 2
  int 0x80
