package verify

import (
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
)

// The memory of an owner for each vertex that it numbers, and of a bundle.
const (
	ownerBytes  = 100
	bundleBytes = 24
)

// fitsNumbered reports whether one task has room for a number for each vertex, and beside those for
// the ends of one part's edges, or for the bundles of a twelfth of the vertices.
func (c *Checker) fitsNumbered(vertices, partEdges int64) bool {
	return c.M.Fits(vertices+max(2*partEdges, vertices/2), 4)
}

// searchNumbered has the vertices' owners number them, and then one task join the numbers. It takes three rounds.
func (c *Checker) searchNumbered(edges partition.Table[graph.Edge], vertices int64, q quest) searched {
	numbered, ok := c.number(edges, vertices, c.fitsNumbered)
	if !ok {
		return searched{Misled: 1}
	}
	return joinNumbers.Run(c.M, 1, joinArgs{numbered, q})
}

// numberedEnds are the ends of some edges as numbers from 0: who was asked for each, and their replies.
type numberedEnds struct {
	Owners  partition.Table[uint16]
	IDs     partition.Table[int64]
	Replies partition.Table[uint32]
}

// number takes two rounds. It reports false if there prove to be more vertices than that, or than fits allows.
func (c *Checker) number(edges partition.Table[graph.Edge], vertices int64, fits func(vertices, partEdges int64) bool) (_ numberedEnds, ok bool) {
	owners := c.M.Tasks(vertices, ownerBytes)
	asked := askNumbers.Run(c.M, edges.Parts(), askArgs{edges, owners})
	numbers := giveNumbers.Run(c.M, owners, giveArgs{asked.Ends, edges.Parts(), vertices / int64(owners)})
	c.M.Release(asked.Ends)
	return numberedEnds{asked.Owners, numbers.IDs, numbers.Replies}, numbers.Misled == 0 && fits(numbers.IDs.Rows(), asked.Owners.Largest()/2)
}

type askArgs struct {
	Edges  partition.Table[graph.Edge]
	Owners int
}

type askedEnds struct {
	Ends partition.Table[int64]
	// Owners says, end by end, who was asked.
	Owners partition.Table[uint16]
}

var askNumbers = partition.Define("verify.numbers.ask", func(t *partition.Task, in askArgs, out *askedEnds) {
	ends, trail := out.Ends.Send(t, in.Owners), out.Owners.Keep(t)
	var owners [2 * partition.BatchRows]uint16
	for edges := range in.Edges.Scan(t) {
		for i, id := range raw.Cast[int64](edges) {
			owner := keyindex.Owner(id, in.Owners)
			ends.Add(owner, id)
			owners[i] = uint16(owner)
		}
		trail.Append(owners[:2*len(edges)])
	}
})

type giveArgs struct {
	Ends   partition.Table[int64]
	Askers int
	// Expected is the number of vertices that an owner should find.
	Expected int64
}

type givenNumbers struct {
	IDs partition.Table[int64]
	// Replies count from their owner's first vertex.
	Replies partition.Table[uint32]
	Misled  partition.Sum
}

var giveNumbers = partition.Define("verify.numbers.give", func(t *partition.Task, in giveArgs, out *givenNumbers) {
	most := in.Expected + in.Expected/16 + partition.BatchRows
	index, replies := keyindex.New(most), out.Replies.Send(t, in.Askers)
	index.Allocate()
	var numbers [partition.BatchRows]uint32
	for asker, ids := range in.Ends.Inbox(t) {
		if index.Add(ids, numbers[:]); int64(index.Len()) > most {
			out.Misled++
			return
		}
		replies.Append(asker, numbers[:len(ids)])
	}
	out.IDs.Put(t, index.Keys)
})

type joinArgs struct {
	Ends  numberedEnds
	Quest quest
}

var joinNumbers = partition.Define("verify.numbers.join", func(t *partition.Task, in joinArgs, out *searched) {
	vertices := int(in.Ends.IDs.Rows())
	spare := raw.Make[int64](max(int(in.Ends.Owners.Largest())/2+1, vertices/4, bundleBytes))
	joined := in.Ends.join(t, raw.Cast[uint32](spare), nil)
	components, whole := int(joined.renumber()), out.Totals.open(t, in.Quest)
	window := raw.Cast[bundle](spare[:len(spare)/3*3])
	for first := 0; first < components; first += len(window) {
		bundles, v := window[:min(len(window), components-first)], 0
		clear(bundles)
		for _, ids := range in.Ends.IDs.Slice(t, 0, int64(vertices)) {
			for _, id := range ids {
				if at := int(joined[v]) - first; at >= 0 && at < len(bundles) {
					bundles[at].absorb(bundle{id, 1, vertexHash(in.Quest.Seed, id)})
				}
				v++
			}
		}
		for _, b := range bundles {
			whole(b)
		}
	}
})

// join takes the edges a part at a time, since the replies to a part come owner by owner. It needs
// space for the ends of one. It tells merged, if not nil, of each edge that joins two sets.
func (in numberedEnds) join(t *partition.Task, space []uint32, merged func(part, place int)) sets {
	vertices := int(in.IDs.Rows())
	joined := sets(raw.Make[uint32](vertices)[:0]).upTo(vertices)
	firsts, starts := in.IDs.Starts(t), in.Replies.Starts(t)
	next := make([]int, in.IDs.Parts())
	var ends [2 * partition.BatchRows]uint32
	for part := range in.Owners.Parts() {
		replies, last := space[:0], -1
		for owner, numbers := range in.Replies.Slice(t, starts[part], starts[part+1]) {
			if owner != last {
				next[owner], last = len(replies), owner
			}
			replies = append(replies, numbers...)
		}
		done, held := 0, 0 // A batch may end between the two ends of an edge.
		var note func(pair int)
		if merged != nil {
			note = func(pair int) { merged(part, done+pair) }
		}
		for owners := range in.Owners.ScanPart(t, part) {
			for _, owner := range owners {
				ends[held] = uint32(firsts[owner]) + replies[next[owner]]
				next[owner]++
				if held++; held == len(ends) {
					joined.join(ends[:], note)
					done, held = done+held/2, 0
				}
			}
		}
		joined.join(ends[:held], note)
	}
	return joined
}
