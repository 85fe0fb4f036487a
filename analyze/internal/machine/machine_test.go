package machine

import (
	"testing"

	"mpidl/analyze/internal/exec"
	"mpidl/analyze/internal/m0test"
	"mpidl/analyze/internal/witness"
)

func drained(np int, buffering Buffering, code ...m0test.Code) (*Machine, *State) {
	m := New(m0test.Program(code...), Config{Options: exec.Options{NP: np, MaxSteps: 100_000, MaxDepth: 10}, Buffering: buffering})
	s := m.Start()
	m.Drain(s)
	return m, s
}

func TestSendsFaceToFaceNeedBuffering(t *testing.T) {
	for buffering, want := range map[Buffering]Halt{ZeroBuffering: Stuck, AnyBuffering: Stuck, InfiniteBuffering: Finished} {
		m, s := drained(2, buffering, m0test.On(0, m0test.Send(1, 0), m0test.Recv(1, 0)), m0test.On(1, m0test.Send(0, 0), m0test.Recv(0, 0)))
		if halt, _ := m.Conclusion(s); halt != want {
			t.Errorf("buffering %d: halt %d, want %d", buffering, halt, want)
		}
	}
}

func TestEachSenderIsAnOptionOfAWildcard(t *testing.T) {
	m, s := drained(3, ZeroBuffering,
		m0test.On(0, m0test.Recv(m0test.Any, 0), m0test.Recv(2, 0)), m0test.On(1, m0test.Send(0, 0)), m0test.On(2, m0test.Send(0, 0)))
	options, _ := m.Choices(s, false)
	ends := map[int32]Halt{}
	for _, o := range options {
		next := m.Clone(s)
		m.Take(next, o)
		m.Drain(next)
		ends[o.From], _ = m.Conclusion(next)
	}
	if len(ends) != 2 || ends[1] != Finished || ends[2] != Stuck {
		t.Errorf("by sender, it ends as %v", ends)
	}
}

func TestACollectiveWithOtherBytesStaysOpen(t *testing.T) {
	m, s := drained(2, ZeroBuffering, m0test.On(0, m0test.Bcast(4)), m0test.On(1, m0test.Bcast(8)))
	got := m.Deadlock(s)
	if want := (witness.Miscount{From: 0, To: 1, Sent: 4, Expected: 8}); len(got.Miscounts) != 1 || got.Miscounts[0] != want || got.Stops[1].Kind != witness.Collective {
		t.Errorf("got %+v", got)
	}
}

func TestDataThatBearOnAMessageAreAskedFor(t *testing.T) {
	m, s := drained(2, ZeroBuffering, m0test.On(0, m0test.If(m0test.Data(), m0test.Send(1, 0))), m0test.On(1, m0test.Recv(0, 0)))
	if s.FirstIn(Deciding) != 0 {
		t.Fatal("rank 0 does not ask")
	}
	for i, want := range []Halt{Finished, Stuck} {
		next := m.Clone(s)
		m.Take(next, m.AnswerOptions(s)[i])
		m.Drain(next)
		if halt, _ := m.Conclusion(next); halt != want {
			t.Errorf("answer %d: halt %d, want %d", i, halt, want)
		}
	}
}
