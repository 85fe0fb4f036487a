package analyze

import "mpidl/analyze/internal/shortcut"

// Without returns the options with some shortcuts turned off.
func (o Options) Without(off shortcut.Set) Options {
	o.without |= off
	return o
}

// WithoutSearch returns the options with every size left to the modular analysis.
func (o Options) WithoutSearch() Options {
	o.noSearch = true
	return o
}
