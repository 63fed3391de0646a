package regions

import (
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/census"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

const (
	// offerBytes is the memory for each offer that an owner takes in.
	offerBytes = keyindex.BytesPerKey + 36
	// A component that weighs no more than a region over lightShare can go by a hash without upsetting the balance.
	lightShare = 256
)

// level is the graph after Depth merges. From depth 1 on, an arc's Weight counts the input's arcs
// that it stands for, and those within a vertex are a self-loop.
type level struct {
	Arcs     partition.Table[Arc]
	Depth    int
	Vertices int64 // about the most
	// Total is the weight of the input, which so many Regions will share.
	Total   int64
	Regions int
}

func (g level) weight(a *Arc) int64 {
	if g.Depth == 0 {
		return 1
	}
	return a.Weight
}

// member is a vertex, and its name in the next level.
type member struct{ Vertex, Name int64 }

// merge names every vertex after the neighbour, or itself, that a hash ranks first. That leaves half
// of a path's vertices, and fewer of a denser graph's. Light vertices without neighbours are dropped.
// It also reports whether any vertex had a neighbour.
func merge(m *partition.Machine, g level) (next level, members partition.Table[member], linked bool) {
	parts := g.Arcs.Parts()
	offered := offerStep.Run(m, parts, offerArgs{g, m.Tasks(min(2*g.Arcs.Rows(), g.Vertices*int64(parts)), offerBytes)})
	if g.Depth > 0 {
		g.Arcs = offered.Arcs
	}
	chosen := chooseStep.Run(m, offered.Offers.Parts(), chooseArgs{g, offered.Offers})
	m.Release(offered.Offers)
	next = g
	next.Depth, next.Vertices = g.Depth+1, min(chosen.Names.Most(), chosen.Members.Rows())
	next.Arcs = mergeArcs.Leaving(m, renamed.Of(renameArgs{g, offered.Places, chosen.Replies}, parts, g.Arcs.Rows()), PartBytes)
	return next, chosen.Members, chosen.Linked > 0 && next.Arcs.Rows() > 0
}

// offer is what one task knows of a vertex.
type offer struct {
	Vertex int64
	surroundings
}

// surroundings are a vertex's weight, and its first neighbour by the hash. If it has none, that is itself.
type surroundings struct{ Neighbour, Weight int64 }

func (g level) first(a, b int64) int64 {
	// With the census's seed, 0, the names would all look rare to it.
	if seed := uint64(g.Depth) + 1; keyindex.Mix(b, seed) < keyindex.Mix(a, seed) {
		return b
	}
	return a
}

// offers gathers an offer for each distinct vertex.
type offers struct {
	index   *keyindex.Index
	all     []surroundings
	numbers []uint32 // of each offer that was added
}

func newOffers(distinct, rows int64) *offers {
	return &offers{index: keyindex.New(distinct), numbers: raw.Make[uint32](int(rows))[:0]}
}

func (o *offers) add(g level, batch []offer) {
	var vertices [2 * partition.BatchRows]int64
	var numbers [2 * partition.BatchRows]uint32
	for i := range batch {
		vertices[i] = batch[i].Vertex
	}
	o.index.Add(vertices[:len(batch)], numbers[:])
	o.all, o.numbers = keyindex.Reserve(o.index, o.all), append(o.numbers, numbers[:len(batch)]...)
	for i, v := range numbers[:len(batch)] {
		if int(v) == len(o.all) {
			o.all = append(o.all, batch[i].surroundings)
			continue
		}
		known, offered := &o.all[v], batch[i].Neighbour
		if known.Weight += batch[i].Weight; known.Neighbour == vertices[i] {
			known.Neighbour = offered
		} else if offered != vertices[i] {
			known.Neighbour = g.first(known.Neighbour, offered)
		}
	}
}

type offerArgs struct {
	Graph  level
	Owners int
}

type offered struct {
	Offers partition.Table[offer]
	Places partition.Table[uint32] // of the reply about each end
	Arcs   partition.Table[Arc]    // from depth 1 on, so that the view is computed once
}

var offerStep = partition.Define("regions.offer", func(t *partition.Task, in offerArgs, out *offered) {
	g, kept := in.Graph, out.Arcs.Keep(t)
	ends := 2 * g.Arcs.Expected(t)
	mine := newOffers(min(ends, g.Vertices), ends)
	var batch []offer
	for arcs := range g.Arcs.Scan(t) {
		if batch = batch[:0]; g.Depth > 0 {
			kept.Append(arcs)
		}
		for i := range arcs {
			a := &arcs[i]
			batch = append(batch, offer{a.U, surroundings{a.V, g.weight(a)}}, offer{a.V, surroundings{a.U, 0}})
		}
		mine.add(g, batch)
	}
	mine.index.Seal()
	box := out.Offers.Send(t, in.Owners)
	places := primitive.Route(mine.index.Keys, in.Owners, func(owner, v int) { box.Add(owner, offer{mine.index.Keys[v], mine.all[v]}) })
	for i, v := range mine.numbers {
		mine.numbers[i] = places[v]
	}
	out.Places.Put(t, mine.numbers)
})

type chooseArgs struct {
	Graph  level
	Offers partition.Table[offer]
}

type reply struct {
	Name    int64
	Dropped bool
}

type chosen struct {
	Replies partition.Table[reply]
	Members partition.Table[member]
	Names   census.Sketch
	Linked  partition.Sum
}

var chooseStep = partition.Define("regions.choose", func(t *partition.Task, in chooseArgs, out *chosen) {
	g, rows := in.Graph, in.Offers.Expected(t)
	mine, counts := newOffers(min(rows, g.Vertices*9/8/int64(t.Count)), rows), make([]int, g.Arcs.Parts())
	for sender, batch := range in.Offers.Inbox(t) {
		mine.add(g, batch)
		counts[sender] += len(batch)
	}
	light := g.Total / int64(g.Regions*lightShare)
	mine.index.Seal()
	members, replies := out.Members.Keep(t), make([]reply, len(mine.all))
	for v, vertex := range mine.index.Keys {
		known := mine.all[v]
		if known.Neighbour != vertex {
			out.Linked++
		}
		replies[v] = reply{g.first(vertex, known.Neighbour), known.Neighbour == vertex && known.Weight <= light}
		if !replies[v].Dropped {
			members.Add(member{vertex, replies[v].Name})
			out.Names.Observe(replies[v].Name)
		}
	}
	box := out.Replies.Send(t, len(counts))
	for sender, count := range counts {
		for _, v := range mine.numbers[:count] {
			box.Add(sender, replies[v])
		}
		mine.numbers = mine.numbers[count:]
	}
})

type renameArgs struct {
	Graph   level
	Places  partition.Table[uint32]
	Replies partition.Table[reply]
}

var renamed = partition.DefineView("regions.renamed", func(t *partition.Task, in renameArgs, part int, emit func([]Arc)) {
	places, replies := in.Places.LoadPart(t, part), in.Replies.LoadPart(t, part)
	for arcs := range in.Graph.Arcs.ScanPart(t, part) {
		kept := arcs[:0]
		for i := range arcs {
			if u, v := &replies[places[2*i]], &replies[places[2*i+1]]; !u.Dropped {
				kept = append(kept, Arc{u.Name, v.Name, in.Graph.weight(&arcs[i])})
			}
		}
		places = places[2*len(arcs):]
		emit(kept)
	}
})

// If two pairs of ends share a hash, a region is a little less compact or even. Nothing else follows.
var mergeArcs = primitive.DefineReduce("regions.merge",
	func(a *Arc) int64 { return int64(keyindex.Mix(a.V, keyindex.Mix(a.U, 0))) },
	func(into, later *Arc) { into.Weight += later.Weight })
