package exec

import (
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/witness"
)

// A Chain is the last items of a list that paths share.
type Chain[T any] struct {
	last  *link[T]
	links int
	Total int64
}

type link[T any] struct {
	item T
	prev *link[T]
}

// kept is how many items a chain gives back.
const kept = witness.MostSteps

// Add appends an item.
func (c *Chain[T]) Add(item T) {
	if c.links >= 8*kept {
		items := c.Items()
		*c = Chain[T]{Total: c.Total - int64(len(items))}
		for _, old := range items {
			c.Add(old)
		}
	}
	c.last = &link[T]{item, c.last}
	c.links++
	c.Count(1)
}

// TakeBack removes the last item, but still counts it.
func (c *Chain[T]) TakeBack() {
	if c.last != nil {
		c.last = c.last.prev
	}
}

// Count counts items that are not given.
func (c *Chain[T]) Count(more int64) {
	if total, ok := sym.CheckedAdd(c.Total, more); ok {
		c.Total = total
	}
}

// Items returns the last items, oldest first.
func (c *Chain[T]) Items() []T {
	var items []T
	for l := c.last; l != nil && len(items) < kept; l = l.prev {
		items = append(items, l.item)
	}
	slices.Reverse(items)
	return items
}
