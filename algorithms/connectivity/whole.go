package connectivity

import (
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/alone"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/unionfind"
	"github.com/cgmjob/cgmjob/internal/parallel"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

const (
	// wholeBytes is the memory for each vertex of a task that streams all the edges.
	wholeBytes = unionfind.BytesPerVertex + 15
	// rangeBytes is the same for each number in a range of ids that index arrays.
	rangeBytes = 9
	// maxSpread is how many numbers there may be for each vertex, for ids to index arrays.
	maxSpread = 4
	// blockEdges are joined on all cores while the next are read.
	blockEdges = 1 << 16
)

// inRange reports whether the ids lie close enough together to index one task's arrays.
func (g edgeList) inRange(m *partition.Machine) bool {
	span := uint64(g.Highest - g.Lowest)
	return g.Counted && span < uint64(maxSpread*g.Vertices) && alone.Streams(m, int64(span)+1, rangeBytes, g.Edges.Rows())
}

func (g edgeList) fits(m *partition.Machine) bool {
	return g.inRange(m) || alone.Streams(m, g.Vertices, wholeBytes, g.Edges.Rows())
}

// solve labels a graph that fits, in one round.
func (g edgeList) solve(m *partition.Machine) Components {
	if g.inRange(m) {
		out := solveRange.Run(m, 1, g)
		return Components{out.Members, out.Finished.Sizes, int64(out.Finished.Largest)}
	}
	out := solveWhole.Run(m, 1, g)
	layout := primitive.Spread(m, out.Vertices.Rows(), LabelBytes)
	members := wholeMembers.Of(wholeArgs{out.Vertices, out.Components, out.Finished.Sizes, layout}, layout.Parts, layout.Rows)
	return Components{members, out.Finished.Sizes, int64(out.Finished.Largest)}
}

// scanBlocks passes the ends of the edges to use, on another core if there is one.
func (g edgeList) scanBlocks(t *partition.Task, use func(ends []int64)) {
	parallel.Behind(t.Cores(), blockEdges, func(add func([]graph.Edge)) {
		for batch := range g.Edges.Scan(t) {
			add(batch)
		}
	}, func(edges []graph.Edge) { use(raw.Cast[int64](edges)) })
}

type wholeSolution struct {
	Vertices   partition.Table[int64]
	Components partition.Table[uint32] // of each vertex: a row of the sizes
	Finished   finished
}

var solveWhole = partition.Define("components.whole", func(t *partition.Task, g edgeList, out *wholeSolution) {
	joiner := unionfind.NewJoiner(t.Cores(), g.Vertices)
	if g.Counted {
		joiner.Allocate()
	}
	g.scanBlocks(t, joiner.Add)
	sets := joiner.Finish()
	var component []uint32
	var components []tally
	parallel.Do(t.Cores(), func() { out.Vertices.Put(t, sets.Keys) }, func() {
		var count int
		component, count = sets.Components()
		components = raw.Make[tally](count)
		for v, c := range component {
			components[c].add(tally{sets.Keys[v], 1})
		}
	})
	out.Components.Put(t, component)
	out.Finished.put(t, components)
})

type wholeArgs struct {
	Vertices   partition.Table[int64]
	Components partition.Table[uint32]
	Sizes      partition.Table[Size]
	Layout     primitive.Even
}

var wholeMembers = partition.DefineView("components.whole-members", func(t *partition.Task, in wholeArgs, part int, emit func([]Member)) {
	sizes, component := in.Sizes.LoadAll(t), primitive.LoadBlock(t, in.Components, in.Layout, part)
	var batch [partition.BatchRows]Member
	from, to := in.Layout.Span(part)
	for _, vertices := range in.Vertices.Slice(t, from, to) {
		for i, vertex := range vertices {
			batch[i] = Member{vertex, sizes[component[i]].Component}
		}
		emit(batch[:len(vertices)])
		component = component[len(vertices):]
	}
})

type rangeSolution struct {
	Members  partition.Table[Member]
	Finished finished
}

// solveRange needs no hash table.
var solveRange = partition.Define("components.range", func(t *partition.Task, g edgeList, out *rangeSolution) {
	span := int(g.Highest-g.Lowest) + 1
	sets, present := unionfind.Dense(span), make([]uint64, span/64+1)
	var numbers []uint32
	g.scanBlocks(t, func(ids []int64) {
		numbers = slices.Grow(numbers[:0], len(ids))[:len(ids)]
		for i, id := range ids {
			v := uint32(id - g.Lowest)
			numbers[i] = v
			present[v/64] |= 1 << (v % 64)
		}
		sets.JoinOn(t.Cores(), numbers)
	})
	members, sizes := out.Members.Keep(t), out.Finished.Sizes.Keep(t)
	// A component's vertices stay together, so that its name compresses in a file.
	for set := range sets.Lists() {
		if root := set[0]; present[root/64]&(1<<(root%64)) != 0 {
			for _, v := range set {
				members.Add(Member{g.Lowest + int64(v), g.Lowest + int64(root)})
			}
			sizes.Add(Size{g.Lowest + int64(root), int64(len(set))})
			out.Finished.Largest.Observe(int64(len(set)))
		}
	}
})
