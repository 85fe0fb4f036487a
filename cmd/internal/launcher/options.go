package launcher

import (
	"fmt"

	"github.com/kballard/go-shellquote"
	"github.com/urfave/cli/v2"

	"mpidl/cmd/internal/settings"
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
}

func readOptions(text string) (options, error) {
	o := options{flags: text}
	flags := append(settings.Flags(),
		&cli.IntFlag{Name: "max-seconds", Value: defaultSeconds, Destination: &o.seconds},
		&cli.IntFlag{Name: "max-memory", Value: defaultMegabytes, Destination: &o.megabytes})
	words, err := shellquote.Split(text)
	if err != nil {
		return o, err
	}
	own, rest, err := settings.Split(words, flags)
	if err != nil {
		return o, err
	}
	if len(rest) > 0 {
		return o, fmt.Errorf("%s is not one of its flags; mpidl-cc --help lists them", rest[0].Words[0])
	}
	err = settings.Parse(own, flags, func(c *cli.Context) error {
		o.Settings, err = settings.Read(c)
		return err
	})
	return o, err
}
