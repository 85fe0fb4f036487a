package report

import (
	"fmt"
	"math"
	"slices"

	"mpidl/analyze"
)

const (
	mostChartSteps   = 10
	mostStopsPerLane = 3
)

// The chart's measures, in pixels.
const (
	laneWidth  = 148
	boxWidth   = 132
	headHeight = 26
	stepHeight = 34
	stopHeight = 42
	stopGap    = 6
	waitHeight = 18
	waitOffset = 14 // of a wait's ends from the lifelines, to keep in and out apart
	charWidth  = 7  // at most, of the fixed-width font
)

// A chart is a witness laid out as a message-sequence chart. Time runs down:
// the last messages that completed, where each rank stops, whom it waits for.
type chart struct {
	NP            int
	Width, Height int
	Lanes         []chartLane
	Earlier       *chartBand
	Collectives   []chartBand
	Messages      []chartMessage
	Stops         []chartStop
	Waits         []chartWait
	HasCycle      bool

	lanes lanes
}

type chartLane struct {
	Name   string
	X      int
	Bottom int // where its last box ends
	Folded bool
}

// A chartBand is a row that concerns no lane in particular.
type chartBand struct {
	X, Y         int
	Label, Title string
}

type chartMessage struct {
	Path string
	chartBand
}

type chartStop struct {
	X, Y                      int
	Call, Where, Title, Class string
	Link                      string
}

type chartWait struct {
	Path, Title string
	InCycle     bool
}

func newChart(w *analyze.Witness, link linker) *chart {
	c := &chart{NP: w.NP, lanes: newLanes(w), Height: headHeight + stopGap}
	c.Width = len(c.lanes) * laneWidth
	for i, l := range c.lanes {
		c.Lanes = append(c.Lanes, chartLane{Name: fit(l.name(), laneWidth), X: i*laneWidth + laneWidth/2, Folded: l.folded()})
	}
	c.placeSteps(w)
	c.placeStops(byInterest(w.Stops), link)
	c.placeWaits(c.lanes.waits(w))
	return c
}

// fit cuts a label to so many pixels.
func fit(label string, room int) string { return keepStart(printable(label), room/charWidth) }

// nextRow makes room for a step and returns the height of its line.
func (c *chart) nextRow() int {
	c.Height += stepHeight
	return c.Height - stopGap
}

func (c *chart) placeSteps(w *analyze.Witness) {
	cut := max(len(w.Steps)-mostChartSteps, 0)
	if w.Earlier > 0 || cut > 0 {
		label := "very many earlier steps"
		if w.Earlier < math.MaxInt64-int64(cut) {
			label = count(w.Earlier+int64(cut), "earlier step")
		}
		c.Earlier = &chartBand{X: c.Width / 2, Y: c.nextRow(), Label: label}
	}
	for _, step := range w.Steps[cut:] {
		y := c.nextRow()
		from, to := c.lanes.of(step.From), c.lanes.of(step.To)
		if from < 0 || to < 0 {
			c.Collectives = append(c.Collectives, chartBand{c.Width / 2, y, fit(step.Label, c.Width-2*stopGap), printable(step.Label)})
			continue
		}
		c.Messages = append(c.Messages, c.message(step, from, to, y))
	}
	c.Height += 2 * stopGap
}

func (c *chart) message(step analyze.Message, from, to, y int) chartMessage {
	x1, x2 := c.Lanes[from].X, c.Lanes[to].X
	path := fmt.Sprintf("M%d %dH%d", x1, y, x2)
	if from == to {
		path = fmt.Sprintf("M%d %dh%dv8H%d", x1, y-2, 2*waitOffset, x1)
	}
	label := step.Label
	if c.Lanes[from].Folded || c.Lanes[to].Folded {
		label = fmt.Sprintf("%d→%d %s", step.From, step.To, label)
	}
	title := fmt.Sprintf("%s: from rank %d at %s to rank %d at %s", step.Label, step.From, fileAndLine(step.SendAt), step.To, fileAndLine(step.RecvAt))
	return chartMessage{path, chartBand{(x1 + x2) / 2, y, fit(label, max(x2-x1, x1-x2, laneWidth)), printable(title)}}
}

func (c *chart) placeStops(stops []analyze.Stop, link linker) {
	top := c.Height
	for i, l := range c.lanes {
		y := top
		for _, box := range stopBoxes(l, stops, link) {
			box.X, box.Y = c.Lanes[i].X, y
			c.Stops = append(c.Stops, box)
			y += stopHeight + stopGap
		}
		c.Lanes[i].Bottom = y - stopGap
		c.Height = max(c.Height, y)
	}
}

