package report

import (
	"fmt"
	"slices"
	"strings"

	"mpidl/analyze"
)

// What each format says of the modular analysis.

// provedModularly reports whether the verdict holds at every size because all obligations are met.
func provedModularly(r *analyze.Report) bool { return r.Modular != nil && r.Modular.Proved }

// isModular reports whether a rule's findings come from the analysis that knows no size.
func isModular(rule analyze.Rule) bool {
	return rule == analyze.RuleDivergent || rule == analyze.RuleExchange || rule == analyze.RuleUnproved
}

func open(all []analyze.Obligation) []analyze.Obligation {
	return slices.DeleteFunc(slices.Clone(all), func(o analyze.Obligation) bool { return o.Met })
}

// openObligations returns those of collectives, and then those of exchanges.
func (d *Document) openObligations() []analyze.Obligation {
	if m := d.Analysis.Modular; m != nil {
		return open(slices.Concat(m.Collectives, m.Exchanges))
	}
	return nil
}

// progressClauses say how far the modular analysis got with a program that it did not prove.
func (d *Document) progressClauses() (clauses []string) {
	m := d.Analysis.Modular
	if m == nil || d.Analysis.Verdict < analyze.Unknown {
		return nil
	}
	tell := func(all []analyze.Obligation, noun, one, several string) {
		met := len(all) - len(open(all))
		if met == 1 || len(all) == 1 {
			several = one
		}
		if len(all) > 0 {
			clauses = append(clauses, fmt.Sprintf("%d of %s %s", met, count(len(all), noun), several))
		}
	}
	tell(m.Collectives, "collective site", "matches at every size", "match at every size")
	tell(m.Exchanges, "exchange", "is safe", "are safe")

	var gaps []string
	if slices.ContainsFunc(d.Analysis.Findings, func(f analyze.Finding) bool { return f.Rule == analyze.RuleNoMain }) {
		gaps = append(gaps, "the callers")
	}
	others := len(slices.DeleteFunc(slices.Clone(m.Unseen), func(u analyze.Unseen) bool { return u.Name != "" }))
	if n := len(m.Unseen) - others; n > 0 {
		gaps = append(gaps, count(n, "function")+" without a body")
	}
	if others > 0 {
		gaps = append(gaps, count(others, "unmodelled construct"))
	}
	if clauses != nil && gaps != nil {
		clauses = append(clauses, "the counts leave out "+series(gaps))
	}
	return clauses
}

type jsonModular struct {
	Proved      bool         `json:"proved"`
	Assumptions []string     `json:"assumptions"`
	Collectives jsonProgress `json:"collectives"`
	Exchanges   jsonProgress `json:"exchanges"`
	Unseen      []jsonUnseen `json:"unseen"`
}

type jsonProgress struct {
	Met   int              `json:"met"`
	Total int              `json:"total"`
	Sites []jsonObligation `json:"sites"`
}

type jsonObligation struct {
	jsonPos
	Name        string         `json:"name"`
	Met         bool           `json:"met"`
	Assumptions []string       `json:"assumptions"`
	Trail       []jsonLocation `json:"trail"`
}

type jsonUnseen struct {
	jsonPos
	Function string `json:"function,omitempty"`
	Header   string `json:"header,omitempty"`
	Reason   string `json:"reason"`
}

func newJSONModular(m *analyze.Modular) *jsonModular {
	if m == nil {
		return nil
	}
	progress := func(all []analyze.Obligation) jsonProgress {
		return jsonProgress{len(all) - len(open(all)), len(all), convert(all, func(o analyze.Obligation) jsonObligation {
			return jsonObligation{newJSONPos(o.Pos), o.Name, o.Met, orEmpty(o.Assumptions), convert(o.Trail, newJSONLocation)}
		})}
	}
	return &jsonModular{
		m.Proved, orEmpty(m.Assumptions), progress(m.Collectives), progress(m.Exchanges),
		convert(m.Unseen, func(u analyze.Unseen) jsonUnseen { return jsonUnseen{newJSONPos(u.Pos), u.Name, u.Header, u.Reason} }),
	}
}

type modularView struct {
	Open        []openView
	Met         []remarkView
	Unseen      []remarkView
	Assumptions []string
}

// An openView is an obligation that is not met, with the way back to where a value was lost.
type openView struct {
	placeView
	ID, Subject string
	Trail       []remarkView
}

type remarkView struct {
	placeView
	Remark []span
}

func newModularView(d *Document, ls *listings) *modularView {
	m := d.Analysis.Modular
	if m == nil {
		return nil
	}
	view := &modularView{Assumptions: m.Assumptions}
	for i, o := range d.openObligations() {
		id := fmt.Sprintf("open%d", i+1)
		link := ls.mark(o.Pos, mark{"note", "open", "#" + id, prose(o.Name + " is not shown to be safe at every size")})
		view.Open = append(view.Open, openView{newPlaceView(o.Pos, link), id, printable(o.Name), convert(o.Trail, func(l analyze.Location) remarkView {
			return remarkView{newPlaceView(l.Pos, ls.link(l.Pos)), prose(l.Message)}
		})})
	}
	for _, o := range slices.Concat(m.Collectives, m.Exchanges) {
		if !o.Met {
			continue
		}
		remark := o.Name
		if len(o.Assumptions) > 0 {
			remark += ", if " + series(o.Assumptions)
		}
		view.Met = append(view.Met, remarkView{newPlaceView(o.Pos, ls.link(o.Pos)), prose(remark)})
	}
	for _, u := range m.Unseen {
		remark := u.Reason
		if u.Name != "" {
			remark = fmt.Sprintf("%s, which %s declares, has no body", u.Name, u.Header)
		}
		view.Unseen = append(view.Unseen, remarkView{newPlaceView(u.Pos, ls.link(u.Pos)), prose(remark)})
	}
	return view
}

// series joins phrases, as in "a, b, and c".
func series(phrases []string) string {
	if len(phrases) < 3 {
		return strings.Join(phrases, " and ")
	}
	return strings.Join(phrases[:len(phrases)-1], ", ") + ", and " + phrases[len(phrases)-1]
}
