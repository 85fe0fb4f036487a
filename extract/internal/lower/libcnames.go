package lower

import (
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"mpidl/frontend"
)

type nameSet map[string]bool

func names(list string) nameSet {
	set := nameSet{}
	for name := range strings.FieldsSeq(list) {
		set[name] = true
	}
	return set
}

var (
	// Common functions of ISO C, which reserves their names in every program.
	reserved = names(`abort abs atof atoi atol atoll calloc clock exit _Exit free getenv labs llabs malloc qsort rand
		realloc srand strtod strtof strtol strtoll strtoul strtoull time fclose feof ferror fflush fgetc fgets fopen
		fprintf fputc fputs fread fscanf fwrite getc getchar perror printf putc putchar puts scanf snprintf sprintf
		sscanf vfprintf vprintf memcmp memcpy memmove memset strcat strcmp strcpy strlen strncmp strncpy raise
		acos asin atan atan2 cbrt ceil cos cosh exp exp2 fabs floor fmax fmin fmod hypot log log10 log2 lround pow
		rint round sin sinh sqrt tan tanh trunc isalpha isdigit isspace tolower toupper`)

	// Functions of POSIX that programs often call without their header. One that the
	// user declares may be the user's own.
	oftenUndeclared = names(`access alloca close drand48 gethostname getopt getpid gettimeofday clock_gettime lrand48
		open random read sleep srand48 srandom stat strcasecmp strncasecmp usleep write _exit`)

	builtinPrefixes = []string{"__builtin_", "__sync_", "__atomic_", "__c11_atomic_", "__ccgo_"}
)

// inLibrary reports whether d belongs to the C library or the compiler, and so
// makes no MPI call.
func (b *builder) inLibrary(d *cc.Declarator) bool {
	name := d.Name()
	switch {
	case reserved[name], d.IsSynthetic() && oftenUndeclared[name],
		slices.ContainsFunc(builtinPrefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) }):
		return true
	case strings.HasPrefix(name, "OMPI_C_") || strings.HasPrefix(name, "MPIR_"): // predefined callbacks
		return b.unit.InSystemHeader(d.NameTok())
	}
	return b.unit.InLibraryHeader(d.NameTok()) || declaresInLibrary(b.unit, name)
}

func declaresInLibrary(u *frontend.Unit, name string) bool {
	return slices.ContainsFunc(u.AST.Scope.Nodes[name], func(n cc.Node) bool {
		d, ok := n.(*cc.Declarator)
		return ok && u.InLibraryHeader(d.NameTok())
	})
}

// mentions reports whether the program may use one of these functions. A unit
// keeps only the system declarations that it refers to.
func (l *Linker) mentions(functions ...string) bool {
	return slices.ContainsFunc(functions, func(name string) bool {
		if _, asked := l.used[name]; !asked {
			l.used[name] = slices.ContainsFunc(l.units, func(u *frontend.Unit) bool { return len(u.AST.Scope.Nodes[name]) > 0 })
		}
		return l.used[name]
	})
}
