package launcher

import (
	"debug/elf"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	goruntime "runtime"
	"slices"
	"strings"

	"mpidl/cmd/internal/output"
	"mpidl/cmd/internal/paths"
	"mpidl/cmd/internal/standalone"
	"mpidl/runtime"
)

// The runtime's body takes longer to compile than most files do, and is the same for all
// programs. So it is compiled once, and joined to the object of the file that starts MPI.
// That object still links without us. Where this cannot be done, the file includes the body.

// withBodiesApart returns the build's command with the bodies left out, or nil.
func (b *build) withBodiesApart() []string {
	if goruntime.GOOS != "linux" || b.temp != "" || !b.links() && b.args.Has("-S", "-flto") {
		return nil
	}
	var objects []string
	for i := range b.copies {
		file := &b.copies[i]
		if file.Body == 0 {
			continue
		}
		body := standalone.Body{Compiler: b.compilerPath(), Args: b.args, Header: b.header, MPIHeader: file.MPIHeader, Parts: file.Body}
		var err error
		if file.body, err = body.Object(); err != nil {
			return nil
		}
		objects = append(objects, file.body)
	}
	if objects == nil {
		return nil
	}
	words := []string{"-D" + runtime.BodyApart}
	if b.links() {
		words = append(words, objects[0]) // the files are one program, so their bodies are alike
	}
	return slices.Insert(slices.Clone(b.command), len(b.compiler), words...)
}

// joinBodies follows a compile with the bodies left out.
func (b *build) joinBodies() error {
	for _, file := range b.copies {
		if file.body != "" && !b.links() {
			if err := join(b.absolute(b.outputOf(file.Source)), file.body); err != nil {
				return err
			}
		}
	}
	return nil
}

func join(object, body string) error {
	if !paths.IsRegular(object) { // such as /dev/null
		return nil
	}
	file, err := elf.Open(object)
	if err != nil {
		return err
	}
	_ = file.Close() // the names of its sections have been read
	if slices.ContainsFunc(file.Sections, func(s *elf.Section) bool { return strings.HasPrefix(s.Name, ".gnu.lto_") }) {
		return errors.New("the object is not compiled yet")
	}
	temp, err := os.MkdirTemp("", "mpidl-cc-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(temp) }()
	joined := filepath.Join(temp, "joined.o")
	if err := exec.Command("ld", "-r", "-o", joined, object, body).Run(); err != nil {
		return err
	}
	text, err := os.ReadFile(joined)
	if err != nil {
		return err
	}
	return output.Write([]output.File{{Path: object, Data: text}}, nil)
}
