package testgen

import (
	"fmt"
	"slices"
	"strings"
)

// A maze is an application that is all control flow: a few conditions, nested and tested
// again, with every way of leaving early. It is not made to be correct. Most of it is short,
// so that the analysis proves many, and each runs on all the values of its flags.
type maze struct {
	*generator
	functions []string
	left      []string // conditions under which some code has been left
}

func writeMaze(seed uint64) *Program {
	m := &maze{generator: newGenerator(seed, slips{})}
	m.Size, m.Generic, m.Agrees = pick(m.generator, 2, 3), true, true
	m.inputs = []input{{channel: firstArgument, words: strings.Fields("0 1 2 3 4 5 6 7")}}
	m.declare("static int g_rank, g_a, g_b, g_c;\nstatic unsigned g_work;")
	m.block("int main(int argc, char **argv)", func() {
		m.line("MPI_Init(&argc, &argv);")
		m.line("MPI_Comm_rank(MPI_COMM_WORLD, &g_rank);")
		m.line("int flags = argc > 1 ? atoi(argv[1]) : 0;")
		m.line("MPI_Bcast(&flags, 1, MPI_INT, 0, MPI_COMM_WORLD);")
		m.line("g_a = flags & 1, g_b = flags & 2, g_c = flags & 4;")
		for range pick(m.generator, 1, 1, 2) {
			m.invoke(2)
		}
		m.line("MPI_Finalize();")
		m.line("return 0;")
	})
	return m.finish()
}

func (m *maze) flag() string { return pick(m.generator, "g_a", "g_a", "g_b", "g_b", "g_c") }

func (m *maze) rankTest() string {
	return pick(m.generator, "g_rank == 0", "g_rank == 0", "g_rank", "g_rank == 1")
}

func (m *maze) test() string {
	switch kind := m.IntN(100); {
	case kind < 10:
		return m.rankTest()
	case kind < 18:
		return fmt.Sprintf("%s %s %s", m.flag(), pick(m.generator, "&&", "||"), m.flag())
	}
	return pick(m.generator, "", "", "!") + m.flag()
}

func (m *maze) meet() {
	m.line("%s", pick(m.generator, "MPI_Barrier(MPI_COMM_WORLD);", "MPI_Barrier(MPI_COMM_WORLD);", "MPI_Bcast(&g_c, 1, MPI_INT, 0, MPI_COMM_WORLD);"))
}

// invoke calls a function, old or new, which may fail.
func (m *maze) invoke(depth int) {
	if len(m.functions) == 0 || depth > 0 && m.chance(60) {
		name := m.name("g_maze")
		m.function("static int "+name+"(void)", func() {
			if m.chance(30) {
				m.line("%s", strings.Repeat("g_work++; ", inlinedUpTo))
			}
			m.walk(depth, 2+m.IntN(2), "return 0", "return 0", "return 1")
			m.line("return 0;")
		})
		m.functions = append(m.functions, name)
	}
	m.line(pick(m.generator, "%s();", "if (%s()) MPI_Abort(MPI_COMM_WORLD, 1);"), m.functions[len(m.functions)-1])
}

// walk writes some statements, which may be left by the given ones.
func (m *maze) walk(depth, count int, exits ...string) {
	inner := func(more ...string) func() {
		return func() { m.walk(depth-1, 1+m.IntN(2), slices.Concat(exits, more, more)...) }
	}
	for range count {
		switch kind := m.IntN(100); {
		case kind < 25 && len(m.left) > 0: // it hangs unless the condition is dead
			m.line("if (%s) if (%s) MPI_Barrier(MPI_COMM_WORLD);", m.left[len(m.left)-1], m.rankTest())
		case kind < 50:
			m.left = append(m.left, m.test())
			m.line("if (%s) if (%s) {", pick(m.generator, "1", m.test(), m.test()), m.left[len(m.left)-1])
			if m.chance(20) {
				m.meet()
			}
			m.line("%s; }", pick(m.generator, append(slices.Clip(exits), "MPI_Abort(MPI_COMM_WORLD, 1)")...))
		case kind < 55:
			m.line("%s = %s;", m.flag(), pick(m.generator, "0", "1", m.test()))
		case kind < 65 || depth == 0:
			m.meet()
		case kind < 70:
			m.when(m.test(), inner())
		case kind < 80:
			m.either(pick(m.generator, m.test(), m.rankTest()), inner(), inner())
		case kind < 88:
			m.block(fmt.Sprintf("for (int %s = 0; %[1]s < 2; %[1]s++)", m.name("i")), inner("break", "continue"))
		case kind < 95:
			label := m.name("out")
			m.block("", inner("goto "+label))
			m.line("%s", pick(m.generator, "", "", "MPI_Abort(MPI_COMM_WORLD, 1);"))
			m.line("%s:;", label)
		default:
			m.invoke(depth - 1)
		}
	}
}
