package flat

import "mpidl/frontend/internal/cpp"

// A tagChecker refuses a member or an array element whose struct type is not yet
// complete. The type checker does not report this mistake but loops on it for ever.
// Scopes are ignored, in the direction of letting a file through.
type tagChecker struct {
	*vocabulary
	tokens   []cpp.Token
	complete map[cpp.Sym]bool    // by tag
	aliases  map[cpp.Sym]cpp.Sym // from the name in "typedef struct tag name" to the tag
}

func (v *vocabulary) checkTags(tokens []cpp.Token) error {
	c := tagChecker{v, tokens, map[cpp.Sym]bool{}, map[cpp.Sym]cpp.Sym{}}
	_, err := c.group(0, false)
	return err
}

// group checks tokens from i up to the bracket that closes them, and returns its index.
func (c *tagChecker) group(i int, members bool) (end int, err error) {
	inTypedef := false
	for ; i < len(c.tokens) && bracket(c.tokens[i]) >= 0 && err == nil; i++ {
		t := c.tokens[i]
		tag, isAlias := c.aliases[t.Sym]
		switch next := at(c.tokens, i+1); {
		case bracket(t) > 0:
			i, err = c.group(i+1, false)
		case t.Sym == ';':
			inTypedef = false
		case c.class(t) == aggregate:
			i, err = c.aggregate(i, members, inTypedef)
		case c.class(t) == local && c.Text(t) == "typedef":
			inTypedef = true
		case isAlias && c.isIdentifier(next):
			i, err = c.use(i, tag, members, inTypedef)
		case isAlias && inTypedef: // it may be getting another meaning
			delete(c.aliases, t.Sym)
		}
	}
	return i, err
}

// aggregate checks the struct or union at tokens[i], and returns its last index.
func (c *tagChecker) aggregate(i int, members, inTypedef bool) (last int, err error) {
	for c.class(at(c.tokens, i+1)) == annotation {
		i = afterOperand(c.tokens, i+1)
	}
	var tag cpp.Sym
	if c.isIdentifier(at(c.tokens, i+1)) {
		i++
		tag = c.tokens[i].Sym
	}
	if at(c.tokens, i+1).Sym != '{' {
		return c.use(i, tag, members, inTypedef)
	}
	i, err = c.group(i+2, true)
	c.complete[tag] = true
	return i, err
}

// use checks the declarator after tokens[i], which ends the name of a tagged type.
func (c *tagChecker) use(i int, tag cpp.Sym, members, inTypedef bool) (last int, err error) {
	name, after := at(c.tokens, i+1), at(c.tokens, i+2)
	switch byValue := c.isIdentifier(name) && after.Sym != '('; {
	case c.complete[tag] || tag == 0:
	case members && (byValue || name.Sym == ';'), byValue && after.Sym == '[':
		return i, c.Errorf(c.tokens[i].Pos, "define it first, include its header, or use a pointer",
			"the type '%s' is incomplete here", c.Text(c.tokens[i]))
	case byValue && inTypedef:
		c.aliases[name.Sym] = tag
		return i + 1, nil
	}
	return i, nil
}
