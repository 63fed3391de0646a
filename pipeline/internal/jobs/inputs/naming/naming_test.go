package naming

import (
	"maps"
	"math/rand/v2"
	"testing"

	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/partitiontest"
)

type member struct{ Layer, Vertex, Name int64 }

var keeper = Define("test.names",
	func(r *member) (int64, int64, *int64) { return r.Layer, r.Vertex, &r.Name },
	func(r *Earlier) (int64, *int64) { return r.Layer, &r.Name })

// The layers have one giant cluster, clusters of a few, and clusters of one.
func TestClustersKeepTheNameOfTheLargestEarlierOne(t *testing.T) {
	const n = 3000
	rng := rand.New(rand.NewPCG(1, 1))
	var members []member
	var clusters, earlier []Earlier
	want, wantSizes := map[pair]int64{}, map[pair]int64{}
	for layer, groups := range []int{1, n / 4, 100 * n} {
		sizeOf, byGroup := map[int64]int64{}, map[int][]int64{}
		for v := int64(-n / 2); v < n/2+50; v++ {
			if rng.IntN(4) == 0 {
				sizeOf[v<<40] = 1 + rng.Int64N(3)
				earlier = append(earlier, Earlier{int64(layer), v << 40, sizeOf[v<<40]})
			}
			if group := rng.IntN(groups); v < n/2 { // The others are gone.
				byGroup[group] = append(byGroup[group], v<<40)
			}
		}
		for _, ascending := range byGroup {
			name := ascending[0]
			for _, v := range ascending {
				if sizeOf[v] > sizeOf[name] {
					name = v
				}
			}
			for _, v := range ascending {
				members, want[pair{int64(layer), v}] = append(members, member{int64(layer), v, ascending[0]}), name
			}
			clusters = append(clusters, Earlier{int64(layer), ascending[0], int64(len(ascending))})
			wantSizes[pair{int64(layer), name}] = int64(len(ascending))
		}
	}
	partitiontest.Sweep(t, func(t *testing.T, p int) {
		got, gotSizes := map[pair]int64{}, map[pair]int64{}
		costs := partitiontest.Run(t, p, len(members), func(m *partition.Machine) {
			renamed, sizes := keeper.Run(m, partitiontest.Table(t, m, members), partitiontest.Table(t, m, clusters), partitiontest.Table(t, m, earlier))
			for _, r := range partitiontest.Rows(m, renamed) {
				got[pair{r.Layer, r.Vertex}] = r.Name
			}
			for _, r := range partitiontest.Rows(m, sizes) {
				gotSizes[pair{r.Layer, r.Name}] = r.Size
			}
			if renamed.Rows() != int64(len(members)) || sizes.Rows() != int64(len(clusters)) {
				t.Errorf("%d members and %d clusters", renamed.Rows(), sizes.Rows())
			}
		})
		if !maps.Equal(got, want) || !maps.Equal(gotSizes, wantSizes) {
			t.Error("some name is wrong")
		}
		if most := partitiontest.MaxTaskRows(costs); len(costs) != 3 || most > int64(3*len(members)/max(p, 1)) {
			t.Errorf("%d rounds, in which a task took %d rows", len(costs), most)
		}
	})
}
