package paths

import (
	"cmp"
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/culprit"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/regions"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/adjacency"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/search"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/semiring"
	"github.com/cgmjob/cgmjob/internal/parallel"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// searchWhole is Nearest on one task.
func searchWhole(m *partition.Machine, arcs partition.Table[regions.Arc], o regions.Options, metric search.Metric) partition.Table[Reached] {
	out := wholeStep.Run(m, 1, wholeArgs{arcs, o, metric})
	out.Unknown.Refuse(m, unknownSource)
	out.TooFar.Refuse(m, tooFar)
	layout := primitive.Spread(m, out.Vertices.Rows(), inputBytes)
	return wholeView.Of(wholeViewArgs{out, layout}, layout.Parts, layout.Rows)
}

type wholeArgs struct {
	Arcs    partition.Table[regions.Arc]
	Options regions.Options
	Metric  search.Metric
}

// wholeForest has the columns of the result. A root's parent is itself. If all vertices have one
// source, Sources has that alone.
type wholeForest struct {
	Vertices, Distances, Parents, Sources partition.Table[int64]
	Unknown, TooFar                       culprit.Vertex
}

var wholeStep = partition.Define("paths.whole", func(t *partition.Task, in wholeArgs, out *wholeForest) {
	local := in.Options.Read(t, in.Arcs)
	var sources []uint32
	regions.Find(local.Index, in.Options.Marked.Scan(t), &out.Unknown, func(v uint32) { sources = append(sources, v) })
	if out.Unknown.Count > 0 || len(sources) == 0 {
		return
	}
	local.Seal()
	ids := local.Keys
	slices.SortFunc(sources, func(u, v uint32) int { return cmp.Compare(ids[u], ids[v]) })
	if len(sources) == 1 {
		out.Sources.Put(t, []int64{ids[sources[0]]})
	}
	if in.Metric.Kind == semiring.Hops {
		out.putTree(t, search.BreadthFirst(len(ids), local.Pairs, in.Options.Direction(), sources, in.Metric.Limit, t.Cores()), len(sources), ids)
		return
	}
	graph := in.Options.Out(t, local)
	s := search.New(in.Metric, len(ids), nil)
	s.Graph = graph
	for _, v := range sources {
		s.Labels[v] = 0
	}
	if s.Lower(sources); len(sources) > 1 {
		out.putOrigins(t, s, sources, ids)
	}
	out.putLabels(t, s, ids)
})

// spell fills a column with the ids of some vertices.
func spell(t *partition.Task, column []int64, numbers []uint32, ids []int64) []int64 {
	parallel.Ranges(t.Cores(), len(column), func(from, to int) {
		for i := from; i < to; i++ {
			column[i] = ids[numbers[i]]
		}
	})
	return column
}

// putTree makes each column in the same memory. A parent comes before its children.
func (out *wholeForest) putTree(t *partition.Task, tree search.Tree, sources int, ids []int64) {
	column := adjacency.Resize(raw.Cast[int64](tree.Spare), len(tree.Order))
	out.Vertices.Put(t, spell(t, column, tree.Order, ids))
	for place, parent := range slices.Backward(tree.Parents) {
		column[place] = column[parent]
	}
	out.Parents.Put(t, column)
	inherit := func(step int64) []int64 {
		for place := sources; place < len(column); place++ {
			column[place] = column[tree.Parents[place]] + step
		}
		return column
	}
	if sources > 1 {
		out.Sources.Put(t, inherit(0))
	}
	clear(column[:sources])
	out.Distances.Put(t, inherit(1))
}

func (out *wholeForest) putOrigins(t *partition.Task, s *search.Search, sources []uint32, ids []int64) {
	origins, kept := raw.Make[search.Origin](len(ids)), out.Sources.Keep(t)
	startOrigins(origins, sources, ids)
	s.Claim(origins, sources)
	for v, origin := range origins {
		if s.Labels[v] != semiring.None {
			kept.Add(origin.Source)
		}
	}
}

func (out *wholeForest) putLabels(t *partition.Task, s *search.Search, ids []int64) {
	column, reached := raw.Cast[int64](s.Labels)[:0], s.Order[:0]
	for v, label := range s.Labels {
		if label == semiring.Overflow {
			out.TooFar.Blame(ids[v])
		}
		if label != semiring.None {
			s.Via[len(reached)] = cmp.Or(s.Via[v], uint32(v)+1) - 1
			column, reached = append(column, int64(label)), append(reached, uint32(v))
		}
	}
	out.Distances.Put(t, column)
	out.Vertices.Put(t, spell(t, column, reached, ids))
	out.Parents.Put(t, spell(t, column, s.Via, ids))
}

type wholeViewArgs struct {
	Forest wholeForest
	Layout primitive.Even
}

var wholeView = partition.DefineView("paths.whole-reached", func(t *partition.Task, in wholeViewArgs, part int, emit func([]Reached)) {
	f := in.Forest
	distances, parents := primitive.LoadBlock(t, f.Distances, in.Layout, part), primitive.LoadBlock(t, f.Parents, in.Layout, part)
	var sources []int64
	if f.Sources.Rows() == 1 {
		sources = f.Sources.LoadAll(t)
	} else {
		sources = primitive.LoadBlock(t, f.Sources, in.Layout, part)
	}
	var batch [partition.BatchRows]Reached
	from, to := in.Layout.Span(part)
	at := 0
	for _, vertices := range f.Vertices.Slice(t, from, to) {
		for i, vertex := range vertices {
			batch[i] = Reached{vertex, distances[at], sources[min(at, len(sources)-1)], parents[at], parents[at] == vertex}
			at++
		}
		emit(batch[:len(vertices)])
	}
})
