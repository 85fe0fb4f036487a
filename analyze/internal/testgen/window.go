package testgen

import "fmt"

// inWindow writes some steps on a new window.
func (g *generator) inWindow(s scope, steps func(win string)) {
	win := g.name("win")
	g.line("MPI_Win %s;", win)
	g.line("MPI_Win_create(&%s, sizeof(int), 1, MPI_INFO_NULL, comm, &%s);", g.variable("int", "cell", "0"), win)
	steps(win)
	if g.chance(20) {
		g.repeat(s, func(s scope) { g.call(s, "MPI_Win_fence(0, %s);", win) })
	}
	if free := func(s scope) { g.call(s, "MPI_Win_free(&%s);", win) }; s.exact && s.least > 2 && g.chance(15) {
		s.meeting = free
		g.perform(s, g.split(0, []int{1, 2}))
	} else {
		free(s)
	}
}

func (g *generator) locks(s scope) {
	g.inWindow(s, func(win string) {
		for range pick(g, 1, 2, 2, 3) {
			g.epoch(s, win)
			if g.chance(50) {
				g.call(s, "%s", pick(g, "MPI_Barrier(comm);", "MPI_Barrier(comm);", "MPI_Bcast(&(int){0}, 1, MPI_INT, 0, comm);"))
			}
		}
	})
}

// epoch has some ranks hold a lock, perhaps while they take another or all ranks communicate.
func (g *generator) epoch(s scope, win string) {
	who := pick(g, "1", "1", "rank == 0", "rank == size - 1", "rank % 2")
	target := g.variable("int", "target", g.vary(s, pick(g, "0", "rank", "(rank + 1) % size", g.anyRank(s)), "0", "rank", "size"))
	lock := func(target string) string {
		return fmt.Sprintf("MPI_Win_lock(%s, %s, 0, %s);", g.vary(s, pick(g, "MPI_LOCK_EXCLUSIVE", "MPI_LOCK_SHARED"), "MPI_LOCK_EXCLUSIVE"), target, win)
	}
	begin, end := lock(target), fmt.Sprintf("MPI_Win_unlock(%s, %s);", target, win)
	all := g.chance(20)
	if all {
		begin, end = "MPI_Win_lock_all(0, "+win+");", "MPI_Win_unlock_all("+win+");"
	}
	g.line("if (%s) %s", who, begin)
	switch way := g.IntN(6); {
	case way == 0 && !all && s.least > 1:
		next := "(" + target + " + 1) % size"
		g.line("if (%s) { %s MPI_Win_unlock(%s, %s); }", who, lock(next), next, win)
	case way == 1:
		g.line("if (%s) MPI_Win_flush_all(%s);", who, win)
	case way == 2:
		pick(g, g.shift, g.collective, g.fanIn, g.pipeline)(s)
	case way == 3 && s.least > 1:
		g.line("if (rank == 0) MPI_Send(&rank, 1, MPI_INT, size - 1, 4, comm);")
		g.line("if (rank == size - 1) MPI_Recv(&(int){0}, 1, MPI_INT, 0, 4, comm, %s);", noStatus)
	}
	g.call(s, "if (%s) %s", who, end)
}

// exposures writes epochs by post, start, complete and wait, round a ring or at one target.
func (g *generator) exposures(s scope) {
	g.inWindow(s, func(win string) {
		all, origins, targets := g.name("group"), g.name("origins"), g.name("targets")
		g.line("MPI_Group %s, %s, %s;", all, origins, targets)
		g.line("MPI_Comm_group(comm, &%s);", all)
		exposes, accesses, how, origin, target := "1", "1", "incl", "(rank + size - 1) % size", "(rank + 1) % size"
		if g.chance(40) {
			exposes, accesses, how, origin, target = "rank == 0", "rank > 0", "excl", "0", "0"
		}
		g.line("MPI_Group_%s(%s, 1, &(int){%s}, &%s);", how, all, g.vary(s, origin, "0", "size - 1"), origins)
		g.line("MPI_Group_incl(%s, 1, &(int){%s}, &%s);", all, g.vary(s, target, "0", "size - 1"), targets)
		g.repeat(s, func(s scope) {
			g.inOrder(s, fmt.Sprintf("if (%s) MPI_Win_post(%s, 0, %s);", exposes, origins, win),
				fmt.Sprintf("if (%s) MPI_Win_start(%s, 0, %s);", accesses, targets, win))
			if g.chance(20) {
				g.shift(s)
			}
			wait := "MPI_Win_wait(" + win + ");"
			if g.chance(g.polls) {
				wait = "for (int done = 0; !done;) MPI_Win_test(" + win + ", &done);"
			}
			g.inOrder(s, fmt.Sprintf("if (%s) MPI_Win_complete(%s);", accesses, win), "if ("+exposes+") "+wait)
		})
	})
}
