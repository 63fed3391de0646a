package directed

import (
	"runtime"
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/connectivity"
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/digraph"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/parallel"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// blockArcs are numbered on all cores while the next are read.
const blockArcs = 1 << 16

// solveWhole solves a graph that fits one task, in one round. The task keeps numbers, at half the
// bytes of ids, and whoever reads the result spells them.
func (g strongProblem) solveWhole(m *partition.Machine) Components {
	out := strongWhole.Run(m, 1, g)
	vertices, arcs := primitive.Spread(m, out.IDs.Rows(), inputBytes), inParts(m, out.Arcs)
	return Components{
		connectivity.Components{
			Members: wholeMembers.Of(byVertex{out.IDs, out.Leaders, vertices}, vertices.Parts, vertices.Rows),
			Sizes:   wholeSizes.Of(byVertex{out.IDs, out.Sizes, vertices}, vertices.Parts, int64(out.Components)),
			Largest: int64(out.Largest),
		},
		wholeCondensation.Of(numberedArcs{out.IDs, arcs}, arcs.Parts(), arcs.Rows()),
	}
}

type wholeSolution struct {
	IDs partition.Table[int64]
	// Leaders has the smallest vertex of each vertex's component, and Sizes the size of the component
	// that each vertex leads. Both are empty if every vertex is alone.
	Leaders, Sizes partition.Table[uint32]
	Arcs           partition.Table[digraph.Arc]
	Components     partition.Sum
	Largest        partition.Max
}

var strongWhole = partition.Define("strong.whole", func(t *partition.Task, g strongProblem, out *wholeSolution) {
	c := digraph.NewCondenser(g.Vertices, g.Arcs.Rows(), t.Cores())
	if g.Counted {
		c.Allocate()
	}
	var numbers []uint32
	parallel.Behind(t.Cores(), 2*blockArcs, func(add func([]int64)) {
		for batch := range g.Arcs.Scan(t) {
			add(raw.Cast[int64](batch))
		}
	}, func(ids []int64) {
		numbers = slices.Grow(numbers[:0], len(ids))[:len(ids)]
		c.Take(ids, numbers)
	})
	seal(c.Index)
	parallel.Do(t.Cores(), func() { out.IDs.Put(t, c.Keys) }, c.Condense)
	if out.Leaders.Put(t, c.Leaders); !g.Full {
		return
	}
	out.Arcs.Put(t, c.Arcs)
	sizes := raw.Make[uint32](len(c.Leaders))
	out.Components.Add(c.Len())
	out.Largest.Observe(1)
	for v, leader := range c.Leaders {
		if sizes[leader]++; uint32(v) != leader {
			out.Components--
		}
		out.Largest.Observe(int64(sizes[leader]))
	}
	out.Sizes.Put(t, sizes)
})

// manyKeys have a hash table that is worth a cycle of the collector.
const manyKeys = 1 << 20

// seal frees an index's table in time for the next arrays to reuse its pages, since fresh ones cost twenty times as much.
func seal(index *keyindex.Index) {
	if index.Seal(); index.Len() >= manyKeys {
		runtime.GC()
	}
}

// byVertex is an array beside the ids.
type byVertex struct {
	IDs    partition.Table[int64]
	Values partition.Table[uint32]
	Layout primitive.Even
}

// each passes a part's ids to use, with their values, or with nil if the array is empty.
func (in byVertex) each(t *partition.Task, part int, use func(ids []int64, values []uint32)) {
	var values []uint32
	if in.Values.Rows() > 0 {
		values = primitive.LoadBlock(t, in.Values, in.Layout, part)
	}
	from, to := in.Layout.Span(part)
	for _, ids := range in.IDs.Slice(t, from, to) {
		if use(ids, values); values != nil {
			values = values[len(ids):]
		}
	}
}

var wholeMembers = partition.DefineView("strong.whole-members", func(t *partition.Task, in byVertex, part int, emit func([]connectivity.Member)) {
	var all []int64
	if in.Values.Rows() > 0 {
		all = in.IDs.LoadAll(t)
	}
	var batch [partition.BatchRows]connectivity.Member
	in.each(t, part, func(ids []int64, leaders []uint32) {
		for i, id := range ids {
			if batch[i] = (connectivity.Member{Vertex: id, Component: id}); leaders != nil {
				batch[i].Component = all[leaders[i]]
			}
		}
		emit(batch[:len(ids)])
	})
})

var wholeSizes = partition.DefineView("strong.whole-sizes", func(t *partition.Task, in byVertex, part int, emit func([]connectivity.Size)) {
	var batch []connectivity.Size
	in.each(t, part, func(ids []int64, sizes []uint32) {
		batch = batch[:0]
		for i, id := range ids {
			if sizes == nil {
				batch = append(batch, connectivity.Size{Component: id, Vertices: 1})
			} else if sizes[i] > 0 {
				batch = append(batch, connectivity.Size{Component: id, Vertices: int64(sizes[i])})
			}
		}
		emit(batch)
	})
})

type numberedArcs struct {
	IDs  partition.Table[int64]
	Arcs partition.Table[digraph.Arc]
}

var wholeCondensation = partition.DefineView("strong.whole-condensation", func(t *partition.Task, in numberedArcs, part int, emit func([]graph.Edge)) {
	ids := in.IDs.LoadAll(t)
	var batch [partition.BatchRows]graph.Edge
	for arcs := range in.Arcs.ScanPart(t, part) {
		for i, a := range arcs {
			batch[i] = graph.Edge{U: ids[a.U], V: ids[a.V]}
		}
		emit(batch[:len(arcs)])
	}
})
