package compiler

import (
	"fmt"
	"slices"
	"strings"
	"sync"
)

// A Compiler is a probed compiler. It is safe for concurrent use.
type Compiler struct {
	*Facts

	launch launch
	key    string
	mu     sync.Mutex // guards entry.Answers and asked
	entry  *entry
	asked  int
}

// Open probes the program at path with flags, in dir, or recalls an earlier probe.
func Open(path string, flags []string, dir string) (*Compiler, error) {
	c := &Compiler{launch: launch{append([]string{path}, flags...), dir}}
	c.key = c.launch.key()
	if c.entry = load(c.key); c.entry == nil || !c.entry.fresh(dir) {
		var err error
		if c.entry, err = c.launch.probe(); err != nil {
			return nil, err
		}
		store(c.key, c.entry)
	}
	c.Facts = &c.entry.Facts
	return c, nil
}

// maxQuestions limits the runs of the compiler that feature tests can cause.
const maxQuestions = 300

// Ask evaluates a feature test. In a system header such a test only chooses how a
// declaration is spelled, so there a likely answer saves running the compiler.
func (c *Compiler) Ask(operator, operand string, inSystemHeader bool) (string, error) {
	if strings.Contains(operand, "type_tag") { // with these, MPICH only has clang check datatypes
		return "0", nil
	}
	if answer, ok := likelyAnswer(operator, operand); ok && inSystemHeader {
		return answer, nil
	}
	test := operator + "(" + operand + ")"
	c.mu.Lock()
	defer c.mu.Unlock()
	if answer, ok := c.entry.Answers[test]; ok {
		return answer, nil
	}
	if c.asked++; c.asked > maxQuestions {
		return "", fmt.Errorf("the limit of %d different feature tests is passed", maxQuestions)
	}
	answer, err := c.launch.ask(test)
	if err != nil {
		return "", err
	}
	if c.entry.Answers == nil {
		c.entry.Answers = map[string]string{}
	}
	c.entry.Answers[test] = answer
	store(c.key, c.entry)
	return answer, nil
}

func likelyAnswer(operator, operand string) (answer string, ok bool) {
	switch operator {
	case "__has_attribute":
		return "1", true
	case "__has_warning", "__building_module":
		return "0", true
	case "__has_feature", "__has_extension":
		if slices.Contains([]string{"modules", "cxx_attributes", "nullability"}, operand) {
			return "0", true
		}
		return "1", strings.HasPrefix(operand, "attribute_") || operand == "c_generic_selections"
	}
	return "", false
}
