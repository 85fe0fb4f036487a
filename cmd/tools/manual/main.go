//go:build tools

// Manual writes the manual pages and the shells' completions below a folder
// such as /usr/local/share. It takes the flags from the command itself.
package main

import (
	"bytes"
	"embed"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"text/template"

	"mpidl/cmd/internal/command"
	"mpidl/cmd/internal/output"
	"mpidl/cmd/internal/version"
)

//go:embed templates
var templates embed.FS

// places says where the text of each template is installed.
var places = map[string]string{
	"mpidl-instrument.1": "man/man1/mpidl-instrument.1",
	"mpidl-cc.1":         "man/man1/mpidl-cc.1",
	"mpidl-run.1":        "man/man1/mpidl-run.1",
	"completion.bash":    "bash-completion/completions/mpidl-instrument",
	"completion.zsh":     "zsh/site-functions/_mpidl-instrument",
	"completion.fish":    "fish/vendor_completions.d/mpidl-instrument.fish",
}

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: manual DIR")
		os.Exit(2)
	}
	if err := write(os.Args[1]); err != nil {
		fmt.Fprintln(os.Stderr, "manual:", err)
		os.Exit(1)
	}
}

func write(dir string) error {
	all, err := template.New("").Funcs(template.FuncMap{
		"join":    strings.Join,
		"trim":    strings.TrimLeft,
		"choices": choices,
		"version": version.String,
		"roff":    strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`).Replace,
		"zsh":     strings.NewReplacer("'", `'\''`, ":", `\:`, "$", `\$`).Replace,
		"fish":    strings.NewReplacer("'", `\'`).Replace,
	}).ParseFS(templates, "templates/*")
	if err != nil {
		return err
	}
	var flags []command.FlagDoc
	for _, flag := range command.Flags() {
		flags = append(flags, command.Describe(flag))
	}
	var files []output.File
	for name, place := range places {
		var text bytes.Buffer
		if err := all.ExecuteTemplate(&text, name, flags); err != nil {
			return err
		}
		files = append(files, output.File{Path: filepath.Join(dir, place), Data: text.Bytes(), MakeDirs: true})
	}
	return output.Write(files, nil)
}

// choices returns the words that a flag takes, parted by spaces, or "".
func choices(flag command.FlagDoc) string {
	if !strings.Contains(flag.Value, "|") {
		return ""
	}
	return strings.ReplaceAll(flag.Value, "|", " ")
}
