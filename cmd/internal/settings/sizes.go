package settings

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"mpidl/analyze"
)

// maxSizes is how many sizes one --np may name.
const maxSizes = 10_000

// parseSizes reads a list such as "2-8,64" and returns its sizes in ascending
// order, each once.
func parseSizes(list string) ([]int, error) {
	sizes := map[int]bool{}
	for item := range strings.SplitSeq(list, ",") {
		first, last, err := parseRange(item)
		if err != nil {
			return nil, fmt.Errorf("--np %q: %w", list, err)
		}
		for size := first; size <= last; size++ {
			if sizes[size] = true; len(sizes) > maxSizes {
				return nil, fmt.Errorf("--np %q: the limit is %d sizes in one run", list, maxSizes)
			}
		}
	}
	return slices.Sorted(maps.Keys(sizes)), nil
}

func parseRange(item string) (first, last int, err error) {
	low, high, isRange := strings.Cut(item, "-")
	if first, err = parseSize(low); err != nil || !isRange {
		return first, first, err
	}
	if last, err = parseSize(high); err == nil && last < first {
		err = fmt.Errorf("the range runs backwards; write %d-%d", last, first)
	}
	return first, last, err
}

func parseSize(text string) (int, error) {
	size, err := strconv.ParseUint(strings.TrimSpace(text), 10, 64)
	switch {
	case errors.Is(err, strconv.ErrSyntax):
		return 0, errors.New("expected sizes and ranges, such as 4 or 2-8,64")
	case size > analyze.MaxNP:
		return 0, fmt.Errorf("the limit is %d ranks", analyze.MaxNP)
	case size == 0:
		return 0, errors.New("a job has at least one rank")
	}
	return int(size), nil
}
