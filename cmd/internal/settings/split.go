package settings

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"mpidl/frontend/ccargs"
)

// Split sorts a command line into our own flags, in a form that cli takes, and
// the rest: files and compiler flags. cli alone would stop at the first file
// and knows no joined -DX=1.
func Split(words []string, flags []cli.Flag) (own []string, rest ccargs.Args, err error) {
	for len(words) > 0 {
		if words[0] == "--" {
			for _, file := range words[1:] {
				rest = append(rest, ccargs.Arg{Value: file, Words: []string{file}})
			}
			break
		}
		if flag := lookUp(words[0], flags); flag != nil {
			var word string
			if word, words, err = takeFlag(flag, words); err != nil {
				return nil, nil, err
			}
			own = appendFlag(own, word)
			continue
		}
		arg, err := ccargs.Next(words)
		switch {
		case err != nil:
			return nil, nil, err
		case arg.Name != "" && !arg.Known():
			name, _, _ := strings.Cut(words[0], "=")
			return nil, nil, unknownFlag(name, flags)
		case arg.Name == "-o" && lookUp("-o", flags) != nil:
			own = append(own, "--o="+arg.Value)
		default:
			rest = append(rest, arg)
		}
		words = words[len(arg.Words):]
	}
	return own, rest, nil
}

// lookUp returns the flag that word gives, or nil. One dash does as well as
// two, as in mpiexec's -np, but -Werror and -Wno-error are the compiler's.
func lookUp(word string, flags []cli.Flag) cli.Flag {
	if !strings.HasPrefix(word, "-") || strings.HasPrefix(word, "-W") {
		return nil
	}
	name, _, _ := strings.Cut(strings.TrimPrefix(word[1:], "-"), "=")
	for _, flag := range flags {
		if slices.Contains(flag.Names(), name) {
			return flag
		}
	}
	return nil
}

// takeFlag reads flag off the front of words and returns it as one word.
func takeFlag(flag cli.Flag, words []string) (word string, left []string, err error) {
	word = "--" + flag.Names()[0]
	if _, value, joined := strings.Cut(words[0], "="); joined {
		return word + "=" + value, words[1:], nil
	}
	if !flag.(cli.DocGenerationFlag).TakesValue() {
		return word, words[1:], nil
	}
	if len(words) < 2 || strings.HasPrefix(words[1], "--") {
		return "", nil, fmt.Errorf("%s needs a value", words[0])
	}
	return word + "=" + words[1], words[2:], nil
}

// appendFlag adds a flag. Of --Werror and --Wno-error the later one holds, and
// a second --np adds to the first.
func appendFlag(own []string, word string) []string {
	if word == "--Werror" || word == "--Wno-error" {
		own = slices.DeleteFunc(own, func(w string) bool { return strings.HasPrefix(w, "--W") })
	}
	if sizes, ok := strings.CutPrefix(word, "--np="); ok {
		if i := slices.IndexFunc(own, func(w string) bool { return strings.HasPrefix(w, "--np=") }); i >= 0 {
			own[i] += "," + sizes
			return own
		}
	}
	return append(own, word)
}

func unknownFlag(name string, flags []cli.Flag) error {
	if near := cli.SuggestFlag(flags, strings.TrimLeft(name, "-"), true); len(near) > len("-x") && len(name) > len("-x") {
		return fmt.Errorf("unknown flag %s; did you mean %s?", name, near)
	}
	return fmt.Errorf("unknown flag %s; --help lists the flags", name)
}

// Parse has cli read the own flags that Split returned, and calls action with
// their values. It prints nothing.
func Parse(own []string, flags []cli.Flag, action cli.ActionFunc) error {
	app := &cli.App{
		Flags:          flags,
		Action:         action,
		HideHelp:       true,
		OnUsageError:   func(_ *cli.Context, err error, _ bool) error { return err },
		ExitErrHandler: func(*cli.Context, error) {},
	}
	return app.Run(append([]string{"mpidl"}, own...))
}
