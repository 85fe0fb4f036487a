package report

import (
	"embed"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/tools/txtar"

	"mpidl/analyze"
)

// Each archive holds a one-line summary, a blank line and some paragraphs of
// Markdown that read well as plain text, then the files "wrong" and "right".
//
//go:embed rules/*.txtar verdicts/*.txt
var ruleFiles embed.FS

// rules returns every rule, in the order of the manual.
func rules() []analyze.Rule {
	return []analyze.Rule{
		analyze.RuleCycle, analyze.RuleUnmatched, analyze.RuleRatio, analyze.RuleTripCount,
		analyze.RuleCollective, analyze.RuleCount, analyze.RuleRace, analyze.RuleBadRank, analyze.RuleInvalid,
		analyze.RuleDivergent, analyze.RuleExchange, analyze.RuleThreads, analyze.RuleUnproved,
		analyze.RuleUnmodelled, analyze.RuleBudget, analyze.RuleNoMain, analyze.RuleUnchecked,
		analyze.RuleTrust, ruleUnusedIgnore,
	}
}

func isRule(rule analyze.Rule) bool { return slices.Contains(rules(), rule) }

func ruleNames() string {
	return strings.Join(convert(rules(), func(r analyze.Rule) string { return string(r) }), ", ")
}

// An explanation is the one account of a rule, behind --explain, the SARIF
// and HTML reports and docs/rules.md.
type explanation struct {
	Rule          analyze.Rule
	Summary, Body string
	Wrong, Right  string
}

func explain(rule analyze.Rule) (explanation, error) {
	data, err := ruleFiles.ReadFile("rules/" + string(rule) + ".txtar")
	if err != nil {
		return explanation{}, fmt.Errorf("unknown rule %q: the rules are %s", rule, ruleNames())
	}
	archive := txtar.Parse(data)
	summary, body, _ := strings.Cut(string(archive.Comment), "\n\n")
	return explanation{rule, summary, body, string(archive.Files[0].Data), string(archive.Files[1].Data)}, nil
}

// Explain returns the explanation of a verdict, or that of a rule with a wrong and a right example.
func Explain(rule string) (string, error) {
	if text, err := ruleFiles.ReadFile("verdicts/" + rule + ".txt"); err == nil {
		return rule + ": " + string(text), nil
	}
	e, err := explain(analyze.Rule(rule))
	if err != nil {
		return "", err
	}
	return e.plain(), nil
}

func (e explanation) plain() string {
	return fmt.Sprintf("%s: %s\n\n%s\nWrong:\n\n%s\nRight:\n\n%s", e.Rule, e.Summary, e.Body, indent(e.Wrong), indent(e.Right))
}

func (e explanation) markdown() string {
	return fmt.Sprintf("%s\n\n%s\nWrong:\n\n```c\n%s```\n\nRight:\n\n```c\n%s```\n", e.Summary, e.Body, e.Wrong, e.Right)
}

func indent(code string) string {
	var out strings.Builder
	for line := range strings.Lines(code) {
		if line != "\n" {
			out.WriteString("    ")
		}
		out.WriteString(line)
	}
	return out.String()
}

func (e explanation) paragraphs() []string { return strings.Split(strings.TrimSpace(e.Body), "\n\n") }
