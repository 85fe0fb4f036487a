package report

import (
	"fmt"
	"slices"
	"strings"

	"mpidl/analyze"
)

// rules returns every rule, in the order of the manual.
func rules() []analyze.Rule {
	return []analyze.Rule{
		analyze.RuleCycle, analyze.RuleUnmatched, analyze.RuleRatio, analyze.RuleTripCount,
		analyze.RuleCollective, analyze.RuleRace, analyze.RuleBadRank, analyze.RuleUnmodelled,
		analyze.RuleBudget, analyze.RuleNoMain, analyze.RuleUnchecked, ruleUnusedIgnore,
	}
}

func isRule(rule analyze.Rule) bool { return slices.Contains(rules(), rule) }

func ruleNames() string {
	return strings.Join(convert(rules(), func(r analyze.Rule) string { return string(r) }), ", ")
}

// Explain returns the explanation of a rule, with a wrong and a right example.
func Explain(rule string) (string, error) {
	return "", fmt.Errorf("no explanation of %q; the rules are %s", rule, ruleNames())
}
