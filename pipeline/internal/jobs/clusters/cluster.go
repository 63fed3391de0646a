// Package clusters defines the job that cuts scored pairs into clusters.
package clusters

import (
	"math"
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/clustering"
	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/weight"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs/naming"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/profiles"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

var maxSize = job.Flag{
	Name: "max-size", Type: job.Int, Check: job.AtLeast(1),
	Help: "a cluster of more than `N` vertices loses its weakest edges until its pieces fit",
}

func init() {
	job.Register(job.Definition{
		Name:    "cluster",
		Brief:   "cut scored pairs into clusters, at several thresholds and up to a size",
		Group:   inputs.Identities,
		Flags:   inputs.GraphFlags(inputs.Weight, thresholdsFlag, maxSize, inputs.KeepNames),
		Check:   checkThresholds,
		Sources: clusterSources,
		Drive:   driveCluster,
		Tables:  []string{"clusters", "sizes"},
		// At three thresholds, of which the lowest leaves one giant component.
		Cost: profiles.Of("cluster"),
		Chart: job.Chart{
			Things: "clusters", Unit: "vertices", Table: "sizes", Columns: []string{"size"},
			Size: func(cells []float64) int64 { return int64(cells[0]) },
			By:   "threshold", Label: labelOf,
		},
		Verifier: verify.New(checkCluster, clustersTable.Schema, clusterSizesTable.Schema),
	})
}

func clusterSources(s job.Settings) []job.Source {
	sources := inputs.GraphSources(s)
	// In ascending order, so that a float32 which is the nearest to several thresholds passes them all.
	weights := &sources[0].Columns[2]
	for _, t := range thresholdsOf(s) {
		weights.Thresholds = append(slices.Clip(weights.Thresholds), t.text)
	}
	return append(sources, inputs.EarlierSizes("cluster", formats.Column{Role: formats.Number, Choice: "threshold"}))
}

func driveCluster(m *partition.Machine, in job.Input) job.Answer {
	l, parts := ladderOf(m, in), in.Parts(m, clustering.InputBytes())
	q := clustering.Query{Thresholds: slices.Clone(l.least), MaxSize: in.Int(maxSize), Parallel: inputs.Parallel(in.Settings)}
	for i, least := range q.Thresholds {
		q.Thresholds[i] = max(least, math.MinInt64+1)
	}
	records := in.Main().Records(parts)
	edges := scoredPairs.Of(scoring{records, l.scale, l.least[0]}, records.Parts(), records.Rows())
	g := clustering.Graph{Edges: primitive.Union(edges, loneVertices.Of(inputs.ListedVertices(in, parts)))}
	if count, ranked := in.Ranked(); ranked {
		g.Numbered = count
	}
	found := clustering.Cut(m, g, q)
	members, sizes := nameKeeper.Run(m, found.Members, found.Sizes, earlierClusters(m, in, l.all))
	weights := formats.Int
	if l.scale.Float {
		weights = formats.Float
	}
	threshold := job.Number("threshold", "Threshold", l.kind)
	return job.Answer{
		Tables: []job.Table{
			job.NewTable("clusters", statedMembers.Of(stating{Members: members, Cells: l.cells}, members.Parts(), members.Rows()),
				threshold, job.ID("vertex", "Vertex"), job.ID("cluster", "Cluster")),
			job.NewTable("sizes", statedSizes.Of(stating{Sizes: sizes, Cells: l.cells, Scale: l.scale}, sizes.Parts(), sizes.Rows()),
				threshold, job.ID("cluster", "Cluster"), job.Value("size", "Vertices"), job.Value("edges", "Edges"),
				job.Number("weakest", "Weakest", weights).NullWhen("Edges", 0)),
		},
		Summary: map[string]any{"vertices": found.Vertices, "thresholds": int64(len(l.all))},
	}
}

type scoring struct {
	Records partition.Table[job.Record]
	Scale   weight.Scale
	Least   int64
}

var (
	scoredPairs = partition.DefineView("input.scored-pairs", func(t *partition.Task, in scoring, part int, emit func([]clustering.Edge)) {
		var edges [partition.BatchRows]clustering.Edge
		for records := range in.Records.ScanPart(t, part) {
			for i := range records {
				r := &records[i]
				edges[i] = clustering.Edge{U: r.Cells[0], V: r.Cells[1], Weight: in.Scale.Order(r.Cells[2])}
				// The algorithm keeps that weight for "no cut".
				if in.Least == math.MinInt64 && edges[i].Weight == math.MinInt64 {
					t.Fail(fault.Inputf("data row %d of the input, counted from 0, has the weight %d, which is too low to link; raise --thresholds", r.Row, r.Cells[2]))
				}
			}
			emit(edges[:len(records)])
		}
	})
	loneVertices = partition.DefineEach("input.scored-loops", func(v *int64) clustering.Edge { return clustering.Edge{U: *v, V: *v} })
	nameKeeper   = naming.Define("cluster.names",
		func(m *clustering.Member) (int64, int64, *int64) { return m.Threshold, m.Vertex, &m.Cluster },
		func(s *clustering.Size) (int64, *int64) { return s.Threshold, &s.Cluster })
)

// stating turns the algorithm's indices of thresholds, and its orders of weights, into the result's cells.
type stating struct {
	Members partition.Table[clustering.Member] `json:",omitzero"`
	Sizes   partition.Table[clustering.Size]   `json:",omitzero"`
	Cells   []int64
	Scale   weight.Scale
}

var (
	statedMembers = partition.DefineView("cluster.stated-members", func(t *partition.Task, in stating, part int, emit func([]clustering.Member)) {
		for members := range in.Members.ScanPart(t, part) {
			for i := range members {
				members[i].Threshold = in.Cells[members[i].Threshold]
			}
			emit(members)
		}
	})
	statedSizes = partition.DefineView("cluster.stated-sizes", func(t *partition.Task, in stating, part int, emit func([]clustering.Size)) {
		for sizes := range in.Sizes.ScanPart(t, part) {
			for i := range sizes {
				sizes[i].Threshold, sizes[i].Weakest = in.Cells[sizes[i].Threshold], in.Scale.Cell(sizes[i].Weakest)
			}
			emit(sizes)
		}
	})
)

// earlierClusters are those of --keep-names at some thresholds, each with the index of its own.
func earlierClusters(m *partition.Machine, in job.Input, thresholds []threshold) partition.Table[naming.Earlier] {
	earlier := in.From(inputs.KeepNames)
	args := layering{Records: earlier.Records(m.Tasks(earlier.Count(), 1))}
	for i, t := range thresholds {
		if cell, ok := t.cell(earlier.Type(2)); ok {
			args.Cells, args.Layers = append(args.Cells, cell), append(args.Layers, int64(i))
		}
	}
	return inLayers.Of(args, args.Records.Parts(), args.Records.Rows())
}

type layering struct {
	Records       partition.Table[job.Record]
	Cells, Layers []int64
}

var inLayers = partition.DefineView("input.earlier-clusters", func(t *partition.Task, in layering, part int, emit func([]naming.Earlier)) {
	var clusters []naming.Earlier
	for records := range in.Records.ScanPart(t, part) {
		clusters = clusters[:0]
		for i := range records {
			r := &records[i]
			if at := slices.Index(in.Cells, r.Cells[2]); at >= 0 && !r.Null(0) {
				clusters = append(clusters, naming.Earlier{Layer: in.Layers[at], Name: r.Cells[0], Size: r.Cells[1]})
			}
		}
		emit(clusters)
	}
})
