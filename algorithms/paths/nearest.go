package paths

import (
	"math"

	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/culprit"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/regions"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/search"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/semiring"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/radix"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
)

// NearestQuery says which paths [Nearest] follows.
type NearestQuery struct {
	// Sources may repeat. Without any, nothing is reached.
	Sources partition.Table[int64]
	// Directed follows an arc from U to V only.
	Directed bool
	// Weighted adds the weights, which must be finite and not negative, in place of counting arcs.
	Weighted bool
	// Limited leaves out the vertices beyond Limit, which has the type of a distance and is not negative.
	Limited bool
	Limit   int64
}

// Reached is a vertex, the smallest of its nearest sources, and the vertex before it on a shortest
// path from there. A vertex that is its own source is a Root, and its Parent means nothing.
// Distance has the type of the weights if the query is Weighted, and is otherwise an integer.
type Reached struct {
	Vertex, Distance, Source, Parent int64
	Root                             bool
}

// originBytes is the memory for each vertex's origin, beside a search's.
const originBytes = 16

// Nearest returns the vertices that a path from a source reaches, in no useful order. Its Rows is
// exact. The parents have no cycle, even where weights are 0. Floats are added from the source
// on, so a distance does not depend on the machine. It refuses a source that is no vertex, a
// weight or a limit that is out of range, and a distance that overflows.
//
// One task searches a graph that fits, in two rounds. Any other is laid out in regions, in
// O(log p) rounds. Each further round runs Dijkstra's algorithm in every region that has heard of
// a shorter path, so they count the most borders that a shortest path crosses: about p on a path, and a
// small multiple of √p on a grid. With several sources or weights of 0, a second flood of the same kind
// settles the ties. Each round moves O(N/p) rows per task, and no task holds more, whatever the degrees.
// This is the "think like a graph" method of Tian et al., Proceedings of the VLDB Endowment 7 (2013).
func Nearest(m *partition.Machine, g Graph, q NearestQuery) partition.Table[Reached] {
	if q.Sources.Rows() == 0 && g.Arcs.Rows() == 0 {
		return partition.Table[Reached]{}
	}
	scope, metric := m.Scope(), q.metric(g)
	if q.Limited && !q.takesLimit(g) {
		m.Fail(fault.Inputf("the limit of a search must be a distance of 0 or more"))
	}
	arcs := g.labelled(metric.Kind)
	o := regions.Options{Weights: q.Weighted, Undirected: !q.Directed, VertexBytes: search.BytesPerVertex, Marked: q.Sources}
	if q.Sources.Rows() == 1 {
		o.VertexBytes = oneSourceBytes
	}
	if q.Weighted || q.Sources.Rows() > 1 {
		o.VertexBytes += originBytes
	}
	if o = survey(m, arcs, o); o.Fits(m, arcs.Rows()) {
		return partition.Return(scope, searchWhole(m, arcs, o, metric))
	}
	return partition.Return(scope, searchRegions(m, regions.Lay(m, arcs, o), metric))
}

// oneSourceBytes is a search's memory for each vertex if few of them are seeds at once.
const oneSourceBytes = 28

func (q NearestQuery) metric(g Graph) search.Metric {
	metric := search.Unlimited(semiring.Hops)
	if q.Weighted {
		metric.Kind = Shortest.kind(g)
	}
	if q.Limited {
		metric.Limit = uint64(q.Limit) & math.MaxInt64 // -0.0 is 0
	}
	return metric
}

func (q NearestQuery) takesLimit(g Graph) bool {
	if q.Weighted && g.Float {
		return math.Float64frombits(uint64(q.Limit)) >= 0
	}
	return q.Limit >= 0
}

const tooFar = "the distance to vertex %s is too large for 64 bits: scale the weights down, or set --max-distance"

func searchRegions(m *partition.Machine, l regions.Layout, metric search.Metric) partition.Table[Reached] {
	l.Unknown.Refuse(m, unknownSource)
	if l.Marked.Rows() == 0 {
		return partition.Table[Reached]{}
	}
	all := span{0, l.Marked.Rows()}
	in := forest{Layout: l, Metric: metric}
	in.Labels = flood[int64]{Layout: l, Metric: metric, Sources: all}.run(m, lowerLabels)
	if l.Marked.Rows() == 1 {
		in.Parents = chooseParents.Run(m, l.Count, in)
	}
	if l.Marked.Rows() > 1 || in.Parents.Level > 0 && in.Parents.TooFar.Count == 0 {
		in.Origins = flood[search.Origin]{Layout: l, Metric: metric, Sources: all, Labels: in.Labels}.run(m, claimOrigins)
		in.Parents = chooseParents.Run(m, l.Count, in)
	}
	in.Parents.TooFar.Refuse(m, tooFar)
	in.Layout.Out, in.Layout.Mirrors = regions.Lists{}, partition.Table[regions.Link]{}
	return reachedView.Of(in, l.Count, int64(in.Parents.Reached))
}

