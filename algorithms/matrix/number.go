package matrix

import (
	"math/big"
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/linear"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
)

// maxSize keeps the ids within any task's memory, and a copy of the matrix within 320 GB of the store.
const maxSize = 200_000

// cell is a reduced entry, at the places of its ids.
type cell struct {
	Row, Column uint32
	Value       uint64
}

// numbered is a matrix whose ids have been listed.
type numbered struct {
	IDs   partition.Table[int64] // ascending
	Cells partition.Table[cell]
	Size  int64
	Field linear.Field
}

// number lists the ids, in one round or two.
func number(m *partition.Machine, entries partition.Table[Entry], prime int64) numbered {
	if !big.NewInt(prime).ProbablyPrime(0) { // exact below 2^64
		m.Fail(fault.Inputf("the modulus must be a prime, and %d is not", prime))
	}
	ids := mentionedIDs.Expanding(entries, 2)
	tasks := max(min(ids.Parts(), m.Tasks(entries.Rows(), 1)), 1)
	if ids = listIDs.Run(m, tasks, ids).IDs; tasks > 1 && ids.Largest() <= maxSize {
		ids = listIDs.Run(m, 1, ids).IDs
	}
	if ids.Rows() > maxSize {
		m.Fail(fault.Inputf("the matrix has more than %d rows, which is the limit: it is held densely, at 8 bytes for every entry, zero or not", maxSize))
	}
	field := linear.Field(prime)
	return numbered{ids, numberedCells.Of(numbering{entries, ids, field}, entries.Parts(), entries.Rows()), ids.Rows(), field}
}

var mentionedIDs = partition.DefineMap("matrix.mentions", appendIDs)

func appendIDs(ids []int64, entries []Entry) []int64 {
	for _, e := range entries {
		ids = append(ids, e.Row, e.Column)
	}
	return ids
}

type idList struct{ IDs partition.Table[int64] }

// listIDs stops once it has too many.
var listIDs = partition.Define("matrix.ids", func(t *partition.Task, mentions partition.Table[int64], out *idList) {
	index := keyindex.New(maxSize + partition.BatchRows)
	var numbers [partition.BatchRows]uint32
	for ids := range mentions.Scan(t) {
		if index.Add(ids, numbers[:]); index.Len() > maxSize {
			break
		}
	}
	slices.Sort(index.Keys)
	out.IDs.Put(t, index.Keys)
})

type numbering struct {
	Entries partition.Table[Entry]
	IDs     partition.Table[int64]
	Field   linear.Field
}

var numberedCells = partition.DefineView("matrix.cells", func(t *partition.Task, in numbering, part int, emit func([]cell)) {
	ids := in.IDs.LoadAll(t)
	index, places := keyindex.New(int64(len(ids))), make([]uint32, max(len(ids), 2*partition.BatchRows))
	index.Add(ids, places)
	cells := make([]cell, partition.BatchRows)
	for entries := range in.Entries.ScanPart(t, part) {
		ids = appendIDs(ids[:0], entries)
		index.Find(ids, places)
		for i, e := range entries {
			cells[i] = cell{places[2*i], places[2*i+1], in.Field.Of(e.Value)}
		}
		emit(cells[:len(entries)])
	}
})

// fill adds up a task's cells, which lie in the rows [from, to).
func (a numbered) fill(t *partition.Task, cells partition.Table[cell], from, to int64) [][]uint64 {
	entries := raw.Make[uint64](int((to - from) * a.Size))
	for batch := range cells.Scan(t) {
		for _, c := range batch {
			at := &entries[(int64(c.Row)-from)*a.Size+int64(c.Column)]
			*at = a.Field.Add(*at, c.Value)
		}
	}
	return rowsOf(entries, a.Size)
}

func (a numbered) worker(t *partition.Task) linear.Worker {
	return linear.Worker{Field: a.Field, Cores: t.Cores(), Check: func() { t.Check(t.Context().Err()) }}
}
