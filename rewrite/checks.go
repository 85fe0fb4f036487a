package rewrite

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"

	"mpidl/analyze"
	"mpidl/extract/m0"
	"mpidl/frontend"
	"mpidl/rewrite/internal/edit"
	"mpidl/rewrite/internal/rules"
)

// A siteTable is the checks of a program. Every file with a check lists them all,
// so that an index means the same in each and a report can name a partner's.
type siteTable struct {
	checks []analyze.Check
	own    []int // the indexes of those in this file
}

func newSiteTable(unit *frontend.Unit, report *analyze.Report, watched bool) (*siteTable, error) {
	t := &siteTable{}
	for _, check := range report.Checks {
		if check.Kind == analyze.Record && !watched {
			continue // only the watch would read it
		}
		if check.Site.File == unit.Path {
			if err := validate(check, len(unit.Source)); err != nil {
				return nil, err
			}
			t.own = append(t.own, len(t.checks))
		}
		t.checks = append(t.checks, check)
	}
	return t, nil
}

func validate(check analyze.Check, size int) error {
	spans := []m0.Span{check.Site.Cond}
	if count := check.Site.Count; check.Kind == analyze.Trips {
		if count == nil || count.Step <= 0 {
			return fmt.Errorf("%v: the loop has no trip count to check", check.Site.Pos)
		}
		spans = append(spans, count.Low, count.High)
	}
	for _, span := range spans {
		if span.Start < 0 || span.End <= span.Start || span.End > size {
			return fmt.Errorf("%v: the condition lies outside its file", check.Site.Pos)
		}
	}
	return nil
}

func (t *siteTable) hasHandshakes() bool {
	return slices.ContainsFunc(t.checks, func(c analyze.Check) bool { return c.Kind != analyze.Record })
}

// starts returns the offsets of the file's checked conditions.
func (t *siteTable) starts() (offsets []int) {
	for _, i := range t.own {
		offsets = append(offsets, t.checks[i].Site.Cond.Start)
	}
	return offsets
}

// wrap puts the file's checks around their conditions. Only the condition is
// touched, so braces, else-if chains and labels need no care:
//
//	if (c)         if ((c) ? mpidl_TRUE(0) : mpidl_FALSE(0))
//	for (;i < n;)  for (;(mpidl_FIRST(1, (i), (n), 1, 0), (i < n) ? 1 : mpidl_LAST(1));)
func (t *siteTable) wrap(buffer *edit.Buffer, unit *frontend.Unit) {
	for _, i := range t.own {
		site := t.checks[i].Site
		before, after := "((", fmt.Sprintf(") ? mpidl_TRUE(%d) : mpidl_FALSE(%[1]d))", i)
		if t.checks[i].Kind == analyze.Trips {
			before, after = "("+firstTrip(i, site, unit)+", (", fmt.Sprintf(") ? 1 : mpidl_LAST(%d))", i)
		}
		buffer.Wrap(site.Cond.Start, site.Cond.End, before, after)
	}
}

// firstTrip copies the loop's bounds. If they span lines, the count of lines is
// set right again.
func firstTrip(index int, site *m0.Site, unit *frontend.Unit) string {
	count := site.Count
	low, high := unit.Source[count.Low.Start:count.Low.End], unit.Source[count.High.Start:count.High.End]
	text := fmt.Sprintf("mpidl_FIRST(%d, (%s), (%s), %d, %d)",
		index, low, high, count.Step, bit(count.Inclusive))
	if bytes.ContainsAny(low, "\r\n") || bytes.ContainsAny(high, "\r\n") {
		at := unit.PositionAt(site.Cond.Start)
		text += "\n" + lineDirective(at.File, at.Line)
	}
	return text
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

// declarations returns the tables that runtime/c/sites.h describes, if the file
// has a check.
func (t *siteTable) declarations() string {
	if len(t.own) == 0 {
		return ""
	}
	var b, sites strings.Builder
	indexes := map[int]int{}
	for i, check := range t.checks {
		indexes[check.Site.ID] = i
	}
	for i, check := range t.checks {
		tables := "0, 0, 0"
		if _, own := slices.BinarySearch(t.own, i); own && check.Kind != analyze.Record {
			tables = writePlans(&b, i, check.Plans, indexes)
		}
		fmt.Fprintf(&sites, "{{%s, %d}, %s, mpidl_SITE_%s, %s},\n", quote(check.Site.Pos.File), check.Site.Pos.Line,
			quote(shorten(check.Site.Text)), strings.ToUpper(check.Kind.String()), tables)
	}
	fmt.Fprintf(&b, "mpidl_PRIVATE const struct mpidl_site mpidl_sites[] = {\n%s};\n", &sites)
	fmt.Fprintf(&b, "mpidl_PRIVATE struct mpidl_site_state mpidl_states[%d];\n", len(t.checks))
	return b.String()
}

// writePlans writes the plans and rules of a site, and returns the fields that
// refer to them.
func writePlans(b *strings.Builder, site int, plans []analyze.Plan, indexes map[int]int) string {
	set := rules.Fit(plans)
	fmt.Fprintf(b, "static const struct mpidl_plan mpidl_plans_%d[] = {", site)
	alwaysOnce := len(plans) > 0
	for _, plan := range plans {
		_, exact := set.Exact[plan.NP]
		fmt.Fprintf(b, "{%d, %d, %d}, ", plan.NP, bit(plan.Once), plan.NP*bit(exact))
		alwaysOnce = alwaysOnce && (plan.Once || len(plan.Links) == 0)
	}
	fmt.Fprintf(b, "{0, %d, 0}};\n", bit(alwaysOnce))

	var rows []string
	addRows := func(size int, list []rules.Rule) {
		for _, r := range list {
			partnerSite, known := indexes[r.PartnerSite]
			if !known {
				partnerSite = -1 // no greeting will match
			}
			rows = append(rows, fmt.Sprintf("{%d, %s, mpidl_FORM_%s, %d, %s, %d, %d, %d, %d},\n", size, run(r.Ranks),
				[...]string{"RANGE", "OFFSET", "WRAPPED", "XOR", "MIRROR"}[r.Form], r.Operand, run(r.Partners),
				partnerSite, bit(r.Opposite), r.Period, r.PartnerPeriod))
		}
	}
	addRows(0, set.General)
	for _, size := range slices.Sorted(maps.Keys(set.Exact)) {
		addRows(size, set.Exact[size])
	}
	if len(rows) == 0 {
		return fmt.Sprintf("mpidl_plans_%d, 0, 0", site)
	}
	fmt.Fprintf(b, "static const struct mpidl_rule mpidl_rules_%d[] = {\n%s};\n", site, strings.Join(rows, ""))
	return fmt.Sprintf("mpidl_plans_%d, mpidl_rules_%[1]d, %d", site, len(rows))
}

func run(r analyze.RankRun) string { return fmt.Sprintf("{%d, %d, %d}", r.First, r.Last, r.Step) }
