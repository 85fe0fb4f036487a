/* The call stack above a hook, from the tables that C++ exceptions use.
 *
 * A thread cannot leave its hook while another holds the record, so its stack can be
 * read from outside. A signal would do too, but would cut the program's sleeps short. */

#ifdef __x86_64__
enum { FRAME_REGISTER = 6, STACK_REGISTER = 7, RETURN_REGISTER = 16, SAVED_RULES = 4 };

enum whereabouts { KEPT, IN_FRAME, AT_ITSELF };

/* How to find the caller's frame at one address. */
struct rules {
    word base_register;
    long base_offset;
    int is_indirect; /* the frame's address is stored there, as in a function that aligns its stack */
    enum whereabouts frame_pointer;
    long frame_pointer_offset;
    int is_outermost;
};

struct reader {
    const unsigned char *at, *end;
    word address, code_unit;
    long data_unit;
    int pointer_size;
    struct rules rules, first, saved[SAVED_RULES];
    int saved_count;
};

/* Fails where a plain read would crash. */
static int peek(word address, word *value)
{
    struct stretch to, from;

    to.start = (word)value, from.start = address;
    to.size = from.size = sizeof *value;
    return libc_read_memory(libc_getpid(), &to, 1, &from, 1, 0) == (long)sizeof *value;
}

static word take_fixed(struct reader *r, int size)
{
    word value = 0;
    int i;

    for (i = 0; i < size; i++)
        value |= (word)*r->at++ << 8 * i;
    return value;
}

static word take_varying(struct reader *r, int is_signed)
{
    word value = 0;
    int shift = 0;

    do {
        value |= (word)(*r->at & 0x7f) << shift % 64;
        shift += 7;
    } while (*r->at++ & 0x80);
    return is_signed && shift < 64 && r->at[-1] & 0x40 ? value | ~0ul << shift : value;
}

static long take_offset(struct reader *r, int is_signed)
{
    return (long)(take_varying(r, is_signed) * (word)r->data_unit);
}

static void note_saved(struct reader *r, word which, long offset)
{
    if (which == FRAME_REGISTER)
        r->rules.frame_pointer = IN_FRAME, r->rules.frame_pointer_offset = offset;
}

static void note_restored(struct reader *r, word which)
{
    if (which == FRAME_REGISTER)
        r->rules.frame_pointer = r->first.frame_pointer, r->rules.frame_pointer_offset = r->first.frame_pointer_offset;
}

/* Of DWARF's expressions, compilers use "frame pointer + offset", with or without a load. */
static int take_expression(struct reader *r, long *offset, int loads)
{
    enum { FRAME_POINTER_PLUS = 0x76, LOAD_WORD = 6 };
    word size = take_varying(r, 0);
    const unsigned char *end = r->at + size;
    int is_known = *r->at++ == FRAME_POINTER_PLUS;

    if (is_known)
        *offset = (long)take_varying(r, 1);
    is_known = is_known && r->at + loads == end && (!loads || *r->at == LOAD_WORD);
    r->at = end;
    return is_known;
}

/* Follows one of DWARF's call frame instructions. Returns 0 for one that is not known. */
static int follow(struct reader *r)
{
    enum {
        NOTHING, ADVANCE_1 = 2, ADVANCE_2, ADVANCE_4, SAVED, RESTORED, UNDEFINED, REMEMBER = 10, RECALL, BASE, BASE_REGISTER,
        BASE_OFFSET, BASE_EXPRESSION, SAVED_AT_EXPRESSION, SAVED_SIGNED, ARGUMENT_BYTES = 0x2e,
        SHORT_ADVANCE = 0x40, SHORT_SAVED = 0x80, SHORT_RESTORED = 0xc0
    };
    int code = *r->at++;
    word which = (word)code & 0x3f;
    long offset;

    switch (code < SHORT_ADVANCE ? code : code & 0xc0) {
    case NOTHING: break;
    case SHORT_ADVANCE: r->address += which * r->code_unit; break;
    case ADVANCE_1: case ADVANCE_2: case ADVANCE_4: r->address += take_fixed(r, 1 << (code - ADVANCE_1)) * r->code_unit; break;
    case SHORT_SAVED: note_saved(r, which, take_offset(r, 0)); break;
    case SAVED: case SAVED_SIGNED: which = take_varying(r, 0), note_saved(r, which, take_offset(r, code == SAVED_SIGNED)); break;
    case SHORT_RESTORED: note_restored(r, which); break;
    case RESTORED: note_restored(r, take_varying(r, 0)); break;
    case UNDEFINED: r->rules.is_outermost |= take_varying(r, 0) == RETURN_REGISTER; break;
    case ARGUMENT_BYTES: take_varying(r, 0); break;
    case BASE_OFFSET: r->rules.base_offset = (long)take_varying(r, 0); break;
    case BASE: case BASE_REGISTER:
        r->rules.base_register = take_varying(r, 0), r->rules.is_indirect = 0;
        if (code == BASE)
            r->rules.base_offset = (long)take_varying(r, 0);
        break;
    case BASE_EXPRESSION:
        r->rules.base_register = FRAME_REGISTER, r->rules.is_indirect = 1;
        return take_expression(r, &r->rules.base_offset, 1);
    case SAVED_AT_EXPRESSION:
        if (take_varying(r, 0) != FRAME_REGISTER)
            return take_expression(r, &offset, 0), 1;
        r->rules.frame_pointer = AT_ITSELF;
        return take_expression(r, &r->rules.frame_pointer_offset, 0);
    case REMEMBER:
        return r->saved_count < SAVED_RULES && (r->saved[r->saved_count++] = r->rules, 1);
    case RECALL:
        return r->saved_count && (r->rules = r->saved[--r->saved_count], 1);
    default:
        return 0;
    }
    return 1;
}

