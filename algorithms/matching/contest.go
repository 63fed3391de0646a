package matching

import (
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/mirror"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// contest finds the edges that come first at both their ends, and drops those that touch them.
//
// Each task offers its best edge at each vertex to the vertex's owner. All later messages answer
// those offers in turn, so they are a bit or two each, and nothing is hashed again.
type contest struct {
	Edges   partition.Table[graph.WeightedEdge]
	Ranking ranking
	Owners  int
	Offered offered
	Picked  picked
	Taken   partition.Table[uint32] // for each offer, 1 if its edge won at both ends
	Fates   partition.Table[uint32]
}

// ranking orders the edges. Of two with one rank, the earlier in the table comes first.
type ranking struct {
	Weighted bool
	Depth    int
}

func (r ranking) of(e *graph.WeightedEdge) int64 {
	if r.Weighted {
		return ^e.Weight
	}
	// Rows with the same ends tie.
	return int64(keyindex.Mix(max(e.U, e.V), keyindex.Mix(min(e.U, e.V), uint64(r.Depth))) >> 33)
}

type offer struct {
	Vertex, Rank int64
	Real         bool // or the task has only self-loops there
}

// leader is the best of a vertex's candidates so far, which count from 1.
type leader struct {
	rank      int64
	candidate uint32
}

func (l *leader) consider(rank int64, candidate int) {
	if l.candidate == 0 || rank < l.rank {
		*l = leader{rank, uint32(candidate + 1)}
	}
}

// isOffered marks the end of the edge that its task offered at that vertex.
const isOffered = 1 << 31

type offered struct {
	Offers partition.Table[offer]
	// Places has, for each end of each edge, the place of its vertex among the task's answers.
	Places partition.Table[uint32]
}

type picked struct {
	Won partition.Table[uint32] // 1 or 0 for each offer
	// Numbers has the owner's number for the vertex of each offer.
	Numbers  partition.Table[uint32]
	Vertices partition.Sum
}

// What became of an offer's vertex.
const (
	free = iota
	byAnother
	byThisOffer
)

type decided struct {
	Matched partition.Table[graph.InputEdge]
	Rest    partition.Table[graph.WeightedEdge]
}

// startContest takes the first two rounds, which count the vertices.
func startContest(m *partition.Machine, edges partition.Table[graph.WeightedEdge], r ranking) contest {
	c := contest{Edges: edges, Ranking: r, Owners: m.Tasks(edges.Rows(), greedyBytes)}
	c.Offered = offerStep.Run(m, edges.Parts(), c)
	c.Picked = pickStep.Run(m, c.Owners, c)
	m.Release(c.Offered.Offers)
	c.Offered.Offers = partition.Table[offer]{}
	return c
}

func (c contest) vertices() int64 { return int64(c.Picked.Vertices) }

// decide takes the other three. The edges that are left keep their order.
func (c contest) decide(m *partition.Machine) decided {
	c.Taken = confirmStep.Run(m, c.Edges.Parts(), c).Taken
	c.Fates = coverStep.Run(m, c.Owners, c).Fates
	return dropStep.Run(m, c.Edges.Parts(), c)
}

var offerStep = partition.Define("matching.offer", func(t *partition.Task, in contest, out *offered) {
	vertices, places := newNumbering(2*in.Edges.Expected(t)), make([]uint32, 0, 2*in.Edges.Expected(t))
	var leaders []leader
	for edges := range in.Edges.Scan(t) {
		ends := vertices.number(len(edges), func(i int) *graph.InputEdge { return &edges[i].InputEdge })
		leaders = extended(vertices.Index, leaders)
		for i := range edges {
			if u, v := ends[2*i], ends[2*i+1]; u != v {
				rank := in.Ranking.of(&edges[i])
				leaders[u].consider(rank, len(places)+2*i)
				leaders[v].consider(rank, len(places)+2*i+1)
			}
		}
		places = append(places, ends...)
	}
	vertices.Seal()
	box := out.Offers.Send(t, in.Owners)
	placeOf := primitive.Route(vertices.Keys, in.Owners, func(owner, v int) {
		box.Add(owner, offer{vertices.Keys[v], leaders[v].rank, leaders[v].candidate > 0})
	})
	for end, v := range places {
		places[end] = placeOf[v]
	}
	for _, l := range leaders {
		if l.candidate > 0 {
			places[l.candidate-1] |= isOffered
		}
	}
	out.Places.Put(t, places)
})

var pickStep = partition.Define("matching.pick", func(t *partition.Task, in contest, out *picked) {
	expected := in.Offered.Offers.Expected(t)
	vertices, numbers := newNumbering(expected), make([]uint32, 0, expected)
	var leaders []leader
	var from mirror.Senders
	for task, offers := range in.Offered.Offers.Inbox(t) {
		for i := range offers {
			vertices.ids[i] = offers[i].Vertex
		}
		vertices.Add(vertices.ids[:len(offers)], vertices.numbers[:])
		leaders = extended(vertices.Index, leaders)
		for i, o := range offers {
			if o.Real {
				leaders[vertices.numbers[i]].consider(o.Rank, len(numbers)+i)
			}
		}
		numbers = append(numbers, vertices.numbers[:len(offers)]...)
		from = append(from, mirror.Stretch{Sender: int32(task), Rows: int32(len(offers))})
	}
	won := make([]uint32, len(numbers))
	for _, l := range leaders {
		if l.candidate > 0 {
			won[l.candidate-1] = 1
		}
	}
	from.Reply(out.Won.Send(t, in.Edges.Parts()), won)
	out.Numbers.Put(t, numbers)
	out.Vertices.Add(vertices.Len())
})

var confirmStep = partition.Define("matching.confirm", func(t *partition.Task, in contest, out *struct{ Taken partition.Table[uint32] }) {
	won, from := mirror.Receive(t, in.Picked.Won)
	taken := make([]uint32, len(won))
	for _, ends := range raw.Cast[[2]uint32](in.Offered.Places.Load(t)) {
		if u, v := ends[0]&^isOffered, ends[1]&^isOffered; ends[0]&ends[1]&isOffered != 0 && won[u]&won[v] == 1 {
			taken[u], taken[v] = 1, 1
		}
	}
	from.Reply(out.Taken.Send(t, in.Owners), taken)
})

var coverStep = partition.Define("matching.cover", func(t *partition.Task, in contest, out *struct{ Fates partition.Table[uint32] }) {
	taken, from := mirror.Receive(t, in.Taken)
	numbers := in.Picked.Numbers.Load(t)
	covered, fates := make([]uint8, len(numbers)), taken
	for i, v := range numbers {
		if taken[i] == 1 {
			covered[v] = byAnother
		}
	}
	for i, v := range numbers {
		if taken[i] == 1 {
			fates[i] = byThisOffer
		} else {
			fates[i] = uint32(covered[v])
		}
	}
	from.Reply(out.Fates.Send(t, in.Edges.Parts()), fates)
})

var dropStep = partition.Define("matching.drop", func(t *partition.Task, in contest, out *decided) {
	fates, places := in.Fates.Load(t), in.Offered.Places.Load(t)
	matched, rest := out.Matched.Keep(t), out.Rest.Keep(t)
	for edges := range in.Edges.Scan(t) {
		for i := range edges {
			u, v := places[2*i]&^isOffered, places[2*i+1]&^isOffered
			if places[2*i]&isOffered != 0 && fates[u] == byThisOffer {
				matched.Add(edges[i].InputEdge)
			} else if u != v && fates[u] == free && fates[v] == free {
				rest.Add(edges[i])
			}
		}
		places = places[2*len(edges):]
	}
})
