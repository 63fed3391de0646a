package matching_test

import (
	"strings"
	"testing"

	"github.com/cgmjob/cgmjob/pipeline"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify/verifytest"
)

func specOf(maximum bool, weight string) pipeline.Spec {
	spec := pipeline.Spec{Job: "matching", Options: pipeline.Options{Weight: weight}}
	if maximum {
		spec.Flags = map[string][]string{"maximum": {"true"}}
	}
	return spec
}

func TestItsOwnResultsPass(t *testing.T) {
	for _, spec := range []pipeline.Spec{specOf(false, ""), specOf(false, "w"), specOf(true, ""), specOf(true, "w")} {
		verifytest.AcceptsShapes(t, spec, verifytest.RandomGraph)
		spec.Vertices, spec.Partitions = verifytest.File(t, "id 1 9"), 2
		verifytest.Accepts(t, spec, "src,dst,w 1,2,-0.5 2,3,1e-300 1,3,0.0 3,4,0.1 3,4,-0.0 5,6,1e300 7,7,2")
	}
}

func TestMaximal(t *testing.T) {
	const rows = "src,dst 1,2 2,3 3,4 2,1 4,5"
	verifytest.RejectsTampering(t, specOf(false, ""), rows)
	verifytest.Rejects(t, specOf(false, ""), rows,
		verifytest.Forge("row of the input", "matching", "^2,3,4", "2,3,5"),
		verifytest.Forge("meet", "matching", "^2,3,4", "1,2,3"),
		verifytest.Forge("maximal", "matching", "^2,3,4\n", ""),
		verifytest.Forge("first of its rows", "matching", "^0,1,2", "3,2,1"),
		verifytest.Forge("no barrier", verifytest.Replace("barrier", "2")...))
}

func TestGreedy(t *testing.T) {
	verifytest.Rejects(t, specOf(false, "w"), "src,dst,w 1,2,4 2,3,5 3,4,4 5,6,1 6,7,1",
		verifytest.Forge("greedy", "matching", "^1,2,3", "0,1,2\n2,3,4"),
		verifytest.Forge("greedy", "matching", "^3,5,6", "4,6,7"))
}

func TestMaximum(t *testing.T) {
	const rows = "src,dst 2,3 1,2 3,4 5,6 5,7 5,8"
	verifytest.RejectsTampering(t, specOf(true, ""), rows)
	verifytest.Rejects(t, specOf(true, ""), rows,
		verifytest.Forge("no matching has more edges", "matching", "^1,1,2\n", "", "matching", "^2,3,4", "0,2,3"),
		verifytest.Forge("no matching has more edges", verifytest.Replace("barrier", "")...),
		verifytest.Forge("distinct vertices", verifytest.Replace("barrier", "5 99")...))
}

func TestHeaviest(t *testing.T) {
	for _, weights := range []*strings.Replacer{strings.NewReplacer("A", "3", "B", "4"), strings.NewReplacer("A", "0.3", "B", "0.30000000000000004")} {
		// The second component is a blossom with a stem.
		verifytest.Rejects(t, specOf(true, "w"), weights.Replace("src,dst,w 1,2,A 2,3,B 4,5,9 5,6,9 6,4,9 6,7,A 5,7,B"),
			verifytest.Forge("heavier in any component: it fails at the component of vertex 1", "matching", "^1,2,3", "0,1,2"),
			verifytest.Forge("component of vertex 4", "matching", "^4,6,4", "2,4,5", "matching", "^6,5,7", "5,6,7"))
	}
}

func TestHeaviestHasTheFirstOfEqualRows(t *testing.T) {
	verifytest.Rejects(t, specOf(true, "w"), "src,dst,w 1,2,3 1,2,5 2,1,5", verifytest.Forge("first of its rows", "matching", "^1,1,2", "2,2,1"))
}

func TestTwoTablesWithTheSameIDs(t *testing.T) {
	spec := specOf(true, "score")
	spec.SeparateIDs = true
	report := verifytest.Run(t, spec, "order_id,payment_id,score 1,1,0.9 1,2,0.8 2,1,0.7")
	if report.Summary["edges"] != int64(2) || report.Summary["perfect"] != true || !verifytest.Verdict(t, report, 0).OK {
		t.Errorf("the summary is %v", report.Summary)
	}
}
