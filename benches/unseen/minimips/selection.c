// Sorts lists of random numbers by selection sort, and prints the median of each. The input is the length and the number of lists.
#include <stdio.h>

static int array[1900];
static unsigned seed = 2718;

static int next_random(void) {
    seed = seed * 134775813 + 1;
    return seed >> 16 & 32767;
}

int main(void) {
    int n, lists;
    scanf("%d %d", &n, &lists);
    for (; lists != 0; lists--) {
        for (int i = 0; i < n; i++) array[i] = next_random();
        for (int i = 0; i < n - 1; i++) {
            int where = i, smallest = array[i];
            for (int j = i + 1; j < n; j++)
                if (array[j] < smallest) {
                    where = j;
                    smallest = array[j];
                }
            array[where] = array[i];
            array[i] = smallest;
        }
        printf("%d\n", array[n / 2]);
    }
    return 0;
}
