package verify

import (
	"math"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
)

// Shape is what the check's own search finds of a graph's components.
type Shape struct {
	Vertices, Components, Largest int64
	// Sizes adds each component's smallest vertex and size.
	Sizes Figures
	// labels is the sum of labelTerm over the vertices.
	labels partition.Sum
}

// ForestEdges is the number of edges in a spanning forest.
func (s Shape) ForestEdges() int64 { return s.Vertices - s.Components }

// vertexHash and labelTerm make a fingerprint of pairs (vertex, label). It is linear in the
// vertices' hashes, so a component's share of it needs only their sum, and no vertex has to be told its label.
func vertexHash(seed uint64, vertex int64) int64 { return HashOf(seed, vertex) }

func labelTerm(seed uint64, label, hashes int64) partition.Sum {
	return partition.Sum(HashOf(^seed, label) * hashes)
}

// bundle stands for some vertices of one component.
type bundle struct{ Smallest, Size, Hashes int64 }

func (b *bundle) absorb(other bundle) {
	if b.Size == 0 || other.Size > 0 && other.Smallest < b.Smallest {
		b.Smallest = other.Smallest
	}
	b.Size, b.Hashes = b.Size+other.Size, b.Hashes+other.Hashes
}

// totals add up the components that a round found whole.
type totals struct {
	Vertices, Components, Sizes, Labels partition.Sum
	Largest                             partition.Max
	// Names has each one's smallest vertex, if the search was asked for them.
	Names partition.Table[int64]
}

// quest is what all the rounds of a search share.
type quest struct {
	Seed  uint64
	Names bool
}

// open returns the function that adds a whole component.
func (f *totals) open(t *partition.Task, q quest) func(b bundle) {
	if !q.Names {
		return func(b bundle) { f.add(q.Seed, b) }
	}
	names := f.Names.Keep(t)
	return func(b bundle) {
		f.add(q.Seed, b)
		names.Add(b.Smallest)
	}
}

func (f *totals) add(seed uint64, b bundle) {
	f.Vertices, f.Components = f.Vertices+partition.Sum(b.Size), f.Components+1
	f.Sizes += partition.Sum(HashOf(seed, b.Smallest, b.Size))
	f.Labels += labelTerm(seed, b.Smallest, b.Hashes)
	f.Largest.Observe(b.Size)
}

func (s *Shape) add(f totals) {
	s.Vertices, s.Components = s.Vertices+int64(f.Vertices), s.Components+int64(f.Components)
	s.Largest, s.Sizes.Print, s.labels = max(s.Largest, int64(f.Largest)), s.Sizes.Print+f.Sizes, s.labels+f.Labels
}

// outlook is how many vertices a graph is thought to have, and the range that they lie in. It only
// chooses the method: if it is wrong, the search takes longer.
type outlook struct {
	Vertices, Lowest, Highest int64
	// Exact says that Vertices is a count, and not a bound.
	Exact bool
}

// The memory for each id of a range, and for each vertex that is hashed.
const (
	rangeBytes  = 9
	vertexBytes = 64
)

// ShapeOf finds a graph's components, with no code of any job.
func (c *Checker) ShapeOf(edges partition.Table[graph.InputEdge]) Shape {
	s, _ := c.search(WithoutRows.Of(edges), outlook{2 * edges.Rows(), math.MinInt64, math.MaxInt64, false}, false)
	return s
}

// search streams all the edges through one task if the vertices fit it, as ids or as numbers. Otherwise it eliminates vertices.
// If named, it also returns each component's smallest vertex, settled.
func (c *Checker) search(edges partition.Table[graph.Edge], o outlook, named bool) (s Shape, names partition.Table[int64]) {
	if edges.Rows() == 0 {
		return s, names
	}
	scope, q := c.M.Scope(), quest{c.Seed, named}
	span := uint64(o.Highest - o.Lowest)
	found := searched{Misled: 1}
	switch args := (searchArgs{edges, o, q}); {
	case !c.M.Fits(edges.Rows(), 1):
	case span < 8*uint64(o.Vertices) && c.M.Fits(int64(span)+1, rangeBytes):
		found = searchRange.Run(c.M, 1, args)
	case c.M.Fits(o.Vertices, vertexBytes):
		found = searchHashed.Run(c.M, 1, args)
	case o.Exact && c.fitsNumbered(o.Vertices, edges.Rows()/int64(edges.Parts())):
		found = c.searchNumbered(edges, o.Vertices, q)
	}
	if found.Misled > 0 {
		s, names = c.eliminate(edges, q)
	} else {
		s.add(found.Totals)
		names = found.Totals.Names
	}
	return s, partition.Return(scope, Settle(c, names))
}

type searchArgs struct {
	Edges   partition.Table[graph.Edge]
	Outlook outlook
	Quest   quest
}

type searched struct {
	Totals totals
	// Misled says that the outlook was wrong.
	Misled partition.Sum
}

var searchRange = partition.Define("verify.search.range", func(t *partition.Task, in searchArgs, out *searched) {
	lowest, span := in.Outlook.Lowest, int(in.Outlook.Highest-in.Outlook.Lowest)+1
	joined, present := sets(raw.Make[uint32](span)[:0]).upTo(span), make([]uint64, span/64+1)
	var ends [2 * partition.BatchRows]uint32
	for edges := range in.Edges.Scan(t) {
		for i, id := range raw.Cast[int64](edges) {
			v := uint64(id - lowest)
			if v >= uint64(span) {
				out.Misled++
				return
			}
			ends[i] = uint32(v)
			present[v/64] |= 1 << (v % 64)
		}
		joined.join(ends[:2*len(edges)], nil)
	}
	joined.flatten()
	sizes := raw.Make[uint32](span)
	for v, root := range joined {
		if present[v/64]&(1<<(v%64)) != 0 {
			sizes[root]++
			out.Totals.Labels += labelTerm(in.Quest.Seed, lowest+int64(root), vertexHash(in.Quest.Seed, lowest+int64(v)))
		}
	}
	whole := out.Totals.open(t, in.Quest)
	for root, size := range sizes {
		if size > 0 {
			whole(bundle{Smallest: lowest + int64(root), Size: int64(size)})
		}
	}
})

var searchHashed = partition.Define("verify.search.hashed", func(t *partition.Task, in searchArgs, out *searched) {
	l := linker{Index: keyindex.New(in.Outlook.Vertices)}
	for edges := range in.Edges.Scan(t) {
		if l.link(edges); int64(l.Len()) > in.Outlook.Vertices {
			out.Misled++
			return
		}
	}
	l.Seal()
	bundles := raw.Make[bundle](int(l.sets.renumber()))
	for v, id := range l.Keys {
		bundles[l.sets[v]].absorb(bundle{id, 1, vertexHash(in.Quest.Seed, id)})
	}
	whole := out.Totals.open(t, in.Quest)
	for _, b := range bundles {
		whole(b)
	}
})
