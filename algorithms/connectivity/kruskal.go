package connectivity

import (
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/spanning"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/unionfind"
	"github.com/cgmjob/cgmjob/internal/radix"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
)

// link is an edge between two current names. Links stay in the input's order, which breaks ties.
// Chosen links stay, lighter than all others, until their ends have one name. So a renaming need
// not follow pointers to their roots.
type link struct {
	U, V   int64
	Weight int64
	spanning.Origin
}

// remainder is the graph that is left: the input, or links, which may await their ends' verdicts.
type remainder struct {
	Input    partition.Table[graph.WeightedEdge]
	Links    partition.Table[link]
	Offered  partition.Table[offered]
	Verdicts partition.Table[verdict]
	Merged   bool
}

func (r remainder) parts() int     { return max(r.Input.Parts(), r.Links.Parts()) }
func (r remainder) rows() int64    { return r.Input.Rows() + r.Links.Rows() }
func (r remainder) largest() int64 { return r.Input.Largest() + r.Links.Largest() }

// load returns this task's links, with their verdicts applied.
func (r remainder) load(t *partition.Task, chosen *partition.Outbox[uint32]) []link {
	links := raw.Make[link](int(r.Input.Expected(t) + r.Links.Expected(t)))[:0]
	for part := range t.Mine(r.parts()) {
		start := len(links)
		for edges := range r.Input.ScanPart(t, part) {
			for _, e := range edges {
				links = append(links, link{e.U, e.V, e.Weight, spanning.Origin{Index: uint32(len(links) - start), Home: uint16(part)}})
			}
		}
		for batch := range r.Links.ScanPart(t, part) {
			links = append(links, batch...)
		}
		if r.Verdicts.Parts() > 0 {
			links = links[:start+applyVerdicts(links[start:], r.Offered.LoadPart(t, part), r.Verdicts.LoadPart(t, part), chosen)]
		}
	}
	return links
}

// localForest is the minimum spanning forest of one task's links.
type localForest struct {
	vertices []int64
	links    []link
	ends     []uint32 // two vertex numbers for each link
}

// localForest runs Kruskal's algorithm. No link that it drops is in the whole graph's forest,
// since it is the heaviest of a cycle.
func (r remainder) localForest(t *partition.Task, chosen *partition.Outbox[uint32]) localForest {
	links := r.load(t, chosen)
	order := lightestFirst(links)
	sets := unionfind.New(2 * int64(len(links)))
	ends, keep := raw.Make[uint32](2*len(links)), make([]bool, len(links))
	var names [2 * partition.BatchRows]int64
	var numbers [2 * partition.BatchRows]uint32
	var joined [partition.BatchRows]bool
	for batch := range slices.Chunk(order, partition.BatchRows) {
		for i, l := range batch {
			names[2*i], names[2*i+1] = links[l].U, links[l].V
		}
		sets.Add(names[:2*len(batch)], numbers[:])
		sets.Join(numbers[:2*len(batch)], joined[:])
		for i, l := range batch {
			if joined[i] {
				keep[l], ends[2*l], ends[2*l+1] = true, numbers[2*i], numbers[2*i+1]
			}
		}
	}
	kept := 0
	for l := range links {
		if keep[l] {
			links[kept], ends[2*kept], ends[2*kept+1] = links[l], ends[2*l], ends[2*l+1]
			kept++
		}
	}
	return localForest{sets.Keys, links[:kept], ends[:2*kept]}
}

// lightestFirst orders links: the chosen, then by weight, then as they are.
func lightestFirst(links []link) []uint32 {
	order := make([]uint32, 0, len(links))
	sorted := true
	for l := range links {
		if links[l].Chosen {
			order = append(order, uint32(l))
		}
		sorted = sorted && (l == 0 || links[l-1].Weight <= links[l].Weight)
	}
	if sorted {
		for l := range links {
			if !links[l].Chosen {
				order = append(order, uint32(l))
			}
		}
		return order
	}
	for _, item := range radix.Order(len(links), 1, func(l uint32, _ int) uint64 { return radix.Signed(links[l].Weight) }) {
		if !links[item.Index].Chosen {
			order = append(order, item.Index)
		}
	}
	return order
}

// withLoners returns the links, and a self-loop for each vertex that has none, so that the last
// task can still count the vertices.
func (f localForest) withLoners() []link {
	linked := make([]bool, len(f.vertices))
	for _, v := range f.ends {
		linked[v] = true
	}
	for v, vertex := range f.vertices {
		if !linked[v] {
			f.links = append(f.links, link{U: vertex, V: vertex})
		}
	}
	return f.links
}
