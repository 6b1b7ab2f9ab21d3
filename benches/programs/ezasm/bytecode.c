// Run a stack machine, whose program is read.
#include <stdio.h>

enum { PUSH, LOAD, STORE, ADD, MUL, XOR, DEC, JNZ, HALT };

static int code[64];
static unsigned stack[64], variables[16];

int main(void) {
  int length;
  scanf("%u %d", &variables[0], &length);
  for (int i = 0; i < length; i++) scanf("%d", &code[i]);
  int *pc = code;
  unsigned *sp = stack;
  for (;;) switch (*pc++) {
      case PUSH: *sp++ = *pc++; break;
      case LOAD: *sp++ = variables[*pc++]; break;
      case STORE: variables[*pc++] = *--sp; break;
      case ADD: sp--; sp[-1] += *sp; break;
      case MUL: sp--; sp[-1] *= *sp; break;
      case XOR: sp--; sp[-1] ^= *sp; break;
      case DEC: sp[-1]--; break;
      case JNZ: pc = *--sp ? code + *pc : pc + 1; break;
      case HALT: printf("%d\n", variables[1]); return 0;
    }
}
