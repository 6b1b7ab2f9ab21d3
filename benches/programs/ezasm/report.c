// Print a table of 1,000,000 rows: some text, two integers and a character in each.
#include <stdio.h>

int main(void) {
  for (int i = 0; i < 1000000; i++) printf("item %d has the value %d %c\n", i, (int)(i * 7919u), 'a' + i % 26);
}
