package spanning

import (
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/census"
	"github.com/cgmjob/cgmjob/internal/bit"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/prefetch"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// pickBytes is the memory for each offer that a vertex's owner takes in.
const pickBytes = keyindex.BytesPerKey + 24

// rank is one order for all hookings. A parent ranks before its child, so no hook closes a cycle.
func rank(vertex int64) uint64 { return keyindex.Mix(vertex, 1) }

// offer is the best parent that one task knows for a vertex, or the vertex itself.
type offer struct {
	Vertex, Parent int64
	Chosen         bool
}

// best is the best offer for a vertex so far, and which of several it was.
type best struct {
	parent int64
	source uint32
	chosen bool
}

const noSource = ^uint32(0)

// consider keeps a parent that the vertex has already. Of equal offers the earliest stays.
func (b *best) consider(other best) {
	better := bit.If(!b.chosen) & (bit.If(other.chosen) | bit.If(rank(other.parent) < rank(b.parent)))
	b.parent += int64(better) * (other.parent - b.parent)
	b.source += uint32(better) * (other.source - b.source)
	b.chosen = bit.If(b.chosen)|bit.If(other.chosen) == 1
}

// verdict is an owner's reply to an offer.
type verdict struct {
	Parent int64
	Won    bool
}

// hook takes two rounds. The links move up when they are next loaded.
func (f *partial) hook(m *partition.Machine) {
	tasks := f.Rest.Homes
	if !f.Rest.isInput() {
		tasks = m.TasksFor(f.Rest.parts(), f.Rest.largest(), PartBytes)
	}
	offered := offerStep.Run(m, tasks, offerArgs{f.Rest, m.Tasks(2*f.Rest.rows(), pickBytes), f.live})
	m.Release(f.Rest.Links, f.Rest.Parents, f.Rest.Places, f.Rest.Verdicts)
	owners := m.TasksFor(offered.Offers.Parts(), offered.Offers.Largest(), pickBytes)
	picked := pickStep.Run(m, owners, pickArgs{offered.Offers, tasks, f.live})
	rest := remainder{Homes: f.Rest.Homes, Links: offered.Links, Places: offered.Places, Verdicts: picked.Verdicts}
	if f.Rest.isInput() {
		rest.Input = f.Rest.Input
	}
	f.Chosen, f.Rest = append(f.Chosen, offered.Chosen), rest
	f.live, f.vertices = min(picked.Parents.Most(), int64(picked.Vertices)), max(f.vertices, int64(picked.Vertices))
}

// isInput reports whether the links are still the input's rows, which are then read again and not stored.
func (r remainder) isInput() bool { return r.Input.Parts() > 0 && !r.awaitsVerdicts() }

type offerArgs struct {
	Graph  remainder
	Owners int
	Live   int64
}

type offers struct {
	Chosen partition.Table[uint32]
	Offers partition.Table[offer]
	Links  partition.Table[link]
	Places partition.Table[uint32]
}

var offerStep = partition.Define("spanning.offer", func(t *partition.Task, in offerArgs, out *offers) {
	links := in.Graph.load(t, out.Chosen.Send(t, in.Graph.Homes))
	vertices, ends := numberEnds(links, in.Live)
	bests := bestParents(links, vertices, ends)
	box := out.Offers.Send(t, in.Owners)
	places := primitive.Route(vertices, in.Owners, func(owner, v int) { box.Add(owner, offer{vertices[v], bests[v].parent, bests[v].chosen}) })
	for end, v := range ends {
		ends[end] = 2*places[v] + uint32(bit.If(bests[v].source == uint32(end)))
	}
	if out.Places.Put(t, ends); !in.Graph.isInput() {
		out.Links.Put(t, links)
	}
})

// numberEnds returns the links' vertices, of which there are about so many at most, and which of them each end is.
func numberEnds(links []link, most int64) (vertices []int64, ends []uint32) {
	index, ends := keyindex.New(min(most, 2*int64(len(links)))), raw.Make[uint32](2 * len(links))[:0]
	index.Allocate()
	var names [2 * partition.BatchRows]int64
	for batch := range slices.Chunk(links, partition.BatchRows) {
		index.Add(namesOf(batch, &names), ends[len(ends):cap(ends)])
		ends = ends[:len(ends)+2*len(batch)]
	}
	return index.Keys, ends
}

// bestParents offers each link to the end that ranks later. A source is an end.
func bestParents(links []link, vertices []int64, ends []uint32) []best {
	bests := raw.Make[best](len(vertices))
	for v, vertex := range vertices {
		bests[v] = best{parent: vertex, source: noSource}
	}
	for i := range links {
		if l := &links[i]; l.U != l.V {
			side := bit.If(rank(l.U) < rank(l.V))
			bests[ends[2*i+side]].consider(best{l.V + int64(side)*(l.U-l.V), uint32(2*i + side), l.Chosen})
		}
	}
	return bests
}

type pickArgs struct {
	Offers  partition.Table[offer]
	Senders int
	Live    int64
}

type picks struct {
	Verdicts partition.Table[verdict]
	Vertices partition.Sum
	Parents  census.Sketch
}

var pickStep = partition.Define("spanning.pick", func(t *partition.Task, in pickArgs, out *picks) {
	rows := in.Offers.Expected(t)
	index, asked := keyindex.New(min(rows, in.Live*9/8/int64(t.Count))), raw.Make[uint32](int(rows))[:0]
	index.Allocate()
	type run struct{ sender, rows int }
	var runs []run
	var bests []best
	var vertices [partition.BatchRows]int64
	for sender, offers := range in.Offers.Inbox(t) {
		for i := range offers {
			vertices[i] = offers[i].Vertex
		}
		first := len(asked)
		asked, runs = asked[:first+len(offers)], append(runs, run{sender, len(offers)})
		index.Add(vertices[:len(offers)], asked[first:])
		bests = keyindex.Reserve(index, bests)
		for _, vertex := range index.Keys[len(bests):] {
			bests = append(bests, best{parent: vertex, source: noSource})
		}
		for i, v := range asked[first:] {
			if i%prefetch.Step == 0 {
				prefetch.Rows(bests, prefetch.Ahead(asked[first:], i), 0)
			}
			bests[v].consider(best{offers[i].Parent, uint32(first + i), offers[i].Chosen})
		}
	}
	out.Vertices.Add(len(bests))
	for _, b := range bests {
		out.Parents.Observe(b.parent)
	}
	box, row := out.Verdicts.Send(t, in.Senders), 0
	var verdicts [partition.BatchRows]verdict
	for _, r := range runs {
		for i, v := range asked[row : row+r.rows] {
			verdicts[i] = verdict{bests[v].parent, bests[v].source == uint32(row+i)}
		}
		box.Append(r.sender, verdicts[:r.rows])
		row += r.rows
	}
})

// moveUp chooses the links of a batch that won, and returns, in place, those that are still needed,
// with their ends' parents for ends.
func moveUp(links []link, places []uint32, verdicts []verdict, chosen *partition.Outbox[uint32]) []link {
	var winners, needed [partition.BatchRows]uint16
	won, kept := 0, 0
	for i := range links {
		l, a, b := &links[i], places[2*i], places[2*i+1]
		u, v := &verdicts[a/2], &verdicts[b/2]
		wins := bit.If(u.Won)&int(a) | bit.If(v.Won)&int(b)
		l.U, l.V, winners[won], needed[kept] = u.Parent, v.Parent, uint16(i), uint16(i)
		won += wins
		// A chosen link that lost can go, since the winner names the same parent.
		kept += (wins | bit.If(!l.Chosen)) & bit.If(l.U != l.V)
	}
	for _, i := range winners[:won] {
		links[i].Choose(chosen)
	}
	for to, from := range needed[:kept] {
		links[to] = links[from]
	}
	return links[:kept]
}
