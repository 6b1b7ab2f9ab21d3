// Reads a walled maze, and answers shortest-path questions about it by breadth-first search.
#include <stdio.h>
#include <stdlib.h>

static int cells, *maze, *dist, *queue, step[4];

static int bfs(int from, int to) {
    for (int i = 0; i < cells; i++) dist[i] = -1;
    dist[from] = 0;
    int *head = queue, *tail = queue;
    *tail++ = from;
    while (head != tail) {
        int here = *head++, d = dist[here];
        if (here == to) return d;
        for (int k = 0; k < 4; k++) {
            int next = here + step[k];
            if (maze[next] != '#' && dist[next] < 0) {
                dist[next] = d + 1;
                *tail++ = next;
            }
        }
    }
    return -1;
}

int main(void) {
    int rows, cols, questions;
    scanf("%d %d", &rows, &cols);
    cells = rows * cols;
    maze = malloc(cells * sizeof(int));
    dist = malloc(cells * sizeof(int));
    queue = malloc(cells * sizeof(int));
    step[0] = 1, step[1] = -1, step[2] = cols, step[3] = -cols;
    for (int i = 0; i < cells; i++) {
        char c;
        scanf(" %c", &c);
        maze[i] = c;
    }
    scanf("%d", &questions);
    while (questions--) {
        int r1, c1, r2, c2;
        scanf("%d %d %d %d", &r1, &c1, &r2, &c2);
        printf("%d\n", bfs(r1 * cols + c1, r2 * cols + c2));
    }
    return 0;
}
