package report

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"mpidl/analyze"
)

const (
	mostPeriodTables = 12
	mostPeriodRows   = 12
)

// A periodView is a period table with all the sizes at which it holds.
type periodView struct {
	Ratio, Sizes string
	Rows         []periodRow
	Omitted      int
}

type periodRow struct {
	Ranks, Total string
	Loop         placeView
	Trips        int64
}

// periodViews returns the distinct period tables that there is room for, and
// how many others the sizes have.
func periodViews(sizes []analyze.Size, link linker) (views []periodView, omitted int) {
	var tables []analyze.PeriodTable
	var holdAt [][]int
	for _, size := range sizes {
		if size.Model == nil {
			continue
		}
		for _, table := range size.Model.Periods {
			switch at := slices.IndexFunc(tables, func(t analyze.PeriodTable) bool { return reflect.DeepEqual(t, table) }); {
			case at >= 0:
				holdAt[at] = append(holdAt[at], size.NP)
			case len(tables) < mostPeriodTables:
				tables, holdAt = append(tables, table), append(holdAt, []int{size.NP})
			default:
				omitted++
			}
		}
	}
	for i, table := range tables {
		views = append(views, newPeriodView(table, slices.Compact(holdAt[i]), link))
	}
	return views, omitted
}

func newPeriodView(table analyze.PeriodTable, sizes []int, link linker) periodView {
	shown := table.Entries[:min(len(table.Entries), mostPeriodRows)]
	view := periodView{Sizes: nameSizes(sizes), Omitted: len(table.Entries) - len(shown)}
	var ratio []string
	for _, entry := range shown {
		ratio = append(ratio, fmt.Sprint(entry.Trips))
		view.Rows = append(view.Rows, periodRow{entry.Ranks.String(), printable(entry.Total), newPlaceView(entry.Loop, link(entry.Loop)), entry.Trips})
	}
	if view.Omitted > 0 {
		ratio = append(ratio, ellipsis)
	}
	view.Ratio = strings.Join(ratio, " : ")
	return view
}