// stopBoxes returns a box for each place at which ranks of the lane stop.
func stopBoxes(l lane, stops []analyze.Stop, link linker) []chartStop {
	var kinds []analyze.Stop
	var shares []int
	for _, stop := range stops {
		n := l.share(stop.Ranks)
		if n == 0 {
			continue
		}
		at := slices.IndexFunc(kinds, func(s analyze.Stop) bool { return s.Pos == stop.Pos && s.InCycle == stop.InCycle })
		if at < 0 {
			at, kinds, shares = len(kinds), append(kinds, stop), append(shares, 0)
		}
		shares[at] += n
	}
	var boxes []chartStop
	for i, stop := range kinds {
		if i == mostStopsPerLane-1 && len(kinds) > mostStopsPerLane {
			return append(boxes, chartStop{Call: "and others", Where: "at " + count(len(kinds)-i, "place"), Class: "idle"})
		}
		box := stopBox(stop, link)
		if box.Where != "" && inOneFile(stops) {
			box.Where = fmt.Sprintf("line %d", stop.Pos.Line)
		}
		if len(kinds) > 1 {
			box.Call = fit(fmt.Sprintf("%d× %s", shares[i], box.Call), boxWidth)
		}
		boxes = append(boxes, box)
	}
	return boxes
}

func inOneFile(stops []analyze.Stop) bool {
	return !slices.ContainsFunc(stops, func(s analyze.Stop) bool { return s.Call != "" && s.Pos.File != stops[0].Pos.File })
}

func stopBox(stop analyze.Stop, link linker) chartStop {
	box := chartStop{Call: "runs on", Title: printable(describe(stop.Ranks, stop.Message)), Class: "blocked"}
	if stop.Call != "" {
		box.Call = fit(stop.Call, boxWidth)
		box.Where = keepEnd(printable(shortPos(stop.Pos)), boxWidth/charWidth)
		box.Link = link(stop.Pos)
	}
	switch {
	case stop.InCycle:
		box.Class = "cycle"
	case isBystander(stop):
		box.Class = "idle"
	}
	return box
}

// placeWaits routes each wait under the boxes. Short ones run nearest, and
// those that do not overlap share a level.
func (c *chart) placeWaits(waits []wait) {
	reach := func(w wait) int { return max(w.from-w.to, w.to-w.from) }
	slices.SortStableFunc(waits, func(a, b wait) int { return reach(a) - reach(b) })

	var levels [][]stretch
	arrivals, departures := map[int]int{}, map[int]int{}
	for _, w := range waits {
		// A wait leaves on the right of a lifeline and arrives on the left.
		x1 := c.Lanes[w.from].X + waitOffset + departures[w.from]%5*8
		x2 := c.Lanes[w.to].X - waitOffset - arrivals[w.to]%5*8
		departures[w.from]++
		arrivals[w.to]++
		s := stretch{min(x1, x2), max(x1, x2)}
		level := slices.IndexFunc(levels, func(taken []stretch) bool { return !slices.ContainsFunc(taken, s.overlaps) })
		if level < 0 {
			level, levels = len(levels), append(levels, nil)
		}
		levels[level] = append(levels[level], s)
		c.Waits = append(c.Waits, chartWait{
			Path:    detour(x1, c.Lanes[w.from].Bottom, x2, c.Lanes[w.to].Bottom+1, c.Height+(level+1)*waitHeight),
			Title:   c.lanes[w.from].name() + " waits for " + c.lanes[w.to].name(),
			InCycle: w.inCycle,
		})
		c.HasCycle = c.HasCycle || w.inCycle
	}
	c.Height += len(levels)*waitHeight + stopGap
}

type stretch struct{ left, right int }

func (s stretch) overlaps(t stretch) bool { return s.left <= t.right && t.left <= s.right }

// detour is an SVG path down from one point, along depth, and up to another.
func detour(x1, y1, x2, y2, depth int) string {
	const radius = 8
	turn := radius
	if x2 < x1 {
		turn = -radius
	}
	return fmt.Sprintf("M%d %dV%dq0 %d %d %dH%dq%d 0 %d %dV%d", x1, y1, depth-radius, radius, turn, radius, x2-turn, turn, turn, -radius, y2)
}
