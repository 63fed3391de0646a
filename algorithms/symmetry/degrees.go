package symmetry

import (
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/mirror"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/greedy"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
)

// rankByDegree starts the first trial, in four rounds. It merges repeated edges, which would count
// as more rivals than there are, and puts the end of higher degree first in each. A vertex then
// has at most √(2m) rivals. It also chooses the core.
func rankByDegree(m *partition.Machine, edges partition.Table[graph.Edge]) (trial, core) {
	holders, owners := m.Tasks(edges.Rows(), edgeBytes), m.Tasks(edges.Rows(), ownerBytes)
	dealt := dealEdges.Run(m, edges.Parts(), dealing{edges, holders})
	entries := mergeEdges.Run(m, holders, dealing{dealt.Edges, owners})
	m.Release(dealt)
	degrees := addDegrees.Run(m, owners, entries)
	ranked := orientEdges.Run(m, holders, orienting{entries.Held, degrees.Told, owners})
	m.Release(entries.Held.Pairs, entries.Counts)
	entries.Held.Pairs, entries.Counts = ranked.Pairs, ranked.Rivals
	return trial{Entries: entries, Owners: owners}, chooseCore(m, entries.Held, degrees.Told, &ranked.Classes)
}

type dealing struct {
	Edges     partition.Table[graph.Edge]
	Receivers int
}

type dealtEdges struct{ Edges partition.Table[graph.Edge] }

// recentEdges are remembered, so that an edge with very many rows does not swamp one task.
const recentEdges = 1 << 10

var dealEdges = partition.Define("color.deal", func(t *partition.Task, in dealing, out *dealtEdges) {
	box := out.Edges.Send(t, in.Receivers)
	var recent [recentEdges]graph.Edge
	for i := range recent {
		recent[i].U = 1 // No edge has its greater end first.
	}
	for edges := range in.Edges.Scan(t) {
		for _, e := range edges {
			e = graph.Edge{U: min(e.U, e.V), V: max(e.U, e.V)}
			hash := keyindex.Mix(e.U, keyindex.Mix(e.V, 0))
			if last := &recent[hash%recentEdges]; *last != e {
				*last = e
				box.Add(keyindex.Owner(int64(hash), in.Receivers), e)
			}
		}
	}
})

var mergeEdges = partition.Define("color.merge", func(t *partition.Task, in dealing, out *enrolment) {
	expected := in.Edges.Expected(t)
	r, distinct := &roll{vertices: keyindex.New(2 * expected)}, newPairSet(expected)
	for edges := range in.Edges.Scan(t) {
		distinct.add(r.number(edges))
	}
	r.pairs = distinct.close()
	degrees := countSeconds(r.pairs, r.vertices.Len())
	for _, p := range r.pairs {
		degrees[p.First]++
	}
	r.send(t, out, in.Receivers, degrees)
})

// pairSet drops repeated pairs.
type pairSet struct {
	index   *keyindex.Index
	keys    [partition.BatchRows]int64
	numbers [partition.BatchRows]uint32
}

func newPairSet(most int64) *pairSet { return &pairSet{index: keyindex.New(most)} }

// add takes at most a batch.
func (s *pairSet) add(pairs []greedy.Pair) {
	copy(raw.Cast[greedy.Pair](s.keys[:]), pairs)
	s.index.Add(s.keys[:len(pairs)], s.numbers[:])
}

func (s *pairSet) close() []greedy.Pair {
	s.index.Seal()
	return raw.Cast[greedy.Pair](s.index.Keys)
}

// sumCounts returns the total of the counts for each of an owner's n vertices. It stops at 2^32 - 1.
func sumCounts(t *partition.Task, counts partition.Table[uint32], seats []uint32, n int) []uint32 {
	totals := raw.Make[uint32](n)
	for batch := range counts.Scan(t) {
		for i, count := range batch {
			totals[seats[i]] += min(count, ^totals[seats[i]])
		}
		seats = seats[len(batch):]
	}
	return totals
}

type toldDegrees struct{ Told partition.Table[uint32] }

var addDegrees = partition.Define("color.degrees", func(t *partition.Task, in enrolment, out *toldDegrees) {
	index := keyindex.New(in.Named.Expected(t))
	seats, holders := mirror.Seat(t, in.Named, index)
	holders.ReplyBySeat(out.Told.Send(t, in.Held.Pairs.Parts()), seats, sumCounts(t, in.Counts, seats, index.Len()))
})

type orienting struct {
	Held    heldEdges
	Degrees partition.Table[uint32]
	Owners  int
}

type oriented struct {
	Pairs   partition.Table[greedy.Pair]
	Rivals  partition.Table[uint32]
	Classes edgesByClass
}

var orientEdges = partition.Define("color.orient", func(t *partition.Task, in orienting, out *oriented) {
	ends, pairs := in.Held.Ends.Load(t), in.Held.Pairs.Load(t)
	degrees, owners := mirror.Receive(t, in.Degrees)
	for i, p := range pairs {
		first, second := degrees[p.First], degrees[p.Second]
		if out.Classes.count(min(first, second)); first < second || first == second && greedy.Precedes(ends[p.Second], ends[p.First], 0) {
			pairs[i] = greedy.Pair{First: p.Second, Second: p.First}
		}
	}
	owners.Reply(out.Rivals.Send(t, in.Owners), countSeconds(pairs, len(ends)))
	out.Pairs.Put(t, pairs)
})
