// Pass 20,000,000 numbers through a linked queue of 1,000 nodes, with malloc and free, and print a checksum.
#include <stdio.h>
#include <stdlib.h>

static struct node {
  unsigned value;
  struct node *next;
} *head, *tail;

static void enqueue(unsigned value) {
  struct node *node = malloc(sizeof *node);
  *node = (struct node){value, NULL};
  if (head) tail->next = node;
  else head = node;
  tail = node;
}

static unsigned dequeue(void) {
  struct node *node = head;
  unsigned value = node->value;
  head = node->next;
  free(node);
  return value;
}

int main(void) {
  unsigned count = 0, checksum = 0;
  for (; count < 1000; count++) enqueue(count);
  for (; count < 20000000; count++) {
    checksum += dequeue();
    enqueue(checksum ^ count);
  }
  printf("%d\n", (int)checksum);
}
