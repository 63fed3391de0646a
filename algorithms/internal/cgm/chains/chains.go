// Package chains is list ranking: it lays linked lists and rings out in one array.
package chains

import (
	"math"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/alone"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
)

const (
	// None is the label before a list's head and after its tail.
	None = -1
	// Last is the key that no other exceeds.
	Last = math.MaxInt64

	// A contraction has stalled unless one segment in so many vanishes. Hashes promise one in
	// three on average, and coins one in six.
	leastShrink = 8

	unpaired = "list ranking was given links that do not pair up"
)

// Link is an element. It is followed by the one whose In equals its Out. Every label but None
// is non-negative, and is the In of exactly one element and the Out of exactly one.
//
// Labels that differ only in their lowest bit are twins, as the two directions of an edge are.
// Any labels give the right answer, but a list that passes twins close together shrinks sooner.
type Link struct {
	In, Out int64
	Key     int64 // not negative; a ring starts at an element with its least key
}

// Place is where an element lies. The elements of a list or ring have consecutive positions.
type Place struct {
	Position int64
	Ring     int64 // the ring's length at its first element, and otherwise 0
}

// Layout is a ranking's result.
type Layout struct {
	// Places has a row for each link, part for part. Reading it takes 4 words for each.
	Places       partition.Table[Place]
	Lists, Rings int64
}

// number is the width of labels and positions in a task. The narrow one halves its arrays.
type number interface{ int32 | int64 }

func isNarrow(limit int64) bool { return limit < math.MaxInt32 }

// ranking is list ranking at one width.
type ranking[N number] struct {
	contract partition.Step[level[N], contraction[N]]
	expand   partition.Step[expansion[N], expanded[N]]
	places   partition.View[expansion[N], Place]
	pointers partition.Mapping[segment[N], graph.Edge]
	labels   partition.Mapping[segment[N], int64]
}

var narrow, wide = define[int32]("chains32"), define[int64]("chains64")

func define[N number](name string) ranking[N] {
	return ranking[N]{
		partition.Define(name+".contract", contract[N]), partition.Define(name+".expand", expand[N]),
		partition.DefineView(name+".places", placesOfLinks[N]),
		partition.DefineMap(name+".pointers", pointersOf[N]), partition.DefineMap(name+".labels", labelsOf[N]),
	}
}

// LinkBytes is the memory for each link in a part of Rank's input, given Rank's limit.
func LinkBytes(limit int64) int {
	const beside = tableBytes + 20
	if isNarrow(limit) {
		return raw.Size[node[int32]]() + beside
	}
	return raw.Size[node[int64]]() + beside
}

// Rank gives the links the positions 0..n-1. The order of the lists is arbitrary but repeatable.
// The limit exceeds n, every label, and every key but Last.
//
// Each task joins the runs that it holds into segments, and sends each to the owner of whichever
// of its two labels a fresh hash ranks first. The segments beside a local minimum then meet, so
// a third of them vanish in each round. When the rest fit, one task finishes, and the positions
// travel back the same way.
//
// If a contraction stalls, as on a list that was built against the hash, deterministic coin
// tossing ranks the labels for the next. That takes 14 more rounds, and cannot stall.
//
// So it takes O(log p) rounds on every input, as a rule two for each contraction, and each moves
// O(N/p) rows per task. See Dehne et al., Algorithmica 33 (2002), §3.
//
//go:noinline
func Rank(m *partition.Machine, links partition.Table[Link], limit int64) Layout {
	if isNarrow(limit) {
		return narrow.run(m, links, limit)
	}
	return wide.run(m, links, limit)
}

func (r ranking[N]) run(m *partition.Machine, links partition.Table[Link], limit int64) Layout {
	scope := m.Scope()
	p := &progress[N]{links: links, rest: level[N]{Links: links, Limit: limit, Senders: links.Parts()}, rows: links.Rows(), tasks: links.Parts()}
	for p.rows > 0 {
		p.contract(m, r)
	}
	for len(p.pending) > 1 {
		p.expand(m, r)
	}
	return partition.Return(scope, Layout{p.places(r), p.lists, p.rings})
}

// progress is a ranking under way.
type progress[N number] struct {
	links        partition.Table[Link]
	lists, rings int64
	rest         level[N]
	rows         int64 // of rest
	tasks        int   // that take rest, unless it fits one
	pending      []expansion[N]
	replies      partition.Table[place[N]] // to the deepest level that has not been expanded
	// stalled says that the last contraction did, and tossed that coins chose the owners of rest.
	stalled, tossed bool
}

// contract joins neighbouring segments, and all of them if they fit one task.
//
// An input has several links for each of its rows. So with a forced partition count its parts
// exceed a share, and a task may take as many segments as it took links.
func (p *progress[N]) contract(m *partition.Machine, r ranking[N]) {
	g, tasks, bytes := p.rest, p.tasks, LinkBytes(p.rest.Limit)
	most := max(m.Share(bytes), min(p.links.Largest(), m.Capacity(bytes)))
	if g.Owners = m.Tasks(p.rows, bytes); p.rows <= most && alone.Brief(m, p.rows) {
		tasks = 1
	}
	tosses := p.stalled && tasks > 1
	if tosses {
		g.Colours = r.colourLabels(m, g.Segments)
	}
	c := r.contract.Run(m, tasks, g)
	m.Release(g.Segments, g.Colours)
	// Neighbours have no reason to meet in the input's own parts, and nothing is joined on the way to the coins' owners.
	p.stalled = g.Depth > 0 && !tosses && p.rows-c.Segments.Rows() < p.rows/leastShrink
	if c.Segments.Rows() > 0 && tasks == 1 || p.stalled && p.tossed {
		m.Fail(fault.Permanentf(unpaired))
	}
	p.tossed = tosses
	if tasks > 1 {
		p.pending = append(p.pending, expansion[N]{Undo: c.Undo, Placed: g.Placed, Senders: g.Senders})
	}
	p.replies, p.lists, p.rings = c.Replies, p.lists+int64(c.Lists), p.rings+int64(c.Rings)
	p.rest = level[N]{Segments: c.Segments, Limit: g.Limit, Depth: g.Depth + 1, Senders: tasks, Placed: g.Placed + int64(c.Placed)}
	parts, largest := c.Segments.Parts(), max(c.Segments.Largest(), 1)
	if p.rows, p.tasks = c.Segments.Rows(), m.TasksFor(parts, largest, bytes); most > m.Share(bytes) {
		partsEach := int(max(most/largest, 1))
		p.tasks = min(p.tasks, (parts+partsEach-1)/partsEach)
	}
}

// expand undoes the last pending contraction.
func (p *progress[N]) expand(m *partition.Machine, r ranking[N]) {
	e := p.pending[len(p.pending)-1]
	e.Replies, p.pending = p.replies, p.pending[:len(p.pending)-1]
	p.replies = r.expand.Run(m, e.Undo.Pieces.Parts(), e).Replies
	m.Release(e)
}

// places leaves the first contraction, if there was one, to be undone by whoever reads them.
func (p *progress[N]) places(r ranking[N]) partition.Table[Place] {
	var e expansion[N]
	if len(p.pending) > 0 {
		e = p.pending[0]
	}
	e.Replies = p.replies
	return r.places.Of(e, p.links.Parts(), p.links.Rows())
}
