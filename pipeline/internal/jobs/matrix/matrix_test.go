package matrix_test

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cgmjob/cgmjob/pipeline"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify/verifytest"
)

func everything(modulus int64) pipeline.Spec {
	spec := pipeline.Spec{Job: "matrix", Flags: map[string][]string{"inverse": {"true"}, "polynomial": {"true"}}}
	spec.Modulus = modulus
	return spec
}

func TestResultsPassAtAnyModulus(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	random := func(n, entries int) string {
		return verifytest.Table("row,column,value", entries, func(int) string {
			return fmt.Sprintf("v%d,v%d,%d", rng.IntN(n), rng.IntN(n), int64(rng.Uint64()))
		})
	}
	cycles := verifytest.Table("row,column,value", 21, func(i int) string { return fmt.Sprintf("%d,%d,-1", i, i*5%21) })
	for i, modulus := range []int64{0, 2, 1<<63 - 25} {
		spec := everything(modulus)
		verifytest.Accepts(t, spec, random(12, 300), random(20, 35), cycles)
		spec.Partitions = 3
		verifytest.AcceptsAt(t, spec, 7, []string{"row,column,value", cycles, random(15, 200)}[i])
	}
}

func TestWrongResultsFail(t *testing.T) {
	verifytest.RejectsTampering(t, everything(0), "row,column,value 1,1,2 1,2,3 2,1,5 2,3,7 3,2,11")
	// The matrix is its own inverse, and its polynomial is x² + 1.
	const swap = "row,column,value 1,2,1 2,1,1"
	verifytest.Rejects(t, everything(2), swap,
		verifytest.Forge("is the identity", verifytest.Replace("inverse", "1,1,1 2,2,1")...),
		verifytest.Forge("is the identity", verifytest.Replace("inverse", "")...),
		verifytest.Forge("below the modulus", "inverse", "^1,2,1", "1,2,3"),
		verifytest.Forge("below the modulus", "inverse", "^1,2,1", "1,2,1\n1,1,0"),
		verifytest.Forge("the matrix's ids", "inverse", "^1,2,1", "1,2,1\n5,5,1"),
		verifytest.Forge("listed twice", "inverse", "^1,2,1", "1,2,1\n1,1,1\n1,1,1"),
		verifytest.Forge("at power 1", verifytest.Replace("polynomial", "0,1 1,1 2,0")...), // It has the same values at 0 and 1.
		verifytest.Forge("at power 1", verifytest.Replace("polynomial", "0,1 0,1 2,1")...))
	verifytest.Rejects(t, pipeline.Spec{Job: "matrix"}, swap,
		verifytest.Forge("no inverse", verifytest.Replace("inverse", "1,2,1 2,1,1")...),
		verifytest.Forge("no polynomial", verifytest.Replace("polynomial", "2,1")...),
		verifytest.Forge("summary.determinant", "summary", `"determinant":\d+`, `"determinant":1`))
}

func run(t *testing.T, name, content string, spec pipeline.Spec) (*pipeline.Report, error) {
	spec.Job, spec.Output = "matrix", filepath.Join(t.TempDir(), "out")
	spec.Input = []string{verifytest.Write(filepath.Join(t.TempDir(), name), content)}
	return pipeline.Run(t.Context(), spec, pipeline.RunOptions{})
}

func TestFilesAreReadAsTheirMatrices(t *testing.T) {
	const banner, dense = "%%MatrixMarket matrix coordinate ", "%%MatrixMarket matrix array integer "
	for _, c := range []struct {
		name, content           string
		size, rank, determinant int64
	}{
		{"symmetric.mtx", banner + "integer symmetric\n2 2 3\n1 1 5\n2 1 3\n2 2 7\n", 2, 2, 26},
		{"skew.mtx", banner + "integer skew-symmetric\n2 2 1\n2 1 3\n", 2, 2, 9},
		{"real.mtx", banner + "real general\n2 2 2\n1 1 2.0\n2 2 1.5e+01\n", 2, 2, 30},
		{"triangle.mtx", banner + "pattern symmetric\n3 3 3\n2 1\n3 1\n3 2\n", 3, 3, 2},
		{"array.mtx", dense + "general\n2 2\n4\n1\n2\n3\n", 2, 2, 10},
		{"half-array.mtx", dense + "symmetric\n3 3\n2\n1\n0\n3\n1\n4\n", 3, 3, 18},
		{"skew-array.mtx", dense + "skew-symmetric\n4 4\n1\n2\n3\n4\n5\n6\n", 4, 4, 64},
		{"unused.mtx", banner + "integer general\n3 3 2\n1 1 1\n2 2 1\n", 3, 2, 0},
		{"wide.mtx", banner + "integer general\n2 3 3\n1 1 1\n2 2 1\n2 3 1\n", 5, 2, 0},
		{"large.csv", "row,column,value\na,a,1.0\nb,b,9007199254740993\n", 2, 2, 1<<53 + 1},
		{"repeated.json", `[{"row":1,"column":1,"value":4},{"row":1,"column":1,"value":3.0}]`, 1, 1, 7},
	} {
		report, err := run(t, c.name, c.content, pipeline.Spec{})
		if err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		if s := report.Summary; s["size"] != c.size || s["rank"] != c.rank || s["determinant"] != c.determinant || len(report.Warnings) > 0 {
			t.Errorf("%s: %v, %q", c.name, s, report.Warnings)
		}
	}
}

func TestAGuessedColumnOfValuesGetsAWarning(t *testing.T) {
	for content, want := range map[string]string{
		"row,column,batch,amount\n1,1,9,4\n": `"batch" for its position alone`,
		"1,1,9,4\n":                          "column 3 for its position alone",
		"row,column,amount\n1,1,4\n":         "",
		"row,column,batch,value\n1,1,9,4\n":  "",
		"1,1,4\n":                            "",
	} {
		report, err := run(t, "entries.csv", content, pipeline.Spec{})
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(report.Warnings, ""); (got == "") != (want == "") || !strings.Contains(got, want) || got != "" && !strings.Contains(got, "--value") {
			t.Errorf("%q: %q", content, got)
		}
	}
}

func TestBadInputIsNamed(t *testing.T) {
	for _, value := range []string{"1.5", "1.00000000000000000001", "9223372036854775808", "1e17", "many", ""} {
		content := "row,column,value\n1,1,1\n2,2,1\n3,3," + value + "\n"
		if _, err := run(t, "bad.csv", content, pipeline.Spec{}); err == nil || !strings.Contains(err.Error(), "bad.csv, data row 2") {
			t.Errorf("%q: %v", value, err)
		}
		if report, err := run(t, "bad.csv", content, pipeline.Spec{SkipInvalid: true}); err != nil || report.Summary["size"] != int64(2) {
			t.Errorf("%q is not skipped: %v", value, err)
		}
	}
	if _, err := run(t, "dates.csv", "row,column,value\n1,1,2026-01-31\n", pipeline.Spec{}); err == nil || !strings.Contains(err.Error(), "whole numbers") {
		t.Errorf("dates: %v", err)
	}
	for _, modulus := range []int64{1, -7, 91, 3215031751} {
		if _, err := run(t, "one.csv", "row,column,value\n1,1,1\n", everything(modulus)); err == nil || !strings.Contains(err.Error(), "must be a prime") {
			t.Errorf("modulus %d: %v", modulus, err)
		}
	}
}
