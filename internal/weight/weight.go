// Package weight puts the weights of a column, and the thresholds that users compare them with,
// into one order of int64s.
package weight

import (
	"math"
	"strconv"

	"github.com/cgmjob/cgmjob/internal/schema"
)

// Scale is how a column's cells hold its weights: as floats' bits, or as integers, which dates are too.
type Scale struct{ Float bool }

// Order maps a cell to an int64 in the order of the weights. Both zeros of floats map to 0.
func (s Scale) Order(cell int64) int64 {
	if s.Float && cell < 0 {
		return math.MinInt64 - cell
	}
	return cell
}

// Cell is the reverse of Order.
func (s Scale) Cell(order int64) int64 { return s.Order(order) }

// Least returns the order of the least weight that passes a threshold, which is a finite number or
// an ISO date. It reports false if none does. Integers are compared exactly, where a float64 would round them.
func (s Scale) Least(threshold string) (order int64, reachable bool) {
	whole, isWhole := Whole(threshold)
	x, _ := strconv.ParseFloat(threshold, 64)
	if isWhole {
		x = float64(whole)
	}
	switch {
	case s.Float:
		return s.Order(int64(math.Float64bits(x))), true
	case isWhole:
		return whole, true
	case x >= 1<<63:
		return math.MaxInt64, false
	}
	return int64(max(math.Ceil(x), math.MinInt64)), true
}

// Cutoff tells the weights that pass a threshold from those below it.
type Cutoff struct {
	Scale     Scale
	Least     int64
	Reachable bool
}

// Cutoff takes a threshold as [Scale.Least] does.
func (s Scale) Cutoff(threshold string) Cutoff {
	least, reachable := s.Least(threshold)
	return Cutoff{s, least, reachable}
}

// Passes reports whether a cell's weight is at least the threshold.
func (c Cutoff) Passes(cell int64) bool { return c.Reachable && c.Scale.Order(cell) >= c.Least }

// Whole returns a threshold that is an int64, or a date as its microseconds since 1970.
func Whole(threshold string) (value int64, ok bool) {
	if moment, isDate := schema.ParseMoment([]byte(threshold)); isDate {
		return moment.Micros(), true
	}
	if value, err := strconv.ParseInt(threshold, 10, 64); err == nil {
		return value, true
	}
	x, err := strconv.ParseFloat(threshold, 64)
	if err != nil || x != math.Trunc(x) || math.Abs(x) >= 1<<63 {
		return 0, false
	}
	return int64(x), true
}
