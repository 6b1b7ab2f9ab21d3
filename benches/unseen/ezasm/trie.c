// Builds a trie of made-up words, looks up many more, and walks it recursively to count the distinct words.
#include <stdio.h>
#include <stdlib.h>

struct node { int times; struct node *child[8]; };
static struct node *root;
static unsigned seed;

static int next_random(void) {
    seed = seed * 214013 + 2531011;
    return seed >> 16 & 32767;
}

static void make_word(int *p) {
    for (int n = next_random() % 5 + 3; n > 0; n--) *p++ = 'a' + next_random() % 8;
    *p = 0;
}

static struct node *new_node(void) { return calloc(1, sizeof(struct node)); }

static void insert(const int *p) {
    struct node *n = root;
    for (; *p; p++) {
        if (!n->child[*p - 'a']) n->child[*p - 'a'] = new_node();
        n = n->child[*p - 'a'];
    }
    n->times++;
}

static int lookup(const int *p) {
    struct node *n = root;
    for (; *p; p++) {
        n = n->child[*p - 'a'];
        if (!n) return 0;
    }
    return n->times;
}

static int count(const struct node *n) {
    int total = n->times > 0;
    for (int i = 0; i < 8; i++)
        if (n->child[i]) total += count(n->child[i]);
    return total;
}

int main(void) {
    int adds, lookups, word[16], found = 0;
    scanf("%d %d %u", &adds, &lookups, &seed);
    root = new_node();
    for (int i = 0; i < adds; i++) {
        make_word(word);
        insert(word);
    }
    for (int i = 0; i < lookups; i++) {
        make_word(word);
        if (lookup(word)) found++;
    }
    printf("found %d\ndistinct %d\n", found, count(root));
    return 0;
}
