package matching

import (
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/alone"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/recast"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// streamBytes is the memory for each vertex in a task that takes edges as they come.
const streamBytes = keyindex.BytesPerKey + 2

// Maximal returns a matching to which no edge can be added. It has at least half as many edges as any other.
//
// In each pass a fresh hash ranks the edges, and those that come first at both their ends are
// matched. That removes half of the edges in expectation, and six in seven of a path's. Once the
// vertices fit one task, it takes the edges that are left in the order of their rows.
//
// It takes O(log p) rounds, five for each pass. Each moves O(N/p) rows per task, whatever the
// degrees. It is Luby's algorithm for independent sets (1985), applied to the edges.
func Maximal(m *partition.Machine, edges partition.Table[graph.InputEdge]) Result {
	scope := m.Scope()
	g := takeDominant(m, recast.Unweighted.Of(edges), false)
	return partition.Return(scope, g.finish(m, stream(m, g.Rest, g.live)))
}

// Greedy returns the matching that takes the edges one at a time, heaviest first and then by row,
// whenever both ends are free. It has at least half the weight of any other, if no weight is negative.
// It is the same on every machine. Only the order of the weights counts.
//
// An edge that comes first at both its ends is in it, so it starts as Maximal does. That takes
// O(log p) rounds unless the edges wait for each other in long chains, as on a path of rising
// weights. If a pass removes less than a quarter of them, each component that fits goes to a task,
// and the rest is swept in order: O(p) rounds, which move O(N log p) rows in all. No task takes
// more than its share, whatever the degrees.
func Greedy(m *partition.Machine, edges partition.Table[graph.WeightedEdge]) Result {
	scope := m.Scope()
	g := takeDominant(m, edges, true)
	if g.streams(m) {
		return partition.Return(scope, g.finish(m, stream(m, heaviestFirst(m, g.Rest), g.live)))
	}
	if g.Rest.Rows() > fewBlocks*blockRows(m) {
		small := solveComponents(m, problem{Edges: asLinks.Of(g.Rest), Goal: inOrder}, inOrder.capacity(m))
		g.Matched, g.Rest = append(g.Matched, small.Matched), asWeightedEdges.Of(spread(m, small.Rest))
		scope.Keep(g)
	}
	return partition.Return(scope, g.finish(m, streamed{Matched: sweep(m, g.Rest)}))
}

// progress is the edges that are matched so far, and those whose ends are both still free.
type progress struct {
	Matched []partition.Table[graph.InputEdge]
	Rest    partition.Table[graph.WeightedEdge]
	// live is the most vertices in Rest. vertices are the input's, once a pass has counted them.
	live, vertices int64
}

func (g progress) streams(m *partition.Machine) bool {
	return alone.Streams(m, g.live, streamBytes, g.Rest.Rows())
}

func (g progress) finish(m *partition.Machine, last streamed) Result {
	return Result{Edges: joined(m, append(g.Matched, last.Matched)...), Vertices: max(g.vertices, int64(last.Vertices))}
}

// takeDominant runs passes until one task can finish, or the weights let a pass do little.
func takeDominant(m *partition.Machine, edges partition.Table[graph.WeightedEdge], weighted bool) progress {
	scope, g := m.Scope(), progress{Rest: edges, live: 2 * edges.Rows()}
	for depth, shrinks := 0, true; shrinks && !g.streams(m); depth++ {
		before := g.Rest.Rows()
		c := startContest(m, g.Rest, ranking{weighted, depth})
		if g.live, g.vertices = c.vertices(), max(g.vertices, c.vertices()); !g.streams(m) {
			won := c.decide(m)
			g.Matched, g.Rest = append(g.Matched, won.Matched), primitive.Evenly(won.Rest, m.Tasks(won.Rest.Rows(), greedyBytes))
			g.live = min(g.live-2*won.Matched.Rows(), 2*won.Rest.Rows())
		}
		shrinks = !weighted || 4*g.Rest.Rows() <= 3*before
		scope.Keep(g)
	}
	return g
}

var byWeight = primitive.DefineSort("matching.by-weight", func(e *graph.WeightedEdge) primitive.Key { return primitive.Key{^e.Weight, e.Row} })

// heaviestFirst sorts edges for one task to read. It stores them unless that task can sort them all.
func heaviestFirst(m *partition.Machine, edges partition.Table[graph.WeightedEdge]) partition.Table[graph.WeightedEdge] {
	if edges.Rows() == 0 {
		return edges
	}
	sorted := byWeight.Run(m, edges, 2*streamBytes)
	if sorted.Parts() > 1 {
		return primitive.Store(m, sorted)
	}
	return sorted
}

type streamArgs struct {
	Edges    partition.Table[graph.WeightedEdge]
	Vertices int64 // at most
}

type streamed struct {
	Matched  partition.Table[graph.InputEdge]
	Vertices partition.Sum
}

// stream has one task take the edges in their order. It holds only the vertices.
func stream(m *partition.Machine, edges partition.Table[graph.WeightedEdge], vertices int64) streamed {
	if edges.Rows() == 0 {
		return streamed{}
	}
	return streamStep.Run(m, 1, streamArgs{edges, vertices})
}

var streamStep = partition.Define("matching.stream", func(t *partition.Task, in streamArgs, out *streamed) {
	vertices, matched := newNumbering(in.Vertices), out.Matched.Keep(t)
	var taken []bool
	for edges := range in.Edges.Scan(t) {
		ends := vertices.number(len(edges), func(i int) *graph.InputEdge { return &edges[i].InputEdge })
		taken = extended(vertices.Index, taken)
		for i := range edges {
			if u, v := ends[2*i], ends[2*i+1]; u != v && !taken[u] && !taken[v] {
				taken[u], taken[v] = true, true
				matched.Add(edges[i].InputEdge)
			}
		}
	}
	out.Vertices.Add(vertices.Len())
})

// numbering numbers the ends of edges, a batch at a time.
type numbering struct {
	*keyindex.Index
	ids     [2 * partition.BatchRows]int64
	numbers [2 * partition.BatchRows]uint32
}

func newNumbering(most int64) *numbering { return &numbering{Index: keyindex.New(most)} }

// number returns two numbers for each of so many edges. They are valid until the next call.
func (n *numbering) number(edges int, edge func(i int) *graph.InputEdge) []uint32 {
	for i := range edges {
		e := edge(i)
		n.ids[2*i], n.ids[2*i+1] = e.U, e.V
	}
	n.Add(n.ids[:2*edges], n.numbers[:])
	return n.numbers[:2*edges]
}

// extended gives an array a zero for each new key of an index.
func extended[T any](index *keyindex.Index, array []T) []T {
	return keyindex.Reserve(index, array)[:index.Len()]
}
