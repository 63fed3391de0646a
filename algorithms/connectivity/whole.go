package connectivity

import (
	"cmp"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/census"
	"github.com/cgmjob/cgmjob/algorithms/internal/unionfind"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
)

// maxSpread is how many numbers there may be for each vertex, for ids to index arrays. Those
// arrays are then still smaller than a hash table.
const maxSpread = 4

// rangeBytes is the memory for each number in a range of ids that index arrays.
const rangeBytes = 9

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

// wholeGraph is edges that fit one task.
type wholeGraph struct {
	Edges partition.Table[graph.Edge]
	// Vertices is about how many there are, or 0 if that is unknown. They lie in [Lowest, Highest].
	Vertices, Lowest, Highest int64
}

func (s *idSurvey) describe(edges partition.Table[graph.Edge]) *wholeGraph {
	return &wholeGraph{edges, s.Distinct.Most(), int64(s.Lowest), ^int64(s.LowestFlipped)}
}

// solveWhole labels a graph in one task.
var solveWhole = partition.Define("components.whole", func(t *partition.Task, g wholeGraph, out *solution) {
	if uint64(g.Highest-g.Lowest) < uint64(maxSpread*g.Vertices) {
		out.labelRange(t, g)
		return
	}
	index := keyindex.New(cmp.Or(g.Vertices, 2*g.Edges.Rows()))
	if g.Vertices > 0 {
		index.Allocate()
	}
	var ends [2 * partition.BatchRows]uint32
	sets := unionfind.JoinBehind(int(g.Vertices), func(join func([]uint32, int)) {
		for batch := range g.Edges.Scan(t) {
			index.Add(raw.Cast[int64](batch), ends[:])
			join(ends[:2*len(batch)], index.Len())
		}
	})
	sets.Index = index
	out.labelVertices(t, sets)
})

// labelRange needs no hash table, and lists the vertices in order.
func (out *solution) labelRange(t *partition.Task, g wholeGraph) {
	span := int(g.Highest-g.Lowest) + 1
	present := make([]uint64, span/64+1)
	var ends [2 * partition.BatchRows]uint32
	sets := unionfind.JoinBehind(span, func(join func([]uint32, int)) {
		for batch := range g.Edges.Scan(t) {
			for i, id := range raw.Cast[int64](batch) {
				v := uint32(id - g.Lowest)
				ends[i] = v
				present[v/64] |= 1 << (v % 64)
			}
			join(ends[:2*len(batch)], span)
		}
	})
	roots, counts, members := sets.Roots(), raw.Make[uint32](span), out.Members.Keep(t)
	for _, root := range roots {
		counts[root]++
	}
	sizes := out.Finished.Sizes.Keep(t)
	for v, root := range roots {
		if present[v/64]&(1<<(v%64)) == 0 {
			continue
		}
		members.Add(Member{g.Lowest + int64(v), g.Lowest + int64(root)})
		if size := int64(counts[v]); size > 0 {
			sizes.Add(Size{g.Lowest + int64(v), size})
			out.Finished.Largest.Observe(size)
		}
	}
}
