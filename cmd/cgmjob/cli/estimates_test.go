package cli

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/cgmjob/cgmjob/pipeline"
)

var profiled = flag.String("profiles", "", "measure the cost profiles of these `JOBS` again: all, or names with commas between them")

const profileMemory = 16 << 20

// typicalShapes has the jobs whose typical input is not a road graph.
var typicalShapes = map[string]string{
	"planar": "molecules", "triconnect": "molecules", "st-number": "molecules", "planar-isomorphism": "molecules",
	"tree": "tree", "lca": "tree", "isomorphism": "tree", "evaluate": "tree", "rank": "path", "consecutive-ones": "chain",
}

// typicalTable turns generated pairs into the input of a job that needs more, or returns "".
func typicalTable(job string, pairs [][2]string) string {
	var text strings.Builder
	random, n := rand.New(rand.NewPCG(1, 1)), len(pairs)
	rows := func(header string, row func(i int, src, dst string) string) string {
		text.WriteString(header + "\n")
		for i, pair := range pairs {
			text.WriteString(row(i, pair[0], pair[1]) + "\n")
		}
		return text.String()
	}
	switch job {
	case "cluster":
		return rows("src,dst,weight", func(_ int, src, dst string) string { return fmt.Sprintf("%s,%s,%d", src, dst, random.IntN(1000)) })
	case "toposort", "closure":
		return rows("src,dst", func(_ int, src, dst string) string { return min(src, dst) + "," + max(src, dst) })
	case "link":
		return rows("id,email,phone", func(int, string, string) string {
			return fmt.Sprintf("%d,user%d@example.com,%d", random.Int64(), random.IntN(n), 1e9+random.IntN(2*n))
		})
	case "matrix":
		side := int(math.Sqrt(float64(n))) + 1
		return rows("row,column,value", func(i int, _, _ string) string { return fmt.Sprintf("%d,%d,%d", i/side, i%side, random.IntN(1000)) })
	case "chordal": // Strips of triangles, for a "yes".
		order, id := random.Perm(n), func(v int) uint64 { return uint64(v) * 0x9e3779b97f4a7c15 >> 1 }
		return rows("src,dst", func(i int, _, _ string) string {
			v := order[i] / 2
			return fmt.Sprintf("%d,%d", id(v), id(max(v-1-order[i]%2, v/30*30)))
		})
	case "evaluate":
		parents, listed, root := map[string]bool{}, map[string]bool{}, ""
		for _, pair := range pairs {
			listed[pair[0]], parents[pair[1]] = true, true
		}
		for parent := range parents {
			if !listed[parent] {
				root = parent
			}
		}
		return rows("node,parent,op,value\n"+root+",,+,", func(_ int, node, parent string) string {
			if parents[node] {
				return node + "," + parent + ",+,"
			}
			return node + "," + parent + ",,1"
		})
	}
	return ""
}

