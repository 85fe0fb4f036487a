package match

import (
	"slices"

	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/sym"
)

// An Endpoint holds the requests of one rank, by their ids.
type Endpoint struct {
	Requests []Request
	Queue    []int32 // those that have no partner yet, oldest first
	awaited  int32   // how many the rank still waits for
	free     int32   // no request before this one is unused
}

// NoRequest stands for a missing id.
const NoRequest = -1

// Copy returns an endpoint that changes apart from p.
func (p *Endpoint) Copy() Endpoint {
	return Endpoint{slices.Clone(p.Requests), slices.Clone(p.Queue), p.awaited, p.free}
}

// Add gives r the lowest free number, so that like states number alike.
func (p *Endpoint) Add(r Request) int32 {
	for int(p.free) < len(p.Requests) && p.Requests[p.free].Kind != Unused {
		p.free++
	}
	if int(p.free) >= len(p.Requests) {
		p.free, p.Requests = int32(len(p.Requests)), append(p.Requests, Request{})
	}
	p.Requests[p.free] = r
	return p.free
}

// Discard ends the program's use of a request.
func (p *Endpoint) Discard(id int32) {
	if r := &p.Requests[id]; r.queued {
		r.Orphan, r.Awaited = true, false
	} else {
		*r, p.free = Request{}, min(p.free, id)
	}
}

// Enqueue makes a request look for a partner.
func (p *Endpoint) Enqueue(id int32) {
	p.Requests[id].queued = true
	p.Queue = append(p.Queue, id)
}

// Active reports whether id, which may be NoRequest, is one that can complete.
func (p *Endpoint) Active(id int32) bool { return id != NoRequest && !p.Requests[id].Idle }

// WaitFor makes the rank wait for a request, and reports whether it has to.
func (p *Endpoint) WaitFor(id int32) bool {
	r := &p.Requests[id]
	if !r.Done && !r.Awaited {
		r.Awaited = true
		p.awaited++
	}
	return !r.Done
}

// Resolve takes a request out of its queue, now that it has a partner. It reports
// whether that ends the rank's wait.
func (p *Endpoint) Resolve(id int32) bool {
	if i := slices.Index(p.Queue, id); i == 0 && len(p.Queue) > 1 {
		p.Queue = p.Queue[1:]
	} else {
		p.Queue = slices.Delete(p.Queue, i, i+1)
	}
	if p.Requests[id].queued = false; p.Requests[id].Orphan {
		p.Discard(id)
		return false
	}
	return p.finish(id)
}

// Release completes a request for the program, and leaves an orphan with its
// message or contribution in the queue. It reports whether that ends the rank's wait.
func (p *Endpoint) Release(id int32, result *memory.Object) bool {
	r := p.Requests[id]
	r.Orphan, r.Released, r.Awaited, r.Buffer = true, true, false, sym.Value{}
	p.Queue[slices.Index(p.Queue, id)] = p.Add(r)
	if p.Requests[id].queued, p.Requests[id].Data = false, result; !r.Persistent() {
		p.Requests[id].Amounts = nil
	}
	return p.finish(id)
}

func (p *Endpoint) finish(id int32) bool {
	r := &p.Requests[id]
	wasAwaited := r.Awaited
	if r.Done, r.Awaited = true, false; wasAwaited {
		p.awaited--
	}
	return wasAwaited && p.awaited == 0
}

// Has reports whether a queued request passes a test.
func (p *Endpoint) Has(test func(*Request) bool) bool {
	return slices.ContainsFunc(p.Queue, func(id int32) bool { return test(&p.Requests[id]) })
}

// Trim drops the unused requests at the end, so that like states look alike.
func (p *Endpoint) Trim() {
	for len(p.Requests) > 0 && p.Requests[len(p.Requests)-1].Kind == Unused {
		p.Requests = p.Requests[:len(p.Requests)-1]
	}
	if len(p.Requests) == 0 {
		*p = Endpoint{}
	}
}

// Shape emits all of p but its values and objects.
func (p *Endpoint) Shape(w *memory.Words) {
	w.Emit(int64(len(p.Requests)), int64(len(p.Queue)))
	for i := range p.Requests {
		p.Requests[i].Shape(w)
	}
	for _, id := range p.Queue {
		w.Emit(int64(id))
	}
}

// Scalars visits the values of the requests that are not in an object.
func (p *Endpoint) Scalars(visit func(*sym.Value)) {
	for i := range p.Requests {
		r := &p.Requests[i]
		for _, v := range [...]*sym.Value{&r.Tag, &r.Buffer, &r.Room, &r.Length, &r.Result} {
			visit(v)
		}
	}
}

// Objects visits the references to their objects.
func (p *Endpoint) Objects(visit func(**memory.Object)) {
	for i := range p.Requests {
		visit(&p.Requests[i].Data)
		visit(&p.Requests[i].Amounts)
	}
}
