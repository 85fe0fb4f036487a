/* Reads a job from each line of the standard input, and answers with its outcome and the work left. */
#include <stdio.h>

#include "world.h"

struct job job;

/* A word comes after a '=', so that it may be empty. */
static bool read_word(char *word) {
    char text[MAX_WORD + 1];
    return scanf("%32s", text) == 1 && strcpy(word, text + 1);
}

static bool read_input(struct input *in) {
    if (!read_word(in->args[0]) || !read_word(in->args[1]) || !read_word(in->stdin_text) || !read_word(in->variable)) return false;
    in->argv[0] = "program";
    in->argv[1] = *in->args[0] ? in->args[0] : NULL;
    in->argv[2] = in->argv[1] && *in->args[1] ? in->args[1] : NULL;
    return scanf("%d %d", &in->random, &in->node) == 2;
}

int main(void) {
    make_coroutines();
    for (int program, buffering; scanf("%d %d %ld %d", &program, &buffering, &job.work, &job.size) == 4;) {
        job.program = &programs[program];
        job.buffering = buffering;
        for (int i = 0; i < job.size; i++)
            if (i == MAX_RANKS || !read_input(&job.inputs[i])) return 1;
        unsigned outcome = explore();
        printf("%u %ld\n", outcome, job.work);
        fflush(stdout);
    }
    return 0;
}
