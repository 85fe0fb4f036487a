package rewrite_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"mpidl/analyze"
	"mpidl/extract/m0"
	"mpidl/rewrite"
)

const (
	checked       = "testdata/checked.c"
	ringCondition = "tests++, rank != odd /* \"100%s\" */\n        && '\"' != '\\\\'"
	ringText      = "`tests++, rank != odd /* \"100%s\" */ && '\"' != '\\\\'`"
)

// counted returns the site of a loop whose condition is "low < high" or "low <= high".
func counted(t *testing.T, id int, low, operator, high string, step int64) *m0.Site {
	site := siteOf(t, checked, id, low+operator+high)
	site.Count = &m0.TripCount{
		Low:  m0.Span{Start: site.Cond.Start, End: site.Cond.Start + len(low)},
		High: m0.Span{Start: site.Cond.End - len(high), End: site.Cond.End},
		Step: step, Inclusive: operator == " <= ",
	}
	return site
}

// checkedReport has plans for 2, 3 and 8 ranks.
func checkedReport(t *testing.T) *analyze.Report {
	ring := siteOf(t, checked, 10, ringCondition)
	sender := counted(t, 20, "i", " < ", "n", 1)
	receiver := counted(t, 30, "j", " <= ", "3 * // a bound over two lines\n"+strings.Repeat(" ", 39)+"n", 3)
	report := unknown(handshake(ring), analyze.Check{Kind: analyze.Trips, Site: sender}, analyze.Check{Kind: analyze.Trips, Site: receiver})
	for _, np := range []int{2, 3, 8} {
		for i, plan := range []analyze.Plan{
			neighbours(ring, np, true),
			{NP: np, Links: []analyze.Link{{Rank: 0, Partner: 1, PartnerSite: 30, Period: 4, PartnerPeriod: 2}}},
			{NP: np, Links: []analyze.Link{{Rank: 1, Partner: 0, PartnerSite: 20, Period: 2, PartnerPeriod: 4}}},
		} {
			report.Checks[i].Plans = append(report.Checks[i].Plans, plan)
		}
	}
	return report
}

func wantAborted(t *testing.T, out outcome, texts ...string) {
	t.Helper()
	if out.wantOnce(t, texts...); !out.failed {
		t.Errorf("the job was not aborted:\n%s", out.stderr)
	}
}

func TestChecksAtAPlannedSize(t *testing.T) {
	onBoth(t, func(t *testing.T, m mpi) {
		out := m.instrument(t, checked, checkedReport(t), rewrite.Options{Watch: rewrite.WatchOff})
		plain, program := m.compile(t, checked), m.compile(t, append(sanitizers(), out)...)
		program.run(t, 3, "9", "6", "3").wantSame(t, plain.run(t, 3, "9", "6", "3"))
		program.run(t, 2, "9", "0", "-4", "late").wantSame(t, plain.run(t, 2, "9", "0", "-4"))

		wantAborted(t, program.run(t, 3, "1", "0", "0", "MPIDL_PATIENCE=99"),
			checked+":20: mpidl: a deadlock will occur here: "+ringText, ringText+" is false on rank 1", ringText+" is true on rank ")
		wantAborted(t, program.run(t, 2, "9", "40000000000", "20000000001", "late"), "a deadlock will occur here",
			"the loop on `i < n` makes 40000000000 trips on rank 0", "makes 20000000001 trips on rank 1", "must stand as ")
	})
}

func TestChecksAtAnotherSize(t *testing.T) {
	program := mpich.compile(t, append(sanitizers(), mpich.instrument(t, checked, checkedReport(t), rewrite.Options{}))...)
	program.run(t, 5, "9", "6", "3").wantSame(t, mpich.compile(t, checked).run(t, 5, "9", "6", "3"))

	out := program.run(t, 5, "2", "0", "0")
	wantAborted(t, out, "mpidl: deadlock: ", "rank 3 waits in MPI_Recv", checked+":20: mpidl: note: "+ringText+" was last true on ranks 0, 1, 3, 4\n")

	out = program.run(t, 5, "2", "0", "0", "late", "unreceived")
	wantAborted(t, out, checked+":20: mpidl: a deadlock, hidden by MPI's buffering", "which no receive matches")
}

