package records

import (
	"math"

	"github.com/zeebo/xxh3"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/internal/keyed"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/records/linkage"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

// The check finds the links in another way than the job. It sorts all the pairs of a value and a
// record, and chains each record to the one before. A value is a hash of 128 bits with a fresh seed.

type (
	storedMember struct{ Record, Cluster int64 }
	storedSize   struct{ Cluster, Size int64 }
	storedCount  struct {
		Key     int64 `column:"word"`
		Value   int64 `column:"word"`
		Records int64
	}
)

var (
	clustersTable  = job.DefineStored[storedMember]("link", "clusters")
	sizesTable     = job.DefineStored[storedSize]("link", "sizes")
	ignoredTable   = job.DefineStored[storedCount]("link", "ignored")
	commonestTable = job.DefineStored[storedCount]("link", "commonest")
)

// holding says that a record has a value. Label stands for the key and the text, as the result spells them.
type holding struct{ High, Low, Record, Label int64 }

func labelOf(key, value int64) int64 { return verify.HashOf(0, key, value) }

type holdingArgs struct {
	Keys  partition.Table[byte]
	Pools []string
	Seed  uint64
}

var holdings = partition.DefineView("verify.link.holdings", func(t *partition.Task, in holdingArgs, part int, emit func([]holding)) {
	var out []holding
	var text []byte
	for batch := range in.Keys.ScanPart(t, part) {
		for record, values := range keyed.Rows(batch) {
			for len(values) > 0 {
				var v keyed.Value
				v, values = keyed.Cut(values)
				text = v.AppendText(text[:0])
				hash, label := xxh3.Hash128Seed(v, in.Seed), labelOf(job.Word(in.Pools[v.Pool()]), job.Word(string(text)))
				if out = append(out, holding{int64(hash.Hi), int64(hash.Lo), record, label}); len(out) == partition.BatchRows {
					emit(out)
					out = out[:0]
				}
			}
		}
	}
	emit(out)
})

// chainLink joins a record to the one before it that has the same value. Start is the place of the value's first holding.
type chainLink struct {
	graph.Edge
	Start, Label int64
}

// sharedValue is held by Links + 1 records.
type sharedValue struct{ Start, Label, Links int64 }

func startsValue(s *verify.Step[holding]) bool {
	return s.Index == 0 || s.Before.High != s.Row.High || s.Before.Low != s.Row.Low
}

var (
	byValue = verify.DefineOrder("link.by-value", func(h *holding) primitive.Key { return primitive.Key{h.High, h.Low, h.Record} })
	// chain gives the first holding of a value, and a repeated one, a self-loop.
	chain = primitive.DefinePrefix("verify.link.chain", primitive.Fold[verify.Step[holding], int64, chainLink]{
		Of: func(s *verify.Step[holding]) int64 {
			if startsValue(s) {
				return s.Index
			}
			return 0
		},
		Combine: func(earlier, later int64) int64 { return max(earlier, later) },
		Emit: func(s *verify.Step[holding], start *int64) chainLink {
			if startsValue(s) {
				return chainLink{}
			}
			return chainLink{graph.Edge{U: s.Before.Record, V: s.Row.Record}, *start, s.Row.Label}
		},
	})
	withoutLoops = verify.DefineMap("link.links", func(out []chainLink, l *chainLink) []chainLink {
		if l.U == l.V {
			return out
		}
		return append(out, *l)
	})
	asShared   = partition.DefineEach("verify.link.shared", func(l *chainLink) sharedValue { return sharedValue{l.Start, l.Label, 1} })
	addLinks   = verify.DefineGrouping("link.add", func(v *sharedValue) int64 { return v.Start }, func(into, later *sharedValue) { into.Links += later.Links })
	withShared = verify.DefineJoin("link.values", func(l *chainLink) int64 { return l.Start }, func(v *sharedValue) int64 { return v.Start })
	asEdges    = partition.DefineEach("verify.link.edges", func(l *chainLink) graph.Edge { return l.Edge })
	unjoined   = verify.DefineMap("link.allowed", func(out []chainLink, j *verify.Joined[chainLink, sharedValue]) []chainLink {
		if j.Found {
			return out
		}
		return append(out, j.Row)
	})
)

type limitArgs struct {
	Values partition.Table[sharedValue]
	Most   int64
}

var aboveLimit = partition.DefineView("verify.link.above-limit", func(t *partition.Task, in limitArgs, part int, emit func([]sharedValue)) {
	for values := range in.Values.ScanPart(t, part) {
		above := values[:0]
		for _, v := range values {
			if v.Links+1 > in.Most {
				above = append(above, v)
			}
		}
		emit(above)
	}
})

// Counts are facts whose A is a label, and B a number of records.
var (
	foundCounts  = partition.DefineEach("verify.link.found-counts", func(v *sharedValue) verify.Fact { return verify.Fact{A: v.Label, B: v.Links + 1} })
	statedCounts = partition.DefineEach("verify.link.stated-counts", func(c *storedCount) verify.Fact {
		return verify.Fact{A: labelOf(c.Key, c.Value), B: c.Records}
	})
	commonestFirst = verify.DefineOrder("link.commonest", func(f *verify.Fact) primitive.Key { return primitive.Key{-f.B} })
	// topCounts adds the numbers of records of the commonest values.
	topCounts = verify.DefineCensus("link.top", func(t verify.Tally, s *verify.Step[verify.Fact]) {
		if s.Index < linkage.Commonest {
			t.Add(s.Row.B)
		}
	})

	asMembers = partition.DefineEach("verify.link.members", func(m *storedMember) verify.Member {
		return verify.Member{Vertex: m.Record, Component: m.Cluster}
	})
	statedSizes   = verify.DefineCensus("link.sizes", func(t verify.Tally, s *storedSize) { t.Add(s.Cluster, s.Size) })
	clusterLabels = verify.DefineLabelling("cluster", "every link by a shared value")
)

func check(c *verify.Checker) {
	_, pools := keyColumns(c.Settings)
	keys := keysOf(c.Main(), math.MaxInt64)
	all := verify.Settle(c, holdings.Of(holdingArgs{keys, pools, c.Seed}, keys.Parts(), keys.Rows()))
	links := verify.Settle(c, withoutLoops.Of(chain.Run(c.M, byValue.Of(c, all))))
	c.M.Release(all)
	shared := addLinks.Of(c, asShared.Of(links))
	checkCommonest(c, foundCounts.Of(shared))

	var ignored partition.Table[sharedValue]
	if c.Has(maxKeyRecords) {
		ignored = verify.Settle(c, aboveLimit.Of(limitArgs{shared, c.Int(maxKeyRecords)}, shared.Parts(), shared.Rows()))
		links = verify.Settle(c, unjoined.Of(withShared.Of(c, links, ignored)))
	}
	c.RequireSame("table ignored has the values that more than --max-key-records records hold, each with their number",
		verify.FactCensus.Of(c, statedCounts.Of(ignoredTable.Read(c.Audit, verify.RowBytes))), verify.FactCensus.Of(c, foundCounts.Of(ignored)))

	edges := verify.Union(asEdges.Of(links), loops(c.Settings, c.Records(c.Main())))
	found := clusterLabels.RequireNamed(c, asMembers.Of(clustersTable.Read(c.Audit, verify.RowBytes)), edges)
	c.RequireSame("table sizes has each cluster once, with its number of records", statedSizes.Of(c, sizesTable.Read(c.Audit, verify.RowBytes)), found.Sizes)
	c.RequireSummary("records", found.Vertices)
	c.RequireSummary("clusters", found.Components)
	c.RequireSummary("largest", found.Largest)
	c.RequireSummary("ignored", ignored.Rows())
}

func checkCommonest(c *verify.Checker, found partition.Table[verify.Fact]) {
	defer c.M.Scope().Keep()
	stated := statedCounts.Of(commonestTable.Read(c.Audit, verify.RowBytes))
	c.RequireCount("table commonest has as many values as it should", stated.Rows(), min(found.Rows(), linkage.Commonest))
	c.RequireCount("none of those is listed twice", stated.Rows(), c.CountDistinct(stated))
	c.RequireMatched("each of those is held by the stated number of records", c.MatchFacts(stated, found))
	c.RequireSame("no other value is commoner", topCounts.Of(c, commonestFirst.Of(c, stated)), topCounts.Of(c, commonestFirst.Of(c, found)))
}
