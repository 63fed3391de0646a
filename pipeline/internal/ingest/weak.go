package ingest

import (
	"slices"

	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/weight"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// With --min-weight, a weak row is no record of the main input. Its ids become records of the source
// Vertices, so that no job or verifier need know of such rows. The strong ones keep their numbers.

// siftBytes is the memory for each row of a part: both its ids may be new.
const siftBytes = 2 * keyindex.BytesPerKey

// WithoutWeakRows sets aside the main input's rows whose weight, in a column, is below a threshold.
// It takes a round, after which the job is sized for the rows that are left.
func (in Inputs) WithoutWeakRows(m *partition.Machine, column int, threshold string) Inputs {
	main := in.sources[0]
	if main.Rows == 0 {
		return in
	}
	parts := m.Tasks(main.Rows, siftBytes)
	scale := weight.Scale{Float: main.Types[column] == formats.Float}
	out := sift.Run(m, parts, siftArgs{main.Records(parts), column, scale.Cutoff(threshold)})
	in.sources, in.Rows = slices.Clone(in.sources), in.Rows-main.Rows+out.Strong.Rows()
	in.sources[0].strong = &out.Strong
	if at := slices.IndexFunc(in.sources, func(s Input) bool { return s.Name == Vertices }); at >= 0 {
		in.sources[at].weakIDs = out.WeakIDs
		in.sources[at].Rows += out.WeakIDs.Rows()
		in.Rows += out.WeakIDs.Rows()
	}
	return in
}

type siftArgs struct {
	Records partition.Table[Record]
	Column  int
	Cutoff  weight.Cutoff
}

type sifted struct {
	Strong partition.Table[Record]
	// WeakIDs are distinct within each part.
	WeakIDs partition.Table[int64]
}

var sift = partition.Define("input.min-weight", func(t *partition.Task, in siftArgs, out *sifted) {
	strong, index := out.Strong.Keep(t), keyindex.New(2*in.Records.Expected(t))
	var ids []int64
	var numbers [2 * partition.BatchRows]uint32
	for records := range in.Records.Scan(t) {
		ids = ids[:0]
		for i := range records {
			switch r := &records[i]; {
			case r.Null(1): // A root needs no weight.
				strong.Add(*r)
			case r.Null(in.Column) && r.Cells[0] != r.Cells[1]:
				t.Fail(fault.Inputf("data row %d of the input, counted from 0, has a null weight, which cannot be compared with --min-weight", r.Row))
			case r.Null(in.Column) || in.Cutoff.Passes(r.Cells[in.Column]):
				strong.Add(*r)
			default:
				ids = append(ids, r.Cells[0], r.Cells[1])
			}
		}
		index.Add(ids, numbers[:])
	}
	out.WeakIDs.Put(t, index.Keys)
})

var asVertexRecords = partition.DefineEach("input.weak-ids", func(id *int64) Record { return Record{Cells: [maxColumns]int64{*id}} })

// evenly is primitive.Evenly, but an empty table has no parts, like an empty source.
func evenly[T any](rows partition.Table[T], parts int) partition.Table[T] {
	if rows.Rows() == 0 {
		return partition.Table[T]{}
	}
	return primitive.Evenly(rows, parts)
}
