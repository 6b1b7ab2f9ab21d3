// Copy a sentence backwards and count the vowels in the copy, 3,000,000 times.
#include <stdio.h>

static const int *volatile sentence = L"the quick brown fox jumps over the lazy dog";
static int copy[100];

int main(void) {
  int vowels = 0;
  for (int round = 0; round < 3000000; round++) {
    const int *text = sentence;
    int length = 0, *end = copy;
    while (text[length]) length++;
    while (length > 0) *end++ = text[--length];
    *end = 0;
    for (int *p = copy + (round & 60) / 4; *p; p++) vowels += *p == 'a' || *p == 'e' || *p == 'o' || *p == 'u';
  }
  printf("%d\n", vowels);
}
