package rooting

import (
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/euler"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/spanning"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// The kinds of flaw. A vertex has the first that applies.
const (
	SeveralParents = iota
	OnCycle        // of vertices with one parent each
	BelowFlaw
)

// Flaw is a vertex that has several parents, is on a cycle, or is below one of those.
type Flaw struct{ Vertex, Kind int64 }

// head is a vertex that lost its parents, so that all below it became a tree. If it is on a cycle, so are its old parent and all
// between them. Parent is that vertex, and later its preorder.
type head struct {
	Vertex, Parent int64
	OnCycle        bool
}

// lookupBytes is what a lookup of their roots adds to the memory of each visit.
const lookupBytes = 96

// Prune is InPreorder for the vertices of a rooted input that have no flaw. It returns the others too, stored.
//
// Unless the rows are a forest as they are, it takes away all the rows of a vertex with several parents. Each
// component then has one cycle at most, which loses the edge that a spanning forest leaves out. That is a forest,
// in which the flaws are the trees below the vertices that lost a row.
func Prune(m *partition.Machine, in Input, readerBytes int) (euler.Ordered, partition.Table[Flaw]) {
	scope, rules := m.Scope(), euler.Rules{Rooted: true, Parallel: in.Parallel}
	if whole, ok := euler.InPreorder(m, euler.Input{Edges: in.Edges, Vertices: in.Vertices, Rules: rules}, readerBytes); ok {
		return whole, partition.Table[Flaw]{}
	}
	scope.Keep()
	forks := cutForks(m, in)
	cycles := cutCycles(m, forks.Edges)
	m.Release(forks.Edges)
	vertices := primitive.Union(in.Vertices, evenly(m, forks.Vertices))
	all, ok := euler.InPreorder(m, euler.Input{Edges: evenly(m, cycles.Edges), Vertices: vertices, Rules: rules}, lookupBytes)
	euler.RequireForest(m, ok)
	heads := evenly(m, forks.Heads)
	if cycles.Heads.Rows() > 0 {
		heads = primitive.Union(heads, findOldParent.Run(m, evenly(m, cycles.Heads), preorders.Of(all.Visits)))
	}
	judged := findHead.Run(m, all.Visits, heads)
	out := pruneStep.Run(m, judged.Parts(), judged)
	scope.Keep(out)
	layout := primitive.Spread(m, out.Sound.Rows(), raw.Size[euler.Visit]()+readerBytes)
	return euler.Ordered{Visits: closeGaps.Of(gapArgs{out.Sound, layout}, layout.Parts, layout.Rows), Layout: layout, Trees: int64(out.Trees)}, out.Flaws
}

func evenly[T any](m *partition.Machine, rows partition.Table[T]) partition.Table[T] {
	if rows.Rows() == 0 {
		return partition.Table[T]{}
	}
	return primitive.Evenly(rows, m.Tasks(rows.Rows(), max(RowBytes, spanning.PartBytes)))
}

// cut is what is left of some edges, with the vertices that lost theirs, and the vertices that those mentioned.
type cut struct {
	Edges    partition.Table[graph.Edge]
	Heads    partition.Table[head]
	Vertices partition.Table[int64]
}

type forkArgs struct {
	Sorted partition.Table[graph.Edge]
	Layout primitive.Even
}

// cutForks leaves the edges of the vertices that have one parent.
func cutForks(m *partition.Machine, in Input) cut {
	scope, sort := m.Scope(), sortEdges.Distinct
	if in.Parallel {
		sort = sortEdges.Run
	}
	sorted := primitive.Store(m, sort(m, in.Edges, 0))
	layout := primitive.Spread(m, sorted.Rows(), RowBytes)
	return partition.Return(scope, forkStep.Run(m, layout.Parts, forkArgs{sorted, layout}))
}

var forkStep = partition.Define("rooting.forks", func(t *partition.Task, in forkArgs, out *cut) {
	kept, heads, vertices := out.Edges.Keep(t), out.Heads.Keep(t), out.Vertices.Keep(t)
	from, to := in.Layout.Span(t.Index)
	// One more edge on each side shows whether the first and the last have rivals.
	start := max(from-1, 0)
	edges := make([]graph.Edge, 0, to-start+1)
	for _, batch := range in.Sorted.Slice(t, start, min(to+1, in.Layout.Rows)) {
		edges = append(edges, batch...)
	}
	rivals := func(i int) bool {
		return i > 0 && i < len(edges) && edges[i-1].U == edges[i].U && (edges[i-1].V != edges[i].V || edges[i].U != edges[i].V)
	}
	for i := int(from - start); i < int(to-start); i++ {
		switch e := edges[i]; {
		case rivals(i):
			vertices.Add(e.V)
		case rivals(i + 1):
			heads.Add(head{Vertex: e.U})
			vertices.Append([]int64{e.U, e.V})
		case e.U == e.V:
			vertices.Add(e.U)
		default:
			kept.Add(e)
		}
	}
})

// cutCycles takes one edge from each cycle, if no vertex has two parents.
func cutCycles(m *partition.Machine, stored partition.Table[graph.Edge]) cut {
	if stored.Rows() == 0 {
		return cut{}
	}
	scope, edges := m.Scope(), evenly(m, stored)
	return partition.Return(scope, cycleStep.Run(m, edges.Parts(), spanning.Forest(m, withoutRows.Of(edges)).Choice))
}

// cycleStep need not mention any vertex, since each on a cycle keeps an edge.
var cycleStep = partition.Define("rooting.cycles", func(t *partition.Task, in spanning.Choice, out *cut) {
	kept, heads := out.Edges.Keep(t), out.Heads.Keep(t)
	scanEdges(t, in, func(e graph.Edge, inForest bool) {
		if inForest {
			kept.Add(e)
		} else {
			heads.Add(head{e.U, e.V, true})
		}
	})
})

// numbered is a vertex and its preorder.
type numbered struct{ Vertex, Preorder int64 }

// sound is the Kind of a vertex without a flaw.
const sound = -1

type judgedVisit struct {
	euler.Visit
	Kind int64
}

var (
	preorders     = partition.DefineEach("rooting.preorders", func(v *euler.Visit) numbered { return numbered{v.Vertex, v.Preorder} })
	findOldParent = primitive.DefineLookup("rooting.old-parents", primitive.Join[head, numbered, head]{
		RowKey: func(h *head) int64 { return h.Parent }, EntryKey: func(n *numbered) int64 { return n.Vertex },
		Emit: func(out []head, h *head, n *numbered) []head { return append(out, head{h.Vertex, n.Preorder, true}) },
	})
	findHead = primitive.DefineLookup("rooting.heads", primitive.Join[euler.Visit, head, judgedVisit]{
		RowKey: func(v *euler.Visit) int64 { return v.Root }, EntryKey: func(h *head) int64 { return h.Vertex },
		Emit: func(out []judgedVisit, v *euler.Visit, h *head) []judgedVisit {
			switch {
			case h == nil:
				return append(out, judgedVisit{*v, sound})
			case h.OnCycle && v.Above(h.Parent):
				return append(out, judgedVisit{*v, OnCycle})
			case v.Depth == 0:
				return append(out, judgedVisit{*v, SeveralParents})
			}
			return append(out, judgedVisit{*v, BelowFlaw})
		},
	})
)

type pruned struct {
	Sound partition.Table[euler.Visit]
	Flaws partition.Table[Flaw]
	Trees partition.Sum
}

var pruneStep = partition.Define("rooting.prune", func(t *partition.Task, in partition.Table[judgedVisit], out *pruned) {
	kept, flaws := out.Sound.Keep(t), out.Flaws.Keep(t)
	for visits := range in.Scan(t) {
		for i := range visits {
			if v := &visits[i]; v.Kind != sound {
				flaws.Add(Flaw{v.Vertex, v.Kind})
			} else if kept.Add(v.Visit); v.Depth == 0 {
				out.Trees++
			}
		}
	}
})

type gapArgs struct {
	Visits partition.Table[euler.Visit]
	Layout primitive.Even
}

// closeGaps numbers the visits anew, now that whole trees are gone from between them.
var closeGaps = partition.DefineView("rooting.sound", func(t *partition.Task, in gapArgs, part int, emit func([]euler.Visit)) {
	at, to := in.Layout.Span(part)
	if at == to {
		return
	}
	for _, visits := range in.Visits.Slice(t, at, to) {
		for i := range visits {
			v := &visits[i]
			v.Preorder, v.Base = at, at-(v.Preorder-v.Base)
			at++
		}
		emit(visits)
	}
})
