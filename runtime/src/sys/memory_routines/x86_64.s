// The memory routines for x86-64, in the System V convention. None touches the stack or a vector register.

// `rep movsb` is slow to start and cannot go backward quickly, so those copies are loops.
.Lmemmove:
    mov rcx, rdi
    sub rcx, rsi
    cmp rcx, rdx
    jb 2f
    neg rcx
    cmp rcx, rdx
    jae .Lmemcpy
    mov rax, rdi
    xor ecx, ecx
    jmp 8f
7:  mov r8, [rsi + rcx]
    mov [rdi + rcx], r8
    add rcx, 8
    sub rdx, 8
8:  cmp rdx, 8
    jae 7b
    add rsi, rcx
    add rdi, rcx
    jmp 22f
9:  movzx r8d, byte ptr [rsi]
    mov [rdi], r8b
    inc rsi
    inc rdi
22: sub rdx, 1
    jae 9b
    ret
.Lmemcpy:
    cmp rdx, 128
    jb 2f
    mov rax, rdi
    mov rcx, rdx
    rep movsb
    ret
3:  mov rcx, [rsi + rdx - 8]
    mov [rdi + rdx - 8], rcx
    sub rdx, 8
2:  cmp rdx, 8
    jae 3b
    jmp 5f
4:  movzx ecx, byte ptr [rsi + rdx]
    mov [rdi + rdx], cl
5:  sub rdx, 1
    jae 4b
    mov rax, rdi
    ret
.Lmemset:
    mov r8, rdi
    mov eax, esi
    mov rcx, rdx
    rep stosb
    mov rax, r8
    ret
.Lmemcmp:
    xor eax, eax
23: sub rdx, 1
    jb 24f
    movzx eax, byte ptr [rdi]
    movzx ecx, byte ptr [rsi]
    inc rdi
    inc rsi
    sub eax, ecx
    je 23b
24: ret
.Lstrlen:
    mov rax, -1
25: inc rax
    cmp byte ptr [rdi + rax], 0
    jne 25b
    ret
