package ccargs

import (
	"maps"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// says returns a compiler's words, whether or not it succeeds.
func says(t *testing.T, compiler string, args ...string) string {
	t.Helper()
	cmd := exec.Command(compiler, args...)
	cmd.Env = append(os.Environ(), "LC_ALL=C")
	out, err := cmd.CombinedOutput()
	if len(out) == 0 {
		t.Fatalf("%s %q: %v", compiler, args, err)
	}
	return string(out)
}

func TestFlagsTakeAValueWhereACompilerWantsOne(t *testing.T) {
	flags := slices.Concat(valueJoinedOrApart, valueApart, slices.Collect(maps.Keys(shortNames)), knownNames)
	for _, help := range []string{says(t, "gcc", "--help"), says(t, "gcc", "--help=separate"), says(t, "clang", "--help")} {
		for _, m := range regexp.MustCompile(`(?m)^  (-[\w+-]+) <`).FindAllStringSubmatch(help, -1) {
			flags = append(flags, m[1])
		}
	}
	// The first is libtool's, and the last three are for the language D. The compilers
	// want an = after the others, where we take the next word too.
	skipped := strings.Fields("-Xcompiler -std --target -print-file-name -print-prog-name -Hd -Hf -Xf")
	missing := regexp.MustCompile(`missing .*(after|to) '|argument to '.*' is missing|missing argument|(macro name|assertion) missing`)
	slices.Sort(flags)
	for _, flag := range slices.Compact(flags) {
		wanted := missing.MatchString(says(t, "gcc", "-###", flag)) || missing.MatchString(says(t, "clang", "-###", flag))
		if _, err := Next([]string{flag}); (err != nil) != wanted && !slices.Contains(skipped, flag) {
			t.Errorf("%s: a compiler wants a value: %v; we say: %v", flag, wanted, err)
		}
	}
}
