package link

import (
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"mpidl/frontend"
)

var (
	// Common functions of ISO C, which reserves their names in every program.
	reserved = strings.Fields(`abort abs atof atoi atol atoll calloc clock exit _Exit free getenv labs llabs malloc qsort rand
		realloc srand strtod strtof strtol strtoll strtoul strtoull time fclose feof ferror fflush fgetc fgets fopen
		fprintf fputc fputs fread fscanf fwrite getc getchar perror printf putc putchar puts scanf snprintf sprintf
		sscanf vfprintf vprintf memcmp memcpy memmove memset strcat strcmp strcpy strlen strncmp strncpy raise
		acos asin atan atan2 cbrt ceil cos cosh exp exp2 fabs floor fmax fmin fmod hypot log log10 log2 lround pow
		rint round sin sinh sqrt tan tanh trunc isalpha isdigit isspace tolower toupper`)

	// Functions of POSIX that programs often call without their header. One that the
	// user declares may be the user's own.
	oftenUndeclared = strings.Fields(`access alloca close drand48 gethostname getopt getpid gettimeofday clock_gettime lrand48
		open random read sleep srand48 srandom stat strcasecmp strncasecmp usleep write _exit`)

	builtinPrefixes = []string{"__builtin_", "__sync_", "__atomic_", "__c11_atomic_", "__ccgo_"}
)

// InLibc reports whether d belongs to the C library or the compiler, and so
// makes no MPI call.
func InLibc(u *frontend.Unit, d *cc.Declarator) bool {
	name := d.Name()
	switch {
	case IsLibcName(name, !d.IsSynthetic()),
		slices.ContainsFunc(builtinPrefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) }):
		return true
	case strings.HasPrefix(name, "OMPI_C_") || strings.HasPrefix(name, "MPIR_"): // predefined callbacks
		return u.InSystemHeader(d.NameTok())
	}
	return u.InLibraryHeader(d.NameTok()) || declaresInLibrary(u, name)
}

func declaresInLibrary(u *frontend.Unit, name string) bool {
	return slices.ContainsFunc(u.AST.Scope.Nodes[name], func(n cc.Node) bool {
		d, ok := n.(*cc.Declarator)
		return ok && u.InLibraryHeader(d.NameTok())
	})
}

// IsLibcName reports whether a function is the C library's by its name alone, given
// whether the user's own code declares it.
func IsLibcName(name string, declared bool) bool {
	return slices.Contains(reserved, name) || !declared && slices.Contains(oftenUndeclared, name)
}
