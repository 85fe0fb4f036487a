// Package settings holds the flags that mpidl-instrument and mpidl-cc share.
package settings

import (
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"mpidl/analyze"
	"mpidl/cmd/internal/console"
	"mpidl/cmd/internal/paths"
	"mpidl/cmd/internal/pipeline"
	"mpidl/cmd/internal/report"
	"mpidl/rewrite"
)

// Settings are the values of the shared flags.
type Settings struct {
	Pipeline     pipeline.Options
	Policy       report.Policy
	Format       report.Format
	Check        bool
	Quiet        bool
	LibraryFiles []string // those that were read
	colour       string
}

// Flags returns the shared flags, in the order of the help.
func Flags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "format", Usage: "`text|json|sarif|html|dot|m0`: the form of the report", DefaultText: "by the suffix of --report, else text"},
		&cli.PathFlag{Name: "report", Usage: "write the report to `FILE`"},
		Switch("check", "analyse only, and write no C"),
		&cli.StringFlag{Name: "np", Usage: "analyse the sizes in `LIST`, such as 4 or 2-8,64",
			DefaultText: "2, 3, 4, 5, 8 and those the program tests for"},
		&cli.StringFlag{Name: "buffering", Value: "any", Usage: "`any|zero|infinite`: whether MPI_Send waits for its receive; any lets each do either"},
		&cli.StringFlag{Name: "handshake", Value: "auto", Usage: "`auto|all|off`: all also checks conditions that are proved equal"},
		&cli.StringFlag{Name: "watch", Value: "auto", Usage: "`auto|all|off`: auto watches at run time what is not settled otherwise"},
		&cli.StringSliceFlag{Name: "assume-local", Usage: "trust that functions named `PATTERN`, such as 'gsl_*', make no MPI call; repeatable"},
		&cli.StringSliceFlag{Name: "libraries", Usage: "read from `FILE` which functions of a library are local and which collective; repeatable"},
		&cli.StringFlag{Name: "effort", Value: "full", Usage: "`full|quick`: quick has budgets that suit a build"},
		&cli.Int64Flag{Name: "max-steps", Usage: "give up on a size after `N` steps", DefaultText: fmt.Sprint(analyze.DefaultMaxSteps)},
		&cli.IntFlag{Name: "max-states", Usage: "give up on a size after `N` states", DefaultText: fmt.Sprint(analyze.DefaultMaxStates)},
		&cli.IntFlag{Name: "max-depth", Usage: "follow calls no more than `N` deep", DefaultText: fmt.Sprint(analyze.DefaultMaxDepth)},
		&cli.StringFlag{Name: "unknown", Value: "warning", Usage: "`warning|note`: how to report what the analysis could not follow"},
		Switch("Werror", "make every warning an error"),
		Switch("Wno-error", "make every error a warning"),
		Switch("quiet", "print only errors and warnings", "q"),
		&cli.StringFlag{Name: "color", Value: "auto", Usage: "`auto|always|never`: auto colours text on a terminal, unless NO_COLOR is set"},
	}
}

// Switch returns a flag that takes no value.
func Switch(name, usage string, aliases ...string) cli.Flag {
	return &cli.BoolFlag{Name: name, Usage: usage, Aliases: aliases, DisableDefaultText: true}
}

// Choices returns the values of a flag that takes one of a few words.
func Choices(flag string) []string {
	switch flag {
	case "buffering":
		return []string{"any", "zero", "infinite"}
	case "handshake", "watch":
		return []string{"auto", "all", "off"}
	case "link-analysis":
		return []string{"on", "off"}
	case "effort":
		return []string{"full", "quick"}
	case "unknown":
		return []string{"warning", "note"}
	case "runtime":
		return []string{"inline", "header"}
	case "color":
		return []string{"auto", "always", "never"}
	}
	return nil
}

// Read returns the settings that c was given.
func Read(c *cli.Context) (*Settings, error) {
	if err := validate(c); err != nil {
		return nil, err
	}
	s := &Settings{Check: c.Bool("check"), Quiet: c.Bool("quiet"), colour: c.String("color")}
	s.Policy = report.Policy{Werror: c.Bool("Werror"), WnoError: c.Bool("Wno-error")}
	s.Pipeline.UnknownIsNote = c.String("unknown") == "note"
	s.Pipeline.Extract.AssumeLocal = c.StringSlice("assume-local")
	s.Pipeline.Rewrite.Watch = map[string]rewrite.WatchMode{
		"auto": rewrite.WatchAuto, "all": rewrite.WatchAll, "off": rewrite.WatchOff,
	}[c.String("watch")]
	s.Pipeline.Analyze = analyze.Options{
		ZeroBuffering:     c.String("buffering") == "zero",
		InfiniteBuffering: c.String("buffering") == "infinite",
		Handshake: map[string]analyze.HandshakeMode{
			"auto": analyze.HandshakeAuto, "all": analyze.HandshakeAll, "off": analyze.HandshakeOff,
		}[c.String("handshake")],
		Quick:     c.String("effort") == "quick",
		MaxSteps:  c.Int64("max-steps"),
		MaxStates: c.Int("max-states"),
		MaxDepth:  c.Int("max-depth"),
	}
	for _, file := range c.StringSlice("libraries") {
		if err := s.readLibraries(file); err != nil {
			return nil, fmt.Errorf("--libraries: %w", err)
		}
	}
	var err error
	if s.Format, err = chooseFormat(c); err != nil {
		return nil, err
	}
	s.Pipeline.Analyze.Describe = s.Format.NeedsModel()
	if c.IsSet("np") {
		s.Pipeline.Analyze.Sizes, err = parseSizes(c.String("np"))
	}
	return s, err
}

func chooseFormat(c *cli.Context) (report.Format, error) {
	if c.IsSet("format") {
		return report.ParseFormat(c.String("format"))
	}
	if format, err := report.ParseFormat(strings.TrimPrefix(filepath.Ext(c.Path("report")), ".")); err == nil {
		return format, nil
	}
	return report.Text, nil
}

func (s *Settings) readLibraries(file string) error {
	if _, err := os.Stat(file); err == nil && !paths.IsRegular(file) {
		return fmt.Errorf("%s is not a regular file", file)
	}
	text, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	s.LibraryFiles = append(s.LibraryFiles, file)
	return s.Pipeline.Extract.Libraries.Add(file, string(text))
}

func validate(c *cli.Context) error {
	for _, name := range c.LocalFlagNames() {
		if choices := Choices(name); choices != nil && !slices.Contains(choices, c.String(name)) {
			return fmt.Errorf("--%s %q: choose one of %s", name, c.String(name), strings.Join(choices, ", "))
		}
		if strings.HasPrefix(name, "max-") && c.Int64(name) < 1 {
			return fmt.Errorf("--%s must be at least 1", name)
		}
	}
	for _, pattern := range c.StringSlice("assume-local") {
		if _, err := path.Match(pattern, ""); err != nil {
			return fmt.Errorf("--assume-local %q: %w", pattern, err)
		}
	}
	return nil
}

// Style says how a text report is to look on w.
func (s *Settings) Style(w io.Writer) report.Style {
	return report.Style{Quiet: s.Quiet, Colour: s.colour == "always" || s.colour == "auto" && console.WantsColour(w)}
}
