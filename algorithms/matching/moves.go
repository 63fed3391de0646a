package matching

import (
	"github.com/cgmjob/cgmjob/internal/int128"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// half is a link as one of its ends sees it.
type half struct {
	Head, Row int64
	Weight    int128.Int
}

// crowded is the Degree of a vertex with more than two neighbours.
const crowded = 3

// neighbourhood is the best link to each neighbour of a vertex, unless that is crowded.
type neighbourhood struct {
	Vertex, Degree int64
	Near           [2]half
}

func (n *neighbourhood) absorb(other *neighbourhood) {
	if n.Degree == crowded || other.Degree == crowded {
		*n = neighbourhood{Vertex: n.Vertex, Degree: crowded}
		return
	}
	for _, h := range other.Near[:other.Degree] {
		at := int64(0)
		for at < n.Degree && n.Near[at].Head != h.Head {
			at++
		}
		if at == int64(len(n.Near)) {
			*n = neighbourhood{Vertex: n.Vertex, Degree: crowded}
			return
		}
		if old := &n.Near[at]; at == n.Degree || outranks(h.Weight, h.Row, old.Weight, old.Row) {
			*old, n.Degree = h, max(n.Degree, at+1)
		}
	}
}

// rule is a way to remove a vertex of degree 1 or 2. The first two are explained in fold.go, and
// the two that are safe under weights in discount.go.
type rule int64

const (
	pluck rule = iota
	fold
	rake
	bypass
)

// move applies a rule at a vertex.
type move struct {
	Rule   rule
	Turn   uint64 // of moves that are in each other's way, the least goes ahead
	Vertex int64
	// Near are the links at the vertex. A fold renames the first neighbour after the second. A bypass
	// removes the second too, and Beyond is the other link at that.
	Near   [2]half
	Beyond half
}

// claim is a move's need of a vertex. Moves can share one that they all leave in the graph.
type claim struct {
	Vertex, By int64
	Turn       uint64
	Shared     bool
}

const claimsPerMove = 4

// claims repeats one if the move has fewer.
func (v *move) claims() (all [claimsPerMove]claim) {
	for i := range all {
		all[i] = claim{Vertex: v.Vertex, By: v.Vertex, Turn: v.Turn}
	}
	all[1].Vertex, all[1].Shared = v.Near[0].Head, v.Rule == rake || v.Rule == bypass
	if v.Rule == fold || v.Rule == bypass {
		all[2].Vertex, all[2].Shared = v.Near[1].Head, v.Rule == fold
	}
	if v.Rule == bypass {
		all[3].Vertex, all[3].Shared = v.Beyond.Head, true
	}
	return all
}

// chooseMoves returns moves that can all be made at once, and counts the graph's vertices. Each
// vertex of degree 1 or 2 proposes one. It is made if it has the earliest claim on each vertex that it
// needs, or can share with that. Leaves go first, and a hash gives the other turns.
func chooseMoves(m *partition.Machine, p problem, depth int) (_ partition.Table[move], vertices int64) {
	scope := m.Scope()
	all := mergeNeighbourhoods.Run(m, neighbourhoodsOfLinks.Expanding(p.Edges, 2))
	found := keepUncrowded.Run(m, all.Parts(), all)
	if scope.Keep(found); found.Vertices.Rows() == 0 {
		return partition.Table[move]{}, int64(found.All)
	}
	args := proposal{Goal: p.Goal, Depth: depth}
	if args.Vertices.Rows = spread(m, found.Vertices); p.Goal == mostWeight {
		args.Vertices.Answers = neighbourhoods.find(m, neighbours.Expanding(args.Vertices.Rows, 2), args.Vertices.Rows)
	}
	proposed := propose.Run(m, args.Vertices.Rows.Parts(), args).Moves
	if scope.Keep(proposed); proposed.Rows() == 0 {
		return proposed, int64(found.All)
	}
	proposed = primitive.Evenly(proposed, m.Tasks(proposed.Rows(), 2*maximumBytes))
	earliest := earliestClaims.Run(m, claimsOfMoves.Expanding(proposed, claimsPerMove))
	granted := claims.find(m, claimedVertices.Expanding(proposed, claimsPerMove), earliest)
	return partition.Return(scope, spread(m, primitive.Store(m, grantedMoves(answered[move, claim]{proposed, granted})))), int64(found.All)
}

func vertexOf(n *neighbourhood) int64 { return n.Vertex }
func claimed(c *claim) int64          { return c.Vertex }

var (
	neighbourhoodsOfLinks = defineMap("matching.halves", func(out []neighbourhood, l *link) []neighbourhood {
		return append(out, neighbourhood{l.U, 1, [2]half{{l.V, l.Row, l.Weight}}}, neighbourhood{l.V, 1, [2]half{{l.U, l.Row, l.Weight}}})
	})
	mergeNeighbourhoods = primitive.DefineReduce("matching.neighbourhoods", vertexOf, (*neighbourhood).absorb)
	neighbourhoods      = defineDirectory("matching.next-door", vertexOf)
	neighbours          = defineMap("matching.neighbours", func(out []int64, n *neighbourhood) []int64 {
		return append(out, n.Near[0].Head, n.Near[n.Degree-1].Head)
	})

	claimsOfMoves = defineMap("matching.claims", func(out []claim, v *move) []claim {
		all := v.claims()
		return append(out, all[:]...)
	})
	claimedVertices = defineMap("matching.claimed", func(out []int64, v *move) []int64 {
		for _, c := range v.claims() {
			out = append(out, c.Vertex)
		}
		return out
	})
	earliestClaims = primitive.DefineReduce("matching.earliest", claimed, func(into, later *claim) {
		if later.Turn < into.Turn || later.Turn == into.Turn && later.By < into.By {
			*into = *later
		}
	})
	claims       = defineDirectory("matching.grants", claimed)
	grantedMoves = defineSieve("matching.granted", claimsPerMove, func(out []move, v *move, earliest []claim) []move {
		for i, own := range v.claims() {
			if earliest[i].By != own.By && (!own.Shared || !earliest[i].Shared) {
				return out
			}
		}
		return append(out, *v)
	})
)

type uncrowded struct {
	Vertices partition.Table[neighbourhood]
	All      partition.Sum
}

var keepUncrowded = partition.Define("matching.uncrowded", func(t *partition.Task, in partition.Table[neighbourhood], out *uncrowded) {
	kept := out.Vertices.Keep(t)
	for all := range in.Scan(t) {
		out.All.Add(len(all))
		for i := range all {
			if all[i].Degree != crowded {
				kept.Add(all[i])
			}
		}
	}
})

type proposal struct {
	// Vertices have asked for their two neighbours, if the goal is weight.
	Vertices answered[neighbourhood, neighbourhood]
	Goal     goal
	Depth    int
}

var propose = partition.Define("matching.propose", func(t *partition.Task, in proposal, out *struct{ Moves partition.Table[move] }) {
	moves, asked := out.Moves.Keep(t), 0
	if in.Goal == mostWeight {
		asked = 2
	}
	hash := func(vertex int64) uint64 { return keyindex.Mix(vertex, uint64(in.Depth)) }
	in.Vertices.each(t, t.Index, asked, func(n *neighbourhood, nextDoor []neighbourhood) {
		v := move{Turn: uint64(n.Degree)<<32 | hash(n.Vertex)&(1<<32-1), Vertex: n.Vertex, Near: n.Near}
		turn := false
		switch {
		case in.Goal == mostEdges && n.Degree == 1:
			v.Rule = pluck
		case in.Goal == mostEdges:
			v.Rule, turn = fold, hash(n.Near[0].Head) < hash(n.Near[1].Head)
		case n.Degree == 1:
			v.Rule = rake
		case nextDoor[1].Degree == 2:
			v.Rule, v.Beyond = bypass, nextDoor[1].awayFrom(n.Vertex)
		case nextDoor[0].Degree == 2:
			v.Rule, v.Beyond, turn = bypass, nextDoor[0].awayFrom(n.Vertex), true
		default:
			return
		}
		if turn {
			v.Near[0], v.Near[1] = v.Near[1], v.Near[0]
		}
		moves.Add(v)
	})
})

func (n *neighbourhood) awayFrom(vertex int64) half {
	if n.Near[0].Head == vertex {
		return n.Near[1]
	}
	return n.Near[0]
}