// typicalSpec writes a job's typical input as a CSV file of about so many rows.
func typicalSpec(t *testing.T, job string, rows int) pipeline.Spec {
	shape, other := typicalShapes[job]
	if !other {
		shape = "road"
	}
	spec := generatedSpec(t, job, shape, rows, "csv")
	content, err := os.ReadFile(spec.Input[0])
	if err != nil {
		t.Fatal(err)
	}
	var pairs [][2]string
	for _, line := range strings.Fields(string(content))[1:] {
		src, dst, _ := strings.Cut(line, ",")
		pairs = append(pairs, [2]string{src, dst})
	}
	if table := typicalTable(job, pairs); table != "" {
		if err := os.WriteFile(spec.Input[0], []byte(table), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	switch job {
	case "lca":
		spec.Queries = spec.Input[0]
	case "paths":
		spec.Flags = map[string][]string{"source": {pairs[0][0]}}
	case "link":
		spec.Flags = map[string][]string{"id": {"id"}, "key": {"email", "phone"}}
	case "cluster":
		spec.Weight, spec.Flags = "weight", map[string][]string{"thresholds": {"250,750"}}
	}
	return spec
}

func generatedSpec(t *testing.T, job, shape string, rows int, format string) pipeline.Spec {
	folder := t.TempDir()
	input := filepath.Join(folder, "input."+format)
	inspect(t, fmt.Sprintf("generate %s --edges %d --output %s", shape, rows, input), 0)
	return pipeline.Spec{Job: job, Input: []string{input}, Output: filepath.Join(folder, "out"), Memory: profileMemory}
}

func runOnTwoCores(t *testing.T, spec pipeline.Spec) *pipeline.Report {
	report, err := pipeline.Run(t.Context(), spec, pipeline.RunOptions{Parallel: 2})
	if err != nil {
		t.Fatal(err)
	}
	return report
}

// The profiles have none of these sizes.
func TestPlanIsWithinTwiceOfRealRuns(t *testing.T) {
	enterFolderWith(t, "")
	for _, spec := range []pipeline.Spec{
		generatedSpec(t, "components", "road", 800_000, "parquet"), generatedSpec(t, "components", "records", 200_000, "parquet"),
		generatedSpec(t, "bridges", "road", 300_000, "parquet"), generatedSpec(t, "ears", "road", 20_000, "csv"),
		generatedSpec(t, "tree", "path", 250_000, "parquet"), typicalSpec(t, "strong-components", 320_000), typicalSpec(t, "link", 250_000),
	} {
		forecast, err := new(pipeline.Host).Forecast(t.Context(), spec, pipeline.Capacity{Cores: 2})
		if err != nil {
			t.Fatal(err)
		}
		e, cost := forecast.Estimate, runOnTwoCores(t, spec).Cost
		for name, pair := range map[string][2]int64{
			"partitions": {e.Partitions, int64(cost.Partitions)}, "rounds": {e.Rounds, int64(cost.Rounds)},
			"bytes": {e.WorkBytes, cost.BytesStored}, "puts": {e.Puts, cost.Puts}, "gets": {e.Gets, cost.Gets},
		} {
			if pair[0] > 2*pair[1] || pair[1] > 2*pair[0] {
				t.Errorf("%s: %s are estimated at %d, and were %d; if the job has changed, run: make profiles JOBS=%[1]s", spec.Job, name, pair[0], pair[1])
			}
		}
	}
}

// measureProfile runs a job on ever more rows, until it is wide enough to have left its shortcuts, and
// still too narrow for relays. Where a small input's rounds double, it also looks for the size at which they do.
func measureProfile(t *testing.T, name string) (lines []string) {
	measure := func(rows int) (cost pipeline.Cost) {
		if !t.Run(fmt.Sprint(name, "/", rows), func(t *testing.T) {
			spec := typicalSpec(t, name, rows)
			report := runOnTwoCores(t, spec)
			all := report.Input.Rows
			if cost = report.Cost; spec.Queries != "" {
				all *= 2
			}
			lines = append(lines, fmt.Sprintln(name, all, cost.Memory, cost.Partitions, cost.Rounds, cost.BytesStored, cost.Puts, cost.Gets))
		}) {
			t.FailNow()
		}
		return cost
	}
	for rows, cost := 40_000, measure(40_000); cost.Gets <= 2500 && rows < 4_000_000; {
		low, high, before := rows, rows*10/3, cost
		rows, cost = high, measure(high)
		for high < 500_000 && cost.Rounds >= 2*before.Rounds && high > low*3/2 {
			middle := int(math.Sqrt(float64(low) * float64(high)))
			if rounds := measure(middle).Rounds; rounds*rounds > before.Rounds*cost.Rounds {
				high = middle
			} else {
				low = middle
			}
		}
	}
	return lines
}

func TestMeasureTheProfiles(t *testing.T) {
	if *profiled == "" {
		t.Skip("needs -profiles")
	}
	path, err := filepath.Abs("../../../pipeline/internal/jobs/profiles/runs.txt")
	if err != nil {
		t.Fatal(err)
	}
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	enterFolderWith(t, "")
	lines, jobOf := slices.Collect(strings.Lines(string(content))), func(line string) string { return strings.Fields(line)[0] }
	for _, job := range pipeline.Jobs() {
		if job.BuiltIn && (*profiled == "all" || slices.Contains(strings.Split(*profiled, ","), job.Name)) {
			lines = append(slices.DeleteFunc(lines, func(line string) bool { return jobOf(line) == job.Name }), measureProfile(t, job.Name)...)
		}
	}
	slices.SortStableFunc(lines, func(a, b string) int { return strings.Compare(jobOf(a), jobOf(b)) })
	if err := os.WriteFile(path, []byte(strings.Join(lines, "")), 0o666); err != nil {
		t.Fatal(err)
	}
}
