package libc

import (
	"strings"

	"mpidl/extract/m0"
)

// dependences says, of the functions whose models leave something open, what that
// depends on. The locale and the text of a pointer count as input.
var dependences = func() map[string]m0.Dependence {
	all := map[string]m0.Dependence{}
	for dependence, list := range map[m0.Dependence]string{
		m0.OnNothing: `memset memchr memrchr memmem memccpy mempcpy bcopy bzero bcmp strcpy strncpy stpcpy strcat strncat
			strdup strndup strchr strrchr strstr strcasestr strspn strcspn strpbrk strsep strtok_r index rindex
			basename dirname div ldiv lldiv modf frexp setenv putenv unsetenv getopt_long getopt_long_only
			MPI_Type_commit MPI_Type_free MPI_Group_free MPI_Op_free MPI_Op_create MPI_Get_version MPI_Query_thread
			MPI_Type_get_name MPI_Type_get_extent MPI_Type_extent MPI_Type_size_x MPI_Pack_size MPI_Pack MPI_Unpack
			MPI_Type_dup MPI_Type_vector MPI_Type_hvector MPI_Type_create_hvector MPI_Type_indexed MPI_Type_struct
			MPI_Type_create_struct MPI_Type_create_subarray MPI_Type_create_resized MPI_Reduce_local`,
		m0.OnItself: `strtok`,
		m0.OnInput: `fopen fopen64 fdopen opendir readdir open open64 access stat lstat fstat fgets fgetc getc getline getdelim
			fread read pread fscanf feof ferror fseek fseeko lseek rewind ftell ftello ungetc sscanf sprintf snprintf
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
	open := false
	result.Walk(func(e *m0.Expr) { open = open || e.Op == m0.Data })
	if open {
		result = b.Keep(result)
	}
	origin := &m0.Origin{Name: name, Depends: dependence}
	if strings.HasPrefix(name, "fopen") && len(args) > 1 {
		mode, known := b.literalText(args[1])
		origin.Writes = !known || !strings.HasPrefix(mode, "r")
	}
	if dependence < m0.OnProcess {
		origin.Args = Values(args)
	}
	for pc := first; pc < len(b.Fn.Code); pc++ {
		b.Fn.Code[pc].Origin = origin
	}
	return result
}
