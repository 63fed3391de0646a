// Package structure answers questions that are decided block by block: planarity, chordality,
// triconnected components and st-numbering.
//
// The blocks are found across all tasks, and each that fits a task is solved whole by one. A block
// that does not is oversize. It is reduced, peeled or searched for a "no" across all tasks, as each
// driver explains, and refused if that is not enough.
package structure

import (
	"iter"

	"github.com/cgmjob/cgmjob/algorithms/biconnectivity"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/adjacency"
	"github.com/cgmjob/cgmjob/internal/groups"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// edge is an edge of a block. Rank orders the block's edges; it is usually the input row.
type edge struct{ U, V, Rank, Block int64 }

var (
	rankByRow = partition.DefineMap("structure.edges", func(out []edge, edges []biconnectivity.Edge) []edge {
		for _, e := range edges {
			out = append(out, edge{e.U, e.V, e.Row, e.Block})
		}
		return out
	})
	byBlock = primitive.DefineSort("structure.by-block", func(e *edge) primitive.Key { return primitive.Key{e.Block, e.Rank} })
)

// packed is the edges in order of block. A task takes the blocks that start in its even share of
// them, one at a time, so its work is a share plus one block, and its memory is that of one block.
type packed struct {
	Edges  partition.Table[edge]
	Large  partition.Table[extent] // the blocks whose size had to be measured
	Layout primitive.Even
	// Oversize is the number of edges in the blocks that fit no task, and Worst is the largest of those.
	Oversize int64
	Worst    demand
	// Measured outlives a refusal, so that a run with more memory can go on from there.
	Measured measured
}

// splitIntoBlocks finds a graph's blocks and packs them for a kernel. It also returns how many there are.
func splitIntoBlocks(m *partition.Machine, g biconnectivity.Graph, k kernel) (packed, int64) {
	scope := m.Scope()
	found := biconnectivity.Blocks(m, g)
	return partition.Return(scope, pack(m, rankByRow.Of(found.Edges), k)), found.Blocks
}

// plannedRoom is a task's room in the job's first run. Rounds that depend on it are reused when --memory is raised.
func plannedRoom(m *partition.Machine) int64 {
	const unit = 1 << 10
	return unit * m.Capacity(unit)
}

// pack groups the edges by block, and marks the blocks that the kernel cannot solve in one task.
func pack(m *partition.Machine, edges partition.Table[edge], k kernel) packed {
	scope := m.Scope()
	sorted := byBlock.Run(m, edges, 0)
	args := largeArgs{Edges: sorted, Least: k.surelyFits(plannedRoom(m)) + 1}
	kept := keepSorted.Run(m, sorted.Parts(), args)
	result := packed{Edges: kept.Edges, Layout: primitive.Spread(m, kept.Edges.Rows(), 1)}
	if kept.Edges.Rows() >= args.Least {
		args.Edges, args.Blocks = kept.Edges, kept.Runs
		if result.Measured = measureLarge(m, args); result.Measured.Blocks.Rows() > 0 {
			large := admitLarge.Run(m, 1, admitArgs{result.Measured, k, m.Room()})
			result.Large, result.Oversize, result.Worst = large.Runs, int64(large.Oversize), large.Worst
		}
	}
	return partition.Return(scope, result)
}

// block is one block in a task.
type block struct {
	held
	first edge
	// rows streams the block's edges, in their order.
	rows     iter.Seq[[]edge]
	buffered []edge
}

const (
	// bufferedBytes is the memory for each row of a block whose size was not measured, with what
	// the buffer leaves behind as it grows.
	bufferedBytes = 72
	// fewEdges is the size up to which searching a block's vertices beats hashing them.
	fewEdges = 24
	// manyEdges is the size after which a block's arrays are dropped rather than kept for the next.
	manyEdges = 1 << 12
)

// each passes this task's blocks to solve, until it returns false. It leaves out oversize ones. It
// calls reset when the kernel should drop its arrays.
func (p packed) each(t *partition.Task, reset func(), solve func(b *block) bool) {
	from, to := p.Layout.Span(t.Index)
	if from == to {
		return
	}
	for _, x := range p.Large.LoadAll(t) {
		if x.From+x.Edges <= from || x.From >= to {
			continue
		}
		if !p.eachUnmeasured(t, from, x.From, reset, solve) {
			return
		}
		if reset(); x.From >= from && !x.Oversize && !solve(p.load(t, x)) {
			return
		}
		reset()
		from = x.From + x.Edges
	}
	p.eachUnmeasured(t, from, to, reset, solve)
}

// eachUnmeasured solves the blocks that start in [from, to), and reports whether to go on.
func (p packed) eachUnmeasured(t *partition.Task, from, to int64, reset func(), solve func(b *block) bool) bool {
	b := new(block)
	b.rows = func(yield func([]edge) bool) { yield(b.buffered) }
	blocks := groups.Table[edge]{
		From: func(index int64) iter.Seq2[int, []edge] { return p.Edges.Slice(t, index, p.Edges.Rows()) },
		Key:  func(e *edge) int64 { return e.Block },
	}
	return blocks.Each(from, to, func(run []edge) bool {
		b.buffered = append(b.buffered, run...)
		return true
	}, func() bool {
		b.number()
		more := solve(b)
		if b.buffered = b.buffered[:0]; cap(b.buffered) > 2*manyEdges {
			b.held, b.buffered = held{}, nil
			reset()
		}
		return more
	})
}

// load reads a measured block, and holds none of its rows.
func (p packed) load(t *partition.Task, x extent) *block {
	b := &block{first: x.First, rows: rowsOf(t, p.Edges, x.From, x.From+x.Needed)}
	b.start(x.Vertices, x.Needed)
	b.index.Allocate()
	b.addRows()
	return b
}

func rowsOf(t *partition.Task, edges partition.Table[edge], from, to int64) iter.Seq[[]edge] {
	return func(yield func([]edge) bool) {
		for _, rows := range edges.Slice(t, from, to) {
			if !yield(rows) {
				return
			}
		}
	}
}

func (b *block) addRows() {
	for rows := range b.rows {
		for i := range rows {
			b.add(rows[i].U, rows[i].V)
		}
	}
	b.seal()
}

// number makes a graph of the buffered rows.
func (b *block) number() {
	b.first = b.buffered[0]
	if m := int64(len(b.buffered)); m > fewEdges {
		b.start(m, m)
		b.addRows()
		return
	}
	b.edges, b.vertices = b.edges[:0], b.vertices[:0]
	for _, e := range b.buffered {
		b.edges = append(b.edges, adjacency.Edge{U: b.search(e.U), V: b.search(e.V)})
	}
}

func (b *block) search(vertex int64) int32 {
	for number, known := range b.vertices {
		if known == vertex {
			return int32(number)
		}
	}
	b.vertices = append(b.vertices, vertex)
	return int32(len(b.vertices) - 1)
}

type witnessArgs struct {
	Rows partition.Table[byte]
	Task int
}

var pickWitness = partition.DefineView("structure.witness", func(t *partition.Task, in witnessArgs, _ int, emit func([]byte)) {
	for rows := range in.Rows.ScanPart(t, in.Task) {
		emit(rows)
	}
})

// firstWitness returns the rows of the first task that found a witness, as a view.
func firstWitness[T any](rows partition.Table[T], task int) partition.Table[T] {
	return partition.As[T](pickWitness.Of(witnessArgs{rows.Bytes(), task}, 1, rows.Rows()))
}

// evenly divides a stored table among readers that only stream it.
func evenly[T any](m *partition.Machine, table partition.Table[T]) partition.Table[T] {
	return primitive.Evenly(table, m.Tasks(table.Rows(), 1))
}

// entry is a value that is to be put in order by its key. Equal keys keep their order.
type entry struct{ Key, Value int64 }

var byKey = primitive.DefineSort("structure.by-key", func(e *entry) primitive.Key { return primitive.Key{e.Key} })

// counting is a scan that gives each row the number of rows before it in its segment.
func counting[T, Out any](segment func(*T) int64, emit func(row *T, position int64) Out) primitive.Fold[T, int64, Out] {
	return primitive.Fold[T, int64, Out]{
		Segment: segment,
		Of:      func(*T) int64 { return 1 },
		Combine: func(a, b int64) int64 { return a + b },
		Emit: func(row *T, before *int64) Out {
			if before == nil {
				return emit(row, 0)
			}
			return emit(row, *before)
		},
	}
}
