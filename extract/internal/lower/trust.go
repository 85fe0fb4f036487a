package lower

import (
	"path"
	"slices"

	"modernc.org/cc/v4"
)

// vouchedFor reports whether the user has said that d makes no MPI call.
func (b *builder) vouchedFor(d *cc.Declarator) bool {
	return slices.ContainsFunc(b.assumeLocal, func(pattern string) bool {
		ok, _ := path.Match(pattern, d.Name()) // a bad pattern matches nothing, which is safe
		return ok
	})
}
