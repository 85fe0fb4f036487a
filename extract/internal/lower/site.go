package lower

import (
	"bytes"
	"strings"

	"modernc.org/cc/v4"

	"mpidl/extract/link"
	"mpidl/extract/m0"
	"mpidl/frontend"
)

// A condition is the source of a Site.
type condition struct {
	unit                 *frontend.Unit
	kind                 m0.SiteKind
	expr, equals         cc.ExpressionNode // equals is the label of a case
	keyword, open, close cc.Token
}

func (b *builder) site(c condition) *m0.Site {
	c.unit = b.Unit
	site := &m0.Site{ID: b.sites, Kind: c.kind, Pos: link.Position(b.Unit, c.keyword)}
	b.sites++
	span, ok := c.written()
	if !ok {
		site.Text = cc.NodeSource(c.expr)
		if c.equals != nil {
			site.Text += " == " + cc.NodeSource(c.equals)
		}
		site.Text = strings.ReplaceAll(site.Text, frontend.ConstantPrefix, "")
		return site
	}
	site.File, site.Cond = c.unit.Path, span
	site.Text = oneLine(c.unit.Source[span.Start:span.End])
	if c.kind == m0.LoopSite {
		site.Sides = c.sides(span)
	}
	return site
}

// written returns the text between the condition's delimiters, if it is really
// there and no directive cuts through it.
func (c condition) written() (m0.Span, bool) {
	if c.kind == m0.OtherSite {
		return m0.Span{}, false
	}
	_, start, opens := c.unit.Written(c.open)
	end, _, closes := c.unit.Written(c.close)
	if !opens || !closes || start > end {
		return m0.Span{}, false
	}
	return m0.Span{Start: start, End: end}, true
}

// sides returns the two operands of the comparison in span, or nil.
func (c condition) sides(span m0.Span) *[2]m0.Span {
	compare, ok := c.expr.(*cc.RelationalExpression)
	if !ok || bytes.ContainsRune(c.unit.Source[span.Start:span.End], '#') {
		return nil
	}
	start, end, ok := c.unit.Written(compare.Token)
	if !ok {
		return nil
	}
	low, high := m0.Span{Start: span.Start, End: start}, m0.Span{Start: end, End: span.End}
	if compare.Case == cc.RelationalExpressionGt || compare.Case == cc.RelationalExpressionGeq {
		low, high = high, low
	}
	return &[2]m0.Span{low, high}
}

func oneLine(text []byte) string {
	return strings.Join(strings.Fields(unsplice.Replace(string(text))), " ")
}

var unsplice = strings.NewReplacer("\\\r\n", "", "\\\n", "")
