// Toggle 8,000,000 random keys in a hash table with chains, and print how many are left.
#include <stdio.h>
#include <stdlib.h>

static struct node {
  int key;
  struct node *next;
} *table[4093];

static struct node **find(int key) {
  struct node **link = &table[key % 4093];
  while (*link && (*link)->key != key) link = &(*link)->next;
  return link;
}

static int toggle(int key) {
  struct node **link = find(key), *node = *link;
  if (node) {
    *link = node->next;
    free(node);
    return -1;
  }
  *link = malloc(sizeof *node);
  **link = (struct node){key, NULL};
  return 1;
}

int main(void) {
  unsigned seed = 5;
  int size = 0;
  for (int i = 0; i < 8000000; i++) size += toggle((seed = seed * 1664525 + 1013904223) >> 18);
  printf("%d\n", size);
}
