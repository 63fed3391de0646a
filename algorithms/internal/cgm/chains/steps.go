package chains

import (
	"slices"

	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/radix"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
)

// level is the lists after some contractions: links at depth 0, and then segments.
type level[N number] struct {
	Links           partition.Table[Link]
	Segments        partition.Table[segment[N]]
	Limit           int64
	Depth           int
	Senders, Owners int   // of this level's rows, and of the next's
	Placed          int64 // positions given out so far
	// Colours, if coins were tossed, has that of each segment's In and then of its Out.
	Colours partition.Table[uint32] `json:",omitzero"`
}

type contraction[N number] struct {
	Segments partition.Table[segment[N]]
	Undo     undo[N]
	// Replies take the place of both when there is one task, which finishes.
	Replies              partition.Table[place[N]]
	Placed, Lists, Rings partition.Sum
}

// undo places the rows that a task took in. Its runs are those it sent on, in the order of
// their replies, and then the Whole ones, whose positions count from the task's first.
type undo[N number] struct {
	Pieces partition.Table[piece[N]]
	Whole  partition.Table[place[N]]
	Placed partition.Table[int64] // by each task
	Askers partition.Table[asker]
}

// place is a Place at the ranking's width.
type place[N number] struct{ Position, Ring N }

// piece is a row's run, and how far its anchor is from the run's.
type piece[N number] struct {
	Offset N
	Run    uint32
}

func (p piece[N]) within(run place[N]) place[N] {
	switch {
	case run.Ring == 0: // Nearly all runs are such, and the offsets' signs cannot be predicted.
		return place[N]{Position: run.Position + p.Offset}
	case p.Offset == 0:
		return run
	case p.Offset < 0:
		// What comes before a ring's start belongs at its end.
		return place[N]{Position: run.Position + p.Offset + run.Ring}
	default:
		return place[N]{Position: run.Position + p.Offset}
	}
}

// asker sent so many consecutive rows.
type asker struct{ Sender, Rows int32 }

func (g level[N]) load(t *partition.Task) (s nodes[N], askers []asker) {
	expected := g.Links.Expected(t) + g.Segments.Expected(t)
	if !g.Links.Stored() && t.Count > 1 {
		expected += expected / 4 // A sorted view's parts are only about even, and growing would copy.
	}
	s = raw.Make[node[N]](int(expected))[:0]
	for part := range t.Mine(g.Links.Parts()) {
		for links := range g.Links.ScanPart(t, part) {
			first := len(s)
			s = s.extended(len(links))
			for i, link := range links {
				v := &s[first+i]
				v.In, v.Out, v.Key, v.Length, v.owner = N(link.In), N(link.Out), N(min(link.Key, g.Limit)), 1, uint32(first+i)
			}
			askers = append(askers, asker{int32(part), int32(len(links))})
		}
	}
	for sender, segments := range g.Segments.Inbox(t) {
		first := len(s)
		s = s.extended(len(segments))
		for i := range segments {
			v := &s[first+i]
			v.segment, v.owner, v.at = segments[i], uint32(first+i), segments[i].Anchor
		}
		askers = append(askers, asker{int32(sender), int32(len(segments))})
	}
	return s, askers
}

// extended has so many more nodes, which are zero.
func (s nodes[N]) extended(by int) nodes[N] { return slices.Grow(s, by)[:len(s)+by] }

func contract[N number](t *partition.Task, g level[N], out *contraction[N]) {
	s, askers := g.load(t)
	var runs []uint32
	meeting := s.hashedMeeting(g.Depth)
	if g.Colours.Rows() > 0 {
		runs, meeting = s.tossedMeeting(t, g)
	} else {
		runs = s.splice(s.link())
	}
	// From here on, a run's next is its number among the runs.
	open, whole := s.sendOn(runs, out.Segments.Send(t, g.Owners), g.Owners, meeting)
	places := out.placeWhole(s, whole, len(open))
	if t.Count == 1 && len(open) == 0 {
		shift(places, g.Placed)
		s.reply(out.Replies.Send(t, g.Senders), askers, places)
		return
	}
	kept := out.Undo.Pieces.Keep(t)
	for pieces := range s.pieces(0, len(s), new([partition.BatchRows]piece[N])) {
		kept.Append(pieces)
	}
	out.Undo.Whole.Put(t, places)
	out.Undo.Placed.Put(t, []int64{int64(out.Placed)})
	out.Undo.Askers.Put(t, askers)
}