func TestWarnAndOff(t *testing.T) {
	args := []string{"1", "0", "0", "late", "unreceived"}
	plain := openMPI.compile(t, checked).run(t, 3, args...)
	program := openMPI.compile(t, openMPI.instrument(t, checked, checkedReport(t), rewrite.Options{}))
	warned := program.run(t, 3, append(args, "MPIDL=warn")...)
	if warned.wantOnce(t, "a deadlock will occur here"); warned.failed || warned.stdout != plain.stdout {
		t.Errorf("MPIDL=warn: %+v", warned)
	}
	if off := program.run(t, 3, append(args, "MPIDL=off")...); off != plain {
		t.Errorf("MPIDL=off: %+v", off)
	}
}

// A launcher may pass a variable to only some ranks.
func TestOffOnOneRankHoldsForAll(t *testing.T) {
	program := mpich.quickly(t, mpich.instrument(t, checked, checkedReport(t), rewrite.Options{}))
	for _, ranks := range []string{"MPIDL_RANKS=", "MPIDL_RANKS=all"} {
		args := []string{program.path, "1", "0", "0", "late", "unreceived"}
		out := mpich.launch(t, slices.Concat([]string{ranks, "-n", "2"}, args, []string{":", "-n", "1", "-env", "MPIDL", "off"}, args))
		if out.wantOnce(t, "mpidl", "some ranks have MPIDL=off"); out.failed {
			t.Errorf("%s: %+v", ranks, out)
		}
	}
}

// librariesUnder returns the paths of all libraries that a program loads, but for one.
func librariesUnder(t *testing.T, p program, but string) (paths []string) {
	listing, err := exec.Command("ldd", p.path).Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(listing)) {
		if words := strings.Fields(line); len(words) == 4 && !strings.HasPrefix(words[0], but) {
			paths = append(paths, words[2])
		}
	}
	return paths
}

func TestChecksNeedNoHooks(t *testing.T) {
	out := mpich.instrument(t, checked, checkedReport(t), rewrite.Options{})
	plain := mpich.quickly(t, checked)
	static := append([]string{out, "-Wl,--as-needed", "-l:libmpich.a"}, librariesUnder(t, plain, "libmpich")...)
	for obstacle, args := range map[string][]string{"MPI is linked statically, so no hang will be named": static, "the system is not": {"-U__linux__", out}} {
		program := mpich.quickly(t, args...)
		correct := program.run(t, 3, "9", "6", "3")
		correct.wantSame(t, plain.run(t, 3, "9", "6", "3"))
		correct.wantOnce(t, "mpidl", "the watch is off: "+obstacle)
		wantAborted(t, program.run(t, 3, "1", "0", "0", "MPIDL_PATIENCE=99"), "a deadlock will occur here: "+ringText)
	}
}

func TestUnansweredHandshakeDoesNotHang(t *testing.T) {
	site := siteOf(t, checked, 1, "i < n") // rank 1 never comes here
	report := unknown(handshake(site, neighbours(site, 2, false)))
	plain := mpich.compile(t, checked).run(t, 2, "9", "2000", "1000")
	for _, mode := range []rewrite.WatchMode{rewrite.WatchAuto, rewrite.WatchOff} {
		out := mpich.instrument(t, checked, report, rewrite.Options{Watch: mode})
		mpich.compile(t, out).run(t, 2, "9", "2000", "1000").wantSame(t, plain)
	}
}

func TestOppositeConditions(t *testing.T) {
	site := siteOf(t, checked, 1, "rank == 0")
	plan := neighbours(site, 2, false)
	for i := range plan.Links {
		plan.Links[i].Opposite = true
	}
	build := func(s *m0.Site) program {
		return mpich.compile(t, mpich.instrument(t, checked, unknown(handshake(s, plan)), rewrite.Options{}))
	}
	build(site).run(t, 2, "9", "2", "1").wantSame(t, mpich.compile(t, checked).run(t, 2, "9", "2", "1"))
	wantAborted(t, build(siteOf(t, checked, 1, "argc < 6")).run(t, 2, "9", "2", "1"), "exactly one of the two must be true")
}

func TestRecordedConditionIsNamed(t *testing.T) {
	report := unknown(analyze.Check{Kind: analyze.Record, Site: siteOf(t, checked, 1, ringCondition)})
	out := mpich.compile(t, mpich.instrument(t, checked, report, rewrite.Options{})).run(t, 4, "3", "0", "0")
	wantAborted(t, out, ringText+" was last true on ranks 0-2\n", ringText+" was last false on rank 3\n")
}
