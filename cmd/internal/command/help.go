package command

import (
	_ "embed"
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"
)

//go:embed help.txt
var helpText string

func help() string {
	var flags strings.Builder
	for _, flag := range Flags() {
		doc := Describe(flag)
		fmt.Fprintf(&flags, "  %s\n%s", strings.TrimSpace(strings.Join(doc.Names, ", ")+" "+doc.Value), wrap(doc.Usage))
	}
	return fmt.Sprintf(helpText, flags.String())
}

// A FlagDoc is what the help, the manual page and the shells say of a flag.
type FlagDoc struct {
	Names []string // with their dashes
	Value string   // such as "FILE" or "auto|all|off"; empty for a switch
	Usage string
}

// Describe returns the documentation of one of Flags.
func Describe(flag cli.Flag) FlagDoc {
	var doc FlagDoc
	for _, name := range flag.Names() {
		doc.Names = append(doc.Names, "--"[:min(len(name), 2)]+name)
	}
	described := flag.(cli.DocGenerationFlag)
	doc.Usage = described.GetUsage()
	// By cli's convention, the name of the value stands in back quotes.
	if parts := strings.Split(doc.Usage, "`"); len(parts) == 3 {
		doc.Value, doc.Usage = parts[1], strings.Join(parts, "")
		doc.Usage = strings.TrimPrefix(doc.Usage, doc.Value+": ")
	}
	if text := described.GetDefaultText(); described.TakesValue() && text != "" {
		doc.Usage += " (default: " + strings.Trim(text, `"`) + ")"
	}
	return doc
}

// wrap breaks text into indented lines that fit a terminal.
func wrap(text string) string {
	const indent, width = "       ", 79
	lines, line := "", indent
	for word := range strings.FieldsSeq(text) {
		if len(line)+1+len(word) > width {
			lines, line = lines+line+"\n", indent
		}
		line += " " + word
	}
	return lines + line + "\n"
}
