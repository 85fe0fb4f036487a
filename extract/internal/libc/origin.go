package libc

import (
	"regexp"
	"slices"
	"strings"

	"mpidl/extract/m0"
)

// The functions that open a stream, that read raw bytes from one, and after which its position is not followed.
const (
	openers = `fopen fopen64 fdopen opendir open open64`
	readers = `readdir fgets fgetc getc getline getdelim fread read pread`
	movers  = `fileno dup dup2 freopen fsetpos vfscanf readv getw fgetwc fgetws getc_unlocked fgetc_unlocked fgets_unlocked fread_unlocked`
)

// ownVariable matches what launchers set for each process, such as PMI_RANK and SLURM_PROCID.
var ownVariable = regexp.MustCompile(`RANK|(PROC|LOCAL|NODE)ID|^HOSTNAME$|_PE$`)

// dependences says, of the functions whose models leave something open, what that
// depends on. The locale counts as input.
var dependences = func() map[string]m0.Dependence {
	all := map[string]m0.Dependence{}
	for dependence, list := range map[m0.Dependence]string{
		m0.OnNothing: `memset memchr memrchr memmem memccpy mempcpy bcopy bzero bcmp strcpy strncpy stpcpy strcat strncat
			strdup strndup strchr strrchr strstr strcasestr strspn strcspn strpbrk strsep strtok_r index rindex
			basename dirname div ldiv lldiv modf frexp getenv setenv putenv unsetenv getopt_long getopt_long_only
			MPI_Type_commit MPI_Type_free MPI_Group_free MPI_Op_free MPI_Op_create MPI_Get_version MPI_Query_thread
			MPI_Type_get_name MPI_Type_get_extent MPI_Type_extent MPI_Type_size_x MPI_Pack_size MPI_Pack MPI_Unpack
			MPI_Type_dup MPI_Type_vector MPI_Type_hvector MPI_Type_create_hvector MPI_Type_indexed MPI_Type_struct
			MPI_Type_create_struct MPI_Type_create_subarray MPI_Type_create_resized MPI_Type_hindexed
			MPI_Type_create_hindexed MPI_Type_create_indexed_block MPI_Type_create_hindexed_block MPI_Reduce_local`,
		m0.OnItself: `strtok`,
		m0.OnInput: openers + ` ` + readers + ` ` + movers + ` access stat lstat fstat
			fscanf feof ferror fseek fseeko lseek rewind ftell ftello ungetc sscanf sprintf snprintf
			strtol strtoul strtoll strtoull strtod __ctype_b_loc __ctype_tolower_loc __ctype_toupper_loc realpath`,
		m0.OnProcess: `getpid gettid gethostname uname sched_getcpu getrusage mkstemp tmpfile creat mkdir rmdir unlink remove
			rename write pwrite fwrite fsync ftruncate getchar scanf MPI_Get_processor_name`,
		m0.OnClock: `time clock gettimeofday clock_gettime times omp_get_wtime MPI_Wtime`,
	} {
		for name := range strings.FieldsSeq(list) {
			all[name] = dependence
		}
	}
	return all
}()

// NoteOrigin marks the instructions from first on as those of a call, and returns its
// result, which is fixed by them if it holds Data.
func (b *Caller) NoteOrigin(first int, name string, args []Argument, result *m0.Expr) *m0.Expr {
	name = strings.TrimPrefix(strings.TrimPrefix(name, "__builtin_"), "__isoc99_")
	dependence := dependences[name]
	if dependence == m0.OnUnknown {
		return result
	}
	origin := &m0.Origin{
		Name: name, Depends: dependence,
		Opens: slices.Contains(strings.Fields(openers), name), Reads: slices.Contains(strings.Fields(readers), name),
	}
	if origin.Private = b.whyPrivate(origin, args); name == "getenv" && origin.Private == "" {
		return result // its model says all
	}
	open := origin.Private != ""
	result.Walk(func(e *m0.Expr) { open = open || e.Op == m0.Data })
	if open {
		result = b.Keep(result)
	}
	if dependence < m0.OnProcess {
		origin.Args = Values(args)
	}
	for pc := first; pc < len(b.Fn.Code); pc++ {
		b.Fn.Code[pc].Origin = origin
	}
	return result
}

func (b *Caller) whyPrivate(call *m0.Origin, args []Argument) string {
	if len(args) == 0 {
		return ""
	}
	text, _ := b.literalText(args[0])
	switch {
	case call.Name == "getenv" && ownVariable.MatchString(text):
		return "the launcher sets " + text + " for each process"
	case call.Opens && (strings.HasPrefix(text, "/dev/") || strings.HasPrefix(text, "/proc/")):
		return "each process reads a " + text + " of its own"
	case (call.Name == "read" || call.Name == "fdopen") && args[0].Op == m0.Const:
		return "only one rank gets the standard input"
	case slices.Contains(strings.Fields(movers), call.Name):
		return "what " + call.Name + " does to a stream is not followed"
	case (call.Opens || call.Name == "access" || strings.HasSuffix(call.Name, "stat")) && !strings.HasPrefix(text, "/") && b.Symbols.Mentions("chdir", "fchdir"):
		return "each process may have changed to a folder of its own"
	case strings.HasSuffix(call.Name, "printf") && slices.ContainsFunc(args, b.printsAddress):
		return "an address is printed"
	case (call.Name == "open" || call.Name == "open64") && len(args) > 2: // only then has it a mode
		return "a file may be made"
	case strings.HasPrefix(call.Name, "fopen") && len(args) > 1:
		if mode, _ := b.literalText(args[1]); !strings.HasPrefix(mode, "r") || strings.Contains(mode, "+") {
			return "a file is opened to be written"
		}
	}
	return ""
}

func (b *Caller) printsAddress(format Argument) bool {
	text, _ := b.literalText(format)
	return strings.Contains(text, "%p")
}
