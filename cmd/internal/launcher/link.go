package launcher

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"mpidl/cmd/internal/cmdline"
	"mpidl/cmd/internal/standalone"
	"mpidl/rewrite"
)

var fortranCompiler = regexp.MustCompile(`fort|f77|f90|f95|flang|ftn|ifx`)

// addRuntime links a program again if it turns out to use MPI with no runtime behind it.
// Only the result can tell: any object or archive may hold main.
func (l *launch) addRuntime(b *build) ending {
	watch := l.Pipeline.Rewrite.Watch
	if !b.linksProgram() || b.args.Has("-static") || watch == rewrite.WatchOff || l.Check {
		return ending{}
	}
	program := standalone.Inspect(b.output())
	if program.MPI == "" || program.HasRuntime() {
		return ending{}
	}
	// A C program in which nothing is instrumented has been proved, or was not compiled by us.
	isC := !cmdline.IsCxx(b.realCompiler()) && !fortranCompiler.MatchString(filepath.Base(b.realCompiler()))
	if isC && watch != rewrite.WatchAll && !program.IsInstrumented() {
		return ending{}
	}
	runtime, cause := standalone.For(program.MPI)
	if cause == nil {
		var said strings.Builder // the user has seen the compiler's words once
		end := run(slices.Insert(slices.Clone(b.command), len(b.compiler), runtime.Object), &said, &said)
		if end.code > 0 && end.signal == 0 {
			cause = fmt.Errorf("the link fails with the runtime:\n%s", &said)
			end = run(b.command, &said, &said)
		}
		if cause = errors.Join(cause, b.mendDependencies()); !end.succeeded() {
			return end
		}
	}
	if cause != nil {
		l.warn("linked as it is, without the watch", cause)
	} else {
		l.confirm("%s: linked with the watch", b.output())
	}
	return ending{}
}
