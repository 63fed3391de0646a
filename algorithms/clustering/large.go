package clustering

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/connectivity"
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/dendrogram"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/unionfind"
	"github.com/cgmjob/cgmjob/internal/radix"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// cutLarge is Cut for components of any size. The edges are stored, and all link at the first threshold.
//
// It divides the maximum spanning forest into pieces that share few terminals, and orders each piece by itself.
// Every edge is then credited to the place of one end. Clusters with a terminal are added up over the pieces.
func cutLarge(m *partition.Machine, edges partition.Table[Edge], q Query) Clusters {
	scope := m.Scope()
	edges = primitive.Evenly(edges, m.Tasks(edges.Rows(), connectivity.ForestBytes))
	forest := connectivity.MinimumForest(m, heaviestFirst.Of(edges))
	in := placeArgs{Pieces: divide(m, withWeights.Of(forest.Edges), forest.Vertices), Query: q}
	if scope.Keep(in); q.MaxSize > 0 && in.Pieces.Terminals.Rows() > 0 {
		in.Skeleton = findOverflows(m, in.Pieces, q.MaxSize)
	}
	placed := placeStep.Run(m, in.Pieces.Count, in)
	scope.Keep(placed)

	credits := creditEdges(m, edges, placed.Seats, in.Pieces.Count, q)
	scope.Keep(placed.Order, placed.Ties, credits)
	o, terminals := placed.Order, in.Pieces.Terminals.Rows()
	uniters := min(len(q.Thresholds), m.Tasks(4*terminals*int64(len(q.Thresholds)), 2*raw.Size[tally]()))
	tallied := tallyStep.Run(m, in.Pieces.Count, tallyArgs{o.Places, credits, len(q.Thresholds), uniters})
	var united unitedRuns
	if terminals > 0 {
		united = uniteStep.Run(m, uniters, uniteArgs{tallied.Tallies, placed.Ties, q, int(terminals), in.Pieces.Count})
	}
	o.Credits, o.Names = tallied.Credits, united.Names
	found := o.clusters(m, q)
	found.Sizes = primitive.Union(found.Sizes, united.Sizes)
	return partition.Return(scope, found)
}

// The forest hands back its edges' Row, so the weight rides there.
var (
	heaviestFirst = partition.DefineEach("cluster.heaviest-first", func(e *Edge) graph.WeightedEdge {
		return graph.WeightedEdge{InputEdge: graph.InputEdge{U: e.U, V: e.V, Row: e.Weight}, Weight: ^e.Weight}
	})
	withWeights = partition.DefineEach("cluster.forest", func(e *graph.InputEdge) Edge { return Edge{e.U, e.V, e.Row} })
)

type placeArgs struct {
	Pieces   pieces
	Skeleton skeleton
	Query    Query
}

// seat says where a vertex's place is, and that its edges stay if they are heavier than Cut.
type seat struct {
	Vertex, Cut  int64
	Piece, Place uint32
}

type placement struct {
	Order order
	Seats partition.Table[seat]
	// Ties are those that no cut removed.
	Ties partition.Table[dendrogram.Edge]
}

var placeStep = partition.Define("cluster.place", func(t *partition.Task, in placeArgs, out *placement) {
	tree, vertices, terminals := in.Pieces.grow(t)
	positions, cuts := tree.Positions(), tree.Overflows(len(vertices), cmp.Or(in.Query.MaxSize, math.MaxInt64))
	copy(cuts, in.Skeleton.cuts(t))
	tree.Spread(cuts)
	places, seats := placesOf(tree, vertices, positions, cuts, in.Query), out.Seats.Keep(t)
	for v, position := range positions {
		p := &places[position]
		if p.Terminal = v < len(terminals); p.Terminal && int(terminals[v].Piece) != t.Index {
			p.Ghost = true
		} else {
			seats.Add(seat{p.Vertex, cuts[v], uint32(t.Index), position})
		}
	}
	out.Order.put(t, places, in.Query)
	out.Ties.Put(t, slices.DeleteFunc(tree.Ties, func(e dendrogram.Edge) bool { return e.Weight <= cuts[e.U] }))
})

// pieceCredit is a credit on its way to a piece.
type pieceCredit struct {
	credit
	Piece uint32
}

// creditEdges sends each piece one credit for each of its places and thresholds that has edges. It takes four rounds.
func creditEdges(m *partition.Machine, edges partition.Table[Edge], seats partition.Table[seat], pieces int, q Query) partition.Table[credit] {
	seated := findSeat.Run(m, edges, primitive.Evenly(seats, m.Tasks(seats.Rows(), inputBytes)))
	credits := addCredits.Run(m, withThresholds.Of(thresholdArgs{seated, q.Thresholds}, seated.Parts(), seated.Rows()))
	return creditStep.Run(m, credits.Parts(), creditArgs{credits, pieces}).Credits
}

var (
	findSeat = primitive.DefineLookup("cluster.seat", primitive.Join[Edge, seat, pieceCredit]{
		RowKey: firstEnd, EntryKey: func(s *seat) int64 { return s.Vertex },
		Emit: func(out []pieceCredit, e *Edge, s *seat) []pieceCredit {
			if e.Weight <= s.Cut {
				return out
			}
			return append(out, pieceCredit{credit{edgeSum: edgeSum{1, e.Weight}, Place: s.Place}, s.Piece})
		},
	})
	addCredits = primitive.DefineReduce("cluster.credits",
		func(c *pieceCredit) int64 { return int64(c.Piece)<<40 | int64(c.Threshold)<<32 | int64(c.Place) },
		func(into, later *pieceCredit) { into.add(later.edgeSum) })
)

