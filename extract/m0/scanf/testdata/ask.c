/* Answers lines of the forms s|text|format, l|text|base and d|text|. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void) {
    char line[256];
    while (fgets(line, sizeof line, stdin)) {
        char *text = line + 2, *last = strchr(text, '|'), *end;
        unsigned long words[3] = {0};
        *last++ = 0;
        *strchr(last, '\n') = 0;
        if (line[0] == 's') {
            int result = sscanf(text, last, words, words + 1, words + 2);
            printf("%d %lx %lx %lx\n", result, words[0], words[1], words[2]);
            continue;
        }
        if (line[0] == 'l') {
            words[0] = strtol(text, &end, atoi(last));
        } else {
            double number = strtod(text, &end);
            memcpy(words, &number, sizeof number);
        }
        printf("%td %lx\n", end - text, words[0]);
    }
    return 0;
}
