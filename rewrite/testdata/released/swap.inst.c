/* Written by mpidl-instrument. Edit the original, not this file. */
#line 1 "swap.c"
#include <mpi.h>

#define mpidl_INSTRUMENTED 1
#line 1 "<mpidl-runtime>"
#ifndef MPI_VERSION
#include <mpi.h>
#endif
#define mpidl_WEAK __attribute__((__weak__))
#define mpidl_PRIVATE static __attribute__((__unused__))
#define mpidl_QUOTE(mpidl_text) #mpidl_text
#define mpidl_LABEL(mpidl_prefix, mpidl_name) __asm__(mpidl_QUOTE(mpidl_prefix) mpidl_name)
#define mpidl_LIBC(mpidl_name) mpidl_LABEL(__USER_LABEL_PREFIX__, mpidl_name)
__extension__ typedef long long mpidl_wide;
__extension__ typedef unsigned long long mpidl_uwide;
typedef char mpidl_wide_has_64_bits[sizeof(mpidl_wide) == 8 ? 1 : -1];
extern void *mpidl_libc_fdopen(int, const char *) mpidl_LIBC("fdopen");
extern int mpidl_libc_fputs(const char *, void *) mpidl_LIBC("fputs");
extern int mpidl_libc_fflush(void *) mpidl_LIBC("fflush");
extern char *mpidl_libc_getenv(const char *) mpidl_LIBC("getenv");
extern int mpidl_libc_strcmp(const char *, const char *) mpidl_LIBC("strcmp");
struct mpidl_place {
const char *mpidl_file;
int mpidl_line;
};
enum mpidl_send_mode { mpidl_STANDARD, mpidl_SYNCHRONOUS, mpidl_READY };
enum { mpidl_DECLINED = -1 };
enum mpidl_op_kind {
mpidl_OP_NONE,
mpidl_OP_SEND,
mpidl_OP_RECEIVE,
mpidl_OP_STARTED,
mpidl_OP_GATE,
mpidl_OP_BLIND,
mpidl_OP_HANDSHAKE,
mpidl_OP_FINALIZE,
mpidl_OP_PASSED
};
enum mpidl_flow { mpidl_ALL_TO_ALL, mpidl_FROM_ROOT, mpidl_TO_ROOT, mpidl_UNSURE };
enum { mpidl_NO_ROOT = -0x7fff };
struct mpidl_transfer {
int mpidl_count;
MPI_Datatype mpidl_type;
int mpidl_peer, mpidl_tag;
MPI_Comm mpidl_comm;
};
struct mpidl_collective {
MPI_Comm mpidl_comm;
enum mpidl_flow mpidl_flow;
int mpidl_root, mpidl_count;
MPI_Datatype mpidl_type;
MPI_Op mpidl_reduction;
};
struct mpidl_site;
struct mpidl_site_state;
struct mpidl_shared {
int mpidl_started, mpidl_watching;
const char *mpidl_call;
struct mpidl_place mpidl_coming, mpidl_here, mpidl_finalized_at;
int (*mpidl_send)(enum mpidl_send_mode, const void *, const struct mpidl_transfer *);
int (*mpidl_receive)(void *, const struct mpidl_transfer *, MPI_Status *);
int (*mpidl_exchange)(const void *, const struct mpidl_transfer *, void *, const struct mpidl_transfer *, MPI_Status *);
int (*mpidl_replace)(void *, const struct mpidl_transfer *, const struct mpidl_transfer *, MPI_Status *);
void (*mpidl_await_message)(const struct mpidl_transfer *);
void (*mpidl_posted)(enum mpidl_op_kind, const struct mpidl_transfer *, MPI_Request);
void (*mpidl_posted_collective)(const struct mpidl_collective *, MPI_Request);
void (*mpidl_await_requests)(int, const MPI_Request *, int);
int (*mpidl_hold)(int, const MPI_Request *);
void (*mpidl_settle)(int, const MPI_Request *);
void (*mpidl_enter)(const struct mpidl_collective *);
void (*mpidl_enter_window)(MPI_Win);
void (*mpidl_leave)(MPI_Comm);
void (*mpidl_check)(const struct mpidl_site *, int, struct mpidl_site_state *, mpidl_uwide);
void (*mpidl_profiled)(void);
};
extern __attribute__((__visibility__("default"))) struct mpidl_shared mpidl_shared;
mpidl_WEAK struct mpidl_shared mpidl_shared;
mpidl_PRIVATE void mpidl_put_error(const char *mpidl_text)
{
static void *mpidl_stream;
if (!mpidl_stream)
mpidl_stream = mpidl_libc_fdopen(2, "w");
if (mpidl_stream) {
mpidl_libc_fputs(mpidl_text, mpidl_stream);
mpidl_libc_fflush(mpidl_stream);
}
}
mpidl_PRIVATE void mpidl_note_absence(void)
{
const char *mpidl_mode = mpidl_libc_getenv("MPIDL");
int mpidl_running = 0, mpidl_ended = 0, mpidl_rank = 0;
PMPI_Initialized(&mpidl_running);
PMPI_Finalized(&mpidl_ended);
if (!mpidl_running || mpidl_ended || __atomic_exchange_n(&mpidl_shared.mpidl_started, 1, __ATOMIC_RELAXED))
return;
PMPI_Comm_rank(MPI_COMM_WORLD, &mpidl_rank);
if (mpidl_rank == 0 && !(mpidl_mode && mpidl_libc_strcmp(mpidl_mode, "off") == 0))
mpidl_put_error("mpidl-instrument: note: the run-time checks are off: "
"the file that calls MPI_Init is not instrumented\n");
}
#define mpidl_SHARED_FUNCTION(mpidl_type, mpidl_name, mpidl_parameters) \
extern mpidl_type mpidl_name mpidl_parameters; \
mpidl_WEAK mpidl_type mpidl_name mpidl_parameters
#define mpidl_STUB(mpidl_name, mpidl_parameters) mpidl_SHARED_FUNCTION(int, mpidl_name, mpidl_parameters)
#define mpidl_WATCHED(mpidl_stub) (mpidl_called_at(__FILE__, __LINE__), mpidl_stub)
extern int mpidl_start_runtime(int mpidl_result);
mpidl_SHARED_FUNCTION(void, mpidl_called_at, (const char *mpidl_file, int mpidl_line))
{
if (mpidl_shared.mpidl_watching) {
mpidl_shared.mpidl_coming.mpidl_file = mpidl_file;
mpidl_shared.mpidl_coming.mpidl_line = mpidl_line;
}
}
mpidl_SHARED_FUNCTION(int, mpidl_watching, (const char *mpidl_call))
{
if (mpidl_shared.mpidl_watching) {
mpidl_shared.mpidl_call = mpidl_call;
mpidl_shared.mpidl_here = mpidl_shared.mpidl_coming;
mpidl_shared.mpidl_coming.mpidl_file = 0;
} else if (!mpidl_shared.mpidl_started) {
mpidl_note_absence();
}
return mpidl_shared.mpidl_watching;
}
#define mpidl_ADDRESSES(mpidl_call, mpidl_twin) \
static void (*volatile mpidl_address[2])(void) = {(void (*)(void))mpidl_call, (void (*)(void))mpidl_twin}
#define mpidl_PROFILED (mpidl_address[0] != mpidl_address[1])
#define mpidl_REPLACEABLE (!mpidl_PROFILED || (mpidl_shared.mpidl_profiled(), 0))
#define mpidl_TRANSFER(mpidl_t, mpidl_n, mpidl_datatype, mpidl_rank, mpidl_label, mpidl_communicator) \
(mpidl_t.mpidl_count = mpidl_n, mpidl_t.mpidl_type = mpidl_datatype, mpidl_t.mpidl_peer = mpidl_rank, mpidl_t.mpidl_tag = mpidl_label, mpidl_t.mpidl_comm = mpidl_communicator, &mpidl_t)
#define mpidl_COLLECTIVE(mpidl_c, mpidl_communicator, mpidl_direction, mpidl_origin, mpidl_n, mpidl_datatype, mpidl_operation) \
(mpidl_c.mpidl_comm = mpidl_communicator, mpidl_c.mpidl_flow = mpidl_direction, mpidl_c.mpidl_root = mpidl_origin, mpidl_c.mpidl_count = mpidl_n, mpidl_c.mpidl_type = mpidl_datatype, \
mpidl_c.mpidl_reduction = mpidl_operation, &mpidl_c)
#define mpidl_BLOCKING_SEND(mpidl_name, mpidl_call, mpidl_twin, mpidl_mode) \
mpidl_ADDRESSES(mpidl_call, mpidl_twin); \
struct mpidl_transfer mpidl_t; \
if (mpidl_watching(mpidl_name) && mpidl_REPLACEABLE) \
return mpidl_shared.mpidl_send(mpidl_mode, mpidl_buffer, mpidl_TRANSFER(mpidl_t, mpidl_count, mpidl_type, mpidl_peer, mpidl_tag, mpidl_comm)); \
return mpidl_call(mpidl_buffer, mpidl_count, mpidl_type, mpidl_peer, mpidl_tag, mpidl_comm)
#define mpidl_POSTING(mpidl_name, mpidl_call, mpidl_kind) \
struct mpidl_transfer mpidl_t; \
int mpidl_result = mpidl_call(mpidl_buffer, mpidl_count, mpidl_type, mpidl_peer, mpidl_tag, mpidl_comm, mpidl_request); \
if (mpidl_watching(mpidl_name) && mpidl_result == MPI_SUCCESS) \
mpidl_shared.mpidl_posted(mpidl_kind, mpidl_TRANSFER(mpidl_t, mpidl_count, mpidl_type, mpidl_peer, mpidl_tag, mpidl_comm), *mpidl_request); \
return mpidl_result
enum mpidl_awaited { mpidl_AWAIT_NONE, mpidl_AWAIT_ANY, mpidl_AWAIT_ALL };
#define mpidl_COMPLETING(mpidl_name, mpidl_call, mpidl_n, mpidl_awaited) \
int mpidl_held, mpidl_result; \
if (!mpidl_watching(mpidl_name) || !mpidl_requests) \
return mpidl_call; \
if (mpidl_awaited != mpidl_AWAIT_NONE) \
mpidl_shared.mpidl_await_requests(mpidl_n, mpidl_requests, mpidl_awaited == mpidl_AWAIT_ALL); \
mpidl_held = mpidl_shared.mpidl_hold(mpidl_n, mpidl_requests); \
mpidl_result = mpidl_call; \
mpidl_shared.mpidl_settle(mpidl_held, mpidl_requests); \
return mpidl_result
#define mpidl_GATED_MAKING(mpidl_name, mpidl_call, mpidl_direction, mpidl_origin, mpidl_n, mpidl_datatype, mpidl_operation, mpidl_made) \
struct mpidl_collective mpidl_c; \
int mpidl_result; \
if (!mpidl_watching(mpidl_name)) \
return mpidl_call; \
mpidl_shared.mpidl_enter(mpidl_COLLECTIVE(mpidl_c, mpidl_comm, mpidl_direction, mpidl_origin, mpidl_n, mpidl_datatype, mpidl_operation)); \
mpidl_result = mpidl_call; \
mpidl_shared.mpidl_leave(mpidl_result == MPI_SUCCESS ? mpidl_made : MPI_COMM_NULL); \
return mpidl_result
#define mpidl_GATED(mpidl_name, mpidl_call, mpidl_direction, mpidl_origin, mpidl_n, mpidl_datatype, mpidl_operation) \
mpidl_GATED_MAKING(mpidl_name, mpidl_call, mpidl_direction, mpidl_origin, mpidl_n, mpidl_datatype, mpidl_operation, MPI_COMM_NULL)
#define mpidl_GATED_UNSIZED(mpidl_name, mpidl_call, mpidl_direction, mpidl_origin) mpidl_GATED(mpidl_name, mpidl_call, mpidl_direction, mpidl_origin, 1, MPI_BYTE, MPI_OP_NULL)
#define mpidl_CONSTRUCTOR(mpidl_name, mpidl_call, mpidl_direction) mpidl_GATED_MAKING(mpidl_name, mpidl_call, mpidl_direction, mpidl_NO_ROOT, 1, MPI_BYTE, MPI_OP_NULL, *mpidl_made)
#define mpidl_GATED_ON_WINDOW(mpidl_name, mpidl_call, mpidl_window) \
int mpidl_result; \
if (!mpidl_watching(mpidl_name)) \
return mpidl_call; \
mpidl_shared.mpidl_enter_window(mpidl_window); \
mpidl_result = mpidl_call; \
mpidl_shared.mpidl_leave(MPI_COMM_NULL); \
return mpidl_result
#define mpidl_STARTING(mpidl_name, mpidl_call, mpidl_origin) \
struct mpidl_collective mpidl_c; \
int mpidl_result = mpidl_call; \
if (mpidl_watching(mpidl_name) && mpidl_result == MPI_SUCCESS) \
mpidl_shared.mpidl_posted_collective(mpidl_COLLECTIVE(mpidl_c, mpidl_comm, mpidl_UNSURE, mpidl_origin, 1, MPI_BYTE, MPI_OP_NULL), *mpidl_request); \
return mpidl_result
#define mpidl_MESSAGE mpidl_buffer, int mpidl_count, MPI_Datatype mpidl_type, int mpidl_peer, int mpidl_tag, MPI_Comm mpidl_comm
#define mpidl_OUT const void *mpidl_out, int mpidl_out_count, MPI_Datatype mpidl_out_type
#define mpidl_IN void *mpidl_in, int mpidl_in_count, MPI_Datatype mpidl_in_type
#define mpidl_OUT_V const void *mpidl_out, const int *mpidl_out_counts, const int *mpidl_out_offsets, MPI_Datatype mpidl_out_type
#define mpidl_IN_V void *mpidl_in, const int *mpidl_in_counts, const int *mpidl_in_offsets, MPI_Datatype mpidl_in_type
#define mpidl_OUT_W const void *mpidl_out, const int *mpidl_out_counts, const int *mpidl_out_offsets, const MPI_Datatype *mpidl_out_type
#define mpidl_IN_W void *mpidl_in, const int *mpidl_in_counts, const int *mpidl_in_offsets, const MPI_Datatype *mpidl_in_type
#define mpidl_REDUCED const void *mpidl_out, void *mpidl_in, int mpidl_count, MPI_Datatype mpidl_type, MPI_Op mpidl_op
#define mpidl_REDUCED_V const void *mpidl_out, void *mpidl_in, const int *mpidl_count, MPI_Datatype mpidl_type, MPI_Op mpidl_op
#define mpidl_OUT_ARGS mpidl_out, mpidl_out_count, mpidl_out_type
#define mpidl_IN_ARGS mpidl_in, mpidl_in_count, mpidl_in_type
#define mpidl_OUT_V_ARGS mpidl_out, mpidl_out_counts, mpidl_out_offsets, mpidl_out_type
#define mpidl_IN_V_ARGS mpidl_in, mpidl_in_counts, mpidl_in_offsets, mpidl_in_type
#define mpidl_REDUCED_ARGS mpidl_out, mpidl_in, mpidl_count, mpidl_type, mpidl_op
mpidl_STUB(mpidl_stub_Recv, (void *mpidl_MESSAGE, MPI_Status *mpidl_status))
{
mpidl_ADDRESSES(MPI_Recv, PMPI_Recv);
struct mpidl_transfer mpidl_t;
if (mpidl_watching("MPI_Recv")) {
if (!mpidl_PROFILED)
return mpidl_shared.mpidl_receive(mpidl_buffer, mpidl_TRANSFER(mpidl_t, mpidl_count, mpidl_type, mpidl_peer, mpidl_tag, mpidl_comm), mpidl_status);
mpidl_shared.mpidl_await_message(mpidl_TRANSFER(mpidl_t, 0, MPI_BYTE, mpidl_peer, mpidl_tag, mpidl_comm));
}
return MPI_Recv(mpidl_buffer, mpidl_count, mpidl_type, mpidl_peer, mpidl_tag, mpidl_comm, mpidl_status);
}
mpidl_STUB(mpidl_stub_Ssend, (const void *mpidl_MESSAGE))
{
mpidl_BLOCKING_SEND("MPI_Ssend", MPI_Ssend, PMPI_Ssend, mpidl_SYNCHRONOUS);
}
#ifndef MPI_Recv
#define MPI_Recv mpidl_WATCHED(mpidl_stub_Recv)
#endif
#ifndef MPI_Ssend
#define MPI_Ssend mpidl_WATCHED(mpidl_stub_Ssend)
#endif
#line 2 "swap.c"
void swap(int rank, int tag)
{
    if (rank == 0)
        MPI_Ssend(0, 0, MPI_INT, 1, tag, MPI_COMM_WORLD);
    else
        MPI_Recv(0, 0, MPI_INT, 0, 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}
