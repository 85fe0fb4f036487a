package compiler

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// Facts are what a compiler says about itself.
type Facts struct {
	// Predefined is the text that the compiler reads before any file.
	Predefined string
	// Quoted, Angled and System are its search path; Angled holds what a wrapper
	// or CPATH adds.
	Quoted, Angled, System []string
	// Operators are the feature tests that it has, such as __has_attribute.
	Operators []string
}

// Macro returns the replacement of a predefined macro, or "" if there is none.
func (f *Facts) Macro(name string) string {
	_, rest, _ := strings.Cut(f.Predefined, "#define "+name+" ")
	value, _, _ := strings.Cut(rest, "\n")
	return value
}

var featureTests = []string{
	"__has_attribute", "__has_c_attribute", "__has_cpp_attribute", "__has_declspec_attribute",
	"__has_builtin", "__has_feature", "__has_extension", "__has_warning", "__is_identifier",
	"__building_module", "__is_target_arch", "__is_target_vendor", "__is_target_os", "__is_target_environment",
}

const (
	// marker starts the lines of a probe's output that answer its questions.
	marker = "__mpidl_answer "
	// divider is given to the probe with -isystem, to show where in the search path
	// the system directories begin. It exists everywhere and holds no header.
	divider = "/dev"

	probeTimeout = time.Minute // a licensed compiler may first ask its server
)

// A launch is a way to run a compiler.
type launch struct {
	words []string // words[0] is the path of a program
	dir   string
}

// preprocess runs the compiler's preprocessor on input. Open MPI's wrapper adds its
// flags only if some word is no flag, which the "c" sees to.
func (l launch) preprocess(input string, flags ...string) (stdout, stderr string, err error) {
	ctx, cancel := context.WithTimeout(context.Background(), probeTimeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, l.words[0], slices.Concat(l.words[1:], flags, []string{"-E", "-x", "c", "-"})...)
	var out, diagnostics bytes.Buffer
	cmd.Dir, cmd.Stdin, cmd.Stdout, cmd.Stderr = l.dir, strings.NewReader(input), &out, &diagnostics
	cmd.WaitDelay = time.Second
	cmd.Env = append(slices.DeleteFunc(cmd.Environ(), func(v string) bool {
		return strings.HasPrefix(v, "DEPENDENCIES_OUTPUT=") || strings.HasPrefix(v, "SUNPRO_DEPENDENCIES=")
	}), "LC_ALL=C")
	if err = cmd.Run(); ctx.Err() != nil {
		err = fmt.Errorf("no answer in %v", probeTimeout)
	} else if err != nil {
		err = errors.New(complaint(diagnostics.String()+out.String(), err))
	}
	return out.String(), diagnostics.String(), err
}

// complaint picks the words of a failed compiler that say why.
func complaint(output string, exit error) string {
	for line := range strings.Lines(output) {
		if strings.Contains(line, "error: ") || strings.Contains(line, "not found") {
			return strings.TrimSpace(line)
		}
	}
	const longest = 300
	text := strings.Join(strings.Fields(strings.ReplaceAll(output, "--", "")), " ")
	if text == "" {
		return exit.Error()
	}
	return text[:min(len(text), longest)]
}

// probe asks the compiler for its facts.
func (l launch) probe() (*entry, error) {
	var questions strings.Builder
	for _, name := range featureTests {
		fmt.Fprintf(&questions, "#ifdef %s\n%s%q\n#endif\n", name, marker, name)
	}
	stdout, stderr, err := l.preprocess(questions.String(), "-v", "-dD", "-isystem"+divider)
	if err != nil {
		return nil, err
	}
	e := &entry{Made: time.Now()}
	files := e.readOutput(stdout)
	programs, absent := e.readLog(stderr)
	if e.Macro("__SIZE_TYPE__") == "" {
		return nil, errors.New("it does not show its macros under -E -dD, as gcc and clang do")
	}
	e.watch(l, programs, files, absent)
	return e, nil
}

// readOutput takes the macros and answers from the probe's output, and returns
// the files that the compiler read unasked.
func (f *Facts) readOutput(stdout string) (files []string) {
	var text strings.Builder
	stdout = stdout[max(0, strings.IndexByte(stdout, '#')):] // under -v, MPICH's wrapper greets first
	for line := range strings.Lines(stdout) {
		_, quoted, _ := strings.Cut(line, `"`)
		quoted, _, _ = strings.Cut(quoted, `"`)
		switch {
		case strings.HasPrefix(line, marker):
			f.Operators = append(f.Operators, quoted)
		case !strings.HasPrefix(line, "# "):
			text.WriteString(line)
		case !strings.HasPrefix(quoted, "<") && !strings.HasSuffix(quoted, "/") && !slices.Contains(files, quoted):
			files = append(files, quoted)
		}
	}
	f.Predefined = text.String()
	return files
}

// readLog takes the search path from the output of -v. It returns the programs
// that ran, and the directories that would be searched if they existed.
func (f *Facts) readLog(stderr string) (programs, absent []string) {
	var list *[]string
	divided := false
	for line := range strings.Lines(stderr) {
		line = strings.TrimRight(line, "\r\n")
		switch {
		case strings.HasPrefix(line, `#include "..."`):
			list = &f.Quoted
		case strings.HasPrefix(line, "#include <...>"):
			list = &f.Angled
		case line == "End of search list.":
			list = nil
		case list != nil && line == " "+divider:
			list, divided = &f.System, true
		case list != nil && !strings.HasSuffix(line, "(framework directory)"):
			*list = append(*list, strings.TrimPrefix(line, " "))
		case strings.HasPrefix(line, "ignoring nonexistent directory "):
			absent = append(absent, strings.Trim(strings.TrimPrefix(line, "ignoring nonexistent directory "), `"`))
		case strings.HasPrefix(line, "COLLECT_GCC="):
			programs = append(programs, strings.TrimPrefix(line, "COLLECT_GCC="))
		case strings.HasPrefix(line, ` "/`):
			program, _, _ := strings.Cut(line[2:], `"`)
			programs = append(programs, program)
		case strings.HasPrefix(line, " /"):
			programs = append(programs, strings.Fields(line)[0])
		}
	}
	if !divided {
		f.Angled, f.System = nil, f.Angled
	}
	return programs, absent
}

// ask has the compiler evaluate a feature test, such as __has_builtin(foo).
func (l launch) ask(test string) (string, error) {
	stdout, _, err := l.preprocess(marker + test + "\n")
	if err != nil {
		return "", err
	}
	_, rest, _ := strings.Cut(stdout, strings.TrimSpace(marker))
	for line := range strings.Lines(rest) {
		if answer := strings.TrimSpace(line); answer != "" && answer[0] != '#' {
			return answer, nil
		}
	}
	return "", errors.New("the compiler gave no answer")
}

// Locate returns the absolute path of a program, as a shell in dir would find it.
func Locate(program, dir string) (string, error) {
	if strings.ContainsRune(program, os.PathSeparator) {
		program = Resolve(dir, program)
	}
	path, err := exec.LookPath(program)
	if err != nil && !errors.Is(err, exec.ErrDot) {
		return "", err
	}
	return filepath.Abs(path)
}

// Resolve returns path as seen from dir, which may be empty.
func Resolve(dir, path string) string {
	if dir == "" || filepath.IsAbs(path) {
		return path
	}
	return dir + string(os.PathSeparator) + path
}
