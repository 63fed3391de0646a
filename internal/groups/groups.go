// Package groups lets the tasks of a round divide a sorted table by whole groups of rows.
//
// Each task has an even share of the rows, and takes the groups that start in it. So its work is a
// share and one group, and no round is spent on finding the borders.
package groups

import "iter"

// Table is rows in which those of one key are consecutive.
type Table[T any] struct {
	// From streams the rows from an index to the end, in batches. The first value of each is ignored.
	From func(index int64) iter.Seq2[int, []T]
	Key  func(row *T) int64
}

// Each reads the groups that start in the rows [from, to). It passes each to add, in one or more runs
// that are valid during the call, and then calls end. If add returns false, the rest of that group is
// left out. If end does, Each stops and returns false.
func (g Table[T]) Each(from, to int64, add func(run []T) bool, end func() bool) bool {
	if from >= to {
		return true
	}
	// The row before the share shows whether the first group started in it.
	at := max(from-1, 0)
	var key int64
	started, mine := false, false
	for _, rows := range g.From(at) {
		for len(rows) > 0 {
			if next := g.Key(&rows[0]); !started || next != key {
				if mine && !end() {
					return false
				}
				key, started, mine = next, true, from <= at && at < to
			}
			n := 1
			for n < len(rows) && g.Key(&rows[n]) == key {
				n++
			}
			if mine && !add(rows[:n]) {
				if mine = false; !end() {
					return false
				}
			}
			if at, rows = at+int64(n), rows[n:]; !mine && at >= to {
				return true
			}
		}
	}
	return !mine || end()
}
