package frontend

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"modernc.org/cc/v4"

	"mpidl/frontend/internal/flat"
)

// Semantics say where the compiler means something other than the tree does.
type Semantics struct {
	Wraps             bool // signed overflow wraps around
	LooseFloats       bool // arithmetic need not round as IEEE 754 says
	UnsignedBitFields bool // a bit-field of plain int has no sign

	// Unfollowed, if not empty, names a flag, attribute or pragma that makes the
	// tree's sizes or values unreliable. UnfollowedAt is zero for a flag.
	Unfollowed   string
	UnfollowedAt Position
}

// unfollowedFlags are the starts of the flags that are of that kind.
var unfollowedFlags = []string{
	"-mms-bitfields", "-fsso-struct=big", "-fsingle-precision-constant", "-fexec-charset", "-fwide-exec-charset",
	"-mlong-double-64", "-fms-extensions", "-fplan9-extensions",
}

// switchedOn reports whether the last of these flags is one of on.
func (j *job) switchedOn(on, off string) bool {
	for _, flag := range slices.Backward(j.command.Probe) {
		if slices.Contains(strings.Fields(on+" "+off), flag) {
			return slices.Contains(strings.Fields(on), flag)
		}
	}
	return false
}

func (j *job) layout() flat.Options {
	opts := flat.Options{
		Keep:       slices.Concat(alwaysKept, flat.PackedTypes),
		Lean:       j.parser.Lean,
		ShortEnums: j.switchedOn("-fshort-enums", "-fno-short-enums"),
	}
	if j.switchedOn("-fpack-struct", "-fno-pack-struct") {
		opts.Pack = 1
		return opts
	}
	for _, flag := range j.command.Probe {
		if n, ok := strings.CutPrefix(flag, "-fpack-struct="); ok {
			opts.Pack, _ = strconv.Atoi(n) // the compiler has taken it
		}
	}
	return opts
}

func (j *job) semantics() Semantics {
	s := Semantics{
		Wraps:             j.switchedOn("-fwrapv", "-fno-wrapv") || j.switchedOn("-fno-strict-overflow", "-fstrict-overflow"),
		UnsignedBitFields: j.switchedOn("-funsigned-bitfields -fno-signed-bitfields", "-fsigned-bitfields -fno-unsigned-bitfields"),
		LooseFloats: j.compiler.Macro("__FAST_MATH__") != "" || j.compiler.Macro("__FLT_EVAL_METHOD__") == "2" ||
			j.switchedOn("-funsafe-math-optimizations -freciprocal-math -fassociative-math", ""),
	}
	if text := j.unit.text; text.Unfollowed != "" {
		s.Unfollowed, s.UnfollowedAt = text.Unfollowed, Position(j.unit.output.Position(text.UnfollowedAt))
	}
	for _, flag := range j.command.Probe {
		isUnfollowed := slices.ContainsFunc(unfollowedFlags, func(start string) bool { return strings.HasPrefix(flag, start) })
		if isUnfollowed && !strings.HasSuffix(strings.ToUpper(flag), "=UTF-8") {
			s.Unfollowed, s.UnfollowedAt = "the flag "+flag, Position{}
		}
	}
	if j.compiler.Macro("__BYTE_ORDER__") == "__ORDER_BIG_ENDIAN__" {
		s.Unfollowed, s.UnfollowedAt = "a big-endian target", Position{}
	}
	return s
}

// enumerators returns the value of each enumerator, by the index of its token.
func (u *Unit) enumerators() map[int]int64 {
	values := map[int]int64{}
	for scopes := []*cc.Scope{u.AST.Scope}; len(scopes) > 0; scopes = append(scopes[1:], scopes[0].Children...) {
		for _, nodes := range scopes[0].Nodes {
			for _, n := range nodes {
				if e, ok := n.(*cc.Enumerator); ok {
					value, _ := valueOf(e)
					if _, unsigned := e.Value().(cc.UInt64Value); unsigned && value < 0 {
						value = math.MaxInt64 // which needs the same type
					}
					values[u.text.Index(e.Token.Position().Offset)] = value
				}
			}
		}
	}
	return values
}

func valueOf(e *cc.Enumerator) (value int64, ok bool) {
	switch v := e.Value().(type) {
	case cc.Int64Value:
		return int64(v), true
	case cc.UInt64Value:
		return int64(v), true
	}
	return 0, false
}
