// Move a tower of 27 discs recursively, count the moves onto each peg, and print those onto the last.
#include <stdio.h>

static int moves[3];

static void hanoi(int height, int from, int to, int spare) {
  if (!height) return;
  hanoi(height - 1, from, spare, to);
  moves[to]++;
  hanoi(height - 1, spare, to, from);
}

int main(void) {
  hanoi(27, 0, 2, 1);
  printf("%d\n", moves[2]);
}
