package everysize

import "mpidl/extract/m0"

// A rank hangs if it goes on for ever with calls that complete nothing, such as
//
//	do MPI_Waitany(n, requests, &i, &status); while (i != 2);
//
// So process.idling counts the trips, of loops that may not end, which have had
// such a call since the rank last communicated. Merging keeps the greater count,
// so a cycle that adds to it has no fixed point, and runs into the limit.
type idling struct {
	trips   int
	pending bool // there has been such a call since the last of them
}

const mostIdleTrips = 32

func (i idling) covers(other idling) bool { return i.join(other) == i }

func (i idling) join(other idling) idling {
	return idling{max(i.trips, other.trips), i.pending || other.pending}
}

// goBack takes the process to the head of a loop.
func (x *exec) goBack(jump *m0.Instr) {
	x.Top().PC = jump.Then
	if !x.idling.pending || x.isCounted(jump.Loop) || x.drains(jump.Loop) {
		return
	}
	if x.idling = (idling{trips: x.idling.trips + 1}); x.idling.trips > mostIdleTrips {
		x.suspect("a rank may spin for ever")
	}
}

func (p *process) isCounted(loop int) bool {
	test := p.testOf(loop)
	return test != nil && test.Site != nil && test.Site.Finite
}

// drains reports whether the process, at the head of a loop, leaves it once
// MPI_Waitany has no request left to return, which comes after finitely many trips.
func (x *exec) drains(loop int) bool {
	trial, inside := x.on(x.clone(x.process)), x.Top().Fn.Loops[loop].Contains
	trial.vague = true
	for trips := 0; inside(trial.Top().PC); {
		switch in := trial.Instr(); {
		case trial.local(in):
			if in.Op == m0.MPI && in.Call.Kind == m0.WaitAny {
				trial.Set(in.Dst2, trial.named(m0.Undefined))
			}
		case in.Op == m0.Jump && trips == 0: // a flag that it has set is tested on the next
			trial.Top().PC, trips = in.Then, 1
		case in.Op != m0.Branch:
			return false
		case trial.truth(in.X).isInt():
			trial.GoTo(in, trial.truth(in.X).c != 0)
		case inside(in.Then) && inside(in.Else):
			return false
		default:
			trial.GoTo(in, inside(in.Then))
		}
	}
	return true
}