// hashedMeeting sends a run to the label with the lower hash. It gives twins one hash, so that a
// segment that goes down an edge and comes back up it meets both of its neighbours at once.
func (s nodes[N]) hashedMeeting(depth int) func(run uint32) int64 {
	return func(v uint32) int64 {
		in, out := hashOf(int64(s[v].In), depth), hashOf(int64(s[v].Out), depth)
		switch {
		case s[v].In == None:
			in = out
		case s[v].Out == None:
			out = in
		}
		return int64(min(in, out))
	}
}

func hashOf(label int64, depth int) uint64 { return keyindex.Mix(label>>1, uint64(depth)) }

// sendOn sends each run that has neighbours elsewhere to the owner of its meeting place. It returns
// those, in place, and the runs that are whole.
func (s nodes[N]) sendOn(runs []uint32, box *partition.Outbox[segment[N]], parts int, meeting func(run uint32) int64) (open, whole []uint32) {
	open, owners := runs[:0], make([]uint32, 0, len(runs))
	for _, v := range runs {
		if s[v].In == s[v].Out {
			whole = append(whole, v)
		} else {
			open, owners = append(open, v), append(owners, uint32(keyindex.Owner(meeting(v), parts)))
			box.Add(int(owners[len(owners)-1]), s[v].segment)
		}
	}
	radix.Rank(owners, parts)
	for i, number := range owners {
		s[open[i]].next = number
	}
	return open, whole
}

func (out *contraction[N]) placeWhole(s nodes[N], runs []uint32, firstNumber int) []place[N] {
	places := make([]place[N], len(runs))
	for i, v := range runs {
		run := &s[v]
		if run.In == None {
			places[i] = place[N]{Position: N(out.Placed) + run.Anchor}
			out.Lists++
		} else {
			places[i] = place[N]{N(out.Placed), run.Length}
			out.Rings++
		}
		out.Placed += partition.Sum(run.Length)
		run.next = uint32(firstNumber + i)
	}
	return places
}

func (s nodes[N]) reply(box *partition.Outbox[place[N]], askers []asker, runs []place[N]) {
	from, space := 0, new([partition.BatchRows]piece[N])
	for _, a := range askers {
		for pieces := range s.pieces(from, from+int(a.Rows), space) {
			for _, p := range pieces {
				box.Add(int(a.Sender), p.within(runs[p.Run]))
			}
		}
		from += int(a.Rows)
	}
}

func shift[N number](places []place[N], by int64) {
	for i := range places {
		places[i].Position += N(by)
	}
}

type expansion[N number] struct {
	Undo    undo[N]
	Replies partition.Table[place[N]]
	Placed  int64 // before the contraction
	Senders int
}

type expanded[N number] struct{ Replies partition.Table[place[N]] }

func placesOfPart[N number](t *partition.Task, e expansion[N], part int, emit func([]place[N])) {
	runs := e.Replies.LoadPart(t, part)
	if whole := e.Undo.Whole.LoadPart(t, part); len(whole) > 0 {
		for _, placed := range e.Undo.Placed.LoadAll(t)[:part] {
			e.Placed += placed
		}
		shift(whole, e.Placed)
		runs = slices.Concat(runs, whole)
	}
	var batch [partition.BatchRows]place[N]
	for pieces := range e.Undo.Pieces.ScanPart(t, part) {
		for i, p := range pieces {
			batch[i] = p.within(runs[p.Run])
		}
		emit(batch[:len(pieces)])
	}
}

func placesOfLinks[N number](t *partition.Task, e expansion[N], part int, emit func([]Place)) {
	var batch [partition.BatchRows]Place
	widen := func(places []place[N]) {
		for i, p := range places {
			batch[i] = Place{int64(p.Position), int64(p.Ring)}
		}
		emit(batch[:len(places)])
	}
	if e.Undo.Placed.Parts() > 0 {
		placesOfPart(t, e, part, widen)
		return
	}
	for places := range e.Replies.ScanPart(t, part) {
		widen(places)
	}
}

func expand[N number](t *partition.Task, e expansion[N], out *expanded[N]) {
	box, askers := out.Replies.Send(t, e.Senders), e.Undo.Askers.Load(t)
	placesOfPart(t, e, t.Index, func(places []place[N]) {
		for len(places) > 0 {
			n := min(len(places), int(askers[0].Rows))
			box.Append(int(askers[0].Sender), places[:n])
			if places, askers[0].Rows = places[n:], askers[0].Rows-int32(n); askers[0].Rows == 0 {
				askers = askers[1:]
			}
		}
	})
}
