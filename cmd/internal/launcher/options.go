package launcher

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/kballard/go-shellquote"
	"github.com/urfave/cli/v2"

	"mpidl/analyze"
	"mpidl/cmd/internal/settings"
	"mpidl/rewrite"
)

// The limits of one analysis are for a fault of ours, so they lie well beyond what
// its own budgets allow at the default sizes: some seconds, and some hundred MB.
const (
	defaultSeconds   = 300
	defaultMegabytes = 4096
)

// options are what MPIDL_FLAGS says.
type options struct {
	*settings.Settings
	flags              string // as given
	seconds, megabytes int
	verbose            bool
	analysesLinks      bool
	reports            bool // a report is asked for
	reportName         string
}

func readOptions(text string) (options, error) {
	o := options{flags: text}
	flags := append(settings.Flags(),
		settings.Switch("verbose", "", "v"),
		&cli.StringFlag{Name: "link-analysis", Value: "on"},
		&cli.IntFlag{Name: "max-seconds", Value: defaultSeconds, Destination: &o.seconds},
		&cli.IntFlag{Name: "max-memory", Value: defaultMegabytes, Destination: &o.megabytes})
	words, err := shellquote.Split(text)
	if err != nil {
		return o, err
	}
	own, rest, err := settings.Split(append([]string{"--unknown=note", "--effort=quick"}, words...), flags)
	if err != nil {
		return o, err
	}
	if len(rest) > 0 {
		return o, fmt.Errorf("%s is not one of its flags; mpidl-cc --help lists them", rest[0].Words[0])
	}
	err = settings.Parse(own, flags, func(c *cli.Context) error {
		o.verbose, o.analysesLinks = c.Bool("verbose"), c.String("link-analysis") == "on"
		o.reports, o.reportName = c.IsSet("format") || c.IsSet("report"), c.Path("report")
		o.Settings, err = settings.Read(c)
		return err
	})
	return o, err
}

// reportPath returns where the report on an object or a program goes.
func (o options) reportPath(output string) string {
	switch o.reportName {
	case "":
		return output + ".mpidl." + string(o.Format)
	case "-":
		return "/dev/stdout"
	}
	return strings.ReplaceAll(o.reportName, "%", filepath.Base(output))
}

func (o options) insertNothing() {
	o.Pipeline.Rewrite.Watch, o.Pipeline.Analyze.Handshake = rewrite.WatchOff, analyze.HandshakeOff
}
