package linkline

import (
	"bytes"
	"errors"
	"io"
	"strconv"
	"strings"
)

const archiveMagic = "!<arch>\n"

func isArchive(in io.ReaderAt) bool {
	magic := make([]byte, len(archiveMagic))
	_, err := in.ReadAt(magic, 0)
	return err == nil && string(magic) == archiveMagic
}

// A Member is a file in an archive.
type Member struct {
	Name string
	Data *io.SectionReader
}

// Members returns those of an archive in GNU's format. A thin one holds none.
func Members(in io.ReaderAt) (members []Member, err error) {
	if !isArchive(in) {
		return nil, nil
	}
	var header [60]byte
	var longNames []byte
	for at := int64(len(archiveMagic)); ; {
		if n, err := in.ReadAt(header[:], at); n == 0 && errors.Is(err, io.EOF) {
			return members, nil
		} else if err != nil {
			return nil, err
		}
		size, err := strconv.ParseUint(strings.TrimSpace(string(header[48:58])), 10, 63)
		if err != nil {
			return nil, err
		}
		data := io.NewSectionReader(in, at+int64(len(header)), int64(size))
		switch name := strings.TrimSpace(string(header[:16])); name {
		case "/", "/SYM64/": // the index
		case "//":
			if longNames, err = io.ReadAll(data); err != nil {
				return nil, err
			}
		default:
			members = append(members, Member{memberName(name, longNames), data})
		}
		at += int64(len(header)) + int64(size+size%2)
	}
}

// memberName reads "name/", or "/N" for the name at offset N of the long ones.
func memberName(field string, longNames []byte) string {
	if offset, err := strconv.ParseUint(strings.TrimPrefix(field, "/"), 10, 31); err == nil && int(offset) < len(longNames) {
		name, _, _ := bytes.Cut(longNames[offset:], []byte("\n"))
		field = string(name)
	}
	return strings.TrimSuffix(field, "/")
}
