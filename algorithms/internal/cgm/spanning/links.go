package spanning

import (
	"iter"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
)

// Origin is the row of the input that an edge stands for, however its ends are renamed.
type Origin struct {
	Index uint32 // within its part of the input
	Home  uint16 // that part
	// Chosen says that the row is in the forest already.
	Chosen bool
}

// Choose puts the row in the forest, once, by sending its index to its part. See [Chosen].
func (o *Origin) Choose(chosen *partition.Outbox[uint32]) {
	if !o.Chosen {
		o.Chosen = true
		chosen.Add(int(o.Home), o.Index)
	}
}

// link is an edge between ancestors of its ends. Links stay in the input's order, which breaks ties.
// A chosen link joins a vertex to its parent. It is all that remembers the parent, and stays for as
// long as other links may pass through that vertex.
type link struct {
	U, V int64
	Origin
}

// remainder is the graph that is left: the input, or links.
type remainder struct {
	Homes int // the input's parts
	Input partition.Table[graph.InputEdge]
	Links partition.Table[link]
	// Parents are chosen links that were set apart from Links, so that they can be joined first.
	Parents partition.Table[link]
	// Places has, for each end, twice the place of its verdict, plus 1 if its link was the offer.
	Places   partition.Table[uint32]
	Verdicts partition.Table[verdict]
}

func (r remainder) parts() int  { return max(r.Input.Parts(), r.Links.Parts()) }
func (r remainder) rows() int64 { return r.Input.Rows() + r.Links.Rows() + r.Parents.Rows() }
func (r remainder) largest() int64 {
	return r.Input.Largest() + r.Links.Largest() + r.Parents.Largest()
}
func (r remainder) awaitsVerdicts() bool { return r.Verdicts.Parts() > 0 }

// scan streams a part, apart from its Parents, before any verdicts.
func (r remainder) scan(t *partition.Task, part int) iter.Seq[[]link] {
	if r.Input.Parts() == 0 {
		return r.Links.ScanPart(t, part)
	}
	return func(yield func([]link) bool) {
		links, index := make([]link, partition.BatchRows), uint32(0)
		for edges := range r.Input.ScanPart(t, part) {
			for i := range edges {
				links[i] = link{edges[i].U, edges[i].V, Origin{Index: index, Home: uint16(part)}}
				index++
			}
			if !yield(links[:len(edges)]) {
				return
			}
		}
	}
}

// load returns this task's links, with their verdicts applied.
func (r remainder) load(t *partition.Task, chosen *partition.Outbox[uint32]) []link {
	links := raw.Make[link](int(r.Input.Expected(t) + r.Links.Expected(t) + r.Parents.Expected(t)))[:0]
	for batch := range r.Parents.Scan(t) {
		links = append(links, batch...)
	}
	for part := range t.Mine(r.parts()) {
		places, verdicts := r.Places.LoadPart(t, part), r.Verdicts.LoadPart(t, part)
		for batch := range r.scan(t, part) {
			if r.awaitsVerdicts() {
				batch, places = moveUp(batch, places, verdicts, chosen), places[2*len(batch):]
			}
			links = append(links, batch...)
		}
	}
	return links
}

// edges has a part for each part of the Parents, and then one for each of the rest.
func (r remainder) edges() partition.Table[graph.Edge] {
	return edgesView.Of(r, r.Parents.Parts()+r.parts(), r.rows())
}

var edgesView = partition.DefineView("spanning.ends", func(t *partition.Task, r remainder, part int, emit func([]graph.Edge)) {
	batches := r.Parents.ScanPart(t, part)
	if part >= r.Parents.Parts() {
		batches = r.scan(t, part-r.Parents.Parts())
	}
	edges := make([]graph.Edge, partition.BatchRows)
	for links := range batches {
		for i := range links {
			edges[i] = graph.Edge{U: links[i].U, V: links[i].V}
		}
		emit(edges[:len(links)])
	}
})

// namesOf lists the ends of some links, in space.
func namesOf(links []link, space *[2 * partition.BatchRows]int64) []int64 {
	for i := range links {
		space[2*i], space[2*i+1] = links[i].U, links[i].V
	}
	return space[:2*len(links)]
}
