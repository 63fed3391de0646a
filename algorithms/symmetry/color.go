package symmetry

import (
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/coins"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/greedy"
	"github.com/cgmjob/cgmjob/internal/parallel"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

var colourKernel = kernel{greedy.ColourEdgeBytes, greedy.ColourVertexBytes}

// Colored is a vertex and its colour.
type Colored struct{ Vertex, Color int64 }

// Coloring gives neighbours different colours.
type Coloring struct {
	// Vertices has each vertex once, in no useful order. Its Rows is exact.
	Vertices partition.Table[Colored]
	// Colors is how many are used. They count from 0, without a gap.
	Colors int64
}

// Color colours a graph so that no vertex's colour exceeds its number of neighbours. Edges may
// repeat, and a self-loop only makes its vertex exist. The colours depend on the order of the edges
// and on the machine, and need not be the fewest.
//
// One task gives each vertex, in the order of first mention, the least colour that it can. If the
// graph is too large for that, it does so only for the vertices of highest degree, and the rest
// take passes. A vertex's rivals are its undecided neighbours of higher degree. With r rivals, it
// draws one of the first r/2 or so colours that no decided neighbour has, and keeps it unless a
// rival drew the same. That removes a constant share of the edges in expectation, even in a clique.
//
// So it takes O(log p) rounds in expectation, four for each pass. Each moves O(N/p) rows per task,
// whatever the degrees, since an owner hears only of the colours around a vertex, and those stay
// below 2√(2m).
func Color(m *partition.Machine, edges partition.Table[graph.Edge]) Coloring {
	scope := m.Scope()
	in := finishing{Rest: colourKernel.sizeUp(m, edges)}
	var done []painted
	if !colourKernel.fits(m, in.Rest) {
		tr, densest := rankByDegree(m, edges)
		for !colourKernel.fits(m, in.Rest) {
			var fixed fixing
			if len(done) == 0 && densest.LeastDegree > 0 {
				fixed, tr = densest.decide(m, tr)
			} else {
				fixed, tr = tr.run(m)
			}
			done, in.Used = append(done, fixed.Painted), append(in.Used, fixed.Used)
			in.Rest = remainder{Edges: decided{Held: tr.Entries.Held}.edges(), Bans: tr.Bans, Vertices: int64(fixed.Waiting)}
			scope.Keep(done, in, tr)
		}
	}
	last := finishColours.Run(m, 1, in)
	return partition.Return(scope, Coloring{last.unite(m, append(done, last.Painted)), int64(last.Colours)})
}

// ColorRooted colours with 0, 1 and 2 a graph whose rows are (vertex, parent), as [Color] does
// otherwise. Cycles are allowed, and a vertex with two parents ends the job with a [graph.Flaw].
// The colours do not depend on the machine.
//
// It takes at most nine rounds, by deterministic coin tossing. Each moves O(N/p) rows per task. See
// Eppstein and Galil, "Parallel algorithmic techniques for combinatorial computation" (1988), §2.4 and §3.3.
func ColorRooted(m *partition.Machine, rows partition.Table[graph.Edge]) Coloring {
	found := coins.Colour(m, rows)
	found.Forked.Refuse(m, "vertex %s has two parents; --rooted reads rows as (child, parent), and without it any graph can be coloured")
	return Coloring{asColored.Of(primitive.Evenly(found.Vertices, m.Tasks(found.Vertices.Rows(), resultBytes))), int64(found.Colours)}
}

var asColored = partition.DefineEach("color.tossed", func(c *coins.Coloured) Colored { return Colored{c.Vertex, c.Colour} })

// painted are vertices that have their colours, row for row.
type painted struct {
	IDs     partition.Table[int64]
	Colours partition.Table[uint32]
}

type finishing struct {
	Rest remainder
	// Used has, for each pass and each of its owners, a bit for each colour that was given out.
	Used []partition.Table[uint64]
}

type finished struct {
	Painted painted
	// Ranks close the gaps that drawing leaves among the colours. That can only lower one.
	Ranks   partition.Table[uint32]
	Colours partition.Sum
}

// constraints returns the vertices by number, and what each must avoid.
func (r remainder) constraints(t *partition.Task) ([]int64, *greedy.Colourer) {
	colourer := new(greedy.Colourer)
	index := r.number(t, func(_ []graph.Edge, ends []uint32) { colourer.Separate(ends) })
	numberColours(t, r.Bans, index, colourer.Ban)
	return index.Keys, colourer
}

var finishColours = partition.Define("color.finish", func(t *partition.Task, in finishing, out *finished) {
	ids, colourer := in.Rest.constraints(t)
	var colours []uint32
	parallel.Do(t.Cores(), func() { out.Painted.IDs.Put(t, ids) }, func() { colours = colourer.Colour(len(ids), nil) })
	out.Painted.Colours.Put(t, colours)
	used := paletteOf(colours)
	for _, table := range in.Used {
		for part := range table.Parts() {
			used = used.with(table.LoadPart(t, part))
		}
	}
	ranks := make([]uint32, 64*len(used))
	for colour := range ranks {
		ranks[colour] = uint32(out.Colours)
		out.Colours += partition.Sum(used[colour/64] >> (colour % 64) & 1)
	}
	out.Ranks.Put(t, ranks)
})

// palette has a bit for each colour.
type palette []uint64

func paletteOf(colours []uint32) (p palette) {
	for _, colour := range colours {
		for int(colour/64) >= len(p) {
			p = append(p, 0)
		}
		p[colour/64] |= 1 << (colour % 64)
	}
	return p
}

func (p palette) with(other palette) palette {
	if len(p) < len(other) {
		p, other = other, p
	}
	for i, word := range other {
		p[i] |= word
	}
	return p
}

func (f finished) unite(m *partition.Machine, all []painted) partition.Table[Colored] {
	var count int64
	for _, some := range all {
		count += some.IDs.Rows()
	}
	var tables []partition.Table[Colored]
	for _, some := range all {
		layout := primitive.Even{Rows: some.IDs.Rows(), Parts: m.Tasks(count, resultBytes)}
		tables = append(tables, rankedColours.Of(ranking{some, f.Ranks, layout}, layout.Parts, layout.Rows))
	}
	return primitive.Union(tables...)
}

type ranking struct {
	Painted painted
	Ranks   partition.Table[uint32]
	Layout  primitive.Even
}

var rankedColours = partition.DefineView("color.ranked", func(t *partition.Task, in ranking, part int, emit func([]Colored)) {
	ranks, colours := in.Ranks.LoadAll(t), primitive.LoadBlock(t, in.Painted.Colours, in.Layout, part)
	var batch [partition.BatchRows]Colored
	from, to := in.Layout.Span(part)
	for _, ids := range in.Painted.IDs.Slice(t, from, to) {
		for i, id := range ids {
			batch[i] = Colored{Vertex: id, Color: int64(ranks[colours[i]])}
		}
		emit(batch[:len(ids)])
		colours = colours[len(ids):]
	}
})
