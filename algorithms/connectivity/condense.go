package connectivity

import (
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/alone"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/census"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/numbering"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/unionfind"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

const (
	// Condensing takes a round. Unless the vertices may fit one task, it pays only if each task has so many parts.
	leastCondensed = 4
	// mostCondensed parts or so go to a task, which bounds what a retry repeats.
	mostCondensed = 33
	// fewEdges are solved sooner than they are counted. So many also show whether a graph that fits is sparse.
	fewEdges = 1 << 17
)

// edgeList is a graph as plain edges.
type edgeList struct {
	Edges partition.Table[graph.Edge]
	// Vertices is about the most that there can be. If they were Counted, it is close, and they lie in [Lowest, Highest].
	Vertices, Lowest, Highest int64
	Counted                   bool
}

// condense returns fewer edges with the same components, or the same edges if the graph is sparse.
// It also counts the vertices, which decides what comes next.
//
// Parts are cut for a graph with two new vertices in every edge. A dense graph's hubs would then be
// sent once for each part, so tasks first stream many parts through the memory of one.
func condense(m *partition.Machine, edges partition.Table[graph.Edge]) edgeList {
	g, rows := edgeList{Edges: edges, Vertices: 2 * edges.Rows()}, edges.Rows()
	tasks := min(edges.Parts(), m.Tasks(rows, LabelBytes/mostCondensed))
	in := condenseArgs{edges, m.Share(starBytes), edges.Largest() * 2 / 3, edges.Largest()}
	switch fits := alone.Streams(m, g.Vertices, wholeBytes, rows); {
	case fits && (rows <= fewEdges || tasks == 1), edges.Parts() < leastCondensed*tasks && !numbering.Suffices(m, rows/2, rows):
		return g
	case fits:
		in.TrialVertices, in.TrialEdges = 2*fewEdges, 2*fewEdges
	}
	out := condenseStep.Run(m, tasks, in)
	if out.GaveUp == 0 {
		g.Edges = primitive.Evenly(out.Edges, m.Tasks(out.Edges.Rows(), LabelBytes))
	} else {
		m.Release(out)
	}
	return edgeList{g.Edges, min(out.IDs.Distinct.Most(), g.Vertices), int64(out.IDs.Lowest), ^int64(out.IDs.LowestFlipped), true}
}

type condenseArgs struct {
	Edges    partition.Table[graph.Edge]
	Vertices int64 // that a task may hold
	// A task gives up, and only surveys the rest, if its first TrialEdges have more than TrialVertices.
	TrialVertices, TrialEdges int64
}

type condensed struct {
	Edges  partition.Table[graph.Edge]
	IDs    idSurvey
	GaveUp partition.Sum
}

// idSurvey is what tasks learn of the vertices while they pass over the edges.
type idSurvey struct {
	Distinct census.Sketch
	// LowestFlipped has the bits of the highest id flipped, since a Max starts from 0.
	Lowest, LowestFlipped partition.Min
}

func (s *idSurvey) observe(vertices []int64) {
	lowest, flipped := s.Lowest, s.LowestFlipped
	for _, v := range vertices {
		s.Distinct.Observe(v)
		lowest, flipped = min(lowest, partition.Min(v)), min(flipped, partition.Min(^v))
	}
	s.Lowest, s.LowestFlipped = lowest, flipped
}

var condenseStep = partition.Define("components.condense", func(t *partition.Task, in condenseArgs, out *condensed) {
	kept, most := out.Edges.Keep(t), min(in.Vertices, 2*in.Edges.Expected(t))+2*partition.BatchRows
	joiner, seen := unionfind.NewJoiner(1, most), int64(0)
	for part := range t.Mine(in.Edges.Parts()) {
		for batch := range in.Edges.ScanPart(t, part) {
			if out.GaveUp > 0 {
				out.IDs.observe(raw.Cast[int64](batch))
				continue
			}
			joiner.Add(raw.Cast[int64](batch))
			if vertices := joiner.Vertices(); seen < in.TrialEdges && int64(len(vertices)) > in.TrialVertices {
				out.GaveUp++
				out.IDs.observe(vertices)
			} else if int64(len(vertices)) >= in.Vertices {
				out.keepStars(kept, joiner.Finish())
				joiner = unionfind.NewJoiner(1, most)
			}
			seen += int64(len(batch))
		}
	}
	if out.GaveUp == 0 {
		out.keepStars(kept, joiner.Finish())
	}
})

// keepStars keeps an edge from each vertex to its root. A root's is a self-loop.
func (out *condensed) keepStars(kept *partition.Writer[graph.Edge], sets *unionfind.Sets) {
	out.IDs.observe(sets.Keys)
	for v, root := range sets.Roots() {
		kept.Add(graph.Edge{U: sets.Keys[v], V: sets.Keys[root]})
	}
}
