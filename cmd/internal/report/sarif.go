package report

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf16"

	"mpidl/analyze"
	"mpidl/extract/m0"
)

const sarifSchema = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"

// An object is one of SARIF's. Most are wrappers of a field or two that are
// built in one place, where a literal shows their shape better than a type.
type object = map[string]any

func writeSARIF(w io.Writer, d *Document) error {
	driver, err := sarifDriver(d.Version)
	if err != nil {
		return err
	}
	s := sarifWriter{d.files(), d.Root, map[string]int{}}
	properties := object{"verdict": d.Analysis.Verdict.String(), "summary": strings.Join(d.summary(), "; ")}
	if len(d.Analysis.Agreed) > 0 {
		properties["agreed"] = convert(d.Analysis.Agreed, func(l analyze.Location) object {
			return object{"physicalLocation": s.physical(l.Pos), "message": sarifMessage(l.Message)}
		})
	}
	return encodeJSON(w, object{
		"$schema": sarifSchema,
		"version": "2.1.0",
		"runs": []object{{
			"tool":       object{"driver": driver},
			"columnKind": "utf16CodeUnits",
			"results":    convert(d.findings(), s.result),
			"properties": properties,
		}},
	})
}

func sarifDriver(version string) (object, error) {
	var descriptors []object
	for _, rule := range rules() {
		e, err := explain(rule)
		if err != nil {
			return nil, err
		}
		descriptors = append(descriptors, object{
			"id":               rule,
			"shortDescription": sarifMessage(e.Summary),
			"fullDescription":  sarifMessage(strings.Join(strings.Fields(e.Summary+" "+e.paragraphs()[0]), " ")),
			"help":             object{"text": e.plain(), "markdown": e.markdown()},
		})
	}
	driver := object{"name": "mpidl-instrument", "rules": descriptors}
	if version != "" {
		driver["version"] = version
	}
	return driver, nil
}

type sarifWriter struct {
	files *library
	root  string
	seen  map[string]int // how many results have had each hash
}

func (s sarifWriter) result(f finding) object {
	related := []object{}
	for _, location := range f.trail() {
		if message := describe(location.Ranks, location.Message); message != "" {
			related = append(related, object{
				"id":               len(related) + 1,
				"physicalLocation": s.physical(location.Pos),
				"message":          sarifMessage(printable(message)),
			})
		}
	}
	suppressions := []object{}
	if ig := f.silencedBy; ig != nil {
		suppression := object{"kind": "inSource", "location": object{"physicalLocation": s.physical(ig.at.pos(ig.column))}}
		if ig.reason != "" {
			suppression["justification"] = printable(ig.reason)
		}
		suppressions = append(suppressions, suppression)
	}
	story := convert(append([]string{f.headline()}, f.Notes...), printable)
	result := object{
		"ruleId":              f.Rule,
		"ruleIndex":           slices.Index(rules(), f.Rule),
		"level":               f.Severity.String(),
		"message":             sarifMessage(strings.Join(story, "\n")),
		"locations":           []object{{"physicalLocation": s.physical(f.Locations[0].Pos)}},
		"relatedLocations":    related,
		"partialFingerprints": object{"mpidl/v1": s.fingerprint(f.Rule, f.Locations[0].Pos)},
		"suppressions":        suppressions,
		"properties":          object{"np": orEmpty(f.NP)},
	}
	if f.Witness != nil {
		result["codeFlows"] = []object{{"threadFlows": s.threadFlows(f)}}
	}
	return result
}

// threadFlows has one for each group of like ranks: their causes, their calls and their stop.
func (s sarifWriter) threadFlows(f finding) []object {
	return convert(byInterest(f.Witness.Stops), func(stop analyze.Stop) object {
		var steps []object
		step := func(pos m0.Pos, message string, depth int) {
			location := object{"physicalLocation": s.physical(pos), "message": sarifMessage(printable(message))}
			steps = append(steps, object{"location": location, "nestingLevel": depth})
		}
		for _, cause := range f.Causes {
			if len(cause.Ranks) == 0 || slices.Contains(slices.Collect(stop.Ranks.All()), cause.Ranks[0].First) {
				step(cause.Pos, cause.Message, 0)
			}
		}
		for depth, call := range stop.Calls {
			step(call.Pos, "calls "+call.Function, depth)
		}
		step(stop.Pos, stop.Message, len(stop.Calls))
		return object{"message": sarifMessage(stop.Ranks.String()), "locations": steps}
	})
}

// fingerprint identifies a finding by its rule, its file and the code on its
// line, so that it outlasts moved lines, new layout, comments and other sizes.
func (s sarifWriter) fingerprint(rule analyze.Rule, pos m0.Pos) string {
	var code []byte
	if at, ok := s.files.find(pos); ok {
		code = at.text()
		comments, _ := scanComments(code)
		for _, c := range slices.Backward(comments) {
			code = slices.Concat(code[:c.offset], code[c.offset+len(c.text):])
		}
	}
	sum := sha256.Sum256(fmt.Appendf(nil, "%s\x00%s\x00%s", rule, filepath.Clean(pos.File), bytes.Join(bytes.Fields(code), nil)))
	hash := fmt.Sprintf("%x", sum[:16])
	s.seen[hash]++
	return fmt.Sprintf("%s:%d", hash, s.seen[hash])
}

func (s sarifWriter) physical(pos m0.Pos) object {
	location := object{"artifactLocation": sarifArtifact(pos.File, s.root)}
	if pos.Line < 1 {
		return location
	}
	column := max(pos.Column, 1)
	if at, ok := s.files.find(pos); ok && column <= len(at.text()) {
		column = len(utf16.Encode(bytes.Runes(at.text()[:column-1]))) + 1
	}
	location["region"] = object{"startLine": pos.Line, "startColumn": column}
	return location
}

func sarifArtifact(path, root string) object {
	absolute, _ := filepath.Abs(path)
	if below, err := filepath.Rel(root, absolute); root != "" && err == nil && filepath.IsLocal(below) {
		path = below
	}
	address := url.URL{Path: filepath.ToSlash(filepath.Clean(path))}
	if filepath.IsAbs(path) {
		address.Scheme = "file"
		return object{"uri": address.String()}
	}
	return object{"uri": address.String(), "uriBaseId": "%SRCROOT%"}
}

// sarifMessage keeps text from being read as a {0} placeholder or a [link](1).
func sarifMessage(text string) object {
	return object{"text": strings.NewReplacer("{", "{{", "}", "}}", "](", "] (").Replace(text)}
}
