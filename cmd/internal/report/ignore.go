package report

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"mpidl/analyze"
)

const (
	ignoreMarker = "mpidl:ignore"

	ruleUnusedIgnore analyze.Rule = "unused-ignore"
)

// An ignore is one mpidl:ignore in a comment.
type ignore struct {
	at          place
	column      int
	first, last int // indexes of the lines that it covers
	rules       []analyze.Rule
	reason      string
	used        map[analyze.Rule]bool
}

// applyIgnores marks the findings that comments silence, and appends a note
// for each comment that is of no use.
func (d *Document) applyIgnores(findings []finding) []finding {
	ignores := map[*source][]*ignore{}
	var all []*ignore
	read := func(s *source) []*ignore {
		if _, done := ignores[s]; !done {
			ignores[s] = findIgnores(s)
			all = append(all, ignores[s]...)
		}
		return ignores[s]
	}
	for _, s := range d.files().inputs {
		read(s)
	}
	// A header serves other programs too, so only the inputs' comments are judged.
	judged := slices.Clone(all)

	apply := func(f *finding) {
		for _, location := range f.trail() {
			if at, ok := d.files().find(location.Pos); ok {
				f.silence(at, read(at.source))
			}
		}
	}
	for i := range findings {
		apply(&findings[i])
	}
	// Only the first few open obligations get a note, but a comment on any has its use.
	for _, o := range d.openObligations() {
		apply(&finding{Finding: analyze.Finding{Rule: analyze.RuleUnproved, Locations: o.Trail}})
	}
	complete := sawEverything(d.Analysis)
	for _, ig := range judged {
		findings = append(findings, ig.complaints(complete)...)
	}
	return findings
}

func (f *finding) silence(at place, ignores []*ignore) {
	for _, ig := range ignores {
		if ig.first <= at.index && at.index <= ig.last && slices.Contains(ig.rules, f.Rule) {
			ig.used[f.Rule] = true
			if f.silencedBy == nil {
				f.silencedBy = ig
			}
		}
	}
}

// sawEverything reports whether the absence of a finding means anything. It
// does not when the analysis had part of a program, or stopped short.
func sawEverything(report *analyze.Report) bool {
	return len(report.Sizes) > 0 && !slices.ContainsFunc(report.Findings, func(f analyze.Finding) bool {
		return f.Rule == analyze.RuleNoMain || f.Rule == analyze.RuleBudget
	})
}

func (ig *ignore) complaints(complete bool) []finding {
	var notes []finding
	complain := func(format string, args ...any) {
		notes = append(notes, finding{Finding: analyze.Finding{
			Rule:      ruleUnusedIgnore,
			Severity:  analyze.Note,
			Message:   fmt.Sprintf(format, args...),
			Locations: []analyze.Location{{Pos: ig.at.pos(ig.column)}},
		}})
	}
	if len(ig.rules) == 0 {
		complain("this comment names no rule, so it silences nothing; write `%s RULE`", ignoreMarker)
	}
	for _, rule := range ig.rules {
		switch {
		case !isRule(rule):
			complain("this comment names `%s`, which is not a rule; the rules are %s", rule, ruleNames())
		case complete && !ig.used[rule]:
			complain("this comment silences nothing: there is no `%s` finding here at the sizes analysed", rule)
		}
	}
	return notes
}

// findIgnores returns the ignores in the comments of s. One covers the lines
// of its comment and, if the comment stands alone, the next line of code.
func findIgnores(s *source) []*ignore {
	if !bytes.Contains(s.text, []byte(ignoreMarker)) {
		return nil
	}
	comments, hasCode := scanComments(s.text)
	var found []*ignore
	for _, c := range comments {
		lines := strings.Split(c.text, "\n")
		last := c.line + len(lines) - 1
		if !hasCode[c.line] && !hasCode[last] {
			for last+1 < len(s.lines) && !hasCode[last] {
				last++
			}
		}
		for i, line := range lines {
			before, after, ok := strings.Cut(line, ignoreMarker)
			if !ok || after != "" && isWordByte(after[0]) {
				continue
			}
			ig := &ignore{at: place{s, c.line + i}, column: len(before) + 1, first: c.line, last: last, used: map[analyze.Rule]bool{}}
			if i == 0 {
				ig.column += c.offset
			}
			ig.rules, ig.reason = parseRules(strings.TrimSuffix(after, "*/"))
			found = append(found, ig)
		}
	}
	return found
}

// parseRules splits what follows the marker into rules and a reason. The first
// word is meant as a rule, and so is any after a comma; after a space, only a
// rule's name continues the list.
func parseRules(text string) (rules []analyze.Rule, reason string) {
	text = strings.TrimLeft(text, ": \t")
	for expected := true; ; {
		rest := strings.TrimLeft(text, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-")
		rule := analyze.Rule(text[:len(text)-len(rest)])
		if rule == "" || rule[0] == '-' || !expected && !isRule(rule) {
			return rules, strings.Trim(text, "-: \t")
		}
		if !slices.Contains(rules, rule) {
			rules = append(rules, rule)
		}
		rest, expected = strings.CutPrefix(strings.TrimLeft(rest, " \t"), ",")
		text = strings.TrimLeft(rest, " \t")
	}
}
