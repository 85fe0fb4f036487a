package uniform

// A trie maps small numbers to pointers. Copies share their nodes, so that a fork costs
// nothing and a merge costs what has changed since.
type trie[T any] struct {
	root   *trieNode[T]
	levels uint8
}

const (
	trieBits = 3
	trieFan  = 1 << trieBits
)

type trieNode[T any] struct {
	owner  *owner // who alone has this node, and may change it in place
	nodes  [trieFan]*trieNode[T]
	leaves [trieFan]*T
}

type owner struct{ _ byte }

func newTrie[T any](size int) trie[T] {
	t := trie[T]{levels: 1}
	for room := trieFan; room < size; room *= trieFan {
		t.levels++
	}
	return t
}

func (t trie[T]) get(key int) *T {
	n := t.root
	for shift := int(t.levels-1) * trieBits; n != nil; shift -= trieBits {
		if shift == 0 {
			return n.leaves[key%trieFan]
		}
		n = n.nodes[key>>shift%trieFan]
	}
	return nil
}

func (t *trie[T]) set(by *owner, key int, value *T) {
	at := &t.root
	for shift := int(t.levels-1) * trieBits; ; shift -= trieBits {
		if *at == nil {
			*at = &trieNode[T]{owner: by}
		} else if (*at).owner != by {
			*at = new(**at)
			(*at).owner = by
		}
		if shift == 0 {
			(*at).leaves[key%trieFan] = value
			return
		}
		at = &(*at).nodes[key>>shift%trieFan]
	}
}

// diff calls visit, in order, for each key at which two tries of one size differ. It
// may set that key in either.
func (t trie[T]) diff(u trie[T], visit func(key int, a, b *T)) {
	var empty trieNode[T]
	var walk func(a, b *trieNode[T], level uint8, first int)
	walk = func(a, b *trieNode[T], level uint8, first int) {
		if a == nil {
			a = &empty
		}
		if b == nil {
			b = &empty
		}
		for i := range trieFan {
			if level > 1 && a.nodes[i] != b.nodes[i] {
				walk(a.nodes[i], b.nodes[i], level-1, (first+i)*trieFan)
			} else if level == 1 && a.leaves[i] != b.leaves[i] {
				visit(first+i, a.leaves[i], b.leaves[i])
			}
		}
	}
	if t.root != u.root {
		walk(t.root, u.root, t.levels, 0)
	}
}
