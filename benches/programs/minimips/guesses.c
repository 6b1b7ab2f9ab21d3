// Looks up random keys in a sorted table by binary search, and prints how many were there and how many guesses it took.
#include <stdio.h>

static int table[1536], length, guesses;

static int find(int key) {
    int low = 0, high = length - 1;
    while (low <= high) {
        guesses++;
        int mid = (low + high) / 2;
        if (table[mid] == key) return mid;
        if (table[mid] < key) low = mid + 1;
        else high = mid - 1;
    }
    return -1;
}

int main(void) {
    int keys, found = 0;
    scanf("%d", &length);
    for (int i = 0; i < length; i++) scanf("%d", &table[i]);
    scanf("%d", &keys);
    unsigned seed = 1;
    for (; keys != 0; keys--) {
        seed = seed * 1103515245 + 12345;
        if (find(seed >> 16 & 8191) >= 0) found++;
    }
    printf("%d\n%d\n", found, guesses);
    return 0;
}