// forest is the shortest paths of a layout. It has Origins only if there may be ties.
type forest struct {
	Layout  regions.Layout
	Metric  search.Metric
	Labels  regions.State[int64]
	Origins regions.State[search.Origin]
	Parents parents
}

type parents struct {
	// Local is 1 + a parent of each copy in its own region, or 0. Remote has those that mirrors found.
	Local  partition.Table[uint32]
	Remote partition.Table[letter[int64]]
	// Level counts the arcs of shortest paths that add nothing to the distance.
	Reached, Level partition.Sum
	TooFar         culprit.Vertex
}

var chooseParents = partition.Define("paths.parents", func(t *partition.Task, in forest, out *parents) {
	labels, origins := in.Labels.Load(t), in.Origins.Load(t)
	if labels == nil {
		return
	}
	s := search.New(in.Metric, len(labels), raw.Cast[uint64](labels))
	s.Graph = in.Layout.Out.Load(t)
	var u uint32
	offer := func(v uint32) {
		switch {
		case origins != nil && origins[u].Next() != origins[v]:
		case origins == nil && labels[u] == labels[v]:
			out.Level++
		default:
			s.Via[v] = u + 1
		}
	}
	for u = range uint32(len(labels)) {
		s.Tight(u, offer)
	}
	out.Local.Put(t, s.Via)
	ids, box := in.Layout.IDs.LoadPart(t, t.Index), out.Remote.Send(t, t.Count)
	for v, label := range s.Labels {
		if label == semiring.Overflow {
			out.TooFar.Blame(ids[v])
		} else if label != semiring.None {
			out.Reached++
		}
	}
	for links := range in.Layout.Homes.ScanPart(t, t.Index) {
		for _, link := range links {
			if s.Labels[link.Vertex] != semiring.None {
				out.Reached--
			}
			if via := s.Via[link.Vertex]; via != 0 {
				box.Add(int(link.Region), letter[int64]{ids[via-1], link.Remote})
			}
		}
	}
})

var reachedView = partition.DefineView("paths.reached", func(t *partition.Task, in forest, region int, emit func([]Reached)) {
	labels, origins := in.Labels.LoadRegion(t, region), in.Origins.LoadRegion(t, region)
	if labels == nil {
		return
	}
	ids, via := in.Layout.IDs.LoadPart(t, region), in.Parents.Local.LoadPart(t, region)
	for links := range in.Layout.Homes.ScanPart(t, region) {
		for _, link := range links {
			labels[link.Vertex] = -1
		}
	}
	var remote []int64
	for letters := range in.Parents.Remote.ScanPart(t, region) {
		for _, l := range letters {
			if via[l.Vertex] == 0 {
				via[l.Vertex], remote = byMail+uint32(len(remote)), append(remote, l.Value)
			}
		}
	}
	batch, source := make([]Reached, 0, partition.BatchRows), sourceID(t, in.Layout, 0)
	for v, label := range labels {
		if label < 0 {
			continue
		}
		r := Reached{Vertex: ids[v], Distance: label, Source: source, Root: via[v] == 0}
		if origins != nil {
			r.Source = origins[v].Source
		}
		if via[v] >= byMail {
			r.Parent = remote[via[v]-byMail]
		} else if via[v] > 0 {
			r.Parent = ids[via[v]-1]
		}
		if batch = append(batch, r); len(batch) == cap(batch) {
			emit(batch)
			batch = batch[:0]
		}
	}
	emit(batch)
})

// sourceID is the vertex in a row of Layout.Marked.
func sourceID(t *partition.Task, l regions.Layout, row int64) (id int64) {
	region := radix.CountUpTo(l.Marked.Starts(t), row) - 1
	at := l.IDs.Starts(t)[region]
	for _, vertices := range l.Marked.Slice(t, row, row+1) {
		at += int64(vertices[0])
	}
	for _, ids := range l.IDs.Slice(t, at, at+1) {
		id = ids[0]
	}
	return id
}
