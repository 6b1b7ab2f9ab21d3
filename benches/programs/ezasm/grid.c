// Blur a grid whose size is read.
#include <stdio.h>
#include <stdlib.h>

int main(void) {
  int width, height, rounds;
  scanf("%d %d %d", &width, &height, &rounds);
  int *now = malloc(width * height * sizeof(int)), *next = malloc(width * height * sizeof(int));
  unsigned seed = 1;
  for (int i = 0; i < width * height; i++) {
    seed = seed * 1103515245 + 12345;
    now[i] = next[i] = seed >> 20;
  }
  while (rounds--) {
    for (int y = 1; y < height - 1; y++)
      for (int x = 1; x < width - 1; x++) {
        int i = y * width + x;
        next[i] = (4 * now[i] + now[i - 1] + now[i + 1] + now[i - width] + now[i + width]) / 8;
      }
    int *old = now;
    now = next;
    next = old;
  }
  printf("%d\n", now[5 * width + 5]);
}