static int follow_to(struct reader *r, word address)
{
    while (r->at < r->end && r->address <= address)
        if (!follow(r))
            return 0;
    return 1;
}

static void open_entry(struct reader *r, const unsigned char *entry)
{
    r->at = entry;
    r->end = entry + 4 + take_fixed(r, 4);
}

static int encoded_size(int encoding)
{
    return encoding & 7 ? 1 << ((encoding & 7) - 1) : 8;
}

/* Reads the entry that many functions have in common, up to its instructions. */
static int read_common(struct reader *r, const unsigned char *entry)
{
    const unsigned char *letter = entry + 9, *instructions;
    word size;

    open_entry(r, entry);
    r->at = letter + __builtin_strlen((const char *)letter) + 1;
    r->code_unit = take_varying(r, 0);
    r->data_unit = (long)take_varying(r, 1);
    if (take_varying(r, 0) != RETURN_REGISTER || *letter != 'z')
        return 0;
    size = take_varying(r, 0);
    instructions = r->at + size;
    r->pointer_size = 8;
    while (*++letter) {
        if (*letter == 'R')
            r->pointer_size = encoded_size(*r->at);
        else if (*letter == 'P')
            r->at += encoded_size(*r->at);
        else if (*letter != 'L')
            return 0;
        r->at++;
    }
    r->at = instructions;
    return 1;
}

static int find_rules(word address, struct rules *rules)
{
    enum { USUAL_INDEX = 0x3b031b01 }; /* version 1, with every field of four bytes */
    static struct reader blank;
    struct reader r = blank;
    struct location location;
    const int *index = locate(&location, address) ? (const int *)location.unwind_index : 0;
    const unsigned char *entry;
    int low = 0, high = index && index[0] == USUAL_INDEX ? index[2] : 0;
    word start, size;

    while (low < high) {
        int middle = (low + high) / 2;

        if ((word)index + (word)index[3 + 2 * middle] <= address)
            low = middle + 1;
        else
            high = middle;
    }
    if (!low)
        return 0;
    start = (word)index + (word)index[1 + 2 * low];
    entry = (const unsigned char *)((word)index + (word)index[2 + 2 * low]);
    r.at = entry + 4;
    if (!read_common(&r, entry + 4 - take_fixed(&r, 4)) || !follow_to(&r, 0))
        return 0;
    r.first = r.rules;
    open_entry(&r, entry);
    r.at += 4 + r.pointer_size;
    if (address - start >= take_fixed(&r, r.pointer_size))
        return 0;
    size = take_varying(&r, 0);
    r.at += size;
    r.address = start;
    if (!follow_to(&r, address))
        return 0;
    *rules = r.rules;
    return !rules->is_outermost && (rules->base_register == FRAME_REGISTER || rules->base_register == STACK_REGISTER);
}

static void add_callers(const struct frame *frame, struct stack *stack)
{
    word address = frame->at.address, top = frame->stack + 2 * sizeof top, pointer;
    struct rules rules;

    if (!peek(frame->stack, &pointer))
        return;
    while (stack->depth < MOST_FRAMES && find_rules(address - 1, &rules)) {
        word base = (rules.base_register == FRAME_REGISTER ? pointer : top) + (word)rules.base_offset;

        if ((rules.is_indirect && !peek(base, &base)) || base <= top || !peek(base - sizeof base, &address) || !address)
            return;
        if (rules.frame_pointer != KEPT &&
            !peek((rules.frame_pointer == IN_FRAME ? base : pointer) + (word)rules.frame_pointer_offset, &pointer))
            return;
        top = base;
        stack->addresses[stack->depth++] = address;
    }
}
#endif

/* An error handler may jump out of a call. That shows once the stack is used again. */
static int was_left(const struct frame *frame)
{
    word address = frame->at.address;

#ifdef __x86_64__
    peek(frame->stack + sizeof address, &address);
#endif
    return address != frame->at.address;
}

static void unwind(const struct frame *frame, struct stack *stack)
{
    int saved = *libc_errno();

    stack->addresses[0] = frame->at.address;
    stack->depth = 1;
#ifdef __x86_64__
    add_callers(frame, stack);
#endif
    *libc_errno() = saved;
}
