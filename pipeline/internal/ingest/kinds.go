package ingest

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/radix"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
)

// declaresKinds reports whether headers give ids more than one kind, or may do so row by row.
func declaresKinds(files []file) bool {
	only := ""
	for _, f := range files {
		for _, kind := range f.Layout.Chosen.Choice.Declared {
			if kind.Name == "" || only != "" && kind.Name != only {
				return true
			}
			only = kind.Name
		}
	}
	return false
}

// sighting is an id under a kind: a hash of 128 bits, so that no two ids share it, and the kind's.
type sighting struct{ High, Low, Kind uint64 }

const (
	sightingBytes = 24 + radix.BytesPerRow
	// recentSightings are remembered by a reader, so that a hub is not sent once for each of its edges.
	recentSightings = 1 << 16
)

type kindsArgs struct {
	Reading reading
	Owners  int
	Culprit uint64
}

type sightings struct{ Sent partition.Table[byte] }

type clash struct{ High partition.Min }

// checkKinds refuses a source in which an id occurs under two of the kinds that its files declare.
// Unless one does, the ids need no kinds to tell them apart. It takes two rounds.
func checkKinds(m *partition.Machine, s Input) {
	args := kindsArgs{Reading: s.reading, Owners: m.Tasks(2*s.Rows, sightingBytes)}
	q := &args.Reading.Query
	q.Types, q.Tentative, q.SkipInvalid, q.Detail.DeclaredKinds = slices.Clone(q.Types), nil, true, true
	for c, column := range q.Request.Columns {
		switch column.Role {
		case formats.ID:
			q.Types[c] = formats.String
		case formats.Number:
			q.Types[c] = formats.Float
		}
	}
	seen := sightKinds.Run(m, s.tasks, args)
	found := compareKinds.Run(m, args.Owners, seen)
	if m.Release(seen); found.High != partition.NoMin {
		args.Culprit = uint64(found.High)
		blameKinds.Run(m, s.tasks, args)
	}
}

// each passes every id of a task's pieces to use, with its declared kind.
func (in kindsArgs) each(t *partition.Task, use func(f *file, s sighting, kind, id []byte)) {
	columns := stringIDs(in.Reading.Query)
	for _, p := range in.Reading.mine(t) {
		if p.Layout.Chosen.Choice.Declared == nil {
			continue
		}
		t.Check(p.read(t, p.split, in.Reading.Query, func(batch *formats.Batch) {
			for _, c := range columns {
				for row := range batch.Rows {
					if kind, id, ok := bytes.Cut(batch.Columns[c].At(row), []byte{0}); ok && (batch.Invalid == nil || !batch.Invalid[row]) {
						hash := xxh3.Hash128(id)
						use(p.file, sighting{hash.Hi >> 2, hash.Lo, xxh3.Hash(kind)}, kind, id)
					}
				}
			}
		}))
	}
}

var sightKinds = partition.Define("input.sight-kinds", func(t *partition.Task, in kindsArgs, out *sightings) {
	box, recent := out.Sent.Send(t, in.Owners), make([]sighting, recentSightings)
	in.each(t, func(_ *file, s sighting, _, _ []byte) {
		if at := (s.High ^ s.Kind) % recentSightings; recent[at] != s {
			recent[at] = s
			box.Record(int(s.Low%uint64(in.Owners)), raw.Bytes(recent[at:at+1]))
		}
	})
})

var compareKinds = partition.Define("input.compare-kinds", func(t *partition.Task, in sightings, out *clash) {
	seen := raw.Cast[sighting](in.Sent.Load(t))
	order := radix.Order(len(seen), 2, func(i uint32, word int) uint64 { return [2]uint64{seen[i].High, seen[i].Low}[word] })
	for i := 1; i < len(order); i++ {
		if a, b := seen[order[i-1].Index], seen[order[i].Index]; a.High == b.High && a.Low == b.Low && a.Kind != b.Kind {
			out.High.Observe(int64(a.High))
		}
	}
})

var blameKinds = partition.Define("input.blame-kinds", func(t *partition.Task, in kindsArgs, _ *struct{}) {
	in.each(t, func(f *file, s sighting, kind, id []byte) {
		if s.High != in.Culprit {
			return
		}
		flags := "--separate-ids"
		if declared := f.Layout.Chosen.Choice.Declared; declared[0].Name == "" {
			flags = fmt.Sprintf("--src-kind %s --dst-kind %s", declared[0].Column, declared[1].Column)
		}
		t.Fail(fault.Inputf("%s: the id %.60q occurs under %.60q and under another kind, so different things would become one vertex; "+
			"pass %s to keep them apart", f.Location, id, kind, flags))
	})
})
