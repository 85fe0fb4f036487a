/* Letters between the runtimes of two ranks. Neither end ever blocks, since the
 * other may have gone back to the program. */

struct parcel {
    struct parcel *next;
    MPI_Request request;
    int incoming;
    wide content[1]; /* a letter and its body */
};

static struct parcel *parcels;

PRIVATE const void *body_of(const struct letter *letter)
{
    return letter + 1;
}

static struct parcel *new_parcel(int bytes)
{
    struct parcel *parcel = allocate(bytes + (int)sizeof *parcel, 1);

    parcel->next = parcels;
    return parcels = parcel;
}

/* Without a body, `bytes` zeros are sent. */
PRIVATE void post_letter(int to, enum letter_kind kind, unsigned epoch, const void *body, int bytes)
{
    int total = (int)sizeof(struct letter) + bytes;
    struct parcel *parcel = new_parcel(total);
    struct letter *letter = (void *)parcel->content;

    letter->kind = kind;
    letter->from = job.rank;
    letter->epoch = epoch;
    letter->bytes = bytes;
    if (body)
        __builtin_memcpy(letter + 1, body, (length)bytes);
    PMPI_Isend(letter, total, MPI_BYTE, to, TAG_MAIL, job.comm, &parcel->request);
    job.sent[to]++;
}

PRIVATE void post_to_others(enum letter_kind kind, unsigned epoch, const void *body, int bytes)
{
    int rank;

    for (rank = 0; rank < job.size; rank++)
        if (rank != job.rank)
            post_letter(rank, kind, epoch, body, bytes);
}

static void accept_letters(void)
{
    for (;;) {
        struct parcel *parcel;
        MPI_Status status;
        int found = 0, bytes = 0;

        PMPI_Iprobe(MPI_ANY_SOURCE, TAG_MAIL, job.comm, &found, &status);
        if (!found)
            return;
        PMPI_Get_count(&status, MPI_BYTE, &bytes);
        parcel = new_parcel(bytes);
        parcel->incoming = 1;
        PMPI_Irecv(parcel->content, bytes, MPI_BYTE, status.MPI_SOURCE, TAG_MAIL, job.comm, &parcel->request);
    }
}

/* Hands each letter that has come to its reader. A short letter may overtake a
 * long one, so those whose order matters carry an epoch. */
static void read_mail(void)
{
    struct parcel **link = &parcels, *finished = 0, *parcel;

    accept_letters();
    while ((parcel = *link) != 0) {
        int done = 0;

        PMPI_Test(&parcel->request, &done, MPI_STATUS_IGNORE);
        if (done) {
            *link = parcel->next;
            parcel->next = finished;
            finished = parcel;
        } else {
            link = &parcel->next;
        }
    }
    while ((parcel = finished) != 0) {
        const struct letter *letter = (const void *)parcel->content;

        finished = parcel->next;
        job.received += parcel->incoming ? 1u : 0u;
        if (parcel->incoming && readers[letter->kind])
            readers[letter->kind](letter);
        libc_free(parcel);
    }
}

PRIVATE void read_mail_for(double seconds)
{
    double until = PMPI_Wtime() + seconds;

    do {
        read_mail();
        libc_sched_yield();
    } while (PMPI_Wtime() < until);
}

/* Ends a receive on the private communicator, and says whether it took a message. */
PRIVATE int withdraw(MPI_Request *request)
{
    MPI_Status status;
    int cancelled = 0;

    PMPI_Cancel(request);
    PMPI_Wait(request, &status);
    PMPI_Test_cancelled(&status, &cancelled);
    job.received += cancelled ? 0u : 1u;
    return !cancelled;
}
