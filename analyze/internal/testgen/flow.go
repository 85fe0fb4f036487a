package testgen

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// The statements and functions of an application.

func (a *application) statements(s setting, count int) {
	for range count {
		a.statement(s)
	}
}

// nested writes the few statements of an inner block.
func (a *application) nested(s setting) {
	s.depth--
	a.statements(s, 1+a.IntN(2)+a.IntN(2))
}

func (a *application) statement(s setting) {
	kinds := []func(setting){a.assignment, a.assignment, a.assignment}
	if len(s.exits) > 0 {
		kinds = append(kinds, a.exit, a.exit)
	}
	if s.depth > 0 {
		kinds = append(kinds, a.branch, a.branch, a.loop, a.loop, a.invocation, a.invocation, a.invocation)
	}
	if s.company >= team {
		kinds = append(kinds, a.probe, a.agreement)
		if s.depth > 0 {
			kinds = append(kinds, a.divergence, a.divergence, a.subdivision)
		}
	}
	if s.company == everybody {
		kinds = append(kinds, a.bulkWrite, a.packing)
		if s.messages {
			kinds = append(kinds, a.halo, a.halo, a.halo)
		}
	}
	pick(a.generator, kinds...)(s)
}

func (a *application) assignment(s setting) {
	if a.chance(20) {
		s = s.apart()
	}
	a.line("%s = %s;", a.target(s), a.value(s))
}

// bulkWrite writes several places at once, or changes where a pointer leads.
func (a *application) bulkWrite(s setting) {
	to, from := pick(a.generator, a.boxes...), pick(a.generator, append(slices.Clip(a.boxes), "(&g_fixed)", "(&local)")...)
	switch a.IntN(8) {
	case 0, 1:
		a.line("*%s = *%s;", to, from)
	case 2:
		a.line("{ struct g_box copy; memcpy(&copy, %s, sizeof copy); copy.%s = %s; memcpy(%s, &copy, sizeof copy); }", from, pick(a.generator, a.fields...), a.value(s), to)
	case 3:
		a.line("memmove(%s->v + %s, %s->v, %s %% 3 * sizeof(int));", to, a.number(0, 1), from, a.value(s))
	case 4:
		a.line("memset(%s, 0, %s);", to, pick(a.generator, "sizeof(struct g_box)", "sizeof(struct g_box)", "3 * sizeof(int)"))
	case 5:
		a.line("g_once = %s;", pick(a.generator, "g_new()", "calloc(1, sizeof *g_once)"))
		a.line("g_once->%s = %s;", pick(a.generator, a.fields...), a.value(s))
	case 6:
		a.line("box = %s ? %s : %s;", a.condition(s), to, from)
	default:
		a.line("%s->v[%s %% 4] = %s;", to, a.value(s), a.value(s))
	}
}

func (a *application) exit(s setting) {
	a.line("if (%s) %s;", a.condition(s), pick(a.generator, s.exits...))
}

func (a *application) branch(s setting) {
	body := func() { a.nested(s) }
	switch a.IntN(6) {
	case 0, 1:
		a.when(a.condition(s), body)
	case 2:
		a.either(a.condition(s), body, body)
	case 3:
		a.block(fmt.Sprintf("switch (%s)", a.value(s)), func() {
			for _, label := range []string{"case 0:", "case 2:", "default:"} {
				a.block(label, func() { a.nested(s.withExits("break")) })
				a.line("%s", pick(a.generator, "break;", "break;", ";"))
			}
		})
	case 4:
		label := a.name("out")
		a.block("", func() { a.nested(s.withExits("goto "+label, "goto "+label)) })
		a.line("%s:;", label)
	default:
		a.line("if (%s) MPI_Abort(MPI_COMM_WORLD, 1);", a.ownValue(s)+" == 3")
	}
}

// loop writes one of up to three trips.
func (a *application) loop(s setting) {
	i := a.variable("int", "trip", "0")
	inner := s.with(i).withExits("break", "continue")
	switch a.IntN(4) {
	case 0:
		a.block(fmt.Sprintf("for (; %s < %s %% 4; %[1]s++)", i, a.value(s)), func() { a.nested(inner) })
	case 1:
		a.block(fmt.Sprintf("while (%s++ < 2)", i), func() { a.nested(inner) })
	case 2:
		a.block("do", func() { a.nested(inner) })
		a.line("while (++%s < 3 && %s);", i, a.condition(s))
	default:
		label := a.name("again")
		if a.chance(25) {
			a.line("if (%s) goto in_%s;", a.condition(s), label)
		}
		a.block(label+":", func() { a.nested(s.with(i)) })
		a.line("in_%s: if (++%s < 3 && %s) goto %[1]s;", label, i, a.condition(s))
	}
	if a.chance(40) {
		a.line("%s = %s;", a.target(s), i)
	}
}

