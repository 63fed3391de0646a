package ops

import (
	"cmp"
	"math"
	"slices"

	"github.com/cgmjob/cgmjob/internal/outlook"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/ingest"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

// Estimate is the likely cost on a sparse graph. A dense one costs much less.
type Estimate struct {
	Partitions int64 `json:"partitions"`
	Rounds     int64 `json:"rounds"`
	// WorkBytes is all that the rounds write. They delete as they go, so they hold less at once.
	WorkBytes int64 `json:"work_bytes"`
	Puts      int64 `json:"puts"`
	Gets      int64 `json:"gets"`
}

// These are rough forms of the machine's own rules. docs/cost-model.md explains them.
const (
	// sentShare is how much of what rounds write is messages, and not tables that stay with their task.
	sentShare = 0.6
	// objectBytes is the most that one request moves, given the memory.
	objectBytes = 4 << 20
	// widestDirect is the most tasks that exchange messages without a relay.
	widestDirect = 1024
	// growth is the share by which the rounds, and the work for each row, grow when the partitions double. The work levels off at
	// mostWorkGrowth, because each contraction leaves a fraction of the one before.
	growth, mostWorkGrowth = 0.12, 1.6
	// relaysOfAll is how many relays it takes to store all of a job's messages twice.
	relaysOfAll = 7
)

// storeRule has the ranges' lengths in a kind of store: so short that a relay pays if a table has
// leastReads of them, and as long as a sender lets them grow.
type storeRule struct{ shortRange, leastReads, longRange float64 }

var onDisk, inBucket = storeRule{4 << 10, 16384, 64 << 10}, storeRule{64 << 10, 2048, 1 << 20}

// shape is a run in terms that do not depend on the budget. Twice the rows in twice the memory have the same shape.
type shape struct {
	load                            float64 // rows for each byte of a task's budget
	partitions, rounds, bytesPerRow float64
	// writes are the objects that are not full, about one for each task, and reads those of them.
	// ranges are the further reads, by which every task hears from every other.
	writes, reads, ranges float64
}

func fullObjects(bytes, memory float64) float64 { return bytes / min(objectBytes, memory/8) }

func shapeOf(run job.Measured) shape {
	rows, memory, puts, gets := float64(run.Rows), float64(run.Memory), float64(run.Puts), float64(run.Gets)
	full := fullObjects(float64(run.BytesStored), memory)
	return shape{
		load: rows / memory, partitions: float64(run.Partitions), rounds: float64(run.Rounds), bytesPerRow: float64(run.BytesStored) / rows,
		writes: max(puts-full, 1), reads: max(min(puts, gets)-full, 1), ranges: max(gets-puts, 1),
	}
}

// width is about the number of tasks in a usual round.
func (s shape) width() float64 { return min(s.partitions, max(s.writes/s.rounds, 1)) }

// widened divides the same work among so many times the tasks.
func (s shape) widened(times float64) shape {
	s.writes, s.reads, s.ranges = s.writes*times, s.reads*times, s.ranges*times
	if s.partitions > 2 { // In one task, or one for each of two cores, a job exchanges nothing.
		s.ranges *= times
	}
	return s
}

// shapeAt finds the shape of which some measure has a value, between two runs or beyond the last.
func shapeAt(runs []shape, measure func(shape) float64, value float64) shape {
	next := slices.IndexFunc(runs, func(s shape) bool { return measure(s) >= value })
	if next == 0 {
		return runs[0]
	} else if next < 0 {
		last := runs[len(runs)-1]
		times := value / measure(last)
		s, deeper := last.widened(times), 1+growth*math.Log2(times)
		s.load, s.partitions, s.rounds = s.load*times, s.partitions*times, s.rounds*deeper
		more := min(deeper, mostWorkGrowth)
		s.bytesPerRow, s.writes, s.reads, s.ranges = s.bytesPerRow*more, s.writes*more, s.reads*more, s.ranges*more
		return s
	}
	a, b := runs[next-1], runs[next]
	along := math.Log(value/measure(a)) / math.Log(measure(b)/measure(a))
	mix := func(a, b float64) float64 { return math.Pow(a, 1-along) * math.Pow(b, along) }
	return shape{
		mix(a.load, b.load), mix(a.partitions, b.partitions), mix(a.rounds, b.rounds), mix(a.bytesPerRow, b.bytesPerRow),
		mix(a.writes, b.writes), mix(a.reads, b.reads), mix(a.ranges, b.ranges),
	}
}

// estimate scales a job's profile to an input and a machine. It fails the machine if the job would need too many partitions.
func estimate(m *partition.Machine, profile job.Profile, size ingest.Size, direct bool, rule storeRule) Estimate {
	runs := make([]shape, len(profile))
	for i, run := range profile {
		runs[i] = shapeOf(run)
	}
	slices.SortFunc(runs, func(a, b shape) int { return cmp.Compare(a.load, b.load) })
	rows, memory := float64(size.Rows), float64(m.Config().Memory)
	s := shapeAt(runs, func(s shape) float64 { return s.load }, rows/memory)

	// The budget outranks both a forced partition count and the cores.
	m.SetSize(size.Rows)
	needed := s.partitions * min(rows/memory/s.load, 1)
	p := float64(m.Tasks(size.Rows, max(int(needed*float64(m.Room())/max(rows, 1)), 1)))
	usual := float64(m.Tasks(size.Rows, 1))
	if m.Config().Partitions > 0 && usual > s.width() && !m.Fits(size.Rows, 1) {
		s = shapeAt(runs, shape.width, usual)
	}
	s = s.widened(max(usual/s.width(), 1))

	bytes := s.bytesPerRow * rows
	if size.IDBytes > 0 {
		// Sorting and spelling them has rounds of its own, which may be the widest.
		sorters := float64(m.Tasks(size.Rows, int(100+1.5*size.IDBytes)))
		p = max(p, sorters)
		more := outlook.ForStrings(p)
		s.rounds, bytes = s.rounds+more, bytes+(20+2*size.IDBytes)*rows
		s.writes, s.reads, s.ranges = s.writes+more*sorters, s.reads+more*sorters, s.ranges+2*sorters*sorters
	} else if direct {
		s.rounds, bytes = s.rounds-1, max(bytes-16*rows, 0)
	}
	return s.in(rule, p, bytes, memory)
}

// in adds what depends on the store and on the bytes: relays, and the requests for full objects and long ranges.
func (s shape) in(rule storeRule, p, bytes, memory float64) Estimate {
	sent, width := sentShare*bytes, s.width()
	if many := s.ranges / rule.leastReads; many >= 4 && (width > widestDirect || sent < s.ranges*rule.shortRange) {
		// The widest rounds are relayed first. Over them all, reads then grow with p^1.5 and not with p².
		relays := min(math.Log2(many), s.rounds)
		s.ranges *= math.Pow(2*many, -0.25)
		s.rounds, bytes = s.rounds+relays, bytes+sent*min(relays/relaysOfAll, 1)
	}
	if s.partitions > 2 {
		s.ranges = max(s.ranges, sent/max(rule.longRange, objectBytes/width))
	}
	full := fullObjects(bytes, memory)
	return Estimate{int64(p), roughly(s.rounds), roughly(bytes), roughly(s.writes + full), roughly(s.reads + s.ranges + full)}
}

// roughly keeps two digits.
func roughly(x float64) int64 {
	unit := math.Pow(10, max(math.Floor(math.Log10(x))-1, 0))
	return int64(math.Round(x/unit) * unit)
}
