package analyze

import (
	"mpidl/analyze/internal/machine"
	"mpidl/analyze/internal/search"
)

// fewChoices is how many of MPI's choices are followed before a coarser search
// is tried.
const fewChoices = 400

// search first merges states as soon as it can. If that, or cutting a loop short,
// may be why there is no clear answer, it tries again in ways that keep more
// apart. If MPI has very many choices, it tries a way that keeps less.
func (d *decider) search(config machine.Config, goal search.Goal) (*search.Result, *machine.Machine) {
	splitting, patient, hasty := config, config, config
	splitting.Splitting, patient.Patient, hasty.Hasty, hasty.Splitting = true, true, true, true
	splitting.MaxSteps, hasty.MaxSteps = config.MaxSteps/2, config.MaxSteps/2
	limits := search.Limits{States: d.maxStates}

	result, m := d.searchOnce(config, goal, search.Limits{States: d.maxStates, Choices: fewChoices})
	if !settles(result, goal) && result.Choices > 0 && result.Obstacle != nil && result.Obstacle.Budget {
		if again, m := d.searchOnce(hasty, goal, limits); settles(again, goal) {
			return again, m
		}
		if result.Choices > fewChoices {
			result, m = d.searchOnce(config, goal, limits)
		}
	}

	tries := []machine.Config{patient}
	switch o := result.Obstacle; {
	case settles(result, goal), result.RealHarm, !result.Widened && !m.Summarised,
		o != nil && (o.Certain || m.Spent() > config.MaxSteps/8):
		return result, m
	case result.Doubt != nil && goal != search.Cover:
		tries = []machine.Config{splitting, patient}
	}
	for _, config := range tries {
		if again, m := d.searchOnce(config, goal, limits); settles(again, goal) {
			return again, m
		}
	}
	return result, m
}

// searchOnce tries one wildcard at a time, and if that keeps missing something,
// all together.
func (d *decider) searchOnce(config machine.Config, goal search.Goal, limits search.Limits) (*search.Result, *machine.Machine) {
	const optimisticTries = 3
	var earlier *machine.Machine
	for try := 0; ; try++ {
		config.Optimistic = try < optimisticTries
		m := machine.New(d.prog, config)
		if earlier != nil {
			m.LearnFrom(earlier)
		}
		earlier = m
		result := search.Run(m, goal, limits)
		d.Communicates, d.spent = d.Communicates || m.Communicates, d.spent+m.Spent()
		if m.ClaimsHold() || result.Obstacle != nil && result.Obstacle.Budget || result.Inevitable && goal != search.Cover {
			return result, m
		}
	}
}

func settles(r *search.Result, goal search.Goal) bool {
	if goal == search.Cover {
		return r.Obstacle == nil && len(r.Harmful) == 0
	}
	return r.Clean() || r.Real() && r.Doubt == nil
}
