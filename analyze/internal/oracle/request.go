package oracle

// requests returns the cells of a call's requests.
func (r *rank) requests(s *stmt) []int {
	first := s.with["request"]
	cells := []int{r.place(first)}
	if s.with["count"] == nil {
		return cells
	}
	count := r.eval(s.with["count"])
	if count < 0 || count > first.value {
		reject("index out of bounds")
	}
	for i := 1; i < int(count); i++ {
		cells = append(cells, cells[0]+i)
	}
	return cells[:count]
}

// active returns the operation of the request in a cell, or 0.
func (r *rank) active(cell int) int {
	request := int(r.load(cell))
	if request < 0 {
		return r.persistent[-request-1].active
	}
	return request
}

func (r *rank) allComplete(s *stmt) bool {
	all := true
	for _, cell := range r.requests(s) {
		if id := r.active(cell); id != 0 && !r.op(id).complete {
			all = false // and go on, to reject a request that is not valid
		}
	}
	return all
}

func (r *rank) finishAll(s *stmt) {
	for _, cell := range r.requests(s) {
		r.finish(cell, s.with["status"])
	}
}

func (r *rank) finish(cell int, status *expr) {
	id := r.active(cell)
	if id == 0 {
		r.setStatus(status, anySource, anyTag)
		return
	}
	r.release(id, status)
	if request := r.memory[cell]; request < 0 {
		r.persistent[-request-1].active = 0
	} else {
		r.memory[cell] = 0
	}
}

func (r *rank) start(s *stmt) {
	for _, cell := range r.requests(s) {
		if r.load(cell) >= 0 || r.active(cell) != 0 {
			reject("start of a request that is not persistent, or is active")
		}
		p := &r.persistent[-r.memory[cell]-1]
		op := p.pattern
		if p.source != 0 {
			op.value = r.load(p.source)
		}
		p.active = r.post(op)
	}
}

func (r *rank) freeRequest(cell int) {
	if r.load(cell) == 0 {
		reject("free of a null request")
	}
	if id := r.active(cell); id != 0 {
		if r.op(id).action != doSend {
			reject("free of an active receive or collective")
		}
		r.op(id).released = true
	}
	r.memory[cell] = 0
}

// answers returns the ways in which a test, a non-blocking probe or a wait for
// any request can return now. The first two may always say no, since news of
// a message can take any time.
func (r *rank) answers(w *world) []func(*rank) {
	if r.finished() || r.halted || len(r.shaking.due) > 0 {
		return nil
	}
	s := r.current().s
	no := func(r *rank) {
		r.store(r.place(s.with["flag"]), 0)
		r.setStatus(s.with["status"], unset, unset)
	}
	yes := func(r *rank) { r.store(r.place(s.with["flag"]), 1) }
	switch call := mpiCalls[s.name]; call.action {
	case doTest:
		if !r.allComplete(s) {
			return []func(*rank){no}
		}
		return []func(*rank){no, func(r *rank) { yes(r); r.finishAll(s) }}
	case doIprobe:
		return append(r.sightings(w, s, yes), no)
	case doWaitAny:
		return r.firstCompletions(s)
	}
	return nil
}

func (r *rank) sightings(w *world, s *stmt, yes func(*rank)) (all []func(*rank)) {
	see := func(source, tag int) {
		all = append(all, func(r *rank) { yes(r); r.setStatus(s.with["status"], int64(source), int64(tag)) })
	}
	probe := r.describe(s, mpiCalls[s.name])[0]
	if probe.peer == procNull {
		see(procNull, anyTag)
	}
	for source := range r.run.comms[probe.comm] {
		if send := w.offer(r, &probe, len(r.ops), source); send != nil {
			see(source, send.tag)
		}
	}
	return all
}

func (r *rank) firstCompletions(s *stmt) (all []func(*rank)) {
	idle := true
	for i, cell := range r.requests(s) {
		id := r.active(cell)
		idle = idle && id == 0
		if id != 0 && r.op(id).complete {
			all = append(all, func(r *rank) {
				r.finish(cell, s.with["status"])
				r.store(r.place(s.with["index"]), int64(i))
			})
		}
	}
	if idle {
		all = append(all, func(r *rank) {
			r.setStatus(s.with["status"], anySource, anyTag)
			r.store(r.place(s.with["index"]), mpiUndefined)
		})
	}
	return all
}
