package spanning

import (
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/numbering"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/unionfind"
	"github.com/cgmjob/cgmjob/partition"
)

// settle applies any verdicts, and sets the chosen links apart. With thin, each task also drops the
// links that close a cycle, and once they are thinned takes at least two parts.
func (f *partial) settle(m *partition.Machine, thin bool) {
	tasks := m.TasksFor(f.Rest.parts(), f.Rest.largest(), PartBytes)
	if f.Rest.Parents.Parts() > 0 {
		tasks = min(tasks, (f.Rest.parts()+1)/2)
	}
	out := settleStep.Run(m, tasks, settleArgs{f.Rest, f.live, thin})
	m.Release(f.Rest.Links, f.Rest.Parents, f.Rest.Places, f.Rest.Verdicts)
	f.add(out)
	f.Rest = remainder{Homes: f.Rest.Homes, Links: out.Links, Parents: out.Parents}
}

type settleArgs struct {
	Graph remainder
	Live  int64
	Thin  bool
}

type settled struct {
	Chosen         partition.Table[uint32]
	Links, Parents partition.Table[link]
	Vertices       partition.Sum
}

// kruskal takes links in order: the chosen ones, and then as the input has them. So the last task
// would drop whatever an earlier one does, and of repeated rows keeps the first.
type kruskal struct {
	sets   *unionfind.Sets
	names  [2 * partition.BatchRows]int64
	ends   [2 * partition.BatchRows]uint32
	joined [partition.BatchRows]bool
}

// filter returns, in place, the links that join two sets.
func (k *kruskal) filter(links []link) []link {
	k.sets.Add(namesOf(links, &k.names), k.ends[:])
	k.sets.Join(k.ends[:2*len(links)], k.joined[:])
	kept := links[:0]
	for i, l := range links {
		if k.joined[i] {
			kept = append(kept, l)
		}
	}
	return kept
}

var settleStep = partition.Define("spanning.settle", func(t *partition.Task, in settleArgs, out *settled) {
	links := in.Graph.load(t, out.Chosen.Send(t, in.Graph.Homes))
	k := &kruskal{sets: unionfind.New(min(in.Live, 2*int64(len(links))))}
	parents, batch := out.Parents.Keep(t), make([]link, 0, partition.BatchRows)
	for pass, to := range []*partition.Writer[link]{parents, out.Links.Keep(t)} {
		for some := range slices.Chunk(links, partition.BatchRows) {
			batch = slices.DeleteFunc(append(batch[:0], some...), func(l link) bool { return l.Chosen != (pass == 0) })
			if in.Thin {
				batch = k.filter(batch)
			}
			to.Append(batch)
		}
	}
	// A self-loop for each vertex without a link lets the last task count them all.
	sizes, roots := make([]uint8, k.sets.Len()), k.sets.Roots()
	for _, root := range roots {
		sizes[root] = min(sizes[root]+1, 2)
	}
	for v, size := range sizes {
		if size == 1 {
			parents.Add(link{U: k.sets.Keys[v], V: k.sets.Keys[v], Origin: Origin{Chosen: true}})
		}
	}
})

var joinByIDs = partition.Define("spanning.finish", func(t *partition.Task, in settleArgs, out *settled) {
	k, chosen := &kruskal{sets: unionfind.New(in.Live)}, out.Chosen.Send(t, in.Graph.Homes)
	for links := range in.Graph.Parents.Scan(t) {
		k.filter(links)
	}
	for part := range in.Graph.parts() {
		for links := range in.Graph.scan(t, part) {
			for _, l := range k.filter(links) {
				l.Choose(chosen)
			}
		}
	}
	out.Vertices.Add(k.sets.Len())
})

type numberedArgs struct {
	Graph    remainder
	Numbered numbering.Graph
}

var joinByNumbers = partition.Define("spanning.join", func(t *partition.Task, in numberedArgs, out *settled) {
	vertices := int(in.Numbered.Numbers.IDs.Rows())
	sets, chosen := unionfind.Dense(vertices), out.Chosen.Send(t, in.Graph.Homes)
	var joined []bool
	for part, pairs := range in.Numbered.Pairs(t) {
		joined = atLeast(joined, len(pairs)/2)
		sets.Join(pairs, joined)
		if part -= in.Graph.Parents.Parts(); part >= 0 {
			in.Graph.chooseJoined(t, part, joined[:len(pairs)/2], chosen)
		}
	}
	out.Vertices.Add(vertices)
})

// chooseJoined chooses the marked links of a part. Those of the input need not be read for that.
func (r remainder) chooseJoined(t *partition.Task, part int, joined []bool, chosen *partition.Outbox[uint32]) {
	if r.isInput() {
		for i, is := range joined {
			if is {
				chosen.Add(part, uint32(i))
			}
		}
		return
	}
	for links := range r.Links.ScanPart(t, part) {
		for i := range links {
			if joined[i] {
				links[i].Choose(chosen)
			}
		}
		joined = joined[len(links):]
	}
}
