package scanf

import "strings"

// An Item is what one conversion has read. Text counts for neither field.
type Item struct {
	Integer int64
	Float   float64
}

// An outcome is how one step of a scan ends.
type outcome int

const (
	matched outcome = iota
	mismatched
	ranOut
	unsure
)

// Scan returns an item for each conversion that succeeds, and sscanf's result.
func Scan(text string, list []Conversion) (items []Item, result int, ok bool) {
	s := scanner{text, text}
	for _, c := range list {
		var item Item
		end := s.literal(c.Before)
		if end == matched {
			item, end = s.convert(c)
		}
		switch result = Count(list[:len(items)]); {
		case end == ranOut && result == 0: // libraries differ on whether %*d is a first conversion
			return items, -1, len(items) == 0
		case end != matched:
			return items, result, end != unsure
		}
		items = append(items, item)
	}
	return items, Count(list), true
}

type scanner struct{ text, rest string }

func (s *scanner) literal(want string) outcome {
	for _, c := range []byte(want) {
		switch {
		case strings.IndexByte(Space, c) >= 0:
			s.rest = strings.TrimLeft(s.rest, Space)
		case s.rest == "":
			return ranOut
		case s.rest[0] != c:
			return mismatched
		default:
			s.rest = s.rest[1:]
		}
	}
	return matched
}

func (s *scanner) convert(c Conversion) (item Item, end outcome) {
	switch c.Verb {
	case 0, 'n':
		return Item{Integer: int64(len(s.text) - len(s.rest))}, matched
	case '%':
		return item, s.literal(" %")
	case 'c', '[':
	default:
		s.rest = strings.TrimLeft(s.rest, Space)
	}
	field := s.rest
	if c.Width > 0 {
		field = field[:min(c.Width, len(field))]
	}
	if field == "" {
		return item, ranOut
	}
	item, length, ok := c.read(field)
	switch s.rest = s.rest[length:]; {
	case !ok:
		return item, unsure
	case length == 0:
		return item, mismatched
	}
	return item, matched
}

// read takes the longest start of a field that c accepts.
func (c Conversion) read(field string) (item Item, length int, ok bool) {
	switch {
	case c.Integer():
		signed := c.Verb == 'd' || c.Verb == 'i'
		base := map[byte]int{'d': 10, 'u': 10, 'o': 8, 'x': 16, 'X': 16}[c.Verb]
		item.Integer, length, ok = Integer(field, base, signed)
		beyond := item.Integer >> (8*c.Size - 1)
		return item, length, ok && (beyond == 0 || beyond == -1 || beyond == 1 && !signed)
	case c.Float() && c.Size > 0:
		item.Float, length, ok = Float(field, c.Size)
		// scanf cannot put back all of an unfinished exponent or word.
		next := strings.ToLower(strings.TrimLeft(field[length:], "+-"))
		return item, length, ok && (next == "" || strings.IndexByte("ein", next[0]) < 0)
	case c.Verb == 'c':
		return Item{Integer: int64(field[0])}, min(len(field), max(c.Width, 1)), len(field) >= c.Width
	case c.Verb == 's':
		return item, strings.IndexAny(field+" ", Space), true
	case c.Verb == '[':
		set, negated := strings.CutPrefix(c.Set, "^")
		for length < len(field) && inSet(set, field[length]) != negated {
			length++
		}
		return item, length, true
	}
	return item, 0, false
}

func inSet(set string, c byte) bool {
	for i := range len(set) {
		if set[i] == '-' && 0 < i && i < len(set)-1 && set[i-1] <= set[i+1] {
			if set[i-1] <= c && c <= set[i+1] {
				return true
			}
		} else if set[i] == c {
			return true
		}
	}
	return false
}
