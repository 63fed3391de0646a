package matching

import (
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// fewBlocks are swept in about the rounds that it takes to find the components.
const fewBlocks = 8

// blockRows is how many edges one task can take in order, even if no two share a vertex.
func blockRows(m *partition.Machine) int64 { return m.Share(2 * streamBytes) }

// stretch is the rows [From, To) of a stored table.
type stretch struct {
	Edges    partition.Table[graph.WeightedEdge]
	From, To int64
}

func whole(edges partition.Table[graph.WeightedEdge]) stretch { return stretch{edges, 0, edges.Rows()} }

type stretchArgs struct {
	Stretch stretch
	Layout  primitive.Even
}

var stretchView = partition.DefineView("matching.stretch", func(t *partition.Task, in stretchArgs, part int, emit func([]graph.WeightedEdge)) {
	from, to := in.Layout.Span(part)
	for _, edges := range in.Stretch.Edges.Slice(t, in.Stretch.From+from, in.Stretch.From+to) {
		emit(edges)
	}
})

func (s stretch) table(m *partition.Machine) partition.Table[graph.WeightedEdge] {
	layout := primitive.Spread(m, s.To-s.From, 2*greedyBytes)
	return stretchView.Of(stretchArgs{s, layout}, layout.Parts, layout.Rows)
}

// halving is a stretch of which one half is being swept. If that is the first, Later is the second.
// Otherwise Earlier is what the first matched.
type halving struct {
	Later    stretch
	Earlier  partition.Table[graph.InputEdge]
	InSecond bool
}

// sweeping is the recursion of sweep. Its stack is O(log p) deep.
type sweeping struct {
	Next    stretch
	Stack   []halving
	Matched partition.Table[graph.InputEdge] // once the stack is empty
}

// sweep returns the greedy matching, stored. It sorts the edges, matches the heavier half, drops
// from the lighter what that covers, and matches the rest. It takes four rounds for each block.
func sweep(m *partition.Machine, edges partition.Table[graph.WeightedEdge]) partition.Table[graph.InputEdge] {
	if edges.Rows() == 0 {
		return partition.Table[graph.InputEdge]{}
	}
	scope := m.Scope()
	sorted := partition.Return(scope, primitive.Store(m, byWeight.Run(m, edges, 0)))
	swept := partition.Loop(m, sweeping{Next: whole(sorted)}, func(s *sweeping) bool { return s.takeBlock(m) })
	return partition.Return(scope, swept.Matched)
}

// takeBlock matches the heaviest block that is left, and reports whether there are more.
func (s *sweeping) takeBlock(m *partition.Machine) bool {
	for next := &s.Next; next.To-next.From > blockRows(m); {
		middle := (next.From + next.To) / 2
		s.Stack, next.To = append(s.Stack, halving{Later: stretch{next.Edges, middle, next.To}}), middle
	}
	block := s.Next.table(m)
	found := []partition.Table[graph.InputEdge]{stream(m, block, 2*block.Rows()).Matched}
	for ; len(s.Stack) > 0 && s.Stack[len(s.Stack)-1].InSecond; s.Stack = s.Stack[:len(s.Stack)-1] {
		found = append(found, s.Stack[len(s.Stack)-1].Earlier)
	}
	matched := joined(m, found...)
	if len(s.Stack) == 0 {
		*s = sweeping{Matched: primitive.Store(m, matched)}
		return false
	}
	top := &s.Stack[len(s.Stack)-1]
	later := top.Later.table(m)
	m.Together(
		func() { *top = halving{Earlier: primitive.Store(m, matched), InSecond: true} },
		func() {
			covered := marks.find(m, endsOfEdges.Expanding(later, 2), markEnds.Expanding(matched, 2))
			s.Next = whole(primitive.Store(m, uncovered(answered[graph.WeightedEdge, mark]{later, covered})))
		},
	)
	return true
}

var (
	endsOfEdges = defineMap("matching.edge-ends", func(out []int64, e *graph.WeightedEdge) []int64 { return append(out, e.U, e.V) })
	uncovered   = defineSieve("matching.uncovered", 2, func(out []graph.WeightedEdge, e *graph.WeightedEdge, ends []mark) []graph.WeightedEdge {
		if ends[0].Found || ends[1].Found {
			return out
		}
		return append(out, *e)
	})
)