// divergence lets the company part and meet again.
func (a *application) divergence(s setting) {
	switch cond := a.test(a.ownValue(s)); a.IntN(5) {
	case 0:
		a.when(cond, func() { a.nested(s.apart()) })
	case 1:
		a.loop(s.apart())
	case 2: // each rank runs the body once, in a trip of its own
		i := a.name("i")
		s.exits = nil
		a.block(fmt.Sprintf("for (int %s = 0;; %[1]s++)", i), func() {
			a.when(i+" >= "+a.ownValue(s), func() {
				a.nested(s.withOwn(i))
				a.line("break;")
			})
		})
	default: // both arms do the same, but for their slips
		outer, seed, routines := a.Rand, a.Uint64(), a.routines
		s.messages = false
		arm := func() {
			a.Rand, a.routines = rand.New(rand.NewPCG(seed, 0)), slices.Clip(routines)
			a.nested(s)
		}
		a.either(cond, arm, arm)
		a.Rand = outer
	}
}

// A routine is a function that any company of its kind, or a greater, may call.
type routine struct {
	name string
	company
	messages bool
}

const routineParameters = "(struct g_box *box, MPI_Comm comm, const int n, const int m, int level)"

func (a *application) invocation(s setting) {
	callee := a.routine(s)
	if a.chance(20) {
		table := a.name("table")
		a.line("int (*%s[])%s = {%s, %s};", table, routineParameters, callee, a.routine(s))
		callee = fmt.Sprintf("%s[%s %% 2]", table, a.value(s))
	}
	for range pick(a.generator, 1, 1, 1, 2, 2, 3, 8) { // so many calls get one summary for all
		a.callRoutine(s, callee, fmt.Sprint(a.value(s), " % 3"))
		if a.chance(50) {
			a.assignment(s)
		}
	}
}

// callRoutine writes a call. All ranks agree on n, as it picks places.
func (a *application) callRoutine(s setting, callee, level string) {
	n := a.value(setting{company: everybody})
	a.line("{ int result = %s(%s, %s, %s, %s, %s); %s = result; }",
		callee, pick(a.generator, append(slices.Clip(a.boxes), "&local")...), s.comm, n, a.ownValue(s), level, a.target(s))
}

// routine returns the name of a function that may be called in a setting, old or new.
func (a *application) routine(s setting) string {
	fit := slices.DeleteFunc(slices.Clone(a.routines), func(r routine) bool { return r.company != s.company || r.messages && !s.messages })
	if len(fit) > 0 && a.chance(50) {
		return pick(a.generator, fit...).name
	}
	cycle := make([]string, pick(a.generator, 1, 1, 1, 1, 2))
	for i := range cycle {
		cycle[i] = a.name("g_routine")
		a.declare("static int %s%s;", cycle[i], routineParameters)
	}
	inner := setting{company: s.company, depth: s.depth, comm: "comm", variable: "agreed", agreed: []string{"level"}, messages: s.messages}
	for i, name := range cycle {
		next := ""
		if len(cycle) > 1 || a.chance(20) {
			next = cycle[(i+1)%len(cycle)]
		}
		a.function("static int "+name+routineParameters, func() { a.routineBody(inner, next) })
	}
	for _, name := range cycle {
		a.routines = append(a.routines, routine{name, s.company, s.messages})
	}
	return cycle[0]
}

// inlinedUpTo is the most instructions of a function that the analysis makes no summary of.
const inlinedUpTo = 80

// routineBody writes a function that calls next, unless that is empty, at a lower level.
func (a *application) routineBody(s setting, next string) {
	a.line("struct g_box local = %s;", pick(a.generator, "{0}", "*box"))
	a.line("int agreed = n, own = m;")
	if a.chance(60) {
		a.line("%s", strings.Repeat("g_work++; ", inlinedUpTo))
	}
	s = s.withExits("return " + a.value(s))
	a.nested(s)
	if next != "" {
		a.when("level > 0", func() { a.callRoutine(s, next, "level - 1") })
		s.depth = 0
		a.statement(s)
	}
	a.line("return %s;", a.value(s))
}