type thresholdArgs struct {
	Credits    partition.Table[pieceCredit]
	Thresholds []int64
}

var withThresholds = partition.DefineView("cluster.thresholds", func(t *partition.Task, in thresholdArgs, part int, emit func([]pieceCredit)) {
	for credits := range in.Credits.ScanPart(t, part) {
		for i := range credits {
			credits[i].Threshold = uint8(radix.CountUpTo(in.Thresholds, credits[i].Weakest) - 1)
		}
		emit(credits)
	}
})

type creditArgs struct {
	Credits partition.Table[pieceCredit]
	Pieces  int
}

// tally is one piece's share of a terminal's cluster.
type tally struct {
	Size
	Terminal, Piece uint32
}

type tallies struct {
	Credits partition.Table[credit]
	Tallies partition.Table[tally]
}

var creditStep = partition.Define("cluster.credit", func(t *partition.Task, in creditArgs, out *tallies) {
	box := out.Credits.Send(t, in.Pieces)
	for credits := range in.Credits.Scan(t) {
		for i := range credits {
			box.Add(int(credits[i].Piece), credits[i].credit)
		}
	}
})

type tallyArgs struct {
	Places              partition.Table[place]
	Credits             partition.Table[credit]
	Thresholds, Uniters int
}

// tallyStep puts a piece's credits in order, and measures its runs that start with a terminal.
var tallyStep = partition.Define("cluster.tally", func(t *partition.Task, in tallyArgs, out *tallies) {
	places, box := in.Places.Load(t), out.Tallies.Send(t, in.Uniters)
	var terminals []int
	for i, p := range places {
		if p.Terminal {
			terminals = append(terminals, i)
		}
	}
	for threshold, sums := range descend(in.Thresholds, len(places), in.sortCredits(t, out.Credits.Keep(t))) {
		for terminal, from := range terminals {
			size, to := measureRun(places, sums, from, threshold)
			for _, p := range places[from:to] {
				size.Cluster = min(size.Cluster, p.Vertex)
			}
			if places[from].Ghost {
				size.Vertices--
			}
			if size.Vertices > 0 {
				box.Add(threshold%in.Uniters, tally{size, uint32(terminal), uint32(t.Index)})
			}
		}
	}
})

// sortCredits lists the task's credits from the last threshold to the first, and keeps them so. It reads
// them once to count them, and again for as many thresholds as fit. One always does, having a credit at most for each place.
func (in tallyArgs) sortCredits(t *partition.Task, kept *partition.Writer[credit]) iter.Seq[[]credit] {
	return func(yield func([]credit) bool) {
		var counts, next [maxThresholds]int
		for credits := range in.Credits.Scan(t) {
			for i := range credits {
				counts[credits[i].Threshold]++
			}
		}
		room := min(int(in.Credits.Expected(t)), int(t.Room())/2/raw.Size[credit]())
		space := raw.Make[credit](max(room, slices.Max(counts[:])))
		for low, high := in.Thresholds, in.Thresholds; high > 0; high = low {
			used := 0
			for ; low > 0 && used+counts[low-1] <= len(space); low-- {
				next[low-1], used = used, used+counts[low-1]
			}
			for credits := range in.Credits.Scan(t) {
				for _, c := range credits {
					if threshold := int(c.Threshold); low <= threshold && threshold < high {
						space[next[threshold]] = c
						next[threshold]++
					}
				}
			}
			if kept.Append(space[:used]); !yield(space[:used]) {
				return
			}
		}
	}
}

type uniteArgs struct {
	Tallies           partition.Table[tally]
	Ties              partition.Table[dendrogram.Edge]
	Query             Query
	Terminals, Pieces int
}

type unitedRuns struct {
	Sizes partition.Table[Size]
	Names partition.Table[name]
}

// uniteStep adds up the tallies of the terminals that ties join, and tells each piece their names.
var uniteStep = partition.Define("cluster.unite", func(t *partition.Task, in uniteArgs, out *unitedRuns) {
	sizes, names := out.Sizes.Keep(t), out.Names.Send(t, in.Pieces)
	ties, byThreshold := in.Ties.LoadAll(t), make([][]tally, len(in.Query.Thresholds))
	for batch := range in.Tallies.Scan(t) {
		for _, share := range batch {
			byThreshold[share.Threshold] = append(byThreshold[share.Threshold], share)
		}
	}
	for threshold := t.Index; threshold < len(byThreshold); threshold += t.Count {
		sets := unionfind.Dense(in.Terminals)
		for _, e := range ties {
			if e.Weight >= in.Query.Thresholds[threshold] {
				sets.Join([]uint32{e.U, e.V}, nil)
			}
		}
		cluster, count := sets.Components()
		sums := slices.Repeat([]Size{{Threshold: int64(threshold), Cluster: math.MaxInt64, Weakest: noEdges.Weakest}}, count)
		for _, share := range byThreshold[threshold] {
			s := &sums[cluster[share.Terminal]]
			*s = Size{s.Threshold, min(s.Cluster, share.Cluster), s.Vertices + share.Vertices, s.Edges + share.Edges, min(s.Weakest, share.Weakest)}
		}
		for _, share := range byThreshold[threshold] {
			names.Add(int(share.Piece), name{sums[cluster[share.Terminal]].Cluster, share.Terminal, uint8(threshold)})
		}
		sizes.Append(sums)
	}
})
