package symmetry

import (
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/mirror"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/greedy"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

var independentKernel = kernel{greedy.IndependentEdgeBytes, greedy.IndependentVertexBytes}

// IndependentSet returns vertices of which no two are neighbours, and to which no other can be
// added. A self-loop only makes its vertex exist. The table's Rows is exact. The set depends on the
// ids and edges alone, and not on their order or on the machine.
//
// In each pass, a fresh hash ranks the undecided vertices. Those that precede all their neighbours
// join the set, and the neighbours drop out. That removes half of the edges in expectation.
//
// So it takes O(log p) rounds in expectation, four for each pass. Each moves O(N/p) rows per task,
// whatever the degrees. The algorithm is Luby's, "A simple parallel algorithm for the maximal
// independent set problem" (1985).
func IndependentSet(m *partition.Machine, edges partition.Table[graph.Edge]) partition.Table[int64] {
	scope := m.Scope()
	var members []partition.Table[int64]
	rest := independentKernel.sizeUp(m, edges)
	if !independentKernel.fits(m, rest) {
		for c := enter(m, edges, 0); ; {
			outcome, left := c.decide(m)
			members = append(members, outcome.Members)
			if rest = (remainder{Edges: outcome.Waiting, Vertices: outcome.Waiting.Rows(), Pass: c.pass + 1}); rest.Vertices == 0 {
				break
			}
			c = enter(m, primitive.Union(left.edges(), outcome.Waiting), rest.Pass)
			rest.Edges = primitive.Union(decided{Held: c.entries.Held}.edges(), outcome.Waiting)
			if scope.Keep(members, c.entries, rest); independentKernel.fits(m, rest) {
				break
			}
		}
	}
	if rest.Vertices > 0 {
		members = append(members, finishIndependent.Run(m, 1, rest).Members)
	}
	var count int64
	for _, some := range members {
		count += some.Rows()
	}
	for i, some := range members {
		members[i] = primitive.Evenly(some, m.Tasks(count, resultBytes))
	}
	return partition.Return(scope, primitive.Union(members...))
}

// contest is a pass whose vertices have been named to their owners.
type contest struct {
	entries      enrolment
	pass, owners int
}

func enter(m *partition.Machine, edges partition.Table[graph.Edge], pass int) contest {
	in := entering{edges, pass, m.Tasks(edges.Rows(), ownerBytes)}
	return contest{enterEdges.Run(m, m.TasksFor(edges.Parts(), edges.Largest(), edgeBytes), in), pass, in.Owners}
}

func (c contest) decide(m *partition.Machine) (outcome, decided) {
	held := c.entries.Held
	beaten := elect.Run(m, c.owners, c.entries)
	m.Release(c.entries.Named, c.entries.Counts)
	covered := cover.Run(m, held.Pairs.Parts(), flagging{held.Pairs, beaten.Told, c.owners})
	out := retire.Run(m, c.owners, retiring{beaten, covered, held.Pairs.Parts()})
	m.Release(beaten, covered)
	return out, decided{held, out.Verdicts}
}

type entering struct {
	Edges        partition.Table[graph.Edge]
	Pass, Owners int
}

var enterEdges = partition.Define("independent.enter", func(t *partition.Task, in entering, out *enrolment) {
	r := newRoll(in.Edges.Expected(t))
	for edges := range in.Edges.Scan(t) {
		for i, e := range edges {
			if greedy.Precedes(e.V, e.U, in.Pass) {
				edges[i] = graph.Edge{U: e.V, V: e.U}
			}
		}
		r.add(edges)
	}
	r.close(t, out, in.Owners)
})

// elect bids 0 for a vertex that precedes all its neighbours, and 1 for one that is beaten.
var elect = partition.Define("independent.elect", func(t *partition.Task, in enrolment, out *bids) {
	index := keyindex.New(in.Named.Expected(t))
	seats, holders := mirror.Seat(t, in.Named, index)
	index.Seal()
	beaten, _ := mirror.Unite(t, in.Counts, seats, index.Len())
	for v := range beaten {
		beaten[v] = min(beaten[v], 1)
	}
	out.put(t, in.Held.Pairs.Parts(), index.Keys, seats, beaten, holders)
})

var cover = partition.Define("independent.cover", func(t *partition.Task, in flagging, out *flags) {
	flagSeconds(t, in, out, func(firstBeaten, _ uint32) bool { return firstBeaten == 0 })
})

type retiring struct {
	Beaten  bids
	Covered flags
	Holders int
}

type outcome struct {
	Members  partition.Table[int64]
	Waiting  partition.Table[graph.Edge] // a self-loop for each undecided vertex
	Verdicts partition.Table[uint32]
}

var retire = partition.Define("independent.retire", func(t *partition.Task, in retiring, out *outcome) {
	ids, beaten, seats := in.Beaten.IDs.Load(t), in.Beaten.Own.Load(t), in.Beaten.Seats.Load(t)
	verdicts, holders := mirror.Unite(t, in.Covered.Lost, seats, len(ids))
	members, waiting := out.Members.Keep(t), out.Waiting.Keep(t)
	for v, id := range ids {
		if beaten[v] == 0 {
			verdicts[v] = 1
			members.Add(id)
		} else if verdicts[v] == 0 {
			waiting.Add(graph.Edge{U: id, V: id})
		}
	}
	holders.ReplyBySeat(out.Verdicts.Send(t, in.Holders), seats, verdicts)
})

type lastMembers struct{ Members partition.Table[int64] }

var finishIndependent = partition.Define("independent.finish", func(t *partition.Task, in remainder, out *lastMembers) {
	pairs := raw.Make[greedy.Pair](int(in.Edges.Rows()))[:0]
	index := in.number(t, func(edges []graph.Edge, ends []uint32) {
		for i, e := range edges {
			first, second := ends[2*i], ends[2*i+1]
			if greedy.Precedes(e.V, e.U, in.Pass) {
				first, second = second, first
			}
			if first != second {
				pairs = append(pairs, greedy.Pair{First: first, Second: second})
			}
		}
	})
	index.Seal()
	out.Members.Put(t, greedy.Independent(index.Keys, pairs, in.Pass))
})
