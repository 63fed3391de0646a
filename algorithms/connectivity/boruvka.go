package connectivity

import (
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// pickBytes is the memory for each offer that a vertex owner takes in.
const pickBytes = keyindex.BytesPerKey + 44

// offer is the lightest link that one task has at a vertex.
type offer struct {
	Vertex, Other int64
	Weight        int64
	Degree        uint8 // in that task: 0, 1, or 2 for more
	Chosen        bool
}

// lighter is strict, so that of equal offers the one from the earliest row stays.
func (o *offer) lighter(than *offer) bool {
	if o.Chosen != than.Chosen {
		return o.Chosen
	}
	return o.Weight < than.Weight
}

// offered says where the verdicts on a link's two ends will be, and for which of them it was the offer.
type offered struct {
	Place [2]uint32
	Best  [2]bool
}

// verdict is a vertex owner's reply to an offer.
type verdict struct {
	Name [2]uint32 // an int64, in halves so that the row is 12 bytes
	Won  bool      // the offer was the vertex's lightest link
	Leaf bool      // and its only one, so it can go
}

func (v *verdict) name() int64 { return int64(v.Name[1])<<32 | int64(v.Name[0]) }

var offerLightest = partition.Define("forest.offer", func(t *partition.Task, in forestArgs, out *forestOut) {
	f := in.Graph.localForest(t, out.Chosen.Send(t, in.Homes))
	// offerAt is what one of f.ends offers to its vertex.
	offerAt := func(end uint32) offer {
		l := &f.links[end/2]
		o := offer{Vertex: l.U, Other: l.V, Weight: l.Weight, Chosen: l.Chosen}
		if end%2 == 1 {
			o.Vertex, o.Other = l.V, l.U
		}
		if l.Chosen {
			// Any chosen link will do, and the neighbour that the hash ranks first merges most.
			o.Weight = int64(keyindex.Mix(o.Other, uint64(in.Depth)) >> 1)
		}
		return o
	}
	best, degree := raw.Make[uint32](len(f.vertices)), make([]uint8, len(f.vertices))
	for end, v := range f.ends {
		if degree[v] == 0 {
			best[v] = uint32(end)
		} else if next, held := offerAt(uint32(end)), offerAt(best[v]); next.lighter(&held) {
			best[v] = uint32(end)
		}
		degree[v] = min(degree[v]+1, 2)
	}
	box := out.Offers.Send(t, in.Owners)
	places := primitive.Route(f.vertices, in.Owners, func(owner, v int) {
		o := offer{Vertex: f.vertices[v], Other: f.vertices[v]}
		if degree[v] > 0 {
			o = offerAt(best[v])
		}
		o.Degree = degree[v]
		box.Add(owner, o)
	})
	out.Links.Put(t, f.links)
	kept := out.Offered.Keep(t)
	for end := uint32(0); int(end) < len(f.ends); end += 2 {
		u, v := f.ends[end], f.ends[end+1]
		kept.Add(offered{[2]uint32{places[u], places[v]}, [2]bool{best[u] == end, best[v] == end+1}})
	}
})

type pickArgs struct {
	Offers  partition.Table[offer]
	Senders int
	Depth   int
}

type picks struct {
	Verdicts partition.Table[verdict]
	Vertices partition.Sum
}

// pickLightest names each vertex after itself or the far end of its lightest link, whichever
// the hash ranks first. A quarter of the vertices or more vanish in expectation.
var pickLightest = partition.Define("forest.pick", func(t *partition.Task, in pickArgs, out *picks) {
	type pick struct {
		offer
		row uint32
	}
	index := keyindex.New(in.Offers.Expected(t))
	var lightest []pick
	var vertices [partition.BatchRows]int64
	var senders []run
	asked := make([]uint32, 0, in.Offers.Expected(t))
	for sender, offers := range in.Offers.Inbox(t) {
		for i := range offers {
			vertices[i] = offers[i].Vertex
		}
		first := len(asked)
		asked, senders = appendNumbers(asked, vertices[:len(offers)], index.Add), append(senders, run{int32(sender), int32(len(offers))})
		lightest = keyindex.Reserve(index, lightest)[:index.Len()]
		for i, v := range asked[first:] {
			p, o := &lightest[v], &offers[i]
			degree := min(p.Degree+o.Degree, 2)
			if p.Degree == 0 || o.Degree > 0 && o.lighter(&p.offer) {
				*p = pick{*o, uint32(first + i)}
			}
			p.Degree = degree
		}
	}
	out.Vertices.Add(index.Len())
	box, row := out.Verdicts.Send(t, in.Senders), uint32(0)
	for _, r := range senders {
		for range r.Rows {
			p := &lightest[asked[row]]
			name := firstByHash(p.Vertex, p.Other, in.Depth)
			box.Add(int(r.Sender), verdict{[2]uint32{uint32(name), uint32(name >> 32)}, p.row == row, p.Degree == 1})
			row++
		}
	}
})

// applyVerdicts chooses the links that won, renames the rest, and returns how many still join two names.
func applyVerdicts(links []link, offers []offered, verdicts []verdict, chosen *partition.Outbox[uint32]) (kept int) {
	for i, l := range links {
		u, v := &verdicts[offers[i].Place[0]], &verdicts[offers[i].Place[1]]
		if u.Won && offers[i].Best[0] || v.Won && offers[i].Best[1] {
			l.Choose(chosen)
		}
		if l.U, l.V = u.name(), v.name(); l.U != l.V && !u.Leaf && !v.Leaf {
			links[kept] = l
			kept++
		}
	}
	return kept
}
