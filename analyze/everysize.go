package analyze

import "mpidl/extract/m0"

func extendToEverySize(_ *m0.Program, _ Options, results []*sizeResult) (all []*sizeResult, freeFrom int) {
	return results, 0
}
