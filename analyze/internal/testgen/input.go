package testgen

import (
	"iter"
	"slices"
	"strconv"

	"mpidl/analyze/internal/testmpi"
)

// A channel is a way for data to come in. A program reads each at most once.
type channel int

const (
	firstArgument channel = iota
	secondArgument
	environment
	stdin
	random
	placement // of the ranks on nodes
)

// An input is a channel, with words enough to take the program every way.
type input struct {
	channel  channel
	words    []string
	own      bool // nothing suggests that ranks get the same
	rootOnly bool // only rank 0 reads it, or it is about the whole job
}

func (in input) set(to *testmpi.Input, word string) {
	switch in.channel {
	case firstArgument, secondArgument:
		to.Args[in.channel] = word
	case environment:
		to.Variable = word
	case stdin:
		to.Stdin = word
	case random:
		to.Random, _ = strconv.Atoi(word)
	case placement:
		to.Nodes = word
	}
}

// A cell is an input as some ranks see it.
type cell struct {
	input
	ranks []testmpi.Input
}

// fill goes through all the words of the cells.
func fill(cells []cell, visit func() bool) bool {
	if len(cells) == 0 {
		return visit()
	}
	for _, word := range cells[0].words {
		for i := range cells[0].ranks {
			cells[0].set(&cells[0].ranks[i], word)
		}
		if !fill(cells[1:], visit) {
			return false
		}
	}
	return true
}

// Inputs is a sequence of what the world gives each rank. The slice is reused.
type Inputs = iter.Seq[[]testmpi.Input]

// SameInputs are those that are the same on all ranks.
func (p *Program) SameInputs(size int) Inputs { return p.product(size, false) }

// OwnInputs are all in which ranks have the same command line, environment and
// random numbers, unless they seed these differently.
func (p *Program) OwnInputs(size int) Inputs { return p.product(size, true) }

func (p *Program) product(size int, own bool) Inputs {
	return func(yield func([]testmpi.Input) bool) {
		ranks := make([]testmpi.Input, size)
		var cells []cell
		for _, in := range p.inputs {
			together := size
			if own && in.own && !in.rootOnly {
				together = 1
			}
			for some := range slices.Chunk(ranks, together) {
				cells = append(cells, cell{in, some})
			}
		}
		fill(cells, func() bool { return yield(ranks) })
	}
}

// OddInputs are those in which the first or the last rank differs from the rest,
// in one word of any kind.
func (p *Program) OddInputs(size int) Inputs {
	return func(yield func([]testmpi.Input) bool) {
		for same := range p.SameInputs(size) {
			for _, in := range p.inputs {
				for _, rank := range []int{0, size - 1} {
					odd := slices.Clone(same)
					visit := func() bool { return odd[rank] == same[rank] || yield(odd) }
					if !in.rootOnly && !fill([]cell{{in, odd[rank : rank+1]}}, visit) {
						return
					}
				}
			}
		}
	}
}
