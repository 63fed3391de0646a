package pipeline

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cgmjob/cgmjob/pipeline/job"
)

func TestEveryBuiltInJobHasEveryPart(t *testing.T) {
	readme, err := os.ReadFile("../README.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, d := range job.Registered() {
		page, _ := os.ReadFile(filepath.Join("..", "docs", "jobs", d.Name+".md"))
		for part, has := range map[string]bool{
			"a cost profile":       len(d.Cost) > 1,
			"a chart":              d.Chart.Table != "" && d.Chart.Things != "" && d.Chart.Unit != "",
			"a verifier":           d.Verifier.Check != nil && len(d.Verifier.Tables) > 0,
			"a group":              d.Group != "" && strings.Contains(string(readme), d.Group),
			"a page":               len(page) > 0,
			"a link in the README": strings.Contains(string(readme), "docs/jobs/"+d.Name+".md"),
		} {
			if !has {
				t.Errorf("%s lacks %s", d.Name, part)
			}
		}
	}
}

func TestEveryChartCanBeRead(t *testing.T) {
	// A triangle with a tail, and a square.
	const graph = "src,dst\n1,2\n2,3\n3,1\n3,4\n5,6\n6,7\n7,8\n8,5\n"
	largest := map[string]int64{
		"components": 4, "forest": 2, "bipartite": 4, "bridges": 1, "blocks": 4, "sparsify": 3, "ears": 4,
		"euler": 4, "planar": 3, "chordal": 4, "triconnect": 4, "st-number": 4,
	}
	for _, d := range job.Registered() {
		s := newSandbox(t)
		spec := s.spec("out", 0, s.file("graph.csv", graph))
		if spec.Job = d.Name; largest[d.Name] == 0 {
			planInput(s, &spec)
		}
		s.run(spec)
		chart, err := new(Host).ReadDistribution(t.Context(), spec.Output, Resources{Work: s.folder})
		if err != nil || chart == nil || chart.Largest == 0 || largest[d.Name] != 0 && chart.Largest != largest[d.Name] {
			t.Errorf("%s: %+v, %v", d.Name, chart, err)
		}
	}
}
