package matrix

import (
	"slices"

	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// reading is the dense rows that an elimination left.
type reading struct {
	IDs, Columns partition.Table[int64]
	Pivots       partition.Table[Pivot]
	Dense        partition.Table[uint64]
	Layout       primitive.Even
}

func (e elimination) entries(m *partition.Machine, a numbered, view partition.View[reading, Entry]) partition.Table[Entry] {
	layout := primitive.Spread(m, a.Size*a.Size, entryBytes)
	return view.Of(reading{a.IDs, e.Last.Columns, e.Last.Pivots, e.Last.Blocks, layout}, layout.Parts, layout.Rows)
}

// scan emits what convert makes of the values in a part that are not zero, given their places.
func (in reading) scan(t *partition.Task, part int, emit func([]Entry), convert func(out []Entry, row, column, value int64) []Entry) {
	from, to := in.Layout.Span(part)
	if from == to {
		return
	}
	n := in.IDs.Rows()
	row, column := from/n, from%n
	var entries []Entry
	for _, values := range in.Dense.Slice(t, from, to) {
		entries = entries[:0]
		for _, value := range values {
			if value != 0 {
				entries = convert(entries, row, column, int64(value))
			}
			if column++; column == n {
				row, column = row+1, 0
			}
		}
		emit(entries)
	}
}

// steps returns the ids, and the step at which each one's row had a pivot. It is their number for a row that had none.
func (in reading) steps(t *partition.Task) (ids, steps []int64) {
	ids = in.IDs.LoadAll(t)
	steps = slices.Repeat([]int64{int64(len(ids))}, len(ids))
	for _, p := range in.Pivots.LoadAll(t) {
		row, _ := slices.BinarySearch(ids, p.Row)
		steps[row] = p.Step
	}
	return ids, steps
}

var (
	inverseEntries = partition.DefineView("matrix.inverse", func(t *partition.Task, in reading, part int, emit func([]Entry)) {
		ids, columns := in.IDs.LoadAll(t), in.Columns.LoadAll(t)
		in.scan(t, part, emit, func(out []Entry, row, column, value int64) []Entry {
			return append(out, Entry{columns[row], ids[column], value})
		})
	})
	lowerEntries = partition.DefineView("matrix.lower", func(t *partition.Task, in reading, part int, emit func([]Entry)) {
		ids, steps := in.steps(t)
		in.scan(t, part, emit, func(out []Entry, row, column, value int64) []Entry {
			if column >= steps[row] {
				return out
			}
			return append(out, Entry{ids[row], column, value})
		})
	})
	upperEntries = partition.DefineView("matrix.upper", func(t *partition.Task, in reading, part int, emit func([]Entry)) {
		_, steps := in.steps(t)
		columns := in.Columns.LoadAll(t)
		in.scan(t, part, emit, func(out []Entry, row, column, value int64) []Entry {
			if column <= steps[row] {
				return out
			}
			return append(out, Entry{steps[row], columns[column], value})
		})
	})
)
