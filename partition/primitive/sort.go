package primitive

import (
	"unsafe"

	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/prefetch"
	"github.com/cgmjob/cgmjob/internal/radix"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
)

// Key is compared word by word.
type Key [3]int64

// samplesPerPart keeps the largest part within about a third of the mean, at any p.
const samplesPerPart = 128

// sample is a key, then the row's task and place there. So no two rows tie.
type sample [len(Key{}) + 2]int64

func sampleOf(key Key, task int, place int64) sample {
	return sample{key[0], key[1], key[2], int64(task), place}
}

func (a *sample) below(b *sample) bool {
	for word := range a {
		if a[word] != b[word] {
			return a[word] < b[word]
		}
	}
	return false
}

// Sort is a stable sample sort.
type Sort[T any] struct{ steps *sampleSort }

type sampleSort struct {
	width  int
	sample partition.Step[sortArgs, sampled]
	route  partition.Step[sortArgs, stored]
	order  partition.View[sortArgs, byte]
}

type sortArgs struct {
	Rows     untyped
	Parts    int
	Samples  untyped
	Distinct bool `json:",omitempty"`
}

type sampled struct{ Samples untyped }

// DefineSort names a sort by key.
//
//go:noinline
func DefineSort[T any](name string, key func(row *T) Key) Sort[T] {
	route := func(t *partition.Task, in sortArgs, out *stored) {
		r, box := newRouter(t, in), partition.Table[T](out.Rows).Send(t, in.Parts)
		for rows := range partition.Table[T](in.Rows).Scan(t) {
			for i := range rows {
				k := key(&rows[i])
				if part := r.next(&k); part != dropped {
					box.Add(part, rows[i])
				}
			}
		}
	}
	order := func(t *partition.Task, in sortArgs, part int, emit func([]byte)) {
		rows := partition.Table[T](in.Rows).LoadPart(t, part)
		keysOf := func(keys []Key, indices []uint32) {
			for i, index := range indices {
				if i%prefetch.Step == 0 {
					prefetch.Rows(rows, prefetch.Ahead(indices, i), unsafe.Sizeof(rows[0])-1)
				}
				keys[i] = key(&rows[index])
			}
		}
		batch := make([]T, min(len(rows), orderedRows))
		inOrder(len(rows), keysOf, in.Distinct, func(indices []uint32) {
			for i, index := range indices {
				batch[i] = rows[index]
			}
			emit(raw.Bytes(batch[:len(indices)]))
		})
	}
	width := rowWidth(name, (*T)(nil))
	return Sort[T]{&sampleSort{
		width,
		defineSampling(name, width, func(row *byte) Key { return key((*T)(unsafe.Pointer(row))) }),
		partition.Define(name+".route", route),
		partition.DefineView(name+".order", order),
	}}
}

// defineSampling names a step that takes one row at a hashed place in each stride, so that
// periodic keys cannot fool it.
//
//go:noinline
func defineSampling(name string, width int, key func(row *byte) Key) partition.Step[sortArgs, sampled] {
	return partition.Define(name+".sample", func(t *partition.Task, in sortArgs, out *sampled) {
		samples := partition.Table[sample](out.Samples).Keep(t)
		stride := max(1, in.Rows.Rows()/int64(in.Parts*samplesPerPart))
		pick := func(k int64) int64 { return k*stride + int64(keyindex.Mix(k, uint64(t.Index))%uint64(stride)) }
		var next, seen int64
		for rows := range in.Rows.Scan(t) {
			first := seen
			for seen += int64(len(rows) / width); pick(next) < seen; next++ {
				samples.Add(sampleOf(key(&rows[int(pick(next)-first)*width]), t.Index, pick(next)))
			}
		}
	})
}

// Run sorts rows into parts of about equal size. The reader of a part may use so many bytes
// for each row beside the sort's own. The result's Rows is exact.
//
// Samples are drawn at a rate set by rows.Rows(), so a loose bound makes more parts, and less even ones.
//
//go:noinline
func (s Sort[T]) Run(m *partition.Machine, rows partition.Table[T], readerBytes int) partition.Table[T] {
	return partition.Table[T](s.steps.run(m, sortArgs{Rows: untyped(rows)}, readerBytes))
}

// Distinct is Run, but keeps only the first row of each key. The result's Rows is a bound.
//
//go:noinline
func (s Sort[T]) Distinct(m *partition.Machine, rows partition.Table[T], readerBytes int) partition.Table[T] {
	return partition.Table[T](s.steps.run(m, sortArgs{Rows: untyped(rows), Distinct: true}, readerBytes))
}

func (s *sampleSort) run(m *partition.Machine, in sortArgs, readerBytes int) untyped {
	rows := in.Rows
	if in.Parts = m.Tasks(rows.Rows(), (s.width+radix.BytesPerRow+readerBytes)*4/3); in.Parts > 1 {
		in.Samples = s.sample.Run(m, rows.Parts(), in).Samples
	}
	parts := s.route.Run(m, rows.Parts(), in).Rows
	m.Release(in.Samples)
	return s.order.Of(sortArgs{Rows: parts, Distinct: in.Distinct}, in.Parts, parts.Rows()).Wide(s.width)
}
