package skeleton_test

import (
	"fmt"
	"strings"
	"testing"

	"mpidl/analyze/internal/exec"
	"mpidl/analyze/internal/m0test"
	"mpidl/analyze/internal/skeleton"
	"mpidl/extract/m0"
)

var twoRanks = exec.Options{NP: 2, MaxSteps: 10_000, MaxDepth: 10}

// brief writes a send as >peer:tag, a receive as <peer:tag, and a block after its trips.
func brief(s m0.Skeleton) string {
	var words []string
	for _, n := range s {
		switch n.Kind {
		case m0.SendNode:
			words = append(words, fmt.Sprintf(">%d:%d", n.Peer, n.Tag))
		case m0.RecvNode:
			words = append(words, fmt.Sprintf("<%d:%d", n.Peer, n.Tag))
		case m0.LoopNode:
			words = append(words, fmt.Sprintf("%d(%s)", n.Block.Trips, brief(n.Block.Body)))
		case m0.IfNode:
			words = append(words, fmt.Sprintf("if(%s|%s)", brief(n.Block.Body), brief(n.Block.Else)))
		default:
			words = append(words, "all")
		}
	}
	return strings.Join(words, " ")
}

func TestALongLoopIsFoldedWithinAFewSteps(t *testing.T) {
	p := m0test.Program(m0test.Repeat(1, m0test.Int(1_000_000), m0test.On(0, m0test.Send(1, 5)), m0test.On(1, m0test.Recv(0, 5))))
	exact := skeleton.Exact(p, twoRanks)
	if exact == nil {
		t.Fatal("the skeletons are not exact")
	}
	if got := brief(exact.Of[0]) + "; " + brief(exact.Of[1]); got != "1000000(>1:5) all; 1000000(<0:5) all" || exact.PassedChecks {
		t.Errorf("got %s, and PassedChecks is %t", got, exact.PassedChecks)
	}
}

func TestWhatThePaperLacksIsOnlySketched(t *testing.T) {
	for want, code := range map[string]m0test.Code{
		"<-1:0 all":     m0test.Recv(m0test.Any, 0),
		">2:0 all":      m0test.Send(2, 0),
		"all all":       m0test.Bcast(4),
		"if(>1:0|) all": m0test.If(m0test.Data(), m0test.Send(1, 0)),
		"-2(>1:0) all":  m0test.Then(m0test.Assign(2, m0test.Data()), m0test.Repeat(1, m0test.Slot(2), m0test.Send(1, 0))),
		">1:0":          m0test.Then(m0test.Send(1, 0), m0test.Exit()),
	} {
		p := m0test.Program(code)
		if skeleton.Exact(p, twoRanks) != nil {
			t.Errorf("%s is taken to be exact", want)
		}
		if got := brief(skeleton.Sketch(p, twoRanks)[0]); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestACheckThatIsPassedIsTold(t *testing.T) {
	exact := skeleton.Exact(m0test.Program(m0test.If(m0test.Data(), m0test.Exit())), twoRanks)
	if exact == nil || !exact.PassedChecks {
		t.Errorf("got %+v", exact)
	}
}

func TestArmsEndWhereTheyMeetAndLeaveTheRankAlone(t *testing.T) {
	p := m0test.Program(m0test.If(m0test.Data(), m0test.Assign(1, m0test.Int(9)), m0test.Send(1, 3)), m0test.Recv(1, 4))
	c := exec.NewContext(p, twoRanks)
	known, rank := c.AtStart(), c.NewTask(0)
	x := c.Runner(&known, &rank)
	for x.Step(rank.Instr()) {
	}
	branch, before := rank.Instr(), *rank.Slot(1)
	arms, astray := skeleton.Arms(c, &known, &rank, 100)
	if got := brief(arms[0]) + "|" + brief(arms[1]); got != ">1:3|" || astray {
		t.Errorf("got %s, and astray is %t", got, astray)
	}
	if rank.Instr() != branch || *rank.Slot(1) != before {
		t.Error("the rank has changed")
	}
}
