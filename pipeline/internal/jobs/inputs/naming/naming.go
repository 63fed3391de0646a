// Package naming lets clusters keep the names that an earlier result gave them.
package naming

import (
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/partition"
)

// Earlier is a cluster of an earlier result. Layer counts from 0, and tells apart clusterings of the
// same vertices, such as those at several thresholds.
type Earlier struct{ Layer, Name, Size int64 }

// bytesPerRow is an owner's memory for each member and each earlier cluster.
const bytesPerRow = pairBytes + 40

// Keeper renames the rows of two tables: M, which has one for each member, and C, one for each cluster.
type Keeper[M, C any] struct {
	meet    partition.Step[meetArgs[M, C], tables[M, C]]
	propose partition.Step[tables[M, C], proposals]
	decide  partition.Step[decideArgs[C], decisions[C]]
	rename  partition.View[renameArgs[M], M]
}

type tables[M, C any] struct {
	Members  partition.Table[M]
	Clusters partition.Table[C]
	Earlier  partition.Table[Earlier]
}

type meetArgs[M, C any] struct {
	Tables tables[M, C]
	Owners int
}

// candidate is a member that might name its cluster, and the size of the earlier cluster that it named, or 0.
type candidate struct {
	Cluster    pair
	Name, Size int64
}

func (c *candidate) beats(other *candidate) bool {
	return c.Size > other.Size || c.Size == other.Size && c.Name < other.Name
}

type proposals struct{ Candidates partition.Table[candidate] }

type decideArgs[C any] struct {
	Clusters   partition.Table[C]
	Candidates partition.Table[candidate]
}

type decisions[C any] struct {
	Clusters partition.Table[C]
	// Winners go to the tasks that hold members of a cluster, if its name changes.
	Winners partition.Table[candidate]
}

type renameArgs[M any] struct {
	Members partition.Table[M]
	Winners partition.Table[candidate]
}

// Define names a keeper's steps. The two functions give a row's layer, and point at its cluster's name.
func Define[M, C any](name string, member func(*M) (layer, vertex int64, name *int64), cluster func(*C) (layer int64, name *int64)) Keeper[M, C] {
	vertexOf := func(row *M) int64 { _, vertex, _ := member(row); return vertex }
	clusterOf := func(row *M) (int64, *int64) { layer, _, name := member(row); return layer, name }
	return Keeper[M, C]{
		partition.Define(name+".meet", func(t *partition.Task, in meetArgs[M, C], out *tables[M, C]) {
			send(t, in.Tables.Members, out.Members, in.Owners, vertexOf)
			send(t, in.Tables.Clusters, out.Clusters, in.Owners, func(row *C) int64 { _, name := cluster(row); return *name })
			send(t, in.Tables.Earlier, out.Earlier, in.Owners, func(e *Earlier) int64 { return e.Name })
		}),
		partition.Define(name+".propose", func(t *partition.Task, in tables[M, C], out *proposals) {
			sizes, best := loadSizes(t, in.Earlier), newElection(in.Members.Expected(t))
			var batch []candidate
			for rows := range in.Members.Scan(t) {
				batch = batch[:0]
				for i := range rows {
					layer, vertex, name := member(&rows[i])
					batch = append(batch, candidate{Cluster: pair{layer, *name}, Name: vertex})
				}
				sizes.fill(batch)
				best.add(batch)
			}
			box := out.Candidates.Send(t, t.Count)
			for _, c := range best.winners {
				box.Add(keyindex.Owner(c.Cluster.ID, t.Count), c)
			}
		}),
		partition.Define(name+".decide", func(t *partition.Task, in decideArgs[C], out *decisions[C]) {
			best, kept := elect(t, in.Candidates, t.Index), out.Clusters.Keep(t)
			best.announce(t, in.Candidates, out.Winners)
			for rows := range in.Clusters.Scan(t) {
				rename(best, rows, cluster)
				kept.Append(rows)
			}
		}),
		partition.DefineView(name+".renamed", func(t *partition.Task, in renameArgs[M], part int, emit func([]M)) {
			best := elect(t, in.Winners, part)
			for rows := range in.Members.ScanPart(t, part) {
				rename(best, rows, clusterOf)
				emit(rows)
			}
		}),
	}
}

// Run names each cluster after the member that named the largest earlier cluster of its layer: the
// smallest such member on ties, or the smallest of all if there is none. Each cluster must come
// under the name of its smallest member. The results are in no useful order, and their Rows are exact.
//
// It takes three rounds for any number of layers, or none if there is nothing to keep. Each moves
// O(N/p) rows per task: a cluster of any size costs one message from each task, and one back.
func (k Keeper[M, C]) Run(m *partition.Machine, members partition.Table[M], clusters partition.Table[C], earlier partition.Table[Earlier]) (partition.Table[M], partition.Table[C]) {
	if members.Rows() == 0 || earlier.Rows() == 0 {
		return members, clusters
	}
	scope, owners := m.Scope(), m.Tasks(members.Rows()+earlier.Rows(), bytesPerRow)
	met := k.meet.Run(m, max(members.Parts(), clusters.Parts(), earlier.Parts()), meetArgs[M, C]{tables[M, C]{members, clusters, earlier}, owners})
	proposed := k.propose.Run(m, owners, met)
	decided := k.decide.Run(m, owners, decideArgs[C]{met.Clusters, proposed.Candidates})
	members = k.rename.Of(renameArgs[M]{met.Members, decided.Winners}, owners, met.Members.Rows())
	scope.Keep(members, decided.Clusters)
	return members, decided.Clusters
}

func send[T any](t *partition.Task, rows, to partition.Table[T], owners int, id func(*T) int64) {
	box := to.Send(t, owners)
	for batch := range rows.Scan(t) {
		for i := range batch {
			box.Add(keyindex.Owner(id(&batch[i]), owners), batch[i])
		}
	}
}

// rename gives rows the names that won their clusters. Those of other clusters stay.
func rename[T any](best *election, rows []T, cluster func(*T) (layer int64, name *int64)) {
	if len(best.winners) == 0 {
		return
	}
	numbers := best.clusters.find(len(rows), func(i int) pair { layer, name := cluster(&rows[i]); return pair{layer, *name} })
	for i, number := range numbers {
		if number != keyindex.Missing {
			_, name := cluster(&rows[i])
			*name = best.winners[number].Name
		}
	}
}
