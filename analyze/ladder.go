package analyze

import (
	"mpidl/analyze/internal/machine"
	"mpidl/analyze/internal/reduce"
	"mpidl/analyze/internal/search"
)

// A strategy is one way to trade the precision of a search against its cost.
type strategy func(*reduce.Config)

// The strategies. Those that are only second tries get a part of the steps.
var (
	// mergeEarly joins and widens states as soon as it can.
	mergeEarly strategy = func(*reduce.Config) {}
	// widenAtChoices keeps less apart, for programs in which MPI has very many choices.
	widenAtChoices strategy = func(c *reduce.Config) { c.Hasty, c.Splitting, c.MaxSteps = true, true, c.MaxSteps/2 }
	// splitConditions keeps the arms of conditions apart in widened loops.
	splitConditions strategy = func(c *reduce.Config) { c.Splitting, c.MaxSteps = true, c.MaxSteps/2 }
	// byTurns keeps apart the turns of a loop that goes round its peers. It is cheap on few
	// ranks, and needs all the steps on 64.
	byTurns strategy = func(c *reduce.Config) { c.Phased, c.MaxSteps = true, c.MaxSteps/64*int64(min(max(c.NP, 8), 64)) }
	// unrollFully follows loops with known bounds to their ends.
	unrollFully strategy = func(c *reduce.Config) { c.Patient = true }
	// shortInputs looks for a witness among the runs that read little.
	shortInputs strategy = func(c *reduce.Config) { c.Brief, c.MaxSteps = true, c.MaxSteps/2 }
)

// inOneOrder looks for a witness where MPI has too many choices to try.
func inOneOrder(order reduce.Order) strategy {
	return func(c *reduce.Config) { c.Order, c.Patient, c.MaxSteps = order, true, c.MaxSteps/2 }
}

// A question is all that a search depends on.
type question struct {
	config reduce.Config
	goal   search.Goal
	limits search.Limits
}

// fewChoices is how many of MPI's choices are followed before a coarser search
// is tried.
const fewChoices = 400

// search answers a question under the buffering that the options ask for. If each
// send may wait or not, it first lets all wait: those executions are among the
// others, and they are all that matter unless a buffered send could have offered
// a wildcard or a poll something more.
func (d *decider) search(config reduce.Config, goal search.Goal) (*search.Result, *reduce.Engine) {
	result, m := d.climb(config, goal)
	if !d.opts.ZeroBuffering && config.Buffering == machine.ZeroBuffering && m.BufferingMatters && proves(result, goal) {
		config.Buffering = machine.AnyBuffering
		return d.climb(config, goal)
	}
	return result, m
}

// climb starts with the cheapest strategy. If what that has lost may be why there
// is no clear answer, it goes on to those that keep more.
func (d *decider) climb(config reduce.Config, goal search.Goal) (*search.Result, *reduce.Engine) {
	try := func(way strategy, choices int) (*search.Result, *reduce.Engine) {
		config := config
		way(&config)
		return d.searchOnce(config, goal, search.Limits{States: d.maxStates, Choices: choices})
	}
	result, m := try(mergeEarly, fewChoices)
	if o := result.Obstacle; !settles(result, goal) && !result.RealHarm && m.Assumed && (o == nil || !o.Certain) && (result.Widened || m.HadChoices) {
		if again, m := try(byTurns, fewChoices); settles(again, goal) {
			return again, m
		}
	}
	if o := result.Obstacle; !settles(result, goal) && result.Choices > 0 && (o != nil && o.Budget || o == nil && result.Widened && goal == search.Refute) {
		if again, m := try(widenAtChoices, 0); settles(again, goal) {
			return again, m
		}
		if result.Choices > fewChoices {
			result, m = try(mergeEarly, 0)
		}
	}
	if o := result.Obstacle; goal != search.Cover && !settles(result, goal) && o != nil && o.Budget && m.HadChoices {
		for _, order := range []reduce.Order{reduce.HighestFirst, reduce.LowestFirst} {
			if again, m := try(inOneOrder(order), 0); again.Real() && again.Doubt == nil {
				return again, m
			}
		}
	}
	if o := result.Obstacle; settles(result, goal) || result.RealHarm || o != nil && (o.Certain || m.Spent() > config.MaxSteps/8) {
		return result, m
	}

	doubted, coarse := result.Doubt != nil && goal != search.Cover, result.Widened || m.Summarised
	for _, next := range []struct {
		strategy
		mayHelp bool
	}{
		{splitConditions, coarse && doubted},
		{unrollFully, coarse},
		{shortInputs, doubted && m.SummarisedData && !result.Real() && (config.Agree || !m.Assumed)},
	} {
		if !next.mayHelp {
			continue
		}
		if again, m := try(next.strategy, 0); settles(again, goal) && (again.Real() || !m.Brief) {
			return again, m
		}
	}
	return result, m
}

// searchOnce tries one wildcard at a time, and if that keeps missing something,
// all that bear on each other.
func (d *decider) searchOnce(config reduce.Config, goal search.Goal, limits search.Limits) (*search.Result, *reduce.Engine) {
	const optimisticTries = 3
	var earlier *reduce.Engine
	asked := question{config, goal, limits}
	for try := 0; ; try++ {
		config.Optimistic = try < optimisticTries && config.Order == reduce.EveryOrder
		m := reduce.New(d.prog, config)
		if earlier != nil {
			m.LearnFrom(earlier)
		}
		earlier = m
		result := search.Run(m, goal, limits)
		if m.Contested {
			config.LocksWait = true
			return d.searchOnce(config, goal, limits)
		}
		if result.Deadlock != nil {
			d.searches[result.Deadlock] = asked
		}
		d.Communicates, d.spent = d.Communicates || m.Communicates, d.spent+m.Spent()
		if m.ClaimsHold() || result.Obstacle != nil && result.Obstacle.Budget || result.Inevitable && goal != search.Cover {
			return result, m
		}
	}
}

// proves reports whether a search has seen all states and found no fault.
func proves(r *search.Result, goal search.Goal) bool {
	if goal == search.Cover {
		return r.Obstacle == nil && len(r.Harmful) == 0
	}
	return r.Clean()
}

func settles(r *search.Result, goal search.Goal) bool {
	return proves(r, goal) || goal != search.Cover && r.Real() && r.Doubt == nil
}
